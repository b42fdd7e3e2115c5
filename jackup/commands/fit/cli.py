"""`jackup fit`: failure intensities from a log, or day rates from quotes."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jackup.errors import InputError
from jackup.outputs import check_writable
from jackup.terminal import log_options
from jackup.terminal.console import JsonOption, finish
from jackup.words import listed

_LOG = "A failure log, as CSV, TSV or xlsx. Several give a prior. Default: a simulated example."
_PRIOR = (
    "Fit a belief for one more farm, from several logs or the sites of one. Give --turbines and the dates once, "
    "once for each farm, or as FARM=VALUE."
)
_QUOTES = "Refit the day-rate curve instead, on a table of vessel_value, hire_days, season and day_rate."
_TURBINES = "How many turbines the log covers, counting those that never failed."
_COMMISSIONED = "The day from which ages count."
_SINCE = "The first day that the log covers, or a running time. Default: commissioning."
_AS_OF = "The last day that the log covers, or a running time. Default: its last entry."


def fit_command(
    logs: Annotated[
        list[Path] | None, typer.Argument(metavar="[LOG]...", help=_LOG, show_default=False)
    ] = None,
    turbines: Annotated[list[str] | None, typer.Option(metavar="N", help=_TURBINES)] = None,
    commissioned: Annotated[list[str] | None, typer.Option(metavar="DATE", help=_COMMISSIONED)] = None,
    since: Annotated[list[str] | None, typer.Option(metavar="DATE", help=_SINCE)] = None,
    as_of: Annotated[list[str] | None, typer.Option(metavar="DATE", help=_AS_OF)] = None,
    prior: Annotated[bool, typer.Option("--prior", help=_PRIOR)] = False,
    quotes: Annotated[Path | None, typer.Option(metavar="FILE", help=_QUOTES)] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the results.")] = Path("results"),
    as_json: JsonOption = False,
    time_column: log_options.TimeColumn = None,
    turbine_column: log_options.TurbineColumn = None,
    component_column: log_options.ComponentColumn = None,
    restored_column: log_options.RestoredColumn = None,
    downtime_column: log_options.DowntimeColumn = None,
    event_column: log_options.EventColumn = None,
    time_unit: log_options.TimeUnit = None,
    sheet: log_options.Sheet = None,
    where: log_options.Where = None,
    day_first: log_options.DayFirst = False,
    month_first: log_options.MonthFirst = False,
) -> None:
    """Estimate failure rates from a log, or day rates from quotes, as a block to paste into a study."""
    from jackup.commands.fit.prior import PriorResult, fit_prior
    from jackup.commands.fit.quotes import QuotesResult, fit_quotes
    from jackup.commands.fit.result import FitResult
    from jackup.commands.fit.run import fit
    from jackup.commands.fit.summary import say_log_fit, say_prior_fit, say_quotes_fit
    from jackup.readers.logs.options import LogOptions

    check_writable(out)
    order = log_options.day_order(day_first, month_first)
    columns = {
        "time_column": time_column,
        "turbine_column": turbine_column,
        "component_column": component_column,
        "restored_column": restored_column,
        "downtime_column": downtime_column,
        "event_column": event_column,
        "time_unit": time_unit,
    }
    result: FitResult | PriorResult | QuotesResult
    given = {"turbines": turbines, "commissioned": commissioned, "since": since, "as_of": as_of}
    options = LogOptions(**columns, sheet=sheet, where=tuple(where or ()), day_first=order)
    if quotes is not None:
        _refuse_beside_quotes(logs[0] if logs else None, **given, **columns, prior=prior or None)
        result = fit_quotes(quotes, sheet=sheet, where=where or (), day_first=order)
    elif prior or len(logs or ()) > 1:
        result = fit_prior(
            logs or [], **{key: _by_farm(key, texts) for key, texts in given.items()}, options=options
        )
    else:
        last = {key: _value(key, texts[-1]) for key, texts in given.items() if texts}
        result = fit(logs[0] if logs else None, **last, options=options)
    written = result.save(out)

    def summary() -> None:
        if isinstance(result, FitResult):
            say_log_fit(result, is_example=not logs)
        elif isinstance(result, PriorResult):
            say_prior_fit(result)
        else:
            say_quotes_fit(result)

    files = "" if as_json else f"\nWrote {listed(map(str, written))}."
    finish(as_json, result.to_dict, summary, files, result.warnings)


def _value(option: str, text: str) -> Any:
    try:
        return int(text) if option == "turbines" else text
    except ValueError:
        raise InputError(f"--turbines {text}: this needs a whole number. Give one.") from None


def _by_farm(option: str, texts: list[str] | None) -> Any:
    if texts and all("=" in text for text in texts):
        return {farm: _value(option, value) for farm, value in (text.rsplit("=", 1) for text in texts)}
    return [_value(option, text) for text in texts] if texts else None


def _refuse_beside_quotes(log: Path | None, **options: object) -> None:
    if log is not None:
        raise InputError(f"{log}: a log and --quotes are separate fits. Run the command once for each.")
    if given := [f"--{name.replace('_', '-')}" for name, value in options.items() if value is not None]:
        raise InputError(f"{listed(given)}: this is for failure logs. Leave it out with --quotes.")
