"""Whether a vessel is worth owning for its income from chartering out alone."""

from typing import NamedTuple

import numpy as np

from decision.costs.day_rates import DayRateCurve
from decision.costs.discounting import discount
from decision.costs.terms import Driver, expected_factors
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.hires import LeadTime, Ownership


class Profit(NamedTuple):
    amount: float  # for one vessel, discounted to the first review
    from_year: float
    to_year: float


def best_idle_profit(
    problem: Problem,
    curve: DayRateCurve,
    discount_rate: float,
    chances: FloatArray,
    strategy: int,
    vessel: str,
) -> Profit | None:
    """Of a vessel with no work at the farm, bought and sold at the best reviews that its strategy allows.

    `chances` is by scenario. It is None if the vessel never pays for itself.
    """
    timeline, plan, its = (
        problem.timeline,
        problem.portfolio.plans[strategy],
        problem.portfolio.vessels[vessel],
    )
    hire = plan.vessels[vessel]
    if not problem.portfolio.owners_share(plan, vessel) or not (
        isinstance(hire, Ownership) and hire.charter_out
    ):
        return None
    market = chances @ expected_factors(problem, 0)[..., Driver.DAY_RATE]
    market *= curve.market(timeline.period_years) if its.type == "lift" else 1
    edges = timeline.period_edges
    per_day = hire.charter_out.day_rate * hire.charter_out.utilisation * market - hire.running_cost_per_day
    per_hour = (
        hire.share
        * per_day
        / HOURS_PER_DAY
        * discount(problem, discount_rate, (edges[:-1] + edges[1:]) / 2 / HOURS_PER_YEAR)
    )
    earned_by = np.append(0, np.cumsum(per_hour * np.diff(edges)))
    hours, discounts = (
        timeline.stage_years * HOURS_PER_YEAR,
        discount(problem, discount_rate, timeline.stage_years),
    )
    worth = discounts * [hire.worth(its.value or 0, year) for year in timeline.stage_years]
    profits = []
    for first in problem.stages:
        is_ordered = hours[first] > 0
        arrives = hours[first] + is_ordered * LeadTime.of(hire.lead_days).likely * HOURS_PER_DAY
        outlay = worth[first] + is_ordered * hire.share * its.mobilisation_cost * discounts[first]
        for last in problem.stages[first:]:
            if not problem.allowed[last][:, strategy].any():
                break
            start, end = np.interp([min(arrives, hours[last + 1]), hours[last + 1]], edges, earned_by)
            amount = end - start + worth[last + 1] * (1 - hire.resale_loss) - outlay
            profits.append(Profit(float(amount), timeline.year(first), timeline.year(last + 1)))
    return max((profit for profit in profits if profit.amount > 0), default=None)
