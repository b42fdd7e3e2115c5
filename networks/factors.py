"""Arithmetic on pgmpy's factors. pgmpy takes seconds to load, so it is imported on first use.

`DiscreteFactor.product` and `.sum` order their axes by string hashes, which differ between processes and
with them the rounding. Everything here states the order of its axes.
"""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, reduce
from math import prod
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from pgmpy.factors.discrete import DiscreteFactor
    from pgmpy.models import DiscreteBayesianNetwork

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]
Scope = tuple[str, ...]  # the nodes that a table has an axis for, in order
Factor: TypeAlias = "DiscreteFactor"
Factors = Mapping[str, Factor]  # by node

_UNDERFLOW = 1e-250  # a sum below this may have lost terms that matter
_CHUNK_CELLS = 1_000_000
_WORTH_STACKING = 1_000  # cells
_SHORT_AXIS = 12


@cache
def _pgmpy() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # pgmpy warns about its own imports
        import pgmpy.factors.discrete
        import pgmpy.models
    return pgmpy


def bayesian_network(
    states: Mapping[str, Sequence[str]], conditionals: Iterable[tuple[Scope, FloatArray]]
) -> "DiscreteBayesianNetwork":
    """A network from tables whose last axis is the node's own. Parents come first."""
    network, cpds = _pgmpy().models.DiscreteBayesianNetwork(), []
    for (*parents, name), table in conditionals:
        network.add_node(name)
        network.add_edges_from((parent, name) for parent in parents)
        size = table.shape[-1]
        names = {variable: list(states[variable]) for variable in (name, *parents)}
        columns = table.reshape(-1, size).T
        cpds.append(
            _pgmpy().factors.discrete.TabularCPD(name, size, columns, parents, table.shape[:-1], names)
        )
    network.cpds += cpds  # `add_cpds` would search every node for each
    return network


def factor(scope: Sequence[str], values: ArrayLike) -> Factor:
    return _pgmpy().factors.discrete.DiscreteFactor(list(scope), np.shape(values), values)


def aligned(values: NDArray[Any], scope: Sequence[str], target: Sequence[str]) -> NDArray[Any]:
    """A view of `values` that broadcasts against an array over `target`."""
    axes = [scope.index(name) for name in target if name in scope]
    return np.transpose(values, axes)[(*(slice(None) if name in scope else None for name in target), ...)]


def spread(table: Factor, target: Sequence[str]) -> FloatArray:
    return aligned(table.values, table.variables, target)


def along_last(combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
    """`combine.reduce` over the last axis, which is kept. NumPy's own is many times slower where that is short."""
    if values.shape[-1] > _SHORT_AXIS:
        return np.asarray(combine.reduce(values, axis=-1, keepdims=True))
    return reduce(combine, (values[..., at : at + 1] for at in range(values.shape[-1])))


def empty_rows(chances: FloatArray) -> BoolArray:
    """Where all along the last axis are 0."""
    states = chances.shape[-1]
    return (chances.reshape(-1, states) @ np.ones(states) == 0).reshape(chances.shape[:-1])


def logarithm(table: Factor) -> Factor:
    with np.errstate(divide="ignore"):
        return factor(table.variables, np.log(table.values))


def sum_product(tables: Sequence[Factor], keep: Scope) -> Factor:
    """Multiply, and sum out all but `keep`, without building the product."""
    if len(tables) == 2 and min(table.values.size for table in tables) >= _WORTH_STACKING:
        left, right = tables
        shared = set(left.variables) & set(right.variables)
        if shared.intersection(keep) and set(left.variables) ^ set(right.variables) <= set(keep):
            return _stacked_product(left, right, keep)
    return _pgmpy().factors.factor_sum_product(list(keep), tables)


def _stacked_product(left: Factor, right: Factor, keep: Scope) -> Factor:
    """A matrix product for each state of the kept variables that both share, where pgmpy can't use BLAS."""
    sizes = dict(zip(left.variables + right.variables, left.values.shape + right.values.shape, strict=True))
    shared = [name for name in left.variables if name in right.variables]
    stack, summed = [name for name in shared if name in keep], [name for name in shared if name not in keep]
    rows, columns = ([name for name in table.variables if name not in shared] for table in (left, right))

    def matrices(table: Factor, *groups: list[str]) -> FloatArray:
        values = np.ascontiguousarray(spread(table, [name for group in groups for name in group]))
        return values.reshape([prod(sizes[name] for name in group) for group in groups])

    scope = stack + rows + columns
    values = matrices(left, stack, rows, summed) @ matrices(right, stack, summed, columns)
    return factor(keep, aligned(values.reshape([sizes[name] for name in scope]), scope, keep))


def log_sum_product(tables: Sequence[Factor], keep: Scope) -> Factor:
    """`sum_product` on logarithms, for numbers whose exponentials would overflow or vanish."""
    summed = tuple(dict.fromkeys(name for table in tables for name in table.variables if name not in keep))
    if not summed:
        return factor(keep, sum(spread(table, keep) for table in tables))
    scaled, shift = [], np.zeros(())
    for table in tables:
        axes = tuple(axis for axis, name in enumerate(table.variables) if name in summed)
        peak = table.values.max(axis=axes, keepdims=True)
        peak = np.where(np.isfinite(peak), peak, 0)
        scaled.append(factor(table.variables, np.exp(table.values - peak)))
        shift = shift + aligned(peak.squeeze(axes), [n for n in table.variables if n in keep], keep)
    total = sum_product(scaled, keep).values
    with np.errstate(divide="ignore"):
        result = np.array(np.log(total) + shift)
    # The tables may peak in different cells, and then every scaled product can vanish.
    if (underflowed := total < _UNDERFLOW).any():
        support = [factor(table.variables, np.isfinite(table.values)) for table in tables]
        underflowed = underflowed & (sum_product(support, keep).values > 0)
        if underflowed.any():
            result[underflowed] = _log_sums_at(
                underflowed, [spread(table, keep + summed) for table in tables]
            )
    return factor(keep, result)


def _log_sums_at(chosen: BoolArray, logs: Sequence[FloatArray]) -> FloatArray:
    """Log-sum-exp of the sum of `logs` over their trailing axes, for the chosen cells of the leading ones."""
    shape = np.broadcast_shapes(*(table.shape for table in logs))
    views = [np.broadcast_to(table, shape)[None] for table in logs]
    cells = np.nonzero(chosen[None])
    step = max(1, _CHUNK_CELLS * chosen.size // views[0].size)
    sums = []
    for start in range(0, len(cells[0]), step):
        index = tuple(axis[start : start + step] for axis in cells)
        terms = np.sum([view[index] for view in views], axis=0).reshape(len(index[0]), -1)
        peak = terms.max(axis=1)
        sums.append(peak + np.log(np.exp(terms - peak[:, None]).sum(axis=1)))
    return np.concatenate(sums)
