"""Failures that come too late to be worth repairing.

Such a job is abandoned: its parts never come, so no vessel or crew takes it on, and it only books its losses.
"""

from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.queue import await_parts
from simulators.operations.kernel.records import NEVER, Farm, Record
from simulators.operations.kernel.spares import has_left_over, take_spare


@compiled
def supply_or_abandon(farm: Farm, job: Record, now: int) -> None:
    """A job that has just opened."""
    if _is_too_late(farm, job.task, job.opened):
        await_parts(farm, job, NEVER, now)
    else:
        take_spare(farm, job, now)


@compiled
def is_worth_forestalling(farm: Farm, task: int, turbine: int, due: int, now: int) -> bool:
    """A repair ahead earns nothing until the failure was due, and nothing on a turbine that is left down."""
    if not farm.rules.strategies[farm.strategy].abandons:
        return True
    for place in range(farm.tally.jobs if farm.scratch.jobs_on[turbine] else 0):
        job = farm.jobs[place]
        if job.turbine == turbine and job.ready == NEVER and farm.rules.tasks[job.task].loss == 1:
            return False
    last_restart = max(farm.rules.last_repairs[farm.strategy, task].restart, _last_failure(farm, task))
    return not _is_too_late(farm, task, now) and due <= last_restart


@compiled
def take_up_again(farm: Farm, now: int) -> None:
    """At a review: the abandoned jobs that still pay under the strategy taken on. Their parts are ordered now."""
    for place in range(farm.tally.jobs):
        job = farm.jobs[place]
        if job.ready == NEVER and now <= _last_failure(farm, job.task):
            await_parts(farm, job, now + farm.rules.tasks[job.task].parts_lead, now)
            take_spare(farm, job, now)


@compiled
def _is_too_late(farm: Farm, task: int, time: int) -> bool:
    abandons = farm.rules.strategies[farm.strategy].abandons != 0
    return abandons and time > _last_failure(farm, task)


@compiled
def _last_failure(farm: Farm, task: int) -> int:
    last = farm.rules.last_repairs[farm.strategy, task]
    return last.failure_with_spare if has_left_over(farm, task) else last.failure
