"""What a reader is shown of a continuous belief: each factor before and after a log, and the failures it expected."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from decision.beliefs.continuous import FactorBelief
from decision.beliefs.evidence import IMPROBABLE, TAILS
from decision.framing.arrays import Labelled
from decision.framing.factor import gamma_between
from simulators.inputs import FloatArray

_DRAWS = 1024


class FactorEstimate(NamedTuple):
    """A factor on the study's failure rates today. `mode` or `site` is None where they are pooled."""

    uncertainty: str
    mode: str | None
    site: str | None
    mean: float
    p5: float
    p95: float
    prior_mean: float
    prior_p5: float
    prior_p95: float
    seen: float  # failures
    expected: float  # at factor 1

    @property
    def words(self) -> str:
        return (self.mode or self.uncertainty) + f" at {self.site}" * bool(self.site)


def factor_estimates(
    factors: Mapping[str, FactorBelief], prior: Labelled, posterior: Labelled
) -> Iterator[FactorEstimate]:
    """`prior` and `posterior` are about the uncertainties with states."""
    for name, factor in factors.items():
        beliefs = factor.overall(posterior), factor.unweighed().overall(prior)
        figures = np.array([row for each in beliefs for row in (each.means, *map(each.quantiles, TAILS))])
        counts = factor.tally(np.array([factor.today + 1.0]))[..., 0]
        for part, its, count in zip(factor.parts, figures.T[factor.factor_of_part], counts.T, strict=True):
            yield FactorEstimate(name, part.mode, part.site, *its.tolist(), *count.tolist())


def most_moved(estimates: Sequence[FactorEstimate]) -> list[FactorEstimate]:
    """Those first that the log has taken furthest, in widths of their prior."""
    return sorted(
        estimates, key=lambda each: -abs(each.mean - each.prior_mean) / (each.prior_p95 - each.prior_p5)
    )


def expected_so_far(
    factor: FactorBelief, prior: Labelled, ages: FloatArray, by_mode: Mapping[str, float] | None = None
) -> FloatArray:
    """The mean failures up to each age, by draw from the prior and by part. `by_mode` has any further factors."""
    years = np.arange(factor.today + 2.0)
    _, expected = factor.tally(np.append(years, ages), (lambda mode, _: by_mode[mode]) if by_mode else None)
    edges, so_far = np.split(expected, [len(years)], axis=1)
    by_year = np.clip(so_far[:, None], edges[:, :-1, None], edges[:, 1:, None]) - edges[:, :-1, None]
    at_start = factor.unweighed(at_start=True)
    draws = at_start.paths(at_start.overall(prior))[:_DRAWS, factor.factor_of_part]
    in_force = draws[..., np.arange(factor.today + 1).clip(max=draws.shape[-1] - 1)]
    return np.asarray(np.einsum("dpy,pya->dpa", in_force, by_year))  # draw, part, year and age


def is_far_out(estimate: FactorEstimate, factors: int) -> bool:
    """Whether a count lies far in a tail of the negative binomial that its prior gives, as one of several."""
    mean, sd = gamma_between(estimate.prior_p5, estimate.prior_p95, TAILS[0])
    shape, chance = (mean / sd) ** 2, 1 / (1 + estimate.expected * sd**2 / mean)
    at_most = special.betainc(shape, estimate.seen + 1, chance)
    at_least = special.betaincc(shape, estimate.seen, chance) if estimate.seen else 1
    return bool(2 * factors * min(at_most, at_least) < IMPROBABLE)
