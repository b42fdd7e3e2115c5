"""What people read in place of a study's names. Keys, tables and whatever is typed keep the names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel

Part = Literal["strategy", "mode", "site", "vessel", "uncertainty", "state"]

_PARTS: dict[str, Part] = {
    "strategies": "strategy", "failures": "mode", "services": "mode", "sites": "site", "vessels": "vessel",
    "uncertainties": "uncertainty", "states": "state",
}  # fmt: skip
_CAPITALS = {"ahv", "cfd", "clv", "cms", "csov", "ctv", "fsv", "hlv", "hvac", "hvdc", "oem", "ppa", "sov"}


def label_of(name: str) -> str:
    """For a name with no `label`: batch_repair reads Batch repair, and oem_contract OEM contract."""
    words = [word.upper() if word in _CAPITALS else word for word in name.replace("_", " ").split()]
    if words and words[0].islower():
        words[0] = words[0][0].upper() + words[0][1:]
    return " ".join(words) or name


class Labels:
    """A study's labels: `labels("strategy", "batch_repair")`, or `labels("state", "high", of="failure_rate")`.

    Where two names of a kind would read alike, each is followed by its name.
    """

    def __init__(self, given: Iterable[tuple[Sequence[str], str | None]] = ()) -> None:
        """From the place in the study of each thing that has a name, with its `label` if it has one."""
        named: dict[tuple[Part, str, str], str | None] = {}
        for place, label in given:
            if len(place) > 1 and place[-2] in _PARTS:
                key = _PARTS[place[-2]], place[1] if place[-2] == "states" else "", place[-1]
                named[key] = named.get(key) or label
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
        return self._labels.get((part, of, name)) or label_of(name)


def _named_in(model: BaseModel, place: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str | None]]:
    for key, value in model:
        for name, part in value.items() if key in _PARTS and isinstance(value, Mapping) else ():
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
