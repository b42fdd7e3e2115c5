"""A continuous belief about failure rates, as the decision sees it: bands of their overall factor."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulators.inputs import FloatArray, IntArray
from simulators.operations.portfolio import Portfolio

_NEIGHBOURS = re.compile(
    r"(?:under|(?P<low>\d\S*) to) (?P<edge>\d\S*)\|(?:over (?P=edge)|(?P=edge) to (?P<high>\d\S*))"
)


@dataclass(frozen=True, eq=False)
class FactorBands:
    """Equally likely draws from the whole belief, in the order of their overall factor.

    That is the failures that a draw would give the `counted` modes over the rest of life, against those at factor 1.
    Each band is a state of the diagram. A few are simulated, and costs are interpolated between those.
    """

    draws: FloatArray  # by draw, factor and study year. With no drift there is one year
    overall: FloatArray  # by draw
    starts: IntArray  # each band's first draw, and then the number of draws
    simulated: IntArray  # bands
    factor_of_task: IntArray  # −1 for a task that the belief doesn't scale
    modes: tuple[str, ...]
    counted: tuple[str, ...]
    expected: FloatArray  # at factor 1, by task and study year, from today on

    @cached_property
    def factors(self) -> FloatArray:
        """The mean overall factor, by band."""
        return np.add.reduceat(self.overall, self.starts[:-1]) / np.diff(self.starts)

    @cached_property
    def mean_draws(self) -> FloatArray:
        """By band, task and study year."""
        sums = np.add.reduceat(self.draws, self.starts[:-1], dtype=float)
        return self._by_task(sums / np.diff(self.starts)[:, None, None])

    def by_mode(self, portfolio: Portfolio) -> FloatArray:
        """The mean factor over the rest of life, by band and mode."""
        weights = self.expected + 1e-100  # a mode that never fails still has a factor
        sums = np.sum(self.mean_draws * weights, axis=-1) @ portfolio.task_modes
        return sums / (weights.sum(axis=-1) @ portfolio.task_modes)

    def drawn(self, bands: IntArray | None, shares: FloatArray, *, centred: bool) -> FloatArray:
        """For each share of the way through its band, or through all, a draw by task and study year.

        If `centred`, it is scaled to its band's mean, so that only the mix of modes, sites and years varies.
        """
        first, end = self.starts[[0, -1]] if bands is None else (self.starts[bands], self.starts[bands + 1])
        picked = first + (shares * (end - first)).astype(int)
        draws = self.draws[picked].astype(float)
        if centred and bands is not None:
            draws *= (self.factors[bands] / self.overall[picked].clip(1e-300))[..., None, None]
        return self._by_task(draws)

    def weights(self, *, smooth: bool) -> FloatArray:
        """By band and simulated band: a cubic spline's or, where none may be negative, a straight line's."""
        from scipy.interpolate import make_interp_spline

        # Costs bend most where failures are few, which a spline in the square root follows better.
        places = np.sqrt(self.factors) if smooth and len(self.simulated) > 2 else self.factors
        knots = places[self.simulated]
        if len(knots) == 1:
            return np.ones((len(places), 1))
        degree = min(3 if smooth else 1, len(knots) - 1)
        weights = make_interp_spline(knots, np.eye(len(knots)), k=degree)(places)
        weights[self.simulated] = np.eye(len(knots))
        return np.asarray(weights if smooth else weights.clip(0))

    def _by_task(self, draws: FloatArray) -> FloatArray:
        return np.where(self.factor_of_task[:, None] < 0, 1.0, draws[..., self.factor_of_task, :])


def band_names(edges: FloatArray) -> list[str]:
    if not len(edges):
        return ["any"]
    for digits in range(2, 18):
        shown = [f"{float(f'{edge:.{digits}g}'):.{digits + 3}g}" for edge in edges]
        if np.all(np.abs(np.array(shown, float) - edges) < np.diff(edges, prepend=0) / 4):
            break
    return [
        f"under {shown[0]}",
        *(f"{low} to {high}" for low, high in itertools.pairwise(shown)),
        f"over {shown[-1]}",
    ]


def merged_bands(states: Sequence[str]) -> list[str]:
    """Names of states in order, with neighbouring bands as one: "0.5 to 1" and "over 1" give "over 0.5"."""
    merged: list[str] = []
    for state in states:
        both = _NEIGHBOURS.fullmatch(f"{merged[-1]}|{state}") if merged else None
        if both and (both["low"] or both["high"]):
            low, high = both["low"], both["high"]
            merged[-1] = f"{low} to {high}" if low and high else f"over {low}" if low else f"under {high}"
        else:
            merged.append(state)
    return merged
