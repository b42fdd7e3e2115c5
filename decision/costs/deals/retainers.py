"""What frameworks cost besides their hire: the retainer, and the rest of it on leaving early."""

import numpy as np

from decision.costs.deals.shares import OwnersShares
from decision.costs.terms import Term, terms_of
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray
from simulators.operations.hires import is_framework


class Retainers:
    def __init__(self, problem: Problem, shares: OwnersShares) -> None:
        portfolio, self._edges = problem.portfolio, problem.timeline.period_edges
        self._arises = Term.RETAINER in terms_of(problem)
        per_hour, exit_share = np.zeros((2, *shares.standing.shape))
        for plan, unit in np.ndindex(len(portfolio.plans), len(portfolio.units)):
            if is_framework(hire := portfolio.plans[plan].hire_of(portfolio.units[unit])):
                per_hour[plan, unit] = (hire.retainer_per_year or 0) / HOURS_PER_YEAR
                exit_share[plan, unit] = hire.exit_share
        self._per_hour, self._per_hour_owed = per_hour * shares.standing, per_hour * exit_share * shares.holds

    def apply(
        self, units: np.ndarray, periods: slice, previous: IntArray, strategy: IntArray
    ) -> dict[Term, FloatArray]:
        """Undiscounted, by run, period and unit."""
        if not self._arises:
            return {}
        at_review, at_end = np.zeros((2, *units.shape))
        at_review[:, 0] = (units["broken_until"] - units["broken_from"])[:, 0] * self._per_hour_owed[previous]
        if periods.stop == len(self._edges) - 1:
            at_end[:, -1] = (units["bound_until"][:, -1] - self._edges[-1]).clip(0) * self._per_hour_owed[
                strategy
            ]
        return {
            Term.RETAINER: np.diff(self._edges)[periods, None] * self._per_hour[strategy, None],
            Term.RETAINER_OWED: at_review,
            Term.LAST_RETAINER_OWED: at_end,
        }
