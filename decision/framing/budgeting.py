"""How the owner counts money: its financial year, inflation, and which prices don't follow inflation."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from datetime import date
from functools import partial
from typing import Any

from simulators.inputs import Model, Priced


@dataclass(frozen=True)
class Budgeting:
    """Real money is that of the first review, less `years_before`."""

    commissioned: date | None = None
    first_month: int = 1  # of the budget's years
    inflation: float = 0
    has_fixed_prices: bool = False  # some price doesn't follow inflation, and so falls in real terms
    fixed_electricity: tuple[Mapping[int, float], ...] = ()  # by site, in steps: 1 while its price is such
    years_before: float = 0


def has_fixed_prices(inputs: Any) -> bool:
    """Whether any of some inputs, at whatever depth, is marked as not following inflation."""
    if isinstance(inputs, dict):
        return any(map(has_fixed_prices, inputs.values()))
    if isinstance(inputs, float | int | str | tuple | None):  # most are, and asking pydantic takes far longer
        return False
    if isinstance(inputs, Priced) and not inputs.follows_inflation:
        return True
    return isinstance(inputs, Model) and has_fixed_prices(vars(inputs))


def with_fixed_prices_scaled(inputs: Any, factor: float) -> Any:
    """A copy of some inputs, or of records that hold them."""
    again = partial(with_fixed_prices_scaled, factor=factor)
    if isinstance(inputs, Model):
        changes = {name: again(value) for name, value in inputs if has_fixed_prices(value)}
        if isinstance(inputs, Priced) and not inputs.follows_inflation:
            changes |= {name: factor * price for name, price in inputs.prices.items()}
        return inputs.model_copy(update=changes)
    if is_dataclass(inputs) and not isinstance(inputs, type):
        return replace(inputs, **{each.name: again(getattr(inputs, each.name)) for each in fields(inputs)})
    if isinstance(inputs, Mapping):
        return {name: again(value) for name, value in inputs.items()}
    return [again(value) for value in inputs] if isinstance(inputs, list) else inputs
