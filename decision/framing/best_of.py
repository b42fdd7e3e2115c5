"""Terms that a strategy leaves open, as `{best_of: [1, 2, 3]}`, and the candidates that they make.

A strategy with open terms is its first candidate, so all that reads one finds plain values. It remembers how it
was written, and `as_given` gives that back.
"""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from decision.framing.strategies import Strategy
from simulators.inputs import Model, ModelError, as_given, written_in

BEST_OF = "best_of"
MOST_CANDIDATES = 200  # of one strategy
FIXED_KEYS = ("from_year", "to_year", "after", "label")  # they are no terms

Path = tuple[str | int, ...]


class StrategyCandidate(NamedTuple):
    places: Mapping[Path, int]  # of each open term's value, in its list
    terms: Mapping[str, Any]  # those values as JSON has them, by their key within the strategy
    strategy: Strategy


def open_terms(strategy: Strategy) -> dict[Path, list[Any]]:
    return dict(_lists_in(as_given(strategy)))


def candidates_of(strategy: Strategy) -> list[StrategyCandidate]:
    """One for each combination of the open terms' values, or none if no term is open."""
    content = as_given(strategy)
    lists = dict(_lists_in(content))
    return [
        StrategyCandidate(places, _terms(lists, places), Strategy.model_validate(_filled(content, places)))
        for places in (_combinations(lists) if lists else ())
    ]


def most_candidates(strategy: Strategy) -> int:
    """Without making them. It is 1 if no term is open."""
    return math.prod(len(values) for _, values in _lists_in(as_given(strategy)))


def is_possible(strategy: Strategy, path: Path, value: Any) -> bool:
    """Whether a strategy with no open terms would be valid with this value for one of them."""
    content = block = as_given(strategy)
    for part in path[:-1]:
        block = block[part]
    block[path[-1]] = value
    try:
        Strategy.model_validate(content)
    except ValidationError:
        return False
    return True


def spelt_terms(terms: Mapping[str, Any], only: Iterable[str] | None = None) -> str:
    """Each key as short as it can be, and each value as YAML has it: `batch: 3 and months: [5, 6]`."""
    return " and ".join(f"{short_key(key, terms)}: {spelt_value(terms[key])}" for key in only or terms)


