"""Which columns, of all the files, hold a quantity."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jackup.errors import InputError, suggest
from jackup.readers.tables.cells import name_key, split_unit
from jackup.readers.weather import names
from jackup.readers.weather.contents import Contents, WeatherColumn
from jackup.readers.weather.names import EAST, NORTH, WHOLE, Meaning
from jackup.readers.weather.options import RecordOptions, option
from jackup.readers.weather.points import some_of
from jackup.readers.weather.quantities import CURRENT, PERIOD, WAVE, WIND, Quantity
from jackup.readers.weather.units import in_si, unit_named
from simulators.inputs import BoolArray, FloatArray

# Nines, the ends of a 16-bit integer, and the huge fill values of NetCDF and GRIB.
_CODE = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?|-?3276[78]|-?[\d.]+e\+[2-9]\d")
_USUAL_HEIGHT_M = 100
_LAST_RESORT = 100  # a rank
_TURNS_WITHIN = np.timedelta64(30, "D")  # a component of the wind changes its sign within this time


@dataclass(frozen=True, eq=False)
class OfferedSeries:
    file: Contents
    column: WeatherColumn
    meaning: Meaning

    @cached_property
    def values(self) -> FloatArray:
        return self.column.read()


class _UndecidedError(InputError):
    """Several columns would do."""


def is_code(value: float) -> bool:
    """Whether a number is one that providers write for no reading."""
    return bool(_CODE.fullmatch(f"{value:g}"))


def is_among(values: FloatArray, codes: Sequence[float]) -> BoolArray:
    """To the six digits that messages show, so that a code copied from one is found in 32-bit data too."""
    return np.asarray(np.isclose(values[:, None], codes, rtol=6e-6, atol=0).any(axis=1))


def choose(
    files: Sequence[Contents], quantity: Quantity, options: RecordOptions, warnings: list[str]
) -> list[OfferedSeries]:
    """The columns to use: in each file the whole quantity or its components. Empty if there are none."""
    candidates = [
        OfferedSeries(file, column, meaning)
        for file in files
        for column in file.columns
        if (meaning := _meaning(column, quantity))
    ]
    asked = getattr(options, quantity.column_key)
    if asked is not None:
        candidates = _asked_for(asked, files, candidates, quantity, warnings)
    try:
        if asked is None:
            _ask_about_lookalikes(_of_other_years(files, candidates), quantity, warnings)
        return _best(_paired(_with_symbols(candidates, asked), quantity), quantity, options, warnings)
    except _UndecidedError as error:
        if quantity in (WIND, WAVE):
            raise InputError(str(error)) from None
        warnings.append(f"{error} Until then it is left out.")  # few uses need a period or a current
        return []


def _meaning(column: WeatherColumn, quantity: Quantity) -> Meaning | None:
    labels = (column.name, *column.descriptions)
    found = [meaning for label in labels if (meaning := names.meaning_of(label, quantity))]
    if standard := names.meaning_of(column.standard_name, quantity):
        # It outweighs a stray word in another name, but some files give it to the maximum as well.
        statistics = [names.statistic_in(label, quantity) for label in labels]
        if any(is_plain for _, is_plain in statistics):
            return None
        meaning = replace(standard, rank=standard.rank + _LAST_RESORT * any(map(any, statistics)))
    elif found and not _is_contradicted(column, quantity):
        meaning = found[0]
    else:
        return None
    unit = unit_named(column.unit)
    if names.is_something_else(column.unit) or (unit and not in_si(unit, quantity.units)):
        return None
    if meaning.part == WHOLE and quantity in (WIND, CURRENT):
        parts = (*(one.part for one in found), _side(column)[0])
        meaning = replace(meaning, part=next((part for part in parts if part != WHOLE), WHOLE))
    stated = (column.height_m, *(one.height_m for one in found), *map(names.height_in, labels))
    return replace(
        meaning,
        height_m=next(filter(None, stated), None) if quantity is WIND else None,
        unit=next(filter(None, (one.unit for one in found)), None),
    )


def _is_contradicted(column: WeatherColumn, quantity: Quantity) -> bool:
    """Whether its other names say that a column is not what one of them suggests."""
    standard_name = column.standard_name.lower()
    if "_" in standard_name and not re.search("wind|wave|current|water|speed|period", standard_name):
        return True
    if quantity is PERIOD:
        return "swell" in standard_name or "wind_wave" in standard_name
    return any(map(names.is_something_else, (column.name, standard_name, *column.descriptions)))


def _side(column: WeatherColumn) -> tuple[str, str]:
    sides = map(names.side_in, (column.standard_name, column.name, *column.descriptions))
    return next((side for side in sides if side[0] != WHOLE), (WHOLE, ""))


def _asked_for(
    asked: str, files: Sequence[Contents], known: list[OfferedSeries], quantity: Quantity, warnings: list[str]
) -> list[OfferedSeries]:
    """The named column of each file that has it. A component brings its partner."""
    chosen = []
    for file in files:
        if (column := _column_named(asked, file)) is None:
            continue
        unknown = _unknown(file, column, quantity)
        chosen.append(next((one for one in known if one.column is column), unknown))
        if chosen[-1] is unknown and quantity is not PERIOD and _is_contradicted(column, quantity):
            warnings.append(
                f"{column.place(None)}: by its name this is not the {_in_full(quantity)}, but it is used as "
                "that, as you said."
            )
    if not chosen:
        advice = suggest(asked, (column.name for file in files for column in file.columns))
        raise InputError(
            f"{files[0].path}: there is no column '{asked}' for {option(quantity.column_key)}. {advice}"
        )
    first = chosen[0].meaning
    if first.part in (EAST, NORTH):
        chosen += _partners(chosen[0], files, known, quantity)
    # A file of other years may have another name for it.
    apart = _of_other_years(files, chosen)
    alike = [one for one in known if (one.meaning.height_m, one.meaning.rank) == (first.height_m, first.rank)]
    return chosen + [one for one in alike if one.file in apart]


def _of_other_years(files: Sequence[Contents], found: list[OfferedSeries]) -> list[Contents]:
    """The files whose times lie outside those of every column found."""
    spans = [(file.times.min(), file.times.max()) for file in {one.file for one in found}]
    own = ((file, file.times.min(), file.times.max()) for file in files)
    return [file for file, first, last in own if all(last < start or first > end for start, end in spans)]


def _unknown(file: Contents, column: WeatherColumn, quantity: Quantity) -> OfferedSeries:
    heights = (column.height_m, *map(names.height_in, (column.name, *column.descriptions)))
    meaning = Meaning(
        part=_side(column)[0] if quantity in (WIND, CURRENT) else WHOLE,
        height_m=next(filter(None, heights), None) if quantity is WIND else None,
        unit=names.unit_in(column.name) or None,
    )
    return OfferedSeries(file, column, meaning)


def _partners(
    one: OfferedSeries, files: Sequence[Contents], known: list[OfferedSeries], quantity: Quantity
) -> list[OfferedSeries]:
    """The other component: the one of the same name, or else any at the same height."""
    other = EAST if one.meaning.part == NORTH else NORTH
    namesakes = [
        _unknown(file, column, quantity)
        for file in files
        for column in file.columns
        if names.side_in(column.name) == (other, names.side_in(one.column.name)[1])
    ]
    if namesakes:
        return [replace(each, meaning=replace(one.meaning, part=other)) for each in namesakes]
    return [each for each in known if each.meaning == replace(one.meaning, part=other)]


def _column_named(asked: str, file: Contents) -> WeatherColumn | None:
    for spelling in (str, name_key, lambda name: name_key(split_unit(name)[0])):
        for column in file.columns:
            if spelling(column.name) == spelling(asked) != "":
                return column
    return None


def _in_full(quantity: Quantity) -> str:
    return {WIND.key: "mean wind speed", WAVE.key: "significant wave height"}.get(
        quantity.key, quantity.words
    )


def _ask_about_lookalikes(files: Sequence[Contents], quantity: Quantity, warnings: list[str]) -> None:
    for file in files:
        alike = [
            column.name
            for column in file.columns
            if names.resembles(column.name, quantity)
            and not any(map(names.is_something_else, (column.unit, *column.descriptions)))
        ]
        if len(alike) > 1:
            raise _undecided(file, alike, quantity)
        if alike:
            warnings.append(
                f"{file.path}: '{alike[0]}' was not used. If it is the {_in_full(quantity)}, say so with "
                f"{option(quantity.column_key)}."
            )


def _undecided(file: Contents, columns: Sequence[str], quantity: Quantity) -> _UndecidedError:
    return _UndecidedError(
        f"{file.path}: the {_in_full(quantity)} could be {some_of([repr(name) for name in columns], 'or')}. "
        f"Name one with {option(quantity.column_key)}."
    )


def _with_symbols(candidates: list[OfferedSeries], asked: str | None) -> list[OfferedSeries]:
    """A lone U10 is the usual symbol for a wind speed, but u10 is ERA5's name for a component."""
    if {EAST, NORTH} <= {one.meaning.part for one in candidates}:
        return candidates
    return [_as_speed(one, asked) if _may_be_speed(one) else one for one in candidates]


