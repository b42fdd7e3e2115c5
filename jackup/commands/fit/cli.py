"""`jackup fit`: failure intensities from a log, or day rates from quotes."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.errors import InputError
from jackup.outputs import check_writable
from jackup.terminal import log_options
from jackup.terminal.console import JsonOption, finish
from jackup.words import listed

_LOG = "A failure log, as CSV, TSV or xlsx. Default: a simulated example."
_QUOTES = "Refit the day-rate curve instead, on a table of vessel_value, hire_days, season and day_rate."
_TURBINES = "How many turbines the log covers, counting those that never failed."
_COMMISSIONED = "The day from which ages count."
_SINCE = "The first day that the log covers, or a running time. Default: commissioning."
_AS_OF = "The last day that the log covers, or a running time. Default: its last entry."


def fit_command(
    log: Annotated[Path | None, typer.Argument(metavar="[LOG]", help=_LOG, show_default=False)] = None,
    turbines: Annotated[int | None, typer.Option(metavar="N", help=_TURBINES)] = None,
    commissioned: Annotated[str | None, typer.Option(metavar="DATE", help=_COMMISSIONED)] = None,
    since: Annotated[str | None, typer.Option(metavar="DATE", help=_SINCE)] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help=_AS_OF)] = None,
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
    from jackup.commands.fit.quotes import QuotesResult, fit_quotes
    from jackup.commands.fit.result import FitResult
    from jackup.commands.fit.run import fit
    from jackup.commands.fit.summary import say_log_fit, say_quotes_fit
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
    result: FitResult | QuotesResult
    if quotes is None:
        options = LogOptions(**columns, sheet=sheet, where=tuple(where or ()), day_first=order)
        result = fit(
            log, turbines=turbines, commissioned=commissioned, since=since, as_of=as_of, options=options
        )
    else:
        _refuse_beside_quotes(
            log, turbines=turbines, commissioned=commissioned, since=since, as_of=as_of, **columns
        )
        result = fit_quotes(quotes, sheet=sheet, where=where or (), day_first=order)
    written = result.save(out)

    def summary() -> None:
        if isinstance(result, FitResult):
            say_log_fit(result, is_example=log is None)
        else:
            say_quotes_fit(result)

    files = "" if as_json else f"\nWrote {listed(map(str, written))}."
    finish(as_json, result.to_dict, summary, files, result.warnings)


def _refuse_beside_quotes(log: Path | None, **options: object) -> None:
    if log is not None:
        raise InputError(f"{log}: a log and --quotes are separate fits. Run the command once for each.")
    if given := [f"--{name.replace('_', '-')}" for name, value in options.items() if value is not None]:
        raise InputError(f"{listed(given)}: this is for failure logs. Leave it out with --quotes.")
