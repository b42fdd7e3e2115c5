"""The kinds of hire. Each declares here its keys, its terms for the kernel, its commitment and its description."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeGuard

from pydantic import Field, field_validator, model_validator

from simulators.clock import DAYS_PER_YEAR, FIRST_DAY_OF_MONTH, HOURS_PER_YEAR, MONTH_NAMES
from simulators.inputs import (
    Model,
    ModelError,
    Money,
    Month,
    Months,
    NonNegative,
    Number,
    Positive,
    Priced,
    Share,
    Whole,
)
from simulators.operations.kernel.records import CAMPAIGN, OWN, SPOT, TERM

_Days = Annotated[Number, Field(ge=0, le=100 * DAYS_PER_YEAR)]


def _counted(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'s' * (number != 1)}"


class LeadTime(Model):
    """Days from order to arrival, drawn for each order from a triangular distribution."""

    low: _Days
    likely: _Days
    high: _Days

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.low <= self.likely <= self.high:
            raise ModelError("the three lead times are out of order. Make low ≤ likely ≤ high.")
        return self

    @property
    def notice(self) -> str:
        if self.low < self.high:
            return f"{self.low:g} to {self.high:g} days' notice (most likely {self.likely:g})"
        return "a day's notice" if self.likely == 1 else f"{self.likely:g} days' notice"

    @classmethod
    def of(cls, days: "float | LeadTime") -> "LeadTime":
        return days if isinstance(days, LeadTime) else cls(low=days, likely=days, high=days)


class HireTerms(NamedTuple):
    """All that the kernel knows of a hire."""

    rule: int  # by which the vessel comes and goes: SPOT, CAMPAIGN, TERM or OWN
    lead_days: float | LeadTime = 0
    min_days: float = 0  # from each arrival
    months: Months | None = None  # in which it may arrive and start a job
    start_days: tuple[int, ...] | None = None  # in place of months: the days of the year on which it arrives
    batch: int = 1
    max_wait_days: float | None = None
    extend: bool = False
    commit_days: float = 0  # from its signing


class _Hire(Priced):
    PRICES = ("day_rate", "retainer_per_year", "running_cost_per_day")

    count: Annotated[Whole, Field(ge=1, le=50)] = 1
    hire: str

    @property
    @abstractmethod
    def terms(self) -> HireTerms: ...

    @abstractmethod
    def words(self, vessel: str) -> str:
        """A sentence for readers who have never seen the study, with no full stop."""


class Others(Model):
    """A vessel club's other members. By default they have farms like the owner's, in proportion to their share."""

    turbines: Annotated[Whole, Field(ge=1, le=100_000)] | None = None
    jobs_per_year: Annotated[Number, Field(ge=0, le=10_000)] | None = None
    repair_hours: Annotated[Positive, Field(le=HOURS_PER_YEAR)] | None = None
    transit_hours: Annotated[Number, Field(ge=0, le=720)] = 0  # between any two members' farms

    @model_validator(mode="after")
    def _states_its_work_once(self) -> Self:
        if self.turbines is not None and self.jobs_per_year is not None:
            raise ModelError(
                "turbines and jobs_per_year both give the others' work. Give just one.", "turbines"
            )
        if self.repair_hours is not None and self.jobs_per_year is None:
            raise ModelError("this is the length of their jobs. Give jobs_per_year too.", "repair_hours")
        return self


class Shareable(_Hire):
    """With a `share` under 1 it is a club's: the owner bears that share of its costs, and queues with the others."""

    share: Annotated[Number, Field(ge=0.001, le=1)] = 1
    others: Others | None = None

    @model_validator(mode="after")
    def _others_have_a_share(self) -> Self:
        if self.share == 1 and self.others and (self.others.turbines or self.others.jobs_per_year):
            raise ModelError("with the whole vessel there are no others. Give a share under 1.", "others")
        return self

    def is_same_club(self, other: "Shareable") -> bool:
        return self.share == other.share and (
            self.share == 1 or (self.others or Others()) == (other.others or Others())
        )

    def _part_of(self, vessel: str) -> str:
        return vessel if self.share == 1 else f"a {100 * self.share:.3g}% share of {vessel}"

    @property
    def _club_words(self) -> str:
        if self.share == 1:
            return ""
        others = self.others or Others()
        work = "work like this farm's, in proportion to their share"
        if others.turbines is not None:
            work = f"the work of {_counted(others.turbines, 'turbine')} like this farm's"
        elif others.jobs_per_year is not None:
            work = f"{_counted(others.jobs_per_year, 'job')} a year"
        transit = _counted(others.transit_hours, "hour") if others.transit_hours else "no time"
        return f". The club's other members bring {work}, and it takes {transit} to move between members"


