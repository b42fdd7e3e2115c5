"""From a chosen column to valid values in SI units."""

import re

import numpy as np

from jackup.errors import InputError
from jackup.readers.weather.choice import OfferedSeries, is_among, is_code
from jackup.readers.weather.names import EAST, FREQUENCY, NORTH, WHOLE
from jackup.readers.weather.options import RecordOptions, option
from jackup.readers.weather.quantities import CURRENT, PERIOD, WIND, Quantity
from jackup.readers.weather.record import Origin
from jackup.readers.weather.units import in_si, unit_named
from jackup.words import listed
from simulators.inputs import BoolArray, FloatArray

_LEAST_POSSIBLE_CODE = 99
_STANDS_APART = 0.7
_FEW_CODES = 3
# A storm or a calm can fill a short record. By its days: factors on the least and the most long-run mean.
_LEEWAY = ((90, 1, 1), (7, 2 / 3, 4 / 3), (1, 1 / 3, 5 / 3), (0, 0, 2))


def stated_unit(chosen: OfferedSeries) -> str:
    """As the file writes it, or ""."""
    return chosen.column.unit or chosen.meaning.unit or ""


def clean(
    chosen: OfferedSeries, quantity: Quantity, options: RecordOptions, warnings: list[str]
) -> tuple[FloatArray, Origin]:
    """The values, with NaN for missing-value codes. A value that no weather has is refused."""
    values, origin = chosen.values.copy(), _origin(chosen, quantity, options, warnings)
    warnings.extend(f"{chosen.column.place(None)}: {note}" for note in chosen.column.notes)
    values[is_among(values, options.missing)] = np.nan
    if chosen.meaning.part == FREQUENCY:
        values = 1 / np.where((values > 1 / quantity.most) & (values < _LEAST_POSSIBLE_CODE), values, np.nan)
    factor = _size(origin.unit, quantity)
    most = quantity.most / factor
    least = -most if chosen.meaning.part in (EAST, NORTH) else 0
    if codes := _codes(values, least, most):
        coded = np.isin(values, codes)
        values[coded] = np.nan
        warnings.append(
            f"{chosen.column.place(None)}: {listed(f'{code:g}' for code in codes)} was read as no reading, "
            f"in {coded.sum():,} of {len(values):,} rows."
        )
    if (impossible := (values < least) | (values > most)).any():
        row, count = int(impossible.argmax()), impossible.sum()
        raise InputError(
            f"{chosen.column.place(row)}: a {quantity.words} of {values[row]:g} {origin.unit} is impossible"
            f"{f', and {count - 1:,} more values are too' if count > 1 else ''}. "
            f"{_remedy(chosen, values, impossible, factor, quantity)}"
        )
    return values * factor, origin


def warn_of_mean(
    place: str, times: np.ndarray, values: FloatArray, origin: Origin, quantity: Quantity, warnings: list[str]
) -> None:
    """A mean that no wind farm has is most likely in another unit. `values` are valid, and in SI units."""
    if quantity is PERIOD or not values.any():
        return
    least, most = _usual_means(times, quantity)
    if not least <= (mean := values.mean()) <= most:
        unit = "no unit is stated" if origin.unit_assumed else f"this was read in {origin.unit}"
        remedy = _other_units(values / _size(origin.unit, quantity), times, quantity)
        warnings.append(
            f"{place}: {unit}, and a mean of {mean:.3g} {quantity.si_unit} is very "
            f"{'high' if mean > most else 'low'} for a wind farm. "
            f"{remedy or f'Check that it is the {quantity.words}, and its unit.'}"
        )


def _size(unit: str, quantity: Quantity) -> float:
    return in_si(unit, quantity.units) or 1.0


def _usual_means(times: np.ndarray, quantity: Quantity) -> tuple[float, float]:
    days = np.ptp(times) / np.timedelta64(1, "D")
    low, high = next(factors for least_days, *factors in _LEEWAY if days >= least_days)
    return quantity.least_mean * low, quantity.most_mean * high


