"""`Decision.reprice`: the decision at other prices and beliefs, with no new simulation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd

from decision.analysis.sensitivity.inputs import Input
from decision.analysis.sensitivity.moved import repriced_tables, state_chances_in, with_state_chances
from decision.analysis.sensitivity.search import sensitivity
from decision.analysis.sensitivity.solver import Resolver
from decision.beliefs.learning import Process
from decision.costs.terms import CLAIM_PRICES
from decision.policy.advice import Adviser
from decision.tables.repricing import PRICE_FACTORS, Pricing
from jackup.commands.decide import frames
from jackup.commands.decide.stored.sensitivity import Variables
from jackup.commands.decide.workings import Workings
from jackup.errors import InputError, suggest
from jackup.words import listed

_RATES = ("discount_rate", "inflation")  # given as they are, and not as factors
_MOST_DISCOUNT_RATE = 0.5
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Repriced:
    """A decision at other prices and beliefs, by its cost tables. Its risk and budget need a new simulation.

    Attributes:
        strategy: The choice now.
        cost: Of that choice, if later ones are optimal.
        measure: What costs are here: "expected_cost" or, with a risk tolerance, "certainty_equivalent".
        choice_year: The study year of the first choice that is free: now, unless a commitment puts it off.
        choice: The best strategy then. If that depends on a state that is known already, the likeliest.
        is_close_call: Whether sampling error, judged from the study's own run, could explain its lead.
        choices: By strategy, the cheapest first: the `cost` of taking it then, and its `extra_cost` over `choice`.
        policy: The rules, as in `Decision`.
        inputs: What can be moved: `input`, `uncertainty`, `state`, `label`, the study's `base`, the `value` here,
            and the `low` and `high` between which break-evens are sought. A price's are factors, and `scale`
            turns them into its `unit`.
        warnings: What a new simulation might change.

    Examples:
        >>> import jackup
        >>> decision = jackup.decide(jackup.load_study(), lifetimes=8)
        >>> decision.reprice({"vessel_value": 3}).cost > decision.recommendation.expected_cost.mean
        True
    """

    strategy: str
    cost: float
    measure: Literal["expected_cost", "certainty_equivalent"]
    choice_year: float
    choice: str
    is_close_call: bool
    choices: pd.DataFrame
    policy: pd.DataFrame
    inputs: pd.DataFrame
    warnings: tuple[str, ...]
    _workings: Workings = field(repr=False)
    _variables: Variables = field(repr=False)
    _pricing: Pricing | None = field(repr=False)

    @cached_property
    def break_evens(self) -> pd.DataFrame:
        """The nearest `value` on each side at which an input flips `choice`, with the others as they are here.

        It has the choices `below` and `above`, and the `input`, `uncertainty` and `state` as in `inputs`, whose
        rows that there was time to search are listed in `attrs["searched"]`. It is worked out on first use.
        """
        workings, names = self._workings, self._workings.strategies
        inputs = [
            replace(each, base=value, span=(min(each.span[0], value), max(each.span[1], value)))
            for each, value in zip(self._variables.inputs, self.inputs["value"], strict=True)
        ]
        # Of the prices that act together on claims, only the one that has been moved can be searched.
        moved = {each.family: each.name for each in inputs if not each.uncertainty and each.base != 1}
        movable = [
            each
            for each in inputs
            if _can_move(workings.process, each)
            and (each.family is None or moved.get(each.family, each.name) == each.name)
        ]
        resolver = Resolver(workings.process, workings.tables, workings.advice, self._pricing)
        found = sensitivity(resolver, movable, workings.adviser, workings.advice, with_map=False)
        rows = [
            (*_named(flip.input), flip.value, names[flip.below], names[flip.above])
            for flip in found.break_evens
        ]
        frame = pd.DataFrame(rows, columns=["input", "uncertainty", "state", "value", "below", "above"])
        frame.attrs["searched"] = [row for row, each in enumerate(inputs) if each in found.searched]
        return frame


def repriced(
    studied: Workings,
    variables: Variables,
    factors: Mapping[str, float],
    rates: Mapping[str, float | None],
    beliefs: Mapping[str, Mapping[str, float]],
) -> Repriced:
    given = _checked_prices(studied, variables, factors, rates)
    chances = {name: _chances(studied, variables, name, states) for name, states in beliefs.items()}
    workings, pricing = studied.by_tables, None
    if given:
        rest: dict[Any, float] = dict(given)
        rate = rest.pop("discount_rate", studied.study.discount_rate)
        pricing = Pricing(rate, rest, rest.pop("inflation", None))
    if given or chances:
        tables = repriced_tables(workings.tables, pricing) if pricing else workings.tables
        adviser = Adviser(with_state_chances(studied.process, chances), tables, studied.study.seed)
        workings = replace(
            workings, process=adviser.process, adviser=adviser, advice=adviser.advise(None), tables=tables
        )
    advice, names = workings.advice, workings.strategies
    values = {names[s]: workings.adviser.objective(each) for s, each in advice.options.items()}
    costs = pd.Series({name: float(each.mean) for name, each in values.items()}).sort_values(kind="stable")
    choice = costs.index[0] if advice.next_choices else names[advice.strategy]
    return Repriced(
        strategy=names[advice.strategy],
        cost=float(workings.adviser.objective(advice.best).mean),
        measure="certainty_equivalent" if studied.study.risk_tolerance else "expected_cost",
        choice_year=workings.process.problem.timeline.year(
            advice.next_choices.stage if advice.next_choices else 0
        ),
        choice=choice,
        is_close_call=not all(
            (values[name] - values[choice]).estimate().is_clearly_positive
            for name in values
            if name != choice
        ),
        choices=pd.DataFrame({"cost": costs, "extra_cost": costs - costs[choice]}).rename_axis("strategy"),
        policy=frames.policy(workings.rows),
        inputs=_inputs(variables, workings.process, given),
        warnings=tuple(_warnings(studied, is_priced=bool(given))),
        _workings=workings,
        _variables=variables,
        _pricing=pricing,
    )


def _named(varied: Input) -> tuple[str, str | None, str | None]:
    return varied.name, varied.uncertainty, varied.state


def _inputs(variables: Variables, process: Process, given: Mapping[str, float]) -> pd.DataFrame:
    rows = []
    for each in variables.inputs:
        value = _chance(process, each) if each.uncertainty else given.get(each.name, each.base)
        own = {"base": each.base, "value": value, "low": each.span[0], "high": each.span[1]}
        rows.append(vars(variables.described(each)) | own | {"scale": variables.scale(each)})
    columns = ["input", "uncertainty", "state", "label", "unit", "base", "value", "low", "high", "scale"]
    return pd.DataFrame(rows, columns=columns)


def _chance(process: Process, varied: Input) -> float:
    assert varied.uncertainty
    states = list(process.problem.uncertainties[varied.uncertainty].states)
    its = np.isin(states, [str(varied.state), *varied.bands])
    return min(float(state_chances_in(process, varied.uncertainty)[its].sum()), 1)


def _can_move(process: Process, varied: Input) -> bool:
    """A state that is certain or impossible leaves no proportions for the rest to keep."""
    return not varied.uncertainty or _ROUNDING < _chance(process, varied) < 1 - _ROUNDING


def _number(place: str, value: object, low: float, high: float, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{place}: {value!r:.40} can't be used. Give {what} from {low:.4g} to {high:.4g}.")
    return float(value)


def _checked_prices(
    studied: Workings, variables: Variables, factors: Mapping[str, float], rates: Mapping[str, float | None]
) -> dict[str, float]:
    """Those that differ from the study's."""
    known = {each.name: each for each in variables.inputs if not each.uncertainty}
    asked = {**factors, **{name: rate for name, rate in rates.items() if rate is not None}}
    if asked and not studied.tables.repricer:
        raise InputError(
            "this decision kept only total costs, so only its beliefs can be moved. Decide with `analysis` and "
            "without `tables`, and with fewer reviews, strategies or scenarios if it has very many."
        )
    for name in factors.keys() & set(_RATES):
        raise InputError(f"factors: {name} takes no factor. Give the rate itself, as {name}=0.03.")
    given = {}
    for name, value in asked.items():
        if name not in known:
            raise InputError(f"{name}: no cost of this study depends on it. {suggest(str(name), known)}")
        low, high = (0, _MOST_DISCOUNT_RATE) if name == "discount_rate" else known[name].span
        number = _number(name, value, low, high, "a rate" if name in _RATES else "a factor on the study's,")
        if number != known[name].base:
            given[name] = number
    if len(together := [name for name in given if name in CLAIM_PRICES]) > 1:
        raise InputError(
            f"{listed(together)} act together on each insurance claim, which needs a new simulation. Move one of "
            "them, or change the study."
        )
    if "liability_cap" in given:  # refunds are kept on a grid of this ratio
        ratio = given.get("electricity_price", 1) / given["liability_cap"]
        if not PRICE_FACTORS[0] <= ratio <= PRICE_FACTORS[-1]:
            raise InputError(
                f"the factors on the electricity price and the liability cap are over {PRICE_FACTORS[-1]:g} times "
                "apart, which needs a new simulation. Bring them closer, or change the study."
            )
    return given


