"""How bad it can get, under the advised policy and each fixed strategy."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from pydantic import Field

from decision.analysis.dominance import dominance
from decision.analysis.ranges import RangeEffect, Sources, sources_of
from decision.analysis.risk import Risk, are_efficient, profile_steps, risk_of, yearly_quantiles
from decision.analysis.spread import spread_of
from decision.costs.terms import KINDS
from decision.measures.estimates import Estimate
from decision.measures.risk import Profile
from decision.measures.samples import Sample
from decision.policy.evaluation import Outcome
from jackup.commands.decide.workings import Workings
from jackup.reporting.stored import Series, Stored
from simulators.clock import HOURS_PER_YEAR
from simulators.operations.timeline import Timeline

if TYPE_CHECKING:
    from decision.policy.replay import Replay

_SHARES = np.array([0, 0.001, 0.002, 0.005, *np.arange(1, 100) / 100, 0.995, 0.998, 0.999, 1])
_FAN = np.array([0.1, 0.25, 0.5, 0.75, 0.9])


class Course(NamedTuple):
    """The advised policy, whose `strategy` is None, or a fixed strategy."""

    strategy: str | None
    outcome: Outcome
    replay: "Replay | None"
    sample: Sample
    risk: Risk


def courses_of(workings: Workings) -> Iterator[Course]:
    """The advised policy comes first."""
    study, advice, prior = workings.study, workings.advice, workings.process.prior.values
    fixed = [(workings.strategies[s], each, advice.fixed_replays.get(s)) for s, each in advice.fixed.items()]
    for strategy, outcome, replay in ((None, advice.advised, advice.replay), *fixed):
        sample = replay or Sample(outcome.costs.mean[None], prior.reshape(1, -1))
        cost = replay.mean.estimate() if replay else workings.cost(outcome)
        risk = risk_of(sample, "replay" if replay else "scenarios", cost, study.risk_tolerance, study.budget)
        yield Course(strategy, outcome, replay, sample, risk)


class Steps(Stored):
    costs: Series
    shares: Series


class CashFlow(Stored):
    mean: Series
    p10: Series
    p25: Series
    p50: Series
    p75: Series
    p90: Series
    by_kind: dict[str, Series]


class Availability(Stored):
    time: Estimate
    energy: Estimate
    time_by_year: list[float | None]
    energy_by_year: list[float | None]


class StoredOutcome(Stored):
    risk: Risk
    quantiles: Series
    scenario_steps: Steps
    breakdown: dict[str, Estimate] | None
    cash_flow: CashFlow | None
    availability: Availability | None
    grid_loss: Estimate | None = None  # the share of the possible energy that cables and substations lose
    charter_out_income: Estimate | None = None  # already taken off the breakdown's vessels


class Outcomes(Stored):
    shares: Series
    year_edges: Series
    cash_flow_lifetimes: int | None
    policy: StoredOutcome
    fixed: dict[str, StoredOutcome]


def outcomes_of(workings: Workings, courses: list[Course]) -> Outcomes:
    replay = workings.advice.replay
    policy, *fixed = courses
    return Outcomes(
        shares=_SHARES.tolist(),
        year_edges=(workings.process.problem.timeline.year_edges / HOURS_PER_YEAR).tolist(),
        cash_flow_lifetimes=len(replay.accounts.cash) // replay.costs.shape[1] if replay else None,
        policy=_outcome(workings, policy),
        fixed={str(course.strategy): _outcome(workings, course) for course in fixed},
    )


def _outcome(workings: Workings, course: Course) -> StoredOutcome:
    costs, shares = profile_steps(
        Profile.of(course.outcome.costs.mean, workings.process.prior.values.ravel())
    )
    timeline = workings.process.problem.timeline
    breakdown, cash_flow, availability = (
        _accounts(course.replay, timeline) if course.replay else (None, None, None)
    )
    income = course.replay.accounts.charter_out_income if course.replay else None
    has_grid = workings.process.problem.portfolio.has_grid
    return StoredOutcome(
        risk=course.risk,
        quantiles=course.sample.profile.quantiles(_SHARES).tolist(),
        scenario_steps=Steps(costs=costs.tolist(), shares=shares.tolist()),
        breakdown=breakdown,
        cash_flow=cash_flow,
        availability=availability,
        grid_loss=course.replay.accounts.grid_loss if course.replay and has_grid else None,
        charter_out_income=income if workings.process.problem.portfolio.charters_out else None,
    )


def _accounts(replay: "Replay", timeline: Timeline) -> tuple[dict[str, Estimate], CashFlow, Availability]:
    accounts = replay.accounts
    p10, p25, p50, p75, p90 = yearly_quantiles(
        timeline.by_year(accounts.cash, 1), replay.weights, _FAN
    ).tolist()
    mean, by_kind = (
        timeline.by_year(accounts.mean_cash_flow).tolist(),
        dict[str, Series](zip(KINDS, timeline.by_year(accounts.mean_cash).T.tolist(), strict=True)),
    )
    time, energy = accounts.availability.estimates()
    time_by_year, energy_by_year = accounts.yearly_availability.T.tolist()
    return (
        dict(zip(KINDS, accounts.kinds.estimates(), strict=True)),
        CashFlow(mean=mean, p10=p10, p25=p25, p50=p50, p75=p75, p90=p90, by_kind=by_kind),
        Availability(time=time, energy=energy, time_by_year=time_by_year, energy_by_year=energy_by_year),
    )


class DominantPair(Stored):
    better: str | None
    worse: str | None
    order: Annotated[int, Field(ge=1, le=2)]
    clear: bool


def dominant_pairs(courses: list[Course]) -> Iterator[DominantPair]:
    for one, other in combinations(courses, 2):
        if found := dominance(one.sample, other.sample, sampled=one.replay is not None):
            better, worse = (one, other) if found.first_is_better else (other, one)
            yield DominantPair(
                better=better.strategy, worse=worse.strategy, order=found.order, clear=found.clear
            )


class FrontierPoint(Stored):
    strategy: str | None
    expected_cost: float
    cvar95: float
    efficient: bool


def frontier_points(courses: list[Course]) -> Iterator[FrontierPoint]:
    for course, efficient in zip(
        courses, are_efficient([each.risk for each in courses]).tolist(), strict=True
    ):
        cost, cvar95 = course.risk.cost.mean, course.risk.cvar95
        yield FrontierPoint(strategy=course.strategy, expected_cost=cost, cvar95=cvar95, efficient=efficient)


class StoredSpread(Stored):
    standard_deviation: float
    uncertainties: dict[str, float]
    luck: float | None


def sources_in(workings: Workings, courses: list[Course], spread: StoredSpread) -> Sources:
    """The ranges and the weather record, which are part of `spread.luck`. Saved tables tell nothing of them."""
    study, replay = workings.study, courses[0].replay
    if replay is None:
        return Sources(dict.fromkeys(study.ranges, RangeEffect(None, None)), None)
    return sources_of(
        [*(course.sample for course in courses), *workings.advice.start_replays],
        replay.circumstances,
        record_is_drawn=any(site.weather.uncertain for site in study.sites.values()),
        within=spread.luck or 0,
        tolerance=study.risk_tolerance,
    )


def stored_spread(workings: Workings, policy: Course) -> StoredSpread:
    shares, within_scenarios = spread_of(workings.process, policy.outcome.costs.mean, policy.replay)
    return StoredSpread(
        standard_deviation=policy.risk.standard_deviation,
        uncertainties=shares,
        luck=within_scenarios if policy.replay else None,
    )
