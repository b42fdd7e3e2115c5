"""What an update's report shows of a continuous belief: each factor, and each part's failures against its band."""

import math
from typing import Any

from matplotlib.axes import Axes

from decision.beliefs.factor_summary import FactorEstimate, most_moved
from jackup.charts.chart import SMALL_POINTS, WIDTH_IN, Chart, Entry, swatch
from jackup.charts.lanes import Bar, Lane, lanes_chart
from jackup.charts.lettering import fitted
from jackup.charts.scales import Scale, set_x, set_y, year_scale
from jackup.charts.style import INK
from jackup.commands.update.logged_words import factor_words
from jackup.commands.update.stored import PartCount, UpdateFile
from jackup.dates import Calendar
from jackup.reporting.charts import PALE_SLATE, SLATE
from jackup.reporting.parts import Block, Column, Table
from jackup.words import counted, listed

_MOST_LANES = 12
_PANEL_IN, _NAME_IN, _TICKS_IN, _LABELS_IN = 0.95, 0.24, 0.3, 0.42
_SEEN: dict[str, Any] = {"color": INK, "linewidth": 1.8, "drawstyle": "steps-post"}
_EXPECTED: dict[str, Any] = {"color": SLATE, "linewidth": 1.2, "linestyle": "--"}


def factor_blocks(update: UpdateFile, words: list[str]) -> list[Block]:
    columns = [
        Column("Factor on"),
        Column("Seen", "number"),
        Column("At factor 1", "number"),
        *(Column(title, "number", on_page=False) for title in ("Prior mean", "Prior 5%", "Prior 95%")),
        *(Column(title, "number") for title in ("Now", "9 in 10, from", "to")),
    ]
    rows = [
        (f.words, f.seen, f.expected, f.prior_mean, f.prior_p5, f.prior_p95, f.mean, f.p5, f.p95)
        for f in update.factors
    ]
    table = Table("Factors", "The factors on the study's failure rates", columns, rows)
    parts = update.report.parts
    return [
        Block(factors_chart(update.factors), words, [table]),
        *([Block(parts_chart(parts, update.report.study.calendar))] if len(parts) > 1 else []),
    ]


def factors_chart(factors: list[FactorEstimate]) -> Chart:
    kept = most_moved(factors)[:_MOST_LANES]
    lanes = [
        Lane(
            each.words,
            f"{each.prior_mean:.2f} → {each.mean:.2f}",
            [
                Bar(each.prior_p5, each.prior_p95, PALE_SLATE, "", (0, 0.5)),
                Bar(each.p5, each.p95, SLATE, "", (0.5, 1)),
            ],
        )
        for each in factors
        if each in kept
    ]
    note = "The factor on the study's failure rate. Each bar holds 9 in 10 of the belief."
    note += f" The {len(kept)} that moved most of {len(factors)} are shown." * (len(kept) < len(factors))
    top = 1.04 * max(1, *(max(each.p95, each.prior_p95) for each in kept))
    key = [swatch("In the study", PALE_SLATE), swatch("Now", SLATE)]
    title = f"The {factor_words(kept[0])}"
    return lanes_chart("factors", title, note, lanes, Scale(0, top, "{:g}".format), key, reference=1)


def parts_chart(parts: list[PartCount], calendar: Calendar) -> Chart:
    across = min(len(parts), 2 if len(parts) <= 4 else 3)
    width, height = WIDTH_IN / across, _NAME_IN + _PANEL_IN + _TICKS_IN
    whole = height * math.ceil(len(parts) / across)

    def paint(axes: Axes) -> None:
        axes.set_axis_off()
        axes.set(xlim=(0, WIDTH_IN), ylim=(0, whole))
        for number, part in enumerate(parts):
            left, top = number % across * width, whole - number // across * height
            axes.text(
                left,
                top,
                fitted(part.label, width - 0.1, SMALL_POINTS).split("\n")[0],
                size=SMALL_POINTS,
                va="top",
                weight="bold",
            )
            place = (left + _LABELS_IN, top - _NAME_IN - _PANEL_IN, width - _LABELS_IN - 0.12, _PANEL_IN)
            panel = axes.inset_axes(place, transform=axes.transData)
            set_y(
                panel, Scale(0, 1.04 * max(1, part.seen[-1], part.high[-1]), "{:,.0f}".format, whole=True), 3
            )
            set_x(
                panel,
                year_scale(part.ages[0], max(part.ages[-1], part.ages[0] + 0.01), "", calendar),
                place[2],
            )
            panel.fill_between(part.ages, part.low, part.high, color=SLATE, alpha=0.16, linewidth=0)
            panel.plot(part.ages, part.mean, **_EXPECTED)
            panel.plot(part.ages, part.seen, **_SEEN)

    outside = [part.label for part in parts if not part.low[-1] <= part.seen[-1] <= part.high[-1]]
    title = "Every part's failures are within what the study expected"
    if outside:
        named = listed(outside) if len(outside) <= 3 else counted(len(outside), "part")
        title = f"Outside what the study expected: {named}"
    note = "Failures so far. Each band holds 9 in 10 outcomes under the study's prior."
    return Chart(
        "failures_by_part", title, note, paint, whole, [Entry("Seen", _SEEN), Entry("Expected", _EXPECTED)]
    )
