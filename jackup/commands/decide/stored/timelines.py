"""A policy laid out as a timeline for each case."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

from jackup.commands.decide.stored.layout import PolicyLayout, States, likeliest
from jackup.commands.decide.stored.policy import PolicyLane, PolicyPicture, Span
from jackup.commands.decide.words import condition_words

_MOST_TIMELINES = 16

_Lane = tuple[float, str, list[Span]]  # its chance, its label and its bars


class TimelineLayout(PolicyLayout):
    def picture(self) -> PolicyPicture:
        moving = {name for name, node in self.problem.uncertainties.items() if node.transition}
        cases, moves = self._cases(), bool(moving & self._asks_for(list))
        lanes = self._rule_lanes(cases) if moves else self._life_lanes(cases)
        shown = likeliest(lanes, _MOST_TIMELINES)
        notes = ["The strategy in force through life in each case, and the chance of that case."]
        if moves:
            notes = ["The choice at each review, given the strategy so far and what is known then."]
            notes += ["A gap is never reached."]
        notes += ["Rare switches that follow the failures seen are left out."] * bool(self._asks_for(dict))
        notes += self._backlog_notes([])
        timelines = [
            PolicyLane(label=label, probability=None if moves else chance, spans=spans)
            for chance, label, spans in shown
        ]
        return PolicyPicture(
            timelines=timelines, maps=[], note=" ".join(notes + self._notes(len(shown), len(lanes)))
        )

    def _life_lanes(self, cases: list[tuple[States, float]]) -> list[_Lane]:
        """What is done through life. Cases that do the same share a lane, if a few words can name them."""
        alike = defaultdict(list)
        for states, chance in cases:
            alike[tuple(self._path(states))].append((states, chance))
        lanes, rest = [], list[_Lane]()
        for path, group in sorted(alike.items(), key=lambda item: -len(item[1])):
            total, when = min(sum(chance for _, chance in group), 1), _states_in(group)
            if prod(map(len, when.values())) == len(group):
                telling = {name: some for name, some in when.items() if some != _states_in(cases)[name]}
                lanes.append((total, _case_words(telling), list(path)))
            elif not rest and len(alike) <= _MOST_TIMELINES / 2:
                rest.append((total, "In every other case", list(path)))
            else:
                lanes += [(case[1], _case_words(_states_in([case])), list(path)) for case in group]
        return sorted(lanes, key=lambda lane: -lane[0]) + rest

    def _rule_lanes(self, cases: list[tuple[States, float]]) -> list[_Lane]:
        """A moving price has too many paths to draw, so these give the choice at each review instead."""
        lanes = []
        for previous, (states, _) in product(dict.fromkeys(row.previous for row in self.rows), cases):
            spans: list[Span] = []
            chance = 0.0
            for stage in range(len(self.years) - 1):
                if rows := self._rows_for(stage, previous, states):
                    row = max(rows, key=lambda row: row.probability)
                    self._extend(spans, row.strategy, stage)
                    chance = max(chance, row.probability)
            if spans:
                so_far = "At the start" if previous is None else f"On {previous}"
                lanes.append((chance, f"{so_far}: {', '.join(states.values())}", spans))
        return lanes

    def _extend(self, spans: list[Span], strategy: str, stage: int) -> None:
        start = self.years[stage]
        if spans and (spans[-1][0], spans[-1][2]) == (strategy, start):
            start = spans.pop()[1]
        spans.append((strategy, start, self.years[stage + 1]))

    def _path(self, states: States) -> list[Span]:
        spans: list[Span] = []
        previous = self.rows[0].previous
        for stage in range(len(self.years) - 1):
            if not (rows := self._rows_for(stage, previous, states)):
                break
            previous = max(rows, key=lambda row: row.probability).strategy
            self._extend(spans, previous, stage)
        return spans


def _states_in(cases: Sequence[tuple[States, float]]) -> dict[str, list[str]]:
    return {name: list(dict.fromkeys(states[name] for states, _ in cases)) for name in cases[0][0]}


def _case_words(when: Mapping[str, list[str]]) -> str:
    return f"If {condition_words(when, {})}" if when else "In every case"
