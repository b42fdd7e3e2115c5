"""The inputs that can be varied with no new simulation, and how far each is taken."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.terms import CLAIM_PRICES, Price
from decision.framing.arrays import Labelled, Variable
from decision.framing.bands import merged_bands
from decision.tables.repricing import PRICE_FACTORS, Repricer
from simulators.inputs import FloatArray

PRICES = (*get_args(Price), "discount_rate", "inflation")

_PRICE_STEP, _DISCOUNT_STEP, _CHANCE_STEP = 0.25, 0.05, 0.15
_INFLATION_STEP = 0.015
_MOST_STATES_VARIED = 3
_LEAST_CHANCE = 1e-200
_OF_CLAIMS = -1  # a family that is no uncertainty's


@dataclass(frozen=True)
class Input:
    """Prices are varied by a factor, and the discount rate and probabilities as they are."""

    name: str  # one of `PRICES`, or probability
    base: float
    step: float  # from the base to each end of the tornado
    span: tuple[float, float]  # where break-evens are sought
    uncertainty: str | None = None
    state: str | None = None
    # Inputs of one family can't be moved together: one chance may move another, and a claim has prices that interact.
    family: int | None = None
    bands: tuple[str, ...] = ()  # of a continuous belief: those that `state` stands for

    @property
    def ends(self) -> tuple[float, float]:
        low, high = np.clip([self.base - self.step, self.base + self.step], *self.span).round(12)
        return min(float(low), self.base), max(float(high), self.base)

    def steps_to(self, value: float) -> float:
        """How unlikely a value is, in the tornado's steps. A price is as likely to halve as to double."""
        if self.name in get_args(Price):
            return abs(math.log(value / self.base)) / math.log1p(self.step)
        return abs(value - self.base) / self.step

    def grid(self, points: int) -> FloatArray:
        return np.linspace(*self.span, points).round(12)

    def axis(self, points: int, reach: float) -> FloatArray:
        """Round values in even steps that go past `reach`. Factors stay on the grid where refunds are exact."""
        if self.name == "probability":
            return self.grid(11 if points > 11 else 6)
        if self.name == "inflation":
            return self.grid(11 if points > 11 else 6)
        for step in (0.01, 0.02, 0.04) if self.name == "discount_rate" else (0.125, 0.25, 0.5):
            values = (self.span[0] + step * np.arange(points)).round(12)
            if values[-1] >= max(reach, self.ends[1]) + step and values[-1] <= self.span[1]:
                return values
        return self.grid(points if self.name == "discount_rate" or points > 11 else 7)


def price_inputs(repricer: Repricer, most_factors: Mapping[str, float]) -> list[Input]:
    """Those that some cost depends on. `most_factors` limits any that have a ceiling, as a share has."""
    rate, least, most = repricer.as_studied.discount_rate, float(PRICE_FACTORS[0]), float(PRICE_FACTORS[-1])
    discounting = Input("discount_rate", rate, _DISCOUNT_STEP, (0, 0.3 if rate <= 0.2 else 0.5))
    families = dict.fromkeys(CLAIM_PRICES, _OF_CLAIMS)
    prices = [
        Input(
            price,
            1,
            _PRICE_STEP,
            (least, min(most, most_factors.get(price, most))),
            family=families.get(price),
        )
        for price in get_args(Price)
        if repricer.matters(price)
    ]
    if (inflation := repricer.inflation) is not None:
        prices.append(
            Input("inflation", inflation, _INFLATION_STEP, (min(inflation, 0), max(2 * inflation, 0.1)))
        )
    return prices + [discounting] * repricer.matters(None)


def probability_inputs(process: Process) -> tuple[list[Input], list[str]]:
    """With sentences on those that are left out."""
    inputs, left_out = [], []
    for name, node in process.problem.uncertainties.items():
        chances, states = process.prior.only([Variable("state", name)]).values, list(node.states)
        live = [
            int(state) for state in np.argsort(node.factors, kind="stable") if chances[state] > _LEAST_CHANCE
        ]
        if node.given or len(live) < 2:
            why = "they depend on other uncertainties" if node.given else "its state is certain"
            left_out.append(f"The probabilities of {name} are not varied: {why}.")
            continue
        family = next(number for number, names in enumerate(process.families) if name in names)
        if name in process.problem.continuous:  # the chance of its upper half, near enough
            middle = 1 + int(np.abs(np.cumsum(chances)[:-1] - 0.5).argmin())
            upper, label = tuple(states[middle:]), merged_bands(states[middle:])[0]
            inputs.append(
                Input(
                    "probability",
                    float(chances[middle:].sum()),
                    _CHANCE_STEP,
                    (0, 1),
                    name,
                    label,
                    family,
                    upper,
                )
            )
            continue
        if len(live) < len(states):
            left_out.append(f"States of {name} that have no chance are not given one.")
        if len(live) > _MOST_STATES_VARIED:
            left_out.append(
                f"Of {name}, only the chances of {states[live[0]]} and {states[live[-1]]} are varied."
            )
        # Of two states, one chance settles the other.
        varied = (
            live[1:] if len(live) == 2 else live if len(live) <= _MOST_STATES_VARIED else [live[0], live[-1]]
        )
        inputs += [
            Input("probability", min(float(chances[s]), 1), _CHANCE_STEP, (0, 1), name, states[s], family)
            for s in varied
        ]
    return inputs, left_out


def with_chance(process: Process, varied: Input, chance: float) -> Process:
    """The other states keep their proportions, and all else keeps its chances given the state."""
    prior, axis = process.prior, Variable("state", varied.uncertainty or "")
    chances = prior.only([axis]).values
    is_it = np.array(
        [state in (varied.state, *varied.bands) for state in process.problem.uncertainties[axis.name].states]
    )
    factors = np.where(is_it, chance / chances[is_it].sum(), (1 - chance) / chances[~is_it].sum())
    return process.believing(
        Labelled(prior.axes, prior.values * Labelled((axis,), factors).spread(prior.axes))
    )
