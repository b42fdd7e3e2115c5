"""A site's weather as the kernel needs it: look-ups made once on the record, and each lifetime's blocks."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import BoolArray, FloatArray, IntArray, Model, ModelError, Number
from simulators.operations.portfolio import Portfolio
from simulators.operations.timeline import Timeline
from simulators.operations.vessels import Vessel
from simulators.weather import blocks, windows
from simulators.weather.generators import GENERATORS, Generator, fit_generator
from simulators.weather.power_curve import PowerCurve
from simulators.weather.record import HourlyRecord, wind_at_height

MODELS = ("resample", "replay", *GENERATORS)


class WeatherSettings(Model):
    model: str = "resample"
    wave_scale: Annotated[Number, Field(ge=0, le=10)] = 1
    shear: Annotated[Number, Field(ge=0, le=1)] = 0.1
    uncertain: bool = False  # whether each lifetime has its own bootstrap of the record's years

    @field_validator("model")
    @classmethod
    def _is_known(cls, model: str) -> str:
        if model not in MODELS:
            raise ModelError(f"'{model}' is no weather model. Choose from: {', '.join(MODELS)}.")
        return model

    @model_validator(mode="after")
    def _has_years_to_bootstrap(self) -> Self:
        if self.uncertain and self.model != "resample":
            raise ModelError(
                f"the {self.model} model doesn't draw the record's years, so they can't be bootstrapped. "
                "Use model: resample, or remove this.",
                "uncertain",
            )
        return self


class Lookups(NamedTuple):
    mwh_before: FloatArray
    next_start: IntArray
    calm_behind: IntArray
    workable_before: IntArray


class SiteWeather:
    """Makes the weather of any lifetime. It is only read after it is built, so threads can share it."""

    def __init__(
        self,
        record: HourlyRecord,
        settings: WeatherSettings,
        *,
        hub_height_m: float,
        power_curve: PowerCurve,
        portfolio: Portfolio,
        timeline: Timeline,
    ) -> None:
        wind_ms = wind_at_height(
            record.wind_ms, record.wind_height_m or hub_height_m, hub_height_m, settings.shear
        )
        self.record = HourlyRecord(record.start, wind_ms, record.wave_m * settings.wave_scale, hub_height_m)
        self.model, self.in_months = settings.model, False
        self.generator: Generator | None = None
        self._settings, self._measured_at_m = settings, record.wind_height_m
        self._hub_height_m, self._life = hub_height_m, (timeline.start_hour, timeline.end_hour)
        self._wind_factor = self._wave_factor = 1.0  # on `record`, for `varied`
        self._mwh_before: FloatArray | None = None  # where another has worked it out already
        self.power_curve, self._portfolio = power_curve, portfolio
        self._first_day = timeline.first_day
        # A year to spare, so that a job near the end of life meets the same weather as any other.
        hours = timeline.end_hour + HOURS_PER_YEAR
        if self.model in GENERATORS:
            self.generator = fit_generator(self.record, self.model)
            self.years_in_use = float(np.isfinite(wind_ms + self.record.wave_m).sum() / HOURS_PER_YEAR)
            self.edges = np.array([0, hours])
        else:
            self.years_in_use, self.in_months = self._blocks.years, self._blocks.kind == "months"
            self._layout = blocks.lay_out(self._blocks, timeline.first_day, hours)
            self.edges = self._layout.edges

    @cached_property
    def _blocks(self) -> blocks.Blocks:
        return blocks.cut_record(self.record, prefer_years=self.model == "resample")

    def bare(self) -> "SiteWeather":
        """Without all that can be worked out again from the record."""
        other = copy(self)
        other._mwh_before = None
        for name in ("lookups", "_blocks"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def lookups(self) -> Lookups:
        """Of the record. `PortfolioWeather` asks for them, before any thread does."""
        return self._look_up(self._blocks.wind_ms, self._blocks.wave_m, self._mwh_before)

    def varied(self, settings: WeatherSettings, hub_height_m: float, portfolio: Portfolio) -> "SiteWeather":
        """The same record and draws, scaled otherwise or for other work. Only look-ups that change are made again."""

        def at_hub(hub_m: float, shear: float) -> float:
            return float(wind_at_height(np.ones(1), self._measured_at_m or hub_m, hub_m, shear)[0])

        other = copy(self)
        other._portfolio = portfolio
        other._wind_factor = at_hub(hub_height_m, settings.shear) / at_hub(
            self._hub_height_m, self._settings.shear
        )
        if settings.wave_scale != self._settings.wave_scale:
            other._wave_factor = settings.wave_scale / self._settings.wave_scale
        if not self.generator and other._limits != self._limits:
            other._mwh_before = self.lookups.mwh_before if other._wind_factor == 1 else None
            vars(other).pop("lookups", None)
        return other

    @property
    def _limits(self) -> tuple[object, ...]:
        """All that the look-ups depend on, besides the record and the power curve."""
        limits = [(vessel.max_wave_m, vessel.max_wind_ms) for vessel in self._portfolio.vessels.values()]
        return self._wind_factor, self._wave_factor, limits, self._portfolio.windows

    def year_shares(self, starts: IntArray) -> FloatArray:
        """By lifetime and year of the record: the share of the life that it gave, from the blocks of `draw`."""
        hours = np.diff(self.edges.clip(*self._life))
        shares = np.zeros((len(starts), self._blocks.record_years))
        years = self._blocks.year_of(starts[:, : len(hours)])
        np.add.at(shares, (np.arange(len(starts))[:, None], years), hours / hours.sum())
        return shares

    def longest_calm_hours(self, vessel: Vessel, within: tuple[int, int] | None = None) -> int:
        """In the record. `within` confines it to some hours of the day."""
        calm = self._workable(vessel, self.record.wind_ms, self.record.wave_m)
        if not within:
            return int(windows.calm_behind(calm).max())
        hour = (self.record.start.astype("datetime64[h]").astype(int) + np.arange(len(calm))) % HOURS_PER_DAY
        in_shift = np.minimum(windows.calm_behind(calm), hour + 1 - within[0])
        return int(in_shift[hour < within[1]].max(initial=0))

    def draw(self, rngs: Sequence[np.random.Generator]) -> tuple[Lookups, IntArray]:
        """A pool of weather, and where in it each block starts, for as many lifetimes as there are streams."""
        if self.generator:
            hours = int(self.edges[-1])
            series = [self.generator.generate(hours, self._first_day, rng) for rng in rngs]
            lookups = self._look_up(*(np.concatenate(lives) for lives in zip(*series, strict=True)))
            return lookups, np.arange(len(rngs))[:, None] * hours
        if self.model == "replay":
            return self.lookups, np.tile(blocks.replayed(self._blocks, self._layout), (len(rngs), 1))
        drawn = blocks.bootstrapped if self._settings.uncertain else blocks.resampled
        return self.lookups, np.array([drawn(self._blocks, self._layout, rng) for rng in rngs])

    def _look_up(
        self, wind_ms: FloatArray, wave_m: FloatArray, mwh_before: FloatArray | None = None
    ) -> Lookups:
        # One more hour, never workable, gives every look-up a place for the end of the last block.
        wind_ms, wave_m = np.append(wind_ms, np.nan), np.append(wave_m, np.nan)
        calm = {
            name: self._workable(vessel, wind_ms, wave_m) for name, vessel in self._portfolio.vessels.items()
        }
        if mwh_before is None:
            # No block has a gap, so the energy in gaps is never read.
            power_mw = np.nan_to_num(self.power_curve.power_mw(wind_ms * self._wind_factor))
            mwh_before = np.cumsum(np.pad(power_mw[:-1], (1, 0)))
        starts = [windows.next_window(calm[name], hours) for name, hours in self._portfolio.windows]
        return Lookups(
            mwh_before,
            np.array(starts, np.int32).reshape(-1, len(wind_ms)),
            np.array([windows.calm_behind(hours) for hours in calm.values()], np.int32),
            np.cumsum(
                np.pad([hours[:-1] for hours in calm.values()], ((0, 0), (1, 0))), axis=1, dtype=np.int32
            ),
        )

    def _workable(self, vessel: Vessel, wind_ms: FloatArray, wave_m: FloatArray) -> BoolArray:
        wind_ms = wind_ms if self._wind_factor == 1 else wind_ms * self._wind_factor
        wave_m = wave_m if self._wave_factor == 1 else wave_m * self._wave_factor
        return windows.workable(len(wind_ms), [(wave_m, vessel.max_wave_m), (wind_ms, vessel.max_wind_ms)])
