"""The luck that the kernel meets in one lifetime, written out hour by hour."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from simulators.streams import Stream, stream
from simulators.weather import blocks

_WORD = 2**64 - 1


@dataclass
class Draws:
    wind_ms: list  # by site and hour
    wave_m: list
    power_mw: list
    failures: dict  # by hour: the task, turbine and level of each that could strike
    lead_draws: np.ndarray  # by unit and day of order
    key: int
    rated_mw: list  # by site

    def uniform(self, *words):
        """SplitMix64 of some whole numbers, which is how monitoring and renewed parts get their luck."""
        bits = self.key
        for word in words:
            bits = (bits ^ word & _WORD) + 0x9E3779B97F4A7C15 & _WORD
            bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _WORD
            bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & _WORD
            bits ^= bits >> 31
        return (bits >> 11) / 2**53


def draws_of(simulator, lifetime):
    """The weather is joined afresh from the record, so that the kernel's look-ups are put to the test too."""
    histories, weather = simulator.histories(range(lifetime, lifetime + 1)), simulator._weather
    series = [
        _series(site, stream(simulator.seed, lifetime, Stream.WEATHER, number), simulator.timeline.first_day)
        for site, number in zip(weather.sites, weather._streams, strict=True)
    ]
    failures = defaultdict(list)
    for hour, turbine, task, level in histories.failures.tolist():
        failures[hour].append((task, turbine, level))
    rated_mw = [max(site.power_curve.power_kw) / 1000 for site in weather.sites]
    return Draws(
        *zip(*series, strict=True), dict(failures), histories.lead_draws[0], int(histories.keys[0]), rated_mw
    )


def _series(site, rng, first_day):
    if site.generator:
        wind_ms, wave_m = site.generator.generate(int(site.edges[-1]), first_day, rng)
    else:
        record, layout = site._blocks, site._layout
        starts = (
            blocks.replayed(record, layout)
            if site.model == "replay"
            else blocks.resampled(record, layout, rng)
        )
        wind_ms, wave_m = (
            blocks.joined(values, layout, starts) for values in (record.wind_ms, record.wave_m)
        )
    curve = site.power_curve
    power_mw = np.interp(wind_ms, curve.wind_ms, curve.power_kw, left=0, right=0) / 1000
    return wind_ms.tolist(), wave_m.tolist(), power_mw.tolist()
