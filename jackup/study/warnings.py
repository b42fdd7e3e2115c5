"""Warnings about studies that are valid, but may not say what was meant."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from decision.costs.chartering_out import best_idle_profit
from decision.framing.budgeting import has_fixed_prices
from decision.framing.problem import Problem
from decision.framing.strategies import Strategy
from decision.framing.uncertainties import gamma_table
from jackup.dates import Calendar, day_words
from jackup.readers.mistakes import Key
from jackup.study.model import Study, moved_dates, source_of
from jackup.study.site import Steps, price_steps, task_key
from jackup.words import counted, listed, money
from simulators.clock import DAYS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.clubs import club_of
from simulators.operations.hires import Ownership, SpotHire, TermHire, is_framework, is_signed
from simulators.operations.portfolio import Portfolio

_KeyedWarning = tuple[Key, str]
_LARGEST_FACTOR = 20
_MOST_OVER_SHARE = 1.5  # a member's part of a club's jobs, over its share of the costs


def study_warnings(study: Study, problem: Problem) -> list[str]:
    source = source_of(study)
    found = [
        *moved_dates(study),
        *_between_reviews(study, problem),
        *_about_units(study, problem.portfolio),
        *_about_inputs(study, problem.portfolio),
        *_about_hire(study, problem.portfolio),
        *_about_tugs(study, problem.portfolio),
        *_about_clubs(study, problem.portfolio),
        *_about_spares(study, problem.portfolio),
        *_about_free_waits(study),
        *_about_long_hires(study, problem),
        *_about_choices(study, problem),
    ]
    return [*source.warnings, *(f"{source.place(key)}: {message}" for key, message in dict.fromkeys(found))]


def _between_reviews(study: Study, problem: Problem) -> Iterator[_KeyedWarning]:
    """A day that is no anniversary is easily taken for a chance to choose."""
    if study.commissioned is None:
        return
    calendar, reviews = Calendar(study.commissioned), problem.timeline.stage_years[:-1]
    starts: dict[Key, float | None] = {}
    for name, strategy in study.strategies.items():
        starts["strategies", name, "from_year"] = strategy.from_year
        end = strategy.to_year or study.life_years
        if study.today and 0 < reviews[0] < end < study.life_years and end not in reviews:
            last = calendar.when(reviews[reviews < end][-1])
            yield (
                ("strategies", name, "to_year"),
                f"there is no review then, so it can't be kept past {last}.",
            )
    for name, node in study.uncertainties.items():
        starts["uncertainties", name, "known_from_year"] = node.known_from_year
    for key, year in starts.items():
        if year and year % 1 and reviews[0] < year < study.life_years and year not in reviews:
            later = [f"before {calendar.when(review)}" for review in reviews if review > year]
            yield (
                key,
                f"there is no review on {day_words(calendar.day(year))}, so no choice can use this "
                f"{later[0] if later else 'at all'}. Add that date to reviews.",
            )


def _about_free_waits(study: Study) -> Iterator[_KeyedWarning]:
    modes = (
        (("failures", name) if site.failures is None else ("sites", site_name, "failures", name), mode)
        for site_name, site in study.sites.items()
        for name, mode in (study.failures if site.failures is None else site.failures).items()
    )
    free = list(dict.fromkeys(key for key, mode in modes if not (mode.output_lost or mode.is_grid)))
    if free and len(study.strategies) > 1:
        others = f", nor in {len(free) - 1} more" * (len(free) > 1)
        yield (
            (*free[0], "output_lost"),
            f"nothing is lost while this repair waits{others}. A strategy that puts it off, or never does it, "
            "will look cheap. Give the output that the failure would really take.",
        )


def _about_spares(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    for name, strategy in study.strategies.items():
        for mode in filter(strategy.plan.stock_of, strategy.spares):
            key = ("strategies", name, "spares", mode)
            works = [site.failures[mode] for site in portfolio.sites if mode in site.failures]
            if not any(work.parts_lead_days for work in works):
                yield key, f"{mode} has no parts_lead_days, so a stock saves no time. Give its lead time."
            elif not any(work.parts_cost for work in works):
                yield key, f"{mode} has no parts_cost, so a stock of any size is free. Give its price."
            elif len(prices := {work.parts_cost for work in works}) > 1:
                price = money(max(prices), study.currency)
                yield (
                    key,
                    f"parts_cost differs between sites, and the stock is bought at the highest, {price}.",
                )


def _about_units(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    """Figures that look like another unit, or like a part left out."""
    for key, amount, least in _amounts(study):
        if amount and amount < least:
            yield (
                key,
                f"this is very small, and was taken as {amount:g} {study.currency}, not thousands or millions.",
            )
    prices: list[tuple[Key, float | Steps]] = [(("electricity_price",), study.electricity_price)]
    prices += [(("sites", n, "electricity_price"), s.electricity_price or 0) for n, s in study.sites.items()]
    for key, price in prices:
        if 0 < max(price_steps(price).values()) < 3:
            yield key, "this was taken as the price of a MWh. If it is per kWh, multiply it by 1,000."
    for name, node in study.uncertainties.items():
        means = gamma_table(study.uncertainties, node)[..., 0] if node.factor else node.factors
        if means.max() > _LARGEST_FACTOR:
            yield (
                ("uncertainties", name),
                f"a factor of {means.max():g} is no percentage: 1 means no change.",
            )
    yield from gaps_in_life_curves(study, portfolio)


def _amounts(study: Study) -> Iterator[tuple[Key, float | None, float]]:
    """Each with the least that it could well be, in any currency."""
    yield ("risk_tolerance",), study.risk_tolerance, 1e5
    yield ("budget",), study.budget, 1e5
    yield ("max_cvar95",), study.max_cvar95, 1e5
    for name, vessel in study.vessels.items():
        yield ("vessels", name, "value"), vessel.value, 1e6 if vessel.type == "lift" else 1e4
    for name, strategy in study.strategies.items():
        if strategy.contract:
            key = ("strategies", name, "contract", "fee_per_turbine_year")
            yield key, strategy.contract.fee_per_turbine_year, 1000
        for vessel_name, hire in strategy.vessels.items():
            least = 100 if study.vessels[vessel_name].type == "crew" else 1000
            yield (
                ("strategies", name, "vessels", vessel_name, "day_rate"),
                getattr(hire, "day_rate", None),
                least,
            )
            if is_framework(hire):
                place = ("strategies", name, "vessels", vessel_name, "retainer_per_year")
                yield place, hire.retainer_per_year, 10 * least


def gaps_in_life_curves(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    """A curve may well start late, as wear does. One that stops has more likely lost a phase."""
    for site in portfolio.sites:
        life_years = site.end_year - site.start_year
        for name, mode in site.failures.items():
            for end in {
                phase.to_year for phase in mode.phases if phase.to_year and phase.to_year < life_years
            }:
                if not any(p.from_year <= end < (p.to_year or life_years) for p in mode.phases):
                    key = (*task_key(study, site.name, name, mode), "life_curve")
                    yield key, f"no phase is in force just after age {end:g}, so nothing fails then."


def _about_inputs(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    if study.inflation is None and has_fixed_prices(study):
        yield (
            ("inflation",),
            "this isn't given, so `follows_inflation: false` has no effect. Give one, as 0.025.",
        )
    for year in price_steps(study.electricity_price):
        if year >= study.life_years + (study.life_extension.years if study.life_extension else 0):
            yield (
                ("electricity_price", str(year)),
                "this step comes after the end of life, and has no effect.",
            )
    for site in portfolio.sites:
        for name, mode in site.failures.items():
            for number, phase in enumerate(mode.life_curve or ()):
                if phase.from_year >= study.life_years:
                    key = task_key(study, site.name, name, mode)
                    yield (*key, "life_curve", number), "this phase starts after the end of life."
    if len(study.sites) > 1 and study.transit_hours is None:
        yield ("transit_hours",), "this isn't given, so vessels move between the sites in no time."
    if study.technicians is None and any(task.work.technicians for task in portfolio.tasks):
        yield (
            ("technicians",),
            "this isn't given, so there are always enough, at no cost, from 07:00 to 19:00.",
        )
    for name, node in study.uncertainties.items():
        if 0 < study.review_years[-1] < (node.known_from_year or 0):
            yield (
                ("uncertainties", name, "known_from_year"),
                "this is after the last review, so no choice can use it.",
            )
        if node.transition and node.known_from_year is None:
            yield (
                ("uncertainties", name),
                "this moves, but no choice can follow it without a known_from_year.",
            )


def _about_tugs(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    for name, tugs in portfolio.tugs.items():
        if not tugs.port.model_fields_set.intersection(tugs.port.PRICES):
            yield (
                ("vessels", name, "port"),
                "no fee is given, so the quay and its crane are taken to be free.",
            )
    for name, strategy in study.strategies.items():
        able = [[each for each in task.work.vessel if each in strategy.vessels] for task in portfolio.tasks]
        firsts = {vessels[0] for vessels in able}
        passed_over = {
            other: first
            for first, *others in able
            for other in others
            if other not in firsts and portfolio.tugs.keys() & {first, other}
        }
        for vessel, first in passed_over.items():
            yield (
                ("strategies", name, "vessels", vessel),
                f"this gets no job, since each goes to the first vessel on its list, such as {first}. To weigh "
                "towing against lifting at sea, give each a strategy of its own.",
            )


def _about_hire(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    needed = {vessel for task in portfolio.tasks for vessel in task.work.vessel}
    for name, strategy in study.strategies.items():
        for vessel, hire in strategy.vessels.items():
            key = ("strategies", name, "vessels", vessel)
            is_crew = study.vessels[vessel].type == "crew"
            if vessel not in needed:
                yield key, "no failure mode or service needs this vessel."
            if study.vessels[vessel].type != "lift" and hire.hire != "own" and hire.day_rate is None:
                whose = "a crew vessel its" if is_crew else "tugs their"
                yield key, f"its day rate comes from the curve for jack-ups. Give {whose} own day_rate."
            if isinstance(hire, SpotHire) and hire.batch > portfolio.turbines and hire.max_wait_days is None:
                yield key, f"a batch of {hire.batch} never forms, so nothing is repaired. Give max_wait_days."
            if is_crew and isinstance(hire, SpotHire) and not (hire.min_days or hire.lead_days):
                yield (
                    key,
                    "with no min_days or lead_days, it comes at once and is paid by the hour. Add them.",
                )
            if isinstance(hire, Ownership) and "running_cost_per_day" not in hire.model_fields_set:
                yield key, "there is no running_cost_per_day, so the vessel is taken to cost nothing to run."


def _about_clubs(study: Study, portfolio: Portfolio) -> Iterator[_KeyedWarning]:
    for name, plan in zip(study.strategies, portfolio.plans, strict=True):
        for club in filter(None, (club_of(portfolio, plan, vessel) for vessel in plan.vessels)):
            if (
                club.tasks
                and (part := club.owners_part_of_the_jobs(portfolio)) > _MOST_OVER_SHARE * club.share
            ):
                yield (
                    ("strategies", name, "vessels", club.vessel, "others"),
                    f"you would bring {part:.0%} of the club's jobs and bear {club.share:.1%} of its costs. "
                    "That flatters the club, unless the others really offer it. Check their work.",
                )


def _about_long_hires(study: Study, problem: Problem) -> Iterator[_KeyedWarning]:
    """What a term charter or a framework commits to, and what an owned vessel earns."""
    calendar = Calendar(study.commissioned)
    for number, (name, strategy) in enumerate(study.strategies.items()):
        for vessel, hire in strategy.vessels.items():
            key = ("strategies", name, "vessels", vessel)
            if is_signed(hire) and problem.portfolio.owners_share(problem.portfolio.plans[number], vessel):
                yield from ((key, words) for words in _about_term_hire(study, strategy, vessel, hire))
            elif hire.hire == "own" and hire.charter_out:
                chances = _chances(problem)
                if profit := best_idle_profit(
                    problem, study.day_rates, study.discount_rate, chances, number, vessel
                ):
                    yield (
                        (*key, "charter_out"),
                        "this vessel would pay for itself with no work at the farm: to own one from "
                        f"{calendar.when(profit.from_year)} to {calendar.label(profit.to_year)} and charter out all "
                        f"its time gains {money(profit.amount, study.currency)}. That is a shipping business, in "
                        "which more vessels always look better. "
                        "Check the day_rate and utilisation, and compare without charter_out.",
                    )


def _about_term_hire(
    study: Study, strategy: Strategy, vessel: str, hire: SpotHire | TermHire
) -> Iterator[str]:
    stages = pairwise([*study.review_years, study.life_years])
    lengths = [later - year for year, later in stages if strategy.covers(year, later)]
    owed = "retainer" if is_framework(hire) else "hire"
    if hire.commit_years:
        if lengths and hire.commit_years > sum(lengths):
            yield (
                f"it is committed for {counted(hire.commit_years, 'year')}, but can be kept for "
                f"{sum(lengths):.3g} at most, so "
                f"{100 * hire.exit_share:g}% of the rest of its {owed} is paid for nothing. Check commit_years."
            )
    elif len(lengths) > 1 and hire.day_rate is None and isinstance(hire, TermHire):
        dearest, whole = (
            study.day_rates.by_season(1, DAYS_PER_YEAR * y).mean() for y in (min(lengths), sum(lengths))
        )
        if dearest > whole:
            years = sorted({round(length, 2) for length in lengths})
            yield (
                f"the reviews shorten this charter, as it has no commit_years. It pays the rate for "
                f"{listed(map('{:g}'.format, years), 'or')} {'year' if years == [1] else 'years'} even if it is "
                f"kept, up to {dearest / whole - 1:.0%} above that for {sum(lengths):.3g}. Give commit_years."
            )
    elif len(lengths) > 1 and study.vessels[vessel].type == "lift":
        yield (
            "it is signed anew at each review, and may be given up at any review at no cost. If this rate needs a "
            "longer commitment, give commit_years."
        )


def _chances(problem: Problem) -> FloatArray:
    """Of each scenario, as far as day rates go."""
    if not any(node.scales == "day_rate" for node in problem.scaling.values()):
        return np.full(len(problem.scenarios), 1 / len(problem.scenarios))
    from decision.beliefs.inference import infer  # slow to load, and seldom needed

    prior = infer(problem.uncertainties, year=int(problem.timeline.stage_years[0]))
    return prior.only([problem.state_at(name, 0) for name in problem.scaling]).values.ravel()


def _about_choices(study: Study, problem: Problem) -> Iterator[_KeyedWarning]:
    now = problem.timeline.stage_years[0]
    for number, (name, strategy) in enumerate(study.strategies.items()):
        is_barred = not any(mask[:, number].any() for mask in problem.allowed)
        is_on_offer = strategy.from_year >= now or (study.today and (strategy.to_year or math.inf) > now)
        if (
            is_barred
            and is_on_offer
            and strategy.contract
            and strategy.after is None
            and (now or strategy.from_year)
        ):
            yield (
                ("strategies", name),
                "this can never be picked. A contract replaces only the strategies in its `after`: "
                f"add after: [{problem.current or 'STRATEGY'}].",
            )
        elif now and not (is_barred and strategy.from_year >= now):
            continue  # in mid-life, a strategy whose time is past is no surprise
        elif is_barred:
            yield ("strategies", name), "this can never be picked. A whole stage must lie within its years."
        elif (
            strategy.to_year
            and strategy.to_year < study.life_years
            and strategy.to_year not in study.review_years
        ):
            last = max(year for year in study.review_years if year < strategy.to_year)
            yield (
                ("strategies", name, "to_year"),
                f"there is no review then, so it must be left in {Calendar(study.commissioned).when(last)}.",
            )
