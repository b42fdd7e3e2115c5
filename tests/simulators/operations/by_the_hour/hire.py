"""The four kinds of hire, and what a switch does to them."""

import math
from dataclasses import replace
from typing import NamedTuple

from tests.simulators.operations.by_the_hour import grid
from tests.simulators.operations.by_the_hour.contracts import hand_back, is_providers
from tests.simulators.operations.by_the_hour.farm import DAY, HOUR, YEAR, minutes
from tests.simulators.operations.by_the_hour.services import may_be_worked_on, not_begun


class Waiting(NamedTuple):
    """The work that calls for a vessel."""

    jobs: int
    with_parts: int
    since: int
    first_parts: int


def jobs_for(farm, name):
    return [
        job
        for job in farm.jobs
        if farm.choices[job.task][0] == name
        and not job.is_abandoned
        and farm.now >= grid.calls_from(farm, job)
        and (
            may_be_worked_on(farm, job.task)
            if job.by_crew
            else not (job.at_work or farm.is_away(job.turbine))
        )
    ]


def waiting_for(farm, name):
    jobs = jobs_for(farm, name)
    opened, ready = [job.opened for job in jobs], [job.ready for job in jobs]
    for task in farm.services:
        if farm.choices[task][0] == name:
            count, since = not_begun(farm, task)
            opened, ready = opened + [since] * count, ready + [since] * count
    turbines = len(opened) - len(jobs) + sum(grid.towards_a_batch(farm, job) for job in jobs)
    with_parts = sum(time <= farm.now for time in ready)
    return Waiting(turbines, with_parts, min(opened, default=0), min(ready, default=0))


def has_work_with_parts(farm, name):
    return any(job.ready <= farm.now for job in jobs_for(farm, name)) or any(
        farm.choices[task][0] == name and not_begun(farm, task)[0] for task in farm.services
    )


def in_season(farm, boat, time):
    return boat.terms.hire != "spot" or not boat.terms.months or farm.month(time) in boat.terms.months


def may_start_jobs(farm, boat):
    return boat.on_hire and in_season(farm, boat, farm.now)


def come_and_go(farm, name):
    """Vessels leave, are ordered and arrive."""
    boats = [boat for boat in farm.fleets[name] if boat.terms]
    terms = boats[0].terms
    if terms.hire == "spot":
        if any(may_leave(farm, boat) or not is_engaged(boat) for boat in boats):
            waiting = waiting_for(farm, name)
            release_spot(farm, boats, waiting)
            order_spot(farm, boats, waiting)
        bring_forward(farm, name, boats)
    for boat in boats:
        if terms.hire == "campaign":
            if may_leave(farm, boat):
                leave(farm, boat)
            if farm.now % DAY == 0 and farm.now >= boat.committed_until and campaign_starts(farm, terms):
                farm.book("call_outs", boat.unit)
                arrive(farm, boat, terms.days)
        elif boat.arrives is not None and boat.arrives <= farm.now and in_season(farm, boat, farm.now):
            arrive(farm, boat, getattr(terms, "min_days", 0))


def is_engaged(boat):
    return boat.on_hire or boat.arrives is not None


def may_leave(farm, boat):
    return boat.on_hire and farm.now >= boat.committed_until and not boat.is_busy(farm.now)


def campaign_starts(farm, terms):
    month = farm.month(farm.now)
    return month != farm.month(farm.now - DAY) and month in (terms.start_months or [terms.start_month])


def release_spot(farm, boats, waiting):
    free = 0
    for boat in boats:
        if boat.on_hire and not boat.is_busy(farm.now):
            is_wanted = boat.terms.extend and waiting.with_parts > free and in_season(farm, boat, farm.now)
            if farm.now < boat.committed_until or is_wanted:
                free += 1
            else:
                leave(farm, boat)


def order_spot(farm, boats, waiting):
    terms = boats[0].terms
    for boat in boats if waiting.jobs else ():
        if engaged := sum(map(is_engaged, boats)):
            is_wanted = waiting.with_parts >= (engaged + 1) * terms.batch
        else:
            patience = math.inf if terms.max_wait_days is None else minutes(terms.max_wait_days)
            is_wanted = waiting.jobs >= terms.batch or farm.now - waiting.since >= patience
        if is_wanted and not is_engaged(boat):
            order(farm, boat, not_before=waiting.first_parts)


def bring_forward(farm, name, boats):
    for job in farm.jobs:
        is_new = (job.has_spare or grid.is_fault(job)) and grid.calls_from(farm, job) == farm.now
        if is_new and farm.choices[job.task][0] == name:
            for boat in (boat for boat in boats if None not in (boat.arrives, boat.put_off_from)):
                boat.arrives = min(boat.arrives, max(after_notice(farm, boat), boat.put_off_from, job.ready))


