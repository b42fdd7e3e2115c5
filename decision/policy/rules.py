"""A policy as people read it: rows with thresholds, and nothing that can't arise."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled, Variable, backlog_at, strategy_at
from decision.framing.backlog import Backlog, decoded
from decision.policy.evaluation import Outcome
from simulators.inputs import FloatArray, IntArray

_UNREACHABLE = 1e-9
_RARE = 1e-6
_ANY = -1
BACKLOG_FIELDS = ("turbines_waiting", "years_committed", "spares_left")
_WAITING, _YEARS, _LEFT = (Variable("backlog", name) for name in BACKLOG_FIELDS)

Condition = list[str] | dict[str, int | None]  # states, or min_failures and max_failures
_Box = dict[int, list[int]]  # for some axes, the positions that a row covers


@dataclass(frozen=True)
class Row:
    year: float
    previous: str | None
    when: Mapping[str, Condition]
    strategy: str
    probability: float
    # Each is {min, max}, with None for no most, and is given only where it changes the choice.
    turbines_waiting: Mapping[str, int | None] | None = None
    years_committed: Mapping[str, int | None] | None = None
    spares_left: Mapping[str, int | None] | None = None

    @property
    def is_switch(self) -> bool:
        return self.previous not in (None, self.strategy)


def policy_rows(process: Process, outcome: Outcome, failures_so_far: Mapping[str, int]) -> list[Row]:
    """`failures_so_far` is added to the thresholds, so that they go on from a log's count."""
    stages = process.problem.stages
    return [row for stage in stages for row, _ in stage_rows(process, outcome, failures_so_far, stage)]


def stage_rows(
    process: Process, outcome: Outcome, failures_so_far: Mapping[str, int], stage: int
) -> Iterator[tuple[Row, list[Labelled]]]:
    """One review's rows. Each comes with masks, whose product is 1 where the row applies."""
    problem, rule, before = process.problem, outcome.policy[stage], strategy_at(stage - 1)
    names, strategies = [*problem.uncertainties, *process.chains, ""], list(problem.strategies)
    # Counts and the backlog come last, so that they end up as thresholds within each set of states.
    axes = [axis for axis in rule.axes if axis not in (before, backlog_at(stage))]
    axes.sort(key=lambda axis: (axis.kind == "count", names.index(axis.name), axis.stage))
    backlog = problem.backlog if backlog_at(stage) in rule.axes else None
    spread = (before, *axes, *[backlog_at(stage)] * bool(backlog))
    chances = outcome.situations[stage].spread(spread)
    choices = np.broadcast_to(rule.spread(spread), chances.shape)
    if backlog:
        chances, choices = (_classes_apart(backlog, stage, table) for table in (chances, choices))
        axes += [_LEFT, _YEARS, _WAITING]
    for number, previous in enumerate(problem.previous_names(stage)):
        reachable = np.where(chances[number] > _UNREACHABLE, choices[number], _ANY)
        for box, choice in _boxes(reachable, [axis.kind for axis in axes], staying=number):
            covered = {axes[axis]: positions for axis, positions in box.items()}
            masks = [Labelled((before,), np.eye(len(chances))[number])]
            limits = _backlog_limits(backlog, stage, covered, masks) if backlog else {}
            covered = {axis: positions for axis, positions in covered.items() if axis.kind != "backlog"}
            when = dict(_condition(process, stage, *each, failures_so_far) for each in covered.items())
            masks += [
                Labelled((axis,), np.bincount(positions, minlength=process.size(axis)).astype(float))
                for axis, positions in covered.items()
            ]
            chance = _total(chances[number], box)
            yield (
                Row(problem.timeline.year(stage), previous, when, strategies[choice], chance, **limits),
                masks,
            )


def _classes_apart(backlog: Backlog, stage: int, table: np.ndarray) -> np.ndarray:
    """The last axis, of classes, as three. What is no class has 0."""
    left, years, bands = decoded(backlog.classes[stage])
    split = np.zeros((*table.shape[:-1], left.max() + 1, years.max() + 1, len(backlog.bands)), table.dtype)
    split[..., left, years, bands] = table
    return split


