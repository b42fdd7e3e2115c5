"""Which turbines hold a berth or wait for tugs, and what the wait is blamed on."""

from simulators.operations.kernel.compiling import compiled
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_on
from simulators.operations.kernel.queue import (
    home_vessel,
    is_away,
    set_cause,
)
from simulators.operations.kernel.records import (
    AT_SEA,
    FOR_BERTH,
    FOR_VESSEL,
    NEVER,
    NONE,
    REPAIRED,
    TOWED_IN,
    Record,
)


@compiled
def holds_a_berth(job: Record, tug: int) -> bool:
    """From when it is disconnected until it leaves the quay, unless its way home has been settled."""
    return TOWED_IN <= job.leg <= REPAIRED and job.tug == tug and job.ends == NEVER


@compiled
def waits_for(farm: Farm, job: Record, tug: int) -> bool:
    is_open = not (job.working or job.done) and job.ready != NEVER
    return is_open and home_vessel(farm, job.task) == tug and not is_away(farm, job.turbine)


@compiled
def is_being_fetched(farm: Farm, turbine: int, tug: int) -> bool:
    for job in jobs_on(farm, turbine):
        if job.unit != NONE and home_vessel(farm, job.task) == tug:
            return True
    return False


@compiled
def free_berths(farm: Farm, tug: int) -> int:
    """One is reserved when tugs set out for a turbine."""
    free = farm.rules.vessels[tug].berths
    for job in all_jobs(farm):
        free -= holds_a_berth(job, tug) or (job.unit != NONE and waits_for(farm, job, tug))
    return free


@compiled
def blame_the_wait(farm: Farm, tug: int, now: int) -> None:
    """Until a free unit finds that it is the weather that holds a turbine up."""
    is_full = free_berths(farm, tug) == 0
    for job in all_jobs(farm):
        if job.leg == REPAIRED and holds_a_berth(job, tug):
            blame(farm, job, FOR_VESSEL, now)
        elif job.ready <= now and waits_for(farm, job, tug):
            has_no_berth = is_full and not is_being_fetched(farm, job.turbine, tug)
            set_cause(farm, job, FOR_BERTH if has_no_berth else FOR_VESSEL, now)


@compiled
def blame(farm: Farm, lead: Record, cause: int, now: int) -> None:
    """With the turbine's other heavy jobs that are held up with it, since any may be the one that stopped it."""
    for job in jobs_on(farm, lead.turbine):
        if job.ready > now:
            continue
        if job.leg != AT_SEA or waits_for(farm, job, home_vessel(farm, lead.task)):
            set_cause(farm, job, cause, now)
