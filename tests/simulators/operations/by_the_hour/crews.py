"""Crew vessels: each shift is planned at its start."""

from dataclasses import dataclass, field
from math import ceil

from tests.simulators.operations.by_the_hour import grid
from tests.simulators.operations.by_the_hour.farm import DAY, HOUR, YEAR
from tests.simulators.operations.by_the_hour.hire import may_start_jobs
from tests.simulators.operations.by_the_hour.lifts import wanted_for_lifts
from tests.simulators.operations.by_the_hour.services import may_be_worked_on, next_service


@dataclass
class Trip:
    site: int
    sets_out: int
    reaches: int
    minutes_on_site: int
    teams: list = field(default_factory=list)


@dataclass
class Shift:
    ends: int
    vessels: list  # that serve it
    technicians: float  # still ashore and free
    trips: dict = field(default_factory=dict)  # by boat


def second_shift(farm):
    """Its first hour of the day, its length and its vessels."""
    (opens, closes), second = farm.shift_hours, farm.plan.second_shift
    if not second:
        return None, 0, []
    start, end = second.shift_hours or (closes, closes + min(closes - opens, 24 - (closes - opens)))
    crews = [name for name in farm.plan.vessels if farm.portfolio.vessels[name].type == "crew"]
    on_site = [name for name in crews if farm.portfolio.vessels[name].distance_km == 0]
    return start, (end - start) % 24, second.vessels or on_site or crews


def is_in_port(farm, boat, time):
    """Its day of arrival is its first. Each further boat goes as many days later as a call takes."""
    if not (calls := boat.vessel.port_calls):
        return False
    first_day = boat.arrived // DAY + calls.every_days - 1 + boat.number * ceil(calls.hours / 24)
    days = range(first_day, time // DAY + 1, calls.every_days)
    leaves = (day * DAY + farm.shift_hours[1] * HOUR for day in days[-2:])
    return any(left <= time < left + calls.hours * HOUR for left in leaves)


def once_it_is_there(farm, boat, trip):
    """What is left of a trip after a call in port or a change of site."""
    there = farm.now
    while is_in_port(farm, boat, there):
        there += HOUR
    if boat.site is not None and (moved := boat.left_site + farm.transit(boat.site, trip.site)) > farm.now:
        there = max(there, moved if boat.name in second_shift(farm)[2] else farm.now + DAY)
    late = max(there - trip.sets_out, 0)
    return Trip(trip.site, trip.sets_out + late, trip.reaches + late, trip.minutes_on_site - late)


def trip_to(farm, boat, site, shift):
    """In the shift's longest workable spell, or the first of the longest. None if that leaves no hour of work."""
    vessel = boat.vessel
    first = longest = run = 0
    for hour in range(farm.now // HOUR, shift.ends // HOUR):
        run = run + 1 if farm.is_workable(vessel, site, hour) else 0
        if run > longest:
            first, longest = hour + 1 - run, run
    distance_km = farm.sites[site].distance_km if vessel.distance_km is None else vessel.distance_km
    sailing = round(60 * distance_km / (1.852 * vessel.speed_knots))
    trip = Trip(site, first * HOUR, first * HOUR + sailing, longest * HOUR - 2 * sailing)
    return once_it_is_there(farm, boat, trip) if working_minutes(boat, trip, teams=1) >= HOUR else None


def working_minutes(boat, trip, teams):
    return trip.minutes_on_site - (teams + 1) * boat.vessel.transfer_minutes


def has_room(boat, trip, job):
    return (
        trip.site == job.site
        and len(trip.teams) < boat.vessel.max_teams
        and sum(other.work.technicians for other in (*trip.teams, job)) <= boat.vessel.seats
        and working_minutes(boat, trip, len(trip.teams) + 1) >= HOUR
    )


def board(farm, job, shift):
    """Put the job's team on a vessel if there is one for it. Returns what the job then waits for."""
    if farm.has_work_under_way(job.turbine):
        return "shift"
    names, trips = [name for name in farm.choices[job.task] if name in shift.vessels], shift.trips
    boats = [b for name in names for b in farm.fleets[name] if may_start_jobs(farm, b)]
    sailing = {boat: trip for boat in boats if (trip := trip_to(farm, boat, job.site, shift))}
    with_room = [boat for boat, trip in sailing.items() if has_room(boat, trips.get(boat, trip), job)]
    if not with_room:
        return "weather" if boats and not sailing else "vessel"
    if job.work.technicians > shift.technicians:
        return "technicians"
    job.boat, job.spell = with_room[0], ()
    trips.setdefault(job.boat, sailing[job.boat]).teams.append(job)
    shift.technicians -= job.work.technicians
    return "shift"


def send_crews(farm):
    """If a shift starts now."""
    (opens, closes), (second_opens, hours, vessels) = farm.shift_hours, second_shift(farm)
    if farm.now % DAY == opens * HOUR:
        ends = farm.now + (closes - opens) * HOUR
        free = farm.free_technicians() - wanted_for_lifts(farm, ends)
        plan_shift(farm, shift := Shift(ends, list(farm.plan.vessels), free))
        farm.technicians_at_sea = sum(
            job.work.technicians for trip in shift.trips.values() for job in trip.teams
        )
    elif farm.now // HOUR % 24 == second_opens:
        plan_shift(farm, Shift(farm.now + hours * HOUR, vessels, farm.plan.second_shift.technicians))
    else:
        return False
    return True


def plan_shift(farm, shift):
    def turn(job):
        return 0 if grid.stake(farm, job) > 1 else 1 if job.is_left_stopped else 3 if job.is_service else 2

    for job in sorted(farm.jobs, key=turn):
        is_served = job.by_crew and any(name in shift.vessels for name in farm.choices[job.task])
        if is_served and job.ready <= farm.now and may_be_worked_on(farm, job.task):
            job.cause = board(farm, job, shift)
    refused = set()
    while job := next_service(farm, refused):
        if not farm.job_on(job.task, job.turbine) and board(farm, job, shift) == "shift":
            farm.jobs.append(job)
            farm.services_begun[job.task] += 1
        else:
            refused.add(job.task)
    for boat, trip in shift.trips.items():
        boat.site, boat.left_site, boat.away_until = trip.site, shift.ends, shift.ends
        farm.book(
            "busy_hours",
            boat.unit,
            amount=(min(shift.ends, farm.timeline.life_years * YEAR) - farm.now) / HOUR,
        )
        for place, job in enumerate(trip.teams, start=1):
            starts = trip.reaches + place * boat.vessel.transfer_minutes
            job.spell = (starts, starts + min(job.left, working_minutes(boat, trip, len(trip.teams))))
