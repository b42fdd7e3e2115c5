"""Gamma beliefs about factors on failure rates, and what Poisson counts make of them.

Several factors are tied as in Kibble's multivariate gamma. Given a hidden whole number N, which is negative
binomial, they are independent gammas of shape α + N and rate β / (1 − ρ). Each alone is then the gamma (α, β), any
two have the correlation ρ, and the posterior is a sum over N of conjugate gammas.

Drift multiplies each factor by a lognormal step of mean 1 at every anniversary, and the steps have the correlation ρ
too. Given the steps the posterior is as before, so only they are sampled: by importance, around their mode.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from simulators.inputs import FloatArray

_AS_ONE = 0.9999  # factors that are tied more closely are one
_TERMS = 1000  # of the sum over N
_NEGLIGIBLE = 40  # in the logarithm of a term
_PATHS = 4096


class GammaPrior(NamedTuple):
    mean: float
    sd: float
    shared: float = 0
    drift_per_year: float = 0

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def rate(self) -> float:
        return self.mean / self.sd**2


class GammaMixture(NamedTuple):
    """A belief about some factors today. Within each term they are independent."""

    weights: FloatArray
    shapes: FloatArray  # by term and factor
    rates: FloatArray

    @classmethod
    def mixed(cls, beliefs: Sequence["GammaMixture"], chances: FloatArray) -> "GammaMixture":
        weights, shapes, rates = zip(*beliefs, strict=True)
        weighted = [chance * its for chance, its in zip(chances, weights, strict=True)]
        return cls(np.concatenate(weighted), np.concatenate(shapes), np.concatenate(rates))

    @property
    def means(self) -> FloatArray:
        return self.weights @ (self.shapes / self.rates)

    def quantiles(self, share: float) -> FloatArray:
        """By factor."""
        from scipy.optimize import brentq

        def quantile(shapes: FloatArray, rates: FloatArray) -> float:
            each = special.gammaincinv(shapes, share) / rates
            low, high = each.min() * (1 - 1e-9), each.max() * (1 + 1e-9) + 1e-300
            return float(
                brentq(lambda x: float(self.weights @ special.gammainc(shapes, rates * x)) - share, low, high)
            )

        return np.array([quantile(*each) for each in zip(self.shapes.T, self.rates.T, strict=True)])

    def draws(self, uniforms: FloatArray) -> FloatArray:
        """By draw and factor. `uniforms` has a column for the term, and then one for each factor."""
        term = np.searchsorted(np.cumsum(self.weights)[:-1], uniforms[:, 0], side="right")
        return special.gammaincinv(self.shapes[term], uniforms[:, 1:]) / self.rates[term]


@lru_cache(maxsize=2)
def evenly_spread(draws: int, dimensions: int) -> FloatArray:
    """Sobol points strictly inside the unit cube. They are always the same, so a study's bands are too."""
    from scipy.stats import qmc

    points: FloatArray = qmc.Sobol(dimensions, seed=0).random(draws).clip(1e-10, 1 - 1e-10)
    points.flags.writeable = False
    return points


def drift_paths(prior: GammaPrior, normals: FloatArray) -> FloatArray:
    """The logarithm of the drift so far, from 0 on. `normals` has last axes for the factor and the step."""
    common = normals.mean(axis=-2, keepdims=True)
    together = 1 + (normals.shape[-2] - 1) * prior.shared
    steps = math.sqrt(1 - prior.shared) * (normals - common) + math.sqrt(together) * common
    moved = np.cumsum(prior.drift_per_year * steps - prior.drift_per_year**2 / 2, axis=-1)
    return np.concatenate([np.zeros((*moved.shape[:-1], 1)), moved], axis=-1)


def are_one(shared: float) -> bool:
    return shared > _AS_ONE


def posterior(prior: GammaPrior, seen: FloatArray, expected: FloatArray) -> tuple[GammaMixture, float]:
    """The belief in the last study year given, and the log likelihood of the counts less a constant.

    `seen` and `expected`, at factor 1, are by factor and by study year from 0.
    """
    factors, years = seen.shape
    if factors == 1:
        prior = prior._replace(shared=0)
    counts = _Counts(prior, seen, expected)
    if not prior.drift_per_year or years == 1:
        hidden, logs, rates = counts.terms(np.zeros((1, factors, years)))
        total = float(special.logsumexp(logs))
        shapes = counts.shapes(hidden)
        return GammaMixture(np.exp(logs[0] - total), shapes, np.broadcast_to(rates, shapes.shape)), total
    centre, spread = counts.likeliest_steps()
    uniforms = evenly_spread(_PATHS, 1 + len(centre))
    normals = special.ndtri(uniforms[:, 1:])
    steps = centre + normals @ spread.T
    paths = drift_paths(prior, steps.reshape(_PATHS, factors, -1))
    hidden, logs, rates = counts.terms(paths)
    by_path = special.logsumexp(logs, axis=1)
    picked = np.sum(np.exp(logs - by_path[:, None]).cumsum(axis=1)[:, :-1] < uniforms[:, :1], axis=1)
    by_path += np.sum(normals**2 - steps**2, axis=1) / 2 + np.linalg.slogdet(spread)[1] - math.log(_PATHS)
    total = float(special.logsumexp(by_path))
    belief = GammaMixture(
        np.exp(by_path - total), counts.shapes(hidden[picked]), rates / np.exp(paths[..., -1])
    )
    return belief, total


