"""A turbine's power curve: a bundled one, or a user's table of wind speed and power."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from jackup.data import DATA
from jackup.errors import InputError, suggest
from jackup.readers.tables.cells import name_key, name_lines, name_words, split_unit
from jackup.readers.tables.table import TextTable, read_table
from jackup.readers.weather.units import SPEEDS
from jackup.words import listed
from simulators.inputs import FloatArray
from simulators.weather.power_curve import PowerCurve

BUNDLED_CURVES = ("nrel_5mw", "iea_15mw")

_WIND = re.compile(r"\b(wind|speed|velocity)|^(ws|v|u)\b")
_POWER = re.compile(r"power|output|leistung|^(p|kw|mw)\b")
_NEITHER = re.compile(
    r"\b(coefficient|coeff|cp|ct|rotor|tip|generator speed|direction|reactive|density|thrust)\b"
)
_KW_PER_UNIT = {"w": 0.001, "watts": 0.001, "kw": 1.0, "kwe": 1.0, "mw": 1000.0, "mwe": 1000.0}
_MS_PER_UNIT = {
    **dict.fromkeys(("ms", "ms1", "mps", "msec"), 1.0),
    **dict.fromkeys(("kn", "kt", "kts", "knots"), SPEEDS["knots"]),
    **dict.fromkeys(("kmh", "kph"), SPEEDS["km/h"]),
    "mph": SPEEDS["mph"],
}
LOWEST_CUT_OUT_MS = 18
_HIGHEST_WIND_MS = 60
_BEYOND_ANY_UNIT = 1e15


def load_power_curve(given: str | PowerCurve, folder: Path) -> tuple[PowerCurve, tuple[str, ...]]:
    """A curve written inline, one of `BUNDLED_CURVES`, or a file whose path is relative to `folder`. With warnings."""
    if not isinstance(given, str):
        return given, ()
    if given in BUNDLED_CURVES:
        return _read_curve(DATA / f"{given}.csv")
    path = folder / given
    if not path.suffix and not os.path.exists(path):
        raise InputError(
            f"'{given}' is neither a bundled power curve nor a file. {suggest(given, BUNDLED_CURVES)}"
        )
    return _read_curve(path)


def _read_curve(path: Path) -> tuple[PowerCurve, tuple[str, ...]]:
    table = read_table(path, is_header=lambda names: all(_candidates(names)), by_name=True)
    warnings = list(table.warnings)
    winds, powers = _candidates(table.columns)
    wind = _choose(table, winds, "wind speed", "wind_ms", warnings)
    power = _choose(table, powers, "power", "power_kw", warnings)
    if len(table) < 2:
        raise InputError(
            f"{table.place()}: a power curve needs at least two rows under its header. Add them."
        )
    wind_ms = _in_range(table, wind) * (_unit_factor(table, wind, _MS_PER_UNIT, "m/s") or 1)
    power_kw = _in_range(table, power)
    power_kw *= _unit_factor(table, power, _KW_PER_UNIT, "kW") or _guess_power_unit(table, power, warnings)
    wind_ms, power_kw = _by_rising_wind(table, wind_ms, power_kw, warnings)
    if wind_ms[-1] > _HIGHEST_WIND_MS:
        raise InputError(
            f"{table.place(column=wind)}: the wind reaches {wind_ms[-1]:g} m/s, at which no turbine runs. "
            "Check the values, or name their unit in the header, as in 'wind (km/h)'."
        )
    if wind_ms[-1] < LOWEST_CUT_OUT_MS:
        warnings.append(
            f"{table.place()}: the curve ends at {wind_ms[-1]:g} m/s, so stronger winds give no power. "
            "Continue it up to the cut-out speed."
        )
    try:
        return PowerCurve(wind_ms=tuple(wind_ms.tolist()), power_kw=tuple(power_kw.tolist())), tuple(warnings)
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InputError(f"{table.place(column=power)}: {cause}") from None


def _candidates(names: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns that could hold wind speed, and those that could hold power."""
    usable = {
        place: name_words(name) for place, name in enumerate(names) if not _NEITHER.search(name_words(name))
    }
    powers = [place for place, words in usable.items() if _POWER.search(words)]
    return [place for place, words in usable.items() if _WIND.search(words) and place not in powers], powers


def _choose(table: TextTable, candidates: list[int], what: str, example: str, warnings: list[str]) -> int:
    if not candidates:
        names = listed(f"'{name}'" for name in table.columns[:12] if name)
        raise InputError(f"{table.place()}: none of the columns ({names}) is the {what}. Call it {example}.")
    if len(candidates) > 1:
        names = listed(f"'{table.columns[place]}'" for place in candidates)
        warnings.append(f"{table.place()}: each of {names} could be the {what}. The first was used.")
    return candidates[0]


def _in_range(table: TextTable, column: int) -> FloatArray:
    values = table.numbers(column)
    table.refuse(values < 0, column, lambda row: f"{values[row]:g} is negative. Write 0 or more.")
    table.refuse(values > _BEYOND_ANY_UNIT, column, lambda row: f"{values[row]:g} is too large. Correct it.")
    return values


def _unit_factor(table: TextTable, column: int, factors: Mapping[str, float], usual: str) -> float | None:
    """From a unit in brackets, in a row of units or at the end of the name. None if the file gives none."""
    stated = table.unit(column)
    if name_key(stated) in factors:
        return factors[name_key(stated)]
    words = name_words(split_unit(table.columns[column])[0]).split()
    for ending in ("".join(words[-2:]), *reversed(words)):
        if ending in factors:
            return factors[ending]
    if name_key(stated) or stated == "%":
        raise InputError(
            f"{table.place(column=column)}: '{stated}' is not a unit for this. Give it in {usual}."
        )
    return None


def _guess_power_unit(table: TextTable, column: int, warnings: list[str]) -> float:
    """Turbines differ in size by less than the thousand between units, so the size tells the unit."""
    highest = table.numbers(column).max()
    if highest < 1.1:
        raise InputError(
            f"{table.place(column=column)}: the highest power is {highest:g}, which looks like a share of "
            "rated power. Give power in kW, or name its unit in the header, as in 'power (MW)'."
        )
    unit = "MW" if highest < 50 else "kW" if highest <= 50_000 else "W"
    factor = _KW_PER_UNIT[unit.lower()]
    warnings.append(
        f"{table.place(column=column)}: no unit is given, so power was taken to be in {unit}, which makes a "
        f"{highest * factor / 1000:.3g} MW turbine. Name the unit in the header, as in 'power ({unit})'."
    )
    return factor


def _by_rising_wind(
    table: TextTable, wind_ms: FloatArray, power_kw: FloatArray, warnings: list[str]
) -> tuple[FloatArray, FloatArray]:
    speeds, first, which = np.unique(wind_ms, return_index=True, return_inverse=True)
    if (clashes := power_kw != power_kw[first][which]).any():
        speed = wind_ms[clashes.argmax()]
        raise InputError(
            f"{table.place()}, {name_lines(table.lines[wind_ms == speed])}: these give different powers at "
            f"{speed:g} m/s. Keep one. Power is zero beyond the last speed, so the cut-out needs no row of "
            "its own."
        )
    if len(speeds) < len(wind_ms):
        warnings.append(f"{table.place()}, {name_lines(np.delete(table.lines, first))}: repeats, used once.")
    return speeds, power_kw[first]
