"""Warnings about facts of today that are valid, but may mislead."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import numpy as np

from decision.beliefs.evidence import Tally
from decision.beliefs.factor_summary import FactorEstimate, is_far_out
from decision.beliefs.log_patterns import ModeRecord, odd_modes, odd_turbines, trends
from decision.beliefs.log_summary import chances_of_no_failure
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from jackup.dates import Calendar
from jackup.readers.logs.common_sense import beyond_belief
from jackup.readers.tables.cells import shown
from jackup.study.model import Study
from jackup.study.setup import last_review_hour, taken_on_hour
from jackup.today.evidence import LogEvidence, LogPart
from jackup.words import counted, listed
from simulators.clock import HOURS_PER_YEAR
from simulators.operations.hires import TermHire, is_signed

_SILENCE_WORTH_A_WARNING = 5  # failures expected of a mode that the log never mentions
_UNLIKELY_SILENCE = 0.001
_SHORTEST_SILENCE_YEARS = 0.1
_MOST_TURBINES_NAMED = 10


def about_the_counts(problem: Problem, tally: Tally, prior: Labelled, known: Labelled) -> Iterator[str]:
    """`known` is the belief after the evidence, and before the log."""
    if tally.is_improbable(prior):
        yield (
            "the log is improbable under every state of the study, so the posterior only picks the least wrong. "
            "Check that the log is complete and holds only the study's modes, or add a state that fits."
        )
    elif tally.is_improbable(known):
        yield "the log is improbable under every state that --evidence leaves. Check the evidence."
    for mode, seen, expected in zip(problem.modes, tally.seen, tally.expected, strict=True):
        if not seen and expected > _SILENCE_WORTH_A_WARNING:
            yield f"the log has no failure of {mode}, where {expected:.0f} were expected. That counts as evidence."


def about_the_factors(study: Study, found: LogEvidence, estimates: Sequence[FactorEstimate]) -> Iterator[str]:
    if far := [each for each in estimates if each.expected and is_far_out(each, len(estimates))]:
        rates = listed(
            f"{each.words} ({each.seen / each.expected:.2g} times)" for each in far[:_MOST_TURBINES_NAMED]
        )
        yield (
            f"the log's own rate is far outside the study's belief for {rates}. The posterior lies between the two. "
            "Check that the log is complete and holds only the study's modes. If it does, widen the belief."
        )
    by_site = any("site" in node.each for node in study.uncertainties.values())
    if by_site and any(part.site is None and len(part.exposure.portfolio.sites) > 1 for part in found.parts):
        yield (
            "each site has a factor of its own, but the log doesn't say where its failures were. They were shared "
            "between the sites by size and age, which makes them look alike. Add a site column."
        )


def about_the_patterns(problem: Problem, found: LogEvidence, prior: Labelled) -> Iterator[str]:
    """What an engineer would see in the log, and a factor on the rates can't express."""
    by_site = [list(_records(part)) for part in found.parts]
    records = [record for site in by_site for record in site]
    for trend in trends(records):
        what = f"failures of {trend.mode}" if trend.mode else "failures of all modes together"
        word, cost = ("rising", "low") if trend.is_rising else ("falling", "high")
        period = "year" if trend.years == 1 else f"{trend.years:.2g} years"
        yield (
            f"{what} are {word} against the study's life curve: {trend.seen:,} in the last {period}, where the "
            f"log's overall rate gives {trend.expected:,.1f}. The update scales the curve and keeps its shape, so "
            f"if this goes on the costs are too {cost}. Check that the log was kept alike throughout, and then "
            "fit a life_curve with `jackup fit`."
        )
    factors = problem.rate_factors
    apart = [
        m
        for name, bands in problem.continuous.items()
        for m in bands.modes
        if "mode" in problem.uncertainties[name].each
    ]
    possible = factors.values[prior.only(factors.axes).values > 0]
    for odd in odd_modes(records, list(problem.modes), possible):
        others = odd.others[0] if len(odd.others) == 1 else "the other modes"
        facts = (
            f"{odd.mode} is out of line with {others}: {counted(odd.seen, 'failure')}, where "
            f"{odd.expected:,.1f} would be in proportion, and the study's own rate gives {odd.planned:,.1f}."
        )
        if odd.seen > odd.expected and odd.mode in apart:
            yield f"{facts} That is a possible serial defect, and its own factor follows it. Look for a common cause."
        elif odd.seen > odd.expected:
            yield (
                f"{facts} That is a possible serial defect, which the study's beliefs can't express. Look for a "
                f"common cause, and raise the rate of {odd.mode} or give it an uncertainty of its own."
            )
        else:
            other = f" If both are right, {others} has a possible serial defect." * (len(odd.others) == 1)
            yield f"{facts} Check that the log holds all of them, and the mode's rate in the study.{other}"
    if turbines := list(odd_turbines(by_site)):
        named = [
            f"{shown(each.turbine)} ({each.seen:,} failures, against {each.expected:,.1f})"
            for each in turbines[:_MOST_TURBINES_NAMED]
        ]
        named += [f"{len(turbines) - len(named)} more"] * (len(turbines) > len(named))
        verb = (
            "turbine {} fails far more than its"
            if len(turbines) == 1
            else "turbines {} fail far more than their"
        )
        yield (
            f"{verb.format(listed(named))} share. These failures count as evidence about every turbine. Look for "
            "a local cause, a repair that didn't hold, or one failure entered several times."
        )


def _records(part: LogPart) -> Iterator[ModeRecord]:
    for mode in part.exposure.portfolio.modes:
        rows = part.log.events[part.log.events["mode"] == mode]
        yield ModeRecord(mode, part.exposure, rows["age"].to_numpy(float), rows["turbine"].tolist())


