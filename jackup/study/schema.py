"""The study's JSON Schema, for editors and forms. It checks keys and ranges; `jackup check` checks the rest."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from decision.framing.best_of import BEST_OF, FIXED_KEYS, MOST_CANDIDATES
from jackup.study.model import Study
from simulators.operations.site_weather import MODELS

# Pydantic leaves a bound under its own name where it follows a validator.
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_MAY_BE_DATES = (
    ("Strategy", "from_year"), ("Strategy", "to_year"), ("Uncertainty", "known_from_year"), ("Site", "start_year"),
)  # fmt: skip


def study_schema() -> dict[str, Any]:
    schema = Study.model_json_schema()
    schema["description"] = schema["description"].partition("\n")[0]  # the rest is about Python
    weather = schema["$defs"]["SiteWeatherKeys"]["properties"]
    weather["model"]["enum"] = list(MODELS)
    weather["missing"]["type"] = ["array", "number"]
    for block, key in _MAY_BE_DATES:
        keys = schema["$defs"][block]["properties"]
        keys[key] = {"anyOf": [keys[key], {"type": "string", "format": "date"}]}
    for name in _definitions_in("Strategy", schema["$defs"]):
        terms = schema["$defs"][name].get("properties", {})
        terms |= {key: _or_best_of(term) for key, term in terms.items() if key not in (*FIXED_KEYS, "hire")}
    _add_help({"Study": schema, **schema["$defs"]})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_as_written(schema)}


def _add_help(blocks: dict[str, Any]) -> None:
    """The keys that start with x- are for the app's forms, and editors pass over them."""
    tables = tomllib.loads(Path(__file__).with_name("help.toml").read_text("utf-8"))
    entries = ((names, *entry) for names, table in tables.items() for entry in table.items())
    for place, (names, key, text) in enumerate(entries):
        title, unit, words, suggested = [*map(str.strip, text.split("|")), "", "", ""][:4]
        about = {"description": words, "x-unit": unit, "x-names": suggested and suggested.split(", ")}
        for name in blocks if names == "*" else names.split():
            if key in (keys := blocks[name].get("properties", {})):
                keys[key] |= {"title": title, "x-order": place} | {k: v for k, v in about.items() if v}


def _definitions_in(name: str, definitions: dict[str, Any]) -> set[str]:
    """It, and all those that it refers to."""
    inner = re.findall(r'"#/\$defs/(\w+)"', json.dumps(definitions[name]))
    return {name}.union(*(_definitions_in(each, definitions) for each in inner))


def _or_best_of(term: dict[str, Any]) -> dict[str, Any]:
    about = {key: term[key] for key in ("title", "default") if key in term}
    value = {key: part for key, part in term.items() if key not in about}
    values = {
        "type": "array",
        "items": value,
        "minItems": 1,
        "maxItems": MOST_CANDIDATES,
        "uniqueItems": True,
    }
    listed = {
        "type": "object",
        "properties": {BEST_OF: values},
        "required": [BEST_OF],
        "additionalProperties": False,
    }
    if isinstance(entry := value.get("additionalProperties"), dict):
        value = value | {"additionalProperties": _or_best_of(entry)}
    return about | {"anyOf": [value, listed]}


def _as_written(part: Any) -> Any:
    if isinstance(part, list):
        return [_as_written(inner) for inner in part]
    if not isinstance(part, dict):
        return part
    part = {
        _BOUNDS.get(key, key): _as_written(inner) for key, inner in part.items() if key != "discriminator"
    }
    if part.get("items") == {"type": "string"}:  # one name may stand for a list of one
        part["type"] = ["array", "string"]
    return part
