"""The part of a life that is still to be decided, divided into stages and accounting periods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray
from simulators.operations.kernel.records import NO_STRATEGY


@dataclass(frozen=True)
class Start:
    """How things stand at the first review."""

    strategy: int = NO_STRATEGY  # the one in force until then
    down: tuple[tuple[int, int], ...] = ()  # the task and hour of failure of each turbine that is waiting
    # The unit and hour of arrival of each spot vessel that is paid for: on order, or on hire since then.
    orders: tuple[tuple[int, int], ...] = ()
    signed_hour: int = 0  # when that strategy's commitments began
    # The mode and count of spares on the shelf, which are paid for. Other modes have that strategy's full stock.
    stock: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True)
class Timeline:
    """Hours count from commissioning. A period is a study year, or the part of one within a stage."""

    life_years: int
    review_hours: tuple[int, ...]
    first_day: int = 0  # the day of the year on which life starts

    @property
    def stages(self) -> int:
        return len(self.review_hours)

    @property
    def start_hour(self) -> int:
        return self.review_hours[0]

    @property
    def end_hour(self) -> int:
        return self.life_years * HOURS_PER_YEAR

    @cached_property
    def stage_years(self) -> FloatArray:
        """The age at each review, and at the end of life."""
        return np.array([*self.review_hours, self.end_hour]) / HOURS_PER_YEAR

    @cached_property
    def period_years(self) -> IntArray:
        """The study year that each period lies in."""
        return self.period_edges[:-1] // HOURS_PER_YEAR

    @cached_property
    def period_edges(self) -> IntArray:
        return np.union1d(self.year_edges, self.review_hours).astype(np.int64)

    @cached_property
    def year_edges(self) -> IntArray:
        """The first review, and each anniversary after it."""
        ends = np.arange(self.start_hour // HOURS_PER_YEAR, self.life_years) + 1
        return np.array([self.start_hour, *ends * HOURS_PER_YEAR], dtype=np.int64)

    def by_year(self, by_period: FloatArray, axis: int = 0) -> FloatArray:
        """Sums over the periods of each study year, which has several where a review falls within it."""
        return np.add.reduceat(by_period, np.searchsorted(self.period_edges, self.year_edges[:-1]), axis)

    def periods(self, stage: int) -> slice:
        hours = (*self.review_hours, self.end_hour)[stage : stage + 2]
        return slice(*map(int, np.searchsorted(self.period_edges, hours)))

    def year(self, stage: int) -> float:
        """The age at a review as it is shown: a whole number wherever it is one."""
        age = float(self.stage_years[stage])
        return int(age) if age.is_integer() else round(age, 3)
