"""What the ports of tugs cost."""

import numpy as np

from decision.costs.deals.shares import OwnersShares
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray


class PortFees:
    """A port's fees fall on the first unit of its tugs. A contract's provider bears them as it does the tugs."""

    def __init__(self, problem: Problem, shares: OwnersShares) -> None:
        portfolio, self._standing = problem.portfolio, shares.standing
        ports = [
            portfolio.tugs[name].port if name in portfolio.tugs and not number else None
            for name, number in portfolio.units
        ]
        self._per_day, self._per_call, self._per_year = np.transpose(
            [(p.fee_per_day, p.fee_per_call, p.fee_per_year) if p else (0, 0, 0) for p in ports]
        )
        self._lacks = np.array(
            [
                [name in portfolio.tugs.keys() - plan.vessels for name, _ in portfolio.units]
                for plan in portfolio.plans
            ]
        )
        edges_years = problem.timeline.period_edges / HOURS_PER_YEAR
        self._years = np.diff(edges_years) * portfolio.turbine_years(edges_years).any(axis=1)

    def owners_share(self, of_hire: FloatArray | float, previous: IntArray, strategy: IntArray) -> FloatArray:
        """Bringing turbines home after tugs are given up is a cost of the strategy that was left."""
        return np.where(self._lacks[strategy, None], self._standing[previous, None], of_hire)

    def apply(
        self, units: np.ndarray, share: FloatArray | float, periods: slice, strategy: IntArray
    ) -> FloatArray:
        """Undiscounted, by run, period and unit. A port that is given up has its yearly fee until it is empty."""
        lacks = self._lacks[strategy, None]
        per_hour = self._per_day / HOURS_PER_DAY + lacks * self._per_year / HOURS_PER_YEAR
        by_use = units["quay_hours"] * per_hour + units["port_calls"] * self._per_call
        yearly = ~lacks * self._standing[strategy, None] * self._per_year * self._years[periods, None]
        return np.asarray(share * by_use + yearly)
