"""Refusing work that could never be done, whatever the weather, and a grid that doesn't fit its site."""

from collections.abc import Iterator
from typing import Any

from decision.framing.strategies import Strategy
from jackup.errors import suggest
from jackup.readers.mistakes import Checks
from jackup.study.keys import Site, StudyKeys
from jackup.words import counted, listed
from simulators.clock import HOURS_PER_DAY
from simulators.inputs import ModelError
from simulators.operations.grid import COUNT_KEYS, LENGTH_KEYS
from simulators.operations.hires import Shareable
from simulators.operations.portfolio import Plan, SiteWork
from simulators.operations.tasks import FailureMode, SecondShift, Service, Technicians
from simulators.operations.vessels import CrewVessel, TowVessel

_BELONGS_TO = {
    "rings": "strings",
    "array_cable_km": "strings",
    "export_cable_km": "export_cables",
    "export_capacity_mw": "export_cables",
}


def work_of(study: Any, checks: Checks) -> Iterator[tuple[str, tuple[str, ...], FailureMode | Service]]:
    """Each site's name with each piece of its work, and the key at which that is written. Fleet files have it too."""
    for site_name, site in checks.each(study, "sites"):
        for part in ("failures", "services"):
            is_own = getattr(site, part, ()) is not None
            for name, work in checks.each(site if is_own else study, part):
                yield site_name, ("sites", site_name, part, name) if is_own else (part, name), work


def check_work(study: StudyKeys, checks: Checks) -> None:
    """Names of vessels must have been checked already: where one is unknown, nothing more is said."""
    for name, its in checks.each(study, "sites"):
        _check_layout(its, checks, "sites", name)
    for name, its_vessel in checks.each(study, "vessels"):
        with checks.one("vessels", name, "port", "distance_km"):
            if isinstance(its_vessel, TowVessel) and isinstance(km := its_vessel.port.distance_km, dict):
                _check_distances(study, km)
    for site, key, work in work_of(study, checks):
        with checks.one():
            _check_part(site, study.sites[site], key[-1], work)
        with checks.one():
            if study.technicians and work.technicians > study.technicians.count:
                team = counted(work.technicians, "technician")
                fault = f"this needs {team}, but the pool has {study.technicians.count}"
                checks.add(
                    f"{fault}. Raise technicians.count, or make the team smaller.", *key, "technicians"
                )
        with checks.one():
            _check_types(study, work, *key)
            _check_vessels(study, checks, site, work, *key)
    for name, strategy in checks.each(study, "strategies"):
        for vessel, hire in checks.each(strategy, "vessels"):
            with checks.one("strategies", name, "vessels", vessel):
                if isinstance(hire, Shareable) and hire.share < 1 and study.vessels[vessel].type != "lift":
                    does = "carries crews" if study.vessels[vessel].type == "crew" else "tows"
                    raise ModelError(
                        f"a club shares a lifting vessel, and this one {does}. Remove the share. To share "
                        "it between your own farms, list them as sites.",
                        "share",
                    )
        with checks.one("strategies", name, "second_shift"):
            if shift := strategy.second_shift:
                _check_second_shift(study, strategy, shift, _hours_of(shift, study.technicians))


def _check_distances(study: StudyKeys, by_site: dict[str, float]) -> None:
    for name in by_site:
        if name not in study.sites:
            raise ModelError(f"there is no site '{name}'. {suggest(name, study.sites)}", name)
    if missing := [name for name in study.sites if name not in by_site]:
        raise ModelError(
            f"there is no distance to {listed(missing)}. Give one for each site, or one for all."
        )


def _check_layout(site: Site, checks: Checks, *key: str) -> None:
    with checks.one(*key):
        _check_strings(site)
    for name, needed in _BELONGS_TO.items():
        with checks.one(*key, name):
            if (given := getattr(site, name)) and getattr(site, needed) is None:
                raise ModelError(f"{name} needs the site's {needed}. Add them.")
            if isinstance(given, tuple) and name != "rings":
                cables = site.turbines if needed == "strings" else site.export_cables
                if len(given) != cables:
                    raise ModelError(
                        f"this lists {len(given)}, and the site has {cables} such cables. List one for each, or give "
                        "one number for all."
                    )


def _check_strings(site: Site) -> None:
    if isinstance(site.strings, tuple) and sum(site.strings) != site.turbines:
        raise ModelError(
            f"these hold {counted(sum(site.strings), 'turbine')}, and the site has {site.turbines}. Make them agree.",
            "strings",
        )
    strings = len(site.strings) if isinstance(site.strings, tuple) else site.strings or site.turbines
    if strings > site.turbines:
        raise ModelError(
            f"{counted(site.turbines, 'turbine')} can't make {strings} strings. Give fewer.", "strings"
        )
    if (site.substations or 1) > strings:
        what = "strings" if site.strings else "turbines"
        raise ModelError(f"with {strings} {what}, a substation would serve none. Give fewer.", "substations")
    if site.strings and isinstance(site.rings, tuple) and max(site.rings, default=0) > strings:
        raise ModelError(f"there is no string {max(site.rings)}. Count them from 1 to {strings}.", "rings")


def _check_part(site_name: str, site: Site, name: str, work: FailureMode | Service) -> None:
    needed = [COUNT_KEYS[work.part_of]] if work.is_grid else []
    if isinstance(work, FailureMode) and work.rate_per_km is not None:
        needed.append(LENGTH_KEYS[work.part_of])
    if missing := [key for key in needed if getattr(site, key) is None]:
        raise ModelError(
            f"{name} has part_of: {work.part_of}, and needs {site_name}'s {' and '.join(missing)}. Add that to the "
            f"site, or give the site {'services' if isinstance(work, Service) else 'failures'} of its own.",
            "sites",
            site_name,
        )


