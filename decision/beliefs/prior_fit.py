"""A gamma belief for one more farm, from how much several farms' failures differ.

Each farm's factor on a component is a gamma about the component's own level, so its count is negative binomial. The
levels and the gamma's width are integrated out on a grid, so that a few farms give a wide belief and never a point.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from decision.beliefs.gamma import GammaPrior, posterior
from decision.framing.factor import gamma_between
from simulators.inputs import FloatArray

_WIDTHS = np.linspace(0.02, 2, 45)  # the gamma's standard deviation, over its mean
_USUAL_WIDTH = 0.7  # the scale of a half-normal prior on that
_LEVELS = np.linspace(-1, 1, 121)  # in the logarithm, over the reach that the counts allow
_CORRELATIONS = np.arange(0.05, 1, 0.1)
_DECILE = 0.1


class FittedPrior(NamedTuple):
    mean: float
    sd: float
    shared: float | None  # between two components of one farm. None with one component


def fit_prior(seen: FloatArray, expected: FloatArray) -> FittedPrior:
    """Both are by farm and component. Each component has a failure, and `expected` is at the farms' pooled rate."""
    from scipy.optimize import brentq

    shape = _WIDTHS[:, None, None] ** -2  # axes are the width, the level and the component
    reach = 5 * np.sqrt(_WIDTHS[:, None, None] ** 2 / len(seen) + 1 / seen.sum(axis=0))
    levels = np.exp(_LEVELS[:, None] * reach)
    logs = np.log(reach) + sum(
        special.gammaln(shape + n) - special.gammaln(shape) + shape * np.log(shape) + n * np.log(levels)
        - (shape + n) * np.log(shape + levels * e)
        for n, e in zip(seen, expected, strict=True)
    )  # fmt: skip
    widths = special.softmax(special.logsumexp(logs, axis=1).sum(axis=1) - (_WIDTHS / _USUAL_WIDTH) ** 2 / 2)
    weights = widths[:, None, None] * special.softmax(logs, axis=1) * seen.sum(axis=0) / seen.sum()

    def beyond(log_factor: float, share: float) -> float:
        return float(np.sum(weights * special.gammainc(shape, shape * np.exp(log_factor) / levels))) - share

    low, high = (float(np.exp(brentq(beyond, -60, 20, (share,)))) for share in (_DECILE, 1 - _DECILE))
    shared = _correlation(seen, expected, float(widths @ _WIDTHS)) if seen.shape[1] > 1 else None
    return FittedPrior(*gamma_between(low, high, _DECILE), shared)


def _correlation(seen: FloatArray, expected: FloatArray, width: float) -> float:
    """Its posterior mean, from an even prior."""
    logs = [
        sum(
            posterior(GammaPrior(1, width, rho), n[:, None], e[:, None])[1]
            for n, e in zip(seen, expected, strict=True)
        )
        for rho in _CORRELATIONS
    ]
    return float(special.softmax(logs) @ _CORRELATIONS)
