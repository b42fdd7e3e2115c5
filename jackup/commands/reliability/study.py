"""A study's failure modes as components, and the value of its turbines' availability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from decision.analysis.availability_value import AvailabilityValue, availability_value
from jackup.commands.simulate.result import Simulation
from jackup.commands.simulate.run import simulate
from jackup.errors import InputError
from jackup.study.model import Study, source_of
from jackup.study.site import portfolio_of, real_site_prices
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray, in_force
from simulators.operations.batches import Progress
from simulators.reliability.components import Component

_FEW_FAILURES = 100


@dataclass(frozen=True, eq=False)
class StudyLink:
    """Where the components came from, and what the simulator found for the same farm."""

    strategy: str
    lifetimes: int
    seed: int
    simulated_availability: float
    service_share: float  # of all turbine time. The chain has no services
    simulated_by_year: FloatArray


@dataclass(frozen=True, eq=False)
class StudyComponents:
    components: dict[str, Component]
    failures_by_year: pd.DataFrame  # per turbine-day, by study year and component
    value: AvailabilityValue
    link: StudyLink


def from_study(
    study: Study, strategy: str | None, progress: Progress | None, warnings: list[str]
) -> StudyComponents:
    """Failure rates are the life curves' means. Repair times are simulated, so they hold all the waiting."""
    portfolio, edges = portfolio_of(study), np.arange(study.life_years + 1.0)
    turbine_years = portfolio.turbine_years(edges).sum(axis=1)
    of_turbines = [mode for mode in portfolio.modes if mode not in portfolio.grid_modes]
    warnings += [f"{mode} is no part of a turbine, so it is left out." for mode in portfolio.grid_modes]
    failures = pd.DataFrame({mode: np.diff(portfolio.expected_failures(mode, edges)) for mode in of_turbines})
    per_year = failures.sum() / turbine_years.sum()
    rare, per_year = per_year.index[per_year < 1e-6], per_year[per_year >= 1e-6]
    if per_year.empty:
        raise InputError(
            f"{source_of(study).place(['failures'])}: nothing fails in this study. Add a failure mode."
        )
    whole_life = study.model_copy(update={"today": None})
    simulation = simulate(whole_life, strategy, progress=progress)
    warnings += [*simulation.warnings, *(f"{name} all but never fails, so it is left out." for name in rare)]
    repair_days = _repair_days(study, simulation, list(per_year.index), warnings)
    components = {
        name: Component(failures_per_year=rate, repair_days=repair_days[name])
        for name, rate in per_year.items()
    }
    in_service = turbine_years > 0
    service_hours = simulation.by_mode["hours_down", "mean"].drop(portfolio.modes).sum()
    link = StudyLink(
        simulation.strategy,
        study.lifetimes,
        study.seed,
        float(simulation.availability["mean"]["time"]),
        float(service_hours / turbine_years.sum() / HOURS_PER_YEAR),
        simulation.by_year["time_availability", "mean"].to_numpy()[in_service],
    )
    by_year = failures[list(components)].div(turbine_years * DAYS_PER_YEAR, axis=0)[in_service]
    return StudyComponents(components, by_year, _value(study, simulation), link)


def _repair_days(
    study: Study, simulation: Simulation, modes: list[str], warnings: list[str]
) -> dict[str, float]:
    work_hours = {task.name: task.work.hours for task in portfolio_of(study).tasks}
    days = {}
    for name in modes:
        hours, failures = (simulation.by_mode[figure, "mean"][name] for figure in ("hours_down", "failures"))
        if failures * study.lifetimes < _FEW_FAILURES:
            basis = "is uncertain" if hours else "is its repair_hours alone"
            warnings.append(
                f"{name} failed under {_FEW_FAILURES} times in all, so its repair time {basis}. Raise --lifetimes."
            )
        days[name] = max((hours / failures if hours else work_hours[name]) / HOURS_PER_DAY, 1e-4)
    return days


def _value(study: Study, simulation: Simulation) -> AvailabilityValue:
    """Our own rule: an hour gained is worth what a simulated hour down lost, as downtime goes with the wind."""
    portfolio, years = portfolio_of(study), np.arange(study.life_years)
    turbine_years = portfolio.turbine_years(np.arange(study.life_years + 1.0))
    lost_mwh, kept = simulation.quantities["mean"]["lost_mwh"], simulation.availability["mean"]["energy"]
    if not lost_mwh or kept == 1:
        raise InputError(
            "--lifetimes: no energy was lost in these lifetimes, so nothing can be learned. Give more."
        )
    possible_mwh = lost_mwh / (1 - kept)
    derating = {task.name for task in portfolio.tasks if getattr(task.work, "output_lost", 1) < 1}
    stopping = [mode for mode in portfolio.modes if mode not in {*derating, *portfolio.grid_modes}]
    mwh, hours = (simulation.by_mode[name, "mean"][stopping].sum() for name in ("lost_mwh", "hours_down"))
    at_stake_mwh = mwh / hours * turbine_years.sum() * HOURS_PER_YEAR if hours else possible_mwh
    prices = np.transpose([in_force(steps, years) for steps in real_site_prices(study, years[0])])
    income = at_stake_mwh * (turbine_years * prices).sum(axis=1) / turbine_years.sum()
    made_mwh = possible_mwh - lost_mwh
    return availability_value(made_mwh / len(years), at_stake_mwh / len(years), income, study.discount_rate)
