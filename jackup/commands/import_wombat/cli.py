"""`jackup import`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jackup.terminal.console import JsonOption, finish, say
from jackup.words import counted, printable

if TYPE_CHECKING:
    from jackup.commands.import_wombat.result import Imported


def import_wombat_command(
    config: Annotated[
        Path,
        typer.Argument(metavar="CONFIG", help="The project's file in its library's project/config folder."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where to write study.yaml and its weather.")
    ] = Path(),
    weather: Annotated[
        str | None, typer.Option(metavar="FILE", help="A weather file, or nora10, in place of the library's.")
    ] = None,
    price: Annotated[
        float | None, typer.Option(help="Of electricity, per MWh. Without it, 80 is assumed.")
    ] = None,
    discount_rate: Annotated[
        float | None, typer.Option(help="Real and yearly, as a fraction. Without it, 0.06 is assumed.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a study from a WOMBAT project, and list all that was approximated or left out."""
    from jackup.commands.import_wombat.run import import_wombat

    imported = import_wombat(config, out, weather=weather, price=price, discount_rate=discount_rate)
    finish(as_json, imported.to_dict, lambda: _say_summary(imported), warnings=imported.warnings)


def _say_summary(imported: "Imported") -> None:
    work = (
        f"{counted(len(imported.failures), 'failure mode')} and {counted(len(imported.services), 'service')}"
    )
    say(f"{imported.name}: {counted(imported.turbines, 'turbine')}, with {work}", "bold")
    say(f"Strategies: {', '.join(imported.strategies)}")
    for title, notes in imported._notes().items():
        say(f"\n{title}", "bold")
        for note in notes:
            say(f"- {note}")
    path = Path(str(imported.study)).as_posix()
    # Printed unwrapped, so that the command can be copied.
    print(printable(f"\nWrote {path}, which holds these lists too. Read it, then run:"))
    print(printable(f"  jackup decide {shlex.quote(path)}"))
