"""One turbine's hourly output, from a wind record or a generator fitted to it, and a power curve."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from jackup.readers.power_curve import load_power_curve
from jackup.readers.weather import Record, RecordSource, read_record
from jackup.readers.weather.load import wind_and_waves
from jackup.readers.yaml_file import Source
from simulators.adequacy.chronological import DrawYear
from simulators.adequacy.quadratic import QuadraticCurve
from simulators.clock import DAYS_IN_MONTH, HOURS_PER_YEAR
from simulators.inputs import FloatArray, Model, ModelError, Number
from simulators.weather import blocks
from simulators.weather.generators import Generator, fit_generator
from simulators.weather.power_curve import PowerCurve
from simulators.weather.record import HourlyRecord, wind_at_height
from simulators.weather.sample import months_of

_EVEN_COVER = 0.75  # the least that a month's hours may be of the best-covered month's


class WindSource(RecordSource):
    shear: Annotated[Number, Field(ge=0, le=1)] = 0.1


class WindModel(WindSource):
    model: Literal["record", "autoregressive", "autoregressive_paper", "arima"] = "record"


class TurbineInWind(Model):
    """The keys that say what a turbine makes."""

    power_curve: str | PowerCurve | None = None
    quadratic_curve: QuadraticCurve | None = None
    hub_height_m: Annotated[Number, Field(ge=10, le=400)] | None = None
    weather: WindSource | None = None

    def check_wind_keys(self, instead: str) -> None:
        """They must be whole, unless the key `instead` stands in for them all."""
        given = [key for key in TurbineInWind.model_fields if getattr(self, key) is not None]
        if getattr(self, instead) is not None:
            if given:
                raise ModelError(f"this has no effect beside {instead}. Remove one of them.", given[0])
        elif self.weather is None:
            raise ModelError(f"the output is not given. Add {instead}, or weather and a power_curve.")
        elif (self.power_curve is None) == (self.quadratic_curve is None):
            raise ModelError("weather needs one of power_curve and quadratic_curve. Give just one.")
        elif self.hub_height_m is None:
            raise ModelError("this key is missing. Add it.", "hub_height_m")


@dataclass(frozen=True, eq=False)
class WindOutput:
    rated_mw: float
    recorded_mw: FloatArray  # by hour, for those of the record that have wind
    draw_year: DrawYear | None  # MW by hour from 1 January. None if the record has no whole round of seasons
    generator: str | None  # what was fitted
    files: tuple[Path, ...]
    warnings: tuple[str, ...]


def read_wind_output(keys: TurbineInWind, folder: Path, source: Source, key: str) -> WindOutput:
    """`keys` are whole, and stand under `key` in the source."""
    assert keys.weather and keys.hub_height_m
    settings, hub_m = keys.weather, keys.hub_height_m
    model = settings.model if isinstance(settings, WindModel) else "record"
    with source.blaming(key, "power_curve"):
        curve, rated_mw, curve_warnings = _curve(keys, folder)
    with source.blaming(key, "weather", "record"):
        needs_waves = model.startswith("autoregressive")
        record = read_record(settings, folder, ("wind_ms", "wave_m") if needs_waves else ("wind_ms",))
        hourly, gaps = wind_and_waves(record, f"model: {model}") if needs_waves else _wind_alone(record)
        wind_ms = wind_at_height(hourly.wind_ms, record.wind_height_m or hub_m, hub_m, settings.shear)
        hourly = HourlyRecord(hourly.start, wind_ms, hourly.wave_m, hub_m)
        warnings = _record_warnings(record, hourly, seasons_are_fitted=needs_waves)
        generator = None if model == "record" else _fitted(hourly, model, warnings)
    draw_wind = (
        (lambda rng: generator.generate(HOURS_PER_YEAR, 0, rng)[0]) if generator else _resampled(hourly)
    )
    return WindOutput(
        rated_mw=rated_mw,
        recorded_mw=curve.power_mw(wind_ms[~np.isnan(wind_ms)]),
        draw_year=(lambda rng: curve.power_mw(draw_wind(rng))) if draw_wind else None,
        generator=generator.description if generator else None,
        files=(*record.paths, *([folder / keys.power_curve] if isinstance(keys.power_curve, str) else [])),
        warnings=(
            *curve_warnings,
            *record.warnings,
            *gaps,
            *(f"{record.name}: {warning}" for warning in warnings),
        ),
    )


def _curve(keys: TurbineInWind, folder: Path) -> tuple[PowerCurve | QuadraticCurve, float, tuple[str, ...]]:
    if (given := keys.power_curve) is None:
        assert keys.quadratic_curve
        return keys.quadratic_curve, keys.quadratic_curve.rated_kw / 1000, ()
    curve, curve_warnings = load_power_curve(given, folder)
    return curve, max(curve.power_kw) / 1000, curve_warnings


def _wind_alone(record: Record) -> tuple[HourlyRecord, tuple[str, ...]]:
    record.require("wind_ms", "a power curve")
    regular = record.regular(quantities=["wind_ms"])
    wind_ms = regular.values["wind_ms"]
    return HourlyRecord(regular.start, wind_ms, np.zeros(len(wind_ms)), None), regular.warnings


def _fitted(record: HourlyRecord, model: str, warnings: list[str]) -> Generator:
    if model != "arima":
        return fit_generator(record, model)
    from simulators.weather.arima import NOTABLE_DRIFT, search_orders  # statsmodels takes a second to load

    best = min(search_orders(record.wind_ms), key=lambda trial: trial.miss_ms).model
    if best.drift_ms > NOTABLE_DRIFT * best.spread_ms:
        warnings.append(
            f"ARIMA{best.order} drifts by about {best.drift_ms:.1f} m/s in a year, which exaggerates long calms. "
            "Compare with model: record."
        )
    return best


def _resampled(record: HourlyRecord) -> DrawYear | None:
    try:
        cut = blocks.cut_record(record, prefer_years=False)  # quarters use more of it than years from July
    except ModelError:
        return None
    layout = blocks.lay_out(cut, 0, HOURS_PER_YEAR)
    return lambda rng: blocks.joined(cut.wind_ms, layout, blocks.resampled(cut, layout, rng))[:HOURS_PER_YEAR]


def _record_warnings(record: Record, hourly: HourlyRecord, *, seasons_are_fitted: bool) -> list[str]:
    warnings = []
    if record.wind_height_m is None:
        warnings.append("the wind's height isn't given, so it was taken as hub height. Give wind_height_m.")
    cover = np.bincount(months_of(hourly)[~np.isnan(hourly.wind_ms)], minlength=12) / np.array(DAYS_IN_MONTH)
    if cover.min() < _EVEN_COVER * cover.max() and not seasons_are_fitted:
        warnings.append(
            "some months have far more hours than others, which tilts the output. Give whole years."
        )
    return warnings
