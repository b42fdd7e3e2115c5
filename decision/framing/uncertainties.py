"""What the owner is unsure of: the nodes of a Bayesian network, as a study gives them."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from decision.framing.factor import Factor
from simulators.inputs import FloatArray, ModelError, Named, Names, NonNegative, Number, Share

Scaled = Literal["failure_rate", "electricity_price", "day_rate"]
SCALED: tuple[Scaled, ...] = ("failure_rate", "electricity_price", "day_rate")

MOST_FACTOR = 1000
_SUM_TOLERANCE = 1e-6
_HIGH_DRAW = 4  # standard deviations above the mean


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


class State(Named):
    probability: Share | dict[str, Any]
    factor: Annotated[Number, Field(ge=0, le=MOST_FACTOR)] | None = None


class Uncertainty(Named):
    """It has either `states` or, for a continuous belief about failure rates, a `factor`."""

    states: Annotated[dict[str, State], Field(min_length=1, max_length=100)] = Field(default_factory=dict)
    factor: Factor | None = None
    each: Annotated[tuple[Literal["mode", "site"], ...], BeforeValidator(_as_list)] = ()
    shared: Share = 0
    drift_per_year: Annotated[Number, Field(ge=0, le=1)] = 0
    scales: Scaled | None = None
    modes: Annotated[Names, Field(min_length=1)] | None = None
    given: Names = ()
    known_from_year: NonNegative | None = None
    learn_from_failures: bool = True
    transition: tuple[tuple[Share, ...], ...] | dict[str, dict[str, Share] | tuple[Share, ...]] | None = None

    @model_validator(mode="after")
    def _has_states_or_a_factor(self) -> Self:
        if not self.factor:
            if not self.states:
                raise ModelError("this needs `states` or, for failure rates, a `factor`. Add one.", "states")
            for key in ("each", "shared", "drift_per_year"):
                if getattr(self, key):
                    raise ModelError("this goes with a `factor`, and not with states. Remove it.", key)
        elif self.states:
            raise ModelError("a factor stands in place of states. Give one or the other.", "factor")
        elif self.scales != "failure_rate":
            fix = "Add `scales: failure_rate`, or give states."
            raise ModelError(f"only failure rates can have a continuous belief. {fix}", "factor")
        elif self.shared and not self.each:
            raise ModelError(
                "there is one factor, with none to share with. Add `each`, or remove this.", "shared"
            )
        elif self.drift_per_year and self.known_from_year is not None:
            raise ModelError("a factor that drifts is never known for good. Remove this.", "known_from_year")
        return self

    @model_validator(mode="after")
    def _keys_suit_what_it_scales(self) -> Self:
        for name, state in self.states.items():
            if self.scales and state.factor is None:
                raise ModelError(
                    f"a state that scales {self.scales} needs a factor. Add one.", "states", name
                )
            if not self.scales and state.factor is not None:
                fix = f"Add `scales:` with one of {', '.join(SCALED)}, or remove the factors."
                raise ModelError(f"nothing says what this factor multiplies. {fix}", "states", name, "factor")
        if self.scales != "failure_rate" and (self.modes or not self.learn_from_failures):
            key = "modes" if self.modes else "learn_from_failures"
            raise ModelError("this applies only where the failure_rate is scaled. Remove it.", key)
        if self.transition is not None:
            if self.scales not in ("electricity_price", "day_rate"):
                raise ModelError("only a price or a day rate can move. Remove this.", "transition")
            self.yearly_moves()
        return self

    @property
    def factors(self) -> FloatArray:
        return np.array(
            [1 if state.factor is None else state.factor for state in self.states.values()], float
        )

    def scales_mode(self, mode: str) -> bool:
        return self.scales == "failure_rate" and (self.modes is None or mode in self.modes)

    def moves(self, years: int) -> FloatArray:
        """The chance of each state some years on, by the state now."""
        return np.linalg.matrix_power(self.yearly_moves(), years)

    def yearly_moves(self) -> FloatArray:
        names = list(self.states)
        if self.transition is None:
            return np.eye(len(names))
        rows = _in_order(self.transition, names, None, "transition")
        keys = [
            ("transition", name if isinstance(self.transition, dict) else n) for n, name in enumerate(names)
        ]
        return np.array(
            [
                _summing_to_1(_in_order(row, names, 0, *key), "", *key)
                for row, key in zip(rows, keys, strict=True)
            ]
        )


def with_default_scales(uncertainties: Any) -> Any:
    """An uncertainty that is named after something that can be scaled scales it."""
    if not isinstance(uncertainties, dict):
        return uncertainties
    return {
        name: {"scales": name, **keys} if name in SCALED and isinstance(keys, dict) else keys
        for name, keys in uncertainties.items()
    }


def probability_table(uncertainties: Mapping[str, Uncertainty], name: str) -> FloatArray:
    """P(state | parents), with an axis for each parent and then one for the state."""
    node = uncertainties[name]
    parents = {parent: list(uncertainties[parent].states) for parent in node.given}
    by_state = [
        _by_parents(state.probability, parents, _probability, name, "states", state_name, "probability")
        for state_name, state in node.states.items()
    ]
    rows = []
    for states in itertools.product(*parents.values()):
        where = " and ".join(f"{parent} is {state}" for parent, state in zip(parents, states, strict=True))
        chances = [probabilities[states] for probabilities in by_state]
        rows.append(_summing_to_1(chances, f" where {where}" if where else "", name, "states"))
    return np.reshape(rows, (*map(len, parents.values()), len(node.states)))


def check_network(uncertainties: Mapping[str, Uncertainty]) -> None:
    """Refuse a cycle or a table that isn't one of probabilities. Parents must be known names already."""
    try:
        TopologicalSorter({name: node.given for name, node in uncertainties.items()}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        raise ModelError(f"{' → '.join(cycle)} is a cycle. Remove one link.", cycle[0], "given") from None
    for name, node in uncertainties.items():
        if len(set(node.given)) < len(node.given):
            raise ModelError("a parent is listed twice. List it once.", name, "given")
        check_table(uncertainties, name)
    for (name, node), (other, later) in itertools.combinations(uncertainties.items(), 2):
        if (
            node.factor
            and later.factor
            and not (node.modes and later.modes and {*node.modes}.isdisjoint(later.modes))
        ):
            fix = "Give each its own `modes`, or use one with `each` and `shared`."
            raise ModelError(f"a mode can have one continuous belief, and {name} covers these. {fix}", other)


def check_table(uncertainties: Mapping[str, Uncertainty], name: str) -> None:
    node = uncertainties[name]
    for parent in node.given:
        if uncertainties[parent].factor:
            raise ModelError(
                f"{parent} is continuous, so nothing can be given it. Give it states.", name, "given"
            )
        if node.factor and uncertainties[parent].transition:
            raise ModelError(f"{parent} moves, so it can't be the cause of a failure rate.", name, "given")
    if node.factor:
        gamma_table(uncertainties, node, name)
    else:
        probability_table(uncertainties, name)


def gamma_table(uncertainties: Mapping[str, Uncertainty], node: Uncertainty, name: str = "") -> FloatArray:
    """A continuous belief's mean and standard deviation, on a last axis, by the states of its parents."""
    assert node.factor
    parents = {parent: list(uncertainties[parent].states) for parent in node.given}
    columns = [
        _by_parents(given, parents, _factor, name, "factor", key, same_for_all=True)
        for key, given in node.factor.figures.items()
    ]
    try:
        rows = [
            node.factor.moments(*(each[states] for each in columns))
            for states in itertools.product(*parents.values())
        ]
    except ModelError as error:
        raise ModelError(str(error), name, "factor", *error.key) from None
    return np.reshape(rows, (*map(len, parents.values()), 2))


def band_counts(continuous: int, carries_a_backlog: bool) -> tuple[int, int]:
    """The bands of each of so many continuous beliefs, and how many of them are simulated. They multiply."""
    if continuous == 1:
        return (11, 7) if carries_a_backlog else (17, 10)
    return (7, 4) if continuous == 2 else (5, 3)


def in_outline(uncertainties: Mapping[str, Uncertainty], carries_a_backlog: bool) -> dict[str, Uncertainty]:
    """With stand-in states for continuous beliefs: enough to judge a study's size before anything is drawn."""
    continuous = {name: node for name, node in uncertainties.items() if node.factor}
    bands, simulated = band_counts(len(continuous), carries_a_backlog)
    nodes = dict(uncertainties)
    for name, node in continuous.items():
        top = (gamma_table(uncertainties, node, name) @ [1, _HIGH_DRAW]).max()
        states = {
            str(band): State.model_construct(probability=1 / bands, factor=top / (1 + band % simulated))
            for band in range(bands)
        }
        nodes[name] = node.model_copy(update={"states": states})
    return nodes


def _probability(given: Any, *key: str) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 <= given <= 1:
        raise ModelError(f"{given!r} is not a probability. Give a number from 0 to 1.", *key)
    return float(given)


def _factor(given: Any, *key: str) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 < given <= MOST_FACTOR:
        raise ModelError(f"{given!r} can't be used. Give a number above 0, up to {MOST_FACTOR:,}.", *key)
    return float(given)


def _by_parents(
    given: Any,
    parents: Mapping[str, list[str]],
    number: Callable[..., float],
    *key: str,
    same_for_all: bool = False,
) -> dict[tuple[str, ...], float]:
    """A number for each combination of the parents' states, from mappings nested in the parents' order."""
    if not parents:
        if isinstance(given, dict):
            raise ModelError("this needs one number here. Give one, or list the parents under `given`.", *key)
        return {(): number(given, *key)}
    (parent, states), *others = parents.items()
    if not isinstance(given, dict):
        if same_for_all:
            return dict.fromkeys(itertools.product(*parents.values()), number(given, *key))
        example = ", ".join(f"{state}: ..." for state in states)
        raise ModelError(f"this depends on {parent}. Give it for each of its states: {{{example}}}.", *key)
    return {
        (state, *rest): value
        for state, inner in zip(states, _in_order(given, states, None, *key), strict=True)
        for rest, value in _by_parents(
            inner, dict(others), number, *key, state, same_for_all=same_for_all
        ).items()
    }


def _in_order(given: Any, names: list[str], default: float | None, *key: str | int) -> Sequence[Any]:
    """One entry for each name, from a list in their order or a mapping by them."""
    if not isinstance(given, dict):
        if len(given) != len(names):
            raise ModelError(
                f"there are {len(given)} entries. Give one for each of: {', '.join(names)}.", *key
            )
        return list(given)
    for name in given:
        if name not in names:
            raise ModelError(f"there is no state '{name}'. Choose from: {', '.join(names)}.", *key, name)
    if default is None and (missing := [name for name in names if name not in given]):
        raise ModelError(f"there is no entry for the state '{missing[0]}'. Add one.", *key)
    return [given.get(name, default) for name in names]


def _summing_to_1(chances: Sequence[float], where: str, *key: str | int) -> FloatArray:
    total = sum(chances)
    if abs(total - 1) > _SUM_TOLERANCE * len(chances):
        raise ModelError(f"the probabilities add up to {total:.7g}{where}. Make them add up to 1.", *key)
    return np.array(chances) / total
