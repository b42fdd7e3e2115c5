"""The queue of open jobs, and the downtime that each books."""

from simulators.clock import DAYS_PER_YEAR
from simulators.operations.kernel.claims import claim_output, has_claims
from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.grid import has_grid, is_held, settle
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import add_job, is_alone, jobs_on
from simulators.operations.kernel.records import (
    ABANDONED,
    AT_SEA,
    AT_WORK,
    COVERS_PARTS,
    COVERS_VESSEL,
    FOR_BERTH,
    FOR_PARTS,
    FOR_SHIFT,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    NEVER,
    NONE,
    NOTHING,
    OUTPUT,
    OWN_ORDER,
    SOME_OUTPUT,
    Record,
)
from simulators.operations.kernel.weather import day_of, mwh_before, workable_hours


@compiled
def note(farm: Farm, time: int, kind: int, task: int, turbine: int, unit: int, site: int) -> None:
    """Add to the log of events. Those that don't fit are counted, so that the caller can make room."""
    clocks = farm.scratch.clocks[0]
    if clocks.events < len(farm.scratch.events):
        event = farm.scratch.events[clocks.events]
        event.time, event.kind, event.task, event.turbine, event.unit, event.site = (
            time,
            kind,
            task,
            turbine,
            unit,
            site,
        )
    clocks.events += 1


@compiled
def note_job(farm: Farm, time: int, kind: int, job: Record) -> None:
    note(farm, time, kind, job.task, job.turbine, job.unit, farm.rules.tasks[job.task].site)


@compiled
def day_of_year(farm: Farm, time: int) -> int:
    return max(farm.rules.first_day + day_of(time), 0) % DAYS_PER_YEAR


@compiled
def open_job(farm: Farm, task_number: int, turbine: int, opened: int, now: int) -> Record:
    task, job = farm.rules.tasks[task_number], add_job(farm, turbine)
    job.task, job.opened, job.ready = task_number, opened, opened + task.parts_lead
    job.covered = farm.rules.cover[farm.strategy, task_number]
    job.left, job.unit = task.work, NONE
    job.planned = job.starts = job.ends = NEVER
    job.struck = job.foreseen = job.begun = job.working = job.done = job.pauses = False
    job.source, job.leg, job.tug = OWN_ORDER, AT_SEA, 0
    wake_at(farm, job, job.ready if job.ready > now else NEVER)
    job.costing, job.cause = NOTHING, FOR_PARTS if job.ready > now else first_cause(task)
    job.cause_since = job.booked_to = now
    return job


@compiled
def await_parts(farm: Farm, job: Record, ready: int, now: int) -> None:
    """Change when a waiting job's parts are there."""
    job.ready = ready
    wake_at(farm, job, ready if ready > now else NEVER)
    waits_for = FOR_PARTS if ready > now else first_cause(farm.rules.tasks[job.task])
    set_cause(farm, job, ABANDONED if ready == NEVER else waits_for, now)


@compiled
def first_cause(task: Record) -> int:
    """What a job waits for from when its parts are there until a vessel or a shift considers it."""
    return FOR_SHIFT if task.by_crew else FOR_VESSEL


@compiled
def home_vessel(farm: Farm, task: int) -> int:
    """The vessel that is ordered for a task, and that stays on for it."""
    return farm.rules.choices[farm.strategy, task, 0]


@compiled
def alert(farm: Farm, vessel: int, now: int) -> None:
    """Its work has changed."""
    if farm.scratch.alerts[vessel].listens:
        farm.scratch.alerts[vessel].wakes = now


@compiled
def find_job(farm: Farm, task: int, turbine: int) -> int:
    """The place of the turbine's open job for a task, or NONE."""
    for job in jobs_on(farm, turbine):
        if job.task == task and not job.done:
            return job.place
    return NONE


@compiled
def is_stopped(farm: Farm, turbine: int) -> bool:
    for job in jobs_on(farm, turbine):
        if job.costing == OUTPUT:
            return True
    return False


@inlined
def is_taken(farm: Farm, turbine: int) -> bool:
    """Whether a job is under way on it, or will be today."""
    return farm.scratch.under_way[turbine] > 0


@optional
@inlined
def has_tugs(farm: Farm) -> bool:
    return farm.rules.has_tugs


@optional
@inlined
def is_away(farm: Farm, turbine: int) -> bool:
    """Whether the turbine of a job that waits is under tow or in port, for another."""
    if has_tugs(farm):
        for job in jobs_on(farm, turbine):
            if job.leg != AT_SEA:
                return True
    return False


