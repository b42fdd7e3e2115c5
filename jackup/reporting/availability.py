"""Availability, as a decision's report and a simulation's both show it."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from jackup.charts.chart import Chart
from jackup.charts.plots import Line, doubled, plot_chart
from jackup.charts.scales import Scale, share_words, year_scale
from jackup.dates import UNDATED, Calendar
from jackup.reporting.parts import Column

AVAILABILITY_COLUMNS = (Column("By time", "availability"), Column("By energy", "availability"))
AVAILABILITY_WORDS = (
    "Availability by time is the share of hours in which a turbine can run. By energy, it is the share of possible "
    "output that is made. Both count only the failures and services in the study."
)


_Yearly = tuple[str, Sequence[float | None], dict[str, Any]]  # a label, the share in each year, and a style


def yearly_chart(
    name: str,
    title: str,
    note: str,
    edges: Sequence[float],
    series: Iterable[_Yearly],
    calendar: Calendar = UNDATED,
) -> Chart:
    """Each line runs through the middle of each year. A single year is level."""
    lines, middles = [], [(start + end) / 2 for start, end in pairwise(edges)]
    for label, shares, style in series:
        ys = [math.nan if share is None else share for share in shares]
        lines.append(Line(label, *(doubled(edges, ys) if len(ys) == 1 else (middles, ys)), style))
    lowest = min((share for line in lines for share in line.ys if not math.isnan(share)), default=1)
    y = Scale(min(lowest - 0.06 * (1 - lowest), 0.99), 1, share_words)
    return plot_chart(name, title, note, year_scale(edges[0], edges[-1], calendar=calendar), y, lines=lines)
