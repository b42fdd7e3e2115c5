"""What the owner will see at each review, and believe after seeing it, with the hidden states summed out.

No choice changes what is seen, so this is worked out once, before any decision.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from decision.beliefs.failure_counts import CountChain, counted_stages, mode_groups
from decision.framing.arrays import Labelled, Variable, axes_of, contract
from decision.framing.backlog import MOST_BANDS, Backlog
from decision.framing.problem import Problem
from networks import TooLargeError

MOST_CLASSES = 700
_FEWEST_CLASSES = 6
_MOST_CLASSES_BESIDE_A_BACKLOG = 80
_FINE_CLASS = 0.75  # in standard deviations. It loses less than the classes of a backlog do
_CELLS_IN_A_STAGE = 1_000_000
_MOST_ROOMS = 10  # how many times that may be taken up when even the fewest classes don't fit


def check_totals_fit(problem: Problem, prior: Labelled) -> None:
    """Refuse more totals of failures than a stage has room for, even in the fewest classes."""
    totals = sum(bool(counted_stages(problem, group)) for group in mode_groups(problem))
    if totals and _FEWEST_CLASSES**totals > _MOST_ROOMS * _cells_for_counts(problem, prior):
        raise TooLargeError(
            f"{totals} separate totals of failures are too many to learn from with "
            f"{prior.values.size:,} scenarios and {len(problem.strategies)} strategies. Let one uncertainty "
            "scale several modes, or set learn_from_failures: false on some."
        )


def _cells_for_counts(problem: Problem, prior: Labelled) -> float:
    return _CELLS_IN_A_STAGE / prior.values.size / len(problem.strategies) ** 2


class Process:
    """How states and counts go from review to review, in truth."""

    def __init__(self, problem: Problem, prior: Labelled, most_classes: int = MOST_CLASSES) -> None:
        self.problem, self.prior = problem, prior
        self.draws_rates = bool(problem.continuous)  # a lifetime that is followed draws within the bands
        groups = mode_groups(problem)
        links = nx.Graph()
        links.add_nodes_from(problem.uncertainties)
        links.add_edges_from(
            (name, parent) for name, node in problem.uncertainties.items() for parent in node.given
        )
        for group in groups:
            nx.add_path(links, [axis.name for axis in group.factor.axes])
        # Sets of uncertainties that say nothing about one another.
        self.families = [
            [name for name in problem.uncertainties if name in part]
            for part in nx.connected_components(links)
        ]
        counted = [group for group in groups if counted_stages(problem, group)]
        self.most_bands = MOST_BANDS  # of the backlog, for which the diagram has room
        if counted:
            check_totals_fit(problem, prior)
            # A stage's tables are over every count once, and over each count of one family twice.
            together = max(sum(g.factor.axes[0].name in family for g in counted) for family in self.families)
            room, for_counts = _CELLS_IN_A_STAGE / prior.values.size, _cells_for_counts(problem, prior)
            self.most_bands = int(
                min(max(_MOST_ROOMS * for_counts / _FEWEST_CLASSES ** len(counted), 1), MOST_BANDS)
            )
            backlogs = max(map(len, problem.backlog.classes)) if problem.backlog else 1
            with_backlog = for_counts / backlogs / max(backlogs / prior.values.size, 1)
            fit = min(with_backlog ** (1 / len(counted)), (5 * room) ** (0.5 / together))
            if problem.backlog:
                fit = min(fit, _MOST_CLASSES_BESIDE_A_BACKLOG)
            most_classes = min(most_classes, max(int(fit), _FEWEST_CLASSES))
        self.most_classes = most_classes
        self.chains = {group.name: CountChain(problem, group, most_classes) for group in counted}

    def believing(self, prior: Labelled) -> "Process":
        other = copy(self)
        other.prior = prior
        return other

    def at_simulated_rates(self) -> "Process":
        """With each band's chance shared between the simulated bands beside it, which are followed as simulated."""
        prior = self.prior
        for name, bands in self.problem.continuous.items():
            axis, shares = prior.axes.index(Variable("state", name)), np.zeros((len(bands.factors),) * 2)
            shares[:, bands.simulated] = bands.weights(smooth=False)
            prior = Labelled(prior.axes, np.moveaxis(np.tensordot(prior.values, shares, (axis, 0)), -1, axis))
        other = self.believing(prior)
        other.draws_rates = False
        return other

    def with_backlog(self, backlog: Backlog | None) -> "Process":
        return Process(replace(self.problem, backlog=backlog), self.prior) if backlog else self

    @property
    def counts_are_coarse(self) -> bool:
        harmless = _FINE_CLASS if self.problem.backlog else 0
        return any(chain.widest_class > harmless for chain in self.chains.values())

    def size(self, variable: Variable) -> int:
        if variable.kind == "count":
            return len(self.chains[variable.name].bounds(variable.stage))
        if variable.kind == "backlog" and self.problem.backlog:
            return len(self.problem.backlog.classes[variable.stage])
        if variable.kind == "state":
            return len(self.problem.uncertainties[variable.name].states)
        return len(self.problem.previous_names(variable.stage + 1))

    def steps(self, stage: int) -> list[Labelled]:
        """The chances of the states and counts at this review. Each table's last axis is the new variable."""
        problem = self.problem
        steps = [chain.steps[stage] for chain in self.chains.values() if stage in chain.stages]
        for name, node in problem.uncertainties.items():
            if node.transition and stage:
                years = problem.years_between(stage - 1, problem.timeline.stage_years[stage])
                steps.append(
                    Labelled(
                        (problem.state_at(name, stage - 1), problem.state_at(name, stage)), node.moves(years)
                    )
                )
        return steps


