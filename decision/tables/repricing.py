"""The cost tables at other prices, from means that are kept while they are filled. Nothing is simulated again.

For each cell, the mean of each `Term` in each period is kept, since every price scales some terms and the
discount rate weighs the periods. A refund's cap acts on each lifetime, so refunds are kept at a grid of prices.
So is what an insurer's deductible or limit would change, each alone.
With prices that don't follow inflation, each term's part at those is kept too.
A risk tolerance acts on each lifetime, and for that the first lifetimes are kept whole.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import Claims, CostsByDriver, Refund
from decision.costs.budget.years import term_deflators
from decision.costs.terms import (
    COVER,
    Driver,
    Price,
    Term,
    review_factors,
    term_discounts,
    terms_of,
)
from decision.framing.problem import Problem
from decision.tables.cells import StageCells, log_summed
from decision.tables.fixed_rows import WholeLives, remainders
from decision.tables.interpolation import ToScenarios
from decision.tables.price_moves import PriceMoves
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray, in_force

# Refunds are exact at these factors, and interpolated between them. The odd two are the tornado's for a cap.
PRICE_FACTORS = np.union1d(np.arange(2, 33) / 8, [1 / 1.25, 1 / 0.75])

_MOST_VALUES = 25_000_000
_MOST_ITEMISED_VALUES, _MOST_ITEMISED_COSTS = 8_000_000, 400_000


class Pricing(NamedTuple):
    """A discount rate, and factors on any of the study's prices."""

    discount_rate: float
    factors: Mapping[Price, float] = MappingProxyType({})
    inflation: float | None = None  # in place of the study's


class Itemised(NamedTuple):
    """Single runs through one stage."""

    cell: IntArray
    weight: FloatArray
    lifetime: IntArray
    terms: FloatArray  # by run, period and term
    refund: Refund | None
    claims: Claims | None

    @classmethod
    def joined(cls, batches: Sequence["Itemised"]) -> "Itemised":
        *arrays, refunds, claims = zip(*batches, strict=True)
        refund = refunds[0] and Refund.joined(refunds, axis=0)
        events = claims[0] and Claims.joined(claims, [len(each.cell) for each in batches])
        return cls._make([*map(np.concatenate, arrays), refund, events])


class StagePrices(NamedTuple):
    """Means by the cells of `StageCells`, and then as noted."""

    cells: StageCells
    to_scenarios: ToScenarios
    terms: FloatArray  # by period and term
    # By set of prices, period, payer and factor on the electricity price. After the insurers comes what that factor
    # would add to their claims if it were on each of `COVER`.
    refunds: FloatArray | None
    premiums: FloatArray | None  # by set of prices: what random variation adds to the certainty equivalent
    remainders: FloatArray  # and what holds it to the whole lives of fixed strategies
    itemised: Sequence[Itemised]


def _columns_of(problem: Problem) -> list[int]:
    """Of `Costs.terms_and_fixed`, along an axis that has every `Term` twice."""
    terms = terms_of(problem)
    return [*terms, *(len(Term) + term for term in terms if problem.budgeting.has_fixed_prices)]


