"""Reading weather files and joining them into one record."""

import gzip
import zipfile
import zlib
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from jackup.errors import InputError
from jackup.readers.weather.choice import OfferedSeries, choose
from jackup.readers.weather.cleaning import clean, stated_unit, warn_of_mean
from jackup.readers.weather.contents import Contents
from jackup.readers.weather.names import EAST, NORTH
from jackup.readers.weather.netcdf.file import SIGNATURES, open_netcdf
from jackup.readers.weather.options import NotInFileError, RecordOptions, option
from jackup.readers.weather.parquet import SIGNATURE, open_parquet
from jackup.readers.weather.points import near_each_other, near_the_point, some_of
from jackup.readers.weather.quantities import PERIOD, QUANTITIES, WIND, Quantity
from jackup.readers.weather.record import Origin, Record, duration, moment
from jackup.readers.weather.tabular.file import open_table
from jackup.readers.weather.units import unit_named
from jackup.words import listed
from simulators.inputs import FloatArray
from simulators.weather.hourly import HOUR_S, usual_step_s

MOST_ROWS, MOST_MB = 10_000_000, 1000  # of all the files of one record

_COARSEST_STEP_S = 6 * HOUR_S
_ROUNDED_STEP_S = 300
# A change of the clocks or a corrected reading repeats a few times. Two sites or sources repeat many.
_FEW_CLASHES, _FEW_CLASHES_SHARE = 3, 0.01
_SAME_READING = 0.011
_FLAT_HOURS = 72
_FEW_VALUES = 20  # a record with no more than these was made up, and is flat on purpose


@dataclass(frozen=True, eq=False)
class _Series:
    """Valid values, and the file that each came from."""

    times: np.ndarray
    values: FloatArray
    file: np.ndarray


def read_files(paths: Sequence[Path], options: RecordOptions, quantities: Collection[str]) -> Record:
    name = listed(map(str, paths)) if len(paths) <= 2 else f"{paths[0]} and {len(paths) - 1} more files"
    with ExitStack() as stack:
        files = _open_all(name, paths, options, stack)
        warnings = [warning for file in files for warning in file.warnings]
        chosen = {key: choose(files, QUANTITIES[key], options, warnings) for key in quantities}
    used = [file for file in files if any(one.file is file for each in chosen.values() for one in each)]
    warnings += near_each_other({file.position: file.path for file in used if file.position})
    times = _distinct(np.concatenate([file.times for file in files]))
    values, columns = {}, {}
    for key, candidates in chosen.items():
        series, origin = _joined(candidates, QUANTITIES[key], paths, options, warnings)
        if len(series.times):
            _refuse_coarse(series.times, f"{name}: the {QUANTITIES[key].words} has")
            if key != PERIOD.key:  # a peak period moves in coarse steps, and can rest on one for days
                _warn_of_flat_stretch(series, f"{name}: the {QUANTITIES[key].words}", warnings)
            values[key], columns[key] = np.full(len(times), np.nan), origin
            values[key][times.searchsorted(series.times)] = series.values
    for file in files:
        if not values or file not in used:
            _unused(file, quantities, warnings, refuse=not values)
    height_m = _wind_height_m(name, chosen[WIND.key], options, warnings) if WIND.key in values else None
    return Record(name, tuple(paths), times, values, columns, height_m, tuple(dict.fromkeys(warnings)))


def _open_all(name: str, paths: Sequence[Path], options: RecordOptions, stack: ExitStack) -> list[Contents]:
    files, rows, characters = [], 0, 0
    lacking: dict[str, list[NotInFileError]] = {}
    for path in paths:
        file = _timed(_open_as_far_as_meant(path, options, stack, lacking))
        files.append(replace(file, warnings=file.warnings + near_the_point(path, file.position, options)))
        rows, characters = rows + len(file.times), characters + file.characters
        if rows > MOST_ROWS or characters > MOST_MB * 1e6:
            raise InputError(
                f"{name}: together these hold over {MOST_ROWS:,} rows or {MOST_MB:,} MB, the limits. "
                "Use fewer years, or hourly values."
            )
    for errors in lacking.values():
        if len(errors) == len(paths):
            raise errors[0]
    return files


def _open_as_far_as_meant(
    path: Path, options: RecordOptions, stack: ExitStack, lacking: dict[str, list[NotInFileError]]
) -> Contents:
    """A time column or a station that settles one file needn't be in another that leaves nothing open."""
    try:
        return _open(path, options, stack)
    except NotInFileError as error:
        try:
            file = _open_as_far_as_meant(path, options.model_copy(update={error.key: None}), stack, lacking)
        except InputError:
            raise error from None
        lacking.setdefault(error.key, []).append(error)
        if error.key == "station":
            warning = f"{path}: its only station is not '{options.station}', and was used."
            return replace(file, warnings=(*file.warnings, warning))
        return file


