"""Holding the tables to what each fixed strategy's own runs gave."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import CostsByDriver
from decision.tables.cells import Sums, log_summed
from decision.tables.price_moves import PriceMoves
from simulators.inputs import FloatArray, IntArray

_NEWTON_STEPS = 10


class HeldToFixed(NamedTuple):
    """Shifts a stage's rows, so that each fixed strategy costs by the tables just what its own runs did.

    Cells pool farms of different pasts, which would otherwise leave a small error in it. The shift is the least,
    in the sense of weighted squares, so it falls on the classes that few other farms share.
    """

    chances: FloatArray | None  # by set of rates, class and the strategy that has been kept
    weights: FloatArray  # of the cells

    def __call__(self, table: FloatArray) -> FloatArray:
        if self.chances is None:  # the first stage has none but their runs
            return table[:, :, [-1, -1]]
        staying, weights = self.staying(table), self.weights[:, :, :-1, 0]
        gains = np.divide(self.chances, weights, np.zeros(self.chances.shape), where=weights > 0)
        gains /= (gains * self.chances).sum(axis=1, keepdims=True)
        shifted = table.copy()
        shifted[:, :, :-1] += np.einsum("rks,rs...->rks...", gains, table[:, 0, -1] - staying)[:, :, :, None]
        return shifted

    def staying(self, table: FloatArray) -> FloatArray:
        """What each fixed strategy costs in a later stage by its classes: by set of rates and strategy."""
        assert self.chances is not None
        return np.asarray(np.einsum("rks,rkss...->rs...", self.chances, table[:, :, :-1]))


def held_to_fixed(weights: Sequence[FloatArray], moves: Sequence[FloatArray]) -> Iterator[HeldToFixed]:
    """By stage. Subscripts are the set of rates, class, strategy and next class."""
    yield HeldToFixed(None, weights[0])
    for stage, now in enumerate(weights[1:]):
        if stage == 0:
            chances = moves[0][:, 0, 0].swapaxes(1, 2)
        else:
            chances = np.einsum("rks,rkssn->rns", chances, moves[stage][:, :, :-1])
        yield HeldToFixed(chances, now)


class WholeLives:
    """Follows fixed strategies' runs from stage to stage, with ln E[exp(cost / tolerance)] over the paths of prices."""

    def __init__(self, prices: PriceMoves, tolerance: float) -> None:
        self._prices, self._tolerance, self._logs = prices, tolerance, np.zeros(())

    def through(self, stage: int, cell: IntArray, costs: CostsByDriver, factors: FloatArray) -> Sums:
        """Their sums to the stage's end, by cell and set of prices at its review. The runs keep one order."""
        expected, sure = self._prices.priced(costs, factors, stage, self._tolerance)
        so_far = log_summed(cell, self._logs + sure / self._tolerance)
        self._logs = self._prices.to_next_review(self._logs, expected, costs, stage, self._tolerance)
        return so_far


def remainders(
    equivalents: Sequence[FloatArray],
    moves: Sequence[FloatArray],
    so_far: Sequence[FloatArray],
    prices: PriceMoves,
    tolerance: float,
    premiums: Sequence[FloatArray] | None = None,
) -> Iterator[FloatArray]:
    """By stage, what to add to the cells, so that each fixed strategy has the certainty equivalent of its whole lives.

    A class pools farms that differ, which passes for risk. Stages are tied by more than the class, and a stage's cost
    is tied to the prices that it ends with, which hides some. All of that comes of the past, so the remainder goes
    by previous strategy: a switch neither dodges it nor meets another strategy's. With the cells' own
    `premiums`, a class bears less of it if its costs vary less than those of the lifetimes that the risk comes from.

    `so_far` is from `WholeLives`, by set of rates, strategy and set of prices.
    """
    yield np.zeros(())
    logs = so_far[0][:, None]  # by set of rates, class, strategy and set of prices
    for stage in range(1, len(equivalents)):
        before = moves[stage - 1][:, :, :-1]
        staying = before[:, :, 0] if stage == 1 else np.einsum("rkssn->rksn", before)
        with np.errstate(divide="ignore"):
            chances = np.log(np.moveaxis(staying, -1, 1))[..., None]
        logs = prices.moved_on(np.logaddexp.reduce(logs[:, None] + chances, axis=2), stage - 1)
        logs = logs + np.einsum("rkssq->rksq", equivalents[stage][:, :, :-1]) / tolerance
        by_tables = np.logaddexp.reduce(logs, axis=1)
        # Prices that no move leads to have no runs.
        short = np.subtract(so_far[stage], by_tables, np.zeros(by_tables.shape), where=np.isfinite(by_tables))
        shifts = short[:, None]
        if premiums and logs.shape[1] > 1:
            shifts = _by_class(logs, shifts, np.einsum("rkssq->rksq", premiums[stage][:, :, :-1]))
        logs = logs + shifts
        yield tolerance * np.pad(shifts, ((0, 0), (0, 0), (0, 1), (0, 0)))[:, :, :, None]


def _by_class(logs: FloatArray, short: FloatArray, premiums: FloatArray) -> FloatArray:
    """Shifts that raise the sum over classes by as much as `short`, and follow their premiums up to the typical one."""
    logs = np.where(np.isfinite(logs).any(axis=1, keepdims=True), logs, 0)
    logs = logs - np.logaddexp.reduce(logs, axis=1, keepdims=True)
    typical = np.sum(np.exp(logs) * premiums, axis=1, keepdims=True)
    shares = np.divide(premiums, typical, np.ones(logs.shape), where=(typical > 0) & (short > 0)).clip(0, 1)
    scale = short / np.sum(np.exp(logs) * shares, axis=1, keepdims=True)
    for _ in range(_NEWTON_STEPS):  # the sum is convex in the scale, which starts too high
        raised = logs + scale * shares
        total = np.logaddexp.reduce(raised, axis=1, keepdims=True)
        scale = scale - (total - short) / np.sum(np.exp(raised - total) * shares, axis=1, keepdims=True)
    return scale * shares
