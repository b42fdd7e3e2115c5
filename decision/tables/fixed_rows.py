"""Holding the tables to what each fixed strategy's own runs gave."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import CostsByDriver
from decision.tables.cells import Sums, log_summed
from decision.tables.price_moves import PriceMoves
from simulators.inputs import FloatArray, IntArray

_NEWTON_STEPS = 10
_ROUNDING = 1e-9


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
) -> list[FloatArray]:
    """By stage, what to add to the cells, so that each fixed strategy has the certainty equivalent of its whole lives.

    A class pools farms that differ, which passes for risk. Stages are tied by more than the class, and a stage's cost
    is tied to the prices that it ends with, which hides some. All of that comes of the past, so the remainder goes
    by previous strategy: a switch neither dodges it nor meets another strategy's. One that is later given back is
    not charged at all, or a policy that came to the strategy late would collect what it had never paid.

    `so_far` is from `WholeLives`, by set of rates, strategy and set of prices.
    """
    if len(equivalents) > 2:
        shorts = [short for short, _ in _shifts(equivalents, moves, so_far, prices, tolerance)]
        charged = np.cumsum([0 * so_far[0], *shorts], axis=0)
        kept = np.minimum.accumulate(charged[::-1])[::-1]
        so_far = list(np.array(so_far) - charged.clip(0) + kept.clip(0))
    padding = ((0, 0), (0, 0), (0, 1), (0, 0))
    later = _shifts(equivalents, moves, so_far, prices, tolerance)
    return [np.zeros(()), *(tolerance * np.pad(shifts, padding)[:, :, :, None] for _, shifts in later)]


def _shifts(
    equivalents: Sequence[FloatArray],
    moves: Sequence[FloatArray],
    so_far: Sequence[FloatArray],
    prices: PriceMoves,
    tolerance: float,
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """For each later stage: by how much the tables fall short of `so_far`, and the shift of each class for that."""
    logs = so_far[0][:, None]  # by set of rates, class, strategy and set of prices
    for stage in range(1, len(equivalents)):
        before = moves[stage - 1][:, :, :-1]
        staying = before[:, :, 0] if stage == 1 else np.einsum("rkssn->rksn", before)
        with np.errstate(divide="ignore"):
            chances = np.log(np.moveaxis(staying, -1, 1))[..., None]
        costs = np.einsum("rkssq->rksq", equivalents[stage][:, :, :-1])
        logs = prices.moved_on(np.logaddexp.reduce(logs[:, None] + chances, axis=2), stage - 1)
        logs = logs + costs / tolerance
        by_tables = np.logaddexp.reduce(logs, axis=1)
        # Prices that no move leads to have no runs.
        short = np.subtract(so_far[stage], by_tables, np.zeros(by_tables.shape), where=np.isfinite(by_tables))
        shifts = _by_class(logs, short[:, None], costs) if logs.shape[1] > 1 else short[:, None]
        logs = logs + shifts
        yield short, shifts


def _by_class(logs: FloatArray, short: FloatArray, costs: FloatArray) -> FloatArray:
    """Shifts that move the sum over classes by `short`, and spare those cheaper than the ones that hold the risk.

    A class's share is the part of that sum which lies in classes no dearer than itself.
    """
    logs = np.where(np.isfinite(logs).any(axis=1, keepdims=True), logs, 0)
    logs = logs - np.logaddexp.reduce(logs, axis=1, keepdims=True)
    is_no_dearer = costs[:, None] <= (costs + _ROUNDING * np.abs(costs))[:, :, None]
    shares = np.einsum("rkjsq,rjsq->rksq", is_no_dearer, np.exp(logs))
    scale = short / np.sum(np.exp(logs) * shares, axis=1, keepdims=True)
    for _ in range(_NEWTON_STEPS):  # the sum is convex in the scale, which starts too high
        raised = logs + scale * shares
        total = np.logaddexp.reduce(raised, axis=1, keepdims=True)
        scale = scale - (total - short) / np.sum(np.exp(raised - total) * shares, axis=1, keepdims=True)
    return np.asarray(scale * shares)
