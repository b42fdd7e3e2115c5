"""Which turbines are still down on the day of an update."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd

from jackup.errors import InputError, suggest
from jackup.readers.logs.failure_log import FailureLog
from jackup.readers.tables.cells import name_lines
from jackup.words import counted
from simulators.clock import HOURS_PER_YEAR
from simulators.operations.portfolio import Portfolio, SiteWork

Down = int | Mapping[str, int] | None

_NEGLIGIBLE_DOWNTIME = 0.005  # as a share of the time since commissioning


def failures_to(log: FailureLog, as_of: date) -> pd.DataFrame:
    """The events up to `as_of` that have a mode, each with whether the log shows that it `is_down` on that day."""
    events = log.between(None, as_of).events
    events = events[events["mode"].notna()]
    return events.assign(is_down=events["restored"] >= pd.Timestamp(as_of + timedelta(days=1)))


def waiting_turbines(
    portfolio: Portfolio,
    covered: Sequence[SiteWork],
    logs: Sequence[FailureLog],
    as_of: date,
    review_hour: int,
    down: Down,
    warnings: list[str],
) -> list[tuple[str, float]]:
    """The job and the age at failure of each that is known to wait. The logs' events have a job and an age."""
    retired = [site.name for site in portfolio.sites if site.end_year * HOURS_PER_YEAR <= review_hour]
    years = review_hour / HOURS_PER_YEAR
    turbine_years = portfolio.turbine_years(np.array([0, years])).sum()
    waiting, by_log = [], []
    for log in logs:
        events = failures_to(log, as_of)
        open_ended = events["restored"].isna()
        # As a rule these are the last few failures, whose turbines are down today.
        most_years_down = (years - events["age"][open_ended]).sum()
        if log.has_restored and most_years_down > _NEGLIGIBLE_DOWNTIME * turbine_years:
            warnings.append(
                f"{log.path}, {name_lines(events['line'][open_ended])}: no end of downtime is given, so none is "
                "taken off the time in which turbines could fail."
            )
        by_log.append(events[~events["site"].isin(retired)])
        if down is None:
            waiting += _restored_later(portfolio, log, by_log[-1], as_of, warnings)
    if down is None:
        return waiting
    events = pd.concat(by_log).sort_values("age", kind="stable")
    # Repairs go oldest first, so of the failures with no known end, it is the latest that wait.
    likeliest = pd.concat([events[events["is_down"]], events[events["restored"].isna()].iloc[::-1]])
    likeliest = likeliest.reset_index(drop=True)
    for name, count in sorted(
        down_by_mode(portfolio, down).items(), key=lambda each: each[0] in portfolio.modes
    ):
        rows = likeliest[(likeliest["mode"] == name) | (likeliest["job"] == name)].iloc[:count]
        likeliest = likeliest.drop(rows.index)
        sites = [site.name for site in covered if name in site.failures and site.name not in retired]
        job = f"{sites[0]}.{name}" if len(sites) == 1 and len(covered) < len(portfolio.sites) else name
        waiting += [*zip(rows["job"], rows["age"], strict=True), *[(job, np.inf)] * (count - len(rows))]
    return waiting


def _restored_later(
    portfolio: Portfolio, log: FailureLog, events: pd.DataFrame, as_of: date, warnings: list[str]
) -> list[tuple[str, float]]:
    waiting = events[events["is_down"]]
    waiting = waiting[waiting["turbine"].isna() | ~waiting["turbine"].duplicated()]
    stopped = waiting[~waiting["mode"].isin(portfolio.grid_modes)]
    by_site = [(stopped[stopped["site"] == site.name], site.turbines) for site in portfolio.sites]
    for rows, turbines in [*by_site, (stopped, portfolio.turbines)]:
        if len(rows) > turbines:
            raise InputError(
                f"{log.path}, {name_lines(rows['line'])}: these leave {len(rows)} turbines down on {as_of}, on a "
                f"site of {turbines}. Correct their ends of downtime."
            )
    if len(waiting):
        warnings.append(
            f"{log.path}, {name_lines(waiting['line'])}: restored after {as_of}, so taken as still down."
        )
    return list(zip(waiting["job"], waiting["age"], strict=True))


