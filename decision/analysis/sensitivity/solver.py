"""Solving the decision again at other inputs, within an allowance of work."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from decision.analysis.sensitivity.inputs import Input, with_chance
from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled, Variable, contract, strategy_at
from decision.measures.risk import sure_cost
from decision.policy.advice import Advice
from decision.policy.diagram import CASE, Solved, StagedDiagram
from decision.policy.evaluation import equivalents, evaluate
from decision.tables.cost_tables import CostTables
from decision.tables.repricing import Pricing
from networks import TooLargeError
from simulators.inputs import BoolArray, FloatArray

Point = tuple[tuple[Input, float], ...]  # the inputs that differ from the study's: all prices, or all chances

# Work is reckoned from the diagram's size, in rough seconds, so that no result depends on the machine.
_WORK_A_NODE, _WORK_A_CHANCE, _WORK_AN_OPTION = 1e-3, 3e-8, 6e-8
_WORK_AN_ITEM = 1.5e-7  # with a risk tolerance, each pricing works out the costs of single runs
_SOLVES_ALLOWED, _LEAST_ALLOWANCE, _MOST_ALLOWANCE = 60, 10, 20
_MOST_CELLS_AT_ONCE = 5_000_000
_CLASSES_BESIDE_A_BACKLOG = 32  # of each count of failures
_TIE = 1e-10
_NO_CHANCE = 1e-300  # so that a state which can't arise still has a cost


class Optimum(NamedTuple):
    """Costs are certainty equivalents if there is a risk tolerance."""

    choice: int  # the best first choice. If that depends on what is known today, the likeliest
    cost: float  # of the optimum
    first_costs: FloatArray  # by first choice, with the best later ones. Infinite where it isn't allowed
    lead: float  # over the next best, where the choice is made
    varies: bool  # the first choice may depend on what is known today


class Resolver:
    """The first choice is the first that the owner is free to make, which a commitment may put off."""

    def __init__(
        self, process: Process, tables: CostTables, advice: Advice, pricing: Pricing | None = None
    ) -> None:
        """`pricing` is that of the tables, if they have been repriced."""
        self._pricing = pricing
        self._problem, self._tables = process.problem, tables
        is_coarser = bool(
            self._problem.backlog and process.chains and process.most_classes > _CLASSES_BESIDE_A_BACKLOG
        )
        self._process = (
            Process(self._problem, process.prior, _CLASSES_BESIDE_A_BACKLOG) if is_coarser else process
        )
        self._diagram = StagedDiagram(self._process)
        solved = self._diagram.solve(tables.means) if is_coarser else advice.solved
        self._stage = advice.next_choices.stage if advice.next_choices else 0
        self._preferred = next(iter(advice.options)) if self._stage else advice.strategy  # in a tie
        self._situations = self._situations_under(self._process, solved) if self._stage else None
        self._per_solve = _WORK_A_NODE * len(solved.diagram.nodes) + _WORK_A_CHANCE * solved.diagram.cells
        self._per_case = _WORK_AN_OPTION * (solved.cells + sum(c.mean.size for c in tables.costs))
        self._per_pricing = _WORK_AN_ITEM * tables.repricer.itemised_costs if tables.repricer else 0
        repricing = len(self._problem.scenarios) * len(self._problem.timeline.period_years) * 20
        self._at_once = max(_MOST_CELLS_AT_ONCE // (solved.cells + repricing), 1)
        if not solved.exact:
            self._at_once, self._per_solve = 1, self._per_solve * (2 + len(advice.first_choices) / 2)
        one = self._per_solve + self._per_case
        self._allowance = float(np.clip(_SOLVES_ALLOWED * one, _LEAST_ALLOWANCE, _MOST_ALLOWANCE))
        as_solved = self._first_costs(self._process, solved, tables.means)
        is_approximate = self._problem.backlog or self._stage
        self._correction = self._shortfall(as_solved, advice) if is_approximate else np.zeros(())
        self.base = self._answer(self._process, as_solved)
        self._answers: dict[Point, Optimum] = {(): self.base}
        self._preferred = self.base.choice

    def affords(self, points: Iterable[Point], *, more_solves: int = 0, share: float = 1) -> bool:
        """Whether these, and some more one at a time, take at most a share of what is left."""
        work = self._work(self._unsolved(points)) + more_solves * (
            self._per_solve + self._per_case + self._per_pricing
        )
        return work <= share * self._allowance

    def solve(self, points: Sequence[Point]) -> list[Optimum]:
        unsolved = self._unsolved(points)
        self._allowance -= self._work(unsolved)
        priced = list(filter(_is_priced, unsolved))
        for start in range(0, len(priced), self._at_once):
            some = priced[start : start + self._at_once]
            self._answers |= zip(some, self._repriced(some), strict=True)
        for point in unsolved:
            if not _is_priced(point):
                self._answers[point] = self._believing(point)
        return [self._answers[_changes(point)] for point in points]

    def _unsolved(self, points: Iterable[Point]) -> list[Point]:
        return [point for point in dict.fromkeys(map(_changes, points)) if point not in self._answers]

    def _work(self, points: Sequence[Point]) -> float:
        priced = sum(map(_is_priced, points))
        solves = math.ceil(priced / self._at_once) + len(points) - priced
        return solves * self._per_solve + len(points) * self._per_case + priced * self._per_pricing

    def _believing(self, point: Point) -> Optimum:
        process = self._process
        for varied, chance in point:
            process = with_chance(process, varied, chance)
        return self._one(process, StagedDiagram(process), self._tables.means)

    def _repriced(self, points: Sequence[Point]) -> Iterator[Optimum]:
        repricer = self._tables.repricer
        assert repricer
        changes: list[Any] = [{varied.name: value for varied, value in point} for point in points]
        rate, factors, inflation = self._pricing or repricer.as_studied
        costs = repricer.costs(
            [
                Pricing(
                    discount_rate=each.pop("discount_rate", rate),
                    inflation=each.pop("inflation", inflation),
                    factors={**factors, **each},
                )
                for each in changes
            ]
        )
        together = self._together(costs) if len(points) > 1 else None
        for case in range(len(points)):
            if together is None:
                yield self._one(self._process, self._diagram, [cost[case] for cost in costs])
            else:
                yield self._answer(self._process, together[case])

    def _together(self, costs: Sequence[FloatArray]) -> FloatArray | None:
        """None if that is too large to solve exactly."""
        try:
            solved = self._diagram.solve(costs)
        except TooLargeError:
            return None
        if self._stage:
            return self._later_costs(self._process, solved).spread((CASE, *self._axes))
        return solved.first_costs.spread((CASE, *self._axes)) if solved.exact else None

    def _situations_under(self, process: Process, solved: Solved) -> Labelled:
        """The chances of what is known at the free choice. Nothing is chosen before it, so no price moves them."""
        return evaluate(process, self._tables, solved.policy).situations[self._stage]

    def _later_costs(self, process: Process, solved: Solved) -> Labelled:
        """The optimum, plus what each choice loses on the best if it is taken whatever is seen until then."""
        options, first = solved.options[self._stage], solved.first_costs
        cases = [CASE] * (CASE in options.axes)
        situations = self._situations if process is self._process else self._situations_under(process, solved)
        assert situations
        known = Labelled(options.axes, np.nan_to_num(options.values, posinf=0, neginf=0))
        costs = contract([situations, known], [*cases, strategy_at(self._stage)]).values
        least = np.where(self._allowed, costs, np.inf).min(axis=-1, keepdims=True)
        bound = Labelled(first.axes[:-1], first.values[..., self._problem.allowed[0][0].argmax()])
        optimum = contract([bound, process.prior], cases).values
        return Labelled((*cases, strategy_at(0)), optimum[..., None] + costs - least)

    @property
    def _allowed(self) -> BoolArray:
        return np.asarray(self._problem.allowed[self._stage].any(axis=0))

    def _one(self, process: Process, diagram: StagedDiagram, costs: Sequence[FloatArray]) -> Optimum:
        return self._answer(process, self._first_costs(process, diagram.solve(costs), costs))

    def _first_costs(self, process: Process, solved: Solved, costs: Sequence[FloatArray]) -> FloatArray:
        if self._stage:
            return self._later_costs(process, solved).spread(self._axes)
        if solved.exact:
            return solved.first_costs.spread(self._axes)
        # The solver's values then leave out part of the risk premium, so each policy is followed, as in a full run.
        prior, problem, tolerance = (
            process.prior.values[..., None],
            self._problem,
            self._problem.risk_tolerance,
        )
        assert tolerance
        each, states = Labelled((CASE,), np.arange(len(problem.strategies))), tuple(range(prior.ndim - 1))
        followed, kept = (
            equivalents(process, costs, [each, *later], tolerance)
            for later in (solved.policy[1:], [each] * (len(costs) - 1))
        )
        keeping_pays = self._sure(kept, prior, states) < self._sure(followed, prior, states)
        by_scenario = np.where(keeping_pays & np.isin(each.values, problem.fixed_strategies), kept, followed)
        hidden = tuple(n for n in states if problem.first_states[n] not in solved.first_costs.axes)
        return np.expand_dims(self._sure(by_scenario, prior, hidden), hidden)

    def _shortfall(self, as_solved: FloatArray, advice: Advice) -> FloatArray:
        """What each first choice costs in the full run, less what it does here, at the study's own inputs.

        The solver doesn't take the backlog as evidence of the rates, and here it has coarser counts. Both errors
        change slowly with the inputs, so this is added at every point.
        """
        prior = self._process.prior.values
        by_scenario = np.zeros((*prior.shape, len(self._problem.strategies)))
        for strategy, outcome in advice.options.items():
            by_scenario[..., strategy] = outcome.equivalents.mean.reshape(prior.shape)
        hidden = tuple(axis for axis, size in enumerate(as_solved.shape[:-1]) if size == 1)
        in_full = self._sure(by_scenario, prior[..., None] + _NO_CHANCE, hidden)
        if self._stage:  # the optimum may wait to see more, and so cost less than any one choice
            optimum = self._sure(advice.optimum.equivalents.mean, prior.ravel(), (0,))
            in_full += optimum - in_full[self._allowed].min()
        return np.nan_to_num(np.expand_dims(in_full, hidden) - as_solved, posinf=0, neginf=0)

    @property
    def _axes(self) -> tuple[Variable, ...]:
        return (*self._problem.first_states, strategy_at(0))

    def _answer(self, process: Process, first_costs: FloatArray) -> Optimum:
        """`first_costs` has `_axes`, of length 1 for each state that the first choice doesn't go by."""
        first_costs = first_costs + self._correction
        unused = tuple(axis for axis, size in enumerate(first_costs.shape[:-1]) if size == 1)
        chances, allowed = process.prior.values.sum(axis=unused).ravel(), self._allowed
        costs = np.where(allowed, first_costs.reshape(len(chances), -1), 0)[chances > 0]
        chances = chances[chances > 0]
        handicap = np.where(allowed, _TIE * np.abs(costs).max(), np.inf)
        handicap[self._preferred] = 0
        picks = (costs + handicap).argmin(axis=1)
        choice = int(np.bincount(picks, chances).argmax())
        everywhere, where_chosen = (
            np.where(allowed, self._sure(costs, weights[:, None], (0,)), np.inf)
            for weights in (chances, chances * (picks == choice))
        )
        return Optimum(
            choice=choice,
            cost=float(self._sure(costs[np.arange(len(picks)), picks], chances, (0,))),
            first_costs=everywhere,
            lead=max(float(np.delete(where_chosen, choice).min(initial=np.inf) - where_chosen[choice]), 0),
            varies=len(chances) > 1,
        )

    def _sure(self, costs: FloatArray, weights: FloatArray, axes: tuple[int, ...]) -> FloatArray:
        if tolerance := self._problem.risk_tolerance:
            return sure_cost(costs, weights, tolerance, axes)[0]
        return np.sum(costs * weights, axes) / weights.sum(axes)


def _changes(point: Point) -> Point:
    return tuple((varied, value) for varied, value in point if value != varied.base)


def _is_priced(point: Point) -> bool:
    return any(varied.uncertainty is None for varied, _ in point)
