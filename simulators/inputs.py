"""The base of every input model, and the kinds of number that inputs hold."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, StringConstraints
from pydantic_core import to_jsonable_python

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]


class ModelError(ValueError):
    """Input that a model can't use. `key` is the path to the fault, from the model that raises it."""

    def __init__(self, message: str, *key: str | int) -> None:
        super().__init__(message)
        self.key = key


class Model(BaseModel):
    """An input: frozen, finite, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    _written: dict[str, Any] = PrivateAttr(default_factory=dict)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy, with the keys in `update` changed. It is not validated until it is used."""
        copied = super().model_copy(update=update, deep=deep)
        copied._written = {key: value for key, value in self._written.items() if key not in (update or {})}
        return copied


class Named(Model):
    """An input that the study gives a name. Reports show its `label` in place of that."""

    label: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)] | None = None


class Priced(Model):
    """An input whose prices may be fixed in money of the day. They then fall in real terms."""

    PRICES: ClassVar[tuple[str, ...]] = ()  # the keys that this holds for

    follows_inflation: bool = True

    @property
    def prices(self) -> dict[str, float]:
        return {key: price for key in self.PRICES if (price := getattr(self, key, None))}


def written_in(model: BaseModel) -> dict[str, Any]:
    """How those of its keys were written whose values only stand in for something still to be settled."""
    return model._written if isinstance(model, Model) else {}


def as_given(value: Any) -> Any:
    """Plain values. Unlike `model_dump`, this keeps a misspelt key that `model_copy` let in."""
    if isinstance(value, BaseModel):
        given = {key: inner for key, inner in vars(value).items() if key in value.model_fields_set}
        value = given | written_in(value)
    if isinstance(value, dict):
        return {key: as_given(inner) for key, inner in value.items()}
    return [as_given(inner) for inner in value] if isinstance(value, list | tuple) else value


def as_written(value: Any, dumped: Any) -> Any:
    """The dump of a value, with what was written in the place of each stand-in."""
    if not isinstance(dumped, dict) or not isinstance(value, BaseModel | dict):
        return dumped
    parts, written = dict(value), written_in(value) if isinstance(value, BaseModel) else {}
    inner = {key: as_written(parts.get(key), part) for key, part in dumped.items()}
    return inner | dict(to_jsonable_python(written))


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"needs a number, not {str(value).lower()}. Write the number.")
    return value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda names: [names] if isinstance(names, str | int | float) else names)
]
Money = Annotated[Number, Field(ge=0, le=1e15)]
Month = Annotated[Whole, Field(ge=1, le=12)]
Months = Annotated[tuple[Month, ...], Field(min_length=1)]


def steps_start_at_0(steps: Any) -> Any:
    """Check the years of a value that is given in steps by study year."""
    if not isinstance(steps, dict):
        return steps
    for year in map(str, steps):
        if not year.isdecimal() or len(year) > 3 or year != str(int(year)):
            raise ModelError(
                f"'{year}' is not a study year. Count whole years from 0, as in {{0: ..., 15: ...}}.", year
            )
    if "0" not in map(str, steps):
        raise ModelError("there is no value for year 0. Start the steps there, as in {0: ..., 15: ...}.")
    return {str(year): value for year, value in steps.items()}


def in_force(steps: Mapping[int, float], study_years: IntArray) -> FloatArray:
    """Each step holds from its year until the next."""
    return np.array([steps[max(step for step in steps if step <= year)] for year in study_years], dtype=float)
