"""Changing one value in a YAML text, and leaving every other character where it is.

A parser's round trip would join lines and move comments. Each change is parsed again, and kept only if it gives
exactly the values that were wanted.
"""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ruamel.yaml import YAML, events

from jackup.errors import InputError
from jackup.readers.mistakes import Key, is_under
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_values import Unreadable, values_of

_PLAIN = re.compile(r"[^\W\d][\w./-]*( [\w./-]+)*|\d{4}-\d\d-\d\d")
_NOT_NAMES = {"true", "false", "null", "yes", "no", "on", "off"}


@dataclass
class _Span:
    """Where a value stands in the text. Its entry starts at `lead`, and its key, if any, ends at `named`."""

    start: int
    end: int
    lead: int
    named: int | None
    anchor: str | None
    is_alias: bool
    is_flow: bool = False
    inner: dict[str | int, "_Span"] = field(default_factory=dict)


@lru_cache(maxsize=4)  # an edit asks several times
def content_of(text: str) -> dict[str, Any]:
    """As plain values, which nothing may change. One that can't be read is empty, and validation says why."""
    return _plain(values_of(text, "the study")[0])


def value_in(content: Any, key: Key) -> Any:
    """None if it isn't there."""
    for part in key:
        is_listed = isinstance(content, list) and isinstance(part, int) and part < len(content)
        content = content[part] if is_listed or (isinstance(content, dict) and part in content) else None
    return content


def edited(text: str, key: Key, value: Any) -> str:
    """With None, the key is removed. An alias of what changes is written out, so that it keeps its values."""
    before = content_of(text)
    if (wanted := _with(before, key, value)) == before and value_in(before, key).__class__ is value.__class__:
        return text
    for attempt in _attempts(_unshared(text, key, before), key, wanted):
        with suppress(InputError):
            if content_of(attempt) == wanted:
                return attempt
    raise InputError(
        f"{spelt_key(key)}: this change can't be written into the file as it is. Make it in an editor."
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return "" if isinstance(value, Unreadable) or value != value else value


def _with(content: Any, key: Key, value: Any) -> Any:
    if not key:
        return value
    part, inner = key[0], _with(value_in(content, key[:1]), key[1:], value)
    if isinstance(part, int):
        items = content if isinstance(content, list) else []
        return [*items[:part], *[inner] * (inner is not None), *items[part + 1 :]]
    if not isinstance(content, dict):
        return content if inner is None else {part: inner}
    return {
        name: each for name, each in (content | {part: inner}).items() if name != part or inner is not None
    }


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_name(name)}: {_flow(inner)}" for name, inner in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _NOT_NAMES:
        return value
    return json.dumps(value, ensure_ascii=isinstance(value, str) and not value.isprintable())


def _name(name: str) -> str:
    return name if name.isdecimal() else _flow(name)


def _entry(part: str | int, value: Any, indent: int) -> str:
    """For a block. Blocks of blocks get lines of their own, as a person would write them."""
    if isinstance(part, int):
        return f"- {_flow(value)}"
    if isinstance(value, dict) and any(isinstance(inner, dict) for inner in value.values()):
        lines = (f"\n{' ' * (indent + 2)}{_entry(*each, indent + 2)}" for each in value.items())
        return f"{_name(part)}:{''.join(lines)}"
    return f"{_name(part)}: {_flow(value)}"


