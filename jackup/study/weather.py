"""Reading the weather and power curves of a study's sites, and checking them against its work."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from decision.costs.terms import terms_of
from decision.framing.problem import Problem
from decision.framing.strategies import allowed_choices
from jackup.errors import InputError
from jackup.readers.mistakes import Checks, SeveralFaults, mistakes_in
from jackup.readers.power_curve import LOWEST_CUT_OUT_MS, load_power_curve
from jackup.readers.weather import load_hourly
from jackup.readers.yaml_file import Source
from jackup.study.checks import drawn_failures
from jackup.study.memory import check_memory
from jackup.study.model import Study, folder_of, source_of, timeline_of
from jackup.study.ranges.drawn import DrawnStudies
from jackup.study.site import budgeting_of, portfolio_of
from jackup.study.work_checks import hours_needed
from simulators.inputs import ModelError
from simulators.operations.portfolio import Portfolio
from simulators.operations.portfolio_weather import PortfolioWeather, in_common
from simulators.operations.site_weather import SiteWeather
from simulators.operations.vessels import CrewVessel
from simulators.weather.power_curve import PowerCurve
from simulators.weather.record import HourlyRecord

SHORT_RECORD_YEARS = 10
_OTHER_FIXES = {"lift": ", shorten the job or set work: cumulative", "tow": ", or use a nearer port"}


def weather_of(study: Study, problem: Problem) -> tuple[PortfolioWeather, list[str]]:
    """Refuses files that can't serve, and limits under which some work could never be done, all at once."""
    with listing_every_mistake(study):
        return _weather_of(study, problem)


def check_files(study: Any, source: Source, checks: Checks) -> dict[str, tuple[HourlyRecord, PowerCurve]]:
    """Try each file that the sites of a study or a fleet file name. Gives the sites whose files all serve."""
    folder, read = source.path.parent if source.path else Path(), {}
    for name, site in checks.each(study, "sites"):
        record = curve = None
        with checks.one("sites", name, "power_curve"):
            curve, _ = load_power_curve(site.power_curve, folder)
        if checks.clear("sites", name, "weather"):
            with checks.one("sites", name, "weather", "record"):
                record = load_hourly(site.weather, folder)[0]
        if record and curve:
            read[name] = record, curve
    return read


def check_use(study: Study, source: Source, checks: Checks) -> None:
    """All that a study meets only when it is used, as far as it can be judged: its choices, files and windows."""
    # The seasons and the number of turbines bear on none of this, so a mistake in them needn't stop it.
    dated, study = study, study.model_copy(update={"commissioned": None, "transit_hours": None})
    terms = [
        ("strategies", name, key)
        for name, _ in checks.each(study, "strategies")
        for key in ("after", "to_year")
    ]
    if all(checks.clear(*key) for key in [("reviews",), *terms]):
        with checks.one("strategies"):
            if dated.today is None:  # or else the choices depend on it, and wait until it can be used
                has_dates = any(isinstance(review, date) for review in study.reviews)
                allowed_choices(study.strategies, timeline_of(dated if has_dates else study))
    for name, (record, curve) in check_files(study, source, checks).items():
        with checks.one("sites", name, "weather", "record"):
            sites = {other: site.model_copy(update={"turbines": 1}) for other, site in study.sites.items()}
            portfolio, site = portfolio_of(study.model_copy(update={"sites": sites})), sites[name]
            if _is_too_large(study, portfolio):
                return  # which is refused already, and must be refused quickly
            weather = SiteWeather(
                record,
                site.weather,
                hub_height_m=site.hub_height_m,
                power_curve=curve,
                portfolio=portfolio,
                timeline=timeline_of(study.model_copy(update={"reviews": (0,)})),
            )
            number = list(sites).index(name)
            for window, task in _windows(portfolio, number).items():
                if checks.clear("vessels", window[0]) and checks.clear("sites", name, "distance_km"):
                    with checks.one("vessels"):
                        _check_windows(portfolio, number, weather, {window: task})


def _is_too_large(study: Study, portfolio: Portfolio) -> bool:
    """A study that is so unsound that this can't be told is tried all the same."""
    with suppress(AttributeError):
        try:
            check_memory(study, portfolio, failures=0)
        except ModelError:
            return True
    return False


@contextmanager
def listing_every_mistake(study: Study) -> Iterator[None]:
    """Around the first use of a valid study, which stops at the first of its files that can't serve."""
    try:
        yield
    except InputError:
        check_use(study, source_of(study), checks := Checks())
        if len(checks.faults) > 1:
            raise source_of(study).refusal(mistakes_in(SeveralFaults(checks.faults))) from None
        raise