class Charter(_Hire):
    """Paid by the day, at a quoted rate or at one that follows from the vessel's value and the commitment."""

    day_rate: Money | None = None

    @model_validator(mode="after")
    def _has_a_rate_to_fix(self) -> Self:
        if not self.follows_inflation and self.day_rate is None and not self.prices:
            raise ModelError(
                "a rate that follows from the vessel's value moves with the market. Give the agreed day_rate.",
                "follows_inflation",
            )
        return self


class Agreement(Charter):
    """A charter whose rate may be signed at a review: for `commit_years`, or else anew for each stage."""

    commit_years: Annotated[Number, Field(ge=0.01, le=100)] | None = None
    exit_share: Share = 1  # of the hire, or of a framework's retainer, that is still owed
    indexed: bool = False  # its rate follows the market

    _NOT_SIGNED: ClassVar[set[str]]  # the keys that may change while it holds

    @model_validator(mode="after")
    def _has_a_commitment_to_leave(self) -> Self:
        if self.commit_years is None and self.exit_share != 1:
            raise ModelError(
                "with no commit_years, nothing is owed at a review. Give commit_years, or remove this.",
                "exit_share",
            )
        return self

    @property
    def commit_days(self) -> float:
        return (self.commit_years or 0) * DAYS_PER_YEAR

    @abstractmethod
    def committed_days(self, stage_days: float) -> float:
        """The length of hire that sets its place on the day-rate curve."""

    def is_same_charter(self, other: "Hire | None") -> bool:
        return isinstance(other, type(self)) and (
            self.model_dump(exclude=self._NOT_SIGNED) == other.model_dump(exclude=self._NOT_SIGNED)
        )

    def _signed_words(self) -> str:
        rate = ", at a rate that follows the market" * self.indexed
        if self.commit_years is None:
            return f" from one review to the next{rate}"
        return f", committed for {self.commit_years:g} {'year' if self.commit_years == 1 else 'years'}{rate}"


class SpotHire(Agreement):
    """Called out when it is needed. With a retainer it is a framework, whose rate is signed."""

    _NOT_SIGNED: ClassVar[set[str]] = {"count", "batch", "max_wait_days"}

    hire: Literal["spot"]
    retainer_per_year: Money | None = None  # for each vessel
    batch: Annotated[Whole, Field(ge=1, le=1_000_000)] = 1
    max_wait_days: _Days | None = None
    lead_days: _Days | LeadTime = 0
    min_days: _Days = 0
    extend: bool = True
    months: Months | None = None

    @field_validator("months")
    @classmethod
    def _in_any_order(cls, months: tuple[int, ...] | None) -> Any:
        return months and tuple(sorted(set(months)))

    @model_validator(mode="after")
    def _stays_to_work(self) -> Self:
        if not self.extend and self.min_days * 24 < 1:
            raise ModelError(
                "with extend: false the vessel would leave as it arrives. Give min_days.", "extend"
            )
        return self

    @model_validator(mode="after")
    def _only_a_framework_is_signed(self) -> Self:
        if self.retainer_per_year is None and (self.commit_years or self.indexed):
            raise ModelError(
                "on spot terms this is for a framework. Give its retainer_per_year, which may be 0, or remove this.",
                "commit_years" if self.commit_years else "indexed",
            )
        return self

    def committed_days(self, stage_days: float) -> float:
        return self.min_days

    @property
    def terms(self) -> HireTerms:
        return HireTerms(
            SPOT,
            self.lead_days,
            self.min_days,
            self.months,
            None,
            self.batch,
            self.max_wait_days,
            self.extend,
            self.commit_days,
        )

    def words(self, vessel: str) -> str:
        when = "a turbine needs it" if self.batch == 1 else f"{self.batch:,} turbines wait"
        if self.batch > 1 and self.max_wait_days is not None:
            when += f", or one has waited {_counted(self.max_wait_days, 'day')}"
        notice = f", at {LeadTime.of(self.lead_days).notice}" * bool(LeadTime.of(self.lead_days).high)
        season = ", in season only" * bool(self.months)
        framework = f", under a framework{self._signed_words()}" * (self.retainer_per_year is not None)
        return f"Hire {vessel} when {when}{notice}{season}{framework}"


