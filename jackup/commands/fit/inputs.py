"""From a failure log to ages: when each turbine was observed, when it failed and when it stood still.

A log shows failures only. Whatever else the fit needs and isn't told is assumed here, and said.
"""

import math
import re
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from jackup.errors import InputError
from jackup.readers.logs.failure_log import FailureLog, check_commissioning, check_turbine_count
from jackup.readers.logs.period import parse_day, stopped_until
from jackup.readers.logs.units import UNITS_PER_YEAR
from jackup.readers.tables.body import NO_ROWS
from jackup.readers.tables.cells import name_lines, shown
from jackup.readers.tables.dates import is_date
from jackup.words import counted, listed
from simulators.clock import age_years
from simulators.failures.exposure import ExposureByAge, Spells
from simulators.inputs import FloatArray

MOST_TURBINES = 1_000_000

When = date | str | float | None

# Array cables are as many as turbines, so their rate is the same either way.
_FEW_TO_A_FARM, _MOST_OF_THEM = (
    re.compile(r"(?<![a-z])(export|substation|oss|osp)s?(?![a-z])", re.IGNORECASE),
    10,
)
_DAY = pd.Timedelta(days=1)
_MIDDAY = pd.Timedelta(hours=12)


class LogCoverage(NamedTuple):
    """What the user knows that the log doesn't say."""

    turbines: int | None
    commissioned: When
    since: When
    as_of: When
    day_first: bool | None


@dataclass(frozen=True, eq=False)
class FailureHistory:
    """Ages are in `unit`: years, or None for running times in the file's own unit.

    `failures` has line, component, turbine (a row of `fleet`, or −1 if not named) and age. `fleet` has each
    turbine's start and end. `stops` has turbine, start and end. Without a period there is no `exposure`.
    """

    log: FailureLog
    unit: str | None
    failures: pd.DataFrame
    fleet: pd.DataFrame
    stops: pd.DataFrame
    exposure: ExposureByAge | None
    is_per_turbine: bool
    assumptions: tuple[str, ...]

    @property
    def downtime(self) -> float:
        """Added up over turbines."""
        return float((self.stops["end"] - self.stops["start"]).sum())


def _grid_notes(failures: pd.DataFrame, turbines: int) -> list[str]:
    """A study's rate is for each export cable or substation, so one for each turbine would be far too low."""
    names = failures["component"].dropna().unique()
    of_grid = [shown(name) for name in names if _FEW_TO_A_FARM.search(name)]
    if not of_grid or (len(of_grid) == len(names) and turbines <= _MOST_OF_THEM):
        return []
    return [
        f"Every rate is for each of {counted(turbines, 'turbine')}, which is too low for an export cable or a "
        f"substation. If {listed(of_grid[:3], 'or')} is one's, fit it alone with --where, and give their number as "
        "--turbines."
    ]


def history_of(whole: FailureLog, period: LogCoverage) -> FailureHistory:
    notes: list[str] = []
    place = _place_dated if whole.dated else _place_running
    log, fleet, events = place(whole, period, notes)
    events = events.assign(turbine=_rows_in(fleet, events["turbine"]))
    failures = events[events["line"].isin(log.events["line"])]
    watched = fleet[fleet["end"] > fleet["start"]]
    stops = _stops(events, fleet)
    exposure = None
    if len(watched):
        _refuse_unobserved(log, failures, fleet)
        exposure = ExposureByAge.of(spells(watched), spells(stops))
    if log.has_restored and (open_ended := failures["restored"].isna()).any():
        lines = name_lines(failures["line"][open_ended])
        notes.append(f"No downtime is given on {lines}, so none was allowed for there.")
    notes += _grid_notes(failures, len(fleet))
    return FailureHistory(
        log=log,
        unit="years" if log.dated or log.time_unit else None,
        failures=failures[["line", "component", "turbine", "age"]],
        fleet=fleet[["start", "end"]],
        stops=stops,
        exposure=exposure if exposure is not None and exposure.total > 0 else None,
        is_per_turbine=period.turbines is not None or bool((fleet.index != "").any()),
        assumptions=tuple(notes),
    )