def _remedy(
    chosen: OfferedSeries, values: FloatArray, impossible: BoolArray, factor: float, quantity: Quantity
) -> str:
    """Only what could give a sound record. To call the storms missing would hide a wrong unit."""
    rest, odd = np.abs(values[~impossible & ~np.isnan(values)]), np.unique(values[impossible])
    is_rest_sound = len(rest) and rest.mean() * factor <= _usual_means(chosen.file.times, quantity)[1]
    stands_apart = is_rest_sound and ((odd < 0) | (rest.max() < _STANDS_APART * odd)).all()
    if len(odd) <= _FEW_CODES and stands_apart:
        codes = listed(f"{code:g}" for code in odd)
        return f"Correct it, or if it means no reading, give {codes} as {option('missing')}."
    if odd[0] < 0 and chosen.meaning.part == WHOLE:
        if quantity in (WIND, CURRENT) and len(odd) > _FEW_CODES:
            name = quantity.key.partition("_")[0]
            return f"If this is one component, give both, with names such as u_{name} and v_{name}."
    elif remedy := _other_units(np.abs(values[~np.isnan(values)]), chosen.file.times, quantity):
        return remedy
    return f"Correct or empty such cells, or check that this is the {quantity.words}."


def _other_units(written: FloatArray, times: np.ndarray, quantity: Quantity) -> str:
    """The units in which these numbers would be weather, likeliest first, as advice. "" if there are none."""
    if quantity is PERIOD:
        return ""
    least, most = _usual_means(times, quantity)
    sizes = {**quantity.units, f"0.1{quantity.si_unit}": 0.1}
    means = {
        unit: written.mean() * size for unit, size in sizes.items() if written.max() * size <= quantity.most
    }
    typical = np.sqrt(max(quantity.least_mean, 0.05) * quantity.most_mean) * 1.3
    fitting = [unit for unit, mean in means.items() if max(least, quantity.least_mean / 3) <= mean <= most]
    fitting.sort(key=lambda unit: abs(np.log(means[unit] / typical)))
    choices = listed((f"{means[unit]:.3g} {quantity.si_unit} with {unit}" for unit in fitting), "or")
    advice = f"If the unit is wrong, give {option(quantity.unit_key)}: the mean would be {choices}."
    return advice if fitting else ""


def _origin(chosen: OfferedSeries, quantity: Quantity, options: RecordOptions, warnings: list[str]) -> Origin:
    name, place = chosen.column.name, chosen.column.place(None)
    if chosen.meaning.part == FREQUENCY:
        return Origin(f"1 / {name}", quantity.si_unit)
    written = stated_unit(chosen)
    stated, asked = unit_named(written), getattr(options, quantity.unit_key, None)
    if asked is not None:
        if stated not in (None, asked):
            warnings.append(f"{place}: the file says {stated}, but it is read as {asked}, as you said.")
        return Origin(name, asked)
    if not written:
        return Origin(name, quantity.si_unit, unit_assumed=True)
    if stated is None or not in_si(stated, quantity.units):
        fix = f"Convert it to {quantity.si_unit}"
        if quantity is not PERIOD and not stated and not re.match("b(?:ft|f|eaufort)", written.lower()):
            fix = f"If it means {listed(quantity.units, 'or')}, say which with {option(quantity.unit_key)}"
        raise InputError(f"{place}: '{written}' is not a unit of {quantity.words} that is known here. {fix}.")
    return Origin(name, stated)


def _codes(values: FloatArray, least: float, most: float) -> list[float]:
    """Missing-value codes in use. 99 km/h could be real, so it counts only far above the rest."""
    distinct = np.unique(values[~np.isnan(values)])
    suspects = distinct[(distinct < least) | (distinct >= min(most, _LEAST_POSSIBLE_CODE))]
    codes = [float(value) for value in suspects if is_code(value)]
    highest = np.abs(distinct[~np.isin(distinct, codes)]).max(initial=0)
    return [code for code in codes if not least <= code <= most or highest < _STANDS_APART * code]
