"""What would change the answer, in the study's own units and in words."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from decision.analysis.sensitivity.inputs import PRICES, Input, price_inputs, probability_inputs
from decision.analysis.sensitivity.search import BreakEven, Sensitivity, sensitivity
from decision.analysis.sensitivity.solver import Optimum, Resolver
from jackup.commands.decide.workings import Workings
from jackup.reporting.stored import Stored
from jackup.study.model import Study
from jackup.study.ranges.keys import at_each_end
from jackup.study.site import portfolio_of, site_prices
from jackup.words import listed, money
from simulators.operations.hires import Ownership, is_framework, is_signed

_TOO_SLOW = "to keep a decision of this size quick"

Unit = Literal[
    "money",
    "money_per_mwh",
    "money_per_day",
    "money_per_year",
    "money_per_turbine_year",
    "fraction",
    "factor",
]
PER: dict[Unit, str] = {
    "money_per_mwh": "MWh",
    "money_per_day": "day",
    "money_per_year": "year",
    "money_per_turbine_year": "turbine-year",
}


class _Price(NamedTuple):
    label: str
    unit: Unit
    figures: set[float]  # those in the study that its factor scales
    has_a_range: bool = False

    @property
    def figure(self) -> float | None:
        """A factor is told in the study's own unit where there is just one figure for it to scale."""
        return max(self.figures) if len(self.figures - {0}) == 1 and not self.has_a_range else None


def _prices(workings: Workings) -> dict[str, _Price]:
    """A price has a range if its figures differ at an end of one."""
    study, has_fixed_prices = workings.study, workings.process.problem.budgeting.has_fixed_prices
    prices = _prices_in(study, has_fixed_prices=has_fixed_prices)
    own = dict(prices)
    for other in at_each_end(study):
        for name, price in _prices_in(other, has_fixed_prices=has_fixed_prices).items():
            if price.figures != own[name].figures:
                prices[name] = price._replace(figures=price.figures | prices[name].figures, has_a_range=True)
    return prices


def _prices_in(study: Study, *, has_fixed_prices: bool) -> dict[str, _Price]:
    portfolio = portfolio_of(study)
    strategies, vessels = study.strategies.values(), study.vessels.values()
    hires = [hire for each in strategies for hire in each.vessels.values()]
    owned = [hire for hire in hires if isinstance(hire, Ownership)]
    exits = {hire.exit_share for hire in hires if is_signed(hire) and hire.commit_years}
    retainers = {hire.retainer_per_year or 0 for hire in hires if is_framework(hire)}
    electricity = {price for steps in site_prices(study) for price in steps.values()}
    pay = {portfolio.technicians.cost_per_year} if portfolio.technicians else set()
    pay |= {each.second_shift.cost_of_each(portfolio.technicians) for each in strategies if each.second_shift}
    fees = {each.contract.fee_per_turbine_year for each in strategies if each.contract}
    covers = [each.insurance for each in strategies if each.insurance]
    caps = {each.contract.liability_cap or 0 for each in strategies if each.contract} - {0}
    monitoring = {each.monitoring.cost_per_turbine_year for each in strategies if each.monitoring}
    spares = [kept for each in strategies for kept in each.spares.values() if kept.stock]
    holding, resale = {s.holding_share_per_year for s in spares}, {s.resale_share for s in spares}
    income = {hire.charter_out.day_rate for hire in owned if hire.charter_out}
    return {
        "electricity_price": _Price("Electricity price", "money_per_mwh", electricity),
        "day_rates": _Price("Day rates", "factor", {1}),
        "mobilisation": _Price("Mobilisation cost", "money", {each.mobilisation_cost for each in vessels}),
        "vessel_value": _Price("Vessel value", "money", {each.value or 0 for each in vessels}),
        "running_cost": _Price("Running cost", "money_per_day", {h.running_cost_per_day for h in owned}),
        "parts": _Price("Cost of parts", "money", {task.work.parts_cost for task in portfolio.tasks}),
        "technicians": _Price("Cost of a technician", "money_per_year", pay),
        "fees": _Price("Contract fee", "money_per_turbine_year", fees),
        "monitoring": _Price("Cost of monitoring", "money_per_turbine_year", monitoring),
        "resale_loss": _Price("Resale loss", "fraction", {hire.resale_loss for hire in owned}),
        "switch_costs": _Price(
            "Cost of switching",
            "money",
            {*(each.switch_cost for each in strategies), (study.today and study.today.exit_cost) or 0} - {0},
        ),
        "charter_out": _Price("Rate for chartering out", "money_per_day", income),
        "exit_share": _Price("Charge for leaving a charter", "fraction", exits),
        "liability_cap": _Price("Liability cap", "money_per_year", caps),
        "spares_holding": _Price("Yearly cost of holding a spare", "fraction", holding),
        "spares_resale": _Price("Worth of a spare at the end", "fraction", resale),
        "port_fees": _Price("Port fees", "factor", {1} if portfolio.tugs else set()),
        "fixed_costs": _Price(
            "Fixed costs", "money_per_turbine_year", {study.fixed_cost_per_turbine_year} - {0}
        ),
        "retainer": _Price("Retainer", "money_per_year", retainers),
        "premium": _Price("Insurance premium", "money_per_year", {c.premium_per_year for c in covers}),
        "deductible": _Price("Insurance deductible", "money", {c.deductible for c in covers} - {0}),
        "insurance_limit": _Price("Insurance limit", "money", {c.limit for c in covers if c.limit}),
        "discount_rate": _Price("Discount rate", "fraction", {1}),
        "inflation": _Price("Rate of inflation", "fraction", {1} if has_fixed_prices else set()),
    }


