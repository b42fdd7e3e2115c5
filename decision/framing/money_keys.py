"""The keys for an electricity price, for inflation and the financial year, and for a longer life."""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from simulators.clock import MONTH_NAMES
from simulators.inputs import Model, ModelError, Money, Month, Number, Priced, Whole, steps_start_at_0

_MARK = "follows_inflation"

PerMwh = Annotated[Number, Field(ge=0, le=1e9)]


class MarkedPrice(Priced):
    """An electricity price that says whether it follows inflation."""

    PRICES = ("price",)

    price: PerMwh


def _with_marks_on_steps(given: Any) -> Any:
    """A mark on one price, or beside the steps, becomes a mark on each step that has none."""
    if not isinstance(given, dict):
        return given
    if "price" in given:
        return {"0": given}
    if _MARK not in given:
        return given
    steps = {year: step for year, step in given.items() if year != _MARK}
    if not isinstance(given[_MARK], bool):
        raise ModelError("this needs true or false.", _MARK)
    if not steps or any(str(year).isalpha() for year in steps):
        raise ModelError(f"the price is missing. Write {{price: 120, {_MARK}: false}}.")
    return {
        year: {_MARK: given[_MARK]} | (step if isinstance(step, dict) else {"price": step})
        for year, step in steps.items()
    }


PriceStep = PerMwh | MarkedPrice
ElectricityPrice = Annotated[
    PerMwh | dict[str, PriceStep],
    BeforeValidator(lambda given: steps_start_at_0(_with_marks_on_steps(given))),
]


def _is_a_fraction(rate: float) -> float:
    if not -0.1 <= rate <= 0.5:
        raise ModelError(
            f"{rate:g} is out of range. Give a yearly fraction from -0.1 to 0.5: 0.025 for 2.5 %."
        )
    return rate


def _month_number(month: Any) -> Any:
    if isinstance(month, int | float) or (isinstance(month, str) and month.isdecimal()):
        return month
    for number, name in enumerate(MONTH_NAMES, start=1):
        if str(month).lower() in (name.lower(), name[:3].lower()):
            return number
    raise ModelError(f"'{month}' is not a month. Give the one in which the year starts: 4, or April.")


Inflation = Annotated[Number, AfterValidator(_is_a_fraction)]
FirstMonth = Annotated[Month, BeforeValidator(_month_number)]


class LifeExtension(Model):
    """More years for the sites that run to the study's end, and what they would cost beyond the study's costs."""

    years: Annotated[Whole, Field(ge=1, le=30)]
    cost: Money = 0  # once, when the first life ends
    running_cost_per_year: Money = 0
    electricity_price: PriceStep | None = None

    def discounts(self, rate: float, years_ahead: float) -> tuple[float, float]:
        """What 1 comes to today, paid as the extension starts, and paid in the middle of each of its years."""
        start = (1 + rate) ** -years_ahead
        return start, start * float(np.sum((1 + rate) ** -(np.arange(self.years) + 0.5)))
