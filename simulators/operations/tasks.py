"""The work that turbines and the grid call for, the people who do it, and the monitoring that gives notice of it."""

from functools import lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.failures.life_curve import WeibullPhase, expected_failures
from simulators.inputs import (
    FloatArray,
    Model,
    ModelError,
    Money,
    Months,
    Named,
    Names,
    NonNegative,
    Number,
    Positive,
    Priced,
    Share,
    Whole,
)
from simulators.operations.grid import LENGTH_KEYS, PartOf

_Hours = Annotated[Positive, Field(le=HOURS_PER_YEAR)]
_Days = Annotated[Number, Field(ge=0, le=10 * DAYS_PER_YEAR)]
_Hour = Annotated[Whole, Field(ge=0, le=HOURS_PER_DAY)]

_RENEWAL_STEPS = 2000
MOST_SPARES = 1000


class Work(Priced, Named):
    PRICES = ("parts_cost",)

    technicians: Annotated[Whole, Field(ge=0, le=1000)] = 0
    parts_cost: Money = 0
    vessel: Annotated[Names, Field(min_length=1)]  # those that can do it, best first
    part_of: PartOf = "turbine"
    output_lost_at_work: Share | None = None  # by a cable or substation. A turbine is stopped
    stopped_until_done: bool = False  # what a crew stops stays stopped between its shifts

    @model_validator(mode="after")
    def _loses_what_its_part_can(self) -> Self:
        if self.output_lost_at_work is not None and not self.is_grid:
            raise ModelError(
                "a turbine is stopped while it is worked on. Remove this, or give a part_of.",
                "output_lost_at_work",
            )
        for key in ("output_lost", "output_lost_at_work") if self.part_of == "array_cable" else ():
            if 0 < (getattr(self, key, None) or 0) < 1:
                raise ModelError("an array cable is either live or switched off. Give 0 or 1.", key)
        return self

    @property
    def is_grid(self) -> bool:
        return self.part_of != "turbine"


