"""Tow-to-port: tugs fetch a turbine, the port's crane does its heavy jobs, and tugs bring it home.

One job leads the visit, and its `leg` says where the turbine is. Its `planned` is when the crane will be done. All
of the visit's jobs are `working` from disconnection to reconnection, so the turbine is stopped and doesn't fail.
"""

import numpy as np

from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.hire import (
    Calling,
    add_by_season,
    charge_hire,
    come_and_go,
    in_season,
    next_open,
    occupy,
)
from simulators.operations.kernel.lifting import let_go
from simulators.operations.kernel.queue import (
    alert,
    home_vessel,
    is_away,
    is_taken,
    note,
    set_cause,
)
from simulators.operations.kernel.records import (
    ALONGSIDE,
    AT_QUAY,
    AT_SEA,
    AT_WORK,
    CAMPAIGN,
    COVERS_VESSEL,
    DAY,
    FOR_BERTH,
    FOR_SHIFT,
    FOR_TECHNICIANS,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    LEFT_PORT,
    NEVER,
    NO_HIRE,
    NO_STRATEGY,
    NONE,
    REACHED_PORT,
    REPAIRED,
    SPOT,
    TOWED_HOME,
    TOWED_IN,
    UNDER_TOW,
    YEAR,
    Farm,
    Record,
)
from simulators.operations.kernel.weather import lift_start
from simulators.operations.kernel.work import start_spell


@compiled
def tow(farm: Farm, tug: int, now: int) -> int:
    """Hire and release a vessel's units, and give each free one a turbine. Returns when to look again."""
    vessel = farm.rules.vessels[tug]
    wakes = come_and_go(farm, tug, _demand(farm, tug, now), now)
    farm.scratch.alerts[tug].listens = True
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        if not _may_fetch(farm, number, now):
            let_go(farm, number, now)
    _blame_the_wait(farm, tug, now)
    place = NONE  # of the last repaired turbine that a unit has seen to
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        if not farm.units[number].on_hire or farm.units[number].busy_until > now:
            continue
        fetched = _taken_by(farm, number)
        if fetched == NONE:
            place = _next_repaired(farm, tug, place + 1)
            if place < farm.tally.jobs:
                wakes = min(wakes, _take_home(farm, number, farm.jobs[place], now))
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
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if _holds_a_berth(job, tug):
            away += 1
            awaited += job.leg == AT_QUAY and _is_worth_waiting(terms, job.planned - now)
            if job.leg != TOWED_IN and job.planned - notice > now:
                changes = min(changes, job.planned - notice)
            elif job.leg != TOWED_IN:
                owed, repaired = owed + 1, repaired + (job.leg == REPAIRED)
                first_repaired = min(first_repaired, job.planned)
        elif _waits_for(farm, job, tug):
            if job.ready - notice > now:
                changes = min(changes, job.ready - notice)
            else:
                at_sea += _is_its_first(farm, place, tug, now + notice)
                ready += job.ready <= now and _is_its_first(farm, place, tug, now)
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
def _holds_a_berth(job: Record, tug: int) -> bool:
    """From when it is disconnected until it leaves the quay, unless its way home has been settled."""
    return TOWED_IN <= job.leg <= REPAIRED and job.tug == tug and job.ends == NEVER


@compiled
def _waits_for(farm: Farm, job: Record, tug: int) -> bool:
    is_open = not (job.working or job.done) and job.ready != NEVER
    return is_open and home_vessel(farm, job.task) == tug and not is_away(farm, job.turbine)


@compiled
def _is_its_first(farm: Farm, place: int, tug: int, ready_by: int) -> bool:
    """Of its turbine's jobs that wait for these tugs and have their parts by then."""
    turbine = farm.jobs[place].turbine
    for earlier in range(place if farm.scratch.jobs_on[turbine] > 1 else 0):
        job = farm.jobs[earlier]
        if job.turbine == turbine and job.ready <= ready_by and _waits_for(farm, job, tug):
            return False
    return True


@compiled
def _may_fetch(farm: Farm, number: int, now: int) -> bool:
    """Out of season, or after its campaign, a unit only brings turbines home."""
    unit = farm.units[number]
    is_over = farm.rules.terms[farm.strategy, number].kind == CAMPAIGN and now >= unit.committed_until
    return unit.on_hire != 0 and in_season(farm, number, now) and not is_over


@compiled
def _taken_by(farm: Farm, number: int) -> int:
    for place in range(farm.tally.jobs):
        if farm.jobs[place].unit == number:
            return place
    return NONE


