"""How the kernel is compiled and cached.

It comes in two sizes. The basic one leaves out the functions that are marked `optional`, with all that only they
lead to. It serves the studies that use none of those features, and is quicker to compile and to run.
"""

import gc
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from numba.core import event

from simulators import clock
from simulators.compiling import jitted, kept_on_disk
from simulators.operations.kernel.compiling.chains import linked_by
from simulators.operations.kernel.compiling.pipeline import OPTIONAL, Inner, Outer, with_wide_integers
from simulators.operations.kernel.compiling.references import by_reference, prefetch

__all__ = [
    "by_reference",
    "cached",
    "compiled",
    "inlined",
    "linked_by",
    "on_compiling",
    "optional",
    "prefetch",
]

_Function = TypeVar("_Function", bound=Callable[..., Any])

KERNEL_FOLDER = Path(__file__).parents[1]

# The kernel allocates nothing, so it can do without numba's reference counts. Those are atomic, and
# threads that share the weather would spend most of their time waiting for each other's.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: _Function, **options: bool) -> _Function:
    """A function that only compiled code calls."""
    dispatcher = jitted(function, **_OPTIONS, no_cpython_wrapper=True, pipeline_class=Inner, **options)
    return cast(_Function, with_wide_integers(dispatcher))


def inlined(function: _Function) -> _Function:
    """As `compiled`, for a short function that is called so often that the call itself shows in a profile."""
    return compiled(function, forceinline=True)


def optional(function: _Function) -> _Function:
    """For a compiled function that does nothing, and gives False, unless `Rules.has_extras`.

    In the basic kernel False stands in for the call, and any branch that this rules out is never compiled.
    """
    OPTIONAL.append(function)
    return function


def cached(function: _Function, name: str | None = None) -> _Function:
    """A function that Python calls. It is kept on disk, unless there is nowhere to write.

    Numba's cache watches only the function's own file, and unpickles what it finds before it checks that.
    The files are named after the function, so a digest in its name keeps those of other code from being opened.
    Each size of kernel has its own `name`: two processes that add to one index at once can mix up its entries.
    """
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__, named.__doc__ = f"{name or function.__name__}_{source_digest()}", function.__doc__
    dispatcher = kept_on_disk(named, **_OPTIONS, pipeline_class=Outer)
    dispatcher.compile = _without_collecting()(dispatcher.compile)
    return cast(_Function, dispatcher)


def source_digest() -> str:
    files = [*sorted(KERNEL_FOLDER.rglob("*.py"), key=Path.as_posix), Path(clock.__file__)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes millions of objects that last, and Python would search them for garbage again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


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