def spelt_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {spelt_value(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(spelt_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value)


def short_key(key: str, others: Mapping[str, Any]) -> str:
    """A hire's term needs its vessel's name only if another key ends alike."""
    first, last = key.partition(".")[0], key.rpartition(".")[2]
    is_alone = sum(other.rpartition(".")[2] == last for other in others) == 1
    return last if is_alone and first in ("vessels", "monitoring") else key


def with_open_terms(given: Any, validate: Callable[[Any], Strategy]) -> Strategy:
    """A validator of strategies, which tries every candidate."""
    content = as_given(given)
    if not (lists := dict(_lists_in(content))):
        return validate(given)
    _check_lists(lists)
    valid, findings = [], dict[object, Any]()
    for places in _combinations(lists):
        try:
            valid.append(validate(_filled(content, places)))
        except ValidationError as error:
            for finding in error.errors():
                placed = _placed(dict(finding), lists, places)
                findings.setdefault((placed["loc"], finding["msg"]), placed)
    if findings:
        raise ValidationError.from_exception_data(Strategy.__name__, list(findings.values()))
    if len({each.contract is None for each in valid}) > 1:
        raise ModelError(
            "a contract decides when a strategy may be picked. Give one in every candidate, or make two strategies.",
            "contract",
        )
    for path in lists:
        _remember(valid[0], content, path)
    return valid[0]


def _lists_in(content: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(content, dict):
        # With a block under it, it is somebody's name for a vessel or a part.
        if BEST_OF in content and not isinstance(content[BEST_OF], dict):
            if len(content) > 1:
                raise ModelError(
                    "best_of stands alone, in the place of a value: batch: {best_of: [1, 2, 3]}.",
                    *path,
                    BEST_OF,
                )
            yield path, content[BEST_OF]
        else:
            for key, inner in content.items():
                if isinstance(inner, list) and "".join(filter(str.isalpha, str(key).lower())) == "bestof":
                    raise ModelError(f"unknown key '{key}'. Did you mean '{BEST_OF}'?", *path, key)
                yield from _lists_in(inner, (*path, key))
    elif isinstance(content, list):
        for place, inner in enumerate(content):
            yield from _lists_in(inner, (*path, place))


def _check_lists(lists: Mapping[Path, Any]) -> None:
    for path, values in lists.items():
        key = (*path, BEST_OF)
        if not path or path[0] in FIXED_KEYS:
            raise ModelError(
                "only a strategy's terms can be tuned. The decision itself finds which strategy to follow, and when.",
                *key,
            )
        if path[-1] == "hire":
            raise ModelError(
                "each kind has its own keys. List whole hires: {best_of: [{hire: spot}, {hire: term}]}.", *key
            )
        if any(isinstance(part, int) for part in path):
            raise ModelError("this stands inside a list. Give whole lists: {best_of: [[5], [5, 9]]}.", *key)
        if not isinstance(values, list) or not values:
            raise ModelError("this needs the values to choose from. Give a list, such as [1, 2, 3].", *key)
        for inner, _ in _lists_in(values, key):
            raise ModelError(
                "one best_of can't hold another. List each combination in the outer one.", *inner
            )
    if (count := math.prod(map(len, lists.values()))) > MOST_CANDIDATES:
        sizes = " × ".join(str(len(values)) for values in lists.values())
        raise ModelError(
            f"best_of gives {f'{sizes} = ' * (len(lists) > 1)}{count:,} candidates, over the limit of "
            f"{MOST_CANDIDATES} for a strategy. Give fewer values, and then look closer around the best."
        )
    for path, values in lists.items():
        for place, value in enumerate(values):
            if value in values[:place]:
                raise ModelError("this value is listed twice. Give each once.", *path, BEST_OF, place)


def _combinations(lists: Mapping[Path, list[Any]]) -> Iterator[dict[Path, int]]:
    for places in product(*(range(len(values)) for values in lists.values())):
        yield dict(zip(lists, places, strict=True))


def _terms(lists: Mapping[Path, list[Any]], places: Mapping[Path, int]) -> dict[str, Any]:
    return {
        ".".join(map(str, path)): to_jsonable_python(lists[path][place], serialize_unknown=True)
        for path, place in places.items()
    }


def _filled(content: Any, places: Mapping[Path, int], path: Path = ()) -> Any:
    if path in places:
        return content[BEST_OF][places[path]]
    if isinstance(content, dict):
        return {key: _filled(inner, places, (*path, key)) for key, inner in content.items()}
    return content


def _placed(finding: dict[str, Any], lists: Mapping[Path, list[Any]], places: Mapping[Path, int]) -> Any:
    """One of pydantic's findings about a candidate, moved to where its value is written."""
    location = finding["loc"]
    for path, place in places.items():
        # A location also holds the names that pydantic gives to the forms of a union.
        parts = iter(location)
        if all(part in parts for part in path):
            rest = tuple(parts)
            return finding | {"loc": (*location[: len(location) - len(rest)], BEST_OF, place, *rest)}
    if isinstance(fault := finding.get("ctx", {}).get("error"), ModelError):
        block = [part for part in location if any(part in path for path in places)]
        within = {path: place for path, place in places.items() if list(path[: len(block)]) == block}
        if within:
            message = f"with {spelt_terms(_terms(lists, within))}, {fault}"
            return finding | {"ctx": {"error": ModelError(message, *fault.key)}}
    return finding


def _remember(strategy: Strategy, content: Any, path: Path) -> None:
    """In the innermost model that holds the term, so that a copy with a new value there forgets it."""
    value: Any = strategy
    for part in path:
        if isinstance(value, Model):
            owner, key, written = value, str(part), content[part]
        value, content = dict(value).get(part), content[part]
        if not isinstance(value, Model | dict):
            break
    written_in(owner)[key] = written
