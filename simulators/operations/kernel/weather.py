"""A lifetime's windows and energy at a site, looked up in the pool block by block."""

from simulators.clock import HOURS_PER_DAY
from simulators.operations.kernel.compiling import compiled, inlined, prefetch
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.records import DAY, HOUR, NEVER, NONE, Record


@inlined
def day_of(time: int) -> int:
    """Shown that no time is negative, the compiler divides in half as many steps."""
    return max(time, 0) // DAY


@compiled
def mwh_before(farm: Farm, site: int, time: int) -> float:
    """What one turbine could have made from the study's start up to `time`."""
    weather, time = farm.histories.weather, max(time, 0)
    block = weather.block_of_day[site, day_of(time)]
    hour = time // HOUR + _shift(farm, site, block)
    before = weather.mwh_before[hour]
    in_block = before - weather.mwh_before[weather.pool_hour[farm.life, site, block]]
    in_hour = (weather.mwh_before[hour + 1] - before) * (time % HOUR) / HOUR
    return weather.mwh_before_block[farm.life, site, block] + in_block + in_hour


@inlined
def look_ahead(farm: Farm, site: int, window: int, time: int) -> None:
    """The pool is larger than the processor's cache, so a time that will soon be looked up is asked for early.

    `window` is NONE unless a lift may start then.
    """
    weather, time = farm.histories.weather, min(max(time, 0), farm.rules.ends)
    hour = time // HOUR + _shift(farm, site, weather.block_of_day[site, day_of(time)])
    prefetch(weather.mwh_before, hour)
    if window != NONE:
        prefetch(weather.next_start, (window, hour))


@compiled
def lift_start(farm: Farm, site: int, vessel: int, lift: Record, time: int) -> int:
    """The first whole hour from `time` on at which the weather lets the job start."""
    weather, hour = farm.histories.weather, (max(time, 0) + HOUR - 1) // HOUR
    for block in range(weather.block_of_day[site, hour // HOURS_PER_DAY], weather.block_edges.shape[1] - 1):
        end, shift = weather.block_edges[site, block + 1], _shift(farm, site, block)
        if hour >= end:
            break
        start = weather.next_start[lift.window, hour + shift] - shift
        if start + (lift.hours if lift.unbroken else 1) <= end:
            return start * HOUR
        # The calm in which this block ends may run on into the next.
        start = max(hour, end - weather.calm_behind[vessel, end - 1 + shift])
        if start < end and workable_hours(farm, site, vessel, start, start + lift.hours) == lift.hours:
            return start * HOUR
        hour = end
    return NEVER


@compiled
def lift_end(farm: Farm, site: int, vessel: int, lift: Record, start: int) -> int:
    """When the job has had all its workable hours, or else when the weather runs out."""
    hour, needed, last = start // HOUR, lift.hours, _last_hour(farm, site)
    if lift.unbroken:
        return start + needed * HOUR
    # Each missing workable hour takes at least an hour, so this never overshoots.
    while needed > 0 and hour < last:
        hour, needed = hour + needed, needed - workable_hours(farm, site, vessel, hour, hour + needed)
    return min(hour, last) * HOUR


@compiled
def workable_hours(farm: Farm, site: int, vessel: int, hour: int, until: int) -> int:
    weather, hours = farm.histories.weather, 0
    until = min(until, _last_hour(farm, site))
    while hour < until:
        block = weather.block_of_day[site, hour // HOURS_PER_DAY]
        end, shift = min(until, weather.block_edges[site, block + 1]), _shift(farm, site, block)
        hours += weather.workable_before[vessel, end + shift] - weather.workable_before[vessel, hour + shift]
        hour = end
    return hours


@inlined
def spell_in_shift(farm: Farm, site: int, vessel: int) -> Record:
    """The shift's longest workable spell, or the first of the longest."""
    spell, clocks = farm.scratch.spells[vessel, site], farm.scratch.clocks[0]
    if spell.shift != clocks.shift_began:
        spell.shift, spell.starts, spell.lasts = clocks.shift_began, 0, 0
        _find_spell(farm, spell, site, vessel, clocks.shift_began // HOUR, clocks.technicians_back // HOUR)
    return spell


@compiled
def _find_spell(farm: Farm, spell: Record, site: int, vessel: int, first: int, end: int) -> None:
    """Backwards from the shift's end, a whole calm at a time."""
    block = farm.histories.weather.block_of_day[site, first // HOURS_PER_DAY]
    if end > farm.histories.weather.block_edges[site, block + 1]:
        _find_spell_across_blocks(farm, spell, site, vessel, first, end)
        return
    shift = _shift(farm, site, block)
    workable_before = farm.histories.weather.workable_before
    tomorrow = min(end + shift + HOURS_PER_DAY, workable_before.shape[1] - 1)
    for hour in (tomorrow - (end - first), tomorrow):
        prefetch(workable_before, (vessel, hour))
        prefetch(farm.histories.weather.calm_behind, (vessel, hour))
        prefetch(farm.histories.weather.mwh_before, hour)
    left = workable_before[vessel, end + shift] - workable_before[vessel, first + shift]
    while left:
        hours = min(farm.histories.weather.calm_behind[vessel, end - 1 + shift], left)
        if hours * HOUR >= max(spell.lasts, HOUR):
            spell.starts, spell.lasts = (end - hours) * HOUR, hours * HOUR
        end, left = end - hours - 1, left - hours


@compiled
def _find_spell_across_blocks(
    farm: Farm, spell: Record, site: int, vessel: int, first: int, end: int
) -> None:
    hours = 0
    for hour in range(first, end):
        hours = hours + 1 if workable_hours(farm, site, vessel, hour, hour + 1) else 0
        if hours * HOUR > spell.lasts:
            spell.starts, spell.lasts = (hour + 1 - hours) * HOUR, hours * HOUR


@compiled
def _last_hour(farm: Farm, site: int) -> int:
    return farm.histories.weather.block_edges[site, farm.histories.weather.block_edges.shape[1] - 1]


@compiled
def _shift(farm: Farm, site: int, block: int) -> int:
    """From an hour of life in this block to its place in the pool."""
    return (
        farm.histories.weather.pool_hour[farm.life, site, block]
        - farm.histories.weather.block_edges[site, block]
    )
