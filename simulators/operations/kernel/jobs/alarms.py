"""When the jobs next need attention: a binary heap, with the soonest at 1, and the oldest of those first."""

from simulators.operations.kernel.compiling import compiled, inlined
from simulators.operations.kernel.farm import NO_ALARM, Farm
from simulators.operations.kernel.records import NEVER, Record


@inlined
def first_alarm(farm: Farm) -> tuple[int, int]:
    """Its time, which is NEVER if there is none, and its job's place."""
    alarm = farm.scratch.alarms[1]
    return alarm.key >> 32, alarm.place


@inlined
def wake_at(farm: Farm, job: Record, time: int) -> None:
    """The only way to set `job.wakes`."""
    job.wakes, queue = time, farm.queue
    if time < NEVER:
        queue.alarms += not job.alarm
        _put(farm, job.alarm or queue.alarms, time << 32 | job.number, job.place)
    elif job.alarm:
        _cancel(farm, job)


@compiled
def _cancel(farm: Farm, job: Record) -> None:
    """The last of the heap takes its position."""
    position, last = job.alarm, farm.scratch.alarms[farm.queue.alarms]
    key, last.key, job.alarm = last.key, NO_ALARM, 0
    farm.queue.alarms -= 1
    if position <= farm.queue.alarms:
        _put(farm, position, key, last.place)


@compiled
def _put(farm: Farm, position: int, key: int, place: int) -> None:
    """At a position, or as far up or down from it as its key calls for."""
    alarms = farm.scratch.alarms
    while position > 1 and key < alarms[position >> 1].key:
        _set(farm, position, alarms[position >> 1].key, alarms[position >> 1].place)
        position >>= 1
    while 2 * position <= farm.queue.alarms:
        child = 2 * position + (alarms[2 * position + 1].key < alarms[2 * position].key)
        if key < alarms[child].key:
            break
        _set(farm, position, alarms[child].key, alarms[child].place)
        position = child
    _set(farm, position, key, place)


@inlined
def _set(farm: Farm, position: int, key: int, place: int) -> None:
    alarm = farm.scratch.alarms[position]
    alarm.key, alarm.place, farm.jobs[place].alarm = key, place, position
