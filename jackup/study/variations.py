"""Finding a study's key from the way that it was typed, reading its values, and making the changed studies."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from jackup.errors import InputError, blaming
from jackup.readers.key_paths import content_with, key_in
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_file import parse_yaml
from jackup.study.loading import rebuilt
from jackup.study.model import Study
from simulators.inputs import ModelError

MOST_POINTS = 500
_NUMBER = r"\s*(-?\d{1,15}(?:\.\d{1,15})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::|\.\.){_NUMBER}(?::{_NUMBER})?")


def find_key(study: Study, typed: str) -> Key:
    with blaming(f"--vary {typed}", ModelError):
        return key_in(study, typed)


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
    content = content_with(study, changes)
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
