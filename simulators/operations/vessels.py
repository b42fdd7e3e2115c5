"""The vessels that do the work."""

import math
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import Model, ModelError, Money, Named, NonNegative, Number, Priced, Whole

KMH_PER_KNOT = 1.852

Distance = Annotated[Number, Field(ge=0, le=5000)]
_Knots = Annotated[Number, Field(ge=0.1, le=1000)]
_Hour = Annotated[Whole, Field(ge=0, le=HOURS_PER_DAY)]
_HookUpHours = Annotated[Number, Field(ge=0, le=720)]


def _whole_hours(hours: float) -> int:
    """A part of an hour takes up the whole hour."""
    return math.ceil(round(hours, 6))


class _Vessel(Priced, Named):
    PRICES = ("mobilisation_cost",)

    value: Money | None = None
    mobilisation_cost: Money = 0
    max_wave_m: NonNegative | None = None
    max_wind_ms: NonNegative | None = None


class LiftVessel(_Vessel):
    """One job at a time, oldest first, day and night."""

    type: Literal["lift"]
    move_hours: Annotated[Number, Field(ge=0, le=HOURS_PER_YEAR)] = 0
    work: Literal["unbroken", "cumulative"] = "unbroken"

    def job_hours(self, repair_hours: float) -> int:
        return max(_whole_hours(self.move_hours + repair_hours), 1)

    def window_hours(self, job_hours: int) -> int:
        """The workable hours on end that it needs to start."""
        return job_hours if self.work == "unbroken" else 1


class PortCalls(Model):
    """For a change of crew, fuel and stores. `hours` include the passage both ways."""

    every_days: Annotated[Whole, Field(ge=2, le=DAYS_PER_YEAR)]
    hours: Annotated[Whole, Field(ge=1)]

    @model_validator(mode="after")
    def _leaves_a_day_on_site(self) -> Self:
        if self.hours > (most := (self.every_days - 1) * HOURS_PER_DAY):
            raise ModelError(
                f"the vessel would never have a whole day on site. Give at most {most}, or raise every_days.",
                "hours",
            )
        return self


class CrewVessel(_Vessel):
    """Takes teams to the turbines and back within a shift. A helicopter is one too."""

    type: Literal["crew"]
    speed_knots: _Knots
    seats: Annotated[Whole, Field(ge=1, le=1000)] = 12
    max_teams: Annotated[Whole, Field(ge=1, le=1000)] = 4
    transfer_minutes: Annotated[Whole, Field(ge=0, le=600)] = 15
    distance_km: Distance | None = None  # from its own base, in place of the site's. 0 if it stays on site
    port_calls: PortCalls | None = None

    @model_validator(mode="after")
    def _stays_out_between_calls(self) -> Self:
        if self.port_calls and self.distance_km is None:
            raise ModelError(
                "this vessel sails from port every day. If it stays on site, give it distance_km: 0.",
                "port_calls",
            )
        return self

    def sailing_minutes(self, site_distance_km: float | None) -> int:
        distance_km = site_distance_km if self.distance_km is None else self.distance_km
        return round(60 * (distance_km or 0) / (self.speed_knots * KMH_PER_KNOT))


class Port(Priced):
    """Where towed turbines are repaired. The tugs are based there."""

    PRICES = ("fee_per_day", "fee_per_call", "fee_per_year")

    distance_km: Distance | dict[str, Distance]  # by site
    berths: Annotated[Whole, Field(ge=1, le=1000)] = 1
    crane_hours: tuple[_Hour, _Hour] = (0, HOURS_PER_DAY)
    fee_per_day: Money = 0  # while any turbine is at the quay
    fee_per_call: Money = 0  # for each turbine that is towed in
    fee_per_year: Money = 0  # while the strategy has the tugs

    @model_validator(mode="after")
    def _crane_works_within_a_day(self) -> Self:
        if self.crane_hours[0] >= self.crane_hours[1]:
            raise ModelError(
                "the crane must stop after it starts, on the same day. Write it as [6, 18].", "crane_hours"
            )
        return self

    def km_to(self, site: str) -> float:
        return self.distance_km[site] if isinstance(self.distance_km, dict) else self.distance_km


class Legs(NamedTuple):
    """The whole hours of a visit to port that take tugs. The two tows each need an unbroken window."""

    passage: int  # between port and site, with no turbine
    to_port: int  # disconnecting included
    home: int  # reconnecting included


class TowVessel(_Vessel):
    """The tugs that it takes to move one turbine. They tow it to port, and home again after the repair."""

    type: Literal["tow"]
    speed_knots: _Knots
    tow_speed_knots: _Knots
    disconnect_hours: _HookUpHours
    reconnect_hours: _HookUpHours
    port: Port

    def legs(self, site: str) -> Legs:
        miles = self.port.km_to(site) / KMH_PER_KNOT
        tow_hours = miles / self.tow_speed_knots
        return Legs(
            _whole_hours(miles / self.speed_knots),
            max(_whole_hours(self.disconnect_hours + tow_hours), 1),
            max(_whole_hours(tow_hours + self.reconnect_hours), 1),
        )

    @staticmethod
    def quay_hours(repair_hours: float) -> int:
        return max(_whole_hours(repair_hours), 1)


Vessel = Annotated[LiftVessel | CrewVessel | TowVessel, Field(discriminator="type")]
