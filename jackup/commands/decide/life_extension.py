"""Whether more years pay: the study is decided again with a longer life, and the two margins are compared."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from decision.beliefs.learning import Process
from decision.framing.money_keys import LifeExtension
from decision.measures.estimates import Estimate
from decision.policy.rules import policy_rows
from jackup.commands.decide.stored.decision import StoredDecision
from jackup.commands.decide.workings import Workings
from jackup.readers.validation import spelt_key
from jackup.reporting.budget.extension import ExtensionVerdict
from jackup.study.checks import last_year_of
from jackup.study.loading import rebuilt
from jackup.study.model import Study, source_of
from jackup.study.setup import PartOf, simulator_of
from jackup.study.site import portfolio_of
from jackup.study.warnings import gaps_in_life_curves
from jackup.study.weather import drawn_studies, weather_of
from simulators.inputs import as_given
from simulators.operations.batches import Workers


def with_life_extension(stored: StoredDecision, workings: Workings, workers: Workers) -> StoredDecision:
    study, extension = workings.study, workings.study.life_extension
    if extension is None:
        return stored
    place = source_of(study).place(["life_extension"])
    if workings.tables_file:
        warning = (
            f"{place}: saved tables don't cover the extra years. Run without --tables to see if they pay."
        )
        return replace(stored, warnings=[*stored.warnings, warning])
    longer = _extended(study)
    gaps = set(gaps_in_life_curves(longer, portfolio_of(longer))) - set(
        gaps_in_life_curves(study, portfolio_of(study))
    )
    warnings = [
        f"{place}: in {spelt_key(key)}, {gap} That flatters the extra years." for key, gap in sorted(gaps)
    ]
    if "running_cost_per_year" not in extension.model_fields_set and not study.fixed_cost_per_turbine_year:
        warnings.append(
            f"{place}: with no running_cost_per_year, the extra years bear no insurance, lease, grid charge or "
            "other cost that the study doesn't model. That flatters them."
        )
    verdict = _verdict(workings, longer, extension, workers.called("Deciding for a longer life"))
    return replace(stored, life_extension=verdict, warnings=[*stored.warnings, *warnings])


def _verdict(
    workings: Workings, longer: Study, extension: LifeExtension, workers: Workers
) -> ExtensionVerdict:
    # Numba is loaded only now, so that saved tables are solved without it.
    from decision.policy.longer_life import AdvisedLife, margin_gained
    from decision.policy.refinement import simulated_adviser
    from decision.policy.replay import replay

    study, today, short = workings.study, workings.today, workings.process.problem
    problem, beliefs = today.carried_to(longer)
    weather, long_weather = weather_of(study, short)[0], weather_of(longer, problem)[0]
    short_models = simulator_of(study, short, weather, short.rates[0], today.start, workers)
    part_of = PartOf(drawn_studies(study, short, weather), _extended) if study.ranges else None
    models = simulator_of(
        longer, problem, long_weather, problem.rates[0], today.start, workers, part_of=part_of
    )
    adviser = simulated_adviser(Process(problem, beliefs), *models, study.lifetimes, workers)
    advice = adviser.advise(
        lambda policies: replay(adviser.process, *models, policies, study.lifetimes, workers)
    )
    gains = margin_gained(
        AdvisedLife(workings.process, *short_models, workings.without_limit.advice.advised.policy),
        AdvisedLife(adviser.process, *models, advice.advised.policy),
        study.lifetimes,
        workers,
    )
    once, yearly = extension.discounts(study.discount_rate, study.life_years - short.timeline.stage_years[0])
    own_costs = float(once * extension.cost + yearly * extension.running_cost_per_year)
    gain, error = gains.mean.estimate()
    chances: dict[str, float] = defaultdict(float)
    for row in policy_rows(adviser.process, advice.advised, today.failures_so_far):
        chances[row.strategy] += row.probability * (row.year == study.life_years)
    return ExtensionVerdict(
        years=extension.years,
        pays=gain > own_costs,
        margin_change=Estimate(gain - own_costs, error),
        probability_pays=gains.chance_over(own_costs).mean,
        own_costs=own_costs,
        break_even_cost=float(extension.cost + (gain - own_costs) / once),
        strategy=max(chances, key=chances.__getitem__),
        first_choice=workings.strategies[advice.strategy],
    )


def _extended(study: Study) -> Study:
    """There is a review as the first life ends, and a strategy lasts no longer than the vessels that it owns."""
    assert study.life_extension
    content, end = as_given(study) | {"ranges": {}}, study.life_years
    new_price = content.pop("life_extension").get("electricity_price")

    def with_new_price(block: dict[str, Any], price: object) -> None:
        if new_price is not None and price is not None:
            steps = (
                block["electricity_price"] if isinstance(price, dict) else {"0": block["electricity_price"]}
            )
            earlier = {year: step for year, step in steps.items() if int(year) < end}
            block["electricity_price"] = earlier | {str(end): new_price}

    content["life_years"] = end + study.life_extension.years
    if study.reviews != "yearly":
        content["reviews"] = [*study.reviews, end]
    with_new_price(content, study.electricity_price)
    for work, site in zip(portfolio_of(study).sites, study.sites.values(), strict=True):
        with_new_price(content["sites"][work.name], site.electricity_price)
        if work.end_year == end:
            content["sites"][work.name].pop("life_years", None)
    for name, strategy in study.strategies.items():
        if (last := last_year_of(strategy)) < content["life_years"]:
            content["strategies"][name]["to_year"] = last
    place = source_of(study).place(["life_extension"])
    return rebuilt(study, content, lambda key: f"{place}: with the extra years, {spelt_key(key)}")
