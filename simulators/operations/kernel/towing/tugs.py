"""When tugs are hired, which turbine each goes for, and what is owed when their terms or the study end."""

import numpy as np

from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.hire import (
    Calling,
    add_by_season,
    come_and_go,
    in_season,
    next_open,
    occupy,
)
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_from, jobs_on, take
from simulators.operations.kernel.lifting import let_go
from simulators.operations.kernel.queue import (
    is_taken,
    set_cause,
)
from simulators.operations.kernel.records import (
    AT_QUAY,
    CAMPAIGN,
    FOR_BERTH,
    FOR_TECHNICIANS,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    NEVER,
    NO_HIRE,
    NO_STRATEGY,
    NONE,
    REPAIRED,
    SPOT,
    TOWED_IN,
    YEAR,
    Record,
)
from simulators.operations.kernel.towing.berths import (
    blame,
    blame_the_wait,
    free_berths,
    holds_a_berth,
    is_being_fetched,
    waits_for,
)
from simulators.operations.kernel.towing.visits import disconnect, take_home
from simulators.operations.kernel.weather import lift_start


@compiled
def tow(farm: Farm, tug: int, now: int) -> int:
    """Hire and release a vessel's units, and give each free one a turbine. Returns when to look again."""
    vessel = farm.rules.vessels[tug]
    wakes = come_and_go(farm, tug, _demand(farm, tug, now), now)
    farm.scratch.alerts[tug].listens = True
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        if not _may_fetch(farm, number, now):
            let_go(farm, number, now)
    blame_the_wait(farm, tug, now)
    place = farm.jobs[0].younger  # from which to look for a repaired turbine that no unit has seen to
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        if not farm.units[number].on_hire or farm.units[number].busy_until > now:
            continue
        fetched = farm.scratch.taken[number]
        if fetched == NONE:
            place = _next_repaired(farm, tug, place)
            if place:
                wakes = min(wakes, take_home(farm, number, farm.jobs[place], now))
                place = farm.jobs[place].younger
                continue
            fetched = _next_to_fetch(farm, tug, now) if _may_fetch(farm, number, now) else NONE
        if fetched != NONE:
            wakes = min(wakes, _fetch(farm, tug, number, farm.jobs[fetched], now))
    return wakes


@compiled
def _demand(farm: Farm, tug: int, now: int) -> Calling:
    """Each turbine counts once, and at sea only if there is a berth for it.

    It calls for tugs just in time for its parts, its season or the end of its repair. An order that was put off
    for one turbine would strand the others.
    """
    terms, berths = _terms(farm, farm.strategy, tug), farm.rules.vessels[tug].berths
    notice = _notice(terms)
    at_sea = ready = away = owed = repaired = awaited = 0
    oldest = first_ready = first_repaired = changes = NEVER
    for job in all_jobs(farm):
        if holds_a_berth(job, tug):
            away += 1
            awaited += job.leg == AT_QUAY and _is_worth_waiting(terms, job.planned - now)
            if job.leg != TOWED_IN and job.planned - notice > now:
                changes = min(changes, job.planned - notice)
            elif job.leg != TOWED_IN:
                owed, repaired = owed + 1, repaired + (job.leg == REPAIRED)
                first_repaired = min(first_repaired, job.planned)
        elif waits_for(farm, job, tug):
            if job.ready - notice > now:
                changes = min(changes, job.ready - notice)
            else:
                at_sea += _is_its_first(farm, job, tug, now + notice)
                ready += job.ready <= now and _is_its_first(farm, job, tug, now)
                oldest, first_ready = min(oldest, job.opened), min(first_ready, job.ready)
    if at_sea and terms.kind == SPOT:
        first_ready = next_open(farm, terms, max(first_ready, now))
        opens, calls = next_open(farm, terms, now), next_open(farm, terms, now + notice) - notice
        if opens > now:
            ready, changes = 0, min(changes, opens)
        if calls > now:
            at_sea, first_ready, changes = 0, NEVER, min(changes, calls)
    if away >= berths:
        at_sea, first_ready = 0, NEVER
    ready = min(ready, berths - away) + repaired
    kept = away if terms.kind == CAMPAIGN else repaired + awaited
    return Calling(at_sea + owed, ready, oldest, min(first_ready, first_repaired), changes, owed, kept)


@compiled
def _terms(farm: Farm, strategy: int, tug: int) -> Record:
    return farm.rules.terms[strategy, farm.rules.vessels[tug].first_unit]


@compiled
def _notice(terms: Record) -> int:
    return int(terms.lead_likely_hours + 0.5) * HOUR if terms.kind == SPOT else 0


