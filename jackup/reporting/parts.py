"""What a report is made of, whether it is then set as a page or a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from decision.measures.estimates import Estimate
from jackup.reporting.stored import Heading
from jackup.reporting.study import AboutStudy
from jackup.reporting.words import discounting

if TYPE_CHECKING:  # matplotlib is loaded only when something is drawn
    from jackup.charts.chart import Chart

# A "year" is a moment, and a "period" is the rest of the study year that starts at one.
Kind = Literal["text", "strategy", "money", "chance", "availability", "count", "number", "year", "period"]


class Shown(NamedTuple):
    """A number for the workbook, and the words in which the page gives it."""

    value: float | None
    text: str


Cell = str | float | Estimate | Shown | None


class Column(NamedTuple):
    title: str
    kind: Kind = "text"
    on_page: bool = True


@dataclass(frozen=True)
class Table:
    """The page shows the rows in `shown`, by default the first few, and folds the whole table away under them."""

    sheet: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    shown: Sequence[int] | None = None
    on_page: bool = True
    errors_on_page: bool = False  # the workbook always has them


@dataclass(frozen=True)
class Block:
    """A chart, with its words and numbers beside it. `title` heads a block that has no chart."""

    chart: "Chart | None" = None
    words: Sequence[str] = ()
    tables: Sequence[Table] = ()
    title: str = ""


@dataclass(frozen=True)
class Section:
    """`left_out` holds a sentence for each thing that couldn't be shown, with the reason."""

    name: str
    heading: str
    blocks: Sequence[Block]
    left_out: Sequence[str] = ()

    @property
    def finding(self) -> str:
        first = self.blocks[0] if self.blocks else Block(title="Left out")
        return first.chart.title if first.chart else first.title


class Headline(NamedTuple):
    """A figure on the first screen. `key` is where the stored JSON holds it."""

    label: str
    key: str
    value: float
    text: str
    remark: str


@dataclass(frozen=True)
class Document:
    kind: str
    heading: Heading
    about: AboutStudy
    sentences: Sequence[str]
    headlines: Sequence[Headline]
    opening: "Chart"
    sections: Sequence[Section]
    named: Sequence[str]  # the strategies that the sentences speak of, whose terms are given under them
    own_facts: Sequence[tuple[str, str]] = ()
    advice: int = 0  # which sentence says what to do

    @cached_property
    def colours(self) -> dict[str, str]:
        from jackup.charts.style import colours

        return colours(list(self.about.terms))

    @property
    def facts(self) -> list[tuple[str, str]]:
        run, about = self.heading, self.about
        lifetimes = (
            "none: the costs came from saved tables" if run.lifetimes is None else f"{run.lifetimes:,}"
        )
        return [
            *self.own_facts,
            ("Turbines", f"{about.turbines:,}"),
            ("Money", f"{run.currency} at constant prices, {discounting(about.discount_rate)}"),
            ("Lifetimes simulated", lifetimes),
            ("Seed", str(run.seed)),
            ("Version", f"jackup {run.version}"),
        ]

    def charts(self) -> list["Chart"]:
        return [self.opening, *(block.chart for block in self._blocks() if block.chart)]

    def tables(self) -> list[Table]:
        return [table for block in self._blocks() for table in block.tables if table.rows]

    def _blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)


def some_of(rows: int, most: int = 7) -> list[int]:
    """Evenly spaced rows of a table by year, the first and last among them."""
    step = next(step for step in (1, 2, 5, 10, 20, 50, rows) if rows <= step * (most - 1) + 1)
    return sorted({*range(0, rows, step), rows - 1})
