"""The staged decision that a study poses: its reviews, its choices, and what is known when."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from decision.framing.arrays import Labelled, Variable, backlog_at, strategy_at
from decision.framing.backlog import Backlog
from decision.framing.bands import FactorBands
from decision.framing.budgeting import Budgeting
from decision.framing.commitment import Commitment
from decision.framing.strategies import Strategy, allowed_choices, without_dead_ends
from decision.framing.uncertainties import Uncertainty
from simulators.inputs import BoolArray, FloatArray, IntArray, ModelError
from simulators.operations.portfolio import Portfolio
from simulators.operations.timeline import Timeline

_MODE = Variable("case", "mode")


@dataclass(frozen=True)
class Problem:
    timeline: Timeline
    strategies: Mapping[str, Strategy]
    uncertainties: Mapping[str, Uncertainty]
    portfolio: Portfolio
    risk_tolerance: float | None = None
    fixed_cost_per_turbine_year: float = 0
    current: str | None = None  # the strategy in force before the first review
    # In mid-life, what is known today is in the beliefs already, and nothing more is revealed until later.
    first_revealing_stage: int = 0
    # Uncertainties known from the first review, whatever the study says.
    known_now: frozenset[str] = frozenset()
    backlog: Backlog | None = None  # it comes with the cost tables
    committed_until_hour: int = 0  # the deal of the strategy in force binds until then
    exit_cost: float | None = None  # for leaving that deal sooner
    only: str | None = None  # the one strategy that may be picked, if there is to be no choice
    budgeting: Budgeting = field(default_factory=Budgeting)
    # What lies behind the uncertainties whose states are bands of a continuous belief.
    continuous: Mapping[str, FactorBands] = field(default_factory=dict)
    # For the ranges that a log has narrowed: `Unknown.weights`.
    range_weights: Mapping[str, FloatArray] = field(default_factory=dict)

    @property
    def stages(self) -> range:
        return range(self.timeline.stages)

    @property
    def modes(self) -> list[str]:
        return self.portfolio.modes

    @cached_property
    def allowed(self) -> list[BoolArray]:
        allowed = allowed_choices(self.strategies, self.timeline, self.current)
        if not (self.commitment or self.only):
            return allowed
        reached, wanted = np.array([True]), np.array([self.only in (None, name) for name in self.strategies])
        for hour, mask in zip(self.timeline.review_hours, allowed, strict=True):
            mask &= reached[:, None] & wanted & (self.commitment.allows(hour) if self.commitment else True)
            reached = np.asarray(mask.any(axis=0))
        if not reached.any():
            raise ModelError(
                "the strategy in force can't be kept until today.committed_until, or none may follow it then. "
                "Check its to_year, and the others' from_year and `after`."
            )
        return without_dead_ends(allowed)

    @cached_property
    def commitment(self) -> Commitment | None:
        if self.current is None or self.committed_until_hour <= self.timeline.start_hour:
            return None
        current, vessels = self.strategies[self.current], self.portfolio.vessels
        return Commitment.of(current, self.strategies, vessels, self.committed_until_hour, self.exit_cost)

    @cached_property
    def fixed_strategies(self) -> list[int]:
        """Those that can be kept for the rest of life."""
        keeps = [self.allowed[0][0], *(np.diag(mask) for mask in self.allowed[1:])]
        return np.flatnonzero(np.all(keeps, axis=0)).tolist()

    @property
    def carries_a_backlog(self) -> bool:
        """Whether a farm at some review may have more of a past than its previous strategy tells."""
        return len(self.stages) > 2 and len(self.strategies) > 1

    @property
    def market_moves(self) -> bool:
        return any(node.scales == "day_rate" and node.transition for node in self.scaling.values())

    def previous_names(self, stage: int) -> list[str | None]:
        return [*self.strategies] if stage else [self.current]

    def state_at(self, name: str, stage: int) -> Variable:
        return Variable("state", name, stage if self.uncertainties[name].transition else 0)

    def revealed_at(self, name: str) -> int:
        """The first stage at whose review the state is known. It is past the last if there is none."""
        if name in self.known_now:
            return 0
        year = self.uncertainties[name].known_from_year
        first = np.searchsorted(self.timeline.stage_years[:-1], math.inf if year is None else year)
        return max(int(first), self.first_revealing_stage)

    def is_seen(self, variable: Variable, stage: int) -> bool:
        """Whether the owner has seen a state or a count by this stage's review."""
        if variable.kind != "state":
            return variable.stage <= stage
        moves = self.uncertainties[variable.name].transition
        return self.revealed_at(variable.name) <= (variable.stage if moves else stage) <= stage

    def years_between(self, stage: int, later_year: float) -> int:
        """How many times a price moves from this stage's review until a later age."""
        return int(later_year) - int(self.timeline.stage_years[stage])

    @cached_property
    def first_states(self) -> tuple[Variable, ...]:
        return tuple(self.state_at(name, 0) for name in self.uncertainties)

    @cached_property
    def scaling(self) -> dict[str, Uncertainty]:
        """The uncertainties that costs depend on. Their states make up the scenarios of the cost tables."""
        return {name: node for name, node in self.uncertainties.items() if node.scales}

    def table_axes(self, stage: int) -> tuple[Variable, ...]:
        states = (self.state_at(name, stage) for name in self.scaling)
        return (*states, *self.backlog_axes(stage), strategy_at(stage - 1), strategy_at(stage))

    def table_shape(self, stage: int) -> tuple[int, ...]:
        classes = [len(self.backlog.classes[stage])] if self.backlog and stage else []
        return (*(len(node.states) for node in self.scaling.values()), *classes, *self.allowed[stage].shape)

    def backlog_axes(self, stage: int) -> tuple[Variable, ...]:
        """None at the first review, whose backlog is given."""
        return (backlog_at(stage),) if self.backlog and stage else ()

    def backlog_steps(self, stage: int) -> list[Labelled]:
        """The chances of the backlog at this review, if it has one, by the rates and what came before."""
        if not (self.backlog and stage):
            return []
        factors, moves = self.rate_factors, self.backlog.moves[stage - 1]
        by_states = moves if stage > 1 else moves.squeeze(len(factors.axes))
        before = (*self.backlog_axes(stage - 1), strategy_at(stage - 2), strategy_at(stage - 1))
        step = Labelled((*factors.axes, *before, backlog_at(stage)), by_states)
        return [step.only(axis for axis in step.axes if axis != strategy_at(-1))]

    @cached_property
    def scenarios(self) -> IntArray:
        """Each scaling uncertainty's state, by scenario of the cost tables."""
        return np.array(list(itertools.product(*(range(len(n.states)) for n in self.scaling.values()))), int)

    @cached_property
    def rate_factors(self) -> Labelled:
        """Each mode's factor, on a last axis, by the states of the uncertainties that scale failure rates."""
        nodes = {name: node for name, node in self.scaling.items() if node.scales == "failure_rate"}
        axes = tuple(Variable("state", name) for name in nodes)
        factors = np.ones((*(len(node.states) for node in nodes.values()), len(self.modes)))
        for axis, node in zip(axes, nodes.values(), strict=True):
            by_mode = np.where([node.scales_mode(mode) for mode in self.modes], node.factors[:, None], 1)
            if bands := self.continuous.get(axis.name):
                by_mode = bands.by_mode(self.portfolio)
            factors *= Labelled((axis, _MODE), by_mode).spread((*axes, _MODE))
        return Labelled(axes, factors)

    @cached_property
    def rate_states(self) -> IntArray:
        """By scenario, its place in the flattened `rate_factors`."""
        columns = [list(self.scaling).index(axis.name) for axis in self.rate_factors.axes]
        shape = self.rate_factors.values.shape[:-1]
        places = np.arange(math.prod(shape)).reshape(shape)
        return np.array([places[tuple(states)] for states in self.scenarios[:, columns]])

    @cached_property
    def rates(self) -> tuple[FloatArray, IntArray]:
        """The sets of failure-rate factors that are simulated, by mode, and which is nearest to each scenario's."""
        distinct, _, _ = self._simulated_rates
        return distinct, self.rate_weights(smooth=False).argmax(axis=1)[self.rate_states]

    def rate_weights(self, *, smooth: bool) -> FloatArray:
        """What each place in the flattened `rate_factors` takes from each set that is simulated."""
        distinct, is_simulated, which = self._simulated_rates
        own, weights = np.eye(len(distinct))[which], np.eye(1)
        if not self.continuous:
            return np.asarray(own)
        for axis, size in zip(self.rate_factors.axes, is_simulated.shape, strict=True):
            bands = self.continuous.get(axis.name)
            weights = np.asarray(np.kron(weights, bands.weights(smooth=smooth) if bands else np.eye(size)))
        return np.asarray(weights @ own)

    @cached_property
    def _simulated_rates(self) -> tuple[FloatArray, BoolArray, IntArray]:
        """The distinct sets, the states of `rate_factors` that are simulated, and the set of each of those."""
        table = self.rate_factors
        is_simulated = np.ones(table.values.shape[:-1], dtype=bool)
        for axis in table.axes:
            if bands := self.continuous.get(axis.name):
                is_knot = np.isin(np.arange(len(bands.factors)), bands.simulated)
                is_simulated &= Labelled((axis,), is_knot).spread(table.axes)
        distinct, which = np.unique(table.values[is_simulated], axis=0, return_inverse=True)
        return distinct, is_simulated, which.ravel()

    @cached_property
    def price_sets(self) -> tuple[IntArray, IntArray]:
        """A scenario for each distinct set of the prices' states, and which set each scenario has."""
        of_prices = self.scenarios * [node.scales != "failure_rate" for node in self.scaling.values()]
        keys = (
            np.ravel_multi_index(tuple(of_prices.T), self.scenarios.max(axis=0) + 1) if self.scaling else [0]
        )
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        return first, which

    def expected_factors(self, name: str, stage: int, years: IntArray) -> FloatArray:
        """By scenario at this stage's review, an uncertainty's factor that is expected in each study year."""
        node, states = self.scaling[name], self.scenarios[:, list(self.scaling).index(name)]
        moves = [self.years_between(stage, year) if node.transition else 0 for year in years]
        by_moves = {count: node.moves(count) @ node.factors for count in set(moves)}
        return np.array([by_moves[count] for count in moves]).T[states]
