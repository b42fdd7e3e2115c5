"""The keys that a study's ranges belong to, and whether they can have them."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import ValidationError

from decision.framing.best_of import open_terms
from decision.framing.ranges import Range
from jackup.readers.key_paths import content_with, key_in, leaves, value_at
from jackup.readers.mistakes import Checks, Key, is_under
from jackup.readers.validation import explain, spelt_key
from jackup.study.keys import StudyKeys
from simulators.inputs import FloatArray, ModelError

_Study = TypeVar("_Study", bound=StudyKeys)

# The rest of a study is the frame of the decision, what the owner wants of it, or how it is worked out.
_OF_THE_WORLD = (
    "discount_rate", "electricity_price", "day_rates", "sites", "transit_hours", "technicians", "failures",
    "services", "vessels", "strategies", "inflation",
)  # fmt: skip


class Ranged(NamedTuple):
    key: Key
    whole: bool


def with_values(study: _Study, values: Mapping[Key, Any]) -> _Study:
    """Without its ranges, and validated afresh. A fault is told by the key at which it shows."""
    content = content_with(study, values)
    content.pop("ranges", None)
    try:
        return type(study).model_validate(content)
    except ValidationError as error:
        key, message, *_ = explain(error, type(study), content)[0]
        raise ModelError(message if [key] == list(values) else f"{spelt_key(key)}: {message}") from None


def ranged(study: StudyKeys, typed: str) -> Ranged:
    """The key of one of its ranges, and whether that takes only whole numbers."""
    key, given = key_in(study, typed), study.ranges[typed]
    for path in open_terms(study.strategies[str(key[1])]) if key[0] == "strategies" and key[2:] else ():
        if is_under(key, term := (*key[:2], *path)):
            raise ModelError(
                f"{spelt_key(term)} has best_of, so it is the owner's to choose, and no unknown. Keep the range or "
                "the list."
            )
    own = value_at(study, key)
    if isinstance(own, bool) or not isinstance(own, int | float | None):
        fix = (
            f"Name a number within it, such as {spelt_key(inner)}"
            if (inner := _number_in(study, key))
            else ""
        )
        raise ModelError(
            f"{spelt_key(key)} isn't a number, so it can't have a range. {fix or 'Remove this'}."
        )
    if reason := _why_fixed(key):
        raise ModelError(f"{spelt_key(key)} can't have a range: {reason}.")
    # A default of 0 or 1 says nothing of the key's type, so a value is put through validation.
    name, end = next(iter(given.given.items()))
    try:
        written = _at(study, key, float(end if own is None else own), name)
    except ModelError:
        if own is not None or not given.p10:
            raise
        written = _at(study, key, math.ceil(end), name)
    return Ranged(key, isinstance(dict(leaves(written))[key], int))


def mode_of_rate(key: Key) -> str | None:
    """The failure mode whose rate a key sets, if it sets one."""
    match key[2:] if key[0] == "sites" else key:
        case ("failures", str(mode), "rate" | "life_curve", *_):
            return mode
    return None


def check_ranges(study: StudyKeys) -> None:
    """They wait until the rest of the study is sound, or each would be blamed for its mistake."""
    if not (study.ranges and _is_sound(study)):
        return
    checks, names = Checks(), dict[Key, str]()
    for typed, given in study.ranges.items():
        with checks.one("ranges", typed):
            key, whole = ranged(study, typed)
            if names.setdefault(key, typed) != typed:
                raise ModelError(f"{spelt_key(key)} has a range already, as {names[key]}. Keep one.")
            for name, value in given.given.items():
                _at(study, key, round(value) if whole and given.p10 else value, name)
    if checks.clear():
        with checks.one("ranges"):
            rank_correlations(study)
    checks.finish()


def _is_sound(study: StudyKeys) -> bool:
    try:
        with_values(study, {})
    except ModelError:
        return False
    return True


def rank_correlations(study: StudyKeys) -> FloatArray:
    """Between each two of its ranges."""
    keys = [key_in(study, typed) for typed in study.ranges]
    ranks = np.where(np.eye(len(keys)), 1, np.nan)
    for row, (typed, given) in enumerate(study.ranges.items()):
        for other, rank in given.moves_with.items():
            place = (typed, "moves_with", other)
            try:
                key = key_in(study, other)
            except ModelError as error:
                raise ModelError(str(error), *place) from None
            if key not in keys or (column := keys.index(key)) == row:
                raise ModelError(f"{spelt_key(key)} isn't another of the ranges. Name one that is.", *place)
            if not np.isnan(stated := ranks[row, column]) and stated != rank:
                raise ModelError(f"this pair is also given {stated:g}. Keep one.", *place)
            ranks[row, column] = ranks[column, row] = rank
    ranks = np.nan_to_num(ranks)
    if np.linalg.eigvalsh(ranks).min() < -1e-9:
        raise ModelError(
            "the correlations under moves_with can't all hold. A pair that isn't given is taken as 0, so give "
            "every pair of the ranges that move together, or weaken them."
        )
    return ranks


def at_each_end(study: _Study) -> Iterator[_Study]:
    """With one range at a time at each of its ends."""
    for typed, given in study.ranges.items():
        key, whole = ranged(study, typed)
        yield from (with_values(study, {key: round(end) if whole else end}) for end in given.ends)


def ranges_kept(study: StudyKeys, keeps: Callable[[Key], bool]) -> dict[str, Range]:
    """For a study that loses some keys, or holds them fixed."""
    return {
        typed: given.model_copy(
            update={
                "moves_with": {o: rank for o, rank in given.moves_with.items() if keeps(key_in(study, o))}
            }
        )
        for typed, given in study.ranges.items()
        if keeps(key_in(study, typed))
    }


def _at(study: _Study, key: Key, value: float, name: str) -> _Study:
    try:
        return with_values(study, {key: value})
    except ModelError as error:
        raise ModelError(f"{spelt_key(key)} can't be {value:,.10g}: {error}", name) from None


def _number_in(study: StudyKeys, key: Key) -> Key | None:
    inside = (
        inner for inner, value in leaves(study) if inner[: len(key)] == key and type(value) in (int, float)
    )
    return next((inner for inner in inside if not _why_fixed(inner)), None)


def _why_fixed(key: Key) -> str | None:
    compare = "Compare its values with jackup sweep"
    match key:
        case ("uncertainties", *_):
            return "it is part of an uncertainty already. Give that more states, or a wider belief"
        case ("sites", _, "weather", name, *_) if name not in ("wave_scale", "shear"):
            return "it says how the record is read. Put the range on wave_scale or shear"
        case (
            ("life_years", *_)
            | ("sites", _, "turbines" | "start_year" | "life_years")
            | ("sites", _, "strings" | "rings" | "substations" | "export_cables", *_)
            | ("strategies", _, "from_year" | "to_year")
            | ("strategies", _, "vessels", _, "count" | "commit_years")
        ):
            return f"it frames the decision, which all lifetimes share. {compare}"
        case (first, *_) if first not in _OF_THE_WORLD:
            return f"it is the owner's to choose, and no unknown. {compare}"
    return None
