"""Calendar dates where a study counts in years: reading them, and turning them into study years."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import BeforeValidator

from jackup.dates import DAY, Calendar, day_words, study_year
from jackup.readers.mistakes import Checks, Key
from jackup.readers.written_date import written_date
from simulators.inputs import ModelError

NEEDS_COMMISSIONED = "a date needs `commissioned`, from which the study's years count. Add it, as 2020-01-31."

Note = tuple[Key, str]

_LIKE_A_DATE = re.compile(r"(?=.*\d{4})\s*\w+[-/. ,]+\w+[-/. ,]+\w+\s*|[A-Za-z]+ \d{4}|\d{4}-\d\d")


def read_day(day: Any) -> Any:
    """What isn't text or a number is left for pydantic."""
    if isinstance(day, int | float) and not (isinstance(day, int) and len(str(day)) == len("20200131")):
        raise ModelError(f"{day} is not a date. Write it as 2020-01-31.")
    day = written_date(str(day)) if isinstance(day, str | int) else day
    if isinstance(day, date) and not 1900 <= day.year <= 2400:
        raise ModelError(f"{day} is out of range. Give a year from 1900 to 2200.")
    return day


Day = Annotated[date, BeforeValidator(read_day)]


def day_in(value: Any) -> date | None:
    """The date, if that is what stands where a number of years may."""
    if isinstance(value, date) or (isinstance(value, str) and _LIKE_A_DATE.fullmatch(value)):
        day: date = read_day(value.date() if isinstance(value, datetime) else value)
        return day
    return None


def year_starting(commissioned: date, day: date) -> float:
    """What starts on this day does so in the morning, unless the day's end is an anniversary."""
    start, end = study_year(commissioned, day), study_year(commissioned, day + DAY)
    return end if end.is_integer() else start


def year_ending(commissioned: date, day: date, reviews: Any = ()) -> float:
    """What lasts until this day ends in the evening, unless the morning is an anniversary or a review."""
    start = year_starting(commissioned, day)
    return start if start.is_integer() or day in reviews else study_year(commissioned, day + DAY)


def in_study_years(content: dict[str, Any], checks: Checks) -> tuple[dict[str, Any], list[Note]]:
    """A copy of a study's content with years for its dates, and a note on each date that had to be moved.

    Reviews and `today` keep their dates.
    """
    dates = _Dates(content, checks)
    steps = dates.steps
    paths: dict[Key, Callable[[Any, Key], Any]] = {
        ("electricity_price",): steps,
        ("day_rates", "factors_by_year"): steps,
        ("sites", "*", "electricity_price"): steps,
        ("sites", "*", "start_year"): dates.anniversary,
        ("strategies", "*", "from_year"): dates.start,
        ("strategies", "*", "to_year"): dates.end,
        ("uncertainties", "*", "known_from_year"): dates.start,
    }
    for path, change in paths.items():
        content = _changed(content, path, (), change, checks)
    return content, dates.notes


def _changed(block: Any, path: Key, key: Key, change: Callable[[Any, Key], Any], checks: Checks) -> Any:
    if not path:
        with checks.one(*key):
            return change(block, key)
        return block
    if not isinstance(block, dict):
        return block
    return {
        name: _changed(inner, path[1:], (*key, name), change, checks) if path[0] in ("*", name) else inner
        for name, inner in block.items()
    }


class _Dates:
    def __init__(self, content: dict[str, Any], checks: Checks) -> None:
        self._content, self._checks, self.notes = content, checks, list[Note]()

    @property
    def _commissioned(self) -> date:
        given = self._content.get("commissioned")
        if not isinstance(day := read_day(given), date):
            raise ModelError(NEEDS_COMMISSIONED)
        return day

    def _reviews(self) -> Iterator[date | None]:
        reviews = self._content.get("reviews")
        for review in reviews if isinstance(reviews, list | tuple) else ():
            with suppress(ModelError):
                yield day_in(review)

    def start(self, value: Any, _: Key) -> Any:
        """What began before commissioning holds from it."""
        return max(year_starting(self._commissioned, day), 0) if (day := day_in(value)) else value

    def end(self, value: Any, _: Key) -> Any:
        if not (day := day_in(value)):
            return value
        if day <= self._commissioned:
            raise ModelError(f"{day} is not after commissioning on {self._commissioned}. Give a later day.")
        return year_ending(self._commissioned, day, list(self._reviews()))

    def anniversary(self, value: Any, key: Key) -> Any:
        if not (day := day_in(value)):
            return value
        if day < self._commissioned and key[-1] == "start_year":
            raise ModelError(f"{day} is before `commissioned`. Make that the day of the first site.")
        exact = max(year_starting(self._commissioned, day), 0)
        if (year := round(exact)) != exact:
            moved = day_words(Calendar(self._commissioned).day(year))
            why = "this can change only on an anniversary of commissioning"
            self.notes.append((key, f"{why}, so {day_words(day)} is moved to the nearest, {moved}."))
        return year

    def steps(self, steps: Any, key: Key) -> Any:
        """An operating farm's first dated step may be after commissioning, since prices that are past don't count."""
        if not isinstance(steps, dict) or not any(map(day_in, steps)):
            return steps
        by_year: dict[str, Any] = {}
        for step, value in steps.items():
            year = str(self.anniversary(step, (*key, str(step))))
            if year in by_year:
                fault = "another step falls on the same anniversary of commissioning, and a study year has one value"
                raise ModelError(f"{fault}. Give the year's average in one step.", str(step))
            by_year[year] = value
        years = by_year.keys() - {"follows_inflation"}
        if "0" not in years and all(year.isdecimal() for year in years):
            first, today = min(years, key=int), self._content.get("today")
            day = day_in(today.get("date") if isinstance(today, dict) else getattr(today, "date", None))
            if not day or int(first) > study_year(self._commissioned, day + DAY):
                since = Calendar(self._commissioned).when(int(first))
                raise ModelError(f"there is no value before {since}. Add one, as in {{0: ...}}.")
            by_year["0"] = by_year[first]
        return by_year
