"""A policy laid out as maps of its choices, by the failures seen or by the backlog."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.framing.arrays import Variable, backlog_at, strategy_at
from decision.framing.backlog import decoded
from decision.policy.rules import Row, reach
from jackup.commands.decide.stored.decision import ScenarioCost
from jackup.commands.decide.stored.layout import LIMITS, PolicyLayout, States, likeliest
from jackup.commands.decide.stored.policy import CountMap, Limit, PolicyPicture
from jackup.commands.decide.workings import Workings

_MOST_MAPS = 8
_LEAST_CHANCE_MAPPED = 0.005
_LEAST_CHANCE_DRAWN = 1e-4
_FEWEST_REVIEWS_BESIDE_COUNTS = 3  # at which the backlog must matter, to take a map from the failures seen


class _CountGuide(NamedTuple):
    """What a running total of failures is expected to be at each review, and at the end of life."""

    label: str
    by_state: Mapping[str, np.ndarray]
    typical: np.ndarray


def _count_guide(workings: Workings, name: str) -> _CountGuide:
    process, chain = workings.process, workings.process.chains[name]
    factor, so_far = chain.group.factor, workings.failures_so_far.get(name, 0)
    totals = chain.expected_by_states()
    lines = {
        ", ".join(label for _, label in states): so_far + totals[tuple(place for place, _ in states)]
        for states in product(*(_states_drawn(process, axis) for axis in factor.axes))
    }
    mean_factor = float((process.prior.only(factor.axes).values * factor.values).sum())
    label = "failures so far" + f" ({workings.count_labels.get(name)})" * (name in workings.count_labels)
    return _CountGuide(label, lines, so_far + chain.expected(mean_factor))


def _states_drawn(process: Process, axis: Variable) -> list[tuple[int, str]]:
    """With their labels. Of a continuous belief's bands, only a low, a middling and a high one."""
    node = process.problem.uncertainties[axis.name]
    if axis.name not in process.problem.continuous:
        return list(enumerate(node.states))
    places = np.unique(np.searchsorted(np.cumsum(process.prior.only([axis]).values), [0.1, 0.5, 0.9]))
    return [(place, f"×{node.factors[place]:.2g}") for place in places]


