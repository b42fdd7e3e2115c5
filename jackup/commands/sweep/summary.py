"""What `jackup sweep` prints."""

from decision.analysis.sweep import Best
from decision.framing.best_of import spelt_terms
from decision.measures.estimates import Estimate
from jackup.commands.sweep.result import Sweep
from jackup.commands.sweep.words import (
    are_numbers,
    choice_column,
    margin_finding,
    point_label,
    short_names,
    shown,
)
from jackup.reporting.terms import acting_words
from jackup.study.model import Study
from jackup.terminal.console import say, say_table
from jackup.words import listed, money, saves, with_error

_MOST_ROWS = 12


def say_sweep(result: Sweep, study: Study) -> None:
    costed = f"{result.strategy}, kept for life" if result.strategy else "the best policy"
    say(f"{study.name}: {costed}", "bold")
    _say_points(result, study.currency)
    if result.revenue_varies:
        finding = margin_finding(result.points, result.keys, study.currency)
        say(f"{finding}. It is revenue less cost, before costs that the study doesn't model.")
    values = result.points[list(result.keys)].to_dict("records")
    for its, verdict in zip(values[:_MOST_ROWS], result.life_extension, strict=False):
        if verdict:
            say(
                f"At {point_label({str(key): value for key, value in its.items()})}: {verdict.headline(study.currency)}"
            )
    first, *others = result.act_days_ahead
    differ = ["How early warnings are acted on differs from point to point. It is in sweep.json."]
    for sentence in differ if any(leads != first for leads in others) else acting_words(first):
        say(sentence)
    _say_tuned(result)
    if result.best:
        _say_best(result.best, study)


def _say_points(result: Sweep, currency: str) -> None:
    points, keys = result.points, list(result.keys)
    if all(are_numbers(points[key]) for key in keys):
        points = points.sort_values(keys)
    if is_cut := bool(result.best) and len(points) > _MOST_ROWS:
        points = points.sort_values("expected_cost", kind="stable")
        points = points[(points["expected_cost"].rank(method="first") < _MOST_ROWS) | points["is_study"]]
    choice = [] if result.strategy else [choice_column(points)]
    rows = []
    for row in points.to_dict("records"):
        change = "+" * (row["change"] >= 1) + with_error(
            Estimate(row["change"], row["change_error"]), currency
        )
        cost, margin = (money(row[name], currency) for name in ("expected_cost", "margin"))
        figures = cost, "the study" if row["is_study"] else change, margin
        rows.append([*(shown(row[key]) for key in (*keys, *choice)), *figures, f"{row['availability']:.1%}"])
    header = [
        *short_names(keys),
        *("Choice now" if each == "strategy" else "Next choice" for each in choice),
        "Expected cost",
        "Change",
        "Margin",
        "Available",
    ]
    say_table(header, rows, text_columns=len(keys) + len(choice))
    if is_cut:
        say(f"  {len(result.points) - len(points)} dearer ones are in sweep.csv.")


def _say_tuned(result: Sweep) -> None:
    """At each point, if they differ."""
    values = [{key: row[key] for key in result.keys} for row in result.points.to_dict("records")]
    for name in dict.fromkeys(name for tuned in result.tuned for name in tuned):
        points: dict[str, list[str]] = {}
        for its, tuned in zip(values, result.tuned, strict=True):
            if name in tuned:
                points.setdefault(spelt_terms(tuned[name].terms), []).append(point_label(its))
        if list(map(len, points.values())) == [len(values)]:
            say(f"{name} is tuned to {next(iter(points))} at every point.")
        elif len(values) > _MOST_ROWS:
            say(f"The terms of {name} are tuned anew at each point. They are in sweep.json.")
        else:
            each = (f"{terms} at {listed(at)}" for terms, at in points.items())
            say(f"{name} is tuned to {'; to '.join(each)}.")


def _say_best(best: Best, study: Study) -> None:
    currency = study.currency
    say(f"Best: {point_label(best.values)}.", "bold")
    if study.risk_tolerance:
        say("That and the gaps below are by certainty equivalent. The table has average costs.")
    if best.saves.mean or not best.confirmed:
        verdict = "Fresh lifetimes confirm it" if best.confirmed else "Fresh lifetimes don't confirm it"
        saving = saves(best.saves, currency, "the study's own values")
        say(f"{verdict}: it {saving}.")
    if best.runner_up and best.lead:
        verb = "It leads" if best.lead.is_clearly_positive else "Fresh lifetimes can't separate it from"
        say(f"{verb} {point_label(best.runner_up)}: the gap is {with_error(best.lead, currency)}.")
    if len(study.strategies) > 1:
        say(f"With these values, the first choice among all the strategies is {best.recommendation}.")
