"""A chart with a finding for its title, laid out once from the measured size of its text.

Matplotlib's own layout would draw each chart twice more, and a report has over a dozen.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from jackup.charts.lettering import Drawing, fitted, font_families, text_size_in
from jackup.charts.style import PLAIN_TEXT

WIDTH_IN = 4.4  # about a phone's screen, so that text there keeps its size
PAD_IN = 0.22
POINTS = 9.5
SMALL_POINTS = 9
MUTED = "#566270"
HEADING = "heading"  # the id of the texts that a page sets in its own type

_TITLE_POINTS = 11
_MARK_IN = 0.26


class Entry(NamedTuple):
    """One item of a key. `style` is that of a matplotlib line."""

    label: str
    style: Mapping[str, Any]


def swatch(label: str, colour: str) -> Entry:
    return Entry(label, {"color": colour, "linewidth": 8, "solid_capstyle": "butt"})


@dataclass(frozen=True)
class Chart:
    """`title` states the finding, and `note` says what is shown. `height_in` is that of the axes alone."""

    name: str
    title: str
    note: str
    paint: Callable[[Axes], None]
    height_in: float
    key: Sequence[Entry] = ()
    width_in: float = WIDTH_IN
    is_drawing: bool = False  # laid out in inches, so its text must shrink with it


def drawing_chart(name: str, title: str, drawing: Drawing) -> Chart:
    spare = max(WIDTH_IN - drawing.width_in, 0.06) / 2

    def paint(axes: Axes) -> None:
        axes.set_axis_off()
        axes.set(xlim=(-spare, drawing.width_in + spare), ylim=(drawing.height_in, 0))
        drawing.paint(axes)

    return Chart(name, title, drawing.key, paint, drawing.height_in, (), drawing.width_in + 2 * spare, True)


def figure_of(chart: Chart) -> tuple[Figure, float]:
    """The chart on a figure of its own, and the inches that its heading takes at the top."""
    figure, width = Figure(), chart.width_in
    axes = figure.add_axes((0, 0, 1, 1))
    chart.paint(axes)
    title, note = _heading(chart, width)
    title_height = text_size_in(title, _TITLE_POINTS)[1] + 0.06
    heading = PAD_IN + title_height + text_size_in(note, SMALL_POINTS)[1] + 0.08
    places, key_height = _key_places(chart.key, width)
    x_label, y_label = (
        fitted(label, width, SMALL_POINTS) for label in (axes.get_xlabel(), axes.get_ylabel())
    )
    top = heading + 0.06 + key_height + _room(y_label, 0.14)
    bottom = PAD_IN + _room(x_label, 0.05) + 0.24 * axes.axison
    left, height = PAD_IN + _tick_room(axes), top + chart.height_in + bottom
    figure.set_size_inches(full := width + 2 * PAD_IN, height)
    axes.set_position(
        (left / full, bottom / height, (PAD_IN + width - left) / full, chart.height_in / height)
    )

    def write(x: float, down: float, text: str, **style: Any) -> None:
        figure.text(x / full, 1 - down / height, text, **{"size": SMALL_POINTS, "va": "top", **style})

    write(PAD_IN, PAD_IN, title, size=_TITLE_POINTS, weight="bold", gid=HEADING)
    write(PAD_IN, PAD_IN + title_height, note, color=MUTED, gid=HEADING)
    for entry, (label, x, down) in zip(chart.key, places, strict=True):
        xs = [(PAD_IN + x + share * (_MARK_IN - 0.07)) / full for share in (0, 0.5, 1)]
        ys = [1 - (heading + 0.125 + down) / height] * 3
        figure.add_artist(Line2D(xs, ys, markevery=[1], **entry.style))
        write(PAD_IN + x + _MARK_IN, heading + 0.06 + down, label)
    # Both labels are set level, which reads more easily, and by hand, which spares measuring every tick.
    write(PAD_IN, heading + 0.08 + key_height, y_label, color=MUTED)
    write(PAD_IN + width, height - bottom + 0.29, x_label, color=MUTED, ha="right")
    axes.set(xlabel="", ylabel="")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)
    _find_fonts(figure)
    return figure, heading


def paint_on(chart: Chart, axes: Axes) -> None:
    """On axes that the caller made, and will lay out."""
    figure = axes.figure
    width, height = axes.bbox.width / figure.dpi, axes.bbox.height / figure.dpi
    with mpl.rc_context(PLAIN_TEXT):
        chart.paint(axes)
        title, under = _heading(chart, width)
        axes.set_title(title, loc="left", size=_TITLE_POINTS, weight="bold")
        if axes.axison:
            axes.set_xlabel(f"{axes.get_xlabel()}\n{under}".lstrip(), size=SMALL_POINTS, color=MUTED)
        else:
            style: Any = {"xycoords": "axes fraction", "va": "top", "size": SMALL_POINTS, "color": MUTED}
            axes.annotate(under, (0, -0.02), **style)
        if chart.key:
            handles = [Line2D([], [], **entry.style) for entry in chart.key]
            labels = [fitted(entry.label, 2.2, SMALL_POINTS, most_lines=3) for entry in chart.key]
            legend = axes.legend(
                handles, ["?"] * len(labels), loc="upper left", bbox_to_anchor=(1, 1), frameon=False
            )
            for text, label in zip(legend.get_texts(), labels, strict=True):
                text.set(text=label, size=SMALL_POINTS)  # a legend would drop a name that starts with _
    _find_fonts(axes)
    if chart.is_drawing:
        axes.set_aspect("equal")
        shrink = min(width / chart.width_in, height / chart.height_in)
        for text in axes.texts[:-1]:  # the last is the note
            text.set_fontsize(float(text.get_fontsize()) * shrink)


def _find_fonts(drawn: Figure | Axes) -> None:
    for text in drawn.findobj(Text):
        if not text.get_text().isascii():
            text.set_fontfamily(font_families(text.get_text()))


def _heading(chart: Chart, width_in: float) -> tuple[str, str]:
    return fitted(chart.title, width_in, _TITLE_POINTS, bold=True), fitted(chart.note, width_in, SMALL_POINTS)


def _room(label: str, gap_in: float) -> float:
    return text_size_in(label, SMALL_POINTS)[1] + gap_in if label else 0


def _tick_room(axes: Axes) -> float:
    labels = [label.get_text() for label in axes.get_yticklabels()] if axes.axison else []
    return max((text_size_in(label, SMALL_POINTS)[0] + 0.09 for label in labels), default=0)


def _key_places(key: Sequence[Entry], width_in: float) -> tuple[list[tuple[str, float, float]], float]:
    """Entries flow like words. Gives each one's label, left and top, and the height of them all."""
    places, x, top, bottom = [], 0.0, 0.0, 0.0
    for entry in key:
        label = fitted(entry.label, width_in - _MARK_IN, SMALL_POINTS, most_lines=3)
        width, height = text_size_in(label, SMALL_POINTS)
        if x and x + _MARK_IN + width > width_in:
            x, top = 0, bottom
        places.append((label, x, top))
        x, bottom = x + _MARK_IN + width + 0.14, max(bottom, top + height + 0.04)
    return places, bottom + 0.1 * bool(key)
