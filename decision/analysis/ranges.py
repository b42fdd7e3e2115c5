"""What ranges and the weather record add to the spread of a cost, by regression on the lifetimes of one run.

Each range has a curve of its own, and the curves add up. The value of knowing one follows Strong, Oakley and
Brennan (2014): the cost of each option is regressed on it, and the best is picked at each of its values.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import block_diag
from scipy.special import fdtri

from decision.costs.draws import Circumstances
from decision.framing.ranges import Design
from decision.measures.risk import sure_cost
from decision.measures.samples import Sample
from simulators.inputs import FloatArray, IntArray

_MOST_TERMS = 4  # of one range's curve
_DRAWS_A_TERM = 3
_LEAST_SPARE = 4  # draws, beyond one for each range
_LIFETIMES_A_YEAR = 3  # of the record, to tell the years apart
_FALSE_ALARMS = 0.01  # of years that seem to differ by sampling alone
_BANDS = 64  # of a range's values, within which it is taken to be known
_ROUNDING = 1e-10


@dataclass(frozen=True)
class RangeEffect:
    """What one range does to the cost. Both are None if there were too few lifetimes to tell.

    Attributes:
        share_of_spread: Of the variance of the total cost.
        value_of_knowing: What it would save to know its value before the first choice. None where nothing is chosen.
    """

    share_of_spread: float | None
    value_of_knowing: float | None


@dataclass(frozen=True)
class WeatherRecord:
    """How far the expected cost could be out, because the record is only a sample of the site's climate.

    Attributes:
        standard_deviation: Of the expected cost, over bootstraps of the record's years.
        share_of_spread: Of the variance of the total cost, once this is counted in it.
        in_risk_profile: Whether it is counted in the risk profile and the spread, as `weather.uncertain` asks.
        is_clear: Whether the lifetimes tell the years apart. If not, the figures may be only sampling error.
    """

    standard_deviation: float
    share_of_spread: float
    in_risk_profile: bool
    is_clear: bool = True


class Sources(NamedTuple):
    ranges: dict[str, RangeEffect]
    weather_record: WeatherRecord | None


def sources_of(
    options: Sequence[Sample],
    met: Circumstances,
    *,
    record_is_drawn: bool,
    within: float = 1,
    tolerance: float | None = None,
) -> Sources:
    """Of the first option's cost. The sources in it are part of the share `within` of its variance."""
    costs = np.transpose([np.sum(each.costs * each.weights, axis=1)[: len(met.draws)] for each in options])
    names, total = list(met.design.unknowns if met.design else ()), options[0].profile.standard_deviation ** 2
    fit = None
    if met.design and len(np.unique(met.draws)) >= len(names) + _LEAST_SPARE:
        fit = _Fit(costs, met.design, met.draws)
        total += fit.variance_missed()  # the design's own luck is taken out of the total, as of its parts
    if total <= (_ROUNDING * np.abs(costs).max()) ** 2:
        total = math.inf
    parts = fit.variances() if fit else []
    record, is_clear = record_variance(costs[:, 0], met.years, met.draws * bool(met.design)) or (None, False)
    counted = sum(parts) + (record or 0) * record_is_drawn
    scale = min(1 / total, within / counted) if counted else 0.0
    effects = dict.fromkeys(names, RangeEffect(None, None))
    if fit:
        sure = np.array([each.objective(tolerance).mean for each in options])
        for place, (name, part) in enumerate(zip(names, parts, strict=True)):
            value = fit.value_of_knowing(place, sure, tolerance) if len(options) > 1 else None
            effects[name] = RangeEffect(part * scale, value)
    if record is None:
        return Sources(effects, None)
    share = record * scale if record_is_drawn else record / (total + record)
    return Sources(effects, WeatherRecord(math.sqrt(record), share, record_is_drawn, is_clear))


def record_variance(
    costs: FloatArray, years: Sequence[FloatArray], draws: IntArray
) -> tuple[float, bool] | None:
    """Of the mean cost over bootstraps of each set of years, to first order: the infinitesimal jackknife.

    Costs are regressed on each year's share of the life, among lifetimes of the same draw. What noise alone would
    give is taken off. With it comes whether the years differ by an F-test.

    None if no years are drawn, or there are too few lifetimes to tell.
    """
    _, draw, sizes = np.unique(draws, return_inverse=True, return_counts=True)
    columns = sum(each.shape[1] for each in years)
    if not columns or len(costs) - len(sizes) < _LIFETIMES_A_YEAR * columns:
        return None
    table = np.column_stack([costs - costs[0], *years])
    table -= np.transpose([np.bincount(draw, column) / sizes for column in table.T])[draw]
    costs, table = table[:, 0], table[:, 1:]
    # A life's shares of the years add up to 1, so the pseudo-inverse settles only the differences between years.
    inverse = np.linalg.pinv(table.T @ table, rtol=_ROUNDING, hermitian=True)
    slopes = inverse @ (table.T @ costs)
    used = max(columns - len(years), 1)
    spare = len(costs) - len(sizes) - columns + len(years)
    noise = np.sum((costs - table @ slopes) ** 2) / spare
    is_clear = np.sum((table @ slopes) ** 2) / used > noise * fdtri(used, spare, 1 - _FALSE_ALARMS)
    # Twice a year's weight would move the cost by its share, times its slope less the mean slope.
    shares = [each.mean(axis=0) for each in years]
    pulls = block_diag(*(np.diag(its) - np.outer(its, its) for its in shares))
    return max(float(np.sum(pulls @ pulls * (np.outer(slopes, slopes) - noise * inverse))), 0.0), bool(
        is_clear
    )