@compiled
def reblame(farm: Farm, job: Record, now: int) -> None:
    """After a change to a job, settle which of its turbine's jobs is costing output. Only one is at a time."""
    if has_grid(farm):
        settle(farm, job, now)
        if farm.rules.tasks[job.task].is_grid:
            return
    if is_alone(farm, job):
        _set_costing(farm, job, _severity(farm, job), now)
        return
    worst, most = NONE, 0.0
    for other in jobs_on(farm, job.turbine):
        if _severity(farm, other) > most:
            worst, most = other.place, _severity(farm, other)
    for other in jobs_on(farm, job.turbine):
        _set_costing(farm, other, most if other.place == worst else 0.0, now)


@compiled
def _severity(farm: Farm, job: Record) -> float:
    """A failure that stops the turbine comes first, then work on it, then work left half done, then deratings."""
    loss = farm.rules.tasks[job.task].loss if job.struck else 0.0
    return 3.0 if loss == 1 else 2.0 if job.working else 1.0 if is_held(farm, job) else loss


@compiled
def _set_costing(farm: Farm, job: Record, severity: float, now: int) -> None:
    costing = OUTPUT if severity >= 1 else SOME_OUTPUT if severity > 0 else NOTHING
    if costing != job.costing:
        book_job(farm, job, now)
        job.costing = costing


@inlined
def set_cause(farm: Farm, job: Record, cause: int, now: int) -> None:
    if cause != job.cause:
        if _is_guaranteed(farm, job, cause) != _is_guaranteed(farm, job, job.cause):
            book_job(farm, job, now)
        _book_hours(farm, job, now)
        job.cause = cause


@compiled
def book_job(farm: Farm, job: Record, now: int) -> None:
    """Bring the ledger up to `now`."""
    _book_hours(farm, job, now)
    if job.costing != NOTHING:
        task, ledger = farm.rules.tasks[job.task], farm.task_ledgers[job.task]
        mwh = mwh_before(farm, task.site, now) - mwh_before(farm, task.site, job.booked_to)
        if job.costing == OUTPUT:
            ledger.stopped_mwh += mwh
        else:
            ledger.derated_mwh += mwh * task.loss
        is_providers = _is_guaranteed(farm, job, job.cause)
        if is_providers:
            if job.costing == OUTPUT:
                ledger.guaranteed_hours += (now - job.booked_to) / HOUR
                ledger.guaranteed_stopped_mwh += mwh
            else:
                ledger.guaranteed_derated_mwh += mwh * task.loss
        if has_claims(farm) and not (farm.rules.strategies[farm.strategy].is_guaranteed and is_providers):
            lost = mwh if job.costing == OUTPUT else mwh * task.loss
            claim_output(farm, job.task, job.turbine, lost, job.booked_to, now)
    job.booked_to = now


@optional
@inlined
def _is_guaranteed(farm: Farm, job: Record, cause: int) -> bool:
    """A provider answers for its own jobs, unless they wait for what the owner supplies or are abandoned."""
    if not job.covered:
        return False
    cover = job.covered & farm.rules.cover[farm.strategy, job.task]
    if cause == FOR_VESSEL or cause == FOR_BERTH:
        return cover & COVERS_VESSEL != 0
    if cause == FOR_PARTS:
        return cover & COVERS_PARTS != 0
    return cover != 0 and cause != ABANDONED


@inlined
def _book_hours(farm: Farm, job: Record, now: int) -> None:
    if job.costing == OUTPUT:
        hours_down = farm.task_ledgers[job.task].hours_down
        hours = (now - job.cause_since) / HOUR
        if job.cause == AT_WORK and job.pauses:
            worked = _hours_worked(farm, job, now)
            hours_down[FOR_WEATHER] += hours - worked
            hours = worked
        hours_down[job.cause] += hours
    job.cause_since = now


@compiled
def _hours_worked(farm: Farm, job: Record, now: int) -> int:
    site, vessel = farm.rules.tasks[job.task].site, vessel_of(farm, job.unit)
    return workable_hours(farm, site, vessel, job.cause_since // HOUR, now // HOUR)


@compiled
def vessel_of(farm: Farm, unit: int) -> int:
    vessel = 0
    while unit >= farm.rules.vessels[vessel].first_unit + farm.rules.vessels[vessel].units:
        vessel += 1
    return vessel
