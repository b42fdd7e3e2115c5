"""Failures, the warnings that monitoring gives of them, the lives of renewed parts, and repairs made ahead."""

import math

import numpy as np

from simulators.operations.kernel.claims import disclose, open_claim
from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.jobs.slots import jobs_on
from simulators.operations.kernel.queue import (
    alert,
    find_job,
    first_cause,
    home_vessel,
    is_stopped,
    note_job,
    open_job,
    reblame,
)
from simulators.operations.kernel.records import (
    COVERS_PARTS,
    COVERS_VESSEL,
    FAILED,
    HOUR,
    NEVER,
    NONE,
    WARNED,
    YEAR,
    Record,
)
from simulators.operations.kernel.spares import is_worth_forestalling, supply_or_abandon
from simulators.operations.kernel.weather import look_ahead

_SEEN = -1  # the draw that says whether monitoring sees a failure. Those from 0 are a part's phases


@compiled
def on_failure(farm: Farm, failure: Record) -> None:
    now = failure.hour * HOUR
    if _is_in_scenario(farm, failure) and not _is_forestalled(farm, failure.task, failure.turbine, now, now):
        _strike(farm, failure.task, failure.turbine, now)


@compiled
def next_in_scenario(farm: Farm, place: int, end: int) -> int:
    """Pass over the failures before `end` that only higher rates would bring. Most do, where the rates vary widely."""
    failures, last = farm.histories.failures, farm.histories.failures_from[farm.life + 1]
    while place < last and failures[place].hour * HOUR < end and not _is_in_scenario(farm, failures[place]):
        place += 1
    if place < last:
        _expect(farm, failures[place])
    return place


@inlined
def _expect(farm: Farm, failure: Record) -> None:
    task, vessel = farm.rules.tasks[failure.task], home_vessel(farm, failure.task)
    window = NONE if task.by_crew or vessel == NONE else farm.rules.lifts[failure.task, vessel].window
    look_ahead(farm, task.site, window, failure.hour * HOUR)


@optional
@compiled
def on_warning(farm: Farm, failure: Record, now: int) -> None:
    """A turbine's mode holds one warning at a time. Nothing is seen before its site is commissioned.

    A warning that has been given holds its own place, so it does no harm to offer it again.
    """
    task, turbine, due = failure.task, failure.turbine, failure.hour * HOUR
    seen = _is_in_scenario(farm, failure) and _is_seen(farm, task, turbine, due)
    is_built = now >= farm.rules.sites[farm.rules.tasks[task].site].starts
    if seen and is_built and not _is_forestalled(farm, task, turbine, 0, NEVER):
        _warn(farm, task, turbine, due, due, now)


@optional
@inlined
def is_monitored(farm: Farm) -> bool:
    return farm.rules.strategies[farm.strategy].warning > 0


@optional
@compiled
def is_watched(farm: Farm, task: int) -> bool:
    """Whether monitoring warns of a task's failures from the histories, which hold none of renewed parts."""
    acts = is_monitored(farm) and farm.rules.share_seen[farm.strategy, task] > 0
    return acts and farm.rules.tasks[task].first_part == NONE


@optional
@compiled
def look_again(farm: Farm, task: int, turbine: int, now: int) -> None:
    """A turbine's mode has room for a warning again, and gives any that had to wait."""
    horizon = now + farm.rules.strategies[farm.strategy].warning
    for place in range(farm.scratch.clocks[0].failure, farm.histories.failures_from[farm.life + 1]):
        failure = farm.histories.failures[place]
        if failure.hour * HOUR > horizon:
            return
        if failure.turbine == turbine and failure.task == task and failure.hour * HOUR > now:
            on_warning(farm, failure, now)


@compiled
def _is_in_scenario(farm: Farm, failure: Record) -> bool:
    return failure.level < rate_factor(farm, failure.task, failure.hour * HOUR)


