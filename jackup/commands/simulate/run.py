"""`jackup.simulate`: one strategy, kept for life, in one scenario."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from decision.analysis.bottlenecks import backlogs
from decision.analysis.savings import saving_by_sharing
from decision.beliefs.log_summary import state_chances
from decision.costs.fixed_strategy import Lifetimes, run_strategy
from decision.framing.budgeting import with_fixed_prices_scaled
from decision.measures.estimates import Estimate
from jackup.commands.simulate.result import Simulation, simulation_of
from jackup.estimating.duration import announce
from jackup.estimating.work import Workload
from jackup.running import working
from jackup.study.loading import revalidated
from jackup.study.model import Study
from jackup.study.setup import PartOf, check_states, check_strategy, problem_of, simulator_of
from jackup.study.site import Steps, portfolio_of, site_steps, steps_of
from jackup.study.warnings import study_warnings
from jackup.study.weather import drawn_studies, weather_of
from jackup.today.situation import Situation, situation_of
from jackup.tuning.tuning import tune
from jackup.words import percent
from simulators.operations.batches import Progress, Workers
from simulators.operations.simulator import Simulator


def simulate(
    study: Study,
    strategy: str | None = None,
    *,
    states: Mapping[str, str] | None = None,
    lifetimes: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate one strategy, kept for life, in one scenario.

    Args:
        study: As from `load_study`.
        strategy: Its name. By default, the one in force `today`, or else the study's first.
        states: A state for some uncertainties. The factors of all others are 1, unless the study's `today`
            has them as known, or has a log: a failure rate then takes its likeliest state.
        lifetimes: How many to simulate, in place of the study's.
        seed: In place of the study's.
        jobs: The number of threads, by default one a core. It doesn't change the result.
        scheduler: The address of a dask cluster to simulate on. It doesn't change the result.
        progress: Called with the name of a step and the share of it that is done.

    Returns:
        Its availability, downtime and costs.

    Raises:
        InputError: The study, a file that it names or an argument can't be used.

    Examples:
        >>> import jackup
        >>> result = jackup.simulate(jackup.load_study(), "purchase", lifetimes=4)
        >>> print(f"{result.availability.loc['time', 'mean']:.1%}")
        99...%
    """
    study, states = revalidated(study, lifetimes=lifetimes, seed=seed), dict(states or {})
    names, today = list(study.strategies), situation_of(study)
    problem = today.problem
    warnings: list[str] = []
    strategy = problem.current if strategy is None else strategy
    if strategy is None:
        strategy = names[0]
        warnings += [f"no --strategy was given, so this is the study's first, {strategy}."] * (len(names) > 1)
    check_strategy(study, "--strategy", strategy)
    check_states(study, "--state", states)
    warnings += [
        f"--state {name} has no effect: it scales nothing." for name in states if name not in problem.scaling
    ]
    if not study.strategies[strategy].covers(problem.timeline.stage_years[0], study.life_years):
        warnings.append(
            f"{strategy} is kept for life here, though its from_year or to_year doesn't allow that."
        )
    if (
        problem.commitment
        and not problem.commitment.allows(problem.timeline.start_hour)[names.index(strategy)]
    ):
        warnings.append(f"{strategy} starts today here, though today.committed_until doesn't allow that.")
    if study.today:
        states, notes = _states_today(study.today.evidence, today, states)
        warnings += notes + ["what the sites save by sharing is left out, as they are running."] * (
            len(study.sites) > 1
        )
    is_shared = len(study.sites) > 1 and not study.today
    with working(jobs, scheduler, progress) as workers:
        announce(Workload(study, today.problem).simulate(strategy), workers.progress, jobs, scheduler)
        study, today, tuned, notes = tune(study, today, workers, only=strategy)
        warnings = [*today.warnings, *study_warnings(study, today.problem), *notes, *warnings]
        lives, simulator, weather_warnings = _run(study, today, strategy, states, workers)
        saving = _sharing_saves(study, strategy, states, workers, lives) if is_shared else None
    warnings += [*weather_warnings, *backlogs(today.problem, strategy, lives.open_jobs, lives.hours_down)]
    return replace(simulation_of(study, strategy, states, lives, simulator, saving, warnings), tuned=tuned)


