"""A stored decision, with the words and colours that all its sections share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from decision.measures.estimates import Estimate
from decision.policy.rules import Row
from jackup.charts.scales import Scale
from jackup.charts.style import INK, colours
from jackup.commands.decide.stored.decision import StoredDecision
from jackup.commands.decide.stored.extras import DecisionExtras
from jackup.commands.decide.stored.risk import StoredOutcome
from jackup.commands.decide.stored.today import NextChoice
from jackup.commands.decide.words import rule_words
from jackup.dates import Calendar
from jackup.reporting.charts import money_scale
from jackup.reporting.words import POLICY, discounting
from jackup.words import money, with_error

NOT_SIMULATED = "the costs came from saved tables, so nothing was simulated."


@dataclass(frozen=True)
class View:
    """Where a strategy's name is None, the advised policy is meant."""

    result: StoredDecision
    extras: DecisionExtras

    @cached_property
    def colours(self) -> dict[str, str]:
        return colours(list(self.extras.study.terms))

    @cached_property
    def outcomes(self) -> dict[str | None, StoredOutcome]:
        """The policy's, and then the fixed strategies', the cheapest first."""
        fixed = sorted(self.result.outcomes.fixed.items(), key=lambda item: item[1].risk.cost.mean)
        return {None: self.result.outcomes.policy, **dict(fixed)}

    @cached_property
    def calendar(self) -> Calendar:
        return self.extras.study.calendar

    @cached_property
    def reviews(self) -> list[float]:
        return sorted({row.year for row in self.result.policy})

    @property
    def first_rows(self) -> list[Row]:
        return [row for row in self.result.policy if row.year == self.reviews[0]]

    @property
    def is_simulated(self) -> bool:
        return self.result.risk.basis == "replay"

    @property
    def has_a_choice(self) -> bool:
        return len(self.result.first_choices) > 1

    @property
    def next_choice(self) -> NextChoice | None:
        """Where a commitment leaves no choice today."""
        return self.result.today.next_choice if self.result.today else None

    @property
    def choice_time(self) -> str:
        """Of the first choice that the owner is free to make."""
        return f"in {self.calendar.when(self.next_choice.year)}" if self.next_choice else "now"

    @property
    def is_misjudged(self) -> bool:
        """The headline is then the replay's, and the tables' totals are not to be set beside it."""
        return self.result.recommendation.basis == "replay"

    @property
    def cases(self) -> str:
        return "lifetimes" if self.is_simulated else "scenarios"

    @property
    def span(self) -> str:
        years = f"{self.extras.study.life_years - self.reviews[0]:.3g}"
        return f"{'the remaining ' * bool(self.reviews[0])}{years} {'year' if years == '1' else 'years'}"

    @property
    def basis(self) -> str:
        rate = discounting(self.extras.study.discount_rate)
        return f"over {self.span}, {rate if self.is_simulated else 'discounted as in the cost tables'}"

    def money(self, amount: float) -> str:
        return money(amount, self.result.currency)

    def with_error(self, figure: Estimate) -> str:
        return with_error(figure, self.result.currency)

    def scale(self, values: Iterable[float], label: str = "", *, margin: float = 0.04) -> Scale:
        return money_scale(values, self.result.currency, label, margin=margin)

    def condition(self, row: Row) -> str:
        return self.calendar.node(rule_words(row, self.extras.count_labels))

    def label(self, strategy: str | None) -> str:
        return POLICY if strategy is None else f"Always {strategy}"

    def phrase(self, strategy: str | None) -> str:
        """The label, for use within a sentence."""
        return "the advised policy" if strategy is None else f"keeping {strategy}"

    def colour(self, strategy: str | None) -> str:
        return INK if strategy is None else self.colours[strategy]

    def line(self, strategy: str | None) -> dict[str, Any]:
        """The policy is thin and on top, since it often runs along a strategy's line."""
        if strategy is None:
            return {"color": INK, "linewidth": 1.3, "zorder": 3}
        return {"color": self.colours[strategy], "linewidth": 2.4}
