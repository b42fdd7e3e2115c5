"""Axes with round ticks whose labels neither touch nor stick out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from jackup.charts.chart import MUTED, SMALL_POINTS
from jackup.charts.lettering import text_size_in
from jackup.dates import UNDATED, Calendar
from simulators.clock import DAYS_PER_YEAR, day_of_year

RULE = "#C5CCD4"
_GRID = "#E8EBEF"


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    words: Callable[[float], str]
    label: str = ""
    whole: bool = False
    origin: float = 0  # ticks are round once this is added

    def ticks(self, most: int) -> list[float]:
        locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], integer=self.whole, min_n_ticks=1)
        slack = 1e-9 * (self.high - self.low)
        values = [
            tick - self.origin
            for tick in locator.tick_values(self.low + self.origin, self.high + self.origin)
        ]
        return [tick + 0.0 for tick in values if self.low - slack <= tick <= self.high + slack]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def scale_over(
    values: Iterable[float], words: Callable[[float], str], label: str = "", *, margin: float = 0.04
) -> Scale:
    """With a margin at each end, except at an end that is 0."""
    values = list(values) or [0]
    low, high = min(values), max(values)
    if high - low <= 1e-5 * abs(high):
        low, high = (low - abs(low) / 20, high + abs(high) / 20) if high else (0, 1)
    spare = margin * (high - low)
    return Scale(low - spare * bool(low), high + spare * bool(high), words, label)


def year_scale(first: float, last: float, label: str = "Year of life", calendar: Calendar = UNDATED) -> Scale:
    """With dates it needs no label, and a tick with only a year stands on 1 January."""
    last = max(last, first + 0.001)
    if (start := calendar.commissioned) is None:
        return Scale(first, last, "{:g}".format, label, whole=True)

    def words(year: float) -> str:
        day = calendar.day(year)
        return f"{calendar.label(year)[:3]} " * bool(day_of_year(day)) + str(day.year)

    return Scale(first, last, words, whole=True, origin=start.year + day_of_year(start) / DAYS_PER_YEAR)


def share_words(share: float) -> str:
    return f"{100 * share:.6g}%"


def set_x(axes: Axes, scale: Scale, width_in: float, wanted: Sequence[float] = ()) -> None:
    """`wanted` ticks are used if their labels fit in `width_in`, the least that the axes will be wide."""
    options = chain([list(wanted)], _choices_of_ticks(scale, width_in))
    ticks = next((ticks for ticks in options if ticks and _are_apart(scale, ticks, width_in)), [scale.low])
    axes.set_xticks(ticks, [scale.words(tick) for tick in ticks], size=SMALL_POINTS, color=MUTED)
    for tick, mark in zip(ticks, axes.xaxis.majorTicks, strict=False):
        mark.label1.set_horizontalalignment(_span(scale, tick, width_in)[2])  # type: ignore[arg-type]
    axes.set(xlim=(scale.low, scale.high), xlabel=scale.label)
    axes.tick_params(axis="x", color=RULE, length=3)
    axes.spines["bottom"].set_color(RULE)
    axes.spines[["top", "right", "left"]].set_visible(False)


def set_y(axes: Axes, scale: Scale, most: int = 5, *, grid: bool = True) -> float:
    """Returns the width of its labels, in inches."""
    ticks = scale.ticks(most)
    labels = [scale.words(tick) for tick in ticks]
    axes.set_yticks(ticks, labels, size=SMALL_POINTS, color=MUTED)
    axes.set(ylim=(scale.low, scale.high), ylabel=scale.label, axisbelow=True)
    axes.tick_params(axis="y", left=False, length=0, pad=5.5)
    if grid:
        axes.grid(axis="y", color=_GRID, linewidth=0.8)
    return max((text_size_in(label, SMALL_POINTS)[0] for label in labels), default=0) + 0.09


def _choices_of_ticks(scale: Scale, width_in: float) -> Iterator[list[float]]:
    """The finest first. A label that is pushed in from the edge is given up before the step is widened."""
    for most in (7, 5, 4, 3, 2, 1):
        yield (ticks := scale.ticks(most))
        yield [tick for tick in ticks if tick == 0 or _span(scale, tick, width_in)[2] == "center"]


def _span(scale: Scale, tick: float, width_in: float) -> tuple[float, float, str]:
    """Where a label starts and ends. One that would stick out is set against its tick instead of under it."""
    at, width = scale.share(tick) * width_in, text_size_in(scale.words(tick), SMALL_POINTS)[0]
    if at < width / 2:
        return at, at + width, "left"
    return (
        (at - width, at, "right") if at + width / 2 > width_in else (at - width / 2, at + width / 2, "center")
    )


def _are_apart(scale: Scale, ticks: Sequence[float], width_in: float) -> bool:
    spans = [_span(scale, tick, width_in) for tick in ticks]
    return all(one[1] + 0.1 < other[0] for one, other in pairwise(spans))
