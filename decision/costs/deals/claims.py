"""What insurers pay, event by event, from the quantities that the ledger holds of each."""

from collections.abc import Mapping, Sequence

import numpy as np

from decision.costs.amounts import Claims, Refund
from decision.costs.day_rates import DayRateCurve
from decision.costs.terms import Term, term_discounts
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_DAY, SEASONS
from simulators.inputs import FloatArray, Priced, in_force
from simulators.operations.hires import SpotHire, is_framework
from simulators.operations.kernel.records import HOUR

_HIRE_TERMS = (Term.CLAIMED_HIRE, Term.CLAIMED_HIRE_BY_VALUE, Term.CLAIMED_SIGNED_HIRE)
_MOST_REPRICED = 8  # no electricity price is taken to more than this many times a scenario's


class ClaimPrices:
    """An event is paid min(limit, repair cost over the deductible + revenue lost in the period of indemnity).

    Each period has what that sum grew by. The revenue's part is exact at any electricity price. The repair's follows
    other prices along its tangent, so they never move an event across its deductible or its limit.
    """

    def __init__(
        self, problem: Problem, curve: DayRateCurve, electricity_prices: Sequence[Mapping[int, float]]
    ) -> None:
        portfolio, timeline, budgeting = problem.portfolio, problem.timeline, problem.budgeting
        self._edges, years = timeline.period_edges * HOUR, timeline.period_years
        deflator = term_discounts(problem, budgeting.inflation)[:, Term.LOST_REVENUE]
        deflator = deflator / (1 + budgeting.inflation) ** budgeting.years_before

        def real(price: float, of: Priced) -> FloatArray:
            """By period."""
            return price * deflator ** (not of.follows_inflation)

        covers = [strategy.insurance for strategy in problem.strategies.values()]
        self._deductible = np.array([cover.deductible if cover else 0 for cover in covers])
        self._limit = np.array([cover.limit if cover and cover.limit else np.inf for cover in covers])
        by_site = np.array([in_force(steps, years) for steps in electricity_prices])
        for prices, is_fixed in zip(by_site, budgeting.fixed_electricity, strict=False):
            prices *= deflator ** in_force(is_fixed, years)
        self._per_mwh = portfolio.task_sites @ by_site  # by task and period
        self._per_part = np.array([real(task.work.parts_cost, task.work) for task in portfolio.tasks])
        vessels = [portfolio.vessels[name] for name, _ in portfolio.units]
        self._per_call_out = np.array([real(vessel.mobilisation_cost, vessel) for vessel in vessels])
        self._per_hour = np.zeros((len(covers), len(vessels), len(years), len(SEASONS)))
        self._hire_term = np.zeros(self._per_hour.shape[:2], dtype=int)
        for plan, unit in np.ndindex(self._hire_term.shape):
            if isinstance(hire := portfolio.plans[plan].hire_of(portfolio.units[unit]), SpotHire):
                market = curve.market(years) if vessels[unit].type == "lift" else np.ones(len(years))
                if is_locked := is_framework(hire) and not hire.indexed:  # never more than it was signed at
                    market = np.minimum.accumulate(market)
                if hire.day_rate is None:
                    rates = np.outer(market, curve.by_season(vessels[unit].value or 0, hire.min_days))
                else:
                    rates = (market * real(hire.day_rate, hire))[:, None]
                self._per_hour[plan, unit] = rates / HOURS_PER_DAY
                self._hire_term[plan, unit] = _HIRE_TERMS[2 if is_locked else hire.day_rate is None]
        prices = (node for node in problem.scaling.values() if node.scales == "electricity_price")
        self._most_factor = _MOST_REPRICED * np.prod([max(node.factors.max(), 1) for node in prices])

    def apply(
        self, claims: np.ndarray, runs: int, periods: slice
    ) -> tuple[dict[Term, FloatArray], Refund, Claims]:
        """Undiscounted: the terms that repay repairs, which are negative, the items that repay revenue, and the events.

        Arrays by claim have a last axis for how it stood at the period's start and at its end.
        """
        shape, period = (runs, periods.stop - periods.start), periods.start + claims["period"]
        cell = claims["run"].astype(np.int64) * shape[1] + claims["period"]
        deductible, limit = self._deductible[claims["terms"], None], self._limit[claims["terms"], None]
        repair = self._repair_costs(claims)
        cost = np.sum([*repair.values()], axis=0)
        repaid = np.clip(cost - deductible, 0, limit)
        before, so_far = claims["mwh"].T
        due_before = before * self._per_mwh[claims["task"], (period - 1).clip(0)]
        due = np.transpose(
            [due_before, due_before + (so_far - before) * self._per_mwh[claims["task"], period]]
        )
        moves = (cost > deductible) & (repaid + due < limit)
        parts = {term: amounts * moves for term, amounts in repair.items()}
        parts[Term.CLAIMED_FIXED] = repaid - cost * moves
        terms = {
            term: np.bincount(cell, its[:, 0] - its[:, 1], np.prod(shape)).reshape(*shape, 1).astype(float)
            for term, its in parts.items()
        }
        revenue = Refund.of_events(
            np.repeat(cell, 2), (due * [-1, 1]).ravel(), (limit - repaid).ravel(), shape, self._most_factor
        )
        claim, moment = np.nonzero(cost + due)
        amounts = cost[claim, moment], due[claim, moment], deductible[claim, 0], limit[claim, 0]
        run, within = np.divmod(cell[claim], shape[1])
        return terms, revenue, Claims(run, within, 2.0 * moment - 1, *amounts)

    def _repair_costs(self, claims: np.ndarray) -> dict[Term, FloatArray]:
        """At the prices of the period in which work began."""
        period = (self._edges.searchsorted(claims["repaired"], "right") - 1).clip(0)
        hired = claims["hired_by"], claims["unit"]
        hire = np.einsum("cks,cs->ck", claims["hire_hours"], self._per_hour[*hired, period])
        return {
            Term.CLAIMED_PARTS: claims["parts"] * self._per_part[claims["task"], period, None],
            Term.CLAIMED_MOBILISATION: claims["call_outs"] * self._per_call_out[claims["unit"], period, None],
            **{term: hire * (self._hire_term[hired] == term)[:, None] for term in _HIRE_TERMS},
        }
