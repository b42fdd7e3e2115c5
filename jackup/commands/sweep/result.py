"""The result of `sweep`: its table, its JSON and its files."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from decision.analysis.sweep import Best, SweepPoint, difference
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from jackup.commands.sweep.words import are_numbers, margin_finding, point_label, shown
from jackup.readers.tables.cells import csv_safe
from jackup.reporting.budget.extension import ExtensionVerdict
from jackup.reporting.stored import heading
from jackup.results import Files, Result
from jackup.study.model import Study
from jackup.study.setup import input_files

_MARGINS = "figures/sweep_margin.png"
_SAME_REVENUE = 0.005  # as a share. Other draws of the weather move it by less


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """What `sweep` found. Costs are discounted, in the study's currency.

    `save` writes sweep.json, sweep.csv and figures/sweep.png, with figures/sweep_margin.png if `revenue_varies`.

    Attributes:
        keys: The full names of those that were varied.
        strategy: The one whose terms were searched, if any.
        points: A column for each key, then `strategy`, `expected_cost`, `standard_error`, `change`,
            `change_error`, `p90`, `availability`, `is_study`, `margin`, `margin_error`, `margin_change` and
            `margin_change_error`. A change is the paired difference from the study's own values, which are always
            among the points. Where a commitment leaves no choice today, `next_strategy` is the best at the next one.
        fixed_strategies: By point and strategy, the `mean` and `standard_error` of keeping it for life.
        act_days_ahead: For each point, by strategy with monitoring: how long before a failure its warning is acted on.
        tuned: For each point, by strategy with `best_of` terms: what was chosen there.
        best: The cheapest point, if a strategy's terms were searched.
        revenue_varies: The points differ in what they could earn, so the margin ranks them and the cost doesn't.
        life_extension: For each point, whether more years pay, if the study asks.
        warnings: What the reader must know before relying on the result.

    Examples:
        >>> import jackup
        >>> vary = {"purchase.running_cost_per_day": [1000]}
        >>> result = jackup.sweep(jackup.load_study(), vary, lifetimes=2)
        >>> result.strategy, list(result.best.values.values())
        ('purchase', [1000])
    """

    keys: tuple[str, ...]
    strategy: str | None
    points: pd.DataFrame
    fixed_strategies: pd.DataFrame
    act_days_ahead: tuple[Mapping[str, float], ...]
    best: Best | None
    warnings: tuple[str, ...]
    revenue_varies: bool
    life_extension: tuple[ExtensionVerdict | None, ...]
    _study: Study = field(repr=False)
    _grid: Mapping[str, list[Any]] = field(repr=False)
    tuned: tuple[Mapping[str, Tuned], ...] = ()

    def _json(self) -> dict[str, Any]:
        fixed = {at: rows.droplevel("point") for at, rows in self.fixed_strategies.groupby("point")}
        points = [
            {
                "values": {key: row[key] for key in self.keys},
                "strategy": row["strategy"],
                **({"next_strategy": row["next_strategy"]} if "next_strategy" in row else {}),
                "expected_cost": Estimate(row["expected_cost"], row["standard_error"]),
                "change": Estimate(row["change"], row["change_error"]),
                **{name: row[name] for name in ("p90", "availability", "is_study")},
                "margin": Estimate(row["margin"], row["margin_error"]),
                "margin_change": Estimate(row["margin_change"], row["margin_change_error"]),
                "life_extension": self.life_extension[number],
                "fixed_strategies": fixed[number].to_dict("index") if number in fixed else {},
                "act_days_ahead": self.act_days_ahead[number],
                **({"tuned": self.tuned[number]} if any(self.tuned) else {}),
            }
            for number, row in enumerate(self.points.to_dict("records"))
        ]
        return {
            **heading(self._study),
            "keys": self.keys,
            "strategy": self.strategy,
            "points": points,
            "best": self.best and vars(self.best),
            "revenue_varies": self.revenue_varies,
            "warnings": self.warnings,
        }

    def _files(self) -> Files:
        from jackup.charts.chart_files import png
        from jackup.commands.sweep.charts import cost_lines, cost_map, finding, margin_lanes

        title = finding(self.points, self.best.values if self.best else None, self._study.currency)
        by_margin = margin_finding(self.points, self.keys, self._study.currency)
        title += f". {by_margin}" * self.revenue_varies
        if len(self.keys) == 1:
            chart = cost_lines(
                title, self.keys[0], self.points, self.fixed_strategies, self._study, self.strategy
            )
        else:
            chart = cost_map(title, self._grid, self.points, self._study.currency)
        texts = [key for key in (*self.keys, "strategy", "next_strategy") if key in self.points]
        table = self.points.assign(**{key: self.points[key].map(_cell) for key in texts})
        files = {
            "sweep.json": self._json_file(),
            "sweep.csv": table.to_csv(index=False, lineterminator="\n").encode("utf-8-sig"),
            "figures/sweep.png": png(chart),
        }
        if self.revenue_varies:
            files[_MARGINS] = png(margin_lanes(by_margin, self.keys, self.points, self._study.currency))
        return Files(files, [_MARGINS], inputs=input_files(self._study))


def _cell(value: Any) -> str:
    return shown(value) if isinstance(value, int | float) else csv_safe(shown(value))


def sweep_of(
    study: Study, grid: Mapping[str, list[Any]], points: Sequence[SweepPoint], base: int, best: Best | None
) -> Sweep:
    values = pd.DataFrame([point.values for point in points], dtype=object)
    rows = pd.DataFrame(_row(point, points[base]) for point in points)
    if any(point.next_strategy for point in points):
        rows["next_strategy"] = [point.next_strategy or point.strategy for point in points]
    revenues = [point.possible_revenue for point in points]
    revenue_varies = max(revenues) > (1 + _SAME_REVENUE) * min(revenues)
    by_cost = "the points differ in revenue, so the cheapest needn't be the best. Go by the margin."
    return Sweep(
        keys=tuple(grid),
        strategy=points[base].strategy if best else None,
        points=pd.concat([values, rows], axis=1),
        fixed_strategies=pd.concat(dict(enumerate(point.fixed for point in points)), names=["point"]),
        act_days_ahead=tuple(point.act_days_ahead for point in points),
        tuned=tuple(point.tuned for point in points),
        best=best,
        warnings=(
            *_warnings(points),
            *(_at_an_edge(best, grid) if best else ()),
            *[by_cost] * bool(best and revenue_varies),
        ),
        revenue_varies=revenue_varies,
        life_extension=tuple(point.life_extension for point in points),
        _study=study,
        _grid=grid,
    )


def _row(point: SweepPoint, base: SweepPoint) -> dict[str, Any]:
    cost, change = point.cost.estimate(), difference(point.cost, base.cost)
    margin, gain = point.margin.estimate(), difference(point.margin, base.margin)
    return {
        "strategy": point.strategy,
        "expected_cost": cost.mean,
        "standard_error": cost.standard_error,
        "change": change.mean,
        "change_error": change.standard_error,
        "p90": point.p90,
        "availability": point.availability,
        "is_study": point is base,
        "margin": margin.mean,
        "margin_error": margin.standard_error,
        "margin_change": gain.mean,
        "margin_change_error": gain.standard_error,
    }


def _warnings(points: Sequence[SweepPoint]) -> Iterator[str]:
    """Those that differ only in their figures are given once."""

    kind = partial(re.sub, r"[\d.,]", "")
    counts = Counter(each for point in points for each in set(map(kind, point.warnings)))
    for point in points:
        for warning in point.warnings:
            if count := counts.pop(kind(warning), 0):
                others = f" and {count - 1} more" * (count > 1)
                is_general = all(warning in other.warnings for other in points)
                yield warning if is_general else f"at {point_label(point.values)}{others}: {warning}"


def _at_an_edge(best: Best, grid: Mapping[str, list[Any]]) -> Iterator[str]:
    for key, values in grid.items():
        is_numeric = len(values) > 1 and are_numbers(values)
        is_whole_year = key.endswith("start_month") and len(values) == 12
        if is_numeric and not is_whole_year and best.values[key] in (min(values), max(values)):
            yield f"the best {key} is at an end of the values tried, so one beyond it may be better still."
