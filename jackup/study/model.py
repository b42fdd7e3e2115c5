"""The study: its keys, checked against each other."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from decision.framing.best_of import BEST_OF, StrategyCandidate, candidates_of, spelt_terms
from jackup.dates import DAY, study_year
from jackup.readers.dated_keys import Note, in_study_years
from jackup.readers.mistakes import Checks, Key, is_under, mistakes_in
from jackup.readers.yaml_file import Source
from jackup.study.checks import check_study
from jackup.study.keys import StudyKeys
from jackup.study.ranges.keys import check_ranges
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR, anniversary, day_of_year
from simulators.inputs import ModelError
from simulators.operations.timeline import Timeline


class Study(StudyKeys):
    """A validated study. docs/reference/study.md describes every key.

    It is frozen. `model_copy(update=...)` makes a changed one, which each command validates afresh.
    Money is in the study's currency, and study years count from 0.

    Attributes:
        format: The version of the file's format.
        name: What reports call the study.
        currency: A label. Nothing is converted.
        commissioned: The date on which study year 0 starts, if it is given.
        today: How a farm that is already running stands. Every command then starts from it.
        life_years: How long the study runs.
        reviews: The study years or the dates at which the strategy may change, or "yearly".
        review_years: The same, always as years, with the end of any deal in force today.
        discount_rate: A yearly fraction, such as 0.06.
        electricity_price: Per MWh: one figure, or steps by study year.
        inflation: A yearly fraction, for the budget and for prices that don't follow it.
        financial_year_starts: The month in which the budget's years start.
        life_extension: More years of life, to be told whether they pay.
        risk_tolerance: In money. Without it, the owner is neutral to risk.
        budget: Over the life, and discounted as costs are.
        max_cvar95: The most that the worst 1 in 20 lifetimes may cost on average.
        lifetimes: How many to simulate.
        seed: Of the lifetimes' random numbers.
        day_rates: The curve that prices a charter with no `day_rate` of its own.
        sites: The wind farms, by name.
        transit_hours: Between sites: one figure, or one for each pair.
        technicians: The pool and its shift. Without it, there are always enough.
        failures: The failure modes, by name.
        services: The planned work, by name.
        ignore_components: Those in a failure log that belong to no failure mode.
        vessels: The types of vessel, by name.
        strategies: What the owner can choose from, by name.
        uncertainties: What the owner is unsure of, by name.
        ranges: The numbers that aren't known exactly, by their keys.

    Examples:
        >>> import jackup
        >>> study = jackup.load_study()
        >>> study.review_years
        (0, 7)
        >>> study.model_copy(update={"reviews": (0, 5, 10)}).review_years
        (0, 5, 10)
    """

    _source: Source = PrivateAttr(default_factory=Source)
    _moved_dates: tuple[Note, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        check_study(self)
        _check_candidates(self)
        check_ranges(self)
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _with_years_for_dates(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        if not isinstance(given, dict):
            return validate(given)
        content, notes = in_study_years(given, checks := Checks())
        if cls is Study:  # and not what salvages one, which must never fail
            checks.finish()
        study = validate(content)
        study._moved_dates = tuple(notes)
        return study


def _check_candidates(study: Study) -> None:
    """The study must hang together with any of them. Each strategy's first stands in it already."""
    faults: dict[Key, str] = {}
    for name, strategy in study.strategies.items():
        for candidate in candidates_of(strategy)[1:]:
            try:
                check_study(
                    study.model_copy(update={"strategies": study.strategies | {name: candidate.strategy}})
                )
            except ModelError as error:
                for key, message, *_ in mistakes_in(error):
                    faults.setdefault(*_blamed(("strategies", name), candidate, key, message))
    checks = Checks()
    for key, message in faults.items():
        checks.add(message, *key)
    checks.finish()


def _blamed(strategy: Key, candidate: StrategyCandidate, key: Key, message: str) -> tuple[Key, str]:
    """At the listed value that holds the fault. A fault that lies elsewhere names the candidate."""
    for path, place in candidate.places.items():
        if is_under(key, term := (*strategy, *path)):
            return (*term, BEST_OF, place, *key[len(term) :]), message
    return key, f"with {strategy[-1]}'s {spelt_terms(candidate.terms)}, {message}"


def source_of(study: Study) -> Source:
    return study._source


def set_source(study: Study, source: Source) -> None:
    study._source = source


def moved_dates(study: Study) -> tuple[Note, ...]:
    return study._moved_dates


def hour_after(study: Study, day: date) -> int:
    """The end of the day. On an anniversary that is a review, or on commissioning, it is that review.

    It goes by the calendar and not by age, or in a leap year a campaign due tomorrow would be under way.
    """
    assert study.commissioned
    for year in study.review_years:
        if isinstance(year, int) and anniversary(study.commissioned, year) == day:
            return year * HOURS_PER_YEAR
    hour = round(study_year(study.commissioned, day + DAY) * HOURS_PER_YEAR)
    return min(hour, study.life_years * HOURS_PER_YEAR - HOURS_PER_DAY)


def today_hour(study: Study) -> int:
    return hour_after(study, study.today.date) if study.today else 0


def folder_of(study: Study) -> Path:
    """What the study's paths are relative to."""
    return study._source.path.parent if study._source.path else Path()


def timeline_of(study: Study, start_hour: int = 0) -> Timeline:
    """From a review at `start_hour` on, through the study's later reviews."""
    hours = (round(year * HOURS_PER_YEAR) for year in study.review_years)
    later = (hour for hour in hours if hour > start_hour)
    first_day = day_of_year(study.commissioned) if study.commissioned else 0
    return Timeline(study.life_years, (start_hour, *later), first_day)
