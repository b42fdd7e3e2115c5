"""Searching for the best plan within a gap and a time limit."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from decision.fleet.equations import Equations
from decision.fleet.following import CostedPlan, follow
from decision.fleet.programme import FleetPlan, Programme

# The solver's time grows faster than the programme, so the first pass takes scenarios in groups of this size.
GROUP_VARIABLES = 20_000

# The first pass leaves most of the gap for what its fractions of charters hide.
_FIRST_PASS_SHARE_OF_GAP = 0.1
_ROUNDING = 1e-7


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.monotonic(), 0)


@dataclass(eq=False)
class Search:
    """Of one part of a programme."""

    programme: Programme
    best: CostedPlan | None = None
    bound: float = -np.inf  # no plan costs less. Infinite if there is no plan

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    @property
    def slack(self) -> float:
        return self.cost - self.bound if np.isfinite(self.cost) else np.inf

    @property
    def groups(self) -> int:
        drawn, segments = self.programme.scenarios, self.programme.segments
        variables = 2 * np.count_nonzero(drawn.capacity) + segments * np.count_nonzero(drawn.jobs)
        return int(np.clip(variables // GROUP_VARIABLES, 1, len(drawn)))

    def run(self, gap: float, deadline: Deadline, *, whole_charters: bool, groups: int = 1) -> None:
        """If each of several groups of scenarios may have a plan of its own, their mean cost is still a bound."""
        drawn, plans, bound = self.programme.scenarios, [], 0.0
        for first in range(groups):
            if not deadline.seconds_left:
                bound = -np.inf
                break
            group = drawn[first::groups]
            equations = Equations(self.programme.facing(group), whole_charters=whole_charters)
            values, least = equations.sparse.solve(gap, deadline.seconds_left / np.sqrt(groups - first))
            if least == np.inf:
                self.bound = self.cost
                return
            plans += [] if values is None else [equations.plan(values)]
            bound += least * len(group) / len(drawn)
        if plans:
            self.consider(min(plans, key=lambda plan: sum(np.abs(plan.owned - p.owned).sum() for p in plans)))
        self.bound = min(max(self.bound, bound), self.cost)

    def relax(self, deadline: Deadline) -> FleetPlan | None:
        """Take a bound with fractions of vessels and bases. Gives that plan rounded, if it is surely allowed."""
        if not deadline.seconds_left:
            return None
        programme, equations = self.programme, Equations(self.programme)
        values, least = equations.sparse.solve(0, deadline.seconds_left, relaxed=True)
        self.bound = min(max(self.bound, least), self.cost)
        if values is None or np.isfinite(programme.budget).any():
            return None
        plan = equations.plan(values)
        has_berths = plan.owned @ programme.vessels.berths.T <= programme.bases.berths * plan.bases
        return plan if has_berths.all() else None

    def consider(self, plan: FleetPlan) -> None:
        if not (self.best and plan.equals(self.best.plan)):
            costed = follow(self.programme, plan)
            self.best = costed if costed.cost < self.cost else self.best


def search(parts: Sequence[Search], gap: float, first_pass: Deadline, later_passes: Deadline) -> None:
    """First with fractions of charters allowed, which is quick and gives a true bound and a good plan.

    Until the parts together are within the gap, the worst are then solved with fewer relaxations.
    """
    fine = _FIRST_PASS_SHARE_OF_GAP * gap
    for number, part in enumerate(parts):
        share = Deadline(first_pass.seconds_left / (len(parts) - number))
        part.run(fine, share, whole_charters=False, groups=part.groups)
    for whole_charters, part in product((False, True), sorted(parts, key=lambda part: -part.slack)):
        if any(other.bound == np.inf for other in parts) or is_within(parts, gap):
            return
        if whole_charters:
            left_by_others = sum(gap * other.cost - other.slack for other in parts if other is not part)
            spare = left_by_others / part.cost if np.isfinite(left_by_others) and part.cost > 0 else 0
            part.run(gap + min(max(spare, 0), 0.5), later_passes, whole_charters=True)
        elif part.groups > 1:
            part.run(fine, later_passes, whole_charters=False)


def is_settled(parts: Sequence[Search], gap: float) -> bool:
    """Whether they are as near their bounds as the first pass of a search aims for."""
    return is_within(parts, _FIRST_PASS_SHARE_OF_GAP * gap)


def is_within(parts: Sequence[Search], gap: float) -> bool:
    cost, bound = sum(part.cost for part in parts), sum(part.bound for part in parts)
    return bool(np.isfinite(cost)) and cost - bound <= (gap + _ROUNDING) * abs(cost)