def _may_be_speed(one: OfferedSeries) -> bool:
    column = one.column
    if one.meaning.part == WHOLE or not names.is_symbol(column.name):
        return False
    is_open = _is_called_speed(column) or not column.descriptions
    return is_open and all(map(is_code, np.unique(one.values[one.values < 0])))


def _is_called_speed(column: WeatherColumn) -> bool:
    meanings = (names.meaning_of(label, WIND) for label in (column.standard_name, *column.descriptions))
    return _side(column)[0] == WHOLE and any(meaning and meaning.part == WHOLE for meaning in meanings)


def _as_speed(one: OfferedSeries, asked: str | None) -> OfferedSeries:
    if not _is_called_speed(one.column):
        if not (asked or one.column.name.startswith("U") or np.ptp(one.file.times) >= _TURNS_WITHIN):
            return one
        one.column.notes.append(
            "this is never negative, and was taken for a speed. If it is one component, give the other too."
        )
    return replace(one, meaning=replace(one.meaning, part=WHOLE))


def _paired(
    candidates: list[OfferedSeries], quantity: Quantity, empty: Sequence[OfferedSeries] = ()
) -> list[OfferedSeries]:
    """Without components that lack their partner."""
    parts = {(one.meaning.part, one.meaning.height_m) for one in candidates}
    kept = [
        one
        for one in candidates
        if one.meaning.part not in (EAST, NORTH)
        or {(EAST, one.meaning.height_m), (NORTH, one.meaning.height_m)} <= parts
    ]
    if candidates and not kept:
        lone = candidates[0]
        fault = "is missing. Give both u and v, in one file or two."
        if empty:
            fault = f"holds no readings ('{empty[0].column.name}'). Give a file that has both."
        elif _may_be_speed(lone):
            fault += f" If it is the speed itself, name it with {option(quantity.column_key)}."
        raise _UndecidedError(
            f"{lone.column.place(None)}: this is one component of the {quantity.words}, and the other {fault}"
        )
    return kept


