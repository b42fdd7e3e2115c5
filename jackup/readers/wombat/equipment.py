"""A project's vessels and their strategies, its port, and its fixed costs."""

import contextlib
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from jackup.errors import suggest
from jackup.readers.wombat.blocks import LibraryBlock, Notes
from jackup.readers.wombat.library import Library
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY

_STRATEGIES = ("scheduled", "requests", "downtime")
_YEAR = 2001  # any with no 29 February
ALL_YEAR = frozenset(date(_YEAR, 1, 1) + timedelta(day) for day in range(DAYS_PER_YEAR))
_DAY_FORMATS = (
    "%m/%d",
    "%m-%d",
    "%B %d",
    "%b %d",
    "%d %B",
    "%d %b",
    "%m/%d/%Y",
    "%m-%d-%Y",
    "%m/%d/%y",
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%B %d, %Y",
)
_NO_LIMIT = {"windspeed": 60, "waveheight": 30}  # libraries write 99 or 1000 for none

# A total that is given replaces its parts.
_FIXED_COSTS = {
    "operations": (
        "operations_management_administration", "insurance", "annual_leases_fees", "operating_facilities",
        "environmental_health_safety_monitoring", "onshore_electrical_maintenance", "labor",
    ),
    "operations_management_administration": (
        "project_management_administration", "marine_management", "weather_forecasting", "condition_monitoring",
    ),
    "insurance": (
        "brokers_fee", "operations_all_risk", "business_interruption", "third_party_liability", "storm_coverage",
    ),
    "annual_leases_fees": ("submerge_land_lease_costs", "transmission_charges_rights"),
}  # fmt: skip


@dataclass(frozen=True)
class LibrarySetting:
    """What a config gives its port and vessels, and a port its tugs, unless they have their own."""

    workday: tuple[int, int]
    distance_km: float
    closed: frozenset[date]  # the days of the year on which nothing is done


@dataclass(frozen=True)
class Wages:
    people: int
    per_day: float  # of them all
    per_hour: float  # of work


@dataclass(frozen=True)
class Equipment:
    """Two that differ only in their names and numbers are equal."""

    name: str = field(compare=False)
    count: int = field(compare=False)
    capability: tuple[str, ...]
    setting: LibrarySetting
    day_rate: float
    wages: Wages
    mobilisation_cost: float
    mobilisation_days: float
    speed_kmh: float
    max_wave_m: float | None
    max_wind_ms: float | None
    transfer_hours: float
    tow_speed_kmh: float
    unmoor_hours: float
    reconnect_hours: float
    strategy: str
    threshold: float
    charter_days: float
    season: frozenset[date]  # the days of the year on which it can work


@dataclass(frozen=True)
class LibraryPort:
    setting: LibrarySetting
    berths: int
    fee_per_year: float
    fee_per_day: float
    wages: Wages


def read_setting(
    block: LibraryBlock, notes: Notes, outer: LibrarySetting | None = None, distance: str = "port_distance"
) -> LibrarySetting:
    outer = outer or LibrarySetting((7, 19), 0, frozenset())
    hours = [
        int(given) if (given := block.number(key, -1, -1, HOURS_PER_DAY)) >= 0 else usual
        for key, usual in zip(("workday_start", "workday_end"), outer.workday, strict=True)
    ]
    if hours[0] == hours[1]:
        hours = [0, HOURS_PER_DAY]
    if hours[0] > hours[1]:
        raise block.refusal("workday_end", "the day ends before it starts. Give a later hour, up to 24.")
    closed = outer.closed
    if "non_operational_start" in block or "non_operational_end" in block:
        closed |= _days(read_day(block, "non_operational_start"), read_day(block, "non_operational_end"))
    why = "vessels keep one speed all year."
    block.leave_out(notes, why, "reduced_speed", "reduced_speed_start", "reduced_speed_end")
    return LibrarySetting(
        (hours[0], hours[1]), block.number(distance, 0, high=5000) or outer.distance_km, closed
    )


def read_equipment(
    library: Library, setting: LibrarySetting, years: range
) -> tuple[list[Equipment], LibraryPort | None]:
    notes, port = library.notes, None
    found = [(*entry, setting) for entry in library.vessels(library.config, "service_equipment")]
    if block := library.optional("port"):
        port = LibraryPort(
            read_setting(block, notes, setting, "site_distance"),
            int(block.number("max_operations", 1, 1, 1000)),
            block.number("annual_fee", 0) + 12 * block.number("monthly_fee", 0),
            block.number("daily_use_fee", 0),
            _wages(block),
        )
        block.pass_over("name")
        block.leave_out(notes, "a turbine at the quay has one repair done at a time.", "n_crews")
        found += [(*entry, port.setting) for entry in library.vessels(block, "tugboats")]
    return [_equipment(*each, years, notes) for each in found], port


