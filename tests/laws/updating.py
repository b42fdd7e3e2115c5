"""An owner who runs `update` at every review, with a log that has no repair dates, and does as it says."""

import random
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import jackup
from decision.costs.draws import Draws
from decision.framing.arrays import Labelled
from decision.framing.ranges import DRAWS_FOR_TAILS
from decision.policy.cases import cases_of
from decision.policy.following import follow
from decision.policy.replay import FIRST_FRESH_LIFETIME
from jackup.study.setup import simulator_of
from jackup.study.weather import weather_of
from simulators.operations.batches import Workers
from simulators.operations.kernel.records import DAY, FAILED, FINISHED, WARNED
from simulators.operations.timeline import Start

FIRST_YEAR = 2001


def day_of(minutes):
    """The model's years have no 29 February."""
    years, days = divmod(int(minutes) // DAY, 365)
    return (date(2001, 1, 1) + timedelta(days)).replace(year=FIRST_YEAR + years)


def log_of(problem, events, year):
    """A row for each job that was opened before this study year."""
    rows, is_open = ["turbine,component,date"], set()
    for event in events[events["time"] < year * 365 * DAY]:
        job = (int(event["task"]), int(event["turbine"]))
        if event["kind"] == FINISHED:
            is_open.discard(job)
        elif event["kind"] in (WARNED, FAILED) and job not in is_open:
            is_open.add(job)
            rows.append(f"T{job[1]},{problem.portfolio.tasks[job[0]].name},{day_of(event['time'])}")
    return "\n".join(rows)


def extra_cost_of_updating(decision, number, lifetimes):
    """In one fresh lifetime and scenario: what following `update` costs over following the decision's own policy."""
    workings = decision._workings
    process, names = workings.process.at_simulated_rates(), workings.strategies
    problem = process.problem
    study = workings.study.model_copy(update={"commissioned": date(FIRST_YEAR, 1, 1)})
    weather, life = (
        weather_of(study, problem)[0],
        range(FIRST_FRESH_LIFETIME + number, FIRST_FRESH_LIFETIME + number + 1),
    )
    cases = cases_of(process, study.seed, life)
    [case] = random.Random(number + study.seed).choices(range(len(cases.life)), cases.weight)
    its_rates = np.roll(problem.rates[0], -cases.rates[case], axis=0)
    logger, _ = simulator_of(study, problem, weather, its_rates, Start(), Workers())
    first = workings.advice.advised.policy[0]
    path = [int(first.values[tuple(cases.states[axis][case] for axis in first.axes)])]
    with tempfile.TemporaryDirectory() as folder:
        for stage in problem.stages[1:]:
            year = problem.timeline.year(stage)
            (log := Path(folder, "log.csv")).write_text(
                log_of(problem, logger.events(life.start, path), year)
            )
            known = {
                name: list(node.states)[cases.states[problem.state_at(name, stage)][case]]
                for name, node in problem.uncertainties.items()
                if problem.revealed_at(name) <= stage and name not in problem.continuous
            }
            update = jackup.update(
                study,
                log,
                as_of=date(FIRST_YEAR + year - 1, 12, 31),
                current=names[path[-1]],
                evidence=known,
                lifetimes=lifetimes,
                jobs=1,
                analysis=False,
            )
            path.append(names.index(update.decision.recommendation.strategy))
    models = simulator_of(study, problem, weather, problem.rates[0], Start(), Workers())
    simulator, prices = Draws(*models, DRAWS_FOR_TAILS).models(life)  # the draw that made the log
    policies = [[Labelled((), np.array(s)) for s in path], workings.advice.advised.policy]
    steps = follow(process, simulator, prices, policies, simulator.histories(life), cases)
    updated, advised = sum(step.spent(cases.factors) for step in steps)[:, case]
    return updated - advised
