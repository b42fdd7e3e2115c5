"""`jackup update`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jackup.errors import InputError
from jackup.outputs import check_writable
from jackup.readers.logs import example as example_log
from jackup.terminal import log_options as reading
from jackup.terminal.console import JsonOption, finish, pairs, progress_bar, warn
from jackup.terminal.report_options import NoReport, where_written
from jackup.terminal.study_options import Jobs, Lifetimes, Out, Precision, Scheduler, Seed, StudyFile

if TYPE_CHECKING:
    from jackup.study.model import Study


def update_command(
    study: StudyFile = None,
    log: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[LOG]...",
            help="The failure log: CSV, TSV or xlsx. Or one for each site. By default, the study's today.log.",
            show_default=False,
        ),
    ] = None,
    as_of: Annotated[
        str | None,
        typer.Option(
            "--as-of", metavar="DATE", help="The last day that the log covers, and the day of the review."
        ),
    ] = None,
    since: Annotated[
        str | None,
        typer.Option("--since", metavar="DATE", help="The first day that it covers, if not commissioning."),
    ] = None,
    site: Annotated[
        list[str] | None,
        typer.Option(
            "--site", metavar="NAME", help="The site that the log covers, or all. Give one for each log."
        ),
    ] = None,
    current: Annotated[
        str | None, typer.Option("--current", metavar="NAME", help="The strategy in force.")
    ] = None,
    evidence: Annotated[
        list[str] | None,
        typer.Option("--evidence", metavar="NODE=STATE", help="A state that is known. May be repeated."),
    ] = None,
    down: Annotated[
        list[str] | None,
        typer.Option(
            "--down",
            metavar="[MODE=]N",
            help="Turbines that are still waiting for repair. Otherwise inferred from the log.",
        ),
    ] = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Seed = None,
    precision: Precision = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time_column: reading.TimeColumn = None,
    turbine_column: reading.TurbineColumn = None,
    component_column: reading.ComponentColumn = None,
    restored_column: reading.RestoredColumn = None,
    downtime_column: reading.DowntimeColumn = None,
    event_column: reading.EventColumn = None,
    sheet: reading.Sheet = None,
    where: reading.Where = None,
    day_first: reading.DayFirst = False,
    month_first: reading.MonthFirst = False,
    no_report: NoReport = False,
    as_json: JsonOption = False,
) -> None:
    """Update beliefs from a failure log, and decide again from today."""
    from jackup.commands.update.run import update
    from jackup.commands.update.summary import say_update
    from jackup.readers.logs.options import LogOptions

    if study is None:
        log, as_of, current = [example_log.PATH], as_of or example_log.AS_OF, current or example_log.STRATEGY
        warn(["no files were given, so this is the bundled case study with a simulated log."])
    check_writable(out)
    with progress_bar() as progress:
        loaded = _study_for(study, has_log=bool(log))
        options = LogOptions(
            time_column=time_column,
            turbine_column=turbine_column,
            component_column=component_column,
            restored_column=restored_column,
            downtime_column=downtime_column,
            event_column=event_column,
            sheet=sheet,
            where=where or (),
            day_first=reading.day_order(day_first, month_first),
        )
        result = update(
            loaded,
            log or None,
            as_of=as_of,
            since=since,
            site=site,
            current=current,
            evidence=pairs("--evidence", evidence),
            down=_down(down or []),
            lifetimes=lifetimes,
            seed=seed,
            precision=precision,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            options=options,
            analysis=not no_report,
        )
        progress("Saving" if no_report else "Drawing and saving", 0)
        notes = result.save(out, report=not no_report)
    written = where_written(out, None if no_report else result._NAMES.page, notes)
    finish(as_json, result._content, lambda: say_update(result), written, result.warnings)


def _study_for(path: Path | None, *, has_log: bool) -> "Study":
    from jackup.study.loading import load_study

    is_a_study = path is None or path.suffix.lower() not in (".csv", ".tsv", ".xlsx")
    if has_log or is_a_study:
        study = load_study(path)
        if has_log or (study.today and study.today.log):
            return study
    raise InputError(
        f"{path}: an update needs a study and a log. Write: jackup update STUDY LOG, or give today.log in the study."
    )


def _down(given: list[str]) -> int | dict[str, int] | None:
    try:
        if len(given) == 1 and "=" not in given[0]:
            return int(given[0])
        return {mode: int(count) for mode, count in pairs("--down", given).items()} or None
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"--down {' '.join(given)}: this needs a whole number. Write N, or MODE=N."
        ) from None
