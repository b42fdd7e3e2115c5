"""What people read in place of a study's names. Keys, tables and whatever is typed keep the names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel

Part = Literal["strategy", "mode", "site", "vessel", "uncertainty", "state"]

PARTS: dict[str, Part] = {
    "strategies": "strategy", "failures": "mode", "services": "mode", "sites": "site", "vessels": "vessel",
    "uncertainties": "uncertainty", "states": "state",
}  # fmt: skip
_CAPITALS = {"ahv", "cfd", "clv", "cms", "csov", "ctv", "fsv", "hlv", "hvac", "hvdc", "oem", "ppa", "sov"}


def label_of(name: str) -> str:
    """For a name with no `label`: batch_repair reads Batch repair, and oem_contract OEM contract.

    One with spaces or signs in it was written to be read, and stays as it is.
    """
    if not re.fullmatch(r"[^\W_][\w-]*", name):
        return name
    words = [word.upper() if word in _CAPITALS else word for word in name.replace("_", " ").split()]
    return capitalised(" ".join(words))


def capitalised(words: str) -> str:
    """Unless the first has capitals of its own, as eSOV has."""
    return words[0].upper() + words[1:] if words.partition(" ")[0].islower() else words


class Labels:
    """A study's labels: `labels("strategy", "batch_repair")`, or `labels("state", "high", of="failure_rate")`.

    Where two names of a kind would read alike, each is followed by its name.
    """

    def __init__(self, given: Iterable[tuple[Sequence[str], str | None]] = ()) -> None:
        """From the place in the study of each thing that has a name, with its `label` if it has one."""
        named: dict[tuple[Part, str, str], str | None] = {}
        for place, label in given:
            if len(place) > 1 and place[-2] in PARTS:
                key = PARTS[place[-2]], place[1] if place[-2] == "states" else "", place[-1]
                named[key] = named.get(key) or label
        self._given = {label for label in named.values() if label}
        self._names: dict[Part, dict[str, str]] = defaultdict(
            dict
        )  # each with the first uncertainty that has it
        for part, of, name in reversed(named):
            self._names[part][name] = of
        read = {key: label or label_of(key[2]) for key, label in named.items()}
        alike = Counter((*key[:2], label) for key, label in read.items())
        self._labels = {
            key: f"{label} ({key[2]})" if alike[(*key[:2], label)] > 1 else label
            for key, label in read.items()
        }

    @classmethod
    def of(cls, study: BaseModel) -> "Labels":
        return cls(_named_in(study, ()))

    def __call__(self, part: Part, name: str, of: str = "") -> str:
        return self._labels.get((part, of or self._names[part].get(name, ""), name)) or label_of(name)

    def in_a_sentence(self, part: Part, name: str, of: str = "") -> str:
        """As a common noun: main bearing. A label that the study gives stays as it was written."""
        label = self(part, name, of)
        is_capitalised = label not in self._given and name[:1].islower() and not label[1:2].isupper()
        return label[0].lower() + label[1:] if is_capitalised else label

    def names(self, part: Part) -> Collection[str]:
        return self._names[part]


def _named_in(model: BaseModel, place: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str | None]]:
    for key, value in model:
        for name, part in value.items() if key in PARTS and isinstance(value, Mapping) else ():
            if "label" in type(part).model_fields:
                yield (*place, key, name), part.label
                yield from _named_in(part, (*place, key, name))


def without_labels(dumped: Any) -> Any:
    """Plain values, less what changes no figure. Something that is itself named label is kept."""
    if isinstance(dumped, list):
        return list(map(without_labels, dumped))
    if not isinstance(dumped, dict):
        return dumped
    kept = ((key, part) for key, part in dumped.items() if key != "label" or not isinstance(part, str))
    return {key: without_labels(part) for key, part in kept}
