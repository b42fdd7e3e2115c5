"""The keys of a study, composed of the inputs of the models that it drives."""

from datetime import date
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    WrapValidator,
    field_validator,
    model_validator,
)

from decision.costs.day_rates import DayRateCurve
from decision.framing.best_of import with_open_terms
from decision.framing.money_keys import ElectricityPrice, FirstMonth, Inflation, LifeExtension, PerMwh
from decision.framing.ranges import Range
from decision.framing.strategies import Strategy
from decision.framing.uncertainties import Uncertainty, with_default_scales
from jackup.dates import DAY, Calendar, study_year
from jackup.readers.dated_keys import NEEDS_COMMISSIONED, Day, day_in, year_ending, year_starting
from jackup.readers.weather import RecordSource
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_YEAR
from simulators.inputs import Model, ModelError, Money, Named, Names, Number, Whole, steps_start_at_0
from simulators.operations.grid import GridKeys
from simulators.operations.site_weather import WeatherSettings
from simulators.operations.tasks import FailureMode, Service, Technicians
from simulators.operations.vessels import Distance, Vessel
from simulators.weather.power_curve import PowerCurve

MOST_LIFETIMES = 1_000_000
MOST_RANGES = 40

_Transit = Annotated[Number, Field(ge=0, le=HOURS_PER_YEAR)]
Price = Annotated[PerMwh | dict[str, PerMwh], BeforeValidator(steps_start_at_0)]
Years = Annotated[Whole, Field(ge=1, le=100)]
_Review = Annotated[
    int | date,
    PlainValidator(
        lambda given: day_in(given) or _whole().validate_python(given), json_schema_input_type=int | date
    ),
    PlainSerializer(lambda review: review),
]


@cache
def _whole() -> TypeAdapter[int]:
    return TypeAdapter(Whole)


def _is_a_fraction(rate: float) -> float:
    if not 0 <= rate <= 0.5:
        raise ModelError(f"{rate:g} is out of range. Give a yearly fraction from 0 to 0.5: 0.06 for 6 %.")
    return rate


DiscountRate = Annotated[Number, AfterValidator(_is_a_fraction)]
_Strategy = Annotated[Strategy, WrapValidator(with_open_terms)]


class SiteWeatherKeys(RecordSource, WeatherSettings):
    """Which record to read and how, and what to make of it."""


class Site(GridKeys, Named):
    """Its `failures`, `services`, `life_years` and `electricity_price` replace the study's."""

    turbines: Annotated[Whole, Field(ge=1, le=10_000)]
    power_curve: str | PowerCurve
    hub_height_m: Annotated[Number, Field(ge=10, le=400)]
    weather: SiteWeatherKeys
    distance_km: Distance | None = None
    start_year: Annotated[Whole, Field(ge=0)] = 0
    life_years: Years | None = None
    electricity_price: ElectricityPrice | None = None
    failures: Annotated[dict[str, FailureMode] | None, Field(max_length=100)] = None
    services: Annotated[dict[str, Service] | None, Field(max_length=20)] = None


_Count = Annotated[Whole, Field(ge=0, le=10_000)]
_Days = Annotated[
    tuple[Day, ...], BeforeValidator(lambda days: days if isinstance(days, list | tuple) else [days])
]

# Those that are fields of `LogOptions` too.
LOG_OPTIONS = (
    "time_column", "turbine_column", "component_column", "restored_column", "downtime_column", "event_column",
    "sheet", "where", "day_first",
)  # fmt: skip


class Today(Model):
    """`date` is the last day that is past. The keys of the log are the options of `update`."""

    date: Day
    strategy: str | None = None
    down: _Count | dict[str, _Count] | None = None
    stock: dict[str, _Count] = Field(default_factory=dict)
    on_order: dict[str, _Days] = Field(default_factory=dict)  # the day on which each spot vessel arrives
    committed_until: Day | None = None
    exit_cost: Money | None = None
    evidence: dict[str, str] = Field(default_factory=dict)
    log: Names = ()
    since: Day | None = None
    site: Names = ()
    time_column: str | None = None
    turbine_column: str | None = None
    component_column: str | None = None
    restored_column: str | None = None
    downtime_column: str | None = None
    event_column: str | None = None
    sheet: str | None = None
    where: Names = ()
    day_first: bool | None = None

    @model_validator(mode="after")
    def _deals_have_a_strategy(self) -> Self:
        for key in ("committed_until", "on_order"):
            if getattr(self, key) and self.strategy is None:
                raise ModelError("this belongs to the strategy in force. Name that, as `strategy`.", key)
        if self.exit_cost is not None and self.committed_until is None:
            raise ModelError("with no committed_until, nothing is owed for leaving. Give one.", "exit_cost")
        return self


