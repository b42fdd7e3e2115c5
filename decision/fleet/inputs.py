"""The vessels and bases on offer, and their terms."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from simulators.inputs import Model, ModelError, Money, NonNegative, Positive, Share, Whole
from simulators.operations.hires import CharterOut, Ownership
from simulators.operations.vessels import CrewVessel, Distance, LiftVessel

_Count = Annotated[Whole, Field(ge=1, le=50)]


def _four_quarters(rates: Any) -> Any:
    if isinstance(rates, list | tuple) and len(rates) != 4:
        raise ModelError(f"there are {len(rates)} rates. Give one, or four for the quarters from January.")
    return rates


class PurchaseOffer(Model):
    """As a study's `hire: own`, with a limit in place of the count."""

    running_cost_per_day: Money
    life_years: Positive = 25
    age_years: NonNegative = 0
    resale_loss: Share = 0
    charter_out: CharterOut | None = None
    from_year: NonNegative = 0  # the earliest delivery
    most: _Count = 20

    def as_hire(self) -> Ownership:
        return Ownership(hire="own", **self.model_dump(exclude={"from_year", "most"}))


class CharterOffer(Model):
    """For whole quarters. Without a `day_rate`, the rate comes from the vessel's value."""

    day_rate: Annotated[Money | tuple[Money, ...], BeforeValidator(_four_quarters)] | None = None
    most: _Count = 20


class _Terms(Model):
    own: PurchaseOffer | None = None
    charter: CharterOffer | None = None
    cost_per_hour: Money = 0  # at sea, or on a lift
    base: str | None = None
    berths: Annotated[Positive, Field(le=1000)] = 1  # the room that it takes at its base

    @model_validator(mode="after")
    def _can_be_had(self) -> Self:
        if self.own is None and self.charter is None:
            raise ModelError("there is no way to get this vessel. Give own, charter or both.")
        return self


class CrewOnOffer(CrewVessel, _Terms):
    """A boat or a helicopter, with the terms on which it can be had."""

    @model_validator(mode="after")
    def _makes_no_port_calls(self) -> Self:
        if self.port_calls:
            raise ModelError(
                "a fleet is sized without port calls. Remove them, or simulate a study.", "port_calls"
            )
        return self


class LiftOnOffer(LiftVessel, _Terms):
    """A jack-up, with the terms on which it can be had."""


VesselOnOffer = Annotated[LiftOnOffer | CrewOnOffer, Field(discriminator="type")]


class Base(Model):
    """A mother ship or an island. Once built it can't be sold, and it is worth nothing at the end."""

    build_cost: Money
    running_cost_per_day: Money = 0
    berths: Annotated[Positive, Field(le=1000)]
    distance_km: Distance | dict[str, Distance] = 0  # to every site, or to each by name
    from_year: NonNegative = 0
    most: _Count = 1
