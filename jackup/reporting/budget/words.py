"""The budget and the margin in sentences."""

from datetime import date

from jackup.dates import day_words
from jackup.reporting.budget.stored import BudgetYear, CashBudget, Margin
from jackup.words import money
from simulators.clock import MONTH_NAMES


def year_label(budget: CashBudget, year: BudgetYear) -> str:
    """2027, 2027/28 for a financial year, or year 7 with no calendar."""
    if not budget.is_dated:
        return f"year {year.year}"
    return f"{year.year}" + f"/{(year.year + 1) % 100:02}" * (budget.financial_year_starts > 1)


def plan_span(budget: CashBudget) -> str:
    """The first five years: by their days, if one is a part year."""
    first, last = budget.first_five[0], budget.first_five[-1]
    if first.first_day and last.last_day and (first.is_part_year or last.is_part_year):
        return f"{_day(first.first_day)} to {_day(last.last_day)}"
    return " to ".join(dict.fromkeys(year_label(budget, each) for each in (first, last)))


def budget_line(budget: CashBudget, currency: str) -> str:
    spend, lost = budget.five_years.spend, budget.five_years.lost_revenue
    return (
        f"Cash, {plan_span(budget)}{', with inflation' * bool(budget.inflation)}: spend "
        f"{money(spend.mean, currency)} (P90 {money(spend.p90, currency)}), and {money(lost.mean, currency)} "
        "of revenue lost."
    )


def margin_line(margin: Margin, currency: str) -> str:
    return f"Margin: {money(margin.mean, currency)}, before costs that the study leaves out."


def basis_words(budget: CashBudget) -> list[str]:
    """What the years are, and what money they are in."""
    if not budget.is_dated:
        years = "The study has no date of commissioning, so these are study years, counted from 0."
    elif budget.financial_year_starts > 1:
        years = f"Financial years start on 1 {MONTH_NAMES[budget.financial_year_starts - 1]}."
    else:
        years = "These are calendar years."
    parts = [
        f"{year_label(budget, each).capitalize()} is a part year"
        + (f", {_day(each.first_day)} to {_day(each.last_day)}." if each.first_day and each.last_day else ".")
        for each in budget.years
        if each.is_part_year
    ]
    inflated = f"money of the day, with inflation of {100 * budget.inflation:.4g}% a year"
    return [
        years,
        *parts,
        f"Amounts are undiscounted, in {inflated if budget.inflation else 'constant prices'}.",
    ]


def _day(text: str) -> str:
    return day_words(date.fromisoformat(text))
