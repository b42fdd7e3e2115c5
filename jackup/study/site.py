"""The portfolio that a study's sites make up, and their prices."""

from collections.abc import Mapping

import numpy as np

from decision.framing.budgeting import Budgeting, has_fixed_prices
from decision.framing.money_keys import MarkedPrice
from jackup.study.keys import Site, StudyKeys
from simulators.inputs import FloatArray, ModelError, in_force
from simulators.operations.grid import LENGTH_KEYS, GridKeys
from simulators.operations.portfolio import Portfolio, SiteWork
from simulators.operations.tasks import FailureMode, Service

Steps = Mapping[str, float | MarkedPrice]


def steps_of(price: float | Steps) -> Steps:
    return price if isinstance(price, Mapping) else {"0": price}


def price_steps(price: float | Steps) -> dict[int, float]:
    steps = steps_of(price).items()
    return {int(year): step.price if isinstance(step, MarkedPrice) else step for year, step in steps}


def site_steps(study: StudyKeys) -> list[Steps]:
    prices = (site.electricity_price for site in study.sites.values())
    return [steps_of(study.electricity_price if price is None else price) for price in prices]


def site_prices(study: StudyKeys) -> list[dict[int, float]]:
    """As they are written, whether or not they follow inflation."""
    return list(map(price_steps, site_steps(study)))


def real_site_prices(study: StudyKeys, today_year: float) -> list[dict[int, float]]:
    """In today's money. A price that doesn't follow inflation has a step for each year."""
    years, prices = np.arange(study.life_years), site_prices(study)
    worth = (1 + (study.inflation or 0)) ** (today_year - years - 0.5).clip(max=0)
    return [
        dict(enumerate((in_force(steps, years) * worth ** in_force(fixed, years)).tolist()))
        if any(fixed.values())
        else steps
        for steps, fixed in zip(prices, budgeting_of(study).fixed_electricity, strict=True)
    ]


def budgeting_of(study: StudyKeys) -> Budgeting:
    return Budgeting(
        commissioned=study.commissioned,
        first_month=study.financial_year_starts,
        inflation=study.inflation or 0,
        has_fixed_prices=has_fixed_prices({key: its for key, its in study if key != "life_extension"}),
        fixed_electricity=tuple(
            {int(year): float(has_fixed_prices(step)) for year, step in steps.items()}
            for steps in site_steps(study)
        ),
    )


def portfolio_of(study: StudyKeys) -> Portfolio:
    sites = [
        SiteWork(
            name=name,
            turbines=site.turbines,
            start_year=site.start_year,
            end_year=min(site.start_year + (site.life_years or study.life_years), study.life_years),
            distance_km=site.distance_km,
            failures=_at_its_lengths(site, study.failures if site.failures is None else site.failures),
            services=study.services if site.services is None else site.services,
            grid_keys=GridKeys.model_construct(**{k: v for k, v in site if k in GridKeys.model_fields}),
        )
        for name, site in study.sites.items()
    ]
    plans = [strategy.plan for strategy in study.strategies.values()]
    return Portfolio(sites, study.vessels, plans, study.technicians, _transit_hours(study))


def _at_its_lengths(site: Site, modes: Mapping[str, FailureMode]) -> Mapping[str, FailureMode]:
    """A mode with a `rate_per_km` gets the `rate` of the site's mean cable."""
    by_length = {
        name: mode.model_copy(
            update={"rate": per_km * float(np.mean(getattr(site, LENGTH_KEYS[mode.part_of])))}
        )
        for name, mode in modes.items()
        if (per_km := getattr(mode, "rate_per_km", None)) is not None
    }
    return {**modes, **by_length} if by_length else modes


def task_key(study: StudyKeys, site: str, name: str, work: FailureMode | Service) -> tuple[str, ...]:
    """Where in the study a site's failure mode or service is written."""
    part = "services" if isinstance(work, Service) else "failures"
    return (part, name) if getattr(study.sites[site], part) is None else ("sites", site, part, name)


def _transit_hours(study: StudyKeys) -> FloatArray:
    """[from site, to site]. A time given one way holds both ways, unless the other is given too."""
    names, given = list(study.sites), study.transit_hours
    if not isinstance(given, dict):
        return (given or 0) * (1 - np.eye(len(names)))
    hours = np.zeros((len(names), len(names)))
    for row, column in np.argwhere(1 - np.eye(len(names))):
        here, there = names[row], names[column]
        time = given.get(here, {}).get(there, given.get(there, {}).get(here))
        if time is None:
            raise ModelError(
                f"there is no time between {here} and {there}. Add {here}: {{{there}: ...}}.", "transit_hours"
            )
        hours[row, column] = time
    return hours