def _equipment(
    block: LibraryBlock, count: int, outer: LibrarySetting, years: range, notes: Notes
) -> Equipment:
    name, setting = block.text("name", block.label()), read_setting(block, notes, outer)
    if (strategy := block.text("strategy").lower()) not in _STRATEGIES:
        raise block.refusal(
            "strategy", f"there is no strategy '{strategy}'. {suggest(strategy, _STRATEGIES)}"
        )
    is_scheduled, capability = strategy == "scheduled", block.codes("capability")
    tows, is_onsite = "TOW" in capability, block.flag("onsite")
    season = _schedule(block, name, is_onsite, years, notes) if is_scheduled else ALL_YEAR
    if is_scheduled:
        block.leave_out(notes, "a scheduled vessel sets out in time for its first day.", "mobilization_days")
    elif is_onsite:
        notes.add("left_out", block.label("onsite"), "as in WOMBAT, only a scheduled vessel stays on site.")
    if block.number("n_crews", 1) > 1:
        notes.add("left_out", block.label("n_crews"), "WOMBAT too has a vessel work on one job at a time.")
    block.leave_out(notes, "jobs are taken oldest first.", "method")
    block.leave_out(notes, "bad weather doesn't slow a passage.", "speed_reduction_factor")
    return Equipment(
        name,
        count,
        capability,
        setting,
        block.number("equipment_rate"),
        _wages(block),
        block.number("mobilization_cost", 0),
        block.number("mobilization_days", 0, high=3650),
        block.number("speed", low=0.001),
        _limit(block, "waveheight", name, notes),
        _limit(block, "windspeed", name, notes),
        block.number("crew_transfer_time", 0, high=10),
        block.number("tow_speed", 1, low=0.001) if tows else 0,
        block.number("unmoor_hours", 0, high=720) if tows else 0,
        block.number("reconnection_hours", 0, high=720) if tows else 0,
        strategy,
        0
        if is_scheduled
        else block.number("strategy_threshold", 1, high=1 if strategy == "downtime" else 1e6),
        0 if is_scheduled else block.number("charter_days", 0, high=3650),
        season - setting.closed,
    )


def _limit(block: LibraryBlock, what: str, name: str, notes: Notes) -> float | None:
    """WOMBAT stops only at the limit for repairs."""
    keys = (f"max_{what}_{use}" for use in ("repair", "transport"))
    at_work, under_way = (min(block.number(key, 99, high=float("inf")), _NO_LIMIT[what]) for key in keys)
    if under_way != at_work:
        notes.add("left_out", f"max_{what}_transport of {name}", "the limit for repairs holds throughout.")
    return at_work if at_work < _NO_LIMIT[what] else None


def _wages(owner: LibraryBlock) -> Wages:
    crew = owner.block("crew")
    salaried, hourly = crew.number("n_day_rate", 0, high=1000), crew.number("n_hourly_rate", 0, high=1000)
    return Wages(
        int(salaried + hourly), salaried * crew.number("day_rate", 0), hourly * crew.number("hourly_rate", 0)
    )


def _schedule(block: LibraryBlock, name: str, is_onsite: bool, years: range, notes: Notes) -> frozenset[date]:
    """A vessel that is `onsite` stays from its first date to its last. Any other comes between them each year."""
    first = int(block.number("start_year", years[0], 1, 9999))
    last = int(block.number("end_year", years[-1], 1, 9999))
    start, end = _month_and_day(block, "start", 1, 1), _month_and_day(block, "end", 12, 31)
    ends = ((first, start), (last, end)) if is_onsite else ((first, min(ALL_YEAR)), (last, max(ALL_YEAR)))
    if ends[0] > (years[0], min(ALL_YEAR)) or ends[1] < (years[-1], max(ALL_YEAR)):
        why = (
            f"its schedule, from {first} to {last}, doesn't cover the project, but it is hired in every year."
        )
        notes.add("approximated", name, why)
    return ALL_YEAR if is_onsite else _days(start, end)


def _month_and_day(block: LibraryBlock, which: str, usual_month: int, usual_day: int) -> date:
    month = int(block.number(f"{which}_month", usual_month, 1, 12))
    day = int(block.number(f"{which}_day", usual_day, 1, 31))
    return max(each for each in ALL_YEAR if each.month == month and each.day <= day)


def read_day(block: LibraryBlock, key: str) -> date:
    text = block.text(key).split("T0")[0].removesuffix(" 00:00:00")
    for form in _DAY_FORMATS:
        with contextlib.suppress(ValueError):
            # A form with no year is given a leap year, so that it can be 29 February.
            day = datetime.strptime(
                *((text, form) if "%y" in form.lower() else (f"{text} 2000", f"{form} %Y"))
            )
            return date(_YEAR, day.month, min(day.day, 28) if day.month == 2 else day.day)
    raise block.refusal(
        key, f"'{text}' can't be read as a day. Write the month and then the day, as in 11/1."
    )


def _days(start: date, end: date) -> frozenset[date]:
    return frozenset(
        day for day in ALL_YEAR if (start <= day <= end if start <= end else not end < day < start)
    )


def read_fixed_costs(library: Library, capacity_kw: float) -> dict[str, float]:
    """Money a year, by WOMBAT's name for it."""
    if (block := library.optional("fixed_costs")) is None:
        return {}
    if (units := block.text("units", "$/kw/yr").lower()) not in ("$/kw/yr", "$/yr"):
        raise block.refusal("units", f"'{units}' can't be used. Write $/kW/yr or $/yr.")

    def amounts(key: str) -> dict[str, float]:
        parts = {name: amount for part in _FIXED_COSTS.get(key, ()) for name, amount in amounts(part).items()}
        if not (total := block.number(key, 0)):
            return parts
        for name in parts:
            library.notes.add("left_out", block.label(name), f"as in WOMBAT, the total in {key} replaces it.")
        return {key: total * (1 if units == "$/yr" else capacity_kw)}

    return amounts("operations")
