"""Checks of the study's `today` against its calendar, its strategies and its names."""

from collections.abc import Collection

from decision.framing.commitment import commit_years
from jackup.dates import DAY, Calendar, study_year
from jackup.errors import suggest
from jackup.readers.dated_keys import NEEDS_COMMISSIONED
from jackup.readers.mistakes import Checks
from jackup.study.keys import StudyKeys, Today, committed_year
from simulators.clock import DAYS_PER_YEAR, anniversary
from simulators.inputs import ModelError


def check_today(study: StudyKeys, checks: Checks) -> None:
    for check in (_dates, _strategy, _commitment, _orders, _down, _stock, _evidence):
        with checks.one("today"):
            if study.today:
                check(study, study.today)


def _known(name: str, known: Collection[str], kind: str, *key: str) -> None:
    if name not in known:
        raise ModelError(f"there is no {kind} '{name}'. {suggest(name, known)}", *key)


def _dates(study: StudyKeys, today: Today) -> None:
    if (commissioned := study.commissioned) is None:
        raise ModelError(NEEDS_COMMISSIONED, "date")
    for key, day in (
        ("date", today.date),
        ("since", today.since),
        ("committed_until", today.committed_until),
    ):
        if day and day < commissioned:
            raise ModelError(f"{day} is before commissioning on {commissioned}. Correct one of them.", key)
    if today.date >= (last_day := anniversary(commissioned, study.life_years) - DAY):
        fault = f"life ends on {last_day}, so nothing is left to decide"
        raise ModelError(f"{fault}. Check the date, or raise life_years.", "date")
    if today.since and today.since > today.date + DAY:
        raise ModelError(f"{today.since} is after today's date, {today.date}. Give an earlier day.", "since")


def _strategy(study: StudyKeys, today: Today) -> None:
    if today.strategy is not None:
        _known(today.strategy, study.strategies, "strategy", "strategy")


def _commitment(study: StudyKeys, today: Today) -> None:
    if not (
        today.committed_until and today.strategy and study.commissioned and (until := committed_year(study))
    ):
        return
    strategy, now = study.strategies[today.strategy], study_year(study.commissioned, today.date + DAY)
    if strategy.to_year and now < until and strategy.to_year < min(until, study.life_years):
        ends = Calendar(study.commissioned).day(strategy.to_year) - DAY
        fault = f"this is after {today.strategy} ends by its to_year, on {ends}"
        raise ModelError(f"{fault}. Correct one of them.", "committed_until")
    if (years := commit_years(strategy, study.vessels)) and until - years > now + 1 / DAYS_PER_YEAR:
        fault = f"{today.strategy} has commit_years of {years:g}, so it can't bind for {until - now:.3g} more"
        raise ModelError(f"{fault}. Correct one of them.", "committed_until")


def _orders(study: StudyKeys, today: Today) -> None:
    for vessel, days in today.on_order.items():
        _known(vessel, study.vessels, "vessel", "on_order", vessel)
        hire = study.strategies[today.strategy or ""].vessels.get(vessel)
        if hire is None or hire.hire != "spot":
            fault = f"{today.strategy} doesn't hire {vessel} on spot terms, so it has none on order"
            raise ModelError(f"{fault}. Remove this, or correct the strategy.", "on_order", vessel)
        if len(days) > hire.count:
            fault = f"{today.strategy} has a count of {hire.count}, and here are {len(days)} dates"
            raise ModelError(f"{fault}. Give one for each vessel.", "on_order", vessel)
        assert study.commissioned
        for day in days:
            if not 0 <= study_year(study.commissioned, day) < study.life_years:
                raise ModelError(f"{day} is outside the farm's life. Correct it.", "on_order", vessel)


def _modes_by_site(study: StudyKeys) -> list[tuple[str, str]]:
    sites = study.sites.items()
    return [
        (name, mode) for name, s in sites for mode in (study.failures if s.failures is None else s.failures)
    ]


def _down(study: StudyKeys, today: Today) -> None:
    modes = dict.fromkeys(mode for _, mode in _modes_by_site(study))
    if isinstance(today.down, dict):
        at_sites = [f"{site}.{mode}" for site, mode in _modes_by_site(study) if len(study.sites) > 1]
        for name in today.down:
            _known(name, [*modes, *at_sites], "failure mode", "down", name)
    elif today.down and len(modes) != 1:
        raise ModelError("this needs a number for each failure mode. Write {MODE: N}.", "down")
    counts = today.down if isinstance(today.down, dict) else dict.fromkeys(modes, today.down or 0)
    of_grid = {
        spelt
        for name, site in study.sites.items()
        for mode, work in (study.failures if site.failures is None else site.failures).items()
        for spelt in (mode, f"{name}.{mode}")
        if work.is_grid
    }
    total = sum(count for name, count in counts.items() if name not in of_grid)
    if total > (turbines := sum(site.turbines for site in study.sites.values())):
        raise ModelError(f"{total} turbines can't be down, of {turbines}. Give fewer.", "down")


def _stock(study: StudyKeys, today: Today) -> None:
    for name in today.stock:
        _known(name, dict.fromkeys(mode for _, mode in _modes_by_site(study)), "part", "stock", name)


def _evidence(study: StudyKeys, today: Today) -> None:
    for name, state in today.evidence.items():
        _known(name, study.uncertainties, "uncertainty", "evidence", name)
        if study.uncertainties[name].factor:
            raise ModelError(
                "this is continuous, and has no states. Narrow its `factor` instead.", "evidence", name
            )
        _known(state, study.uncertainties[name].states, "state", "evidence", name)
