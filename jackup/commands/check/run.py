"""`jackup.check`: all that can be found wrong with a study without simulating it."""

from math import prod
from typing import Any

import numpy as np

from jackup.commands.check.result import Checked
from jackup.estimating.duration import seconds_on, threads_of
from jackup.estimating.work import Workload
from jackup.running import check_jobs
from jackup.study.checks import drawn_failures
from jackup.study.loading import revalidated
from jackup.study.memory import peak_bytes
from jackup.study.model import Study
from jackup.study.setup import problem_today
from jackup.study.warnings import study_warnings
from jackup.study.weather import listing_every_mistake, weather_of
from jackup.today.situation import Situation, situation_of
from jackup.tuning.candidates import candidates_in, with_every_candidate
from simulators.inputs import FloatArray


def check(study: Study, *, jobs: int | None = None) -> Checked:
    """Read the study's weather and power curve, and see that every repair can be done.

    Args:
        study: From `load_study`. It is validated afresh, so it may have been changed with `model_copy`.
        jobs: The number of threads that the estimates are for, by default one a core.

    Returns:
        What was understood, the time and memory of `decide`, and warnings about input that may be a mistake.

    Raises:
        InputError: The study or one of its files can't be used, or some work never gets a weather window.
            The message lists all such mistakes.

    Examples:
        >>> import jackup
        >>> jackup.check(jackup.load_study()).scenarios
        9
    """
    check_jobs(jobs)
    study = revalidated(study)
    with listing_every_mistake(study):
        problem, life = problem_today(study), study.life_years
        today = situation_of(study) if study.today else None
    weather, warnings = weather_of(study, with_every_candidate(study, problem))
    portfolio = problem.portfolio
    turbine_years = portfolio.turbine_years(np.array([0, life]))[0]
    site_years = np.array([site.age(life) for site in portfolio.sites])

    def rates(modes: list[str], years: FloatArray) -> dict[str, float]:
        exposures = {mode: years[[mode in site.failures for site in portfolio.sites]].sum() for mode in modes}
        return {mode: float(portfolio.expected_failures(mode, life) / exposures[mode]) for mode in modes}

    hours = [len(site.record.wind_ms) for site in weather.sites]
    memory = peak_bytes(study, portfolio, drawn_failures(study, portfolio), hours, jobs or threads_of(None))
    seconds = seconds_on(Workload(study, today.problem if today else problem).decide(), threads_of(jobs))
    return Checked(
        study=study.name,
        turbines=portfolio.turbines,
        reviews=study.review_years,
        strategies=tuple(study.strategies),
        scenarios=prod(len(node.states) for node in problem.uncertainties.values()),
        failures_per_turbine_year=rates(
            [m for m in portfolio.modes if m not in portfolio.grid_modes], turbine_years
        ),
        grid_failures_per_site_year=rates(portfolio.grid_modes, site_years),
        weather_years=min(site.years_in_use for site in weather.sites),
        candidates={name: len(its) for name, its in candidates_in(study).items()},
        commissioned=study.commissioned,
        estimated_seconds=_two_figures(seconds),
        estimated_memory_mb=_two_figures(memory / 1e6),
        today=_facts(today) if today else None,
        warnings=(*(today.warnings if today else ()), *study_warnings(study, problem), *warnings),
    )


def _two_figures(number: float) -> int:
    return round(float(f"{number:.2g}"))


def _facts(today: Situation) -> dict[str, Any]:
    timeline = today.problem.timeline
    return {
        "date": str(today.day),
        "current": today.problem.current,
        "failures": sum(today.log.seen.values()) if today.log else None,
        "turbines_down": today.problem.portfolio.turbines_among(today.start.down),
        "reviews": [timeline.year(stage) for stage in range(timeline.stages)],
    }
