"""Term charters and frameworks: hire at the rate that was signed, hire after the commitment, and leaving early."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from decision.costs.amounts import Signed
from decision.costs.day_rates import DayRateCurve
from decision.costs.deals.shares import OwnersShares
from decision.costs.terms import CHARTER_TERMS, OVER_FLOOR, Driver, Falls, Term, term_discounts, terms_of
from decision.framing.problem import Problem
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR, SEASON_OF_DAY, SEASONS
from simulators.inputs import BoolArray, FloatArray, IntArray
from simulators.operations.hires import is_framework, is_signed
from simulators.operations.portfolio import Plan
from simulators.operations.simulator import Ledger

_IN_SEASON = np.eye(len(SEASONS))[SEASON_OF_DAY]  # by day of the year and season
_HOURS_BEFORE = HOURS_PER_DAY * (_IN_SEASON.cumsum(axis=0) - _IN_SEASON)
_HOURS_A_YEAR = HOURS_PER_DAY * _IN_SEASON.sum(axis=0)
_BEFORE_TODAY = -1  # among the stages: the study's own that an update starts in
_TERMS = np.dtype(
    [
        ("commit_hours", float),
        ("exit_share", float),  # of the hire. A framework owes none, but only its retainer
        ("is_indexed", bool),
        ("is_by_value", bool),
        ("is_framework", bool),
    ]
)


_Parts = dict[Falls, FloatArray]  # the hire, and any charge for leaving


class _Spell(NamedTuple):
    """A charter in some periods. Arrays broadcast by run, period and unit. Times are hours of the study."""

    plan: IntArray  # by run
    rates: FloatArray  # for an hour, by run, unit and season
    stage: IntArray | int  # by run and unit: the one that it is signed for, if it has no commit_years
    periods: slice
    hours: FloatArray  # on hire, by season too
    share: FloatArray | float  # of those, that the owner pays for
    bound_from: FloatArray
    bound_until: FloatArray
    hired_until: FloatArray
    exit_falls: Falls | None  # if it is left in its last period
    jobs: Callable[[str], FloatArray] | None = (
        None  # a field of the tasks' ledger, unless it has been given up
    )


class TermCharters:
    """An axis of strategies ends with an empty one. `last_review_hour` is the study's last, up to today."""

    def __init__(
        self,
        problem: Problem,
        shares: OwnersShares,
        curve: DayRateCurve,
        discount_rate: float,
        last_review_hour: int,
    ) -> None:
        portfolio, timeline = problem.portfolio, problem.timeline
        plans, units = [*portfolio.plans, Plan({})], portfolio.units
        self._timeline, self._arising = timeline, terms_of(problem)
        self._market_moves = problem.market_moves
        self._discounts = term_discounts(problem, discount_rate)
        self._shares = shares
        self._unit_tasks = np.array(
            [[name in task.work.vessel for name, _ in units] for task in portfolio.tasks]
        )
        self._expected_jobs = (
            portfolio.expected_jobs(timeline.period_edges / HOURS_PER_YEAR) @ self._unit_tasks
        )
        lifts = [portfolio.vessels[name].type == "lift" for name, _ in units]
        self._market = np.where(lifts, curve.market(np.arange(timeline.life_years))[:, None], 1)
        self._review_hours = np.array([*timeline.review_hours, last_review_hour])
        ends = np.array([*timeline.review_hours[1:], timeline.end_hour])
        stage_days = np.rint((np.append(ends, ends[0]) - self._review_hours) / HOURS_PER_DAY)
        self._terms = np.zeros((len(plans), len(units)), dtype=_TERMS)
        self._rates = np.zeros((len(stage_days), *self._terms.shape, len(SEASONS)))  # for an hour
        self._is_held = np.zeros((len(plans), *self._terms.shape), dtype=bool)  # by previous strategy too
        for plan, unit in np.ndindex(self._terms.shape):
            if is_signed(hire := plans[plan].hire_of(units[unit])):
                self._terms[plan, unit] = (
                    round(hire.commit_days * HOURS_PER_DAY),
                    0 if is_framework(hire) else hire.exit_share,
                    hire.indexed,
                    hire.day_rate is None,
                    is_framework(hire),
                )
                value = portfolio.vessels[units[unit][0]].value or 0
                for stage, days in enumerate(stage_days):
                    by_value = curve.by_season(value, hire.committed_days(days))
                    day_rates = by_value if hire.day_rate is None else hire.day_rate
                    self._rates[stage, plan, unit] = (
                        plans[plan].share_of(units[unit]) * day_rates / HOURS_PER_DAY
                    )
                self._is_held[:, plan, unit] = [
                    portfolio.keeps(plans[plan], other, units[unit])
                    and hire.is_same_charter(other.hire_of(units[unit]))
                    for other in plans
                ]

    def add_to(
        self,
        amounts: dict[Term, FloatArray],
        ledger: Ledger,
        share: FloatArray | float,
        stage: int,
        periods: slice,
        previous: IntArray,
        strategy: IntArray,
    ) -> list[Signed]:
        """Undiscounted, by run, period and unit. Gives the parts whose factor depends on a path of prices."""
        is_priced, signed = np.asarray(self._rates.any(axis=(0, 2, 3))), []  # by strategy
        if len(runs := np.flatnonzero(is_priced[strategy])):
            its_share = share[runs] if isinstance(share, np.ndarray) else share
            held = self._held(ledger, runs, its_share, stage, periods, previous[runs], strategy[runs])
            signed += self._add(amounts, runs, held, stage)
        at_review = ledger.units[:, :1]
        owes = at_review["handover_hours"].any(axis=-1) | (
            at_review["broken_until"] != at_review["broken_from"]
        )
        if len(runs := np.flatnonzero(is_priced[previous] & owes.any(axis=(1, 2)))):
            given_up = self._given_up(at_review[runs], stage, periods.start, previous[runs])
            signed += self._add(amounts, runs, given_up, stage)
        return signed

    def _held(
        self,
        ledger: Ledger,
        runs: IntArray,
        share: FloatArray | float,
        stage: int,
        periods: slice,
        previous: IntArray,
        strategy: IntArray,
    ) -> _Spell:
        edges, units = self._timeline.period_edges, ledger.units
        signed_for = stage or np.where(self._is_held[previous, strategy], _BEFORE_TODAY, 0)
        return _Spell(
            plan=strategy,
            rates=self._rates[signed_for, strategy[:, None], np.arange(units.shape[-1])],
            stage=signed_for,
            periods=periods,
            hours=units["hire_hours"][runs],
            share=share,
            bound_from=units["bound_from"][runs],
            bound_until=units["bound_until"][runs],
            hired_until=edges[1:][periods, None].astype(float),
            exit_falls="at_end" if periods.stop == len(edges) - 1 else None,
            jobs=lambda name: ledger.tasks[name][runs],
        )

    def _given_up(self, at_review: np.ndarray, stage: int, period: int, previous: IntArray) -> _Spell:
        hours = at_review["handover_hours"]
        return _Spell(
            plan=previous,
            rates=self._rates[stage - 1, previous],
            stage=stage - 1,
            periods=slice(period, period + 1),
            hours=hours,
            share=self._shares.standing[previous, None],
            bound_from=at_review["broken_from"],
            bound_until=at_review["broken_until"],
            hired_until=self._timeline.period_edges[period] + np.einsum("rpus->rpu", hours),
            exit_falls="at_review",
        )

    def _add(
        self, amounts: dict[Term, FloatArray], runs: IntArray, spell: _Spell, stage: int
    ) -> list[Signed]:
        """The spell is that of these runs, and the others owe nothing."""
        terms, until, years = self._terms[spell.plan], spell.bound_until[:, 0], self._timeline.period_years
        signed_hour = np.where(until > 0, until - terms["commit_hours"], self._review_hours[spell.stage])
        signed_hour = signed_hour.clip(0)  # a charter may have been signed ahead of commissioning
        signed_year = (signed_hour // HOURS_PER_YEAR).astype(int)
        as_signed = self._market[signed_year, np.arange(until.shape[1])]
        markets = {
            Driver.SIGNED_FIRST: (as_signed * (signed_hour == 0))[:, None],
            Driver.SIGNED_LATER: (as_signed * (signed_hour > 0))[:, None],
        }
        floating, fixed = self._at_the_studys_rates(spell)
        by_driver = {Driver.DAY_RATE: (floating, self._market[years[spell.periods]])}
        by_driver |= {driver: (fixed, market) for driver, market in markets.items()}
        if self._market_moves:
            is_earlier = (until > 0) & (signed_hour < self._review_hours[stage]) & (stage > 0)
            moved = self._moved_to_the_signing(spell, fixed, is_earlier[:, None])
            by_driver |= {OVER_FLOOR[driver]: (moved, market) for driver, market in markets.items()}
        signed, signed_period = [], np.searchsorted(years, signed_year)
        for (by_value, driver, falls), term in CHARTER_TERMS.items():
            if term in self._arising and falls in fixed:
                parts, market = by_driver[driver]
                amount = parts[falls] * market * (terms["is_by_value"] == by_value)[:, None]
                amounts[term][runs, : amount.shape[1]] += amount
                if driver == Driver.SIGNED_LATER and self._market_moves:
                    parts_of_all = (
                        _among(len(amounts[term]), runs, each) for each in (amount, signed_period)
                    )
                    signed.append(Signed(term, *parts_of_all))
        return signed

    def _at_the_studys_rates(self, spell: _Spell) -> tuple[_Parts, _Parts]:
        """What floats with the market, and what was fixed by signing."""
        terms = self._terms[spell.plan, None]
        hire = np.einsum("rpus,rus->rpu", spell.hours, spell.rates) * spell.share
        bound: _Parts = {"mid_year": hire}
        if self._terms["commit_hours"].any():
            leaves = np.clip(spell.hired_until, spell.bound_from, spell.bound_until)
            hours = self._by_season(spell.bound_from, leaves)
            if self._terms["is_framework"].any():
                hours = np.where(terms["is_framework"][..., None], self._called_off(spell, hours), hours)
            within = np.einsum("rpus,rus->rpu", hours, spell.rates) * spell.share
            bound["mid_year"] = np.where(terms["commit_hours"] > 0, within, hire)
            if spell.exit_falls:
                owed = self._hire(spell.rates, leaves, spell.bound_until) * terms["exit_share"]
                owed[:, :-1] = 0
                bound[spell.exit_falls] = owed * self._shares.holds[spell.plan, None]
        fixed = {falls: amount * ~terms["is_indexed"] for falls, amount in bound.items()}
        return {
            falls: (hire if falls == "mid_year" else bound[falls]) - fixed[falls] for falls in bound
        }, fixed

    def _called_off(self, spell: _Spell, bound_hours: FloatArray) -> FloatArray:
        """A framework's hire within its commitment. In the period in which that ends, it is pro rata by season."""
        starts = self._timeline.period_edges[spell.periods, None]
        hours = self._by_season(*np.broadcast_arrays(starts, spell.hired_until))
        return spell.hours * np.divide(bound_hours, hours, np.zeros(bound_hours.shape), where=hours > 0)

    def _foreseen_hire(self, spell: _Spell, runs: IntArray, bound_hours: FloatArray) -> FloatArray:
        """What a framework will call off in later periods, if each job takes as much hire as in this stage."""
        assert spell.jobs is not None
        opened, done = (
            spell.jobs(name)[runs].sum(axis=1) @ self._unit_tasks for name in ("failures", "finished")
        )
        # A backlog that was cleared in this stage doesn't recur, and one that was left is still to be worked off.
        pace = np.divide(opened, done, np.ones(done.shape), where=(done > 0) & (opened > 0))
        hire = np.einsum("rpus,rus->ru", spell.hours[runs], spell.rates[runs]) * pace
        now, later = self._expected_jobs[spell.periods].sum(axis=0), self._expected_jobs[spell.periods.stop :]
        bound = bound_hours / np.diff(self._timeline.period_edges)[spell.periods.stop :, None]
        return hire[:, None] * bound * np.divide(later, now, np.zeros(later.shape), where=now > 0)

    def _moved_to_the_signing(self, spell: _Spell, fixed: _Parts, is_earlier: BoolArray) -> _Parts:
        """For the cost tables: less what an earlier stage has signed for, plus what this one does for later ones."""
        moved = {falls: -amount * is_earlier for falls, amount in fixed.items()}
        terms, last = self._terms[spell.plan], spell.periods.stop - 1
        signs = ~is_earlier[:, 0] & ~terms["is_indexed"] & (spell.bound_until[:, -1] > 0)
        if spell.exit_falls is None and len(runs := np.flatnonzero(signs.any(axis=1))):
            edges = np.append(self._timeline.period_edges[last + 1 :], np.inf)[:, None]
            hours = np.clip(edges, spell.bound_from[runs, -1:], spell.bound_until[runs, -1:])
            later = self._hire(spell.rates[runs], hours[:, :-1], hours[:, 1:])
            if self._terms["is_framework"].any():
                foreseen = self._foreseen_hire(spell, runs, np.diff(hours, axis=1)[:, :-1])
                later[:, :-1] = np.where(terms["is_framework"][runs, None], foreseen, later[:, :-1])
            later[:, :-1] *= self._shares.standing[spell.plan[runs], None]
            later[:, -1] *= terms["exit_share"][runs] * self._shares.holds[spell.plan[runs]]
            mid_year, at_end = self._discounts[last:, Term.LOST_REVENUE], self._discounts[-1, Term.LAST_SALE]
            worth = np.einsum("rpu,p->ru", later, np.append(mid_year[1:], at_end) / mid_year[0])
            moved["mid_year"][runs, -1] += worth * signs[runs]
        return moved

    def _hire(self, rates: FloatArray, start: FloatArray, end: FloatArray) -> FloatArray:
        return np.einsum("rpus,rus->rpu", self._by_season(start, end), rates)

    def _by_season(self, start: FloatArray, end: FloatArray) -> FloatArray:
        """The hours between, on a last axis."""
        hours = np.array([start, end])
        days = np.floor(hours / HOURS_PER_DAY)
        years, day = np.divmod(days.astype(int) + self._timeline.first_day, DAYS_PER_YEAR)
        so_far = _IN_SEASON.take(day, axis=0) * (hours - days * HOURS_PER_DAY)[..., None]
        so_far += _HOURS_BEFORE.take(day, axis=0)
        return np.asarray(so_far[1] - so_far[0] + (years[1] - years[0])[..., None] * _HOURS_A_YEAR)


def _among(count: int, runs: IntArray, values: np.ndarray) -> np.ndarray:
    """By every run, from the values of some. The others have 0."""
    every = np.zeros((count, *values.shape[1:]), values.dtype)
    every[runs] = values
    return every
