"""Prices that are fixed in money of the day, and so fall in real terms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from decision.costs.amounts import Costs
from decision.costs.budget.years import term_deflators
from decision.costs.pricing import Prices
from decision.costs.terms import CHARTER_TERMS, Term
from decision.framing.budgeting import with_fixed_prices_scaled
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.hires import is_signed
from simulators.operations.simulator import Ledger

_OF_AN_AGREEMENT = {*CHARTER_TERMS.values(), Term.RETAINER, Term.RETAINER_OWED, Term.LAST_RETAINER_OWED}


def fixed_until_hours(problem: Problem, signed_hour: int) -> FloatArray:
    """By strategy and unit, with a last row for no strategy: until when a marked price holds as it is written.

    That of a term charter or a framework holds for the first commitment that could be signed. Whoever signs after
    that would ask for the inflation since. `signed_hour` is that of the strategy in force.
    """
    portfolio, timeline, binds = problem.portfolio, problem.timeline, problem.commitment
    reviews = np.array([*timeline.review_hours, timeline.end_hour])
    in_force = problem.current and portfolio.plans[list(problem.strategies).index(problem.current)]
    until = np.full((len(portfolio.plans) + 1, len(portfolio.units)), np.inf)
    for number, (plan, strategy) in enumerate(zip(portfolio.plans, problem.strategies.values(), strict=True)):
        is_open = reviews >= min(round(strategy.from_year * HOURS_PER_YEAR), timeline.end_hour)
        if binds:
            is_open &= [binds.allows(hour)[number] or hour == timeline.end_hour for hour in reviews]
        first = int(is_open.argmax())
        for place, unit in enumerate(portfolio.units):
            if not is_signed(hire := plan.hire_of(unit)):
                continue
            is_held = in_force and portfolio.keeps(plan, in_force, unit) and in_force.hire_of(unit)
            if hire.commit_years:
                signing = signed_hour if is_held else reviews[first]
                until[number, place] = signing + round(hire.commit_days * HOURS_PER_DAY)
            else:
                until[number, place] = reviews[min(first + 1, len(reviews) - 1)]
            if is_held:
                until[number, place] = max(until[number, place], problem.committed_until_hour)
    return until


def shares_as_written(problem: Problem, until_hours: FloatArray, term: Term) -> FloatArray:
    """With a new first axis by period: how much of the term falls before those hours."""
    edges = problem.timeline.period_edges.reshape(-1, *[1] * until_hours.ndim)
    if term.falls == "mid_year":
        return np.asarray(((until_hours - edges[:-1]) / np.diff(edges, axis=0)).clip(0, 1))
    return np.asarray(until_hours > (edges[:-1] if term.falls == "at_review" else edges[1:]), float)


class PartlyFixedPrices(Prices):
    """Every cost is in proportion to its price, so pricing again with the fixed ones doubled finds their part."""

    def __init__(
        self,
        problem: Problem,
        *,
        electricity_prices: Sequence[Mapping[int, float]],
        signed_hour: int = 0,
        **others: Any,
    ) -> None:
        super().__init__(problem, electricity_prices=electricity_prices, **others)
        doubled = replace(
            problem,
            strategies=with_fixed_prices_scaled(problem.strategies, 2),
            portfolio=with_fixed_prices_scaled(problem.portfolio, 2),
        )
        electricity = [
            {year: price * (1 + is_fixed[year]) for year, price in steps.items()}
            for steps, is_fixed in zip(electricity_prices, problem.budgeting.fixed_electricity, strict=True)
        ]
        self._doubled = Prices(doubled, electricity_prices=electricity, **others)
        self._deflators = term_deflators(problem)
        until = fixed_until_hours(problem, signed_hour)
        self._as_written = {  # by strategy, period and unit
            term: shares_as_written(problem, until, term).swapaxes(0, 1)
            for term in _OF_AN_AGREEMENT.intersection(self.terms)
        }

    def _before_claims(self, ledger: Ledger, stage: int, periods: slice, runs: np.ndarray) -> Costs:
        plain, doubled = (
            super()._before_claims(ledger, stage, periods, runs),
            self._doubled._before_claims(ledger, stage, periods, runs),
        )

        def split(term: Term, once: FloatArray, twice: FloatArray) -> tuple[FloatArray, FloatArray]:
            """In real terms: the whole, and its fixed part."""
            worth = self._deflators[periods, term][: once.shape[1]].reshape(-1, *[1] * (once.ndim - 2))
            part = twice - once
            if term in self._as_written:
                holder = runs["previous" if term.falls == "at_review" else "strategy"]
                part = part * self._as_written[term][holder, periods][:, : once.shape[1]]
            return once + part * (worth - 1), part * worth

        terms = {term: split(term, once, doubled.itemised[term]) for term, once in plain.itemised.items()}
        signed = [
            [once._replace(amounts=amounts) for amounts in split(once.term, once.amounts, twice.amounts)]
            for once, twice in zip(plain.signed, doubled.signed, strict=True)
        ]
        refund = plain.refund
        if refund and doubled.refund:
            refund = refund._replace(due=split(Term.LOST_REVENUE, refund.due, doubled.refund.due)[0])
        whole, fixed = (
            Costs({term: both[part] for term, both in terms.items()}, None, [both[part] for both in signed])
            for part in range(2)
        )
        return whole._replace(refund=refund, fixed=fixed)

    def possible_revenue(self, ledger: Ledger, periods: slice) -> FloatArray:
        once = super().possible_revenue(ledger, periods)
        fixed = self._doubled.possible_revenue(ledger, periods) - once
        return once + fixed * (self._deflators[periods, Term.LOST_REVENUE] - 1)
