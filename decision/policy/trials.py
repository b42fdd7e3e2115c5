"""What a strategy's candidates cost where it can really be used, on lifetimes that no result rests on."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.draws import Draws, in_order
from decision.costs.pricing import Prices
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from decision.measures.samples import Sample
from decision.policy.cases import cases_of, runs_a_lifetime
from decision.policy.following import follow
from simulators.inputs import FloatArray
from simulators.operations.batches import Workers
from simulators.operations.simulator import Simulator

FIRST_TUNING_LIFETIME = 2**29  # the tables' lie below it, and the replay's above
_MOST_LIVES_IN_A_BATCH = 1000  # of all candidates together, which keeps a batch short


class Entrant(NamedTuple):
    """The whole study, with one candidate in its strategy's place."""

    problem: Problem
    simulator: Simulator
    prices: Prices


def route_through(problem: Problem, strategy: int) -> list[int] | None:
    """A strategy for each stage: this one from the first review that allows it, for as long as it may be kept.

    The stages before and after go to the first strategies allowed there. So a candidate takes over a real farm,
    and pays for the backlog and the commitments that it leaves behind. None if it can never be picked.
    """
    allowed = problem.allowed
    first = next((stage for stage, mask in enumerate(allowed) if mask[:, strategy].any()), None)
    if first is None:
        return None
    route = [strategy]
    for stage in range(first, 0, -1):
        before = allowed[stage][:, route[0]]
        route.insert(0, route[0] if before[route[0]] else _in_force_or_first(problem, np.flatnonzero(before)))
    for mask in allowed[first + 1 :]:
        route.append(route[-1] if mask[route[-1], route[-1]] else int(mask[route[-1]].argmax()))
    return route


def _in_force_or_first(problem: Problem, choices: np.ndarray) -> int:
    names = list(problem.strategies)
    return int(next((choice for choice in choices if names[choice] == problem.current), choices[0]))


def trial_costs(
    process: Process,
    entrants: Sequence[Entrant],
    route: Sequence[int],
    lifetimes: range,
    workers: Workers,
    step: str,
) -> list[Sample]:
    """All meet the same lifetimes, scenarios and paths of prices. `lifetimes` count from 0."""
    policy = [Labelled((), np.array(strategy)) for strategy in route]
    processes = [_blind(process, entrant.problem) for entrant in entrants]
    draws = [Draws(entrant.simulator, entrant.prices) for entrant in entrants]
    first = entrants[0].simulator

    def work(batch: range) -> tuple[FloatArray, FloatArray]:
        cases, costs = cases_of(processes[0], first.seed, batch), []
        weather = None  # generated weather takes far longer to draw than to run on
        for its, (simulator, prices) in zip(processes, (each.models(batch) for each in draws), strict=True):
            histories = simulator.histories(batch, cases.rate_factors, weather)
            steps, weather = follow(its, simulator, prices, [policy], histories, cases), histories.weather
            costs.append(sum(each.spent(cases.factors)[0] for each in steps))
        return cases.weight.reshape(len(batch), -1), np.reshape(costs, (len(entrants), len(batch), -1))

    size = min(
        first.batch_size(runs_a_lifetime(process, 1)), max(_MOST_LIVES_IN_A_BATCH // len(entrants), 16)
    )
    own = range(FIRST_TUNING_LIFETIME + lifetimes.start, FIRST_TUNING_LIFETIME + lifetimes.stop)
    batches, results = zip(*draws[0].map(workers, step, work, own, size), strict=True)
    order, (weights, costs) = in_order(batches), zip(*results, strict=True)
    return [
        Sample(its[order], np.concatenate(weights)[order], groups=draws[0].sample_groups)
        for its in np.concatenate(costs, axis=1)
    ]


def _blind(process: Process, problem: Problem) -> Process:
    """A route is fixed beforehand, so no failures need be counted."""
    other = copy(process)
    other.problem, other.chains = problem, {}
    return other
