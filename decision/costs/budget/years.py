"""The years of a budget, and where they cut the study's periods."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from decision.costs.terms import KINDS, Term, term_discounts
from decision.framing.problem import Problem
from simulators.clock import DAYS_PER_YEAR, FIRST_DAY_OF_MONTH, HOURS_PER_DAY, HOURS_PER_YEAR, anniversary
from simulators.inputs import FloatArray, IntArray

# Capital and insurance are taken out of the kinds that they are otherwise reported under. Incomes are negative here.
INSURANCE_KINDS = ("premiums", "claims")
BUDGET_KINDS = ("capital", *KINDS, *INSURANCE_KINDS)

_COMMON_YEAR = date(2001, 1, 1)  # the model's years have no 29 February


class BudgetYears:
    """Each is named after the calendar year in which it starts. With no calendar, they are the study's years.

    A period is at most a year long, so it has at most two parts: before a year's end, and after it.
    """

    def __init__(self, problem: Problem) -> None:
        timeline, self.budgeting = problem.timeline, problem.budgeting
        commissioned, month = self.budgeting.commissioned, self.budgeting.first_month
        self._edges = edges = timeline.period_edges
        first_year = timeline.start_hour // HOURS_PER_YEAR
        first_end = (first_year + 1) * HOURS_PER_YEAR
        if commissioned:
            years, day = divmod(timeline.start_hour // HOURS_PER_DAY + timeline.first_day, DAYS_PER_YEAR)
            today = (_COMMON_YEAR + timedelta(day)).replace(year=commissioned.year + years)
            first_year = today.year - (today.month < month)
            days = (first_year + 1 - commissioned.year) * DAYS_PER_YEAR + FIRST_DAY_OF_MONTH[month - 1]
            first_end = (days - timeline.first_day) * HOURS_PER_DAY
        ends = np.arange(first_end, timeline.end_hour, HOURS_PER_YEAR)
        self.names: list[int] = list(range(first_year, first_year + len(ends) + 1))
        self.hours = np.diff([timeline.start_hour, *ends, timeline.end_hour])
        # The first and last day of each.
        self.days: list[tuple[date, date]] | None = None
        if commissioned:
            starts = [today, *(date(year, month, 1) for year in self.names[1:])]
            starts.append(anniversary(commissioned, timeline.life_years))
            self.days = [(start, after - timedelta(1)) for start, after in pairwise(starts)]
        year = np.searchsorted(ends, edges[:-1], side="right")
        # By period: the hour at which its second part starts. If it has none, that is its own end.
        self.cuts = np.minimum(np.append(ends, timeline.end_hour)[year], edges[1:])
        self.is_cut = self.cuts < edges[1:]
        self.of_part = np.eye(len(self.names))[[year, year + self.is_cut]]  # by part, period and year

    def cuts_in(self, periods: slice) -> IntArray | None:
        """The hours at which the simulator must read its ledger, if a year ends within any of these periods."""
        return self.cuts[periods] if self.is_cut[periods].any() else None

    @property
    def late_shares(self) -> FloatArray:
        """By period: the share of its time that is in its second part."""
        return np.asarray((self._edges[1:] - self.cuts) / np.diff(self._edges))

    def price_index(self, terms: list[Term]) -> FloatArray:
        """By part, period and term: money of the day, for each unit of today's."""
        starts, ends = self._edges[:-1], self._edges[1:]
        hours = [
            [{"at_review": starts, "mid_year": middles, "at_end": ends}[term.falls] for term in terms]
            for middles in ((starts + self.cuts) / 2, (self.cuts + ends) / 2)
        ]
        years = (np.swapaxes(hours, 1, 2) - starts[0]) / HOURS_PER_YEAR + self.budgeting.years_before
        return np.asarray((1 + self.budgeting.inflation) ** years)


def term_deflators(problem: Problem) -> FloatArray:
    """By period and term: today's money, for each unit of money of the day."""
    budgeting = problem.budgeting
    return term_discounts(problem, budgeting.inflation) / (1 + budgeting.inflation) ** budgeting.years_before
