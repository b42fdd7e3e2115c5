"""Putting vessel clubs into the kernel's records: whose work shares each vessel, and how much of it there is."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from simulators.clock import HOURS_PER_DAY
from simulators.inputs import FloatArray, IntArray
from simulators.operations.hires import Others, Shareable
from simulators.operations.kernel import records
from simulators.operations.kernel.records import CLUB_FACTORS, HOUR, MONTH, NONE, OWNER, YEAR
from simulators.operations.portfolio import Plan, Portfolio
from simulators.operations.tasks import FailureMode
from simulators.operations.vessels import LiftVessel

_MONTHS = YEAR // MONTH
_MOST_TURBINES_FOLLOWED = 10_000  # more are taken to fail at their full rate, however many of them wait


class Club(NamedTuple):
    vessel: str
    share: float
    others: Others
    tasks: tuple[int, ...]  # the owner's that the vessel does

    def farms(self, portfolio: Portfolio) -> float:
        """How many like the owner's the others have between them."""
        return (
            1 / self.share - 1 if self.others.turbines is None else self.others.turbines / portfolio.turbines
        )

    def owners_jobs(self, portfolio: Portfolio) -> FloatArray:
        """By its task: those expected in the study, at the rates as given."""
        return np.array(
            [_failures(portfolio, task, 1).sum() * _turbines(portfolio, task) for task in self.tasks]
        )

    def owners_part_of_the_jobs(self, portfolio: Portfolio) -> float:
        if self.others.jobs_per_year is None:
            return 1 / (1 + self.farms(portfolio))
        owners = self.owners_jobs(portfolio).sum()
        return float(owners / (owners + self.others.jobs_per_year * _years(portfolio)) if owners else 0)


def club_of(portfolio: Portfolio, plan: Plan, vessel: str) -> Club | None:
    hire = plan.vessels.get(vessel)
    if not (isinstance(hire, Shareable) and hire.share < 1):
        return None
    homes = (next(name for name in task.work.vessel if name in plan.vessels) for task in portfolio.tasks)
    tasks = tuple(number for number, home in enumerate(homes) if home == vessel)
    return Club(vessel, hire.share, hire.others or Others(), tasks)


class PackedClubs(NamedTuple):
    numbers: IntArray  # by strategy and unit: its club, or NONE
    clubs: np.ndarray  # records.CLUB
    sources: np.ndarray  # records.SOURCE
    curves: FloatArray


def pack_clubs(portfolio: Portfolio) -> PackedClubs:
    numbers = np.full((len(portfolio.plans), len(portfolio.units)), NONE)
    distinct: dict[Club, int] = {}
    for row, plan in zip(numbers, portfolio.plans, strict=True):
        for column, unit in enumerate(portfolio.units):
            if plan.hire_of(unit) and (club := club_of(portfolio, plan, unit[0])):
                row[column] = distinct.setdefault(club, len(distinct))
    clubs, followed = np.zeros(len(distinct), dtype=records.CLUB), 0
    sources: list[dict[str, Any]] = []
    for packed, club in zip(clubs, distinct, strict=True):
        packed["first_source"], packed["first_turbine"] = len(sources), followed
        packed["transit"] = math.ceil(club.others.transit_hours) * HOUR
        others = _like_farms if club.others.jobs_per_year is None else _steady_work
        sources += others(portfolio, club)
        packed["others_end"] = len(sources)
        sources += (_source(portfolio, club, task) for task in club.tasks)
        followed = _follow_turbines(portfolio, sources[packed["first_source"] :], followed)
        packed["sources_end"], packed["turbines_end"] = len(sources), followed
    names = records.SOURCE.names or ()
    rows = [tuple(source[name] for name in names) for source in sources]
    return PackedClubs(
        numbers, clubs, np.array(rows, dtype=records.SOURCE), _curves(portfolio, list(distinct))
    )


