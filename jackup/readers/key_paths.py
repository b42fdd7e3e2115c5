"""Finding a key of an input from the way that it was typed, and writing other values in its place."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from jackup.errors import suggest
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from simulators.inputs import ModelError, as_given, written_in

_MOST_LISTED = 6


def key_in(study: BaseModel, typed: str) -> Key:
    """The whole path, or just enough of it to tell it from the others: `turbines`, `batch_repair.batch`."""
    words = _words(typed)
    # A range goes by the name of its key, which it mustn't be taken for.
    values = {key: value for key, value in leaves(study) if key[0] != "ranges" or words[0] == "ranges"}
    by_name = {spelt_key(key): key for key in values}
    if typed in by_name:
        return by_name[typed]
    fits = [key for key in values if _is_short_for(words, _words(spelt_key(key)))]
    if len(fits) == 1:
        return fits[0]
    if fits:
        more = ", ..." * (len(fits) > _MOST_LISTED)
        raise ModelError(
            f"several keys fit. Choose from: {', '.join(map(spelt_key, fits[:_MOST_LISTED]))}{more}."
        )
    block, _, last = typed.rpartition(".")
    # A mapping may gain an entry, and a block that the study leaves out may be started.
    short_for = [key for key in values if _is_short_for(_words(block), _words(spelt_key(key)))]
    blocks = [by_name[block]] if block in by_name else short_for
    if len(blocks) == 1 and isinstance(values[blocks[0]], dict | None):
        return (*blocks[0], last)
    names = by_name if block else {str(key[-1]): key for key in values}
    fix = suggest(typed, names)
    raise ModelError(
        f"the study has no such key. {fix if len(fix) < 200 else 'See docs/reference/study.md.'}"
    )


def value_at(study: BaseModel, key: Key) -> Any:
    """In plain values, a default included. None for a key that isn't there."""
    values = dict(leaves(study))
    block = values.get(key[:-1])
    written = written_in(block) if isinstance(block, BaseModel) else {}
    return as_given(written.get(str(key[-1]), values.get(key)))


def content_with(study: BaseModel, changes: Mapping[Key, Any]) -> dict[str, Any]:
    """As it was given, but for these. Nothing is validated."""
    content = as_given(study)
    for key, value in changes.items():
        block = content
        for depth, part in enumerate(key[:-1], start=1):
            if isinstance(block, dict) and block.get(part) is None:  # it was left to its defaults
                block[part] = as_given(dict(leaves(study)).get(key[:depth])) or {}
            block = block[part]
        block[key[-1]] = as_given(value)
    return content


def leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    if key:
        yield key, value
    if isinstance(value, BaseModel | dict):
        for name, inner in dict(value).items():
            yield from leaves(inner, (*key, name))
    elif isinstance(value, tuple) and all(isinstance(inner, BaseModel) for inner in value):
        for place, inner in enumerate(value):
            yield from leaves(inner, (*key, place))


def _words(key: str) -> list[str]:
    return key.replace("[", ".[").split(".")


def _is_short_for(words: list[str], whole: list[str]) -> bool:
    earlier = iter(whole[:-1])
    return words[-1] == whole[-1] and all(word in earlier for word in words[:-1])
