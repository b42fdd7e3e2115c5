"""What a failure log says about the ranges on failure rates."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from decision.beliefs.evidence import Exposure
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from decision.framing.ranges import Unknown
from jackup.readers.key_paths import key_in
from jackup.study.model import Study
from jackup.study.ranges.keys import mode_of_rate, with_values
from jackup.study.site import portfolio_of
from simulators.inputs import FloatArray, ModelError

_BANDS = 1024
_VALUES_TRIED = 24  # the failures expected at the rest are interpolated


def range_weights(
    study: Study, problem: Problem, beliefs: Labelled, exposure: Exposure, seen: Mapping[str, int]
) -> dict[str, FloatArray]:
    """For each range on a rate: the likelihood of its mode's count, in bands that were equally likely.

    An uncertainty that scales the mode has been weighed already, at the study's own rate. The range is weighed given
    those `beliefs`, so that the two together still agree with the log.
    """
    weights, factors = {}, problem.rate_factors
    chances = beliefs.only(factors.axes).values.ravel()
    for typed, given in study.ranges.items():
        key = key_in(study, typed)
        if (mode := mode_of_rate(key)) is None or mode not in exposure.portfolio.modes:
            continue
        values = Unknown(given).at((np.arange(_BANDS) + 0.5) / _BANDS)
        expected = {}
        for value in np.quantile(values, np.linspace(0, 1, _VALUES_TRIED)).tolist():
            try:
                expected[value] = _under(with_values(study, {key: value}), exposure).expected_failures(mode)
            except ModelError:  # a lognormal's tail, which is cut off when it is drawn
                continue
        means = np.outer(
            np.interp(values, list(expected), list(expected.values())),
            factors.values[..., problem.modes.index(mode)],
        )
        logs = special.logsumexp(special.xlogy(seen[mode], means) - means, b=chances, axis=1)
        if np.isfinite(logs.max()):
            weights[typed] = special.softmax(logs)
    return weights


def _under(study: Study, exposure: Exposure) -> Exposure:
    watched = [site.name for site in exposure.portfolio.sites]
    sites = [site for site in portfolio_of(study).sites if site.name in watched]
    by_site = tuple(_under(study, part) for part in exposure.by_site)
    return replace(exposure, portfolio=replace(exposure.portfolio, sites=sites), by_site=by_site)
