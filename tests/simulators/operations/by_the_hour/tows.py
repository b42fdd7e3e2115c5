"""Tugs: their hire, and the turbines that they take to port and home again."""

import math
from dataclasses import dataclass

from tests.simulators.operations.by_the_hour import hire, work
from tests.simulators.operations.by_the_hour.farm import DAY, HOUR, YEAR, minutes


@dataclass(eq=False)
class Visit:
    jobs: list
    lead: object  # the job that the tugs came for
    tugs: object  # the first boat of their fleet
    hours_left: int  # of this step
    step: str = "in"  # then quay, repaired and home
    done: int = 0  # when the crane will be, once the turbine is at the quay
    owed: tuple | None = None  # once its tugs are given up: the field and the year that pay for them


def hours_of(farm, vessel, site, knots, hook_up_hours=None):
    km = vessel.port.distance_km
    km = km[farm.sites[site].name] if isinstance(km, dict) else km
    hours = math.ceil(km / (1.852 * knots) + (hook_up_hours or 0) - 1e-9)
    return hours if hook_up_hours is None else max(hours, 1)


def is_calm(farm, vessel, site, hours):
    return all(farm.is_workable(vessel, site, farm.now // HOUR + later) for later in range(hours))


def in_port(farm, name):
    """Those that hold a berth, in the order of their jobs."""
    visits = [v for v in farm.visits if v.tugs.name == name and v.step != "home" and not v.owed]
    return sorted(visits, key=lambda visit: visit.lead.number)


def at_sea(farm, name):
    jobs = (job for job in farm.jobs if farm.choices[job.task][0] == name and not job.is_abandoned)
    return [job for job in jobs if not (job.at_work or farm.is_away(job.turbine))]


def notice(terms):
    return minutes(getattr(terms.lead_days, "likely", terms.lead_days)) if terms.hire == "spot" else 0


def turbines_ready(farm, name):
    """Those that tugs could go for now."""
    boat, visits = farm.fleets[name][0], in_port(farm, name)
    waiting = {job.turbine for job in at_sea(farm, name) if job.ready <= farm.now}
    fetchable = min(len(waiting), boat.vessel.port.berths - len(visits)) * hire.in_season(
        farm, boat, farm.now
    )
    return fetchable + sum(visit.step == "repaired" for visit in visits)


def is_waited_for(farm, terms, visit):
    if terms.hire != "spot" or visit.step == "repaired":
        return True
    delay = max(farm.now + notice(terms) - visit.done, 0)
    return visit.step == "quay" and terms.extend and visit.done - farm.now <= minutes(terms.min_days) + delay


def come_and_go(farm, name, boats):
    terms, free = boats[0].terms, 0
    kept = sum(is_waited_for(farm, terms, visit) for visit in in_port(farm, name))
    for boat in (b for b in boats if terms.hire in ("spot", "campaign") and b.on_hire):
        if boat.is_busy(farm.now):
            continue
        has_work = terms.hire == "spot" and terms.extend and turbines_ready(farm, name) > free
        if (
            kept > free
            or farm.now < boat.committed_until
            or (has_work and hire.in_season(farm, boat, farm.now))
        ):
            free += 1
        else:
            hire.leave(farm, boat)
    for boat in boats:
        if terms.hire == "spot" and not boat.on_hire and boat.arrives is None:
            order(farm, name, boats, boat)
    for boat in boats:
        if terms.hire == "campaign":
            if farm.now % DAY == 0 and farm.now >= boat.committed_until and hire.campaign_starts(farm, terms):
                farm.book("call_outs", boat.unit)
                hire.arrive(farm, boat, terms.days)
        elif boat.arrives is not None and boat.arrives <= farm.now:
            hire.arrive(farm, boat, getattr(terms, "min_days", 0))


def order(farm, name, boats, boat):
    terms, visits = boat.terms, in_port(farm, name)
    soon = farm.now + notice(terms)
    homebound = [visit.done for visit in visits if visit.step != "in" and visit.done <= soon]
    jobs = [job for job in at_sea(farm, name) if job.ready <= soon]
    if len(visits) == boat.vessel.port.berths or not hire.in_season(farm, boat, soon):
        jobs = []
    if engaged := sum(other.on_hire or other.arrives is not None for other in boats):
        is_wanted = (jobs or homebound) and turbines_ready(farm, name) >= (engaged + 1) * terms.batch
    else:
        patience = math.inf if terms.max_wait_days is None else minutes(terms.max_wait_days)
        is_late = any(farm.now - job.opened >= patience for job in jobs)
        is_wanted = homebound or is_late or len({job.turbine for job in jobs}) >= terms.batch
    if is_wanted:
        first = max(min((job.ready for job in jobs), default=math.inf), farm.now)
        while jobs and not hire.in_season(farm, boat, first):
            first += HOUR
        hire.order(farm, boat, not_before=min([first, *homebound]))


def may_fetch(farm, boat):
    is_over = boat.terms.hire == "campaign" and farm.now >= boat.committed_until
    return hire.may_start_jobs(farm, boat) and not is_over


def tow(farm, name):
    """Whether any tugs set out, which the log doesn't show."""
    boats, has_set_out = [boat for boat in farm.fleets[name] if boat.terms], False
    come_and_go(farm, name, boats)
    for boat in (boat for boat in boats if not may_fetch(farm, boat)):
        hire.let_go(boat)
    repaired = [visit for visit in in_port(farm, name) if visit.step == "repaired"]
    for visit in repaired:
        blame(visit.jobs, "vessel")
    for job in at_sea(farm, name):
        is_next = any(boat.job and boat.job.turbine == job.turbine for boat in boats)
        job.cause = "vessel" if is_next or has_a_berth(farm, name) else "berth"
    for boat in (boat for boat in boats if boat.on_hire and not boat.is_busy(farm.now)):
        if boat.job:
            try_to_disconnect(farm, boat)
        elif repaired:
            try_to_leave(farm, repaired.pop(0), boat)
        elif may_fetch(farm, boat) and has_a_berth(farm, name):
            has_set_out |= set_out(farm, boats, boat)
    return has_set_out


def has_a_berth(farm, name):
    boats = farm.fleets[name]
    return len(in_port(farm, name)) + sum(bool(boat.job) for boat in boats) < boats[0].vessel.port.berths


def blame(jobs, cause):
    for job in jobs:
        job.cause = cause


def keep_busy(farm, boat, hours):
    boat.away_until = farm.now + hours * HOUR
    farm.book("busy_hours", boat.unit, amount=min(hours, (farm.timeline.life_years * YEAR - farm.now) / HOUR))


def book_tow(farm, boat, job, hours):
    farm.book("job_hours", boat.unit, amount=hours)
    farm.book("covered_job_hours", boat.unit, amount=hours * ("vessels" in job.covered))


def set_out(farm, boats, boat):
    taken = {other.job.turbine for other in boats if other.job}
    for job in at_sea(farm, boat.name):
        if job.ready <= farm.now and job.turbine not in taken:
            job.boat, boat.job = boat, job
            keep_busy(farm, boat, hours_of(farm, boat.vessel, job.site, boat.vessel.speed_knots))
            return True
    return False


def try_to_disconnect(farm, boat):
    lead, vessel = boat.job, boat.vessel
    hours = hours_of(farm, vessel, lead.site, vessel.tow_speed_knots, vessel.disconnect_hours)
    waiting = [job for job in at_sea(farm, boat.name) if job.turbine == lead.turbine]
    if not is_calm(farm, vessel, lead.site, hours):
        return blame(waiting, "weather")
    if farm.has_work_under_way(lead.turbine):
        return blame(waiting, "technicians")
    visit = Visit([], lead, farm.fleets[boat.name][0], hours)
    for job in (job for job in farm.jobs if job.turbine == lead.turbine and not job.by_crew):
        if job.boat:
            hire.let_go(job.boat)
        job.cause = "vessel"
        if job.ready <= farm.now and boat.name in job.work.vessel:
            job.boat = boat
            work.start(farm, job)
            job.boat, job.left, job.in_port, job.cause = None, 1, True, "towing"
            visit.jobs.append(job)
    farm.visits.append(visit)
    farm.book("port_calls", visit.tugs.unit)
    book_tow(farm, boat, lead, hours)
    return keep_busy(farm, boat, hours)


def try_to_leave(farm, visit, boat=None):
    vessel, site = visit.tugs.vessel, visit.lead.site
    hours = hours_of(farm, vessel, site, vessel.tow_speed_knots, vessel.reconnect_hours)
    busy_hours = hours + hours_of(farm, vessel, site, vessel.speed_knots)
    if is_leaving := is_calm(farm, vessel, site, hours):
        visit.step, visit.hours_left = "home", hours
        log(farm, "leaves port", visit.lead, boat)
    blame(visit.jobs, "towing" if is_leaving else "weather")
    if boat and is_leaving:
        book_tow(farm, boat, visit.lead, hours)
        keep_busy(farm, boat, busy_hours)
    for later in range(0 if boat else busy_hours if is_leaving else 1):
        farm.books[*visit.owed, visit.tugs.unit, farm.month(farm.now + later * HOUR) % 12 // 3] += 1


def log(farm, *event):
    if farm.now < farm.timeline.life_years * YEAR:
        farm.log(*event)


def crane_works(visit, time):
    return time // HOUR % 24 in range(*visit.tugs.vessel.port.crane_hours)


def move_on(farm):
    """At the start of an hour, the turbines whose step is over take the next."""
    for visit in list(farm.visits):
        if visit.step == "in" and not visit.hours_left:
            visit.step, visit.done = "quay", farm.now
            hours = sum(math.ceil(job.work.repair_hours) for job in visit.jobs)
            while hours:
                hours, visit.done = hours - crane_works(visit, visit.done), visit.done + HOUR
            log(farm, "reaches port", visit.lead)
        if visit.step == "quay":
            visit.step = "repaired" if farm.now == visit.done else "quay"
            blame(visit.jobs, "work" if crane_works(visit, farm.now) else "shift")
        if visit.step == "repaired" and visit.owed:
            try_to_leave(farm, visit)
        elif visit.step == "home" and not visit.hours_left:
            farm.visits.remove(visit)
            for job in visit.jobs:
                job.left, job.in_port = 0, False


def pass_an_hour(farm):
    for visit in farm.visits:
        visit.hours_left -= visit.step in ("in", "home")
    for name, boats in farm.fleets.items():
        if any(visit.step != "in" for visit in in_port(farm, name)):
            farm.book("quay_hours", boats[0].unit)
    for visits in farm.settled:  # the quay is held from the first of them to come until the last has gone
        if any(visit.step != "in" for visit in visits) and any(visit.step != "home" for visit in visits):
            farm.books["quay_hours", visits[0].owed[1], visits[0].tugs.unit] += 1


def give_up(farm, name, field, year):
    """Before the boats lose their terms."""
    boat, visits = farm.fleets[name][0], in_port(farm, name)
    for visit in visits:
        visit.owed = field, year
        if boat.terms.hire == "spot" and (visit.step == "in" or visit.done - notice(boat.terms) >= farm.now):
            farm.books["call_outs", year, boat.unit] += 1
    farm.settled.append(visits)


def review(farm, plan):
    for name in farm.fleets.keys() - plan.vessels.keys():
        give_up(farm, name, "handover_hours", farm.now // YEAR)
    blame([job for job in farm.jobs if job.cause == "berth"], "vessel")


def run_out(farm):
    """Beyond the end of life, until every turbine has left port."""
    end = farm.now
    for name, boats in farm.fleets.items():
        give_up(farm, name, "hire_hours", farm.timeline.life_years - 1)
        for boat in (boat for boat in boats if boat.vessel.type == "tow"):
            boat.committed_until = max(boat.committed_until, boat.away_until)
    while farm.visits:
        move_on(farm)
        pass_an_hour(farm)
        farm.now += HOUR
    farm.now = end
