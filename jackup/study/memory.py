"""How much memory a study would take, from the shapes of its arrays, and how much there is."""

import math
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from decision.framing.backlog import MOST_BANDS
from decision.framing.best_of import most_candidates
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
_PROGRAM_BYTES, _PROGRAM_ADDRESS_SPACE = 0.35e9, 1.2e9  # the libraries and the report
_BATCH_BYTES = 25e6  # on each thread
_PAGE_BYTES = 3e6  # that a run's queue takes once it is touched: NumPy asks for huge pages
_NEVER_REFUSED_BYTES = 1.2e9  # the estimate is too rough to turn a small study away from a small machine
_MOST_VALUES_KEPT = 8e6  # of each kind that is kept for the first lifetimes only
_ASSUMED_BYTES = 16e9  # where the system doesn't say
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_BYTES_AN_HOUR = 100  # of a record: as read, as cut to the common years, as scaled and in blocks
_ASSUMED_RECORD_HOURS = 22 * HOURS_PER_YEAR  # the bundled record's
_BACKLOGS_EXPLORED = 2  # under each strategy, by one lifetime, where there are three reviews or more


class Need(NamedTuple):
    bytes: float
    purpose: str
    fix: str
    key: str


class DiagramSize(NamedTuple):
    """In numbers held."""

    cells: float  # of the diagram's tables
    noise: float  # of the cost tables and the outcomes, by group of lifetimes


def outlined(study: StudyKeys) -> dict[str, Uncertainty]:
    return in_outline(study.uncertainties, len(study.review_years) > 2 and len(study.strategies) > 1)


def usable_bytes() -> float:
    """The machine's memory, or less under `ulimit -v` or in a container."""
    if sys.platform == "win32":
        return _ASSUMED_BYTES
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), _address_space()]
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return min(limit for limit in limits if limit > 0)


def _address_space() -> float:
    """Memory that is set aside and never touched counts only against this. Windows always counts it."""
    if sys.platform == "win32":
        return _ASSUMED_BYTES
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return cap if cap > 0 else math.inf


def peak_bytes(
    study: StudyKeys, portfolio: Portfolio, failures: float, record_hours: Sequence[int], threads: int
) -> float:
    """The most that `decide` holds at once."""
    return _PROGRAM_BYTES + sum(
        part.bytes for part in needs(study, portfolio, failures, record_hours, threads)
    )


def check_memory(
    study: StudyKeys, portfolio: Portfolio, failures: float, record_hours: Sequence[int] | None = None
) -> None:
    """Refuse a study that wouldn't fit, by the part of it that takes most. `failures` are a lifetime's."""
    usable = usable_bytes()
    # A system refuses one array that is larger than its memory, even if little of it will be touched.
    is_capped = _address_space() <= usable or max(_runs(study)) * _state(portfolio).room > usable
    parts = needs(study, portfolio, failures, record_hours, untouched=is_capped)
    needed, program = (
        sum(part.bytes for part in parts),
        _PROGRAM_ADDRESS_SPACE if is_capped else _PROGRAM_BYTES,
    )
    if needed > max(usable - program, _NEVER_REFUSED_BYTES):
        most = max(parts)
        raise ModelError(
            f"this would take about {(needed + program) / 1e9:,.1f} GB of memory, most of it for "
            f"{most.purpose}, and the limit here is {usable / 1e9:,.1f} GB. {most.fix}, or use a larger machine.",
            most.key,
        )


def needs(
    study: StudyKeys,
    portfolio: Portfolio,
    failures: float,
    record_hours: Sequence[int] | None = None,
    threads: int = _THREADS,
    *,
    untouched: bool = False,
) -> list[Need]:
    """For `decide`, which takes most. With `untouched`, what is set aside counts as well as what is used.

    These are our own estimates, from the shapes of the largest arrays. `benchmarks/bench_estimates.py` checks them.
    """
    record_hours = record_hours or [_ASSUMED_RECORD_HOURS] * len(study.sites)
    decisions = 2 if study.life_extension else 1  # the first is held while the longer life is decided
    size = diagram_size(study, failures, len(study.review_years))
    return [
        Need(
            _weather(study, portfolio, record_hours, threads),
            "the weather windows of each site and vessel",
            "Use fewer sites, vessels or lengths of lift, or shorter records",
            "sites",
        ),
        Need(
            threads * max(_one_lifetime(study, portfolio, failures, untouched=untouched), _BATCH_BYTES),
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
            decisions * _FLOAT * (3 * size.cells + size.noise),
            "the tables of the decision",
            "Use fewer states, strategies or reviews",
            "uncertainties",
        ),
        Need(
            max(decisions * _replay(study), _race(study)),
            "each lifetime's cost in each scenario",
            "Use fewer lifetimes",
            "lifetimes",
        ),
    ]


