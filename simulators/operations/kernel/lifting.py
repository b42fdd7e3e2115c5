"""Lifting work: each unit does one job at a time, day and night: the grid's graver faults, and then the oldest."""

from simulators.operations.kernel.club import is_in_club, move_to, serve_others
from simulators.operations.kernel.compiling import compiled, inlined
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.grid import gravest_job, has_grid
from simulators.operations.kernel.hire import charge_hire, in_season, occupy
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_from, set_start, take, untake
from simulators.operations.kernel.queue import home_vessel, is_away, is_taken, note, set_cause
from simulators.operations.kernel.records import (
    FOR_TECHNICIANS,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    MOVED,
    NEVER,
    NONE,
    OWNER,
    Record,
)
from simulators.operations.kernel.weather import lift_end, lift_start, look_ahead
from simulators.operations.kernel.work import start_spell


@compiled
def lift(farm: Farm, vessel_number: int, ready: int, now: int) -> int:
    """Give each free unit one of at least `ready` jobs, and start it if it can be. Returns when to look again."""
    vessel, wakes = farm.rules.vessels[vessel_number], NEVER
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        if farm.scratch.taken[number] != NONE and not _may_start(farm, number, now):
            _let_go_all(farm, vessel, now)
    oldest_free = farm.jobs[0].younger  # or some older job, from which to look for it
    started, may_change_jobs = 0, has_grid(farm)
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        unit = farm.units[number]
        if unit.busy_until <= now and _may_start(farm, number, now):
            place = farm.scratch.taken[number]
            if place == NONE:
                oldest_free = _next_free(farm, vessel_number, oldest_free, now)
                place = oldest_free or NONE
            if is_in_club(farm, number):
                may_change_jobs = True
                wakes = min(wakes, serve_others(farm, vessel_number, number, place, now))
                if unit.lent_until > now:
                    continue
            if has_grid(farm) and place != NONE:
                place = gravest_job(farm, vessel_number, place, now)
                if farm.jobs[place].unit != number:
                    let_go(farm, number, now)
                    oldest_free = farm.jobs[0].younger
            if place == NONE:
                farm.scratch.alerts[vessel_number].listens = True
            else:
                wakes = min(wakes, _go_to(farm, vessel_number, number, farm.jobs[place], now))
                started += farm.jobs[place].working
    if (
        started
        and vessel.units > 1
        and (may_change_jobs or ready - started < max(_free_units(farm, vessel, now), 1))
    ):
        return now  # fewer jobs wait, so the other units may be free to leave or to be chartered out
    return wakes


@compiled
def _free_units(farm: Farm, vessel: Record, now: int) -> int:
    free = 0
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        free += (farm.units[number].on_hire != 0) & (farm.units[number].busy_until <= now)
    return free


@inlined
def _may_start(farm: Farm, number: int, now: int) -> bool:
    return farm.units[number].on_hire != 0 and in_season(farm, number, now)


@compiled
def _let_go_all(farm: Farm, vessel: Record, now: int) -> None:
    """As `let_go`, for each of a vessel's units that is off hire or out of season, oldest job first."""
    for job in all_jobs(farm):
        is_held = vessel.first_unit <= job.unit < vessel.first_unit + vessel.units and job.starts == NEVER
        if is_held and not _may_start(farm, job.unit, now):
            let_go(farm, job.unit, now)


@compiled
def let_go(farm: Farm, number: int, now: int) -> None:
    """Free the job that a unit had taken on but not started."""
    if farm.scratch.taken[number] != NONE:
        job = farm.jobs[farm.scratch.taken[number]]
        untake(farm, job)
        job.unit, job.planned = NONE, NEVER
        set_cause(farm, job, FOR_VESSEL, now)


@compiled
def _next_free(farm: Farm, vessel: int, place: int, now: int) -> int:
    """From a place on, the first of the vessel's jobs that no unit has taken and that has its parts, or else 0."""
    for job in jobs_from(farm, place):
        is_free = job.unit == NONE and not (job.done or job.working) and job.ready <= now
        if is_free and home_vessel(farm, job.task) == vessel and not is_away(farm, job.turbine):
            return job.place
    return 0


@compiled
def _go_to(farm: Farm, vessel: int, number: int, job: Record, now: int) -> int:
    """Sail to the job's site, wait for its weather, or start. Returns when to look again."""
    unit, task, needs = farm.units[number], farm.rules.tasks[job.task], farm.rules.lifts[job.task, vessel]
    take(farm, job, number)
    passage = move_to(farm, number, OWNER, task.site)
    if passage:
        occupy(farm, number, now, now + passage)
        note(farm, now, MOVED, job.task, job.turbine, number, task.site)
        return unit.busy_until
    if not now <= job.planned < NEVER:
        job.planned = lift_start(farm, task.site, vessel, needs, now)
    if job.planned > now:
        look_ahead(farm, task.site, needs.window, job.planned + needs.hours * HOUR)
        set_cause(farm, job, FOR_WEATHER, now)
        return job.planned
    if is_taken(farm, job.turbine) or (
        task.technicians and task.technicians > free_technicians(farm, now, now)
    ):
        set_cause(farm, job, FOR_TECHNICIANS, now)
        return now + HOUR
    set_start(farm, job, now)
    job.ends, job.pauses = lift_end(farm, task.site, vessel, needs, now), not needs.unbroken
    look_ahead(farm, task.site, needs.window, job.ends)
    untake(farm, job)
    farm.queue.technicians_lifting += task.technicians
    occupy(farm, number, now, job.ends)
    charge_hire(farm, number, job, job.ends)
    start_spell(farm, job, now)
    return job.ends


@compiled
def free_technicians(farm: Farm, now: int, until: int) -> int:
    """Those not out with a crew vessel, nor on a lift, nor wanted for one that is to start before `until`."""
    clocks = farm.scratch.clocks[0]
    free = farm.rules.technicians - (clocks.technicians_out if now < clocks.technicians_back else 0)
    for number in range(len(farm.units) if now < until else 0):
        place = farm.scratch.taken[number]
        if place != NONE and now < farm.jobs[place].planned < until:
            free -= farm.rules.tasks[farm.jobs[place].task].technicians
    return free - farm.queue.technicians_lifting
