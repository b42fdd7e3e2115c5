"""All that one set of failures can tell: a rate, a power law, a check of it, and the three phases."""

from dataclasses import dataclass

import numpy as np

from simulators.failures.exposure import ExposureByAge
from simulators.failures.goodness import LEAST_FAILURES, GoodnessOfFit, cramer_von_mises
from simulators.failures.life_curve import WeibullPhase, expected_failures
from simulators.failures.power_law import LEVEL, PowerLawFit, fit_power_law
from simulators.failures.three_phases import fit_three_phases
from simulators.inputs import FloatArray, ModelError

_SIGNIFICANCE = 1 - LEVEL


@dataclass(frozen=True, eq=False)
class ComponentFit:
    """Everything estimated from one set of failures, whose `ages` are in order."""

    ages: FloatArray
    exposure: ExposureByAge | None
    power_law: PowerLawFit | None = None
    goodness: GoodnessOfFit | None = None
    three_phases: tuple[WeibullPhase, ...] = ()
    not_estimated: tuple[str, ...] = ()

    @property
    def rate(self) -> float | None:
        return len(self.ages) / self.exposure.total if self.exposure else None

    @property
    def fits_badly(self) -> bool:
        return self.goodness is not None and self.goodness.p_value < _SIGNIFICANCE and not self.three_phases

    @property
    def trend(self) -> str | None:
        if self.power_law is None:
            return None
        if self.three_phases:
            return "three phases"
        if self.power_law.constant_rate_p >= _SIGNIFICANCE:
            return "none clear"
        return "rising" if self.power_law.shape > 1 else "falling"

    def expected_by(self, ages: FloatArray) -> FloatArray:
        """One turbine's failures, by the simplest intensity that the log supports."""
        if self.three_phases:
            return np.sum([expected_failures(phase, ages) for phase in self.three_phases], axis=0)
        if self.power_law and self.trend != "none clear":
            return self.power_law.coefficient * ages**self.power_law.shape
        return (self.rate or 0) * ages


def fit_component(ages: FloatArray, exposure: ExposureByAge, *, in_years: bool) -> ComponentFit:
    """Fit as much as the sorted `ages` at failure allow, and say why the rest is missing."""
    try:
        power_law = fit_power_law(ages, exposure)
    except ModelError as error:
        return ComponentFit(ages, exposure, not_estimated=(f"no shape or trend: {error}",))
    missing = []
    if (goodness := cramer_von_mises(ages, exposure)) is None:
        missing.append(
            f"no check of the fit: it needs {LEAST_FAILURES} failures before the end of observation"
        )
    phases: tuple[WeibullPhase, ...] = ()
    try:
        if not in_years:
            raise ModelError("it needs the unit of the running times")
        phases = fit_three_phases(ages, exposure, power_law).phases
    except ModelError as error:
        missing.append(f"no three-phase life curve: {error}")
    return ComponentFit(ages, exposure, power_law, goodness, phases, tuple(missing))
