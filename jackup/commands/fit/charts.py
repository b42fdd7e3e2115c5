"""Pictures of fits: cumulative failures, and day rates."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from decision.costs.day_rates import LONG_HIRE_DAYS, SHORT_HIRE_DAYS, DayRateCurve, long_hire_weight
from jackup.charts.chart import Chart, swatch
from jackup.charts.plots import Band, Line, doubled, plot_chart, point
from jackup.charts.scales import Scale, scale_over
from jackup.charts.style import GREY, INK, PALETTE, colours, mixed
from jackup.words import counted
from simulators.clock import SEASONS
from simulators.failures.component_fit import ComponentFit
from simulators.failures.exposure import ExposureByAge
from simulators.failures.life_curve import expected_failures
from simulators.inputs import FloatArray

_MOST_PANELS = 9
_CURVE_POINTS = 200
_MOST_STEPS = 1000
_BAND = mixed(PALETTE[0], "white", 0.85)
_FINDINGS = {
    "falling": "Failures grow rarer with age",
    "rising": "Failures grow more frequent with age",
    "none clear": "The failure rate shows no clear trend",
    "three phases": "Early life, a steady rate, then wear-out",
    None: "The log is too short to show a trend",
}
_VERDICTS = {"none clear": "no clear trend", None: "no shape"}
_LENGTHS = {1: "1 day", 30: "30 days", 365: "1 year", 7300: "20 years"}


def failure_charts(
    fits: Mapping[str, ComponentFit], exposure: ExposureByAge, unit: str | None, per_turbine: bool
) -> list[Chart]:
    """The first fit is the pooled one. A lone component would only repeat it."""
    pooled, *components = fits.values()
    repeats_pool = [len(fit.ages) for fit in components] == [len(pooled.ages)]
    x_label = "Age (years)" if unit else "Running time (the log's unit)"
    x = Scale(exposure.edges[0], exposure.oldest, "{:,g}".format, x_label)
    y_label = "Failures so far" + ", per turbine" * per_turbine
    shown = list(fits)[: 1 if repeats_pool else _MOST_PANELS]
    first, *others = (_cumulative_failures(name, fits[name], exposure, x, y_label) for name in shown)
    note = f"In all, {counted(len(pooled.ages), 'failure')}."
    if (hidden := len(fits) - _MOST_PANELS) > 0:
        note += f" Not drawn: {counted(hidden, 'rarer component')}."
    return [replace(first, title=_FINDINGS[pooled.trend], note=note), *others]


def _cumulative_failures(
    name: str, fit: ComponentFit, exposure: ExposureByAge, x: Scale, y_label: str
) -> Chart:
    """One turbine's failures by age: as observed, and on each fitted curve."""
    kept = np.unique(np.linspace(0, len(fit.ages) - 1, _MOST_STEPS).round().astype(int))
    so_far = exposure.mean_cumulative_failures(fit.ages)
    observed = doubled([x.low, *fit.ages[kept], x.high], [0, *so_far[kept]])
    ages = x.low + (x.high - x.low) * np.linspace(0, 1, _CURVE_POINTS) ** 1.5
    lines, bands = [Line("Observed", *observed, {"color": INK, "lw": 1.2, "zorder": 3})], []

    def add(label: str, cumulative: Callable[[FloatArray], FloatArray], **style: object) -> None:
        lines.append(Line(label, list(ages), list(exposure.for_one_turbine(cumulative, ages)), style))

    if law := fit.power_law:
        add("Power law", lambda age: law.coefficient * age**law.shape, color=PALETTE[0], lw=2)
        lows, highs = law.band(exposure, ages)
        bands.append(Band(list(ages), list(lows), list(highs), _BAND))
    if phases := fit.three_phases:
        add(
            "Three phases",
            lambda age: np.sum([expected_failures(p, age) for p in phases], 0),
            color=PALETTE[1],
        )
    add("Constant rate", lambda age: age * (fit.rate or 0), color=GREY, ls="--", lw=1.2)
    tops = [*(line.ys[-1] for line in lines), *(band.highs[-1] for band in bands)]
    y, key = scale_over([0, *tops], "{:,g}".format, y_label), [swatch("95 % interval", _BAND)] * len(bands)
    title = f"{name if len(name) <= 26 else name[:25] + '…'}: {_VERDICTS.get(fit.trend, fit.trend)}"
    note = f"{counted(len(fit.ages), 'failure')}."
    return plot_chart("fit_failures", title, note, x, y, lines=lines, bands=bands, key=key)


def day_rate_chart(quotes: pd.DataFrame, curve: DayRateCurve) -> Chart:
    """Each quote as a share of its vessel's value, over the logarithm of its length, with two curves."""
    days = np.array(sorted({*quotes["hire_days"].agg(["min", "max"]), SHORT_HIRE_DAYS, LONG_HIRE_DAYS}))
    x = scale_over(np.log(days), _length_words, "Length of hire", margin=0.09)
    weight, lines = long_hire_weight(days), []
    for each, label, colour, dashes in ((curve, "Fitted", INK, "-"), (DayRateCurve(), "Default", GREY, "--")):
        share = (1 - weight) * each.short_share_of_value + weight * each.long_share_of_value
        lines.append(Line(label, list(np.log(days)), list(100 * share), {"color": colour, "ls": dashes}))
    for season, colour in colours([*SEASONS, "mixed"]).items():
        if len(rows := quotes[quotes["season"] == season]):
            label = "No one season" if season == "mixed" else season.capitalize()
            shares = 100 * rows["day_rate"] / rows["vessel_value"]
            lines.append(Line(label, list(np.log(rows["hire_days"])), list(shares), point(colour)))
    y = scale_over([0, *(max(line.ys) for line in lines)], "{:g}%".format, "Day rate, as a share of value")
    title = (
        f"A day's hire costs {100 * curve.short_share_of_value:.3f} % of the vessel's value for a month, "
        f"and {100 * curve.long_share_of_value:.3f} % for {_LENGTHS[LONG_HIRE_DAYS]}"
    )
    note = "Points are quotes. The curves are before the season's factor."
    ticks = [at for at in np.log(list(_LENGTHS)) if at >= x.low]
    return plot_chart("fit_quotes", title, note, x, y, lines=lines, x_ticks=ticks)


def _length_words(log_days: float) -> str:
    days = round(np.exp(log_days))
    return _LENGTHS.get(days, counted(days, "day"))