def about_the_period(found: LogEvidence) -> Iterator[str]:
    """A log that was kept for only part of the period looks like a good farm."""
    for part in found.parts:
        yield from _about_one_period(part, f" at {part.site}" * (len(found.parts) > 1))


def _about_one_period(part: LogPart, at: str) -> Iterator[str]:
    events, exposure = part.log.events, part.exposure
    if events.empty:
        expected = sum(map(exposure.expected_failures, exposure.portfolio.modes))
        if at and expected > _SILENCE_WORTH_A_WARNING:
            yield f"{part.log.path} has no failure{at}, where {expected:.0f} were expected. That counts as evidence."
        return
    watched = exposure.portfolio.turbines * (exposure.until - exposure.since)
    stopped = float(np.diff(exposure.stops.clip(exposure.since, exposure.until)).sum())
    yield from beyond_belief(part.log, watched - stopped, stopped, exposure.until)
    first, last = events["age"].min(), events["age"].max()
    seen = Counter(events["mode"])
    none_before, none_after = chances_of_no_failure(exposure, seen, first, last)
    days = events["day"].min().date(), events["day"].max().date()
    for chance, years, when, fix in (
        (none_before, first - exposure.first_year, f"before {days[0]}", "started later, give --since"),
        (none_after, exposure.until - last, f"after {days[1]}", "ended earlier, correct --as-of"),
    ):
        if chance < _UNLIKELY_SILENCE and years > _SHORTEST_SILENCE_YEARS:
            yield (
                f"{part.log.path}: there is no failure{at} {when}, which is unlikely beside the rest. "
                f"That time, {counted(float(f'{years:.2g}'), 'year')}, counts as evidence of a low rate. "
                f"If the log {fix}."
            )


def about_today(study: Study, problem: Problem, evidence: Mapping[str, str]) -> Iterator[str]:
    age, calendar = problem.timeline.stage_years[0], Calendar(study.commissioned)
    if not age:
        return
    later = ", and as known from the next review" if len(problem.stages) > 1 else ""
    for name, node in problem.uncertainties.items():
        if node.known_from_year is not None and node.known_from_year <= age and name not in evidence:
            fix = (
                "Narrow its factor to what is known."
                if name in problem.continuous
                else f"Give --evidence {name}=STATE."
            )
            yield (
                f"the study has {name} known from {calendar.when(node.known_from_year)}, but no --evidence gives it. "
                f"It counts as unknown today{later}. {fix}"
            )
    if problem.current is None:
        yield "no --current was given, so no vessel is taken to be owned or on hire today. Give the strategy in force."
        return
    strategy = problem.strategies[problem.current]
    if problem.committed_until_hour and not strategy.contract:
        return
    # Under a contract, today.committed_until is the contract's end.
    fix = (
        "that year as the strategy's from_year"
        if strategy.contract
        else "its last day as today.committed_until"
    )
    for vessel, hire in strategy.vessels.items():
        if not problem.portfolio.owners_share(strategy.plan, vessel):
            continue
        kind = "term hire" if isinstance(hire, TermHire) else "framework"
        if is_signed(hire) and hire.commit_years:
            signed = taken_on_hour(study, problem) / HOURS_PER_YEAR
            ends = signed + hire.commit_years
            binds = f"{'binds until' if ends > age else 'ended in'} {calendar.until(ends)}"
            yield (
                f"the {kind} of {vessel} is taken as signed in {calendar.when(signed)}, when {problem.current} "
                f"could first be taken on, so its commitment {binds}. If it was signed later, give {fix}."
            )
        elif is_signed(hire) and age not in study.review_years:
            signed = last_review_hour(study, problem) / HOURS_PER_YEAR
            yield (
                f"the {kind} of {vessel} is taken to be free to end today. If it is kept, it runs on as signed in "
                f"{calendar.when(signed)}. Give any commitment as its commit_years, or as today.committed_until."
            )


def about_the_block(study: Study, problem: Problem, day: date, found: LogEvidence | None) -> Iterator[str]:
    """What the study's `today` leaves unsaid, and what in it no longer fits."""
    if problem.current and problem.timeline.start_hour:
        spares, stated = problem.strategies[problem.current].spares, study.today.stock if study.today else {}
        if full := [
            f"{its.stock:,} × {mode}" for mode, its in spares.items() if its.stock and mode not in stated
        ]:
            yield f"the shelf is taken to be full today, with {listed(full)}, all paid for. If not, give today.stock."
    if (today := study.today) is None:
        return
    if found is None and problem.timeline.start_hour and problem.rate_factors.axes:
        yield (
            "today has no log, so the study's probabilities are taken as today's, and the policy's failures so "
            "far count from today. Give today.log."
        )
    if found is None and today.down is None and problem.timeline.start_hour:
        yield "no turbine is taken to be down today. Give today.down, or a log."
    if day != today.date and (dated := [key for key in ("down", "stock", "on_order") if getattr(today, key)]):
        yield f"the study gives {listed(dated)} for {today.date}. What no option replaces is taken to hold on {day}."
    if problem.committed_until_hour and not problem.commitment:
        yield f"today.committed_until, {today.committed_until}, is past, so it binds nothing."
    if problem.current is None:
        return
    strategy, calendar = problem.strategies[problem.current], Calendar(study.commissioned)
    if strategy.contract and not problem.committed_until_hour and problem.timeline.start_hour:
        yield f"the contract of {problem.current} is taken to be free to end today. If not, give today.committed_until."
    elif strategy.contract and problem.commitment and strategy.to_year is None:
        yield (
            f"the contract of {problem.current} is taken to be on offer at the same fee after "
            f"{calendar.until(problem.committed_until_hour / HOURS_PER_YEAR)}. If it ends then, give that date "
            "as its to_year, and any renewal as a strategy of its own."
        )
