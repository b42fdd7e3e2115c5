"""Filling the cost tables from simulated stages.

A stage's cost depends on what the last one left behind. With two reviews, the previous strategy says all about
that. With more, farms are told apart by their backlog too, and the chances of the next backlog are tabulated
beside the costs. `policy/refinement.py` then adds the states that a policy really visits.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decision.costs.draws import Draws
from decision.costs.pricing import Prices
from decision.framing.backlog import CODES, MOST_BANDS, Backlog, bands_for, nearest
from decision.framing.problem import Problem
from decision.framing.ranges import DRAWS_A_BLOCK
from decision.measures.estimates import MOST_GROUPS, EstimateArray
from decision.tables.cells import RunningSums, StageCells, by_scenario, log_summed, summed
from decision.tables.cost_tables import CostTables, switch_errors_of
from decision.tables.fixed_rows import HeldToFixed, held_to_fixed, remainders
from decision.tables.interpolation import ToScenarios, at_every_rate, to_scenarios
from decision.tables.joining import joined
from decision.tables.price_moves import PriceMoves
from decision.tables.repricing import Itemised, Repricer, StagePrices, lifetimes_itemised
from decision.tables.stage_runs import StageRunner, StageSamples
from simulators.inputs import FloatArray, IntArray
from simulators.operations.batches import Workers
from simulators.operations.simulator import Simulator

_FEWEST_GROUPS, _GROUPS_WITH_A_BACKLOG = 40, 64
_MOST_VALUES_KEPT = 8_000_000
_MOST_CELLS_WITH_A_BACKLOG = 1_000_000
_DRAWS_WITH_A_BACKLOG = DRAWS_A_BLOCK // 2  # each draw pays for every stage, in every round of refinement
_FARMS_A_STRATEGY = 3  # about how many backlogs a lifetime explores
_FEW_GROUPS = 10  # a cell that fewer reached can't judge its own error
_NEUTRAL = 1e6  # a risk tolerance of this many times every cost leaves a premium that rounding would swamp


class _StageSums:
    """All that has been simulated of one stage. Lifetimes are pooled into groups, which give the sampling error."""

    def __init__(self, groups: int, tolerance: float | None) -> None:
        self._groups, self._tolerance = groups, tolerance
        # Keyed by cell, next code and group. Each value is a weight, and then a cost for each set of prices.
        self._costs, self.terms, self.refunds = RunningSums(), RunningSums(), RunningSums()
        self.logs = RunningSums(of_logs=True)  # by cell and group: ln Σ weight · exp(cost / tolerance)
        self.so_far = RunningSums(
            of_logs=True
        )  # the same by cell alone, of fixed strategies' costs since the start
        self.squares = RunningSums()  # by cell: Σ weight · cost²
        self.itemised: list[Itemised] = []

    def add(self, samples: StageSamples) -> None:
        group = samples.lifetime % self._groups
        keys = (samples.cell * CODES + samples.next_code) * self._groups + group
        self._costs.add(summed(keys, np.insert(samples.costs, 0, 1, axis=1), samples.weight))
        self.squares.add(summed(samples.cell, samples.costs**2, samples.weight))
        if self._tolerance:
            logs = samples.sure_costs / self._tolerance + np.log(samples.weight)[:, None]
            self.logs.add(log_summed(samples.cell * self._groups + group, logs))
        for sums, more in (
            (self.terms, samples.terms),
            (self.refunds, samples.refunds),
            (self.so_far, samples.so_far),
        ):
            if more:
                sums.add(more)
        self.itemised += [samples.itemised] if samples.itemised else []

    def totals(self) -> "_Totals":
        keys, values = self._costs.total()
        keys, group = np.divmod(keys, self._groups)
        weight, costs = np.split(values, [1], axis=1)
        return _Totals(*np.divmod(keys, CODES), group, weight.ravel(), costs)


class _Totals(NamedTuple):
    cell: IntArray
    next_code: IntArray
    group: IntArray
    weight: FloatArray
    costs: FloatArray  # weighted, by set of prices too


class _Premium(NamedTuple):
    own: EstimateArray  # of each cell's runs
    remainder: FloatArray


class TableFiller:
    """`most_bands` limits the classes of backlog, where the diagram has little room."""

    def __init__(
        self,
        problem: Problem,
        simulator: Simulator,
        prices: Prices,
        lifetimes: int,
        *,
        most_bands: int = MOST_BANDS,
        for_repricing: bool = False,
    ) -> None:
        self._problem, self._simulator, self._prices, self.lifetimes = problem, simulator, prices, lifetimes
        cells = sum(int(np.prod(problem.table_shape(stage))) for stage in problem.stages)
        groups, self._bands = np.clip(_MOST_VALUES_KEPT // cells, _FEWEST_GROUPS, MOST_GROUPS), None
        self._runs_a_lifetime = len(problem.rates[0]) * len(problem.strategies) ** 2
        if problem.carries_a_backlog:
            most_bands = int(np.clip(_MOST_CELLS_WITH_A_BACKLOG // cells, 1, most_bands))
            groups = min(groups, _GROUPS_WITH_A_BACKLOG)
            self._bands = bands_for(problem.portfolio.turbines, most_bands)
            self._runs_a_lifetime *= _FARMS_A_STRATEGY
        self.draws = Draws(simulator, prices, DRAWS_A_BLOCK if self._bands is None else _DRAWS_WITH_A_BACKLOG)
        self._groups = min(int(groups), self.draws.groups, lifetimes)
        self._for_repricing = for_repricing and Repricer.fits(
            problem, 1 if self._bands is None else most_bands
        )
        self._sums = [_StageSums(self._groups, problem.risk_tolerance) for _ in problem.stages]
        self.runner = StageRunner(
            problem,
            self.draws,
            self._bands,
            for_repricing=self._for_repricing,
            itemised_until=lifetimes_itemised(problem, self._runs_a_lifetime),
        )

    @property
    def batch_size(self) -> int:
        values = self._runs_a_lifetime * len(self._problem.price_sets[0]) * len(self._problem.stages)
        runs = self._runs_a_lifetime
        if self._bands is not None:
            # Only some lifetimes explore, and a draw's batch strides past most of those.
            runs //= _FARMS_A_STRATEGY if self.draws.design else 2
        return min(self._simulator.batch_size(runs), max(_MOST_VALUES_KEPT // 8 // values, 1))

    def explore(self, workers: Workers) -> None:
        self.fill(workers, "Filling the cost tables", self.runner.explore)

    def fill(self, workers: Workers, step: str, work: Callable[[range], list[StageSamples]]) -> None:
        """`work` gives a batch's samples by stage, up to the last."""
        batches = self.draws.batches(range(self.lifetimes), self.batch_size)
        for samples in workers.reduced(step, work, batches, joined):
            for sums, more in zip(self._sums[len(self._sums) - len(samples) :], samples, strict=True):
                sums.add(more)

    def tables(self) -> CostTables:
        problem, totals = self._problem, [sums.totals() for sums in self._sums]
        cells = [StageCells(problem, stage, summed(t.cell, t.weight)) for stage, t in enumerate(totals)]
        nexts = [nearest(later.classes, t.next_code) for t, later in zip(totals, cells[1:], strict=False)]
        moves = [
            now.means(now.sums(t.cell, t.weight, by=(to, len(later.classes))))
            for t, to, now, later in zip(totals, nexts, cells, cells[1:], strict=False)
        ]
        backlog = None
        if self._bands is not None:
            states = problem.rate_factors.values.shape[:-1]
            by_states = (at_every_rate(problem, each[:, :, :-1]) for each in moves)
            backlog = Backlog(
                self._bands,
                [each.classes for each in cells],
                [np.ascontiguousarray(each.reshape(*states, *each.shape[1:])) for each in by_states],
            )
        problem = replace(problem, backlog=backlog)
        means = [now.means(now.sums(t.cell, t.costs)) for t, now in zip(totals, cells, strict=True)]
        ahead = _costs_ahead(problem, means, moves) if backlog else []
        costs, equivalents, variances, errors, priced = [], [], [], [], []
        holds = list(held_to_fixed([each.weights for each in cells], moves))
        as_scenarios = list(to_scenarios(problem, holds, moves))
        premiums = self._premiums(cells, totals, means, moves, holds)
        for stage, (now, held, premium) in enumerate(zip(cells, holds, premiums, strict=True)):
            sums, total, shape = self._sums[stage], totals[stage], problem.table_shape(stage)
            with_ahead = total.costs
            if stage < len(ahead):
                rates, _, previous, strategy = np.unravel_index(now.places(total.cell), now.shape)
                weight = total.weight * (previous < now.shape[2] - 1)
                with_ahead = total.costs + weight[:, None] * ahead[stage][rates, nexts[stage], strategy]
            cost = EstimateArray(held(means[stage]), held(self._noise(now, total, with_ahead)))
            costs.append(_as_table(as_scenarios[stage], cost, shape))
            variance = now.means(now.sums(*sums.squares.total())) - means[stage] ** 2
            variances.append(by_scenario(problem, variance.clip(0)).reshape(shape))
            sure = (
                cost
                if premium is None
                else EstimateArray(
                    cost.mean + premium.own.mean + premium.remainder, cost.noise + premium.own.noise
                )
            )
            equivalents.append(costs[-1] if premium is None else _as_table(as_scenarios[stage], sure, shape))
            errors.append(switch_errors_of(equivalents[-1], stage))
            if backlog and stage:
                reached = (now.sums(total.cell, total.weight, by=(total.group, self._groups)) > 0).sum(
                    axis=-1
                )
                errors[-1] = _with_pooled_errors(errors[-1], now.filled(reached)[problem.rates[1], :, :-1])
            if self._for_repricing:
                terms, refunds = (
                    held(now.means(now.sums(*each.total()))) if each else None
                    for each in (sums.terms, sums.refunds)
                )
                assert terms is not None
                own, remainder = (premium.own.mean, premium.remainder) if premium else (None, np.zeros(()))
                priced.append(
                    StagePrices(now, as_scenarios[stage], terms, refunds, own, remainder, [*sums.itemised])
                )
        return CostTables(
            costs,
            errors,
            simulated=True,
            equivalents=equivalents if problem.risk_tolerance else None,
            backlog=backlog,
            variances=variances,
            repricer=Repricer(problem, priced, self._prices.discount_rate) if priced else None,
        )

    def _noise(self, cells: StageCells, total: _Totals, costs: FloatArray) -> FloatArray:
        """Each group's pull on each cell's mean, on a last axis. It is linear, so figures stay paired."""
        means = cells.means(cells.sums(total.cell, costs))
        # Less the mean first, so that a figure with no random variation has no error.
        excess = costs - total.weight[:, None] * means.reshape(-1, costs.shape[1])[cells.places(total.cell)]
        excess[np.abs(excess) <= 1e-12 * np.abs(costs)] = 0
        pulls = cells.means(cells.sums(total.cell, excess, by=(total.group, self._groups)))
        return np.moveaxis(pulls, -2, -1) * self._small_sample

    def _premiums(
        self,
        cells: Sequence[StageCells],
        totals: Sequence[_Totals],
        means: Sequence[FloatArray],
        moves: Sequence[FloatArray],
        holds: Sequence[HeldToFixed],
    ) -> Sequence[_Premium | None]:
        """By stage."""
        tolerance = self._problem.risk_tolerance
        if not tolerance or tolerance > _NEUTRAL * max(np.abs(each).max() for each in means):
            return [None] * len(cells)
        stages = zip(cells, totals, means, self._sums, strict=True)
        premiums = [
            self._premium(now, total, mean, sums.logs, tolerance) for now, total, mean, sums in stages
        ]
        so_far = [
            now.sums(*sums.so_far.total())[:, 0, -1] for now, sums in zip(cells, self._sums, strict=True)
        ]
        sure = [held(mean) + own.mean for held, mean, own in zip(holds, means, premiums, strict=True)]
        more = remainders(sure, moves, so_far, PriceMoves(self._problem), tolerance)
        return [_Premium(*both) for both in zip(premiums, more, strict=True)]

    def _premium(
        self, cells: StageCells, total: _Totals, means: FloatArray, logs: RunningSums, tolerance: float
    ) -> EstimateArray:
        """What random variation within the stage adds to each cell's certainty equivalent."""
        keys, by_group = logs.total()
        cell, group = np.divmod(keys, self._groups)
        whole = log_summed(cell, by_group)
        tilts = np.exp(by_group - whole.values[whole.keys.searchsorted(cell)])
        tilted = cells.filled(cells.sums(cell, tilts, by=(group, self._groups)))
        shares = cells.means(cells.sums(total.cell, total.weight, by=(total.group, self._groups)))
        pulls = tolerance * np.moveaxis(tilted - shares[..., None], -2, -1) * self._small_sample
        return EstimateArray(
            cells.premiums(means, whole, cells.weights, tolerance),
            pulls - self._noise(cells, total, total.costs),
        )

    @property
    def _small_sample(self) -> float:
        return float(np.sqrt(self._groups / (self._groups - 1))) if self._groups > 1 else np.nan


