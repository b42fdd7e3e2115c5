"""Following policies in the simulator, review by review."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.amounts import Costs, Pairs
from decision.costs.budget.years import BudgetYears
from decision.costs.pricing import Prices
from decision.costs.terms import Driver
from decision.framing.arrays import Variable, backlog_at, strategy_at
from decision.framing.backlog import nearest
from decision.policy.cases import Cases
from decision.policy.diagram import Policy
from decision.tables.stage_runs import Farms
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray
from simulators.operations.kernel.records import Histories
from simulators.operations.simulator import Cut, Ledger, Simulator


class Step(NamedTuple):
    """One stage. Policies and cases share a run while they have the same lifetime, rates and strategies so far."""

    stage: int
    periods: slice
    farms: Farms  # as they came to its review
    farm_of: IntArray  # by policy and case
    ledger: Ledger
    costs: Costs
    run_of: IntArray  # by policy and case: its run in the ledger
    runs: np.ndarray
    cut: Cut | None
    revenue: FloatArray  # that is possible, by run and period

    def possible_revenue(self, factors: FloatArray) -> FloatArray:
        """As `spent`: what would be earned if no turbine ever stopped."""
        prices = factors[:, self.periods, Driver.ELECTRICITY_PRICE]
        # The wind is the same under every policy.
        return np.broadcast_to(np.einsum("cp,cp->c", self.revenue[self.run_of[0]], prices), self.run_of.shape)

    def spent(self, factors: FloatArray) -> FloatArray:
        """By policy and case, at price factors by case, period and driver."""
        pairs = Pairs.of(self.run_of)
        spent = self.costs.by_driver().take(pairs.run).by_run(factors[pairs.case, self.periods])
        for _, more in self.costs.locked_in(pairs, factors, self.periods):
            spent += more.sum(axis=1)
        return spent[pairs.places]


def follow(
    process: Process,
    simulator: Simulator,
    prices: Prices,
    policies: Sequence[Policy],
    histories: Histories,
    cases: Cases,
    years: BudgetYears | None = None,
) -> Iterator[Step]:
    """With `years`, the ledger is read at their ends too."""
    problem, shape = process.problem, (len(policies), len(cases.life))
    _, first, which = np.unique(
        cases.life * len(problem.rates[0]) + cases.rates, return_index=True, return_inverse=True
    )
    farms, farm_of = (
        Farms.at_start(simulator, cases.life[first], cases.rates[first]),
        np.broadcast_to(which, shape),
    )
    seen = {variable: np.broadcast_to(states, shape) for variable, states in cases.states.items()}
    failures, years_down = np.zeros((len(first), len(problem.modes))), np.zeros(len(first))
    for stage in problem.stages:
        periods, observed = problem.timeline.periods(stage), _counts(process, stage, failures, years_down)
        if backlog := problem.backlog:
            observed[backlog_at(stage)] = nearest(backlog.classes[stage], farms.codes(backlog.bands))
        seen |= {variable: classes[farm_of] for variable, classes in observed.items()}
        strategy = seen[strategy_at(stage)] = np.empty(shape, dtype=int)
        for number, policy in enumerate(policies):
            strategy[number] = policy[stage].values[tuple(seen[axis][number] for axis in policy[stage].axes)]
        keys, which = np.unique(farm_of * len(problem.strategies) + strategy, return_inverse=True)
        run_of, (parents, chosen) = which.reshape(shape), np.divmod(keys, len(problem.strategies))
        cut = simulator.blank_cut(len(keys), years.cuts_in(periods)) if years else None
        after, ledger = farms.run_on(simulator, histories, stage, parents, chosen, cut)
        costs, revenue = (
            prices.apply(ledger, stage, periods, after.runs),
            prices.possible_revenue(ledger, periods),
        )
        yield Step(stage, periods, farms, farm_of, ledger, costs, run_of, after.runs, cut, revenue)
        # The ledger is by run, period and task, and downtime by cause too.
        by_task = np.einsum("rpt->rt", ledger.tasks["failures"])
        failures = failures[parents] + by_task @ problem.portfolio.task_modes
        years_down = years_down[parents] + np.einsum("rptc->r", ledger.tasks["hours_down"]) / HOURS_PER_YEAR
        farms, farm_of = after, run_of


def _counts(
    process: Process, stage: int, failures: FloatArray, years_down: FloatArray
) -> dict[Variable, IntArray]:
    """Each run's classes. Thresholds are for a farm that always runs, so counts are divided by its availability."""
    problem = process.problem
    turbine_years = problem.portfolio.turbine_years(problem.timeline.stage_years[[0, stage]]).sum()
    availability = np.maximum(1 - years_down / (turbine_years or 1), 1e-6)
    counts, grid_modes = {}, problem.portfolio.grid_modes
    is_grid = np.array(
        [mode in grid_modes for mode in problem.modes], bool
    )  # those fail whatever the turbines do
    for chain in process.chains.values():
        if stage in chain.stages:
            is_counted = np.array([mode in chain.group.modes for mode in problem.modes], bool)
            count, of_grid = (failures[:, is_counted & kind].sum(axis=1) for kind in (~is_grid, is_grid))
            counts[chain.at(stage)] = chain.class_of(stage, np.rint(count / availability + of_grid))
    return counts
