"""The study's forms, made from its schema, so that a new key has a field with no more work."""

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any, Literal

from decision.framing.best_of import BEST_OF
from jackup.labels import label_of
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.study.schema import study_schema

Schema = dict[str, Any]
Shape = Literal["value", "block", "named", "list"]

_ANY: Schema = {"anyOf": [{"type": "number"}, {"type": "object", "additionalProperties": True}]}
_BEST_OF = re.compile(r"best[ _]of:? *(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"([+-]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[+-]?\d{1,2})?) ?(%?)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_FLAGS = {"yes": True, "no": False, "true": True, "false": False}


@dataclass
class FormField:
    """One key of the study: a `value` to type or pick, or a `block`, `named` entries or a `list` of fields."""

    key: Key
    title: str
    value: Any
    forms: list[Schema]  # those that the schema allows, without null
    is_needed: bool
    help: str = ""
    unit: str = ""
    default: Any = None
    names: list[str] = field(default_factory=list)  # worth suggesting
    shape: Shape = "value"
    inner: list["FormField"] = field(default_factory=list)
    is_entry: bool = False
    mistakes: list[str] = field(default_factory=list)

    @property
    def spelt(self) -> str:
        return spelt_key(self.key)

    @property
    def text(self) -> str:
        return shown(self.value, is_money="money" in self.unit)

    @property
    def placeholder(self) -> str:
        return shown(self.default)

    @property
    def options(self) -> list[str]:
        """Empty unless there are only a few values to pick from."""
        options: list[str] = []
        for form in self._simple:
            if not (its := form.get("enum") or [True, False] * (form.get("type") == "boolean")):
                return []
            options += map(shown, its)
        return list(dict.fromkeys([*options, *[self.text] * bool(self.text)])) if options else []

    @property
    def shapes(self) -> dict[Shape, Schema]:
        plain = (form for form in reversed(self.forms) if not _is_best_of(form))
        return dict(reversed({_shape(form): form for form in plain}.items()))

    @property
    def is_date(self) -> bool:
        return bool(self.forms) and all(form.get("format") == "date" for form in self.forms)

    @property
    def is_open(self) -> bool:
        """Whether it has fields within it to show."""
        return self.shape != "value" and (isinstance(self.value, dict | list) or self.is_needed)

    @property
    def is_idle(self) -> bool:
        """Left to its default, and so folded away."""
        return self.value is None and not (self.is_needed or self.mistakes)

    @property
    def _simple(self) -> list[Schema]:
        return [form for form in self.forms if _shape(form) == "value"]

    def walk(self) -> Iterator["FormField"]:
        yield self
        for inner in self.inner:
            yield from inner.walk()

    def read(self, typed: str) -> Any:
        """What doesn't fit stays text, for the study's own validation to explain. None removes the key."""
        if not (typed := typed.strip()):
            return "" if self.is_entry else None
        if (tried := _BEST_OF.fullmatch(typed)) and any(map(_is_best_of, self.forms)):
            return {BEST_OF: [_scalar(part, self._simple) for part in _parts(tried[1])]}
        if "money" in self.unit and _THOUSANDS.fullmatch(typed):
            typed = typed.replace(",", "")
        lists = [form for form in self._simple if "array" in _types(form)]
        singles = [form for form in self._simple if _types(form) != ["array"]]
        parts, is_word = _parts(typed), any(form.get("const") == typed for form in singles)
        if lists and not is_word and (len(parts) > 1 or not any("const" not in form for form in singles)):
            return [_scalar(part, _item_forms(lists[0])) for part in parts]
        return _scalar(parts[0] if lists and parts else typed, singles)

    def blank(self, shape: Shape | None = None) -> Any:
        """What it starts as, when it is added or given another shape."""
        return _blank(self.shapes[shape] if shape else next(iter(self.shapes.values())), self.default)

    def blank_entry(self) -> Any:
        return _blank(_forms(_entry_schema(self.shapes[self.shape]))[0], None)

    def kept_as(self, tag: str, kind: str) -> dict[str, Any]:
        """Of a hire or a vessel that becomes another kind: the keys that it keeps."""
        for form in self.forms:
            if (keys := form.get("properties", {})).get(tag, {}).get("const") == kind:
                return {name: value for name, value in (self.value | {tag: kind}).items() if name in keys}
        return dict(self.value)


def form_of(content: dict[str, Any]) -> FormField:
    root = _field((), "Study", content, _schema(), is_needed=True)
    fields = list(root.walk())
    numbers = [each.spelt for each in fields if type(each.value) in (int, float) and each.key[0] != "ranges"]
    for each in fields:
        if len(each.names) == 1 and each.names[0].startswith("@"):
            named = numbers if each.names == ["@numbers"] else content.get(each.names[0][1:])
            each.names = list(map(str, named)) if isinstance(named, dict | list) else []
    return root


def mark(root: FormField, mistakes: list[tuple[str, str]]) -> list[tuple[FormField, str]]:
    """Put each mistake at the innermost field that holds its key, and give them with those."""
    fields, marked = sorted(root.walk(), key=lambda each: -len(each.spelt)), []
    for key, message in mistakes:
        at = next(f for f in fields if not f.key or re.match(rf"{re.escape(f.spelt)}($|[.\[ ])", key))
        message = f"{key}: {message}" if key and not at.key else message
        at.mistakes.append(message)
        marked.append((at, message))
    return marked


def shown(value: Any, *, is_money: bool = False) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        parts = (shown(each) for each in value)
        return ", ".join(
            '"' + part.replace('"', '""') + '"' if re.search('[,"]', part) else part for part in parts
        )
    if isinstance(value, dict):
        return f"best of {shown(value[BEST_OF])}" if BEST_OF in value else ""
    if isinstance(value, int | float) and math.isfinite(value):
        return format(Decimal(repr(value)).normalize(), ",f" if is_money else "f")
    return "" if value is None else str(value)


