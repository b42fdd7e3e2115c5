"""`jackup.fit`: failure intensities estimated from a failure log."""

import os
from pathlib import Path

import numpy as np

from jackup.commands.fit.inputs import FailureHistory, LogCoverage, When, history_of, spells
from jackup.commands.fit.result import FitResult
from jackup.commands.fit.study_block import NAMED_LIKE_POOLED, POOLED
from jackup.readers.logs import example as example_log
from jackup.readers.logs.common_sense import beyond_belief
from jackup.readers.logs.failure_log import read_failure_log
from jackup.readers.logs.options import LogOptions
from jackup.readers.tables.cells import name_lines
from jackup.words import counted
from simulators.failures.component_fit import ComponentFit, fit_component
from simulators.failures.goodness import expected_by_turbine, turbines_alike
from simulators.inputs import FloatArray

MOST_COMPONENTS = 100

_UNLIKE_P = 0.01
_GAP_P = 0.0001


def fit(
    log: str | os.PathLike[str] | None = None,
    *,
    turbines: int | None = None,
    commissioned: When = None,
    since: When = None,
    as_of: When = None,
    options: LogOptions | None = None,
) -> FitResult:
    r"""Estimate failure intensities from a log, for all failures together and for each component.

    The model is the power-law process of Dinwoodie et al. (2013), eq. 1, fitted by maximum likelihood. What had
    to be assumed in place of an argument is in the result's `assumptions`.

    Args:
        log: A CSV, TSV or xlsx file with a row for each failure. By default, a simulated example.
        turbines: How many the log covers, counting those that never failed.
        commissioned: The day from which ages count.
        since: The first whole day that the log covers or, for a log of running times, a time in its unit.
        as_of: The last whole day that the log covers, or a running time.
        options: Which columns and rows to read, and how.

    Returns:
        Rates, shapes and trends, with 95 % intervals and a block to paste into a study.

    Raises:
        InputError: The log can't be read, or it and the arguments contradict each other.

    Examples:
        >>> from pathlib import Path
        >>> import jackup
        >>> _ = Path("log.csv").write_text("turbine,date\nA1,2021-03-04\nA7,2022-10-15\n")
        >>> result = jackup.fit("log.csv", turbines=10, commissioned="2021-01-01", as_of="2022-12-31")
        >>> print(result.components.loc["all", "rate"].round(3))  # 2 failures in 20 turbine-years
        0.1
    """
    options = options or LogOptions()
    if log is None:
        turbines = example_log.TURBINES if turbines is None else turbines
        commissioned, as_of = commissioned or example_log.COMMISSIONED, as_of or example_log.AS_OF
    period = LogCoverage(turbines, commissioned, since, as_of, options.day_first)
    history = history_of(read_failure_log(example_log.PATH if log is None else Path(log), options), period)
    warnings = [*history.log.warnings, *history.log.left_out_notes()]
    fits = {name: _fit_component(ages, history) for name, ages in _ages(history, warnings).items()}
    warnings += [*_gap_warnings(history), *_fit_warnings(history, fits[POOLED])]
    return FitResult(warnings=(*warnings, *history.assumptions), _fits=fits, _history=history)


def _ages(history: FailureHistory, warnings: list[str]) -> dict[str, FloatArray]:
    """The ages at failure: pooled, then by component with the commonest first."""
    failures = history.failures.sort_values("age")
    pooled = {POOLED: failures["age"].to_numpy()}
    if "component" not in history.log.columns:
        return pooled
    if (unnamed := failures["component"].isna()).any():
        lines = name_lines(failures["line"][unnamed])
        warnings.append(
            f"{history.log.path}, {lines}: no component is named, so these count only in '{POOLED}'."
        )
    if (count := failures["component"].nunique()) > MOST_COMPONENTS:
        warnings.append(
            f"{history.log.path}: the log names {count:,} components, over the limit of {MOST_COMPONENTS}, so "
            "only the pooled fit was made. Give a coarser --component-column, or choose rows with --where."
        )
        return pooled
    groups = sorted(failures.groupby("component")["age"], key=lambda group: (-len(group[1]), group[0]))
    names = {POOLED: NAMED_LIKE_POOLED}
    return pooled | {names.get(str(name), str(name)): ages.to_numpy() for name, ages in groups}


def _fit_component(ages: FloatArray, history: FailureHistory) -> ComponentFit:
    if history.exposure is None:
        why = "no rate or shape: the period of observation is not known. Give --since and --as-of"
        return ComponentFit(ages, None, not_estimated=(why,))
    return fit_component(ages, history.exposure, in_years=history.unit is not None)


def _gap_warnings(history: FailureHistory) -> list[str]:
    """A log that was not kept for the whole period looks like a rate that rises or falls."""
    if not (history.log.dated and history.exposure and len(history.failures)):
        return []
    first, last = history.failures["age"].min(), history.failures["age"].max()
    before, up_to_last = history.exposure.total_up_to(np.array([first, last])) / history.exposure.total
    gaps = (
        (before, first - history.exposure.edges[0], "first", "started later, give --since"),
        (1 - up_to_last, history.exposure.oldest - last, "last", "ended earlier, correct --as-of"),
    )
    return [
        f"There is no failure in the {which} {counted(float(f'{years:.2g}'), 'year')} of observation. If the log {fix}."
        for share, years, which, fix in gaps
        if (1 - share) ** len(history.failures) < _GAP_P and years > 0.1
    ]


def _fit_warnings(history: FailureHistory, pooled: ComponentFit) -> list[str]:
    warnings = []
    if pooled.goodness and pooled.fits_badly:
        warnings.append(
            f"A power law describes the pooled failures badly (p = {pooled.goodness.p_value:.3f}). "
            "Look at the picture for bursts, seasons, or stretches in which no log was kept."
        )
    if history.exposure and history.unit:
        years = history.exposure.total, history.downtime, history.exposure.oldest
        warnings += beyond_belief(history.log, *years, per_turbine=history.is_per_turbine)
    if history.exposure and (history.failures["turbine"] >= 0).all():
        counts = np.bincount(history.failures["turbine"], minlength=len(history.fleet))
        shape, stopped = (
            pooled.power_law.shape if pooled.power_law else 1,
            history.stops["turbine"].to_numpy(),
        )
        expected = expected_by_turbine(shape, spells(history.fleet), spells(history.stops), stopped)
        alike = turbines_alike(counts.astype(float), expected)
        if alike and alike.p_value < _UNLIKE_P:
            warnings.append(
                f"Turbines differ by more than chance explains: {history.fleet.index[int(counts.argmax())]} has "
                f"{counts.max()} of the {counts.sum()} failures. The intervals take them to be alike, so they "
                "are too narrow. Check that one fault is not logged several times."
            )
    return warnings
