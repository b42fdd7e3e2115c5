"""`jackup weather`: what a record holds, and how well a weather model imitates it."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish
from jackup.terminal.weather_options import with_record_options

_FILES = "CSV, text, xlsx or NetCDF. Several are joined. Default: the bundled nora10."
_CHECK = "Compare a model with the record: autoregressive, autoregressive_paper, arima or resample."


@with_record_options
def weather_command(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help=_FILES, show_default=False)
    ] = None,
    check: Annotated[str | None, typer.Option("--check", metavar="MODEL", help=_CHECK)] = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="For the pictures.")] = Path("results"),
    as_json: JsonOption = False,
    **options: Any,
) -> None:
    """Show what a weather record holds, and check a weather generator against it."""
    from jackup.commands.weather.run import weather
    from jackup.commands.weather.summary import report

    check_writable(out)
    result = weather(files or None, check=check, **options)
    written = result.save(out)
    where = f"\nWritten to {out}: {', '.join(str(path.relative_to(out)) for path in written)}"
    finish(as_json, result.to_dict, lambda: report(result), "" if as_json else where, result.warnings)
