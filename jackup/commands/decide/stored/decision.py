"""A decision's JSON as a whole."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from decision.analysis.contracts import FrameworkVerdict, Verdict, framework_verdicts, verdicts
from decision.analysis.information import Information, information
from decision.analysis.ranges import RangeEffect, WeatherRecord
from decision.analysis.risk import Risk
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from decision.policy.evaluation import Outcome
from decision.policy.rules import Row
from jackup.commands.decide.stored.risk import (
    DominantPair,
    FrontierPoint,
    Outcomes,
    StoredSpread,
    courses_of,
    dominant_pairs,
    frontier_points,
    outcomes_of,
    sources_in,
    stored_spread,
)
from jackup.commands.decide.stored.safety import (
    CvarLimit,
    PolicyPoint,
    cvar_limit,
    limit_warnings,
    policy_points,
)
from jackup.commands.decide.stored.sensitivity import StoredSensitivity
from jackup.commands.decide.stored.today import StoredToday, stored_today
from jackup.commands.decide.warnings import decision_warnings, unlearned_rates
from jackup.commands.decide.workings import Workings
from jackup.reporting.budget.extension import ExtensionVerdict
from jackup.reporting.budget.insurance import Payback, payback_of, underpriced
from jackup.reporting.budget.stored import CashBudget, Margin, cash_budget_of, replayed_margin
from jackup.reporting.stored import FEW, SOME, Chance, Heading, ReportNames, Stored, heading
from jackup.reporting.terms import LastRepair
from jackup.study.ranges.warnings import IN_SAVED_TABLES, about_ranges
from jackup.study.setup import taken_on_hour

DECISION_NAMES = ReportNames(
    "results.json",
    "report.html",
    "results.xlsx",
    (
        "choices", "policy", "strategy_by_year", "risk_profile", "risk_by_strategy", "cost_against_risk", "spread",
        "tornado", "choice_map", "information", "cost_breakdown", "cash_flow", "availability", "influence_diagram",
        "cash_budget", "decision_tree", "policy_frontier",
        "failures_seen", "beliefs", "factors", "failures_by_part",  # an update's too
    ),
)  # fmt: skip


@dataclass(frozen=True)
class Recommendation:
    """The choice now, by the cost tables.

    Attributes:
        strategy: Its name.
        expected_cost: If later choices are optimal. Where the replay disagrees with the tables, it is the replay's.
        probability_best: The share of bootstrap resamples that it wins. NaN with a single lifetime.
        runner_up: The next best choice, if another is allowed and `max_cvar95` has not changed the advice.
        lead: Over the runner-up. In certainty equivalent if there is a risk tolerance.
        certainty_equivalent: Of the policy as advised, with random variation in weather and failures.
        basis: Where `expected_cost` comes from.
    """

    strategy: str
    expected_cost: Estimate
    probability_best: Annotated[float, BeforeValidator(lambda share: math.nan if share is None else share)]
    runner_up: str | None
    lead: Estimate | None
    certainty_equivalent: Estimate | None
    basis: Literal["tables", "replay"] = "tables"


class ChoiceCost(Stored):
    mean: float
    standard_error: float
    certainty_equivalent: float | None = None  # a key only if there is a risk tolerance

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.mean, self.standard_error)

    @property
    def objective(self) -> float:
        return self.mean if self.certainty_equivalent is None else self.certainty_equivalent

    def _asdict(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}


class ScenarioCost(Stored):
    states: dict[str, str]
    probability: Chance
    expected_cost: Estimate


def _row_json(row: Row) -> dict[str, Any]:
    """The backlog is named only where it changes the choice."""
    return {key: value for key, value in vars(row).items() if value is not None or key == "previous"}


def _contract_json(verdict: Verdict | FrameworkVerdict) -> dict[str, Any]:
    """JSON has no numbers for keys, so `leaving` is a list there."""
    return vars(verdict) | {"leaving": [{"year": y, "probability": p} for y, p in verdict.leaving.items()]}


def _contract_fields(given: Any) -> Any:
    """The way back. What doesn't fit is left for pydantic to name."""
    with suppress(LookupError, TypeError):
        return given | {"leaving": {each["year"]: each["probability"] for each in given["leaving"]}}
    return given


class StoredDecision(Heading):
    strategies: list[str]
    budget: float | None
    precision: float | None
    recommendation: Recommendation
    first_choices: Annotated[dict[str, ChoiceCost], SOME]
    fixed_strategies: dict[str, ChoiceCost]
    best_fixed: str | None
    switching_saves: Estimate | None
    policy: Annotated[list[Row], SOME]
    policy_cost: Estimate
    counted_modes: dict[str, list[str]]
    scenarios: Annotated[list[ScenarioCost], SOME]
    risk: Risk
    outcomes: Outcomes
    dominance: list[DominantPair]
    frontier: Annotated[list[FrontierPoint], FEW]
    policy_frontier: Annotated[list[PolicyPoint], FEW] | None = None
    cvar_limit: CvarLimit | None = None
    spread: StoredSpread
    information: dict[str, float | None]
    information_details: Information
    sensitivity: StoredSensitivity | None
    contracts: dict[str, Annotated[Verdict, BeforeValidator(_contract_fields)]]
    frameworks: dict[str, Annotated[FrameworkVerdict, BeforeValidator(_contract_fields)]] = field(
        default_factory=dict
    )
    insurance: dict[str, Payback] | None = None
    act_days_ahead: dict[str, float] = field(default_factory=dict)
    last_repairs: dict[str, list[LastRepair]] = field(default_factory=dict)
    today: StoredToday | None = None
    ranges: dict[str, RangeEffect] = field(default_factory=dict)
    weather_record: WeatherRecord | None = None
    tuned: dict[str, Tuned] | None = None
    cash_budget: CashBudget | None = None
    margin: Margin | None = None
    life_extension: ExtensionVerdict | None = None
    warnings: list[str]

    def _asdict(self) -> dict[str, Any]:
        return vars(self) | {
            "policy": [_row_json(row) for row in self.policy],
            "contracts": {name: _contract_json(each) for name, each in self.contracts.items()},
            "frameworks": {name: _contract_json(each) for name, each in self.frameworks.items()},
        }


