"""What prices that move within a stage add to a run's certainty equivalent.

The moves are a Markov chain, so E[exp(cost / τ)] over every path is summed a year at a time, with no sampling.
Arrays have a last axis by set of prices. Logarithms are of that expectation.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from decision.costs.amounts import CostsByDriver
from decision.costs.terms import Driver, price_factors
from decision.framing.problem import Problem
from simulators.inputs import FloatArray

_FLOATING = [Driver.DAY_RATE, Driver.ELECTRICITY_PRICE]  # the other drivers are settled at a review


class PriceMoves:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._nodes = [node for node in problem.scaling.values() if node.scales != "failure_rate"]
        states, periods = problem.scenarios[problem.price_sets[0]], len(problem.timeline.period_years)
        paths = {
            name: node.factors[states[:, [n] * periods]]
            for n, (name, node) in enumerate(problem.scaling.items())
        }
        floats = np.isin(np.arange(len(Driver)), _FLOATING)
        self._factors = price_factors(problem, paths, len(states)) * floats

    def _move_within(self, stage: int) -> bool:
        return any(node.transition for node in self._nodes) and np.ptp(self._years(stage)) > 0

    def priced(
        self, costs: CostsByDriver, factors: FloatArray, stage: int, tolerance: float | None
    ) -> tuple[FloatArray, FloatArray]:
        """Runs' costs at the `factors` expected at the review, and their certainty equivalents over the moves."""
        expected = costs.by_scenario(factors)
        if not (tolerance and self._move_within(stage)):
            return expected, expected
        logs, mean = self._ahead(costs, stage, tolerance)
        return expected, expected + (tolerance * logs - mean)

    def to_next_review(
        self, logs: FloatArray, expected: FloatArray, costs: CostsByDriver, stage: int, tolerance: float
    ) -> FloatArray:
        """From runs' logarithms by the prices at this review. `expected` is the stage's cost at the mean prices."""
        logs, years = logs + expected / tolerance, self._years(stage)
        if not self._move_within(stage):
            return self.moved_on(logs, stage)
        logs = logs - self._ahead(costs, stage, tolerance)[1] / tolerance
        later = pairwise([*years, int(self._problem.timeline.year(stage + 1))])
        for floating, (year, following) in zip(self._by_period(costs, stage), later, strict=True):
            logs = self._summed(logs + floating / tolerance, following - year, onwards=True)
        return logs

    def moved_on(self, logs: FloatArray, stage: int) -> FloatArray:
        """To the next review, as the tables have it: with no tie between a stage's cost and where the prices end."""
        years = self._problem.years_between(stage, self._problem.timeline.year(stage + 1))
        return self._summed(logs, years, onwards=True)

    def _years(self, stage: int) -> list[int]:
        timeline = self._problem.timeline
        return [int(year) for year in timeline.period_years[timeline.periods(stage)]]

    def _by_period(self, costs: CostsByDriver, stage: int) -> Iterator[FloatArray]:
        """The costs that float, by the prices of their own period."""
        factors = self._factors[:, self._problem.timeline.periods(stage)]
        for period in range(factors.shape[1]):
            yield costs.within(slice(period, period + 1)).by_scenario(factors[:, [period]])

    def _ahead(self, costs: CostsByDriver, stage: int, tolerance: float) -> tuple[FloatArray, FloatArray]:
        """The logarithms and the means of the floating costs, by the prices at the review."""
        *earlier, mean = self._by_period(costs, stage)
        logs = mean / tolerance
        for floating, years in zip(
            reversed(earlier), np.diff(self._years(stage))[::-1].tolist(), strict=True
        ):
            logs = floating / tolerance + self._summed(logs, years, onwards=False)
            mean = floating + self._expected(mean, years)
        return logs, mean

    def _expected(self, values: FloatArray, years: int) -> FloatArray:
        by_states = values.reshape(-1, *(len(node.states) for node in self._nodes))
        for node in self._nodes:  # each takes the first of the states' axes, and leaves it last
            by_states = np.tensordot(by_states, node.moves(years), axes=(1, 1))
        return by_states.reshape(values.shape)

    def _summed(self, logs: FloatArray, years: int, *, onwards: bool) -> FloatArray:
        """Over the prices that were left, if `onwards`, and else over those that are reached."""
        by_states = logs.reshape(-1, *(len(node.states) for node in self._nodes))
        for axis, node in enumerate(self._nodes, 1):
            if node.transition and years:
                with np.errstate(divide="ignore"):
                    moves = np.log(node.moves(years) if onwards else node.moves(years).T)
                total = np.array(-np.inf)
                for state, row in zip(np.moveaxis(by_states, axis, 0), moves, strict=True):
                    total = np.logaddexp(total, state[..., None] + row)
                by_states = np.moveaxis(total, -1, axis)
        return by_states.reshape(logs.shape)
