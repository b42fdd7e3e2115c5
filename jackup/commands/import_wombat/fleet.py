"""WOMBAT's equipment as a study's vessels: their types, and which of them does each task."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from jackup.commands.import_wombat.writing import given, name_for
from jackup.readers.wombat.blocks import Notes
from jackup.readers.wombat.equipment import Equipment, LibraryPort
from jackup.readers.wombat.plant import LibraryTask
from simulators.clock import HOURS_PER_DAY
from simulators.operations.vessels import KMH_PER_KNOT

Type = Literal["crew", "lift", "tow"]
_HEAVY = {"LCN", "MCN", "CAB", "AHV", "VSG"}


@dataclass(eq=False)
class Vessel:
    """One of the study's, which stands for one or more of the library's. The first gives its keys."""

    name: str
    type: Type
    members: list[Equipment]
    tasks: list[LibraryTask] = field(default_factory=list)  # those that it is first choice for

    @property
    def first(self) -> Equipment:
        return self.members[0]

    @property
    def team(self) -> int:
        return max(self.first.wages.people, 1)

    @property
    def jobs_per_year(self) -> float:
        return sum(map(jobs_per_year, self.tasks))

    @property
    def hours_per_year(self) -> float:
        return sum(jobs_per_year(task) * task.hours for task in self.tasks)

    @property
    def move_hours(self) -> float:
        """For each lift: the crew's transfers, and the nights of a mean job if the vessel works by day only."""
        start, end = self.first.setting.workday
        mean_hours = self.hours_per_year / self.jobs_per_year if self.tasks else 0
        return round(2 * self.first.transfer_hours + mean_hours * (HOURS_PER_DAY / (end - start) - 1), 1)


def jobs_per_year(task: LibraryTask) -> float:
    """In the whole farm, in the long run."""
    return task.units / task.years / (math.gamma(1 + 1 / task.shape) if task.shape else 1)


def vessels_of(equipment: Sequence[Equipment], notes: Notes) -> list[Vessel]:
    """A study gives a lift or a tow to one kind of vessel only, so those that can do the same work become one."""
    groups: dict[object, Vessel] = {}
    for each in equipment:
        if not each.season:
            notes.add("left_out", each.name, "there is no day of the year on which it can work.")
            continue
        for its_type, member in _roles(each):
            key = member if its_type == "crew" else (its_type, frozenset(member.capability))
            groups.setdefault(key, Vessel("", its_type, [])).members.append(member)
    names: list[str] = []
    for vessel in groups.values():
        text = vessel.first.name.rstrip("0123456789") if len(vessel.members) > 1 else vessel.first.name
        vessel.name = name_for(text, names)
        names.append(vessel.name)
        for other in vessel.members[1:]:
            if replace(other, season=vessel.first.season) != vessel.first:
                notes.add(
                    "approximated",
                    other.name,
                    f"it has the limits, prices and strategy of {vessel.first.name}.",
                )
            if other.strategy != vessel.first.strategy:
                notes.warn(
                    f"{other.name} and {vessel.first.name} do the same work on different strategies, which a study "
                    f"can't mix. Both are on '{vessel.first.strategy}', so expect other costs than WOMBAT's."
                )
    return list(groups.values())


def _roles(equipment: Equipment) -> Iterator[tuple[Type, Equipment]]:
    """A tug that also works at sea is two vessels."""
    if "TOW" in equipment.capability:
        yield "tow", replace(equipment, capability=("TOW",))
    if codes := tuple(code for code in equipment.capability if code != "TOW"):
        lifts = _HEAVY.intersection(codes) or (
            "SCN" in codes and equipment.setting.workday == (0, HOURS_PER_DAY)
        )
        yield "lift" if lifts and "CTV" not in codes else "crew", replace(equipment, capability=codes)


def choices_for(task: LibraryTask, name: str, vessels: Sequence[Vessel], notes: Notes) -> list[Vessel]:
    """Best first. As in WOMBAT, a turbine that can be towed is towed."""
    codes = [code for code in task.equipment if code != "TOW" or task.part_of == "turbine"]
    codes.sort(key=lambda code: code != "TOW")
    able = list(dict.fromkeys(v for code in codes for v in vessels if code in v.first.capability))
    if (
        able and able[0].type == "crew"
    ):  # only the first is called out, so one that is there anyway goes first
        able.sort(key=lambda vessel: (vessel.type != "crew", vessel.first.strategy != "scheduled"))
    choices = [vessel for vessel in able if (vessel.type == "crew") == (able[0].type == "crew")]
    if len(able) > (len(choices) if choices and choices[0].type == "crew" else 1):
        notes.add("approximated", name, f"only {able[0].name} and its like do it, though others could.")
    return choices


