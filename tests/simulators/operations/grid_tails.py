"""How often the intervals of P90 and CVaR cover the truth, where a rare outage of the export cable is the risk.

Run it with `python -m tests.simulators.operations.grid_tails`. The truth is that of all the lifetimes together.
"""

import numpy as np

from decision.measures.samples import Sample
from simulators.operations.kernel.records import NO_STRATEGY
from simulators.operations.simulator import runs_of
from tests.simulators.operations.generated import CURVE, simulator_on
from tests.simulators.operations.scripted import LIFT, SPOT, site, study

LIFETIMES, YEARS = 60_000, 5


def lost_mwh(outages_in_a_life):
    export = {"part_of": "export_cable", "rate": outages_in_a_life / YEARS, "repair_hours": 720}
    failures = {"gearbox": LIFT | {"rate": 0.05}, "export": LIFT | export}
    sites = {"sea": site(20, power_curve=CURVE, export_cables=1)}
    simulator = simulator_on(
        study(SPOT | {"lead_days": 60}, sites=sites, failures=failures, life_years=YEARS)
    )
    runs, lost = runs_of(np.arange(1000), 0, NO_STRATEGY, 0), []
    for first in range(0, LIFETIMES, len(runs)):
        histories = simulator.histories(range(first, first + len(runs)))
        tasks = simulator.run(histories, slice(0, YEARS), runs, simulator.first_state(len(runs))).tasks
        lost.append((tasks["stopped_mwh"] + tasks["derated_mwh"]).sum(axis=(1, 2)))
    return np.concatenate(lost)


def coverage(losses, lifetimes):
    whole, *samples = (
        Sample(each[:, None], np.ones((len(each), 1))) for each in (losses, *losses.reshape(-1, lifetimes))
    )
    truth = whole.profile.quantile(0.9), whole.profile.tail_mean(0.95)
    ends = np.array([(each.quantile_interval(0.9), each.tail_mean_interval(0.95)) for each in samples])
    return np.mean((ends[..., 0] <= truth) & (truth <= ends[..., 1]), axis=0)


if __name__ == "__main__":
    for outages in (0.75, 0.01):
        losses = lost_mwh(outages)
        for lifetimes in (200, 1000):
            p90, cvar = coverage(losses, lifetimes)
            print(f"{outages} outages in a life, {lifetimes} lifetimes: P90 {p90:.0%}, CVaR {cvar:.0%}")
