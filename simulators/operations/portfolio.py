"""The physical side of a study: its sites, their work, and the vessels and people that they share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simulators.inputs import FloatArray
from simulators.operations.hires import Hire, Shareable, same_terms, stays_on
from simulators.operations.tasks import FailureMode, Monitoring, SecondShift, Service, Spares, Technicians
from simulators.operations.vessels import CrewVessel, LiftVessel, Vessel


@dataclass(frozen=True, eq=False)
class SiteWork:
    name: str
    turbines: int
    start_year: int
    end_year: int
    distance_km: float | None
    failures: Mapping[str, FailureMode]
    services: Mapping[str, Service]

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


@dataclass(frozen=True, eq=False)
class Plan:
    """What the simulator needs to know of a strategy."""

    vessels: Mapping[str, Hire]
    monitoring: Monitoring | None = None
    under_contract: bool = False
    spares: Mapping[str, Spares] = field(default_factory=dict)  # by mode
    abandons: bool = False  # the failures that come after their last hour
    last_hours: Mapping[int, LastHours] = field(default_factory=dict)  # by task, for those that have any
    second_shift: SecondShift | None = None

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

    def keeps(self, other: "Plan", unit: tuple[str, int]) -> bool:
        """Whether a unit runs straight through a switch. A provider's vessel never becomes the owner's."""
        alike = same_terms if self.under_contract else stays_on
        return self.under_contract == other.under_contract and alike(self.hire_of(unit), other.hire_of(unit))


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
    def contested_repairs(self) -> FloatArray:
        """By task: 1 for the repairs that make up the backlog.

        Those are the ones whose vessels or shifts differ between strategies or, if none does, all.
        """
        is_repair = self.task_modes.sum(axis=1)
        differ = {unit[0] for unit in self.units if not all(self.plans[0].keeps(p, unit) for p in self.plans)}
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
    def has_spares(self) -> bool:
        return any(plan.stock_of(mode) for plan in self.plans for mode in self.modes)

    @property
    def has_renewed_parts(self) -> bool:
        return any(mode.renewal_matters for site in self.sites for mode in site.failures.values())

    @property
    def shift_hours(self) -> tuple[int, int]:
        return (self.technicians or Technicians(count=0)).shift_hours

    def turbine_years(self, edges_years: FloatArray) -> FloatArray:
        """By period and site."""
        return np.transpose([site.turbines * np.diff(site.age(edges_years)) for site in self.sites])

    def expected_failures(self, mode: str, study_years: FloatArray | float, factor: float = 1) -> FloatArray:
        """Of all turbines, never stopped, from the start up to each study year."""
        sites = (site for site in self.sites if mode in site.failures)
        return np.sum(
            [s.turbines * s.failures[mode].expected_failures(s.age(study_years), factor) for s in sites],
            axis=0,
        )

    def lift_hours(self, task: Task, vessel: LiftVessel) -> int:
        return vessel.job_hours(task.work.hours)

    def window(self, task: Task, name: str) -> tuple[str, int]:
        """The vessel, and the workable hours on end that it needs to start a lift."""
        vessel = self.vessels[name]
        return name, vessel.window_hours(self.lift_hours(task, vessel)) if isinstance(
            vessel, LiftVessel
        ) else 1

    @cached_property
    def windows(self) -> list[tuple[str, int]]:
        lifts = (
            (task, name)
            for task in self.tasks
            for name in task.work.vessel
            if self.vessels[name].type == "lift"
        )
        return list(dict.fromkeys([*(self.window(task, name) for task, name in lifts), *self.others_windows]))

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