@inlined
def rate_factor(farm: Farm, task: int, now: int) -> float:
    factors = farm.histories.rate_factors
    return factors[farm.life, farm.rates, task, min(max(now, 0) // YEAR, factors.shape[3] - 1)]


@compiled
def _is_seen(farm: Farm, task: int, turbine: int, which: int) -> bool:
    return uniform(farm, task, turbine, which, _SEEN) < farm.rules.share_seen[farm.strategy, task]


@optional
@compiled
def _is_forestalled(farm: Farm, task: int, turbine: int, earliest: int, latest: int) -> bool:
    """Whether a failure due between these times has been repaired ahead."""
    for job in jobs_on(farm, turbine):
        if job.done and job.task == task and earliest <= job.foreseen <= latest:
            return True
    return False


@compiled
def _strike(farm: Farm, task: int, turbine: int, now: int) -> bool:
    """A stopped turbine or a dead cable doesn't fail, and nor does a mode that has failed already."""
    if (
        farm.scratch.outages[turbine].lost == 1
        if farm.rules.tasks[task].is_grid
        else is_stopped(farm, turbine)
    ):
        return False
    place = find_job(farm, task, turbine)
    job = farm.jobs[place] if place != NONE else _report(farm, task, turbine, now)
    if not job.struck:
        job.struck = True
        open_claim(farm, job, farm.strategy, now)
        note_job(farm, now, FAILED, job)
        reblame(farm, job, now)
    return True


@compiled
def _warn(farm: Farm, task: int, turbine: int, due: int, foreseen: int, now: int) -> None:
    if find_job(farm, task, turbine) == NONE and is_worth_forestalling(farm, task, turbine, due, now):
        job = _report(farm, task, turbine, now)
        job.foreseen = foreseen
        note_job(farm, now, WARNED, job)


@compiled
def _report(farm: Farm, task: int, turbine: int, now: int) -> Record:
    farm.task_ledgers[task].failures += 1
    alert(farm, home_vessel(farm, task), now)
    job = open_job(farm, task, turbine, now, now)
    disclose(farm, job, farm.strategy)
    supply_or_abandon(farm, job, now)
    return job


@optional
@compiled
def on_part(farm: Farm, now: int) -> None:
    """Renewed parts that fail or give warning now. There may be none, if one was replaced first."""
    farm.scratch.clocks[0].part = NEVER
    for number in range(len(farm.parts)):
        part, owner = farm.parts[number], farm.rules.part_owners[number]
        if part.alarm == now:
            part.alarm = NEVER
            _warn(farm, owner.task, owner.turbine, part.due, 0, now)  # its renewal forestalls the failure
        if part.due == now:
            part.due = NEVER
            if not _strike(farm, owner.task, owner.turbine, now):
                # A part that is to be replaced ahead needs no other draw, so its successors keep their draws.
                place = find_job(farm, owner.task, owner.turbine)
                if place == NONE or farm.jobs[place].struck:
                    _draw_due(farm, number, now + HOUR)
        _watch_part(farm, number)


@compiled
def _part_of(farm: Farm, job: Record) -> int:
    """The renewed part that a job replaces, or NONE."""
    task = farm.rules.tasks[job.task]
    if task.first_part == NONE:
        return NONE
    return task.first_part + job.turbine - task.first_asset


@optional
@compiled
def renew(farm: Farm, job: Record, now: int) -> None:
    number = _part_of(farm, job)
    if number != NONE:
        farm.parts[number].born = (now + HOUR - 1) // HOUR * HOUR
        _draw_due(farm, number, farm.parts[number].born)
        _watch_part(farm, number)


@optional
@compiled
def review_parts(farm: Farm, now: int) -> None:
    """Fit the first parts, and let the strategy's monitoring look at those in place.

    In mid-life their ages aren't known, so they are drawn as if each earlier failure was repaired at once.
    """
    for number in range(len(farm.parts)):
        part = farm.parts[number]
        if part.draws == 0:
            part.due = farm.rules.sites[farm.rules.tasks[farm.rules.part_owners[number].task].site].starts
            while part.draws == 0 or part.due < now:
                part.born = part.due + (HOUR if part.draws else 0)
                _draw_due(farm, number, part.born)
        _set_alarm(farm, number, now)
        _watch_part(farm, number)


@compiled
def _draw_due(farm: Farm, number: int, now: int) -> None:
    """The first failure from `now` on in any phase, by inverting each one's cumulative intensity."""
    part, owner = farm.parts[number], farm.rules.part_owners[number]
    task, age = farm.rules.tasks[owner.task], (now - part.born) / YEAR
    part.draws += 1
    first = math.inf
    for place in range(task.phases):
        phase = farm.rules.phases[task.first_phase + place]
        scale = phase.scale * rate_factor(farm, owner.task, now)
        if scale > 0:
            wear = -math.log(1 - uniform(farm, owner.task, owner.turbine, part.draws, place)) / scale
            fails = phase.from_year + (max(age - phase.from_year, 0) ** phase.shape + wear) ** (
                1 / phase.shape
            )
            first = min(first, fails if fails < phase.to_year else math.inf)
    due = max(part.born + first * YEAR, now)
    part.due = int(due) // HOUR * HOUR if due < farm.rules.sites[task.site].ends else NEVER
    _set_alarm(farm, number, now)


@compiled
def _set_alarm(farm: Farm, number: int, now: int) -> None:
    part, owner = farm.parts[number], farm.rules.part_owners[number]
    alarm = max(part.due - farm.rules.strategies[farm.strategy].warning, now, part.born)
    in_time = alarm < part.due < NEVER
    part.alarm = alarm if in_time and _is_seen(farm, owner.task, owner.turbine, part.draws) else NEVER


@inlined
def _watch_part(farm: Farm, number: int) -> None:
    clocks, part = farm.scratch.clocks[0], farm.parts[number]
    clocks.part = min(clocks.part, part.due, part.alarm)


@compiled
def uniform(farm: Farm, task: int, turbine: int, which: int, purpose: int) -> float:
    """A draw that depends on its arguments and the lifetime alone, so that every strategy meets the same one.

    How many are needed isn't known beforehand, so they are hashed, with the mixer of SplitMix64.
    """
    bits = farm.histories.keys[farm.life]
    for word in (np.int64(task), np.int64(turbine), np.int64(which), np.int64(purpose)):
        bits = mixed(bits, word)
    return (bits >> np.uint64(11)) * 2.0**-53


@inlined
def mixed(bits: np.uint64, word: int | np.int64) -> np.uint64:
    bits = (bits ^ np.uint64(word)) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@compiled
def remember_repair(farm: Farm, job: Record, was_ahead: bool) -> None:
    """As a job is done. A provider's repair made ahead stays in the queue until its failure was due."""
    job.covered = job.covered & farm.rules.cover[farm.strategy, job.task] if was_ahead else 0
    if job.covered:
        _remember_part(farm, job)


@optional
@compiled
def _remember_part(farm: Farm, job: Record) -> None:
    part = _part_of(farm, job)
    if part != NONE:
        due = farm.parts[part].due
        if due != NEVER and not _is_forestalled(farm, job.task, job.turbine, 1, NEVER):
            job.foreseen = due


@optional
@compiled
def hand_back(farm: Farm, job: Record, now: int) -> None:
    """At a review, the owner takes over a failure that is yet to strike, unless its job is under way."""
    lapsed = job.covered & ~farm.rules.cover[farm.strategy, job.task]
    if not lapsed or job.struck or (job.begun and not job.done):
        return
    job.covered -= lapsed
    if job.done and job.foreseen >= now:
        if lapsed & COVERS_PARTS:
            farm.task_ledgers[job.task].parts += 1
        if lapsed & COVERS_VESSEL and find_job(farm, job.task, job.turbine) == NONE:
            _reopen(farm, job, now)


@compiled
def _reopen(farm: Farm, job: Record, now: int) -> None:
    """A provider with notice would have left the work. It has been begun, so its parts aren't paid again."""
    task, part = farm.rules.tasks[job.task], _part_of(farm, job)
    farm.task_ledgers[job.task].finished -= 1
    job.done, job.left = False, task.work
    wake_at(farm, job, NEVER)
    job.cause, job.cause_since, job.booked_to = first_cause(task), now, now
    if part != NONE:
        farm.parts[part].due, job.foreseen = job.foreseen, 0
