"""Measures of risk with their sampling error. The scenarios of a lifetime share its draws, so it is the unit."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from decision.measures.estimates import Estimate, EstimateArray
from decision.measures.risk import Profile, sure_cost
from simulators.inputs import FloatArray

_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Sample:
    """By lifetime and scenario. Each lifetime's weights add up to 1."""

    costs: FloatArray
    weights: FloatArray
    # Where lifetimes aren't independent: those whose numbers differ by this are pooled for the sampling error.
    groups: int | None = field(default=None, kw_only=True)

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.costs.ravel(), self.weights.ravel())

    @property
    def mean(self) -> EstimateArray:
        return self._mean_of(self.costs)

    def objective(self, tolerance: float | None) -> EstimateArray:
        """What a policy is chosen to minimise: the mean or, with a risk tolerance, the certainty equivalent."""
        if tolerance is None:
            return self.mean
        sure, _ = sure_cost(self.costs, self.weights, tolerance)
        # By the delta method, each cost pulls on it by τ (exp((cost − sure) / τ) − 1).
        pulls = tolerance * np.expm1(np.where(self.weights > 0, self.costs - sure, 0) / tolerance)
        return EstimateArray(sure, self._mean_of(pulls).noise)

    def lifetimes_that_count(self, tolerance: float) -> float:
        """For the certainty equivalent, which weighs the worst most: the effective number, 1 / Σ share²."""
        _, tilted = sure_cost(self.costs, self.weights, tolerance)
        return float(1 / np.sum(tilted.sum(axis=1) ** 2))

    def mean_of(self, values: np.ndarray) -> Estimate:
        return self._mean_of(values).estimate()

    def _mean_of(self, values: np.ndarray) -> EstimateArray:
        by_lifetime = np.sum(values * self.weights, axis=1)
        if self.groups is None:
            return EstimateArray.of(by_lifetime)
        group = np.arange(len(by_lifetime)) % self.groups
        sizes = np.bincount(group).astype(float)
        return EstimateArray.of(
            by_lifetime[0] + np.bincount(group, by_lifetime - by_lifetime[0]) / sizes, sizes
        )

    def chance_over(self, amount: float) -> Estimate:
        chance, error = self.mean_of(self.costs > amount)
        return Estimate(min(chance, 1.0), error)

    def quantile_interval(self, share: float) -> tuple[float, float]:
        """Woodruff's (1952): the interval for the share of lifetimes under the quantile, read back off the profile."""
        quantile = self.profile.quantile(share)
        # In a gap between two scenarios, one of these has no error at all.
        error = max(self.mean_of(u).standard_error for u in (self.costs <= quantile, self.costs < quantile))
        reach = self._errors_wide * error
        return self.profile.quantile(share - reach), self.profile.quantile(share + reach)

    def tail_mean(self, share: float) -> EstimateArray:
        """CVaR is least at the quantile, so to first order only the mean excess over it has any error."""
        excess = (self.costs - self.profile.quantile(share)).clip(0)
        return EstimateArray(
            np.asarray(self.profile.tail_mean(share)), self._mean_of(excess).noise / (1 - share)
        )

    def tail_mean_interval(self, share: float) -> tuple[float, float]:
        middle, error = self.tail_mean(share).estimate()
        reach = self._errors_wide * error
        return middle - reach, middle + reach

    @property
    def _errors_wide(self) -> float:
        independent = min(len(self.costs), self.groups or len(self.costs))
        return float(special.stdtrit(independent - 1, (1 + _CONFIDENCE) / 2))
