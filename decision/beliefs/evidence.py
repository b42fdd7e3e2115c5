"""What a record of failures says about the rates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from simulators.inputs import BoolArray, FloatArray
from simulators.operations.portfolio import Portfolio

IMPROBABLE = 0.01
BAND = 0.9
TAILS = ((1 - BAND) / 2, (1 + BAND) / 2)


@dataclass(frozen=True, eq=False)
class Exposure:
    """When turbines were running and watched, in study years."""

    portfolio: Portfolio  # with only the sites that were watched
    since: float
    until: float
    stops: FloatArray  # each stop's start and end. One turbine's stops don't overlap
    by_site: tuple["Exposure", ...] = ()  # where the stops are placed among several sites

    @classmethod
    def of_sites(cls, parts: Sequence["Exposure"]) -> "Exposure":
        if len(parts) == 1:
            return parts[0]
        first, sites = parts[0], [site for part in parts for site in part.portfolio.sites]
        stops = np.concatenate([part.stops for part in parts])
        return cls(replace(first.portfolio, sites=sites), first.since, first.until, stops, tuple(parts))

    @property
    def first_year(self) -> float:
        """When the first turbine was both running and watched."""
        return max(self.since, min(site.start_year for site in self.portfolio.sites))

    def expected_failures(self, mode: str, until: float | None = None, factor: float = 1) -> float:
        """Up to a study year that is by default the end of the record."""
        return float(self.cumulative(mode, self.until if until is None else until, factor))

    def cumulative(self, mode: str, years: FloatArray | float, factor: float = 1) -> FloatArray:
        """The failures expected from the start of the record up to each study year.

        A stop is taken to be of an average turbine among those then running: at its site, if that is known.
        """
        if self.by_site:
            return np.sum([part.cumulative(mode, years, factor) for part in self.by_site], axis=0)
        if mode not in self.portfolio.modes:
            return np.zeros(np.shape(years))
        stops = self.stops.clip(self.since, self.until)
        if mode in self.portfolio.grid_modes:  # a cable can fail while its turbines stand still
            stops = stops[:0]
        running = sum(
            s.turbines * ((s.start_year <= stops[:, :1]) & (stops[:, :1] < s.end_year))
            for s in self.portfolio.sites
        )
        edges = np.append([self.since, self.until], stops)
        changes = np.append([0, 0], np.array([-1, 1]) / np.maximum(running, 1))
        order = np.argsort(edges, kind="stable")
        unstopped = self.portfolio.expected_failures(mode, np.append(edges[order], years), factor)
        at_edges, at_years = np.split(unstopped, [len(edges)])
        share_running = (1 + np.cumsum(changes[order])[:-1]).clip(0)
        totals = np.append(0, np.cumsum(share_running * np.diff(at_edges)))
        return np.interp(at_years, at_edges, totals).reshape(np.shape(years))

    def by_state(self, modes: Sequence[str], factors: FloatArray, until: float | None = None) -> FloatArray:
        """The same for each mode, on the last axis of `factors`. With renewed parts it isn't in proportion to them."""
        means = np.zeros(factors.shape)
        for place, mode in enumerate(modes):
            for factor in np.unique(factors[..., place]):
                means[..., place][factors[..., place] == factor] = self.expected_failures(mode, until, factor)
        return means


