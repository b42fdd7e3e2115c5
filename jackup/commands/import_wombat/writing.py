"""A study as YAML with comments, in which the library's text stays text."""

import json
import re
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from jackup.words import printable

_WIDTH = 110
_NOT_NAMES = ("true", "false", "null", "yes", "no", "on", "off")


class Noted(NamedTuple):
    """A value with a comment on its line."""

    value: Any
    comment: str


class Lines(dict[str, Any]):
    """A block with a line for each key. Any other mapping is written within braces."""


def name_for(text: str, taken: Collection[str]) -> str:
    plain = unicodedata.normalize("NFKD", text).lower()
    stem = "_".join(re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c))))[:60]
    stem = stem or "unnamed"
    return next(
        name for n in range(1, len(taken) + 2) if (name := f"{stem}_{n}" if n > 1 else stem) not in taken
    )


def given(**keys: Any) -> dict[str, Any]:
    """Less those that are None."""
    return {key: value for key, value in keys.items() if value is not None}


def comment(text: str, first: str = "# ", later: str = "# ") -> list[str]:
    return textwrap.wrap(
        _one_line(text), _WIDTH, initial_indent=first, subsequent_indent=later, break_long_words=False
    )


def study_text(heading: Iterable[str], keys: Lines, notes: Mapping[str, Iterable[str]]) -> str:
    lines = [line for paragraph in heading for line in comment(paragraph)]
    for key, value in keys.items():
        block = list(_lines(Lines({key: value}), ""))
        lines += [""] * (len(block) > 1) + block
    for title, its in notes.items():
        lines += ["", f"# {title}", *(line for note in its for line in comment(note, "# - ", "#   "))]
    return "\n".join(lines) + "\n"


def _lines(block: Lines, indent: str) -> Iterator[str]:
    for key, entry in block.items():
        value, remark = entry if isinstance(entry, Noted) else (entry, "")
        after = f"  # {_one_line(remark)}" if remark else ""
        if isinstance(value, Lines) and value:
            yield f"{indent}{_flow(key)}:{after}"
            yield from _lines(value, indent + "  ")
        else:
            yield f"{indent}{_flow(key)}: {_flow(value)}{after}"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, float):
        return f"{float(f'{value:.7g}') if abs(value) < 1e5 else round(value, 2):.15g}"
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w.]*", value) and value.lower() not in _NOT_NAMES:
        return value
    return json.dumps(_one_line(value) if isinstance(value, str) else value, ensure_ascii=False)


def _one_line(text: str) -> str:
    return re.sub("[\ufffe\uffff]", "\ufffd", printable(" ".join(text.split())))
