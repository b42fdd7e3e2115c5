"""A plain farm whose failures and storms are placed by hand, so that its costs can be summed by hand.

Each turbine makes 5 MW in any wind, at 100 for each MWh: 500 an hour.
"""

from typing import NamedTuple

import numpy as np

import jackup
from decision.costs.amounts import Costs
from decision.costs.terms import Driver
from jackup.study.model import Study
from jackup.study.setup import problem_of, simulator_of
from simulators.operations.batches import Workers
from simulators.operations.kernel import records
from simulators.operations.simulator import Ledger, runs_of
from simulators.operations.timeline import Start
from simulators.weather.record import HourlyRecord
from tests.simulators.operations.generated import weather_on

DAY, YEAR = 24, 8760
SPOT = {"hire": "spot", "lead_days": 10, "day_rate": 24_000}
TERM = {"hire": "term", "day_rate": 24_000}
SHIP = {"type": "lift", "value": 1e8, "mobilisation_cost": 1e5, "move_hours": 8}
BOAT = {"type": "crew", "speed_knots": 20}  # an hour from the site
LIFT = {"rate": 0, "repair_hours": 40, "parts_cost": 7e4, "vessel": "ship"}
VISIT = {"rate": 0, "repair_hours": 3, "technicians": 2, "parts_cost": 900, "vessel": "boat"}


def site(turbines=4, **keys):
    steady = {"wind_ms": [0, 100], "power_kw": [5000, 5000]}
    plain = {"power_curve": steady, "hub_height_m": 90, "weather": {"record": "nora10"}, "distance_km": 37.04}
    return {"turbines": turbines, **plain, **keys}


def study(*strategies, turbines=4, vessel=SHIP, mode=LIFT, **keys):
    """A strategy is the terms of the one vessel, or those and its other keys. They are called s0, s1 and so on."""
    name = mode["vessel"]
    pairs = [given if isinstance(given, tuple) else (given, {}) for given in strategies or [TERM]]
    return {
        "life_years": 2,
        "discount_rate": 0,
        "electricity_price": 100,
        "sites": {"sea": site(turbines)},
        "failures": {"fault": mode},
        "vessels": {name: vessel},
        "strategies": {f"s{n}": {"vessels": {name: hire}, **more} for n, (hire, more) in enumerate(pairs)},
        **keys,
    }


def crew_study(*strategies, vessel=BOAT, mode=VISIT, **keys):
    return study(*strategies, vessel=vessel, mode=mode, **{"technicians": {"count": 20}} | keys)


def simulated(keys, lifetimes=1, **options):
    """By the front door, on the bundled record. It is an endless calm to a vessel that has no limits."""
    return jackup.simulate(Study.model_validate(keys), lifetimes=lifetimes, **{"jobs": 1} | options)


class Life(NamedTuple):
    ledger: Ledger
    costs: Costs
    log: np.ndarray

    def hours(self, event):
        return (self.log["time"][self.log["kind"] == records.EVENTS.index(event)] / 60).tolist()

    @property
    def hours_down(self):
        by_cause = self.ledger.tasks["hours_down"].sum(axis=(0, 1, 2))
        return {cause: hours for cause, hours in zip(records.CAUSES, by_cause, strict=True) if hours}

    def cost_of(self, kind):
        """By year and item."""
        return sum(amounts[0] for term, amounts in self.costs.itemised.items() if term.kind == kind)

    @property
    def vessel_costs(self):
        """By year."""
        return self.cost_of("vessels").sum(axis=1)

    @property
    def total(self):
        return (
            self.costs.by_driver().by_scenario(np.ones((1, self.ledger.tasks.shape[1], len(Driver)))).item()
        )


def lived(keys, failures=(), *, strategies=None, storms=()):
    """`failures` are (hour, turbine) or (hour, turbine, task). In `storms`, (from, to) in hours, waves are 9 m."""
    checked = Study.model_validate(keys)
    problem, wave_m = problem_of(checked), np.ones(3 * YEAR)
    for start, end in storms:
        wave_m[start:end] = 9
    record = HourlyRecord(np.datetime64("2001-01-01T00"), np.full(3 * YEAR, 10.0), wave_m, 90)
    weather = weather_on(checked, [record] * len(checked.sites), "replay")
    rates = np.ones((1, len(problem.portfolio.modes)))
    simulator, prices = simulator_of(checked, problem, weather, rates, Start(), Workers())
    placed = np.array([(*failure, 0, 0)[:4] for failure in sorted(failures)], dtype=records.FAILURE)
    histories = simulator.histories(range(1))._replace(
        failures=placed, failures_from=np.array([0, len(placed)])
    )
    simulator.histories = lambda _lifetimes: histories
    strategies, state = strategies or [0] * problem.timeline.stages, simulator.first_state(1)
    ledgers, costs = [], []
    for stage, pair in enumerate(zip([records.NO_STRATEGY, *strategies], strategies, strict=False)):
        periods, runs = problem.timeline.periods(stage), runs_of(np.arange(1), 0, *pair)
        ledgers.append(simulator.run(histories, periods, runs, state))
        costs.append(prices.apply(ledgers[-1], stage, periods, runs))
    ledger = Ledger.joined(ledgers)
    return Life(ledger, Costs.joined(costs), simulator.events(0, strategies))
