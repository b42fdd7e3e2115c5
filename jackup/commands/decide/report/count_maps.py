"""Maps of a policy that follows the failures seen or the backlog: the strategy to pick, by year and count."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from matplotlib.axes import Axes

from jackup.charts.chart import MUTED, SMALL_POINTS, WIDTH_IN, Chart, Entry, swatch
from jackup.charts.lanes import paint_boxes
from jackup.charts.lettering import fitted, text_size_in
from jackup.charts.scales import Scale, set_x, set_y, year_scale
from jackup.charts.style import INK, ink_on
from jackup.commands.decide.stored.policy import CountMap
from jackup.dates import UNDATED, Calendar

_GUIDE: Any = {"color": INK, "linewidth": 0.8, "linestyle": ":"}
_TINY_POINTS = 7.5
_GAP_IN = 0.15
_TICKS_IN = 0.36
_BELOW_IN = 0.36
_MOST_NAMED_GUIDES = 5


def maps_chart(
    name: str,
    title: str,
    note: str,
    maps: Sequence[CountMap],
    colours: Mapping[str, str],
    calendar: Calendar = UNDATED,
) -> Chart:
    columns = 1 if len(maps) <= 2 else 2
    width, height = (WIDTH_IN + _GAP_IN) / columns - _GAP_IN, 2.1 if columns == 1 else 1.3
    one_count = len({each.count for each in maps}) == 1
    labels = [
        fitted(each.label + f": {each.count}" * (not one_count), width, SMALL_POINTS, most_lines=5)
        for each in maps
    ]
    heads = [
        max(text_size_in(label, SMALL_POINTS)[1] for label in labels[first : first + columns]) + 0.12
        for first in range(0, len(maps), columns)
    ]
    tops = [0.0, *accumulate(head + height + _BELOW_IN for head in heads)]

    def paint(axes: Axes) -> None:
        axes.set_axis_off()
        axes.set(xlim=(0, WIDTH_IN), ylim=(tops[-1], 0))
        for number, (each, label) in enumerate(zip(maps, labels, strict=True)):
            line, left = number // columns, number % columns * (width + _GAP_IN)
            axes.text(left, tops[line], label, size=SMALL_POINTS, va="top")
            ticks = max(_TICKS_IN, text_size_in(f"{each.most_failures:,}", SMALL_POINTS)[0] + 0.08)
            # States are named on the first map alone, where narrow maps would have no room to spare.
            names = 0.62 * (0 < len(each.expected) <= _MOST_NAMED_GUIDES and (columns == 1 or number == 0))
            room = width - ticks - names
            bottom = 1 - (tops[line + 1] - _BELOW_IN) / tops[-1]
            panel = axes.inset_axes(((left + ticks) / WIDTH_IN, bottom, room / WIDTH_IN, height / tops[-1]))
            _paint_map(panel, each, colours, calendar, (room, height), name_guides=bool(names))

    used = {band[1] for each in maps for band in each.bands}
    key = [swatch(strategy, colour) for strategy, colour in colours.items() if strategy in used]
    key += [Entry("Failures expected", _GUIDE)] * any(each.expected for each in maps)
    count = (
        "failures so far"
        if all(each.axis == "failures" for each in maps)
        else "the count that each map names"
    )
    count = maps[0].count if one_count else count
    axis_words = f"The strategy to pick, by year of review (across) and {count} (up)."
    return Chart(name, title, f"{axis_words} {note}", paint, tops[-1], key)


def _paint_map(
    axes: Axes,
    each: CountMap,
    colours: Mapping[str, str],
    calendar: Calendar,
    size_in: tuple[float, float],
    *,
    name_guides: bool,
) -> None:
    years, top = each.years[:-1], each.most_failures
    half = 0.45 * min(*(b - a for a, b in pairwise(each.years[1:])), (years[-1] - years[0]) / 4)
    x = year_scale(years[0], years[-1] + half, "", calendar)
    # A backlog is counted in small numbers, so the rows for none and for the most are drawn whole.
    margin = 0.5 * (each.axis != "failures")
    set_y(axes, Scale(-margin, top + margin, "{:,.0f}".format, whole=True), 4, grid=False)
    set_x(
        axes,
        x,
        size_in[0],
        [year for year in years if calendar.commissioned or year == round(year, 1)] * (len(years) < 7),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)
    paint_boxes(
        axes,
        [(year - half, year + half, low - 0.5, high + 0.5, colours[s]) for year, s, low, high in each.bands],
    )
    bar_in = 2 * half / (x.high - x.low) * size_in[0]
    for (earlier, *_), (year, strategy, low, high) in pairwise(each.bands):
        width, height = text_size_in(f"{low}+", _TINY_POINTS)
        if earlier == year and width < bar_in and height < (high - low + 1) / top * size_in[1]:
            ink = ink_on(colours[strategy])
            axes.text(year, low - 0.5, f"{low}+", ha="center", va="bottom", size=_TINY_POINTS, color=ink)
    below = -1.0
    for state, line in sorted(each.expected.items(), key=lambda item: item[1][-1]):
        axes.plot(years, line, **_GUIDE)
        if name_guides and (at := line[-1] / top * size_in[1]) > below + 0.13:
            label, below = fitted(state, 0.58, _TINY_POINTS, most_lines=1), at
            axes.text(
                x.high + 0.04 / size_in[0] * (x.high - x.low),
                line[-1],
                label,
                size=_TINY_POINTS,
                color=MUTED,
                va="center",
            )