class _Fit:
    """Least squares of `costs`, by lifetime and option, on the curves of the ranges."""

    def __init__(self, costs: FloatArray, design: Design, draws: IntArray) -> None:
        draws, self._draw = np.unique(draws, return_inverse=True)
        self._terms = int(np.clip(len(draws) // (_DRAWS_A_TERM * len(design.unknowns)), 1, _MOST_TERMS))
        self._shares = design.population()
        everywhere, drawn = (_curves(design, at, self._terms) for at in (self._shares, design.shares(draws)))
        middle, size = everywhere.mean(axis=0), everywhere.std(axis=0)
        size = np.where(size > _ROUNDING * np.abs(everywhere).max(axis=0), size, np.inf)
        self._everywhere, self._drawn = (everywhere - middle) / size, ((drawn - middle) / size)[self._draw]
        table = np.column_stack([np.ones(len(costs)), self._drawn])
        inverse = np.linalg.pinv(table.T @ table, rtol=_ROUNDING, hermitian=True)
        slopes = inverse @ (table.T @ (costs - costs[0]))
        self._left = (costs - costs[0] - table @ slopes)[:, 0]
        self._levels, self._slopes, self._inverse = costs[0] + slopes[0], slopes[1:], inverse[1:, 1:]

    def variances(self) -> list[float]:
        """Each curve's covariance with their sum, less what noise alone would give. These add up to its variance."""
        columns = self._drawn.shape[1]
        # Lifetimes that share a draw share what the curves miss, so the noise is judged between draws.
        sizes = np.bincount(self._draw)
        noise = np.sum(np.bincount(self._draw, self._left) ** 2 / sizes) / max(len(sizes) - columns - 1, 1)
        products = np.outer(self._slopes[:, 0], self._slopes[:, 0]) - noise * self._inverse
        covariances = self._everywhere.T @ self._everywhere / len(self._everywhere)
        return np.sum((products * covariances).reshape(-1, self._terms * columns), axis=1).clip(0).tolist()

    def variance_missed(self) -> float:
        """What the ranges' variance has beyond that of the draws that were run."""
        return float(np.var(self._everywhere @ self._slopes[:, 0]) - np.var(self._drawn @ self._slopes[:, 0]))

    def value_of_knowing(self, place: int, sure: FloatArray, tolerance: float | None) -> float:
        """It counts what the range tells of those that move with it. `sure` is each option's objective."""
        fitted = self._levels + self._everywhere @ self._slopes
        bands = fitted[np.argsort(self._shares[:, place])].reshape(_BANDS, -1, len(sure))
        # What the curves leave out adds a premium to each option, which is taken not to depend on the range.
        premiums = sure - _sure(self._levels + self._drawn @ self._slopes, tolerance, 0) if tolerance else 0
        known = _sure(bands, tolerance, 1) + premiums
        gain = float(_sure(known, tolerance, 0).min() - _sure(known.min(axis=1), tolerance, 0))
        return gain if gain > _ROUNDING * np.abs(known).max() else 0.0


def _curves(design: Design, shares: FloatArray, terms: int) -> FloatArray:
    """By point, and then by range and term: the value itself, which is exact for a price, and bends in its rank."""
    values = design.values(shares)
    bends = legendre.legvander(2 * shares - 1, terms)[..., 2:]
    varies = [low < high for low, high in (each.range.ends for each in design.unknowns.values())]
    return np.concatenate([values[..., None], bends * np.array(varies)[:, None]], axis=-1).reshape(
        len(shares), -1
    )


def _sure(costs: FloatArray, tolerance: float | None, axis: int) -> FloatArray:
    """The certainty equivalent of equally likely costs or, with no tolerance, their mean."""
    if tolerance is None:
        return costs.mean(axis=axis)
    return sure_cost(costs, np.full(costs.shape, 1 / costs.shape[axis]), tolerance, (axis,))[0]
