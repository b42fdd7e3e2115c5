"""The physical side of a study: its sites, their work, and the vessels and people that they share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from simulators.inputs import FloatArray, IntArray
from simulators.operations.grid import GRID_PARTS, Grid, GridKeys
from simulators.operations.hires import Hire, Shareable, same_terms, stays_on
from simulators.operations.kernel.records import COVERS_PARTS, COVERS_VESSEL
from simulators.operations.tasks import FailureMode, Monitoring, SecondShift, Service, Spares, Technicians
from simulators.operations.vessels import CrewVessel, LiftVessel, TowVessel, Vessel


@dataclass(frozen=True, eq=False)
class SiteWork:
    name: str
    turbines: int
    start_year: int
    end_year: int
    distance_km: float | None
    failures: Mapping[str, FailureMode]
    services: Mapping[str, Service]
    grid_keys: GridKeys = field(default_factory=GridKeys)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.turbines, self.grid_keys)

    def count(self, work: FailureMode | Service) -> int:
        """The turbines, cables or substations that have this work."""
        return self.grid.count(work.part_of)

    def expected_failures(self, mode: str, study_years: FloatArray | float, factor: float = 1) -> FloatArray:
        """Of them all, never stopped, up to each study year."""
        its = self.failures[mode]
        return self.count(its) * its.expected_failures(self.age(study_years), factor)

    def age(self, study_years: FloatArray | float) -> FloatArray:
        """It stands still before the site is commissioned and after it retires."""
        return np.clip(study_years, self.start_year, self.end_year) - self.start_year


@dataclass(frozen=True, eq=False)
class Task:
    """A failure mode or a service at one site."""

    site: int
    name: str
    work: FailureMode | Service


class LastHours(NamedTuple):
    """The latest that a failure may come, and that its turbine may run again, for the repair to pay."""

    failure: int
    restart: int
    failure_with_spare: int  # while one is left over, which is paid for and needs no wait


@dataclass(frozen=True)
class Cover:
    """What a contract's provider bears."""

    vessels: bool = False
    parts: bool = False
    modes: tuple[str, ...] | None = None  # failure modes and services. None for all of the turbines'

    def of(self, task: Task) -> int:
        """As the kernel's flags."""
        in_scope = not task.work.is_grid if self.modes is None else task.name in self.modes
        return in_scope * (self.vessels * COVERS_VESSEL + self.parts * COVERS_PARTS)


class Indemnity(NamedTuple):
    """The failures that are insured, and when their lost output counts."""

    modes: tuple[str, ...] | None  # None for those of cables and substations
    waiting_days: float
    days: float | None

    def insures(self, task: Task) -> bool:
        in_scope = task.work.is_grid if self.modes is None else task.name in self.modes
        return in_scope and isinstance(task.work, FailureMode)


@dataclass(frozen=True, eq=False)
class Plan:
    """What the simulator needs to know of a strategy."""

    vessels: Mapping[str, Hire]
    monitoring: Monitoring | None = None
    cover: Cover = Cover()
    spares: Mapping[str, Spares] = field(default_factory=dict)  # by mode
    abandons: bool = False  # the failures that come after their last hour
    last_hours: Mapping[int, LastHours] = field(default_factory=dict)  # by task, for those that have any
    second_shift: SecondShift | None = None
    indemnity: Indemnity | None = None
    is_guaranteed: bool = False  # the output that a contract's provider answers for isn't claimed too

    def stock_of(self, mode: str) -> int:
        return self.spares[mode].stock if mode in self.spares else 0

    @property
    def charters_out(self) -> bool:
        return any(hire.hire == "own" and hire.charter_out for hire in self.vessels.values())

    def hire_of(self, unit: tuple[str, int]) -> Hire | None:
        hire = self.vessels.get(unit[0])
        return hire if hire and unit[1] < hire.count else None

    def share_of(self, unit: tuple[str, int]) -> float:
        """Of a unit's costs and income, that is the owner's and not the other members' of a club."""
        return hire.share if isinstance(hire := self.hire_of(unit), Shareable) else 1

    def second_shift_vessels(self, vessels: Mapping[str, Vessel]) -> list[str]:
        """Unless they are named: its crew vessels that stay on site, or all of them if none does."""
        if not (self.second_shift and self.second_shift.technicians):
            return []
        crews = {name: its for name in self.vessels if isinstance(its := vessels[name], CrewVessel)}
        on_site = [name for name, vessel in crews.items() if vessel.distance_km == 0 or vessel.port_calls]
        return list(self.second_shift.vessels or on_site or crews)


