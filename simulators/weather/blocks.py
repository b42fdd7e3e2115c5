"""Cutting a record into season-aligned blocks, and joining them into a lifetime's weather."""

import calendar
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulators.clock import DAYS_PER_YEAR, FIRST_DAY_OF_MONTH, HOURS_PER_DAY, HOURS_PER_YEAR, day_of_year
from simulators.inputs import FloatArray, IntArray, ModelError
from simulators.weather.record import HourlyRecord

# Whole years are cut in midsummer, when a join is least likely to break a storm or a rare calm.
_YEAR_CUT = (FIRST_DAY_OF_MONTH[6],)
_QUARTER_CUTS = FIRST_DAY_OF_MONTH[::3]
_FEWEST_WHOLE_YEARS = 5
_LEAST_SHARE_IN_WHOLE_YEARS = 0.8
# A record that starts or ends a few hours off midnight still covers that day, as a short gap would.
_EDGE_HOURS = 6


@dataclass(frozen=True, eq=False)
class Blocks:
    """A record on the 365-day calendar, cut on the same days of every year."""

    wind_ms: FloatArray
    wave_m: FloatArray
    cut_days: tuple[int, ...]
    starts: tuple[IntArray, ...]  # for each cut, the hours at which a block with no gap starts

    @property
    def kind(self) -> str:
        return {1: "whole years", 4: "quarters", 12: "months"}[len(self.cut_days)]

    @property
    def years(self) -> float:
        """The length of record that is in use."""
        return sum(map(len, self.starts)) / len(self.cut_days)

    @cached_property
    def _year_starts(self) -> IntArray:
        starts = np.concatenate(self.starts)
        return np.unique(starts - (starts - starts.min()) % HOURS_PER_YEAR)

    @property
    def record_years(self) -> int:
        """How many years have a block in use, whole or not."""
        return len(self._year_starts)

    def year_of(self, hours: IntArray) -> IntArray:
        """Which of those years some hours of the record lie in."""
        return np.searchsorted(self._year_starts, hours, side="right") - 1


@dataclass(frozen=True, eq=False)
class BlockLayout:
    """Where the joins fall in a life. They are the same for every lifetime."""

    edges: IntArray  # the hour of life at which each block starts, and the last one's end
    cuts: IntArray  # which of the year's cuts each block follows
    hours_skipped: int  # life starts this far into its first block


