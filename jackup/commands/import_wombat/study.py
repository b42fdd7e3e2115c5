"""The imported study's keys, in the order in which they are written."""

from typing import Any

from jackup.commands.import_wombat.costs import fixed_cost, technicians
from jackup.commands.import_wombat.fleet import Vessel, shift_of, vessel_keys, vessels_of
from jackup.commands.import_wombat.site import capacity_kw, grid_of, site_keys
from jackup.commands.import_wombat.strategies import strategies_of
from jackup.commands.import_wombat.weather import ImportedWeather
from jackup.commands.import_wombat.work import ImportedWork, work_of
from jackup.commands.import_wombat.writing import Lines, Noted
from jackup.readers.validation import validate_at
from jackup.readers.wombat.equipment import read_equipment, read_fixed_costs, read_setting
from jackup.readers.wombat.layout import read_layout
from jackup.readers.wombat.library import Library
from jackup.readers.wombat.plant import read_tasks, turbine_types
from jackup.study.keys import DiscountRate, Price
from jackup.words import listed
from simulators.inputs import Model

_RIVALS_VESSELS = 2  # that a rival may add


class _Options(Model):
    """With the values that are assumed."""

    price: Price = 80
    discount_rate: DiscountRate = 0.06


def study_keys(
    library: Library, weather: ImportedWeather, price: float | None, discount_rate: float | None
) -> Lines:
    config, notes, life_years = library.config, library.notes, len(weather.years)
    keys = _top_keys(library, life_years, price, discount_rate)
    layout = read_layout(
        library.path("layout", config.text("layout"), config.source.place(["layout"])), notes
    )
    config.leave_out(notes, "the layout's coordinates aren't used.", "layout_coords")
    config.leave_out(notes, "a study has no electrolysers or their cables.", "electrolyzers")
    types, grid, setting = turbine_types(library, layout), grid_of(layout, notes), read_setting(config, notes)
    if "workday_start" not in config or "workday_end" not in config:
        notes.add("assumed", "The working day", f"from {setting.workday[0]} to {setting.workday[1]}.")
    equipment, port = read_equipment(library, setting, weather.years)
    vessels = vessels_of(equipment, notes)
    work = work_of(read_tasks(library, layout), vessels, grid, life_years, notes)
    vessels = _paid_for(vessels, work, library)
    shift = shift_of(vessels, setting.workday, notes)
    fleet = {v.name: vessel_keys(v, shift, work.seats.get(v, v.team), port, notes) for v in vessels}
    seats = sum(
        fleet[v.name].get("seats", 0) * (sum(each.count for each in v.members) + _RIVALS_VESSELS)
        for v in vessels
    )
    amounts = read_fixed_costs(library, capacity_kw(library, types))
    keys |= fixed_cost(amounts, port, any(vessel.type == "tow" for vessel in vessels), grid.turbines, notes)
    keys["sites"] = Lines(farm=site_keys(library, types, grid, weather))
    keys["technicians"] = technicians(vessels, seats, shift, amounts.get("labor", 0), port, notes)
    keys["failures"] = Noted(work.failures, "a rate is for each turbine, cable or substation a year")
    if work.services:
        keys["services"] = work.services
    keys["vessels"] = Lines(fleet)
    keys["strategies"] = strategies_of(vessels, grid.turbines, weather, notes)
    return keys


def _top_keys(library: Library, life_years: int, price: float | None, discount_rate: float | None) -> Lines:
    config, notes = library.config, library.notes
    given = {
        key: value for key, value in (("price", price), ("discount_rate", discount_rate)) if value is not None
    }
    options = validate_at(_Options, given, lambda key: f"--{key[0]}".replace("_", "-"))

    def option(name: str, key: str) -> Any:
        value = getattr(options, name)
        if name in given:
            return value
        notes.add(
            "assumed", key, f"{value:g}. Give yours with --{name.replace('_', '-')}, or edit the study."
        )
        return Noted(value, "assumed")

    notes.add("assumed", "currency", "USD, since WOMBAT names none. Nothing is converted.")
    keys = Lines(format=1, name=config.text("name", config.label()), currency=Noted("USD", "assumed"))
    keys["life_years"] = life_years
    keys["discount_rate"] = option("discount_rate", "discount_rate")
    keys["electricity_price"] = option("price", "electricity_price")
    if inflation := config.number("inflation_rate", 0, low=-1):
        if 0 < inflation <= 0.2:
            keys["inflation"] = inflation
            notes.add(
                "approximated", "inflation_rate", "costs are real, and only the cash budget is inflated."
            )
        else:
            notes.add("left_out", "inflation_rate", f"{inflation:g} is no yearly fraction from 0 to 0.2.")
    keys["lifetimes"] = 200
    keys["seed"] = int(config.number("random_seed", 1, high=2.0**128))
    return keys


def _paid_for(vessels: list[Vessel], work: ImportedWork, library: Library) -> list[Vessel]:
    """One that is scheduled costs money with no work. Any other is never called."""
    kept = [v for v in vessels if v in work.seats or (v.first.strategy == "scheduled" and v.type != "tow")]
    for vessel in vessels:
        if vessel not in kept:
            name = vessel.first.name
            if any(other.first.name == name for other in kept):
                name += f" as {listed(vessel.first.capability, 'or')}"
            library.notes.add("left_out", name, "no failure or service calls for it.")
    if not work.seats:
        raise library.config.refusal(
            "service_equipment",
            "the project has no failure or service that these can do, so there is nothing to decide. Check each "
            "vessel's capability.",
        )
    return kept
