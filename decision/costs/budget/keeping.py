"""Keeping the budget of each policy as it is followed: cash out and revenue lost, in money of the day."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import Costs, Pairs
from decision.costs.budget.cutting import late_costs
from decision.costs.budget.years import BUDGET_KINDS, BudgetYears, term_deflators
from decision.costs.pricing import Prices
from decision.costs.terms import CLAIM_TERMS, Driver, Term
from decision.framing.problem import Problem
from simulators.inputs import FloatArray, IntArray
from simulators.operations.simulator import Cut, Ledger

_LOST, _PAYERS = (
    BUDGET_KINDS.index("lost_revenue"),
    [BUDGET_KINDS.index(kind) for kind in ("refunds", "claims")],
)
_APART = {Term.PREMIUM: "premiums"} | dict.fromkeys(CLAIM_TERMS, "claims")
_MOST_LIFETIMES_KEPT, _MOST_VALUES_KEPT = 2000, 8_000_000


def is_capital(term: Term) -> bool:
    """Buying or selling what the owner holds: a vessel, or a stock of parts."""
    return term.falls != "mid_year" and not {"vessel_value", "parts"}.isdisjoint(term.prices[:1])


def lifetimes_kept(problem: Problem, cases_a_lifetime: int) -> int:
    """For percentiles, so that memory doesn't grow with the number of lifetimes. Cases count for each policy."""
    values = 2 * cases_a_lifetime * (len(problem.timeline.period_years) + 1)
    return int(np.clip(_MOST_VALUES_KEPT // values, 1, _MOST_LIFETIMES_KEPT))


class BudgetEntries(NamedTuple):
    """A batch's, by policy and then as noted. Sums are over its lifetimes, with their scenarios weighted."""

    by_kind: FloatArray  # summed, by year and `BUDGET_KINDS`
    real: FloatArray  # summed, by year: the whole cost in today's money
    cash: FloatArray  # by case and year: the spend, and the revenue lost
    weights: FloatArray  # by case alone

    def with_cash_of(self, cases: int) -> "BudgetEntries":
        return self._replace(cash=self.cash[:, :cases].copy(), weights=self.weights[:cases])


@dataclass(frozen=True, eq=False)
class PolicyBudget:
    """One policy's. Means are over every lifetime, and `cash` is for the first cases only."""

    years: BudgetYears
    by_kind: FloatArray
    real: FloatArray
    cash: FloatArray
    weights: FloatArray


class BudgetBooks:
    """Gathers the batches' entries."""

    def __init__(self, problem: Problem, lifetimes: int) -> None:
        self._years = BudgetYears(problem)
        self._lifetimes, self._by_kind, self._real = lifetimes, np.zeros(()), np.zeros(())
        self._cash: list[FloatArray] = []
        self._weights: list[FloatArray] = []

    def add(self, entries: BudgetEntries) -> None:
        self._by_kind = self._by_kind + entries.by_kind / self._lifetimes
        self._real = self._real + entries.real / self._lifetimes
        self._cash.append(entries.cash)
        self._weights.append(entries.weights)

    def close(self) -> list[PolicyBudget]:
        weights = np.concatenate(self._weights)
        by_policy = zip(self._by_kind, self._real, np.concatenate(self._cash, axis=1), strict=True)
        return [PolicyBudget(self._years, by_kind, real, cash, weights) for by_kind, real, cash in by_policy]


class BudgetKeeper:
    """Fills a batch's `entries` stage by stage. `weights` and price `factors` are by case.

    Without `follows_paths`, the factors are only expected ones, so no charter is held to an earlier year's.
    """

    def __init__(
        self,
        prices: Prices,
        policies: int,
        weights: FloatArray,
        factors: FloatArray,
        *,
        follows_paths: bool = True,
    ) -> None:
        problem, self._prices, self._weights, self._factors = prices.problem, prices, weights, factors
        self._follows_paths, self.years, terms = follows_paths, BudgetYears(problem), prices.terms
        self._index, self._period_index = self.years.price_index(terms), 1 / term_deflators(problem)
        kinds = ["capital" if is_capital(term) else _APART.get(term, term.kind) for term in terms]
        self._kind_of_term = np.equal.outer(kinds, BUDGET_KINDS).astype(float)
        is_lost = self._kind_of_term[:, _LOST]
        self._spend_or_lost = np.transpose([1 - is_lost, is_lost])
        years = len(self.years.names)
        self.entries = BudgetEntries(
            np.zeros((policies, years, len(BUDGET_KINDS))),
            np.zeros((policies, years)),
            np.zeros((policies, len(weights), years, 2)),
            weights,
        )

    def enter(
        self,
        ledger: Ledger,
        cut: Cut | None,
        costs: Costs,
        stage: int,
        periods: slice,
        runs: np.ndarray,
        run_of: IntArray,
    ) -> None:
        """`run_of` is by policy and case."""
        prices, shares = self._prices, self.years.late_shares[periods]
        late = cut and late_costs(prices, ledger, cut, shares, stage, periods, runs)
        whole_and_late = [costs, late] if late else [costs]
        fixed = [each.fixed for each in whole_and_late if each.fixed]
        pairs = Pairs.of(run_of)
        parts, fixed_parts = (self._real_parts(each, periods, pairs) for each in (whole_and_late, fixed))
        for part, amounts in enumerate(parts):
            index = self._index[part, periods]
            of_the_day = amounts * index
            if fixed_parts:  # these come back to the very figures that were agreed
                of_the_day += fixed_parts[part] * (self._period_index[periods, prices.terms] - index)
            self._add(pairs, self.years.of_part[part, periods], amounts, of_the_day)
        for kind, refund in zip(_PAYERS, costs.refund.by_payer if costs.refund else (), strict=False):
            electricity = self._factors[pairs.case, periods, Driver.ELECTRICITY_PRICE]
            paid = refund.take(pairs.run).paid(electricity) / prices.period_discount[periods]
            self._add_refunds(pairs, periods, kind, paid)

    def _real_parts(self, whole_and_late: Sequence[Costs], periods: slice, pairs: Pairs) -> list[FloatArray]:
        """By part, and then by pair, period and term, undiscounted and in today's money."""
        parts = [
            (costs if self._follows_paths else costs._replace(signed=())).priced(
                pairs, self._factors, periods
            )
            / self._prices.term_discounts[periods, self._prices.terms]
            for costs in whole_and_late
        ]
        if len(parts) > 1:
            parts[0] -= parts[1]
        return parts

    def _add(self, pairs: Pairs, of_year: FloatArray, real: FloatArray, of_the_day: FloatArray) -> None:
        """`of_year` is by period and year."""
        entries, (_, periods, terms) = self.entries, real.shape
        entries.real[:] += pairs.weighted(self._weights, np.einsum("cpt->cp", real)) @ of_year
        entries.by_kind[:] += of_year.T @ pairs.weighted(self._weights, of_the_day) @ self._kind_of_term
        cash = (of_the_day.reshape(-1, terms) @ self._spend_or_lost).reshape(-1, periods, 2)
        for period, year in enumerate(of_year.argmax(axis=1)):
            entries.cash[:, :, year] += cash[:, period].take(pairs.places, axis=0)

    def _add_refunds(self, pairs: Pairs, periods: slice, kind: int, paid: FloatArray) -> None:
        """A study year's refund is settled at its end. `paid` is by pair and period, in today's money."""
        of_year = self.years.of_part[1, periods]
        of_the_day = (paid * self._period_index[periods, Term.LOST_REVENUE]) @ of_year
        self.entries.real[:] -= pairs.weighted(self._weights, paid) @ of_year
        self.entries.by_kind[..., kind] -= pairs.weighted(self._weights, of_the_day)
        self.entries.cash[..., 0] -= of_the_day[pairs.places]
