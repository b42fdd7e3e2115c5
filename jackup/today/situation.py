"""From a study and the facts of today to the problem, the farm and the beliefs that a command starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from decision.beliefs.evidence import Tally
from decision.beliefs.failure_counts import mode_groups
from decision.beliefs.inference import infer
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from jackup.errors import InputError, blaming, suggest
from jackup.readers.logs.failure_log import read_failure_log
from jackup.readers.logs.options import LogOptions
from jackup.readers.logs.period import parse_day
from jackup.study.model import Study, source_of
from jackup.study.setup import check_states, problem_of
from jackup.today.evidence import LogEvidence, read_evidence
from jackup.today.farm import Farm, farm_today
from jackup.today.turbines_down import Down
from jackup.today.warnings import about_the_counts, about_the_patterns, about_the_period, about_today
from jackup.words import listed
from networks import DiagramError
from simulators.inputs import ModelError
from simulators.operations.kernel.records import NO_STRATEGY
from simulators.operations.timeline import Start


@dataclass(frozen=True)
class Facts:
    """What the owner says of today, as `update` takes it."""

    logs: Sequence[Path]
    options: LogOptions | None = None
    as_of: date | str | None = None
    since: date | str | None = None
    sites: Sequence[str] = ()
    current: str | None = None
    evidence: Mapping[str, str] = field(default_factory=dict)
    down: Down = None


@dataclass(frozen=True, eq=False)
class WeighedLog:
    found: LogEvidence
    seen: dict[str, int]  # failures, by mode
    tally: Tally
    prior: Labelled


@dataclass(frozen=True, eq=False)
class Situation:
    problem: Problem
    start: Start
    beliefs: Labelled
    failures_so_far: Mapping[str, int] = field(default_factory=dict)  # by group of modes
    warnings: tuple[str, ...] = ()
    farm: Farm | None = None  # None at commissioning
    log: WeighedLog | None = None


def situation_of(study: Study, facts: Facts | None = None) -> Situation:
    """Without facts it is the day of commissioning, and the study's own probabilities hold."""
    if facts is None:
        problem = problem_of(study)
        with blaming(source_of(study).place(["uncertainties"]), DiagramError):
            return Situation(problem, Start(), infer(study.uncertainties))
    current, evidence = facts.current, facts.evidence
    check_states(study, "--evidence", evidence)
    if current is not None and current not in study.strategies:
        raise InputError(
            f"--current {current}: the study has no such strategy. {suggest(current, study.strategies)}"
        )
    logs = [read_failure_log(path, facts.options) for path in facts.logs]
    day_first = facts.options.day_first if facts.options else None
    period = parse_day("--since", facts.since, day_first), parse_day("--as-of", facts.as_of, day_first)
    found = read_evidence(study, logs, facts.sites, *period, facts.down)
    problem = problem_of(study, found.review_hour, current)
    farm = farm_today(study, problem, found, is_given=facts.down is not None)
    seen = {mode: int((found.log.events["mode"] == mode).sum()) for mode in problem.modes}
    tally = Tally.of(problem, found.exposure, seen, found.modes_by_site)
    year = int(problem.timeline.stage_years[0])
    prior = infer(study.uncertainties, year=year)
    with blaming("--evidence", ModelError):
        known = infer(study.uncertainties, year=year, evidence=evidence) if evidence else prior
    with blaming(listed(map(str, facts.logs)), ModelError):
        posterior = infer(
            study.uncertainties, year=year, evidence=evidence, log_likelihood=tally.log_likelihood
        )
    return Situation(
        problem=problem,
        start=Start(
            list(study.strategies).index(current) if current else NO_STRATEGY, farm.down, farm.orders
        ),
        beliefs=posterior,
        failures_so_far={g.name: sum(seen[mode] for mode in g.modes) for g in mode_groups(problem)},
        warnings=(
            *found.warnings,
            *farm.warnings,
            *about_the_counts(problem, tally, prior, known),
            *about_the_patterns(problem, found, prior),
            *about_the_period(found),
            *about_today(study, problem, evidence),
        ),
        farm=farm,
        log=WeighedLog(found, seen, tally, prior),
    )
