"""Passing a named tuple by reference.

Numba passes a tuple by value, and each array in it as seven words. A farm holds some seventy arrays, so every
call would copy hundreds of words, and take as long to compile. Numba's own reference types need its reference
counts, which the kernel does without.

The tuple is laid out as a row of 8-byte words: one for a number or a record, and for an array its address and then
its shape. An array that is reached through a reference has `len`, `shape` and whole-number indices, one for each axis.
A negative index doesn't count from the end: that test would come with every step of every scan.
"""

import operator
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)
from numba.np.arrayobj import load_item, store_item

_WORD = ir.IntType(64)


class Reference(types.Type):
    """To a named tuple, or to an array in one."""

    def __init__(self, target: Any) -> None:
        self.target, self.fields, self.words = target, {}, 0
        if isinstance(target, types.Array):
            assert target.layout == "C"
            self.fields["shape"], self.words = (types.UniTuple(types.intp, target.ndim), 1), 1 + target.ndim
        else:
            kinds = [Reference(kind) if _is_compound(kind) else kind for kind in target]
            *firsts, self.words = accumulate((getattr(kind, "words", 1) for kind in kinds), initial=0)
            self.fields.update(zip(target.fields, zip(kinds, firsts, strict=True), strict=True))
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()  # the full name would run to pages. Numba numbers each function anyway


def _is_compound(kind: Any) -> bool:
    return isinstance(kind, types.BaseNamedTuple | types.Array)


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, _WORD.as_pointer())

    def from_argument(self, _builder: Any, value: Any) -> Any:
        """Nothing writes to the tuple itself. Told so, LLVM needn't look up its arrays again after each store."""
        if isinstance(value, ir.Argument):
            value.add_attribute("noalias")
            value.attributes.dereferenceable, value.attributes.align = 8 * self.fe_type.words, 8
        return value


@intrinsic
def by_reference(_typing: Any, target: Any) -> Any:
    """The reference holds until the function that made it returns, or makes it again."""
    reference = Reference(target)

    def store(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        words = cgutils.alloca_once(builder, _WORD, size=reference.words)
        for place, value in enumerate(_flattened(context, builder, target, values[0])):
            builder.store(value, _word(builder, words, place, value.type))
        return words

    return reference(target), store


def _flattened(context: Any, builder: Any, kind: Any, value: Any) -> Iterator[Any]:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        yield from (array.data, *cgutils.unpack_tuple(builder, array.shape))
    elif isinstance(kind, types.BaseNamedTuple):
        for its_kind, its_value in zip(kind, cgutils.unpack_tuple(builder, value), strict=True):
            yield from _flattened(context, builder, its_kind, its_value)
    else:
        yield value


def _word(builder: Any, words: Any, place: int, holding: Any = _WORD) -> Any:
    return builder.bitcast(builder.gep(words, [_WORD(place)], inbounds=True), holding.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.fields[name][0] if name in reference.fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, words: Any, name: str) -> Any:
    kind, place = reference.fields[name]
    if isinstance(kind, Reference):
        return _word(builder, words, place)
    return builder.load(_word(builder, words, place, context.get_value_type(kind)))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (reference, index_type, *_), (words, index, *_) = signature.args, values
    several = isinstance(index_type, types.BaseTuple)
    pairs = (
        zip(cgutils.unpack_tuple(builder, index), index_type, strict=True)
        if several
        else [(index, index_type)]
    )
    place = None
    for axis, (value, kind) in zip(range(reference.target.ndim), pairs, strict=True):
        along = context.cast(builder, value, kind, types.intp)
        if context.enable_boundscheck:  # by NUMBA_BOUNDSCHECK
            cgutils.do_boundscheck(context, builder, along, builder.load(_word(builder, words, 1 + axis)))
        if place is not None:
            along = builder.add(builder.mul(place, builder.load(_word(builder, words, 1 + axis))), along)
        place = along
    items = _word(builder, words, 0, context.get_data_type(reference.target.dtype).as_pointer())
    return builder.gep(builder.load(items), [place], inbounds=True)


def _is_array(kind: Any) -> bool:
    return isinstance(kind, Reference) and isinstance(kind.target, types.Array)


@infer_global(operator.getitem)
class _Reading(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        return arguments[0].target.dtype(*arguments) if _is_array(arguments[0]) else None


@lower_builtin(operator.getitem, Reference, types.Any)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return load_item(
        context, builder, signature.args[0].target, _address(context, builder, signature, values)
    )


def item(context: Any, builder: Any, reference: Reference, words: Any, place: Any) -> Any:
    return _read(context, builder, reference.target.dtype(reference, types.intp), (words, place))


@infer_global(operator.setitem)
class _Writing(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        array, index, _ = arguments
        return types.none(array, index, array.target.dtype) if _is_array(array) else None


@lower_builtin(operator.setitem, Reference, types.Any, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    store_item(
        context, builder, signature.args[0].target, values[2], _address(context, builder, signature, values)
    )
    return context.get_dummy_value()


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Have the processor start to bring an item into its cache."""

    def ask(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        to_read, to_keep, is_data = map(cgutils.int32_t, (0, 3, 1))
        arguments = builder.bitcast(address, cgutils.voidptr_t), to_read, to_keep, is_data
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in arguments])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", kind.args[:1], kind), arguments)
        return context.get_dummy_value()

    return types.none(array, types.unliteral(index)), ask


@infer_global(len)
class _Counting(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        return types.intp(*arguments) if _is_array(arguments[0]) else None


@lower_builtin(len, Reference)
def _length(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    return builder.load(_word(builder, values[0], 1))
