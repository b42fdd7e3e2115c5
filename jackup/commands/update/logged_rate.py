"""The decision if the log's own rate were true, and a continuous belief to take the states' place."""

import math
from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from decision.analysis.safety import advice_with_safety
from decision.analysis.savings import saving_on_staying
from decision.beliefs.evidence import Exposure
from decision.beliefs.failure_counts import ModeGroup, mode_groups
from decision.beliefs.inference import infer
from decision.beliefs.learning import Process
from decision.beliefs.log_summary import state_chances
from decision.beliefs.logged_rate import LoggedRate
from decision.framing.arrays import Labelled
from decision.framing.problem import Problem
from decision.policy.advice import FEWEST_TRUSTED
from jackup.commands.decide.stored.today import action_of
from jackup.commands.update.stored import AtLoggedRate
from jackup.errors import InputError
from jackup.study.loading import revalidated
from jackup.study.model import Study
from jackup.study.ranges.keys import mode_of_rate, ranges_kept
from jackup.study.setup import problem_of, simulator_of
from jackup.study.weather import weather_of
from simulators.inputs import as_given
from simulators.operations.batches import Workers
from simulators.operations.timeline import Start

_MOST_WORK = 3  # times the failures that the update itself simulated. A log of a few days can have any rate
_LEAST_SD, _MOST_SD = 0.5, 2  # times the mean. States that the log doesn't fit were too narrow


