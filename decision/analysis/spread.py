"""Splitting the variance of a cost between the uncertainties and random variation.

The variance between scenarios is shared out as Shapley effects: what knowing an uncertainty explains, averaged
over the orders in which they could become known. Those add up even when uncertainties depend on each other.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from simulators.inputs import FloatArray

if TYPE_CHECKING:
    from decision.policy.replay import Replay

_ROUNDING = 1e-10


class Spread(NamedTuple):
    """Shares of the variance."""

    uncertainties: dict[str, float]
    luck: float  # random variation, under its name in the results


def spread_of(process: Process, scenario_means: FloatArray, replay: "Replay | None") -> Spread:
    """The tables' `scenario_means` serve where the replay has not run every scenario on every lifetime."""
    names, prior = list(process.problem.uncertainties), process.prior.values
    means, variation, moves = scenario_means, 0.0, {}
    if replay:
        weights = replay.weights / len(replay.weights)
        if replay.costs.shape[1] == np.count_nonzero(prior) and not process.draws_rates:
            means = np.zeros(prior.size)
            means[replay.scenarios[0]] = replay.costs.mean(axis=0)
        within = replay.costs - means[replay.scenarios]
        within -= np.sum(weights * within)
        variation = float(np.sum(weights * within**2))
        for name, effect in (replay.price_moves | _within_bands(process, replay, within)).items():
            moves[name] = float(np.clip(np.sum(weights * within * effect), 0, variation))
            variation -= moves[name]
    scaling = [names.index(name) for name in process.problem.scaling]
    signals = [axis for axis in range(len(names)) if axis not in scaling]
    # A signal gets only what is left: the effect of acting on it, and none of the thing that it tells of.
    effects = shapley_effects(means.reshape(prior.shape), prior, [scaling, signals])
    parts = {name: effect + moves.get(name, 0) for name, effect in zip(names, effects, strict=True)}
    total = sum(parts.values()) + variation
    scale = 1 / total if math.sqrt(total) > _ROUNDING * np.abs(means).max() else 0
    return Spread({name: part * scale for name, part in parts.items()}, variation * scale)


def _within_bands(process: Process, replay: "Replay", costs: FloatArray) -> dict[str, FloatArray]:
    """What each continuous belief adds to `costs` by its draws' place in their bands, mix and drift, by regression."""
    problem, roots, effects = process.problem, np.sqrt(replay.weights).ravel(), {}
    for name, bands in problem.continuous.items():
        astray = replay.failures_astray[np.isin(problem.modes, bands.modes)]
        slopes = np.linalg.lstsq(
            (astray.reshape(len(astray), -1) * roots).T, costs.ravel() * roots, rcond=None
        )[0]
        effects[name] = np.tensordot(slopes, astray, axes=1)
    return effects


def shapley_effects(values: FloatArray, chances: FloatArray, tiers: Sequence[Sequence[int]]) -> list[float]:
    """By axis. Each tier of axes shares out what it explains once the earlier tiers are known."""
    weighted = chances * (values - np.sum(chances * values))

    @cache
    def explained(known: frozenset[int]) -> float:
        others = tuple(axis for axis in range(chances.ndim) if axis not in known)
        chance = chances.sum(axis=others)
        return float(np.sum(weighted.sum(axis=others) ** 2 / np.where(chance > 0, chance, 1)))

    effects, earlier = [0.0] * chances.ndim, frozenset[int]()
    for tier in tiers:
        players = [axis for axis in tier if chances.shape[axis] > 1]
        for axis in players:
            for count in range(len(players)):
                weight = 1 / (len(players) * math.comb(len(players) - 1, count))
                for before in combinations(set(players) - {axis}, count):
                    known = earlier.union(before)
                    effects[axis] += weight * max(explained(known | {axis}) - explained(known), 0)
        earlier = earlier.union(players)
    return effects
