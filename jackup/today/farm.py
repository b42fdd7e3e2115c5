"""How the farm stands today: who is down, and which spot vessels are on their way."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from decision.framing.problem import Problem
from jackup.dates import study_year
from jackup.reporting.stored import Stored
from jackup.study.model import Study
from jackup.study.weather import weather_of
from jackup.today.evidence import LogEvidence
from jackup.today.turbines_down import Down, as_tasks, down_by_mode, tasks_by_name
from jackup.words import counted
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.operations.hires import LeadTime
from simulators.operations.tasks import FailureMode

if TYPE_CHECKING:
    from simulators.operations.hindcast import Failure, Hindcast, Orders

_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly between 0 and 1

DownSource = Literal["given", "log", "inferred"]


class VesselOrdered(Stored):
    vessel: str
    days_to_arrival: float  # 0 if it is on hire

    @property
    def words(self) -> str:
        days = counted(math.ceil(self.days_to_arrival), "day")
        return f"{self.vessel}, {f'due in {days}' if self.days_to_arrival else 'on hire'}"


@dataclass(frozen=True)
class FarmToday:
    down: tuple["Failure", ...]
    orders: "Orders"
    source: DownSource
    vessels_ordered: list[VesselOrdered]
    warnings: list[str]


def farm_today(study: Study, problem: Problem, found: LogEvidence, *, is_given: bool) -> FarmToday:
    """Unless the turbines down are given, failures with no end of downtime are run through the strategy."""
    past, warnings = _Past(study, problem, found), list[str]()
    waiting = found.waiting
    source: DownSource = "given" if is_given else "log"
    inferred: list[tuple[str, float]] = []
    orders: Orders = ()
    unsettled = set(study.vessels)
    if not is_given and found.history["restored"].isna().any():
        rows, orders, unsettled, spread = past.still_waiting()
        inferred, source = list(zip(rows["job"], rows["age"], strict=True)), "inferred"
        warnings += _taken_as_repaired(found, rows, problem)
    down = as_tasks(problem.portfolio, waiting, inferred, found.review_hour, warnings)
    # A log that dates its repairs says who is down by its open rows. If the inference agrees, nothing is assumed.
    is_as_logged = found.log.has_restored and len(inferred) == found.history["restored"].isna().sum()
    if source == "inferred" and not is_as_logged:
        warnings.insert(0, past.note(problem.portfolio.turbines_among(down[len(waiting) :]), spread))
    orders = past.orders(down, orders, unsettled) if problem.current else ()
    return FarmToday(down, orders, source, _ordered(problem, orders), warnings)


def _taken_as_repaired(found: LogEvidence, inferred: pd.DataFrame, problem: Problem) -> list[str]:
    """Faults of the grid that a log leaves open. They are in no count of turbines, and one may cost more than all."""
    open_rows = found.history["mode"][found.history["restored"].isna() & found.log.has_restored]
    missing = Counter(open_rows) - Counter(inferred["mode"])
    return [
        f"the log gives no end to {count:,} × {mode}, but by the study's times the repair is done, and that is "
        f"assumed. If not, give --down {mode}=N."
        for mode, count in missing.items()
        if mode in problem.portfolio.grid_modes
    ]


def farm_as_given(problem: Problem, down: Down) -> FarmToday:
    """With no log, the turbines that are down are taken to have failed just now."""
    portfolio, warnings = problem.portfolio, list[str]()
    counts = sorted(down_by_mode(portfolio, down or {}).items(), key=lambda each: each[0] in portfolio.modes)
    waiting = [(name, np.inf) for name, count in counts for _ in range(count)]
    return FarmToday(
        as_tasks(portfolio, waiting, [], problem.timeline.start_hour, warnings), (), "given", [], warnings
    )


def with_orders_given(study: Study, problem: Problem, farm: FarmToday) -> FarmToday:
    """For a vessel that `today.on_order` names, its orders replace those that were inferred."""
    if not (study.today and study.commissioned and study.today.strategy == problem.current):
        return farm
    given, units = study.today.on_order, problem.portfolio.units
    orders = (
        *(order for order in farm.orders if units[order[0]][0] not in given),
        *(
            (units.index((vessel, number)), round(study_year(study.commissioned, day) * HOURS_PER_YEAR))
            for vessel, days in given.items()
            for number, day in enumerate(sorted(days))
        ),
    )
    return replace(farm, orders=orders, vessels_ordered=_ordered(problem, orders))


def _ordered(problem: Problem, orders: "Orders") -> list[VesselOrdered]:
    return [
        VesselOrdered(
            vessel=problem.portfolio.units[unit][0],
            days_to_arrival=max(hour - problem.timeline.start_hour, 0) / HOURS_PER_DAY,
        )
        for unit, hour in orders
    ]


class _Past:
    """The log's failures under the strategy in force. Without one, no vessel is taken to have been kept."""

    def __init__(self, study: Study, problem: Problem, found: LogEvidence) -> None:
        self._study, self._problem, self._found, self._portfolio = study, problem, found, problem.portfolio
        self._name = problem.current or min(study.strategies, key=self._lifting_vessels_kept)
        self._hires = study.strategies[self._name].vessels
        self._tasks = tasks_by_name(self._portfolio)

    def still_waiting(self) -> tuple[pd.DataFrame, "Orders", set[str], tuple[int, int]]:
        """The rows with no end of downtime that wait in a typical weather, and the vessels ordered in it.

        Then the vessels whose queue the log contradicts, and the fewest and most that wait in any weather.
        """
        from simulators.operations.hindcast import Standing, typical

        rows, now = self._rows(), self._found.review_hour
        earlier = rows[rows["hour"] < now]
        outcomes = [Standing(frozenset(), (), ())]
        if len(earlier):
            outcomes = self._hindcast.outcomes(list(zip(earlier["task"], earlier["hour"], strict=True)))
        usual, may_wait = typical(outcomes), rows["restored"].isna() & ~self._seen_running(rows)

        def down_in(outcome: Standing) -> pd.DataFrame:
            waits = rows.index.isin(outcome.waiting) | (rows["hour"] >= now)
            return _one_for_each_turbine(pd.concat([rows[rows["is_down"]], rows[waits & may_wait]]))

        down, counts = down_in(usual), [self._turbines_inferred(down_in(each)) for each in outcomes]
        differing = usual.waiting.symmetric_difference(down.index[down["hour"] < now])
        unsettled = {self._vessel(task) for task in rows["task"][list(differing)]}
        return down[~down["is_down"]], usual.orders, unsettled, (min(counts), max(counts))

    def _turbines_inferred(self, down: pd.DataFrame) -> int:
        return int((~down["is_down"] & ~down["mode"].isin(self._portfolio.grid_modes)).sum())

    def orders(self, down: tuple["Failure", ...], known: "Orders", unsettled: set[str]) -> "Orders":
        """An unsettled vessel has the orders that the turbines now down would have brought about alone."""
        spot = {name for name in unsettled & set(self._hires) if self._hires[name].hire == "spot"}
        dated = [each for each in down if each[1] < self._found.review_hour and self._vessel(each[0]) in spot]
        kept = [order for order in known if self._portfolio.units[order[0]][0] not in unsettled]
        more = self._hindcast.orders_for(sorted(dated, key=lambda each: each[1])) if dated else ()
        return (*kept, *(order for order in more if self._portfolio.units[order[0]][0] in spot))

    def note(self, count: int, spread: tuple[int, int]) -> str:
        found, first = self._found, self._found.history["time"].min()
        weather = f" ({spread[0]} to {spread[1]}, depending on the weather)" * (spread[0] != spread[1])
        guess = "" if self._problem.current else ", as there is no --current"
        option = "--down N" if len(self._portfolio.modes) == 1 else "--down MODE=N"
        is_late = found.since != self._study.commissioned
        return (
            f"{counted(count, 'turbine')} {'is' if count == 1 else 'are'} inferred to be still down{weather}, by "
            f"running the failures that have no end of downtime through {self._name}{guess}."
            + f" None is taken to have been waiting before {min(found.since, first.date())}." * is_late
            + f" To override this, give {option}, or the dates of repair in the log."
        )

    @cached_property
    def _hindcast(self) -> "Hindcast":
        from simulators.operations.hindcast import Hindcast

        weather, _ = weather_of(self._study, self._problem)
        strategy = list(self._study.strategies).index(self._name)
        return Hindcast(self._portfolio, weather, self._problem.timeline, strategy)

    def _rows(self) -> pd.DataFrame:
        """The failures in order of time, numbered from 0, with their `hour`, `task` and `rank` of gravity."""
        rows = self._found.history.sort_values("age", kind="stable")
        hours = (rows["age"] * HOURS_PER_YEAR).clip(0, self._found.review_hour).astype(int)
        turns = rows.groupby("job").cumcount()
        rows = rows.assign(hour=hours, task=list(map(self._task, rows["job"], hours, turns)))
        ranks = {task: self._rank(task) for task in rows["task"].unique()}
        return rows.assign(rank=rows["task"].map(ranks)).reset_index(drop=True)

    def _task(self, job: str, hour: int, turn: int) -> int:
        """Where the log names no site, a mode's failures are shared among those running, by their turbines."""
        tasks = self._tasks[job]
        if len(tasks) == 1:
            return tasks[0]
        sites = (self._portfolio.sites[self._portfolio.tasks[task].site] for task in tasks)
        edges = np.cumsum([s.turbines * (s.start_year <= hour // HOURS_PER_YEAR < s.end_year) for s in sites])
        return tasks[int(np.argmax(edges > turn * _GOLDEN % 1 * edges[-1]))]

    def _seen_running(self, rows: pd.DataFrame) -> pd.Series:
        """A stopped turbine that fails again was repaired, if there was time to get the parts and a vessel."""
        soonest = rows["task"].map({task: self._soonest_repair(task) for task in rows["task"].unique()})
        return rows.groupby("turbine")["hour"].transform("max") > rows["hour"] + soonest

    def _soonest_repair(self, task: int) -> float:
        """In hours. A derated turbine can fail again unrepaired, so for it there is none."""
        mode, hire = self._mode(task), self._hires[self._vessel(task)]
        lead_days = LeadTime.of(hire.terms.lead_days).low if hire.hire == "spot" else 0
        hours = max(mode.parts_lead_days, lead_days) * HOURS_PER_DAY + mode.hours
        return hours if mode.output_lost == 1 else np.inf

    def _rank(self, task: int) -> float:
        """A lift or a tow outweighs a crew's job, and then a deeper loss a lesser one."""
        return 2 * (self._study.vessels[self._vessel(task)].type != "crew") + self._mode(task).output_lost

    def _mode(self, task: int) -> FailureMode:
        mode = self._portfolio.tasks[task].work
        assert isinstance(mode, FailureMode)
        return mode

    def _vessel(self, task: int) -> str:
        return next(name for name in self._mode(task).vessel if name in self._hires)

    def _lifting_vessels_kept(self, strategy: str) -> int:
        hires = self._study.strategies[strategy].vessels.items()
        return sum(
            self._study.vessels[name].type != "crew" and h.hire in ("term", "own") for name, h in hires
        )


def _one_for_each_turbine(rows: pd.DataFrame) -> pd.DataFrame:
    """What the log says comes first, then the gravest, then the oldest. Unnamed turbines are all different."""
    rows = rows.sort_values(["is_down", "rank", "hour"], ascending=[False, False, True], kind="stable")
    return rows[rows["turbine"].isna() | ~rows["turbine"].duplicated()]
