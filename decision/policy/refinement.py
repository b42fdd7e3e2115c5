"""Cost tables that agree with the simulator on the policy that they lead to.

A class of backlog pools farms that aren't quite alike, and an optimiser leans on whatever that flatters. So the
policy is followed on the tables' own lifetimes, the states that it visits are added to the tables with a
heavy weight, and the diagram is solved again, until the policy costs what the tables say.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.draws import Draws, in_order
from decision.costs.pricing import Prices
from decision.measures.samples import Sample
from decision.policy.advice import ACCURACY, FEWEST_TRUSTED, Adviser
from decision.policy.cases import cases_of, runs_a_lifetime
from decision.policy.diagram import Policy
from decision.policy.following import follow
from decision.policy.one_switch import single_switches, switching_once
from decision.tables.cells import gathered
from decision.tables.cost_tables import Switch
from decision.tables.filling import TableFiller
from decision.tables.stage_runs import StageRunner, StageSamples
from simulators.inputs import FloatArray
from simulators.operations.batches import Workers
from simulators.operations.simulator import Simulator

MOST_ROUNDS = 5
_CLOSE = 0.005  # as a share of the cost
_LEAST_SHARE = 1e-9
_MOST_TRIED, _TRIAL_LIFETIMES, _MOST_CONTENDERS = 64, 200, 3
_WEIGHT_A_ROUND = 8  # against 1 for a farm that only explores. Later rounds weigh more, but none is forgotten


class _Round(NamedTuple):
    adviser: Adviser
    gap: float  # between tables and simulator, as a share of the cost: the optimum's or the advised policy's
    cost: float  # of the advised policy in the simulator: its certainty equivalent, with a risk tolerance

    @property
    def score(self) -> float:
        """A gap counts as a cost, since the figures would be out by as much."""
        return self.cost + abs(self.cost) * max(self.gap - _CLOSE, 0)


def simulated_adviser(
    process: Process,
    simulator: Simulator,
    prices: Prices,
    lifetimes: int,
    workers: Workers,
    *,
    for_repricing: bool = False,
) -> Adviser:
    """With `for_repricing`, its tables come with a `repricer`, unless that would take too much memory."""
    filler = TableFiller(
        process.problem,
        simulator,
        prices,
        lifetimes,
        most_bands=process.most_bands,
        for_repricing=for_repricing,
    )
    filler.explore(workers)
    adviser = _refined(process, filler, workers)
    if process.problem.risk_tolerance and len(process.problem.stages) > 1 and lifetimes >= FEWEST_TRUSTED:
        adviser.contenders = _contenders(adviser, filler.draws, min(lifetimes, _TRIAL_LIFETIMES), workers)
    return adviser


def _refined(process: Process, filler: TableFiller, workers: Workers) -> Adviser:
    best: _Round | None = None
    seed, lifetimes = filler.draws.simulator.seed, filler.lifetimes
    for number in range(1, MOST_ROUNDS + 1):
        adviser = Adviser(process, filler.tables(), seed, has_ranges=bool(filler.draws.design))
        if not adviser.tables.backlog:
            return adviser
        outcomes = (adviser.unreplayed.optimum, adviser.unreplayed.advised)
        if best is None and adviser.unreplayed.optimum in adviser.unreplayed.fixed.values():
            return adviser  # the tables have a fixed strategy's cost exactly
        as_simulated = adviser.process.at_simulated_rates()
        following = _Following(as_simulated, filler.draws, [outcome.policy for outcome in outcomes])
        optimum, advised = following.samples(lifetimes, workers)
        promised = np.array([outcome.costs.mean @ as_simulated.prior.values.ravel() for outcome in outcomes])
        found = np.array([optimum.mean.mean, advised.mean.mean])
        gap = float(np.max(np.abs(promised - found) / np.abs(found).clip(1)))
        latest = _Round(adviser, gap, float(advised.objective(process.problem.risk_tolerance).mean))
        best = latest if best is None or latest.score <= best.score else best
        if gap <= _CLOSE or number == MOST_ROUNDS:
            break
        visit = partial(following.visit, filler.runner, _WEIGHT_A_ROUND * number)
        filler.fill(workers, "Refining the cost tables", visit)
    assert best
    return best.adviser


def _contenders(adviser: Adviser, draws: Draws, lifetimes: int, workers: Workers) -> list[Switch]:
    """The single switches with the least certainty equivalents in the simulator.

    The tables have those exactly for fixed strategies alone, since risk depends on more of the past than they hold.
    Their means are sound, though, and a policy whose mean is over another's certainty equivalent can't beat it.
    """
    process, tables, advice = adviser.process, adviser.tables, adviser.unreplayed
    problem, firsts = process.problem, list(advice.first_choices)
    means = single_switches(process, [cost.mean for cost in tables.costs], firsts, None)
    to_beat = min((float(adviser.objective(each).mean) for each in advice.fixed.values()), default=np.inf)
    by_tables = single_switches(process, tables.means, firsts, problem.risk_tolerance)
    tried = [each for each in by_tables if means[each] < to_beat + ACCURACY * abs(to_beat)][:_MOST_TRIED]
    if len(tried) <= _MOST_CONTENDERS:
        return tried
    policies = [switching_once(each, problem.stages) for each in tried]
    samples = _Following(process.at_simulated_rates(), draws, policies).samples(lifetimes, workers)
    costs = [sample.objective(problem.risk_tolerance).mean for sample in samples]
    return [tried[place] for place in np.argsort(costs, kind="stable")[:_MOST_CONTENDERS]]


class _Following(NamedTuple):
    """Policies on the tables' own lifetimes."""

    process: Process
    draws: Draws
    policies: Sequence[Policy]

    def samples(self, lifetimes: int, workers: Workers) -> list[Sample]:
        batch_size = self.draws.simulator.batch_size(runs_a_lifetime(self.process, len(self.policies)))
        step = "Checking the cost tables"
        batches, found = zip(
            *self.draws.map(workers, step, self._costs, range(lifetimes), batch_size), strict=True
        )
        costs, weights = (np.concatenate(each, axis=-1) for each in zip(*found, strict=True))
        order, groups = in_order(batches), self.draws.sample_groups
        weights = weights.reshape(lifetimes, -1)[order]
        return [Sample(its.reshape(lifetimes, -1)[order], weights, groups=groups) for its in costs]

    def visit(self, runner: StageRunner, weight: float, lifetimes: range) -> list[StageSamples]:
        """Of every stage but the first, whose start is given."""
        simulator, prices = self.draws.models(lifetimes)
        histories, cases = simulator.histories(lifetimes), cases_of(self.process, simulator.seed, lifetimes)
        runner = runner.under((simulator, prices))
        # Each set of rates has cells of its own, so a case weighs by its share of its lifetime's cases at those rates.
        _, alike = np.unique(
            cases.life * len(self.process.problem.rates[0]) + cases.rates, return_inverse=True
        )
        shares = (cases.weight / np.bincount(alike, cases.weight)[alike]).clip(_LEAST_SHARE)
        weights = np.tile(weight * shares / len(self.policies), len(self.policies))
        return [
            runner.visit(
                histories,
                lifetimes,
                step.stage,
                step.farms,
                gathered(step.farm_of.ravel(), len(step.farms.runs), weights),
            )
            for step in follow(self.process, simulator, prices, self.policies, histories, cases)
            if step.stage
        ]

    def _costs(self, lifetimes: range) -> tuple[FloatArray, FloatArray]:
        """By policy and case, and the cases' weights."""
        simulator, prices = self.draws.models(lifetimes)
        histories, cases = simulator.histories(lifetimes), cases_of(self.process, simulator.seed, lifetimes)
        steps = follow(self.process, simulator, prices, self.policies, histories, cases)
        return np.sum([step.spent(cases.factors) for step in steps], axis=0), cases.weight
