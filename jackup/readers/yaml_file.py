"""Reading a YAML file into an input model, and listing all its mistakes by line and key."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from jackup.errors import InputError
from jackup.readers.mistakes import Checks, Key, Mistake, SeveralFaults, is_under, mistakes_in, refusal
from jackup.readers.salvage import Salvage
from jackup.readers.text import read_text
from jackup.readers.validation import (
    explain,
    keys_wanting_text,
    meant_key,
    spelt_key,
    too_new_for,
    unknown_keys,
)
from jackup.readers.yaml_values import unreadable_in, values_of
from jackup.words import listed
from simulators.inputs import ModelError

_Model = TypeVar("_Model", bound=BaseModel)
_SURE_LIKENESS = 0.8
_MOST_OTHER_LINES = 10


@dataclass(frozen=True)
class Source:
    """Where a model came from, so that a fault found later can still be placed."""

    path: Path | None = None
    lines: Mapping[Key, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    spelt: Mapping[Key, str] = field(default_factory=dict)  # each number and flag, as it was written

    def line(self, key: Sequence[str | int]) -> int | None:
        known = (tuple(key[:depth]) for depth in range(len(key), -1, -1))
        return next((self.lines[start] for start in known if start in self.lines), None)

    def place(self, key: Sequence[str | int]) -> str:
        line = self.line(key)
        parts = (str(self.path or "study"), f"line {line}" if line else "", spelt_key(key))
        return ", ".join(part for part in parts if part)

    @contextmanager
    def blaming(self, *key: str | int) -> Iterator[None]:
        """Place a refusal that arises at or under `key`."""
        try:
            yield
        except (ModelError, InputError) as error:
            raise self.refusal(mistakes_in(error, key)) from None

    def refusal(self, mistakes: Iterable[Mistake]) -> InputError:
        """In the order of their lines. A mistake in a block that aliases repeat is listed once."""
        inner_lines: dict[Key, list[int]] = {}
        for key, line in self.lines.items():
            inner_lines.setdefault(key[:-1], []).append(line)
        found: dict[object, tuple[int, str]] = {}
        for key, message, own_line, also in mistakes:
            line = own_line or self.line(key) or 0
            place = (Source(self.path, {key: own_line}) if own_line else self).place(key)
            others = sorted({other for other in map(self.line, also) if other and other != line})
            same = listed([f"line {other}" for other in others[:_MOST_OTHER_LINES]]) if others else ""
            text = f"{place}: {message}" + f" The same goes for {same}." * bool(same)
            written = inner_lines.get(key if key in self.lines else key[:-1], [line])
            found.setdefault((own_line or tuple(written), key[-1:] if line else key, message), (line, text))
        in_order = sorted(found.values(), key=lambda each: each[0])
        return refusal([text for _, text in in_order], str(self.path or "study"))


def read_yaml(path: Path, *, lenient: bool = False) -> tuple[dict[str, Any], Source]:
    """The file as plain values, for `validate`, which refuses those that are unreadable along with the rest.

    Keys are kept as written, so `2030:` and `true:` are names like any other. `lenient` is for another
    program's files: a key with no value holds None, and the last of two duplicates counts, with a warning.
    """
    text, notes = read_text(path, limit_mb=5)
    content, seen = values_of(text, path, lenient=lenient)
    return content, Source(path, seen.lines, (*notes, *seen.warnings), seen.spelt)


def parse_yaml(text: str, path: Path | str) -> tuple[dict[str, Any], Source]:
    """For values that no model will validate. `path` is what messages call the text."""
    content, seen = values_of(text, path)
    if mistakes := [mistake for _, value in unreadable_in(content) for mistake in value.mistakes]:
        raise Source(Path(path)).refusal(mistakes)
    return content, Source(None, seen.lines, tuple(seen.warnings), seen.spelt)


def validate(
    model: type[_Model],
    content: Any,
    source: Source,
    further: Callable[[_Model, Checks], object] | None = None,
) -> _Model:
    """The model, or an `InputError` that lists every mistake that can be found.

    A number that stands where a name belongs is that name, as written: `1.10` is not `1.1`. A number in quotes
    that stands where a number belongs is that number. Both are changed in `content`.

    `further` makes the checks that a valid input meets only when it is used, such as those of the files that it
    names. It is called only if there are other mistakes, with what `Salvage` could keep.
    """
    misspelt: list[Mistake] = []
    unquoted: set[Key] = set()
    while True:
        try:
            valid = model.model_validate(content)
        except ValidationError as error:
            mistakes, unknown = explain(error, model, content), unknown_keys(error, model, content)
            names = keys_wanting_text(error, content) & source.spelt.keys()
        else:
            if not misspelt and not any(unreadable_in(content)):
                return valid
            mistakes, unknown, names = [], {}, set()
        quoted = {m.key for m in mistakes if m.key in source.spelt and isinstance(_at(content, m.key), str)}
        if too_new_for(model, content):
            raise source.refusal(mistakes)
        if names or quoted - unquoted:
            for key in names:
                _at(content, key[:-1])[key[-1]] = source.spelt[key]
            for key in quoted - unquoted:
                _at(content, key[:-1])[key[-1]] = _number(source.spelt[key])
            unquoted |= quoted | names
        elif (renamed := _block_renamed(content, source, unknown)) is not None:
            misspelt += [mistake for mistake in mistakes if mistake.key == renamed[0]]
            source = renamed[1]
        else:
            raise source.refusal([*misspelt, *_with_the_rest(model, content, mistakes, unknown, further)])


def _at(content: Any, key: Key) -> Any:
    try:
        return reduce(getitem, key, content)
    except (LookupError, TypeError):
        return None


def _number(text: str) -> int | float:
    return int(text) if text.strip().lstrip("+-").isdigit() else float(text)


def _block_renamed(
    content: Any, source: Source, unknown: Mapping[Key, type[BaseModel] | None]
) -> tuple[Key, Source] | None:
    """Give a block that is plainly misspelt its right key, so that what it holds can be judged too."""
    for key, model in unknown.items():
        meant, outer = meant_key(key[-1], model, _SURE_LIKENESS), _at(content, key[:-1])
        if key in source.lines and meant and meant not in outer and _is_block(outer[key[-1]]):
            outer[meant] = outer.pop(key[-1])
            lines, spelt = (_also_under(known, key, meant) for known in (source.lines, source.spelt))
            return key, replace(source, lines=lines, spelt=spelt)
    return None


def _is_block(value: Any) -> bool:
    return isinstance(value[0] if value and isinstance(value, list) else value, dict)


def _also_under(known: Mapping[Key, Any], old: Key, name: str) -> dict[Key, Any]:
    moved = {(*old[:-1], name, *key[len(old) :]): value for key, value in known.items() if is_under(key, old)}
    return {**known, **moved}


def _with_the_rest(
    model: type[_Model],
    content: Any,
    mistakes: list[Mistake],
    unknown: Iterable[Key],
    further: Callable[[_Model, Checks], object] | None,
) -> list[Mistake]:
    """Add what is unreadable, and what the checks across keys find in the sound part."""
    salvage = Salvage(strays={key[-1] for key in unknown})
    sound = salvage.block(model, content)
    if further:
        further(sound, salvage.checks)
    if faults := salvage.checks.faults:
        listed_already = {(key, m.message) for m in mistakes for key in (m.key, *m.also)}
        new = [fault for fault in faults if (fault.key, str(fault)) not in listed_already]
        mistakes = mistakes + (mistakes_in(SeveralFaults(new)) if new else [])
    unreadable = dict(unreadable_in(content))
    # Every check stumbles on an unreadable value, and on a list that holds one.
    spoilt = {*unreadable, *(key[:-1] for key in unreadable if isinstance(key[-1], int))} - {*unknown}
    # The pieces of 1,000,000 are one mistake.
    own = {(key, m.line): m for key, value in unreadable.items() for m in reversed(value.mistakes)}
    return [*own.values(), *(mistake for mistake in mistakes if mistake.key not in spoilt)]
