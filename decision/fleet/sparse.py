"""A mixed-integer programme, put together from whole arrays of variables and rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

from simulators.inputs import FloatArray, IntArray

ABSENT = -1
_OUT_OF_TIME = 1


class SolverFailed(Exception):
    """HiGHS refused the programme's numbers, or gave up on them."""


class MilpResult(NamedTuple):
    values: FloatArray | None  # None if no solution was found. Indexed by `ABSENT`, it gives 0
    bound: float  # that no solution is under. Infinite if there is none, and minus infinity if unknown


class SparseProgramme:
    """Variables and rows are arrays of their numbers, with `ABSENT` for those that aren't needed."""

    def __init__(self) -> None:
        self._columns: list[list[np.ndarray]] = []
        self._rows: list[list[np.ndarray]] = []
        self._entries: list[list[np.ndarray]] = []
        self.constant = 0.0

    def variables(
        self, cost: ArrayLike, most: ArrayLike, *, least: ArrayLike = 0, whole: bool = False
    ) -> IntArray:
        """Those that can only be 0 are left out."""
        return _append(self._columns, np.greater(most, 0), cost, least, most, whole)

    def rows(self, where: ArrayLike, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> IntArray:
        return _append(self._rows, where, least, most)

    def add(self, rows: IntArray, variables: IntArray, coefficients: ArrayLike = 1) -> None:
        """The three are broadcast together, so a row with a shorter axis gets a sum."""
        used = (rows != ABSENT) & (variables != ABSENT) & np.not_equal(coefficients, 0)
        self._entries.append([np.broadcast_to(x, used.shape)[used] for x in (rows, variables, coefficients)])

    def solve(
        self, gap: float, seconds: float, *, only_sum_of: IntArray | None = None, relaxed: bool = False
    ) -> MilpResult:
        """Minimise the cost, or else the sum of some variables. If `relaxed`, whole ones are only rounded."""
        # `milp` takes no constant, so a variable held at 1 carries it. The gap is then that of the real cost.
        columns = [*self._columns, [np.array([value]) for value in (self.constant, 1, 1, False)]]
        cost, least, most, whole = _joined(columns)
        if only_sum_of is not None:
            cost = np.isin(np.arange(len(cost)), only_sum_of).astype(float)
        (row_least, row_most), (rows, variables, coefficients) = _joined(self._rows), _joined(self._entries)
        matrix = csc_array((coefficients.astype(float), (rows, variables)), shape=(len(row_least), len(cost)))
        # The solver's tolerances are absolute, so it is given costs of about 1 in any currency.
        unit = float(np.median(np.abs(cost[cost != 0]))) if cost.any() else 1.0
        branched = whole * (not relaxed)
        found = milp(
            cost / unit,
            integrality=branched,
            bounds=Bounds(least, most),
            constraints=LinearConstraint(matrix, row_least, row_most),
            options={"mip_rel_gap": gap, "time_limit": max(seconds, 0)},
        )
        if found.x is None:
            # SciPy gives a model error the status of an infeasible programme, so only the words tell them apart.
            # Every variable has bounds, so "unbounded or infeasible" can mean only the second.
            is_infeasible = "infeasible" in found.message.lower().partition("primal_status")[0]
            if not is_infeasible and found.status != _OUT_OF_TIME:
                raise SolverFailed
            return MilpResult(None, np.inf if is_infeasible else -np.inf)
        bound = found.mip_dual_bound if branched.any() else found.fun if found.success else -np.inf
        return MilpResult(np.append(np.where(whole, found.x.round(), found.x), 0), float(bound * unit))


def _append(blocks: list[list[np.ndarray]], where: ArrayLike, *attributes: ArrayLike) -> IntArray:
    used, *spread = np.broadcast_arrays(where, *attributes)
    numbers = np.full(used.shape, ABSENT)
    numbers[used] = sum(len(block[0]) for block in blocks) + np.arange(used.sum())
    blocks.append([values[used] for values in spread])
    return numbers


def _joined(blocks: list[list[np.ndarray]]) -> list[np.ndarray]:
    return [np.concatenate(values) for values in zip(*blocks, strict=True)]
