"""What a stock of spare parts costs: buying it, holding it, and what it fetches at the end.

The parts that jobs use are paid for by the job, with or without a stock, and are no part of this.
"""

import numpy as np

from decision.costs.terms import Term
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray


class SparePrices:
    """Arrays are by mode. Where sites' prices differ, a spare that is to fit them all has the highest."""

    def __init__(self, problem: Problem) -> None:
        portfolio, plans = problem.portfolio, problem.portfolio.plans
        costs = np.array([task.work.parts_cost for task in portfolio.tasks])
        self._price = (portfolio.task_modes * costs[:, None]).max(axis=0)
        self._holding, self._resale = np.zeros((len(plans), len(problem.modes))), np.zeros(len(problem.modes))
        for number, mode in enumerate(problem.modes):
            kept = {n: plan.spares[mode] for n, plan in enumerate(plans) if plan.stock_of(mode)}
            # Leaving a strategy mustn't be a way to hold its parts for less.
            self._holding[:, number] = max((s.holding_share_per_year for s in kept.values()), default=0)
            for plan, spares in kept.items():
                self._holding[plan, number] = spares.holding_share_per_year
                self._resale[number] = spares.resale_share
        turbines = portfolio.task_modes.T * [len(portfolio.assets_of(task)) for task in portfolio.tasks]
        self._per_task = self._price[:, None] * turbines / turbines.sum(axis=1, keepdims=True)

    def apply(self, shelves: np.ndarray, strategy: IntArray) -> dict[Term, FloatArray]:
        """Undiscounted, by run, period and task, from the shelves' ledger. Sites share it by their turbines."""
        held = shelves["part_hours"] / HOURS_PER_YEAR * self._holding[strategy, None]
        return {
            Term.SPARES_BOUGHT: shelves["bought"] @ self._per_task,
            Term.SPARES_HELD: held @ self._per_task,
            Term.SPARES_SOLD: -(shelves["sold"] * self._resale) @ self._per_task,
        }
