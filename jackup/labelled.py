"""A stored result with labels in place of its study's names, so that all that is drawn from it shows those.

It goes by what each key holds, so a strategy may share its name with a key, a state or a word of English.
"""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import is_dataclass
from typing import Any, TypeVar, cast

from jackup.labels import PARTS, Labels, Part

_Result = TypeVar("_Result")

# What the names under a key are: for each level of mappings, and then for the values.
_HOLDS: dict[str, tuple[Part | None, ...]] = {
    key: cast("tuple[Part | None, ...]", parts)
    for keys, parts in (
        ("strategy strategies previous current runner_up best_fixed better worse", ("strategy",)),
        ("choice first_choice above below bands spans", ("strategy",)),
        ("first_choices fixed_strategies fixed contracts frameworks act_days_ahead", ("strategy", None)),
        ("last_repairs extra_cost insurance tuned terms differences", ("strategy", None)),
        ("mode modes", ("mode",)),
        ("by_mode failures_by_mode spares stock", ("mode", None)),
        ("site", ("site",)),
        ("by_site", ("site", None)),
        ("vessel", ("vessel",)),
        ("by_vessel", ("vessel", None)),
        ("uncertainty", ("uncertainty",)),
        ("state", ("state",)),
        ("information uncertainties signals count_labels", ("uncertainty", None)),
        ("counted_modes", ("uncertainty", "mode")),
        ("when states evidence", ("uncertainty", "state")),
        ("prior posterior", ("uncertainty", "state", None)),
        ("expected", ("state", None)),
        ("choices", ("state", "strategy")),
    )
    for key in keys.split()
}
_SENTENCES = {
    "words", "description", "label", "name", "nodes", "count", "count_labels", "left_out", "terms", "differences",
    "warnings",
}  # fmt: skip
# In a sentence, a name that may be a plain word is taken for a name only after one of these.
_AFTER: dict[Part, str] = {
    "strategy": r"^|\b(?:Always|On|with|to|from|or|and|under|keeping|separate|insurance of) ",
    "uncertainty": r"^|\b(?:If|if|and|that|Of|of) |, ",
    "mode": r"^|\b(?:of|and|Insure) |[×,] |\(",
    "vessel": r"\bthe |× ",
    "site": r"\bat ",
}
_TO_BE_TYPED = re.compile(r", line \d| --\w|^--\w")


def with_labels(result: _Result, labels: Labels) -> _Result:
    labelled: _Result = _Labeller(labels).record(result, "")
    return labelled


class _Labeller:
    def __init__(self, labels: Labels) -> None:
        self._labels = labels

        def any_of(part: Part) -> str:
            return "|".join(map(re.escape, sorted(labels.names(part), key=len, reverse=True))) or "(?!)"

        states = f"(?:{any_of('state')})"
        self._state = re.compile(rf"(?<!\w){states}(?!\w)")
        parts = [
            rf"(?P<{part}>{any_of(part)})"
            + rf"(?P<states>(?: is)? {states}(?:(?:,| or) {states})*)?" * (part == "uncertainty")
            for part in _AFTER
        ]
        self._name = re.compile(rf"(?<![\w.=/-])(?:{'|'.join(parts)})(?![\w=-]|\.\w)")

    def record(self, record: Any, of: str) -> Any:
        """`of` is the uncertainty whose states are meant, where that is known."""
        given = record._asdict() if isinstance(record, tuple) else vars(record)  # type: ignore[attr-defined]
        of = given.get("uncertainty") or of
        fields = {
            key: value if key == "settings" else self._value(value, _HOLDS.get(key, (None,)), key, of)
            for key, value in given.items()
        }
        if isinstance(record, tuple):
            return type(record)(**fields)
        vars(changed := copy(record)).update(fields)
        return changed

    def _value(self, value: Any, parts: tuple[Part | None, ...], key: str, of: str) -> Any:
        if isinstance(value, str):
            if key in _SENTENCES:
                return (
                    value if key == "warnings" and _TO_BE_TYPED.search(value) else self._sentence(value, of)
                )
            return self._label(parts[-1], value, of, key)
        if is_dataclass(value) or hasattr(value, "_fields"):
            return self.record(value, of)
        if isinstance(value, Mapping) and key == "ranges":
            return {self._range(path): its for path, its in value.items()}
        if isinstance(value, Mapping):
            part, inner = (parts[0], parts[1:]) if len(parts) > 1 else (None, parts)
            return {
                self._label(part, name, of, key): self._value(
                    its, inner, key, name if part == "uncertainty" else of
                )
                for name, its in value.items()
            }
        if isinstance(value, list | tuple):
            return type(value)(self._value(item, parts, key, of) for item in value)
        return value

    def _label(self, part: Part | None, name: Any, of: str = "", key: str = "") -> Any:
        """Strategies and sites have proper names. The rest are common nouns, unless they head a table's rows."""
        if part is None or name not in self._labels.names(part):
            return name
        is_proper = part in ("strategy", "site") or key.startswith("by_")
        return self._labels(part, name, of) if is_proper else self._labels.in_a_sentence(part, name, of)

    def _range(self, path: str) -> str:
        """failures.gearbox.repair_hours reads gearbox: repair hours."""
        steps = path.split(".")
        words: list[str] = []
        for before, step in zip(["", *steps], steps, strict=False):
            if before in PARTS and step in self._labels.names(PARTS[before]):
                words[-1] = self._label(PARTS[before], step)
            else:
                words.append(step.replace("_", " "))
        return ", ".join(words[:-1]) + ": " * (len(words) > 1) + words[-1]

    def _sentence(self, text: str, of: str) -> str:
        def label(found: re.Match[str]) -> str:
            part = next(part for part in _AFTER if found[part])
            name, states = found[part], found["states"] or ""
            if not ("_" in name or re.search(f"(?:{_AFTER[part]})$", text[: found.start()])):
                return found[0]
            return str(self._label(part, name)) + self._state.sub(
                lambda s: self._label("state", s[0], name), states
            )

        if text in self._labels.names("state") and text not in self._labels.names("strategy"):
            return str(self._label("state", text, of))
        return self._name.sub(label, text)
