"""Lifting vessels: one job at a time, oldest first, day and night."""

import math

from tests.simulators.operations.by_the_hour import grid
from tests.simulators.operations.by_the_hour.club import move, serves_others
from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR
from tests.simulators.operations.by_the_hour.hire import let_go, may_start_jobs
from tests.simulators.operations.by_the_hour.work import start


def hours_of(job):
    return math.ceil(job.boat.vessel.move_hours + job.work.repair_hours)


def has_window(farm, job, hour):
    hours = hours_of(job) if job.boat.vessel.work == "unbroken" else 1
    return all(farm.is_workable(job.boat.vessel, job.site, later) for later in range(hour, hour + hours))


def lift(farm, name):
    for boat in farm.fleets[name]:
        if not may_start_jobs(farm, boat):
            let_go(boat)
    for boat in farm.fleets[name]:
        if may_start_jobs(farm, boat) and not boat.is_busy(farm.now):
            oldest = next((job for job in farm.jobs if is_free_for(farm, job, name)), None)
            if serves_others(farm, boat, oldest):
                continue
            free = [job for job in farm.jobs if is_free_for(farm, job, name)]
            gravest = max(free, key=lambda job: grid.stake(farm, job), default=None)
            if gravest and (not boat.job or grid.stake(farm, gravest) > grid.stake(farm, boat.job)):
                let_go(boat)
                take(farm, boat, gravest)
            if boat.job and not boat.is_busy(farm.now):
                try_to_start(farm, boat.job)


def is_free_for(farm, job, name):
    is_free = not (job.boat or farm.is_away(job.turbine))
    return is_free and job.ready <= farm.now and farm.choices[job.task][0] == name


def take(farm, boat, job):
    job.boat, boat.job = boat, job
    if passage := move(farm, boat, 0, job.site, farm.clubs.get(boat.name)):
        boat.away_until = farm.now + passage
        paid = min(passage, farm.timeline.life_years * YEAR - farm.now)
        farm.book("busy_hours", boat.unit, amount=paid / HOUR)
        farm.log("vessel changes site", job, boat)


def try_to_start(farm, job):
    if not has_window(farm, job, farm.now // HOUR):
        job.cause = "weather"
    elif farm.free_technicians() < job.work.technicians or farm.has_work_under_way(job.turbine):
        job.cause = "technicians"
    else:
        job.left = hours_of(job) * HOUR
        start(farm, job)


def wanted_for_lifts(farm, until):
    """The technicians of lifts whose vessel waits for a window that will open before `until`."""
    hours = range(farm.now // HOUR, until // HOUR)
    return sum(
        job.work.technicians
        for job in farm.jobs
        if not job.by_crew and not job.at_work and job.cause == "weather"
        if job.boat and job.boat.vessel.type == "lift"
        if any(has_window(farm, job, hour) for hour in hours)
    )
