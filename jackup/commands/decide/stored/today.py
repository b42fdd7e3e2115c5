"""The key `today` of a decision: the facts that it starts from, and what it means for the strategy in force."""

import datetime
from dataclasses import field
from typing import Annotated, Any, Literal

from pydantic import Field

from decision.analysis.savings import saving_on_staying
from decision.beliefs.continuous import with_states_only
from decision.beliefs.factor_summary import FactorEstimate, most_moved
from decision.beliefs.log_summary import state_chances
from decision.measures.estimates import Estimate
from jackup.commands.decide.workings import Workings
from jackup.dates import Calendar, day_words
from jackup.reporting.stored import Chance, Stored
from jackup.today.farm import VesselOrdered
from jackup.words import counted, listed, with_error

Action = Literal["stay", "switch", "choose"]


def action_of(current: str | None, strategy: str) -> Action:
    return "choose" if current is None else "stay" if strategy == current else "switch"


class NextChoice(Stored):
    """The first review at which a commitment leaves a choice."""

    year: float
    extra_cost: Annotated[dict[str, Estimate], Field(min_length=2)]  # over the best, which comes first

    @property
    def best(self) -> str:
        return next(iter(self.extra_cost))

    def words(self, currency: str, calendar: Calendar) -> str:
        second, gap = list(self.extra_cost.items())[1]
        verdict = f"{self.best} then beats {second} by {with_error(gap, currency)}"
        if not gap.is_clearly_positive:
            verdict = f"{self.best} and {second} are too close to call"
        return f"The next choice is in {calendar.when(self.year)}. On what is known today, {verdict}."


class StoredToday(Stored):
    date: datetime.date
    current: str | None
    action: Action
    saving: Estimate | None  # on keeping `current` until the next review, if that is allowed
    saving_for_life: Estimate | None  # on keeping it to the end
    committed_until: datetime.date | None
    failures: int | None  # in the log, if there is one
    posterior: dict[str, dict[str, Chance]]
    factors: list[FactorEstimate] = field(default_factory=list)
    turbines_down: int
    vessels_ordered: list[VesselOrdered]
    stock: dict[str, int]
    next_choice: NextChoice | None = None

    @property
    def words(self) -> str:
        """The facts, with no full stop."""
        until = f", committed until {day_words(self.committed_until)}" if self.committed_until else ""
        stock = listed(f"{count:,} {name}" for name, count in self.stock.items() if count)
        facts = [
            self.current and f"{self.current} in force{until}",
            self.failures is not None and f"{counted(self.failures, 'failure')} in the log",
            *(f"{f.words} at {f.mean:.2f} times the study's rate" for f in most_moved(self.factors)[:1]),
            f"{counted(self.turbines_down, 'turbine')} down",
            stock and f"{stock} in stock",
            *(each.words for each in self.vessels_ordered),
        ]
        return f"{day_words(self.date)}: {'; '.join(fact for fact in facts if fact)}"

    def _asdict(self) -> dict[str, Any]:
        days = {
            key: value.isoformat() for key, value in vars(self).items() if isinstance(value, datetime.date)
        }
        return vars(self) | days


def stored_today(workings: Workings) -> StoredToday | None:
    today, advice, block = workings.today, workings.advice, workings.study.today
    is_running = block or today.problem.timeline.start_hour or today.problem.current
    if not (is_running and today.day and today.farm):
        return None
    current, saving, for_life = today.problem.current, None, None
    if current is not None:
        number, objective = workings.strategies.index(current), workings.adviser.objective
        saving = saving_on_staying(workings.adviser, advice, number)
        if kept := advice.fixed.get(number):
            for_life = (objective(kept) - objective(advice.advised)).estimate()
    return StoredToday(
        date=today.day,
        current=current,
        action=action_of(current, workings.strategies[advice.strategy]),
        saving=saving,
        saving_for_life=for_life,
        committed_until=block.committed_until if block and today.problem.commitment else None,
        failures=sum(today.log.seen.values()) if today.log else None,
        posterior=state_chances(with_states_only(today.problem), today.beliefs),
        factors=today.log.estimates if today.log else [],
        turbines_down=today.problem.portfolio.turbines_among(today.start.down),
        vessels_ordered=today.farm.vessels_ordered,
        stock=dict(block.stock) if block else {},
        next_choice=_next_choice(workings),
    )


def _next_choice(workings: Workings) -> NextChoice | None:
    if (found := workings.advice.next_choices) is None:
        return None
    values = {workings.strategies[s]: workings.adviser.objective(each) for s, each in found.outcomes.items()}
    best = next(iter(values.values()))
    extra_cost = {name: (value - best).estimate() for name, value in values.items()}
    return NextChoice(year=workings.today.problem.timeline.year(found.stage), extra_cost=extra_cost)
