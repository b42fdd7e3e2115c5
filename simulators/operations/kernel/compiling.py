"""How the kernel is compiled and cached, and how its functions pass a named tuple by reference.

Numba passes a tuple by value, and each array in it as seven words. A farm holds some thirty arrays, so every
call would copy hundreds of words, and take as long to compile. Numba's own reference types need its reference
counts, which the kernel does without.

An array that is reached through a reference has `len`, `shape` and whole-number indices, one for each axis.
A negative index doesn't count from the end: that test would come with every step of every scan.
"""

import hashlib
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils, event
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

from simulators import clock
from simulators.compiling import jitted, kept_on_disk
from simulators.linking import LinkedLater, with_wide_integers

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without numba's reference counts. Those are atomic, and
# threads that share the weather would spend most of their time waiting for each other's.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def inlined(function: _Function) -> _Function:
    """As `compiled`, for a short function that is called so often that the call itself shows in a profile."""
    return compiled(function, forceinline=True)


def compiled(function: _Function, **options: bool) -> _Function:
    """A function that only compiled code calls."""
    only_inside = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": LinkedLater}
    return cast(_Function, with_wide_integers(jitted(function, **_OPTIONS, **only_inside, **options)))


def cached(function: _Function) -> _Function:
    """A function that Python calls. It is kept on disk, unless there is nowhere to write.

    Numba's cache watches only the function's own file, and unpickles what it finds before it checks that.
    The files are named after the function, so a digest in its name keeps those of other code from being opened.
    """
    function.__qualname__ += f"_{source_digest()}"
    return cast(_Function, kept_on_disk(function, **_OPTIONS))


def source_digest() -> str:
    files = [*sorted(Path(__file__).parent.glob("*.py")), Path(clock.__file__)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


@contextmanager
def on_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` if compiling starts, which it doesn't when the cache serves."""

    class Listener(event.Listener):
        def on_start(self, _event: Any) -> None:
            tell()

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _Reference(types.Type):
    """To a named tuple, or to an array in one."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()  # the full name would run to pages. Numba numbers each function anyway

    def field(self, name: str) -> Any:
        if isinstance(self.target, types.Array):
            return types.UniTuple(types.intp, self.target.ndim) if name == "shape" else None
        if name not in self.target.fields:
            return None
        field = self.target[self.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple | types.Array) else field


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(
            manager, reference, ir.PointerType(manager.lookup(reference.target).get_value_type())
        )

    def from_argument(self, _builder: Any, value: Any) -> Any:
        """Nothing writes to the tuple itself. Told so, LLVM needn't look up its arrays again after each store."""
        if isinstance(value, ir.Argument):
            value.add_attribute("noalias")
        return value


@intrinsic
def by_reference(_typing: Any, target: Any) -> Any:
    """The reference holds until the function that made it returns, or makes it again."""

    def store(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return _Reference(target)(target), store


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name)


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    if isinstance(reference.target, types.Array):
        return _array(context, builder, reference, pointer).shape
    address = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return address if isinstance(reference.field(name), _Reference) else builder.load(address)


def _array(context: Any, builder: Any, reference: _Reference, pointer: Any) -> Any:
    return context.make_array(reference.target)(context, builder, ref=pointer)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (reference, index_type, *_), (pointer, index, *_) = signature.args, values
    several = isinstance(index_type, types.BaseTuple)
    pairs = (
        zip(cgutils.unpack_tuple(builder, index), index_type, strict=True)
        if several
        else [(index, index_type)]
    )
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    assert len(indices) == reference.target.ndim
    array = _array(context, builder, reference, pointer)
    # Bounds are checked when NUMBA_BOUNDSCHECK is set.
    return cgutils.get_item_pointer(
        context, builder, reference.target, array, indices, boundscheck=context.enable_boundscheck
    )


def _is_array(kind: Any) -> bool:
    return isinstance(kind, _Reference) and isinstance(kind.target, types.Array)


@infer_global(operator.getitem)
class _Reading(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        return arguments[0].target.dtype(*arguments) if _is_array(arguments[0]) else None


@lower_builtin(operator.getitem, _Reference, types.Any)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return load_item(
        context, builder, signature.args[0].target, _address(context, builder, signature, values)
    )


@infer_global(operator.setitem)
class _Writing(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        array, index, _ = arguments
        return types.none(array, index, array.target.dtype) if _is_array(array) else None


@lower_builtin(operator.setitem, _Reference, types.Any, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    store_item(
        context, builder, signature.args[0].target, values[2], _address(context, builder, signature, values)
    )
    return context.get_dummy_value()


@infer_global(len)
class _Counting(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        return types.intp(*arguments) if _is_array(arguments[0]) else None


@lower_builtin(len, _Reference)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(_array(context, builder, signature.args[0], values[0]).shape, 0)