def makes_look_ups_again(study: StudyKeys) -> bool:
    """Whether a draw of the ranges may have other weather windows than the study."""
    return any(word in key for key in study.ranges for word in ("hours", "wave", "wind", "shear", "height"))


def _weather(study: StudyKeys, portfolio: Portfolio, record_hours: Sequence[int], threads: int) -> float:
    """Look-ups by hour are made for each site and then joined. Generated weather has them for each lifetime."""
    own = _FLOAT + 4 * len(portfolio.windows) + 8 * len(portfolio.vessels)
    joined = own + 4 * len(portfolio.windows)
    records, lives = sum(record_hours) * _BYTES_AN_HOUR, 3 if study.life_extension else 1
    generated = sum(site.weather.model in GENERATORS for site in study.sites.values())
    if not generated:
        # Sites that are alike are joined as one.
        kinds = len(
            {repr((site.weather, site.hub_height_m, site.power_curve)) for site in study.sites.values()}
        )
        per_hour = own + joined * (kinds > 1) * kinds / len(study.sites)
        again = (
            threads * makes_look_ups_again(study) * (per_hour + 5 * _FLOAT)
        )  # with the series to make them from
        return lives * records + sum(record_hours) * (lives * per_hour + again)
    series = generated * max(8 // len(study.sites), 1)
    pool_hours = series * (study.life_years + 1) * HOURS_PER_YEAR
    pool_hours += sum(sorted(record_hours)[generated:])
    return lives * records + threads * pool_hours * (own + joined + 4 * _FLOAT)


def _runs(study: StudyKeys) -> tuple[int, int]:
    """Of one lifetime: in the first stage, and in each later one."""
    stages, strategies = len(study.review_years), len(study.strategies)
    own = strategies * math.prod(
        len(set(node.factors)) for node in outlined(study).values() if node.scales == "failure_rate"
    )
    return own, own * strategies * (_BACKLOGS_EXPLORED if stages > 2 else stages - 1)


def _one_lifetime(study: StudyKeys, portfolio: Portfolio, failures: float, *, untouched: bool) -> float:
    """A batch is never less than one lifetime, with all its runs."""
    years, (own, switched), state = study.review_years, _runs(study), _state(portfolio)
    first, *later = (end - start for start, end in zip(years, [*years[1:], study.life_years], strict=True))
    ledgers = max(own * first, switched * max(later, default=0)) * (
        len(portfolio.tasks) * (records.TASK_LEDGER.itemsize + 3 * _FLOAT)
        + len(portfolio.units) * (records.UNIT_LEDGER.itemsize + 10 * _FLOAT)
        + 30 * _FLOAT
    )
    lead_draws = len(portfolio.units) * study.life_years * DAYS_PER_YEAR * _FLOAT
    states = (own + switched) * (2 * state.room if untouched else state.used)
    return states + ledgers + lead_draws + 150 * failures


class _State(NamedTuple):
    """One run's bytes."""

    room: float  # its queue has a place for every job that could be open at once
    used: float


def _state(portfolio: Portfolio) -> _State:
    is_monitored = any(plan.monitoring for plan in portfolio.plans)
    jobs, parts = portfolio.turbines, 0
    for task in portfolio.tasks:
        turbines, mode = portfolio.sites[task.site].turbines, task.work
        stops = isinstance(mode, FailureMode) and mode.output_lost == 1
        jobs += turbines * (2 if is_monitored else not stops)
        parts += turbines * (isinstance(mode, FailureMode) and mode.renewal_matters)
    queue, likely = jobs * records.JOB.itemsize, portfolio.turbines * records.JOB.itemsize + _PAGE_BYTES
    rest = parts * records.PART.itemsize + len(portfolio.units) * records.UNIT.itemsize
    return _State(queue + rest, min(queue, likely) + 2 * rest)


def _vessel_terms(study: StudyKeys, portfolio: Portfolio) -> float:
    strategies = len(study.strategies)
    trades = (len(study.review_years) + 1) * (strategies + 1) ** 2 * len(portfolio.units)
    choices = strategies * len(portfolio.tasks) * max(len(task.work.vessel) for task in portfolio.tasks)
    return _FLOAT * (trades + choices)


def diagram_size(study: StudyKeys, failures: float, stages: int) -> DiagramSize:
    nodes, strategies = outlined(study).values(), len(study.strategies)
    scenarios = math.prod(len(node.states) for node in nodes)
    cells = math.prod(len(node.states) for node in nodes if node.scales)
    cells *= strategies + (stages - 1) * strategies**2
    has_backlog = stages > 2 and strategies > 1
    backlogs = _backlog_classes(study, cells) if has_backlog else 1
    groups = min(
        study.lifetimes, 64 if has_backlog or study.ranges else 1000, max(_MOST_VALUES_KEPT // cells, 40)
    )
    noise = groups * (2 * cells * backlogs + 2 * strategies * scenarios)
    if stages == 1:
        return DiagramSize(0, noise)
    learnt = [
        n for n in nodes if n.scales == "failure_rate" and n.learn_from_failures and n.known_from_year != 0
    ]
    # Counts of failures are merged into classes until a stage's tables have about a million cells.
    choices = scenarios * strategies**2 * backlogs
    room = (1e6 / choices / max(backlogs / scenarios, 1)) ** (1 / max(len(learnt), 1))
    classes = max(min(failures / 2 + 10, 80 if has_backlog else 700, room, math.sqrt(5e6 / scenarios)), 6)
    counts = min(classes ** len(learnt), max(1e7 / choices, 1))
    chains = math.prod(len(node.states) for node in learnt) * classes**2
    moving = math.prod(len(node.states) for node in nodes if node.transition)
    return DiagramSize((stages - 1) * (chains + choices * counts) + choices * counts * (moving - 1), noise)


def _backlog_classes(study: StudyKeys, cells: int) -> float:
    """Bands of waiting turbines, some again for each year of a commitment, and a few for each stock left over."""
    turbines, strategies = sum(site.turbines for site in study.sites.values()), study.strategies.values()
    bands = max(min(1e6 // cells, MOST_BANDS, turbines + 1), 1)
    stock = max(sum(spares.stock for spares in each.spares.values()) for each in strategies)
    years = max(
        (getattr(hire, "commit_years", None) or 0 for each in strategies for hire in each.vessels.values()),
        default=0,
    )
    shortest = min(later - year for year, later in pairwise(study.review_years))
    return bands * (1 + min(max(years - shortest, 0), 10) / 2) + min(bands, 3) * min(stock, 8)


def _replay(study: StudyKeys) -> float:
    nodes, policies = outlined(study).values(), len(study.strategies) + 2
    scenarios = math.prod(len(node.states) for node in nodes)
    moving, cases = sum(bool(node.transition) for node in nodes), min(scenarios, 32)
    by_scenario = 4 * scenarios if study.risk_tolerance else 0
    costs = study.lifetimes * (cases * (policies * (5 + 3 * moving) + 12) + by_scenario)
    # Each year's cash is kept for the first lifetimes: once for the cash flows, and in two parts for the budget.
    yearly = min(study.lifetimes, 2000) * cases * policies * study.life_years
    return _FLOAT * (costs + 2 * (min(yearly, _MOST_VALUES_KEPT) + min(2 * yearly, _MOST_VALUES_KEPT)))


def _race(study: StudyKeys) -> float:
    """As if half of the candidates ran to the end, each with its costs and their weights."""
    candidates = max(map(most_candidates, study.strategies.values()))
    cases = min(math.prod(len(node.states) for node in outlined(study).values()), 32)
    return _FLOAT * study.lifetimes * cases * candidates
