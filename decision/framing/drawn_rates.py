"""Each lifetime's own factors on the failure rates, under a continuous belief."""

import numpy as np

from decision.framing.problem import Problem
from simulators.inputs import FloatArray, IntArray
from simulators.streams import Stream, stream


class RateDraws:
    """For a simulator with these sets of rates. Each is drawn as the nearest of the problem's own is.

    A belief that isn't among the problem's uncertainties is drawn from whole, and not from a set's band.
    """

    def __init__(self, problem: Problem, rate_factors: FloatArray) -> None:
        self._problem, table = problem, problem.rate_factors.values
        rows = table.reshape(-1, table.shape[-1])
        self._states = np.abs(rate_factors[:, None] - rows).sum(axis=-1).argmin(axis=1)
        nearest = rows[self._states]
        ratios = np.divide(rate_factors, nearest, np.ones(nearest.shape), where=nearest > 0)
        self._ratios = (ratios @ problem.portfolio.task_modes.T)[..., None]

    def __call__(self, seed: int, lifetimes: range) -> FloatArray:
        count = len(self._problem.continuous)
        shares = np.array([stream(seed, life, Stream.RATES).random(count) for life in lifetimes])
        states, shares = np.broadcast_arrays(self._states[:, None], shares.reshape(-1, 1, count))
        return self._ratios * rates_drawn(self._problem, states[..., 0], shares, centred=True)


def rates_drawn(problem: Problem, states: IntArray, shares: FloatArray, *, centred: bool) -> FloatArray:
    """Factors by task and study year, on two last axes.

    `states` are places in the flattened `Problem.rate_factors`. `shares` has a last axis for the continuous
    beliefs, and says how far through its band each is drawn.
    """
    table, portfolio = problem.rate_factors, problem.portfolio
    by_node = np.unravel_index(states, table.values.shape[:-1]) if table.axes else ()
    of_node = {axis.name: state for axis, state in zip(table.axes, by_node, strict=True)}
    factors = np.ones((*states.shape, len(portfolio.tasks), 1))
    for name in [name for name in of_node if name not in problem.continuous]:
        node = problem.uncertainties[name]
        is_scaled = portfolio.task_modes @ list(map(node.scales_mode, problem.modes)) > 0
        factors *= np.where(is_scaled, node.factors[of_node[name], None], 1)[..., None]
    for number, (name, bands) in enumerate(problem.continuous.items()):
        factors = factors * bands.drawn(of_node.get(name), shares[..., number], centred=centred)
    return factors