class StudyKeys(Model):
    """Each key is checked on its own. `Study` adds the checks across them, which are written against this."""

    format: Literal[1] = 1
    name: str = "Study"
    currency: Annotated[str, Field(min_length=1, max_length=12)] = "GBP"
    commissioned: Day | None = None
    today: Today | None = None
    life_years: Years
    reviews: tuple[_Review, ...] | Literal["yearly"] = (0,)
    discount_rate: DiscountRate
    electricity_price: ElectricityPrice
    inflation: Inflation | None = None
    financial_year_starts: FirstMonth = 1
    life_extension: LifeExtension | None = None
    risk_tolerance: Annotated[Number, Field(ge=1)] | None = None
    budget: Money | None = None  # over the life, and discounted as costs are
    max_cvar95: Money | None = None  # likewise
    lifetimes: Annotated[Whole, Field(ge=1, le=MOST_LIFETIMES)] = 1000
    seed: Annotated[Whole, Field(ge=0)] = 1
    day_rates: DayRateCurve = DayRateCurve()
    sites: Annotated[dict[str, Site], Field(min_length=1, max_length=50)]
    transit_hours: _Transit | dict[str, dict[str, _Transit]] | None = None
    technicians: Technicians | None = None
    fixed_cost_per_turbine_year: Money = 0  # insurance, leases and all else that no strategy changes
    failures: Annotated[dict[str, FailureMode], Field(max_length=100)] = Field(default_factory=dict)
    services: Annotated[dict[str, Service], Field(max_length=20)] = Field(default_factory=dict)
    ignore_components: Names = ()
    vessels: Annotated[dict[str, Vessel], Field(min_length=1, max_length=20)]
    strategies: Annotated[dict[str, _Strategy], Field(min_length=1, max_length=30)]
    uncertainties: Annotated[dict[str, Uncertainty], BeforeValidator(with_default_scales)] = Field(
        default_factory=dict
    )
    ranges: Annotated[dict[str, Range], Field(max_length=MOST_RANGES)] = Field(default_factory=dict)

    @field_validator("commissioned")
    @classmethod
    def _is_in_our_time(cls, day: date | None) -> date | None:
        if day and not 1900 <= day.year <= 2200:
            raise ModelError(f"{day} is out of range. Give a year from 1900 to 2200.")
        return day

    @field_validator("reviews", mode="before")
    @classmethod
    def _is_a_list_or_yearly(cls, reviews: Any) -> Any:
        if reviews != "yearly" and not isinstance(reviews, list | tuple):
            raise ModelError(f"{reviews!r} can't be used. Write yearly, or a list of years such as [0, 7].")
        return reviews

    @model_validator(mode="after")
    def _reviews_rise(self) -> Self:
        years = self._listed_years
        if not years or years[0] != 0:
            raise ModelError("the first review is the choice at year 0. Start the list with 0.", "reviews")
        has_dates = any(isinstance(review, date) for review in self.reviews)
        when = Calendar(self.commissioned if has_dates else None).when
        for earlier, later in pairwise(years):
            if later <= earlier:
                raise ModelError(f"{when(later)} follows {when(earlier)}. List each once, rising.", "reviews")
        if years[-1] >= self.life_years:
            raise ModelError(
                f"the review in {when(years[-1])} is not before the end of life, in {when(self.life_years)}. "
                "Remove it, or raise life_years.",
                "reviews",
            )
        return self

    @property
    def _listed_years(self) -> list[float]:
        """A list that starts with a date needn't name commissioning."""
        if self.reviews == "yearly":
            return list(range(self.life_years))
        years = [self._year_of(review) if isinstance(review, date) else review for review in self.reviews]
        return [0, *years] if years and years[0] and isinstance(self.reviews[0], date) else years

    def _year_of(self, review: date) -> float:
        if self.commissioned is None:
            raise ModelError(NEEDS_COMMISSIONED, "reviews")
        if review < self.commissioned:
            raise ModelError(
                f"{review} is before commissioning on {self.commissioned}. Remove it.", "reviews"
            )
        return year_starting(self.commissioned, review)

    @property
    def review_years(self) -> tuple[float, ...]:
        """With the days on which the deal in force today ends, since each is a chance to choose."""
        years = set(self._listed_years)
        if self.today and self.commissioned:
            current = self.strategies.get(self.today.strategy or "")
            now = study_year(self.commissioned, self.today.date + DAY)
            ends = (committed_year(self), current.to_year if current else None)
            days = (round(end * DAYS_PER_YEAR) / DAYS_PER_YEAR for end in ends if end)
            years |= {end for end in days if now < end < self.life_years}
        return tuple(int(year) if year == int(year) else year for year in sorted(years))


def committed_year(study: StudyKeys) -> float | None:
    """The age at which today's commitment ends."""
    if not (study.today and study.today.committed_until and study.commissioned):
        return None
    return year_ending(study.commissioned, study.today.committed_until, list(study.reviews))
