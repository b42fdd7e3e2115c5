"""YAML text as plain values, with the line of each key. What would be lost or misread is marked."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import ReaderError

from jackup.errors import InputError
from jackup.readers.mistakes import Key, Mistake
from jackup.readers.validation import spelt_key

MAX_CHARACTERS = 500_000
MAX_VALUES = 100_000  # counted with aliases written out
MAX_DEPTH = 30

_TAG = "tag:yaml.org,2002:"
# Gaps that look like a space, where they can mean nothing else: the parser takes none of them for one.
_ODD_GAPS = re.compile(r"(?<=[:,])[\t\xa0]+|[\t\xa0](?=[ \t\xa0]{0,99}(?:#|$))", re.MULTILINE)
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d\d?\.\d[05]0")
_NUMBER = re.compile(r"[+-]?(\d{1,30}\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)


@dataclass(eq=False)
class Unreadable:
    """Stands in the place of a value, so that the rest of the file can be judged. No model accepts it."""

    mistakes: list[Mistake]


def unreadable_in(value: Any, key: Key = ()) -> Iterator[tuple[Key, Unreadable]]:
    if isinstance(value, Unreadable):
        yield key, value
    elif isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from unreadable_in(inner, (*key, part))


def values_of(text: str, path: Path | str, *, lenient: bool = False) -> tuple[dict[str, Any], "Builder"]:
    """`path` is what messages call the text. A fault of syntax leaves nothing to judge, so it is raised."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path}: the file is over {MAX_CHARACTERS:,} characters. Is it the right one?")
    if text.count(",") + text.count("\n") > MAX_VALUES:
        raise InputError(f"{path}: the file has over {MAX_VALUES:,} values, the limit. Simplify it.")
    builder = Builder(path, text, lenient=lenient)
    text = _ODD_GAPS.sub(lambda gap: " " * len(gap[0]), text)
    try:
        with warnings.catch_warnings(action="ignore"):  # about reused anchors, which YAML allows
            root = builder.yaml.compose(text)
    except RecursionError:
        raise InputError(f"{path}: values are nested over {MAX_DEPTH} deep. Is it the right file?") from None
    except (YAMLError, AssertionError, ValueError) as error:
        raise InputError(_syntax_message(path, text, error)) from None
    if not isinstance(root, MappingNode):
        raise InputError(f"{path}: the file holds no `key: value` lines. Is it the right one?")
    return builder.block(root, ()), builder