def spells(table: pd.DataFrame) -> Spells:
    return table["start"].to_numpy(), table["end"].to_numpy()


def _fleet(log: FailureLog, turbines: int | None, notes: list[str]) -> pd.DataFrame:
    """`log.turbines`, with a row for every turbine of the farm. Those not named are called ""."""
    named = log.turbines.drop(index="", errors="ignore")
    if turbines is None:
        turbines = max(len(named), 1)
        if named.empty:
            notes.append(
                "The log names no turbines, so the figures are for the whole system as one unit. "
                "Give --turbines for figures per turbine."
            )
        elif named["observed_to"].isna().any():
            notes.append(
                f"The farm was taken to have only the {turbines} turbine{'s' * (turbines > 1)} that the log "
                "names. If others never failed, the rates are too high: give --turbines."
            )
    elif isinstance(turbines, bool) or not 1 <= turbines <= MOST_TURBINES or turbines != int(turbines):
        raise InputError(
            f"--turbines {turbines}: this is no number of turbines. Give 1 to {MOST_TURBINES:,}."
        )
    check_turbine_count(log, turbines)
    observed = named.index.isin(log.events["turbine"]) | named["observed_to"].notna().to_numpy()
    if observed.sum() > turbines:
        raise InputError(
            f"{log.path}: the log follows {counted(observed.sum(), 'turbine')}, but --turbines is {turbines}. "
            "Correct it."
        )
    named = pd.concat([named[observed], named[~observed]]).iloc[: int(turbines)]
    return log.turbines.reindex([*named.index, *[""] * int(turbines - len(named))])


def _place_dated(
    whole: FailureLog, period: LogCoverage, notes: list[str]
) -> tuple[FailureLog, pd.DataFrame, pd.DataFrame]:
    """The log within the period, each turbine's start and end, and all events with their ages."""
    commissioned = parse_day("--commissioned", period.commissioned, period.day_first)
    since = parse_day("--since", period.since, period.day_first)
    as_of = parse_day("--as-of", period.as_of, period.day_first)
    for option, start in (("--since", since), ("--commissioned", commissioned)):
        if start and as_of and as_of < start:
            raise InputError(f"--as-of {as_of} is before {option} {start}. Correct one of them.")
    log = whole.between(since, as_of)
    fleet = _fleet(log, period.turbines, notes)
    origin = _origin(whole, fleet, commissioned, since, notes)
    last = pd.Timestamp(as_of) + _DAY if as_of else _last_moment(whole)
    if origin is None or last is None:
        return log, fleet.assign(start=0.0, end=0.0), whole.events.assign(age=np.nan, restored=np.nan)
    if as_of is None and fleet["observed_to"].isna().any():
        notes.append(
            f"Observation was taken to end at the log's last entry, on {whole.last_day}. That leaves out the "
            "time without failures since, and leans towards a high and rising rate: give --as-of."
        )
    origins = fleet["commissioned"].dt.floor("D").fillna(origin)
    starts = fleet["observed_from"].fillna(origins).clip(lower=origins)
    if since:
        starts = starts.mask(starts < pd.Timestamp(since), pd.Timestamp(since))
    given = fleet["observed_to"]
    ends = given.mask(given == given.dt.floor("D"), given + _DAY).fillna(last)
    if as_of:
        ends = ends.mask(ends > last, last)
    fleet = fleet.assign(origin=origins, start=_ages(origins, starts), end=_ages(origins, ends))
    return log, fleet, _dated_ages(whole, log, fleet, origin)