def _chances(studied: Workings, variables: Variables, name: str, given: Mapping[str, float]) -> list[float]:
    """Of every state. Those that aren't given share what is left, in their old proportions."""
    inputs = [each for each in variables.inputs if each.uncertainty == name]
    if not inputs:
        movable = dict.fromkeys(each.uncertainty for each in variables.inputs if each.uncertainty)
        raise InputError(f"beliefs: '{name}' has no chances that can be moved. {suggest(str(name), movable)}")
    if not isinstance(given, Mapping):
        raise InputError(f"beliefs, {name}: give chances by state, such as {{'{inputs[0].state}': 0.3}}.")
    states, old = (
        list(studied.process.problem.uncertainties[name].states),
        state_chances_in(studied.process, name),
    )
    groups = {str(each.state): each.bands for each in inputs if each.bands} or {
        state: (state,) for state, chance in zip(states, old, strict=True) if chance > 0
    }
    new, is_free = np.zeros(len(states)), old > 0
    for state, chance in given.items():
        if state not in groups:
            raise InputError(
                f"beliefs, {name}: '{state}' is not a possible state. {suggest(str(state), groups)}"
            )
        its = np.isin(states, groups[state])
        new[its] = _number(f"beliefs, {name}, {state}", chance, 0, 1, "a chance") * old[its] / old[its].sum()
        is_free &= ~its
    left = 1 - new.sum()
    if left < -_ROUNDING or (left > _ROUNDING and not is_free.any()):
        raise InputError(f"beliefs, {name}: the chances add up to {new.sum():.4g}. Make them add up to 1.")
    new[is_free] = max(left, 0) * old[is_free] / (old[is_free].sum() or 1)
    return list(new / new.sum())


def _warnings(studied: Workings, *, is_priced: bool) -> Iterator[str]:
    if studied.study.max_cvar95 is not None:
        yield "The limit on the worst cases, max_cvar95, is not applied: that needs a new simulation."
    if studied.advice.is_misjudged or studied.advice.overruled_by:
        yield "The cost tables misjudged the study's own policy, and these figures rest on them."
    if studied.advice.switching_is_unconfirmed:
        yield "The study's replay could not confirm that switching pays, and these rules have had no replay."
    if is_priced and (studied.tuned or studied.act_days_ahead or studied.last_repairs):
        yield (
            "Tuned terms, the timing of early repairs and the last repairs that pay stay as they were chosen at the "
            "study's prices. A new run may find better ones."
        )
