"""How fast this machine is, beside the one on which the rates in `work.py` were measured."""

import time
from functools import cache

import numpy as np

_REFERENCE_SECONDS = 3.3e-4  # of `_trial`
_TRIALS = 150


@cache
def slowness() -> float:
    """Over 1 on a slower machine. The quickest of many short trials is hardly moved by whatever else is running."""
    values, quickest = np.random.default_rng(0).random(10_000), float("inf")
    for _ in range(_TRIALS):
        began = time.perf_counter()
        _trial(values)
        quickest = min(quickest, time.perf_counter() - began)
    return quickest / _REFERENCE_SECONDS


def _trial(values: np.ndarray) -> None:
    """A run's own mixture: plain Python, many small arrays, and compiled loops that branch."""
    sum(number * number % 7 for number in range(2000))
    for start in range(100):
        values[start : start + 50].sum()
    values.cumsum().searchsorted(values[:2000] * 5000)