def _origin(
    log: FailureLog, fleet: pd.DataFrame, commissioned: date | None, since: date | None, notes: list[str]
) -> pd.Timestamp | None:
    """The day of age 0 for turbines that the log gives none for. None if nothing hints at one."""
    if commissioned is not None:
        return pd.Timestamp(commissioned)
    if fleet["commissioned"].notna().any():
        middle = fleet["commissioned"].median().floor("D")
        if unknown := fleet["commissioned"].isna().sum():
            notes.append(
                f"The {counted(unknown, 'turbine')} with no date of commissioning took the others' median, "
                f"{middle.date()}. Give --commissioned for another."
            )
        return middle
    advice = "The shape and coefficient hold only if the turbines were new then: give --commissioned."
    if since is not None or fleet["observed_from"].notna().any():
        start = pd.Timestamp(since or fleet["observed_from"].min().floor("D"))
        notes.append(f"Ages count from the start of observation, {start.date()}. {advice}")
        return start
    first, last = log.first_time, log.last_time
    if not isinstance(first, pd.Timestamp) or not isinstance(last, pd.Timestamp) or first == last:
        return None
    # Starting at the first failure itself would fake an early-life peak, and at New Year a rising rate.
    rows = len(log.events) + int((~log.left_out["reason"].isin(NO_ROWS)).sum())
    start = (first - (last - first) / (rows - 1)).floor("D")
    notes.append(
        f"Observation and ages count from {start.date()}, one mean gap before the first entry. {advice}"
    )
    return start


def _last_moment(log: FailureLog) -> pd.Timestamp | None:
    if log.last_time is None:
        return None
    last = pd.Timestamp(log.last_time)
    day = last.floor("D")
    has_bare_date = last == day or bool((log.events["time"] == day).any())
    return day + _DAY if has_bare_date else last


def _dated_ages(
    whole: FailureLog, log: FailureLog, fleet: pd.DataFrame, origin: pd.Timestamp
) -> pd.DataFrame:
    """All events, those outside the period too, because their downtime may reach into it."""
    events = whole.events
    rows = _rows_in(fleet, events["turbine"])
    origins = pd.Series(np.where(rows >= 0, fleet["origin"].to_numpy()[rows], origin.to_datetime64()))
    early = (events["day"] < origins) & events["line"].isin(log.events["line"])
    if early.any():
        day = pd.Timestamp(origins[early].iloc[0])
        if fleet["origin"].nunique() > 1:  # --since would cut the older turbines' history too
            raise InputError(
                f"{log.path}, {name_lines(events['line'][early])}: dated before commissioning of its turbine, "
                f"the first on {day.date()}. Correct one of the two dates, or delete the row."
            )
        check_commissioning(replace(log, events=events[early]), day.date())
    shift = pd.to_timedelta(np.where(events["has_clock"], 0, 12), unit="h")
    ages = _ages(origins, events["time"] + shift)
    # The period is of days as written, but times are in UTC, which may put one just outside it.
    start, end = _limits(fleet, rows)
    outside = (ages <= start) | (ages > end)
    ages[outside] = _ages(origins[outside], events["day"][outside] + _MIDDAY)
    return events.assign(age=ages, restored=_ages(origins, events["restored"] + shift))


def _ages(origins: pd.Series, moments: pd.Series) -> FloatArray:
    ages = np.full(len(moments), np.nan)
    given = np.flatnonzero(moments.notna())
    times = moments.to_numpy()[given]
    for rows in origins.iloc[given].groupby(origins.to_numpy()[given]).indices.values():
        places = given[rows]
        ages[places] = age_years(origins.iloc[places[0]].date(), times[rows])
    return ages


def _place_running(
    whole: FailureLog, period: LogCoverage, notes: list[str]
) -> tuple[FailureLog, pd.DataFrame, pd.DataFrame]:
    _refuse_dates(whole, period)
    since, as_of = _running_time("--since", period.since) or 0, _running_time("--as-of", period.as_of)
    if as_of is not None and as_of <= since:
        raise InputError(f"--as-of {as_of:g} is not after the start of observation at {since:g}. Correct it.")
    log = whole.without(whole.events["time"] <= since, f"not after {since:g}") if since else whole
    if as_of is not None:
        log = log.without(log.events["time"] > as_of, f"after {as_of:g}")
    if (at_zero := log.events["time"] == 0).any():
        raise InputError(
            f"{log.path}, {name_lines(log.events['line'][at_zero])}: a failure at running time 0 fits no "
            "power law. Write the short time that the unit did run, or delete the row."
        )
    fleet = _fleet(log, period.turbines, notes)
    ends = _running_ends(whole, fleet, as_of, notes)
    per_year = UNITS_PER_YEAR.get(log.time_unit or "", 1)
    fleet = fleet.assign(
        start=fleet["observed_from"].fillna(0).clip(lower=since) / per_year, end=ends / per_year
    )
    events = whole.events
    return log, fleet, events.assign(age=events["time"] / per_year, restored=events["restored"] / per_year)