class Comparison(NamedTuple):
    """Failures seen of the modes that an uncertainty scales, beside the mean and the band in one of its states."""

    uncertainty: str | None  # None for the modes that none scales
    state: str | None
    modes: list[str]
    seen: int
    mean: float
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class Tally:
    """Failures by mode, beside those expected. Ages within the record say nothing more about a factor."""

    seen: FloatArray
    expected: FloatArray  # at factor 1
    means: FloatArray  # by the states of `factors` too
    factors: Labelled
    weighed: BoolArray  # by mode: those that no continuous belief weighs instead
    by_site: tuple["Tally", ...] = ()

    @classmethod
    def of(
        cls,
        problem: Problem,
        exposure: Exposure,
        seen: Mapping[str, int],
        by_site: Sequence[Mapping[str, int]] = (),
    ) -> "Tally":
        """`by_site` has the failures seen in each of `exposure.by_site`."""
        counts = np.array([seen.get(name, 0) for name in problem.modes], dtype=float)
        expected = np.array([exposure.expected_failures(mode) for mode in problem.modes])
        return cls(
            counts,
            expected,
            exposure.by_state(problem.modes, problem.rate_factors.values),
            problem.rate_factors,
            ~np.isin(problem.modes, [mode for bands in problem.continuous.values() for mode in bands.modes]),
            tuple(cls.of(problem, *site) for site in zip(exposure.by_site, by_site, strict=False)),
        )

    @property
    def log_likelihood(self) -> Labelled:
        """Of Poisson counts, without the terms that are the same in every state."""
        if self.by_site:
            return Labelled(
                self.factors.axes, np.sum([t.log_likelihood.values for t in self.by_site], axis=0)
            )
        ratios = np.divide(self.means, self.expected, out=self.factors.values.copy(), where=self.expected > 0)
        return Labelled(
            self.factors.axes, (special.xlogy(self.seen, ratios) - self.means)[..., self.weighed].sum(axis=-1)
        )

    def comparisons(self, problem: Problem, prior: Labelled) -> Iterator[Comparison]:
        """Other uncertainties that scale the same modes widen the band, by their prior given the state."""
        names, unscaled = np.array(list(problem.modes), dtype=object), self.weighed.copy()
        chances = prior.only(self.factors.axes).values + 1e-300  # an impossible state still has a band
        for place, axis in enumerate(self.factors.axes):
            node = problem.uncertainties[axis.name]
            scaled = np.array([node.scales_mode(name) for name in names]) & self.weighed
            unscaled &= ~scaled
            seen, means = int(self.seen[scaled].sum()), self.means[..., scaled].sum(axis=-1)
            for number, state in enumerate(node.states if scaled.any() else ()):
                band = _mean_and_band(*(np.ravel(each.take(number, place)) for each in (means, chances)))
                yield Comparison(axis.name, state, names[scaled].tolist(), seen, *band)
        if unscaled.any():
            band = _mean_and_band(self.expected[unscaled].sum(keepdims=True), np.ones(1))
            yield Comparison(None, None, names[unscaled].tolist(), int(self.seen[unscaled].sum()), *band)

    def is_improbable(self, beliefs: Labelled) -> bool:
        """Whether, in every possible state, some mode's count or the total lies far out in a tail."""
        seen, means = self.seen[self.weighed], self.means[..., self.weighed]
        if not len(seen):
            return False
        if len(seen) > 1:
            seen = np.append(seen, seen.sum())
            means = np.concatenate([means, means.sum(axis=-1, keepdims=True)], axis=-1)
        at_most = special.pdtr(seen, means)
        at_least = np.where(seen > 0, special.pdtrc(np.maximum(seen - 1, 0), means), 1)
        chance = 2 * len(seen) * np.minimum(at_most, at_least).min(axis=-1)
        return bool(chance[beliefs.only(self.factors.axes).values > 0].max() < IMPROBABLE)


def _mean_and_band(means: FloatArray, weights: FloatArray) -> tuple[float, int, int]:
    low, high = count_band(means, weights)
    return float(weights / weights.sum() @ means), int(low), int(high)


def count_band(means: FloatArray, weights: FloatArray | None = None) -> list[FloatArray]:
    """The ends of the band of a Poisson count whose mean is one of those on the first axis, by their `weights`."""
    ends = []
    for share in TAILS:
        low, high = np.full(means.shape[1:], -1.0), 2 * means.max(axis=0).round() + 10
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            is_enough = np.average(special.pdtr(middle, means), axis=0, weights=weights) >= share
            low, high = np.where(is_enough, (low, middle), (middle, high))
        ends.append(high)
    return ends
