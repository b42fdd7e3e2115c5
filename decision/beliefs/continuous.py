"""A continuous belief about failure rates: from its prior and a log to the bands of the diagram."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from decision.beliefs.evidence import Exposure
from decision.beliefs.gamma import GammaMixture, GammaPrior, are_one, drift_paths, evenly_spread, posterior
from decision.framing.arrays import Labelled, Variable, contract
from decision.framing.bands import FactorBands, band_names
from decision.framing.problem import Problem
from decision.framing.uncertainties import State, Uncertainty, band_counts, gamma_table, probability_table
from simulators.inputs import FloatArray, IntArray
from simulators.operations.tasks import FailureMode

_MOST_DRAWS, _FEWEST_DRAWS, _MOST_VALUES = 4096, 1024, 8_000_000
_END_BAND = 0.005  # the chance of each of the two open bands
_RENEWAL_ROUNDS = 4


class Watched(NamedTuple):
    """What a log holds of one site, or of all where it doesn't place its failures."""

    exposure: Exposure
    ages: Mapping[str, FloatArray]  # of each mode's failures, in study years


class Part(NamedTuple):
    """What has a factor of its own. None stands for all modes, or all sites."""

    mode: str | None
    site: str | None


class FactorBelief:
    """One continuous uncertainty today. `problem` has only the uncertainties with states.

    It is worked out for each combination of the states that bear on it: its causes and, with a log, any
    others that scale the same modes.
    """

    def __init__(self, problem: Problem, node: Uncertainty, log: Sequence[Watched] = ()) -> None:
        self._problem, self.node, self._log = problem, node, log
        portfolio = problem.portfolio
        self.today = int(problem.timeline.stage_years[0])  # the study year
        self.modes = [mode for mode in problem.modes if node.scales_mode(mode)]
        self._part_of = {
            (task.name, portfolio.sites[task.site].name): Part(
                task.name if "mode" in node.each else None,
                portfolio.sites[task.site].name if "site" in node.each else None,
            )
            for task in portfolio.tasks
            if isinstance(task.work, FailureMode) and task.name in self.modes
        }
        self.parts = list(dict.fromkeys(self._part_of.values()))
        # Parts that are tied completely have one factor between them.
        self.factor_of_part = np.arange(len(self.parts)) * (not are_one(node.shared))
        others = [
            n for n, other in problem.scaling.items() if log and any(map(other.scales_mode, self.modes))
        ]
        self.given = list(dict.fromkeys([*node.given, *others]))
        self._axes = tuple(Variable("state", name) for name in self.given)
        self._sizes = [len(problem.uncertainties[name].states) for name in self.given]
        self._beliefs, logs = zip(*map(self._weighed, np.ndindex(*self._sizes)), strict=True)
        self.log_likelihood = Labelled(self._axes, np.reshape(logs, self._sizes))

    def unweighed(self, *, at_start: bool = False) -> "FactorBelief":
        """Without the log: today, or at commissioning."""
        timeline = replace(self._problem.timeline, review_hours=(0,)) if at_start else self._problem.timeline
        return FactorBelief(replace(self._problem, timeline=timeline), self.node)

    def overall(self, beliefs: Labelled) -> GammaMixture:
        """Given the chances of the uncertainties with states."""
        return GammaMixture.mixed(self._beliefs, beliefs.only(self._axes).values.ravel())

    def prior_at(self, states: Sequence[int]) -> GammaPrior:
        mean, sd = self._priors[tuple(states[: len(self.node.given)])]
        shared = self.node.shared if self.factor_of_part.any() else 0
        return GammaPrior(float(mean), float(sd), shared, self.node.drift_per_year)

    def tally(self, years: FloatArray, factor: Callable[[str, int], float] | None = None) -> FloatArray:
        """The failures seen before each study year given, and then those expected: by part, on a last axis.

        `factor` goes by mode and part. Where the log doesn't place its failures, sites share them by exposure.
        """
        counts = np.zeros((2, len(self.parts), len(years)))
        for exposure, ages in self._log:
            for mode in set(self.modes) & set(exposure.portfolio.modes):
                sites = [site for site in exposure.portfolio.sites if mode in site.failures]
                places = [self.parts.index(self._part_of[mode, site.name]) for site in sites]
                period = np.array([exposure.since, exposure.until])
                sizes = [np.ptp(s.expected_failures(mode, period)) for s in sites]
                shares = np.bincount(places, np.array(sizes) + 1e-100, len(self.parts))
                seen = np.sum(ages[mode][:, None] < np.where(years < period[1], years, np.inf), axis=0)
                for place in set(places):
                    expected = exposure.cumulative(mode, years, factor(mode, place) if factor else 1)
                    counts[:, place] += shares[place] / shares.sum() * np.array([seen, expected])
        return counts

    def banded(self, beliefs: Labelled, bands: int, simulated: int) -> tuple[Uncertainty, FactorBands]:
        """As a node with states, and what lies behind those."""
        draws = self.paths(self.overall(beliefs))
        overall = self._overall_factors(draws)
        order = np.argsort(overall, kind="stable")
        # Even steps in the square root are even in what a count can tell apart.
        low, high = np.sqrt(np.quantile(overall, [_END_BAND, 1 - _END_BAND]))
        edges = np.linspace(low, high, bands - 1) ** 2
        starts, kept = np.unique(np.searchsorted(overall[order], edges), return_index=True)
        inside = (starts > 0) & (starts < len(overall))
        starts, edges = np.array([0, *starts[inside], len(overall)]), edges[kept][inside]
        inset = int(simulated > 4)  # the open bands lie far out, so their neighbours are simulated too
        inner = np.rint(np.linspace(inset, len(edges) - inset, simulated - 2 * inset)).astype(int)
        knots = np.unique(np.append(inner, [0, len(edges)]).clip(0, len(edges)))
        behind = FactorBands(
            draws[order],
            overall[order],
            starts,
            knots,
            self._factor_of_task,
            tuple(self.modes),
            self._counted,
            self._to_come,
        )
        by_states = (
            [overall]
            if len(self._beliefs) == 1
            else map(self._overall_factors, map(self.paths, self._beliefs))
        )
        chances = np.array(
            [
                np.bincount(edges.searchsorted(each, side="right"), None, len(starts) - 1) / len(each)
                for each in by_states
            ]
        )
        parents = [list(self._problem.uncertainties[name].states) for name in self.given]
        states = {
            name: State.model_construct(
                probability=_nested(its.reshape(self._sizes), parents), factor=float(factor)
            )
            for name, its, factor in zip(band_names(edges), chances.T, behind.factors, strict=True)
        }
        return self.node.model_copy(
            update={"states": states, "factor": None, "given": tuple(self.given)}
        ), behind

    @cached_property
    def _priors(self) -> FloatArray:
        return gamma_table(self._problem.uncertainties, self.node)

    def _weighed(self, states: tuple[int, ...]) -> tuple[GammaMixture, float]:
        nodes = [self._problem.uncertainties[name] for name in self.given]
        scale = {
            mode: math.prod(n.factors[s] for n, s in zip(nodes, states, strict=True) if n.scales_mode(mode))
            for mode in self.modes
        }
        prior, years = (
            self.prior_at(states),
            np.arange(self.today + 2.0),
        )
        members = np.eye(self.factor_of_part.max() + 1)[:, self.factor_of_part]
        # The failures of renewed parts aren't in proportion to the factor, so their exposure is taken at its mean.
        around = np.ones(len(self.parts))
        for _ in range(_RENEWAL_ROUNDS if self._log and self._problem.portfolio.has_renewed_parts else 1):
            seen, expected = np.diff(self.tally(years, lambda mode, part: scale[mode] * around[part]))
            belief, log = posterior(prior, members @ seen, members @ (expected / around[:, None]))
            around[:] = belief.means[self.factor_of_part]
        by_mode = [sum(len(each.ages.get(mode, ())) for each in self._log) for mode in self.modes]
        return belief, log + float(special.xlogy(by_mode, list(scale.values())).sum())

    @cached_property
    def _factor_of_task(self) -> IntArray:
        portfolio = self._problem.portfolio
        parts = (
            isinstance(task.work, FailureMode)
            and self._part_of.get((task.name, portfolio.sites[task.site].name))
            for task in portfolio.tasks
        )
        return np.array([self.factor_of_part[self.parts.index(part)] if part else -1 for part in parts])

    @cached_property
    def _to_come(self) -> FloatArray:
        """The failures expected at factor 1 from today on, by task and study year."""
        portfolio, timeline = self._problem.portfolio, self._problem.timeline
        edges = np.arange(timeline.life_years + 1.0).clip(timeline.stage_years[0])
        expected = np.zeros((len(portfolio.tasks), timeline.life_years))
        for row, task in zip(expected, portfolio.tasks, strict=True):
            if isinstance(task.work, FailureMode):
                row[:] = np.diff(portfolio.sites[task.site].expected_failures(task.name, edges))
        return expected

    @cached_property
    def _counted(self) -> tuple[str, ...]:
        """Of modes with factors of their own, those that the strategies treat differently bear on the choice."""
        portfolio = self._problem.portfolio
        contested = dict(
            zip(portfolio.modes, portfolio.contested_repairs @ portfolio.task_modes, strict=True)
        )
        are_apart = "mode" in self.node.each and self.factor_of_part.any()
        return tuple([mode for mode in self.modes if are_apart and contested[mode]] or self.modes)

    def paths(self, belief: GammaMixture) -> FloatArray:
        """By draw, factor and study year. Years that are past take today's factor."""
        factors, drifts = belief.shapes.shape[1], bool(self.node.drift_per_year)
        steps = drifts * (self._problem.timeline.life_years - 1 - self.today)
        room = _MOST_VALUES / factors / (1 + steps + drifts * self.today)
        uniforms = evenly_spread(
            int(np.clip(2 ** int(math.log2(room)), _FEWEST_DRAWS, _MOST_DRAWS)), 1 + factors * (1 + steps)
        )
        normals = (
            special.ndtri(uniforms[:, 1 + factors :]).reshape(len(uniforms), steps, factors).swapaxes(1, 2)
        )
        drift = np.exp(drift_paths(self.prior_at([0] * len(self.given)), normals))
        paths = belief.draws(uniforms[:, : 1 + factors])[..., None] * drift
        paths *= belief.means[:, None] / paths.mean(axis=0)  # the draws' own error is taken out of each mean
        return np.pad(paths, ((0, 0), (0, 0), (drifts * self.today, 0)), mode="edge")

    def _overall_factors(self, draws: FloatArray) -> FloatArray:
        portfolio = self._problem.portfolio
        is_counted = portfolio.task_modes @ np.isin(portfolio.modes, self._counted) > 0
        weights = (self._to_come + 1e-100)[is_counted]
        by_factor = np.eye(draws.shape[1])[:, self._factor_of_task[is_counted]] @ weights / weights.sum()
        return np.tensordot(draws, by_factor if draws.shape[2] > 1 else by_factor.sum(axis=1, keepdims=True))


