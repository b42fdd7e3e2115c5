"""What frameworks cost besides their hire: the retainer, and the rest of it on leaving early."""

import numpy as np

from decision.costs.deals.shares import OwnersShares
from decision.costs.terms import Term, terms_of
from decision.framing.backlog import decoded
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import BoolArray, FloatArray, IntArray
from simulators.operations.hires import SpotHire, is_framework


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


def costs_per_retainer(
    problem: Problem,
    discounts: FloatArray,
    vessel: str,
    hire: SpotHire,
    holders: BoolArray,
    first: int,
    is_in_force: bool,
) -> list[FloatArray]:
    """What one more of a framework's retainer adds to each stage's cost table, from the stage `first` on.

    `discounts` is by period and term, and `holders` by strategy. One that `is_in_force` runs on then, with
    no new commitment. This needs no simulation, so it serves for tables from a file too.
    """
    portfolio, timeline = problem.portfolio, problem.timeline
    counts = np.array(
        [plan.vessels[vessel].count if vessel in plan.vessels else 0 for plan in portfolio.plans]
    )
    counts *= holders
    paid = counts * [portfolio.owners_share(plan, vessel) for plan in portfolio.plans]
    lengths = np.diff(timeline.period_edges) / HOURS_PER_YEAR
    names, commit_years, tables = list(problem.strategies), hire.commit_years or 0, []
    for stage in problem.stages[first:]:
        periods = timeline.periods(stage)
        before = np.array(
            [counts[names.index(name)] if name else 0 for name in problem.previous_names(stage)]
        )
        kept = np.minimum(before[:, None], counts)
        left = _years_left(problem, commit_years, first + is_in_force, stage)
        owed = (before[:, None] - kept) * left * discounts[periods.start, Term.RETAINER_OWED]
        if stage == problem.stages[-1]:
            years = lengths[periods].sum()
            beyond = kept * (left - years).clip(0) + (counts - kept) * max(commit_years - years, 0)
            owed = owed + beyond * discounts[-1, Term.LAST_RETAINER_OWED]
        tables.append(paid * (lengths[periods] @ discounts[periods, Term.RETAINER]) + hire.exit_share * owed)
    return [np.zeros(())] * first + tables


def _years_left(problem: Problem, commit_years: float, first: int, stage: int) -> FloatArray:
    """Of a commitment signed since `first`: by class of backlog if there are any, to broadcast against a table."""
    years = problem.timeline.stage_years
    possible = np.append((years[first:stage] + commit_years - years[stage]).clip(0), 0)
    if not (problem.backlog and stage):
        return np.array(possible[0])
    whole_years = decoded(problem.backlog.classes[stage])[-2]
    return np.asarray(possible[np.abs(possible - whole_years[:, None]).argmin(axis=1), None, None])
