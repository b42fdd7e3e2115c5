"""Running farms through one stage, from event to event.

At any one moment things happen in this order: the review is held, spells of work end and start, turbines
fail, monitoring warns, vessels leave, are ordered and arrive, lifts start, and the shift's crews are sent.
"""

import numpy as np

from simulators.operations.kernel import (
    claims,
    failing,
    grid,
    hire,
    lifting,
    spares,
    work,
)
from simulators.operations.kernel.compiling import by_reference, cached, compiled, optional
from simulators.operations.kernel.crews import sail
from simulators.operations.kernel.farm import Farm, Scratch
from simulators.operations.kernel.jobs.alarms import first_alarm
from simulators.operations.kernel.jobs.slots import all_jobs, load_queue, unload_queue
from simulators.operations.kernel.queue import book_job, has_tugs, home_vessel, open_job, reblame, vessel_of
from simulators.operations.kernel.records import (
    AT_SEA,
    HOUR,
    NEVER,
    NO_STRATEGY,
    NONE,
    WORDS_IN_A_JOB,
    Histories,
    Rules,
)
from simulators.operations.kernel.towing import tugs, visits
from simulators.operations.kernel.weather import mwh_before


def _run_stage(
    rules: Rules,
    histories: Histories,
    scratch: Scratch,
    edges: np.ndarray,
    down: np.ndarray,
    runs: np.ndarray,
    state: tuple[np.ndarray, ...],
    ledger: tuple[np.ndarray, ...],
    cut: tuple[np.ndarray, ...],
    merging: tuple[np.ndarray, ...],
    state_words: tuple[np.ndarray, ...],
) -> None:
    """Hold the review, then run each farm through the periods between `edges`, in place.

    `down` lists the failures that are waiting at the first review. `cut` starts with a time for each period.
    Unless the period ends by then, its ledger is copied at that time to the arrays that follow.
    With `merging`, a run stops once it is in the same state as an earlier one. `state_words` is all of the state but
    its queue, as integers.
    """
    tallies, job_words, units, parts, services, stock, others, repaired, open_claims = state
    unit_ledgers, task_ledgers, possible_mwh, shelf_ledgers = ledger
    cuts, units_at_cut, tasks_at_cut, _, shelves_at_cut = cut
    earlier, digests, sources = merging
    for number in range(len(runs)):
        run = runs[number]
        for period in range(len(edges) - 1):
            start, end = edges[period], edges[period + 1]
            farm = by_reference(Farm(
                rules, histories, scratch, run.lifetime, run.strategy, run.rates,
                scratch.queues[0], scratch.jobs, units[number], parts[number],
                services[number], stock[number],
                others[number], repaired[number], open_claims[number],
                unit_ledgers[number, period], task_ledgers[number, period], shelf_ledgers[number, period],
            ))  # fmt: skip
            scratch.clocks[0].run, scratch.clocks[0].period = number, period
            if period == 0:
                load_queue(farm, job_words[number], tallies[number, 0].jobs)
                _review(farm, run.previous, down, start)
            _open_period(farm, start)
            now = start
            while now < end:
                now = cuts[period] if now < cuts[period] < end else end
                _run_until(farm, start, now)
                if now < end:
                    at = number, period
                    _read_books(farm, units_at_cut[at], tasks_at_cut[at], shelves_at_cut[at], now)
            _close_books(farm, possible_mwh[number, period], start, end)
            tallies[number, 0].jobs = farm.queue.jobs
            if len(earlier):
                digests[number, period] = _digest(farm, state_words, number)
                if _merges(earlier, digests, sources, number, period):
                    break
        if len(edges) > 1:
            unload_queue(farm, job_words[number])


run_stage, run_basic_stage = cached(_run_stage, "run_stage"), cached(_run_stage, "run_basic_stage")


@cached
def copy_rows(words: np.ndarray, used: np.ndarray, sources: np.ndarray, copies: np.ndarray) -> None:
    """As `copies[:] = words[sources]`, but with no array between, and only the `used` words of each source."""
    for row in range(len(sources)):
        for word in range(used[sources[row]]):
            copies[row, word] = words[sources[row], word]


@compiled
def _digest(farm: Farm, state_words: tuple[np.ndarray, ...], number: int) -> np.uint64:
    """Of all that carries over. Two different states have the same one about once in 10¹⁹ times."""
    bits = np.uint64(1)
    for words in state_words:
        for place in range(words.shape[1]):
            bits = failing.mixed(bits, words[number, place])
    for job in all_jobs(farm):
        for word in range(WORDS_IN_A_JOB):
            bits = failing.mixed(bits, farm.scratch.job_words[job.place, word])
    return bits


