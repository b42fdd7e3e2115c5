"""The arguments and options of the commands that run a study, and loading the one that they name."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jackup.forking import PERMISSION
from jackup.terminal.console import warn

if TYPE_CHECKING:
    from jackup.study.model import Study


def _limit_forks(jobs: int | None) -> int | None:
    from simulators.operations.batches import usable_cores  # which --help must not load

    PERMISSION.cores = min(jobs or usable_cores(), usable_cores())
    return jobs


StudyFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="[STUDY]", help="A study file. Without one, the bundled case study.", show_default=False
    ),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write the results.")]
Lifetimes = Annotated[
    int | None,
    typer.Option("--lifetimes", metavar="N", help="How many to simulate, in place of the study's."),
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="In place of the study's.")]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        metavar="N",
        callback=_limit_forks,
        help="Threads; by default one a core. Results don't depend on it.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Simulate on the workers of this dask scheduler."),
]
Precision = Annotated[
    str | None,
    typer.Option(
        "--precision",
        metavar="0.5%",
        help="Add lifetimes until the cost is known this well and the choice is clear.",
    ),
]


def study_in(path: Path | None) -> "Study":
    """An edited copy of the example may still have its name, so the one must not pass for the other."""
    from jackup.study.loading import load_study

    if path is None and Path("study.yaml").exists():
        warn(
            [
                "no file was given, so this is the bundled example and NOT study.yaml. Add its name to the command."
            ]
        )
    return load_study(path)
