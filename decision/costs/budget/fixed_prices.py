"""Prices that are fixed in money of the day, and so fall in real terms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from decision.costs.amounts import Costs
from decision.costs.budget.years import term_deflators
from decision.costs.pricing import Prices
from decision.costs.terms import Term
from decision.framing.budgeting import with_fixed_prices_scaled
from decision.framing.problem import Problem
from simulators.inputs import FloatArray
from simulators.operations.simulator import Ledger


class PartlyFixedPrices(Prices):
    """Every cost is in proportion to its price, so pricing again with the fixed ones doubled finds their part."""

    def __init__(
        self, problem: Problem, *, electricity_prices: Sequence[Mapping[int, float]], **others: Any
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

    def apply(self, ledger: Ledger, stage: int, periods: slice, runs: np.ndarray) -> Costs:
        plain, doubled = (
            super().apply(ledger, stage, periods, runs),
            self._doubled.apply(ledger, stage, periods, runs),
        )

        def split(term: Term, once: FloatArray, twice: FloatArray) -> tuple[FloatArray, FloatArray]:
            """In real terms: the whole, and its fixed part."""
            worth = self._deflators[periods, term][: once.shape[1]].reshape(-1, *[1] * (once.ndim - 2))
            return once + (twice - once) * (worth - 1), (twice - once) * worth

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
