"""The terms of a cost, declared once: the kind that each is reported under, what scales it, and when it falls.

A new cost is a line in `Term`, one in `terms_of`, and its amount in `Prices.apply`. Tables, repricing and reports
follow from those.
"""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import product
from typing import Literal, Self, get_args

import numpy as np

from decision.costs.discounting import discount
from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.hires import (
    CampaignHire,
    Charter,
    Ownership,
    SpotHire,
    TermHire,
    is_framework,
    is_signed,
)

Kind = Literal["vessels", "parts", "technicians", "fees", "switching", "lost_revenue", "refunds"]
KINDS: tuple[Kind, ...] = get_args(Kind)
KIND_SIGNS = np.array([-1 if kind == "refunds" else 1 for kind in KINDS])

# The study's inputs that repricing can scale.
Price = Literal[
    "electricity_price", "day_rates", "mobilisation", "vessel_value", "running_cost", "parts", "technicians",
    "fees", "monitoring", "resale_loss", "switch_costs", "charter_out", "exit_share", "liability_cap",
    "retainer", "premium", "deductible", "insurance_limit",
    "spares_holding", "spares_resale", "port_fees", "fixed_costs",
]  # fmt: skip
COVER: tuple[Price, ...] = ("deductible", "insurance_limit")  # they scale no term, and act on each event
CLAIM_PRICES: tuple[Price, ...] = ("electricity_price", *COVER)  # they can be repriced only one at a time
Falls = Literal["at_review", "mid_year", "at_end"]


class Driver(IntEnum):
    """The uncertain prices. Arrays of price factors have a last axis by driver."""

    NONE = 0
    DAY_RATE = 1
    ELECTRICITY_PRICE = 2
    SIGNED_FIRST = 3  # the day rate of a charter signed in year 0: the part of the market that was known then
    SIGNED_LATER = 4  # the day rate at the stage's review. `Costs.signed` has what was signed at another
    # In cost tables only: how far each of those two is above its floor. See `review_factors`.
    FIRST_OVER_FLOOR = 5
    LATER_OVER_FLOOR = 6


OVER_FLOOR = {Driver.SIGNED_FIRST: Driver.FIRST_OVER_FLOOR, Driver.SIGNED_LATER: Driver.LATER_OVER_FLOOR}


# Whether the rate follows the vessel's value, what moves it, and when it falls. Hire falls in mid-year, and the
# charge for leaving a commitment at a review or at the end.
_CharterKey = tuple[bool, Driver, Falls]
_CHARTER_KEYS: list[_CharterKey] = [
    *product((True, False), (Driver.DAY_RATE, *OVER_FLOOR, *OVER_FLOOR.values()), get_args(Falls))
]


def _charter_term(key: _CharterKey) -> tuple[str, tuple[str, ...], Driver, Falls]:
    by_value, driver, falls = key
    prices = ("day_rates", *["vessel_value"] * by_value, *["exit_share"] * (falls != "mid_year"))
    return (
        f"CHARTER_{'BY_VALUE' if by_value else 'AS_QUOTED'}_{driver.name}_{falls.upper()}",
        prices,
        driver,
        falls,
    )


