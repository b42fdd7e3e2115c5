"""A site's cables and substations: how they are laid out, and what depends on each."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from simulators.inputs import BoolArray, FloatArray, IntArray, Model, ModelError, Positive, Whole

PartOf = Literal["turbine", "array_cable", "substation", "export_cable"]
GRID_PARTS: tuple[PartOf, ...] = ("array_cable", "substation", "export_cable")  # on the power's way ashore
COUNT_KEYS = {"array_cable": "strings", "substation": "substations", "export_cable": "export_cables"}
LENGTH_KEYS = {"array_cable": "array_cable_km", "export_cable": "export_cable_km"}


def _needs(what: str) -> WrapValidator:
    """One message for a key that has two forms, in place of one for each."""

    def check(given: object, validate: ValidatorFunctionWrapHandler) -> object:
        try:
            return validate(given)
        except ValidationError:
            raise ModelError(f"this can't be used. Give {what}.") from None

    return WrapValidator(check)


_Count = Annotated[Whole, Field(ge=1, le=10_000)]
_Few = Annotated[Whole, Field(ge=1, le=100)]
_Km = Annotated[Positive, Field(le=2000)]
_Mw = Annotated[Positive, Field(le=100_000)]
_Lengths = Annotated[
    _Km | tuple[_Km, ...], _needs("a length over 0 and up to 2,000 km, or one for each cable")
]


class GridKeys(Model):
    """Those of a site. Strings, and the turbines along each, count outwards from the substation."""

    strings: (
        Annotated[
            _Count | tuple[_Count, ...], _needs("their number, or the turbines on each, as in [6, 6, 5]")
        ]
        | None
    ) = None
    rings: Annotated[
        bool | tuple[_Count, ...], _needs("true, or the strings that are rings, as in [1, 2]")
    ] = False
    array_cable_km: _Lengths | None = None
    substations: _Few | None = None
    export_cables: _Few | None = None
    export_cable_km: _Lengths | None = None
    export_capacity_mw: (
        Annotated[
            _Mw | tuple[_Mw, ...], _needs("a capacity over 0 and up to 100,000 MW, or one for each cable")
        ]
        | None
    ) = None


@dataclass(frozen=True, eq=False)
class Grid:
    """A site's layout. Without `strings`, each substation has one string of turbines whose cables never fail."""

    turbines: int
    keys: GridKeys = field(default_factory=GridKeys)

    def count(self, part: PartOf) -> int:
        counts = {"substation": self.keys.substations, "export_cable": self.keys.export_cables}
        return counts.get(part, self.turbines) or 1

    @cached_property
    def string_edges(self) -> IntArray:
        """The first turbine of each string, and then the end of the last."""
        strings = self.keys.strings or self.count("substation")
        return np.cumsum([0, *strings]) if isinstance(strings, tuple) else _shared_out(self.turbines, strings)

    @cached_property
    def is_ring(self) -> BoolArray:
        """By string."""
        rings, numbers = self.keys.rings, np.arange(1, len(self.string_edges))
        return np.isin(numbers, rings) if isinstance(rings, tuple) else np.full(len(numbers), rings)

    @cached_property
    def substation_edges(self) -> IntArray:
        """The first string of each substation, and then the end of the last."""
        return _shared_out(len(self.string_edges) - 1, self.count("substation"))

    def lengths_km(self, part: PartOf) -> FloatArray:
        """By cable. The site must give them."""
        return np.broadcast_to(getattr(self.keys, LENGTH_KEYS[part]), self.count(part)).astype(float)

    def turbines_served(self, part: PartOf) -> FloatArray:
        """By part: those that an array cable or a substation connects, or an export cable's share of them all."""
        if part == "array_cable":
            return np.repeat(self.string_edges[1:], np.diff(self.string_edges)) - np.arange(
                float(self.turbines)
            )
        if part == "substation":
            return np.diff(self.string_edges[self.substation_edges]).astype(float)
        if part == "export_cable":
            capacities = np.broadcast_to(self.keys.export_capacity_mw or 1, self.count(part))
            return self.turbines * capacities / capacities.sum()
        return np.ones(self.turbines)

    def turbines_put_out(self, part: PartOf) -> FloatArray:
        """By part: at full power, if it alone is out."""
        in_ring = np.repeat(self.is_ring, np.diff(self.string_edges)) if part == "array_cable" else False
        return np.where(in_ring, 0, self.turbines_served(part))

    def typical_first(self, part: PartOf) -> IntArray:
        """Where faults are put when it isn't known which part has them: array cables in the middle of a string."""
        served = self.turbines_served(part)
        return np.argsort(np.abs(served - served.mean() - 1e-9), kind="stable")

    def capacities_mw(self, part: PartOf, turbine_mw: float) -> FloatArray:
        """By substation or export cable. Unless it is stated, each can carry its turbines at their rating."""
        if part == "export_cable" and self.keys.export_capacity_mw:
            return np.broadcast_to(self.keys.export_capacity_mw, self.count(part)).astype(float)
        return self.turbines_served(part) * turbine_mw


def _shared_out(things: int, groups: int) -> IntArray:
    """The edges of groups that are as equal as can be, the larger first."""
    return np.cumsum([0, *(things // groups + (np.arange(groups) < things % groups))])
