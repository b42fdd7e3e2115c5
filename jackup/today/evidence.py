"""Matching a failure log to a study: its period, its components and its downtime."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from decision.beliefs.evidence import Exposure
from jackup.errors import InputError
from jackup.readers.logs.events import END_OF_OBSERVATION
from jackup.readers.logs.failure_log import (
    FailureLog,
    check_commissioning,
    check_turbine_count,
)
from jackup.readers.logs.period import stopped_until
from jackup.readers.tables.cells import name_lines, shown
from jackup.study.checks import component_key
from jackup.study.model import Study, hour_after, source_of
from jackup.study.site import portfolio_of
from jackup.today.sites import SitedLog, coverage_warning, outside_life, sited_logs
from jackup.today.turbines_down import Down, failures_to, waiting_turbines
from jackup.words import listed
from simulators.clock import (
    age_years,
    anniversary,
)
from simulators.inputs import FloatArray
from simulators.operations.portfolio import Portfolio, SiteWork

_DAY = timedelta(days=1)
_MOST_NAMED = 8


class LogPart(NamedTuple):
    """The failures that count at one site, or at all if the log doesn't place them."""

    log: FailureLog
    exposure: Exposure
    site: str | None


@dataclass(frozen=True, eq=False)
class LogEvidence:
    log: FailureLog  # all the files as one. Its events are the failures that count, with their `mode` and `age`
    paths: list[Path]
    parts: list[LogPart]
    since: date
    as_of: date
    exposure: Exposure
    review_hour: int
    history: pd.DataFrame  # all the failures up to `as_of`, those before `since` too
    waiting: list[tuple[str, float]]  # the job and age at failure of each turbine that is known to be down
    site_warning: str | None
    warnings: tuple[str, ...]

    @property
    def modes_by_site(self) -> list[Counter[str]]:
        return [Counter(part.log.events["mode"]) for part in self.parts]

    @property
    def failures_by_site(self) -> dict[str, int]:
        return {part.site: len(part.log.events) for part in self.parts if part.site}


def read_evidence(
    study: Study,
    logs: Sequence[FailureLog],
    sites: Sequence[str],
    since: date | None,
    as_of: date | None,
    down: Down,
) -> LogEvidence:
    commissioned, portfolio = _commissioned(study, logs), portfolio_of(study)
    files = sited_logs(list(study.sites), logs, sites)
    warnings = [warning for each in files for warning in each.log.warnings]
    named = f"--as-of {as_of}"
    if as_of is None:
        latest = max(logs, key=lambda log: log.last_day or date.min)
        as_of = latest.last_day or commissioned
        named = f"{latest.path}, taken to end on {as_of} as there is no --as-of"
        warnings.append(
            f"no --as-of was given, so the log is taken to end on {as_of}, the day of its last entry. That leans "
            "pessimistic, because any quiet time since then is left out."
            if latest.last_day
            else "the log is empty and no --as-of was given, so this is the decision at commissioning."
        )
    # Failures from before `since` don't count, but their turbines may stand still after it.
    wholes = [_placed(portfolio, each.log, commissioned, is_alone=len(files) == 1) for each in files]
    counted = [whole.between(since, as_of) for whole in wholes]
    for log in counted:
        check_commissioning(log, commissioned)
    since = since or commissioned
    _check_period(study, commissioned, since, as_of, named)
    counted = [_only_modes(study, portfolio, log, commissioned, warnings) for log in counted]

    start, end = _ages(commissioned, [since, as_of + _DAY])
    if as_of == commissioned and all(log.events.empty for log in counted):
        end = start  # a log that is empty on the first day is one that hasn't been kept yet
    parts: list[LogPart] = []
    for file, whole, log in zip(files, wholes, counted, strict=True):
        # The period is of days as written, but times are in UTC, which may put one just outside it.
        log.events["age"] = log.events["age"].clip(start, end)
        for site, watched in _watched(portfolio, file):
            check_turbine_count(own := _at(site, log), watched.turbines)
            stops = _stops(watched, _at(site, whole), commissioned)
            parts.append(LogPart(own, Exposure(watched, start, end, stops), site))
    exposure = Exposure.of_sites([part.exposure for part in parts])
    review_hour, covered = hour_after(study, as_of), exposure.portfolio.sites
    waiting = waiting_turbines(portfolio, covered, wholes, as_of, review_hour, down, warnings)
    for whole, log in zip(wholes, counted, strict=True):
        warnings += [*_unmodelled(whole, log, commissioned), *log.left_out_notes()]
    running = [site for site in portfolio.sites if site.age(end) > site.age(start)]
    warnings += _unwatched([site for site in running if site not in covered])
    site_warning = coverage_warning(files, [site.name for site in running], is_given=bool(sites))
    return LogEvidence(
        log=_as_one(counted),
        paths=[log.path for log in logs],
        parts=parts,
        since=since,
        as_of=as_of,
        exposure=exposure,
        review_hour=review_hour,
        history=pd.concat([failures_to(whole, as_of) for whole in wholes], ignore_index=True),
        waiting=waiting,
        site_warning=site_warning,
        warnings=(*filter(None, [site_warning]), *warnings),
    )