class Term(IntEnum):
    """Its value is its place along an axis of all terms. Amounts are kept only for those in `terms_of`.

    What a guarantee or an insurer repays of lost revenue is no term, because a cap keeps it from scaling.
    """

    CHARTER_OUT = "vessels", ("day_rates", "charter_out"), Driver.DAY_RATE  # an income, so negative
    MOBILISATION = "vessels", ("mobilisation",)
    RUNNING = "vessels", ("running_cost",)
    TRADES = "vessels", ("vessel_value",), Driver.NONE, "at_review"  # the worth bought, less that sold
    RESALE_LOSS = "vessels", ("vessel_value", "resale_loss"), Driver.NONE, "at_review"
    LAST_SALE = "vessels", ("vessel_value",), Driver.NONE, "at_end"
    LAST_RESALE_LOSS = "vessels", ("vessel_value", "resale_loss"), Driver.NONE, "at_end"
    PORT_FEES = "vessels", ("port_fees",)
    RETAINER = "vessels", ("retainer",)  # a framework's
    RETAINER_OWED = "vessels", ("retainer", "exit_share"), Driver.NONE, "at_review"
    LAST_RETAINER_OWED = "vessels", ("retainer", "exit_share"), Driver.NONE, "at_end"
    PARTS = "parts", ("parts",)
    SPARES_BOUGHT = "parts", ("parts",), Driver.NONE, "at_review"
    SPARES_HELD = "parts", ("parts", "spares_holding")
    SPARES_SOLD = "parts", ("parts", "spares_resale"), Driver.NONE, "at_end"  # an income, so negative
    TECHNICIANS = "technicians", ("technicians",)
    FEES = "fees", ("fees",)  # a contract's
    MONITORING = "fees", ("monitoring",)
    FIXED_COSTS = "fees", ("fixed_costs",)
    PREMIUM = "fees", ("premium",)  # of insurance
    SWITCHING = "switching", ("switch_costs",), Driver.NONE, "at_review"
    LOST_REVENUE = "lost_revenue", ("electricity_price",), Driver.ELECTRICITY_PRICE
    # What insurers repay of repairs. They are incomes, so negative.
    CLAIMED_PARTS = "refunds", ("parts",)
    CLAIMED_MOBILISATION = "refunds", ("mobilisation",)
    CLAIMED_HIRE = "refunds", ("day_rates",), Driver.DAY_RATE
    CLAIMED_HIRE_BY_VALUE = "refunds", ("day_rates", "vessel_value"), Driver.DAY_RATE
    CLAIMED_SIGNED_HIRE = "refunds", ("day_rates",)
    CLAIMED_FIXED = "refunds", ()  # deductibles, and the repairs of events that reach their limit
    # A charter's, which are looked up in `CHARTER_TERMS`.
    vars().update({name: ("vessels", *rest) for name, *rest in map(_charter_term, _CHARTER_KEYS)})

    kind: Kind
    prices: tuple[Price, ...]  # it is in proportion to each
    driver: Driver
    falls: Falls

    def __new__(
        cls, kind: Kind, prices: tuple[Price, ...], driver: Driver = Driver.NONE, falls: Falls = "mid_year"
    ) -> Self:
        term = int.__new__(cls, len(cls.__members__))
        term._value_ = len(cls.__members__)
        term.kind, term.prices, term.driver, term.falls = kind, prices, driver, falls
        return term


CHARTER_TERMS = {key: Term[_charter_term(key)[0]] for key in _CHARTER_KEYS}
CLAIM_TERMS = [term for term in Term if term.kind == "refunds"]
# By term and kind. Refunds are reported as positive.
KIND_OF_TERM = np.array([[term.kind == kind for kind in KINDS] for term in Term], float) * KIND_SIGNS


def terms_of(problem: Problem) -> list[Term]:
    """Those that can arise, in order. Each kind has one at least."""
    strategies = problem.strategies.values()
    hires = [hire for strategy in strategies for hire in strategy.vessels.values()]
    charters = {key for hire in hires if isinstance(hire, Charter) for key in _keys_of(hire, problem)}
    owned = [hire for hire in hires if isinstance(hire, Ownership)]
    retains = any(map(is_framework, hires))
    arises = {
        **dict.fromkeys((Term.RETAINER, Term.RETAINER_OWED, Term.LAST_RETAINER_OWED), retains),
        **{term: key in charters for key, term in CHARTER_TERMS.items()},
        Term.PORT_FEES: bool(problem.portfolio.tugs),
        Term.CHARTER_OUT: problem.portfolio.charters_out,
        **dict.fromkeys(
            (Term.SPARES_BOUGHT, Term.SPARES_HELD, Term.SPARES_SOLD), problem.portfolio.has_spares
        ),
        Term.FIXED_COSTS: bool(problem.fixed_cost_per_turbine_year),
        **dict.fromkeys((Term.PREMIUM, *CLAIM_TERMS), problem.portfolio.is_insured),
        Term.MONITORING: any(strategy.monitoring for strategy in strategies),
        **dict.fromkeys((Term.RUNNING, Term.TRADES, Term.LAST_SALE), bool(owned)),
        **dict.fromkeys((Term.RESALE_LOSS, Term.LAST_RESALE_LOSS), any(hire.resale_loss for hire in owned)),
    }
    return [term for term in Term if arises.get(term, True)]


