"""The hire rules: when a vessel is ordered, arrives and leaves, and which hours are paid."""

import math
from typing import NamedTuple

import numpy as np

from simulators.clock import SEASON_OF_DAY, days_until
from simulators.operations.kernel.claims import claim_on, is_claimed
from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.grid import calls_from, has_grid, is_grid_fault, share_of_a_batch
from simulators.operations.kernel.jobs.slots import all_jobs
from simulators.operations.kernel.queue import day_of_year, home_vessel, is_away, note
from simulators.operations.kernel.records import (
    ARRIVED,
    CAMPAIGN,
    COVERS_VESSEL,
    DAY,
    HOUR,
    LEFT,
    NEVER,
    NO_STRATEGY,
    NONE,
    ORDERED,
    OWN,
    OWN_ORDER,
    SPOT,
    TERM,
    Record,
)
from simulators.operations.kernel.spares import has_spares
from simulators.operations.kernel.work import may_work, next_change_in_services, service_due, services_waiting

_DAYS_LEFT_IN_SEASON = 1 + np.roll(days_until(np.roll(SEASON_OF_DAY, 1) != SEASON_OF_DAY), -1)


class Calling(NamedTuple):
    """The jobs that call for a vessel."""

    waiting: int  # in turbines, towards a batch
    ready: int  # those whose parts are there
    oldest: int
    first_ready: int
    changes: int  # when more services fall due, or their season opens or closes
    owed: int  # turbines in port that call for tugs, whatever the batch
    kept: int  # units that stay on to bring turbines home, whatever their terms


@compiled
def come_and_go(farm: Farm, vessel_number: int, demand: Calling, now: int) -> int:
    """Apply the terms to each of a vessel's units. Returns when they may next call for something."""
    vessel = farm.rules.vessels[vessel_number]
    free = engaged = 0
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        unit = farm.units[number]
        is_owned = farm.rules.terms[farm.strategy, number].kind == OWN  # its idle hours may be chartered out
        if is_owned and (vessel.is_crew or unit.needed != (demand.ready > 0)):
            book_hire(farm, number, now)
            unit.needed = demand.ready > 0
        if unit.on_hire and demand.kept <= free and _is_released(farm, number, demand.ready > free, now):
            _leave(farm, number, now)
        free += (unit.on_hire != 0) & (unit.busy_until <= now)
        engaged += (unit.on_hire != 0) | (unit.arrives != NEVER)
    wakes = demand.changes
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        unit, terms = farm.units[number], farm.rules.terms[farm.strategy, number]
        if unit.on_hire and unit.arrives == NEVER:  # the usual case, with nothing to order or await
            wakes = min(wakes, _next_change(farm, number, now))
            continue
        if terms.kind == SPOT and demand.waiting and not unit.on_hire and unit.arrives == NEVER:
            if _is_called_for(terms, demand, engaged, now):
                _order(farm, number, now, demand.first_ready, vessel.berths > 0)
                engaged += 1
            elif engaged == 0:
                wakes = min(wakes, demand.oldest + terms.max_wait)
        if (has_spares(farm) or has_grid(farm)) and unit.put_off_from != NEVER and unit.arrives != NEVER:
            _bring_forward(farm, vessel_number, number, now)
        if now >= unit.arrives:
            _arrive(farm, number, now)
            # Its work may have gone while it was on order, or it may take over another unit's.
            if terms.kind == SPOT and (vessel.units > 1 or not demand.ready):
                wakes = now
        wakes = min(wakes, unit.arrives, _next_change(farm, number, now) if unit.on_hire else NEVER)
        if terms.kind == SPOT and not unit.on_hire and unit.arrives == NEVER:
            farm.scratch.alerts[vessel_number].listens = True
    return wakes