def _backlog_limits(
    backlog: Backlog, stage: int, covered: Mapping[Variable, list[int]], masks: list[Labelled]
) -> dict[str, dict[str, int | None]]:
    """The fields of a row that covers these positions. Their masks are added to `masks`."""
    limits = {}
    for axis, of_classes in zip((_LEFT, _YEARS, _WAITING), decoded(backlog.classes[stage]), strict=True):
        if positions := covered.get(axis):
            low, high = positions[0], positions[-1]
            least, most = (
                backlog.waiting(low, high)
                if axis == _WAITING
                else (low, None if high == of_classes.max() else high)
            )
            limits[axis.name] = {"min": least, "max": most}
            masks.append(Labelled((backlog_at(stage),), np.isin(of_classes, positions).astype(float)))
    return limits


def reach(
    process: Process,
    outcome: Outcome,
    failures_so_far: Mapping[str, int],
    stage: int,
    previous: str,
    states: Mapping[str, str],
    count: str,
) -> tuple[float, float, float]:
    """The chance of coming to a review like this, and the fewest and most failures that may be seen by then."""
    problem, situations = process.problem, outcome.situations[stage]
    given = {strategy_at(stage - 1): list(problem.strategies).index(previous)}
    given |= {
        problem.state_at(n, stage): list(problem.uncertainties[n].states).index(s) for n, s in states.items()
    }
    chances = Labelled(
        tuple(axis for axis in situations.axes if axis not in given),
        situations.values[tuple(given.get(axis, slice(None)) for axis in situations.axes)],
    )
    chance, chain = float(chances.values.sum()), process.chains[count]
    if chain.at(stage) not in chances.axes or chance == 0:
        return chance, 0, np.inf
    reached = np.cumsum(chances.only([chain.at(stage)]).values) / chance
    first, last = (chain.bounds(stage)[place] for place in np.searchsorted(reached, [_RARE, 1 - _RARE]))
    so_far = failures_so_far.get(count, 0)
    return chance, so_far + first[0], np.inf if last[1] is None else so_far + last[1]


def _boxes(choices: IntArray, kinds: list[str], staying: int, axis: int = 0) -> Iterator[tuple[_Box, int]]:
    """Split the table into boxes with one choice each. An axis that makes no difference is left out."""
    if choices.ndim == 0:
        if choices != _ANY:
            yield {}, int(choices)
        return
    groups: list[tuple[list[int], IntArray]] = []
    is_ordered = kinds[axis] in ("count", "backlog")
    for position, part in enumerate(choices):
        if not is_ordered and (part == _ANY).all():
            continue
        for positions, merged in groups[-1:] if is_ordered else groups:
            if ((merged == part) | (merged == _ANY) | (part == _ANY)).all():
                positions.append(position)
                np.maximum(merged, part, out=merged)
                break
        else:
            groups.append(([position], np.array(part)))
    # Between two rules, a backlog that can't arise is no reason to switch.
    for (lower, _), (upper, merged) in pairwise(groups) if kinds[axis] == "backlog" else ():
        while np.isin(merged, [staying, _ANY]).all() and (choices[lower[-1]] == _ANY).all():
            upper.insert(0, lower.pop())
    for positions, merged in groups:
        for box, choice in _boxes(merged, kinds, staying, axis + 1):
            yield ({axis: positions, **box} if len(groups) > 1 else box), choice


def _total(chances: FloatArray, box: _Box) -> float:
    for axis, positions in box.items():
        chances = chances.take(positions, axis)
    return min(
        float(chances[chances > 0].sum()), 1.0
    )  # to the last digit, however many empty bands there are


def _condition(
    process: Process, stage: int, variable: Variable, positions: list[int], so_far: Mapping[str, int]
) -> tuple[str, Condition]:
    if variable.kind == "count":
        bounds, seen = process.chains[variable.name].bounds(variable.stage), so_far.get(variable.name, 0)
        least, most = bounds[positions[0]][0], bounds[positions[-1]][1]
        most = None if most is None else most + seen
        return variable.name, {"min_failures": least + seen, "max_failures": most}
    problem = process.problem
    states = (
        problem.strategies if variable.kind == "strategy" else problem.uncertainties[variable.name].states
    )
    is_now = variable.kind == "state" and variable == problem.state_at(variable.name, stage)
    earlier = f"{variable.name or 'strategy'}, year {problem.timeline.year(variable.stage)}"
    return variable.name if is_now else earlier, [list(states)[position] for position in positions]
