"""A policy's choices and rules in words, for the study's own decision and for a what-if alike."""

from collections import defaultdict
from typing import Any, NamedTuple

from decision.policy.rules import Row
from jackup.app.views.drawing import Stack, columns_of
from jackup.charts.style import colours
from jackup.commands.decide.repricing import Repriced
from jackup.commands.decide.words import LEAST_CHANCE_TOLD, later_switches, rule_words
from jackup.commands.decide.workings import Workings
from jackup.labelled import with_labels
from jackup.labels import Labels
from jackup.words import money, percent

_MOST_RULES = 8


class NamedStrategy(NamedTuple):
    label: str
    colour: str


class _Rule(NamedTuple):
    row: Row
    count_labels: dict[str, str]


class PolicyWords:
    def __init__(self, workings: Workings) -> None:
        self._workings, self.labels, self.calendar = workings, Labels.of(workings.study), workings.calendar
        self._colours = colours(workings.strategies)

    def strategy(self, name: str) -> NamedStrategy:
        return NamedStrategy(self.labels("strategy", name), self._colours[name])

    def money(self, amount: float) -> str:
        return money(amount, self._workings.study.currency)

    def when(self, repriced: Repriced) -> str:
        """Of the first choice that is free."""
        is_now = repriced.choice_year == self._workings.rows[0].year
        return "now" if is_now else f"in {self.calendar.when(repriced.choice_year)}"

    @property
    def first_choice_varies(self) -> bool:
        rows = self._workings.rows
        return len({row.strategy for row in rows if row.year == rows[0].year}) > 1

    def choices(self, repriced: Repriced) -> list[dict[str, Any]]:
        """Bars of what each choice costs beyond the one that is advised."""
        extras = repriced.choices["extra_cost"]
        return [
            {
                "strategy": self.strategy(str(name)),
                "cost": self.money(cost),
                "extra": "Advised" if name == repriced.choice else "+" * (extra > 0) + self.money(extra),
                "width": 100 * max(extra, 0) / (max(extras.max(), 0) or 1),
            }
            for name, cost, extra in repriced.choices.itertuples()
        ]

    def switches(self) -> tuple[list[dict[str, Any]], int]:
        """The likeliest, in order of time, and how many rarer ones there are."""
        switches = later_switches(self._workings.rows)
        told = [row for row in switches[:_MOST_RULES] if row.probability >= LEAST_CHANCE_TOLD]
        rows = [
            {
                "when": self.calendar.when(row.year),
                "previous": self.strategy(str(row.previous)),
                "strategy": self.strategy(row.strategy),
                "condition": self._condition(row),
                "chance": percent(row.probability),
            }
            for row in sorted(told, key=lambda row: row.year)
        ]
        return rows, len(switches) - len(told)

    def _condition(self, row: Row) -> str:
        rule = with_labels(_Rule(row, self._workings.count_labels), self.labels)
        return self.calendar.node(rule_words(*rule))

    def mix(self) -> dict[str, Any]:
        """The chance of being on each strategy from each review."""
        chances: dict[float, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for row in self._workings.rows:
            chances[row.year][row.strategy] += row.probability
        used = [
            n for n in self._colours if any(its.get(n, 0) >= LEAST_CHANCE_TOLD for its in chances.values())
        ]
        stacks = [
            Stack(
                self.calendar.label(year),
                [
                    (
                        its[name],
                        colour,
                        f"{self.strategy(name).label} from {self.calendar.when(year)}: {percent(min(its[name], 1))}",
                    )
                    for name, colour in self._colours.items()
                    if name in its
                ],
            )
            for year, its in chances.items()
        ]
        return {"chart": columns_of(stacks, "{:.0%}".format, top=1), "key": list(map(self.strategy, used))}
