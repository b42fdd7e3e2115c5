"""What runs cost, term by term, and what that comes to at uncertain prices."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from decision.costs.terms import Driver, Term
from simulators.inputs import FloatArray, IntArray


class Refund(NamedTuple):
    """What a guarantee pays back, by run and period."""

    due: FloatArray  # at the study's electricity price
    cap: FloatArray

    def take(self, runs: IntArray) -> "Refund":
        return Refund(self.due[runs], self.cap[runs])

    def paid(self, electricity_price: FloatArray) -> FloatArray:
        """For factors on the price that broadcast against runs and periods."""
        return np.minimum(self.due * electricity_price, self.cap)


class CostsByDriver(NamedTuple):
    """Costs in the form that price factors act on. Those have a last axis by `Driver`."""

    amounts: FloatArray  # by run, period and driver
    refund: Refund | None

    def take(self, runs: IntArray) -> "CostsByDriver":
        return CostsByDriver(self.amounts[runs], self.refund and self.refund.take(runs))

    def within(self, periods: slice) -> "CostsByDriver":
        refund = self.refund and Refund(self.refund.due[:, periods], self.refund.cap[:, periods])
        return CostsByDriver(self.amounts[:, periods], refund)

    def by_run(self, factors: FloatArray) -> FloatArray:
        """Each run's total, at factors of its own: by run, period and driver."""
        costs = np.einsum("rpd,rpd->r", self.amounts, factors)
        return costs - self._refunded(factors)

    def by_scenario(self, factors: FloatArray) -> FloatArray:
        """By run and scenario, at factors by scenario, period and driver."""
        costs = np.einsum("rpd,spd->sr", self.amounts, factors)
        return (costs - self._refunded(factors[:, None])).T

    def _refunded(self, factors: FloatArray) -> FloatArray | float:
        return self.refund.paid(factors[..., Driver.ELECTRICITY_PRICE]).sum(axis=-1) if self.refund else 0


class Signed(NamedTuple):
    """Part of a term whose driver is `SIGNED_LATER`, with the day on which its rate was fixed."""

    term: Term
    amounts: FloatArray  # by run, period and unit. It may be for the stage's first period only
    period: IntArray  # of the signing, by run and unit


class Costs(NamedTuple):
    """What the owner pays, discounted to the first review, before any uncertain factor on prices."""

    # For each of `terms_of` the problem. It is by run, period and item: a unit for vessels, a task for parts
    # and lost revenue, and else just one.
    itemised: Mapping[Term, FloatArray]
    refund: Refund | None
    signed: Sequence[Signed] = ()  # in a single stage, and only where the market moves
    fixed: "Costs | None" = (
        None  # in a single stage: the part of each term whose price doesn't follow inflation
    )

    @classmethod
    def joined(cls, stages: Sequence["Costs"]) -> "Costs":
        """One stage after another."""
        itemised = {
            t: np.concatenate([stage.itemised[t] for stage in stages], axis=1) for t in stages[0].itemised
        }
        refunds = [stage.refund for stage in stages if stage.refund]
        return cls(itemised, Refund(*np.concatenate(refunds, axis=-1)) if refunds else None)

    def terms(self) -> FloatArray:
        """By run, period and each term that can arise."""
        return np.stack([self._total(term) for term in self.itemised], axis=-1)

    def terms_and_fixed(self) -> FloatArray:
        """As `terms`, and then each term again for its part at fixed prices, if there are any."""
        return np.concatenate([self.terms(), self.fixed.terms()], axis=-1) if self.fixed else self.terms()

    def by_driver(self) -> CostsByDriver:
        totals = np.zeros((*self.itemised[Term.FEES].shape[:2], len(Driver)))
        for term in self.itemised:
            totals[..., term.driver] += self._total(term)
        return CostsByDriver(totals, self.refund)

    def locked_in(
        self, runs: IntArray, factors: FloatArray, periods: slice
    ) -> Iterator[tuple[Term, FloatArray]]:
        """What rates that were signed at earlier reviews add to terms, beyond the factor of this one.

        `runs` is by case, and `factors` by case, every period and driver. Amounts are by case and period, from
        the first of `periods`.
        """
        for term, amounts, period in self.signed:
            then = np.take_along_axis(factors[..., Driver.DAY_RATE], period[runs], axis=1)
            yield (
                term,
                np.einsum(
                    "cpu,cu->cp", amounts[runs], then - factors[:, periods.start, Driver.DAY_RATE, None]
                ),
            )

    def _total(self, term: Term) -> FloatArray:
        """Over items. `einsum` is several times quicker than `sum` along a short last axis."""
        return np.einsum("rpi->rp", self.itemised[term])
