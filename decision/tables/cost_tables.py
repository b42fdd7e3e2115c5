"""Cost tables: what a stage costs, by scenario, backlog, previous strategy and strategy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from decision.framing.backlog import Backlog
from decision.measures.estimates import EstimateArray
from decision.tables.repricing import Repricer
from simulators.inputs import FloatArray

# To be advised, a switch at a later review must pay for this many standard errors of its extra cost.
SWITCH_HURDLE = 2


class Switch(NamedTuple):
    """A policy that changes its strategy once."""

    stage: int
    first: int
    then: int


@dataclass(frozen=True, eq=False)
class CostTables:
    """One entry for each stage, shaped as `Problem.table_shape`, and discounted to the first review."""

    costs: Sequence[EstimateArray]
    switch_errors: Sequence[FloatArray]  # the standard error of each cost less that of staying
    # If so, every cell is filled, and the noise is that of lifetimes, which a bootstrap can draw from.
    simulated: bool
    # The run that saved these tables replayed this very decision, and could not confirm that switching pays.
    unconfirmed: bool = False
    overruled_by: Switch | None = None  # or it found that this does better than their own policy
    repricer: Repricer | None = None  # for the same tables at other prices
    # With a risk tolerance: the certainty equivalents of the costs, over the random variation within each stage.
    equivalents: Sequence[EstimateArray] | None = None
    backlog: Backlog | None = None
    variances: Sequence[FloatArray] | None = None  # of the runs in each cell. A file has none

    @property
    def objective(self) -> Sequence[EstimateArray]:
        """What a policy is chosen on."""
        return self.equivalents or self.costs

    @property
    def means(self) -> list[FloatArray]:
        return [cost.mean for cost in self.objective]

    def at_tolerance(self, tolerance: float | None) -> "CostTables":
        """For another attitude to risk. Each premium is variance / 2τ, which is exact for a normal cost."""
        if not (tolerance and self.variances):
            return replace(self, equivalents=None)
        pairs = zip(self.costs, self.variances, strict=True)
        sure = [EstimateArray(cost.mean + variance / (2 * tolerance), cost.noise) for cost, variance in pairs]
        return replace(self, equivalents=sure)

    def with_switch_hurdle(self) -> list[FloatArray]:
        """The means, with the hurdle added to each later switch. It also settles ties in favour of staying."""
        first, *later = self.means
        nudge = 1e-11 * sum(np.abs(cost).max() for cost in (first, *later)) * (1 - np.eye(first.shape[-1]))
        hurdles = (SWITCH_HURDLE * errors + nudge for errors in self.switch_errors[1:])
        return [first, *(cost + hurdle for cost, hurdle in zip(later, hurdles, strict=True))]

    @classmethod
    def from_figures(
        cls, means: Sequence[FloatArray], errors: Sequence[FloatArray], switch_errors: Sequence[FloatArray]
    ) -> "CostTables":
        """From a file, which doesn't say how its errors go together.

        They are taken to move together within a stage and strategy, and to be independent otherwise.
        That forgets the pairing between strategies, so it overstates the error of their differences.
        """
        strategies = means[0].shape[-1]
        costs = []
        for stage, (mean, error) in enumerate(zip(means, errors, strict=True)):
            noise = np.zeros((len(means) * strategies, *mean.shape))
            for strategy in range(strategies):
                noise[stage * strategies + strategy, ..., strategy] = error[..., strategy]
            costs.append(EstimateArray(mean, noise))
        return cls(costs, switch_errors, simulated=False)


def switch_errors_of(cost: EstimateArray, stage: int) -> FloatArray:
    if stage == 0:
        return np.zeros(cost.mean.shape)
    staying = np.diagonal(cost.noise, axis1=-2, axis2=-1)[..., None]
    return np.nan_to_num(EstimateArray(cost.mean, cost.noise - staying).standard_error)
