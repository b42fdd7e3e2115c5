"""The backlog as the owner sees it at a review, in classes, and how it moves from one review to the next.

A class is a band of waiting turbines, with the whole years for which a vessel is still committed and the
spares that are left over from an earlier strategy. Its code is one number for all three.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulators.inputs import FloatArray, IntArray

MOST_BANDS = 12
MOST_YEARS = 100
MOST_LEFT = 20
_FOR_A_SPARE = MOST_BANDS * (MOST_YEARS + 1)
CODES = _FOR_A_SPARE * (MOST_LEFT + 1)
_SPARES_APART = np.array([0, 1, 2, 3, 4, 6, 9, 13, MOST_LEFT])  # the fewest left over in each class
_BANDS_BESIDE_SPARES = np.array([0, 2, 5, 8])  # coarser, or there would be too many classes
_BAND_POWER = 2.5  # single turbines are told apart where few wait, and ever wider bands where many do


def bands_for(turbines: int, most: int = MOST_BANDS) -> IntArray:
    """The fewest waiting turbines in each band."""
    lows = np.rint(turbines * (np.arange(most) / most) ** _BAND_POWER).astype(int)
    return np.unique(np.maximum(lows, np.arange(most).clip(max=turbines)))


def code_of(bands: IntArray, waiting: IntArray, years_committed: IntArray, spares_left: IntArray) -> IntArray:
    band = bands.searchsorted(waiting, "right") - 1
    return spares_left * _FOR_A_SPARE + np.minimum(years_committed, MOST_YEARS) * MOST_BANDS + band


def class_of(
    bands: IntArray, waiting: IntArray, years_committed: IntArray, spares_left: IntArray
) -> IntArray:
    """The code of the class that a simulated farm falls in."""
    if spares_left.any():
        coarse = bands[_BANDS_BESIDE_SPARES[len(bands) > _BANDS_BESIDE_SPARES]]
        waiting = np.where(spares_left, _rounded_down(waiting, coarse), waiting)
        spares_left = _rounded_down(spares_left, _SPARES_APART)
    return code_of(bands, waiting, years_committed, spares_left)


def _rounded_down(counts: IntArray, steps: IntArray) -> IntArray:
    return steps[steps.searchsorted(counts, "right") - 1]


def decoded(codes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """The spares left over, the years committed, and the band."""
    left, rest = np.divmod(codes, _FOR_A_SPARE)
    return left, *np.divmod(rest, MOST_BANDS)


def distances(codes: IntArray, others: IntArray) -> FloatArray:
    """By code and other code. A year committed or a spare outweighs any band. A tie goes to the longer queue."""
    left, years, bands = np.subtract(decoded(others[None]), decoded(codes[:, None]))
    return np.asarray(MOST_BANDS * (np.abs(left) + np.abs(years)) + np.abs(bands - 0.1))


def nearest(classes: IntArray, codes: IntArray) -> IntArray:
    """For each code, its place among the classes, or that of the nearest."""
    distinct, which = np.unique(codes, return_inverse=True)
    return distances(distinct, classes).argmin(axis=1)[which].reshape(codes.shape)


@dataclass(frozen=True, eq=False)
class Backlog:
    bands: IntArray  # the fewest waiting turbines in each
    classes: Sequence[IntArray]  # by stage: the codes that can arise, in order. The first stage has one
    # For each stage but the last: chances by the states of `Problem.rate_factors`, and then by class,
    # previous strategy, strategy and next class.
    moves: Sequence[FloatArray]

    def waiting(self, first_band: int, last_band: int) -> tuple[int, int | None]:
        """The fewest and the most turbines that wait in these bands. The last band has no most."""
        is_last = last_band + 1 == len(self.bands)
        return int(self.bands[first_band]), None if is_last else int(self.bands[last_band + 1]) - 1

    def labels(self, stage: int) -> list[str]:
        return [
            range_label(*self.waiting(band, band))
            + f", committed {years} y" * bool(years)
            + f", {left} left over" * bool(left)
            for left, years, band in zip(*decoded(self.classes[stage]), strict=True)
        ]


def range_label(low: int, high: int | None) -> str:
    return f"{low}+" if high is None else str(low) if low == high else f"{low}-{high}"
