"""How many turbines were running and observed at each age: all that a Poisson fit needs besides failures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from simulators.inputs import FloatArray

Spells = tuple[FloatArray, FloatArray]  # the ages at which they start, and at which they end


@dataclass(frozen=True, eq=False)
class ExposureByAge:
    """`running[i]` turbines were at risk from age `edges[i]` to age `edges[i + 1]`."""

    edges: FloatArray
    running: FloatArray

    @classmethod
    def of(cls, observed: Spells, stopped: Spells | None = None) -> Self:
        """From each turbine's spell of observation, less the spells in which one stood still."""
        parts = (*observed, *(stopped or (np.empty(0), np.empty(0))))
        edges, where = np.unique(np.concatenate(parts), return_inverse=True)
        changes = np.repeat([1.0, -1.0, -1.0, 1.0], [len(part) for part in parts])
        running = np.cumsum(np.bincount(where, changes))[:-1]
        return cls(edges, np.maximum(running, 0))

    @classmethod
    def joined(cls, fleets: Sequence["ExposureByAge"]) -> Self:
        edges = np.unique(np.concatenate([fleet.edges for fleet in fleets]))
        running = [
            np.pad(fleet.running, 1)[np.searchsorted(fleet.edges, edges[:-1], "right")] for fleet in fleets
        ]
        return cls(edges, np.sum(running, axis=0))

    @property
    def oldest(self) -> float:
        return float(self.edges[-1])

    @cached_property
    def total(self) -> float:
        """Running time, added up over turbines."""
        return self.weigh(self.edges)

    def weigh(self, cumulative_at_edges: FloatArray) -> float:
        """The fleet's expected failures, given those of one turbine up to each of `edges`."""
        return float(np.einsum("i,i", self.running, np.diff(cumulative_at_edges)))  # i: the step of age

    def total_up_to(self, ages: FloatArray) -> FloatArray:
        return np.interp(ages, self.edges, np.cumsum(np.append(0, self.running * np.diff(self.edges))))

    def averaged(self, edges: FloatArray) -> "ExposureByAge":
        """The same running time on other steps."""
        return ExposureByAge(edges, np.diff(self.total_up_to(edges)) / np.diff(edges))

    def before(self, age: float) -> "ExposureByAge":
        edges = np.append(self.edges[self.edges < age], age)
        return ExposureByAge(edges, self.running[: len(edges) - 1])

    def for_one_turbine(self, cumulative: Callable[[FloatArray], FloatArray], ages: FloatArray) -> FloatArray:
        """What a curve of expected failures gains up to each age, over the ages at which any turbine ran."""
        switches = self.edges[np.diff(self.running > 0, prepend=False, append=False)]
        starts, ends = switches[0::2], switches[1::2]
        gains = cumulative(ends) - cumulative(starts)
        span = np.clip(np.searchsorted(starts, ages) - 1, 0, None)
        to_come = cumulative(ends[span]) - cumulative(np.clip(ages, starts[span], ends[span]))
        return np.cumsum(gains, axis=-1)[..., span] - to_come

    def mean_cumulative_failures(self, sorted_ages: FloatArray) -> FloatArray:
        """Nelson's estimate of one turbine's failures by each of these failures. It assumes no curve."""
        step = np.clip(np.searchsorted(self.edges, sorted_ages) - 1, 0, len(self.running) - 1)
        return np.cumsum(1 / np.maximum(self.running[step], 1))
