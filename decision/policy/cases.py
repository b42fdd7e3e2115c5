"""The scenarios and paths of prices in which each lifetime is followed."""

from dataclasses import dataclass

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.terms import price_factors
from decision.framing.arrays import Variable
from simulators.inputs import FloatArray, IntArray
from simulators.streams import Stream, stream

MOST_SCENARIOS_A_LIFETIME = 32


@dataclass(frozen=True, eq=False)
class Cases:
    """A batch's pairs of lifetime and scenario, as flat arrays."""

    life: IntArray
    scenario: IntArray
    weight: FloatArray
    rates: IntArray
    states: dict[Variable, IntArray]
    factors: FloatArray  # on prices, by period and driver too
    steady: list[FloatArray]  # the factors with each moving price in turn held to its expected path


def scenarios_a_lifetime(process: Process) -> int:
    return min(int(np.count_nonzero(process.prior.values)), MOST_SCENARIOS_A_LIFETIME)


def runs_a_lifetime(process: Process, policies: int) -> int:
    """Roughly, for the size of a batch."""
    return scenarios_a_lifetime(process) + policies * len(process.problem.rates[0])


def cases_of(process: Process, seed: int, lifetimes: range) -> Cases:
    problem, prior = process.problem, process.prior.values
    year_of_period = problem.timeline.period_years - problem.timeline.period_years[0]
    years = int(year_of_period[-1]) + 1
    draws = np.array(
        [
            stream(seed, life, Stream.SCENARIOS).random((1 + len(problem.uncertainties), years))
            for life in lifetimes
        ]
    )
    scenario, weight = _scenarios(prior.ravel(), draws[:, 0, 0])
    life = np.arange(len(lifetimes)).repeat(len(scenario) // len(lifetimes))
    first_states = np.unravel_index(scenario, prior.shape) if prior.ndim else ()
    factors, expected = {}, {}
    table_scenario = np.zeros(len(life), dtype=int)
    states: dict[Variable, IntArray] = {}
    for number, (name, node) in enumerate(problem.uncertainties.items()):
        path = np.repeat(first_states[number][:, None], years, axis=1)
        if node.transition:
            expected[name] = np.transpose([node.moves(year) @ node.factors for year in range(years)])[
                path[:, 0]
            ][:, year_of_period]
            thresholds = node.yearly_moves().cumsum(axis=1)[:, :-1]
            for year in range(1, years):
                path[:, year] = np.sum(
                    draws[life, 1 + number, year, None] >= thresholds[path[:, year - 1]], axis=1
                )
        path = path[:, year_of_period]
        for stage in problem.stages:
            states[problem.state_at(name, stage)] = path[:, problem.timeline.periods(stage).start]
        if node.scales:
            table_scenario = table_scenario * len(node.states) + path[:, 0]
            factors[name] = node.factors[path]

    true, *steady = (
        price_factors(problem, factors | held, len(life))
        for held in ({}, *({name: path} for name, path in expected.items()))
    )
    return Cases(life, scenario, weight, problem.rates[1][table_scenario], states, true, steady)


def _scenarios(probabilities: FloatArray, draws: FloatArray) -> tuple[IntArray, FloatArray]:
    """Every possible scenario for each lifetime or, if they are too many, an evenly spread sample."""
    possible = np.flatnonzero(probabilities > 0)
    if len(possible) <= MOST_SCENARIOS_A_LIFETIME:
        return np.tile(possible, len(draws)), np.tile(probabilities[possible], len(draws))
    points = (draws[:, None] + np.arange(MOST_SCENARIOS_A_LIFETIME)).ravel() / MOST_SCENARIOS_A_LIFETIME
    chosen = np.searchsorted(np.cumsum(probabilities[possible])[:-1], points, side="right")
    return possible[chosen], np.full(len(points), 1 / MOST_SCENARIOS_A_LIFETIME)
