"""The best plan, and how it does beside a plan for the mean, beside perfect foresight and on fresh scenarios.

The value of the stochastic solution (VSS) and of perfect information (EVPI) are as in Stålhane et al. (2016).
Their bounds are our own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from decision.fleet.following import CostedPlan, follow, joined
from decision.fleet.programme import Programme
from decision.fleet.scenarios import ScenarioDraws
from decision.fleet.search import Deadline, Search, is_settled, search
from decision.fleet.shortfall import check_each_activity, check_together
from decision.measures.estimates import Estimate, EstimateArray
from simulators.operations.batches import Progress

# Of the time that is left when each begins.
_SHARE_FOR_THE_MEAN = 0.05
_SHARE_FOR_THE_BEST = 0.7
_SHARE_FOR_FORESIGHT = 0.7
# The mean-value plan is the one to fall back on, so it gets this long even when time is up.
_LEAST_SECONDS = 10
_FRESH_BATCH = 10


class NoPlanInTime(Exception):
    """Time ran out before any plan that does all the work was found."""


class Bounded(NamedTuple):
    """From the best solutions found. The figure for exact ones lies from `low` to `high`."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class FleetSolution:
    best: CostedPlan
    bound: float  # no plan has a lower expected cost. Minus infinity if time ran out before any was known
    for_the_mean: CostedPlan | None  # the plan that is best if all goes as expected, if one was found
    wait_and_see: Bounded | None  # the expected cost with foresight. None if time ran out

    @property
    def gap(self) -> float:
        return (self.best.cost - self.bound) / max(abs(self.best.cost), 1)

    @property
    def evpi(self) -> Bounded | None:
        if (known := self.wait_and_see) is None:
            return None
        savings = self.best.cost - known.value, self.bound - known.high, self.best.cost - known.low
        return Bounded(*(max(saving, 0.0) for saving in savings))

    @property
    def vss(self) -> Bounded | None:
        """None if the mean-value plan fails in some scenario, which makes the value infinite."""
        if (mean := self.for_the_mean) is None or np.isinf(mean.cost):
            return None
        saving = max(mean.cost - self.best.cost, 0.0)
        return Bounded(saving, saving, max(mean.cost - self.bound, saving))


class Fresh(NamedTuple):
    """The plan on scenarios that it wasn't chosen on.

    Attributes:
        scenarios: How many were tried.
        failed: Those in which the plan can't do all the work. The two figures leave them out.
        cost: Its expected cost, discounted.
        vss: Its saving on the mean-value plan. None if that one fails where this doesn't.
    """

    scenarios: int
    failed: int
    cost: Estimate | None
    vss: Estimate | None


def solve(programme: Programme, gap: float, deadline: Deadline, progress: Progress) -> FleetSolution:
    """Raises `Shortfall` if no plan can do the work, and `NoPlanInTime`."""
    check_each_activity(programme)
    # Smallest first, so that the time that it doesn't need passes on.
    parts = sorted(programme.parts(), key=lambda part: part.activities.sum() * part.vessels.sum())
    pieces = [programme.only(part) for part in parts]
    progress("Planning for the mean", 0)
    for_the_mean = _for_the_mean(pieces, gap, _SHARE_FOR_THE_MEAN * deadline.seconds_left)

    progress("Searching for the best plan", 0)
    searches = [Search(piece, known) for piece, known in zip(pieces, for_the_mean, strict=True)]
    for_the_best = Deadline(_SHARE_FOR_THE_BEST * deadline.seconds_left)
    search(searches, gap, for_the_best, for_the_best)
    if any(part.bound == np.inf for part in searches):
        check_together(programme)
    best = [part.best for part in searches if part.best and np.isfinite(part.cost)]
    if len(best) < len(parts):
        raise NoPlanInTime

    foresight = _wait_and_see(pieces, best, gap, deadline, progress)
    whole, means = joined(parts, best), [costed for costed in for_the_mean if costed]
    bound = max(sum(part.bound for part in searches), foresight.low if foresight else -np.inf)
    if whole.cost - bound > max(abs(whole.cost), 1):
        bound = -np.inf  # the solver hadn't got beyond a trivial one
    return FleetSolution(
        whole, min(bound, whole.cost), joined(parts, means) if len(means) == len(parts) else None, foresight
    )


