"""`jackup adequacy`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, progress_bar
from jackup.terminal.study_options import Lifetimes, Out


def adequacy_command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="Supply and load, or a study. Without one, the bundled example.",
            show_default=False,
        ),
    ] = None,
    study: Annotated[
        Path | None,
        typer.Option("--study", metavar="STUDY", help="Use its farm, and compare its strategies."),
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option("--strategy", metavar="NAME", help="The study's strategy to give the table for."),
    ] = None,
    out: Out = Path("results"),
    lifetimes: Lifetimes = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="N", help="In place of the file's or study's.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """How often, and by how much, wind and other supply fall short of a load."""
    from jackup.commands.adequacy.run import adequacy
    from jackup.commands.adequacy.summary import say_adequacy

    check_writable(out)
    with progress_bar() as progress:
        result = adequacy(
            file, study=study, strategy=strategy, lifetimes=lifetimes, seed=seed, progress=progress
        )
        result.save(out)
    written = f"Results and pictures are in {out}."
    finish(as_json, result.to_dict, lambda: say_adequacy(result), written, result.warnings)