class CampaignHire(Charter):
    hire: Literal["campaign"]
    days: Annotated[Number, Field(ge=1, le=DAYS_PER_YEAR)]
    start_month: Month | None = None
    start_months: Months | None = None

    @model_validator(mode="after")
    def _campaigns_are_apart(self) -> Self:
        if (self.start_month is None) == (self.start_months is None):
            raise ModelError("a campaign needs one of start_month and start_months. Give just one.")
        starts = self._start_days
        room = min(later - earlier for earlier, later in pairwise([*starts, starts[0] + DAYS_PER_YEAR]))
        if self.days > room:
            raise ModelError(
                f"campaigns of {self.days:g} days overlap, as two start {room} days apart. "
                "Shorten them or move a start.",
                "start_months",
            )
        return self

    @property
    def _months(self) -> list[int]:
        return sorted(self.start_months or (self.start_month or 1,))

    @property
    def _start_days(self) -> tuple[int, ...]:
        return tuple(FIRST_DAY_OF_MONTH[month - 1] for month in self._months)

    @property
    def terms(self) -> HireTerms:
        return HireTerms(CAMPAIGN, min_days=self.days, start_days=self._start_days)

    def words(self, vessel: str) -> str:
        months = " and ".join(MONTH_NAMES[month - 1] for month in self._months)
        return f"Charter {vessel} for {_counted(self.days, 'day')} from each {months}"


class TermHire(Shareable, Agreement):
    _NOT_SIGNED: ClassVar[set[str]] = {"count", "lead_days"}

    hire: Literal["term"]
    lead_days: _Days | LeadTime = 0

    @property
    def terms(self) -> HireTerms:
        return HireTerms(TERM, self.lead_days, commit_days=self.commit_days)

    def committed_days(self, stage_days: float) -> float:
        return self.commit_days or stage_days

    def words(self, vessel: str) -> str:
        return f"Keep {self._part_of(vessel)} on charter{self._signed_words()}{self._club_words}"


class CharterOut(Priced):
    PRICES = ("day_rate",)

    day_rate: Money
    utilisation: Share


class Ownership(Shareable):
    hire: Literal["own"]
    running_cost_per_day: Money = 0
    life_years: Positive = 25
    age_years: NonNegative = 0
    resale_loss: Share = 0
    charter_out: CharterOut | None = None
    lead_days: _Days | LeadTime = 0

    @property
    def terms(self) -> HireTerms:
        return HireTerms(OWN, self.lead_days)

    def words(self, vessel: str) -> str:
        return f"Own {self._part_of(vessel)}{self._club_words}"

    def worth(self, value: float, study_year: float) -> float:
        """Of the owner's share, by straight-line depreciation."""
        return self.share * value * max(1 - (self.age_years + study_year) / self.life_years, 0)


Hire = Annotated[SpotHire | CampaignHire | TermHire | Ownership, Field(discriminator="hire")]


def is_framework(hire: Hire | None) -> TypeGuard[SpotHire]:
    return isinstance(hire, SpotHire) and hire.retainer_per_year is not None


def is_signed(hire: Hire | None) -> TypeGuard[SpotHire | TermHire]:
    """Whether it is a term charter or a framework."""
    return isinstance(hire, TermHire) or is_framework(hire)


def same_terms(one: Hire | None, other: Hire | None) -> bool:
    """Whether one vessel would notice no change. How the terms were spelt, and for how many, doesn't matter."""
    if isinstance(one, CampaignHire) and isinstance(other, CampaignHire):
        return (one.terms, one.day_rate) == (other.terms, other.day_rate)
    return (one and one.model_dump(exclude={"count"})) == (other and other.model_dump(exclude={"count"}))


def stays_on(one: Hire | None, other: Hire | None) -> bool:
    """Whether the owner's vessel runs straight through a change from one to the other.

    An owned one does, and so does one whose charter is signed anew at each review in any case. Another share
    of it is another deal, or a tiny one would be a cheap claim on the whole vessel at no notice.
    """
    if isinstance(one, Shareable) and isinstance(other, Shareable) and not one.is_same_club(other):
        return False
    if is_framework(one):
        return one.is_same_charter(other)
    if isinstance(one, TermHire) and isinstance(other, TermHire):
        return not (one.commit_years or other.commit_years) or one.is_same_charter(other)
    return (isinstance(one, Ownership) and isinstance(other, Ownership)) or same_terms(one, other)