def as_tasks(
    portfolio: Portfolio,
    waiting: list[tuple[str, float]],
    inferred: list[tuple[str, float]],
    review_hour: int,
    warnings: list[str],
) -> tuple[tuple[int, int], ...]:
    """Each one's task and hour of failure. Where several sites have its mode, it is put at the first with room.

    Those that are only inferred stop when every turbine is down.
    """
    assets = list(map(portfolio.assets_of, portfolio.tasks))
    is_running = [
        s.start_year * HOURS_PER_YEAR <= review_hour < s.end_year * HOURS_PER_YEAR for s in portfolio.sites
    ]
    room = {its: len(its) * is_running[task.site] for its, task in zip(assets, portfolio.tasks, strict=True)}
    pairs, guessed = [], {}
    for place, (name, age) in enumerate([*waiting, *inferred]):
        tasks = [number for number in tasks_by_name(portfolio)[name] if room[assets[number]]]
        if not tasks and place >= len(waiting):
            continue
        if not tasks:
            part = portfolio.tasks[tasks_by_name(portfolio)[name][0]].work.part_of.replace("_", " ")
            raise InputError(
                f"--down: no running site with {name} has another {part} that could be down. Give fewer."
            )
        site = portfolio.tasks[tasks[0]].site
        room[assets[tasks[0]]] -= 1
        if len(tasks) > 1:
            guessed[name] = portfolio.sites[site].name
        pairs.append((tasks[0], int(np.clip(age * HOURS_PER_YEAR, 0, review_hour))))
    warnings += [
        f"turbines down with {name} are taken to be at {site}. To place them, give --down SITE.{name}=N."
        for name, site in guessed.items()
    ]
    of_grid = Counter(portfolio.tasks[task] for task, _ in pairs if portfolio.tasks[task].work.is_grid)
    warnings += [
        f"{counted(count, task.work.part_of.replace('_', ' '))} {'is' if count == 1 else 'are'} taken to be out today "
        f"with {task.name}{', in the middle of a string' * (task.work.part_of == 'array_cable')}."
        for task, count in of_grid.items()
    ]
    return tuple(pairs)


def tasks_by_name(portfolio: Portfolio) -> dict[str, list[int]]:
    """A mode's name stands for it at every site, and SITE.MODE for it at one."""
    names: dict[str, list[int]] = {}
    for number in np.flatnonzero(portfolio.task_modes.any(axis=1)).tolist():
        task = portfolio.tasks[number]
        names.setdefault(task.name, []).append(number)
        if len(portfolio.sites) > 1:
            names.setdefault(f"{portfolio.sites[task.site].name}.{task.name}", []).append(number)
    return names


def down_by_mode(portfolio: Portfolio, down: int | Mapping[str, int]) -> Mapping[str, int]:
    turbines, names = portfolio.turbines, tasks_by_name(portfolio)
    if not isinstance(down, Mapping):
        if down and len(portfolio.modes) > 1:
            raise InputError(
                f"--down {down}: the study has several failure modes. Write --down MODE=N for each."
            )
        down = {portfolio.modes[0]: down}
    for mode, count in down.items():
        if mode not in names:
            fix = suggest(mode, names)
            raise InputError(f"--down {mode}={count}: the study has no such failure mode. {fix}")
        if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 0:
            raise InputError(f"--down {count}: this is no number of turbines. Give 0 to {turbines}.")
    total = sum(count for mode, count in down.items() if not portfolio.tasks[names[mode][0]].work.is_grid)
    if total > turbines:
        raise InputError(f"--down: {total} turbines can't be down on a site of {turbines}. Give fewer.")
    return down