def _best(
    candidates: list[OfferedSeries], quantity: Quantity, options: RecordOptions, warnings: list[str]
) -> list[OfferedSeries]:
    """The preferred columns that hold anything. Others are never read."""
    while candidates:
        preferred = _preferred(candidates, quantity, options)
        filled = [one for one in preferred if _has_readings(one.values, options.missing)]
        sides = {one.meaning.part for one in filled} & {EAST, NORTH}
        if filled and len(sides) != 1:
            used = {one.file for one in preferred}
            warnings.extend(
                f"{file.path}: its {quantity.words} is of another height or kind than in "
                f"{preferred[0].file.path}, and was left out."
                for file in dict.fromkeys(one.file for one in candidates)
                if file not in used
            )
            return _one_each(filled, quantity, warnings)
        empty = [one for one in preferred if one not in filled] or preferred
        if quantity is not PERIOD or not np.isnan(empty[0].values).all():
            warnings.extend(f"{empty[0].column.place(None)}: {note}" for note in empty[0].column.notes)
            warnings.append(f"{empty[0].column.place(None)}: this holds no readings.")
        candidates = _paired([one for one in candidates if one not in empty], quantity, empty)
    return []


def _has_readings(values: FloatArray, missing: Sequence[float]) -> bool:
    values = values[~np.isnan(values) & ~is_among(values, missing)]
    return len(values) > 0 and not (is_code(values[0]) and all(map(is_code, np.unique(values))))