@dataclass(frozen=True, eq=False)
class _Family:
    names: list[str]
    joints: list[Labelled]  # by stage: the states, those of moving ones a review earlier, and the counts


class Learning:
    """With `whole_paths`, a moving state is remembered at every review, at a cost that doubles or more with each."""

    def __init__(self, process: Process, *, whole_paths: bool = False) -> None:
        self._process, self._problem, self._whole_paths = process, process.problem, whole_paths
        # By stage: P(variable | what was seen before it) for each variable that is first seen there.
        self.observations: list[list[Labelled]] = [[] for _ in self._problem.stages]
        self._families = [self._follow(names) for names in process.families]

    def known(self, stage: int) -> list[Variable]:
        """All that matters of what has been seen by this review."""
        return [
            axis
            for family in self._families
            for axis in self._known(family.names, family.joints[stage], stage)
        ]

    def posteriors(self, axes: tuple[Variable, ...], seen_by: int) -> list[Labelled]:
        """P(the hidden states among these | what is seen by a review), by family."""
        tables = []
        for family in self._families:
            joint = family.joints[seen_by]
            hidden = [a for a in axes if a in joint.axes and not self._problem.is_seen(a, seen_by)]
            if hidden:
                known = self._known(family.names, joint, seen_by)
                tables.append(joint.only([*known, *hidden]).conditional(known))
        return tables

    def never_seen(self) -> Iterator[Labelled]:
        """P(state | all that is ever seen, and the states before it here), for those that costs depend on."""
        last = self._problem.stages[-1]
        for family in self._families:
            joint = family.joints[last]
            given = [axis for axis in joint.axes if self._problem.is_seen(axis, last)]
            for axis in joint.axes:
                if axis not in given and axis.name in self._problem.scaling:
                    yield joint.only([*given, axis]).conditional(given)
                    given.append(axis)

    def _known(self, names: list[str], joint: Labelled, stage: int) -> list[Variable]:
        return [
            axis
            for axis in joint.axes
            if self._problem.is_seen(axis, stage) and self._matters(names, axis, stage)
        ]

    def _matters(self, names: list[str], variable: Variable, stage: int) -> bool:
        """Whether a variable can still tell anything at this review that later ones don't."""
        if variable.kind == "count":
            return variable.stage == stage
        if self._whole_paths or variable == self._problem.state_at(variable.name, stage):
            return True
        # The first sight of a moving state is evidence of how it began, and so of its family.
        return len(names) > 1 and variable.stage == self._problem.revealed_at(variable.name)

    def _follow(self, names: list[str]) -> _Family:
        problem = self._problem
        joint = self._process.prior.only(problem.state_at(name, 0) for name in names)
        joints: list[Labelled] = []
        known: list[Variable] = []
        for stage in problem.stages:
            steps = [step for step in self._process.steps(stage) if step.axes[0].name in names]
            arrays = [joint, *steps]
            new = [
                axis
                for axis in axes_of(arrays)
                if problem.is_seen(axis, stage) and (stage == 0 or not problem.is_seen(axis, stage - 1))
            ]
            for axis in new:
                moved = [
                    s for s in steps if axis.kind == "state" and s.axes[-1] == axis and s.axes[0] in known
                ]
                self.observations[stage].append(
                    moved[0] if moved else contract(arrays, [*known, axis]).conditional(known)
                )
                known.append(axis)
            states = [a for a in axes_of(arrays) if a.kind == "state" and a.stage == stage - 1]
            kept = [a for a in axes_of(arrays) if self._matters(names, a, stage) or a in states]
            joint = contract(arrays, kept)
            joints.append(joint)
            known = self._known(names, joint, stage)
        return _Family(names, joints)