@compiled
def _is_being_fetched(farm: Farm, turbine: int, tug: int) -> bool:
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.turbine == turbine and job.unit != NONE and home_vessel(farm, job.task) == tug:
            return True
    return False


@compiled
def _free_berths(farm: Farm, tug: int) -> int:
    """One is reserved when tugs set out for a turbine."""
    free = farm.rules.vessels[tug].berths
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        free -= _holds_a_berth(job, tug) or (job.unit != NONE and _waits_for(farm, job, tug))
    return free


@compiled
def _next_repaired(farm: Farm, tug: int, first: int) -> int:
    """Its place, or else the queue's length."""
    for place in range(first, farm.tally.jobs):
        if farm.jobs[place].leg == REPAIRED and _holds_a_berth(farm.jobs[place], tug):
            return place
    return farm.tally.jobs


@compiled
def _next_to_fetch(farm: Farm, tug: int, now: int) -> int:
    for place in range(farm.tally.jobs if _free_berths(farm, tug) else 0):
        job = farm.jobs[place]
        if job.ready <= now and _waits_for(farm, job, tug) and not _is_being_fetched(farm, job.turbine, tug):
            return place
    return NONE


@compiled
def _blame_the_wait(farm: Farm, tug: int, now: int) -> None:
    """Until a free unit finds that it is the weather that holds a turbine up."""
    is_full = _free_berths(farm, tug) == 0
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.leg == REPAIRED and _holds_a_berth(job, tug):
            _blame(farm, job, FOR_VESSEL, now)
        elif job.ready <= now and _waits_for(farm, job, tug):
            has_no_berth = is_full and not _is_being_fetched(farm, job.turbine, tug)
            set_cause(farm, job, FOR_BERTH if has_no_berth else FOR_VESSEL, now)


@compiled
def _blame(farm: Farm, lead: Record, cause: int, now: int) -> None:
    """With the turbine's other heavy jobs that are held up with it, since any may be the one that stopped it."""
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.turbine != lead.turbine or job.ready > now:
            continue
        if job.leg != AT_SEA or _waits_for(farm, job, home_vessel(farm, lead.task)):
            set_cause(farm, job, cause, now)


@compiled
def _fetch(farm: Farm, tug: int, number: int, job: Record, now: int) -> int:
    """Sail to the turbine, wait for its window, or disconnect it. Returns when to look again."""
    site = farm.rules.tasks[job.task].site
    if job.unit == NONE:
        job.unit = number
        occupy(farm, number, now, now + farm.rules.sailing[tug, site])
        return now
    starts = lift_start(farm, site, tug, farm.rules.lifts[job.task, tug], now)
    if starts > now:
        _blame(farm, job, FOR_WEATHER, now)
        return starts
    if is_taken(farm, job):
        _blame(farm, job, FOR_TECHNICIANS, now)
        return now + HOUR
    _disconnect(farm, tug, number, job, now)
    return now


@compiled
def _disconnect(farm: Farm, tug: int, number: int, lead: Record, now: int) -> None:
    """The turbine's other jobs go with it, if they list these tugs and have their parts."""
    arrives, work = now + farm.rules.lifts[lead.task, tug].hours * HOUR, 0
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.turbine != lead.turbine or job.done or farm.rules.tasks[job.task].by_crew:
            continue
        farm.scratch.alerts[home_vessel(farm, job.task)].wakes = now  # it has lost a job, for now or for good
        job.unit, job.planned = NONE, NEVER
        if job.ready <= now and farm.rules.lifts[job.task, tug].hours:
            work += farm.rules.tasks[job.task].quay_work
            job.unit, job.starts, job.ends = number, now, arrives if job.task == lead.task else now
            start_spell(farm, job, now)
            job.unit, job.ends, job.wakes, job.leg, job.tug = NONE, NEVER, NEVER, ALONGSIDE, tug
            job.pauses = False
        elif job.ready <= now:
            set_cause(farm, job, FOR_VESSEL, now)
    lead.leg, lead.wakes = TOWED_IN, arrives
    lead.planned = _crane_done(farm.rules.vessels[tug], arrives, work)
    _blame(farm, lead, UNDER_TOW, now)
    occupy(farm, number, now, arrives)
    charge_hire(farm, number, lead, arrives)
    farm.unit_ledgers[farm.rules.vessels[tug].first_unit].port_calls += 1


