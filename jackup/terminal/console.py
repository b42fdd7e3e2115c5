"""What all commands share: options, and printing in which users' text stays text."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Table
from rich.text import Text

from jackup.errors import InputError
from jackup.outputs import json_text
from jackup.words import Notice, printable

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]


def _console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style))


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> None:
    """The first `text_columns` columns are set to the left, and the rest, being numbers, to the right."""
    table = Table(box=None, padding=(0, 0, 0, 2), header_style="dim")
    for number, title in enumerate(header):
        table.add_column(
            Text(printable(title)), justify="left" if number < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    _console().print(table)


def say_json(content: Mapping[str, Any]) -> None:
    print(json_text(content))


def tell(text: str, style: str = "") -> None:
    """A line on standard error. It is never wrapped, so paths and names in it can be copied."""
    _console(stderr=True).print(Text(printable(text), style), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}", "yellow")


def finish(
    as_json: bool,
    content: Callable[[], Mapping[str, Any]],
    summary: Callable[[], object],
    written: str = "",
    warnings: Iterable[str] = (),
) -> None:
    """How a command ends: its JSON or its summary, where its files are, and its warnings.

    With the JSON, nothing else goes to standard output.
    """
    if as_json:
        say_json(content())
    else:
        summary()
    if written:
        (tell if as_json else say)(written, "dim")
    warn(warnings)


def pairs(option: str, given: Iterable[str] | None) -> dict[str, str]:
    """The values of a repeated `--option NAME=VALUE`."""
    found: dict[str, str] = {}
    for item in given or ():
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} {item}: this needs a name and a value. Write {option} NAME=VALUE.")
        if found.setdefault(name, value) != value:
            raise InputError(f"{option}: '{name}' is given as both '{found[name]}' and '{value}'. Keep one.")
    return found


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yields `report(step, share done)`. Away from a terminal, each step is one plain line."""
    console = _console(stderr=True)
    if not sys.stderr.isatty():
        told: set[str] = set()

        def report_once(step: str, _share: float) -> None:
            if step not in told:
                told.add(step)
                tell(step if isinstance(step, Notice) else f"{step}...")

        yield report_once
        return
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=1)

        def report(step: str, share: float) -> None:
            if isinstance(step, Notice):
                bar.console.print(Text(step))
            else:
                bar.update(task, description=step, completed=share, refresh=share == 0)

        yield report