def _weather_of(study: Study, problem: Problem) -> tuple[PortfolioWeather, list[str]]:
    source, warnings = source_of(study), list[str]()
    records, streams = _records(study, problem.portfolio, warnings)
    # Sites that share their years share the doubt about them, or storms would no longer hit them together.
    uncertain = {
        stream for stream, site in zip(streams, study.sites.values(), strict=True) if site.weather.uncertain
    }
    sites = []
    for number, ((name, site), record) in enumerate(zip(study.sites.items(), records, strict=True)):
        with source.blaming("sites", name, "power_curve"):
            curve, notes = load_power_curve(site.power_curve, folder_of(study))
        with source.blaming("sites", name, "weather", "record"):
            weather = SiteWeather(
                record,
                site.weather.model_copy(update={"uncertain": streams[number] in uncertain}),
                hub_height_m=site.hub_height_m,
                power_curve=curve,
                portfolio=problem.portfolio,
                timeline=problem.timeline,
            )
        if curve.power_kw[-1] and curve.wind_ms[-1] < LOWEST_CUT_OUT_MS and curve is site.power_curve:
            warnings.append(
                f"{source.place(('sites', name, 'power_curve'))}: the turbine makes nothing above "
                f"{curve.wind_ms[-1]:g} m/s, where the curve ends. Carry it on to the cut-out speed."
            )
        rating_mw = max(curve.power_kw) / 1000
        export_mw = problem.portfolio.sites[number].grid.capacities_mw("export_cable", rating_mw).sum()
        if export_mw < 0.999 * site.turbines * rating_mw:
            warnings.append(
                f"{source.place(('sites', name, 'export_capacity_mw'))}: the cables carry {export_mw:,.4g} MW in all, "
                f"and the turbines make up to {site.turbines * rating_mw:,.4g} MW. What sound cables would clip is "
                "counted as sold, so revenue and the turbines' losses are overstated. Check that this is in MW."
            )
        windows = _windows(problem.portfolio, number)
        with source.blaming("vessels"):
            _check_windows(problem.portfolio, number, weather, windows)
        place = source.place(("sites", name, "weather"))
        about_record = _record_warnings(
            problem.portfolio, weather, windows, knows_height=record.wind_height_m is not None
        )
        warnings += [*notes, *(f"{place}: {warning}" for warning in about_record)]
        sites.append(weather)
    whole = PortfolioWeather(sites, streams)
    if study.ranges:
        warnings += drawn_studies(study, problem, whole).warnings()
    return whole, list(dict.fromkeys(warnings))


def drawn_studies(study: Study, problem: Problem, weather: PortfolioWeather) -> DrawnStudies[Study]:
    return DrawnStudies(
        study, source_of(study), partial(_check_drawn, study, problem, weather), problem.range_weights
    )


def as_drawn(drawn: Study, problem: Problem, weather: PortfolioWeather) -> tuple[Problem, list[SiteWeather]]:
    """A study's problem and the weather of its sites, at the values of one draw."""
    problem = replace(
        problem, strategies=drawn.strategies, portfolio=portfolio_of(drawn), budgeting=budgeting_of(drawn)
    )
    sites = zip(weather.sites, drawn.sites.values(), strict=True)
    return problem, [own.varied(site.weather, site.hub_height_m, problem.portfolio) for own, site in sites]


def _check_drawn(study: Study, problem: Problem, weather: PortfolioWeather, drawn: Study) -> None:
    """Draws are added up with each other, so each must have the kinds of cost and the vessels that the study has."""

    def outline(its: Problem) -> tuple[object, ...]:
        contracts = (strategy.contract for strategy in its.strategies.values())
        return (
            terms_of(its),
            its.portfolio.units,
            any(each and each.availability_guarantee for each in contracts),
        )

    pairs = zip(study.sites.values(), drawn.sites.values(), strict=True)
    if any(site.weather.wave_scale and not given.weather.wave_scale for given, site in pairs):
        raise ModelError("there are waves, where the study has none. Give it a wave_scale within the range.")
    its, sites = as_drawn(drawn, problem, weather)
    own = replace(problem, strategies=study.strategies, portfolio=portfolio_of(study))
    if outline(its) != outline(own) or (drawn.inflation and not study.inflation):
        raise ModelError(
            "a kind of cost comes or goes. Give this key a value in the study too, and keep both above 0."
        )
    for number, site in enumerate(sites):
        _check_windows(its.portfolio, number, site, _windows(its.portfolio, number))


