"""Finding a study's key from the way that it was typed, reading its values, and making the changed studies."""

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from jackup.errors import InputError, suggest
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_file import parse_yaml
from jackup.study.loading import rebuilt
from jackup.study.model import Study
from simulators.inputs import as_given, written_in

MOST_POINTS = 500
_MOST_LISTED = 6
_NUMBER = r"\s*(-?\d{1,15}(?:\.\d{1,15})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::|\.\.){_NUMBER}(?::{_NUMBER})?")


def find_key(study: Study, typed: str) -> Key:
    """The whole path, or just enough of it to tell it from the others: `turbines`, `batch_repair.batch`."""
    values = dict(_leaves(study, ()))
    by_name = {spelt_key(key): key for key in values}
    if typed in by_name:
        return by_name[typed]
    words = _words(typed)
    fits = [key for key in values if _is_short_for(words, _words(spelt_key(key)))]
    if len(fits) == 1:
        return fits[0]
    if fits:
        more = ", ..." * (len(fits) > _MOST_LISTED)
        raise InputError(
            f"--vary {typed}: several keys fit. Choose from: {', '.join(map(spelt_key, fits[:_MOST_LISTED]))}{more}."
        )
    block, _, last = typed.rpartition(".")
    # A mapping may gain an entry, and a block that the study leaves out may be started.
    if block in by_name and isinstance(values[by_name[block]], dict | None):
        return (*by_name[block], last)
    names = by_name if block else {str(key[-1]): key for key in values}
    fix = suggest(typed, names)
    raise InputError(
        f"--vary {typed}: the study has no such key. {fix if len(fix) < 200 else 'See docs/reference/study.md.'}"
    )


def value_at(study: Study, key: Key) -> Any:
    """In plain values, a default included. None for a key that isn't there."""
    values = dict(_leaves(study, ()))
    block = values.get(key[:-1])
    written = written_in(block) if isinstance(block, BaseModel) else {}
    return as_given(written.get(str(key[-1]), values.get(key)))


def _leaves(value: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    if key:
        yield key, value
    if isinstance(value, BaseModel | dict):
        for name, inner in dict(value).items():
            yield from _leaves(inner, (*key, name))
    elif isinstance(value, tuple) and all(isinstance(inner, BaseModel) for inner in value):
        for place, inner in enumerate(value):
            yield from _leaves(inner, (*key, place))


def _words(key: str) -> list[str]:
    return key.replace("[", ".[").split(".")


def _is_short_for(words: list[str], whole: list[str]) -> bool:
    earlier = iter(whole[:-1])
    return words[-1] == whole[-1] and all(word in earlier for word in words[:-1])


def read_values(typed: str, text: str) -> list[Any]:
    """`1,2,5`, a range `1:6` or `1.5:3:0.5` with both its ends, or any YAML values with commas between."""
    place = f"--vary {typed}"
    if found := _RANGE.fullmatch(text):
        first, last, step = (Decimal(number or 1) for number in found.groups())
        if step <= 0 or last < first:
            raise InputError(f"{place}: the range {text} is empty. Write FIRST:LAST:STEP, rising.")
        if (count := int((last - first) / step) + 1) > MOST_POINTS:
            raise InputError(
                f"{place}: {count:,} values are over the limit of {MOST_POINTS}. Take a longer step."
            )
        return [(float if "." in text.replace("..", ":") else int)(first + n * step) for n in range(count)]
    try:
        return list(parse_yaml(f"values: [{text}]", place)[0]["values"])
    except InputError as error:
        raise InputError(re.sub(r", line \d+(, values(\[\d+\])?)?", "", str(error))) from None


def varied(study: Study, changes: Mapping[Key, Any]) -> Study:
    """Validated afresh. A state's new probability moves those of the other states in proportion."""
    content = as_given(study)
    for key, value in changes.items():
        block = content
        for depth, part in enumerate(key[:-1], start=1):
            if isinstance(block, dict) and block.get(part) is None:  # it was left to its defaults
                default = dict(_leaves(study, ())).get(key[:depth])
                block[part] = as_given(default) or {}
            block = block[part]
        block[key[-1]] = as_given(value)
    given: dict[str | int, set[str | int]] = {}
    for key in changes:
        match key:
            case ("uncertainties", name, "states", state, "probability"):
                given.setdefault(name, set()).add(state)
    for name, states in given.items():
        _share_out(content["uncertainties"][name]["states"], states)

    def place(key: Key) -> str:
        return f"--vary {point_words(changes)}" + f": {spelt_key(key)}" * (
            bool(key) and [key] != list(changes)
        )

    return rebuilt(study, content, place)


def point_words(changes: Mapping[Key, Any]) -> str:
    return ", ".join(f"{spelt_key(key)}={value}" for key, value in changes.items())


def _share_out(states: dict[str, Any], given: set[str | int]) -> None:
    chances = {name: state["probability"] for name, state in states.items()}
    if all(isinstance(chance, int | float) for chance in chances.values()):
        left = max(1 - math.fsum(chances[name] for name in states if name in given), 0)
        others = math.fsum(chances[name] for name in states if name not in given)
        for name in states.keys() - given if others else ():
            states[name]["probability"] *= left / others
