"""The fleet file: a study's sites and work, with vessels on offer in place of strategies."""

import math
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from decision.costs.day_rates import DayRateCurve
from decision.fleet.inputs import Base, CrewOnOffer, VesselOnOffer
from decision.fleet.quarters import QUARTERS_PER_YEAR, Quarters
from jackup.errors import suggest
from jackup.readers.mistakes import Checks
from jackup.readers.validation import validate_at
from jackup.readers.yaml_file import Source, read_yaml, validate
from jackup.study.checks import check_known
from jackup.study.keys import DiscountRate, Price, Site
from jackup.study.loading import DATA
from jackup.study.weather import check_files
from jackup.study.work_checks import work_of
from jackup.words import counted, printable
from simulators.inputs import Model, ModelError, Money, Number, Share, Whole, steps_start_at_0
from simulators.operations.tasks import FailureMode, Service, Technicians

EXAMPLE = DATA / "fleet.yaml"


class FleetSite(Site):
    # Turbines that are added in later years. Each step ages and retires on its own.
    extensions: Annotated[dict[str, Annotated[Whole, Field(ge=1, le=10_000)]], Field(max_length=20)] = Field(
        default_factory=dict
    )


class FleetFile(Model):
    """docs/reference/fleet.md describes every key. What it shares with a study is checked as a study's is."""

    format: Literal[1] = 1
    name: str = "Fleet"
    currency: Annotated[str, Field(min_length=1, max_length=12)] = "GBP"
    life_years: Annotated[Number, Field(ge=0.25, le=50)]
    discount_rate: DiscountRate
    electricity_price: Price
    scenarios: Annotated[Whole, Field(ge=1, le=1000)] = 20
    fresh_scenarios: Annotated[Whole, Field(ge=0, le=10_000)] = 50
    seed: Annotated[Whole, Field(ge=0)] = 1
    day_rates: DayRateCurve = DayRateCurve()
    shift_hours: tuple[Whole, Whole] = Technicians.model_fields["shift_hours"].default
    sites: Annotated[dict[str, FleetSite], Field(min_length=1, max_length=20)]
    failures: Annotated[dict[str, FailureMode], Field(max_length=100)] = Field(default_factory=dict)
    services: Annotated[dict[str, Service], Field(max_length=20)] = Field(default_factory=dict)
    vessels: Annotated[dict[str, VesselOnOffer], Field(min_length=1, max_length=10)]
    bases: Annotated[dict[str, Base], Field(max_length=10)] = Field(default_factory=dict)
    budget: Annotated[Money | dict[str, Money], BeforeValidator(steps_start_at_0)] | None = None
    undone_cost: dict[str, Money] = Field(default_factory=dict)
    standby_share: Share = 0
    segments: Annotated[Whole, Field(ge=2, le=30)] = 6

    @field_validator("life_years")
    @classmethod
    def _is_whole_quarters(cls, years: float) -> float:
        if not (years * QUARTERS_PER_YEAR).is_integer():
            raise ModelError(f"{years:g} years are not whole quarters. Give a multiple of 0.25.")
        return years

    @field_validator("vessels", mode="before")
    @classmethod
    def _has_no_tugs(cls, vessels: Any) -> Any:
        for name, vessel in vessels.items() if isinstance(vessels, dict) else ():
            if isinstance(vessel, dict) and vessel.get("type") == "tow":
                raise ModelError(
                    "a fleet is planned with lifting and crew vessels alone. Remove the tugs, and weigh them with "
                    "jackup decide.",
                    name,
                    "type",
                )
        return vessels

    @field_validator("shift_hours")
    @classmethod
    def _is_within_a_day(cls, shift: tuple[int, int]) -> tuple[int, int]:
        if not 0 <= shift[0] < shift[1] <= 24:
            raise ModelError("a shift lies within one day, from hour 0 to 24. Write it as [7, 19].")
        return shift

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        checks = Checks()
        for name, site in checks.each(self, "sites"):
            with checks.one():
                self._check_steps(site, "sites", name)
        for name, vessel in checks.each(self, "vessels"):
            with checks.one():
                self._check_terms(vessel, "vessels", name)
        for name, base in checks.each(self, "bases"):
            with checks.one():
                self._check_base(name, base, vessels_are_sound=checks.clear("vessels"))
        for _, key, work in work_of(self, checks):
            with checks.one():
                check_known(checks, work.vessel, self.vessels, "vessel", *key, "vessel")
            with checks.one():
                if work.is_grid:
                    fault = "a fleet is planned for the turbines' work alone"
                    checks.add(f"{fault}. Remove this job, and weigh it with jackup decide.", *key, "part_of")
        with checks.one():
            names = {
                name: None for site in self.sites for part in self.work_at(site).values() for name in part
            }
            for name in self.undone_cost:
                check_known(checks, [name], names, "failure mode or service", "undone_cost", name)
        checks.finish()
        return self

    def _check_steps(self, site: FleetSite, *key: str) -> None:
        if site.start_year >= self.life_years:
            fault = f"the site would start after the plan's {counted(self.life_years, 'year')}"
            raise ModelError(f"{fault}. Start it sooner, or raise life_years.", *key, "start_year")
        for year in site.extensions:
            if year not in map(str, range(site.start_year + 1, self.whole_years)):
                fault = (
                    f"'{year}' is no year after the site's start and within the plan's {self.life_years:g}"
                )
                raise ModelError(
                    f"{fault}. Count whole years from 0, as in {{3: 40}}.", *key, "extensions", year
                )

    def _check_terms(self, vessel: VesselOnOffer, *key: str) -> None:
        if vessel.value is None and vessel.own:
            raise ModelError("a vessel that can be owned needs a price. Give its value.", *key)
        if (
            vessel.charter
            and vessel.charter.day_rate is None
            and (vessel.value is None or vessel.type == "crew")
        ):
            fix = "Give a day_rate" + " here, or the vessel's value" * (vessel.type == "lift")
            raise ModelError(f"this charter has no price. {fix}.", *key, "charter")
        if vessel.own and vessel.own.age_years + self.whole_years > vessel.own.life_years:
            fault = f"the vessel wouldn't last the plan's {counted(self.whole_years, 'year')}"
            raise ModelError(f"{fault}. Give a younger vessel, or a longer life.", *key, "own", "life_years")
        if vessel.base is not None and vessel.base not in self.bases:
            raise ModelError(
                f"there is no base '{vessel.base}'. {suggest(vessel.base, self.bases)}", *key, "base"
            )
        if vessel.base is None:
            if "berths" in vessel.model_fields_set:
                raise ModelError("only a vessel at a base takes berths. Give its base.", *key, "berths")
        elif isinstance(vessel, CrewOnOffer) and vessel.distance_km is not None:
            raise ModelError("a vessel at a base sails from there. Remove this.", *key, "distance_km")
        elif vessel.berths > (room := self.bases[vessel.base].berths):
            fault = f"this takes {vessel.berths:g} berths, and {vessel.base} has {room:g}"
            raise ModelError(f"{fault}. Give the base more, or the vessel fewer.", *key, "berths")

    def _check_base(self, name: str, base: Base, *, vessels_are_sound: bool) -> None:
        if name != printable(" ".join(name.split())) or not 0 < len(name) <= 100 or name in self.vessels:
            fault = "a base needs a name of 1 to 100 printable characters that no vessel has"
            raise ModelError(f"{fault}. Change it.", "bases", name)
        if vessels_are_sound and not any(vessel.base == name for vessel in self.vessels.values()):
            raise ModelError(
                f"no vessel sails from here. Give one base: {name}, or remove this.", "bases", name
            )
        if isinstance(base.distance_km, dict):
            key = ("bases", name, "distance_km")
            for site in base.distance_km:
                if site not in self.sites:
                    raise ModelError(f"there is no site '{site}'. {suggest(site, self.sites)}", *key, site)
            for site in self.sites:
                if site not in base.distance_km:
                    raise ModelError(f"there is no distance to {site}. Add it.", *key)

    @property
    def whole_years(self) -> int:
        return math.ceil(self.life_years)

    @property
    def quarters(self) -> Quarters:
        return Quarters(round(self.life_years * QUARTERS_PER_YEAR), self.discount_rate)

    def work_at(self, site: str) -> dict[str, dict[str, Any]]:
        """Its `failures` and its `services`."""
        own = {part: getattr(self.sites[site], part) for part in ("failures", "services")}
        return {part: getattr(self, part) if work is None else work for part, work in own.items()}

    def work_key(self, site: str, name: str) -> tuple[str, ...]:
        """Where a site's failure mode or service is written."""
        part = "failures" if name in self.work_at(site)["failures"] else "services"
        return (part, name) if getattr(self.sites[site], part) is None else ("sites", site, part, name)

    def distance_km(self, vessel: CrewOnOffer, site: str) -> float:
        if vessel.base is not None:
            from_base = self.bases[vessel.base].distance_km
            return from_base[site] if isinstance(from_base, dict) else from_base
        distance_km = self.sites[site].distance_km if vessel.distance_km is None else vessel.distance_km
        if distance_km is None:
            raise ModelError(
                "crew vessels need the distance from their port. Add it.", "sites", site, "distance_km"
            )
        return distance_km


def load_fleet(path: str | os.PathLike[str] | None, **options: int | None) -> tuple[FleetFile, Source]:
    """Options that aren't None replace the keys of the same names."""
    content, source = read_yaml(EXAMPLE if path is None else Path(path))
    validate(FleetFile, content, source, lambda file, checks: check_files(file, source, checks))
    content |= {key: value for key, value in options.items() if value is not None}
    return validate_at(FleetFile, content, lambda key: f"--{key[0]}"), source
