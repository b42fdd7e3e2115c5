"""Strategies, and which of them may be picked at each review."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_serializer, model_validator

from simulators.clock import DAYS_PER_YEAR
from simulators.inputs import (
    BoolArray,
    ModelError,
    Money,
    Named,
    Names,
    NonNegative,
    Number,
    Positive,
    Priced,
    Share,
    as_written,
)
from simulators.operations.hires import Hire
from simulators.operations.portfolio import Cover, Indemnity, Plan
from simulators.operations.tasks import Monitoring, SecondShift, Spares
from simulators.operations.timeline import Timeline

_Days = Annotated[Number, Field(ge=0, le=10 * DAYS_PER_YEAR)]


class Contract(Priced):
    """The provider bears what it `covers` of its `modes`, and refunds the revenue lost below the guarantee."""

    PRICES = ("fee_per_turbine_year",)

    fee_per_turbine_year: Money
    availability_guarantee: Share = 0
    liability_cap: Money | None = None  # on each year's refund
    guarantee_by: Literal["time", "energy"] = "time"
    modes: Annotated[Names, Field(min_length=1)] | None = None  # failure modes and services
    covers: Annotated[
        tuple[Literal["vessels", "parts"], ...],
        BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
        Field(min_length=1),
    ] = ("vessels", "parts")

    @model_validator(mode="after")
    def _has_a_guarantee_to_measure(self) -> Self:
        if self.guarantee_by != "time" and "availability_guarantee" not in self.model_fields_set:
            raise ModelError(
                "nothing is guaranteed. Give availability_guarantee, or remove this.", "guarantee_by"
            )
        return self

    @property
    def cover(self) -> Cover:
        return Cover("vessels" in self.covers, "parts" in self.covers, self.modes)


class Insurance(Priced):
    """Repays the repair and the lost revenue of each failure of its `modes` that strikes while it is in force."""

    PRICES = ("premium_per_year",)

    premium_per_year: Money
    deductible: Money = 0  # on each event's repair cost
    waiting_days: _Days = 0  # from each failure, before its lost revenue counts
    indemnity_days: _Days | None = None  # the longest that it then counts for
    limit: Annotated[Money, Field(gt=0)] | None = None  # on all that is paid for each event
    modes: Annotated[Names, Field(min_length=1)] | None = None  # by default, those of cables and substations


class Strategy(Named):
    """How each vessel is got. A stage under the strategy must lie between `from_year` and `to_year`."""

    vessels: dict[str, Hire]
    from_year: NonNegative = 0
    to_year: Positive | None = None
    after: Names | None = None  # it may always continue, and be the first choice
    switch_cost: Money = 0
    contract: Contract | None = None
    insurance: Insurance | None = None
    monitoring: Monitoring | None = None
    second_shift: SecondShift | None = None
    spares: dict[str, Spares] = Field(default_factory=dict)  # by failure mode
    repair_while_it_pays: bool = False

    @model_validator(mode="after")
    def _has_years(self) -> Self:
        if self.to_year is not None and self.to_year <= self.from_year:
            raise ModelError(
                f"the strategy ends before it starts. Make it over {self.from_year:g}.", "to_year"
            )
        return self

    @model_serializer(mode="wrap")
    def _keeps_its_open_terms(self, dump: Callable[[Self], Any]) -> Any:
        return as_written(self, dump(self))

    @property
    def plan(self) -> Plan:
        cover, is_guaranteed = self.insurance, bool(self.contract and self.contract.availability_guarantee)
        return Plan(
            self.vessels,
            self.monitoring,
            self.contract.cover if self.contract else Cover(),
            spares=self.spares,
            second_shift=self.second_shift,
            indemnity=Indemnity(cover.modes, cover.waiting_days, cover.indemnity_days) if cover else None,
            is_guaranteed=is_guaranteed,
        )

    def may_replace(self, previous: str | None) -> bool:
        """No provider offers the same fee once the bad news is in, unless `after` says so."""
        return previous in self.after if self.after is not None else self.contract is None

    def covers(self, from_year: float, to_year: float) -> bool:
        return self.from_year <= from_year and (self.to_year is None or to_year <= self.to_year)


def allowed_choices(
    strategies: Mapping[str, Strategy], timeline: Timeline, current: str | None = None
) -> list[BoolArray]:
    """For each stage, a mask by previous strategy and strategy. The first stage's has one row.

    A choice is allowed only if it can be reached, and if the rest of life can be covered after it.
    """

    def may_follow(previous: str | None, stage: int) -> list[bool]:
        is_first = previous is None and timeline.start_hour == 0
        held = strategies[previous].insurance if previous else None

        def is_quoted(strategy: Strategy) -> bool:
            """A premium holds for its first chance. After that, an insurer would know the bad news too."""
            is_first_chance = stage == 0 or strategy.from_year > timeline.stage_years[stage - 1]
            return is_first_chance or strategy.after is not None or strategy.insurance in (None, held)

        return [
            is_first or previous == name or (s.may_replace(previous) and is_quoted(s))
            for name, s in strategies.items()
        ]

    allowed: list[BoolArray] = []
    reached = np.array([True])
    for stage in range(timeline.stages):
        follows = np.array([may_follow(name, stage) for name in (strategies if stage else [current])])
        covers = np.array([s.covers(*timeline.stage_years[stage : stage + 2]) for s in strategies.values()])
        allowed.append(follows & covers & reached[:, None])
        reached = np.asarray(allowed[-1].any(axis=0))
        if not reached.any():
            raise ModelError(_none_allowed(timeline, stage, in_years=bool(covers.any())))
    return without_dead_ends(allowed)


def without_dead_ends(allowed: list[BoolArray]) -> list[BoolArray]:
    """Forbids, in place, the choices after which the rest of life can't be covered."""
    for stage in reversed(range(len(allowed) - 1)):
        allowed[stage] &= allowed[stage + 1].any(axis=1)
    return allowed


def _none_allowed(timeline: Timeline, stage: int, *, in_years: bool) -> str:
    start = f"no strategy is allowed at the review in year {timeline.year(stage)}"
    if in_years:
        return f"{start}: none may follow those that can come before it. Add one of them to an `after` list."
    return (
        f"{start}: none has a from_year and to_year that cover the stage up to year {timeline.year(stage + 1)}. "
        "Widen one, or add a review at the year where one ends."
    )
