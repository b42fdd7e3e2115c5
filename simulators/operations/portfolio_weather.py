"""The weather of all of a portfolio's sites, drawn so that storms hit them together."""

from collections.abc import Callable, Sequence

import numpy as np

from simulators.clock import HOURS_PER_DAY
from simulators.inputs import FloatArray, ModelError
from simulators.operations.kernel.records import Weather
from simulators.operations.site_weather import Lookups, SiteWeather
from simulators.weather.blocks import cut_record
from simulators.weather.record import HourlyRecord

_LEAST_SHARE_IN_COMMON = 0.5


def in_common(records: Sequence[HourlyRecord]) -> list[HourlyRecord] | None:
    """The records cut down to the hours that they all have, so that the same draws pick the same years.

    None if that would leave under half of the shortest, or no whole round of seasons.
    """
    firsts = [int(record.start.astype("datetime64[h]").astype(int)) for record in records]
    start, end = max(firsts), min(first + len(r.wind_ms) for first, r in zip(firsts, records, strict=True))
    if end <= start:
        return None
    series = np.array(
        [
            [r.wind_ms[start - first : end - first], r.wave_m[start - first : end - first]]
            for first, r in zip(firsts, records, strict=True)
        ]
    )
    gaps = np.isnan(series).any(axis=(0, 1))
    series[..., gaps] = np.nan
    if np.sum(~gaps) < _LEAST_SHARE_IN_COMMON * min(np.isfinite(r.wind_ms + r.wave_m).sum() for r in records):
        return None
    common = [
        HourlyRecord(np.datetime64(start, "h"), wind_ms, wave_m, r.wind_height_m)
        for (wind_ms, wave_m), r in zip(series, records, strict=True)
    ]
    try:
        cut_record(common[0])
    except ModelError:
        return None
    return common


class PortfolioWeather:
    """Sites with the same number in `streams` make the same draws."""

    def __init__(self, sites: Sequence[SiteWeather], streams: Sequence[int]) -> None:
        self.sites, self._streams = sites, streams
        self.is_generated = any(site.generator for site in sites)
        edges = max(len(site.edges) for site in sites)
        self._edges = np.array(
            [np.pad(site.edges, (0, edges - len(site.edges)), "edge") for site in sites], np.int64
        )
        days = np.arange(self._edges.max() // HOURS_PER_DAY + 1) * HOURS_PER_DAY
        blocks = [np.searchsorted(site.edges[1:-1], days, side="right") for site in sites]
        self._block_of_day = np.array(blocks, dtype=np.int16)
        self._pool = None if self.is_generated else _joined([site.lookups for site in sites])

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Look-ups are several times the size of the records, and quicker to make again than to send."""
        return PortfolioWeather, ([site.bare() for site in self.sites], self._streams)

    def with_sites(self, sites: Sequence[SiteWeather]) -> "PortfolioWeather":
        """For sites that were `varied`."""
        is_same = not self.is_generated and all(
            new.lookups is old.lookups for new, old in zip(sites, self.sites, strict=True)
        )
        return self if is_same else PortfolioWeather(sites, self._streams)

    def year_shares(self, weather: Weather) -> list[FloatArray]:
        """`SiteWeather.year_shares` for each set of years that is drawn. Empty unless every site resamples."""
        if not self._pool or any(site.model != "resample" for site in self.sites):
            return []
        _, offsets = self._pool
        return [
            self.sites[first].year_shares(weather.pool_hour[:, first] - offsets[first])
            for first in map(list(self._streams).index, dict.fromkeys(self._streams))
        ]

    def draw(self, streams_of: Callable[[int], Sequence[np.random.Generator]]) -> Weather:
        pools, starts = zip(
            *(s.draw(streams_of(n)) for s, n in zip(self.sites, self._streams, strict=True)), strict=True
        )
        pool, offsets = self._pool or _joined(pools)
        pool_hour = np.zeros((len(starts[0]), *np.diff(self._edges).shape), dtype=np.int64)
        for site, offset in enumerate(offsets):
            pool_hour[:, site, : starts[site].shape[1]] = starts[site] + offset
        block_mwh = pool.mwh_before[pool_hour + np.diff(self._edges)] - pool.mwh_before[pool_hour]
        return Weather(
            self._block_of_day, self._edges, pool_hour, np.cumsum(block_mwh, axis=2) - block_mwh, *pool
        )


def _joined(pools: Sequence[Lookups]) -> tuple[Lookups, list[int]]:
    """With the hour at which each starts. Equal ones are kept once, so that more stays in the processor's cache."""
    kept: dict[int, Lookups] = {}
    offsets, hours = [], 0
    for pool in pools:
        offsets.append(next((at for at, other in kept.items() if _is_same(pool, other)), hours))
        if offsets[-1] == hours:
            kept[hours], hours = pool, hours + len(pool.mwh_before)
    if len(kept) == 1:
        return pools[0], offsets
    moved = [pool._replace(next_start=pool.next_start + at) for at, pool in kept.items()]
    return Lookups(*(np.concatenate(tables, axis=-1) for tables in zip(*moved, strict=True))), offsets


def _is_same(one: Lookups, other: Lookups) -> bool:
    return one.mwh_before[-1] == other.mwh_before[-1] and all(map(np.array_equal, one, other))
