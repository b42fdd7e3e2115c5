"""WOMBAT's failures and maintenance as a study's failure modes and services."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from jackup.commands.import_wombat.fleet import Vessel, choices_for
from jackup.commands.import_wombat.writing import Lines, given, name_for
from jackup.readers.wombat.blocks import Notes
from jackup.readers.wombat.plant import LibraryTask
from jackup.words import counted, listed
from simulators.clock import DAYS_PER_YEAR
from simulators.operations.grid import Grid

_SHORTEST_HOURS = 0.02
_MOST_SERVICES = 20


@dataclass
class ImportedWork:
    failures: Lines = field(default_factory=Lines)
    services: Lines = field(default_factory=Lines)
    seats: dict[Vessel, int] = field(default_factory=dict)  # of each vessel that is named: its largest team


def work_of(
    tasks: Sequence[LibraryTask], vessels: Sequence[Vessel], grid: Grid, life_years: int, notes: Notes
) -> ImportedWork:
    """Each vessel is also given the tasks that it is first choice for."""
    work, names = ImportedWork(), _names(tasks)
    for task, name in zip(tasks, names, strict=True):
        if task.shape is None and task.years >= life_years:
            notes.add("left_out", name, "it wouldn't fall due within the project's life.")
        elif not (choices := choices_for(task, name, vessels, notes)):
            needs = listed(task.equipment, "or")
            notes.add("left_out", name, f"no vessel of the project has the capability {needs}.")
            notes.add(
                "warnings",
                name,
                "no vessel can do this, so WOMBAT never does. It was left out, with any output that it would lose.",
            )
        else:
            choices[0].tasks.append(task)
            for vessel in choices:
                work.seats[vessel] = max(work.seats.get(vessel, 1), choices[0].team)
            _add(work, task, name, choices, task.units / grid.count(task.part_of), notes)
    if len(work.services) > _MOST_SERVICES:
        work.services = _joined(work.services, notes)
    _note_rules(work, notes)
    return work


def _names(tasks: Sequence[LibraryTask]) -> list[str]:
    """By description, with the part's name where several parts use the same one."""
    parts = Counter(description for description, _ in {(task.description, task.part) for task in tasks})
    names: list[str] = []
    for task in tasks:
        is_clear = parts[task.description] == 1 and task.description.lower() not in (
            "",
            "n/a",
            "na",
            "failure",
        )
        names.append(name_for(task.description if is_clear else f"{task.part} {task.description}", names))
    return names


def _add(
    work: ImportedWork, task: LibraryTask, name: str, choices: Sequence[Vessel], share: float, notes: Notes
) -> None:
    """`share` is that of the study's turbines, cables or substations that have the task."""
    by_crew = choices[0].type == "crew"
    if share != 1:
        notes.add(
            "approximated", name, "only some units have it, so it is spread over all at a rate to match."
        )
    if task.hours < _SHORTEST_HOURS:
        notes.add("approximated", name, "it takes no time in WOMBAT, and a minute here.")
    hours = max(task.hours, _SHORTEST_HOURS)
    keys = given(
        part_of=None if task.part_of == "turbine" else task.part_of,
        parts_cost=task.materials or None,
        technicians=choices[0].team if by_crew else None,
        vessel=choices[0].name if len(choices) == 1 else [vessel.name for vessel in choices],
    )
    if task.shape is None and by_crew:
        if task.reduction:
            notes.add(
                "left_out", f"operation_reduction of {name}", "a service loses nothing until work starts."
            )
        per_year = min(max(share / task.years, 0.01), DAYS_PER_YEAR)
        keys |= given(months=list(range(task.month, 13)) if task.month > 1 else None)
        work.services[name] = {"per_year": per_year, "hours": hours} | keys | _at_work(task, 0, by_crew)
        return
    if task.shape is None:
        notes.add(
            "approximated",
            name,
            "only crews do services, so it is a failure mode that comes as often, in any month.",
        )
    rate: dict[str, Any] = {"rate": share / task.years}
    if task.shape not in (None, 1):  # WOMBAT draws each failure's time afresh from the last
        rate = {
            "life_curve": [{"shape": task.shape, "characteristic_life_years": task.years / share}],
            "renewed": True,
        }
    lost = task.reduction
    if task.part_of == "array_cable" and 0 < lost < 1:
        notes.add(
            "approximated", name, "an array cable is live or dead, and as in WOMBAT this leaves it live."
        )
        lost = 0
    if task.replacement:
        notes.add(
            "approximated", name, "replacing the part doesn't cancel its other jobs or restart their clocks."
        )
    if task.replacement and task.reduction == 1:
        notes.add(
            "warnings",
            name,
            "WOMBAT 0.13.5 never lets a part fail again after a replacement with operation_reduction: 1. Here it "
            "does, so expect more failures than WOMBAT reports.",
        )
    loss = given(output_lost=None if lost == 1 else lost) | _at_work(task, lost, by_crew)
    work.failures[name] = rate | {"repair_hours": hours} | keys | loss


def _at_work(task: LibraryTask, lost: float, by_crew: bool) -> dict[str, Any]:
    """WOMBAT stops a turbine or a substation from the start of a job to its end, and leaves a cable as it is."""
    at_work = lost if task.part_of.endswith("cable") else 1
    keys = {} if task.part_of == "turbine" else {"output_lost_at_work": at_work}
    return keys | ({"stopped_until_done": True} if by_crew and lost < at_work else {})


def _joined(services: Lines, notes: Notes) -> Lines:
    """Those that differ only in their hours and parts become one."""
    joined = Lines()
    firsts: dict[str, str] = {}
    for name, keys in services.items():
        first = firsts.setdefault(
            str({k: v for k, v in keys.items() if k not in ("hours", "parts_cost")}), name
        )
        if first != name:
            notes.add(
                "approximated",
                name,
                f"a study has up to {_MOST_SERVICES} services, so it is part of {first}.",
            )
            keys = keys | {
                key: joined[first].get(key, 0) + keys.get(key, 0) for key in ("hours", "parts_cost")
            }
        joined[first] = keys
    return joined


def _note_rules(work: ImportedWork, notes: Notes) -> None:
    if work.services:
        why = "the first round is due at once, and the rest by the calendar. WOMBAT's first is one interval later, "
        why += "and its clocks stop while a turbine is down."
        notes.add("approximated", "Services", why)
    if any(keys.get("output_lost", 1) < 1 for keys in work.failures.values()):
        why = "it can't come again while its job is open, and of several reductions the deepest counts."
        notes.add("approximated", "A failure that leaves the turbine running", why)
    if any(keys.get("part_of") == "substation" for keys in (work.failures | work.services).values()):
        why = "its outages count in energy availability. WOMBAT counts them in time availability too."
        notes.add("approximated", "A substation", why)
    if free := sum(keys.get("output_lost") == 0 for keys in work.failures.values()):
        notes.warn(
            f"operation_reduction is 0 in {counted(free, 'failure mode')}, so nothing is lost while the repair waits. "
            "Putting it off is then free, and the advice will favour that. Before you rely on it, remove "
            "output_lost: 0 wherever a failure would really stop output."
        )
