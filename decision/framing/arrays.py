"""Arrays whose axes are variables of the decision, so that they can be combined by name."""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import opt_einsum


class Variable(NamedTuple):
    """An uncertainty's state, a count of failures, the backlog or the strategy, at one review.

    A state that lasts for life is the same variable at every review: that of stage 0.
    """

    kind: Literal["state", "count", "backlog", "strategy", "noise", "case"]
    name: str = ""
    stage: int = 0


def strategy_at(stage: int) -> Variable:
    """Stage −1 is what came before the first review, and has a single state."""
    return Variable("strategy", "", stage)


def backlog_at(stage: int) -> Variable:
    return Variable("backlog", "", stage)


class Labelled(NamedTuple):
    axes: tuple[Variable, ...]
    values: np.ndarray

    def only(self, axes: Iterable[Variable]) -> "Labelled":
        """Summed over every other axis."""
        return contract([self], axes)

    def spread(self, axes: tuple[Variable, ...]) -> np.ndarray:
        """The values, arranged to broadcast against an array with these axes."""
        order = [self.axes.index(axis) for axis in axes if axis in self.axes]
        return self.values.transpose(order)[
            (*[slice(None) if axis in self.axes else None for axis in axes], ...)
        ]

    def conditional(self, on: Iterable[Variable]) -> "Labelled":
        """The probabilities of the other axes given these. They are even where the condition can't arise."""
        given = set(on)
        others = tuple(number for number, axis in enumerate(self.axes) if axis not in given)
        total = self.values.sum(axis=others, keepdims=True)
        can_arise = total > 1e-290  # below this, a quotient has lost too many digits to add up to 1
        chances = np.divide(self.values, np.where(can_arise, total, 1), np.empty(self.values.shape))
        if not can_arise.all():
            np.copyto(chances, total.size / self.values.size, where=~can_arise)
        return Labelled(self.axes, chances)


def axes_of(arrays: Iterable[Labelled]) -> tuple[Variable, ...]:
    return tuple(dict.fromkeys(axis for array in arrays for axis in array.axes))


def contract(arrays: list[Labelled], keep: Iterable[Variable]) -> Labelled:
    """The product of the arrays, summed over the axes not kept."""
    kept = tuple(dict.fromkeys(keep))
    path = _path(tuple((array.axes, array.values.shape) for array in arrays), kept)
    left = list(arrays)
    for places in path:
        product, *others = (left.pop(place) for place in sorted(places, reverse=True))
        while others:
            product = _product(product, others.pop(), {*kept, *axes_of([*left, *others])})
        left.append(product)
    return Labelled(kept, _summed(left[0], kept).spread(kept).copy())


@lru_cache(maxsize=4096)
def _path(
    arrays: tuple[tuple[tuple[Variable, ...], tuple[int, ...]], ...], kept: tuple[Variable, ...]
) -> Sequence[tuple[int, ...]]:
    """The order in which to multiply arrays of these axes and shapes. Finding it takes longer than a small product."""
    if len(arrays) <= 2:
        return [tuple(range(len(arrays)))]
    axes, shapes = zip(*arrays, strict=True)
    letters = {axis: opt_einsum.get_symbol(n) for n, axis in enumerate(dict.fromkeys(sum(axes, ())))}
    *inputs, output = ("".join(letters[axis] for axis in its) for its in (*axes, kept))
    return opt_einsum.contract_path(f"{','.join(inputs)}->{output}", *shapes, shapes=True)[0]


def _summed(array: Labelled, keep: Collection[Variable]) -> Labelled:
    dropped = tuple(number for number, axis in enumerate(array.axes) if axis not in keep)
    axes = tuple(axis for axis in array.axes if axis in keep)
    return Labelled(axes, np.asarray(array.values.sum(dropped))) if dropped else array


def _product(one: Labelled, other: Labelled, keep: set[Variable]) -> Labelled:
    """As a stack of matrix products. `einsum` does without those when a shared axis is kept, and is far slower."""
    one, other = _summed(one, {*keep, *other.axes}), _summed(other, {*keep, *one.axes})
    size = dict(zip((*one.axes, *other.axes), (*one.values.shape, *other.values.shape), strict=True))
    stack = tuple(axis for axis in one.axes if axis in other.axes and axis in keep)
    inner = tuple(axis for axis in one.axes if axis not in keep)
    rows = tuple(axis for axis in one.axes if axis not in other.axes)
    columns = tuple(axis for axis in other.axes if axis not in one.axes)

    def matrices(array: Labelled, *groups: tuple[Variable, ...]) -> np.ndarray:
        return array.spread(sum(groups, ())).reshape([math.prod(size[a] for a in group) for group in groups])

    multiply = np.matmul if inner else np.multiply
    values = multiply(matrices(one, stack, rows, inner), matrices(other, stack, inner, columns))
    axes = (*stack, *rows, *columns)
    return Labelled(axes, values.reshape([size[axis] for axis in axes]))
