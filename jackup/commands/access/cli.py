"""`jackup access`: weather windows and the waits for them."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish
from jackup.terminal.weather_options import with_record_options


def _flag(panel: str, name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_WORK, _METHOD, _INSTALL = "The work", "The method", "Installation"
_FILES = "A weather record, a scatter table, or a bundled example: nora10 (the default) or tidal."


@with_record_options
def access_command(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE", help=_FILES, show_default=False)
    ] = None,
    hours: Annotated[float | None, _flag(_WORK, "--hours", "H", "Length of the window. Default 12.")] = None,
    max_wave_m: Annotated[float | None, _flag(_WORK, "--max-wave", "M", "Significant wave height.")] = None,
    max_period_s: Annotated[float | None, _flag(_WORK, "--max-period", "S", "Wave period.")] = None,
    max_wind_ms: Annotated[
        float | None, _flag(_WORK, "--max-wind", "V", "Mean wind in m/s, at the record's own height.")
    ] = None,
    max_current_ms: Annotated[float | None, _flag(_WORK, "--max-current", "V", "Current in m/s.")] = None,
    working_hours: Annotated[
        str | None, _flag(_WORK, "--working-hours", "7-19", "By the record's clock, which is often UTC.")
    ] = None,
    operation: Annotated[
        str | None,
        _flag(_WORK, "--operation", "FILE", "Stages from a YAML file, or the bundled tidal_turbine."),
    ] = None,
    limit_height_m: Annotated[
        float | None, _flag(_WORK, "--limit-height", "M", "Apply wind limits at this height instead.")
    ] = None,
    shear: Annotated[
        float | None, _flag(_WORK, "--shear", "A", "Power law for --limit-height. Default 0.1.")
    ] = None,
    method: Annotated[
        str | None,
        _flag(_METHOD, "--method", "NAME", "record, nmi or markov. Default record, or nmi for a table."),
    ] = None,
    compare: Annotated[bool, _flag(_METHOD, "--compare", None, "Set the methods side by side.")] = False,
    sensitivity: Annotated[
        bool | None,
        _flag(_METHOD, "--sensitivity/--no-sensitivity", None, "Vary each limit. On with --operation."),
    ] = None,
    states: Annotated[int | None, _flag(_METHOD, "--states", "N", "Of the Markov chain. Default 4.")] = None,
    weibull: Annotated[
        str | None, _flag(_METHOD, "--weibull", "K,B,X0", "Wave heights for nmi, in place of a file.")
    ] = None,
    class_labels: Annotated[
        str | None,
        _flag(_METHOD, "--class-labels", "WHERE", "A scatter table's numbers: lower, centre or upper."),
    ] = None,
    devices: Annotated[int | None, _flag(_INSTALL, "--devices", "N", "To install, one an operation.")] = None,
    target_mw: Annotated[float | None, _flag(_INSTALL, "--target-mw", "MW", "In place of --devices.")] = None,
    device_mw: Annotated[
        float | None,
        _flag(_INSTALL, "--device-mw", "MW", "Of each. Default: an ideal point absorber's mean."),
    ] = None,
    energy_period_s: Annotated[
        float | None, _flag(_INSTALL, "--energy-period", "S", "The site's mean, for the point absorber.")
    ] = None,
    months: Annotated[str | None, _flag(_INSTALL, "--months", "4-9", "The season. Default all year.")] = None,
    day_rate: Annotated[float | None, _flag(_INSTALL, "--day-rate", "SUM", "For one vessel.")] = None,
    vessel_value: Annotated[
        float | None, _flag(_INSTALL, "--vessel-value", "SUM", "Estimate a jack-up's day rate from this.")
    ] = None,
    currency: Annotated[str | None, _flag(_INSTALL, "--currency", "CODE", "Default GBP.")] = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="For tables and pictures.")] = Path(
        "results"
    ),
    as_json: JsonOption = False,
    **options: Any,
) -> None:
    """How often a site can be worked, how long the waits are, and how many vessels a target needs."""
    from jackup.commands.access.run import access
    from jackup.commands.access.summary import report

    check_writable(out)
    result = access(
        files or None, hours=hours, max_wave_m=max_wave_m, max_period_s=max_period_s, max_wind_ms=max_wind_ms,
        max_current_ms=max_current_ms, working_hours=working_hours, operation=operation,
        limit_height_m=limit_height_m, shear=shear, method=method, compare=compare, sensitivity=sensitivity,
        states=states, weibull=weibull, class_labels=class_labels, devices=devices, target_mw=target_mw,
        device_mw=device_mw, energy_period_s=energy_period_s, months=months, day_rate=day_rate,
        vessel_value=vessel_value, currency=currency, **options,
    )  # fmt: skip
    written = result.save(out)
    where = f"\nWritten to {out}: {', '.join(str(path.relative_to(out)) for path in written)}"
    finish(as_json, result.to_dict, lambda: report(result), "" if as_json else where, result.warnings)
