"""Turning a ledger into money, discounted to the first review."""

from collections.abc import Mapping, Sequence

import numpy as np

from decision.costs.amounts import Costs, Refund
from decision.costs.day_rates import DayRateCurve
from decision.costs.deals.claims import ClaimPrices
from decision.costs.spares import SparePrices
from decision.costs.terms import CLAIM_TERMS, Term, term_discounts, terms_of
from decision.costs.vessels import VesselPrices
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray, in_force
from simulators.operations.simulator import Ledger


class Prices:
    """`electricity_prices` has the steps by study year for each site.

    In mid-life, `last_review_hour` is that of the study's last review, when a charter for the stage was signed.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        day_rates: DayRateCurve,
        electricity_prices: Sequence[Mapping[int, float]],
        discount_rate: float,
        last_review_hour: int = 0,
    ) -> None:
        timeline, portfolio, strategies = problem.timeline, problem.portfolio, problem.strategies.values()
        self.discount_rate, self.term_discounts = discount_rate, term_discounts(problem, discount_rate)
        self.period_discount = self.term_discounts[:, Term.LOST_REVENUE]
        self.problem, self.terms = problem, terms_of(problem)
        self._vessels = VesselPrices(problem, day_rates, discount_rate, last_review_hour)
        self._spares = SparePrices(problem) if portfolio.has_spares else None
        edges_years = timeline.period_edges / HOURS_PER_YEAR
        self.grid_tasks = np.flatnonzero(portfolio.grid_tasks)
        self._period_lengths, self._turbine_years = np.diff(edges_years), portfolio.turbine_years(edges_years)
        self._task_sites = portfolio.task_sites
        by_site = np.transpose([in_force(steps, timeline.period_years) for steps in electricity_prices])
        self._per_mwh = by_site @ self._task_sites.T  # by period and task
        self._per_site_mwh = by_site
        self._per_part = np.array([task.work.parts_cost for task in portfolio.tasks])
        pay = (
            portfolio.technicians.count * portfolio.technicians.cost_per_year if portfolio.technicians else 0
        )
        shifts = (strategy.second_shift for strategy in strategies)
        second_pay = np.array(
            [s.technicians * s.cost_of_each(portfolio.technicians) if s else 0 for s in shifts]
        )
        self._pay = np.outer(pay + second_pay, self._period_lengths) * self._turbine_years.any(axis=1)
        fees = [s.contract.fee_per_turbine_year if s.contract else 0 for s in strategies]
        monitoring = [s.monitoring.cost_per_turbine_year if s.monitoring else 0 for s in strategies]
        fixed = [problem.fixed_cost_per_turbine_year] * len(strategies)
        self._fees, self._monitoring, self._fixed = np.multiply.outer(
            [fees, monitoring, fixed], self._turbine_years.sum(axis=1)
        )
        premiums = [s.insurance.premium_per_year if s.insurance else 0 for s in strategies]
        self._premiums = np.outer(premiums, self._turbine_years.sum(axis=1) / portfolio.turbines)
        self._claims = ClaimPrices(problem, day_rates, electricity_prices) if portfolio.is_insured else None
        self._guarantee = np.array(
            [s.contract.availability_guarantee if s.contract else 0 for s in strategies]
        )
        self._by_energy = np.array(
            [bool(s.contract and s.contract.guarantee_by == "energy") for s in strategies]
        )
        caps = (s.contract.liability_cap if s.contract else None for s in strategies)
        self._cap = np.array([np.inf if cap is None else cap for cap in caps])
        # By stage, previous strategy and strategy. The last row is for NO_STRATEGY.
        self._switch_costs = np.zeros((timeline.stages, len(strategies) + 1, len(strategies)))
        self._switch_costs[:, :-1] = (1 - np.eye(len(strategies))) * [s.switch_cost for s in strategies]
        if commitment := problem.commitment:
            self._switch_costs[:, :-1] += [commitment.exit_costs(hour) for hour in timeline.review_hours]

    def apply(self, ledger: Ledger, stage: int, periods: slice, runs: np.ndarray) -> Costs:
        """`periods` lie within the stage. Only at its review may a run's previous strategy be another."""
        costs = self._before_claims(ledger, stage, periods, runs)
        if not self._claims:
            return costs
        repairs, revenue, claims = self._claims.apply(ledger.claims, len(runs), periods)
        discount = self.period_discount[periods, None]
        guarantee = costs.refund or np.zeros((2, *revenue.due.shape[:2], 1))
        return costs._replace(
            itemised={**costs.itemised, **{term: amounts * discount for term, amounts in repairs.items()}},
            refund=Refund(*np.concatenate([guarantee, np.multiply(revenue, discount)], axis=-1)),
            claims=claims._replace(weight=claims.weight * discount[claims.period, 0]),
        )

    def _before_claims(self, ledger: Ledger, stage: int, periods: slice, runs: np.ndarray) -> Costs:
        tasks, previous, strategy = ledger.tasks, runs["previous"], runs["strategy"]
        switching = np.zeros((*tasks.shape[:2], 1))
        switching[:, 0] = self._switch_costs[stage, previous, strategy, None]
        amounts, signed = self._vessels.apply(ledger, stage, periods, previous, strategy)
        amounts |= {
            Term.PARTS: tasks["parts"] * self._per_part,
            Term.TECHNICIANS: self._pay[strategy, periods, None],
            Term.FEES: self._fees[strategy, periods, None],
            Term.MONITORING: self._monitoring[strategy, periods, None],
            Term.FIXED_COSTS: self._fixed[strategy, periods, None],
            Term.SWITCHING: switching,
            Term.LOST_REVENUE: (tasks["stopped_mwh"] + tasks["derated_mwh"]) * self._per_mwh[periods],
        }
        if self._claims:
            amounts |= dict.fromkeys(CLAIM_TERMS, np.zeros(switching.shape))
            amounts[Term.PREMIUM] = self._premiums[strategy, periods, None]
        if self._spares:
            amounts |= self._spares.apply(ledger.shelves, strategy)

        def discounted(term: Term, amounts: FloatArray) -> FloatArray:
            return amounts * self.term_discounts[periods, term, None][: amounts.shape[1]]

        return Costs(
            {term: discounted(term, amounts[term]) for term in self.terms},
            self._refund(ledger, periods, strategy) if self._guarantee.any() else None,
            [part._replace(amounts=discounted(part.term, part.amounts)) for part in signed],
        )

    def possible_revenue(self, ledger: Ledger, periods: slice) -> FloatArray:
        """By run and period, discounted: what the sites would earn if no turbine ever stopped."""
        revenue = np.einsum("rps,ps->rp", ledger.possible_mwh, self._per_site_mwh[periods])
        return np.asarray(revenue * self.period_discount[periods])

    def _refund(self, ledger: Ledger, periods: slice, strategy: IntArray) -> Refund:
        """Each site's revenue that the provider lost, times the share of that loss that it wasn't allowed."""
        tasks, by_energy = ledger.tasks, self._by_energy[strategy, None, None]
        mwh = tasks["guaranteed_stopped_mwh"] + by_energy * tasks["guaranteed_derated_mwh"]
        lost = np.where(by_energy, mwh, tasks["guaranteed_hours"]) @ self._task_sites
        possible = np.where(by_energy, ledger.possible_mwh, self._turbine_years[periods] * HOURS_PER_YEAR)
        lost_revenue = (mwh * self._per_mwh[periods]) @ self._task_sites
        excess: FloatArray = lost - (1 - self._guarantee[strategy, None, None]) * possible
        due = np.divide(lost_revenue * excess, lost, np.zeros(excess.shape), where=excess > 0)
        cap, discount = (
            self._cap[strategy, None] * self._period_lengths[periods],
            self.period_discount[periods],
        )
        return Refund((due.sum(axis=-1) * discount)[..., None], (cap * discount)[..., None])
