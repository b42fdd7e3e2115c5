"""The keys of a study, composed of the inputs of the models that it drives."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, field_validator, model_validator

from decision.costs.day_rates import DayRateCurve
from decision.framing.best_of import with_open_terms
from decision.framing.strategies import Strategy
from decision.framing.uncertainties import Uncertainty, with_default_scales
from jackup.readers.weather import RecordSource
from jackup.readers.written_date import written_date
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import Model, ModelError, Money, Names, Number, Whole, steps_start_at_0
from simulators.operations.site_weather import WeatherSettings
from simulators.operations.tasks import FailureMode, Service, Technicians
from simulators.operations.vessels import Distance, Vessel
from simulators.weather.power_curve import PowerCurve

MOST_LIFETIMES = 1_000_000

_Transit = Annotated[Number, Field(ge=0, le=HOURS_PER_YEAR)]
_Price = Annotated[Number, Field(ge=0, le=1e9)]
Price = Annotated[_Price | dict[str, _Price], BeforeValidator(steps_start_at_0)]
Years = Annotated[Whole, Field(ge=1, le=100)]


def _is_a_fraction(rate: float) -> float:
    if not 0 <= rate <= 0.5:
        raise ModelError(f"{rate:g} is out of range. Give a yearly fraction from 0 to 0.5: 0.06 for 6 %.")
    return rate


DiscountRate = Annotated[Number, AfterValidator(_is_a_fraction)]
_Strategy = Annotated[Strategy, WrapValidator(with_open_terms)]


class SiteWeatherKeys(RecordSource, WeatherSettings):
    """Which record to read and how, and what to make of it."""


class Site(Model):
    """Its `failures`, `services`, `life_years` and `electricity_price` replace the study's."""

    turbines: Annotated[Whole, Field(ge=1, le=10_000)]
    power_curve: str | PowerCurve
    hub_height_m: Annotated[Number, Field(ge=10, le=400)]
    weather: SiteWeatherKeys
    distance_km: Distance | None = None
    start_year: Annotated[Whole, Field(ge=0)] = 0
    life_years: Years | None = None
    electricity_price: Price | None = None
    failures: Annotated[dict[str, FailureMode] | None, Field(max_length=100)] = None
    services: Annotated[dict[str, Service] | None, Field(max_length=20)] = None


class StudyKeys(Model):
    """Each key is checked on its own. `Study` adds the checks across them, which are written against this."""

    format: Literal[1] = 1
    name: str = "Study"
    currency: Annotated[str, Field(min_length=1, max_length=12)] = "GBP"
    commissioned: date | None = None
    life_years: Years
    reviews: tuple[Whole, ...] | Literal["yearly"] = (0,)
    discount_rate: DiscountRate
    electricity_price: Price
    risk_tolerance: Annotated[Number, Field(ge=1)] | None = None
    budget: Money | None = None  # over the life, and discounted as costs are
    lifetimes: Annotated[Whole, Field(ge=1, le=MOST_LIFETIMES)] = 1000
    seed: Annotated[Whole, Field(ge=0)] = 1
    day_rates: DayRateCurve = DayRateCurve()
    sites: Annotated[dict[str, Site], Field(min_length=1, max_length=50)]
    transit_hours: _Transit | dict[str, dict[str, _Transit]] | None = None
    technicians: Technicians | None = None
    failures: Annotated[dict[str, FailureMode], Field(max_length=100)] = Field(default_factory=dict)
    services: Annotated[dict[str, Service], Field(max_length=20)] = Field(default_factory=dict)
    ignore_components: Names = ()
    vessels: Annotated[dict[str, Vessel], Field(min_length=1, max_length=20)]
    strategies: Annotated[dict[str, _Strategy], Field(min_length=1, max_length=30)]
    uncertainties: Annotated[dict[str, Uncertainty], BeforeValidator(with_default_scales)] = Field(
        default_factory=dict
    )

    @field_validator("commissioned", mode="before")
    @classmethod
    def _is_one_day(cls, day: Any) -> Any:
        if isinstance(day, int | float) and not (isinstance(day, int) and len(str(day)) == len("20200131")):
            raise ModelError(f"{day} is not a date. Write it as 2020-01-31.")
        return written_date(str(day)) if isinstance(day, str | int) else day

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
        years = self.review_years
        if not years or years[0] != 0:
            raise ModelError("the first review is the choice at year 0. Start the list with 0.", "reviews")
        for earlier, later in pairwise(years):
            if later <= earlier:
                raise ModelError(f"year {later} follows year {earlier}. List each once, rising.", "reviews")
        if years[-1] >= self.life_years:
            raise ModelError(
                f"the review in year {years[-1]} is not before the end of life, in year {self.life_years}. "
                "Remove it, or raise life_years.",
                "reviews",
            )
        return self

    @property
    def review_years(self) -> tuple[int, ...]:
        return tuple(range(self.life_years) if self.reviews == "yearly" else self.reviews)
