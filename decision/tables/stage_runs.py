"""Running farms on from a review under every strategy: the samples that fill the cost tables."""

from copy import copy
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import Claims, Costs, CostsByDriver, Refund
from decision.costs.draws import Draws, Models
from decision.costs.terms import Driver, review_factors
from decision.framing.backlog import class_of
from decision.framing.problem import Problem
from decision.tables.cells import Sums, cell_keys, gathered, summed
from decision.tables.fixed_rows import WholeLives
from decision.tables.price_moves import PriceMoves
from decision.tables.repricing import PRICE_FACTORS, Itemised
from simulators.inputs import BoolArray, FloatArray, IntArray
from simulators.operations.kernel.records import Histories
from simulators.operations.simulator import Cut, Ledger, RunState, Simulator, runs_of

# Every lifetime follows each fixed strategy. These also visit every other backlog that they can reach.
_FIRST_EXPLORING, _THEN_ONE_IN = 200, 4


class Farms(NamedTuple):
    """As they come to a review. A run's `strategy` is the one in force until then."""

    runs: np.ndarray
    state: RunState
    waiting: IntArray  # turbines
    years_committed: IntArray
    spares_left: IntArray  # over from an earlier strategy, and not yet fitted

    @classmethod
    def at_start(cls, simulator: Simulator, lifetime: IntArray, rates: IntArray) -> "Farms":
        runs = runs_of(lifetime, rates, 0, simulator.start.strategy)
        return cls(runs, simulator.first_state(len(runs)), *np.zeros((3, len(runs)), dtype=int))

    def take(self, farms: IntArray) -> "Farms":
        return Farms(
            self.runs.take(farms),
            self.state.take(farms),
            self.waiting[farms],
            self.years_committed[farms],
            self.spares_left[farms],
        )

    def run_on(
        self,
        simulator: Simulator,
        histories: Histories,
        stage: int,
        farms: IntArray,
        strategy: IntArray,
        cut: Cut | None = None,
    ) -> tuple["Farms", Ledger]:
        """Some of them through a stage, each under its strategy. A farm may be named more than once."""
        before, state = self.runs.take(farms), self.state.take(farms)
        runs = runs_of(before["lifetime"], before["rates"], before["strategy"], strategy)
        periods = simulator.timeline.periods(stage)
        ledger = simulator.run(histories, periods, runs, state, cut)
        waiting = (ledger.tasks["open_jobs"][:, -1] @ simulator.portfolio.backlog_weights).astype(int)
        left = ledger.shelves["left_over"][:, -1].sum(axis=1).astype(int)
        return Farms(runs, state, waiting, simulator.years_committed(state, runs, periods.stop), left), ledger

    def codes(self, bands: IntArray | None) -> IntArray:
        """Their classes of backlog. With no bands, there is just one."""
        return (
            np.zeros_like(self.waiting)
            if bands is None
            else class_of(bands, self.waiting, self.years_committed, self.spares_left)
        )


class StageSamples(NamedTuple):
    """One stage of a batch, by run."""

    cell: IntArray
    next_code: IntArray
    lifetime: IntArray
    weight: FloatArray
    costs: FloatArray  # by set of prices too
    sure_costs: FloatArray  # with a risk tolerance, their certainty equivalents over the moves of prices
    so_far: Sums | None = None  # of fixed strategies since the start: ln Σ exp(cost / risk tolerance)
    # The rest is for repricing. Sums are weighted, and over the runs in each cell.
    terms: Sums | None = None  # by period and term
    refunds: Sums | None = None  # as in `StagePrices`
    itemised: Itemised | None = None


