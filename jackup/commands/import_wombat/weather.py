"""The imported study's weather: the project's years of its record, as a file of the study's own."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from jackup.errors import InputError
from jackup.readers.weather.bundled import NORA10
from jackup.readers.weather.load import read_record, wind_and_waves
from jackup.readers.weather.options import record_source
from jackup.readers.wombat.library import Library
from simulators.weather.record import HourlyRecord

FILE = "weather.csv"
_LONGEST_LIFE_YEARS = 100
_SPILL_HOURS = 48


@dataclass(frozen=True)
class ImportedWeather:
    hourly: HourlyRecord
    years: range  # the project's
    origin: str

    @property
    def record(self) -> str:
        """What the study names."""
        return NORA10 if self.origin == NORA10 else FILE

    @property
    def times(self) -> np.ndarray:
        return self.hourly.start + np.arange(len(self.hourly.wind_ms))

    def files(self) -> dict[str, bytes]:
        if self.record == NORA10:
            return {}
        rows = zip(
            np.datetime_as_string(self.times, "m").tolist(),
            self.hourly.wind_ms.round(4).tolist(),
            self.hourly.wave_m.round(4).tolist(),
            strict=True,
        )
        text = "".join(f"{time},{wind},{wave}\n" for time, wind, wave in rows).replace("nan", "")
        return {FILE: f"time,wind_ms,wave_m\n{text}".encode()}


def read_weather(library: Library, stand_in: str | os.PathLike[str] | None) -> ImportedWeather:
    config, notes = library.config, library.notes
    if stand_in is None:
        # WOMBAT reads these two columns, and dates with the month first.
        path, options = _own_record(library), {"wind_column": "windspeed", "day_first": False}
    else:
        config.leave_out(notes, f"{Path(stand_in).name} stands in for it.", "weather")
        path, options = os.fspath(stand_in), {}
    record = read_record(record_source(path, options), Path(), ("wind_ms", "wave_m"))
    if "wave_m" not in record.values and "wind_ms" in record.values and stand_in is None:
        notes.warn(f"{path}: this has no waves, so the sea is always calm, as in WOMBAT.")
        record = replace(record, values={**record.values, "wave_m": np.zeros(len(record.times))})
    hourly, gaps = wind_and_waves(record, "a study")
    notes.warn(*record.warnings, *gaps)
    weather = ImportedWeather(hourly, range(0), NORA10 if path == NORA10 else Path(path).name)
    calendar = weather.times.astype("datetime64[Y]").astype(int) + 1970
    # A record often runs over into another year by a few hours.
    ends = calendar[[_SPILL_HOURS, -1 - _SPILL_HOURS] if len(calendar) > 2 * _SPILL_HOURS else [0, -1]]
    years = _years(library, *ends.tolist())
    if path == NORA10 or not calendar[0] <= years[0] <= years[-1] <= calendar[-1]:
        why = (
            f"all of it is used, from {calendar[0]} to {calendar[-1]}, in place of {years[0]} to {years[-1]}."
        )
        notes.add("approximated", weather.origin, why)
        return replace(weather, years=years)
    kept = slice(*np.searchsorted(calendar, [years.start, years.stop]))
    hourly = replace(
        hourly, start=weather.times[kept][0], wind_ms=hourly.wind_ms[kept], wave_m=hourly.wave_m[kept]
    )
    return ImportedWeather(hourly, years, weather.origin)


def _own_record(library: Library) -> str:
    name = library.config.text("weather", "")
    if not name or (path := library.find("weather", name)) is None:
        fault = (
            f"there is no file '{name}' in {library.usual_folder('weather')}" if name else "this is missing"
        )
        raise library.config.refusal(
            "weather",
            f"{fault}. Give a record with --weather FILE, or try the bundled North Sea one with --weather {NORA10}.",
        )
    return str(path)


def _years(library: Library, first: int, last: int) -> range:
    """As in WOMBAT, the record gives whichever end the config doesn't."""
    config = library.config
    start, end = (
        int(config.number("start_year", first, 1, 9999)),
        int(config.number("end_year", last, 1, 9999)),
    )
    if not 0 <= end - start < _LONGEST_LIFE_YEARS:
        raise InputError(
            f"{config.source.place(['end_year'])}: the project would run from {start} to {end}. Give start_year and "
            f"end_year for 1 to {_LONGEST_LIFE_YEARS} years."
        )
    if "start_year" not in config or "end_year" not in config:
        library.notes.add(
            "assumed", "life_years", f"{end - start + 1}, as the weather runs from {first} to {last}."
        )
    return range(start, end + 1)