def _watched(portfolio: Portfolio, file: SitedLog) -> list[tuple[str | None, Portfolio]]:
    if not file.is_placed:
        return [(None, portfolio)]
    return [(s.name, replace(portfolio, sites=[s])) for s in portfolio.sites if s.name in file.sites]


def _at(site: str | None, log: FailureLog) -> FailureLog:
    return log if site is None else replace(log, events=log.events[log.events["site"] == site])


def _as_one(logs: list[FailureLog]) -> FailureLog:
    if len(logs) == 1:
        return logs[0]
    roles = dict.fromkeys(role for log in logs for role in log.columns)
    titles = {role: dict.fromkeys(log.columns[role] for log in logs if role in log.columns) for role in roles}
    left_out = [
        log.left_out.assign(reason=[f"{log.path}: {why}" for why in log.left_out["reason"]]) for log in logs
    ]
    return replace(
        logs[0],
        events=pd.concat([log.events for log in logs], ignore_index=True),
        left_out=pd.concat(left_out, ignore_index=True),
        columns={role: " / ".join(each) for role, each in titles.items()},
        unused_columns=tuple(dict.fromkeys(title for log in logs for title in log.unused_columns)),
    )


def _unwatched(sites: list[SiteWork]) -> Iterator[str]:
    if sites:
        yield (
            f"no log covers {listed((site.name for site in sites), 'or')}. What the log says of the rates is "
            "taken to hold there too. No turbine is taken to be down there, unless --down SITE.MODE=N says so. "
            "The policy's failures so far are the log's, and those at every site from today."
        )


def _commissioned(study: Study, logs: Sequence[FailureLog]) -> date:
    for log in logs:
        if not log.dated:
            raise InputError(
                f"{log.path}: '{log.columns['time']}' holds running times, but an update needs each failure's "
                "date. " + log.instead_of_running_times("Give dates.")
            )
    if study.commissioned is None:
        place = source_of(study).place(["commissioned"])
        raise InputError(
            f"{place}: this key is missing, and the turbines' ages in the log count from it. Add it, as 2020-01-31."
        )
    return study.commissioned


def _ages(commissioned: date, moments: object) -> FloatArray:
    return age_years(commissioned, np.array(moments, dtype="datetime64[s]"))


def _check_period(study: Study, commissioned: date, since: date, as_of: date, named: str) -> None:
    if since < commissioned:
        raise InputError(
            f"--since {since}: this is before commissioning on {commissioned}. Give that day or a later one."
        )
    last_day = anniversary(commissioned, study.life_years) - _DAY
    if as_of >= last_day:
        raise InputError(
            f"{named}: life ends on {last_day}, so nothing is left to decide. Check the date, or raise life_years."
        )
    if as_of + _DAY < since:
        start = "commissioning on" if since == commissioned else "--since"
        raise InputError(f"{named}: this is before {start} {since}. Give a later --as-of.")


def _placed(portfolio: Portfolio, log: FailureLog, commissioned: date, *, is_alone: bool) -> FailureLog:
    """With each event's `age`, its `mode` where its site then has one for it, and its `job`.

    The job is SITE.MODE where the event is at a known one of several sites, and otherwise the mode.
    """
    events, has_sites = log.events, len(portfolio.sites) > 1
    places = list(zip(events["site"], events["component"], strict=True))
    modes = {place: _mode_of(portfolio, *place) for place in set(places)}
    mode = pd.Series([modes[place] for place in places], dtype=object)
    for site in portfolio.sites:
        mode[outside_life(events, site, commissioned)] = None
    jobs = [f"{s}.{m}" if s and m and has_sites else m for s, m in zip(events["site"], mode, strict=True)]
    if not is_alone and len(log.sites) < 2:  # as the reader does where one file has several sites
        names = [t and f"{s} {t}" for s, t in zip(events["site"], events["turbine"], strict=True)]
        events = events.assign(turbine=pd.Series(names, dtype=object))
    # Whatever a row of the grid's names, such as EXP-1 or the turbine at a cable's end, no turbine has failed.
    events = events.assign(turbine=events["turbine"].mask(mode.isin(portfolio.grid_modes), None))
    age = _ages(commissioned, events["time"])
    return replace(log, events=events.assign(mode=mode, job=pd.Series(jobs, dtype=object), age=age))


