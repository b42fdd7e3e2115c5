"""`jackup fleet`."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, progress_bar
from jackup.terminal.study_options import Out

_STANDARD_OUTPUT = 1


def fleet_command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="A fleet file. Without one, the bundled example.", show_default=False
        ),
    ] = None,
    out: Out = Path("results"),
    scenarios: Annotated[int | None, typer.Option(metavar="N", help="In place of the file's.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="In place of the file's.")] = None,
    gap: Annotated[
        float, typer.Option(metavar="SHARE", help="Stop when the plan is proved this near the best.")
    ] = 0.01,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Stop by then, with the best plan so far.")
    ] = 120,
    strategy_year: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR",
            help="Whose fleet to write as a strategy. By default the first with the most turbines.",
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Plan which vessels and bases to buy, sell and charter, and when."""
    from jackup.commands.fleet.run import fleet
    from jackup.commands.fleet.summary import say_fleet

    check_writable(out)
    with progress_bar() as progress, _solver_silenced():
        result = fleet(
            file,
            scenarios=scenarios,
            seed=seed,
            gap=gap,
            time_limit=time_limit,
            strategy_year=strategy_year,
            progress=progress,
        )
        progress("Drawing and saving", 0)
        result.save(out)
    written = (
        f"Results and pictures are in {out}, with the fleet of year {result.strategy_year} as a strategy."
    )
    finish(as_json, result.to_dict, lambda: say_fleet(result), written, result.warnings)


@contextmanager
def _solver_silenced() -> Iterator[None]:
    """HiGHS prints stray lines from C, past `sys.stdout`, and they would spoil the JSON."""
    sys.stdout.flush()
    kept = os.dup(_STANDARD_OUTPUT)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        yield
    finally:
        # C's own buffer would otherwise be emptied at exit, when the output is back.
        with suppress(OSError):
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)