def _source(
    portfolio: Portfolio, club: Club, number: int, repair_hours: float | None = None
) -> dict[str, Any]:
    """One of the owner's tasks, at a farm just like the owner's."""
    task, vessel = portfolio.tasks[number], portfolio.vessels[club.vessel]
    assert isinstance(vessel, LiftVessel) and isinstance(task.work, FailureMode)
    hours = vessel.job_hours(repair_hours or task.work.hours)
    return {
        "task": number,
        "site": task.site,
        "hours": hours,
        "unbroken": vessel.work == "unbroken",
        "window": portfolio.windows.index((club.vessel, vessel.window_hours(hours))),
        "parts_lead": round(task.work.parts_lead_days * HOURS_PER_DAY) * HOUR,
        "ends": portfolio.sites[task.site].end_year * YEAR,
        "first_member": OWNER,
        "turbines": _turbines(portfolio, number),
        "turbines_each": _turbines(portfolio, number),
        "first_turbine": NONE,
        "is_steady": False,
        "jobs_per_month": 0,
    }


def _like_farms(portfolio: Portfolio, club: Club) -> Iterator[dict[str, Any]]:
    for task in club.tasks:
        turbines = round(club.farms(portfolio) * _turbines(portfolio, task), 9)
        yield _source(portfolio, club, task) | {"first_member": OWNER + 1, "turbines": turbines}


def _steady_work(portfolio: Portfolio, club: Club) -> Iterator[dict[str, Any]]:
    """In the owner's mix of modes, and spread over as many members as hold a share like the owner's."""
    weights = club.owners_jobs(portfolio)
    weights = weights if weights.any() else np.ones(len(weights))
    for task, weight in zip(club.tasks, weights, strict=True):
        yield _source(portfolio, club, task, club.others.repair_hours) | {
            "ends": _years(portfolio) * YEAR,
            "first_member": OWNER + 1,
            "turbines": round(club.farms(portfolio), 9),
            "turbines_each": 1,
            "is_steady": True,
            "jobs_per_month": (club.others.jobs_per_year or 0) / _MONTHS * weight / weights.sum(),
        }


def _follow_turbines(portfolio: Portfolio, sources: list[dict[str, Any]], followed: int) -> int:
    """Give turbines places in the state, from `followed` on. The modes that stop a turbine share its place."""
    firsts: dict[tuple[int, ...], int] = {}
    for source in sources:
        if not source["is_steady"] and 0 < source["turbines"] <= _MOST_TURBINES_FOLLOWED:
            mode = portfolio.tasks[source["task"]].work
            is_apart = isinstance(mode, FailureMode) and (mode.output_lost < 1 or mode.is_grid)
            key = source["first_member"], source["site"], source["task"] if is_apart else NONE
            if key not in firsts:
                firsts[key], followed = followed, followed + math.ceil(source["turbines"])
            source["first_turbine"] = firsts[key]
    return followed


def _curves(portfolio: Portfolio, clubs: list[Club]) -> FloatArray:
    curves = np.zeros((len(portfolio.tasks) * bool(clubs), _years(portfolio) * _MONTHS, len(CLUB_FACTORS)))
    for task in {task for club in clubs for task in club.tasks}:
        curves[task] = np.transpose([_failures(portfolio, task, factor) for factor in CLUB_FACTORS])
    return curves


def _failures(portfolio: Portfolio, number: int, factor: float) -> FloatArray:
    """Expected of one turbine, in each twelfth of a year."""
    task, years = portfolio.tasks[number], np.arange(_years(portfolio) * _MONTHS + 1) / _MONTHS
    assert isinstance(task.work, FailureMode)
    return np.diff(task.work.expected_failures(portfolio.sites[task.site].age(years), factor))


def _turbines(portfolio: Portfolio, task: int) -> int:
    """Or cables, or substations."""
    return len(portfolio.assets_of(portfolio.tasks[task]))


def _years(portfolio: Portfolio) -> int:
    return max(site.end_year for site in portfolio.sites)
