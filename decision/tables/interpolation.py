"""From cells at the failure rates that were simulated to tables by scenario.

Only some bands of a continuous belief are simulated. Costs between them follow a cubic spline, and the chances of the
next backlog a straight line, since those can't be negative.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decision.framing.problem import Problem
from decision.tables.cells import by_scenario
from decision.tables.fixed_rows import HeldToFixed, held_to_fixed
from simulators.inputs import FloatArray


class ToScenarios(NamedTuple):
    """For one stage's tables, as `by_scenario`. It is linear, so it serves for their noise too."""

    problem: Problem
    simulated: HeldToFixed
    between: HeldToFixed | None = None

    def __call__(self, table: FloatArray) -> FloatArray:
        problem = self.problem
        if not self.between:
            return by_scenario(problem, table)
        smooth = np.tensordot(problem.rate_weights(smooth=True), table, axes=1)
        if self.between.chances is not None:
            # A fixed strategy's cost must follow the spline as a whole, whatever classes it passes through.
            smooth[:, 0, -1] = np.tensordot(
                problem.rate_weights(smooth=True), self.simulated.staying(table), axes=1
            )
            smooth = self.between(smooth)
        return smooth[problem.rate_states, :, :-1, :, problem.price_sets[1]]


def at_every_rate(problem: Problem, table: FloatArray) -> FloatArray:
    """Chances or weights, from each simulated set of rates to each place in the flattened `rate_factors`."""
    weights = problem.rate_weights(smooth=False)
    return np.tensordot(weights, table, axes=1) if problem.continuous else table[weights.argmax(axis=1)]


def to_scenarios(
    problem: Problem, holds: Sequence[HeldToFixed], moves: Sequence[FloatArray]
) -> Iterator[ToScenarios]:
    """By stage."""
    if not problem.continuous:
        return (ToScenarios(problem, held) for held in holds)
    weights = [at_every_rate(problem, held.weights) for held in holds]
    between = held_to_fixed(weights, [at_every_rate(problem, each) for each in moves])
    return (ToScenarios(problem, *both) for both in zip(holds, between, strict=True))
