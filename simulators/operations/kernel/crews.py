"""Day-to-day work: at the start of each shift, teams are given jobs and seats on the crew vessels.

A team does one job in a shift. A vessel sets its teams down one after another, and picks them up in the
same order, so with n teams each works for the time on site less n + 1 transfers.
"""

from simulators.operations.kernel.compiling import compiled, inlined
from simulators.operations.kernel.farm import RANKS, Farm
from simulators.operations.kernel.grid import is_grave, is_held
from simulators.operations.kernel.hire import in_season, occupy
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import all_jobs, remove_job, set_start
from simulators.operations.kernel.lifting import free_technicians
from simulators.operations.kernel.queue import (
    alert,
    find_job,
    is_taken,
    open_job,
    set_cause,
    vessel_of,
)
from simulators.operations.kernel.records import (
    DAY,
    FOR_SHIFT,
    FOR_TECHNICIANS,
    FOR_VESSEL,
    FOR_WEATHER,
    HOUR,
    NEVER,
    NONE,
    Record,
)
from simulators.operations.kernel.weather import spell_in_shift
from simulators.operations.kernel.work import may_work, service_due, services_waiting

LEAST_WORK = HOUR
# A grave fault is one of the grid that puts out more than a turbine.
_GRAVE, _HELD, _REPAIR, _SERVICE = range(RANKS)


@compiled
def sail(farm: Farm, now: int) -> None:
    """Jobs are offered by rank, and then oldest first. One that doesn't fit is passed over."""
    clocks = farm.scratch.clocks[0]
    _begin_shift(farm, now)
    _muster(farm, now)
    if clocks.is_second:
        free = farm.rules.strategies[farm.strategy].second_technicians
    else:
        free = free_technicians(farm, now, clocks.technicians_back)
    _line_up(farm, now)
    for rank in range(RANKS):
        for turn in range(farm.scratch.line_lengths[rank]):
            job = farm.jobs[farm.scratch.lines[rank, turn]]
            set_cause(
                farm,
                job,
                FOR_SHIFT if is_taken(farm, job.turbine) else _try_to_board(farm, job, free, now),
                now,
            )
    _begin_services(farm, free, now)
    if clocks.technicians_out:
        _set_times(farm, now)
    if clocks.is_second:  # its technicians aren't of the pool that lifts draw on
        clocks.technicians_out = 0


@compiled
def _muster(farm: Farm, now: int) -> None:
    """Find which units may sail in this shift, and which tasks it may do."""
    for vessel_number in range(len(farm.rules.vessels)):
        vessel, any_sails = farm.rules.vessels[vessel_number], False
        for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
            trip = farm.scratch.trips[number]
            trip.teams = trip.seats = 0
            trip.may_sail = farm.units[number].on_hire != 0 and in_season(farm, number, now)
            any_sails |= trip.may_sail != 0
        farm.scratch.alerts[vessel_number].may_sail = any_sails
    for number in range(len(farm.rules.tasks)):
        task, answer = farm.rules.tasks[number], farm.scratch.answers[number]
        answer.is_offered = (
            task.by_crew != 0 and may_work(farm, task, now) and _vessel_for(farm, number, 0) != NONE
        )
        answer.technicians_out, answer.may_begin = NONE, task.is_service


@compiled
def _line_up(farm: Farm, now: int) -> None:
    """The jobs that this shift could work on. One that it can't is written over by the next."""
    lengths = farm.scratch.line_lengths
    for rank in range(RANKS):
        lengths[rank] = 0
    for job in all_jobs(farm):
        rank = _SERVICE if farm.rules.tasks[job.task].is_service else _REPAIR
        rank = _GRAVE if is_grave(farm, job) else _HELD if is_held(farm, job) else rank
        farm.scratch.lines[rank, lengths[rank]] = job.place
        lengths[rank] += farm.scratch.answers[job.task].is_offered & (job.done == 0) & (job.ready <= now)


@inlined
def _try_to_board(farm: Farm, job: Record, free: int, now: int) -> int:
    """A task that was turned away gets the same answer until another team has boarded."""
    answer, out = farm.scratch.answers[job.task], farm.scratch.clocks[0].technicians_out
    if answer.technicians_out != out:
        answer.technicians_out, answer.cause = out, _board(farm, job, free, now)
    return answer.cause


@compiled
def _begin_services(farm: Farm, free: int, now: int) -> None:
    while True:
        task, oldest = NONE, NEVER
        for number in range(len(farm.rules.tasks)):
            if farm.scratch.answers[number].may_begin and services_waiting(farm, number, now):
                due = service_due(farm, number, farm.services[number])
                task, oldest = (number, due) if due < oldest else (task, oldest)
        if task == NONE:
            return
        turbine = farm.rules.tasks[task].first_asset + farm.services[task] % farm.rules.tasks[task].assets
        farm.scratch.answers[task].may_begin = False
        is_refused = farm.scratch.answers[task].technicians_out == farm.scratch.clocks[0].technicians_out
        if find_job(farm, task, turbine) == NONE and (is_taken(farm, turbine) or not is_refused):
            job = open_job(farm, task, turbine, oldest, now)
            if is_taken(farm, job.turbine) or _try_to_board(farm, job, free, now) == FOR_SHIFT:
                farm.services[task] += 1
                farm.scratch.answers[task].may_begin = True
            else:
                remove_job(farm, job)


