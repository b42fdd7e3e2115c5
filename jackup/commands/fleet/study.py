"""A fleet file's sites and work as a study, which checks them, reads their weather and can simulate a plan."""

from collections.abc import Mapping
from typing import Any

from decision.fleet.inputs import CrewOnOffer
from decision.fleet.work import teams_carried
from jackup.commands.fleet.inputs import FleetFile
from jackup.errors import suggest
from jackup.readers.yaml_file import Source, validate
from jackup.study.model import Study, set_source
from simulators.inputs import Model, ModelError
from simulators.operations.tasks import FailureMode, Service
from simulators.operations.vessels import CrewVessel, LiftVessel

_SHARED_KEYS = {"name", "currency", "discount_rate", "electricity_price", "seed", "day_rates"}
_ENOUGH_TECHNICIANS = 100_000


def as_given(model: Model, **chosen: Any) -> dict[str, Any]:
    return model.model_dump(mode="json", exclude_unset=True, **chosen)


def sailing_hours(file: FleetFile, vessel: CrewOnOffer, site: str) -> float:
    return vessel.sailing_minutes(file.distance_km(vessel, site)) / 60


def able_vessels(file: FleetFile, site: str, name: str, work: FailureMode | Service) -> list[str]:
    """Those of its vessels that could do some work in calm weather. Refuses work that has none."""
    key, shift = (*file.work_key(site, name), "vessel"), file.shift_hours[1] - file.shift_hours[0]
    able = []
    for choice in dict.fromkeys(work.vessel):
        if (vessel := file.vessels.get(choice)) is None:
            raise ModelError(f"there is no vessel '{choice}'. {suggest(choice, file.vessels)}", *key)
        if vessel.type == "lift" or teams_carried(vessel, work, sailing_hours(file, vessel, site), shift):
            able.append(choice)
    if not able:
        raise ModelError(
            f"none of these can take {work.technicians} technicians to {site}, leave them an hour for {name} and "
            f"be back within the shift of {shift} h. Give more seats, a faster vessel, a longer shift or a base.",
            *key,
        )
    return able


def study_keys(file: FleetFile, aliases: Mapping[str, str]) -> dict[str, Any]:
    """All but the strategies. `aliases` are further names for vessels, each to be called on after the first."""
    keys = {"format": 1, "life_years": file.whole_years, **as_given(file, include=_SHARED_KEYS)}
    if "shift_hours" in file.model_fields_set:
        keys["technicians"] = {"count": _ENOUGH_TECHNICIANS, "shift_hours": list(file.shift_hours)}

    def written(work: FailureMode | Service, vessels: list[str]) -> dict[str, Any]:
        return as_given(work) | {"vessel": [n for name in vessels for n in (name, aliases.get(name)) if n]}

    shared = {
        part: {name: written(work, list(work.vessel)) for name, work in getattr(file, part).items()}
        for part in ("failures", "services")
    }
    keys["sites"] = {}
    for site_name, site in file.sites.items():
        keys["sites"][site_name] = as_given(site, exclude={"extensions"})
        for part, works in file.work_at(site_name).items():
            here = {n: written(work, able_vessels(file, site_name, n, work)) for n, work in works.items()}
            if here != shared[part] or getattr(site, part) is not None:
                keys["sites"][site_name][part] = here
    vessels = {name: _vessel_keys(file, name) for name in file.vessels}
    vessels |= {alias: dict(vessels[name]) for name, alias in aliases.items()}
    return keys | {part: works for part, works in shared.items() if works} | {"vessels": vessels}


def _vessel_keys(file: FleetFile, name: str) -> dict[str, Any]:
    """A study's vessel has one distance, so one at a base gets the mean over the sites that it works at."""
    vessel = file.vessels[name]
    keys = as_given(vessel, include=set((CrewVessel if vessel.type == "crew" else LiftVessel).model_fields))
    if vessel.type == "crew" and vessel.base is not None:
        distances_km = [
            file.distance_km(vessel, site)
            for site in file.sites
            for works in file.work_at(site).values()
            for work_name, work in works.items()
            if name in able_vessels(file, site, work_name, work)
        ]
        keys["distance_km"] = round(sum(distances_km) / max(len(distances_km), 1), 6)
    return keys


def study_of(keys: dict[str, Any], source: Source) -> Study:
    """Its keys are the fleet file's, so its refusals name the right lines."""
    study = validate(Study, keys, Source(source.path, source.lines))
    set_source(study, source)
    return study
