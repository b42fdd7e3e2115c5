"""A vessel club: the other members' jobs, which share a lifting vessel's queue with the owner's.

Their jobs are taken oldest first, so only the oldest of each source is kept, and the next is drawn when that one is
taken. They bring their own technicians and parts, and nothing of theirs enters the tasks' ledger.
"""

import math

from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.failing import rate_factor, uniform
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.hire import book_hire
from simulators.operations.kernel.records import CLUB_FACTORS, HOUR, MONTH, NEVER, NONE, OWNER, Record
from simulators.operations.kernel.weather import lift_end, lift_start

_WHEN, _WHERE = -10, -11  # the purposes of the draws, which no other draw has


@optional
@inlined
def is_in_club(farm: Farm, number: int) -> bool:
    return farm.rules.terms[farm.strategy, number].club != NONE


@compiled
def serve_others(farm: Farm, vessel: int, number: int, place: int, now: int) -> int:
    """Lend a free unit to the others, unless the owner's job at `place` comes first. Returns when to look again."""
    club_number, unit = farm.rules.terms[farm.strategy, number].club, farm.units[number]
    if farm.units[farm.rules.vessels[vessel].first_unit].club != club_number:
        _join(farm, vessel, club_number, now)
    if unit.lent_until > now:
        return unit.lent_until
    if place != NONE and farm.jobs[place].unit == number:
        return NEVER
    club = farm.rules.clubs[club_number]
    source, next_ready = _oldest(farm, club.first_source, club.others_end, now)
    if source != NONE and (place == NONE or farm.others[source].opened <= farm.jobs[place].opened):
        book_hire(farm, number, now)
        _lend(farm, vessel, number, source, now)
        return unit.lent_until
    return next_ready if place == NONE else NEVER


@compiled
def move_to(farm: Farm, number: int, member: int, site: int) -> int:
    """Puts a unit at a member's site, and returns how long the passage takes."""
    unit, club = farm.units[number], farm.rules.terms[farm.strategy, number].club
    passage = 0 if unit.site == NONE else farm.rules.transit[unit.site, site]
    if is_in_club(farm, number) and member != unit.member:
        passage = max(passage, farm.rules.clubs[club].transit)
    unit.member, unit.site = member, site
    return passage


@compiled
def _lend(farm: Farm, vessel: int, number: int, source_number: int, now: int) -> None:
    """For the passage, the wait for weather and the work."""
    source, job = farm.rules.sources[source_number], farm.others[source_number]
    member = source.first_member + job.turbine // source.turbines_each
    starts = lift_start(farm, source.site, vessel, source, now + move_to(farm, number, member, source.site))
    ends = NEVER if starts == NEVER else lift_end(farm, source.site, vessel, source, starts)
    farm.units[number].lent_until = ends
    if source.first_turbine != NONE:
        farm.repaired[source.first_turbine + job.turbine] = ends
    _draw_next(farm, source_number)


@compiled
def _oldest(farm: Farm, first: int, stop: int, now: int) -> tuple[int, int]:
    """Of these sources, the one with the oldest job whose parts are there, and else when the first parts come."""
    oldest, next_ready = NONE, NEVER
    for number in range(first, stop):
        source, job = farm.rules.sources[number], farm.others[number]
        if now >= source.ends:
            continue
        # A turbine that waits for a repair doesn't fail.
        while source.first_turbine != NONE and job.opened < farm.repaired[source.first_turbine + job.turbine]:
            _draw_next(farm, number)
        if job.opened + source.parts_lead > now:
            next_ready = min(next_ready, job.opened + source.parts_lead)
        elif oldest == NONE or job.opened < farm.others[oldest].opened:
            oldest = number
    return oldest, next_ready


