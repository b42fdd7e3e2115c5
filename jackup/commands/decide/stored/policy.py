"""The policy's picture as it is stored: a timeline for each case or, where it follows a count, maps."""

from typing import Annotated, Literal

from pydantic import Field

from jackup.reporting.stored import FEW, Chance, Stored

Limit = Literal["turbines_waiting", "years_committed", "spares_left"]
Span = tuple[str, float, float]  # a strategy, from one year to another


class PolicyLane(Stored):
    label: str
    probability: Chance | None
    spans: Annotated[list[Span], FEW]


class CountMap(Stored):
    """`years` runs one past the last review shown. A band is a year, a strategy and its least and most count."""

    label: str
    count: str
    years: list[float]
    most_failures: int  # the top of the axis, whatever it counts
    bands: list[tuple[float, str, int, int]]
    expected: dict[str, list[float]]  # by state
    axis: Literal["failures", Limit] = "failures"


class PolicyPicture(Stored):
    timelines: Annotated[list[PolicyLane], Field(max_length=50)]
    maps: Annotated[list[CountMap], Field(max_length=20)]
    note: str
