"""From a study and the facts of today to the problem, the farm and the beliefs that a command starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from decision.beliefs.continuous import (
    FactorBelief,
    Watched,
    joint_log_likelihood,
    with_band_chances,
    with_bands,
    with_states_only,
)
from decision.beliefs.evidence import Tally
from decision.beliefs.factor_summary import FactorEstimate, factor_estimates
from decision.beliefs.failure_counts import mode_groups
from decision.beliefs.inference import infer
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from jackup.errors import InputError, blaming
from jackup.readers.logs.failure_log import read_failure_log
from jackup.readers.logs.period import parse_day
from jackup.study.checks import check_size_of_rates
from jackup.study.model import Study, hour_after, source_of
from jackup.study.setup import check_states, check_strategy, problem_of
from jackup.today.evidence import LogEvidence, read_evidence
from jackup.today.facts import Facts, by_role, facts_of, with_keys_for_options
from jackup.today.farm import FarmToday, farm_as_given, farm_today, with_orders_given
from jackup.today.rate_ranges import range_weights
from jackup.today.warnings import (
    about_the_block,
    about_the_counts,
    about_the_factors,
    about_the_patterns,
    about_the_period,
    about_today,
)
from jackup.words import listed
from networks import DiagramError
from simulators.inputs import ModelError
from simulators.operations.kernel.records import NO_STRATEGY
from simulators.operations.timeline import Start


@dataclass(frozen=True, eq=False)
class WeighedLog:
    found: LogEvidence
    seen: dict[str, int]  # failures, by mode
    tally: Tally
    # These two are about the uncertainties with states, and `factors` has the continuous ones.
    prior: Labelled
    posterior: Labelled
    factors: Mapping[str, FactorBelief]
    estimates: list[FactorEstimate]


@dataclass(frozen=True, eq=False)
class Situation:
    problem: Problem
    start: Start
    beliefs: Labelled
    failures_so_far: Mapping[str, int] = field(default_factory=dict)  # by group of modes
    warnings: tuple[str, ...] = ()
    day: date | None = None  # the last that is past. It and `farm` are None for a farm that is yet to start
    farm: FarmToday | None = None
    log: WeighedLog | None = None

    def carried_to(self, study: Study) -> tuple[Problem, Labelled]:
        """The problem and beliefs of a study with other years. A continuous belief's bands depend on those."""
        problem = problem_of(study, self.problem.timeline.start_hour, self.problem.current)
        stated = with_states_only(problem)
        beliefs = self.beliefs.only(stated.first_states)
        if self.log:
            watched = _watched(self.log.found)
            factors = {
                name: FactorBelief(stated, each.node, watched) for name, each in self.log.factors.items()
            }
            problem = with_bands(stated, list(study.uncertainties), factors, beliefs)
        return problem, with_band_chances(problem, beliefs)

    @property
    def log_files(self) -> dict[str, Path]:
        """By what a report calls each."""
        return by_role(self.log.found.paths if self.log else [])


def situation_of(study: Study, given: Facts | None = None) -> Situation:
    """`given` holds the options of `update`. With neither those nor a `today`, the farm is yet to start."""
    if given is not None:
        return _from_facts(study, facts_of(study, given))
    if study.today is None:
        problem = problem_of(study)
        with blaming(source_of(study).place(["uncertainties"]), DiagramError):
            return Situation(problem, Start(), infer(problem.uncertainties))
    try:
        today = _from_facts(study, facts_of(study, Facts()))
    except InputError as error:
        raise InputError(with_keys_for_options(str(error))) from None
    return replace(today, warnings=tuple(map(with_keys_for_options, today.warnings)))


def _from_facts(study: Study, facts: Facts) -> Situation:
    current, evidence = facts.current, facts.evidence
    check_states(study, "--evidence", evidence)
    if current is not None:
        check_strategy(study, "--current", current)
    logs = [read_failure_log(path, facts.options) for path in facts.logs]
    day_first = facts.options.day_first if facts.options else None
    since, day = parse_day("--since", facts.since, day_first), parse_day("--as-of", facts.as_of, day_first)
    found = read_evidence(study, logs, facts.sites, since, day, facts.down) if logs else None
    day = found.as_of if found else day
    assert day, "without a log, the facts are those of a `today`, which has a date"
    problem = problem_of(study, hour_after(study, day), current)
    farm = farm_today(study, problem, found, is_given=facts.down is not None) if found else None
    farm = with_orders_given(study, problem, farm or farm_as_given(problem, facts.down))
    year = int(problem.timeline.stage_years[0])
    with blaming(source_of(study).place(["uncertainties"]), DiagramError):
        prior = infer(problem.uncertainties, year=year)
    with blaming("--evidence", ModelError):
        known = infer(problem.uncertainties, year=year, evidence=evidence) if evidence else prior
    today = Situation(
        problem=problem,
        start=Start(
            list(study.strategies).index(current) if current else NO_STRATEGY,
            farm.down,
            farm.orders,
            stock=tuple(study.today.stock.items()) if study.today else (),
        ),
        beliefs=known,
        warnings=(*about_today(study, problem, evidence), *about_the_block(study, problem, day, found)),
        day=day,
        farm=farm,
    )
    if found is None:
        return replace(today, warnings=(*farm.warnings, *today.warnings))
    return _after_the_log(study, today, found, farm, prior, evidence)


def _after_the_log(
    study: Study,
    today: Situation,
    found: LogEvidence,
    farm: FarmToday,
    prior: Labelled,
    evidence: Mapping[str, str],
) -> Situation:
    """`today` has the beliefs that the known states alone give."""
    problem, year = today.problem, int(today.problem.timeline.stage_years[0])
    seen = {mode: int((found.log.events["mode"] == mode).sum()) for mode in problem.modes}
    stated = with_states_only(problem)
    tally = Tally.of(stated, found.exposure, seen, found.modes_by_site)
    factors = {
        name: FactorBelief(stated, study.uncertainties[name], _watched(found)) for name in problem.continuous
    }
    weight = joint_log_likelihood([tally.log_likelihood, *(each.log_likelihood for each in factors.values())])
    with blaming(listed(map(str, found.paths)), ModelError):
        posterior = infer(stated.uncertainties, year=year, evidence=evidence, log_likelihood=weight)
    before = prior.only(stated.first_states)
    estimates = list(factor_estimates(factors, before, posterior))
    weighed = with_bands(stated, list(study.uncertainties), factors, posterior)
    with blaming(listed(map(str, found.paths)), ModelError):
        check_size_of_rates(weighed)
    beliefs = with_band_chances(weighed, posterior)
    return replace(
        today,
        problem=replace(weighed, range_weights=range_weights(study, weighed, beliefs, found.exposure, seen)),
        beliefs=beliefs,
        failures_so_far={g.name: sum(seen[mode] for mode in g.modes) for g in mode_groups(weighed)},
        warnings=(
            *found.warnings,
            *farm.warnings,
            *about_the_counts(problem, tally, prior, today.beliefs),
            *about_the_factors(study, found, estimates),
            *about_the_patterns(problem, found, prior),
            *about_the_period(found),
            *today.warnings,
        ),
        log=WeighedLog(found, seen, tally, before, posterior, factors, estimates),
    )


def _watched(found: LogEvidence) -> list[Watched]:
    return [
        Watched(
            exposure,
            {
                mode: log.events["age"][log.events["mode"] == mode].to_numpy(float)
                for mode in exposure.portfolio.modes
            },
        )
        for log, exposure, _ in found.parts
    ]
