"""What runs cost, term by term, and what that comes to at uncertain prices."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from decision.costs.terms import Driver, Term
from simulators.inputs import FloatArray, IntArray


class Refund(NamedTuple):
    """Lost revenue that is paid back, by run, period and item. Each item has a cap of its own.

    The first is a guarantee's, and any others are insurers'. A negative one was paid in an earlier period.
    """

    due: FloatArray  # at the study's electricity price
    cap: FloatArray

    @classmethod
    def of_events(
        cls, cell: IntArray, due: FloatArray, room: FloatArray, shape: tuple[int, ...], most_factor: float
    ) -> "Refund":
        """The first item has all that no price could bring to its limit. Each of the others has one of its own."""
        cells, may_bind = int(np.prod(shape)), np.abs(due) * most_factor > room
        own = np.flatnonzero(may_bind & (room > 0))
        own = own[np.argsort(cell[own], kind="stable")]
        item = 1 + np.arange(len(own)) - cell[own].searchsorted(cell[own])
        dues, caps = np.zeros((2, cells, 1 + item.max(initial=0)))
        dues[:, 0], caps[:, 0] = np.bincount(cell, due * ~may_bind, cells), np.inf
        dues[cell[own], item], caps[cell[own], item] = due[own], room[own]
        return cls(dues.reshape(*shape, -1), caps.reshape(*shape, -1))

    def take(self, runs: IntArray) -> "Refund":
        return Refund(self.due[runs], self.cap[runs])

    @classmethod
    def joined(cls, refunds: Sequence["Refund"], axis: int) -> "Refund":
        """Along runs or periods."""
        items = max(each.due.shape[-1] for each in refunds)
        padded = [np.pad(each, [(0, 0)] * 3 + [(0, items - each.due.shape[-1])]) for each in refunds]
        return cls(*np.concatenate(padded, axis=1 + axis))

    @property
    def by_payer(self) -> list["Refund"]:
        """The guarantee's, and then the insurers' if there are any."""
        payers = [slice(1), slice(1, None)][: self.due.shape[-1]]
        return [Refund(self.due[..., items], self.cap[..., items]) for items in payers]

    def paid(self, electricity_price: FloatArray) -> FloatArray:
        """Over items, for factors on the price that broadcast against runs and periods."""
        due, cap = np.moveaxis(self.due, -1, 0), np.moveaxis(self.cap, -1, 0)
        items = (np.clip(its * electricity_price, -most, most) for its, most in zip(due, cap, strict=True))
        return reduce(np.add, items)


class Claims(NamedTuple):
    """Each insured event, as it stood at a period's end and at its start, to be settled on other terms.

    The terms are factors on the deductible and on the limit.
    """

    run: IntArray
    period: IntArray
    weight: FloatArray  # the period's discount. It is negative for what was paid before
    repair: FloatArray
    revenue: FloatArray  # at the study's electricity price
    deductible: FloatArray
    limit: FloatArray

    def take(self, runs: IntArray) -> "Claims":
        """A run may be named more than once."""
        order = np.argsort(self.run, kind="stable")
        first, after = (self.run[order].searchsorted(runs, side) for side in ("left", "right"))
        run = np.repeat(np.arange(len(runs)), after - first)
        taken = order[first[run] + np.arange(len(run)) - run.searchsorted(run)]
        return Claims(run, *(values[taken] for values in self[1:]))  # type: ignore[arg-type]

    @classmethod
    def joined(cls, batches: Sequence["Claims"], runs: Sequence[int]) -> "Claims":
        firsts = np.cumsum([0, *runs[:-1]])
        moved = (each._replace(run=each.run + first) for each, first in zip(batches, firsts, strict=True))
        return cls._make(map(np.concatenate, zip(*moved, strict=True)))

    def settled(
        self, deductible: FloatArray | float, limit: FloatArray | float
    ) -> tuple[FloatArray, FloatArray]:
        """What is repaid of each repair, and how much of the limit that leaves for revenue."""
        repaid = np.clip(self.repair - deductible * self.deductible, 0, limit * self.limit)
        return repaid, limit * self.limit - repaid

    def paid_more(
        self, deductible: FloatArray | float, limit: FloatArray | float, price: FloatArray
    ) -> FloatArray:
        """Than on the study's terms, at a factor on the electricity price in each period. Events are the last axis."""
        revenue, both = (
            self.revenue * price[self.period],
            (self.settled(deductible, limit), self.settled(1, 1)),
        )
        now, studied = (repaid + np.minimum(revenue, room) for repaid, room in both)
        return self.weight * (now - studied)

    def changes(
        self, deductible: float, limit: float, shape: tuple[int, ...], most_factor: float
    ) -> tuple[FloatArray, Refund]:
        """The same by run and period, for any electricity price: the repairs' part, and items for the revenue's."""
        (repaid, room), (studied, studied_room) = self.settled(deductible, limit), self.settled(1, 1)
        cell, due = self.run * shape[1] + self.period, self.weight * self.revenue
        repairs = (
            np.bincount(cell, self.weight * (repaid - studied), np.prod(shape)).reshape(shape).astype(float)
        )
        rooms = np.abs(self.weight) * [room, studied_room]
        return repairs, Refund.of_events(
            np.tile(cell, 2), np.append(due, -due), rooms.ravel(), shape, most_factor
        )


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


