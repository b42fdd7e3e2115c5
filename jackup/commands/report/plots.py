"""One of a report's charts, on a user's own axes."""

import os
from pathlib import Path
from typing import Protocol, TypeAlias

from matplotlib.axes import Axes

from jackup.charts.chart import Chart, paint_on
from jackup.commands.decide.result import Decision
from jackup.commands.report.inputs import read_document, stored_path
from jackup.commands.simulate.result import Simulation
from jackup.commands.update.result import Update
from jackup.errors import InputError
from jackup.reporting.parts import Document
from jackup.reporting.result import document_of
from jackup.words import listed

Plotted: TypeAlias = Decision | Update | Simulation | str | os.PathLike[str]

_KEY_IN = 2.6  # beside the axes
_ABOVE_AND_BELOW_IN = 1.6
_DOCSTRING = """{shows}

    Args:
        result: A result, or the path of a stored one.
        ax: Where to draw. Without it, a pyplot figure is made.

    Returns:
        The axes.

    Raises:
        InputError: That result has no such chart. The message says why.

    Examples:
        >>> import jackup, pathlib
        >>> from matplotlib.figure import Figure
        >>> {example}
        >>> axes = jackup.plot.{name}(result, ax=Figure().subplots())
"""


class _Plot(Protocol):
    def __call__(self, result: Plotted, ax: Axes | None = None) -> Axes: ...


def plot_function(name: str, section: str, example: str, shows: str) -> _Plot:
    """`section` is the one that says why the chart is absent, if it is. `example` makes a `result` that has it."""

    def plot(result: Plotted, ax: Axes | None = None) -> Axes:
        chart = _chart(_document(result), name, section)
        paint_on(chart, axes := _new_axes(chart) if ax is None else ax)
        return axes

    plot.__name__, plot.__qualname__, plot.__module__ = name, name, "jackup.plot"
    plot.__doc__ = _DOCSTRING.format(name=name, shows=shows, example=example.replace("\n", "\n        >>> "))
    return plot


def _document(result: Plotted) -> Document:
    if not isinstance(result, str | os.PathLike):
        return document_of(result)
    document, _ = read_document(stored_path(Path(result)))
    return document


def _chart(document: Document, name: str, section: str) -> Chart:
    charts = {chart.name.removeprefix("simulation_"): chart for chart in document.charts()}
    if name not in charts:
        reasons = "".join(
            f"{why} " for each in document.sections if each.name == section for why in each.left_out
        )
        raise InputError(f"{name}: this result has no such chart. {reasons}It has {listed(charts)}.")
    return charts[name]


def _new_axes(chart: Chart) -> Axes:
    from matplotlib import pyplot

    width, height = chart.width_in + 0.8 + _KEY_IN * bool(chart.key), chart.height_in + _ABOVE_AND_BELOW_IN
    axes = pyplot.figure(figsize=(width, height), layout="constrained").subplots()
    # Text is fitted before the layout is known, so the axes start at the size that the chart was made for.
    axes.set_position((0, 0, chart.width_in / width, chart.height_in / height))
    axes.set_in_layout(True)
    return axes