@cache
def _schema() -> Schema:
    return study_schema()


def _forms(schema: Schema) -> list[Schema]:
    if "$ref" in schema:
        return [_schema()["$defs"][schema["$ref"].rpartition("/")[2]]]
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return [form for option in options for form in _forms(option)]
    return [] if schema.get("type") == "null" else [schema]


def _types(form: Schema) -> list[str]:
    return kinds if isinstance(kinds := form.get("type", "string"), list) else [kinds]


def _item_forms(form: Schema) -> list[Schema]:
    return _forms(form.get("items") or form["prefixItems"][0])


def _is_best_of(form: Schema) -> bool:
    return BEST_OF in form.get("properties", {})


def _shape(form: Schema) -> Shape:
    if "object" in _types(form):
        return "block" if "properties" in form else "named"
    is_nested = "array" in _types(form) and any({"object", "array"} & {*_types(f)} for f in _item_forms(form))
    return "list" if is_nested else "value"


def _entry_schema(form: Schema) -> Schema:
    inner = form.get("items") or form.get("additionalProperties")
    return inner if isinstance(inner, dict) else _ANY


def _blank(form: Schema, default: Any) -> Any:
    if (shape := _shape(form)) != "block":
        return {"value": "", "named": {}, "list": []}[shape]
    if isinstance(default, dict):
        return {name: value for name, value in default.items() if isinstance(value, int | float)}
    return {name: its["const"] for name, its in form["properties"].items() if "const" in its}


def _parts(typed: str) -> list[str]:
    (row,) = csv.reader([" ".join(typed.splitlines())], skipinitialspace=True)
    return [part.strip() for part in row if part.strip()]


def _scalar(typed: str, forms: list[Schema]) -> Any:
    kinds = {kind for form in forms for kind in _types(form)}
    if "boolean" in kinds and typed.lower() in _FLAGS:
        return _FLAGS[typed.lower()]
    if kinds & {"number", "integer"} and (found := _NUMBER.fullmatch(typed)):
        number = Decimal(found[1]) / (100 if found[2] else 1)
        return int(number) if number == int(number) else float(number)
    return typed


def _field(key: Key, title: str, value: Any, schema: Schema, *, is_needed: bool, unit: str = "") -> FormField:
    forms = _forms(schema)
    options = (schema, *schema.get("anyOf", ()))
    made = FormField(
        key,
        title,
        value,
        forms,
        is_needed,
        help=schema.get("description", ""),
        unit=schema.get("x-unit", unit),
        default=next((each["default"] for each in options if "default" in each), None),
        names=list(schema.get("x-names", ())),
    )
    form = _form_for(made)
    made.shape = _shape(form)
    if made.is_open and made.shape == "block":
        made.inner = list(_keys_of(made, form))
    elif isinstance(value, dict | list) and made.shape != "value":
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            title = _entry_title(part, inner)
            entry = _field((*key, part), title, inner, _entry_schema(form), is_needed=True, unit=made.unit)
            entry.is_entry = True
            made.inner.append(entry)
    return made


def _form_for(made: FormField) -> Schema:
    """The one that its value has, or comes nearest to having."""
    value, shapes = made.value, made.shapes
    if isinstance(value, dict):
        if isinstance(tried := value.get(BEST_OF), list) and any(map(_is_best_of, made.forms)):
            is_simple = "value" in shapes and not any(isinstance(each, dict | list) for each in tried)
            return shapes["value"] if is_simple else next(filter(_is_best_of, made.forms))
        for form in made.forms:
            if any(
                "const" in its and its["const"] == value.get(n)
                for n, its in form.get("properties", {}).items()
            ):
                return form
        order: tuple[Shape, ...] = ("named", "block")
    else:
        order = ("list", "value") if isinstance(value, list) else ("value",)
    with suppress(StopIteration):
        return next(shapes[shape] for shape in order if shape in shapes)
    return next(iter(shapes.values()), {})


def _keys_of(block: FormField, form: Schema) -> Iterator[FormField]:
    """In the order of their help, with any key that the schema doesn't know last, so that it can be removed."""
    given = block.value if isinstance(block.value, dict) else {}
    for name, schema in sorted(form["properties"].items(), key=lambda item: item[1].get("x-order", math.inf)):
        if "const" in schema:
            kinds = [
                each["properties"][name]["const"]
                for each in block.forms
                if name in each.get("properties", {})
            ]
            if len(kinds) == 1 and given.get(name, kinds[0]) == kinds[0]:
                continue
            schema = schema | {"enum": kinds}
        is_needed = name in form.get("required", ())
        title = schema["title"] if "x-order" in schema else label_of(name)
        yield _field(
            (*block.key, name),
            title,
            given.get(name),
            schema,
            is_needed=is_needed,
            unit=block.unit * (name == BEST_OF),
        )
    for name in given.keys() - form["properties"].keys():
        yield FormField((*block.key, name), name, given[name], [], is_needed=False, is_entry=True)


def _entry_title(part: str | int, value: Any) -> str:
    if isinstance(part, int):
        return f"No. {part + 1}"
    if isinstance(value, dict) and isinstance(value.get("label"), str):
        return str(value["label"])
    if re.fullmatch(r"[\d-]+", part):
        return f"From {'year ' * part.isdecimal()}{part}"
    return key_words(part)


def key_words(spelt: str) -> str:
    """failures.gearbox.parts_cost reads Failures › Gearbox › Parts cost."""
    return " › ".join(map(label_of, spelt.split(".")))
