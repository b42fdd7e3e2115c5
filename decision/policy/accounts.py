"""Where a replayed policy's money goes and when, and how much the farm runs under it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import Costs, Pairs
from decision.costs.pricing import Prices
from decision.costs.terms import CLAIM_TERMS, KIND_OF_TERM, KIND_SIGNS, KINDS, Driver, Term
from decision.framing.problem import Problem
from decision.measures.estimates import Estimate, EstimateArray, Pooled
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray
from simulators.operations.simulator import Ledger

_REFUNDS = KINDS.index("refunds")
_MOST_CASH_FLOWS = 2000
_MOST_VALUES_KEPT = 8_000_000


@dataclass(frozen=True, eq=False)
class Accounts:
    """One policy's. Cash is undiscounted."""

    kinds: EstimateArray  # the discounted cost, by `KINDS`
    charter_out_income: Estimate  # discounted. It is already taken off the cost of vessels
    insurance: EstimateArray  # premiums and claims, discounted. They are among the fees and the refunds
    availability: EstimateArray  # of time and of energy
    grid_loss: Estimate  # the share of the possible energy that cables and substations lose
    cash: FloatArray  # by case and period, for the first lifetimes only
    mean_cash: FloatArray  # by period and kind
    yearly_availability: FloatArray  # by year, of time and of energy. NaN where no turbine is in service

    @property
    def mean_cash_flow(self) -> FloatArray:
        return self.mean_cash @ KIND_SIGNS


class Entries(NamedTuple):
    """A batch's, by policy and then as noted. All but `cash` are weighted means over a lifetime's scenarios."""

    kinds: FloatArray  # by lifetime and kind
    income: FloatArray  # from chartering out, by lifetime
    insurance: FloatArray  # by lifetime: premiums and claims
    lost: FloatArray  # by lifetime: hours down, MWh lost, MWh possible, and MWh lost in the grid
    cash: FloatArray  # by case and period
    yearly_cash: FloatArray  # by period and kind, summed over the lifetimes
    yearly_lost: FloatArray  # by period and the four of `lost`, summed over the lifetimes


class Bookkeeper:
    """Fills a batch's `entries` stage by stage. `weights` is by lifetime and scenario, price `factors` by case."""

    def __init__(self, prices: Prices, policies: int, weights: FloatArray, factors: FloatArray) -> None:
        self._prices, self._weights, self._factors = prices, weights, factors
        lifetimes, periods = len(weights), factors.shape[1]
        self.entries = Entries(
            kinds=np.zeros((policies, lifetimes, len(KINDS))),
            income=np.zeros((policies, lifetimes)),
            insurance=np.zeros((policies, lifetimes, 2)),
            lost=np.zeros((policies, lifetimes, 4)),
            cash=np.zeros((policies, weights.size, periods)),
            yearly_cash=np.zeros((policies, periods, len(KINDS))),
            yearly_lost=np.zeros((policies, periods, 4)),
        )

    def enter(self, ledger: Ledger, costs: Costs, periods: slice, run_of: IntArray) -> None:
        """`run_of` is by policy and case. Subscripts: run, case of it, period, task or term, and cause."""
        entries, weights, tasks = self.entries, self._weights.ravel(), ledger.tasks
        pairs, arising = Pairs.of(run_of), self._prices.terms
        kind_of_term, is_income = KIND_OF_TERM[arising], np.equal(arising, Term.CHARTER_OUT)
        of_insurance = np.transpose([np.equal(arising, Term.PREMIUM), -1.0 * np.isin(arising, CLAIM_TERMS)])
        lost_mwh = np.einsum("rpt->rp", tasks["stopped_mwh"] + tasks["derated_mwh"])
        in_grid = tasks["derated_mwh"][..., self._prices.grid_tasks].sum(axis=-1)
        lost = np.stack(
            [np.einsum("rptc->rp", tasks["hours_down"]), lost_mwh, ledger.possible_mwh.sum(-1), in_grid], -1
        )
        amounts = costs.priced(pairs, self._factors, periods)
        by_term = np.einsum("cpt->ct", amounts)
        kinds, insurance = by_term @ kind_of_term, by_term @ of_insurance
        amounts /= self._prices.term_discounts[periods, arising]
        cash = (amounts.reshape(-1, len(arising)) @ kind_of_term).reshape(len(amounts), -1, len(KINDS))
        for is_insurer, refund in enumerate(costs.refund.by_payer if costs.refund else ()):
            electricity = self._factors[pairs.case, periods, Driver.ELECTRICITY_PRICE]
            refunds = refund.take(pairs.run).paid(electricity)
            kinds[:, _REFUNDS] += refunds.sum(axis=1)
            insurance[:, 1] += is_insurer * refunds.sum(axis=1)
            cash[..., _REFUNDS] += refunds / self._prices.period_discount[periods]
        entries.income[:] -= self._by_lifetime(pairs.places, by_term @ is_income)[..., 0]
        entries.insurance[:] += self._by_lifetime(pairs.places, insurance)
        entries.kinds[:] += self._by_lifetime(pairs.places, kinds)
        entries.lost[:] += self._by_lifetime(run_of, np.einsum("rpi->ri", lost))
        entries.cash[..., periods] = (cash @ KIND_SIGNS)[pairs.places]
        entries.yearly_cash[:, periods] = pairs.weighted(weights, cash)
        entries.yearly_lost[:, periods] = pairs.weighted(weights, lost.take(pairs.run, axis=0))

    def _by_lifetime(self, places: IntArray, values: FloatArray) -> FloatArray:
        """By policy, lifetime and figure. `places` has the row of `values` for each policy and case."""
        by_case = values.take(places, axis=0).reshape(len(places), *self._weights.shape, -1)
        return (self._weights[:, None] @ by_case)[:, :, 0]


