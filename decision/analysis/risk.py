"""Measures of the risk of following a policy, and which policies are efficient."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from decision.measures.estimates import Estimate
from decision.measures.risk import Profile
from decision.measures.samples import Sample
from simulators.inputs import BoolArray, FloatArray

_QUANTILES = {"p10": 0.1, "p50": 0.5, "p90": 0.9, "var95": 0.95}
TAIL = 0.95
_MOST_STEPS = 200
_ROUNDING = 1e-10

Basis = Literal["replay", "scenarios"]


@dataclass(frozen=True)
class Risk:
    """The distribution of the total cost, in the study's currency.

    Attributes:
        basis: `replay`, with random variation in weather and failures, or `scenarios`, without it.
        cost: The mean.
        p10: The cost that 10 % of cases stay under. So are `p50`, `p90` and `var95`.
        cvar95: The mean of the worst 5 %.
        certainty_equivalent: None without a risk tolerance.
        intervals: For sampling, at 95 %: of the quantiles and of `cvar95`.
        over_budget: The chance of costing more than the study's budget.
    """

    basis: Basis
    cost: Estimate
    p10: float
    p50: float
    p90: float
    var95: float
    cvar95: float
    certainty_equivalent: float | None
    standard_deviation: float
    intervals: dict[str, tuple[float, float]] | None
    over_budget: Estimate | None


def risk_of(
    sample: Sample, basis: Basis, cost: Estimate, risk_tolerance: float | None, budget: float | None
) -> Risk:
    profile, intervals = sample.profile, None
    if len(sample.costs) > 1:
        intervals = {name: sample.quantile_interval(share) for name, share in _QUANTILES.items()}
        intervals["cvar95"] = sample.tail_mean_interval(TAIL)
    return Risk(
        basis=basis,
        cost=cost,
        **{name: profile.quantile(share) for name, share in _QUANTILES.items()},
        cvar95=profile.tail_mean(TAIL),
        certainty_equivalent=risk_tolerance and profile.certainty_equivalent(risk_tolerance),
        standard_deviation=profile.standard_deviation,
        intervals=intervals,
        over_budget=None if budget is None else sample.chance_over(budget),
    )


def profile_steps(profile: Profile) -> tuple[FloatArray, FloatArray]:
    """The costs at which a risk profile steps up, thinned if there are many, and the chance of each or less."""
    costs = np.unique(profile.costs)
    if len(costs) > _MOST_STEPS:
        costs = np.unique(profile.quantiles(np.linspace(0, 1, _MOST_STEPS)))
    chance_over, _ = profile.exceedance(costs)
    return costs, 1 - chance_over


def yearly_quantiles(cash: FloatArray, weights: FloatArray, shares: FloatArray) -> FloatArray:
    """By share and year, from `cash` by run and year. It holds the first runs of those that `weights` covers."""
    weights = weights.ravel()[: len(cash)]
    return np.transpose([Profile.of(year, weights).quantiles(shares) for year in cash.T])


def are_efficient(risks: list[Risk]) -> BoolArray:
    return undominated(np.array([[risk.cost.mean, risk.cvar95] for risk in risks]))


def undominated(points: FloatArray) -> BoolArray:
    """For each, whether no other is as good in both mean and CVaR, and better in one (Pareto efficiency)."""
    rounding = _ROUNDING * np.abs(points).max()
    return np.array(
        [not any((points <= own + rounding).all(1) & (points < own - rounding).any(1)) for own in points]
    )
