"""Trying variants of a strategy against each other, on lifetimes that no result uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from decision.costs.pricing import Prices
from decision.costs.terms import expected_factors
from decision.framing.problem import Problem
from decision.framing.strategies import Strategy
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.batches import Workers
from simulators.operations.portfolio import Plan
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.simulator import Simulator, runs_of
from simulators.operations.timeline import Start, Timeline

_SEED, _FIRST_LIFETIME = 0, 2**30
_FAILURES_IN_A_TRIAL = 1_000_000  # of each variant. A farm with few failures is noisy, but quick to simulate
_FEWEST_LIFETIMES, _MOST_LIFETIMES = 16, 512


@dataclass(frozen=True, eq=False)
class Trials:
    """Nothing here depends on the problem's reviews or on its other strategies."""

    problem: Problem
    chances: FloatArray  # of the scenarios, which have lifetimes in proportion
    weather: PortfolioWeather
    prices_of: Callable[[Problem], Prices]
    workers: Workers

    def costs(self, step: str, strategy: Strategy, plans: Sequence[Plan], from_year: int = 0) -> FloatArray:
        """By lifetime and plan, each kept to the end at the strategy's prices."""
        trial = self._trial(strategy, plans, from_year)
        portfolio, timeline, (rates, rates_of_scenario) = trial.portfolio, trial.timeline, trial.rates
        failures = sum(portfolio.expected_failures(mode, timeline.life_years) for mode in portfolio.modes)
        lifetimes = int(np.clip(_FAILURES_IN_A_TRIAL / (failures + 1), _FEWEST_LIFETIMES, _MOST_LIFETIMES))
        scenarios = np.searchsorted(np.cumsum(self.chances), (np.arange(lifetimes) + 0.5) / lifetimes)
        factors, prices = expected_factors(trial, 0), self.prices_of(trial)
        simulator = Simulator(portfolio, self.weather, rates, timeline, Start(), _SEED)
        simulator.compile(lambda: self.workers.progress("Compiling the simulator (first run only)", 0))
        numbers, periods = np.arange(len(plans)), timeline.periods(0)

        def work(batch: range) -> FloatArray:
            its = scenarios[batch.start : batch.stop]
            histories = simulator.histories(
                range(_FIRST_LIFETIME + batch.start, _FIRST_LIFETIME + batch.stop)
            )
            lives = np.arange(len(batch))[:, None]
            runs = runs_of(lives, rates_of_scenario[its, None], simulator.start.strategy, numbers)
            ledger = simulator.run(histories, periods, runs, simulator.first_state(len(runs)))
            costs = prices.apply(ledger, 0, periods, runs).by_driver().by_run(factors[its.repeat(len(plans))])
            return costs.reshape(len(batch), len(plans))

        batches = self.workers.map(step, work, range(lifetimes), simulator.batch_size(len(plans)))
        return np.concatenate([costs for _, costs in batches])

    def _trial(self, strategy: Strategy, plans: Sequence[Plan], from_year: int) -> Problem:
        """One stage, with a copy of the strategy for each plan."""
        timeline, budgeting = self.problem.timeline, self.problem.budgeting
        for_life = strategy.model_copy(update={"from_year": 0, "to_year": None, "after": None})
        return Problem(
            timeline=Timeline(timeline.life_years, (from_year * HOURS_PER_YEAR,), timeline.first_day),
            strategies={str(number): for_life for number in range(len(plans))},
            uncertainties=self.problem.uncertainties,
            portfolio=replace(self.problem.portfolio, plans=plans),
            budgeting=replace(budgeting, years_before=budgeting.years_before + from_year),
        )


def saves(costs: FloatArray, others: FloatArray) -> bool:
    """Whether the first are lower by over a standard error, on the same lifetimes."""
    saving = others - costs
    return bool(saving.mean() > saving.std() / np.sqrt(len(saving)))