def shift_of(vessels: Sequence[Vessel], workday: tuple[int, int], notes: Notes) -> tuple[int, int]:
    """All crews keep the hours of the vessel with the most work."""
    crews = [vessel for vessel in vessels if vessel.type == "crew"]
    shift = max(crews, key=lambda vessel: vessel.hours_per_year).first.setting.workday if crews else workday
    for vessel in crews:
        if vessel.first.setting.workday != shift:
            notes.add("approximated", vessel.name, f"it works the one shift, from {shift[0]} to {shift[1]}.")
    return shift


def vessel_keys(
    vessel: Vessel, shift: tuple[int, int], seats: int, port: LibraryPort | None, notes: Notes
) -> dict[str, Any]:
    """`seats` are those of one team."""
    first = vessel.first
    if vessel.type == "crew":
        own = _crew_keys(vessel, shift, seats, notes)
    elif vessel.type == "lift":
        own = _lift_keys(vessel, notes)
    else:
        own = _tow_keys(vessel, port, notes)
    if vessel.type != "crew" and first.wages.people:
        notes.add(
            "left_out", vessel.name, "the size of its crew, who come with it and are none of the technicians."
        )
    limits = given(max_wave_m=first.max_wave_m, max_wind_ms=first.max_wind_ms)
    return {"type": vessel.type} | own | limits | given(mobilisation_cost=first.mobilisation_cost or None)


def _knots(kmh: float) -> float:
    return min(max(round(kmh / KMH_PER_KNOT, 2), 0.1), 1000)


def _crew_keys(vessel: Vessel, shift: tuple[int, int], seats: int, notes: Notes) -> dict[str, Any]:
    first = vessel.first
    km = first.setting.distance_km
    transfers = min(2 * first.transfer_hours, shift[1] - shift[0] - 1)
    if (on_site := shift[1] - shift[0] - 2 * km / first.speed_kmh) < transfers + 1.1 and km:
        notes.add(
            "approximated", vessel.name, f"it can't sail {km:g} km and back in a shift, so it stays on site."
        )
        km, on_site = 0, shift[1] - shift[0]
    # A team here spends whole days on a job. WOMBAT's one crew goes straight on to the next.
    days = sum(jobs_per_year(task) * math.ceil(task.hours / (on_site - transfers)) for task in vessel.tasks)
    hours = vessel.hours_per_year + transfers * vessel.jobs_per_year
    teams = min(math.ceil(round(days * (on_site - transfers) / hours, 6)), 1000 // seats) if days else 1
    notes.add(
        "approximated",
        vessel.name,
        "WOMBAT's vessel has one crew, which goes from job to job. A team here does one job a day, so max_teams is "
        "the fewest that get as much done.",
    )
    return {
        "speed_knots": _knots(first.speed_kmh),
        "distance_km": km,
        "transfer_minutes": round(30 * transfers),
        "max_teams": teams,
        "seats": teams * seats,
    }


def _lift_keys(vessel: Vessel, notes: Notes) -> dict[str, Any]:
    if vessel.first.setting.workday != (0, HOURS_PER_DAY):
        why = "it works day and night, so the nights of its mean job are added to each as move_hours."
        notes.add("approximated", vessel.name, why)
    notes.add(
        "left_out",
        vessel.name,
        "speed and port_distance, since a lifting vessel arrives at the farm and stays.",
    )
    return {"work": "cumulative", "move_hours": vessel.move_hours}


def _tow_keys(vessel: Vessel, port: LibraryPort | None, notes: Notes) -> dict[str, Any]:
    first = vessel.first
    keys: dict[str, Any] = {"distance_km": first.setting.distance_km}
    if not first.setting.distance_km:
        notes.add(
            "warnings",
            vessel.name,
            "no distance to its port is given, so a tow takes no time. Set distance_km.",
        )
    if port:
        keys |= {"berths": port.berths, "crane_hours": port.setting.workday}
        keys |= given(fee_per_day=port.fee_per_day or None, fee_per_year=port.fee_per_year or None)
    else:
        notes.add("assumed", vessel.name, "the project has no port, so its port has one berth and no fees.")
    notes.add(
        "approximated",
        vessel.name,
        "each tow waits for an unbroken window, where WOMBAT's starts at once if one is near. Tugs work day and "
        "night with no crew_transfer_time, and only jobs that need a tow are done at the quay.",
    )
    return {
        "speed_knots": _knots(first.speed_kmh),
        "tow_speed_knots": _knots(first.tow_speed_kmh),
        "disconnect_hours": first.unmoor_hours,
        "reconnect_hours": first.reconnect_hours,
        "port": keys,
    }
