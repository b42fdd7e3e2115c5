"""How much memory a study would take, from the shapes of its arrays, and how much there is."""

import math
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from decision.framing.uncertainties import Uncertainty, in_outline
from jackup.study.keys import StudyKeys
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_YEAR
from simulators.inputs import ModelError
from simulators.operations.kernel import records
from simulators.operations.portfolio import Portfolio
from simulators.operations.tasks import FailureMode
from simulators.weather.generators import GENERATORS

_FLOAT = 8
_THREADS = 2
_PROGRAM_BYTES = 1.2e9  # the libraries, and the address space that they set aside
_ASSUMED_BYTES = 16e9  # where the system doesn't say
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED_RECORD_HOURS = 22 * HOURS_PER_YEAR  # the bundled record's
_BACKLOGS_EXPLORED = 4  # under each strategy, by one lifetime, where there are three reviews or more


class Need(NamedTuple):
    bytes: float
    purpose: str
    fix: str
    key: str


def outlined(study: StudyKeys) -> dict[str, Uncertainty]:
    return in_outline(study.uncertainties, len(study.review_years) > 2 and len(study.strategies) > 1)


def usable_bytes() -> float:
    """The machine's memory, or less under `ulimit -v` or in a container."""
    if sys.platform == "win32":
        return _ASSUMED_BYTES
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return min(limit for limit in limits if limit > 0)


def check_memory(
    study: StudyKeys, portfolio: Portfolio, failures: float, record_hours: Sequence[int] | None = None
) -> None:
    """Refuse a study that wouldn't fit, by the part of it that takes most. `failures` are a lifetime's."""
    parts = needs(study, portfolio, failures, record_hours)
    needed, usable = sum(part.bytes for part in parts), usable_bytes()
    # What is small is never refused: the estimate is too rough to turn it away from a small machine.
    if needed > max(usable - _PROGRAM_BYTES, _PROGRAM_BYTES):
        most = max(parts)
        raise ModelError(
            f"this would take about {(needed + _PROGRAM_BYTES) / 1e9:,.1f} GB of memory, most of it for "
            f"{most.purpose}, and the limit here is {usable / 1e9:,.1f} GB. {most.fix}, or use a larger machine.",
            most.key,
        )


def needs(
    study: StudyKeys, portfolio: Portfolio, failures: float, record_hours: Sequence[int] | None = None
) -> list[Need]:
    """For `decide`, which takes most. Left out is whatever stays under a few hundred MB for any study.

    These are our own rough estimates, from the shapes of the largest arrays.
    """
    record_hours = record_hours or [_ASSUMED_RECORD_HOURS] * len(study.sites)
    return [
        Need(
            _weather(study, portfolio, record_hours),
            "the weather windows of each site and vessel",
            "Use fewer sites, vessels or lengths of lift, or shorter records",
            "sites",
        ),
        Need(
            _THREADS * _one_lifetime(study, portfolio, failures),
            "following every switch of strategy at every failure rate",
            "Use fewer strategies, reviews, states of the failure rate or turbines",
            "strategies",
        ),
        Need(
            _vessel_terms(study, portfolio),
            "the terms of each vessel under each strategy",
            "Use fewer vessels, strategies or reviews",
            "vessels",
        ),
        Need(
            _decision(study, failures),
            "the tables of the decision",
            "Use fewer states, strategies or reviews",
            "uncertainties",
        ),
        Need(_replay(study), "each lifetime's cost in each scenario", "Use fewer lifetimes", "lifetimes"),
    ]


