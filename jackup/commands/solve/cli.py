"""`jackup solve`: anyone's influence diagram."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jackup.errors import InputError
from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish, pairs

_FILE = "A GeNIe (.xdsl), Hugin (.net) or aGrUM (.bifxml, .xml) file. Default: the oil wildcatter."
_ORDER = "Decisions, first to last, where the file leaves it open."
_MEMORY = "full (default): nothing is forgotten. arcs: only the drawn arcs are known."
_EVIDENCE = "A state known from the start, or a fixed option. May be repeated."
_EXPORT = "Also write the diagram, as .xdsl, .bifxml or .xml."
_OUT = "Where solve.json and the pictures go. Default results."


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def solve_command(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help=_FILE, show_default=False)] = None,
    order: Annotated[str | None, _flag("A,B", _ORDER)] = None,
    memory: Annotated[str, _flag("full|arcs", _MEMORY)] = "full",
    evidence: Annotated[list[str] | None, _flag("NODE=STATE", _EVIDENCE)] = None,
    export: Annotated[Path | None, _flag("FILE", _EXPORT)] = None,
    out: Annotated[Path, _flag("DIR", _OUT)] = Path("results"),
    as_json: JsonOption = False,
) -> None:
    """Find the best policy for an influence diagram from GeNIe, Hugin or aGrUM."""
    given = pairs("--evidence", evidence)
    if memory not in ("full", "arcs"):
        raise InputError(f"--memory {memory}: there is no such kind of memory. Choose full or arcs.")
    check_writable(out)

    from jackup.commands.solve.result import check_export
    from jackup.commands.solve.run import EXAMPLE, solve
    from jackup.commands.solve.summary import say_solution

    if export is not None:
        check_export(export, file or EXAMPLE)
        check_writable(export.parent)
    result = solve(file, order=order, memory=memory, evidence=given)
    written = result.save(out)
    if export is not None:
        result.export(export)
        written.append(export)
    finish(
        as_json,
        result.to_dict,
        lambda: say_solution(result, written, is_example=file is None),
        warnings=result.warnings,
    )
