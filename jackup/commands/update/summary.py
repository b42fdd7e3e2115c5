"""An update on one screen."""

from io import StringIO
from typing import Any

from ruamel.yaml import YAML

from jackup.commands.decide.result import workings_of
from jackup.commands.decide.summary import say_decision
from jackup.commands.decide.words import IN_EQUIVALENT
from jackup.commands.update.logged_words import band_words, logged_sentence, sureness_sentence, times
from jackup.commands.update.result import Update
from jackup.terminal.console import say, say_table
from jackup.words import counted, listed, percent, printable


def say_update(result: Update) -> None:
    if warning := result._stored.site_warning:
        say(f"Warning: {warning}", "yellow")
    _say_log(result)
    _say_beliefs(result)
    say()
    say_decision(result.decision)
    _say_logged_rate(result)


def _say_logged_rate(result: Update) -> None:
    stored, rates = result._stored, result._logged
    if stored.at_logged_rate is None:
        return
    measure = IN_EQUIVALENT * bool(workings_of(result.decision).study.risk_tolerance)
    sentence = logged_sentence(stored, stored.at_logged_rate, measure)
    if not stored.differs_at_logged_rate:
        say(sentence)
        return
    say()
    say(sentence, "bold")
    say(sureness_sentence(stored))
    if len(rates.by_modes) > 1:
        for rate, factor in rates.by_modes:
            say(f"  {listed(rate.modes)}: {times(factor)}, from {band_words(rate.seen)}.")
    say(
        f"To let the log speak, put this in the study in place of {listed(rates.replaced)}, and update again. "
        "It is a continuous belief, with the states' mean, and wide enough to follow the log."
        + " The links by `given` are dropped."
        * rates.drops_links
    )
    _print_yaml({"uncertainties": rates.prior_to_paste()})


def _print_yaml(content: dict[str, Any]) -> None:
    """Never wrapped to the terminal, so that it can be copied."""
    writer, text = YAML(typ="safe", pure=True), StringIO()
    writer.representer.sort_base_mapping_type_on_output = False
    writer.dump(content, text)
    print(printable(text.getvalue()))


def _say_log(result: Update) -> None:
    say(
        f"{result._stored.study}: {counted(result.failures, 'failure')} from {result.since} to {result.as_of}",
        "bold",
    )
    for sentence in result._stored.log_words:
        say(sentence)
    if len(result.left_out):
        say(
            f"Left out: {counted(len(result.left_out), 'row')}. The warnings say why, and results.json lists each."
        )


def _say_beliefs(result: Update) -> None:
    """Uncertainties that the log has no bearing on are left out."""
    beliefs, compared = result._stored.beliefs, result._stored.expected_failures
    counts = {
        (each.uncertainty, each.state): (
            f"{each.seen:,}",
            f"{each.mean:,.1f} ({each.low:,} to {each.high:,})",
        )
        for each in compared
    }
    moved = {each.uncertainty for each in beliefs if abs(each.posterior - each.prior) > 1e-9}
    rows = [
        (f"{name}: {state}", percent(prior), percent(posterior), *counts.get((name, state), ("", "")))
        for name, state, prior, posterior in beliefs
        if (name, state) in counts or name in moved
    ]
    if (None, None) in counts:
        rows.append((f"{listed(compared[-1].modes)}: rate taken as known", "", "", *counts[None, None]))
    if rows or not result._stored.factors:
        say_table(["State", "Prior", "Posterior", "Seen", "Expected (90% band)"], rows)
    if factors := result._stored.factors:
        rows = [
            (
                f.words,
                f"{f.seen:,.0f}",
                f"{f.expected:,.1f}",
                f"{f.prior_mean:.2f}",
                f"{f.mean:.2f} ({f.p5:.2f} to {f.p95:.2f})",
            )
            for f in factors
        ]
        say_table(["Factor on", "Seen", "At factor 1", "Prior", "Now (90% band)"], rows)
