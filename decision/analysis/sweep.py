"""Comparing the decisions at the points of a sweep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from decision.measures.estimates import Estimate, EstimateArray
from decision.measures.tuned import Tuned


@dataclass(frozen=True, eq=False)
class SweepPoint:
    """All that is kept of a decision, so that memory doesn't grow with the number of points."""

    values: dict[str, Any]  # by key
    strategy: str
    cost: EstimateArray  # by the tables
    objective: float  # its mean, or the certainty equivalent if there is a risk tolerance
    fresh: EstimateArray  # that objective again, in the replay
    margin: EstimateArray  # in the replay
    possible_revenue: float
    life_extension: Any  # the verdict, if the study asks
    p90: float
    availability: float
    fixed: pd.DataFrame  # by strategy: mean and standard_error
    act_days_ahead: dict[str, float]  # by strategy with monitoring
    warnings: tuple[str, ...]
    tuned: dict[str, Tuned]  # by strategy with open terms
    next_strategy: str | None = None  # the best at the next choice, where a commitment leaves none today


@dataclass(frozen=True)
class Best:
    """The cheapest point of a search. Its savings are from fresh lifetimes, which had no part in picking it.

    With a risk tolerance, `cost`, `saves` and `lead` are certainty equivalents.

    Attributes:
        values: By key.
        cost: Of the strategy with these values, discounted, in the study's currency.
        saves: On the study's own values.
        confirmed: That saving is over twice its standard error, or the study's own values are the best.
        runner_up: The next cheapest values, if there are any others.
        lead: What it saves on those.
        recommendation: That of `decide`, with these values and all the study's strategies. Under a commitment, it
            is for the next choice.
    """

    values: Mapping[str, Any]
    cost: Estimate
    saves: Estimate
    confirmed: bool
    runner_up: Mapping[str, Any] | None
    lead: Estimate | None
    recommendation: str


def ranked(points: Sequence[SweepPoint], base: int) -> list[int]:
    """The points' numbers, from the best. `base`, the study's own, wins a tie."""
    return sorted(range(len(points)), key=lambda number: (points[number].objective, number != base))


def best_of(points: Sequence[SweepPoint], base: int, recommendation: str) -> Best:
    first, *others = (points[number] for number in ranked(points, base))
    saves = difference(points[base].fresh, first.fresh)
    return Best(
        values=first.values,
        cost=first.fresh.estimate(),
        saves=saves,
        confirmed=first is points[base] or saves.is_clearly_positive,
        runner_up=others[0].values if others else None,
        lead=difference(others[0].fresh, first.fresh) if others else None,
        recommendation=recommendation,
    )


def difference(cost: EstimateArray, other: EstimateArray) -> Estimate:
    """Paired, unless the two runs pooled their lifetimes differently: then their variances add."""
    if cost.noise.shape == other.noise.shape:
        return (cost - other).estimate()
    return Estimate(float(cost.mean - other.mean), math.hypot(cost.standard_error, other.standard_error))
