"""`jackup simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, pairs, progress_bar
from jackup.terminal.report_options import NoReport, where_written
from jackup.terminal.study_options import Jobs, Lifetimes, Out, Scheduler, Seed, StudyFile, study_in


def simulate_command(
    study: StudyFile = None,
    strategy: Annotated[
        str | None, typer.Option("--strategy", metavar="NAME", help="The strategy to keep for life.")
    ] = None,
    state: Annotated[
        list[str] | None,
        typer.Option(
            "--state", metavar="NODE=STATE", help="An uncertainty's state. Without it, its factor is 1."
        ),
    ] = None,
    events: Annotated[
        Path | None,
        typer.Option("--events", metavar="FILE", help="Write the first lifetime's events to this CSV file."),
    ] = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_report: NoReport = False,
    as_json: JsonOption = False,
) -> None:
    """Simulate one strategy: its availability, downtime and costs."""
    from jackup.commands.simulate.run import simulate
    from jackup.commands.simulate.summary import say_simulation

    states = pairs("--state", state)
    for folder in (out, events.parent) if events else (out,):
        check_writable(folder)
    with progress_bar() as progress:
        result = simulate(
            study_in(study),
            strategy,
            states=states,
            lifetimes=lifetimes,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
        progress("Saving" if no_report else "Drawing and saving", 0)
        result.save(out, events=events, report=not no_report)
    notes = [f"Events are in {events}."] * bool(events)
    written = where_written(out, None if no_report else result._NAMES.page, notes)
    finish(as_json, result._content, lambda: say_simulation(result), written, result.warnings)
