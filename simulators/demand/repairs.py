"""The failures that call for a jack-up in each year of a turbine's life, and the days that each takes.

Equations are those of McMillan and Dinwoodie.
"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simulators.access.record import back_to_back
from simulators.clock import HOURS_PER_DAY
from simulators.failures.life_curve import WeibullPhase
from simulators.inputs import FloatArray, Model, ModelError, Names, Number, Share, Whole
from simulators.operations.tasks import FailureMode
from simulators.weather.record import HourlyRecord
from simulators.weather.windows import calm_behind, workable

MOST_PER_TURBINE_YEAR = 20
_Rate = Annotated[Number, Field(ge=0, le=MOST_PER_TURBINE_YEAR)]


class Ageing(Model):
    """Eq. 4: after `after_year` the rate rises by equal yearly steps, to `factor` times itself in `by_year`."""

    after_year: Annotated[Whole, Field(ge=0, le=100)]
    by_year: Annotated[Whole, Field(ge=1, le=100)]
    factor: Annotated[Number, Field(ge=1, le=100)]

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        if self.by_year <= self.after_year:
            raise ModelError(f"the rise ends before it starts. Make it over {self.after_year}.", "by_year")
        return self

    def phases(self, rate: float) -> tuple[WeibullPhase, ...]:
        """Half a step times n² + n is the sum of the first n steps, so whole years match eq. 4 exactly."""
        step = rate * (self.factor - 1) / (self.by_year - self.after_year)
        return tuple(
            WeibullPhase(shape=shape, coefficient=step / 2, from_year=self.after_year) for shape in (1, 2)
        )


class MajorFailure(FailureMode):
    """A study's failure mode, so that one can be pasted in, with the paper's way of ageing as well."""

    vessel: Names = ()
    rate: _Rate | None = None
    ageing: Ageing | None = None
    constant_rate: _Rate | None = None

    @model_validator(mode="after")
    def _ages_in_one_way(self) -> Self:
        if self.ageing and self.life_curve:
            raise ModelError("a life_curve holds its own ageing. Remove this, or give a rate.", "ageing")
        if self.ageing and self.renewed:
            raise ModelError(
                "ageing runs on the turbine's age. Remove this, or give a life_curve.", "renewed"
            )
        return self

    @model_validator(mode="after")
    def _is_a_turbines(self) -> Self:
        if self.is_grid:
            raise ModelError("a market's repairs are counted by the turbine. Remove this mode.", "part_of")
        return self

    @property
    def phases(self) -> tuple[WeibullPhase, ...]:
        return (*super().phases, *(self.ageing.phases(self.rate or 0) if self.ageing else ()))

    def by_age(self, years: int, factor: float) -> FloatArray:
        """Failures of one turbine in each year of its life. The year that it goes up in counts in full."""
        with np.errstate(over="ignore", invalid="ignore"):
            rates = np.diff(self.expected_failures(np.arange(years + 1.0), factor))
        if not (usual := rates <= MOST_PER_TURBINE_YEAR).all():
            raise ModelError(
                f"this gives a turbine over {MOST_PER_TURBINE_YEAR} jack-up jobs in year {usual.argmin() + 1} "
                "of its life. Check the rate or the life curve, and any factor on it."
            )
        return rates

    def without_ageing(self, life_years: int, factor: float) -> float:
        """The constant rate to compare with. For a life curve, by default its mean over life."""
        rate = self.rate if self.constant_rate is None else self.constant_rate
        return float(self.by_age(life_years, factor).mean()) if rate is None else factor * rate


class RateState(Model):
    """One thing that failure rates may turn out to be, for every turbine and year at once."""

    probability: Share
    factor: Annotated[Number, Field(ge=0, le=100)]


class WorkLimits(Model):
    max_wave_m: Annotated[Number, Field(gt=0, le=30)] | None = None
    max_wind_ms: Annotated[Number, Field(gt=0, le=100)] | None = None
    work: Literal["unbroken", "cumulative"] = "cumulative"

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.max_wave_m is None and self.max_wind_ms is None:
            raise ModelError("with no limit, weather stops nothing. Give max_wave_m, max_wind_ms or both.")
        return self


def days_in_weather(
    record: HourlyRecord, limits: WorkLimits, job_hours: float, hours_per_day: float
) -> float:
    """The record's length over the jobs that one vessel could do in it, if it always had one waiting.

    The method is our own.
    """
    known = ~np.isnan(record.wind_ms + record.wave_m)
    calm = known & workable(
        len(known), [(record.wave_m, limits.max_wave_m), (record.wind_ms, limits.max_wind_ms)]
    )
    if limits.work == "cumulative":
        jobs = calm.sum() * hours_per_day / HOURS_PER_DAY / job_hours
    else:
        window = int(np.ceil(job_hours))
        jobs = len(back_to_back(calm_behind(calm[::-1])[::-1] >= window, window))
    if not jobs:
        other_fix = ", or set work: cumulative" if calm.any() else ""
        raise ModelError(
            f"the record never has the weather for a job of {job_hours:g} h. "
            f"Raise max_wave_m or max_wind_ms{other_fix}."
        )
    return float(known.sum() / HOURS_PER_DAY / jobs)