def cut_record(record: HourlyRecord, *, prefer_years: bool = True) -> Blocks:
    """Whole years where the record allows. Gaps or a short record force quarters, and at worst months."""
    wind_ms, wave_m, first_hour = _on_model_calendar(record)
    gaps_before = np.concatenate([[0], np.cumsum(np.isnan(wind_ms) | np.isnan(wave_m))])

    def cut(days: tuple[int, ...]) -> Blocks:
        starts = []
        for day, length_days in zip(days, _lengths_days(days), strict=True):
            hours = length_days * HOURS_PER_DAY
            first = (day * HOURS_PER_DAY - first_hour) % HOURS_PER_YEAR
            tried = np.arange(first, len(wind_ms) - hours + 1, HOURS_PER_YEAR)
            starts.append(tried[gaps_before[tried + hours] == gaps_before[tried]])
        return Blocks(wind_ms, wave_m, days, tuple(starts))

    years, quarters = cut(_YEAR_CUT), cut(_QUARTER_CUTS)
    if prefer_years and years.years >= max(_FEWEST_WHOLE_YEARS, _LEAST_SHARE_IN_WHOLE_YEARS * quarters.years):
        return years
    first_day = -(-first_hour // HOURS_PER_DAY)
    from_first_day = cut(tuple(sorted((first_day + day) % DAYS_PER_YEAR for day in _QUARTER_CUTS)))
    usable = [blocks for blocks in (quarters, from_first_day) if all(map(len, blocks.starts))]
    if usable:
        return max(usable, key=lambda blocks: blocks.years)
    months = cut(FIRST_DAY_OF_MONTH)
    if all(map(len, months.starts)):
        return months
    missing = (calendar.month_name[n] for n, starts in enumerate(months.starts, start=1) if not len(starts))
    raise ModelError(
        f"the record has no {' or '.join(missing)} that is free of long gaps, and a gap is never taken as calm. "
        "Give a longer record or a hindcast for the site. With a year or more, model: autoregressive can span gaps."
    )


def lay_out(blocks: Blocks, first_day: int, hours: int) -> BlockLayout:
    """The blocks that cover `hours` from the start of `first_day` of the year."""
    cut = int(np.argmin([(first_day - day) % DAYS_PER_YEAR for day in blocks.cut_days]))
    skipped = (first_day - blocks.cut_days[cut]) % DAYS_PER_YEAR * HOURS_PER_DAY
    cuts = (cut + np.arange((hours // HOURS_PER_YEAR + 2) * len(blocks.cut_days))) % len(blocks.cut_days)
    ends = np.cumsum(_lengths_days(blocks.cut_days)[cuts]) * HOURS_PER_DAY - skipped
    count = int(np.searchsorted(ends, hours)) + 1
    return BlockLayout(np.concatenate([[0], ends[:count]]), cuts[:count], skipped)


def resampled(blocks: Blocks, layout: BlockLayout, rng: np.random.Generator) -> IntArray:
    """The hour of the record at which each block of one life starts, drawn with replacement."""
    counts = np.array([len(starts) for starts in blocks.starts])
    drawn = (rng.random(len(layout.cuts)) * counts[layout.cuts]).astype(int)
    offsets = np.concatenate(blocks.starts)[(np.cumsum(counts) - counts)[layout.cuts] + drawn]
    offsets[0] += layout.hours_skipped
    return offsets


def bootstrapped(blocks: Blocks, layout: BlockLayout, rng: np.random.Generator) -> IntArray:
    """The same from a climate of the life's own: one of those that could have given this record.

    It is Rubin's (1981) Bayesian bootstrap of the years, whose weights leave no season without a block. They are
    made to vary as much as the counts of the ordinary bootstrap do.
    """
    lots, years = rng.random(len(layout.cuts)), blocks.record_years
    weights = rng.gamma(1 - 1 / max(years, 2), size=years)
    offsets = np.zeros(len(lots), dtype=int)
    for cut, starts in enumerate(blocks.starts):
        totals, its = np.cumsum(weights[blocks.year_of(starts)]), layout.cuts == cut
        offsets[its] = starts[np.searchsorted(totals[:-1], lots[its] * totals[-1], side="right")]
    offsets[0] += layout.hours_skipped
    return offsets


def replayed(blocks: Blocks, layout: BlockLayout) -> IntArray:
    """The same for a life that takes the record in order, passes over gaps, and starts again at its end."""
    offsets = np.zeros(len(layout.cuts), dtype=int)
    reached = -1
    for number, cut in enumerate(layout.cuts):
        starts = blocks.starts[cut]
        reached = offsets[number] = starts[np.searchsorted(starts, reached, side="right") % len(starts)]
    offsets[0] += layout.hours_skipped
    return offsets


def joined(series: FloatArray, layout: BlockLayout, offsets: IntArray) -> FloatArray:
    """One life's hourly values, written out. The kernel reads the blocks in place instead."""
    hours = np.diff(layout.edges)
    return np.concatenate([series[start : start + n] for start, n in zip(offsets, hours, strict=True)])


def _lengths_days(cut_days: tuple[int, ...]) -> IntArray:
    return np.diff([*cut_days, cut_days[0] + DAYS_PER_YEAR])


def _on_model_calendar(record: HourlyRecord) -> tuple[FloatArray, FloatArray, int]:
    """Wind and waves without 29 February, and the hour of the year at which they start."""
    hours = record.start.astype("datetime64[h]") + np.arange(-_EDGE_HOURS, len(record.wind_ms) + _EDGE_HOURS)
    days = hours.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    kept = (months.astype(int) % 12 != 1) | ((days - months).astype(int) != 28)
    first = hours[kept][0].item()
    wind_ms, wave_m = (
        np.pad(series, _EDGE_HOURS, "edge")[kept] for series in (record.wind_ms, record.wave_m)
    )
    return wind_ms, wave_m, day_of_year(first) * HOURS_PER_DAY + first.hour
