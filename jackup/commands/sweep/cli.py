"""`jackup sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, pairs, progress_bar
from jackup.terminal.study_options import Jobs, Lifetimes, Out, Scheduler, Seed, StudyFile, study_in

_EXAMPLE = {"batch_repair.batch": "1:6"}


def sweep_command(
    study: StudyFile = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=VALUES",
            help="A study key and its values: max_wave_m=2,2.5,3 or batch_repair.batch=1:6. May be repeated.",
        ),
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option(
            "--strategy", metavar="NAME", help="Cost this strategy alone, and find its cheapest values."
        ),
    ] = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: JsonOption = False,
) -> None:
    """Decide at several values of any study key, or search a strategy's terms."""
    from jackup.commands.sweep.run import sweep
    from jackup.commands.sweep.summary import say_sweep

    keys = pairs("--vary", vary) or ({} if study else _EXAMPLE)
    check_writable(out)
    with progress_bar() as progress:
        loaded = study_in(study)
        result = sweep(
            loaded,
            keys,
            strategy=strategy,
            lifetimes=lifetimes,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
        result.save(out)
    written = f"Results and the picture are in {out}."
    finish(as_json, result.to_dict, lambda: say_sweep(result, loaded), written, result.warnings)
