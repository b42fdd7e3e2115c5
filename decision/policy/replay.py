"""What policies cost in the simulator, on lifetimes that the tables have not seen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.budget.keeping import (
    BudgetBooks,
    BudgetEntries,
    BudgetKeeper,
    PolicyBudget,
    lifetimes_kept,
)
from decision.costs.draws import Circumstances, Draws, in_order
from decision.costs.pricing import Prices
from decision.framing.ranges import DRAWS_A_BLOCK, DRAWS_FOR_TAILS
from decision.measures.estimates import EstimateArray
from decision.measures.samples import Sample
from decision.policy.accounts import Accounts, Bookkeeper, Books, Entries, cash_flows_kept
from decision.policy.cases import (
    Cases,
    cases_of,
    failures_astray,
    runs_a_lifetime,
    scenarios_a_lifetime,
)
from decision.policy.diagram import Policy
from decision.policy.following import Step, follow
from simulators.inputs import FloatArray, IntArray
from simulators.operations.batches import Workers
from simulators.operations.simulator import Simulator

FIRST_FRESH_LIFETIME = 2**31
FIRST_CONFIRMING_LIFETIME = 3 * 2**30  # for a policy that was picked by its replay


@dataclass(frozen=True, eq=False)
class Replay(Sample):
    """One policy's costs, by lifetime and by the scenarios that it was run in."""

    scenarios: IntArray
    price_moves: dict[str, FloatArray]  # what each moving price added, by straying from its expected path
    failures_astray: FloatArray  # with a first axis for the modes, which is empty without a continuous belief
    accounts: Accounts
    open_jobs: FloatArray  # the mean, by period and task
    hours_down: FloatArray  # the mean, by period, task and cause
    circumstances: Circumstances
    budget: PolicyBudget
    possible_revenue: FloatArray  # shaped as the costs

    @property
    def margin(self) -> EstimateArray:
        """The costs hold the revenue that is lost."""
        return self._mean_of(self.possible_revenue - self.costs)


class _Followed(NamedTuple):
    """By policy."""

    costs: FloatArray  # and by case. A first axis has the possible revenue, the costs, and those at each `steady`
    entries: Entries
    budget: BudgetEntries


class _Replayed(NamedTuple):
    """One batch, or several that were joined where they ran."""

    # Each with its cases' scenarios, weights and failures astray, and the years that it met.
    batches: list[tuple[range, tuple[IntArray, FloatArray, FloatArray], list[FloatArray], _Followed]]
    open_jobs: FloatArray  # by policy, and summed over the cases by their weights
    hours_down: FloatArray


def _joined(parts: Sequence[_Replayed]) -> _Replayed:
    batches, open_jobs, hours_down = zip(*parts, strict=True)
    return _Replayed([each for its in batches for each in its], np.sum(open_jobs, 0), np.sum(hours_down, 0))


def replay(
    process: Process,
    simulator: Simulator,
    prices: Prices,
    policies: Sequence[Policy],
    lifetimes: int,
    workers: Workers,
    first: int = FIRST_FRESH_LIFETIME,
) -> list[Replay]:
    """Every policy meets the same lifetimes, scenarios and price paths."""
    problem = process.problem
    draws = Draws(simulator, prices, DRAWS_A_BLOCK if problem.carries_a_backlog else DRAWS_FOR_TAILS)
    fresh = range(first, first + lifetimes)
    each = scenarios_a_lifetime(process)
    reported = 1 + len(problem.fixed_strategies)  # so that further policies change no cash flow
    kept_until = fresh.start + cash_flows_kept(reported * each * len(problem.timeline.period_years))
    budgeted_until = fresh.start + lifetimes_kept(problem, len(policies) * each)

    def work(batch: range) -> _Replayed:
        simulator, prices = draws.models(batch)
        cases = cases_of(process, simulator.seed, batch)
        histories = simulator.histories(batch, cases.rate_factors)
        budget = BudgetKeeper(prices, len(policies), cases.weight, cases.factors)
        steps = follow(process, simulator, prices, policies, histories, cases, budget.years)
        keeper = Bookkeeper(prices, len(policies), cases.weight.reshape(len(batch), -1), cases.factors)
        followed, *by_task = _followed(steps, keeper, budget, cases)
        cash = followed.entries.cash[:, : sum(life < kept_until for life in batch) * each].copy()
        kept = followed.budget.with_cash_of(sum(life < budgeted_until for life in batch) * each)
        followed = followed._replace(entries=followed.entries._replace(cash=cash), budget=kept)
        astray, years = failures_astray(problem, cases), draws.years_met(histories, batch, fresh.start)
        return _Replayed([(batch, (cases.scenario, cases.weight, astray), years, followed)], *by_task)

    runs = runs_a_lifetime(process, len(policies))
    budgets = BudgetBooks(problem, lifetimes)
    books = Books(problem, len(policies), lifetimes, draws.groups)
    columns, years, open_jobs, hours_down = [], [], np.zeros(()), np.zeros(())
    batches = draws.batches(fresh, simulator.batch_size(runs))
    for part in workers.reduced("Replaying the policy", work, batches, _joined):
        open_jobs = open_jobs + part.open_jobs / lifetimes
        hours_down = hours_down + part.hours_down / lifetimes
        for batch, cases, its_years, followed in part.batches:
            columns.append([*cases, followed.costs])
            years.append((batch, its_years))
            books.add(
                range(batch.start - fresh.start, batch.stop - fresh.start, batch.step), each, followed.entries
            )
            budgets.add(followed.budget)
    order, circumstances = in_order([batch for batch, _ in years]), draws.circumstances(years)
    scenarios, weights, astray, (revenue, costs, *steady) = (
        np.concatenate(column, axis=-1).reshape(*column[0].shape[:-1], lifetimes, each).take(order, axis=-2)
        for column in zip(*columns, strict=True)
    )
    moving = [name for name, node in problem.uncertainties.items() if node.transition]
    return [
        Replay(
            costs=costs[number],
            weights=weights,
            scenarios=scenarios,
            price_moves={name: costs[number] - its[number] for name, its in zip(moving, steady, strict=True)},
            failures_astray=astray,
            accounts=accounts,
            open_jobs=open_jobs[number],
            hours_down=hours_down[number],
            circumstances=circumstances,
            budget=budget,
            possible_revenue=revenue[number],
            groups=draws.sample_groups,
        )
        for number, (accounts, budget) in enumerate(zip(books.close(), budgets.close(), strict=True))
    ]


def _followed(
    steps: Iterable[Step], books: Bookkeeper, budget: BudgetKeeper, cases: Cases
) -> tuple[_Followed, FloatArray, FloatArray]:
    """With the open jobs and hours down of `_Replayed`."""
    totals, open_jobs, hours_down = np.zeros(()), [], []
    for step in steps:
        books.enter(step.ledger, step.costs, step.periods, step.run_of)
        budget.enter(step.ledger, step.cut, step.costs, step.stage, step.periods, step.runs, step.run_of)
        spent = (step.spent(factors) for factors in (cases.factors, *cases.steady))
        totals = totals + np.array([step.possible_revenue(cases.factors), *spent])
        weights = np.array([np.bincount(runs, cases.weight, len(step.ledger.tasks)) for runs in step.run_of])
        open_jobs.append(np.tensordot(weights, step.ledger.tasks["open_jobs"], axes=1))
        hours_down.append(np.tensordot(weights, step.ledger.tasks["hours_down"], axes=1))
    followed = _Followed(totals, books.entries, budget.entries)
    return followed, np.concatenate(open_jobs, axis=1), np.concatenate(hours_down, axis=1)
