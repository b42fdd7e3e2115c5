"""The report's tables as a workbook: a sheet for each, with one row of headings and real numbers."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from decision.measures.estimates import Estimate
from jackup.dates import Calendar
from jackup.reporting.assumptions import value_words
from jackup.reporting.parts import Cell, Column, Document, Shown, Table
from jackup.reporting.words import POLICY

_FORMATS = {"money": "#,##0", "chance": "0.0%", "availability": "0.00%", "count": "#,##0.0"}
_HEAD = {
    "font": Font(bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor="34506E"),
    "alignment": Alignment(wrap_text=True, vertical="top"),
}
_MOST_ITEMS = 2000
_READ_AS_A_CODE = re.compile("_(x[0-9A-Fa-f]{4}_)")  # a spreadsheet takes _x0041_ for the letter A


def workbook(document: Document) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.title = "jackup", document.heading.study[:255]
    for table in (_summary(document), *document.tables(), *_assumptions(document)):
        _add_sheet(book, table, document.heading.currency, document.about.calendar)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _summary(document: Document) -> Table:
    rows: list[Sequence[Cell]] = [("Study", document.heading.study, None)]
    rows += [("Finding", sentence, None) for sentence in document.sentences]
    rows += [(each.label, f"{each.text}. {each.remark}", each.value) for each in document.headlines]
    rows += [(label, text, None) for label, text in document.facts]
    return Table("Summary", "", [Column("Item"), Column("In words"), Column("Value", "number")], rows)


def _assumptions(document: Document) -> list[Table]:
    about = document.about

    def value(given: Any) -> Cell:
        is_number = type(given) is float or (type(given) is int and abs(given) < 2**53)  # a long seed isn't
        return given if is_number else value_words(given, _MOST_ITEMS)

    settings = [
        (".".join(each.key), value(each.value), "default" if each.default else "given")
        for each in about.settings
    ]
    files = [(each.role, each.file, each.sha256) for each in about.inputs]
    return [
        Table("Settings", "", [Column("Key"), Column("Value"), Column("From")], settings),
        Table(
            "Inputs",
            "",
            [Column("Input"), Column("File"), Column("SHA-256")],
            [*files, ("Settings as run", None, about.settings_sha256)],
        ),
        Table("Warnings", "", [Column("Warning")], [[warning] for warning in about.warnings]),
    ]


def _columns(table: Table, currency: str, calendar: Calendar) -> Iterator[tuple[str, str | None, list[Any]]]:
    """Each heading, with its number format and its values. A standard error gets a column of its own."""
    for place, column in enumerate(table.columns):
        cells = [row[place] for row in table.rows]
        title = (
            f"{table.columns[place - 1].title.removesuffix('from')}to"
            if column.title == "to"
            else column.title
        )
        unit, form = f" ({currency})" * (column.kind == "money"), _FORMATS.get(column.kind)
        if column.kind == "count" and all(isinstance(cell, int) for cell in cells):
            form = "#,##0"
        if column.kind in ("year", "period") and calendar.commissioned:
            words = calendar.label if column.kind == "year" else calendar.period
            cells = [words(cell) if isinstance(cell, int | float) else cell for cell in cells]
        if column.kind == "strategy":
            cells = [POLICY if cell is None else cell for cell in cells]
        yield title + unit, form, [cell[0] if isinstance(cell, Estimate | Shown) else cell for cell in cells]
        if any(isinstance(cell, Estimate) for cell in cells):
            errors = (cell.standard_error if isinstance(cell, Estimate) else math.nan for cell in cells)
            yield (
                f"{title}, standard error{unit}",
                form,
                [None if math.isnan(error) else error for error in errors],
            )


def _add_sheet(book: Workbook, table: Table, currency: str, calendar: Calendar) -> None:
    sheet, columns = book.create_sheet(table.sheet), list(_columns(table, currency, calendar))
    sheet.freeze_panes = "A2"
    for number, (title, _, values) in enumerate(columns, start=1):
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.column_dimensions[get_column_letter(number)].width = (
            min(max(longest, min(len(title), 22), 13), 100) + 3
        )
    heads = [_cell(sheet, title or "–", None) for title, *_ in columns]
    for head in heads:
        head.font, head.fill, head.alignment = _HEAD.values()
    sheet.append(heads)
    for row in zip(*(values for *_, values in columns), strict=True):
        sheet.append([_cell(sheet, value, form) for value, (_, form, _) in zip(row, columns, strict=True)])


def _cell(sheet: Any, value: Any, form: str | None) -> Any:
    if value == "":
        return None
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _READ_AS_A_CODE.sub(r"_x005F_\1", value))
        cell.data_type = "s"  # never a formula or an error, whatever it starts with
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # nor once someone has edited it
        return cell
    if value is None or form is None:
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = form
    return cell
