"""The studies that the draws of a study's ranges make, with their weather."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from decision.framing.ranges import FARTHEST, Design, Unknown
from jackup.errors import InputError
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_file import Source
from jackup.study.keys import StudyKeys
from jackup.study.ranges.keys import Ranged, ranged, rank_correlations, with_values
from simulators.inputs import FloatArray, ModelError

_Study = TypeVar("_Study", bound=StudyKeys)
_HALVINGS = 12
_LEAST_CUT_TOLD = 0.005


@dataclass(frozen=True, eq=False)
class DrawnStudies(Generic[_Study]):
    """`check` raises a `ModelError` for a valid study that can't be simulated beside this one."""

    study: _Study
    source: Source
    check: Callable[[_Study], None]
    weights: Mapping[str, FloatArray]  # for the ranges that a log has narrowed

    @cached_property
    def _keys(self) -> dict[str, Ranged]:
        return {typed: ranged(self.study, typed) for typed in self.study.ranges}

    @cached_property
    def design(self) -> Design:
        unknowns = {
            typed: replace(self._unknown(typed), weights=self.weights.get(typed)) for typed in self._keys
        }
        return Design(unknowns, rank_correlations(self.study), self.study.seed)

    def at(self, values: FloatArray) -> _Study:
        """With a value for each range."""
        changes = {
            key: int(v) if whole else v
            for (key, whole), v in zip(self._keys.values(), values.tolist(), strict=True)
        }
        try:
            return self._checked(changes)
        except ModelError as error:
            drawn = ", ".join(
                f"{spelt_key(key)} = {value:,.6g}" for key, value in self._to_blame(changes).items()
            )
            raise InputError(
                f"{self.source.place(['ranges'])}: these can come together as {drawn}, and then {error} "
                "Or narrow those ranges."
            ) from None

    def warnings(self) -> Iterator[str]:
        for typed, unknown in self.design.unknowns.items():
            ends, (first, last) = unknown.at(np.array([0.0, 1.0])), unknown.reach
            if unknown.weights is not None:
                low, high = unknown.at(np.array([0.1, 0.9]))
                yield f"the log narrows the range on {typed}: 8 in 10 draws now lie from {low:,.3g} to {high:,.3g}."
                continue
            for side, share, end in zip(("under", "over"), (first, 1 - last), ends, strict=True):
                if share >= _LEAST_CUT_TOLD:
                    yield (
                        f"{self.source.place(['ranges', typed])}: {share:.1%} of this lognormal lies {side} "
                        f"{end:,.3g}, which the study can't take, so it is cut off there. To set the ends yourself, "
                        "write low, likely and high."
                    )

    def _checked(self, changes: dict[Key, float]) -> _Study:
        drawn = with_values(self.study, changes)
        self.check(drawn)
        return drawn

    def _is_sound(self, changes: dict[Key, float]) -> bool:
        try:
            self._checked(changes)
        except ModelError:
            return False
        return True

    def _to_blame(self, changes: dict[Key, float]) -> dict[Key, float]:
        """Without those that the fault doesn't need."""
        for key in list(changes):
            if not self._is_sound(
                fewer := {other: value for other, value in changes.items() if other != key}
            ):
                changes = fewer
        return changes

    def _unknown(self, typed: str) -> Unknown:
        (key, whole), given = self._keys[typed], self.study.ranges[typed]
        for name, value in given.given.items():
            try:
                self._checked({key: round(value) if whole else value})
            except ModelError as error:
                place = self.source.place(["ranges", typed, name])
                raise InputError(f"{place}: at {value:,.10g}, {error}") from None
        if given.p10 is None:
            return Unknown(given, whole, (0, 1))

        def is_sound(share: float) -> bool:
            return self._is_sound({key: float(given.quantiles(np.array(share), whole=whole))})

        return Unknown(
            given, whole, (_farthest(is_sound, 0.1, FARTHEST), _farthest(is_sound, 0.9, 1 - FARTHEST))
        )


def _farthest(is_sound: Callable[[float], bool], sound: float, end: float) -> float:
    if is_sound(end):
        return end
    for _ in range(_HALVINGS):
        middle = (sound + end) / 2
        sound, end = (middle, end) if is_sound(middle) else (sound, middle)
    return sound
