"""Setting up the models that a study describes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from decision.framing.commitment import commit_years
from decision.framing.drawn_rates import RateDraws
from decision.framing.problem import Problem
from decision.framing.strategies import Strategy, allowed_choices
from jackup.dates import Calendar
from jackup.errors import InputError, suggest
from jackup.readers.text import at_home
from jackup.study.keys import committed_year
from jackup.study.model import Study, folder_of, source_of, timeline_of, today_hour
from jackup.study.ranges.drawn import DrawnStudies
from jackup.study.site import budgeting_of, portfolio_of, real_site_prices, site_prices
from jackup.study.weather import as_drawn, drawn_studies
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, ModelError
from simulators.operations.batches import Workers
from simulators.operations.portfolio import Plan
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.timeline import Start

if TYPE_CHECKING:
    from decision.costs.pricing import Prices
    from simulators.operations.simulator import Simulator


def problem_of(study: Study, start_hour: int = 0, current: str | None = None) -> Problem:
    """Today's commitment holds if `current` is today's strategy."""
    today = study.today if study.today and current and study.today.strategy == current else None
    problem = Problem(
        timeline=timeline_of(study, start_hour),
        strategies=study.strategies,
        uncertainties={name: node for name, node in study.uncertainties.items() if not node.factor},
        portfolio=portfolio_of(study),
        risk_tolerance=study.risk_tolerance,
        fixed_cost_per_turbine_year=study.fixed_cost_per_turbine_year,
        current=current,
        budgeting=budgeting_of(study),
        first_revealing_stage=1 if start_hour else 0,
        committed_until_hour=round((committed_year(study) or 0) * HOURS_PER_YEAR) if today else 0,
        exit_cost=today.exit_cost if today else None,
    )
    with source_of(study).blaming("strategies"):
        try:
            _ = problem.allowed
        except ModelError as error:
            raise ModelError(Calendar(study.commissioned).dated(str(error))) from None
    return (
        _with_continuous(study, problem) if len(problem.uncertainties) < len(study.uncertainties) else problem
    )


def _with_continuous(study: Study, problem: Problem) -> Problem:
    from decision.beliefs.continuous import FactorBelief, with_bands
    from decision.beliefs.inference import infer

    factors = {name: FactorBelief(problem, node) for name, node in study.uncertainties.items() if node.factor}
    causes = problem.uncertainties if any(factor.given for factor in factors.values()) else {}
    return with_bands(problem, list(study.uncertainties), factors, infer(causes))


def problem_today(study: Study) -> Problem:
    """From the study's `today`, or else from commissioning."""
    return problem_of(study, today_hour(study), study.today.strategy if study.today else None)


def problem_from_the_start(study: Study) -> Problem:
    """For what rests on the whole life, whichever strategies the years that are past allowed."""
    free = {"from_year": 0, "to_year": None}
    strategies = {name: strategy.model_copy(update=free) for name, strategy in study.strategies.items()}
    return problem_of(study.model_copy(update={"strategies": strategies}) if study.today else study)


def last_review_hour(study: Study, problem: Problem) -> int:
    """Of the study's own reviews, up to today."""
    return max(hour for hour in timeline_of(study).review_hours if hour <= problem.timeline.start_hour)


def taken_on_hour(study: Study, problem: Problem) -> int:
    """The first review at which the strategy in force could have been taken on, or else the last one.

    If it is known when its commitment ends, the day of signing follows from that.
    """
    last, timeline = last_review_hour(study, problem), timeline_of(study)
    if problem.current is None:
        return last
    if problem.committed_until_hour and (
        years := commit_years(study.strategies[problem.current], study.vessels)
    ):
        return problem.committed_until_hour - round(years * HOURS_PER_YEAR)
    number = list(study.strategies).index(problem.current)
    try:
        masks = zip(timeline.review_hours, allowed_choices(study.strategies, timeline), strict=True)
    except ModelError:  # an operating farm's study needn't cover the years that are past
        return last
    return min([last, *(hour for hour, allowed in masks if allowed[:, number].any())])


def check_strategy(study: Study, option: str, name: str) -> None:
    if name not in study.strategies:
        raise InputError(
            f"{option} {name}: the study has no such strategy. {suggest(name, study.strategies)}"
        )


def check_states(study: Study, option: str, states: Mapping[str, str]) -> None:
    for name, state in states.items():
        if name not in study.uncertainties:
            fix = suggest(name, study.uncertainties)
            raise InputError(f"{option} {name}={state}: the study has no uncertainty '{name}'. {fix}")
        if study.uncertainties[name].factor:
            raise InputError(
                f"{option} {name}={state}: {name} is continuous, and has no states. Narrow its `factor` instead."
            )
        if state not in (known := study.uncertainties[name].states):
            raise InputError(
                f"{option} {name}={state}: {name} has no state '{state}'. {suggest(state, known)}"
            )


def input_files(study: Study) -> list[Path]:
    """Those that results must never overwrite."""
    names = [name for site in study.sites.values() for name in (*site.weather.record, site.power_curve)]
    names += study.today.log if study.today else ()
    files = [folder_of(study) / at_home(name) for name in names if isinstance(name, str)]
    return [*files, path] if (path := source_of(study).path) else files


