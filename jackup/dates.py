"""Between the study's years, which count from commissioning, and the dates that people use."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from simulators.clock import DAYS_PER_YEAR, MONTH_NAMES, day_of_year

DAY = timedelta(days=1)

_YEAR = r"(\d+(?:\.\d+)?)"
_YEAR_OF_A_NODE = re.compile(rf"(?:(?<=, )|(?<=failures by ))years? {_YEAR}(?: to {_YEAR})?(?=$| is )")
_COMMON_YEAR = date(2001, 1, 1)


def study_year(commissioned: date, day: date) -> float:
    """At the start of the day. The model's years have 365 days, so 29 February counts as 1 March."""
    years, days = day.year - commissioned.year, day_of_year(day) - day_of_year(commissioned)
    return (years * DAYS_PER_YEAR + days) / DAYS_PER_YEAR


def day_words(day: date) -> str:
    return f"{day.day} {MONTH_NAMES[day.month - 1]} {day.year}"


@dataclass(frozen=True)
class Calendar:
    """Study years as people read them: as dates where `commissioned` is known, and otherwise as numbers."""

    commissioned: date | None = None

    def day(self, year: float) -> date:
        """The day that starts at this age."""
        assert self.commissioned
        years, days = divmod(round(year * DAYS_PER_YEAR) + day_of_year(self.commissioned), DAYS_PER_YEAR)
        return (_COMMON_YEAR + days * DAY).replace(year=min(self.commissioned.year + years, date.max.year))

    def label(self, year: float) -> str:
        """January 2029, or 7."""
        if not self.commissioned:
            return f"{year:g}"
        day = self.day(min(year, date.max.year))
        return f"{MONTH_NAMES[day.month - 1]} {day.year}"

    def period(self, year: float) -> str:
        """For the figures from this age to the study year's end: 2029, from July 2029, or 7."""
        if not self.commissioned:
            return self.label(year)
        is_calendar_year = not day_of_year(self.commissioned) and year == int(year)
        return self.year_from(year) if is_calendar_year else f"from {self.label(year)}"

    def when(self, year: float) -> str:
        """January 2029, or year 7."""
        return "year " * (not self.commissioned) + self.label(year)

    def until(self, year: float) -> str:
        """For an end: the month of its last day."""
        return self.when(year - bool(self.commissioned) / DAYS_PER_YEAR)

    def span(self, first: float, last: float) -> str:
        return "years " * (not self.commissioned) + f"{self.label(first)} to {self.label(last)}"

    def year_from(self, year: float) -> str:
        """The study year that holds this age: 2029, the year from July 2029, or year 7."""
        if not self.commissioned:
            return f"year {int(year)}"
        if day_of_year(self.commissioned):
            return f"the year from {self.label(int(year))}"
        return str(self.day(year).year)

    def node(self, name: str) -> str:
        """The name of a node of the diagram, which is stored as "strategy, year 7", or a rule on such nodes."""
        if not self.commissioned:
            return name
        return _YEAR_OF_A_NODE.sub(
            lambda found: " to ".join(self.label(float(year)) for year in found.groups() if year), name
        )

    def dated(self, message: str) -> str:
        """A message of a package that knows no dates. It must hold none of the user's own text."""
        return re.sub(rf"\byear {_YEAR}", lambda found: self.when(float(found[1])), message)


UNDATED = Calendar()