@compiled
def _crane_done(vessel: Record, start: int, work: int) -> int:
    a_day = vessel.crane_ends - vessel.crane_starts
    since_midnight = min(max(start % DAY - vessel.crane_starts, 0), a_day) + work
    days = (since_midnight - 1) // a_day
    return min((start // DAY + days) * DAY + vessel.crane_starts + since_midnight - days * a_day, NEVER // 2)


@compiled
def _take_home(farm: Farm, number: int, job: Record, now: int) -> int:
    """Wait for the window, or leave. The tugs then sail back to port. Returns when to look again."""
    site, ledger = farm.rules.tasks[job.task].site, farm.unit_ledgers[number]
    starts = lift_start(farm, site, job.tug, farm.rules.tows_home[job.task, job.tug], now)
    if starts > now:
        _blame(farm, job, FOR_WEATHER, now)
        return starts
    _leave_port(farm, job, number, now)
    occupy(farm, number, now, job.wakes + farm.rules.sailing[job.tug, site])
    charge_hire(farm, number, job, farm.units[number].busy_until)
    ledger.job_hours += (job.wakes - now) / HOUR
    if job.covered & COVERS_VESSEL:
        ledger.covered_job_hours += (job.wakes - now) / HOUR
    return now


@compiled
def _leave_port(farm: Farm, job: Record, number: int, now: int) -> None:
    book_quay(farm, job.tug, now)
    job.leg, job.wakes = TOWED_HOME, now + farm.rules.tows_home[job.task, job.tug].hours * HOUR
    _blame(farm, job, UNDER_TOW, now)
    note(farm, now, LEFT_PORT, job.task, job.turbine, number, farm.rules.tasks[job.task].site)


@compiled
def on_leg(farm: Farm, job: Record, now: int) -> None:
    """A turbine reaches the quay or home, its crane starts or stops, or its settled tow home begins."""
    if job.leg == TOWED_HOME:
        _reconnect(farm, job.turbine, now)
        return
    if job.leg == TOWED_IN:
        book_quay(farm, job.tug, now)
        job.leg = AT_QUAY
        note(farm, now, REACHED_PORT, job.task, job.turbine, NONE, farm.rules.tasks[job.task].site)
        alert(farm, job.tug, now)
    if now < job.planned:
        vessel, midnight = farm.rules.vessels[job.tug], now // DAY * DAY
        opens, closes = midnight + vessel.crane_starts, midnight + vessel.crane_ends
        job.wakes = min(job.planned, opens if now < opens else closes if now < closes else opens + DAY)
        _blame(farm, job, AT_WORK if opens <= now < closes else FOR_SHIFT, now)
    elif job.ends == NEVER:
        job.leg, job.wakes = REPAIRED, NEVER
        alert(farm, job.tug, now)
    else:
        job.leg, job.wakes = REPAIRED, job.ends - farm.rules.tows_home[job.task, job.tug].hours * HOUR
        _blame(farm, job, FOR_WEATHER, now)
        if job.wakes == now:
            _leave_port(farm, job, NONE, now)


@compiled
def _reconnect(farm: Farm, turbine: int, now: int) -> None:
    """The visit's jobs end as any spell of work does, and those that were left out call for their vessels again."""
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.turbine != turbine or job.done or farm.rules.tasks[job.task].by_crew:
            continue
        if job.leg != AT_SEA:
            job.leg, job.wakes = AT_SEA, now
        else:
            farm.scratch.alerts[home_vessel(farm, job.task)].wakes = now


@compiled
def book_quay(farm: Farm, tug: int, now: int) -> None:
    """Bring the ledger up to `now`. It must be called before a turbine comes or goes."""
    first = farm.rules.vessels[tug].first_unit
    for place in range(farm.tally.jobs):
        if farm.jobs[place].leg != TOWED_IN and _holds_a_berth(farm.jobs[place], tug):
            farm.unit_ledgers[first].quay_hours += (now - farm.units[first].quay_booked_to) / HOUR
            break
    farm.units[first].quay_booked_to = now


@compiled
def hand_over(farm: Farm, tug: int, previous: int, now: int) -> None:
    """At a review. Tugs that the new strategy lacks still bring their turbines home, on the old terms."""
    if previous != NO_STRATEGY and _terms(farm, farm.strategy, tug).kind == NO_HIRE:
        ledger = farm.unit_ledgers[farm.rules.vessels[tug].first_unit]
        _settle(farm, tug, _terms(farm, previous, tug), ledger.handover_hours, now)
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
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
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if not _holds_a_berth(job, tug):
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
            job.wakes = now
    ledger.quay_hours += max(last_out - first_in, 0) / HOUR
