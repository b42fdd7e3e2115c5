"""Spells of work, and what each turbine loses meanwhile."""

from tests.simulators.operations.by_the_hour.contracts import answers_for, note_repair
from tests.simulators.operations.by_the_hour.failing import repaired
from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR
from tests.simulators.operations.by_the_hour.insurance import claim_output, claim_parts


def start(farm, job):
    if not job.begun and "parts" not in job.covered:
        farm.book("parts", job.task)
        claim_parts(farm, job)
    if not job.begun and job.is_left_over:
        farm.book("parts", job.task, amount=-1)
    job.begun, job.at_work, job.at_work_since, job.cause = True, True, farm.now, "work"
    farm.log("work starts", job, job.boat)


def end_and_start_spells(farm):
    for job in list(farm.jobs):
        if job.at_work and (not job.left or (job.spell and job.spell[1] == farm.now)):
            farm.log("work pauses" if job.left else "job done", job, job.boat)
            if job.boat:
                job.boat.job = None
            job.at_work, job.spell, job.boat, job.cause = False, None, None, "shift"
            if not job.left:
                farm.jobs.remove(job)
                farm.book("finished", job.task)
                note_repair(farm, job)
                repaired(farm, job)
            elif not farm.is_open(job.site):
                farm.jobs.remove(job)
        elif job.spell and job.spell[0] == farm.now:
            start(farm, job)


def work_on(farm, minutes):
    """Hours of work are booked to the year in which their spell began."""
    for job in farm.jobs:
        if job.at_work and job.left and not job.in_port:
            is_calm = job.by_crew or farm.is_workable(job.boat.vessel, job.site, farm.now // HOUR)
            spent = min(minutes, job.left)
            job.left -= spent * is_calm
            job.cause = "work" if is_calm else "weather"
            place = job.at_work_since // YEAR, job.boat.unit
            farm.books["job_hours", *place] += spent / HOUR
            farm.books["covered_job_hours", *place] += minutes / HOUR * ("vessels" in job.covered)
            if not job.by_crew and farm.now < farm.timeline.life_years * YEAR:
                farm.books["busy_hours", *place] += minutes / HOUR


def lose_output(farm, hours):
    """A turbine's loss goes to the failure that stops it, or else to the work on it, or its deepest derating."""
    by_turbine = {}
    for job in farm.jobs:
        if (
            (job.struck or job.at_work or job.is_left_stopped)
            and farm.is_open(job.site)
            and not job.work.is_grid
        ):
            by_turbine.setdefault(job.turbine, []).append(job)
    for jobs in by_turbine.values():
        mwh = farm.luck.power_mw[jobs[0].site][farm.now // HOUR] * hours
        stopping = [job for job in jobs if job.stops_by_failure] + [job for job in jobs if job.at_work]
        if stopping := stopping + [job for job in jobs if job.is_left_stopped]:
            job = stopping[0]
            cause = "abandoned" if job.is_abandoned else "parts" if farm.now < job.ready else job.cause
            farm.book("hours_down", job.task, cause, amount=hours)
            farm.book("stopped_mwh", job.task, amount=mwh)
            if answers_for(farm, job):
                farm.book("guaranteed_hours", job.task, amount=hours)
                farm.book("guaranteed_stopped_mwh", job.task, amount=mwh)
        else:
            job = max(jobs, key=lambda job: job.work.output_lost)
            farm.book("derated_mwh", job.task, amount=mwh * job.work.output_lost)
            if answers_for(farm, job):
                farm.book("guaranteed_derated_mwh", job.task, amount=mwh * job.work.output_lost)
        if not (farm.plan.is_guaranteed and answers_for(farm, job)):
            claim_output(farm, job, mwh if stopping else mwh * job.work.output_lost)