def _as_table(as_scenarios: ToScenarios, cells: EstimateArray, shape: tuple[int, ...]) -> EstimateArray:
    """From figures by cell and set of prices, whose noise has its groups last."""
    noise = np.moveaxis(as_scenarios(cells.noise), -1, 0)
    return EstimateArray(as_scenarios(cells.mean).reshape(shape), noise.reshape(len(noise), *shape))


def _costs_ahead(
    problem: Problem, means: Sequence[FloatArray], moves: Sequence[FloatArray]
) -> list[FloatArray]:
    """The least cost after each stage but the last, if the scenario were known and lasted.

    It is by set of rates, next class, strategy and set of prices, and serves only to weigh the error of the moves.
    """
    ahead: list[FloatArray] = []
    for stage in reversed(problem.stages[1:]):
        options = means[stage][:, :, :-1]
        if ahead:  # the subscripts are rates, class, previous, strategy, next class and prices
            options = options + np.einsum("rkpsn,rnsq->rkpsq", moves[stage][:, :, :-1], ahead[0])
        allowed = problem.allowed[stage] | ~problem.allowed[stage].any(axis=1, keepdims=True)
        ahead.insert(0, np.where(allowed[..., None], options, np.inf).min(axis=-2))
    return ahead


def _with_pooled_errors(errors: FloatArray, groups: FloatArray) -> FloatArray:
    """A cell that few groups reached takes the spread of its other classes, if that is larger."""
    own, freedom = errors.reshape(groups.shape), groups - 1
    spread = np.sum(own**2 * groups * freedom, axis=1, keepdims=True) / freedom.sum(
        axis=1, keepdims=True
    ).clip(1)
    return np.where(groups < _FEW_GROUPS, np.maximum(own, np.sqrt(spread / groups)), own).reshape(
        errors.shape
    )
