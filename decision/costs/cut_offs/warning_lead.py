"""How long before a foreseen failure it pays to open its job.

Acting early spends money sooner, wastes the life of renewed parts and may call vessels out more often. So the lead
is chosen by trial, on lifetimes that no result uses, and reaches the kernel as a physical cut-off.
"""

from dataclasses import replace

import numpy as np

from decision.costs.cut_offs.trials import Trials, saves
from decision.framing.strategies import Strategy
from simulators.inputs import FloatArray

# It is the same for every warning, so that a longer one only adds to the choices. 0 is not to act at all.
LADDER_DAYS = (
    0, 1, 3, 7, 14, 21, 30, 45, 60, 75, 90, 120, 150, 180, 225, 270, 365, 450, 545, 730, 1095, 1460, 1825, 2555, 3650,
)  # fmt: skip


def best_lead_days(strategy: Strategy, trials: Trials) -> float:
    """For a strategy with monitoring that is kept from commissioning."""
    assert strategy.monitoring is not None
    days_ahead = strategy.monitoring.days_ahead
    next_rung = min(days for days in LADDER_DAYS if days >= days_ahead)
    leads = sorted({days_ahead, *(days for days in LADDER_DAYS if days <= next_rung)})
    plans = [replace(strategy.plan, monitoring=strategy.monitoring.acting_at(lead)) for lead in leads]
    costs = trials.costs("Choosing when to act on warnings", strategy, plans)
    return float(choose_lead(dict(zip(leads, costs.T, strict=True)), days_ahead))


def choose_lead(costs: dict[float, FloatArray], days_ahead: float) -> float:
    """From each lifetime's cost at each lead, shortest first. A longer lead must save a standard error.

    The whole warning, where it lies between two rungs, is taken only if the upper one would be. Otherwise a
    shorter warning could have a choice that a longer one lacks.
    """

    def beats(lead: float, other: float) -> bool:
        return saves(costs[lead], costs[other])

    if all(np.array_equal(each, costs[0]) for each in costs.values()):
        return days_ahead  # the trial met no warning, and so has nothing against acting
    best, *longer = list(costs)[1:]
    for lead in longer:
        if lead <= days_ahead and beats(lead, best) and (lead < days_ahead or beats(max(costs), best)):
            best = lead
    return best if costs[best].mean() <= costs[0].mean() else 0
