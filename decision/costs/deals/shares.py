"""How much of a vessel's costs the owner bears, where a contract's provider bears the rest."""

import numpy as np

from simulators.inputs import FloatArray, IntArray
from simulators.operations.hires import SpotHire
from simulators.operations.portfolio import Plan, Portfolio


class OwnersShares:
    """Arrays are by strategy and unit. The last strategy is an empty one, for NO_STRATEGY.

    Attributes:
        standing: Of the costs that fall whether there is work or not.
        holds: Whether it is the owner's vessel, so that the owner pays for leaving its commitment.
    """

    def __init__(self, portfolio: Portfolio) -> None:
        plans, units = [*portfolio.plans, Plan({})], portfolio.units
        self.standing = np.array(
            [[portfolio.owners_share(p, name) for name, _ in units] for p in plans], float
        )
        self.holds = self.standing > 0
        is_spot = [[isinstance(plan.hire_of(unit), SpotHire) for unit in units] for plan in plans]
        self._goes_by_work = is_spot | ~self.holds
        self._has_a_provider = any(plan.cover.vessels for plan in plans)

    def of_hire(self, units: np.ndarray, strategy: IntArray) -> FloatArray | float:
        """By run, period and unit. A spot vessel and a provider's own go by the period's hours of work."""
        if not self._has_a_provider:
            return 1
        hours = units["job_hours"]
        covered = np.broadcast_to(1 - self.standing[strategy, None], units.shape).copy()
        by_work = self._goes_by_work[strategy, None] & (hours > 0)
        return 1 - np.divide(units["covered_job_hours"], hours, covered, where=by_work)
