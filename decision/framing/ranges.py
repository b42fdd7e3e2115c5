"""Ranges on a study's numbers, and the space-filling design from which lifetimes take their values.

The design is several independent scramblings of a Sobol' sequence. Each of these replicates covers every range
evenly, so the scatter between them is an honest measure of sampling error. That between single draws overstates it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from simulators.inputs import FloatArray, IntArray, Model, ModelError, NonNegative, Number, Positive
from simulators.streams import Stream, stream

REPLICATES = 16  # lifetime i belongs to replicate i % REPLICATES
BLOCK = 1024  # each block of this many lifetimes takes new draws in turn
DRAWS_A_BLOCK = 128
DRAWS_FOR_TAILS = 256  # for a risk profile, where each draw is cheap. No block has more
FARTHEST = 1e-6  # the share that is left off each end of a lognormal

_POPULATION_POWER = 13
_FORMS = (
    "{low, likely, high} for a triangular range, {low, high} for a uniform one, or {p10, p90} for a lognormal"
)


class Range(Model):
    """One unknown value for life. `moves_with` has its rank correlation with other ranges."""

    low: NonNegative | None = None
    likely: NonNegative | None = None
    high: NonNegative | None = None
    p10: Positive | None = None
    p90: Positive | None = None
    moves_with: dict[str, Annotated[Number, Field(ge=-1, le=1)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = self.given
        if list(given) not in (["low", "high"], ["low", "likely", "high"], ["p10", "p90"]):
            raise ModelError(f"this is no range. Write {_FORMS}.")
        (first, low), *_, (last, high) = given.items()
        if low > high:
            raise ModelError(f"{first}, {low:,.10g}, is above {last}, {high:,.10g}. Swap them.", first)
        if self.likely is not None and not low <= self.likely <= high:
            raise ModelError(
                f"{self.likely:,.10g} is outside {low:,.10g} to {high:,.10g}. Put it between low and high.",
                "likely",
            )
        return self

    @property
    def given(self) -> dict[str, float]:
        return {key: value for key, value in self if key != "moves_with" and value is not None}

    @property
    def ends(self) -> tuple[float, float]:
        """As they were written."""
        values = list(self.given.values())
        return values[0], values[-1]

    def quantiles(self, shares: FloatArray, *, whole: bool = False) -> FloatArray:
        """Whole numbers are rounded, and in a uniform range the ends are as likely as the rest."""
        low, high = self.ends
        if self.p10 is not None:
            sigma = math.log(high / low) / (2 * special.ndtri(0.9))
            values = low * np.exp(sigma * (special.ndtri(shares) - special.ndtri(0.1)))
        elif self.likely is None:
            values = (low - whole / 2 + (high - low + whole) * shares).clip(low, high)
        else:
            width, rise = high - low, self.likely - low
            rising, falling = np.sqrt(shares * width * rise), np.sqrt((1 - shares) * width * (width - rise))
            values = np.where(shares * width < rise, low + rising, high - falling).clip(low, high)
        return np.rint(values) if whole else values


@dataclass(frozen=True, eq=False)
class Unknown:
    """A range as it is drawn: between two of its quantiles, since a lognormal may reach past what its key can be."""

    range: Range
    whole: bool = False
    reach: tuple[float, float] = (FARTHEST, 1 - FARTHEST)
    weights: FloatArray | None = None  # after evidence: of bands that were equally likely before it

    def at(self, shares: FloatArray) -> FloatArray:
        first, last = self.reach
        if self.weights is None:
            return self.range.quantiles(first + (last - first) * shares, whole=self.whole)
        edges, totals = np.linspace(0, 1, len(self.weights) + 1), np.cumsum(np.append(0, self.weights))
        low, high = np.interp(self.reach, edges, totals)
        before = np.interp(low + (high - low) * shares, totals, edges).clip(first, last)
        return self.range.quantiles(before, whole=self.whole)


@dataclass(frozen=True, eq=False)
class Design:
    """`ranks` has the rank correlations between the unknowns, which a Gaussian copula gives them."""

    unknowns: Mapping[str, Unknown]
    ranks: FloatArray
    seed: int

    def shares(self, draws: IntArray) -> FloatArray:
        """By draw and unknown: how far up its range each lies. Draws go by the numbers of `draw_of`."""
        blocks, places = np.divmod(draws, BLOCK)
        size = len(self.unknowns)
        points = [_block(self.seed, size, int(b))[place] for b, place in zip(blocks, places, strict=True)]
        return self._together(np.array(points))

    def population(self) -> FloatArray:
        """The same for so many points that means over them are as good as exact. None of them is simulated."""
        from scipy.stats import qmc

        return self._together(qmc.Sobol(len(self.unknowns), rng=0).random_base2(_POPULATION_POWER))

    def values(self, shares: FloatArray) -> FloatArray:
        return np.transpose(
            [each.at(its) for each, its in zip(self.unknowns.values(), shares.T, strict=True)]
        )

    def _together(self, points: FloatArray) -> FloatArray:
        sizes, axes = np.linalg.eigh(2 * np.sin(np.pi / 6 * self.ranks))
        root = axes * np.sqrt(sizes.clip(0)) @ axes.T
        root /= np.linalg.norm(root, axis=0)
        return special.ndtr(special.ndtri(points.clip(1e-12, 1 - 1e-12)) @ root)


def draw_of(lifetimes: IntArray, draws_a_block: int) -> IntArray:
    """A draw goes by the number of the first lifetime that takes it."""
    return lifetimes // BLOCK * BLOCK + lifetimes % draws_a_block


@lru_cache(maxsize=8)
def _block(seed: int, size: int, block: int) -> FloatArray:
    """By draw and unknown. The replicates take turns, so that any first few draws are well spread."""
    from scipy.stats import qmc  # slow to import

    rng = stream(seed, block * BLOCK, Stream.RANGES)
    replicates = [qmc.Sobol(size, rng=rng).random(DRAWS_FOR_TAILS // REPLICATES) for _ in range(REPLICATES)]
    return np.stack(replicates, axis=1).reshape(DRAWS_FOR_TAILS, size)