def _preferred(
    candidates: list[OfferedSeries], quantity: Quantity, options: RecordOptions
) -> list[OfferedSeries]:
    best_rank = min(one.meaning.rank for one in candidates)
    candidates = [one for one in candidates if one.meaning.rank == best_rank]
    if quantity is WIND:
        candidates = _at_one_height(candidates, options.wind_height_m)
    with_whole = {one.file for one in candidates if one.meaning.part == WHOLE}
    return [one for one in candidates if one.meaning.part == WHOLE or one.file not in with_whole]


def _at_one_height(candidates: list[OfferedSeries], asked_m: float | None) -> list[OfferedSeries]:
    heights = {one.meaning.height_m for one in candidates}
    stated = sorted(filter(None, heights), reverse=True)
    if len(heights) == 1:
        return candidates
    if asked_m is None and None in heights:
        raise _undecided(candidates[0].file, list(dict.fromkeys(one.column.name for one in candidates)), WIND)
    if asked_m is None:
        asked_m = min(stated, key=lambda height_m: abs(height_m - _USUAL_HEIGHT_M))
    with_it = {one.file for one in candidates if one.meaning.height_m == asked_m}
    chosen = [
        one
        for one in candidates
        if one.meaning.height_m == asked_m or (one.meaning.height_m is None and one.file not in with_it)
    ]
    if not chosen:
        raise InputError(
            f"{candidates[0].file.path}: there is no wind at {asked_m:g} m, only at "
            f"{some_of([f'{height_m:g}' for height_m in reversed(stated)])} m. Give one of these as "
            f"{option('wind_height_m')}. A study moves it to hub height itself."
        )
    return chosen


def _one_each(
    candidates: list[OfferedSeries], quantity: Quantity, warnings: list[str]
) -> list[OfferedSeries]:
    """One column for each file and part. Copies of a column leave nothing to decide."""
    groups: dict[tuple[Contents, str], list[OfferedSeries]] = {}
    for one in candidates:
        groups.setdefault((one.file, one.meaning.part), []).append(one)
    chosen = []
    for (file, _), group in groups.items():
        best = max(group, key=lambda one: _evidence(one.column, quantity))
        rivals = [one for one in group if not np.array_equal(best.values, one.values, equal_nan=True)]
        if any(_evidence(one.column, quantity) == _evidence(best.column, quantity) for one in rivals):
            raise _undecided(file, [each.column.name for each in candidates if each.file is file], quantity)
        if rivals:
            warnings.append(
                f"{best.column.place(None)}: this was taken for the {_in_full(quantity)}, and not "
                f"{some_of([repr(one.column.name) for one in rivals], 'or')}. To use another, name it with "
                f"{option(quantity.column_key)}."
            )
        if best.meaning.rank >= _LAST_RESORT:
            warnings.append(
                f"{best.column.place(None)}: its standard name makes this the {_in_full(quantity)}, but it is "
                f"described as '{best.column.descriptions[0] or best.column.name}'. Check that it is."
            )
        chosen.append(best)
    return chosen


def _evidence(column: WeatherColumn, quantity: Quantity) -> tuple[bool, bool]:
    """What the file says beyond a short name: a standard name, and that this is the mean over the hour."""
    described = [label for label in column.descriptions if label != column.name.partition("#")[0]]
    return (
        names.meaning_of(column.standard_name, quantity) is not None,
        any(
            re.search("hour|uur", label.lower()) and names.meaning_of(label, quantity) for label in described
        ),
    )
