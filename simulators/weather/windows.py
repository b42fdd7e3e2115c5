"""The one definition of a workable step, of a weather window and of the wait for one."""

from collections.abc import Iterable

import numpy as np

from simulators.inputs import BoolArray, FloatArray, IntArray

# Scaling and interpolation leave rounding errors, which must not turn "equal to the limit" into "over it".
_ROUNDING = 1e-9


def workable(steps: int, limits: Iterable[tuple[FloatArray, float | None]]) -> BoolArray:
    """Steps at which each series is at or under its limit. A gap (NaN) under a limit is never workable."""
    calm = np.ones(steps, dtype=bool)
    for values, limit in limits:
        if limit is not None:
            calm &= values <= limit + _ROUNDING
    return calm


def calm_behind(calm: BoolArray) -> IntArray:
    """Length of the workable spell up to and including each step."""
    firsts, _ = spells(calm)
    edges = np.concatenate([[0], firsts, [len(calm)]]).astype(np.int32)
    return (np.arange(1, len(calm) + 1, dtype=np.int32) - edges[:-1].repeat(np.diff(edges))) * calm


def next_window(calm: BoolArray, length: int) -> IntArray:
    """For each step, the first step from it on that starts `length` workable steps; else `len(calm)`."""
    steps = len(calm)
    if length <= 0:
        return np.arange(steps, dtype=np.int32)
    firsts, lengths = spells(calm)
    # Each spell that is long enough serves the steps up to its last start, from where the one before left off.
    firsts, last_starts = firsts[lengths >= length], (firsts + lengths - length)[lengths >= length]
    served = np.diff(last_starts, prepend=-1, append=steps - 1)
    return np.maximum(
        np.append(firsts, steps).astype(np.int32).repeat(served), np.arange(steps, dtype=np.int32)
    )


def spells(flags: BoolArray) -> tuple[IntArray, IntArray]:
    """The first step and the length of each unbroken run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - edges[::2]


def waits(calm: BoolArray, known: BoolArray, length: int) -> FloatArray:
    """Steps from each step to the start of the next `length` workable steps in a row.

    NaN where a gap (`known` false) or the end of the record comes before such a window.
    """
    start = next_window(calm & known, length)
    gap_or_end = next_window(~known, 1)
    return np.where(start < gap_or_end, start - np.arange(len(calm)), np.nan)