def _open(path: Path, options: RecordOptions, stack: ExitStack) -> Contents:
    """By what the file starts with, whatever it is called. The table reader explains one it can't open."""
    start, gzipped, members = b"", False, []
    with suppress(OSError, EOFError, zlib.error, zipfile.BadZipFile):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(4)
        if gzipped := start.startswith(b"\x1f\x8b"):
            with gzip.open(path) as unpacked:
                start = unpacked.read(4)
        elif start.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                members = archive.namelist()
    if start in SIGNATURES:
        return open_netcdf(path, options, stack, gzipped=gzipped)
    if start == SIGNATURE:
        return open_parquet(path, options, MOST_ROWS)
    if start == b"GRIB":
        raise InputError(f"{path}: this is GRIB, which isn't read. Download the data as NetCDF or CSV.")
    if members and "[Content_Types].xml" not in members and "mimetype" not in members:
        raise InputError(
            f"{path}: this is a zip archive of {some_of(members)}. Unpack it and give its files."
        )
    return open_table(path, options)


def _timed(file: Contents) -> Contents:
    """The file with its times checked, and rounded where fractions of a day have left stray seconds."""
    times = file.times
    distinct = _distinct(times)
    _refuse_coarse(distinct, f"{file.path}: this has")
    if usual_step_s(distinct.astype(np.int64)) >= _ROUNDED_STEP_S:
        times = (times + np.timedelta64(30, "s")).astype("datetime64[m]").astype("datetime64[s]")
    warnings = list(file.warnings)
    steps = np.diff(times).astype(np.int64)
    if (steps < 0).any() and (steps > 0).any():  # newest first is a convention, and no surprise
        warnings.append(f"{file.path}: the rows are not in order of time, and were sorted.")
    if repeats := len(times) - len(distinct):
        first = np.sort(times)[np.argmax(np.diff(np.sort(times)) == np.timedelta64(0))]
        warnings.append(
            f"{file.path}: repeated times count once. There are {repeats:,}, the first at {moment(first)}."
        )
    return replace(file, times=times, warnings=tuple(warnings))


def _distinct(times: np.ndarray) -> np.ndarray:
    """As `np.unique`, whose hashing is ten times as slow on times that are already in order."""
    ordered = np.sort(times, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]


def _refuse_coarse(times: np.ndarray, subject: str) -> None:
    if len(times) < 2:
        raise InputError(
            f"{subject} readings for under two times. Give a series, with dates and times of day."
        )
    step_s = usual_step_s(times.astype(np.int64))
    if step_s > _COARSEST_STEP_S:
        step = "daily values" if step_s == 24 * HOUR_S else f"a value every {duration(step_s / HOUR_S)}"
        raise InputError(
            f"{subject} {step}, which can't show a weather window of some hours. "
            "Give hourly data, or at least a value every 6 hours."
        )


def _joined(
    candidates: list[OfferedSeries], quantity: Quantity, paths: Sequence[Path], options: RecordOptions,
    warnings: list[str],
) -> tuple[_Series, Origin]:  # fmt: skip
    """One quantity from all its columns: components are paired by time, and files follow each other."""
    parts: dict[str, list[_Series]] = {EAST: [], NORTH: [], "": []}
    origins, places = [], []
    # A unit that is given because one file states none is not meant for the files that do.
    stating = {one.file for one in candidates if unit_named(stated_unit(one))}
    is_for_some = any(one.file not in stating for one in candidates)
    as_stated = options.model_copy(update={quantity.unit_key: None})
    for one in sorted(candidates, key=lambda one: one.meaning.part):
        values, origin = clean(
            one, quantity, as_stated if is_for_some and one.file in stating else options, warnings
        )
        valid = ~np.isnan(values)
        file = np.full(valid.sum(), paths.index(one.file.path))
        parts.get(one.meaning.part, parts[""]).append(_Series(one.file.times[valid], values[valid], file))
        origins.append(origin)
        if one.meaning.part in (EAST, NORTH):
            places.append((one.column.place(None), origin))
        else:
            warn_of_mean(
                one.column.place(None), one.file.times[valid], values[valid], origin, quantity, warnings
            )
    east, north = (_merged(parts[part], quantity, paths, warnings) for part in (EAST, NORTH))
    times, in_east, in_north = np.intersect1d(
        east.times, north.times, assume_unique=True, return_indices=True
    )
    speed = _Series(times, np.hypot(east.values[in_east], north.values[in_north]), east.file[in_east])
    for place, origin in places[:1]:
        warn_of_mean(f"{place} and its partner", speed.times, speed.values, origin, quantity, warnings)
    can_name = len({one.column.name for one in candidates if one.meaning.part != NORTH}) > 1
    series = _merged([*parts[""], speed], quantity, paths, warnings, can_name=can_name)
    if candidates and not len(series.times):
        warnings.append(f"{candidates[0].column.place(None)}: this holds no readings.")
    column = listed(dict.fromkeys(origin.column for origin in origins))
    unit = listed(dict.fromkeys(origin.unit for origin in origins))
    return series, Origin(column, unit, any(origin.unit_assumed for origin in origins))