def _records(study: Study, portfolio: Portfolio, warnings: list[str]) -> tuple[list[HourlyRecord], list[int]]:
    """Each site's record, and the stream that it is drawn with. Records of the same years share one."""
    records = []
    for name, site in study.sites.items():
        with source_of(study).blaming("sites", name, "weather", "record"):
            record, notes = load_hourly(site.weather, folder_of(study))
        records.append(record)
        warnings += notes
    with source_of(study).blaming():
        hours = [len(record.wind_ms) for record in records]
        check_memory(study, portfolio, drawn_failures(study, portfolio), hours)
    groups: list[list[int]] = []
    for number in range(len(records)):
        shares = (group for group in groups if in_common([records[site] for site in (*group, number)]))
        if group := next(shares, None):
            group.append(number)
        else:
            groups.append([number])
    streams, place = [0] * len(records), source_of(study).place(["sites"])
    for group in groups:
        whole = [records[member] for member in group]
        for member, record in zip(group, (len(group) > 1 and in_common(whole)) or whole, strict=True):
            if len(record.wind_ms) < 0.99 * len(records[member].wind_ms):
                warnings.append(
                    f"{place}: the record of {list(study.sites)[member]} is used only for the years that it "
                    "shares with the others."
                )
            records[member], streams[member] = record, group[0]
    if len(groups) > 1 or len({site.weather.model for site in study.sites.values()}) > 1:
        warnings.append(
            f"{place}: the sites' records share too few years, or their weather models differ, so storms don't hit "
            "them together. That flatters the sharing of vessels. Use one model, on records of the same years."
        )
    return records, streams


def _windows(portfolio: Portfolio, site: int) -> dict[tuple[str, int], str]:
    """Each vessel and length of window that the site's work needs, with the first task that needs it."""
    windows: dict[tuple[str, int], str] = {}
    for task in (task for task in portfolio.tasks if task.site == site):
        for name in {
            next(name for name in task.work.vessel if name in plan.vessels): None for plan in portfolio.plans
        }:
            vessel = portfolio.vessels[name]
            crew_hours = (
                math.ceil(hours_needed(vessel, portfolio.sites[site]))
                if isinstance(vessel, CrewVessel)
                else 0
            )
            for window in portfolio.windows_for(task, name) or [(name, crew_hours)]:
                windows.setdefault(window, task.name)
    for window in portfolio.others_windows:
        if any(name == window[0] for name, _ in windows):
            windows.setdefault(window, "a job of the club's other members")
    return windows


def _check_windows(
    portfolio: Portfolio, site: int, weather: SiteWeather, windows: dict[tuple[str, int], str]
) -> None:
    where = f" of {portfolio.sites[site].name}" if len(portfolio.sites) > 1 else ""
    for (name, hours), task in windows.items():
        is_crew = portfolio.vessels[name].type == "crew"
        longest = weather.longest_calm_hours(
            portfolio.vessels[name], portfolio.shift_hours if is_crew else None
        )
        if longest < hours:
            other_fix = _OTHER_FIXES.get(portfolio.vessels[name].type, "") if longest else ""
            raise ModelError(
                f"the record{where} never has the weather window of {hours} h{' in a shift' * is_crew} that {task} "
                f"needs. Within these limits its longest is {longest} h. Raise max_wave_m or max_wind_ms{other_fix}.",
                name,
            )


def _record_warnings(
    portfolio: Portfolio, weather: SiteWeather, windows: dict[tuple[str, int], str], *, knows_height: bool
) -> Iterator[str]:
    if not knows_height:
        yield "the record doesn't give its wind's height, so it was taken as hub height. Give wind_height_m."
    if weather.years_in_use < SHORT_RECORD_YEARS:
        yield (
            f"only {weather.years_in_use:.1f} years of record are usable. Under {SHORT_RECORD_YEARS} years may "
            "miss the bad winters, and the standard errors don't allow for that."
        )
    if weather.in_months:
        yield "gaps leave no whole round of quarters, so single months are joined. That cuts the longest waits short."
    if weather.model == "replay":
        yield "under replay every lifetime meets the same weather, so the risk profile holds no variation in weather."
    if weather.generator:
        from simulators.weather.comparison import TOLERANCE, mean_waits

        for name, hours in windows:
            vessel = portfolio.vessels[name]
            waits = mean_waits(
                weather.record, weather.generator, vessel.max_wave_m, vessel.max_wind_ms, hours
            )
            if not abs(waits.miss) <= TOLERANCE:
                yield (
                    f"the {weather.model} model misses the record's mean wait for {name}'s window of {hours} h by more "
                    f"than {TOLERANCE:.0%}: {waits.generated_hours:,.0f} h against {waits.record_hours:,.0f} h. "
                    "Waiting drives the cost, so compare with model: resample."
                )