@compiled
def demand_for(farm: Farm, vessel: int, now: int) -> Calling:
    """A crew's job calls for its vessel until it is done, and a lift until it is in hand."""
    waiting = ready = 0
    oldest = first_ready = changes = NEVER
    for job in all_jobs(farm):
        task = farm.rules.tasks[job.task]
        if home_vessel(farm, job.task) != vessel or job.done or job.ready == NEVER:
            continue
        if may_work(farm, task, now) if task.by_crew else not (job.working or is_away(farm, job.turbine)):
            turbines = 1
            if has_grid(farm) and is_grid_fault(farm, job):
                if now < calls_from(farm, job, vessel):
                    changes = min(changes, calls_from(farm, job, vessel))
                    continue
                turbines = share_of_a_batch(farm, job)
            waiting, ready = waiting + turbines, ready + (job.ready <= now)
            oldest, first_ready = min(oldest, job.opened), min(first_ready, job.ready)
            if ready >= farm.scratch.alerts[vessel].enough:
                break
    for number in range(len(farm.rules.tasks) if farm.rules.vessels[vessel].is_crew else 0):
        if farm.rules.tasks[number].is_service and home_vessel(farm, number) == vessel:
            due = services_waiting(farm, number, now)
            changes = min(changes, next_change_in_services(farm, number, now))
            if due:
                waiting, ready, first_ready = waiting + due, ready + due, now
                oldest = min(oldest, service_due(farm, number, farm.services[number]))
    return Calling(waiting, ready, oldest, first_ready, changes, 0, 0)


@compiled
def set_alert(farm: Farm, vessel_number: int) -> None:
    """At a review: what the new terms make a vessel listen for."""
    vessel, alert = farm.rules.vessels[vessel_number], farm.scratch.alerts[vessel_number]
    # With a grid, a grave fault may call it away from the job that it waits at, and each has a time to call from.
    alert.always_listens, alert.enough = has_grid(farm), NEVER if has_grid(farm) else 1
    for number in range(vessel.first_unit, vessel.first_unit + vessel.units):
        terms = farm.rules.terms[farm.strategy, number]
        if terms.kind == SPOT or terms.kind == CAMPAIGN:
            # So many keep every unit on hire and call for all the others, whichever jobs they are.
            alert.enough = max(alert.enough, max(terms.batch, 1) * vessel.units)
        if vessel.is_crew and (terms.kind == SPOT or terms.kind == OWN):
            alert.always_listens = True


@compiled
def _is_called_for(terms: Record, demand: Calling, engaged: int, now: int) -> bool:
    """Each further unit needs a further batch."""
    if engaged:
        return demand.ready >= terms.batch * (engaged + 1)
    return demand.owed > 0 or demand.waiting >= terms.batch or now - demand.oldest >= terms.max_wait


@inlined
def _is_released(farm: Farm, number: int, has_work: bool, now: int) -> bool:
    unit, terms = farm.units[number], farm.rules.terms[farm.strategy, number]
    if terms.kind == TERM or terms.kind == OWN or now < max(unit.committed_until, unit.busy_until):
        return False
    return not (terms.extend and has_work and in_season(farm, number, now))


@inlined
def _next_change(farm: Farm, number: int, now: int) -> int:
    """For a unit on hire."""
    unit = farm.units[number]
    change = min(
        unit.committed_until if unit.committed_until > now else NEVER, _season(farm, number, now).changes
    )
    return unit.busy_until if unit.busy_until > now else change


@compiled
def _order(farm: Farm, number: int, now: int, not_before: int, is_just_in_time: bool) -> None:
    """Mobilisation is paid with the order. A vessel comes on the hour, and never ahead of the parts."""
    unit, earliest = farm.units[number], _after_notice(farm, number, now)
    farm.unit_ledgers[number].call_outs += 1
    unit.arrives, unit.put_off_from = max(earliest, not_before), NEVER
    if not is_just_in_time:  # as tugs are ordered, which may have to come out of season
        unit.arrives = next_open(farm, farm.rules.terms[farm.strategy, number], unit.arrives)
        unit.put_off_from = earliest if not_before > earliest else NEVER
    note(farm, now, ORDERED, NONE, NONE, number, NONE)


