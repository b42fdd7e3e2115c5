"""Small, busy studies drawn from a seed, which between them use every rule of the simulator."""

import random
from itertools import chain

import numpy as np

from jackup.study.model import Study, timeline_of
from jackup.study.site import portfolio_of
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.simulator import Simulator
from simulators.operations.site_weather import SiteWeather, WeatherSettings
from simulators.operations.timeline import Start
from simulators.weather.record import HourlyRecord

CURVE = {"wind_ms": [3, 12, 25], "power_kw": [0, 5000, 5000]}


class Dice(random.Random):
    def one(self, *options):
        return self.choice(options)

    def some(self, **keys):
        """Each key with one of its options. None leaves it out."""
        picked = {key: self.choice(options) for key, options in keys.items()}
        return {key: value for key, value in picked.items() if value is not None}

    def months(self):
        return self.one(None, None, [4, 5, 6, 7, 8, 9], [11, 12, 1], self.sample(range(1, 13), 5))


def study_keys(seed):
    dice = Dice(seed)
    life_years = dice.one(2, 2, 2, 3)
    lifts, crews = dice.choice([(1, 0), (2, 0), (0, 1), (0, 2), (1, 1), (1, 1), (1, 2), (2, 1)])
    fleets = [
        [f"{kind}{n}" for n in range(count)] for kind, count in (("lift", lifts), ("crew", crews)) if count
    ]
    vessels = {name: _vessel(dice, name[:4]) for name in dice.sample([*chain(*fleets)], lifts + crews)}
    failures = {
        f"{names[0][:4]}_mode{n}": _mode(dice, names) for names in fleets for n in range(dice.one(1, 2, 2))
    }
    services = {f"service{n}": _service(dice, fleets[-1]) for n in range(dice.one(0, 1, 2) if crews else 0)}
    sites = {f"site{n}": _site(dice, life_years, is_first=not n) for n in range(dice.one(1, 1, 2, 3))}
    works = [*failures.values(), *services.values()]
    strategies = {"s0": _strategy(dice, vessels, works, failures, {})}
    for name in ("s1", "s2"):
        strategies[name] = _strategy(dice, vessels, works, failures, strategies["s0"]["vessels"])
    _add_deals(Dice(f"deals {seed}"), strategies, [*failures, *services])
    _add_spares(Dice(f"spares {seed}"), strategies, failures)
    pool = {"count": dice.one(4, 5, 7, 20), "cost_per_year": 6e4}
    pool["shift_hours"] = dice.one([7, 19], [7, 19], [0, 24], [14, 24], [0, 9])
    return {
        "life_years": life_years,
        "reviews": "yearly",
        "discount_rate": 0.07,
        "electricity_price": {"0": 120, "1": 60},
        "seed": seed,
        "lifetimes": 3,
        "sites": sites,
        "failures": failures,
        "services": services,
        "vessels": vessels,
        "strategies": strategies,
        **dice.some(
            commissioned=[None, "2020-02-29", "2021-07-01", "2019-10-17"], technicians=[None, pool, pool]
        ),
        **({"transit_hours": dice.one(0, 2.5, 13, 60)} if len(sites) > 1 else {}),
    }


def _site(dice, life_years, is_first):
    return {
        "turbines": dice.one(1, 2, 3, 4),
        "power_curve": CURVE,
        "hub_height_m": 90,
        "weather": {"record": "nora10", "wave_scale": dice.one(0.4, 0.6)},
        "distance_km": dice.one(0, 20, 55),
        "start_year": 0 if is_first else dice.one(0, 0, 1),
        **dice.some(life_years=[None, None, life_years - 1]),
    }


def _vessel(dice, kind):
    keys = {"type": kind, "value": 5e7, "mobilisation_cost": 1e5}
    keys |= dice.some(max_wave_m=[None, 1.25, 1.5, 2], max_wind_ms=[None, 12, 16])
    if kind == "lift":
        return keys | dice.some(move_hours=[None, 2.5, 8], work=["unbroken", "cumulative"])
    return keys | dice.some(
        speed_knots=[12, 20, 130],
        seats=[None, 4, 6],
        max_teams=[None, 1, 2],
        transfer_minutes=[None, 0, 50],
        distance_km=[None, None, 0],
    )


def _work(dice, names):
    return {"vessel": dice.sample(names, dice.randint(1, len(names))), "technicians": dice.one(1, 2, 3, 4)}


def _mode(dice, names):
    is_lift = names[0].startswith("lift")
    rate = dice.one(1.5, 4, 8) if is_lift else dice.one(3, 10, 25)
    wearing = {"shape": dice.one(1.5, 3), "characteristic_life_years": 1 / rate**0.5}
    young = {"shape": 0.6, "coefficient": rate, "to_year": 0.5}
    intensity = dice.one(
        {"rate": rate},
        {"rate": rate, "renewed": True},
        {"life_curve": [young, {"shape": 1.5, "coefficient": rate, "from_year": 0.25}]},
        {"life_curve": [wearing], "renewed": True},
        {"life_curve": [young, wearing | {"from_year": 0.1}], "renewed": True},
    )
    return {
        "repair_hours": dice.one(5, 20.5, 52, 90) if is_lift else dice.one(0.5, 3, 7.5, 26),
        "parts_cost": 1e4,
        **intensity,
        **_work(dice, names),
        **dice.some(output_lost=[None, None, 0.3, 0.6], parts_lead_days=[None, None, 1.3, 25]),
    }


