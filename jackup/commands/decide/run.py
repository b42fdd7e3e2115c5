"""`jackup.decide`: from a study to the best staged strategy."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, cast

from decision.analysis.safety import advice_with_safety
from decision.beliefs.learning import Process, check_totals_fit
from decision.policy.advice import Adviser
from jackup.commands.decide.life_extension import with_life_extension
from jackup.commands.decide.precision import adviser_to, read_precision
from jackup.commands.decide.result import Decision, decision_of
from jackup.commands.decide.stored.decision import StoredDecision, stored_decision
from jackup.commands.decide.stored.sensitivity import stored_sensitivity
from jackup.commands.decide.workings import Workings
from jackup.errors import InputError, blaming
from jackup.estimating.duration import announce
from jackup.estimating.work import Workload
from jackup.forking import side_by_side
from jackup.reporting.terms import last_repairs
from jackup.running import working
from jackup.study.loading import revalidated
from jackup.study.model import Study, source_of
from jackup.study.saved.cost_tables import fingerprint, read_cost_tables
from jackup.study.setup import acting_leads, input_files, simulator_of
from jackup.study.warnings import study_warnings
from jackup.study.weather import weather_of
from jackup.today.situation import Situation, situation_of
from jackup.tuning.saved import as_in_tables
from jackup.tuning.tuning import tune
from networks import DiagramError
from simulators.operations.batches import Progress, Workers


def decide(
    study: Study,
    *,
    lifetimes: int | None = None,
    seed: int | None = None,
    precision: float | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    tables: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    analysis: bool = True,
) -> Decision:
    """Find the best strategy for each review, what it costs and how bad it can get.

    Args:
        study: As from `load_study`.
        lifetimes: How many to simulate, in place of the study's.
        seed: In place of the study's.
        precision: A share of the cost, such as 0.005 or "0.5%". Lifetimes are added until it is known that well.
        jobs: The number of threads, by default one a core. It doesn't change the result.
        scheduler: The address of a dask cluster to simulate on. It doesn't change the result.
        progress: Called with the name of a step and the share of it that is done.
        tables: A saved cost_tables.csv. Costs then come from it, and nothing is simulated.
        analysis: Without it, the sensitivity is skipped.

    Returns:
        The policy, with its costs, risk, value of information and sensitivity.

    Raises:
        InputError: The study, a file that it names or an argument can't be used.

    Examples:
        >>> import jackup
        >>> decision = jackup.decide(jackup.load_study(), lifetimes=8, analysis=False)
        >>> decision.recommendation.strategy
        'purchase'
    """
    for option, value in (("lifetimes", lifetimes), ("precision", precision), ("scheduler", scheduler)):
        if tables is not None and value is not None:
            raise InputError(f"--{option} has no effect with --tables, where nothing is simulated. Give one.")
    study, precision = revalidated(study, lifetimes=lifetimes, seed=seed), read_precision(precision)
    file = None if tables is None else Path(tables)
    with working(jobs, scheduler, progress) as workers:
        today = situation_of(study)
        if file is None:
            refuse_too_many_totals(study, today)
            work = Workload(study, today.problem).decide(analysis=analysis)
            announce(work, workers.progress, jobs, scheduler, may_grow=precision is not None)
        return advise(study, today, workers, tables=file, precision=precision, analysis=analysis)


def refuse_too_many_totals(study: Study, today: Situation) -> None:
    """Before a run is announced."""
    with blaming(source_of(study).place(["uncertainties"]), DiagramError):
        check_totals_fit(today.problem, today.beliefs)


def advise(
    study: Study,
    today: Situation,
    workers: Workers,
    *,
    tables: Path | None = None,
    precision: float | None = None,
    frontier: bool = True,
    analysis: bool = True,
) -> Decision:
    """What `decide`, `update` and `sweep` share. Without `frontier`, only `max_cvar95` calls for one."""
    study, today, tuned, notes = as_in_tables(study, today, tables) if tables else tune(study, today, workers)
    problem, start = today.problem, today.start
    warnings = [*(today.warnings if study.today else ()), *study_warnings(study, problem), *notes]
    replayer = confirmer = None
    with blaming(source_of(study).place(["uncertainties"]), DiagramError):
        process = Process(problem, today.beliefs)
        if tables:
            cost_tables, made_for, more = read_cost_tables(tables, study, problem, _fingerprint(study, today))
            adviser = Adviser(process, cost_tables, study.seed)
        else:
            weather, more = weather_of(study, problem)
            from decision.policy.refinement import simulated_adviser
            from decision.policy.replay import FIRST_CONFIRMING_LIFETIME, replay

            simulator, prices = simulator_of(study, problem, weather, problem.rates[0], start, workers)
            reprices = analysis or problem.portfolio.charters_out  # a warning depends on it
            simulate = partial(simulated_adviser, process, simulator, prices, for_repricing=reprices)
            if precision is None:
                adviser = simulate(study.lifetimes, workers)
            else:
                adviser, lifetimes = adviser_to(precision, study, simulate, workers)
                study = revalidated(study, lifetimes=lifetimes)
            replayer = partial(
                replay, adviser.process, simulator, prices, lifetimes=study.lifetimes, workers=workers
            )
            confirmer = partial(replayer, first=FIRST_CONFIRMING_LIFETIME)
            made_for = _fingerprint(study, today)
        workers.progress("Solving the decision", 0)
        if frontier or study.max_cvar95 is not None:
            advice, safety = advice_with_safety(adviser, replayer, confirmer, study.max_cvar95, study.seed)
        else:
            advice, safety = adviser.advise(replayer), None
    inputs = tuple(input_files(study))
    leads = {} if tables else acting_leads(study, simulator)
    workings = Workings(
        study,
        adviser.process,
        adviser,
        advice,
        adviser.tables,
        made_for,
        today,
        inputs,
        tables,
        precision,
        leads,
        {} if tables else last_repairs(study.strategies, simulator.portfolio, study.commissioned),
        tuned=tuned,
        safety=safety,
    )
    workers.progress("Analysing the decision", 0)
    stored = (_with_sensitivity if analysis else stored_decision)(workings, warnings + more)
    return decision_of(workings, with_life_extension(stored, workings, workers))


def _with_sensitivity(workings: Workings, warnings: list[str]) -> StoredDecision:
    """It takes longer than all the rest. A command that asks for it goes on to draw its report."""
    parts: list[Callable[[], Any]] = [
        partial(stored_decision, workings, warnings),
        partial(stored_sensitivity, workings.by_tables),
    ]
    stored, sensitivity = side_by_side(parts, meanwhile=partial(import_module, "jackup.reporting.files"))
    return replace(cast(StoredDecision, stored), sensitivity=sensitivity)


def _fingerprint(study: Study, today: Situation) -> str:
    """Tables that start from a vessel in hand or a backlog must not pass for those of another start."""
    problem, start = today.problem, today.start
    if study.today is None:
        return fingerprint(study) + "+update" * bool(problem.current or start.down)
    facts = [problem.timeline.start_hour, problem.committed_until_hour, problem.exit_cost, asdict(start)]
    return f"{fingerprint(study)}+{hashlib.sha256(json.dumps(facts, default=int).encode()).hexdigest()[:6]}"
