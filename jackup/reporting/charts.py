"""Colours and scales that the charts of every report share."""

from collections.abc import Iterable, Sequence

from jackup.charts.chart import Chart
from jackup.charts.lanes import Bar, Lane, lanes_chart
from jackup.charts.scales import Scale, scale_over, share_words
from jackup.labels import capitalised
from jackup.words import money, percent

MOST_BARS = 12

# What is no strategy is drawn in slate and sand, so that it is never taken for one.
SLATE, PALE_SLATE, SAND = "#34506E", "#A9BCD0", "#CDB68C"


def money_scale(values: Iterable[float], currency: str, label: str = "", *, margin: float = 0.04) -> Scale:
    # Ticks are round numbers, so the extra figures show only where they tell two apart.
    values = list(values)
    values = values if values and max(values) - min(values) >= 10 else [*values, max(values, default=0) + 10]
    return scale_over(values, lambda amount: money(amount, currency, figures=7), label, margin=margin)


def shares_chart(
    name: str, title: str, note: str, shares: Sequence[tuple[str, float]], pale: str = ""
) -> Chart:
    """A bar for each of the first few. `pale` is the label of one that differs in kind."""
    lanes = [
        Lane(
            capitalised(label),
            percent(max(share, 0)),
            [Bar(0, share, PALE_SLATE if label is pale else SLATE)],
        )
        for label, share in shares[:MOST_BARS]
    ]
    return lanes_chart(name, title, note, lanes, Scale(0, 1, share_words))
