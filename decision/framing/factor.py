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
        mean, sd = (first, second) if self.mean is not None else _from_deciles(first, second)
        if sd > _WIDEST * mean:
            fix = "An sd of 0.5 means 50 %. Narrow it."
            raise ModelError(
                f"the sd is over {_WIDEST} times the mean, which puts most of the belief at 0. {fix}"
            )
        return mean, max(sd, _NARROWEST * mean)


def _from_deciles(p10: float, p90: float) -> tuple[float, float]:
    from scipy.optimize import brentq
    from scipy.special import gammaincinv

    if p10 >= p90:
        raise ModelError(f"p90 must be above p10, which is {p10:g}. Swap them, or widen the belief.", "p90")

    def excess(log_shape: float) -> float:
        low, high = gammaincinv(math.exp(log_shape), [0.1, 0.9])
        return math.log(high / low) - math.log(p90 / p10)

    ends = -2 * math.log(2 * _WIDEST), -2 * math.log(_NARROWEST)
    shape = math.exp(
        ends[0] if excess(ends[0]) < 0 else ends[1] if excess(ends[1]) > 0 else brentq(excess, *ends)
    )
    scale = p90 / float(gammaincinv(shape, 0.9))
    return shape * scale, math.sqrt(shape) * scale