def _syntax_message(path: Path | str, text: str, error: Exception) -> str:
    if isinstance(error, ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return f"{path}, line {line}: there is an invisible control character here. Type the line again."
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return f"{path}: this is not YAML ({str(error).splitlines()[0]}). Save it as plain text."
    line, fault = _syntax_fault(text.split("\n"), error)
    return f"{path}, line {line + 1}: {fault}"


def _syntax_fault(lines: list[str], error: MarkedYAMLError) -> tuple[int, str]:
    """The parser often stumbles a line or more after the mistake, so look back for the common ones."""
    line, problem = error.problem_mark.line, str(error.problem)
    if "\t" in "".join(lines[line : line + 1]):
        return line, "YAML doesn't allow a tab here. Use spaces."
    if "".join(lines[line : line + 1]).startswith("```"):
        return line, "this line of backticks is Markdown, not YAML. Remove it, and the one that matches it."
    if "another document" in problem:
        return line, "a second document starts here. Remove the ---, or keep one document in each file."
    if "undefined alias" in problem:
        return (
            line,
            f"{problem.removeprefix('found ')}. Mark a value above with & and that name, or use quotes.",
        )
    if "expected ':'" in problem or "mapping values are not allowed" in problem:
        bare = [(number, text.partition("#")[0].rstrip()) for number, text in enumerate(lines[:line])]
        for number, text in [pair for pair in bare if pair[1]][-1:]:
            if not re.search(r":( |$)", text):
                return number, "this line needs a colon and a space after its key. Write `key: value`."
    opened = f", in what starts on line {error.context_mark.line + 1}" if error.context_mark else ""
    return line, (
        f"this is not valid YAML ({problem}{opened}). "
        "Check the indents, brackets and colons, and put quotes round text that holds them."
    )


class Builder:
    """Turns YAML nodes into plain values, noting each key's line and how each number was written."""

    def __init__(self, path: Path | str, text: str, *, lenient: bool = False) -> None:
        self.yaml = YAML(typ="safe", pure=True)
        self.lines: dict[Key, int] = {}
        self.spelt: dict[Key, str] = {}
        self.warnings: list[str] = []
        self._path, self._text, self._lenient = path, text, lenient
        self._values = 0

    def block(self, node: Node, key: Key) -> dict[str, Any]:
        entries = self._entries(node, key, len(key))
        self.lines.update({(*key, name): _line(named) for name, (named, _) in entries.items()})
        return {name: self._build(value, (*key, name)) for name, (_, value) in entries.items()}

    def _build(self, node: Node | Unreadable, key: Key) -> Any:
        if isinstance(node, Unreadable):
            return node
        self._count(node, len(key))
        if isinstance(node, MappingNode):
            return self.block(node, key)
        if isinstance(node, SequenceNode):
            self.lines.update({(*key, n): _line(item) for n, item in enumerate(node.value)})
            return [self._build(item, (*key, n)) for n, item in enumerate(node.value)]
        return self._scalar(node, key)

    def _count(self, node: Node, depth: int) -> None:
        self._values += 1 + (len(node.value) // 100 if isinstance(node, ScalarNode) else 0)
        if self._values > MAX_VALUES or depth > MAX_DEPTH:
            limits = f"over {MAX_VALUES:,} values or nested over {MAX_DEPTH} deep"
            raise self._refusal(node, (), f"with its aliases written out, the file is {limits}. Simplify it.")

    def _entries(self, node: Node, key: Key, depth: int) -> dict[str, tuple[Node, Node | Unreadable]]:
        """Each key's node and its value's. Own keys win over merged ones, and earlier merges over later."""
        self._count(node, depth)
        if not isinstance(node, MappingNode):
            raise self._refusal(node, key, "<< can only merge `key: value` blocks. Point it at one.")
        merged: dict[str, tuple[Node, Node | Unreadable]] = {}
        own: dict[str, tuple[Node, Node | Unreadable]] = {}
        for name_node, value_node in node.value:
            self._count(name_node, depth)
            if name_node.tag == f"{_TAG}merge":
                for block in value_node.value if isinstance(value_node, SequenceNode) else [value_node]:
                    merged = self._entries(block, key, depth + 1) | merged
                continue
            name, value = self._entry(name_node, value_node, key, next(reversed(own), None))
            if name not in own:
                own[name] = name_node, value
                continue
            first, earlier = own[name]
            if self._lenient:
                place = self._place(name_node, (*key, name))
                self.warnings.append(f"{place}: this key is on line {_line(first)} too, which was left out.")
                own[name] = name_node, value
                continue
            if not isinstance(value, Unreadable):
                value = _unreadable(
                    name_node, (*key, name), f"duplicate key, first on line {_line(first)}. Keep one."
                )
            before = earlier.mistakes if isinstance(earlier, Unreadable) else []
            own[name] = first, Unreadable(before + value.mistakes)
        return merged | own

    def _entry(self, node: Node, value: Node, key: Key, last: str | None) -> tuple[str, Node | Unreadable]:
        """An empty value is refused, because an optional key would take it as "no limit" or "no price"."""
        if not isinstance(node, ScalarNode) or _NOT_TEXT.search(node.value):
            raise self._refusal(node, key, "a key must be plain text. Write it as a simple name.")
        name = str(node.value)
        if value.tag != f"{_TAG}null" or value.value:
            return name, value
        if name[:1].isdigit() and self._splits_a_number(node):
            fault = "follows a comma. Write numbers with a decimal point and no thousands separators."
            return last or name, _unreadable(node, key, f"'{name}' {fault}")
        if ":" in name:
            return name.partition(":")[0], _unreadable(
                node, key, f"'{name}' needs a space after its colon. Add one."
            )
        if self._lenient:
            return name, value
        return name, _unreadable(node, (*key, name), "this has no value. Give one, or remove the key.")

    def _scalar(self, node: Node, key: Key) -> Any:
        kind, text = str(node.tag).removeprefix(_TAG), node.value
        if _NOT_TEXT.search(text):
            return _unreadable(
                node, key, "a backslash in double quotes makes this unreadable. Use single quotes."
            )
        if _LIKE_THOUSANDS.fullmatch(text.strip()):
            warning = f"{text} was read as {float(text):g}. If its point separates thousands, remove it."
            self.warnings.append(f"{self._place(node, key)}: {warning}")
        if kind in ("str", "timestamp", "value"):
            if _NUMBER.fullmatch(text.strip()):
                self.spelt[key] = text
            # An odd gap within text was made a space only for the parser's sake.
            typed = self._text[node.start_mark.index : node.end_mark.index].strip("'\"")
            return typed if typed.replace("\xa0", " ") == text.replace("\xa0", " ") else text
        if kind not in ("int", "float", "bool", "null"):
            return _unreadable(node, key, f"the tag {node.tag} isn't supported. Remove it.")
        if kind == "int" and re.fullmatch(r"0\d\d", text) and self._splits_a_number(node):
            return _unreadable(node, key, f"'{text}' follows a comma. Drop the thousands separators.")
        try:
            value = self.yaml.constructor.construct_object(node)
            float(value or 0)
        except (ValueError, KeyError, IndexError, OverflowError, YAMLError):
            fault = f"'{text[:40]}' can't be read as a number of any usual size. Write it plainly."
            return _unreadable(node, key, fault)
        if value is not None:
            self.spelt[key] = text
        return value

    def _splits_a_number(self, node: Node) -> bool:
        """Within brackets, YAML reads 1,000 as two entries."""
        start = node.start_mark.index
        return bool(re.fullmatch(r"\d,", self._text[max(start - 2, 0) : start]))

    def _place(self, node: Node, key: Key) -> str:
        return ", ".join(filter(None, (str(self._path), f"line {_line(node)}", spelt_key(key))))

    def _refusal(self, node: Node, key: Key, message: str) -> InputError:
        return InputError(f"{self._place(node, key)}: {message}")


def _unreadable(node: Node, key: Key, message: str) -> Unreadable:
    return Unreadable([Mistake(key, message, _line(node))])


def _line(node: Node) -> int:
    return int(node.start_mark.line) + 1
