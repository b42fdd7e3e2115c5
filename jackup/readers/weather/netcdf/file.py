"""Opening a NetCDF file, and its variables as columns."""

import mmap
import re
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jackup.errors import InputError
from jackup.readers.tables.layout import MOST_COLUMNS
from jackup.readers.text import read_bytes
from jackup.readers.weather.contents import Contents, WeatherColumn
from jackup.readers.weather.names import meaning_of
from jackup.readers.weather.netcdf.places import PlaceCut, one_place
from jackup.readers.weather.netcdf.times import read_times, time_variable
from jackup.readers.weather.netcdf.values import (
    CUT_DOWN,
    Selection,
    coordinate,
    is_numeric,
    reading,
    refuse_over,
    refuse_vast_chunk,
    stored,
    text_of,
    unpacked,
)
from jackup.readers.weather.options import RecordOptions
from jackup.readers.weather.quantities import QUANTITIES
from jackup.readers.weather.record import moment
from jackup.readers.weather.units import LENGTHS, unit_named
from simulators.inputs import FloatArray

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

_STATISTIC = re.compile(r"time: *(?:\w+: *)*(max|min|standard_deviation|variance|range)", re.IGNORECASE)


def open_netcdf(path: Path, options: RecordOptions, stack: ExitStack, *, gzipped: bool) -> Contents:
    """The file stays open until `stack` closes, since only the chosen point and variables are read."""
    try:
        import netCDF4
        import xarray  # noqa: F401
    except ImportError:
        raise InputError(
            f"{path}: NetCDF needs the netcdf extra. Install it with: pip install 'jackup[netcdf]', "
            "or in a checkout: pip install '.[netcdf]'"
        ) from None
    with reading(path):
        content = read_bytes(path) if gzipped else None
        memory = content or _mapped(path)
        file = netCDF4.Dataset("weather.nc" if memory else str(path.absolute()), memory=memory)
        stack.callback(file.close)
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        _refuse_cut_short(path, file, len(content) if content else path.stat().st_size)
        _refuse_vast(path, file)
        time = time_variable(path, file, options)
        times, shifted = read_times(path, file, time)
        along = time.dimensions[0]
        cut = one_place(path, file, along, times, options)
        times = times[cut.rows]
        variables = [
            one
            for name, one in file.variables.items()
            if one.dimensions.count(along) == 1 and is_numeric(one) and name not in (along, time.name)
        ]
        columns = [column for one in variables for column in _columns(path, one, along, times, cut)]
    return Contents(path, times, tuple(columns), shifted, len(content or b""), cut.position)


def _mapped(path: Path) -> mmap.mmap | None:
    """On Windows the library can't open a path with accents (netcdf4-python issue 1482), so Python does."""
    if str(path.absolute()).isascii():
        return None
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _refuse_cut_short(path: Path, file: Any, size: int) -> None:
    """The library reads zeros past the end of a classic file, which would be a flat calm."""
    sizes = (variable.size * variable.dtype.itemsize for variable in file.variables.values())
    if file.data_model.startswith("NETCDF3") and size < sum(sizes):
        raise InputError(f"{path}: this NetCDF file is cut short. Download it again.")


def _refuse_vast(path: Path, file: Any) -> None:
    """What can be told at once, before the user is asked to choose a point."""
    axes = (one.size for one in file.variables.values() if one.dimensions == (one.name,))
    refuse_over(path, sum(axes), "its coordinates have")
    for variable in filter(_is_weather, file.variables.values()):
        refuse_vast_chunk(path, variable)


def _is_weather(variable: Any) -> bool:
    labels = (variable.name, text_of(variable, "standard_name"), text_of(variable, "long_name"))
    return any(meaning_of(label, quantity) for label in labels for quantity in QUANTITIES.values())


