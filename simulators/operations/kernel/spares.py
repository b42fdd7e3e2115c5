"""Where a job's parts come from: its own order, a shelf of spares, or nowhere if it is too late to be worth doing.

Each failure mode has a shelf, which the sites share and keep at the strategy's base stock.
A shelf's slots hold the times at which its parts are due: those that no job has taken, there or on order.
A job takes the first that is due, and the part that it orders goes into that slot. Parts beyond the strategy's
stock are left over from an earlier one, and are used up with no order.

An abandoned job's parts never come, so no vessel or crew takes it on, and it only books its losses.
"""

from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_on
from simulators.operations.kernel.queue import await_parts
from simulators.operations.kernel.records import FROM_STOCK, HOUR, LEFT_OVER, NEVER, NONE, Record


@optional
@inlined
def has_spares(farm: Farm) -> bool:
    return len(farm.rules.shelves) > 0


@optional
@compiled
def take_spare(farm: Farm, job: Record, now: int) -> None:
    """For a job that is to wait for a part of its own, if the shelf has one as soon."""
    number = farm.rules.tasks[job.task].shelf
    if number == NONE:
        return
    shelf, ledger = farm.rules.shelves[number], farm.shelf_ledgers[number]
    first = shelf.first_slot
    for slot in range(shelf.first_slot, shelf.first_slot + shelf.slots):
        if farm.stock[slot] < farm.stock[first]:
            first = slot
    ledger.jobs += 1
    if farm.stock[first] > job.ready:
        return
    due = farm.stock[first]
    ledger.served += due <= now
    ledger.part_hours += max(now - due, 0) / HOUR
    if has_left_over(farm, job.task):
        job.source, farm.stock[first] = LEFT_OVER, NEVER
    else:
        job.source, farm.stock[first] = FROM_STOCK, job.ready
    await_parts(farm, job, max(due, now), now)


@compiled
def has_left_over(farm: Farm, task: int) -> bool:
    number = farm.rules.tasks[task].shelf
    return number != NONE and _parts_on(farm, number) > farm.rules.base_stock[farm.strategy, number]


@optional
@compiled
def stock_up(farm: Farm, now: int) -> None:
    """Buy what the strategy's stock lacks. It takes its lead time, unless it was arranged before commissioning."""
    for number in range(len(farm.rules.shelves)):
        shelf = farm.rules.shelves[number]
        if not shelf.opens <= now < shelf.closes:
            continue
        lacking = farm.rules.base_stock[farm.strategy, number] - _parts_on(farm, number)
        for slot in range(shelf.first_slot, shelf.first_slot + shelf.slots):
            if lacking > 0 and farm.stock[slot] == NEVER:
                farm.stock[slot] = now if now == shelf.opens else now + shelf.lead
                farm.shelf_ledgers[number].bought += 1
                lacking -= 1


@optional
@compiled
def book_stock(farm: Farm, now: int) -> None:
    """Bring the ledger up to `now`. A shelf is sold, with what is on order, when its last site retires."""
    for number in range(len(farm.rules.shelves)):
        shelf, ledger = farm.rules.shelves[number], farm.shelf_ledgers[number]
        for slot in range(shelf.first_slot, shelf.first_slot + shelf.slots):
            if farm.stock[slot] < now:
                ledger.part_hours += (now - farm.stock[slot]) / HOUR
                farm.stock[slot] = now
            if now >= shelf.closes and farm.stock[slot] != NEVER:
                ledger.sold += 1
                farm.stock[slot] = NEVER
        ledger.left_over = _left_over(farm, number)


@compiled
def _left_over(farm: Farm, number: int) -> int:
    """A shelf's parts beyond the strategy's stock, with those that jobs have taken and not yet fitted."""
    parts = max(_parts_on(farm, number) - farm.rules.base_stock[farm.strategy, number], 0)
    for job in all_jobs(farm):
        parts += job.source == LEFT_OVER and not job.begun and farm.rules.tasks[job.task].shelf == number
    return parts


@compiled
def _parts_on(farm: Farm, number: int) -> int:
    shelf, parts = farm.rules.shelves[number], 0
    for slot in range(shelf.first_slot, shelf.first_slot + shelf.slots):
        parts += farm.stock[slot] != NEVER
    return parts


@optional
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
    for job in jobs_on(farm, turbine):
        if job.ready == NEVER and farm.rules.tasks[job.task].loss == 1:
            return False
    last_restart = max(farm.rules.last_repairs[farm.strategy, task].restart, _last_failure(farm, task))
    return not _is_too_late(farm, task, now) and due <= last_restart


@optional
@compiled
def take_up_again(farm: Farm, now: int) -> None:
    """At a review: the abandoned jobs that still pay under the strategy taken on. Their parts are ordered now."""
    for job in all_jobs(farm):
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