@compiled
def _is_worth_waiting(terms: Record, wait: int) -> bool:
    """A new order for the tow home would cost a minimum hire, and any days by which its notice outlasts the repair."""
    return terms.extend != 0 and wait <= terms.minimum + max(_notice(terms) - wait, 0)


@compiled
def _is_its_first(farm: Farm, job: Record, tug: int, ready_by: int) -> bool:
    """Of its turbine's jobs that wait for these tugs and have their parts by then."""
    for other in jobs_on(farm, job.turbine):
        if other.number < job.number and other.ready <= ready_by and waits_for(farm, other, tug):
            return False
    return True


@compiled
def _may_fetch(farm: Farm, number: int, now: int) -> bool:
    """Out of season, or after its campaign, a unit only brings turbines home."""
    unit = farm.units[number]
    is_over = farm.rules.terms[farm.strategy, number].kind == CAMPAIGN and now >= unit.committed_until
    return unit.on_hire != 0 and in_season(farm, number, now) and not is_over


@compiled
def _next_repaired(farm: Farm, tug: int, first: int) -> int:
    """Its place, or else 0."""
    for job in jobs_from(farm, first):
        if job.leg == REPAIRED and holds_a_berth(job, tug):
            return job.place
    return 0


@compiled
def _next_to_fetch(farm: Farm, tug: int, now: int) -> int:
    if not free_berths(farm, tug):
        return NONE
    for job in all_jobs(farm):
        if job.ready <= now and waits_for(farm, job, tug) and not is_being_fetched(farm, job.turbine, tug):
            return job.place
    return NONE


@compiled
def _fetch(farm: Farm, tug: int, number: int, job: Record, now: int) -> int:
    """Sail to the turbine, wait for its window, or disconnect it. Returns when to look again."""
    site = farm.rules.tasks[job.task].site
    if job.unit == NONE:
        take(farm, job, number)
        occupy(farm, number, now, now + farm.rules.sailing[tug, site])
        return now
    starts = lift_start(farm, site, tug, farm.rules.lifts[job.task, tug], now)
    if starts > now:
        blame(farm, job, FOR_WEATHER, now)
        return starts
    if is_taken(farm, job.turbine):
        blame(farm, job, FOR_TECHNICIANS, now)
        return now + HOUR
    disconnect(farm, tug, number, job, now)
    return now


@compiled
def hand_over(farm: Farm, tug: int, previous: int, now: int) -> None:
    """At a review. Tugs that the new strategy lacks still bring their turbines home, on the old terms."""
    if previous != NO_STRATEGY and _terms(farm, farm.strategy, tug).kind == NO_HIRE:
        ledger = farm.unit_ledgers[farm.rules.vessels[tug].first_unit]
        _settle(farm, tug, _terms(farm, previous, tug), ledger.handover_hours, now)
    for job in all_jobs(farm):
        if job.cause == FOR_BERTH:  # its tugs will say so again, if they still are its vessel
            set_cause(farm, job, FOR_VESSEL, now)


@compiled
def finish_visits(farm: Farm, tug: int, now: int) -> None:
    """At the end of life, the tows in hand and those still to come are owed."""
    vessel = farm.rules.vessels[tug]
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        unit = farm.units[number]
        unit.committed_until = max(unit.committed_until, unit.busy_until)
    _settle(farm, tug, _terms(farm, farm.strategy, tug), farm.unit_ledgers[vessel.first_unit].hire_hours, now)


@compiled
def _settle(farm: Farm, tug: int, terms: Record, hire_hours: np.ndarray, now: int) -> None:
    """Fix when each turbine that is away goes home, and book its tugs and the quay until then.

    Each has tugs from the end of its repair. On spot terms that is a call-out, unless it has called already.
    """
    ledger = farm.unit_ledgers[farm.rules.vessels[tug].first_unit]
    first_in, last_out = NEVER, 0
    for job in all_jobs(farm):
        if not holds_a_berth(job, tug):
            continue
        site, home = farm.rules.tasks[job.task].site, farm.rules.tows_home[job.task, tug]
        hired = max(job.planned, now)
        leaves = lift_start(farm, site, tug, home, hired) if hired < farm.rules.ends + YEAR else NEVER
        leaves = hired if leaves == NEVER else leaves  # beyond the lifetime's weather
        job.ends = leaves + home.hours * HOUR
        add_by_season(farm, hire_hours, hired, job.ends + farm.rules.sailing[tug, site])
        ledger.call_outs += terms.kind == SPOT and (
            job.leg == TOWED_IN or job.planned - _notice(terms) >= now
        )
        first_in, last_out = min(first_in, job.wakes if job.leg == TOWED_IN else now), max(last_out, leaves)
        if job.leg == REPAIRED:
            wake_at(farm, job, now)
    ledger.quay_hours += max(last_out - first_in, 0) / HOUR
