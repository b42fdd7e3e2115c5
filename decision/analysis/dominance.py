"""Stochastic dominance between costs that were simulated on the same lifetimes.

At first order, one has no greater chance than the other of exceeding any amount. At second order, it has no
greater mean excess over any amount, so that everyone who is averse to risk prefers it.
"""

from typing import NamedTuple

import numpy as np

from decision.measures.estimates import MOST_GROUPS, EstimateArray
from decision.measures.samples import Sample
from simulators.inputs import FloatArray

# In standard errors. Many amounts are looked at, and both limits lean against claiming dominance.
_WORSE, _BETTER = 2, 3
_SHARES = np.array([0, 0.002, 0.005, 0.01, *np.linspace(0.025, 0.975, 39), 0.99, 0.995, 0.998, 1])
_ROUNDING = 1e-9


class Dominance(NamedTuple):
    first_is_better: bool
    order: int
    clear: bool  # the curves never cross in the sample


def dominance(one: Sample, other: Sample, *, sampled: bool) -> Dominance | None:
    """Unless they are `sampled`, the two are taken to be exact."""
    size = max(np.abs(one.costs).max(), np.abs(other.costs).max())
    rounding = _ROUNDING * np.array([[1], [size]])
    # Each curve bends only at its own costs. Just past them, two that differ by rounding alone count as equal.
    amounts = np.union1d(one.profile.costs, other.profile.costs) + 1e-3 * _ROUNDING * size
    exact = other.profile.exceedance(amounts) - one.profile.exceedance(amounts)
    lead, error = exact, np.zeros(exact.shape)
    if sampled:
        amounts = np.union1d(one.profile.quantiles(_SHARES), other.profile.quantiles(_SHARES))
        amounts += 1e-3 * _ROUNDING * size
        group = np.arange(len(one.costs)) % (one.groups or MOST_GROUPS)
        paired = EstimateArray.of(
            _exceedance(other, amounts, group) - _exceedance(one, amounts, group),
            np.bincount(group).astype(float),
        )
        lead, error = paired.mean, paired.standard_error
    for order in (1, 2):
        for sign in (1, -1):
            never_worse = (sign * lead >= -_WORSE * error - rounding)[order - 1 :].all()
            if never_worse and (sign * lead > _BETTER * error + rounding)[order - 1].any():
                return Dominance(sign > 0, order, bool((sign * exact >= -rounding)[order - 1].all()))
    return None


def _exceedance(sample: Sample, amounts: FloatArray, group: np.ndarray) -> FloatArray:
    """`Profile.exceedance` for each group of lifetimes."""
    sizes, classes = np.bincount(group), len(amounts) + 1
    cells = (group[:, None] * classes + np.searchsorted(amounts, sample.costs)).ravel()

    def above(values: FloatArray) -> FloatArray:
        sums = np.bincount(cells, values.ravel(), len(sizes) * classes).reshape(len(sizes), classes)
        return sums[:, :0:-1].cumsum(axis=1)[:, ::-1] / sizes[:, None]

    chance = above(sample.weights)
    return np.stack([chance, above(sample.weights * sample.costs) - amounts * chance], axis=1)