def stored_decision(workings: Workings, warnings: list[str]) -> StoredDecision:
    """Without the sensitivity."""
    study, advice, process, names = workings.study, workings.advice, workings.process, workings.strategies
    courses = list(courses_of(workings))
    worth = information(process, workings.tables, workings.adviser, advice)
    known, limit = worth.uncertainties, cvar_limit(workings)
    spread = stored_spread(workings, courses[0])
    ranges, record = sources_in(workings, courses, spread)
    if advice.replay:
        warnings = [
            *warnings,
            *about_ranges(study, ranges, counts_failures=len(process.problem.stages) > 1),
        ]
    elif study.ranges:
        warnings = [*warnings, IN_SAVED_TABLES]
    paybacks = {
        names[number]: payback_of(*replay.accounts.insurance.estimates())
        for number, replay in advice.fixed_replays.items()
        if study.strategies[names[number]].insurance
    }
    warnings = [
        *warnings,
        *underpriced(paybacks, study.currency, process.problem.portfolio, workings.today.start),
        *unlearned_rates(workings, known),
    ]
    return StoredDecision(
        **heading(study, simulated=workings.tables.simulated),
        strategies=names,
        budget=study.budget,
        precision=workings.precision,
        recommendation=_recommendation(workings),
        first_choices={names[s]: _cost(workings, each) for s, each in advice.first_choices.items()},
        fixed_strategies={names[s]: _cost(workings, each) for s, each in advice.fixed.items()},
        best_fixed=None if advice.best_fixed is None else names[advice.best_fixed],
        switching_saves=advice.switching_saves,
        policy=workings.rows,
        policy_cost=workings.cost(advice.advised),
        counted_modes={name: list(chain.group.modes) for name, chain in process.chains.items()},
        scenarios=_scenarios(workings),
        risk=courses[0].risk,
        outcomes=outcomes_of(workings, courses),
        dominance=list(dominant_pairs(courses)),
        frontier=list(frontier_points(courses)),
        policy_frontier=list(policy_points(workings, workings.safety)) if workings.safety else None,
        cvar_limit=limit,
        spread=spread,
        ranges=ranges,
        weather_record=record,
        information={name: known[name].value.mean if name in known else None for name in study.uncertainties},
        information_details=worth,
        sensitivity=None,
        contracts=verdicts(process, workings.tables, study.discount_rate),
        frameworks=framework_verdicts(
            process, workings.tables, study.discount_rate, taken_on_hour(study, process.problem)
        ),
        insurance=paybacks or None,
        act_days_ahead=dict(workings.act_days_ahead),
        last_repairs=dict(workings.last_repairs),
        today=stored_today(workings),
        tuned=dict(workings.tuned) or None,
        cash_budget=cash_budget_of(advice.replay.budget) if advice.replay else None,
        margin=replayed_margin(advice.replay) if advice.replay else None,
        warnings=[*warnings, *limit_warnings(workings, limit), *decision_warnings(workings)],
    )


def _recommendation(workings: Workings) -> Recommendation:
    advice, is_averse = workings.advice, workings.study.risk_tolerance
    second, lead = advice.runner_up or (None, None)
    return Recommendation(
        strategy=workings.strategies[advice.strategy],
        expected_cost=workings.expected_cost,
        probability_best=advice.probability_best,
        runner_up=None if second is None else workings.strategies[second],
        lead=lead,
        certainty_equivalent=workings.adviser.certainty_equivalent(advice) if is_averse else None,
        basis="replay" if advice.is_misjudged else "tables",
    )


def _cost(workings: Workings, outcome: Outcome) -> ChoiceCost:
    mean, error = workings.cost(outcome)
    equivalent = float(workings.adviser.objective(outcome).mean) if workings.study.risk_tolerance else None
    return ChoiceCost(mean=mean, standard_error=error, certainty_equivalent=equivalent)


def _scenarios(workings: Workings) -> list[ScenarioCost]:
    nodes, costs = workings.process.problem.uncertainties, workings.advice.best.costs.estimates()
    combinations = product(*(node.states for node in nodes.values()))
    chances = workings.process.prior.values.ravel().tolist()
    return [
        ScenarioCost(states=dict(zip(nodes, states, strict=True)), probability=chance, expected_cost=cost)
        for states, chance, cost in zip(combinations, chances, costs, strict=True)
        if chance > 0
    ]
