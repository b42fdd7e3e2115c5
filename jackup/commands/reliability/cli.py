"""`jackup reliability`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, progress_bar
from jackup.terminal.study_options import Lifetimes, Out, Seed


def reliability_command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="Components, or a study. Without one, the bundled example.",
            show_default=False,
        ),
    ] = None,
    target: Annotated[
        float | None,
        typer.Option("--target", metavar="FRACTION", help="The availability to reach, as in 0.98."),
    ] = None,
    study: Annotated[
        Path | None,
        typer.Option("--study", metavar="STUDY", help="Take the components from its failure modes."),
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option("--strategy", metavar="NAME", help="The study's strategy, which sets repair times."),
    ] = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Seed = None,
    as_json: JsonOption = False,
) -> None:
    """A turbine's availability from its components, and the failure rates that reach a target."""
    from jackup.commands.reliability.run import reliability
    from jackup.commands.reliability.summary import say_reliability

    check_writable(out)
    with progress_bar() as progress:
        result = reliability(
            file,
            study=study,
            strategy=strategy,
            target=target,
            lifetimes=lifetimes,
            seed=seed,
            progress=progress,
        )
        result.save(out)
    written = f"Results and pictures are in {out}."
    finish(as_json, result.to_dict, lambda: say_reliability(result), written, result.warnings)
