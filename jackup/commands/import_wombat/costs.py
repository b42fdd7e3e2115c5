"""The imported study's technicians and fixed costs."""

from collections.abc import Mapping, Sequence
from typing import Any

from jackup.commands.import_wombat.fleet import Vessel
from jackup.commands.import_wombat.writing import Noted
from jackup.readers.wombat.blocks import Notes
from jackup.readers.wombat.equipment import LibraryPort


def technicians(
    vessels: Sequence[Vessel],
    seats: int,
    shift: tuple[int, int],
    labour: float,
    port: LibraryPort | None,
    notes: Notes,
) -> Noted:
    """`seats` are those of all crew vessels, and `labour` is the fixed cost a year."""
    wages = 0.0
    for vessel in vessels:
        per_hour = vessel.first.wages.per_hour
        if vessel.type == "tow" and port:
            start, end = port.setting.workday
            per_hour = port.wages.per_hour + port.wages.per_day / (end - start)
        if per_hour:
            wages += per_hour * vessel.hours_per_year
            why = "the wages for its jobs' hours of work are a fixed yearly cost of technicians, at the mean."
            notes.add("approximated", vessel.name, why)
        if vessel.type == "tow" and vessel.first.wages.per_hour:
            notes.add("left_out", f"hourly_rate of {vessel.name}", "add it to the day_rate.")
    notes.add(
        "assumed",
        "technicians",
        "as in WOMBAT they never run short. Their cost in all is the project's labor.",
    )
    count = max(seats, 1)
    keys: dict[str, Any] = {"count": count, "cost_per_year": (labour + wages) / count, "shift_hours": shift}
    return Noted(keys, "assumed: enough to fill every seat")


def fixed_cost(
    amounts: Mapping[str, float], port: LibraryPort | None, tows: bool, turbines: int, notes: Notes
) -> dict[str, Noted]:
    """The study's key, if it has any such cost but labour."""
    others = {name: amount for name, amount in amounts.items() if name != "labor"}
    if port and not tows:
        notes.add("left_out", "The port's berths, hours, crew and daily fee", "no turbine is towed.")
        others |= {"the port's fee": port.fee_per_year} if port.fee_per_year else {}
    return (
        {"fixed_cost_per_turbine_year": Noted(sum(others.values()) / turbines, ", ".join(others))}
        if others
        else {}
    )
