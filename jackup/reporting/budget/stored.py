"""The keys `cash_budget` and `margin`. docs/reference/results.md explains them."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import AfterValidator, Field

from decision.costs.budget.years import BUDGET_KINDS, INSURANCE_KINDS
from decision.costs.terms import KINDS
from decision.measures.estimates import Estimate
from decision.measures.risk import Profile
from jackup.reporting.stored import FEW, SOME, Stored
from simulators.clock import HOURS_PER_YEAR

if TYPE_CHECKING:
    from decision.costs.budget.keeping import PolicyBudget
    from decision.policy.replay import Replay

_YEARS_IN_A_PLAN = 5

_Day = Annotated[str, AfterValidator(lambda text: date.fromisoformat(text).isoformat())]


class BudgetAmount(Stored):
    mean: float
    p50: float
    p90: float


class BudgetYear(Stored):
    year: int
    first_day: _Day | None
    last_day: _Day | None
    is_part_year: bool
    spend: BudgetAmount
    lost_revenue: BudgetAmount
    spend_by_kind: dict[str, float]
    real_cost: float


class FiveYears(Stored):
    spend: BudgetAmount
    lost_revenue: BudgetAmount


class CashBudget(Stored):
    years: Annotated[list[BudgetYear], SOME, FEW]
    five_years: FiveYears
    inflation: float
    financial_year_starts: Annotated[int, Field(ge=1, le=12)]
    lifetimes: int  # those that the percentiles are from

    @property
    def first_five(self) -> list[BudgetYear]:
        return self.years[:_YEARS_IN_A_PLAN]

    @property
    def is_dated(self) -> bool:
        return self.years[0].first_day is not None


class Margin(Stored):
    mean: float
    standard_error: float
    revenue: float
    spend: float
    possible_revenue: float

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.mean, self.standard_error)


def cash_budget_of(budget: "PolicyBudget") -> CashBudget:
    calendar, chances = budget.years, budget.weights
    by_kind = [dict(zip(BUDGET_KINDS, amounts, strict=True)) for amounts in budget.by_kind.tolist()]
    if not any(amounts[kind] for amounts in by_kind for kind in INSURANCE_KINDS):
        by_kind = [{kind: its[kind] for kind in its if kind not in INSURANCE_KINDS} for its in by_kind]
    lost = np.array([amounts.pop("lost_revenue") for amounts in by_kind])
    means = np.transpose([[sum(amounts.values()) for amounts in by_kind], lost])

    def amount(years: slice, column: int) -> BudgetAmount:
        profile = Profile.of(budget.cash[:, years, column].sum(axis=1), chances)
        mean = float(means[years, column].sum())
        return BudgetAmount(mean=mean, p50=profile.quantile(0.5), p90=profile.quantile(0.9))

    def year(number: int) -> BudgetYear:
        first, last = calendar.days[number] if calendar.days else (None, None)
        return BudgetYear(
            year=calendar.names[number],
            first_day=first.isoformat() if first else None,
            last_day=last.isoformat() if last else None,
            is_part_year=bool(
                (last - first).days < 364 if first and last else calendar.hours[number] < HOURS_PER_YEAR
            ),
            spend=amount(slice(number, number + 1), 0),
            lost_revenue=amount(slice(number, number + 1), 1),
            spend_by_kind=by_kind[number],
            real_cost=float(budget.real[number]),
        )

    plan = slice(_YEARS_IN_A_PLAN)
    return CashBudget(
        years=list(map(year, range(len(calendar.names)))),
        five_years=FiveYears(spend=amount(plan, 0), lost_revenue=amount(plan, 1)),
        inflation=calendar.budgeting.inflation,
        financial_year_starts=calendar.budgeting.first_month,
        lifetimes=round(chances.sum()),
    )


def margin_of(margin: Estimate, cost: float, lost_revenue: float) -> Margin:
    """Revenue that is lost is in the cost, so it comes off the possible revenue once and no more."""
    return Margin(
        mean=margin.mean,
        standard_error=margin.standard_error,
        revenue=margin.mean + cost - lost_revenue,
        spend=cost - lost_revenue,
        possible_revenue=margin.mean + cost,
    )


def replayed_margin(replay: "Replay") -> Margin:
    lost_revenue = replay.accounts.kinds.mean[KINDS.index("lost_revenue")]
    return margin_of(replay.margin.estimate(), float(replay.mean.mean), float(lost_revenue))
