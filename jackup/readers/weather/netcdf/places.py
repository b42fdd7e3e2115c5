"""The one place of a NetCDF file that is read: a point of its grid, a station, or its only position."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from jackup.readers.weather.netcdf.values import (
    Selection,
    coordinate,
    is_numeric,
    refuse_over,
    stored,
    text_of,
)
from jackup.readers.weather.options import RecordOptions
from jackup.readers.weather.points import (
    STATION_NAMES,
    Position,
    degrees,
    middle_of,
    nearest_point,
    rows_of_one_place,
    station_named,
)
from simulators.inputs import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class PlaceCut:
    """What is kept of every variable: one index of some dimensions, and some of the times."""

    position: Position | None
    at: Selection = field(default_factory=dict)
    rows: BoolArray | slice = field(default_factory=lambda: slice(None))


def one_place(path: Path, file: Any, along: str, times: np.ndarray, options: RecordOptions) -> PlaceCut:
    north, east = _angle(file, "latitude", "north"), _angle(file, "longitude", "east")
    pair = (north, east) if north is not None and east is not None else None
    station, at = _station(file), {}
    dims = station.dimensions if station is not None else ()
    if dims and along not in dims and (options.station is not None or not pair):
        names = _texts(path, station)
        if options.station is not None or len(names) > 1:
            at = {dims[0]: names.index(station_named(path, names, options))}
    is_by_row = dims == (along,) or (dims[:1] == (along,) and station.dtype == "S1")
    if is_by_row or (pair and north.dimensions == east.dimensions == (along,)):
        # ERDDAP's tables: a row for each place and time.
        stations = _texts(path, station) if is_by_row else None
        each = _by_row(path, pair, len(times)) if pair else None
        rows, position = rows_of_one_place(path, times, stations, each, options)
        return PlaceCut(position or _stated(file), at, rows)
    if not pair:
        return PlaceCut(_stated(file), at)
    readings = (one for one in file.variables.values() if along in one.dimensions and one not in pair)
    used = {dim for one in readings for dim in one.dimensions} - {along, *at}
    grid = {dim: len(file.dimensions[dim]) for one in pair for dim in one.dimensions if dim in used}
    if not grid:  # a mooring may repeat its position along axes of its own
        return PlaceCut(middle_of(*(coordinate(path, one, at).ravel() for one in pair)), at)
    refuse_over(path, math.prod(grid.values()), "its grid has")
    latitudes, longitudes = (_on_grid(path, one, grid, at) for one in pair)
    if len(latitudes) == 1 or np.ptp(latitudes) == np.ptp(longitudes) == 0:
        return PlaceCut(middle_of(latitudes, longitudes), at)
    nearest = nearest_point(path, latitudes, longitudes, options)
    indices = map(int, np.unravel_index(nearest, tuple(grid.values())))
    position = middle_of(latitudes[[nearest]], longitudes[[nearest]])
    return PlaceCut(position, at | dict(zip(grid, indices, strict=True)))


def _angle(file: Any, name: str, side: str) -> Any:
    """By standard name, by name or, as CF has it, by a unit such as `degrees_north` or `degreeN`."""
    bounds = {text_of(one, "bounds") for one in file.variables.values()}
    variables = [one for one in file.variables.values() if is_numeric(one) and one.name not in bounds]

    def has_unit(one: Any) -> bool:
        labels = f"{one.name} {text_of(one, 'long_name')} {text_of(one, 'standard_name')}".lower()
        is_angle = re.fullmatch(f"deg(?:rees?)?[_ ]?{side[0]}(?:{side[1:]})?", text_of(one, "units").lower())
        return bool(is_angle) and not re.search("dir|heading|bo?u?nds|rotated|grid_l", labels)

    for is_it in (
        lambda one: text_of(one, "standard_name") == name,
        lambda one: one.name.lower() in (name, name[:3]),
        has_unit,
    ):
        if found := list(filter(is_it, variables)):
            return found[0]
    return None


def _station(file: Any) -> Any:
    for one in file.variables.values():
        is_id = text_of(one, "cf_role") == "timeseries_id" or text_of(one, "standard_name") == "station_name"
        if is_id or one.name.lower() in STATION_NAMES:
            return one
    return None


def _stated(file: Any) -> Position | None:
    """The position in the file's own attributes, unless they give an area."""
    for names in (("latitude", "longitude"), ("geospatial_lat_min", "geospatial_lon_min")):
        least = np.array([[degrees(text_of(file, name))] for name in names])
        most = np.array([[degrees(text_of(file, name.replace("_min", "_max")))] for name in names])
        if (np.abs(most - least) < 0.5).all():
            return middle_of(*least)
    return None


def _by_row(path: Path, pair: tuple[Any, Any], rows: int) -> tuple[FloatArray, FloatArray] | None:
    north, east = (coordinate(path, one, {}).ravel() for one in pair)
    return (np.resize(north, rows), np.resize(east, rows)) if {len(north), len(east)} <= {1, rows} else None


def _on_grid(path: Path, variable: Any, grid: dict[str, int], at: Selection) -> FloatArray:
    """A coordinate at every point of the grid, in C order. Of one that also has times, the first."""
    first = {dim: at.get(dim, 0) for dim in variable.dimensions if dim not in grid}
    own = [dim for dim in variable.dimensions if dim in grid]
    values = coordinate(path, variable, first).transpose([own.index(dim) for dim in grid if dim in own])
    shape = [size if dim in own else 1 for dim, size in grid.items()]
    return np.broadcast_to(values.reshape(shape), tuple(grid.values())).ravel()


def _texts(path: Path, variable: Any) -> list[str]:
    """Names, which old files store letter by letter."""
    values = stored(path, variable, {})
    rows = values.reshape(1 if values.dtype == "S1" and values.ndim == 1 else len(values), -1).tolist()
    return [
        "".join(
            part.decode(errors="replace") if isinstance(part, bytes) else str(part) for part in row
        ).strip()
        for row in rows
    ]
