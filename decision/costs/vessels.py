"""What vessels cost: hire, mobilisation, running, buying and selling."""

import numpy as np

from decision.costs.amounts import Signed
from decision.costs.day_rates import DayRateCurve
from decision.costs.deals.retainers import Retainers
from decision.costs.deals.shares import OwnersShares
from decision.costs.ports import PortFees
from decision.costs.term_charters import TermCharters
from decision.costs.terms import CHARTER_TERMS, Driver, Term, terms_of
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_DAY, SEASONS
from simulators.inputs import FloatArray, IntArray
from simulators.operations.hires import Charter, Ownership, is_signed
from simulators.operations.portfolio import Plan
from simulators.operations.simulator import Ledger


class VesselPrices:
    """Each unit's prices under each strategy. An axis of strategies ends with an empty one, for NO_STRATEGY."""

    def __init__(
        self, problem: Problem, curve: DayRateCurve, discount_rate: float = 0, last_review_hour: int = 0
    ) -> None:
        portfolio, self._timeline = problem.portfolio, problem.timeline
        self._plans, self._units = [*portfolio.plans, Plan({})], portfolio.units
        self._vessels = [portfolio.vessels[name] for name, _ in portfolio.units]
        shares = np.array([[plan.share_of(unit) for unit in self._units] for plan in self._plans])
        self._per_call_out = shares * [vessel.mobilisation_cost for vessel in self._vessels]
        lifts = [vessel.type == "lift" for vessel in self._vessels]
        self._market = np.where(lifts, curve.market(self._timeline.period_years)[:, None], 1)
        self._set_hourly_rates(curve)
        self._terms = [term for term in terms_of(problem) if term in CHARTER_TERMS.values()]
        self._shares = OwnersShares(portfolio)
        self._retainers = Retainers(problem, self._shares)
        self._ports = PortFees(problem, self._shares) if portfolio.tugs else None
        self._term_charters = TermCharters(problem, self._shares, curve, discount_rate, last_review_hour)
        self._trades = [self._trades_at(float(age)) for age in self._timeline.stage_years]

    def apply(
        self, ledger: Ledger, stage: int, periods: slice, previous: IntArray, strategy: IntArray
    ) -> tuple[dict[Term, FloatArray], list[Signed]]:
        """Undiscounted, by run, period and unit. Subscripts are those and season."""
        units = ledger.units
        share = self._shares.of_hire(units, strategy)
        if self._ports:
            share = self._ports.owners_share(share, previous, strategy)
        hire = share * np.einsum("rpus,rus->rpu", units["hire_hours"], self._per_hire_hour[strategy])
        by_value = hire * self._is_by_value[strategy, None]
        running = share * np.einsum("rpus,ru->rpu", units["hire_hours"], self._per_running_hour[strategy])
        # What is still owed on the terms given up falls in the first period.
        handed_over = units["handover_hours"][:, 0] * self._shares.standing[previous, :, None]
        owed = np.einsum("rus,rus->ru", handed_over, self._per_hire_hour[previous])
        hire[:, 0] += owed
        by_value[:, 0] += owed * self._is_by_value[previous]
        running[:, 0] += np.einsum("rus,ru->ru", handed_over, self._per_running_hour[previous])
        income = share * units["idle_hours"] * self._per_idle_hour[strategy, None]
        trades, loss, last_sale, last_loss = np.zeros((4, *units.shape))
        trades[:, 0], loss[:, 0] = self._trades[stage][:, previous, strategy]
        if periods.stop == len(self._timeline.period_years):
            last_sale[:, -1], last_loss[:, -1] = self._trades[-1][:, strategy, -1]
        amounts = {term: np.zeros(units.shape) for term in self._terms} | {
            CHARTER_TERMS[True, Driver.DAY_RATE, "mid_year"]: by_value * self._market[periods],
            CHARTER_TERMS[False, Driver.DAY_RATE, "mid_year"]: (hire - by_value) * self._market[periods],
            Term.CHARTER_OUT: -income * self._market[periods],
            Term.MOBILISATION: share * units["call_outs"] * self._per_call_out[strategy, None],
            Term.RUNNING: running,
            Term.TRADES: trades,
            Term.RESALE_LOSS: loss,
            Term.LAST_SALE: last_sale,
            Term.LAST_RESALE_LOSS: last_loss,
        }
        if self._ports:
            amounts[Term.PORT_FEES] = self._ports.apply(units, share, periods, strategy)
        amounts |= self._retainers.apply(units, periods, previous, strategy)
        return amounts, self._term_charters.add_to(amounts, ledger, share, stage, periods, previous, strategy)

    def _set_hourly_rates(self, curve: DayRateCurve) -> None:
        shape = (len(self._plans), len(self._units))
        self._per_hire_hour = np.zeros((*shape, len(SEASONS)))
        self._per_running_hour, self._per_idle_hour, self._is_by_value = np.zeros((3, *shape))
        for plan, unit in np.ndindex(shape):
            match hire := self._plans[plan].hire_of(self._units[unit]):
                case _ if hire is None or is_signed(hire):
                    pass
                case Ownership():
                    self._per_running_hour[plan, unit] = (
                        hire.share * hire.running_cost_per_day / HOURS_PER_DAY
                    )
                    if out := hire.charter_out:
                        self._per_idle_hour[plan, unit] = (
                            hire.share * out.day_rate * out.utilisation / HOURS_PER_DAY
                        )
                case Charter(day_rate=None):
                    value, self._is_by_value[plan, unit] = self._vessels[unit].value or 0, True
                    self._per_hire_hour[plan, unit] = (
                        curve.by_season(value, hire.terms.min_days) / HOURS_PER_DAY
                    )
                case Charter(day_rate=quoted) if quoted is not None:
                    self._per_hire_hour[plan, unit] = quoted / HOURS_PER_DAY
                case _:
                    raise TypeError(f"there is no way to price {type(hire).__name__}")

    def _trades_at(self, study_year: float) -> FloatArray:
        """The worth bought less that sold, and the loss on sales. Each is by previous strategy, strategy and unit.

        A vessel that is kept is settled at the difference in its worth. Any loss that the new terms would spare it
        is paid, and a higher one earns nothing, or a switch on paper would be a gain.
        """
        worth, loss = np.zeros((2, len(self._plans), len(self._units)))
        for number, place in np.ndindex(worth.shape):
            if isinstance(hire := self._plans[number].hire_of(self._units[place]), Ownership):
                worth[number, place] = hire.worth(self._vessels[place].value or 0, study_year)
                worth[number, place] *= self._shares.standing[number, place]
                loss[number, place] = worth[number, place] * hire.resale_loss
        return np.array([worth - worth[:, None], (loss[:, None] - loss).clip(0)])
