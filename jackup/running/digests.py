"""Digests that tell whether two pieces of work, or two installations, would give the same numbers."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial
from pathlib import Path
from types import FunctionType, MethodType
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import BaseModel

from jackup.shadowing import HOME, PACKAGES
from jackup.version import __version__
from simulators.operations.portfolio_weather import PortfolioWeather

_PLAIN = (str, bytes, int, float, range, slice, date, Path, np.generic, type(None))
# It is most of the bytes of every step of a run, and never changes.
_OF_WEATHER: WeakKeyDictionary[PortfolioWeather, str] = WeakKeyDictionary()


@cache
def build() -> str:
    """The version, with a digest of all our code, which tells two checkouts of one version apart."""
    code = hashlib.sha256()
    for package in PACKAGES:
        for file in sorted(Path(HOME, package).rglob("*.py"), key=Path.as_posix):
            # A pickle names its classes by their modules, so a move counts as a change.
            code.update(f"{file.relative_to(HOME).as_posix()}\0{file.read_text('utf-8')}".encode())
    return f"{__version__} (code {code.hexdigest()[:8]})"


def digest(value: object) -> str:
    """Of all the data that a value holds, a closure's included.

    It follows the data itself, so no input can be forgotten. A pickle won't serve: its bytes change with
    the order of sets and with what happens to be cached, and so would seldom be the same twice.
    """
    total = hashlib.sha256()
    for piece in _pieces(value):
        total.update(len(piece).to_bytes(8))
        total.update(piece)
    return total.hexdigest()


def _pieces(value: object) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if isinstance(value, _PLAIN):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and not value.dtype.names and not value.dtype.hasobject:
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, PortfolioWeather):
        if value not in _OF_WEATHER:
            _OF_WEATHER[value] = digest(_parts(value))
        yield _OF_WEATHER[value].encode()
    else:
        for part in _parts(value):
            yield from _pieces(part)
        yield b"end"


def _parts(value: object) -> Sequence[object]:
    match value:
        case np.ndarray():  # records go field by field, because their padding may hold anything
            return [value[name] for name in value.dtype.names] if value.dtype.names else [value.tolist()]
        case Mapping():
            return list(value.items())
        case list() | tuple():
            return list(value)
        case set() | frozenset():
            return sorted(map(digest, value))
        case BaseModel():
            return list(value)
        case partial():
            return [value.func, value.args, value.keywords]
        case MethodType():
            return [value.__func__, value.__self__]
        case FunctionType():
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            return [value.__module__, value.__qualname__, value.__defaults__, cells]
    if "__reduce__" in vars(type(value)):  # it says what it is made from, which may be far less than it holds
        return value.__reduce__()[1:]
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    return [vars(value)]
