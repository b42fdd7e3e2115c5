"""Which of a study's sites a failure log covers, and at which each failure was."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from jackup.errors import InputError, suggest
from jackup.readers.logs.failure_log import TAKEN_TOGETHER, FailureLog
from jackup.readers.tables.cells import name_lines, shown
from jackup.study.checks import component_key
from jackup.words import listed
from simulators.clock import anniversary
from simulators.operations.portfolio import SiteWork

ALL = "all"


class SitedLog(NamedTuple):
    log: FailureLog  # each event's `site` is one of the study's. If the log doesn't place them, all are None
    sites: list[str]  # those that it covers
    is_placed: bool


def sited_logs(names: list[str], logs: Sequence[FailureLog], given: Sequence[str]) -> list[SitedLog]:
    """`names` are the study's sites. `given` has one of them or `all` for each log, or is empty."""
    if given and len(given) != len(logs):
        raise InputError(
            f"--site {' '.join(given)}: give one --site for each log, in their order. For a log of several "
            "sites, give --site all, or choose its rows with --where."
        )
    chosen = [_site_given(names, each) for each in given] if given else [None for _ in logs]
    if len(logs) == 1:
        return [_sited(names, logs[0], chosen[0])]
    found: list[SitedLog] = []
    for log, site in zip(logs, chosen, strict=True):
        if site is None and not any(_site_called(names, label) for label in log.sites):
            site = _site_called(names, log.path.stem)
        if not (sited := _sited(names, log, site)).is_placed:
            raise InputError(
                f"{log.path}: of several logs each must be for its own site, and it is not clear which this is "
                f"for. Give --site NAME for each log, in their order. The sites are: {', '.join(names)}."
            )
        for other in found:
            if both := [name for name in sited.sites if name in other.sites]:
                raise InputError(
                    f"{log.path}: {other.log.path} covers {listed(both)} too. Put a site's failures in one file."
                )
        found.append(sited)
    return found


def _site_called(names: list[str], label: str) -> str | None:
    if label in names:
        return label
    alike = [name for name in names if component_key(name) == component_key(label)]
    return alike[0] if len(alike) == 1 else None


def _site_given(names: list[str], label: str) -> str:
    if (site := ALL if label == ALL else _site_called(names, str(label))) is None:
        raise InputError(f"--site {label}: the study has no such site. {suggest(str(label), [*names, ALL])}")
    return site


def _sited(names: list[str], log: FailureLog, given: str | None) -> SitedLog:
    sites = {label: site for label in log.sites if (site := _site_called(names, label))}
    if given is not None and given != ALL:
        return SitedLog(_of_one_site(log, given, sites), [given], True)
    if len(names) == 1 or not sites:
        return SitedLog(replace(log, events=log.events.assign(site=None)), names, False)
    placed = log.events["site"].map(sites)
    _refuse_unplaced(log, placed.isna(), f"The study's sites are: {', '.join(names)}.")
    covered = [name for name in names if given == ALL or name in sites.values()]
    return SitedLog(_with_sites(log, placed), covered, True)


def _of_one_site(log: FailureLog, site: str, sites: dict[str, str]) -> FailureLog:
    """A log that names one site at most may call it what it likes, though not by another's name."""
    is_named = site in sites.values()
    if not is_named and (sites or len(log.sites) > 1):
        raise InputError(
            f"--site {site}: '{log.columns['site']}' in {log.path} has only {listed(map(shown, log.sites[:8]))}. "
            "Correct --site, or choose the site's rows with --where."
        )
    if len(log.sites) > 1:
        _refuse_unplaced(log, log.events["site"].isna(), "")
        log = log.without(log.events["site"].map(sites) != site, f"not at {site}")
    return _with_sites(log, site)


def _with_sites(log: FailureLog, sites: "pd.Series | str") -> FailureLog:
    warnings = tuple(each for each in log.warnings if TAKEN_TOGETHER not in each)
    return replace(log, events=log.events.assign(site=sites), warnings=warnings)


def _refuse_unplaced(log: FailureLog, unplaced: pd.Series, known: str) -> None:
    if unplaced.any():
        rows = log.events[unplaced]
        labels = listed(map(shown, rows["site"].dropna().unique()[:8]), "or")
        cause = f"the study has no site {labels}" if labels else "no site is given"
        raise InputError(
            f"{log.path}, {name_lines(rows['line'])}: {cause}. Correct '{log.columns['site']}', or leave these "
            f"rows out with --where. {known}".strip()
        )


def outside_life(events: pd.DataFrame, site: SiteWork, commissioned: date) -> pd.Series:
    """The site's events that are dated before it starts or after it retires."""
    start, end = (pd.Timestamp(anniversary(commissioned, year)) for year in (site.start_year, site.end_year))
    return (events["site"] == site.name) & ((events["day"] < start) | (events["day"] >= end))


def coverage_warning(logs: Sequence[SitedLog], running: list[str], *, is_given: bool) -> str | None:
    """What was assumed of the sites that ran in the log's period, where the user didn't say."""
    first, covered = logs[0], [site for each in logs for site in each.sites]
    if is_given or len(logs) > 1:
        return None
    if not first.is_placed and len(running) > 1:
        return (
            f"{first.log.path} doesn't say which of the study's sites it is for, so it is taken to hold every "
            f"failure at {listed(running)}. If it is one site's log, the failure rate comes out far too low. "
            "Give --site NAME, or --site all."
        )
    if missing := [site for site in running if site not in covered]:
        return (
            f"no row read from {first.log.path} names {listed(missing, 'or')}, so it is taken to cover only "
            f"{listed(covered)}. If it covers every site, and the rest had no failure, give --site all."
        )
    return None
