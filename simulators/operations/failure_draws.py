"""The failures that a lifetime holds in store."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import special

from simulators.clock import HOURS_PER_YEAR
from simulators.failures.life_curve import expected_failures
from simulators.inputs import FloatArray, IntArray
from simulators.operations.kernel.records import FAILURE
from simulators.operations.portfolio import Portfolio
from simulators.operations.tasks import FailureMode
from simulators.streams import Stream, stream

_FAILURES_AT_ONCE = (
    10_000  # enough to share numpy's overheads, and few enough to stay in the processor's cache
)

_GRID_STREAMS = 1000  # added to a site's number, so that giving it a grid changes no turbine's failures
_STRATA = 200


class FailureDraws:
    """Draws every failure that could strike. Those that find their turbine stopped are passed over later.

    Each failure has a `level`, and happens in the scenarios whose rate factor is above it. Levels are
    drawn in layers of height 1, so a worse scenario has all the failures of a better one, and more. That
    keeps comparisons sharp, and a scenario's failures don't depend on which others are in the study.
    Renewed parts aren't here: their failures depend on their repairs, so the kernel draws them.

    One outage of the grid can outweigh all else, so the tail of the cost hangs on how many lifetimes happen to have
    one. Those counts are stratified, as a Latin hypercube: each run of `_STRATA` lifetimes has its fair share.
    """

    def __init__(self, portfolio: Portfolio, top_factor: float) -> None:
        layers = max(math.ceil(top_factor), 1)
        self._sites = [
            _SiteDraws(portfolio, number, layers, of_grid=of_grid)
            for of_grid in (False, True)[: 1 + portfolio.has_grid]
            for number in range(len(portfolio.sites))
        ]
        self.per_lifetime = float(sum(site.expected.sum() for site in self._sites) * layers)
        most = max(site.expected.sum() for site in self._sites) * layers
        self._lifetimes_at_once = max(int(_FAILURES_AT_ONCE / (most + 1)), 1)

    def draw(
        self, seed: int, lifetimes: range, tops: FloatArray | None = None
    ) -> tuple[np.ndarray, IntArray]:
        """The failures of several lifetimes, each in order of time, and where each lifetime's begin.

        `tops` has the highest factor by lifetime and task, in place of `top_factor`.
        """
        joined, edges = np.empty(0, dtype=FAILURE), [0]
        for first in range(0, len(lifetimes), self._lifetimes_at_once):
            some = slice(first, first + self._lifetimes_at_once)
            by_site = [
                site.draw(seed, lifetimes[some], None if tops is None else tops[some]) for site in self._sites
            ]
            for life in zip(*by_site, strict=True):
                words, times = map(np.concatenate, zip(*life, strict=True)) if len(life) > 1 else life[0]
                edges.append(edges[-1] + len(times))
                if edges[-1] > len(joined):  # room for the rest too, since spare pages are never touched
                    room = int(1.5 * edges[-1] * len(lifetimes) / (len(edges) - 1))
                    before, joined = joined, np.empty(room, dtype=FAILURE)
                    _words(joined)[: edges[-2]] = _words(before)[: edges[-2]]
                words.take(_in_order(times), axis=0, out=_words(joined)[edges[-2] : edges[-1]], mode="clip")
        return joined[: edges[-1]], np.array(edges, dtype=np.int64)


def _words(failures: np.ndarray) -> IntArray:
    """Numpy moves records field by field, and rows of numbers whole."""
    return failures.view(np.int64).reshape(-1, FAILURE.itemsize // 8)


def _times(hours: FloatArray, whole_hours: IntArray) -> IntArray:
    """As whole numbers in the same order, with 23 low bits to spare."""
    within_hour = (np.minimum(hours - whole_hours, 0.999) * 2**20).astype(np.int64)
    return whole_hours << 43 | within_hour << 23


def _in_order(times: IntArray) -> IntArray:
    """As `times.argsort()`. Sorting them with the place in their low bits is several times quicker."""
    keys = times | np.arange(len(times))
    keys.sort()
    return keys & 2**23 - 1


@lru_cache(maxsize=256)
def _strata(seed: int, run: int, site: int, layer: int, phases: int) -> IntArray:
    """By lifetime of a run and phase: the strata, in an order of that phase's own."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(run, Stream.STRATA, site, layer)))
    return rng.permuted(np.tile(np.arange(_STRATA), (phases, 1)), axis=1).T


