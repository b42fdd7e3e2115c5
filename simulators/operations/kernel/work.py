"""Spells of work on a job, by either type of vessel, and the schedule of services."""

import math

from simulators.operations.kernel.claims import claim_on, file_claim, is_claimed
from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.failing import is_watched, look_again, remember_repair, renew
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import remove_job, set_start
from simulators.operations.kernel.queue import (
    alert,
    book_job,
    day_of_year,
    first_cause,
    home_vessel,
    note_job,
    reblame,
    set_cause,
)
from simulators.operations.kernel.records import (
    AT_WORK,
    COVERS_PARTS,
    COVERS_VESSEL,
    DAY,
    FINISHED,
    FOR_SHIFT,
    HOUR,
    LEFT_OVER,
    NEVER,
    NONE,
    PAUSED,
    STARTED,
    Record,
)

_ROUNDING_HOURS = 1e-6  # or a round could fall due an hour late, where intervals add up to a whole hour


@compiled
def on_job(farm: Farm, job: Record, now: int) -> None:
    if job.done:
        task, turbine = job.task, job.turbine
        remove_job(farm, job)
        look_again(farm, task, turbine, now)
    elif job.working:
        _end_spell(farm, job, now)
    elif job.starts == now:
        start_spell(farm, job, now)
    else:  # its parts have come
        wake_at(farm, job, NEVER)
        set_cause(farm, job, first_cause(farm.rules.tasks[job.task]), now)
        alert(farm, home_vessel(farm, job.task), now)


@compiled
def start_spell(farm: Farm, job: Record, now: int) -> None:
    """Parts are paid with the first spell."""
    if not job.begun and not job.covered & COVERS_PARTS:
        farm.task_ledgers[job.task].parts += 1
    if not job.begun and is_claimed(farm, job):
        claim = claim_on(farm, job.task, job.turbine)
        claim.repaired, claim.parts[1] = now, not job.covered & COVERS_PARTS
    if not job.begun and job.source == LEFT_OVER:  # the owner has paid for it, and a provider buys it
        farm.task_ledgers[job.task].parts -= 1
    ledger = farm.unit_ledgers[job.unit]
    ledger.job_hours += (job.ends - now) / HOUR
    if job.covered & COVERS_VESSEL:
        ledger.covered_job_hours += (job.ends - now) / HOUR
    job.begun = job.working = True
    wake_at(farm, job, job.ends)
    note_job(farm, now, STARTED, job)
    set_cause(farm, job, AT_WORK, now)
    reblame(farm, job, now)


@compiled
def _end_spell(farm: Farm, job: Record, now: int) -> None:
    task = farm.rules.tasks[job.task]
    if task.by_crew:
        job.left -= job.ends - job.starts
    elif job.unit != NONE:  # a turbine that has been to port had none of them
        farm.queue.technicians_lifting -= task.technicians
    job.done = job.left == 0
    note_job(farm, now, FINISHED if job.done else PAUSED, job)
    set_cause(farm, job, FOR_SHIFT, now)
    was_ahead = not job.struck
    job.working, job.unit, job.struck = False, NONE, job.struck and not job.done
    job.planned = job.ends = NEVER
    set_start(farm, job, NEVER)
    wake_at(farm, job, NEVER)
    if now <= farm.rules.sites[task.site].ends:
        reblame(farm, job, now)
    if job.done:
        farm.task_ledgers[job.task].finished += 1
        file_claim(farm, job)
        alert(farm, home_vessel(farm, job.task), now)
        remember_repair(farm, job, was_ahead)
        renew(farm, job, now)
        if job.foreseen >= now:
            wake_at(farm, job, job.foreseen + HOUR)
        elif is_watched(farm, job.task):  # monitoring looks on the hour
            wake_at(farm, job, (now + HOUR - 1) // HOUR * HOUR)
        else:
            remove_job(farm, job)
    elif now >= farm.rules.sites[task.site].ends:
        remove_job(farm, job)


@compiled
def service_due(farm: Farm, task_number: int, number: int) -> int:
    """Services go round the turbines in order. A round falls due with the first whole hour of its interval."""
    task = farm.rules.tasks[task_number]
    site = farm.rules.sites[task.site]
    hours = min(number // task.assets * task.interval, NEVER / 2) / HOUR
    return site.starts + math.ceil(hours - _ROUNDING_HOURS) * HOUR


@compiled
def next_change_in_services(farm: Farm, task_number: int, now: int) -> int:
    """When the next round falls due, or the season opens or closes."""
    task = farm.rules.tasks[task_number]
    rounds = max(rounds_due(farm, task_number, now), 0)
    season = (now // DAY + task.days_to_change[day_of_year(farm, now)]) * DAY
    return min(service_due(farm, task_number, rounds * task.assets), season)


@compiled
def services_waiting(farm: Farm, task_number: int, now: int) -> int:
    """Those that are due and may be worked on, but are not yet in the queue."""
    if not may_work(farm, farm.rules.tasks[task_number], now):
        return 0
    return max(
        rounds_due(farm, task_number, now) * farm.rules.tasks[task_number].assets
        - farm.services[task_number],
        0,
    )


@compiled
def services_overdue(farm: Farm, task_number: int, now: int) -> int:
    """Those not yet in the queue whose interval has run out, or less than none if it is ahead of them."""
    rounds_over = rounds_due(farm, task_number, now) - 1
    return rounds_over * farm.rules.tasks[task_number].assets - farm.services[task_number]


@compiled
def rounds_due(farm: Farm, task_number: int, now: int) -> int:
    task = farm.rules.tasks[task_number]
    hours = (now - farm.rules.sites[task.site].starts) // HOUR
    return math.floor((hours + _ROUNDING_HOURS) * HOUR / task.interval) + 1


@compiled
def may_work(farm: Farm, task: Record, now: int) -> bool:
    site = farm.rules.sites[task.site]
    return site.starts <= now < site.ends and task.in_season[day_of_year(farm, now)] != 0


@compiled
def retire(farm: Farm, now: int) -> None:
    """A site that has reached its end loses nothing more. Only a job in hand is finished."""
    place = farm.jobs[0].older
    while place:
        job, place = farm.jobs[place], farm.jobs[place].older
        if farm.rules.sites[farm.rules.tasks[job.task].site].ends <= now:
            book_job(farm, job, now)
            job.costing = job.struck = False
            if not job.working:
                remove_job(farm, job)