def with_bands(
    problem: Problem, order: Sequence[str], factors: Mapping[str, FactorBelief], beliefs: Labelled
) -> Problem:
    """The problem with its continuous uncertainties too, as bands. `beliefs` are those about the others."""
    sizes = band_counts(len(factors), problem.carries_a_backlog)
    banded = {name: factor.banded(beliefs, *sizes) for name, factor in factors.items()}
    nodes = {name: banded[name][0] if name in banded else problem.uncertainties[name] for name in order}
    return replace(problem, uncertainties=nodes, continuous={name: its for name, (_, its) in banded.items()})


def with_states_only(problem: Problem) -> Problem:
    nodes = {name: node for name, node in problem.uncertainties.items() if name not in problem.continuous}
    return replace(problem, uncertainties=nodes)


def with_band_chances(problem: Problem, beliefs: Labelled) -> Labelled:
    """From beliefs about the uncertainties with states to those about all."""
    tables = [
        Labelled(
            tuple(Variable("state", each) for each in (*problem.uncertainties[name].given, name)),
            probability_table(problem.uncertainties, name),
        )
        for name in problem.continuous
    ]
    return contract([beliefs, *tables], problem.first_states) if tables else beliefs


def joint_log_likelihood(tables: Sequence[Labelled]) -> Labelled:
    axes = tuple(dict.fromkeys(axis for table in tables for axis in table.axes))
    return Labelled(axes, np.asarray(reduce(np.add, (table.spread(axes) for table in tables))))


def _nested(chances: FloatArray, parents: Sequence[Sequence[str]]) -> Any:
    """As a study gives a state's probability."""
    if not parents:
        return float(chances)
    return {state: _nested(inner, parents[1:]) for state, inner in zip(parents[0], chances, strict=True)}
