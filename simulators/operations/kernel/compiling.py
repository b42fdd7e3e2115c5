"""How the kernel is compiled and cached."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

from numba.core import event

from simulators import clock
from simulators.compiling import jitted, kept_on_disk
from simulators.linking import LinkedLater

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
    return cast(_Function, jitted(function, **_OPTIONS, **only_inside, **options))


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