def cash_flows_kept(values_per_lifetime: int) -> int:
    """For how many lifetimes each year's cash is kept, so that memory doesn't grow with their number."""
    return int(np.clip(_MOST_VALUES_KEPT // values_per_lifetime, 1, _MOST_CASH_FLOWS))


class Books:
    """Gathers the batches' entries. Lifetimes count from 0 here."""

    def __init__(self, problem: Problem, policies: int, lifetimes: int, groups: int) -> None:
        edges_years = problem.timeline.period_edges / HOURS_PER_YEAR
        self._turbine_hours = problem.portfolio.turbine_years(edges_years).sum(axis=1) * HOURS_PER_YEAR
        self._lifetimes, self._by_year = lifetimes, problem.timeline.by_year
        self._kinds, self._availability = (
            Pooled(lifetimes, (policies, size), groups) for size in (len(KINDS), 2)
        )
        self._income, self._grid_loss = (Pooled(lifetimes, (policies,), groups) for _ in range(2))
        self._insurance = Pooled(lifetimes, (policies, 2), groups)
        self._cash: list[FloatArray] = []
        self._cash_lifetimes: list[int] = []  # by case. With ranges they come out of order
        self._yearly_cash = np.zeros((policies, len(self._turbine_hours), len(KINDS)))
        self._yearly_lost = np.zeros((policies, len(self._turbine_hours), 4))

    def add(self, lifetimes: range, cases: int, entries: Entries) -> None:
        """Each lifetime has this many `cases`."""
        availability = np.nan_to_num(_availability(entries.lost, self._turbine_hours.sum()), nan=1)
        self._kinds.add(lifetimes, entries.kinds.swapaxes(0, 1))
        self._insurance.add(lifetimes, entries.insurance.swapaxes(0, 1))
        self._income.add(lifetimes, entries.income.T)
        *_, possible_mwh, in_grid = entries.lost.T
        self._grid_loss.add(lifetimes, in_grid / np.where(possible_mwh > 0, possible_mwh, 1))
        self._availability.add(lifetimes, availability.swapaxes(0, 1))
        self._cash.append(entries.cash)
        self._cash_lifetimes += np.repeat(lifetimes, cases)[: entries.cash.shape[1]].tolist()
        self._yearly_cash += entries.yearly_cash / self._lifetimes
        self._yearly_lost += entries.yearly_lost / self._lifetimes

    def close(self) -> list[Accounts]:
        kinds, availability = self._kinds.means, self._availability.means
        order = np.argsort(self._cash_lifetimes, kind="stable")
        return [
            Accounts(
                kinds=EstimateArray.of(kinds[:, policy], self._kinds.sizes),
                charter_out_income=EstimateArray.of(
                    self._income.means[:, policy], self._kinds.sizes
                ).estimate(),
                insurance=EstimateArray.of(self._insurance.means[:, policy], self._kinds.sizes),
                availability=EstimateArray.of(availability[:, policy], self._kinds.sizes),
                grid_loss=EstimateArray.of(self._grid_loss.means[:, policy], self._kinds.sizes).estimate(),
                cash=cash[order],
                mean_cash=self._yearly_cash[policy],
                yearly_availability=_availability(
                    self._by_year(self._yearly_lost[policy]), self._by_year(self._turbine_hours)
                ),
            )
            for policy, cash in enumerate(np.concatenate(self._cash, axis=1))
        ]


def _availability(lost: FloatArray, turbine_hours: FloatArray) -> FloatArray:
    """With a last axis for time and energy, from `Entries.lost`."""
    hours_down, lost_mwh, possible_mwh, _ = np.moveaxis(lost, -1, 0)
    missed = np.stack([hours_down, lost_mwh], axis=-1)
    possible = np.stack(np.broadcast_arrays(turbine_hours, possible_mwh), axis=-1)
    return 1 - np.divide(missed, possible, out=np.full(possible.shape, np.nan), where=possible > 0)