def _merged(
    parts: list[_Series],
    quantity: Quantity,
    paths: Sequence[Path],
    warnings: list[str],
    *,
    can_name: bool = False,
) -> _Series:
    """In order of time, each time once. Of two readings for one time, the first given is kept."""
    if not parts:
        return _Series(np.array([], "datetime64[s]"), np.array([]), np.array([], int))
    times, values, file = (
        np.concatenate([getattr(part, field) for part in parts]) for field in ("times", "values", "file")
    )
    distinct, first, which = np.unique(times, return_index=True, return_inverse=True)
    clashes = np.flatnonzero(np.abs(values - values[first][which]) > _SAME_READING)
    if len(clashes):
        later, kept = clashes[0], first[which[clashes[0]]]
        place = listed(dict.fromkeys(str(paths[file[row]]) for row in (kept, later)))
        cause = (
            f"{place}: the {quantity.words} at {moment(times[later])} is given as both "
            f"{values[kept]:.4g} and {values[later]:.4g} {quantity.si_unit}"
            + (f", and {len(clashes) - 1:,} more readings clash" if len(clashes) > 1 else "")
        )
        if len(clashes) > max(_FEW_CLASHES, _FEW_CLASHES_SHARE * len(distinct)):
            naming = f", or name the column to use with {option(quantity.column_key)}"
            naming *= bool(can_name and file[kept] != file[later])
            raise InputError(f"{cause}. Keep one site and one source for each time{naming}.")
        warnings.append(f"{cause}. The first was kept.")
    return _Series(distinct, values[first], file[first])


def _warn_of_flat_stretch(series: _Series, subject: str, warnings: list[str]) -> None:
    """A stuck sensor, or a gap that someone filled with zeros, would pass for a long calm."""
    starts = np.flatnonzero(np.diff(series.values, prepend=np.nan) != 0)
    counts = np.diff(starts, append=len(series.values))
    longest = int(counts.argmax())
    hours = counts[longest] * usual_step_s(series.times.astype(np.int64)) / HOUR_S
    if hours >= _FLAT_HOURS and len(np.unique(series.values)) > _FEW_VALUES:
        row = starts[longest]
        warnings.append(
            f"{subject} stays at {series.values[row]:g} for {duration(hours)} from "
            f"{moment(series.times[row])}. If that is a filled gap or a stuck sensor, empty those cells."
        )


def _unused(file: Contents, quantities: Collection[str], warnings: list[str], *, refuse: bool) -> None:
    wanted = [QUANTITIES[key] for key in quantities]
    cause = f"{file.path}: no column gives a usable {listed((one.words for one in wanted), 'or')}"
    if not refuse:
        warnings.append(f"{cause}, so the file adds nothing.")
        return
    if empty := [warning for warning in warnings if warning.endswith("holds no readings.")]:
        raise InputError(f"{empty[0]} Give a file with readings. In a grid, choose a point at sea.")
    raise InputError(
        f"{cause}. There are {some_of([repr(column.name) for column in file.columns]) or 'none'}. Gusts, "
        "directions, maxima and swell are never taken for these. If another column holds one, name it with "
        f"{listed((option(one.column_key) for one in wanted[:2]), 'or')}."
    )


def _wind_height_m(
    name: str, chosen: list[OfferedSeries], options: RecordOptions, warnings: list[str]
) -> float | None:
    stated_m = next(filter(None, (one.meaning.height_m for one in chosen)), None)
    if stated_m and options.wind_height_m not in (None, stated_m):
        warnings.append(
            f"{name}: the wind is labelled {stated_m:g} m, but is taken to be at "
            f"{options.wind_height_m:g} m, as you said."
        )
    return options.wind_height_m or stated_m