@compiled
def _merges(earlier: np.ndarray, digests: np.ndarray, sources: np.ndarray, number: int, period: int) -> bool:
    """If an earlier run ended this period in the same state, the later periods are taken from that one."""
    other = earlier[number]
    while other != NONE and digests[other, period] != digests[number, period]:
        other = earlier[other]
    for later in range(period + 1, sources.shape[1] if other != NONE else 0):
        sources[number, later] = sources[other, later]
    return other != NONE


@compiled
def _review(farm: Farm, previous: int, down: np.ndarray, now: int) -> None:
    """Switch unit by unit. One whose terms don't change runs straight through."""
    rules, clocks = farm.rules, farm.scratch.clocks[0]
    if grid.has_grid(farm):
        grid.find_outages(farm, now)
    spares.stock_up(farm, now)
    spares.take_up_again(farm, now)
    for place in range(len(down) if now == rules.starts else 0):
        job = open_job(farm, down[place].task, down[place].turbine, down[place].hour * HOUR, now)
        job.struck, job.covered = True, 0 if previous == NO_STRATEGY else rules.cover[previous, job.task]
        claims.disclose(farm, job, previous)
        if job.covered:  # the provider owes this repair, whether or not it would pay the owner
            spares.take_spare(farm, job, now)
        else:
            spares.supply_or_abandon(farm, job, now)
        claims.open_claim(farm, job, previous, job.opened)
        reblame(farm, job, now)
    for vessel_number in range(len(rules.vessels)):
        if has_tugs(farm) and rules.vessels[vessel_number].berths:
            tugs.hand_over(farm, vessel_number, previous, now)
    for number in range(len(farm.units)):
        if (
            previous == NO_STRATEGY
            or rules.terms[previous, number].identity != rules.terms[farm.strategy, number].identity
        ):
            hire.switch_terms(farm, number, previous, now)
            lifting.let_go(farm, number, now)
    for job in all_jobs(farm):
        failing.hand_back(farm, job, now)
        # A vessel that runs through may no longer be the one for its job.
        if job.unit != NONE and not job.working:
            vessel = rules.vessels[home_vessel(farm, job.task)]
            if not vessel.first_unit <= job.unit < vessel.first_unit + vessel.units:
                lifting.let_go(farm, job.unit, now)
    clocks.part = NEVER
    failing.review_parts(farm, now)
    clocks.failure = _first_failure_from(farm, now)
    clocks.shift = min(now + rules.shift_starts, NEVER)
    clocks.technicians_back = 0
    for vessel_number in range(len(rules.vessels)):
        hire.set_alert(farm, vessel_number)
        for site in range(len(rules.sites)):
            farm.scratch.spells[vessel_number, site].shift = NONE


@compiled
def _open_period(farm: Farm, start: int) -> None:
    clocks, alerts = farm.scratch.clocks[0], farm.scratch.alerts
    last, ahead = farm.histories.failures_from[farm.life + 1], farm.rules.strategies[farm.strategy].warning
    # Monitoring is switched on, and sites are commissioned, as a period starts. It sees what is already coming.
    clocks.warning = _first_failure_from(farm, start + HOUR) if ahead else last
    work.retire(farm, start)
    spares.stock_up(farm, start)
    for number in range(len(farm.units)):
        hire.book_commitment(farm, number, start)
        farm.scratch.seasons[number].changes = start
    for vessel in range(len(alerts)):
        alerts[vessel].wakes = start


@compiled
def _run_until(farm: Farm, start: int, end: int) -> None:
    """Within the period that opened at `start`. Stopping and going on again changes nothing."""
    clocks, alerts, failures = farm.scratch.clocks[0], farm.scratch.alerts, farm.histories.failures
    last, ahead = farm.histories.failures_from[farm.life + 1], farm.rules.strategies[farm.strategy].warning
    while True:
        job_wakes, place = first_alarm(farm)
        vessel = 0
        for other in range(1, len(alerts)):
            if alerts[other].wakes < alerts[vessel].wakes:
                vessel = other
        fails = failures[clocks.failure].hour * HOUR if clocks.failure < last else NEVER
        warns = NEVER
        if failing.is_monitored(farm) and clocks.warning < last:
            warns = max(failures[clocks.warning].hour * HOUR - ahead, start)
        now = min(job_wakes, fails, clocks.part, warns, alerts[vessel].wakes, clocks.shift)
        if now >= end:
            return
        if now == job_wakes:
            job = farm.jobs[place]
            if has_tugs(farm) and job.leg != AT_SEA:
                visits.on_leg(farm, job, now)
            else:
                work.on_job(farm, job, now)
        elif now == fails:
            failing.on_failure(farm, failures[clocks.failure])
            clocks.failure = failing.next_in_scenario(farm, clocks.failure + 1, end)
        elif now == clocks.part:
            failing.on_part(farm, now)
        elif now == warns:
            failing.on_warning(farm, failures[clocks.warning], now)
            clocks.warning += 1
        elif now == alerts[vessel].wakes:
            _act(farm, vessel, now)
        else:
            sail(farm, now)


