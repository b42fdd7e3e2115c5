"""An update's report, which leads with the failures seen, how beliefs have moved, and what to do about it."""

from dataclasses import replace

from decision.beliefs.factor_summary import most_moved
from jackup.charts.chart import Chart, Entry, swatch
from jackup.charts.lanes import Bar, Lane, lanes_chart
from jackup.charts.plots import Band, Line, plot_chart
from jackup.charts.scales import Scale, share_words, year_scale
from jackup.charts.style import INK
from jackup.commands.decide.report import opening
from jackup.commands.decide.report.document import action_sentence, analysis_sections
from jackup.commands.decide.report.policy import policy_section
from jackup.commands.decide.report.view import View
from jackup.commands.update.factors import factor_blocks
from jackup.commands.update.logged_words import factor_words, logged_sentence, sureness_sentence
from jackup.commands.update.stored import UpdateFile
from jackup.dates import day_words
from jackup.labelled import with_labels
from jackup.reporting.budget.insurance import payback_facts
from jackup.reporting.charts import PALE_SLATE, SLATE
from jackup.reporting.parts import Block, Cell, Column, Document, Headline, Section, Table
from jackup.reporting.terms import acting_facts, last_repair_facts
from jackup.words import counted, listed, percent

_MOST_STATES = 12
_STATE_LINES = (("#5F88B3", "--"), ("#8A8F96", "-"), ("#B08A45", "-."), (SLATE, ":"), ("#6E5B41", "--"))


def update_document(stored: UpdateFile) -> Document:
    stored = with_labels(stored, stored.report.study.labels)
    view, best = View(stored.decision, stored.report), stored.decision.recommendation.strategy
    cost, bad_case, tail, *last = opening.headlines(view, "decision.")
    policy = policy_section(view, Block(opening.choices_chart(view), [opening.later_sentence(view)]))
    return Document(
        kind=f"Vessel strategy: the review of {day_words(stored.as_of)}",
        heading=stored,
        sentences=[
            change_sentence(stored),
            action_sentence(view, stored.current, stored.saving),
            *opening.saving_sentences(view),
            *(logged_sentences(stored)[:1] if stored.differs_at_logged_rate else []),
            opening.cost_sentence(view, with_lead=stored.action == "choose"),
            *opening.misjudged_sentences(view),
            *opening.limit_sentences(view),
            *opening.doubt_sentences(view),
        ],
        headlines=[
            failures_headline(stored),
            cost,
            bad_case,
            last[0] if last and view.result.risk.over_budget else tail,
        ],
        opening=failures_chart(stored),
        advice=1,
        sections=[changes_section(stored), policy, *analysis_sections(view)],
        about=stored.report.study,
        own_facts=[
            ("Strategy in force", stored.current or "none"),
            *payback_facts(stored.decision.insurance or {}, stored.currency),
            *acting_facts(stored.decision.act_days_ahead),
            *last_repair_facts(stored.decision.last_repairs),
        ],
        named=[stored.current, best] if stored.current and stored.action == "switch" else opening.named(view),
    )


def _greatest_rise(update: UpdateFile) -> str | None:
    if not update.beliefs:
        return None
    name, state, before, after = max(update.beliefs, key=lambda each: each.posterior - each.prior)
    if percent(before) == percent(after):
        return None
    return f"chance that {name} is {state} has gone from {percent(before)} to {percent(after)}"


def change_sentence(update: UpdateFile) -> str:
    rise, seen = _greatest_rise(update), f"After {counted(update.failures, 'failure')}"
    if update.factors:
        rise = factor_words(most_moved(update.factors)[0])
    return f"{seen}, the {rise}." if rise else f"{seen}, the study's beliefs stand as they were."


def logged_sentences(update: UpdateFile) -> list[str]:
    if update.at_logged_rate is None:
        return []
    measure = " once risk is counted" * bool(update.report.study.risk_tolerance)
    words = [logged_sentence(update, update.at_logged_rate, measure), sureness_sentence(update)]
    remedy = (
        "The summary of jackup update gives a continuous belief to put in the study, which follows the log."
    )
    return words + [remedy] * update.differs_at_logged_rate


def failures_headline(update: UpdateFile) -> Headline:
    period = f"From {day_words(update.since)} to {day_words(update.as_of)}"
    return Headline("Failures seen", "failures", update.failures, f"{update.failures:,}", period)