class _SiteDraws:
    def __init__(self, portfolio: Portfolio, number: int, layers: int, *, of_grid: bool) -> None:
        self._site, self._layers = portfolio.sites[number], layers
        self._stream, self._is_stratified = number + _GRID_STREAMS * of_grid, of_grid
        life_years = self._site.end_year - self._site.start_year
        phases = [
            (place, phase)
            for place, task in enumerate(portfolio.tasks)
            if task.site == number and isinstance(task.work, FailureMode) and not task.work.renewal_matters
            if task.work.is_grid == of_grid
            for phase in task.work.phases
        ]
        self._task = np.array([place for place, _ in phases], dtype=np.int32)
        self._shape = np.array([phase.shape for _, phase in phases])
        self._from_year = np.array([self._site.start_year + phase.from_year for _, phase in phases])
        self._years = np.array([min(p.to_year or life_years, life_years) - p.from_year for _, p in phases])
        tasks = [portfolio.tasks[place] for place, _ in phases]
        self._first_asset = np.array([portfolio.assets_of(task).start for task in tasks], dtype=np.int32)
        self._assets = np.array([self._site.count(task.work) for task in tasks], dtype=float)
        self._km_so_far = {
            place: self._site.grid.lengths_km(task.work.part_of).cumsum()
            for place, task in enumerate(tasks)
            if getattr(task.work, "rate_per_km", None)
        }
        self.expected = self._assets * np.array([expected_failures(phase, life_years) for _, phase in phases])

        most = self.expected.max(initial=0) * of_grid
        self._chance_up_to = special.pdtr(np.arange(int(most + 10 * most**0.5) + 20), self.expected[:, None])

    def draw(self, seed: int, lifetimes: range, tops: FloatArray | None) -> list[tuple[IntArray, IntArray]]:
        """For each lifetime, the `_words` of its failures and their `_times`."""
        heights = (
            np.full((len(lifetimes), len(self._task)), self._layers) if tops is None else tops[:, self._task]
        )
        needed = np.ceil(heights.max(axis=1, initial=1)).astype(int)
        counts = np.zeros((len(lifetimes), needed.max(), len(self.expected)), dtype=int)
        expected = self.expected * (np.arange(needed.max())[:, None] < heights[:, None].clip(1))
        uniforms = []
        for life, lifetime in enumerate(lifetimes):
            rng = stream(seed, lifetime, Stream.FAILURES, self._stream)
            for layer in range(needed[life]):
                if self._is_stratified:
                    run, place = divmod(lifetime, _STRATA)
                    strata = _strata(seed, run, self._stream, layer, len(self._task))[place]
                    quantiles = (strata + rng.random(len(strata)))[:, None] / _STRATA
                    counts[life, layer] = (quantiles > self._chance_up_to).sum(axis=1) * (
                        expected[life, layer] > 0
                    )
                else:
                    counts[life, layer] = rng.poisson(expected[life, layer])
                uniforms.append(rng.random((counts[life, layer].sum(), 3)))
        return self._placed(counts, uniforms[0] if len(uniforms) == 1 else np.concatenate(uniforms))

    def _placed(self, counts: IntArray, uniforms: FloatArray) -> list[tuple[IntArray, IntArray]]:
        """`counts` is by lifetime, layer and phase. Each failure has three uniforms: when, where and its level."""
        _, layers, phases = np.indices(counts.shape).reshape(3, -1)

        def each(by_phase: np.ndarray) -> np.ndarray:
            return by_phase[phases].repeat(counts.ravel())

        when, where, height = uniforms.T
        # Inverting the phase's cumulative intensity, which is proportional to (years in phase)^shape.
        if (self._shape != 1).any():
            when = when ** each(1 / self._shape)
        hours = (each(self._from_year) + each(self._years) * when) * HOURS_PER_YEAR
        whole_hours = np.minimum(hours.astype(np.int64), self._site.end_year * HOURS_PER_YEAR - 1)
        asset = (where * each(self._assets)).astype(np.int32)
        for place, km in self._km_so_far.items():  # a longer cable has more of them
            its = each(np.arange(len(self._task)) == place)
            asset[its] = km.searchsorted(where[its] * km[-1])
        failures = np.zeros(len(hours), dtype=FAILURE)
        failures["hour"], failures["turbine"] = whole_hours, each(self._first_asset) + asset
        failures["task"], failures["level"] = (
            each(self._task),
            layers.astype(float).repeat(counts.ravel()) + height,
        )
        words, times = _words(failures), _times(hours, whole_hours)
        edges = pairwise([0, *counts.sum(axis=(1, 2)).cumsum().tolist()])
        return [(words[first:end], times[first:end]) for first, end in edges]
