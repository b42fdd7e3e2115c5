"""One step of dynamic programming: the best option of one decision in every situation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from networks.factors import BoolArray, Factor, Factors, FloatArray, Scope, aligned, along_last
from networks.inference.expectation import (
    Expectation,
    TermGroup,
    UtilityTerm,
    add_up,
    grouped,
    plan_expectation,
    plan_expectations,
)
from networks.inference.problem import DiagramProblem
from networks.inference.relevance import Viewpoint
from networks.rule import Rule

_TIE = 1e-13  # values closer than this share of their size differ only by rounding


class Affected(NamedTuple):
    """What a decision can affect, and the known nodes that bear on that."""

    gains: list[TermGroup]
    dead_ends: list[TermGroup]
    parents: Scope


def affected_by(
    problem: DiagramProblem,
    view: Viewpoint,
    decision: str,
    gains: Iterable[UtilityTerm],
    dead_ends: Iterable[UtilityTerm],
) -> Affected:
    def reached(terms: Iterable[UtilityTerm], jointly: bool) -> list[TermGroup]:
        return [group for group in grouped(view, terms, jointly=jointly) if decision in group.needs.observed]

    won, risked = reached(gains, problem.tolerance is not None), reached(dead_ends, False)
    needed = set(problem.allowed(decision)[0]).union(*(group.needs.observed for group in won + risked))
    return Affected(won, risked, problem.space.scope(needed - {decision}))


class BestChoice(NamedTuple):
    rule: Rule
    best: FloatArray  # the value of the choice, without the utilities that it can't affect
    stuck: BoolArray  # where no option is safe from a dead end; broadcasts against `best`


@dataclass(frozen=True)
class DecisionStep:
    decision: str
    parents: Scope
    gains: Sequence[Expectation]
    dead_ends: Sequence[Expectation]
    unaffected: Sequence[Expectation]  # added to the values that are shown

    def run(
        self, problem: DiagramProblem, policies: Factors, terms: Mapping[UtilityTerm, Factor]
    ) -> BestChoice:
        """The best rule, if other decisions follow `policies`. Dead ends are avoided before gain is sought."""
        conditionals = {**problem.conditionals, **policies}
        scope = (*self.parents, self.decision)
        gain, possible = add_up(self.gains, conditionals, terms, problem.tolerance, scope)
        gain = np.broadcast_to(gain, problem.space.shape(scope))
        given, allowed = problem.allowed(self.decision)
        allowed = aligned(allowed, given, scope)
        dead_end = np.where(allowed, add_up(self.dead_ends, conditionals, terms, None, scope)[0], np.inf)
        candidates = np.where(dead_end <= along_last(np.minimum, dead_end) * (1 + 1e-9), gain, -np.inf)
        best = along_last(np.maximum, candidates)
        rounding = _TIE * (np.abs(best) + (problem.tolerance or 0) / 50)
        choice = np.asarray((candidates >= best - rounding).argmax(axis=-1))
        rest, consistent = add_up(self.unaffected, conditionals, terms, problem.tolerance, scope)
        values = np.where((dead_end == 0) & possible & consistent, gain + rest, np.nan)
        covered = set(utilities_in([*self.gains, *self.unaffected]))
        rule = Rule(
            self.decision,
            problem.nodes[self.decision].states,
            self.parents,
            tuple(problem.nodes[name].states for name in self.parents),
            choice,
            values,
            tuple(name for name in problem.nodes if name in covered),
        )
        return BestChoice(rule, best[..., 0], np.asarray((dead_end > 0).all(axis=-1)))


def plan_stage(
    problem: DiagramProblem,
    view: Viewpoint,
    decision: str,
    affected: Affected,
    also_show: Sequence[UtilityTerm] = (),
) -> DecisionStep:
    """Of `also_show`, the terms that the decision can't affect are added to its rule's values."""
    purpose = f"the decision '{decision}'"
    space, scope = problem.space, (*affected.parents, decision)
    space.check(scope, purpose)
    gains = [plan_expectation(space, view, group, purpose) for group in affected.gains]
    dead_ends = [plan_expectation(space, view, group, purpose) for group in affected.dead_ends]
    unaffected: list[Expectation] = []
    if rest := left_over(also_show, gains):
        narrow = Viewpoint(view.families, scope, problem.findings)
        unaffected = plan_expectations(space, narrow, rest, purpose, jointly=problem.tolerance is not None)
    return DecisionStep(decision, affected.parents, gains, dead_ends, unaffected)


def utilities_in(parts: Iterable[Expectation]) -> tuple[str, ...]:
    return tuple(name for part in parts for term in part.terms for name in term.utilities)


def left_over(terms: Iterable[UtilityTerm], parts: Iterable[Expectation]) -> list[UtilityTerm]:
    used = {term for part in parts for term in part.terms}
    return [term for term in terms if term not in used]
