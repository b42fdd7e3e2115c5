"""The running totals of failures that the owner learns from, as Markov chains given the rates."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import special

from decision.framing.arrays import Labelled, Variable
from decision.framing.problem import Problem
from simulators.inputs import FloatArray, IntArray

_TAIL = 1e-11  # counts less likely than this, under every rate, join the first or the last class
_COUNTS_TRIED_IN_A_CLASS = 8
_REVIEW = Variable("count")


@dataclass(frozen=True, eq=False)
class ModeGroup:
    """Failure modes that the same uncertainties scale. Only their total says anything about those."""

    name: str
    modes: tuple[str, ...]
    factor: Labelled  # by the states of the uncertainties


def mode_groups(problem: Problem) -> list[ModeGroup]:
    by_scalers: dict[tuple[str, ...], list[str]] = {}
    for mode in problem.modes:
        scalers = tuple(
            name
            for name, node in problem.scaling.items()
            if node.scales_mode(mode)
            and (name not in problem.continuous or mode in problem.continuous[name].counted)
        )
        by_scalers.setdefault(scalers, []).append(mode)
    by_scalers.pop((), None)
    groups: list[ModeGroup] = []
    for scalers, modes in by_scalers.items():
        # Named after a state that is still hidden whenever the count is seen, so that no rule needs both.
        last = max(map(problem.revealed_at, scalers))
        hidden = [name for name in scalers if problem.revealed_at(name) == last]
        its_own = [name for name in hidden if sum(name in others for others in by_scalers) == 1]
        name = its_own[0] if its_own else f"{hidden[0]} ({', '.join(modes)})"
        factor = reduce(np.multiply.outer, (problem.scaling[scaler].factors for scaler in scalers))
        groups.append(
            ModeGroup(name, tuple(modes), Labelled(tuple(Variable("state", s) for s in scalers), factor))
        )
    return groups


def counted_stages(problem: Problem, group: ModeGroup) -> range:
    """The reviews at which the group's total is seen and can still teach something."""
    scalers = [axis.name for axis in group.factor.axes]
    if not any(problem.scaling[name].learn_from_failures for name in scalers):
        return range(1, 1)
    return range(1, max(problem.revealed_at(name) for name in scalers))


class CountChain:
    """The total since the first review, in classes: single counts if at most `most_classes` are needed."""

    def __init__(self, problem: Problem, group: ModeGroup, most_classes: int) -> None:
        self.group = group
        self.stages = counted_stages(problem, group)
        self._problem = problem
        by_states = self.expected_by_states()
        self._means, which = np.unique(
            by_states.reshape(-1, by_states.shape[-1]), axis=0, return_inverse=True
        )
        self._which = which.reshape(group.factor.values.shape)
        self.widest_class = 0.0  # in standard deviations. It is 0 while no counts are merged
        self._lows = [np.array([0]), *(self._classes(stage, most_classes) for stage in self.stages)]
        self.steps = {stage: self._step(stage) for stage in self.stages}

    def at(self, stage: int) -> Variable:
        return Variable("count", self.group.name, stage)

    def bounds(self, stage: int) -> list[tuple[int, int | None]]:
        """The least and the most failures in each class. The last has no most."""
        lows = self._lows[stage].tolist()
        return list(zip([0, *lows[1:]], [*(low - 1 for low in lows[1:]), None], strict=True))

    def expected(self, factor: float) -> FloatArray:
        """The mean total at each review, and at the end of life."""
        portfolio, ages = self._problem.portfolio, self._problem.timeline.stage_years
        totals = np.sum(
            [portfolio.expected_failures(mode, ages, factor) for mode in self.group.modes], axis=0
        )
        return totals - totals[0]

    def expected_by_states(self) -> FloatArray:
        """As `expected`, by the group's states. A band of a continuous belief has a mix and a course of its own."""
        problem, factor = self._problem, self.group.factor
        totals = np.array([self.expected(each) for each in factor.values.ravel()])
        totals = totals.reshape(*factor.values.shape, -1)
        is_counted = problem.portfolio.task_modes @ np.isin(problem.modes, self.group.modes) > 0
        years = np.ceil(problem.timeline.stage_years).astype(int).clip(1) - 1
        for axis in factor.axes:
            if bands := problem.continuous.get(axis.name):
                weights = (bands.expected + 1e-100)[is_counted]
                so_far = np.sum(bands.mean_draws[:, is_counted] * weights, axis=1).cumsum(axis=1)
                course = so_far / weights.sum(axis=0).cumsum() / bands.factors[:, None].clip(1e-300)
                totals *= Labelled((axis, _REVIEW), course[:, years]).spread((*factor.axes, _REVIEW))
        return totals

    def class_of(self, stage: int, failures: FloatArray) -> IntArray:
        return np.searchsorted(self._lows[stage][1:], failures, side="right")

    def _classes(self, stage: int, most: int) -> IntArray:
        least_mean, most_mean = self._means[:, stage].min(), self._means[:, stage].max()
        low = int(np.nan_to_num(special.pdtrik(_TAIL, least_mean))) if least_mean else 0
        high = int(np.nan_to_num(special.pdtrik(1 - _TAIL, most_mean))) + 1 if most_mean else 0
        if high - low < most:
            return np.arange(low, high + 1)
        # Even steps in the square root are even in standard deviations, whatever the rate.
        self.widest_class = max(self.widest_class, 2 * (high**0.5 - low**0.5) / most)
        return np.unique(np.rint(np.linspace(np.sqrt(low), np.sqrt(high), most) ** 2).astype(int))

    def _step(self, stage: int) -> Labelled:
        """P(class at this review | states, class at the one before)."""
        earlier, later = self._lows[stage - 1], self._lows[stage]
        widths = np.diff(earlier, append=earlier[-1] + 1)
        tried = min(widths.max(), _COUNTS_TRIED_IN_A_CLASS)
        places = np.arange(tried)
        counts = earlier[:, None] + np.where(
            widths[:, None] > tried, (places + 0.5) * widths[:, None] // tried, places
        )
        needed = (
            (later[1:] - counts[..., None]).clip(0).astype(int)
        )  # more failures, to reach each later class
        more = np.arange(needed.max(initial=0) + 1)
        by_factor = []
        for so_far, by_now in self._means[:, stage - 1 : stage + 1]:
            in_stage = max(by_now - so_far, 0)
            log_weight = special.xlogy(counts, max(so_far, 1e-300)) - special.gammaln(counts + 1)
            weight = special.softmax(np.where(places < widths[:, None], log_weight, -np.inf), axis=1)
            fewer = np.where(more > 0, special.pdtr(np.maximum(more - 1, 0), in_stage), 0)
            at_least = np.where(more > 0, special.pdtrc(np.maximum(more - 1, 0), in_stage), 1)
            below = np.einsum("ct,ctn->cn", weight, fewer[needed])
            above = np.einsum("ct,ctn->cn", weight, at_least[needed])
            # Differences are taken in whichever tail is small, where they keep their digits.
            from_below, from_above = np.diff(below, prepend=0, append=1), -np.diff(above, prepend=1, append=0)
            by_factor.append(np.where(np.pad(below, ((0, 0), (1, 0))) < 0.5, from_below, from_above).clip(0))
        steps = np.array(by_factor)[self._which]
        if stage == 1:
            return Labelled((*self.group.factor.axes, self.at(1)), steps[..., 0, :])
        return Labelled((*self.group.factor.axes, self.at(stage - 1), self.at(stage)), steps)