def after_notice(farm, boat):
    lead = boat.terms.lead_days
    if not isinstance(lead, int | float):
        draw, width = farm.luck.lead_draws[boat.unit, farm.now // DAY], lead.high - lead.low
        if draw < (lead.likely - lead.low) / width:
            lead = lead.low + math.sqrt(draw * width * (lead.likely - lead.low))
        else:
            lead = lead.high - math.sqrt((1 - draw) * width * (lead.high - lead.likely))
    return math.ceil(farm.now / HOUR) * HOUR + minutes(lead)


def order(farm, boat, not_before=0):
    earliest = after_notice(farm, boat)
    boat.arrives, boat.put_off_from = max(earliest, not_before), earliest if earliest < not_before else None
    farm.book("call_outs", boat.unit)
    farm.log("vessel ordered", boat=boat)


def arrive(farm, boat, committed_days):
    boat.on_hire, boat.arrives, boat.committed_until = True, None, farm.now + minutes(committed_days)
    boat.arrived = farm.now
    farm.log("vessel arrives", boat=boat)


def leave(farm, boat):
    boat.on_hire, boat.site = False, None
    farm.log("vessel leaves", boat=boat)


def let_go(boat):
    """Of a lift that it has taken on but not started."""
    if boat.job and not boat.job.at_work:
        boat.job.boat, boat.job.cause, boat.job = None, "vessel", None


def review(farm, plan):
    previous, farm.plan = farm.plan, plan
    farm.choices = [[name for name in task.work.vessel if name in plan.vessels] for task in farm.tasks]
    hand_back(farm)
    for name, boats in farm.fleets.items():
        for boat in boats:
            terms = plan.vessels.get(name)
            terms = terms if terms and boat.number < terms.count else None
            providers = previous and {is_providers(farm, each, name) for each in (previous, plan)}
            is_same = previous and len(providers) == 1 and are_same(boat.terms, terms)
            is_owners = providers == {False}
            if is_same or (is_owners and stays_with_its_owner(boat.terms, terms)):
                boat.terms = terms
            else:
                switch(farm, boat, terms)
            if boat.job and farm.choices[boat.job.task][0] != name:
                let_go(boat)


def are_same(one, other):
    def spelt_out(terms):
        keys = terms.model_dump(exclude={"count"}) if terms else {}
        if keys.get("hire") == "campaign":
            keys["start_months"] = set(keys["start_months"] or [keys["start_month"]])
            del keys["start_month"]
        return keys

    return spelt_out(one) == spelt_out(other)


def stays_with_its_owner(one, other):
    if not (one and other and one.hire == other.hire):
        return False
    if one.hire in ("term", "own") and (one.share, one.others) != (other.share, other.others):
        return False
    if one.hire == "spot" and one.retainer_per_year is not None:
        return are_same(
            one, other.model_copy(update={"batch": one.batch, "max_wait_days": one.max_wait_days})
        )
    if one.hire != "term":
        return one.hire == "own"
    charters = {
        (t.commit_years, t.exit_share, t.indexed, t.day_rate) if t.commit_years else None
        for t in (one, other)
    }
    return len(charters) == 1


def sign(boat, time):
    years = getattr(boat.terms, "commit_years", None)
    boat.bound_until = time + minutes(365 * years) if years else 0


def book_commitment(farm, boat, name):
    first = boat.arrives if boat.bound_until and boat.terms.hire == "term" and not boat.on_hire else farm.now
    if boat.bound_until and first < boat.bound_until:
        farm.book(f"{name}_from", boat.unit, amount=first / HOUR)
        farm.book(f"{name}_until", boat.unit, amount=boat.bound_until / HOUR)


def switch(farm, boat, terms):
    let_go(boat)
    book_commitment(farm, boat, "broken")
    if boat.on_hire:
        farm.given_up.append((old := replace(boat), farm.now // YEAR))
        if old.job:
            old.job.boat = old
        leave(farm, boat)
    boat.terms, boat.arrives, boat.job, boat.committed_until, boat.away_until = terms, None, None, 0, 0
    boat.lent_until = 0
    if boat.number == 0:
        farm.clubs.pop(boat.name, None)
    sign(boat, farm.now)
    if terms and terms.hire in ("term", "own"):
        if farm.now == 0:
            boat.arrives = 0
        else:
            order(farm, boat)


def pay(farm, hours, has_work):
    """For the time from now to the next moment at which anything can happen."""
    season, year = farm.month(farm.now) % 12 // 3, farm.now // YEAR
    last_year = farm.timeline.life_years - 1
    for name, boats in farm.fleets.items():
        for boat in boats:
            if boat.on_hire and (year <= last_year or farm.now < boat.committed_until):
                farm.books["hire_hours", min(year, last_year), boat.unit, season] += hours
                is_free = boat.terms.hire == "own" and not boat.is_busy(farm.now)
                if farm.now < boat.lent_until and year <= last_year:
                    farm.book("lent_hours", boat.unit, amount=hours)
                elif is_free and not has_work(farm, name):
                    farm.book("idle_hours", boat.unit, amount=hours)
    if farm.given_up:
        farm.given_up = [
            (boat, year)
            for boat, year in farm.given_up
            if farm.now < boat.committed_until or boat.is_busy(farm.now)
        ]
        for boat, review_year in farm.given_up:
            farm.books["handover_hours", review_year, boat.unit, season] += hours


def is_still_owed(farm):
    boats = (boat for boats in farm.fleets.values() for boat in boats)
    return farm.given_up or any(boat.on_hire and farm.now < boat.committed_until for boat in boats)