def _refuse_dates(log: FailureLog, period: LogCoverage) -> None:
    """All options that hold dates are named at once, and so are the log's own dates if it has any."""
    limits = {"--since": period.since, "--as-of": period.as_of}
    dated = [option for option, value in limits.items() if value is not None and is_date(str(value))]
    if period.commissioned is None and not dated:
        return
    fix = f"Leave out {listed(['--commissioned'] * (period.commissioned is not None) + dated)}."
    fix += f" A running time may be given as {listed(dated, 'or')} instead." * bool(dated)
    raise InputError(
        f"{log.path}: the log has running times in '{log.columns['time']}', which count from 0 and not from a "
        f"date. {log.instead_of_running_times(fix)}"
    )


def _running_ends(log: FailureLog, fleet: pd.DataFrame, as_of: float | None, notes: list[str]) -> FloatArray:
    ends = fleet["observed_to"].to_numpy(dtype=float, copy=True)
    open_ended = np.isnan(ends)
    if as_of is not None:
        return np.fmin(ends, as_of)
    last = float(log.last_time or 0)
    if open_ended.any() and not open_ended.all():
        own_last = log.events.groupby("turbine")["time"].max()
        ends[open_ended] = own_last.reindex(fleet.index).to_numpy(dtype=float)[open_ended]
        notes.append(
            f"{open_ended.sum()} units have no row that ends their observation. It was taken to end at their "
            f"last failure, or at {last:g} if they had none. Add those rows, or give --as-of."
        )
    elif open_ended.any() and last:
        notes.append(
            f"Observation was taken to end at the last failure, at {last:g}. If it went on, the rates are too "
            "high: give the running time reached with --as-of."
        )
    return np.nan_to_num(ends, nan=last)


def _rows_in(fleet: pd.DataFrame, names: pd.Series) -> np.ndarray:
    rows = {name: row for row, name in enumerate(fleet.index) if name}
    return np.array([rows.get(name, -1) for name in names.tolist()], dtype=np.int64)


def _limits(fleet: pd.DataFrame, rows: np.ndarray) -> tuple[FloatArray, FloatArray]:
    """The start and end of observation of each row's turbine. Row −1 gets those of the whole fleet."""
    start, end = spells(fleet)
    return np.append(start, start.min())[rows], np.append(end, end.max())[rows]


def _stops(events: pd.DataFrame, fleet: pd.DataFrame) -> pd.DataFrame:
    """Downtime within observation. Two faults that overlap on one turbine stop it only once."""
    down = events[events["restored"] > events["age"]].sort_values("age")
    start, end = _limits(fleet, down["turbine"].to_numpy())
    earlier_end = stopped_until(down["turbine"].where(down["turbine"] >= 0), down["restored"].to_numpy())
    stops = pd.DataFrame(
        {
            "turbine": down["turbine"],
            "start": np.fmax(np.maximum(down["age"], start), earlier_end),
            "end": np.minimum(down["restored"], end),
        }
    )
    return stops[stops["end"] > stops["start"]]


def _refuse_unobserved(log: FailureLog, failures: pd.DataFrame, fleet: pd.DataFrame) -> None:
    start, end = _limits(fleet, failures["turbine"].to_numpy())
    ages = failures["age"]
    or_else = f" If the rows marked in '{log.columns.get('status')}' end nothing, {log.without_ends}."
    for outside, side, advice in (
        (ages <= start, "before the start", ""),
        (ages > end, "after the end", or_else * bool(log.without_ends)),
    ):
        if outside.any():
            raise InputError(
                f"{log.path}, {name_lines(failures['line'][outside])}: this failure is {side} of its "
                f"turbine's observation. Correct one of the two times.{advice}"
            )


def _running_time(option: str, value: When) -> float | None:
    if value is None:
        return None
    try:
        number = float(str(value))
    except ValueError:
        number = math.nan
    if not 0 <= number <= 1e12:
        raise InputError(f"{option} {value}: the log has running times. Give one of them, in the log's unit.")
    return number