def _columns(
    path: Path, variable: Any, along: str, times: np.ndarray, cut: PlaceCut
) -> Iterator[WeatherColumn]:
    """One column, or one for each height, depth or ensemble member. Spectra and the like give none."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    others = [dim for dim in sizes if dim not in (along, "expver", *cut.at) and sizes[dim] > 1]
    if len(others) > 1 or len(sizes) < variable.ndim or 0 in variable.shape:
        return
    layers = {variable.name: cut.at}
    if others:
        if (count := sizes[others[0]]) > MOST_COLUMNS:
            if not _is_weather(variable):
                return
            raise InputError(
                f"{path}: '{variable.name}' has {count:,} series along '{others[0]}', over the limit of "
                f"{MOST_COLUMNS:,}. {CUT_DOWN}"
            )
        labels = enumerate(_labels(path, variable.group(), others[0]))
        layers = {f"{variable.name}@{label}": {**cut.at, others[0]: index} for index, label in labels}
    statistic = _STATISTIC.search(text_of(variable, "cell_methods"))
    standard_name = text_of(variable, "standard_name").removeprefix("unknown")
    if statistic:
        standard_name = f"{statistic[1]} {standard_name or variable.name}"
    height = _height_variable(variable)
    for name, at in layers.items():
        notes: list[str] = []
        yield WeatherColumn(
            name=name,
            read=partial(_values, path, variable, along, PlaceCut(None, at, cut.rows), notes),
            place=partial(_place, path, name, times),
            unit=text_of(variable, "units"),
            descriptions=(text_of(variable, "long_name"), variable.name),
            standard_name=standard_name,
            height_m=None if height is None else _height_m(path, height, at),
            notes=notes,
        )


def _labels(path: Path, file: Any, dim: str) -> list[str]:
    """The levels of a dimension, or their numbers from 0 if it has none that tell them apart."""
    axis, count = file.variables.get(dim), len(file.dimensions[dim])
    if axis is not None and axis.dimensions == (dim,):
        levels = stored(path, axis, {})
        labels = [f"{level:g}" if isinstance(level, np.number) else str(level) for level in levels]
        if len(set(labels)) == count:
            return labels
    return list(map(str, range(count)))


def _height_variable(variable: Any) -> Any:
    """A height counts only if this variable lays claim to it."""
    known = variable.group().variables
    for name in (*variable.dimensions, *text_of(variable, "coordinates").split()):
        if name in known and is_numeric(level := known[name]) and _metres(level):
            is_named = name.lower().startswith(("height", "altitude"))
            is_upward = name in variable.dimensions and text_of(level, "positive") == "up"
            if is_named or is_upward or text_of(level, "standard_name") == "height":
                return level
    return None


def _metres(level: Any) -> float | None:
    return LENGTHS.get(unit_named((text_of(level, "units") or "m").split()[0]) or "")


def _height_m(path: Path, level: Any, at: Selection) -> float | None:
    if any(size > 1 for dim, size in zip(level.dimensions, level.shape, strict=True) if dim not in at):
        return None
    height_m = coordinate(path, level, at).sum() * (_metres(level) or 0)
    return float(height_m) if height_m > 0 else None


def _values(path: Path, variable: Any, along: str, cut: PlaceCut, notes: list[str]) -> FloatArray:
    axis = [dim for dim in variable.dimensions if dim not in cut.at].index(along)

    def by_time(values: np.ndarray) -> np.ndarray:
        return np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1)[cut.rows]

    with reading(path):
        values, dropped = unpacked(path, variable, cut.at)
    table = by_time(values)
    # ERA5's final and preliminary versions stand side by side, and each time has one of them.
    series = np.asarray(table[np.arange(len(table)), np.isnan(table).argmin(axis=1)])
    for reason, where in dropped.items():
        if count := np.count_nonzero(by_time(where).any(axis=1) & np.isnan(series)):
            notes.append(f"{count:,} of {len(series):,} times hold {reason}, read as no reading.")
    return series


def _place(path: Path, name: str, times: np.ndarray, row: int | None) -> str:
    return f"{path}, variable '{name}'" + ("" if row is None else f" at {moment(times[row])}")