def _mode_of(portfolio: Portfolio, site: str | None, component: str | None) -> str | None:
    modes = {
        component_key(each): name
        for place in portfolio.sites
        if site in (None, place.name)
        for name, mode in place.failures.items()
        for each in (name, *mode.components)
    }
    if isinstance(component, str):
        return modes.get(component_key(component))
    return next(iter(modes.values())) if len(set(modes.values())) == 1 else None


def _only_modes(
    study: Study, portfolio: Portfolio, log: FailureLog, commissioned: date, warnings: list[str]
) -> FailureLog:
    """Leave out what the study says to ignore, and refuse whatever else has no mode."""
    ignored = set(map(component_key, study.ignore_components))
    names = [name for name in log.events["component"].dropna().unique() if component_key(name) in ignored]
    log = log.without(log.events["component"].isin(names), "in the study's ignore_components")
    events, unnamed = log.events, log.events["component"].isna()
    for site in portfolio.sites:
        if (outside := outside_life(events, site, commissioned)).any():
            first, end = (anniversary(commissioned, year) for year in (site.start_year, site.end_year))
            raise InputError(
                f"{log.path}, {name_lines(events['line'][outside])}: the study has {site.name} running only from "
                f"{first} to {end - _DAY}. Correct the dates or the site, or the site's start_year or life_years."
            )
    unknown = events["mode"].isna()
    if (unnamed & unknown).any():
        or_else = ", or give --component-column" * bool(unnamed.all() and log.unused_columns)
        raise InputError(
            f"{log.path}, {name_lines(events['line'][unnamed & unknown])}: no component is given, and the study "
            f"has several failure modes. Name each failure's component{or_else}."
        )
    if unnamed.any() and "component" in log.columns:
        lines = name_lines(events["line"][unnamed])
        taken = listed(events["mode"][unnamed].unique(), "or")
        warnings.append(f"{log.path}, {lines}: no component is given. Counted as {taken}.")
    if unknown.any():
        at = events["site"][unknown].iloc[0]
        unknown &= events["site"].isna() | (events["site"] == at)
        modes = next((list(s.failures) for s in portfolio.sites if s.name == at), portfolio.modes)
        names = list(events["component"][unknown].unique())
        more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
        raise InputError(
            f"{log.path}, {name_lines(events['line'][unknown])}: the study has no failure mode for "
            f"{listed([*map(shown, names[:_MOST_NAMED]), *more])}. List each under a mode's `components`, or under "
            f"`ignore_components` if it isn't modelled. The modes{f' at {at}' if at else ''} are: {', '.join(modes)}."
        )
    return log


def _stops(portfolio: Portfolio, log: FailureLog, commissioned: date) -> FloatArray:
    """Any stop counts, whatever its component and whenever it began: a stopped turbine can't fail."""
    derating = [
        name for site in portfolio.sites for name, mode in site.failures.items() if mode.output_lost < 1
    ]
    stops = log.events[
        log.events["restored"].notna() & ~log.events["mode"].isin([*derating, *portfolio.grid_modes])
    ]
    end = _ages(commissioned, stops["restored"])
    covered = stopped_until(stops["turbine"], end)
    return np.column_stack([np.fmax(stops["age"], covered), np.fmax(end, covered)])


def _unmodelled(whole: FailureLog, log: FailureLog, commissioned: date) -> Iterator[str]:
    """What the log says that the study's picture of the farm has no room for."""
    events = log.events
    ends = _ages(commissioned, events["restored"].fillna(events["time"]))
    if (stopped := events["age"] < stopped_until(events["turbine"], ends)).any():
        yield (
            f"{log.path}, {name_lines(events['line'][stopped])}: the turbine was already down with an earlier "
            "failure, but this was counted too. Delete any row that is the same failure again."
        )
    own_days = whole.turbines["commissioned"].dropna().dt.floor("D")
    if (
        (own_days != pd.Timestamp(commissioned)).any()
        or "observed_from" in whole.columns
        or (whole.left_out["reason"] == END_OF_OBSERVATION).any()
    ):
        yield (
            f"{log.path}: the turbines' own dates of commissioning or observation were not used. All are taken "
            f"as commissioned on {commissioned}, and watched from --since to --as-of."
        )
