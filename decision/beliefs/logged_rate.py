"""The rate at which a log's failures came, whatever was believed before, and how sure it is."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scipy import special

from decision.beliefs.evidence import BAND, Exposure

_HIGHEST_FACTOR = 1000


class LoggedRate(NamedTuple):
    """Of some failure modes that share a factor."""

    exposure: Exposure
    modes: tuple[str, ...]
    seen: int

    @classmethod
    def of(cls, exposure: Exposure, modes: Sequence[str], seen: Mapping[str, int]) -> "LoggedRate":
        return cls(exposure, tuple(modes), sum(seen[mode] for mode in modes))

    def expected(self, factor: float = 1) -> float:
        return sum(self.exposure.expected_failures(mode, factor=factor) for mode in self.modes)

    @property
    def factor(self) -> float:
        """The likeliest, for a Poisson total."""
        return self.factor_for(self.seen)

    def factor_for(self, failures: float) -> float:
        """At which this many are expected. It is infinite if no factor that a study may have gives as many."""
        from scipy.optimize import brentq

        if not failures:
            return 0.0
        high = min(failures / self.expected(), _HIGHEST_FACTOR)
        if math.isclose(self.expected(high), failures):
            return high
        # The failures of renewed parts aren't in proportion to the factor.
        while self.expected(high) < failures:
            if high == _HIGHEST_FACTOR:
                return math.inf
            high = min(2 * high, _HIGHEST_FACTOR)
        return float(brentq(lambda factor: self.expected(factor) - failures, 0, high, rtol=1e-6))


def mean_band(seen: int) -> tuple[float, float]:
    """The exact 90 % confidence interval of a Poisson mean: a count as extreme has a chance of 5 % at each end."""
    low = special.gammaincinv(seen, (1 - BAND) / 2) if seen else 0
    return float(low), float(special.gammaincinv(seen + 1, (1 + BAND) / 2))
