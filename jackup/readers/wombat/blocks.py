"""Blocks of WOMBAT's YAML that know which keys were read, and the notes on what an import changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from jackup.errors import InputError
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_file import Source
from jackup.readers.yaml_values import Unreadable
from jackup.words import listed

NoteKind = Literal["assumed", "approximated", "left_out", "warnings"]
_FLAGS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


@dataclass
class Notes:
    """Each message is given once, with everything that it is about."""

    _subjects: dict[tuple[NoteKind, str], dict[str, None]] = field(default_factory=dict)

    def add(self, kind: NoteKind, subject: str, message: str) -> None:
        self._subjects.setdefault((kind, message), {})[subject] = None

    def warn(self, *warnings: str) -> None:
        for warning in warnings:
            self.add("warnings", "", warning)

    def of(self, kind: NoteKind) -> tuple[str, ...]:
        return tuple(
            f"{listed(subjects)}: {message}" if any(subjects) else message
            for (its_kind, message), subjects in self._subjects.items()
            if its_kind == kind
        )


class LibraryBlock:
    """A `key: value` block. A key with no value counts as absent, as it does in WOMBAT."""

    def __init__(self, content: Any, source: Source, key: Key = ()) -> None:
        self.source, self.key = source, key
        if not isinstance(content, dict):
            raise InputError(f"{source.place(key)}: this needs `key: value` lines. Write them under it.")
        self._content: dict[str, Any] = {name: value for name, value in content.items() if value is not None}
        self._read: set[str] = set()
        self._inner: dict[Key, LibraryBlock] = {}

    def __contains__(self, key: str) -> bool:
        return key in self._content

    def __iter__(self) -> Iterator[str]:
        return iter(self._content)

    def label(self, *key: str | int) -> str:
        """For a note: the file's name and the key."""
        path = spelt_key((*self.key, *key))
        file = self.source.path.name if self.source.path else ""
        return f"{path} in {file}" if path else file

    def refusal(self, key: str, message: str) -> InputError:
        return InputError(f"{self.source.place((*self.key, key))}: {message}")

    def get(self, key: str, default: Any = None) -> Any:
        self._read.add(key)
        value = self._content.get(key, default)
        if isinstance(value, Unreadable):
            raise self.source.refusal(value.mistakes)
        return value

    def need(self, key: str) -> Any:
        if key not in self:
            raise self.refusal(key, "this is missing, and WOMBAT needs it too. Add it.")
        return self.get(key)

    def number(self, key: str, default: float | None = None, low: float = 0, high: float = 1e15) -> float:
        value = self.need(key) if default is None else self.get(key, default)
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            number = math.nan
        if key in self and not low <= number <= high:
            wanted = f"of {low:g} or more" if high >= 1e15 else f"from {low:g} to {high:g}"
            raise self.refusal(key, f"{value!r:.40} can't be used. Give a number {wanted}.")
        return number

    def text(self, key: str, default: str | None = None) -> str:
        value = self.need(key) if default is None else self.get(key, default)
        if isinstance(value, dict | list):
            raise self.refusal(key, "this needs one word or name. Write it after the colon.")
        return str(value).strip()

    def flag(self, key: str) -> bool:
        if (word := self.text(key, "false").lower()) not in _FLAGS:
            raise self.refusal(key, f"{word!r:.40} can't be used. Write true or false.")
        return _FLAGS[word]

    def codes(self, key: str) -> tuple[str, ...]:
        """Kinds of equipment, such as CTV."""
        given = self.need(key)
        codes = given if isinstance(given, list) else [given]
        if not codes or not all(isinstance(code, str) for code in codes):
            raise self.refusal(key, "this needs a code such as CTV, or a list of them. Write one.")
        return tuple(dict.fromkeys(code.strip().upper() for code in codes))

    def holds_block(self, key: str) -> bool:
        return isinstance(self._content.get(key), dict)

    def block(self, key: str) -> "LibraryBlock":
        return self.inner(self.get(key, {}), key)

    def blocks(self, key: str) -> list["LibraryBlock"]:
        """From a list or, as before WOMBAT 0.10, from a mapping by level."""
        given = self.get(key, [])
        if isinstance(given, dict) and not all(isinstance(item, dict | None) for item in given.values()):
            return [self.block(key)]
        if not isinstance(given, dict | list):
            raise self.refusal(key, "this needs a list of entries. Start each with a dash.")
        items = given.items() if isinstance(given, dict) else enumerate(given)
        return [self.inner(item, key, place) for place, item in items if item is not None]

    def inner(self, content: Any, *key: str | int) -> "LibraryBlock":
        if key not in self._inner:
            self._inner[key] = LibraryBlock(content, self.source, (*self.key, *key))
        return self._inner[key]

    def pass_over(self, *keys: str) -> None:
        """Keys that a note already answers for. With none named, all of them."""
        self._read.update(keys or self._content)

    def leave_out(self, notes: Notes, why: str, *keys: str) -> None:
        for key in keys:
            if key in self and self.get(key):
                notes.add("left_out", self.label(key), why)

    def unread(self) -> Iterator[str]:
        yield from (self.label(key) for key in self._content if key not in self._read)
        for block in self._inner.values():
            yield from block.unread()
