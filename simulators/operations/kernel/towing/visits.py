"""A turbine's visit to port, leg by leg, from its disconnection until it is home."""

from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.hire import (
    charge_hire,
    occupy,
)
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_on, set_start, untake
from simulators.operations.kernel.queue import (
    alert,
    home_vessel,
    note,
    set_cause,
)
from simulators.operations.kernel.records import (
    ALONGSIDE,
    AT_QUAY,
    AT_SEA,
    AT_WORK,
    COVERS_VESSEL,
    DAY,
    FOR_SHIFT,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    LEFT_PORT,
    NEVER,
    NONE,
    REACHED_PORT,
    REPAIRED,
    TOWED_HOME,
    TOWED_IN,
    UNDER_TOW,
    Record,
)
from simulators.operations.kernel.towing.berths import blame, holds_a_berth
from simulators.operations.kernel.weather import lift_start
from simulators.operations.kernel.work import start_spell


@compiled
def disconnect(farm: Farm, tug: int, number: int, lead: Record, now: int) -> None:
    """The turbine's other jobs go with it, if they list these tugs and have their parts."""
    arrives, work = now + farm.rules.lifts[lead.task, tug].hours * HOUR, 0
    for job in jobs_on(farm, lead.turbine):
        if job.done or farm.rules.tasks[job.task].by_crew:
            continue
        farm.scratch.alerts[home_vessel(farm, job.task)].wakes = now  # it has lost a job, for now or for good
        untake(farm, job)
        job.unit, job.planned = NONE, NEVER
        if job.ready <= now and farm.rules.lifts[job.task, tug].hours:
            work += farm.rules.tasks[job.task].quay_work
            set_start(farm, job, now)
            job.unit, job.ends = number, arrives if job.task == lead.task else now
            start_spell(farm, job, now)
            job.unit, job.ends, job.leg, job.tug, job.pauses = NONE, NEVER, ALONGSIDE, tug, False
            wake_at(farm, job, NEVER)
        elif job.ready <= now:
            set_cause(farm, job, FOR_VESSEL, now)
    lead.leg = TOWED_IN
    wake_at(farm, lead, arrives)
    lead.planned = _crane_done(farm.rules.vessels[tug], arrives, work)
    blame(farm, lead, UNDER_TOW, now)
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
def take_home(farm: Farm, number: int, job: Record, now: int) -> int:
    """Wait for the window, or leave. The tugs then sail back to port. Returns when to look again."""
    site, ledger = farm.rules.tasks[job.task].site, farm.unit_ledgers[number]
    starts = lift_start(farm, site, job.tug, farm.rules.tows_home[job.task, job.tug], now)
    if starts > now:
        blame(farm, job, FOR_WEATHER, now)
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
    job.leg = TOWED_HOME
    wake_at(farm, job, now + farm.rules.tows_home[job.task, job.tug].hours * HOUR)
    blame(farm, job, UNDER_TOW, now)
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
        wake_at(
            farm, job, min(job.planned, opens if now < opens else closes if now < closes else opens + DAY)
        )
        blame(farm, job, AT_WORK if opens <= now < closes else FOR_SHIFT, now)
    elif job.ends == NEVER:
        job.leg = REPAIRED
        wake_at(farm, job, NEVER)
        alert(farm, job.tug, now)
    else:
        job.leg = REPAIRED
        wake_at(farm, job, job.ends - farm.rules.tows_home[job.task, job.tug].hours * HOUR)
        blame(farm, job, FOR_WEATHER, now)
        if job.wakes == now:
            _leave_port(farm, job, NONE, now)


@compiled
def _reconnect(farm: Farm, turbine: int, now: int) -> None:
    """The visit's jobs end as any spell of work does, and those that were left out call for their vessels again."""
    for job in jobs_on(farm, turbine):
        if job.done or farm.rules.tasks[job.task].by_crew:
            continue
        if job.leg != AT_SEA:
            job.leg = AT_SEA
            wake_at(farm, job, now)
        else:
            farm.scratch.alerts[home_vessel(farm, job.task)].wakes = now


@compiled
def book_quay(farm: Farm, tug: int, now: int) -> None:
    """Bring the ledger up to `now`. It must be called before a turbine comes or goes."""
    first = farm.rules.vessels[tug].first_unit
    for job in all_jobs(farm):
        if job.leg != TOWED_IN and holds_a_berth(job, tug):
            farm.unit_ledgers[first].quay_hours += (now - farm.units[first].quay_booked_to) / HOUR
            break
    farm.units[first].quay_booked_to = now