class LoggedRates:
    """Modes that the same uncertainties scale have one logged rate. Modes that none scales keep the study's."""

    def __init__(self, study: Study, process: Process, exposure: Exposure, seen: Mapping[str, int]) -> None:
        """`study` and `process` are those of the update's own decision, with its lifetimes and posterior."""
        self._study, self._process, self._problem = study, process, process.problem
        self._groups = mode_groups(self._problem)
        self._scalers = [axis.name for axis in self._problem.rate_factors.axes]
        rates = {group: LoggedRate.of(exposure, group.modes, seen) for group in self._groups}
        self._rates = {group: rate for group, rate in rates.items() if rate.expected() > 0}
        self._pooled = LoggedRate.of(exposure, [m for group in self._rates for m in group.modes], seen)

    @cached_property
    def by_modes(self) -> list[tuple[LoggedRate, float]]:
        """Each rate that the log bears on, with its factor."""
        return [(rate, rate.factor) for rate in self._rates.values()]

    def decide(self, start: Start, workers: Workers) -> tuple[AtLoggedRate | None, list[str]]:
        """The decision, unless the log bears on no uncertain rate, and any warning."""
        if not self._rates or self._problem.continuous:
            return None, []
        try:
            # Known states are in the posterior already, and their uncertainties may be among those replaced.
            today = self._study.today and as_given(self._study.today) | {"evidence": {}}
            ranges = as_given(ranges_kept(self._study, lambda key: mode_of_rate(key) is None))
            study = revalidated(self._study, uncertainties=self._known_rates(), today=today, ranges=ranges)
        except InputError:
            return None, [
                "the log's own rate is too high to simulate for a lifetime, so there is no decision at that "
                "rate. Check --since, --as-of and the study's rates."
            ]
        return self._decision(study, start, workers.called("Deciding at the log's own rate")), []

    def _known_rates(self) -> dict[str, Any]:
        """The uncertainties, with a single state for each rate. Those that bear on a price stay, to link them."""
        prices = set(self._problem.scaling) - set(self._scalers)
        kept = [name for family in self._process.families if prices & set(family) for name in family]
        nodes = {name: as_given(node) for name, node in self._study.uncertainties.items() if name in kept}
        for name in set(nodes) & set(self._scalers):
            node = self._study.uncertainties[name]
            states = {key: {"probability": state.probability} for key, state in node.states.items()}
            nodes[name] = {"scales": None, "given": node.given, "states": states}
        factors = {rate.modes: factor for rate, factor in self.by_modes}
        for group in self._groups:
            believed = np.sum(self._process.prior.only(group.factor.axes).values * group.factor.values)
            nodes[_new_name("logged_rate", {*nodes, *self._study.uncertainties})] = {
                "scales": "failure_rate",
                "modes": group.modes,
                "learn_from_failures": False,
                "states": {"logged": {"probability": 1, "factor": factors.get(group.modes, float(believed))}},
            }
        return nodes

    def _decision(self, study: Study, start: Start, workers: Workers) -> AtLoggedRate:
        from decision.policy.refinement import simulated_adviser
        from decision.policy.replay import FIRST_CONFIRMING_LIFETIME, replay

        current, names = self._problem.current, list(study.strategies)
        problem = problem_of(study, self._problem.timeline.start_hour, current)
        posterior, axes = self._process.prior, problem.first_states
        beliefs = Labelled(axes, posterior.only(a for a in axes if a in posterior.axes).spread(axes))
        weather, _ = weather_of(study, problem)
        simulator, prices = simulator_of(study, problem, weather, problem.rates[0], start, workers)
        lifetimes = self._lifetimes(problem)
        adviser = simulated_adviser(Process(problem, beliefs), simulator, prices, lifetimes, workers)
        advice = adviser.unreplayed
        replayer = partial(replay, adviser.process, simulator, prices, lifetimes=lifetimes, workers=workers)
        if study.max_cvar95 is not None:
            confirmer = partial(replayer, first=FIRST_CONFIRMING_LIFETIME)
            advice, _ = advice_with_safety(adviser, replayer, confirmer, study.max_cvar95, study.seed)
        elif study.risk_tolerance or (current is None and advice.strategy != advice.best_fixed):
            advice = adviser.advise(replayer)  # only here can the replay overturn today's choice
        saving = None if current is None else saving_on_staying(adviser, advice, names.index(current))
        strategy = names[advice.strategy]
        return AtLoggedRate(self._pooled.factor, action_of(current, strategy), strategy, saving)

    def _lifetimes(self, logged: Problem) -> int:
        portfolio, lifetimes = logged.portfolio, self._study.lifetimes
        before, now = (
            sum(
                float(portfolio.expected_failures(mode, self._study.life_years, factor))
                for factors in problem.rates[0]
                for mode, factor in zip(problem.modes, factors, strict=True)
            )
            for problem in (self._problem, logged)
        )
        affordable = math.ceil(lifetimes * _MOST_WORK * before / max(now, 1))
        return min(lifetimes, max(affordable, FEWEST_TRUSTED))

    @property
    def replaced(self) -> list[str]:
        """The uncertainties whose place `prior_to_paste` takes: those that scale rates, and their children."""
        nodes = self._study.uncertainties.items()
        return [name for name, node in nodes if {name, *node.given} & set(self._scalers)]

    @property
    def drops_links(self) -> bool:
        return any(self._study.uncertainties[name].given for name in self.replaced)

    def prior_to_paste(self) -> dict[str, Any]:
        """Uncertainties as a study has them. A child keeps its states, with the chances that they had overall."""
        study, nodes = self._study, dict[str, Any]()
        for group in sorted(self._groups, key=lambda group: len(group.factor.axes)):
            own = [axis.name for axis in group.factor.axes if axis.name not in nodes]
            name = own[0] if own else _new_name(group.factor.axes[0].name, {*nodes, *study.uncertainties})
            nodes[name] = self._around(name, group)
        chances = state_chances(self._problem, infer(study.uncertainties))
        for name in self.replaced:
            if name not in self._scalers:
                node = study.uncertainties[name]
                nodes[name] = node.model_dump(mode="json", exclude={"given"}, exclude_defaults=True)
                for state, chance in chances[name].items():
                    nodes[name]["states"][state]["probability"] = round(chance, 7)
        return nodes

    def _around(self, name: str, group: ModeGroup) -> dict[str, Any]:
        keys: dict[str, Any] = {} if name == "failure_rate" else {"scales": "failure_rate"}
        if len(group.modes) < len(self._problem.modes):
            keys["modes"] = list(group.modes)
        scalers = [self._study.uncertainties[axis.name] for axis in group.factor.axes]
        years = [node.known_from_year for node in scalers if node.known_from_year is not None]
        if len(years) == len(scalers):
            keys["known_from_year"] = max(years)
        if not any(node.learn_from_failures for node in scalers):
            keys["learn_from_failures"] = False
        chances, factors = (
            infer(self._study.uncertainties).only(group.factor.axes).values,
            group.factor.values,
        )
        mean = float(np.sum(chances * factors)) or 1
        to_the_log = abs(self._rates[group].factor - mean) / 2 if group in self._rates else 0
        sd = max(math.sqrt(np.sum(chances * (factors - mean) ** 2)), to_the_log)
        sd = min(max(sd, _LEAST_SD * mean), _MOST_SD * mean)
        return keys | {"factor": {"mean": float(f"{mean:.3g}"), "sd": float(f"{sd:.2g}")}}


def _new_name(stem: str, taken: set[str]) -> str:
    return next(name for number in range(2, len(taken) + 3) if (name := f"{stem}_{number}") not in taken)