def simulator_of(
    study: Study,
    problem: Problem,
    weather: PortfolioWeather,
    rate_factors: FloatArray,
    start: Start,
    workers: Workers,
    only: str | None = None,
    part_of: "PartOf | None" = None,
) -> tuple["Simulator", "Prices"]:
    """`only` names the one strategy that will be run, if the others won't.

    With ranges, the simulator can make that of any draw. A study that is `part_of` another meets the other's draws.
    """
    # Numba is loaded only now, so that a study is checked, and saved tables are solved, without it.
    from decision.costs.draws import RangedSimulator
    from simulators.operations.simulator import Simulator

    plans = _plans(study, problem, weather, workers, only)
    portfolio = replace(problem.portfolio, plans=plans)
    start = replace(start, signed_hour=taken_on_hour(study, problem))
    drawn = RateDraws(problem, rate_factors) if problem.continuous else None
    simulator = Simulator(portfolio, weather, rate_factors, problem.timeline, start, study.seed, drawn)
    simulator.compile(lambda: workers.progress("Compiling the simulator (first run only)", 0))
    if study.ranges or part_of:
        whole = part_of or PartOf(drawn_studies(study, problem, weather))
        models_at = partial(_models_at, whole, problem, weather, rate_factors, drawn, start, plans)
        simulator = RangedSimulator(simulator, whole.studies.design, models_at)
    return simulator, _prices(study, problem)


class PartOf(NamedTuple):
    """The studies that some ranges draw, and what is simulated of each."""

    studies: DrawnStudies[Study]
    part: Callable[[Study], Study] | None = None


def _models_at(
    whole: PartOf,
    problem: Problem,
    weather: PortfolioWeather,
    rate_factors: FloatArray,
    drawn: RateDraws | None,
    start: Start,
    own_plans: list[Plan],
    values: FloatArray,
) -> tuple["Simulator", "Prices"]:
    from simulators.operations.simulator import Simulator

    study = whole.studies.at(values)
    study = whole.part(study) if whole.part else study
    problem, sites = as_drawn(study, problem, weather)
    portfolio = replace(problem.portfolio, plans=list(map(_unknowing, study.strategies.values(), own_plans)))
    simulator = Simulator(
        portfolio, weather.with_sites(sites), rate_factors, problem.timeline, start, study.seed, drawn
    )
    return simulator, _prices(study, problem)


def _unknowing(drawn: Strategy, own: Plan) -> Plan:
    """What `_plans` chose stays as it is, since the owner doesn't know the draw."""
    plan = replace(drawn.plan, abandons=own.abandons, last_hours=own.last_hours)
    if drawn.monitoring and drawn.monitoring.act_days_ahead is None and own.monitoring:
        days = own.monitoring.act_days_ahead
        if days is not None:
            return replace(
                plan, monitoring=drawn.monitoring.acting_at(min(days, drawn.monitoring.days_ahead))
            )
    return plan


def acting_leads(study: Study, simulator: "Simulator") -> dict[str, float]:
    """For each strategy with monitoring, the days before a failure at which its warning is acted on."""
    plans = zip(study.strategies, simulator.portfolio.plans, strict=True)
    return {name: plan.monitoring.lead_days for name, plan in plans if plan.monitoring}


def _plans(
    study: Study, posed: Problem, weather: PortfolioWeather, workers: Workers, only: str | None
) -> list[Plan]:
    """With their cut-offs. Those rest on the study alone, so every command finds the same."""
    run = {name: each for name, each in study.strategies.items() if only in (None, name)}
    plans = {name: each.plan for name, each in study.strategies.items()}
    watching = {
        n: s.monitoring for n, s in run.items() if s.monitoring and s.monitoring.act_days_ahead is None
    }
    may_abandon = any(each.repair_while_it_pays for each in run.values())
    if not (watching or may_abandon):
        return list(plans.values())
    from decision.beliefs.inference import infer
    from decision.costs.cut_offs.last_repairs import RepairSums, with_last_hours
    from decision.costs.cut_offs.trials import Trials
    from decision.costs.cut_offs.warning_lead import best_lead_days

    today_year, problem = float(posed.timeline.stage_years[0]), problem_from_the_start(study)
    problem = replace(problem, budgeting=replace(problem.budgeting, years_before=-today_year))
    chances = infer(problem.uncertainties).only(problem.state_at(name, 0) for name in problem.scaling)
    trials = Trials(problem, chances.values.ravel(), weather, partial(_prices, study), workers)
    for name, monitoring in watching.items():
        plans[name] = replace(plans[name], monitoring=monitoring.acting_at(best_lead_days(run[name], trials)))
    if may_abandon:
        sums = RepairSums(trials, real_site_prices(study, today_year), study.day_rates, study.discount_rate)
        plans |= {name: with_last_hours(plans[name], each, sums, trials) for name, each in run.items()}
    return list(plans.values())


def _prices(study: Study, problem: Problem) -> "Prices":
    from decision.costs.budget.fixed_prices import PartlyFixedPrices
    from decision.costs.pricing import Prices

    partly_fixed = partial(PartlyFixedPrices, signed_hour=taken_on_hour(study, problem))
    return (partly_fixed if problem.budgeting.has_fixed_prices else Prices)(
        problem,
        day_rates=study.day_rates,
        electricity_prices=site_prices(study),
        discount_rate=study.discount_rate,
        last_review_hour=last_review_hour(study, problem),
    )
