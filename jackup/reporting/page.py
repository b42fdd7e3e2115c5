"""The report as one HTML file, with no script and nothing to fetch."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment
from markupsafe import Markup

from decision.measures.estimates import Estimate
from jackup.charts.style import INK
from jackup.reporting.assumptions import grouped
from jackup.reporting.parts import Cell, Column, Document, Kind, Shown, Table
from jackup.reporting.templating import templates_of
from jackup.reporting.words import POLICY
from jackup.words import counted, money, percent

_FIRST_ROWS = 10
_MOST_ROWS = 400
_WORDS: tuple[Kind, ...] = ("text", "strategy")
_LONGEST_UNBROKEN = 20
_LEAST_WHEN_BROKEN = 16
# The letters that fit across a phone, half a printed page and a whole one. Past those, each row becomes a card.
_MOST_LETTERS = {"narrow": 50, "half": 62, "wide": 115}


class _Cell(NamedTuple):
    text: str
    error: str = ""
    colour: str = ""


def page(document: Document, pictures: Mapping[str, str], workbook: str) -> str:
    """`pictures` holds each chart's SVG by its name, and `workbook` names the file that has every table whole."""
    terms = document.about.terms | (document.about.differences if len(document.named) > 1 else {})
    settings, groups_left_out = grouped(document.about.settings)
    return _filled(
        "report.html",
        document,
        pictures,
        workbook=workbook,
        settings=settings,
        groups_left_out=groups_left_out,
        named=[(name, document.colours[name], terms[name]) for name in document.named],
    )


def summary(document: Document, picture: str) -> str:
    """The first screen alone, to be set in another page."""
    return _filled("summary.html", document, {document.opening.name: picture})


def _filled(template: str, document: Document, pictures: Mapping[str, str], **more: Any) -> str:
    return (
        _environment()
        .get_template(template)
        .render(
            document=document,
            pictures={name: Markup(svg) for name, svg in pictures.items()},  # an XML library has escaped them
            laid_out=lambda tables: [(t, _laid_out(t, document)) for t in tables if t.on_page and t.rows],
            **more,
        )
    )


@cache
def _environment() -> Environment:
    return templates_of("jackup.reporting", counted=counted, longest_unbroken=_LONGEST_UNBROKEN)


def _laid_out(table: Table, document: Document) -> dict[str, Any]:
    places = [place for place, column in enumerate(table.columns) if column.on_page]
    columns, count = [table.columns[place] for place in places], len(table.rows)

    def cells(number: int) -> list[_Cell]:
        row = [_cell(table.rows[number][place], table.columns[place].kind, document) for place in places]
        return row if table.errors_on_page else [cell._replace(error="") for cell in row]

    numbers = (
        range(count if count <= _FIRST_ROWS + 2 else _FIRST_ROWS) if table.shown is None else table.shown
    )
    shown = [cells(number) for number in numbers[:_MOST_ROWS]]
    whole = [cells(number) for number in range(min(count, _MOST_ROWS))] if len(shown) < count else []
    letters = sum(_letters(column, [row[n] for row in shown + whole]) for n, column in enumerate(columns))
    return {
        "heads": [
            (column.title, _style(column, [row[n] for row in shown])) for n, column in enumerate(columns)
        ],
        "shown": shown,
        "whole": whole,
        "size": next((size for size, most in _MOST_LETTERS.items() if letters <= most), "vast"),
    }


def _style(column: Column, cells: list[_Cell]) -> str:
    """Numbers are set to the right, and sentences get a line of a card to themselves."""
    if column.kind not in _WORDS:
        return "n"
    return "prose" * any(len(cell.text) > 2 * _LONGEST_UNBROKEN for cell in cells)


def _letters(column: Column, cells: list[_Cell]) -> float:
    """Roughly the least width of a column. A heading wraps at its spaces, and long text anywhere."""
    longest = max(max(len(cell.text) + 2 * bool(cell.colour), len(cell.error)) for cell in cells)
    longest = max([longest, *map(len, column.title.split())])
    return 1.5 + (longest if longest <= _LONGEST_UNBROKEN else _LEAST_WHEN_BROKEN)


def _cell(value: Cell, kind: Kind, document: Document) -> _Cell:
    if kind == "strategy" and value != "":
        colour = INK if value is None else document.colours[str(value)]
        return _Cell(POLICY if value is None else str(value), colour=colour)
    if value is None or isinstance(value, str):
        return _Cell(value or "–")
    if isinstance(value, Shown):
        return _Cell(value.text)
    mean, error = value if isinstance(value, Estimate) else (value, 0)
    if kind == "year":
        return _Cell(document.about.calendar.label(mean))
    if kind == "period":
        return _Cell(document.about.calendar.period(mean))
    currency = document.heading.currency
    return _Cell(_number(mean, kind, currency), money(error, currency) * (kind == "money" and error >= 1))


def _number(value: float, kind: Kind, currency: str) -> str:
    if kind == "money":
        return money(value, currency)
    if kind == "chance":
        return percent(value)
    if kind == "availability":
        return f"{value:.1%}"
    if abs(value) >= 100 or value == round(value):
        return f"{value:,.0f}"
    return f"{value:.1f}" if abs(value) >= 1 else f"{value:.2g}"
