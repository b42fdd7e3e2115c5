"""Failures, warnings, and the lives of renewed parts."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from tests.simulators.operations.by_the_hour import grid, spares
from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR, is_in_scope, minutes
from tests.simulators.operations.by_the_hour.insurance import notify

SEEN = -1  # names the draw that says whether monitoring sees a failure


@dataclass
class Part:
    born: int
    draws: int = 0
    due: int | None = None


def fail_and_warn(farm):
    """Every hour, monitoring warns of all that it sees coming and has room for, the soonest first."""
    horizon = farm.now + lead(farm)
    coming = seen_coming(farm, horizon)
    for job in sorted((job for job in farm.held if job.held_until == farm.now), key=lambda job: job.number):
        farm.held.remove(job)
        warn_of(farm, [failure for failure in coming if failure[:2] == (job.task, job.turbine)])
    for task, turbine in failures_at(farm, farm.now):
        if not any((job.task, job.turbine, job.foreseen) == (task, turbine, farm.now) for job in farm.held):
            strike(farm, task, turbine)
    for (task, turbine), part in farm.parts.items():
        is_coming = part.due is not None and part.born <= farm.now < part.due <= horizon
        if is_coming and not farm.job_on(task, turbine) and is_seen(farm, task, turbine, part.draws):
            warn(farm, task, turbine, part.due, foreseen=-1)  # the new part is what forestalls the failure
        if part.due == farm.now:
            part.due = None
            job = farm.job_on(task, turbine)
            if not strike(farm, task, turbine) and (not job or job.struck):
                draw_due(farm, task, turbine, farm.now + HOUR)
    warn_of(farm, coming)


def seen_coming(farm, horizon):
    """It stays the same until a failure passes or comes into range, or the monitoring changes."""
    if horizon == farm.now:
        return []
    places = slice(bisect_right(farm.failure_times, farm.now), bisect_right(farm.failure_times, horizon))
    if places != farm.in_sight[0]:
        coming = [(*failure, due) for due in farm.failure_times[places] for failure in failures_at(farm, due)]
        farm.in_sight = places, [failure for failure in coming if is_seen(farm, *failure)]
    return farm.in_sight[1]


def review(farm):
    farm.in_sight, farm.seen = (None, []), {}


def lead(farm):
    if not (monitoring := farm.plan.monitoring):
        return 0
    return minutes(monitoring.days_ahead if monitoring.act_days_ahead is None else monitoring.act_days_ahead)


def warn_of(farm, failures):
    taken = {(job.task, job.turbine) for job in (*farm.held, *farm.jobs)} if failures else ()
    for task, turbine, due in failures:
        if (task, turbine) not in taken:  # `warn` passes over those that this loop has opened
            warn(farm, task, turbine, due, foreseen=due)


def failures_at(farm, time):
    drawn = farm.luck.failures.get(time // HOUR, ())
    return [(task, turbine) for task, turbine, level in drawn if level < farm.factors[farm.tasks[task].name]]


def is_watched(farm, task):
    return (
        lead(farm) and task not in farm.services and is_in_scope(farm.tasks[task], farm.plan.monitoring.modes)
    )


def is_seen(farm, task, turbine, which):
    """It is worked out once a stage, since it is asked every hour."""
    if (failure := (task, turbine, which)) not in farm.seen:
        draw = farm.luck.uniform(*failure, SEEN)
        farm.seen[failure] = is_watched(farm, task) and draw < farm.plan.monitoring.share_seen
    return farm.seen[failure]


def strike(farm, task, turbine):
    """Whether the turbine was running, and so could fail."""
    if any(job.turbine == turbine and grid.share_out(job) == 1 for job in farm.jobs):
        return False
    job = farm.job_on(task, turbine) or report(farm, task, turbine)
    if not job.struck:
        job.struck = True
        notify(farm, job, farm.now)
        farm.log("failure", job, job.boat)
    return True


def warn(farm, task, turbine, due, foreseen):
    has_room = farm.is_open(farm.tasks[task].site) and not farm.job_on(task, turbine)
    if has_room and spares.is_worth_forestalling(farm, task, turbine, due):
        job = report(farm, task, turbine)
        job.foreseen = foreseen
        farm.log("warning", job)


def report(farm, task, turbine):
    farm.book("failures", task)
    farm.jobs.append(farm.new_job(task, turbine, farm.now))
    spares.supply(farm, farm.jobs[-1])
    return farm.jobs[-1]


def fit_first_parts(farm):
    for number, task in enumerate(farm.tasks):
        if getattr(task.work, "renewed", False) and task.work.life_curve:
            for turbine in farm.assets_of(number):
                farm.parts[number, turbine] = Part(farm.sites[task.site].start_year * YEAR)
                draw_due(farm, number, turbine, farm.parts[number, turbine].born)


def repaired(farm, job):
    if job.foreseen >= farm.now or (is_watched(farm, job.task) and (job.task, job.turbine) not in farm.parts):
        job.held_until = max(job.foreseen + HOUR, math.ceil(farm.now / HOUR) * HOUR)
        farm.held.append(job)
    if part := farm.parts.get((job.task, job.turbine)):
        part.born = math.ceil(farm.now / HOUR) * HOUR
        draw_due(farm, job.task, job.turbine, part.born)


def draw_due(farm, task, turbine, since):
    """Each phase strikes when its cumulative intensity has grown by an exponential draw. The first counts."""
    part, mode = farm.parts[task, turbine], farm.tasks[task]
    part.draws += 1
    ages = []
    for place, phase in enumerate(mode.work.life_curve):
        scale = phase.scale * farm.factors[mode.name]
        so_far = scale * max((since - part.born) / YEAR - phase.from_year, 0) ** phase.shape
        fatal = so_far - math.log(1 - farm.luck.uniform(task, turbine, part.draws, place))
        age = phase.from_year + (fatal / scale) ** (1 / phase.shape)
        ages.append(age if age < (phase.to_year or math.inf) else math.inf)
    due = max(part.born + min(ages) * YEAR, since)
    part.due = int(due // HOUR) * HOUR if due < farm.sites[mode.site].end_year * YEAR else None
