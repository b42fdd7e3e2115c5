"""One life, an hour after another. An hour is divided only where a crew's spell starts or ends in it."""

from tests.simulators.operations.by_the_hour import (
    crews,
    failing,
    grid,
    hire,
    lifts,
    mid_life,
    services,
    spares,
    tows,
    work,
)
from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR, Farm


def live(simulator, luck, strategies, rate_factors=None):
    """Follow a strategy, given by its number, in each stage. The farm that is returned has `books` and `events`."""
    portfolio, timeline = simulator.portfolio, simulator.timeline
    farm = Farm(portfolio, timeline, luck, rate_factors or [1] * len(portfolio.modes))
    reviews = dict(zip(timeline.review_hours, strategies, strict=True))
    failing.fit_first_parts(farm)
    spares.set_up(farm, simulator.start)
    if timeline.start_hour:
        mid_life.catch_up(farm, simulator.start)
    for hour in range(timeline.start_hour, timeline.end_hour):
        if hour in reviews:
            tows.review(farm, portfolio.plans[reviews[hour]])
            hire.review(farm, portfolio.plans[reviews[hour]])
            spares.review(farm)
            failing.review(farm)
        if farm.now % YEAR == 0:
            farm.jobs = drop_retired(farm)
            spares.stock_up(farm)
        if farm.now % YEAR == 0 or hour in reviews:
            for boat in (boat for boats in farm.fleets.values() for boat in boats):
                hire.book_commitment(farm, boat, "bound")
        start_hour(farm)
        tows.pass_an_hour(farm)
        pass_time(farm)
        while farm.now % HOUR:
            work.end_and_start_spells(farm)
            move_vessels(farm, "crew")
            pass_time(farm)
        if farm.now % YEAR == 0:
            close_year(farm, farm.now // YEAR - 1)
    run_out_commitments(farm)
    return farm


def run_out_commitments(farm):
    """Beyond the end of life, for the hire that is still owed and the work in hand."""
    farm.jobs = [job for job in farm.jobs if job.at_work and not job.in_port]
    tows.run_out(farm)
    for job in farm.jobs:
        if job.by_crew:
            job.left = job.spell[1] - farm.now
    while hire.is_still_owed(farm) or any(job.left for job in farm.jobs):
        for job in farm.jobs:
            job.at_work = job.left > 0
        hire.pay(farm, 1, has_work)
        work.work_on(farm, HOUR)
        farm.now += HOUR


def start_hour(farm):
    if farm.now // HOUR % 24 == farm.shift_hours[1] % 24:
        farm.technicians_at_sea = 0
    tows.move_on(farm)
    work.end_and_start_spells(farm)
    failing.fail_and_warn(farm)
    services.fall_due(farm)
    while move_vessels(farm, "crew", "lift", "tow"):
        pass
    if crews.send_crews(farm):
        work.end_and_start_spells(farm)
        move_vessels(farm, "crew")


def move_vessels(farm, *types):
    """In the study's order, and each until nothing more happens to it. Stops to say so if tugs did anything."""
    for name, boats in farm.fleets.items():
        events = None
        while boats[0].terms and boats[0].vessel.type in types and events != len(farm.events):
            events = len(farm.events)
            if boats[0].vessel.type == "tow":
                if tows.tow(farm, name) or events != len(farm.events):
                    return True
                break
            hire.come_and_go(farm, name)
            if boats[0].vessel.type == "lift":
                lifts.lift(farm, name)
    return False


def has_work(farm, name):
    if farm.portfolio.vessels[name].type == "tow":
        return tows.turbines_ready(farm, name)
    return hire.has_work_with_parts(farm, name)


def pass_time(farm):
    until = (farm.now // HOUR + 1) * HOUR
    for job in farm.jobs:
        if job.spell:
            until = min(until, job.spell[1] if job.at_work else job.spell[0])
    hire.pay(farm, (until - farm.now) / HOUR, has_work)
    work.work_on(farm, until - farm.now)
    work.lose_output(farm, (until - farm.now) / HOUR)
    grid.lose_output(farm, (until - farm.now) / HOUR)
    spares.hold(farm, (until - farm.now) / HOUR)
    farm.now = until


def drop_retired(farm):
    for job in farm.jobs:
        if not farm.is_open(job.site) and job.boat:
            hire.let_go(job.boat)
    return [job for job in farm.jobs if farm.is_open(job.site) or job.at_work]


def close_year(farm, year):
    spares.close_year(farm, year)
    for number, task in enumerate(farm.tasks):
        site = farm.sites[task.site]
        if number not in farm.services:
            farm.books["open_jobs", year, number] = sum(
                job.task == number and not job.is_abandoned for job in farm.jobs
            )
        elif site.start_year <= year < site.end_year:
            farm.books["open_jobs", year, number] = services.overdue(farm, number)
    for number, site in enumerate(farm.sites):
        if site.start_year <= year < site.end_year:
            power_mw = farm.luck.power_mw[number][
                max(year * YEAR // HOUR, farm.timeline.start_hour) : farm.now // HOUR
            ]
            farm.books["possible_mwh", year, number] = site.turbines * sum(power_mw)
