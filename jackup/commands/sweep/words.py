"""A sweep's keys and values as people read them."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from decision.measures.estimates import Estimate
from jackup.words import money, with_error


def are_numbers(values: Iterable[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def shown(value: Any) -> str:
    """As YAML would take it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if value is None:
        return "not set"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def short_names(keys: Sequence[str]) -> list[str]:
    """Each key's last word, or as many as it takes to tell them apart."""
    for words in range(1, 10):
        names = [".".join(key.split(".")[-words:]) for key in keys]
        if len(set(names)) == len(keys):
            return names
    return list(keys)


def point_label(values: Mapping[str, Any]) -> str:
    names = zip(short_names(list(values)), values.values(), strict=True)
    return ", ".join(f"{name} {shown(value)}" for name, value in names)


def margin_finding(points: pd.DataFrame, keys: Sequence[str], currency: str) -> str:
    best = max(points.to_dict("records"), key=lambda row: row["margin"])
    where = point_label({key: best[key] for key in keys})
    gain = with_error(Estimate(best["margin_change"], best["margin_change_error"]), currency)
    above = f", which is {gain} above the study's" * (not best["is_study"])
    return f"The margin is highest with {where}, at {money(best['margin'], currency)}{above}"


def choice_column(points: pd.DataFrame) -> str:
    """That of the first choice which the owner is free to make."""
    return "next_strategy" if "next_strategy" in points else "strategy"