def _states_today(
    known: Mapping[str, str], today: Situation, given: Mapping[str, str]
) -> tuple[dict[str, str], list[str]]:
    """What isn't given is as known, or for a failure rate as the log makes likeliest. With a note on the last."""
    problem, notes = today.problem, []
    states = {name: state for name, state in known.items() if name in problem.scaling} | dict(given)
    for name, chances in state_chances(problem, today.beliefs).items():
        is_open = name not in states and name not in problem.continuous  # which each lifetime draws from
        if today.log and is_open and problem.uncertainties[name].scales == "failure_rate":
            states[name] = max(chances, key=chances.__getitem__)
            notes.append(
                f"{name} is taken to be {states[name]}, its likeliest state after the log (chance "
                f"{percent(chances[states[name]])}). Give --state {name}=STATE for another."
            )
    return states, notes


def _run(
    study: Study,
    today: Situation,
    strategy: str,
    states: Mapping[str, str],
    workers: Workers,
    part_of: PartOf | None = None,
) -> tuple[Lifetimes, Simulator, list[str]]:
    problem = today.problem
    weather, warnings = weather_of(study, problem)
    problem = replace(
        problem, uncertainties={name: node for name, node in problem.scaling.items() if name in states}
    )
    scenario = problem.scenarios.tolist().index(
        [list(n.states).index(states[name]) for name, n in problem.scaling.items()]
    )
    simulator, prices = simulator_of(
        study,
        problem,
        weather,
        problem.rates[0][[problem.rates[1][scenario]]],
        today.start,
        workers,
        strategy,
        part_of,
    )
    number = list(study.strategies).index(strategy)
    return (
        run_strategy(problem, simulator, prices, number, scenario, study.lifetimes, workers),
        simulator,
        warnings,
    )


def _sharing_saves(
    study: Study, strategy: str, states: Mapping[str, str], workers: Workers, shared: Lifetimes
) -> Estimate:
    """The cost of the sites, each with its own copy of the vessels and technicians, less that of the portfolio."""
    alone, problem = [], problem_of(study)
    drawn = drawn_studies(study, problem, weather_of(study, problem)[0]) if study.ranges else None
    for number, (name, site) in enumerate(study.sites.items()):
        named = workers.called(f"Simulating {name} alone")
        part = partial(_alone, number=number, strategy=strategy)
        its = part(study)
        lives, *_ = _run(
            its, situation_of(its), strategy, states, named, PartOf(drawn, part) if drawn else None
        )
        alone.append((site.start_year, lives.figures["life", "cost"]))
    return saving_by_sharing(shared.figures["life", "cost"], alone, study.discount_rate)


def _alone(study: Study, number: int, strategy: str) -> Study:
    """One site as a study of its own, which starts when the site does and has only the vessels that it needs."""
    site, work = list(study.sites.values())[number], portfolio_of(study).sites[number]
    start, tasks = work.start_year, [*work.failures.values(), *work.services.values()]
    market = steps_of(study.day_rates.factors_by_year or 1)
    terms = study.strategies[strategy]
    hires = {
        name: hire.model_copy(update={"age_years": hire.age_years + start}) if hire.hire == "own" else hire
        for name, hire in terms.vessels.items()
        if any(name in task.vessel for task in tasks)
    }
    if cover := terms.insurance:
        share = site.turbines / sum(each.turbines for each in study.sites.values())
        cover = cover.model_copy(update={"premium_per_year": share * cover.premium_per_year})
    changes: dict[str, Any] = {
        "life_years": work.end_year - start,
        "reviews": (0, *(year - start for year in study.review_years if start < year < work.end_year)),
        "electricity_price": _counted_from(start, site_steps(study)[number]),
        "day_rates": study.day_rates.model_copy(update={"factors_by_year": _counted_from(start, market)}),
        "sites": {work.name: site.model_copy(update={"start_year": 0, "electricity_price": None})},
        "strategies": {
            strategy: terms.model_copy(
                update={"vessels": hires, "insurance": cover, "from_year": 0, "to_year": None}
            )
        },
        "transit_hours": None,
        "ranges": {},
    }
    alone: Study = with_fixed_prices_scaled(
        study.model_copy(update=changes), (1 + (study.inflation or 0)) ** -start
    )
    return alone


def _counted_from(start_year: int, steps: Steps) -> Steps:
    return {str(max(int(year) - start_year, 0)): steps[year] for year in sorted(steps, key=int)}