def _keys_of(hire: SpotHire | CampaignHire | TermHire, problem: Problem) -> Iterator[_CharterKey]:
    by_value, drivers = hire.day_rate is None, [Driver.DAY_RATE]
    if is_signed(hire) and not hire.indexed:
        drivers = [Driver.SIGNED_FIRST] + [Driver.SIGNED_LATER] * any(problem.timeline.review_hours)
    if is_signed(hire) and hire.commit_years:
        yield by_value, Driver.DAY_RATE, "mid_year"
        if problem.market_moves and len(problem.stages) > 1:
            drivers += [OVER_FLOOR[driver] for driver in drivers if driver in OVER_FLOOR]
        yield from product([by_value], drivers, ["mid_year"] if is_framework(hire) else get_args(Falls))
    else:
        yield from ((by_value, driver, "mid_year") for driver in drivers)


def price_factors(problem: Problem, paths: Mapping[str, FloatArray], cases: int) -> FloatArray:
    """By case, period and `Driver`, from the factors of each uncertain price by case and period."""
    timeline = problem.timeline
    factors = np.ones((cases, len(timeline.period_years), len(Driver)))
    factors[..., list(OVER_FLOOR.values())] = 0
    reviews = [timeline.periods(stage) for stage in problem.stages]
    review_of_period = np.repeat([its.start for its in reviews], [its.stop - its.start for its in reviews])
    for name, node in problem.scaling.items():
        if node.scales == "electricity_price":
            factors[..., Driver.ELECTRICITY_PRICE] *= paths[name]
        elif node.scales == "day_rate":
            factors[..., Driver.DAY_RATE] *= paths[name]
            factors[..., Driver.SIGNED_LATER] *= paths[name][:, review_of_period]
            if node.known_from_year == 0:
                factors[..., Driver.SIGNED_FIRST] *= paths[name][:, :1]
    return factors


def expected_factors(problem: Problem, stage: int) -> FloatArray:
    """The price factors that are expected at a review: by scenario at it, period and driver."""
    return price_factors(problem, _expected_paths(problem, stage), len(problem.scenarios))


def review_factors(problem: Problem, stage: int) -> FloatArray:
    """As `expected_factors`, for the cost tables, whose scenarios don't say what a moving market was at a signing.

    So they price a commitment's later stages at a floor, and charge the stage that signs it with all that its rate
    adds to that. The sum is exact if it runs its course. The floor is the lowest state, so that leaving early can't
    look better than it is. A market that is never seen can't be timed, and takes its middle.
    """
    paths, factors = _expected_paths(problem, stage), expected_factors(problem, stage)
    for name, node in problem.scaling.items():
        if node.transition:
            paths[name][:] = node.factors.mean() if node.known_from_year is None else node.factors.min()
    floors = price_factors(problem, paths, len(problem.scenarios))
    factors[..., list(OVER_FLOOR.values())] = (factors - floors)[..., list(OVER_FLOOR)]
    return factors


def _expected_paths(problem: Problem, stage: int) -> dict[str, FloatArray]:
    years = problem.timeline.period_years.clip(int(problem.timeline.year(stage)))
    return {name: problem.expected_factors(name, stage, years) for name in problem.scaling}


def term_discounts(problem: Problem, rate: float) -> FloatArray:
    """By period and term."""
    edges_years = problem.timeline.period_edges / HOURS_PER_YEAR
    starts, ends = edges_years[:-1], edges_years[1:]
    dates = {"at_review": starts, "mid_year": (starts + ends) / 2, "at_end": ends}
    return discount(problem, rate, np.transpose([dates[term.falls] for term in Term]))
