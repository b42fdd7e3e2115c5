"""`for` loops over linked records. Numba's generators need its reference counts, and aren't inlined."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model

from simulators.operations.kernel.compiling.references import item


class _Cursor(types.SimpleIteratorType):
    def __init__(self, records: Any, link: str) -> None:
        self.records, self.link = records, link
        super().__init__(f"Cursor({records}, {link})", records.target.dtype)


class _Chain(types.SimpleIterableType):
    def __init__(self, records: Any, link: str) -> None:
        self.records = records
        super().__init__(f"Chain({records}, {link})", _Cursor(records, link))


@register_model(_Chain)
@register_model(_Cursor)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: _Chain | _Cursor) -> None:
        place = types.intp if isinstance(kind, _Chain) else types.EphemeralPointer(types.intp)
        super().__init__(manager, kind, [("records", kind.records), ("place", place)])


def linked_by(link: str) -> Any:
    """A function of an array and a first place, which gives each record in turn until a place is 0.

    A record's `link` is read before the record is given, so the loop may take it out of the chain.
    """

    @intrinsic
    def chain(_typing: Any, records: Any, _first: Any) -> Any:
        kind = _Chain(records, link)
        return kind(records, types.intp), lambda context, builder, _, its: _made(context, builder, kind, *its)

    return chain


def _made(context: Any, builder: Any, kind: Any, records: Any, place: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [records, place], context.get_value_type(kind))


@lower_builtin("getiter", _Chain)
def _begin(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    records, first = cgutils.unpack_tuple(builder, values[0], 2)
    return _made(context, builder, signature.return_type, records, cgutils.alloca_once_value(builder, first))


@lower_builtin("iternext", _Cursor)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    (kind,), (records, cursor) = signature.args, cgutils.unpack_tuple(builder, values[0], 2)
    place, of_record = builder.load(cursor), kind.yield_type
    result.set_valid(cgutils.is_not_null(builder, place))
    record = item(context, builder, kind.records, records, place)  # at the chain's end, that of place 0
    link = context.get_getattr(of_record, kind.link)(context, builder, of_record, record, kind.link)
    builder.store(context.cast(builder, link, of_record.typeof(kind.link), types.intp), cursor)
    result.yield_(record)
