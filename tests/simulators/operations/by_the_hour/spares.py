"""The shelves of spare parts, and the failures that come too late to repair."""

import math

from tests.simulators.operations.by_the_hour.farm import HOUR, YEAR, minutes


def stock_wanted(plan, mode):
    return plan.spares[mode].stock if mode in plan.spares else 0


def years_of(farm, mode):
    sites = [site for site in farm.sites if mode in site.failures]
    return range(min(site.start_year for site in sites), max(site.end_year for site in sites))


def book(farm, field, mode, amount=1, year=None):
    year = farm.now // YEAR if year is None else year
    farm.books[field, year, farm.portfolio.modes.index(mode)] += amount


def set_up(farm, start):
    """Modes of which there is never a spare have no shelf."""
    given, plans = dict(start.stock), farm.portfolio.plans
    for mode in farm.portfolio.modes:
        if given.get(mode) or any(stock_wanted(plan, mode) for plan in plans):
            years, now = years_of(farm, mode), farm.timeline.start_hour * HOUR
            was_kept = start.strategy >= 0 and years.start * YEAR < now < years.stop * YEAR
            farm.shelves[mode] = [now] * given.get(
                mode, was_kept and stock_wanted(plans[start.strategy], mode)
            )


def stock_up(farm):
    for mode, shelf in farm.shelves.items():
        lead = max(minutes(task.work.parts_lead_days) for task in farm.tasks if task.name == mode)
        years = years_of(farm, mode)
        while farm.now // YEAR in years and len(shelf) < stock_wanted(farm.plan, mode):
            shelf.append(farm.now if farm.now == years.start * YEAR else farm.now + lead)
            book(farm, "bought", mode)


def take_spare(farm, job):
    mode = farm.tasks[job.task].name
    if (shelf := farm.shelves.get(mode)) is None:
        return
    book(farm, "jobs", mode)
    if shelf and max(due := min(shelf), farm.now) <= job.ready:
        book(farm, "served", mode, due <= farm.now)
        shelf.remove(due)
        job.is_left_over = len(shelf) >= stock_wanted(farm.plan, mode)
        shelf += [] if job.is_left_over else [job.ready]
        job.ready, job.has_spare = max(due, farm.now), True


def hold(farm, hours):
    for mode, shelf in farm.shelves.items():
        book(farm, "part_hours", mode, hours * sum(due <= farm.now for due in shelf))


def close_year(farm, year):
    for mode, shelf in farm.shelves.items():
        if year + 1 >= years_of(farm, mode).stop:
            book(farm, "sold", mode, len(shelf), year)
            shelf.clear()
        taken = [j for j in farm.jobs if j.is_left_over and not j.begun and farm.tasks[j.task].name == mode]
        book(farm, "left_over", mode, max(len(shelf) - stock_wanted(farm.plan, mode), 0) + len(taken), year)


def last(farm, task, which):
    return getattr(farm.plan.last_hours[task], which) * HOUR if task in farm.plan.last_hours else math.inf


def last_failure(farm, task):
    mode = farm.tasks[task].name
    has_left_over = len(farm.shelves.get(mode, ())) > stock_wanted(farm.plan, mode)
    return last(farm, task, "failure_with_spare" if has_left_over else "failure")


def supply(farm, job, *, may_abandon=True):
    if may_abandon and farm.plan.abandons and job.opened > last_failure(farm, job.task):
        job.ready = math.inf
    else:
        take_spare(farm, job)


def is_worth_forestalling(farm, task, turbine, due):
    is_left_down = any(j.turbine == turbine and j.is_abandoned and j.stops_by_failure for j in farm.jobs)
    in_time = farm.now <= (latest := last_failure(farm, task)) and due <= max(
        last(farm, task, "restart"), latest
    )
    return not farm.plan.abandons or (in_time and not is_left_down)


def review(farm):
    """The turbines that are down at the first review are given their parts only now."""
    stock_up(farm)
    for job in farm.jobs:
        if farm.now == farm.timeline.start_hour * HOUR:
            supply(farm, job, may_abandon=not job.covered)
        elif job.is_abandoned and farm.now <= last_failure(farm, job.task):
            job.ready = farm.now + minutes(job.work.parts_lead_days)
            take_spare(farm, job)
