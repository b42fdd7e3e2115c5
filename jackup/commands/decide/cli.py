"""`jackup decide`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, progress_bar, say
from jackup.terminal.report_options import NoReport, where_written
from jackup.terminal.study_options import (
    Jobs,
    Lifetimes,
    Out,
    Precision,
    Scheduler,
    Seed,
    StudyFile,
    study_in,
)


def decide_command(
    study: StudyFile = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Seed = None,
    precision: Precision = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    tables: Annotated[
        Path | None,
        typer.Option("--tables", metavar="FILE", help="Decide from saved cost tables, with no simulation."),
    ] = None,
    no_report: NoReport = False,
    as_json: JsonOption = False,
) -> None:
    """Find the vessel strategy to follow, when to switch, and what it may cost."""
    from jackup.commands.decide.run import decide
    from jackup.commands.decide.summary import say_decision

    check_writable(out)
    with progress_bar() as progress:
        loaded = study_in(study)
        decision = decide(
            loaded,
            lifetimes=lifetimes,
            seed=seed,
            precision=precision,
            jobs=jobs,
            scheduler=scheduler,
            tables=tables,
            progress=progress,
            analysis=not no_report,
        )
        progress("Saving" if no_report else "Drawing and saving", 0)
        notes = decision.save(out, report=not no_report)

    def summary() -> None:
        say(loaded.name, "bold")
        if decision.today:
            say(f"Today, {decision.today.words}.")
        say_decision(decision)

    written = where_written(out, None if no_report else decision._NAMES.page, notes)
    finish(as_json, decision._content, summary, written, decision.warnings)