@compiled
def _act(farm: Farm, vessel: int, now: int) -> None:
    alerts = farm.scratch.alerts[vessel]
    alerts.listens = alerts.always_listens
    if has_tugs(farm) and farm.rules.vessels[vessel].berths:
        alerts.wakes = tugs.tow(farm, vessel, now)
        return
    demand = hire.demand_for(farm, vessel, now)
    alerts.wakes = hire.come_and_go(farm, vessel, demand, now)
    if not farm.rules.vessels[vessel].is_crew:
        alerts.wakes = min(alerts.wakes, lifting.lift(farm, vessel, demand.ready, now))


@compiled
def _read_books(farm: Farm, units: np.ndarray, tasks: np.ndarray, shelves: np.ndarray, now: int) -> None:
    """Book everything up to `now`, and copy the ledger. The period stays open."""
    for job in all_jobs(farm):
        book_job(farm, job, now)
    for site in range(len(farm.rules.grids)):
        grid.book_grid(farm, site, now)
    _book_ports(farm, now)
    for number in range(len(farm.units)):
        hire.book_hire(farm, number, now)
        units[number] = farm.unit_ledgers[number]
    for number in range(len(tasks)):
        tasks[number] = farm.task_ledgers[number]
    spares.book_stock(farm, now)
    for number in range(len(shelves)):
        shelves[number] = farm.shelf_ledgers[number]


@compiled
def _close_books(farm: Farm, possible_mwh: np.ndarray, start: int, now: int) -> None:
    """Book everything up to `now`, and drop what is past."""
    rules = farm.rules
    for job in all_jobs(farm):
        book_job(farm, job, now)
        is_late = not rules.tasks[job.task].is_service or (
            work.rounds_due(farm, job.task, job.opened) < work.rounds_due(farm, job.task, now)
        )
        farm.task_ledgers[job.task].open_jobs += is_late and not job.done and job.ready != NEVER
    for site in range(len(rules.grids)):
        grid.book_grid(farm, site, now)
    spares.book_stock(farm, now)
    for number in range(len(rules.tasks)):
        if rules.tasks[number].is_service and _is_running(farm, rules.tasks[number].site, start):
            farm.task_ledgers[number].open_jobs += max(work.services_overdue(farm, number, now), 0)
    _book_ports(farm, now)
    for number in range(len(farm.units)):
        unit = farm.units[number]
        hire.book_hire(farm, number, now)
        if now == rules.ends:
            hire.pay_out_commitment(farm, number, now)
        unit.committed_until, unit.busy_until = max(unit.committed_until, now), max(unit.busy_until, now)
        unit.bound_until, unit.needed = max(unit.bound_until, now), False
        if not (len(farm.claims) or rules.vessels[vessel_of(farm, number)].port_every):
            unit.arrived = 0
        if len(rules.sites) == 1:
            unit.site, unit.left_site = NONE, 0
    for site in range(len(rules.sites)):
        if _is_running(farm, site, start):
            possible_mwh[site] = rules.sites[site].turbines * (
                mwh_before(farm, site, now) - mwh_before(farm, site, start)
            )
    if claims.has_claims(farm):
        for job in all_jobs(farm):
            if not job.done:
                claims.file_claim(farm, job)


@optional
@compiled
def _book_ports(farm: Farm, now: int) -> None:
    for vessel in range(len(farm.rules.vessels) if farm.rules.has_tugs else 0):
        if farm.rules.vessels[vessel].berths:
            visits.book_quay(farm, vessel, now)
            if now == farm.rules.ends:
                tugs.finish_visits(farm, vessel, now)


@compiled
def _is_running(farm: Farm, site: int, time: int) -> bool:
    return farm.rules.sites[site].starts <= time < farm.rules.sites[site].ends


@compiled
def _first_failure_from(farm: Farm, time: int) -> int:
    low, high = farm.histories.failures_from[farm.life], farm.histories.failures_from[farm.life + 1]
    while low < high:
        middle = (low + high) // 2
        if farm.histories.failures[middle].hour * HOUR < time:
            low = middle + 1
        else:
            high = middle
    return low