class FailureMode(Work):
    """One way for a turbine, cable or substation to fail: a Poisson process for each, and its repair."""

    rate: NonNegative | None = None
    rate_per_km: NonNegative | None = None
    life_curve: Annotated[tuple[WeibullPhase, ...], Field(min_length=1, max_length=50)] | None = None
    repair_hours: _Hours
    renewed: bool = False
    output_lost: Share = 1  # under 1, a turbine runs on derated, and a substation or export cable is capped
    parts_lead_days: _Days = 0
    components: Names = ()  # what a failure log calls this mode, besides its name

    @model_validator(mode="after")
    def _has_one_intensity(self) -> Self:
        is_cable = self.part_of in LENGTH_KEYS
        if self.rate_per_km is not None and not is_cable:
            raise ModelError("only a cable has a length. Give a rate, or a cable as part_of.", "rate_per_km")
        if sum(given is not None for given in (self.rate, self.rate_per_km, self.life_curve)) != 1:
            keys = "rate, rate_per_km" if is_cable else "rate"
            raise ModelError(f"a failure mode needs one of {keys} and life_curve. Give just one.")
        return self

    @model_validator(mode="after")
    def _costs_output(self) -> Self:
        if self.output_lost_at_work is not None and self.output_lost_at_work < self.output_lost:
            raise ModelError(
                f"the fault lasts until its repair is done. Give at least output_lost, {self.output_lost:g}.",
                "output_lost_at_work",
            )
        return self

    @property
    def loss_at_work(self) -> float:
        """A cable is switched off to be mended, and the sound half of a substation isn't."""
        usual = self.output_lost if self.part_of == "substation" else 1
        return usual if self.output_lost_at_work is None else self.output_lost_at_work

    @property
    def hours(self) -> float:
        return self.repair_hours

    @property
    def phases(self) -> tuple[WeibullPhase, ...]:
        """Of one part. With `rate_per_km` that is one km, until the site has set the `rate` of its mean cable."""
        rate = self.rate_per_km if self.rate is None else self.rate
        return self.life_curve or (WeibullPhase(shape=1, coefficient=rate),)

    @property
    def renewal_matters(self) -> bool:
        """At a constant rate, a new part is no different from an old one."""
        return self.renewed and self.life_curve is not None

    def expected_failures(self, age_years: FloatArray | float, factor: float = 1) -> FloatArray:
        """Failures that one turbine, never stopped, is expected to have had by each age."""
        if self.renewal_matters and np.size(age_years):
            horizon = 5 * (1 + int(np.max(age_years)) // 5)
            return np.asarray(np.interp(age_years, *_renewals(self.phases, float(factor), horizon)))
        return factor * np.sum([expected_failures(phase, age_years) for phase in self.phases], axis=0)


@lru_cache(maxsize=256)
def _renewals(phases: tuple[WeibullPhase, ...], factor: float, years: int) -> tuple[FloatArray, FloatArray]:
    """The renewal function M(t) = F(t) + ∫ F(t − s) dM(s), with dM taken at the middle of each step."""
    halves = np.linspace(0, years, 2 * _RENEWAL_STEPS + 1)
    failed = -np.expm1(-factor * np.sum([expected_failures(phase, halves) for phase in phases], axis=0))
    at_ends, at_middles = failed[2::2], failed[1::2]
    steps = np.zeros(_RENEWAL_STEPS)
    for step in range(_RENEWAL_STEPS):
        earlier = steps[:step] @ (at_middles[step:0:-1] - 1)
        steps[step] = (at_ends[step] + earlier) / max(1 - at_middles[0], 1e-9)
    return halves[::2], np.cumsum([0, *steps])


class Service(Work):
    """Scheduled work on every turbine, cable or substation, which costs output only while it is worked on."""

    per_year: Annotated[Number, Field(ge=0.01, le=DAYS_PER_YEAR)]
    hours: _Hours
    months: Months | None = None

    @property
    def loss_at_work(self) -> float:
        """The grid is inspected live, unless the study says otherwise."""
        return float(not self.is_grid) if self.output_lost_at_work is None else self.output_lost_at_work


class Spares(Model):
    """A base stock of a failure mode's parts. The shares are of its `parts_cost`."""

    stock: Annotated[Whole, Field(ge=0, le=MOST_SPARES)]
    holding_share_per_year: Share = 0  # for each part on the shelf
    resale_share: Share = 0  # what a part is worth at the end


class Technicians(Priced):
    PRICES = ("cost_per_year",)

    count: Annotated[Whole, Field(ge=0, le=100_000)]
    cost_per_year: Money = 0  # of each
    shift_hours: tuple[_Hour, _Hour] = (7, 19)

    @model_validator(mode="after")
    def _shift_is_within_a_day(self) -> Self:
        if self.shift_hours[0] >= self.shift_hours[1]:
            raise ModelError(
                "the shift must end after it starts, on the same day. Write it as [7, 19].", "shift_hours"
            )
        return self


class SecondShift(Priced):
    """Further technicians, who do crews' jobs in other hours of the day. It may run past midnight."""

    PRICES = ("cost_per_year",)

    technicians: Annotated[Whole, Field(ge=0, le=100_000)]
    cost_per_year: Money | None = None  # of each, if not as in the first shift
    shift_hours: tuple[_Hour, _Hour] | None = None
    vessels: Annotated[Names, Field(min_length=1)] | None = None

    def hours_after(self, first: tuple[int, int]) -> tuple[int, int]:
        """From the midnight before the first shift. By default it follows that at once, and is as long."""
        if self.shift_hours is None:
            return first[1], min(2 * first[1] - first[0], first[0] + HOURS_PER_DAY)
        start, end = self.shift_hours
        return start, end if end > start else end + HOURS_PER_DAY

    def cost_of_each(self, first: Technicians | None) -> float:
        if self.cost_per_year is None:
            return first.cost_per_year if first else 0
        return self.cost_per_year


class Monitoring(Priced):
    """Sees a share of failures some days ahead, while the turbine still runs."""

    PRICES = ("cost_per_turbine_year",)

    share_seen: Share
    days_ahead: Annotated[_Days, Field(ge=1)]
    cost_per_turbine_year: Money = 0
    modes: Annotated[Names, Field(min_length=1)] | None = None
    act_days_ahead: _Days | None = None  # a warning waits until its failure is this near. At 0, for ever

    @model_validator(mode="after")
    def _acts_on_what_it_has_seen(self) -> Self:
        if self.lead_days > self.days_ahead:
            raise ModelError(
                f"no warning comes this early. Give at most days_ahead, {self.days_ahead:g}, or leave it out.",
                "act_days_ahead",
            )
        return self

    @property
    def lead_days(self) -> float:
        """How long before a failure its job opens."""
        return self.days_ahead if self.act_days_ahead is None else self.act_days_ahead

    def acting_at(self, days: float) -> Self:
        return self.model_copy(update={"days_ahead": max(self.days_ahead, days), "act_days_ahead": days})