@compiled
def _board(farm: Farm, job: Record, free: int, now: int) -> int:
    """Put the job's team on the first vessel with room. Returns what the job then waits for."""
    task, clocks, cause = farm.rules.tasks[job.task], farm.scratch.clocks[0], FOR_VESSEL
    could_sail = False
    for choice in range(farm.rules.choices.shape[2]):
        vessel_number = _vessel_for(farm, job.task, choice)
        if vessel_number == NONE:
            break
        if not farm.scratch.alerts[vessel_number].may_sail:
            continue
        vessel, sailing = farm.rules.vessels[vessel_number], farm.rules.sailing[vessel_number, task.site]
        spell = spell_in_shift(farm, task.site, vessel_number)
        if spell.lasts - 2 * sailing - 2 * vessel.transfer < LEAST_WORK:
            cause = FOR_WEATHER
            continue
        could_sail = True
        for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
            trip = farm.scratch.trips[number]
            if not _has_seats(vessel, trip, task):
                continue
            sets_out = max(spell.starts, _sets_out_from(farm, vessel, number, task.site, now))
            on_site = spell.starts + spell.lasts - sets_out - 2 * sailing
            if on_site - (trip.teams + 2) * vessel.transfer >= LEAST_WORK:
                if task.technicians > free - clocks.technicians_out:
                    return FOR_TECHNICIANS
                trip.seats += task.technicians
                trip.site, trip.reaches, trip.on_site = task.site, sets_out + sailing, on_site
                trip.teams += 1
                clocks.technicians_out += task.technicians
                job.unit = number
                set_start(farm, job, trip.reaches + trip.teams * vessel.transfer)
                farm.scratch.boarded[clocks.teams_out] = job.place
                clocks.teams_out += 1
                return FOR_SHIFT
    return FOR_VESSEL if could_sail else cause


@inlined
def _has_seats(vessel: Record, trip: Record, task: Record) -> bool:
    """A vessel serves one site in a shift."""
    may_join = (trip.teams == 0) | ((trip.site == task.site) & (trip.teams < vessel.max_teams))
    return (trip.may_sail != 0) & may_join & (trip.seats + task.technicians <= vessel.seats)


@compiled
def _set_times(farm: Farm, now: int) -> None:
    back = farm.scratch.clocks[0].technicians_back
    for team in range(farm.scratch.clocks[0].teams_out):
        job = farm.jobs[farm.scratch.boarded[team]]
        trip, vessel = farm.scratch.trips[job.unit], farm.rules.vessels[vessel_of(farm, job.unit)]
        job.ends = job.starts + min(job.left, trip.on_site - (trip.teams + 1) * vessel.transfer)
        wake_at(farm, job, job.starts)
    for number in range(len(farm.units)):
        if farm.scratch.trips[number].teams:
            occupy(farm, number, now, back)
            unit = farm.units[number]
            unit.site, unit.left_site = farm.scratch.trips[number].site, back
            alert(farm, vessel_of(farm, number), now)


@inlined
def _begin_shift(farm: Farm, now: int) -> None:
    """Sets the clocks for the shift that starts now, and for the next. The second may run past midnight."""
    rules, clocks, strategy = farm.rules, farm.scratch.clocks[0], farm.rules.strategies[farm.strategy]
    midnight = now // DAY * DAY
    clocks.is_second = now != midnight + rules.shift_starts
    clocks.shift_began, clocks.technicians_out, clocks.teams_out = now, 0, 0
    clocks.technicians_back = midnight + (strategy.second_ends if clocks.is_second else rules.shift_ends)
    is_last = clocks.is_second or strategy.second_starts == NEVER
    clocks.shift = midnight + (DAY + rules.shift_starts if is_last else strategy.second_starts)


@inlined
def _vessel_for(farm: Farm, task: int, choice: int) -> int:
    """Of those that can do a task in this shift, best first, and then NONE."""
    if farm.scratch.clocks[0].is_second:
        return farm.rules.second_choices[farm.strategy, task, choice]
    return farm.rules.choices[farm.strategy, task, choice]


@inlined
def _sets_out_from(farm: Farm, vessel: Record, number: int, site: int, now: int) -> int:
    """When a unit can first set out for a site in the shift that starts now, or NEVER.

    It changes site between shifts. One that works both has no time between them, so its passage runs into the shift.
    """
    unit, earliest = farm.units[number], now
    there = now if unit.site == NONE else unit.left_site + farm.rules.transit[unit.site, site]
    if there > now:
        earliest = there if farm.rules.terms[farm.strategy, number].works_both_shifts else NEVER
    if vessel.port_every:
        earliest = max(earliest, _back_from_port(farm, vessel, number, now))
    return earliest


@inlined
def _back_from_port(farm: Farm, vessel: Record, number: int, now: int) -> int:
    """From its last call. It leaves as the first shift ends, and a vessel's units go one after another."""
    turn = (number - vessel.first_unit) * ((vessel.port_lasts + DAY - 1) // DAY * DAY)
    first_day = farm.units[number].arrived // DAY * DAY + vessel.port_every - DAY + turn
    since_first = now - (first_day + farm.rules.shift_ends)
    return now - since_first % vessel.port_every + vessel.port_lasts if since_first >= 0 else 0
