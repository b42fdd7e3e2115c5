"""A gamma belief about a factor on failure rates, as a study gives it."""

import math
from typing import Any, Self

from pydantic import model_validator

from simulators.inputs import Model, ModelError, Number

_PAIRS = (("mean", "sd"), ("p10", "p90"))
_WIDEST, _NARROWEST = 3, 1e-4  # the standard deviation, over the mean

_Figure = Number | dict[str, Any] | None  # a mapping goes by the states of what the belief is given


class Factor(Model):
    mean: _Figure = None
    sd: _Figure = None
    p10: _Figure = None
    p90: _Figure = None

    @model_validator(mode="before")
    @classmethod
    def _either_way_round(cls, given: Any) -> Any:
        return cls._figures_first(given)

    @classmethod
    def _figures_first(cls, given: Any) -> Any:
        """`{good: {mean: 1, sd: 0.2}, bad: ...}` says the same as `{mean: {good: 1, bad: ...}, sd: ...}`."""
        if not isinstance(given, dict | Factor):
            raise ModelError("this needs a belief, such as {mean: 1, sd: 0.5} or {p10: 0.5, p90: 1.7}.")
        if isinstance(given, Factor) or given.keys() & cls.model_fields.keys():
            return given
        if not all(isinstance(inner, dict) and inner for inner in given.values()):
            return given
        by_state = {str(state): cls._figures_first(inner) for state, inner in given.items()}
        keys = dict.fromkeys(key for inner in by_state.values() for key in inner)
        return {key: {state: inner[key] for state, inner in by_state.items() if key in inner} for key in keys}

    @model_validator(mode="after")
    def _is_one_pair(self) -> Self:
        if tuple(self.figures) not in _PAIRS:
            raise ModelError("this needs either mean and sd, or p10 and p90. Give one pair.")
        return self

    @property
    def figures(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None}

    def moments(self, first: float, second: float) -> tuple[float, float]:
        """The mean and standard deviation, from a pair of figures like this belief's."""
        if self.mean is None and first >= second:
            raise ModelError(
                f"p90 must be above p10, which is {first:g}. Swap them, or widen the belief.", "p90"
            )
        mean, sd = gamma_between(first, second, 0.1) if self.mean is None else (first, second)
        if sd > _WIDEST * mean:
            fix = "An sd of 0.5 means 50 %. Narrow it."
            raise ModelError(
                f"the sd is over {_WIDEST} times the mean, which puts most of the belief at 0. {fix}"
            )
        return mean, max(sd, _NARROWEST * mean)


def gamma_between(low: float, high: float, tail: float) -> tuple[float, float]:
    """The mean and standard deviation of the gamma that leaves this chance below `low`, and as much above `high`."""
    from scipy.optimize import brentq
    from scipy.special import gammaincinv

    def excess(log_shape: float) -> float:
        ends = gammaincinv(math.exp(log_shape), [tail, 1 - tail])
        return math.log(ends[1] / ends[0]) - math.log(high / max(low, 1e-300))

    widest, narrowest = -2 * math.log(2 * _WIDEST), -2 * math.log(_NARROWEST)
    if excess(widest) < 0 or excess(narrowest) > 0:
        shape = math.exp(widest if excess(widest) < 0 else narrowest)
    else:
        shape = math.exp(brentq(excess, widest, narrowest))
    scale = high / float(gammaincinv(shape, 1 - tail))
    return shape * scale, math.sqrt(shape) * scale
