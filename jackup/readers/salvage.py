"""What is sound in an input that has mistakes, so that the checks across its keys can still be made.

Pydantic gives nothing for a block in which one key is wrong, and skips the block's own checks. Here the block
is built all the same, without that key. Asking for it raises AttributeError, so no check can judge by a guess.
"""

from collections.abc import Collection, Iterator
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ValidationError, create_model, field_validator

from jackup.readers.mistakes import Checks, Key
from jackup.readers.validation import meant_key

_UNSOUND: Any = object()  # it has no keys to ask for, so it can also stand for a whole block


class Salvage:
    """`strays` name keys that were met in the wrong block, so a block that lacks one may not mean to."""

    def __init__(self, strays: Collection[str | int]) -> None:
        self.checks = Checks()
        self._strays = strays

    def block(self, model: type[BaseModel], content: dict[str, Any], key: Key = ()) -> Any:
        """A `model` of the sound keys. What its own checks find in them is added to `checks`."""
        fields = model.model_fields
        # An unknown key may have been meant for one that is absent: the one it resembles, or else any.
        meant = {name: meant_key(name, model) for name in content if name not in fields}
        obscure = [name for name, like in meant.items() if like is None or like in content]
        doubted = {*self._strays, *meant.values()}
        if key and any(type(content[name]) in (int, float) for name in obscure):
            doubted |= {name for name, field in fields.items() if {int, float} & {*_forms(field.annotation)}}
        absent = {n: _UNSOUND for n, field in fields.items() if field.is_required() or n in doubted}
        given = absent | {name: value for name, value in content.items() if name in fields}
        values = dict(vars(_lenient(model).model_validate(given)))
        for name in [name for name in content if values.get(name) is _UNSOUND]:
            field = fields[name]
            values[name] = self._value(Annotated[field.annotation, field], content[name], (*key, name))
        block = model.model_construct(set(given), **values)
        for name, value in values.items():
            if value is _UNSOUND:
                del vars(block)[name]
        if not (key and obscure):
            for name in _own_checks(model):
                with self.checks.one(*key):
                    getattr(block, name)()
        return block

    def _value(self, annotation: Any, value: Any, key: Key) -> Any:
        forms = list(_forms(annotation))
        if isinstance(value, list):
            kinds = [get_args(form)[0] for form in forms if get_origin(form) is tuple]
            if kinds and _models(kinds[0]):
                return tuple(self._value(kinds[0], inner, (*key, n)) for n, inner in enumerate(value))
        elif isinstance(value, dict):
            kinds = [get_args(form)[1] for form in forms if get_origin(form) is dict]
            if kinds and _models(kinds[0]):
                try:
                    entries = _prepared(annotation, value).items()
                except ValueError:  # which is listed already
                    return _UNSOUND
                return {name: self._value(kinds[0], inner, (*key, name)) for name, inner in entries}
            models = _models(annotation)
            for model in (model for model in models if len(models) == 1 or _is_tagged(value, model)):
                try:
                    return model.model_validate(value)
                except ValidationError:
                    return self.block(model, value, key)
        return _UNSOUND


def _own_checks(model: type[BaseModel]) -> list[str]:
    validators = model.__pydantic_decorators__.model_validators
    return [name for name, validator in validators.items() if validator.info.mode == "after"]


@cache
def _lenient(model: type[BaseModel]) -> type[BaseModel]:
    """It marks each value that it can't use, and makes no check across them."""

    def mark(_: Any, value: Any, validate: Any) -> Any:
        try:
            return value if value is _UNSOUND else validate(value)
        except ValidationError:
            return _UNSOUND

    methods: dict[str, Any] = {name: lambda self: self for name in _own_checks(model)}
    methods["_mark"] = field_validator("*", mode="wrap")(classmethod(mark))
    return create_model(model.__name__, __base__=model, __validators__=methods)


def _forms(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _forms(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for form in get_args(annotation):
            yield from _forms(form)
    else:
        yield annotation


def _models(annotation: Any) -> list[type[BaseModel]]:
    return [form for form in _forms(annotation) if isinstance(form, type) and issubclass(form, BaseModel)]


def _is_tagged(content: dict[str, Any], model: type[BaseModel]) -> bool:
    """As `hire: spot` picks one of the kinds of hire."""
    return any(
        get_origin(field.annotation) is Literal and get_args(field.annotation) == (content.get(name),)
        for name, field in model.model_fields.items()
    )


def _prepared(annotation: Any, value: dict[str, Any]) -> dict[str, Any]:
    """With the defaults that the field fills in before it validates."""
    for field in getattr(annotation, "__metadata__", ()):
        for step in getattr(field, "metadata", ()):
            if isinstance(step, BeforeValidator):
                value = step.func(value)  # type: ignore[call-arg]
    return value
