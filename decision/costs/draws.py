"""Which simulator and prices each lifetime meets: the study's own or, with ranges, those of its draw."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from decision.costs.pricing import Prices
from decision.framing.ranges import BLOCK, DRAWS_A_BLOCK, DRAWS_FOR_TAILS, REPLICATES, Design, draw_of
from decision.measures.estimates import MOST_GROUPS
from simulators.inputs import FloatArray, IntArray
from simulators.operations.batches import Workers
from simulators.operations.kernel.records import Histories
from simulators.operations.simulator import Simulator

_Result = TypeVar("_Result")
Models = tuple[Simulator, Prices]

MOST_EXPLAINED = 20 * BLOCK  # lifetimes whose `Circumstances` are kept


class Circumstances(NamedTuple):
    """What the first lifetimes met, to explain their costs by."""

    design: Design | None
    draws: IntArray  # by lifetime
    years: list[FloatArray]  # `PortfolioWeather.year_shares`


class RangedSimulator(Simulator):
    """It runs at the study's own values, and `models_at` makes the pair for other values of the design's unknowns."""

    def __init__(self, own: Simulator, design: Design, models_at: Callable[[FloatArray], Models]) -> None:
        vars(self).update(vars(own))
        self.design, self._models_at = design, models_at

    def models(self, lifetime: int, draws_a_block: int = DRAWS_FOR_TAILS) -> Models:
        shares = self.design.shares(draw_of(np.array([lifetime]), draws_a_block))
        return self._models_at(self.design.values(shares)[0])

    def events(self, lifetime: int, *args: Any, **kwargs: Any) -> np.ndarray:
        return self.models(lifetime)[0].events(lifetime, *args, **kwargs)


class _Latest(threading.local):
    """The batches of a draw come in a row, and its models take as long to make as a few lifetimes to run."""

    draw: tuple[RangedSimulator, int] | None = None
    models: Models


_LATEST = _Latest()


@dataclass(frozen=True, eq=False)
class Draws:
    """All that simulates a study goes through this, so that no batch holds lifetimes of two draws."""

    simulator: Simulator
    prices: Prices
    draws_a_block: int = DRAWS_A_BLOCK

    @property
    def design(self) -> Design | None:
        return self.simulator.design if isinstance(self.simulator, RangedSimulator) else None

    @property
    def groups(self) -> int:
        """Lifetimes whose numbers differ by this are pooled for the sampling error. A draw lies in one group."""
        return REPLICATES if self.design else MOST_GROUPS

    @property
    def sample_groups(self) -> int | None:
        """For a `Sample`."""
        return REPLICATES if self.design else None

    def models(self, batch: range) -> Models:
        if not isinstance(self.simulator, RangedSimulator):
            return self.simulator, self.prices
        draw = self.simulator, int(draw_of(np.array(batch.start), self.draws_a_block))
        if _LATEST.draw != draw:
            _LATEST.models = self.simulator.models(batch.start, self.draws_a_block)
            _LATEST.draw = draw
        return _LATEST.models

    def turns(self, lifetimes: IntArray) -> IntArray:
        """Numbers by which to pick one lifetime in a few, so that every draw has its share of those picked."""
        return lifetimes // self.draws_a_block if self.design else lifetimes

    def years_met(self, histories: Histories, batch: range, first: int = 0) -> list[FloatArray]:
        """For `circumstances`. `first` is the number of the run's first lifetime."""
        is_kept = batch.start - first < MOST_EXPLAINED
        return self.simulator._weather.year_shares(histories.weather) if is_kept else []

    def circumstances(self, years: Sequence[tuple[range, list[FloatArray]]]) -> Circumstances:
        """From each batch with its `years_met`."""
        batches, shares = zip(
            *(each for each in years if each[0].start - years[0][0].start < MOST_EXPLAINED), strict=True
        )
        order = in_order(batches)
        draws = draw_of(np.concatenate(batches)[order], self.draws_a_block)
        return Circumstances(
            self.design, draws, [np.concatenate(each)[order] for each in zip(*shares, strict=True)]
        )

    def map(
        self, workers: Workers, step: str, work: Callable[[range], _Result], lifetimes: range, batch_size: int
    ) -> Iterator[tuple[range, _Result]]:
        """As `Workers.map`."""
        return workers.each(step, work, self.batches(lifetimes, batch_size))

    def batches(self, lifetimes: range, batch_size: int) -> list[range]:
        """With ranges a batch takes long strides, so lifetimes don't come in order."""
        draws = [lifetimes]
        if self.design:
            starts = range(-(lifetimes.start % BLOCK), len(lifetimes), BLOCK)
            blocks = (lifetimes[max(start, 0) : start + BLOCK] for start in starts)
            draws = [
                block[first :: self.draws_a_block] for block in blocks for first in range(self.draws_a_block)
            ]
        return [draw[at : at + batch_size] for draw in draws for at in range(0, len(draw), batch_size)]


def in_order(batches: Sequence[range]) -> IntArray:
    """What sorts the batches' lifetimes, once they are joined."""
    return np.argsort(np.concatenate(batches))