@dataclass(frozen=True, eq=False)
class Portfolio:
    sites: Sequence[SiteWork]
    vessels: Mapping[str, Vessel]
    plans: Sequence[Plan]
    technicians: Technicians | None  # None if there are always enough
    transit_hours: FloatArray  # by site and site

    @cached_property
    def tasks(self) -> list[Task]:
        return [
            Task(number, name, work)
            for number, site in enumerate(self.sites)
            for works in (site.failures, site.services)
            for name, work in works.items()
        ]

    @cached_property
    def modes(self) -> list[str]:
        """The names of the failure modes. Sites may share a name, and then share its uncertainty."""
        return list(dict.fromkeys(name for site in self.sites for name in site.failures))

    @cached_property
    def task_modes(self) -> FloatArray:
        """By task and mode: 1 where the task is that mode."""
        is_failure = [isinstance(task.work, FailureMode) for task in self.tasks]
        names = np.array([[task.name == mode for mode in self.modes] for task in self.tasks], float)
        return names * np.array(is_failure)[:, None]

    @cached_property
    def task_sites(self) -> FloatArray:
        """By task and site: 1 where the task is at that site."""
        return np.eye(len(self.sites))[[task.site for task in self.tasks]]

    @cached_property
    def grid_tasks(self) -> FloatArray:
        """By task: 1 for those on cables and substations."""
        return np.array([task.work.is_grid for task in self.tasks], float)

    @cached_property
    def grid_modes(self) -> list[str]:
        return [
            mode for mode, tasks in zip(self.modes, self.grid_tasks @ self.task_modes, strict=True) if tasks
        ]

    @property
    def has_grid(self) -> bool:
        return bool(self.grid_tasks.any())

    @cached_property
    def grid_edges(self) -> IntArray:
        """Assets are numbered: all turbines, and then each site's `GRID_PARTS`. The first of each, and the end."""
        counts = [site.grid.count(part) for site in self.sites for part in GRID_PARTS]
        return np.cumsum([self.turbines, *(counts if self.has_grid else ())])

    def assets_of(self, task: Task) -> range:
        """The numbers of the turbines, cables or substations that have a task."""
        first = sum(site.turbines for site in self.sites[: task.site])
        if task.work.is_grid:
            first = self.grid_edges[task.site * len(GRID_PARTS) + GRID_PARTS.index(task.work.part_of)]
        return range(first, first + self.sites[task.site].count(task.work))

    def turbines_among(self, failures: Sequence[tuple[int, int]]) -> int:
        """How many of these, each a task and an hour, are not the grid's."""
        return sum(not self.tasks[task].work.is_grid for task, _ in failures)

    def typical_assets(self, task: Task) -> IntArray:
        return self.assets_of(task).start + self.sites[task.site].grid.typical_first(task.work.part_of)

    @cached_property
    def backlog_weights(self) -> FloatArray:
        """By task: the waiting turbines that an open job counts as. A grid fault's are those that it puts out."""
        weights = self.contested_repairs.copy()
        for number, task in enumerate(self.tasks):
            if task.work.is_grid and isinstance(task.work, FailureMode):
                put_out = task.work.output_lost * self.sites[task.site].grid.turbines_put_out(
                    task.work.part_of
                )
                weights[number] *= np.ceil(put_out.clip(1).mean())
        return weights

    @cached_property
    def contested_repairs(self) -> FloatArray:
        """By task: 1 for the repairs that make up the backlog.

        Those are the ones whose vessels or shifts differ between strategies or, if none does, all.
        """
        is_repair = self.task_modes.sum(axis=1)
        differ = {
            unit[0] for unit in self.units if not all(self.keeps(self.plans[0], p, unit) for p in self.plans)
        }
        if any(plan.second_shift != self.plans[0].second_shift for plan in self.plans):
            differ.update(*(plan.second_shift_vessels(self.vessels) for plan in self.plans))
        contested = is_repair * [not differ.isdisjoint(task.work.vessel) for task in self.tasks]
        return contested if contested.any() else is_repair

    @cached_property
    def units(self) -> list[tuple[str, int]]:
        """Each vessel as many times as any strategy has it, and at least once."""
        return [
            (name, number)
            for name in self.vessels
            for number in range(
                max((plan.vessels[name].count for plan in self.plans if name in plan.vessels), default=1)
            )
        ]

    @property
    def turbines(self) -> int:
        return sum(site.turbines for site in self.sites)

    @property
    def charters_out(self) -> bool:
        return any(plan.charters_out for plan in self.plans)

    @property
    def tugs(self) -> dict[str, TowVessel]:
        return {name: vessel for name, vessel in self.vessels.items() if isinstance(vessel, TowVessel)}

    @property
    def is_insured(self) -> bool:
        return any(plan.indemnity for plan in self.plans)

    @property
    def has_spares(self) -> bool:
        return any(plan.stock_of(mode) for plan in self.plans for mode in self.modes)

    @property
    def has_renewed_parts(self) -> bool:
        return any(mode.renewal_matters for site in self.sites for mode in site.failures.values())

    @property
    def shift_hours(self) -> tuple[int, int]:
        return (self.technicians or Technicians(count=0)).shift_hours

    def keeps(self, plan: Plan, other: Plan, unit: tuple[str, int]) -> bool:
        """Whether a unit runs straight through a switch. A provider's vessel never becomes the owner's."""
        is_owners, is_owners_then = (self.owners_share(each, unit[0]) > 0 for each in (plan, other))
        alike = stays_on if is_owners else same_terms
        return is_owners == is_owners_then and alike(plan.hire_of(unit), other.hire_of(unit))

    def owners_share(self, plan: Plan, vessel: str) -> float:
        """Of the hours of work that a vessel is expected to have in a lifetime. At 0 it is the provider's."""
        if not plan.cover.vessels or (plan.cover.modes is None and not self.has_grid):
            return float(not plan.cover.vessels)
        its, hours, is_owners = self.vessels[vessel], [], []
        for task, jobs in zip(self.tasks, self._jobs_in_a_lifetime, strict=True):
            able = [name for name in task.work.vessel if name in plan.vessels]
            if vessel in (able if isinstance(its, CrewVessel) else able[:1]):
                each = self.lift_hours(task, its) if isinstance(its, LiftVessel) else task.work.hours
                hours.append(jobs * each)
                is_owners.append(not plan.cover.of(task))
        return float(np.average(is_owners, weights=hours if any(hours) else None)) if hours else 1

    def expected_jobs(self, edges_years: FloatArray) -> FloatArray:
        """By period and task, at the study's own rates."""
        so_far = []
        for task in self.tasks:
            site, work = self.sites[task.site], task.work
            age = site.age(edges_years)
            each = work.per_year * age if isinstance(work, Service) else work.expected_failures(age)
            so_far.append(site.count(work) * each)
        return np.diff(so_far).T

    @cached_property
    def _jobs_in_a_lifetime(self) -> FloatArray:
        return np.ravel(self.expected_jobs(np.array([0, max(site.end_year for site in self.sites)], float)))

    def turbine_years(self, edges_years: FloatArray) -> FloatArray:
        """By period and site."""
        return np.transpose([site.turbines * np.diff(site.age(edges_years)) for site in self.sites])

    def expected_failures(self, mode: str, study_years: FloatArray | float, factor: float = 1) -> FloatArray:
        """At all sites, never stopped, from the start up to each study year."""
        sites = (site for site in self.sites if mode in site.failures)
        return np.sum([site.expected_failures(mode, study_years, factor) for site in sites], axis=0)

    def lift_hours(self, task: Task, vessel: LiftVessel) -> int:
        return vessel.job_hours(task.work.hours)

    def windows_for(self, task: Task, name: str) -> list[tuple[str, int]]:
        """The vessel, with the workable hours on end that it needs to start a lift, or each of the two tows."""
        vessel = self.vessels[name]
        if isinstance(vessel, TowVessel):
            legs = vessel.legs(self.sites[task.site].name)
            return [(name, legs.to_port), (name, legs.home)]
        if isinstance(vessel, LiftVessel):
            return [(name, vessel.window_hours(self.lift_hours(task, vessel)))]
        return []

    @cached_property
    def windows(self) -> list[tuple[str, int]]:
        own = [self.windows_for(task, name) for task in self.tasks for name in task.work.vessel]
        return list(dict.fromkeys(chain(*own, self.others_windows)))

    @property
    def others_windows(self) -> list[tuple[str, int]]:
        """For the jobs of a club's other members, where the study states their length."""
        return [
            (name, vessel.window_hours(vessel.job_hours(hire.others.repair_hours)))
            for plan in self.plans
            for name, hire in plan.vessels.items()
            if isinstance(hire, Shareable) and hire.others and hire.others.repair_hours
            if isinstance(vessel := self.vessels[name], LiftVessel)
        ]