def on_fresh_scenarios(
    programme: Programme,
    solution: FleetSolution,
    draws: ScenarioDraws,
    count: int,
    deadline: Deadline,
    progress: Progress,
) -> Fresh | None:
    """As many of `count` as there is time for, and at least one batch."""
    numbers = range(len(programme.scenarios), len(programme.scenarios) + count)
    best, rival = solution.best.plan, solution.for_the_mean and solution.for_the_mean.plan
    batches = []
    for start in range(0, count, _FRESH_BATCH):
        progress("Trying the plan on fresh scenarios", start / count)
        batch = programme.facing(draws.fresh(numbers[start : start + _FRESH_BATCH]))
        costs = follow(batch, best).totals
        rival_costs = follow(batch, rival).totals if rival and not rival.equals(best) else costs
        batches.append((costs, rival_costs - costs))
        if not deadline.seconds_left:
            break
    if not batches:
        return None
    costs, savings = np.concatenate(batches, axis=1)
    done = np.isfinite(costs)
    return Fresh(len(costs), int(np.sum(~done)), _mean(costs[done]), _mean(savings[done]) if rival else None)


def is_overfitted(best: CostedPlan, fresh: Fresh, gap: float) -> bool:
    """Whether it costs more on fresh scenarios than three standard errors and the gap allow. Our own test."""
    if fresh.cost is None or fresh.scenarios < 2:
        return False
    # The fresh scenarios' spread is, if anything, too wide for the plan's own.
    error = fresh.cost.standard_error * np.sqrt(1 + fresh.scenarios / len(best.totals))
    return fresh.cost.mean - best.cost > 3 * error + gap * abs(best.cost)


def _mean(samples: np.ndarray) -> Estimate | None:
    return EstimateArray.of(samples).estimate() if len(samples) and np.isfinite(samples).all() else None


def _for_the_mean(pieces: list[Programme], gap: float, seconds: float) -> list[CostedPlan | None]:
    searches = [Search(piece.facing(piece.scenarios.mean())) for piece in pieces]
    search(searches, gap, Deadline(max(seconds, _LEAST_SECONDS)), Deadline(seconds))
    return [part.best and follow(piece, part.best.plan) for piece, part in zip(pieces, searches, strict=True)]


def _wait_and_see(
    pieces: list[Programme], best: list[CostedPlan], gap: float, deadline: Deadline, progress: Progress
) -> Bounded | None:
    """A linear programme bounds each scenario first. The time that is left after that only narrows the bounds."""
    step, count = "Valuing perfect information", len(pieces[0].scenarios)
    for_narrowing = Deadline(_SHARE_FOR_FORESIGHT * deadline.seconds_left)
    scenarios, rounded = [], []
    for number in range(count):
        progress(step, number / count / 2)
        searches = [
            Search(piece.facing(piece.scenarios[number : number + 1]), costed.in_scenario(number))
            for piece, costed in zip(pieces, best, strict=True)
        ]
        rounded += [(part, part.relax(deadline)) for part in searches]
        if not all(np.isfinite(part.bound) for part in searches):
            return None
        scenarios.append(searches)
    for part, plan in rounded:
        if plan and for_narrowing.seconds_left:
            part.consider(plan)
    unsettled = [searches for searches in scenarios if not is_settled(searches, gap)]
    for number, searches in enumerate(unsettled):
        progress(step, (1 + number / len(unsettled)) / 2)
        share = for_narrowing.seconds_left / (len(unsettled) - number + 1)
        search(searches, gap, Deadline(2 * share), Deadline(share))
    figures = [(part.bound, part.cost) for searches in scenarios for part in searches]
    low, high = (np.sum(figures, axis=0) / count).tolist()
    return Bounded(high, low, high)
