"""The scenarios and paths of prices in which each lifetime is followed."""

from dataclasses import dataclass

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.terms import price_factors
from decision.framing.arrays import Labelled, Variable
from decision.framing.drawn_rates import rates_drawn
from decision.framing.problem import Problem
from simulators.inputs import FloatArray, IntArray
from simulators.streams import Stream, stream

MOST_SCENARIOS_A_LIFETIME = 32
_GOLDEN = (5**0.5 - 1) / 2
_RATES_A_LIFETIME = 4  # draws from a continuous belief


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
    # Under a continuous belief, `Histories.rate_factors`, which `rates` then count through.
    rate_factors: FloatArray | None = None


def failures_astray(problem: Problem, cases: Cases) -> FloatArray:
    """By mode and case: the failures that a draw of the rates gives beyond its band's."""
    if cases.rate_factors is None:
        return np.zeros((0, len(cases.life)))
    expected, modes = next(iter(problem.continuous.values())).expected, problem.portfolio.task_modes
    drawn = np.sum(cases.rate_factors * expected, axis=-1) @ modes
    table = problem.rate_factors
    states = tuple(cases.states[axis] for axis in table.axes)
    return np.asarray(
        drawn[cases.life, cases.rates] - table.values[states] * (expected.sum(axis=1) @ modes)
    ).T


def scenarios_a_lifetime(process: Process) -> int:
    if process.draws_rates:
        others = np.count_nonzero(_by_rates(process)[0].sum(axis=0))
        return _rates_a_lifetime(process) * min(
            int(others), MOST_SCENARIOS_A_LIFETIME // _rates_a_lifetime(process)
        )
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
    rates = rate_factors = None
    if process.draws_rates:
        scenario, weight, rates, rate_factors = _drawn_scenarios(process, seed, lifetimes, draws[:, 0, 0])
    else:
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
    rates = problem.rates[1][table_scenario] if rates is None else rates
    return Cases(life, scenario, weight, rates, states, true, steady, rate_factors)


def _scenarios(probabilities: FloatArray, draws: FloatArray) -> tuple[IntArray, FloatArray]:
    """Every possible scenario for each lifetime or, if they are too many, an evenly spread sample."""
    possible = np.flatnonzero(probabilities > 0)
    if len(possible) <= MOST_SCENARIOS_A_LIFETIME:
        return np.tile(possible, len(draws)), np.tile(probabilities[possible], len(draws))
    points = (draws[:, None] + np.arange(MOST_SCENARIOS_A_LIFETIME)).ravel() / MOST_SCENARIOS_A_LIFETIME
    chosen = np.searchsorted(np.cumsum(probabilities[possible])[:-1], points, side="right")
    return possible[chosen], np.full(len(points), 1 / MOST_SCENARIOS_A_LIFETIME)


def _rates_a_lifetime(process: Process) -> int:
    return min(_RATES_A_LIFETIME, len(process.problem.rates[0]))


def _by_rates(process: Process) -> tuple[FloatArray, IntArray]:
    """The scenarios' chances and their numbers, by the states that scale failure rates and by all the others."""
    prior, rates = process.prior, process.problem.rate_factors
    axes, rows = tuple(dict.fromkeys((*rates.axes, *prior.axes))), rates.values[..., 0].size
    numbers = Labelled(prior.axes, np.arange(prior.values.size).reshape(prior.values.shape))
    return prior.spread(axes).reshape(rows, -1), numbers.spread(axes).reshape(rows, -1)


def _drawn_scenarios(
    process: Process, seed: int, lifetimes: range, draws: FloatArray
) -> tuple[IntArray, FloatArray, IntArray, FloatArray]:
    """Each lifetime meets a few draws of the rates, evenly spread over the belief, each in the other states.

    It gives the cases' scenarios, weights and sets of rates, and the factors of those sets.
    """
    problem, sets, (chances, numbers) = process.problem, _rates_a_lifetime(process), _by_rates(process)
    size = (sets, len(problem.continuous))
    shares = np.array([stream(seed, life, Stream.RATES).random(size) for life in lifetimes])
    # Steps of the golden ratio spread any run of lifetimes evenly too, which steadies the tails.
    offsets = (stream(seed, 0, Stream.RATES, 1).random() + np.array(lifetimes) * _GOLDEN) % 1
    points = (np.arange(sets) + offsets[:, None]) / sets
    states = np.searchsorted(np.cumsum(chances.sum(axis=1))[:-1], points, side="right")
    given = chances[states] / chances[states].sum(axis=-1, keepdims=True)  # by lifetime, set and other states
    each, possible = scenarios_a_lifetime(process) // sets, np.flatnonzero(chances.sum(axis=0))
    if each == len(possible):
        others, weight = np.broadcast_to(possible, (*states.shape, each)), given[..., possible] / sets
    else:
        points = (draws[:, None, None] + np.arange(each * sets).reshape(each, sets).T) / (each * sets)
        others = np.sum(given.cumsum(axis=-1)[..., None, :-1] <= points[..., None], axis=-1)
        weight = np.full(others.shape, 1 / (sets * each))
    rates = np.broadcast_to(np.arange(sets)[:, None], others.shape)
    factors = rates_drawn(problem, states, shares, centred=False)
    return numbers[states[..., None], others].ravel(), weight.ravel(), rates.ravel(), factors