@compiled
def _bring_forward(farm: Farm, vessel: int, number: int, now: int) -> None:
    """A vessel that is put off for parts comes sooner, at fresh notice, for a new job with a spare or on the grid."""
    unit, terms = farm.units[number], farm.rules.terms[farm.strategy, number]
    farm.scratch.alerts[vessel].listens = True
    for job in all_jobs(farm):
        is_new = job.opened == now and job.source != OWN_ORDER
        if is_grid_fault(farm, job):
            is_new = calls_from(farm, job, vessel) == now
        if is_new and home_vessel(farm, job.task) == vessel:
            earliest = max(_after_notice(farm, number, now), unit.put_off_from, job.ready)
            unit.arrives = min(unit.arrives, next_open(farm, terms, earliest))


@compiled
def _after_notice(farm: Farm, number: int, now: int) -> int:
    terms, draws = farm.rules.terms[farm.strategy, number], farm.histories.lead_draws
    lead_hours = _lead_hours(terms, draws[farm.life, number, now // DAY] if draws.shape[2] else 0.0)
    return ((now + HOUR - 1) // HOUR + lead_hours) * HOUR


@compiled
def _lead_hours(terms: Record, draw: float) -> int:
    """The triangular distribution's quantile at `draw`, to the nearest hour."""
    low, likely, high = terms.lead_low_hours, terms.lead_likely_hours, terms.lead_high_hours
    if draw * (high - low) < likely - low:
        return int(low + math.sqrt(draw * (high - low) * (likely - low)) + 0.5)
    return int(high - math.sqrt((1 - draw) * (high - low) * (high - likely)) + 0.5)


@compiled
def _arrive(farm: Farm, number: int, now: int) -> None:
    unit, terms = farm.units[number], farm.rules.terms[farm.strategy, number]
    book_hire(farm, number, now)
    unit.on_hire, unit.arrives, unit.arrived = True, NEVER, now
    unit.committed_until = now + terms.minimum
    if terms.kind == CAMPAIGN:
        farm.unit_ledgers[number].call_outs += 1
        unit.arrives = next_open(farm, terms, now + DAY)
    note(farm, now, ARRIVED, NONE, NONE, number, NONE)


@compiled
def _leave(farm: Farm, number: int, now: int) -> None:
    book_hire(farm, number, now)
    farm.units[number].on_hire, farm.units[number].site, farm.units[number].left_site = False, NONE, 0
    note(farm, now, LEFT, NONE, NONE, number, NONE)


@compiled
def switch_terms(farm: Farm, number: int, previous: int, now: int) -> None:
    """At a review. An order lapses, and the minimum hire and the job in hand are paid out on the old terms."""
    unit, terms = farm.units[number], farm.rules.terms[farm.strategy, number]
    ledger = farm.unit_ledgers[number]
    if previous != NO_STRATEGY:  # what is owed for the rest of a commitment is a matter of money
        ledger.broken_from, ledger.broken_until = _still_bound(unit, farm.rules.terms[previous, number], now)
    if unit.on_hire:
        add_by_season(farm, ledger.handover_hours, now, max(unit.committed_until, unit.busy_until))
        _leave(farm, number, now)
    unit.arrives = unit.put_off_from = NEVER
    unit.committed_until = unit.busy_until = now
    unit.bound_until = now + terms.commitment
    unit.club, unit.lent_until = NONE, 0  # the others' job in hand is no cost of a member that leaves
    if terms.kind == CAMPAIGN:
        unit.arrives = next_open(farm, terms, now)
    elif terms.kind == TERM or terms.kind == OWN:
        if now == 0:
            unit.arrives = now  # arranged before commissioning
        else:
            _order(farm, number, now, now, False)


@compiled
def book_commitment(farm: Farm, number: int, start: int) -> None:
    """At the start of a period and after any review."""
    ledger, terms = farm.unit_ledgers[number], farm.rules.terms[farm.strategy, number]
    ledger.bound_from, ledger.bound_until = _still_bound(farm.units[number], terms, start)


@compiled
def _still_bound(unit: Record, terms: Record, now: int) -> tuple[float, float]:
    """The first and last hour that a commitment holds. A term charter owes nothing before it arrives."""
    first = unit.arrives if terms.kind == TERM and not unit.on_hire else now
    return (first / HOUR, unit.bound_until / HOUR) if first < unit.bound_until else (0.0, 0.0)


@compiled
def pay_out_commitment(farm: Farm, number: int, now: int) -> None:
    """At the end of life a minimum hire is still owed, or a long one would buy a low rate for nothing."""
    if farm.units[number].on_hire:
        add_by_season(farm, farm.unit_ledgers[number].hire_hours, now, farm.units[number].committed_until)


@inlined
def in_season(farm: Farm, number: int, now: int) -> bool:
    """Whether a unit may start a job. Only a spot hire has a season."""
    return _season(farm, number, now).is_open != 0


@inlined
def _season(farm: Farm, number: int, now: int) -> Record:
    season = farm.scratch.seasons[number]
    if now >= season.changes:
        _find_season(farm, number, now)
    return season


@compiled
def _find_season(farm: Farm, number: int, now: int) -> None:
    season, terms = farm.scratch.seasons[number], farm.rules.terms[farm.strategy, number]
    season.is_open, season.changes, day = True, NEVER, day_of_year(farm, now)
    if terms.kind == SPOT:  # it changes at its end, or else at its start
        season.is_open = terms.days_to_open[day] == 0
        season.changes = (now // DAY + max(terms.days_to_close[day], terms.days_to_open[day])) * DAY


@compiled
def next_open(farm: Farm, terms: Record, time: int) -> int:
    """The first moment from `time` on at which a vessel may arrive."""
    return max(time, (time // DAY + terms.days_to_open[day_of_year(farm, time)]) * DAY)


@compiled
def occupy(farm: Farm, number: int, now: int, until: int) -> None:
    """With a job, a passage or a shift."""
    if farm.rules.terms[farm.strategy, number].kind == OWN:
        book_hire(farm, number, now)
    farm.units[number].busy_until = until
    farm.unit_ledgers[number].busy_hours += (min(until, farm.rules.ends) - now) / HOUR


@optional
@compiled
def charge_hire(farm: Farm, number: int, job: Record, until: int) -> None:
    """For claims: a job bears a spot hire since the last job. The first also bears the call-out and the minimum."""
    if not len(farm.claims) or farm.rules.terms[farm.strategy, number].kind != SPOT:
        return
    unit = farm.units[number]
    since, is_first = max(unit.arrived, unit.charged_to, farm.rules.starts), unit.charged_to <= unit.arrived
    unit.charged_to = max(since, until, unit.committed_until)
    if is_claimed(farm, job) and not job.covered & COVERS_VESSEL:
        claim = claim_on(farm, job.task, job.turbine)
        claim.unit, claim.hired_by = number, farm.strategy
        claim.call_outs[1] += is_first
        add_by_season(farm, claim.hire_hours[1], since, unit.charged_to)


@compiled
def book_hire(farm: Farm, number: int, now: int) -> None:
    """Bring the ledger up to `now`. It must be called before a change in what the unit's hours count as."""
    unit, ledger = farm.units[number], farm.unit_ledgers[number]
    if unit.on_hire:
        add_by_season(farm, ledger.hire_hours, unit.booked_to, now)
        if farm.rules.terms[farm.strategy, number].kind == OWN and not unit.needed:
            ledger.idle_hours += max(0, now - max(unit.booked_to, unit.busy_until, unit.lent_until)) / HOUR
        if unit.lent_until > unit.booked_to:
            ledger.lent_hours += (min(now, unit.lent_until) - unit.booked_to) / HOUR
    unit.booked_to = now


@compiled
def add_by_season(farm: Farm, hours_by_season: np.ndarray, time: int, until: int) -> None:
    while time < until:
        day = day_of_year(farm, time)
        end = min(until, (time // DAY + _DAYS_LEFT_IN_SEASON[day]) * DAY)
        hours_by_season[SEASON_OF_DAY[day]] += (end - time) / HOUR
        time = end