def failures_chart(update: UpdateFile) -> Chart:
    log = update.report.log
    rising = sorted(log.expected, key=lambda state: log.expected[state].mean[-1])
    steps = {"color": INK, "linewidth": 2.2, "drawstyle": "steps-post", "zorder": 3}
    lines, bands = [Line("Seen", log.ages, log.seen, steps)], []
    for state, (colour, dashes) in zip(rising, _STATE_LINES, strict=False):
        each, style = log.expected[state], {"color": colour, "linestyle": dashes, "linewidth": 1.5}
        lines.append(Line(f"Expected if {state}" if state else "Expected", log.ages, each.mean, style))
        bands.append(Band(log.ages, each.low, each.high, colour, 0.16))
    means = [log.expected[state].mean[-1] for state in (rising[0], rising[-1])]
    expected = " to ".join(dict.fromkeys(f"{mean:,.0f}" if mean >= 10 else f"{mean:.2g}" for mean in means))
    top = max(1, update.failures, *means, *(band.highs[-1] for band in bands))
    return plot_chart(
        "failures_seen",
        f"{counted(update.failures, 'failure')} seen, against {expected} expected",
        "Failures so far. Each band holds 9 in 10 outcomes.",
        year_scale(
            log.ages[0],
            max(log.ages[-1], log.ages[0] + 0.01),
            "Age of the farm, years",
            update.report.study.calendar,
        ),
        Scale(0, 1.04 * top, "{:,.0f}".format, whole=True),
        lines=lines,
        bands=bands,
    )


def beliefs_chart(update: UpdateFile) -> Chart:
    beliefs = update.beliefs
    moved = {name for name, _, before, after in beliefs if percent(before) != percent(after)}
    beliefs = [each for each in beliefs if each.uncertainty in moved] or beliefs
    kept = sorted(beliefs, key=lambda each: -max(each.prior, each.posterior))[:_MOST_STATES]
    lanes = [
        Lane(
            f"{name}: {state}",
            f"{percent(before)} → {percent(after)}",
            [Bar(0, before, PALE_SLATE, "", (0, 0.5)), Bar(0, after, SLATE, "", (0.5, 1))],
        )
        for name, state, before, after in beliefs
        if (name, state, before, after) in kept
    ]
    rise = _greatest_rise(update)
    note = "The chance of each state, before and after the evidence."
    note += f" The {len(kept)} likeliest of {len(beliefs)} are shown." * (len(kept) < len(beliefs))
    key: list[Entry] = [swatch("In the study", PALE_SLATE), swatch("Now", SLATE)]
    return lanes_chart(
        "beliefs",
        f"The {rise}" if rise else "The beliefs have not moved",
        note,
        lanes,
        Scale(0, 1, share_words),
        key,
    )


def changes_section(update: UpdateFile) -> Section:
    """The chart of failures opens the report, so its numbers come first here."""
    words = [f"The log covers {day_words(update.since)} to {day_words(update.as_of)}."]
    words += update.log_words
    if update.left_out:
        words.append(
            f"Left out: {counted(len(update.left_out), 'row')} of the log. The workbook lists each, with the reason."
        )
    words += logged_sentences(update)
    chances = [
        Column("Uncertainty"),
        Column("State"),
        Column("In the study", "chance"),
        Column("Now", "chance"),
    ]
    modes, lines = [Column("Mode"), Column("Failures", "count")], [Column("Line", "count"), Column("Reason")]
    left_out = [(row.line, row.reason) for row in update.left_out]
    tables = [
        _expected(update),
        Table("Beliefs", "The chance of each state", chances, update.beliefs, on_page=False),
        Table("Failures by mode", "Failures seen", modes, [*update.failures_by_mode.items()], on_page=False),
        Table("Rows left out", "Rows of the log that didn't count", lines, left_out, on_page=False),
    ]
    if update.factors:
        first, *others = factor_blocks(update, words)
        if any(percent(each.prior) != percent(each.posterior) for each in update.beliefs):
            others.append(Block(beliefs_chart(update)))
        blocks = [replace(first, tables=[*first.tables, *(table for table in tables if table.rows)]), *others]
        return Section("changes", "What has changed", blocks)
    if update.prior:
        return Section("changes", "What has changed", [Block(beliefs_chart(update), words, tables)])
    block = Block(None, words, tables, "The failure rates are taken as known")
    return Section(
        "changes", "What has changed", [block], ["Beliefs are left out: the study has no uncertainties."]
    )


def _expected(update: UpdateFile) -> Table:
    columns = [
        Column("If"),
        Column("Seen", "count"),
        Column("Expected", "number"),
        Column("9 in 10, from", "count"),
        Column("to", "count"),
    ]
    rows: list[list[Cell]] = [
        [
            f"{each.uncertainty} is {each.state}"
            if each.uncertainty
            else f"the rate of {listed(each.modes)} is as given",
            each.seen,
            each.mean,
            each.low,
            each.high,
        ]
        for each in update.expected_failures
    ]
    return Table("Failures expected", "Failures seen, against those expected", columns, rows)
