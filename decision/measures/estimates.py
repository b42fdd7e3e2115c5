"""Figures with their sampling error, in a form that keeps the pairing between them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulators.inputs import FloatArray

MOST_GROUPS = 1000


class Estimate(NamedTuple):
    """A simulated figure, in the units of whatever it estimates.

    Attributes:
        mean: Over the lifetimes.
        standard_error: Of that mean, from sampling alone. With a single lifetime it is NaN.

    Examples:
        >>> import jackup
        >>> saving = jackup.Estimate(mean=1.2e6, standard_error=1e5)
        >>> saving.is_clearly_positive
        True
    """

    mean: float
    standard_error: float

    @property
    def is_clearly_positive(self) -> bool:
        """Whether the mean is over twice its standard error."""
        return self.mean > 2 * self.standard_error


@dataclass(frozen=True, eq=False)
class EstimateArray:
    """Means, and along the first axis of `noise` the independent parts of their errors.

    The standard error is the length of that vector. Sums and differences of figures from the same
    lifetimes act on it as they do on the means, so the error of a paired difference comes out right.
    """

    mean: FloatArray
    noise: FloatArray

    @classmethod
    def of(cls, samples: FloatArray, lifetimes: FloatArray | None = None) -> "EstimateArray":
        """From samples along the first axis, each the mean of some number of lifetimes, by default one."""
        groups = len(samples)
        weights = np.full(groups, 1 / groups) if lifetimes is None else lifetimes / lifetimes.sum()
        # Taken from the first sample, so that a figure with no random variation has an error of exactly 0.
        noise = samples - samples[0]
        shift = np.tensordot(weights, noise, axes=1)
        noise -= shift
        scale = np.sqrt(weights / (groups - 1)) if groups > 1 else np.array([np.nan])
        noise *= scale.reshape(-1, *[1] * shift.ndim)
        return cls(samples[0] + shift, noise)

    @property
    def standard_error(self) -> FloatArray:
        return np.sqrt(np.einsum("g...,g...->...", self.noise, self.noise))

    def __sub__(self, other: "EstimateArray") -> "EstimateArray":
        return EstimateArray(self.mean - other.mean, self.noise - other.noise)

    def weighted(self, weights: FloatArray) -> "EstimateArray":
        """The weighted sum over all the means."""
        return EstimateArray(
            np.asarray(np.sum(self.mean * weights)), self.noise.reshape(len(self.noise), -1) @ weights.ravel()
        )

    def estimate(self) -> Estimate:
        return Estimate(float(self.mean), float(self.standard_error))

    def estimates(self) -> list[Estimate]:
        return list(map(Estimate, self.mean.tolist(), self.standard_error.tolist()))


class Pooled:
    """Samples of many lifetimes, pooled into groups so that memory doesn't grow with their number."""

    def __init__(self, lifetimes: int, shape: tuple[int, ...], most_groups: int = MOST_GROUPS) -> None:
        self.sizes = np.bincount(np.arange(lifetimes) % most_groups).astype(float)
        self._sums = np.zeros((len(self.sizes), *shape))

    def add(self, lifetimes: range, samples: FloatArray) -> None:
        groups = np.arange(lifetimes.start, lifetimes.stop, lifetimes.step) % len(self.sizes)
        samples = samples.reshape(len(groups), *self._sums.shape[1:])
        at_once = len(self.sizes) // math.gcd(lifetimes.step, len(self.sizes))  # before a group comes again
        for first in range(0, len(groups), at_once):
            self._sums[groups[first : first + at_once]] += samples[first : first + at_once]

    @property
    def means(self) -> FloatArray:
        return self._sums / self.sizes.reshape(-1, *[1] * (self._sums.ndim - 1))
