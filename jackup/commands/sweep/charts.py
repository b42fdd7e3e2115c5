"""A sweep: costs along one key, or a map of two."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, to_hex

from jackup.charts.chart import MUTED, SMALL_POINTS, Chart, Entry, swatch
from jackup.charts.lanes import Lane, lanes_chart, reach_of, stacked
from jackup.charts.lettering import fitted, text_size_in
from jackup.charts.plots import Line, plot_chart, point
from jackup.charts.scales import scale_over
from jackup.charts.style import INK, colours, ink_on
from jackup.commands.sweep.words import are_numbers, choice_column, point_label, short_names, shown
from jackup.reporting.charts import SAND, SLATE, money_scale
from jackup.study.model import Study
from jackup.words import listed, money

_WIDTH_IN, _HEIGHT_IN = 6.5, 3.6
_POLICY = {"color": INK, "marker": ".", "linestyle": "--"}
_IN_CELL: dict[str, Any] = {"ha": "center", "va": "center", "size": 8}
_MOST_TICKS = 12
_MOST_LANES = 25
_MOST_CELLS_LETTERED = 150


def finding(points: pd.DataFrame, best: Mapping[str, Any] | None, currency: str) -> str:
    costs, choices = points["expected_cost"], points[choice_column(points)].unique()
    span = f"{money(costs.min(), currency)} to {money(costs.max(), currency)}"
    if best:
        return f"{choices[0]} costs {span}, and is cheapest with {point_label(best)}"
    moves = f"is {choices[0]} throughout" if len(choices) == 1 else f"moves between {listed(choices)}"
    which = "next" if "next_strategy" in points else "first"
    return f"The expected cost runs from {span}, and the {which} choice {moves}"


def cost_lines(
    title: str, key: str, points: pd.DataFrame, fixed: pd.DataFrame, study: Study, searched: str | None
) -> Chart:
    """Values that aren't numbers have no order, so each gets a lane."""
    is_numeric = are_numbers(points[key])
    points = points.sort_values(key) if is_numeric else points
    xs, costs, palette = points[key].tolist(), points["expected_cost"], colours(list(study.strategies))
    lines = [
        Line(f"Always {name}", xs, kept.tolist(), {"color": palette.get(str(name)), "marker": "o", "ms": 5})
        for name, kept in fixed["mean"].unstack().reindex(points.index).items()
    ]
    if not searched:
        lines.append(Line("The best policy", xs, costs.tolist(), _POLICY))
    own = costs.where(points["is_study"]).tolist()
    lines.append(Line("The study as it is", xs, own, point("none", size=12, edge=INK)))
    known = [cost for line in lines for cost in line.ys if not np.isnan(cost)]
    y = scale_over(known, partial(money, currency=study.currency, figures=7))
    note = f"Expected cost, by {key}."
    if is_numeric:
        x = replace(scale_over(xs, "{:,.6g}".format, key), whole=all(type(x) is int for x in xs))
        chart = plot_chart("sweep", title, note, x, y, lines=lines)
        return replace(chart, width_in=_WIDTH_IN, height_in=_HEIGHT_IN)
    lanes = [
        Lane(shown(x), money(cost, study.currency), [], [(line.ys[number], line.style) for line in lines])
        for number, (x, cost) in enumerate(zip(xs, costs, strict=True))
    ]
    marks = [Entry(line.label, {**line.style, "linestyle": ""}) for line in lines]
    return lanes_chart("sweep", title, note, lanes, y, marks)


def margin_lanes(title: str, keys: Sequence[str], points: pd.DataFrame, currency: str) -> Chart:
    """Where the points differ in revenue, their costs alone would mislead."""
    points = points.sort_values(list(keys)) if all(are_numbers(points[key]) for key in keys) else points
    rows = points.to_dict("records")[:: -(-len(points) // _MOST_LANES)]
    lanes = [
        Lane(
            point_label({key: row[key] for key in keys}),
            f"{money(row['margin'], currency)}, after costs of {money(row['expected_cost'], currency)}",
            stacked([(row["margin"], SLATE), (row["expected_cost"], SAND)]),
            bold=row["is_study"],
        )
        for row in rows
    ]
    note = "The margin leaves out costs that the study doesn't model."
    scale, marks = (
        money_scale([0, *reach_of(lanes)], currency),
        [swatch("Margin", SLATE), swatch("Cost", SAND)],
    )
    return lanes_chart("sweep_margin", title, note, lanes, scale, marks)


def cost_map(title: str, grid: Mapping[str, list[Any]], points: pd.DataFrame, currency: str) -> Chart:
    """Of the two keys with the most values. Each cell is the cheapest over any others."""
    across, up, *others = sorted(grid, key=lambda key: -len(grid[key]))
    xs, ys = grid[across], grid[up]
    costs, choices = np.full((len(ys), len(xs)), np.inf), {}
    for row in points.to_dict("records"):
        if all(row[key] in values for key, values in grid.items()):
            cell = ys.index(row[up]), xs.index(row[across])
            if row["expected_cost"] < costs[cell]:
                costs[cell], choices[cell] = row["expected_cost"], row[choice_column(points)]
    x_ticks, y_ticks = _ticks(xs, 0.75 * _WIDTH_IN / min(len(xs), _MOST_TICKS)), _ticks(ys, 1.2)
    # A chart leaves room under its axes for one line of labels, so any more are set within them.
    spare_in = max(text_size_in(label, SMALL_POINTS)[1] for label in x_ticks.values()) - 0.15
    is_lettered = costs.size <= _MOST_CELLS_LETTERED and len(xs) <= _MOST_TICKS
    is_named = len(set(choices.values())) > 1 and len(xs) <= 6 and len(ys) <= 8
    scale = scale_over(costs.flat, partial(money, currency=currency, figures=7))
    shade, depth = colormaps["Blues"], Normalize(scale.low, scale.high)

    def paint(axes: Axes) -> None:
        axes.imshow(costs, shade, depth, aspect="auto", origin="lower")
        for (y, x), choice in choices.items() if is_lettered else ():
            cost = costs[y, x]
            name = "\n" + fitted(choice, 0.8 * _WIDTH_IN / len(xs), 8, most_lines=2) if is_named else ""
            ink, weight = ink_on(to_hex(shade(depth(cost)))), "bold" if cost == costs.min() else "normal"
            axes.text(x, y, money(cost, currency) + name, c=ink, weight=weight, **_IN_CELL)
        for axis, ticks in ((axes.xaxis, x_ticks), (axes.yaxis, y_ticks)):
            axis.set_ticks(list(ticks), list(ticks.values()), size=SMALL_POINTS, color=MUTED)
        axes.tick_params(length=0)
        axes.tick_params(axis="x", pad=4 - 72 * spare_in)
        axes.spines[:].set_visible(False)
        axes.set(xlabel=across, ylabel=up, ylim=(-0.5 - len(ys) * spare_in / _HEIGHT_IN, len(ys) - 0.5))

    note = "Expected cost." + f" Each cell is the cheapest over {listed(short_names(others))}." * bool(others)
    key = [swatch(scale.words(level), to_hex(shade(depth(level)))) for level in scale.ticks(6)]
    return Chart("sweep", title, note, paint, _HEIGHT_IN + spare_in, key, _WIDTH_IN)


def _ticks(values: list[Any], width_in: float) -> dict[int, str]:
    places = range(0, len(values), -(-len(values) // _MOST_TICKS))
    return {place: fitted(shown(values[place]), width_in, SMALL_POINTS, most_lines=4) for place in places}