def _hours_of(shift: SecondShift, first: Technicians | None) -> int:
    if first is None:
        raise ModelError("there is no first shift for it to follow. Add a technicians block, with its count.")
    (opens, closes), (start, end) = first.shift_hours, shift.hours_after(first.shift_hours)
    if closes == HOURS_PER_DAY:
        raise ModelError(
            "the first shift runs to midnight, so none can follow it. End technicians.shift_hours sooner."
        )
    if not (closes <= start < HOURS_PER_DAY and end <= opens + HOURS_PER_DAY):
        raise ModelError(
            f"the first shift is from {opens} to {closes}. The second must start after it and before midnight, and "
            f"end by {opens} the next day. Write it as [{closes}, {opens}], or within those hours.",
            "shift_hours",
        )
    return end - start


def _check_second_shift(study: StudyKeys, strategy: Strategy, shift: SecondShift, hours: int) -> None:
    """It is paid in any case, so it must be able to do some job."""
    crews = {name: its for name in strategy.vessels if isinstance(its := study.vessels[name], CrewVessel)}
    if not crews:
        raise ModelError("it does crews' jobs, and the strategy has no crew vessel. Add one, or remove this.")
    for name in shift.vessels or ():
        if name not in crews:
            raise ModelError(f"the strategy has no crew vessel '{name}'. {suggest(name, crews)}", "vessels")
    vessels = Plan(strategy.vessels, second_shift=shift).second_shift_vessels(study.vessels)
    teams = [
        work.technicians
        for site, _, work in work_of(study, Checks())
        for name in work.vessel
        if name in vessels and hours_needed(crews[name], study.sites[site]) <= hours
    ]
    if vessels and not teams:
        raise ModelError(
            f"in its {hours} h, no job could be reached and worked on from {listed(vessels, 'or')}. Lengthen its "
            "shift_hours, or name other vessels."
        )
    if shift.technicians < min(teams, default=0):
        raise ModelError(
            f"the smallest team has {min(teams)} technicians, so these could do no job. Give at least that many.",
            "technicians",
        )


def _check_types(study: StudyKeys, work: FailureMode | Service, *key: str) -> None:
    types = {study.vessels[name].type for name in work.vessel}
    if len(types) > 1 and "crew" in types:
        heavy = "lifting vessels" if "lift" in types else "tugs"
        raise ModelError(f"these mix crew and {heavy}. List vessels of one type.", *key, "vessel")
    if work.is_grid and "tow" in types:
        raise ModelError("only a turbine can be towed. Name a vessel of type lift or crew.", *key, "vessel")
    if isinstance(work, Service) and types != {"crew"}:
        raise ModelError("a service is done by a crew. Name a vessel of type crew.", *key, "vessel")
    if types == {"crew"} and not work.technicians:
        raise ModelError(
            "a crew vessel carries a team. Give its size, as technicians: 2.", *key, "technicians"
        )


def _check_vessels(
    study: StudyKeys, checks: Checks, site: str, work: FailureMode | Service, *key: str
) -> None:
    distance = ("sites", site, "distance_km")
    for name in work.vessel:
        with checks.one():
            vessel = study.vessels[name]
            goes_by_site = isinstance(vessel, CrewVessel) and vessel.distance_km is None
            if goes_by_site and study.sites[site].distance_km is None and checks.clear(*distance):
                checks.add(f"the crew vessel '{name}' needs the distance from its port. Add it.", *distance)
    for strategy_name, strategy in checks.each(study, "strategies"):
        with checks.one():
            terms = ("strategies", strategy_name, "vessels")
            if choices := [name for name in work.vessel if name in strategy.vessels]:
                # The first is the one that is called for, so it must be able to do the job.
                _check_crew_vessel(study, checks, site, work, choices[0], *key)
            elif strategy.vessels.keys() <= study.vessels.keys() and all(
                f.key != terms for f in checks.faults
            ):
                needs = listed((f"'{name}'" for name in work.vessel), "or")
                fault = f"nothing would do {key[-1]}, which needs the vessel {needs}"
                checks.add(f"{fault}. Add terms for it.", *terms)


def hours_needed(vessel: CrewVessel, site: Site | SiteWork) -> float:
    """To go out, set a team down, work for an hour, pick it up and come back."""
    return 1 + 2 * (vessel.sailing_minutes(site.distance_km) + vessel.transfer_minutes) / 60


def _check_crew_vessel(
    study: StudyKeys, checks: Checks, site: str, work: FailureMode | Service, name: str, *key: str
) -> None:
    vessel = study.vessels[name]
    if not isinstance(vessel, CrewVessel):
        return
    with checks.one():
        if work.technicians > vessel.seats:
            fault = (
                f"this needs {work.technicians} technicians, but '{name}' has {counted(vessel.seats, 'seat')}"
            )
            checks.add(f"{fault}. Give it more seats, or make the team smaller.", *key, "technicians")
    start, end = (study.technicians or Technicians(count=0)).shift_hours
    if 0 < end - start < (hours := hours_needed(vessel, study.sites[site])):
        raise ModelError(
            f"{site} is too far for '{name}': transit both ways, transfers and an hour of work take "
            f"{hours:.1f} h, and the shift is {end - start} h. Use a faster vessel, a longer shift, or one that "
            "stays on site.",
            *(("sites", site) if vessel.distance_km is None else ("vessels", name)),
            "distance_km",
        )