def _service(dice, names):
    keys = dice.some(per_year=[0.7, 1, 2, 7], hours=[2, 15, 60], months=[dice.months()], parts_cost=[500])
    return keys | _work(dice, names)


def hire_terms(dice):
    lead = [None, 0.4, 6, 45, {"low": 1, "likely": 5, "high": 40}]
    kind = dice.one("spot", "spot", "spot", "campaign", "term", "own")
    keys = {"hire": kind, **dice.some(count=[None, None, 2, 3])}
    if kind == "spot":
        keys |= dice.some(batch=[None, None, 2, 3], max_wait_days=[None, 0, 9.5, 70], months=[dice.months()])
        keys |= dice.some(lead_days=lead, min_days=[None, None, 1.5, 14, 100, 400])
        return keys | (dice.some(extend=[None, False]) if "min_days" in keys else {})
    if kind == "campaign":
        return keys | dice.one(
            {"start_month": dice.randint(1, 12), "days": dice.one(10.5, 60, 200, 365)},
            {"start_months": [12, 3, 7], "days": dice.one(4, 45, 90)},
        )
    if kind == "own":
        keys |= {"running_cost_per_day": 9000, "charter_out": {"day_rate": 5e4, "utilisation": 0.3}}
    elif years := dice.one(None, 0.6, 1, 1.5, 4):
        keys |= {"commit_years": years, **dice.some(exit_share=[None, 0.4], indexed=[None, True])}
    return keys | dice.some(lead_days=[*lead, 500])


def _strategy(dice, vessels, works, failures, earlier):
    """It may keep some of an earlier strategy's terms, and lack a vessel that another can stand in for."""
    hires = {}
    for name in vessels:
        keeps = name in earlier and dice.random() < 0.3
        hires[name] = earlier[name] | dice.some(count=[None, 1, 2]) if keeps else hire_terms(dice)
        if keeps and hires[name]["hire"] in ("term", "own"):
            hires[name] |= dice.some(lead_days=[None, 20])
    spare = dice.choice(list(vessels))
    if all(work["vessel"] != [spare] for work in works) and dice.random() < 0.5:
        del hires[spare]
    monitoring = dice.some(share_seen=[0.5, 1], days_ahead=[2, 20.5, 90], modes=[None, list(failures)[:1]])
    contract = {"fee_per_turbine_year": 1e5, "availability_guarantee": 0.95, "liability_cap": 4e5}
    return {"vessels": hires} | dice.some(
        monitoring=[None, monitoring], contract=[None, None, None, contract]
    )


def _add_deals(dice, strategies, modes):
    """Frameworks, and contracts with a scope."""
    framework = {"retainer_per_year": 3e5, **dice.some(commit_years=[None, 0.6, 1.5, 4])}
    for strategy in strategies.values():
        for name, hire in strategy["vessels"].items():
            if hire["hire"] == "spot" and dice.random() < 0.4:
                strategy["vessels"][name] = hire | framework
        if "contract" in strategy or ("monitoring" in strategy and dice.random() < 0.4):
            strategy["contract"] = strategy.get("contract", {"fee_per_turbine_year": 1e5}) | dice.some(
                covers=[None, None, "parts", "vessels"],
                modes=[None, dice.sample(modes, dice.randint(1, len(modes)))],
            )


def _add_spares(dice, strategies, failures):
    for strategy in strategies.values() if dice.one(True, True, False) else ():
        strategy["spares"] = {
            mode: {"stock": dice.one(0, 1, 2, 6), "holding_share_per_year": 0.1, "resale_share": 0.5}
            for mode in failures
            if dice.one(True, True, False)
        }


def stormy_record(seed, years):
    """Smoothed noise, rounded so that many hours lie exactly on a vessel's limit."""
    rng, hours = np.random.default_rng(seed), years * 8784

    def noise():
        return np.convolve(rng.normal(size=hours + 59), np.ones(60), "valid") / 60**0.5

    wave_m, gusts = noise(), noise()
    wind_ms = (9 + 2.5 * wave_m + 2 * gusts).clip(0).round()
    return HourlyRecord(np.datetime64("2003-01-01T00"), wind_ms, ((4.5 + 2 * wave_m).clip(0)).round() / 4, 90)


def weather_on(study, records, model):
    """From records made in memory, one for each site, in place of those that the study names."""
    setting = {"portfolio": portfolio_of(study), "timeline": timeline_of(study), "hub_height_m": 90}
    sites = [
        SiteWeather(record, WeatherSettings(model=model), power_curve=site.power_curve, **setting)
        for record, site in zip(records, study.sites.values(), strict=True)
    ]
    return PortfolioWeather(sites, [0] * len(sites))


def simulator_on(keys, *, model="resample", rate_factors=None, start_hour=0, start=None, changed=None):
    """Its records are short, and so cut into quarters, which makes many joins."""
    study = Study.model_validate(keys)
    weather = weather_on(study, [stormy_record([study.seed, n], 2) for n in range(len(study.sites))], model)
    portfolio = changed(portfolio_of(study)) if changed else portfolio_of(study)
    factors = np.array([rate_factors or [1] * len(portfolio.modes)], float)
    return Simulator(
        portfolio, weather, factors, timeline_of(study, start_hour), start or Start(), study.seed
    )