class StoredInput(Stored):
    input: str
    uncertainty: str | None
    state: str | None
    label: str
    unit: Unit
    base: float


class BarEnd(Stored):
    value: float
    cost: float
    choice: str
    flips: bool
    regret: float


class Swing(StoredInput):
    low: BarEnd
    high: BarEnd
    swing: float
    flips: bool
    searched: tuple[float, float] | None


class StoredBreakEven(StoredInput):
    value: float
    standard_error: float | None
    below: str
    above: str
    words: str


class MapAxis(StoredInput):
    values: Annotated[list[float], Field(min_length=2, max_length=200)]


class ChoiceMap(Stored):
    x: MapAxis
    y: MapAxis
    choices: list[list[str]]
    leads: list[list[float | None]]


class StoredSensitivity(Stored):
    measure: Literal["expected_cost", "certainty_equivalent"]
    choice: str
    cost: float
    tornado: list[Swing]
    break_evens: list[StoredBreakEven]
    map: ChoiceMap | None
    left_out: list[str]


class Variables:
    """The inputs of a decision that can be varied with no new simulation, and the study's units for them."""

    def __init__(self, workings: Workings) -> None:
        repricer, (chances, self.left_out) = workings.tables.repricer, probability_inputs(workings.process)
        self.prices = _prices(workings)
        shares = {
            name: max(self.prices[name].figures, default=0)
            for name in ("resale_loss", "exit_share", "spares_resale")
        }
        most_factors = {name: 1 / share for name, share in shares.items() if share}  # none can pass 1
        self.inputs = [*(price_inputs(repricer, most_factors) if repricer else ()), *chances]

    def described(self, varied: Input) -> StoredInput:
        return StoredInput(
            input=varied.name,
            uncertainty=varied.uncertainty,
            state=varied.state,
            label=_label(varied, self.prices),
            unit=self.unit(varied),
            base=varied.base * self.scale(varied),
        )

    def scale(self, varied: Input) -> float:
        return 1.0 if varied.uncertainty else self.prices[varied.name].figure or 1.0

    def unit(self, varied: Input) -> Unit:
        if varied.uncertainty:
            return "fraction"
        price = self.prices[varied.name]
        return price.unit if price.figure else "factor"


def stored_sensitivity(workings: Workings) -> StoredSensitivity:
    variables = Variables(workings)
    prices, inputs = variables.prices, variables.inputs
    resolver = Resolver(workings.process, workings.tables, workings.advice)
    found = sensitivity(resolver, inputs, workings.adviser, workings.advice)
    in_units = _InStudyUnits(workings, variables, found)
    return StoredSensitivity(
        measure="certainty_equivalent" if workings.study.risk_tolerance else "expected_cost",
        choice=workings.strategies[found.base.choice],
        cost=found.base.cost,
        tornado=sorted(map(in_units.bar, found.tornado), key=lambda bar: -bar.swing),
        break_evens=[in_units.break_even(flip) for flip in found.break_evens],
        map=in_units.map(),
        left_out=[
            *_prices_left_out(workings, prices, inputs),
            *variables.left_out,
            *_work_left_out(workings, prices, inputs, found),
        ],
    )