def _spans(text: str) -> _Span:
    with warnings.catch_warnings(action="ignore"):
        found = iter(list(YAML(typ="safe", pure=True).parse(re.sub("[\t\xa0]", " ", text))))

    def span_of(event: Any, name: Any = None) -> _Span:
        start, end = event.start_mark.index, event.end_mark.index
        lead, named = (name.start_mark.index, name.end_mark.index) if name else (start, None)
        span = _Span(start, end, lead, named, event.anchor, isinstance(event, events.AliasEvent))
        if not isinstance(event, events.CollectionStartEvent):
            span.end = start + len(text[start:end].rstrip())
            return span
        span.is_flow = bool(event.flow_style)
        while not isinstance(first := next(found), events.CollectionEndEvent):
            if isinstance(event, events.MappingStartEvent):
                inner = span.inner[getattr(first, "value", "")] = span_of(next(found), first)
            else:
                inner = span.inner[len(span.inner)] = span_of(first)
                inner.lead = inner.start if span.is_flow else text.rfind("-", 0, inner.start)
            span.end = inner.end
        span.end = first.end_mark.index if span.is_flow else span.end
        return span

    return span_of(next(event for event in found if isinstance(event, events.MappingStartEvent)))


def _walk(span: _Span, key: Key = ()) -> Iterator[tuple[Key, _Span]]:
    yield key, span
    for part, inner in span.inner.items():
        yield from _walk(inner, (*key, part))


def _unshared(text: str, key: Key, content: dict[str, Any]) -> str:
    anchors: dict[str | None, Key] = {}
    shared = []
    for place, span in _walk(_spans(text)) if "*" in text else ():
        if not span.is_alias:
            anchors[span.anchor] = place
        elif is_under(key, source := anchors[span.anchor]) or is_under(source, key):
            shared.append((span, _flow(value_in(content, source))))
    for span, written in reversed(shared):
        text = text[: span.start] + written + text[span.end :]
    return text


def _attempts(text: str, key: Key, wanted: dict[str, Any]) -> Iterator[str]:
    """From the least change to the greatest. A block that holds comments is never written afresh."""
    path = [_spans(text)]
    for part in key:
        if part not in path[-1].inner:
            break
        path.append(path[-1].inner[part])
    depth, span = len(path) - 1, path[-1]
    if depth < len(key):
        if span.inner and (new := value_in(wanted, key[: depth + 1])) is not None:
            yield _added(text, span, key[depth], new)
    else:
        if (new := value_in(wanted, key)) is not None:
            yield _replaced(text, span, new)
        yield _removed(text, path[-2], span)
        depth -= 1
    for outer in range(depth, 0, -1):
        if " #" not in text[path[outer].start : path[outer].end] or len(path[outer].inner) == 1:
            yield _replaced(text, path[outer], value_in(wanted, key[:outer]))


def _replaced(text: str, span: _Span, value: Any) -> str:
    start, written = (span.start, _flow(value)) if span.named is None else (span.named, f": {_flow(value)}")
    after = text[span.end :]
    if gap := re.match(" {2,}(?=#)", after):  # the comment stays in its column
        after = " " * max(len(gap[0]) + span.end - start - len(written), 2) + after[gap.end() :]
    return text[:start] + written + (after if "\n" not in text[start : span.end] else text[span.end :])


def _added(text: str, block: _Span, part: str | int, value: Any) -> str:
    last = list(block.inner.values())[-1]
    if block.is_flow:
        written = _flow(value) if isinstance(part, int) else _flow({part: value})[1:-1]
        return f"{text[: last.end]}, {written}{text[last.end :]}"
    indent, end = last.lead - _line_start(text, last.lead), _line_end(text, last.end)
    return f"{text[:end]}\n{' ' * indent}{_entry(part, value, indent)}{text[end:]}"


def _removed(text: str, block: _Span, span: _Span) -> str:
    if not block.is_flow:
        return text[: _line_start(text, span.lead)] + text[_line_end(text, span.end) + 1 :]
    entries = list(block.inner.values())
    place = entries.index(span)
    if place + 1 < len(entries):
        return text[: span.lead] + text[entries[place + 1].lead :]
    return text[: entries[place - 1].end if place else span.lead] + text[span.end :]


def _line_start(text: str, place: int) -> int:
    return text.rfind("\n", 0, place) + 1


def _line_end(text: str, place: int) -> int:
    return f"{text}\n".index("\n", place)
