"""The influence diagram of a staged decision, filled from the cost tables and solved by `networks`."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import networks
from decision.beliefs.learning import Learning, Process
from decision.framing.arrays import Labelled, Variable, axes_of, contract, strategy_at
from decision.framing.backlog import range_label
from decision.measures.risk import sure_cost
from simulators.inputs import BoolArray, FloatArray

Policy = Sequence[Labelled]  # for each stage, the number of the strategy to pick

# Several sets of costs are solved at once as the states of one more node, known from the start.
CASE = Variable("case")

_MOST_CELLS_WITH_HIDDEN_STATES = 4_000_000


class Nodes:
    """What the variables are called in diagrams."""

    def __init__(self, process: Process) -> None:
        self._process, self._problem = process, process.problem

    def name(self, variable: Variable) -> str:
        year = self._problem.timeline.year(variable.stage)
        if variable.kind == "strategy":
            return f"strategy, year {year}"
        if variable.kind == "backlog":
            return f"turbines waiting, year {year}"
        if variable == CASE:
            return "case" + "'" * max(map(len, self._problem.uncertainties), default=0)  # unlike any of them
        if variable.kind == "count":
            whose = f"{variable.name}: " if len(self._process.chains) > 1 else ""
            return f"{whose}failures by year {year}"
        return f"{variable.name}, year {year}" if variable.stage else variable.name

    def names(self, variables: Sequence[Variable]) -> list[str]:
        return [self.name(variable) for variable in variables]

    def cost(self, stage: int) -> str:
        return f"cost, years {self._problem.timeline.year(stage)} to {self._problem.timeline.year(stage + 1)}"

    def states(self, variable: Variable) -> list[str]:
        if variable.kind == "state":
            return list(self._problem.uncertainties[variable.name].states)
        if variable.kind == "backlog" and self._problem.backlog:
            return self._problem.backlog.labels(variable.stage)
        return [range_label(*each) for each in self._process.chains[variable.name].bounds(variable.stage)]


@dataclass(frozen=True, eq=False)
class Solved:
    diagram: networks.InfluenceDiagram
    policy: Policy
    exact: bool  # false where the attitude to risk had to be approximated
    # By stage: the cost from then on, by what is known and then by strategy. NaN where it isn't allowed.
    options: list[Labelled]

    @property
    def first_costs(self) -> Labelled:
        return self.options[0]

    @property
    def cells(self) -> int:
        """How many options the solver weighed."""
        return sum(options.values.size for options in self.options)


class StagedDiagram:
    """Builds and solves the diagram for any cost tables of one problem. `allowed` narrows its choices."""

    def __init__(self, process: Process, allowed: Sequence[BoolArray] | None = None) -> None:
        self._allowed = allowed or process.problem.allowed
        self._process, self._problem = process, process.problem
        self._nodes = Nodes(process)
        self._learning = Learning(process)
        stages = self._problem.stages
        self._next_review = [min(stage + 1, stages[-1]) for stage in stages]
        self._seen_in_time = all(
            self._problem.is_seen(axis, seen_by)
            for stage, seen_by in enumerate(self._next_review)
            for axis in self._problem.table_axes(stage)[:-2]
        )

    def at_tolerance(self, tolerance: float | None) -> "StagedDiagram":
        """For an owner who learns the same, with another attitude to risk."""
        other = copy(self)
        other._problem = replace(self._problem, risk_tolerance=tolerance)
        return other

    def solve(self, costs: Sequence[FloatArray]) -> Solved:
        """`costs` is by stage. With an extra first axis, that is `CASE`."""
        tolerance = self._problem.risk_tolerance
        if tolerance is None:
            return self._solved(self.risk_neutral(costs), exact=True)
        # The utility must see a cost before it is averaged over a hidden state, or the risk premium is lost.
        if not self._seen_in_time and self._hidden_states_fit():
            try:
                return self._solved(self._with_hidden_states(costs), exact=True)
            except networks.TooLargeError:
                pass
        adjusted = [self._risk_adjusted(costs, *stages, tolerance) for stages in enumerate(self._next_review)]
        return self._solved(self._build(self._learning, adjusted), exact=self._seen_in_time)

    def risk_neutral(self, costs: Sequence[FloatArray]) -> networks.InfluenceDiagram:
        """Hidden states are summed out: each cost is averaged over what is believed at its review."""
        if self._seen_in_time:  # nothing stays hidden past its stage, so the tables serve as they are
            return self._build(self._learning, [self._table(costs, stage) for stage in self._problem.stages])
        averaged = []
        for stage in self._problem.stages:
            table, posteriors = (
                self._table(costs, stage),
                self._learning.posteriors(self._problem.table_axes(stage), stage),
            )
            seen = [axis for axis in axes_of([*posteriors, table]) if self._problem.is_seen(axis, stage)]
            averaged.append(contract([table, *posteriors], seen))
        return self._build(self._learning, averaged)

    def tree(self, costs: Sequence[FloatArray], most_leaves: int) -> networks.Tree | None:
        """The best branches, or None if they are too many. Each leaf has the true cost of its own states."""
        if self._process.chains or not self._hidden_states_fit():
            return None
        try:
            solution = networks.solve(
                self._with_hidden_states(costs), risk_tolerance=self._problem.risk_tolerance
            )
            return solution.tree(best_only=True, max_leaves=most_leaves)
        except networks.TooLargeError:
            return None

    def _risk_adjusted(
        self, costs: Sequence[FloatArray], stage: int, seen_by: int, tolerance: float
    ) -> Labelled:
        """The certainty equivalent of a stage's cost, over what is still hidden at the review `seen_by`."""
        cost = self._table(costs, stage)
        for posterior in self._learning.posteriors(self._problem.table_axes(stage), seen_by):
            axes = axes_of([posterior, cost])
            hidden = [axis for axis in posterior.axes if not self._problem.is_seen(axis, seen_by)]
            over = tuple(map(axes.index, hidden))
            values, _ = sure_cost(cost.spread(axes), posterior.spread(axes), tolerance, over)
            cost = Labelled(tuple(axis for axis in axes if axis not in hidden), values)
        return cost

    def _with_hidden_states(self, costs: Sequence[FloatArray]) -> networks.InfluenceDiagram:
        """They come last, given all that is seen. No decision then needs any count but the latest."""
        learning = Learning(self._process, whole_paths=True)
        tables = [self._table(costs, stage) for stage in self._problem.stages]
        return self._build(learning, tables, list(learning.never_seen()))

    def _hidden_states_fit(self) -> bool:
        problem = self._problem
        axes = {
            axis for stage in problem.stages for axis in (*problem.table_axes(stage), *problem.first_states)
        }
        axes |= {chain.at(chain.stages[-1]) for chain in self._process.chains.values()}
        return math.prod(map(self._process.size, axes)) <= _MOST_CELLS_WITH_HIDDEN_STATES

    def _table(self, costs: Sequence[FloatArray], stage: int) -> Labelled:
        axes = self._problem.table_axes(stage)
        table = Labelled((CASE, *axes) if costs[stage].ndim > len(axes) else axes, costs[stage])
        return table.only(axis for axis in table.axes if axis != strategy_at(-1))

    def _build(
        self, learning: Learning, costs: Sequence[Labelled], hidden: Sequence[Labelled] = ()
    ) -> networks.InfluenceDiagram:
        cases = costs[0].values.shape[costs[0].axes.index(CASE)] if CASE in costs[0].axes else 0
        is_usual = learning is self._learning and not (cases or hidden)
        diagram = copy(self._usual) if is_usual else self._without_costs(learning, cases, hidden)
        for stage, cost in enumerate(costs):
            diagram.add_utility(self._nodes.cost(stage), -cost.values, self._nodes.names(cost.axes))
        return diagram

    @cached_property
    def _usual(self) -> networks.InfluenceDiagram:
        return self._without_costs(self._learning, 0, ())

    def _without_costs(
        self, learning: Learning, count: int, hidden: Sequence[Labelled]
    ) -> networks.InfluenceDiagram:
        """`count` is that of the cases, if there are any."""
        problem, nodes = self._problem, self._nodes
        diagram = networks.InfluenceDiagram("Vessel strategy")

        def add_chance(table: Labelled) -> None:
            *parents, node = table.axes
            diagram.add_chance(nodes.name(node), nodes.states(node), table.values, nodes.names(parents))

        cases = [CASE] if count else []
        if cases:
            diagram.add_chance(nodes.name(CASE), range(count), np.full(count, 1 / count))
        for stage in problem.stages:
            for table in learning.observations[stage]:
                add_chance(table)
            for step in problem.backlog_steps(stage):
                add_chance(self._as_believed(step, stage))
            previous = nodes.names([strategy_at(stage - 1)] if stage else [])
            new = [*(table.axes[-1] for table in learning.observations[stage]), *problem.backlog_axes(stage)]
            seen = dict.fromkeys([*cases, *learning.known(stage), *new])
            diagram.add_decision(
                nodes.name(strategy_at(stage)),
                list(problem.strategies),
                parents=[*previous, *nodes.names(list(seen))],
                allowed=self._allowed[stage] if stage else self._allowed[0][0],
                allowed_given=previous,
            )
        for table in hidden:
            add_chance(table)
        return diagram

    def _as_believed(self, step: Labelled, stage: int) -> Labelled:
        """The backlog's chances, averaged over the hidden rates. It is not taken as evidence of them.

        The count of failures already holds what there is to learn, and the backlog would say it twice.
        """
        parts = [*self._learning.posteriors(step.axes, stage), step]
        seen = [a for a in axes_of(parts) if self._problem.is_seen(a, stage) and a != step.axes[-1]]
        return contract(parts, [*seen, step.axes[-1]]).conditional(seen)

    def _solved(self, diagram: networks.InfluenceDiagram, *, exact: bool) -> Solved:
        problem, nodes = self._problem, self._nodes
        solution = networks.solve(diagram, risk_tolerance=problem.risk_tolerance)
        variables = [CASE, *(strategy_at(stage) for stage in problem.stages)]
        variables += [
            problem.state_at(name, stage) for name in problem.uncertainties for stage in problem.stages
        ]
        variables += [chain.at(stage) for chain in self._process.chains.values() for stage in chain.stages]
        variables += [axis for stage in problem.stages for axis in problem.backlog_axes(stage)]
        named = dict(zip(nodes.names(variables), variables, strict=True))
        rules = [solution.policy[nodes.name(strategy_at(stage))] for stage in problem.stages]
        policy = [
            Labelled(tuple(named[name] for name in rule.parents), np.asarray(rule.choice)) for rule in rules
        ]
        options = [Labelled((*policy[n].axes, strategy_at(n)), -rule.values) for n, rule in enumerate(rules)]
        return Solved(diagram, policy, exact, options)


def outline(process: Process, stages: range) -> list[tuple[str, str, list[str]]]:
    """Each node's name, kind and parents in the diagram as it is before hidden states are summed out."""
    problem, nodes = process.problem, Nodes(process)
    drawn = [(name, "chance", list(node.given)) for name, node in problem.uncertainties.items()]
    for stage in stages:
        steps = [*process.steps(stage), *problem.backlog_steps(stage)]
        drawn += [(nodes.name(step.axes[-1]), "chance", nodes.names(step.axes[:-1])) for step in steps]
        in_play = [
            *(problem.state_at(name, stage) for name in problem.uncertainties),
            *(s.axes[-1] for s in steps),
        ]
        seen = [variable for variable in dict.fromkeys(in_play) if problem.is_seen(variable, stage)]
        previous = [strategy_at(stage - 1)] if stage else []
        drawn.append((nodes.name(strategy_at(stage)), "decision", nodes.names([*previous, *seen])))
        parents = [axis for axis in problem.table_axes(stage) if axis != strategy_at(-1)]
        drawn.append((nodes.cost(stage), "utility", nodes.names(parents)))
    return drawn