class StageRunner:
    """A pure function of a batch of lifetimes. Those before `itemised_until` are kept term by term."""

    def __init__(
        self,
        problem: Problem,
        draws: Draws,
        bands: IntArray | None,
        *,
        for_repricing: bool,
        itemised_until: int,
    ) -> None:
        self._problem, self._draws, self._bands = problem, draws, bands
        self._simulator, self._prices = draws.simulator, draws.prices
        self._for_repricing, self._itemised_until = for_repricing, itemised_until
        self._factors = [review_factors(problem, stage)[problem.price_sets[0]] for stage in problem.stages]
        self._moves = PriceMoves(problem)

    def under(self, models: Models) -> "StageRunner":
        """For the batches of one draw."""
        runner = copy(self)
        runner._simulator, runner._prices = models
        return runner

    def explore(self, lifetimes: range) -> list[StageSamples]:
        """Follow each fixed strategy, and one farm into every other cell that the lifetime can reach."""
        return self.under(self._draws.models(lifetimes))._explore(lifetimes)

    def _explore(self, lifetimes: range) -> list[StageSamples]:
        problem, histories = self._problem, self._simulator.histories(lifetimes)
        farms = Farms.at_start(
            self._simulator, *np.indices((len(lifetimes), len(problem.rates[0])), sparse=True)
        )
        never_switched, samples = np.ones(len(farms.runs), dtype=bool), []
        fixed_runs = len(farms.runs) * len(problem.strategies)
        lives = WholeLives(self._moves, problem.risk_tolerance) if problem.risk_tolerance else None
        for stage in problem.stages:
            weight = np.ones(len(farms.runs))
            found, farms, never_switched, by_driver = self._run(
                histories, lifetimes, stage, farms, weight, never_switched
            )
            if lives:  # the fixed strategies' rows come last, and are put in one order
                fixed = np.lexsort((found.cell[-fixed_runs:], found.lifetime[-fixed_runs:])) - fixed_runs
                its = by_driver.take(np.flatnonzero(never_switched)[fixed])
                factors = self._factors[stage][:, problem.timeline.periods(stage)]
                found = found._replace(so_far=lives.through(stage, found.cell[fixed], its, factors))
            samples.append(found)
            going_on = self._one_for_each_cell(lifetimes, stage, farms, never_switched)
            farms, never_switched = farms.take(going_on), never_switched[going_on]
        return samples

    def visit(
        self, histories: Histories, lifetimes: range, stage: int, farms: Farms, weight: FloatArray
    ) -> StageSamples:
        """From farms that a policy has brought to this review."""
        return self._run(histories, lifetimes, stage, farms, weight, np.zeros(len(weight), dtype=bool))[0]

    def _run(
        self,
        histories: Histories,
        lifetimes: range,
        stage: int,
        farms: Farms,
        weight: FloatArray,
        never_switched: BoolArray,
    ) -> tuple[StageSamples, Farms, BoolArray, CostsByDriver]:
        """Also gives the farms at the next review, which of those have never switched, and what each has cost."""
        problem, periods = self._problem, self._problem.timeline.periods(stage)
        parent, strategy = np.indices((len(weight), len(problem.strategies))).reshape(2, -1)
        after, ledger = farms.run_on(self._simulator, histories, stage, parent, strategy)
        costs, runs = self._prices.apply(ledger, stage, periods, after.runs), after.runs
        previous = runs["previous"] if stage else np.zeros_like(strategy)
        never_switched = never_switched[parent] & ((previous == strategy) | (stage == 0))
        # A fixed strategy's run counts twice: in its cell, and in a row of its own.
        fixed = np.flatnonzero(never_switched)
        rows, fixed_row = np.append(np.arange(len(runs)), fixed), len(problem.previous_names(stage))
        cell = cell_keys(
            problem,
            runs["rates"][rows],
            np.append(farms.codes(self._bands)[parent], 0 * fixed),
            np.append(previous, 0 * fixed + fixed_row),
            strategy[rows],
        )
        by_driver = costs.by_driver()
        expected, sure = self._moves.priced(
            by_driver, self._factors[stage][:, periods], stage, problem.risk_tolerance
        )
        samples = StageSamples(
            cell=cell,
            next_code=after.codes(self._bands)[rows],
            lifetime=np.array(lifetimes)[runs["lifetime"][rows]],
            weight=weight[parent][rows],
            costs=expected[rows],
            sure_costs=sure[rows],
        )
        return (
            self._with_terms(samples, costs, stage, rows) if self._for_repricing else samples,
            after,
            never_switched,
            by_driver,
        )

    def _with_terms(self, samples: StageSamples, costs: Costs, stage: int, rows: IntArray) -> StageSamples:
        cell, weight, terms, refund = (
            samples.cell,
            samples.weight,
            costs.terms_and_fixed()[rows],
            costs.refund,
        )
        refund, refunds, claims = refund and refund.take(rows), None, costs.claims and costs.claims.take(rows)
        if refund:
            due = np.union1d(np.flatnonzero(refund.due.any(axis=(1, 2))), claims.run if claims else rows[:0])
            prices = self._factors[stage][:, self._problem.timeline.periods(stage), Driver.ELECTRICITY_PRICE]
            paths, which = np.unique(prices, axis=0, return_inverse=True)
            payers = Refund(refund.due[due, :, None], refund.cap[due, :, None]).by_payer
            on_grids = (
                [each.paid(np.outer(path, PRICE_FACTORS)) for each in payers]
                + (_on_other_terms(claims, due, path) if claims else [])
                for path in paths
            )
            by_path = [summed(cell[due], np.stack(paid, axis=-2), weight[due]) for paid in on_grids]
            refunds = Sums(
                by_path[0].keys, np.stack([by_path[path].values for path in which.ravel()], axis=1)
            )
        early = np.flatnonzero(samples.lifetime < self._itemised_until)
        repaid = refund and refund.take(early), claims and claims.take(early)
        itemised = Itemised(cell[early], weight[early], samples.lifetime[early], terms[early], *repaid)
        return samples._replace(
            terms=summed(cell, terms, weight), refunds=refunds, itemised=itemised if len(early) else None
        )

    def _one_for_each_cell(
        self, lifetimes: range, stage: int, farms: Farms, never_switched: BoolArray
    ) -> IntArray:
        """Of each lifetime's farms, those that go on. A fixed strategy's comes first, and then any by lot."""
        if self._bands is None:
            return np.flatnonzero(never_switched)
        runs, lifetime = farms.runs, np.array(lifetimes)[farms.runs["lifetime"]]
        explores = (lifetime < _FIRST_EXPLORING) | (self._draws.turns(lifetime) % _THEN_ONE_IN == 0)
        allowed = self._problem.allowed[stage][runs["previous"] if stage else 0, runs["strategy"]]
        able = np.flatnonzero(never_switched | (explores & allowed))
        cell = cell_keys(self._problem, runs["rates"], farms.codes(self._bands), runs["strategy"], 0)
        lot = _scrambled(
            lifetime * len(self._problem.stages) + stage, farms.waiting * 1000 + runs["previous"]
        )
        able = able[np.lexsort((lot[able], ~never_switched[able], cell[able], lifetime[able]))]
        return able[(np.diff(cell[able], prepend=-1) != 0) | (np.diff(lifetime[able], prepend=-1) != 0)]


def _on_other_terms(claims: Claims, runs: IntArray, price: FloatArray) -> list[FloatArray]:
    """What each factor on the deductible, and then on the limit, adds to claims: by run, period and factor."""
    places, factors = runs.searchsorted(claims.run) * len(price) + claims.period, PRICE_FACTORS[:, None]
    return [
        gathered(places, len(runs) * len(price), more.T).reshape(len(runs), len(price), len(factors))
        for more in (claims.paid_more(factors, 1, price), claims.paid_more(1, factors, price))
    ]


def _scrambled(one: IntArray, other: IntArray) -> np.ndarray:
    """A number in no order with its arguments, so that a lot depends on its lifetime alone, and not on its batch."""
    odd = np.uint64(0x9E3779B97F4A7C15)
    bits = (one.astype(np.uint64) * odd + other.astype(np.uint64)) * odd
    return (bits ^ (bits >> np.uint64(32))) * odd