class _InStudyUnits:
    def __init__(self, workings: Workings, variables: Variables, found: Sensitivity) -> None:
        self._found, self._variables, self._prices = found, variables, variables.prices
        self._names, self._currency = workings.strategies, workings.study.currency

    def bar(self, varied: Input) -> Swing:
        answers = self._found.tornado[varied]
        low, high = (self._end(varied, *end) for end in zip(varied.ends, answers, strict=True))
        least, most = (end * self._variables.scale(varied) for end in varied.span)
        return Swing(
            **vars(self._variables.described(varied)),
            low=low,
            high=high,
            swing=float(np.ptp([low.cost, self._found.base.cost, high.cost])),
            flips=low.flips or high.flips,
            searched=(least, most) if varied in self._found.searched else None,
        )

    def break_even(self, flip: BreakEven) -> StoredBreakEven:
        varied, scale = flip.input, self._variables.scale(flip.input)
        side, rival = (
            ("above", flip.above) if flip.below == self._found.base.choice else ("below", flip.below)
        )
        subject = (
            "day rates are"
            if varied.name == "day_rates"
            else f"the {_in_a_sentence(varied, self._prices)} is"
        )
        return StoredBreakEven(
            **vars(self._variables.described(varied)),
            value=flip.value * scale,
            standard_error=flip.standard_error * scale,
            below=self._names[flip.below],
            above=self._names[flip.above],
            words=f"{self._names[rival]} wins if {subject} {side} {self._words(varied, flip.value * scale)}",
        )

    def map(self) -> ChoiceMap | None:
        if not (found := self._found.map):
            return None
        x, y = (
            MapAxis(
                **vars(self._variables.described(varied)),
                values=(values * self._variables.scale(varied)).tolist(),
            )
            for varied, values in (found.x, found.y)
        )
        return ChoiceMap(
            x=x,
            y=y,
            choices=[[self._names[answer.choice] for answer in row] for row in found.answers],
            leads=[[answer.lead for answer in row] for row in found.answers],
        )

    def _end(self, varied: Input, value: float, answer: Optimum) -> BarEnd:
        choice = self._found.base.choice
        return BarEnd(
            value=value * self._variables.scale(varied),
            cost=answer.cost,
            choice=self._names[answer.choice],
            flips=answer.choice != choice,
            regret=max(answer.first_costs[choice] - answer.cost, 0.0),
        )

    def _words(self, varied: Input, value: float) -> str:
        match unit := self._variables.unit(varied):
            case "fraction":
                return f"{value:.1%}"
            case "factor":
                return f"{value:.2f} times the study's"
            case "money_per_mwh":
                return f"{money(value, self._currency)}/MWh"
        return money(value, self._currency) + (f" a {PER[unit]}" if unit in PER else "")


def _label(varied: Input, prices: Mapping[str, _Price]) -> str:
    return (
        f"Chance that {varied.uncertainty} is {varied.state}"
        if varied.uncertainty
        else prices[varied.name].label
    )


def _in_a_sentence(varied: Input, prices: Mapping[str, _Price]) -> str:
    label = _label(varied, prices)
    return label[0].lower() + label[1:]


def _prices_left_out(workings: Workings, prices: Mapping[str, _Price], inputs: list[Input]) -> Iterator[str]:
    if not workings.tables.repricer:
        why = "a file of cost tables holds only totals. Run without --tables to vary them"
        if workings.tables.simulated:
            why = "with so many reviews, strategies and scenarios, that would take too much memory"
        yield f"Prices and the discount rate are not varied: {why}."
        return
    varied = {each.name for each in inputs}
    if idle := [prices[name].label.lower() for name in PRICES if name not in varied and prices[name].figures]:
        yield f"No cost depends on the {listed(idle, 'or')}, so there is no bar for that."


def _work_left_out(
    workings: Workings, prices: Mapping[str, _Price], inputs: list[Input], found: Sensitivity
) -> Iterator[str]:
    if skipped := [_in_a_sentence(each, prices) for each in inputs if each not in found.tornado]:
        yield f"Not varied, {_TOO_SLOW}: {listed(skipped)}."
    if len(workings.advice.options) < 2:
        yield "Only one first choice is allowed, so there is no break-even and no map."
        return
    if unsearched := [_in_a_sentence(each, prices) for each in found.tornado if each not in found.searched]:
        yield f"No break-even was sought, {_TOO_SLOW}, for: {listed(unsearched)}."
    if not found.map:
        yield f"There is no two-way map{f', {_TOO_SLOW}' if found.has_two_axes else ': it needs two separate inputs'}."
