"""When crews and their vessels can work: the day's one or two shifts, and calls in port."""

from simulators.operations.kernel.compiling import inlined
from simulators.operations.kernel.records import DAY, NEVER, NONE, Farm, Record


@inlined
def begin_shift(farm: Farm, now: int) -> None:
    """Sets the clocks for the shift that starts now, and for the next. The second may run past midnight."""
    rules, clocks, strategy = farm.rules, farm.scratch.clocks[0], farm.rules.strategies[farm.strategy]
    midnight = now // DAY * DAY
    clocks.is_second = now != midnight + rules.shift_starts
    clocks.shift_began, clocks.technicians_out = now, 0
    clocks.technicians_back = midnight + (strategy.second_ends if clocks.is_second else rules.shift_ends)
    is_last = clocks.is_second or strategy.second_starts == NEVER
    clocks.shift = midnight + (DAY + rules.shift_starts if is_last else strategy.second_starts)


@inlined
def vessel_for(farm: Farm, task: int, choice: int) -> int:
    """Of those that can do a task in this shift, best first, and then NONE."""
    if farm.scratch.clocks[0].is_second:
        return farm.rules.second_choices[farm.strategy, task, choice]
    return farm.rules.choices[farm.strategy, task, choice]


@inlined
def sets_out_from(farm: Farm, vessel: Record, number: int, site: int, now: int) -> int:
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