def lifetimes_itemised(problem: Problem, runs_a_lifetime: int) -> int:
    """How many are kept whole."""
    values = runs_a_lifetime * len(problem.timeline.period_years) * len(_columns_of(problem))
    costs = runs_a_lifetime * len(problem.stages) * len(problem.price_sets[0])
    most = min(_MOST_ITEMISED_VALUES // values, _MOST_ITEMISED_COSTS // costs)
    return most if problem.risk_tolerance else 0


class Repricer:
    def __init__(self, problem: Problem, stages: Sequence[StagePrices], discount_rate: float) -> None:
        self._problem, self._stages, self.as_studied = problem, stages, Pricing(discount_rate)
        self._terms, self._columns, self._moves = terms_of(problem), _columns_of(problem), PriceMoves(problem)
        self._drivers = [list(Term)[column % len(Term)].driver for column in self._columns]
        self.inflation = problem.budgeting.inflation if problem.budgeting.has_fixed_prices else None

    @staticmethod
    def fits(problem: Problem, classes: int) -> bool:
        plans = problem.portfolio.plans
        refunds = (
            2 + len(COVER) if problem.portfolio.is_insured else any(plan.is_guaranteed for plan in plans)
        )
        in_a_cell = len(_columns_of(problem)) + refunds * len(problem.price_sets[0]) * len(PRICE_FACTORS)
        cells = len(problem.rates[0]) * classes * len(problem.strategies) * (len(problem.strategies) + 1)
        return cells * len(problem.timeline.period_years) * in_a_cell <= _MOST_VALUES

    @property
    def itemised_costs(self) -> int:
        """How many single costs each pricing works out."""
        runs = sum(len(batch.cell) for stage in self._stages for batch in stage.itemised)
        return runs * len(self._problem.price_sets[0])

    def matters(self, price: Price | None) -> bool:
        """Whether any cost depends on a price or, with None, whether there is any cost."""
        if (
            price == "liability_cap"
        ):  # it does if refunds ever fall short of proportion to the electricity price
            by_price = (
                stage.refunds[..., 0, :] / PRICE_FACTORS
                for stage in self._stages
                if stage.refunds is not None
            )
            return any(np.ptp(refunds, axis=-1).max() > 1e-3 for refunds in by_price)
        if price in COVER:
            kept = (stage.refunds for stage in self._stages if self._problem.portfolio.is_insured)
            row = COVER.index(price) - len(COVER)
            return any(its is not None and np.abs(its[..., row, :]).max() > 1e-3 for its in kept)
        terms = [at for at, term in enumerate(self._terms) if price is None or price in term.prices]
        return any(np.abs(stage.terms[..., terms]).max(initial=0) > 1e-3 for stage in self._stages)

    def costs(self, pricings: Sequence[Pricing]) -> list[FloatArray]:
        """What `CostTables.means` would be, by stage, with a first axis for the pricings."""
        problem, tables = self._problem, []
        weights = np.array([self._weights(pricing) for pricing in pricings])
        prices = np.array([pricing.factors.get("electricity_price", 1) for pricing in pricings])
        # A refund is min(price · due, cap · limit), which is cap times the refund at price / cap.
        caps = np.array([[pricing.factors.get("liability_cap", 1), 1] for pricing in pricings])
        prices = prices[:, None] / caps[:, : 1 + problem.portfolio.is_insured]  # by payer too
        dues = prices[:, None] * np.array([self._dues(each) for each in weights])[..., None]
        discounts = weights[..., Term.LOST_REVENUE, None] / prices[:, None]
        covers = np.array([[pricing.factors.get(name, 1) for name in COVER] for pricing in pricings])
        if problem.portfolio.is_insured:
            dues = np.concatenate([dues, np.repeat(covers[:, None], dues.shape[1], axis=1)], axis=-1)
            discounts = discounts[..., [0, 1, *[1] * len(COVER)]]
        on_grid = np.stack([np.interp(dues, PRICE_FACTORS, row) for row in np.eye(len(PRICE_FACTORS))], -1)
        for number, stage in enumerate(self._stages):
            periods = problem.timeline.periods(number)
            # Subscripts: n for the pricing, q the set of prices, p the period, t the term, y the payer, f the factor.
            factors = self._factors[number][..., self._drivers]
            scaled = np.einsum("npt,qpt->ptqn", weights[:, periods, self._columns], factors)
            costs = np.tensordot(stage.terms, scaled, axes=2)
            if stage.refunds is not None:
                costs -= np.tensordot(
                    stage.refunds,
                    np.einsum("npy,npyf->pyfn", discounts[:, periods], on_grid[:, periods]),
                    axes=3,
                )
            tables.append(costs)
        if self._stages[0].premiums is not None:
            for place, as_priced in enumerate(zip(weights, prices, covers, strict=True)):
                for costs, premiums in zip(tables, self._premiums(*as_priced), strict=True):
                    costs[..., place] += premiums
        return [
            np.moveaxis(self._stages[number].to_scenarios(costs), -1, 0).reshape(
                len(pricings), *problem.table_shape(number)
            )
            for number, costs in enumerate(tables)
        ]

    @cached_property
    def _factors(self) -> list[FloatArray]:
        """By stage, and then by set of prices, period within it and driver."""
        problem = self._problem
        return [
            review_factors(problem, s)[problem.price_sets[0], problem.timeline.periods(s)]
            for s in problem.stages
        ]

    def _weights(self, pricing: Pricing) -> FloatArray:
        """What multiplies each term as it was studied, by period and term, and then its part at fixed prices."""
        now, studied = (
            term_discounts(self._problem, each.discount_rate) for each in (pricing, self.as_studied)
        )
        factors = [math.prod(pricing.factors.get(price, 1) for price in term.prices) for term in Term]
        weights, more = now / studied * factors, np.zeros(())
        if pricing.inflation is not None:
            budgeting = replace(self._problem.budgeting, inflation=pricing.inflation)
            more = (
                term_deflators(replace(self._problem, budgeting=budgeting)) / term_deflators(self._problem)
                - 1
            )
        return np.hstack([weights, weights * more])

    def _dues(self, weights: FloatArray) -> FloatArray:
        """By period: what another inflation does to the revenue that a guarantee refunds."""
        more = weights[:, len(Term) + Term.LOST_REVENUE]
        if not more.any():
            return np.ones(len(more))
        problem = self._problem
        turbine_years = problem.portfolio.turbine_years(problem.timeline.period_edges / HOURS_PER_YEAR)
        is_fixed = [
            in_force(its, problem.timeline.period_years) for its in problem.budgeting.fixed_electricity
        ]
        # Where only some sites have a fixed price, their part of a refund is taken to go by their turbines.
        share = (turbine_years.T * is_fixed).sum(axis=0) / turbine_years.sum(axis=1).clip(1e-12)
        return np.asarray(1 + share * more / weights[:, Term.LOST_REVENUE])

    def _premiums(self, weights: FloatArray, price: FloatArray, cover: FloatArray) -> Iterator[FloatArray]:
        """By stage: those at the study's prices, changed as the itemised lifetimes' are."""
        if not self._stages[0].itemised:
            yield from (s.remainders + s.premiums for s in self._stages if s.premiums is not None)
            return
        both = zip(
            self._stages, self._itemised_premiums(weights, price, cover), self._studied_premiums, strict=True
        )
        for stage, (own, remainder), (studied, studied_remainder) in both:
            ratios = np.divide(own, studied, np.ones(studied.shape), where=studied > 1e-3)
            if (
                self._problem.backlog
            ):  # too few runs for every class, so it follows the fixed strategy's premium
                of_fixed = np.pad(ratios[:, :1, -1], ((0, 0), (0, 0), (0, 1), (0, 0)))[:, :, :, None]
                yield stage.premiums * ratios + (stage.remainders * of_fixed if stage.remainders.ndim else 0)
            else:
                yield stage.premiums * ratios + stage.remainders + remainder - studied_remainder

    @cached_property
    def _studied_premiums(self) -> list[tuple[FloatArray, FloatArray]]:
        return self._itemised_premiums(self._weights(self.as_studied), np.ones(2), np.ones(len(COVER)))

    def _itemised_premiums(
        self, weights: FloatArray, price: FloatArray, cover: FloatArray
    ) -> list[tuple[FloatArray, FloatArray]]:
        """By stage: each cell's own and, without a backlog, the remainder."""
        tolerance = self._problem.risk_tolerance
        assert tolerance
        lives, premiums, equivalents, so_far = WholeLives(self._moves, tolerance), [], [], []
        for number, (stage, runs) in enumerate(zip(self._stages, self._runs, strict=True)):
            cells, factors, costs = (
                stage.cells,
                self._factors[number],
                self._priced(number, weights, price, cover),
            )
            expected, sure = self._moves.priced(costs, factors, number, tolerance)
            total = cells.sums(runs.cell, runs.weight)
            means = (
                cells.sums(runs.cell, expected * runs.weight[:, None])
                / np.where(total > 0, total, 1)[..., None]
            )
            logs = log_summed(runs.cell, sure / tolerance + np.log(runs.weight)[:, None])
            premiums.append(cells.premiums(means, logs, total, tolerance))
            if not self._problem.backlog:
                previous = np.unravel_index(cells.places(runs.cell), cells.shape)[2]
                fixed = np.flatnonzero(previous == cells.shape[2] - 1)
                fixed = fixed[np.lexsort((runs.cell[fixed], runs.lifetime[fixed]))]
                sums = lives.through(number, runs.cell[fixed], costs.take(fixed), factors)
                so_far.append(cells.sums(*sums)[:, 0, -1])
                equivalents.append(means + premiums[-1])
        if self._problem.backlog:
            return [(own, np.zeros(())) for own in premiums]
        one_class = [np.ones((*stage.cells.shape, 1)) for stage in self._stages]
        return list(
            zip(premiums, remainders(equivalents, one_class, so_far, self._moves, tolerance), strict=True)
        )

    @cached_property
    def _runs(self) -> list[Itemised]:
        """By stage, with its batches joined."""
        return [Itemised.joined(stage.itemised) for stage in self._stages]

    def _priced(self, stage: int, weights: FloatArray, price: FloatArray, cover: FloatArray) -> CostsByDriver:
        runs, periods = self._runs[stage], self._problem.timeline.periods(stage)
        dues, weights = self._dues(weights)[periods], weights[periods]
        drivers, lost = np.eye(len(Driver))[self._drivers], weights[:, Term.LOST_REVENUE]
        amounts, refund = np.tensordot(runs.terms * weights[:, self._columns], drivers, axes=1), runs.refund
        if refund and runs.claims and (cover != 1).any():
            most = (price[1] * dues * self._factors[stage][..., Driver.ELECTRICITY_PRICE]).max()
            repairs, revenue = runs.claims.changes(cover[0], cover[1], amounts.shape[:2], most)
            amounts[..., Driver.NONE] -= repairs * lost / price[1]
            refund = Refund(*np.concatenate([refund, revenue], axis=-1))
        if refund:
            payer = np.arange(refund.due.shape[-1]).clip(max=1)
            refund = Refund(refund.due * (lost * dues)[:, None], refund.cap * lost[:, None] / price[payer])
        return CostsByDriver(amounts, refund)