def _weather(study: StudyKeys, portfolio: Portfolio, record_hours: Sequence[int]) -> float:
    """Look-ups by hour are made for each site and then joined. Generated weather has them for each lifetime."""
    look_ups = _FLOAT + 4 * len(portfolio.windows) + 8 * len(portfolio.vessels)
    per_hour = 2 * look_ups + 4 * len(portfolio.windows)
    generated = sum(site.weather.model in GENERATORS for site in study.sites.values())
    if not generated:
        return sum(record_hours) * (6 * _FLOAT + per_hour)
    series = generated * max(8 // len(study.sites), 1)
    pool_hours = series * (study.life_years + 1) * HOURS_PER_YEAR
    pool_hours += sum(sorted(record_hours)[generated:])
    return sum(record_hours) * 6 * _FLOAT + _THREADS * pool_hours * per_hour


def _one_lifetime(study: StudyKeys, portfolio: Portfolio, failures: float) -> float:
    """A batch is never less than one lifetime, with all its runs."""
    years, strategies = study.review_years, len(study.strategies)
    own = strategies * math.prod(
        len(set(node.factors)) for node in outlined(study).values() if node.scales == "failure_rate"
    )
    switched = own * strategies * (_BACKLOGS_EXPLORED if len(years) > 2 else len(years) - 1)
    first, *later = (end - start for start, end in zip(years, [*years[1:], study.life_years], strict=True))
    ledgers = max(own * first, switched * max(later, default=0)) * (
        len(portfolio.tasks) * (records.TASK_LEDGER.itemsize + 3 * _FLOAT)
        + len(portfolio.units) * (records.UNIT_LEDGER.itemsize + 10 * _FLOAT)
        + 30 * _FLOAT
    )
    lead_draws = len(portfolio.units) * study.life_years * DAYS_PER_YEAR * _FLOAT
    states = 2 * (own + switched) * _state(portfolio)
    return states + ledgers + lead_draws + 150 * failures


def _state(portfolio: Portfolio) -> int:
    """One run's queue, which has room for every job that could be open at once, and its parts."""
    is_monitored = any(plan.monitoring for plan in portfolio.plans)
    jobs, parts = portfolio.turbines, 0
    for task in portfolio.tasks:
        turbines, mode = portfolio.sites[task.site].count(task.work), task.work
        stops = isinstance(mode, FailureMode) and mode.output_lost == 1 and not mode.is_grid
        jobs += turbines * (2 if is_monitored else not stops)
        parts += turbines * (isinstance(mode, FailureMode) and mode.renewal_matters)
    return (
        jobs * records.JOB.itemsize
        + parts * records.PART.itemsize
        + len(portfolio.units) * records.UNIT.itemsize
    )


def _vessel_terms(study: StudyKeys, portfolio: Portfolio) -> float:
    strategies = len(study.strategies)
    trades = (len(study.review_years) + 1) * (strategies + 1) ** 2 * len(portfolio.units)
    choices = strategies * len(portfolio.tasks) * max(len(task.work.vessel) for task in portfolio.tasks)
    return _FLOAT * (trades + choices)


def _decision(study: StudyKeys, failures: float) -> float:
    """Cost tables and outcomes with their noise, and the chances of states and counts from review to review."""
    nodes, stages, strategies = outlined(study).values(), len(study.review_years), len(study.strategies)
    scenarios = math.prod(len(node.states) for node in nodes)
    cells = math.prod(len(node.states) for node in nodes if node.scales)
    cells *= strategies + (stages - 1) * strategies**2
    groups = max(min(study.lifetimes, 1000, max(8e6 // cells, 40)), stages * strategies)
    noise = groups * (2 * cells + 2 * strategies * scenarios)
    if stages == 1:
        return _FLOAT * noise
    learnt = [
        n for n in nodes if n.scales == "failure_rate" and n.learn_from_failures and n.known_from_year != 0
    ]
    # Counts of failures are merged into classes until a stage's tables have about a million cells.
    room = (1e6 / scenarios / strategies**2) ** (1 / max(len(learnt), 1))
    classes = max(min(failures + 10, 700, room, math.sqrt(5e6 / scenarios)), 6)
    counts = min(classes ** len(learnt), 1e7 / scenarios / strategies**2)
    chains = stages * math.prod(len(node.states) for node in learnt) * classes**2
    moving = math.prod(len(node.states) for node in nodes if node.transition)
    chances = scenarios * moving * counts * strategies**2
    return _FLOAT * (noise + 3 * chains + 4 * chances)


def _replay(study: StudyKeys) -> float:
    nodes, policies = outlined(study).values(), len(study.strategies) + 1
    scenarios = math.prod(len(node.states) for node in nodes)
    moving = sum(bool(node.transition) for node in nodes)
    per_case = 3 * policies * (1 + moving) + 12
    by_scenario = 4 * scenarios if study.risk_tolerance else 0
    return _FLOAT * study.lifetimes * (min(scenarios, 32) * per_case + by_scenario)