class _Counts:
    def __init__(self, prior: GammaPrior, seen: FloatArray, expected: FloatArray) -> None:
        self._prior, self._seen, self._expected = prior, seen, expected
        self._rate = prior.rate / (1 - prior.shared)

    def shapes(self, hidden: FloatArray) -> FloatArray:
        return self._prior.shape + hidden[:, None] + self._seen.sum(axis=1)

    def terms(self, paths: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The values of N that matter; ln P(N, counts) by path and N; and the gammas' rates by path and factor."""
        rates = self._rate + np.sum(self._expected * np.exp(paths), axis=-1)
        hidden = np.zeros(1)
        if self._prior.shared:
            typical, hidden = (
                np.median(rates, axis=0, keepdims=True),
                np.append(0, np.geomspace(1, 1e13, _TERMS)),
            )
            for _ in range(2):  # even steps in the square root, over the stretch that matters
                logs = self._logs(hidden, typical)[0]
                first, last = np.flatnonzero(logs > logs.max() - _NEGLIGIBLE)[[0, -1]]
                ends = hidden[[max(first - 1, 0), min(last + 1, len(hidden) - 1)]]
                hidden = np.unique(np.rint(np.linspace(ends[0] ** 0.5, ends[1] ** 0.5, _TERMS) ** 2))
        widths = np.gradient(hidden) if len(hidden) > 1 else np.ones(1)
        of_drift = np.sum(self._seen * paths, axis=(1, 2))
        return hidden, self._logs(hidden, rates) + np.log(widths) + of_drift[:, None], rates

    def _logs(self, hidden: FloatArray, rates: FloatArray) -> FloatArray:
        alpha, rho, seen = self._prior.shape, self._prior.shared, self._seen.sum(axis=1)
        shape = alpha + hidden
        chance = special.gammaln(shape) - special.gammaln(alpha) - special.gammaln(hidden + 1)
        chance += alpha * math.log1p(-rho) + special.xlogy(hidden, rho)
        chance += special.gammaln(self.shapes(hidden)).sum(axis=1) - len(seen) * special.gammaln(shape)
        return (
            chance + np.outer(np.log(self._rate / rates).sum(axis=1), shape) - (np.log(rates) @ seen)[:, None]
        )

    def likeliest_steps(self) -> tuple[FloatArray, FloatArray]:
        """Laplace's approximation for the standardised steps, flattened: its mean, and a root of its covariance."""
        from scipy.optimize import minimize

        factors, years = self._seen.shape
        size = factors * (years - 1)
        still = drift_paths(self._prior, np.zeros((factors, years - 1)))
        effects = (drift_paths(self._prior, np.eye(size).reshape(size, factors, -1)) - still).reshape(
            size, -1
        )

        def at(steps: FloatArray) -> tuple[float, FloatArray, FloatArray, FloatArray]:
            """The log likelihood, the failures expected at factor 1, and the first factors' means and covariances."""
            path = still + (steps @ effects).reshape(still.shape)
            hidden, (logs,), (rates,) = self.terms(path[None])
            chances, means = special.softmax(logs), self.shapes(hidden) / rates
            mean = chances @ means
            covariance = (means - mean).T * chances @ (means - mean) + np.diag(mean / rates)
            return float(special.logsumexp(logs)), self._expected * np.exp(path), mean, covariance

        def surprise(steps: FloatArray) -> tuple[float, FloatArray]:
            log, expected, mean, _ = at(steps)
            return float(steps @ steps) / 2 - log, steps - effects @ (
                self._seen - mean[:, None] * expected
            ).ravel()

        centre = minimize(surprise, np.zeros(size), jac=True, method="L-BFGS-B", bounds=[(-50, 50)] * size).x
        _, expected, mean, covariance = at(centre)
        by_factor = (effects.reshape(size, factors, years) * expected).sum(axis=-1)
        curvature = (
            effects * (mean[:, None] * expected).ravel() @ effects.T - by_factor @ covariance @ by_factor.T
        )
        values, directions = np.linalg.eigh(curvature)
        return centre, directions / np.sqrt(1 + values.clip(0))
