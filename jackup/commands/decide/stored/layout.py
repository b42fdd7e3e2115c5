"""What both pictures of a policy need: its cases, its rules at each review, and notes on what is left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from decision.policy.rules import Row
from jackup.commands.decide.stored.decision import ScenarioCost
from jackup.commands.decide.stored.policy import CountMap, Limit
from jackup.commands.decide.words import goes_by_backlog
from jackup.commands.decide.workings import Workings
from jackup.words import listed

LIMITS: dict[Limit, str] = {
    "turbines_waiting": "turbines waiting",
    "years_committed": "years of hire left",
    "spares_left": "spares left over",
}

States = Mapping[str, str]
_Case = TypeVar("_Case", bound=tuple[Any, ...])


class PolicyLayout:
    def __init__(self, workings: Workings, scenarios: Sequence[ScenarioCost]) -> None:
        self.rows, self.scenarios, self.calendar = workings.rows, scenarios, workings.calendar
        self.problem = problem = workings.process.problem
        self.years = [problem.timeline.year(stage) for stage in range(len(problem.stages) + 1)]

    def _asks_for(self, kind: type) -> set[str]:
        return {name for row in self.rows for name, asked in row.when.items() if isinstance(asked, kind)}

    def _notes(self, shown: int, cases: int) -> list[str]:
        notes = [f"The {shown} likeliest of {cases} cases are shown."] * (shown < cases)
        if self._asks_for(list) - set(self.scenarios[0].states):
            notes.append("Where a choice also depends on the past, the likeliest is shown.")
        return notes

    def _backlog_notes(self, maps: Sequence[CountMap]) -> list[str]:
        """On the reviews at which a picture that has no axis for the backlog leaves it out."""
        years = sorted({row.year for row in self.rows if goes_by_backlog(row)})
        limits = {name for name in LIMITS for row in self.rows if vars(row)[name]}
        if not years or limits == {each.axis for each in maps}:
            return ["Each map takes the other count at its likeliest."] * (len(limits) > 1)
        where = f"year{'s' * (len(years) > 1)} " * (not self.calendar.commissioned)
        where += listed(map(self.calendar.label, years))
        return [
            f"In {where if len(years) <= 4 else 'some years'} the choice can go by the backlog too. Where that "
            "isn't drawn, the likeliest case is shown, and the table of rules has the others."
        ]

    def _cases(self) -> list[tuple[States, float]]:
        """The combinations of the states that the policy asks about, with their probabilities."""
        asked = self._asks_for(list)
        chances: dict[tuple[tuple[str, str], ...], float] = defaultdict(float)
        for each in self.scenarios:
            chances[tuple(pair for pair in each.states.items() if pair[0] in asked)] += each.probability
        return [(dict(states), chance) for states, chance in chances.items()]

    @cached_property
    def _rows_by_review(self) -> dict[tuple[float, str | None], list[Row]]:
        rows = defaultdict(list)
        for row in self.rows:
            rows[row.year, row.previous].append(row)
        return rows

    def _rows_for(self, stage: int, previous: str | None, states: States) -> list[Row]:
        return [
            row
            for row in self._rows_by_review[self.years[stage], previous]
            if all(
                states[name] in c for name, c in row.when.items() if isinstance(c, list) and name in states
            )
        ]


def likeliest(cases: list[_Case], most: int) -> list[_Case]:
    """In the order given. Each case starts with its chance."""
    ranked = sorted(range(len(cases)), key=lambda number: -cases[number][0])
    return [cases[number] for number in sorted(ranked[:most])]
