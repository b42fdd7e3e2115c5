"""What would change the answer: a tornado, break-even values and a two-way map, each point solved afresh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from decision.analysis.sensitivity.inputs import Input
from decision.analysis.sensitivity.solver import Optimum, Point, Resolver
from decision.policy.advice import Advice, Adviser
from simulators.inputs import FloatArray

_FINE_POINTS, _COARSE_POINTS, _CHANCES_TRIED = 16, 8, 6
_SOLVES_A_BREAK_EVEN = 4  # as a rule: costs are linear in most inputs for as long as the policy holds
# An input is searched before the map is made if an end of its bar leaves at most this share of the lead.
_PROMISING_PRICE, _PROMISING_CHANCE = 0.9, 0.5
_PRECISION = 1e-5  # as a share of the span
_LEAST_MARGIN = 1e-12  # so that a tie has a side


class BreakEven(NamedTuple):
    input: Input
    value: float
    standard_error: float  # NaN if it isn't known
    below: int  # the best first choice just below it
    above: int

    @property
    def distance(self) -> float:
        """From the study's own value, in the tornado's steps."""
        return self.input.steps_to(self.value)


class TwoWayMap(NamedTuple):
    x: tuple[Input, FloatArray]
    y: tuple[Input, FloatArray]
    answers: list[list[Optimum]]  # by y and x


@dataclass
class Sensitivity:
    """Inputs that the allowance of work didn't reach are missing from `tornado` or from `searched`."""

    base: Optimum
    tornado: dict[Input, list[Optimum]] = field(default_factory=dict)  # at the two ends
    searched: list[Input] = field(default_factory=list)
    break_evens: list[BreakEven] = field(default_factory=list)  # the closest calls first
    map: TwoWayMap | None = None
    has_two_axes: bool = False

    def least_lead(self, varied: Input) -> float:
        """Of the base choice, at the tornado's two ends. It is negative if the choice flips."""
        choice = self.base.choice
        return min(
            end.lead if end.choice == choice else end.cost - end.first_costs[choice]
            for end in self.tornado[varied]
        )


def sensitivity(
    resolver: Resolver, inputs: Sequence[Input], adviser: Adviser, advice: Advice, *, with_map: bool = True
) -> Sensitivity:
    """The tornado's prices are always solved. The rest follows in order of use, as far as the work allows."""
    found = Sensitivity(resolver.base)
    prices = [each for each in inputs if each.uncertainty is None]
    resolver.solve([point for each in prices for point in _along(each, each.ends)])
    for each in inputs:
        if each in prices or resolver.affords(_along(each, each.ends), share=0.3):
            found.tornado[each] = resolver.solve(_along(each, each.ends))
    if len(advice.options) < 2:
        return found
    search = _Search(resolver, adviser, advice)
    for each in sorted(found.tornado, key=found.least_lead):
        if (
            found.least_lead(each)
            <= (_PROMISING_PRICE if each in prices else _PROMISING_CHANCE) * found.base.lead
        ):
            search.add(each, found)
    if with_map and (axes := _axes(prices or list(found.tornado), found)):
        found.has_two_axes, found.map = True, _map(resolver, axes, found.break_evens)
    for each in found.tornado:
        if each not in found.searched:
            search.add(each, found)
    return found


def _along(varied: Input, values: Sequence[float]) -> list[Point]:
    return [((varied, float(value)),) for value in values]


class _Search:
    def __init__(self, resolver: Resolver, adviser: Adviser, advice: Advice) -> None:
        self._resolver, self._choice = resolver, resolver.base.choice
        self._first_costs = {s: adviser.objective(outcome) for s, outcome in advice.options.items()}

    def add(self, varied: Input, found: Sensitivity) -> None:
        """The nearest flip on each side. A flip that is undone again between two values tried is missed."""
        fine = varied.grid(_CHANCES_TRIED if varied.uncertainty else _FINE_POINTS).tolist()
        for values, share in ((fine, 0.25), (varied.span, 1)):
            tried = sorted({varied.base, *varied.ends, *values})
            if self._resolver.affords(_along(varied, tried), more_solves=_SOLVES_A_BREAK_EVEN, share=share):
                found.searched.append(varied)
                found.break_evens += self._flips(varied, tried)
                found.break_evens.sort(key=lambda flip: flip.distance)
                return

    def _flips(self, varied: Input, tried: list[float]) -> Iterator[BreakEven]:
        answers, middle = self._resolver.solve(_along(varied, tried)), tried.index(varied.base)
        for step, stop in ((-1, -1), (1, len(tried))):
            for place in range(middle + step, stop, step):
                if answers[place].choice != self._choice:
                    yield self._between(varied, tried[place - step], tried[place])
                    break

    def _between(self, varied: Input, inner: float, outer: float) -> BreakEven:
        """The base choice holds at `inner`, and not at `outer`."""
        from scipy.optimize import brentq  # which is slow to load, and of no other use to most decisions

        tried: dict[float, Optimum] = {}

        def margin(value: float) -> float:
            """Positive just where the base choice holds. The likeliest of several choices has no slope to follow."""
            (answer,) = self._resolver.solve(_along(varied, [value]))
            tried[value], holds = answer, answer.choice == self._choice
            gap = answer.lead if holds else answer.first_costs[self._choice] - answer.cost
            return (1 if holds else -1) * (1 if answer.varies else max(gap, _LEAST_MARGIN))

        value = brentq(margin, inner, outer, xtol=_PRECISION * (varied.span[1] - varied.span[0]))
        rival = tried[
            min((x for x in tried if tried[x].choice != self._choice), key=lambda x: abs(x - value))
        ].choice
        near, far = (tried[x].first_costs[rival] - tried[x].first_costs[self._choice] for x in (inner, outer))
        lead = self._first_costs[rival] - self._first_costs[self._choice]
        is_smooth = far < near and not any(answer.varies for answer in tried.values())
        error = float(lead.standard_error * abs(outer - inner) / (near - far)) if is_smooth else np.nan
        return BreakEven(
            varied, value, error, *((self._choice, rival) if outer > inner else (rival, self._choice))
        )


def _axes(inputs: Sequence[Input], found: Sensitivity) -> tuple[Input, Input] | None:
    """The two that come nearest to changing the choice."""

    def nearness(varied: Input) -> tuple[float, float]:
        distance = min((flip.distance for flip in found.break_evens if flip.input == varied), default=np.inf)
        return distance, found.least_lead(varied)

    pairs = combinations(sorted(inputs, key=nearness), 2)
    return next(((x, y) for x, y in pairs if x.family is None or x.family != y.family), None)


def _map(resolver: Resolver, axes: tuple[Input, Input], flips: Sequence[BreakEven]) -> TwoWayMap | None:
    for count in (_FINE_POINTS, _COARSE_POINTS):
        xs, ys = (
            varied.axis(count, next((flip.value for flip in flips if flip.input == varied), varied.base))
            for varied in axes
        )
        points: list[Point] = [((axes[0], float(x)), (axes[1], float(y))) for y, x in product(ys, xs)]
        if resolver.affords(points, share=0.25 if count == _FINE_POINTS else 1):
            answers = resolver.solve(points)
            rows = [answers[start : start + len(xs)] for start in range(0, len(answers), len(xs))]
            return TwoWayMap((axes[0], xs), (axes[1], ys), rows)
    return None
