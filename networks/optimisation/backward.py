"""Backward induction, for a decision maker who forgets nothing. Exact.

Each decision, last first, replaces the terms that it can affect by one term: their value under its best
option. That term spans only the known nodes that matter, so a chain costs the same at every link.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from networks.factors import Scope, factor
from networks.inference.expectation import Expectation, UtilityTerm, add_up, plan_expectations
from networks.inference.problem import DiagramProblem
from networks.optimisation.stage import DecisionStep, affected_by, left_over, plan_stage, utilities_in
from networks.rule import Rule


class SolvedRules(NamedTuple):
    rules: dict[str, Rule]
    value: float
    dead_end: float  # positive if the policy can meet one
    exact: bool = True
    warnings: tuple[str, ...] = ()


class _Plan(NamedTuple):
    stages: list[tuple[DecisionStep, UtilityTerm | None, UtilityTerm | None]]  # with their `_remainders`
    value: list[Expectation]
    dead_end: list[Expectation]


# By outline. A diagram is often solved many times with other numbers, and planning is a fifth of a solve.
_PLANS: dict[Hashable, _Plan] = {}
_MOST_PLANS_KEPT = 16


class BackwardInduction:
    """Plans on construction, from scopes alone, and so refuses at once what won't fit."""

    def __init__(self, problem: DiagramProblem, known: Mapping[str, Scope]) -> None:
        outline = problem.outline, tuple(known.items())
        if (plan := _PLANS.get(outline)) is None:
            if len(_PLANS) >= _MOST_PLANS_KEPT:
                _PLANS.clear()
            plan = _PLANS[outline] = _planned(problem, known)
        self._problem, (self._stages, self._value, self._dead_end) = problem, plan

    def needs_memory(self) -> bool:
        """Whether some rule depends on more than its decision's drawn parents."""
        nodes = self._problem.nodes
        return any(set(stage.parents) - set(nodes[stage.decision].parents) for stage, *_ in self._stages)

    def run(self) -> SolvedRules:
        problem = self._problem
        terms = problem.term_tables()
        rules = {}
        for stage, gain, dead_end in self._stages:
            outcome = stage.run(problem, {}, terms)
            rules[stage.decision] = outcome.rule
            for part in stage.gains:
                for term in part.terms:
                    del terms[term]
            if gain:
                terms[gain] = factor(gain.scope, outcome.best)
            if dead_end:
                terms[dead_end] = factor(
                    dead_end.scope, outcome.stuck.reshape(problem.space.shape(dead_end.scope))
                )
        value, _ = add_up(self._value, problem.conditionals, terms, problem.tolerance)
        dead_end_met, _ = add_up(self._dead_end, problem.conditionals, terms)
        return SolvedRules(rules, float(value), float(dead_end_met))


def _planned(problem: DiagramProblem, known: Mapping[str, Scope]) -> _Plan:
    stages, gains, dead_ends = [], list(problem.gains), list(problem.dead_ends)
    order = problem.free(known)
    for decision in reversed(order):
        view = problem.view(problem.free((*known[decision], decision)))
        affected = affected_by(problem, view, decision, gains, dead_ends)
        stage = plan_stage(problem, view, decision, affected, gains if decision == order[0] else ())
        gain, dead_end = _remainders(problem, stage)
        gains = [*left_over(gains, stage.gains), gain] if gain else gains
        dead_ends = [*left_over(dead_ends, stage.dead_ends), dead_end] if dead_end else dead_ends
        stages.append((stage, gain, dead_end))
    start, jointly = problem.view(()), problem.tolerance is not None
    return _Plan(
        stages,
        plan_expectations(problem.space, start, gains, "the expected utility", jointly=jointly),
        plan_expectations(problem.space, start, dead_ends, "the search for dead ends"),
    )


def _remainders(
    problem: DiagramProblem, stage: DecisionStep
) -> tuple[UtilityTerm | None, UtilityTerm | None]:
    """The terms that stand for a decision once it is taken: its value, and its unavoidable dead ends."""
    utilities = utilities_in(stage.gains)
    gain = UtilityTerm(stage.decision, stage.parents, utilities, rolled_back=True) if utilities else None
    if not stage.dead_ends:
        return gain, None
    given = set(problem.allowed(stage.decision)[0]).union(*(part.scope for part in stage.dead_ends))
    return gain, UtilityTerm(stage.decision, problem.space.scope(given - {stage.decision}), rolled_back=True)
