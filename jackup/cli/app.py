"""The `jackup` command: its subcommands, and how it ends on bad input."""

import io
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from jackup.app.cli import app_command
from jackup.errors import InputError
from jackup.terminal.console import tell
from jackup.version import __version__

# In the order of `--help`. Each is the function `FOLDER_command` in `jackup/commands/FOLDER/cli.py`.
COMMANDS = (
    "init", "import", "check", "decide", "simulate", "update", "report", "sweep", "fit", "weather", "access", "solve",
    "fleet", "demand", "reliability", "adequacy",
)  # fmt: skip
FOLDERS = {name: name for name in COMMANDS} | {"import": "import_wombat"}  # Python keeps that word for itself


def _with_plain_flags(parameters: list[Any]) -> list[Any]:
    """Typer's help would show a flag's type, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = " "
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_flags(super().get_params(ctx))


app = typer.Typer(cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("app", cls=_Command)(app_command)  # it builds on the others, and so lies above them
for _name, _folder in FOLDERS.items():
    app.command(_name, cls=_Command)(
        getattr(import_module(f"jackup.commands.{_folder}.cli"), f"{_folder}_command")
    )


def _show_version(asked: bool) -> None:
    if asked:
        print(f"jackup {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Which vessel strategy an offshore wind farm should follow, when to switch, and what it may cost."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show every name
    try:
        app(prog_name="jackup")
    except InputError as error:
        tell(f"Error: {error}", "red")
        sys.exit(2)
    except MemoryError:
        tell("Error: there is too little memory for this. Lower --jobs, or make the input smaller.", "red")
        sys.exit(2)