class Pairs(NamedTuple):
    """Each run with each case that meets it. Policies that agree so far share a pair, and it is priced just once."""

    run: IntArray
    case: IntArray
    places: IntArray  # by policy and case

    @classmethod
    def of(cls, run_of: IntArray) -> "Pairs":
        """`run_of` is by policy and case."""
        cases = run_of.shape[1]
        keys, places = np.unique(run_of * cases + np.arange(cases), return_inverse=True)
        return cls(*np.divmod(keys, cases), places.reshape(run_of.shape))

    def weighted(self, weights: FloatArray, values: FloatArray) -> FloatArray:
        """Each policy's sum over the cases. `weights` is by case, and `values` by pair and then by anything."""
        shares = np.zeros((len(self.places), len(self.run)))
        shares[np.arange(len(shares))[:, None], self.places] = weights
        return (shares @ values.reshape(len(values), -1)).reshape(len(shares), *values.shape[1:])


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
    claims: Claims | None = None  # in a single stage

    @classmethod
    def joined(cls, stages: Sequence["Costs"]) -> "Costs":
        """One stage after another."""
        itemised = {
            t: np.concatenate([stage.itemised[t] for stage in stages], axis=1) for t in stages[0].itemised
        }
        refunds = [stage.refund for stage in stages if stage.refund]
        return cls(itemised, Refund.joined(refunds, axis=1) if refunds else None)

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

    def priced(self, pairs: Pairs, factors: FloatArray, periods: slice) -> FloatArray:
        """By pair, period and term, at `factors` by case, every period and driver."""
        terms = list(self.itemised)
        amounts = self.terms().take(pairs.run, axis=0)
        amounts *= factors[:, periods].take([term.driver for term in terms], axis=-1).take(pairs.case, axis=0)
        for term, more in self.locked_in(pairs, factors, periods):
            amounts[:, : more.shape[1], terms.index(term)] += more
        return amounts

    def locked_in(
        self, pairs: Pairs, factors: FloatArray, periods: slice
    ) -> Iterator[tuple[Term, FloatArray]]:
        """What rates that were signed at earlier reviews add to terms, beyond the factor of this one.

        `factors` is by case, every period and driver. Amounts are by pair and period, from the first of `periods`.
        """
        market, case = factors[..., Driver.DAY_RATE], pairs.case[:, None]
        for term, amounts, period in self.signed:
            rise = market[case, period[pairs.run]] - market[case, periods.start]
            yield term, np.einsum("cpu,cu->cp", amounts[pairs.run], rise)

    def _total(self, term: Term) -> FloatArray:
        """Over items. `einsum` is several times quicker than `sum` along a short last axis."""
        amounts = self.itemised[term]
        return amounts[..., 0] if amounts.shape[-1] == 1 else np.einsum("rpi->rp", amounts)