class MapLayout(PolicyLayout):
    def __init__(self, workings: Workings, scenarios: Sequence[ScenarioCost]) -> None:
        super().__init__(workings, scenarios)
        self.counts = {name: _count_guide(workings, name) for name in workings.process.chains}
        self.reach = partial(reach, workings.process, workings.advice.advised, workings.failures_so_far)
        self.situations = workings.advice.advised.situations

    def _telling_counts(self) -> list[str]:
        """A count is mapped if, at some review, two rows that it tells apart are both likely enough."""
        splits = Counter(
            (name, row.year, row.previous)
            for row in self.rows
            for name, condition in row.when.items()
            if isinstance(condition, dict) and row.probability > _LEAST_CHANCE_DRAWN
        )
        return [name for name in self.counts if any(n > 1 for key, n in splits.items() if key[0] == name)]

    def picture(self) -> PolicyPicture:
        """It has no maps if no count tells choices apart."""
        counts = self._telling_counts()
        panels = []  # how likely it is, which count, the strategy so far, and the states
        stages = range(1, len(self.years) - 1)
        in_order = dict.fromkeys(row.strategy for row in self.rows)
        for count, previous, (states, chance) in product(counts, in_order, self._cases()):
            # Until the states are known, a review is shared by all of them.
            reached = max(min(self.reach(stage, previous, states, count)[0], chance) for stage in stages)
            if reached > _LEAST_CHANCE_MAPPED * chance:
                panels.append((reached, count, previous, states))
        of_backlog = self._backlog_maps(beside_counts=bool(panels))
        shown = likeliest(of_backlog, max(_MOST_MAPS - len(panels), _MOST_MAPS // 4))
        maps = [
            self._map(count, previous, states)
            for _, count, previous, states in likeliest(panels, _MOST_MAPS - len(shown))
        ]
        maps += [each for _, each in shown]
        notes = ["White is all but never reached.", *self._notes(len(maps), len(panels) + len(of_backlog))]
        notes += self._backlog_notes(maps)
        if not counts and self._asks_for(dict):
            notes.append("Rare switches that follow the failures seen are left out.")
        if any(each.years[-1] < self.years[-1] for each in maps):
            notes.append("At later reviews, the count hardly matters.")
        return PolicyPicture(timelines=[], maps=[each for each in maps if each.bands], note=" ".join(notes))

    def _backlog_maps(self, *, beside_counts: bool) -> list[tuple[float, CountMap]]:
        """Each with its chance. Alone, they cover every strategy so far, even one that the backlog never ends."""
        maps: list[tuple[float, CountMap]] = []
        stages = range(1, len(self.years) - 1)
        telling = [row for row in self.rows if row.is_switch and row.probability > _LEAST_CHANCE_MAPPED]
        for limit, label in LIMITS.items():
            if not (
                edges := [max(its["min"], its["max"] or 0) for row in telling if (its := vars(row)[limit])]
            ):
                continue
            top, covers_all = int(1.5 * max(edges)) + 3, not (beside_counts or maps)
            for previous, (states, _) in product(dict.fromkeys(r.strategy for r in self.rows), self._cases()):
                rules = {stage: self._likeliest_rule(stage, previous, states, limit) for stage in stages}
                chance = max(sum(row.probability for row in rows) for rows in rules.values())
                splits = sum(len(rows) > 1 for rows in rules.values())
                needed = 0 if covers_all else _FEWEST_REVIEWS_BESIDE_COUNTS if beside_counts else 1
                if chance <= _LEAST_CHANCE_MAPPED or splits < needed:
                    continue
                bands = [
                    (self.years[stage], *band)
                    for stage, rows in rules.items()
                    for band in self._backlog_bands(stage, rows, limit, top)
                ]
                drawn = CountMap(
                    label=_panel_words(previous, states)
                    + ", at the likeliest failures so far" * beside_counts,
                    count=label,
                    years=self.years,
                    most_failures=top,
                    bands=bands,
                    expected={},
                    axis=limit,
                )
                maps.append((chance, drawn))
        return maps

    def _likeliest_rule(self, stage: int, previous: str, states: States, limit: Limit) -> list[Row]:
        """Of the sets of rows that differ in this limit alone, the likeliest."""
        rules = defaultdict(list)
        rows = self._rows_for(stage, previous, states)
        for row in rows:
            rules[repr((row.when, [vars(row)[other] for other in LIMITS if other != limit]))].append(row)
        rule = max(rules.values(), key=lambda its: sum(row.probability for row in its), default=[])
        if limit != "turbines_waiting" and rule:  # rules fork on these first, so each span has its own rows
            spans = sorted((row for row in rows if row.when == rule[0].when), key=lambda row: row.probability)
            rule = list({repr(vars(row)[limit]): row for row in spans}.values())
        return rule

    def _backlog_bands(
        self, stage: int, rule: Sequence[Row], limit: Limit, top: int
    ) -> list[tuple[str, int, int]]:
        """Each choice at a review, with the least and the most of the limit at which it is made."""
        backlog, situations = self.problem.backlog, self.situations[stage]
        if not (rule and backlog and backlog_at(stage) in situations.axes):
            return []
        chances = situations.only([strategy_at(stage - 1), backlog_at(stage)]).values
        previous = list(self.problem.strategies).index(rule[0].previous or "")
        left, years, bands = decoded(backlog.classes[stage][chances[previous] > _LEAST_CHANCE_DRAWN])
        if not len(years):
            return []
        counts = years if limit == "years_committed" else left
        fewest, most = (
            backlog.waiting(bands.min(), bands.max())
            if limit == "turbines_waiting"
            else (int(counts.min()), int(counts.max()))
        )
        choices = np.full(top + 1, None)
        for row in rule:
            its = vars(row)[limit] or {"min": 0, "max": None}
            choices[
                max(its["min"], fewest) : min(n for n in (its["max"], most, top) if n is not None) + 1
            ] = row.strategy
        return _runs(choices)

    def _map(self, count: str, previous: str, states: States) -> CountMap:
        guide, reviews = self.counts[count], len(self.years) - 1
        # Past the last review at which the count matters, the map would say nothing more.
        telling = [
            row.year
            for row in self.rows
            if isinstance(row.when.get(count), dict) and row.probability > _LEAST_CHANCE_DRAWN
        ]
        last = min(self.years.index(max(telling, default=self.years[-2])) + 1, reviews - 1)
        top = 1.25 * max(line[last] for line in guide.by_state.values()) + 5
        return CountMap(
            label=_panel_words(previous, states) + ", other counts typical" * (len(self.counts) > 1),
            count=guide.label,
            years=self.years[: last + 2],
            most_failures=int(top),
            bands=[
                (self.years[stage], *band)
                for stage in range(1, last + 1)
                for band in self._bands(stage, count, previous, states, int(top))
            ],
            expected={state: line[: last + 1].tolist() for state, line in guide.by_state.items()},
        )

    def _bands(
        self, stage: int, count: str, previous: str, states: States, top: int
    ) -> list[tuple[str, int, int]]:
        """Each choice at a review, with the least and the most failures at which it is made."""
        chance, fewest, most = self.reach(stage, previous, states, count)
        if chance <= _LEAST_CHANCE_DRAWN:
            return []
        others = {name: round(guide.typical[stage]) for name, guide in self.counts.items() if name != count}
        choices = np.full(top + 1, None)
        for row in sorted(self._rows_for(stage, previous, states), key=lambda row: row.probability):
            if all(_covers(row, name, failures) for name, failures in others.items()):
                low, high = _bounds(row, count)
                choices[int(max(low, fewest)) : int(min(high, most, top)) + 1] = row.strategy
        return _runs(choices)


def _runs(choices: np.ndarray) -> list[tuple[str, int, int]]:
    """Each stretch of one strategy, with its first and last place."""
    runs = ((strategy, list(run)) for strategy, run in groupby(range(len(choices)), choices.__getitem__))
    return [(strategy, run[0], run[-1]) for strategy, run in runs if strategy is not None]


def _panel_words(previous: str, states: States) -> str:
    return f"On {previous}" + "".join(f", {name} {state}" for name, state in states.items())


def _bounds(row: Row, count: str) -> tuple[int, float]:
    condition = row.when.get(count)
    if not isinstance(condition, dict):
        return 0, np.inf
    most = condition["max_failures"]
    return condition["min_failures"] or 0, np.inf if most is None else most


def _covers(row: Row, count: str, failures: int) -> bool:
    low, high = _bounds(row, count)
    return low <= failures <= high