@compiled
def _draw_next(farm: Farm, number: int) -> None:
    """By inverting the cumulative intensity, which is linear within each twelfth of a year."""
    source, job = farm.rules.sources[number], farm.others[number]
    job.draws += 1
    wear = -math.log(1 - uniform(farm, source.task, source.first_member, job.draws, _WHEN))
    for month in range(int(job.months), source.ends // MONTH):
        rate = _jobs_in(farm, source, month)
        if wear < (month + 1 - job.months) * rate:
            job.months += wear / rate
            job.opened = int(job.months * (MONTH // HOUR)) * HOUR
            where = uniform(farm, source.task, source.first_member, job.draws, _WHERE)
            job.turbine = int(where * source.turbines)
            return
        wear, job.months = wear - (month + 1 - job.months) * rate, month + 1
    job.opened = NEVER


@compiled
def _jobs_in(farm: Farm, source: Record, month: int) -> float:
    """Expected. The failures of renewed parts aren't in proportion to the factor, so they are interpolated."""
    if source.is_steady:
        return source.jobs_per_month
    factor, row = rate_factor(farm, source.task, month * MONTH), 1
    while factor > CLUB_FACTORS[row] and row + 1 < len(CLUB_FACTORS):
        row += 1
    curves = farm.rules.club_curves
    low, high = curves[source.task, month, row - 1], curves[source.task, month, row]
    along = (factor - CLUB_FACTORS[row - 1]) / (CLUB_FACTORS[row] - CLUB_FACTORS[row - 1])
    return source.turbines * max(low + along * (high - low), 0.0)


@compiled
def _join(farm: Farm, vessel_number: int, club_number: int, now: int) -> None:
    """Find the club as it stands. Runs that differ only in the owner's past find the same, so the last is kept."""
    vessel, club = farm.rules.vessels[vessel_number], farm.rules.clubs[club_number]
    scratch, last = farm.scratch, farm.scratch.joinings[club_number]
    is_known = (last.life, last.rates, last.strategy, last.time) == (
        farm.life,
        farm.rates,
        farm.strategy,
        now,
    )
    last.life, last.rates, last.strategy, last.time = farm.life, farm.rates, farm.strategy, now
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        book_hire(farm, number, now)
    if not is_known or now == 0:
        _live_until(farm, vessel_number, club_number, now)
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        unit, found = farm.units[number], scratch.units_found[club_number, number]
        given, taken = (found, unit) if is_known and now else (unit, found)
        taken.lent_until, taken.member, taken.site = given.lent_until, given.member, given.site
    if is_known and now:
        _copy(scratch.others_found, farm.others, club.first_source, club.others_end)
        _copy(scratch.repaired_found, farm.repaired, club.first_turbine, club.turbines_end)
    else:
        _copy(farm.others, scratch.others_found, club.first_source, club.others_end)
        _copy(farm.repaired, scratch.repaired_found, club.first_turbine, club.turbines_end)
    farm.units[vessel.first_unit].club = club_number


@compiled
def _copy(given: Record, taken: Record, first: int, stop: int) -> None:
    for place in range(first, stop):
        taken[place] = given[place]


@compiled
def _live_until(farm: Farm, vessel_number: int, club_number: int, now: int) -> None:
    """The club has run since the study's start, with a farm like the owner's in its place."""
    vessel, club = farm.rules.vessels[vessel_number], farm.rules.clubs[club_number]
    for turbine in range(club.first_turbine, club.turbines_end):
        farm.repaired[turbine] = 0
    for source in range(club.first_source, club.sources_end):
        farm.others[source].months, farm.others[source].draws, farm.others[source].turbine = 0.0, 0, 0
        _draw_next(farm, source)
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        farm.units[number].lent_until, farm.units[number].member, farm.units[number].site = 0, OWNER, NONE
    time = 0
    while time < now:
        wakes = NEVER
        for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
            if farm.rules.terms[farm.strategy, number].club == NONE:
                continue
            if farm.units[number].lent_until <= time:
                source, next_ready = _oldest(farm, club.first_source, club.sources_end, time)
                if source == NONE:
                    wakes = min(wakes, next_ready)
                    continue
                _lend(farm, vessel_number, number, source, time)
            wakes = min(wakes, farm.units[number].lent_until)
        time = wakes
