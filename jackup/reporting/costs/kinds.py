"""The kinds of cost, with the one name and colour that each has in every report."""

from collections.abc import Iterable, Mapping, Sequence

from decision.costs.terms import KIND_SIGNS, KINDS
from jackup.charts.chart import Chart, Entry, swatch
from jackup.charts.lanes import Bar, Lane, lanes_chart, reach_of, stacked
from jackup.reporting.charts import PALE_SLATE, SAND, SLATE, money_scale
from jackup.words import money

_COLOURS = {
    "vessels": SLATE,
    "lost_revenue": SAND,
    "parts": "#7592B2",
    "technicians": "#6E5B41",
    "fees": PALE_SLATE,
    "switching": "#1B2733",
    "refunds": "#E4DCCB",
}
# In the order in which they are drawn. A kind that has no colour of its own yet is grey, and never left out.
KIND_COLOURS = _COLOURS | {kind: "#8A8F96" for kind in KINDS if kind not in _COLOURS}
_INCOMES = {kind for kind, sign in zip(KINDS, KIND_SIGNS, strict=True) if sign < 0}

_Row = tuple[str, float, Mapping[str, float]]  # a label, a total and its amounts by kind


def kind_words(kind: str) -> str:
    return kind.replace("_", " ").capitalize()


def signed(kind: str, amount: float) -> float:
    return -amount if kind in _INCOMES else amount


def kinds_in(amounts: Iterable[Mapping[str, float]]) -> list[str]:
    """Those that aren't nothing throughout."""
    used = {kind for each in amounts for kind, amount in each.items() if abs(amount) >= 1}
    return [kind for kind in KIND_COLOURS if kind in used]


def kind_bars(amounts: Mapping[str, float]) -> list[Bar]:
    return stacked((signed(kind, amounts.get(kind, 0)), colour) for kind, colour in KIND_COLOURS.items())


def kind_key(kinds: Iterable[str]) -> list[Entry]:
    return [swatch(kind_words(kind), KIND_COLOURS[kind]) for kind in kinds]


def largest_words(amounts: Mapping[str, float], total: float) -> str:
    """A clause on the largest kind. Its share is given only where no income makes it pass the whole."""
    kind = max((kind for kind in KIND_COLOURS if kind not in _INCOMES), key=lambda kind: amounts.get(kind, 0))
    if amounts.get(kind, 0) < 1:
        return "there is no net cost"
    share = f", at {amounts[kind] / total:.0%}" if 0 < amounts[kind] <= total else ""
    return f"the largest part is {kind_words(kind).lower()}{share}"


def kinds_chart(
    name: str, title: str, note: str, rows: Sequence[_Row], currency: str, bold: str = ""
) -> Chart:
    """A stacked bar for each row. `bold` is the label of one that stands out."""
    lanes = [
        Lane(label, money(total, currency), kind_bars(its), bold=label == bold) for label, total, its in rows
    ]
    key = kind_key(kinds_in(its for *_, its in rows))
    return lanes_chart(name, title, note, lanes, money_scale([0, *reach_of(lanes)], currency), key)
