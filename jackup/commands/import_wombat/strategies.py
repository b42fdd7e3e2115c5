"""The project's own terms of hire, and rivals to them."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from jackup.commands.import_wombat.fleet import Vessel
from jackup.commands.import_wombat.weather import ImportedWeather
from jackup.commands.import_wombat.writing import Lines, Noted, given
from jackup.readers.wombat.blocks import Notes
from jackup.readers.wombat.equipment import ALL_YEAR, Equipment
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY

OWN_STRATEGY = "as_in_wombat"
Terms = dict[str, Any]
_FIRSTS = [date(min(ALL_YEAR).year, month, 1) for month in range(1, 13)]
_BATCH, _LONGEST_WAIT_DAYS = 3, 180
_CAMPAIGN_MARGIN, _LONGEST_CAMPAIGN_DAYS = 1.25, 240
_MOST_VESSELS = 50


def terms_of(vessel: Vessel, turbines: int, notes: Notes) -> Terms:
    first = vessel.first
    if first.wages.per_day:
        notes.add("approximated", vessel.name, "its crew's daily wages are in its day_rate.")
    if first.strategy != "scheduled":
        terms = _spot(vessel, turbines, notes)
    elif all(member.season == ALL_YEAR for member in vessel.members):
        terms = {"hire": "term"}
        if first.mobilisation_cost:
            notes.add(
                "left_out", f"mobilization_cost of {vessel.name}", "it is there from the start, at no cost."
            )
    else:
        terms = _campaigns(vessel, notes)
    count = min(terms.pop("count", sum(member.count for member in vessel.members)), _MOST_VESSELS)
    return terms | given(count=count if count > 1 else None, day_rate=first.day_rate + first.wages.per_day)


def _spot(vessel: Vessel, turbines: int, notes: Notes) -> Terms:
    first = vessel.first
    batch = math.ceil(first.threshold)
    if vessel.type == "tow":
        if first.threshold != 1:
            notes.add(
                "left_out",
                f"strategy_threshold of {vessel.name}",
                "as in WOMBAT, each tow is ordered at once.",
            )
        batch = 1
    elif first.strategy == "downtime":
        batch = math.ceil(round((1 - first.threshold) * turbines, 6))
        why = f"WOMBAT calls it when the farm is down to {first.threshold:.0%}. Here {batch} of its own jobs call it."
        notes.add("approximated", vessel.name, why)
    for why in _unlike_wombat(vessel):
        notes.add("approximated", vessel.name, why)
    months = [day.month for day in _FIRSTS if day.replace(day=15) in first.season]
    if first.season != ALL_YEAR:
        notes.add("approximated", vessel.name, "its non-operational dates are taken to whole months.")
    return given(
        hire="spot",
        batch=batch if batch > 1 else None,
        lead_days=first.mobilisation_days,
        min_days=first.charter_days,
        # WOMBAT's vessel leaves the jobs that still wait to a new charter.
        extend=False if first.charter_days >= 1 else None,
        months=months if 0 < len(months) < len(_FIRSTS) else None,
    )


def _unlike_wombat(vessel: Vessel) -> Iterator[str]:
    """The rules of spot hire to which docs/validation.md traces gaps in cost."""
    if vessel.type == "tow":
        yield "it leaves as its charter ends, where WOMBAT's waits for a daily check."
        if sum(member.count for member in vessel.members) > 1:
            yield "another is hired when more turbines wait than there are tugs, and in WOMBAT whenever all are busy."
    elif vessel.first.strategy == "requests":
        yield "every job is done. WOMBAT 0.13.5 loses one whenever it calls the vessel back for jobs that still wait."
    if vessel.type == "crew":
        yield "it leaves as its charter ends, where WOMBAT's finishes the job in hand."


def _campaigns(vessel: Vessel, notes: Notes) -> Terms:
    spells = [
        spell
        for each in vessel.members
        if each.strategy == "scheduled"
        for spell in _spells(each) * each.count
    ]
    months = sorted({_nearest_month(start) for start, _ in spells})
    starts = [_FIRSTS[month - 1].timetuple().tm_yday for month in months]
    room = int(np.diff([*starts, starts[0] + DAYS_PER_YEAR]).min())
    vessel_days = sum(days for _, days in spells) / len(months)
    count = max(round(len(spells) / len(months)), math.ceil(vessel_days / room))
    days = max(round(vessel_days / count, 1), 1)
    if sorted(spells) != sorted([(_FIRSTS[month - 1], days) for month in months] * count):
        why = "its visits are equally long and start on the first of a month, with as many days in all."
        notes.add("approximated", vessel.name, why)
    return {"hire": "campaign", "start_months": months, "days": days, "count": count}


def _spells(equipment: Equipment) -> list[tuple[date, float]]:
    """The first day and the length of each, which may run over the new year."""
    days = sorted(ALL_YEAR)
    works = [day in equipment.season for day in days]
    starts = [n for n in range(DAYS_PER_YEAR) if works[n] and not works[n - 1]]
    return [(days[n], (works[n:] + works[:n]).index(False)) for n in starts] or [(days[0], DAYS_PER_YEAR)]


def _nearest_month(day: date) -> int:
    return (day + timedelta(15)).month


def strategies_of(vessels: Sequence[Vessel], turbines: int, weather: ImportedWeather, notes: Notes) -> Lines:
    """Rivals change the hire of the vessel whose work on turbines costs most, and keep its prices."""
    own = {vessel.name: terms_of(vessel, turbines, notes) for vessel in vessels}

    def stakes(vessel: Vessel) -> tuple[bool, bool, float]:
        serves_turbines = any(task.part_of == "turbine" for task in vessel.tasks)
        is_heavy = vessel.type != "crew" or own[vessel.name]["hire"] != "term"
        days = max(vessel.hours_per_year / HOURS_PER_DAY, vessel.jobs_per_year * vessel.first.charter_days)
        return serves_turbines, is_heavy, days * vessel.first.day_rate

    main = max(vessels, key=stakes)
    strategies = Lines({OWN_STRATEGY: Noted(Lines(vessels=Lines(own)), "the project's own")})
    for name, (terms, what) in _rivals(main, own[main.name], weather).items():
        hires = Lines(own | {main.name: Noted(terms, what)})
        strategies[name] = Noted(Lines(vessels=hires), "assumed: a rival, at the same prices")
        notes.add("assumed", name, f"a rival that changes the hire of {main.name}, at the same day rate.")
    return strategies


def _rivals(vessel: Vessel, own: Terms, weather: ImportedWeather) -> dict[str, tuple[Terms, str]]:
    count, rate = own.get("count", 1), {"day_rate": own["day_rate"]}
    if vessel.type == "crew" and own["hire"] == "term":
        counts = {"one_vessel_more": count + 1}
        counts |= {"one_vessel_fewer": count - 1} if count > 1 else {"two_vessels_more": count + 2}
        return {
            name: (own | {"count": n}, "another number of them")
            for name, n in counts.items()
            if n <= _MOST_VESSELS
        }
    spot = own
    if own["hire"] != "spot":
        spot = {
            "hire": "spot",
            "lead_days": vessel.first.mobilisation_days,
            "min_days": min(own.get("days", 30), 30),
        }
    spot = {key: value for key, value in spot.items() if key not in ("batch", "extend")} | rate
    rivals = {}
    if own["hire"] != "spot" or "batch" in own:
        rivals["fix_on_fail"] = spot, "called for the first job, and kept until none waits"
    if "batch" not in own:
        batch = {"batch": _BATCH, "max_wait_days": _LONGEST_WAIT_DAYS}
        rivals["batch_repair"] = spot | batch, "called for several jobs, and kept until none waits"
    days = _campaign_days(vessel, weather)
    if own["hire"] != "campaign" and days <= _LONGEST_CAMPAIGN_DAYS and vessel.first.season == ALL_YEAR:
        start_month = _nearest_month(date(2001, 7, 15) - timedelta(days // 2))
        campaign = {"hire": "campaign", "start_month": start_month, "days": days} | rate
        rivals["summer_campaign"] = campaign, "long enough for a year's work and a quarter more"
    if own["hire"] != "term":
        rivals["year_round"] = {"hire": "term"} | given(count=own.get("count")) | rate, "on hire all the time"
    return rivals


def _campaign_days(vessel: Vessel, weather: ImportedWeather) -> int:
    first, hourly = vessel.first, weather.hourly
    months = weather.times.astype("datetime64[M]").astype(int) % 12 + 1
    summer = (months >= 5) & (months <= 9) & ~np.isnan(hourly.wind_ms + hourly.wave_m)
    workable = (hourly.wave_m <= (first.max_wave_m or np.inf)) & (
        hourly.wind_ms <= (first.max_wind_ms or np.inf)
    )
    share = (workable & summer).sum() / max(summer.sum(), 1)
    hours = vessel.hours_per_year + vessel.jobs_per_year * vessel.move_hours
    if vessel.type == "tow":
        start, end = first.setting.workday
        passages = 2 * first.setting.distance_km * (1 / first.speed_kmh + 1 / first.tow_speed_kmh)
        at_sea = passages + first.unmoor_hours + first.reconnect_hours
        hours = vessel.hours_per_year * HOURS_PER_DAY / (end - start) + vessel.jobs_per_year * at_sea
    return max(
        math.ceil(_CAMPAIGN_MARGIN * hours / HOURS_PER_DAY / max(share, 0.01)), int(first.charter_days), 1
    )
