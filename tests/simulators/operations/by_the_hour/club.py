"""A vessel club. All of the other members' jobs are drawn at the outset, and wait in a list."""

import math
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from simulators.operations.kernel.records import CLUB_FACTORS
from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR, minutes

TWELFTH = 730  # hours


class TheirJob(NamedTuple):
    opened: int
    ready: int
    lapses: int
    member: int  # 0 is the farm that held the owner's share before it
    site: int
    repair_hours: float
    turbine: object  # None if it fails whether it is stopped or not


def by_twelfth(farm, task, factor):
    site, years = farm.sites[farm.tasks[task].site], max(site.end_year for site in farm.sites)
    ages = np.clip(np.arange(12 * years + 1) / 12, site.start_year, site.end_year) - site.start_year
    return np.diff(farm.tasks[task].work.expected_failures(ages, factor))


def arrivals(farm, task, stream, expected):
    """Each job's time, and a draw for its turbine."""
    cumulative, wear = np.cumsum([0, *expected]), 0
    for number in count(1):
        wear -= math.log(1 - farm.luck.uniform(task, stream, number, -10))
        if wear >= cumulative[-1]:
            return
        hour = int(TWELFTH * np.interp(wear, cumulative, range(len(cumulative))))
        yield hour * HOUR, farm.luck.uniform(task, stream, number, -11)


def like_farms(farm, task, first_member, farms):
    mode, site = farm.tasks[task].work, farm.tasks[task].site
    turbines = len(farm.assets_of(task))
    on_grid = np.transpose([by_twelfth(farm, task, factor) for factor in CLUB_FACTORS])
    expected = [np.interp(farm.factors[farm.tasks[task].name], CLUB_FACTORS, row) for row in on_grid]
    for opened, where in arrivals(farm, task, first_member, farms * turbines * np.array(expected)):
        member, turbine = divmod(int(where * farms * turbines), turbines)
        place = first_member + member, site, turbine, task if mode.output_lost < 1 or mode.is_grid else None
        ready, lapses = opened + minutes(mode.parts_lead_days), farm.sites[site].end_year * YEAR
        yield TheirJob(opened, ready, lapses, first_member + member, site, mode.repair_hours, place)


def steady_work(farm, tasks, terms):
    years = max(site.end_year for site in farm.sites)
    mix = [by_twelfth(farm, task, 1).sum() * len(farm.assets_of(task)) for task in tasks]
    for task, part in zip(tasks, mix, strict=True):
        mode, expected = farm.tasks[task].work, terms.others.jobs_per_year * part / sum(mix) / 12
        for opened, where in arrivals(farm, task, 1, [expected] * 12 * years):
            member, hours = (
                1 + int(where * (1 / terms.share - 1)),
                terms.others.repair_hours or mode.repair_hours,
            )
            ready = opened + minutes(mode.parts_lead_days)
            yield TheirJob(opened, ready, years * YEAR, member, farm.tasks[task].site, hours, None)


class Club:
    """It has run since the study's start, with a farm like the owner's in its place."""

    def __init__(self, farm, boats, tasks):
        terms, self.tasks, self.repaired = boats[0].terms, tasks, defaultdict(int)
        stated = terms.others.model_dump(exclude_none=True) if terms.others else {}
        self.transit = math.ceil(stated.get("transit_hours", 0)) * HOUR
        farms = stated["turbines"] / farm.portfolio.turbines if "turbines" in stated else 1 / terms.share - 1
        if "jobs_per_year" in stated:
            jobs = list(steady_work(farm, tasks, terms))
        else:
            jobs = [job for task in tasks for job in like_farms(farm, task, 1, farms)]
        jobs += [job for task in tasks for job in like_farms(farm, task, 0, 1)]
        self.jobs = sorted(jobs, key=lambda job: job.opened)
        for boat in boats:
            boat.lent_until, boat.member, boat.site = 0, 0, None
        for time in range(0, farm.now, HOUR):
            for boat in boats:
                if boat.terms and boat.lent_until <= time and (job := self.oldest(time)):
                    self.lend(farm, boat, job, time)
        self.jobs = [job for job in self.jobs if job.member]

    def oldest(self, time):
        for job in self.jobs:
            if job.opened > time:
                break
            if job.ready <= time < job.lapses and not (
                job.turbine and job.opened < self.repaired[job.turbine]
            ):
                return job
        return None

    def lend(self, farm, boat, job, time):
        self.jobs.remove(job)
        hour = (time + move(farm, boat, job.member, job.site, self)) // HOUR
        needed, worked = math.ceil(boat.vessel.move_hours + job.repair_hours), 0
        while worked < needed and hour < len(farm.luck.wave_m[job.site]):
            is_calm = farm.is_workable(boat.vessel, job.site, hour)
            worked = worked + is_calm if is_calm or boat.vessel.work == "cumulative" else 0
            hour += 1
        boat.lent_until = self.repaired[job.turbine] = hour * HOUR


def move(farm, boat, member, site, club):
    """Returns the length of the passage."""
    passage = 0 if boat.site is None else farm.transit(boat.site, site)
    if club and member != boat.member:
        passage = max(passage, club.transit)
    boat.member, boat.site = member, site
    return passage


def serves_others(farm, boat, owners_job):
    """Whether a boat with no job of the owner's is with the others, or now goes to them."""
    if getattr(boat.terms, "share", 1) == 1:
        return False
    tasks = [task for task, choices in enumerate(farm.choices) if choices[0] == boat.name]
    if boat.name not in farm.clubs or farm.clubs[boat.name].tasks != tasks:
        farm.clubs[boat.name] = Club(farm, farm.fleets[boat.name], tasks)
    club = farm.clubs[boat.name]
    job = club.oldest(farm.now) if boat.lent_until <= farm.now and not boat.job else None
    if job and not (owners_job and owners_job.opened < job.opened):
        club.lend(farm, boat, job, farm.now)
    return boat.lent_until > farm.now
