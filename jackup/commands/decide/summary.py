"""A decision on one screen."""

import math
import shutil
import textwrap
from collections.abc import Iterator, Sequence

from decision.measures.estimates import Estimate
from decision.policy.rules import Row
from jackup.commands.decide.result import Decision
from jackup.commands.decide.stored.safety import safer_words
from jackup.commands.decide.stored.today import NextChoice
from jackup.commands.decide.words import (
    BY_THE_TABLES,
    IN_EQUIVALENT,
    LEAST_CHANCE_TOLD,
    averse_saving_words,
    contract_words,
    framework_words,
    goes_by_backlog,
    is_certain,
    later_switches,
    limited_action,
    main_switches,
    misjudged_words,
    rule_words,
    run_condition,
    run_of,
    run_years,
)
from jackup.commands.decide.workings import Workings
from jackup.dates import day_words
from jackup.reporting.budget.insurance import payback_words
from jackup.reporting.budget.words import budget_line, margin_line
from jackup.reporting.costs.grid import grid_words
from jackup.reporting.ranges import record_words, span_words, widest_words, with_sampling_error
from jackup.reporting.terms import acting_words, last_repair_words
from jackup.reporting.words import income_words
from jackup.terminal.console import say, say_table
from jackup.tuning.report import tuned_words
from jackup.words import counted, money, percent, with_error

_MOST_LINES_OF_SWITCHES = 7  # less those of the findings
_MOST_ALTERNATIVES = 8


def say_decision(decision: Decision) -> None:
    workings = decision._workings
    rows, currency = workings.rows, workings.study.currency
    first = [row for row in rows if row.year == rows[0].year]
    now = _stay_or_switch(decision)
    if len(first) > 1:
        choices = (f"{row.strategy} if {rule_words(row, workings.count_labels)}" for row in first)
        now = f"Now: {'; '.join(choices)}."
    say(now or f"Now: choose {decision.recommendation.strategy}.", "bold")
    next_choice = decision.today.next_choice if decision.today else None
    if next_choice:
        say(next_choice.words(currency, workings.calendar), "bold")
    _say_range(decision)
    _say_cost(decision)
    _say_from_today(decision)
    findings = [line for text in _findings(decision) for line in _wrapped(text)]
    _say_switches(decision, rows, _MOST_LINES_OF_SWITCHES - len(findings))
    for name, verdict in decision.contracts.items():
        if next_choice and name == workings.today.problem.current and not verdict.saves:
            continue  # the first line has said that it binds
        say(
            contract_words(
                name,
                verdict,
                currency,
                workings.calendar,
                is_averse=bool(workings.study.risk_tolerance),
                is_in_force=name == workings.today.problem.current,
                is_bound=next_choice is not None,
            )
        )
    for sentence in framework_words(
        decision.frameworks,
        currency,
        workings.calendar,
        rows[0].year,
        is_averse=bool(workings.study.risk_tolerance),
    ):
        say(sentence)
    for sentence in tuned_words(decision.tuned, currency):
        say("\n".join(_wrapped(sentence)))
    if (replay := workings.advice.replay) and workings.process.problem.portfolio.has_grid:
        say(*grid_words(replay.accounts.availability.estimates()[1], replay.accounts.grid_loss))
    for sentence in payback_words(decision.insurance, currency):
        say(sentence)
    for sentence in acting_words(decision.act_days_ahead):
        say(sentence)
    advised = set(decision.policy["strategy"])
    for sentence in last_repair_words({n: its for n, its in decision.last_repairs.items() if n in advised}):
        say("\n".join(_wrapped(sentence)))
    say()
    if next_choice:
        _say_next_choices(next_choice, workings)
    else:
        _say_alternatives(decision, currency)
    say()
    _say_confidence(decision, among_several=len(first) > 1)
    for line in findings:
        say(line)


def _stay_or_switch(decision: Decision) -> str | None:
    best, study, today = decision.recommendation, decision._workings.study, decision.today
    measure = IN_EQUIVALENT * bool(study.risk_tolerance)
    if today is None or today.action == "choose":
        return None
    if decision.cvar_limit and decision.cvar_limit.changes_advice:
        return f"Now: {limited_action(today.action, best.strategy)}."
    if today.action == "switch":
        if today.saving is None:
            return f"Now: switch to {best.strategy}. The study doesn't allow {today.current} to go on."
        saving = with_error(today.saving, study.currency) + measure
        return f"Now: switch to {best.strategy}. That saves {saving} on keeping {today.current} for the coming stage."
    if best.lead is None and today.committed_until:
        return f"Now: stay with {best.strategy}. It is committed until {day_words(today.committed_until)}."
    if best.lead is None:
        return f"Now: stay with {best.strategy}. The study allows nothing else today."
    if not best.lead.is_clearly_positive:
        return f"Now: stay with {best.strategy}. No switch saves more than sampling could explain."
    lead = with_error(best.lead, study.currency) + measure
    return f"Now: stay with {best.strategy}. That saves {lead} on the best switch, to {best.runner_up}."


def _say_from_today(decision: Decision) -> None:
    study, today = decision._workings.study, decision.today
    if study.today and today and today.saving_for_life and today.saving_for_life.is_clearly_positive:
        saving = with_error(today.saving_for_life, study.currency) + IN_EQUIVALENT * bool(
            study.risk_tolerance
        )
        say(f"The advice saves {saving} on keeping {today.current} for the rest of life.")


def _say_range(decision: Decision) -> None:
    """It stands before the mean, whose ± would otherwise be taken for it."""
    risk, currency = decision.risk, decision._workings.study.currency
    span, tail = span_words(risk.p10, risk.p90, currency), money(risk.cvar95, currency)
    plan = f"Plan on {span} (8 in 10 lifetimes)."
    if risk.basis != "replay":
        plan = f"Risk: 8 in 10 scenarios (random weather and failures are left out) cost {span}."
    say(f"{plan} The worst 1 in 20 average {tail}.")


def _say_cost(decision: Decision) -> None:
    study, best = decision._workings.study, decision.recommendation
    currency, years = study.currency, f"{study.life_years - decision._workings.rows[0].year:.3g}"
    discounted = f"discounted at {100 * study.discount_rate:.4g}%" if study.discount_rate else "undiscounted"
    if study.discount_rate and study.today:
        discounted += " to today"
    if not decision._workings.tables.simulated:
        discounted = "discounted as in the cost tables"
    span = f"{years} {'year' if years == '1' else 'years'}"
    cost = with_sampling_error(best.expected_cost, currency)
    margin = f" {margin_line(decision.margin, currency)}" if decision.margin else ""
    is_replayed = best.basis == "replay"
    say(f"Expected cost: {cost} over {span}, {discounted}." + margin * (not is_replayed))
    if is_replayed:
        warning = misjudged_words(decision.policy_cost, best.expected_cost, currency)
        say("\n".join(_wrapped(f"Warning: {warning}{margin}")))
    for sentence in income_words(decision._stored.outcomes.policy.charter_out_income, currency):
        say(sentence)
    if precision := decision._workings.precision:
        say(f"A precision of {100 * precision:g}% took {study.lifetimes:,} lifetimes.")
    advised = money(decision.policy_cost.mean, currency)
    if not is_replayed and advised != money(best.expected_cost.mean, currency):
        say(f"As advised, without switches that may be sampling noise: {advised}.")
    if best.certainty_equivalent and study.risk_tolerance:
        replayed = decision.risk.certainty_equivalent if is_replayed else None
        sure = money(replayed or best.certainty_equivalent.mean, currency)
        say(f"Certainty equivalent: {sure} at a risk tolerance of {money(study.risk_tolerance, currency)}.")


def _say_confidence(decision: Decision, *, among_several: bool) -> None:
    study, best = decision._workings.study, decision.recommendation
    if best.lead is None or math.isnan(best.probability_best):
        return
    gap = with_error(Estimate(abs(best.lead.mean), best.lead.standard_error), study.currency)
    verb = "leads" if best.lead.mean >= 0 else "trails"
    where = "where it is advised, " if among_several else ""
    text = f"Confidence: {where}{best.strategy} {verb} {best.runner_up} by {gap}"
    text += BY_THE_TABLES * (best.basis == "replay")
    if decision.first_choices["standard_error"].any():
        draws = "resamples" if decision.risk.basis == "replay" else "draws of the tables' errors"
        text += f", and wins {percent(best.probability_best)} of {draws}"
        text += ". ± is one standard error of sampling, and doesn't cover the inputs"
    say(f"{text}.")


def _findings(decision: Decision) -> Iterator[str]:
    study, found, values = decision._workings.study, decision._stored.sensitivity, decision.information
    if decision.cash_budget:
        yield budget_line(decision.cash_budget, study.currency)
    if extension := decision.life_extension:
        details = extension.details(study.currency, decision.recommendation.strategy)
        yield " ".join([extension.headline(study.currency), *details])
    if decision.risk.over_budget and study.budget is not None:
        chance = percent(decision.risk.over_budget.mean)
        yield f"Budget: the chance of costing more than {money(study.budget, study.currency)} is {chance}."
    if decision.cvar_limit:
        yield decision.cvar_limit.words
    elif safer := safer_words(decision._stored.policy_frontier or [], study.currency):
        yield f"Safety: paying {safer}."
    if found and found.break_evens:
        is_later = bool(decision.today and decision.today.next_choice)
        is_advised = is_later or found.choice == decision.recommendation.strategy
        why = (
            "Without the limit"
            if decision.cvar_limit and decision.cvar_limit.changes_advice
            else "By the tables"
        )
        start = "Nearest flip" if is_advised else f"{why} {found.choice} is best, but"
        yield f"{start}{':' * is_advised} {found.break_evens[0].words}."
    elif found and (searched := sum(bar.searched is not None for bar in found.tornado)):
        yield f"Nearest flip: none, in {counted(searched, 'input')} searched."
    worth = values["mean"][values["mean"] > (2 * values["standard_error"]).fillna(0).clip(lower=1)]
    worths = {
        **worth,
        **{name: e.value_of_knowing for name, e in decision.ranges.items() if e.value_of_knowing},
    }
    if worths:
        name = max(worths, key=worths.__getitem__)
        yield f"Most worth finding out now: {name}, for up to {money(worths[name], study.currency)}."
    yield from widest_words(decision.ranges)
    yield from record_words(decision.weather_record, study.currency)


def _say_switches(decision: Decision, rows: Sequence[Row], most_lines: int) -> None:
    if not (switches := later_switches(rows)):
        say(
            f"Later: {'no switch is advised' if rows[-1].year > rows[0].year else 'there is no further review'}."
        )
        return
    told: list[Row] = []
    reviews = list(dict.fromkeys(row.year for row in rows))[1:]
    entries: list[tuple[float, list[str]]] = []
    for row in (*switches[:2], *main_switches(switches), *switches):
        if row in told:
            continue
        run = run_of(row, [other for other in switches if other not in told], reviews)
        lines = _switch_lines(run, reviews, decision._workings)
        room = most_lines - sum(len(earlier) for _, earlier in entries)
        if told and (len(lines) > room or row.probability < LEAST_CHANCE_TOLD):
            break
        told += run
        entries.append((run[0].year, lines))
    say("Later:")
    for _, lines in sorted(entries, key=lambda entry: entry[0]):
        say("\n".join(lines))
    rest = "Other switches are in results.json." if len(switches) > len(told) else "Otherwise, stay."
    if len(switches) == len(told) > len(entries) and any(map(goes_by_backlog, told)):
        rest = "Each year's rule is in results.json."
    saves, currency = decision.switching_saves, decision._workings.study.currency
    if saves and decision._workings.study.risk_tolerance:
        rest += f" {averse_saving_words(saves, decision.best_fixed, currency)}"
    elif saves and saves.mean > 0 and not _is_on_keeping_todays(decision):
        rest += f" Switching saves {with_error(saves, currency)}."
    say(f"  {rest}")


def _is_on_keeping_todays(decision: Decision) -> bool:
    """Whether what switching saves has been told already, as the saving on keeping the strategy in force."""
    study, today = decision._workings.study, decision.today
    saving = today.saving_for_life if study.today and today and today.current == decision.best_fixed else None
    return bool(saving and saving.is_clearly_positive)


def _switch_lines(run: Sequence[Row], reviews: Sequence[float], workings: Workings) -> list[str]:
    when = run_years(run, reviews, workings.calendar)
    row, chance = run[0], percent(max(each.probability for each in run))
    condition = workings.calendar.node(run_condition(run, workings.count_labels))
    switch = f"switch from {row.previous} to {row.strategy}{condition}"
    chance = f"up to {chance} a review" if len(run) > 1 else chance
    switch += f" (chance {chance})" * (len(run) > 1 or not is_certain(row))
    return _wrapped(f"{when[0].upper()}{when[1:]}: {switch}.", "  ")


def _wrapped(text: str, indent: str = "") -> list[str]:
    width = max(shutil.get_terminal_size().columns, 20)
    return textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _say_next_choices(choice: NextChoice, workings: Workings) -> None:
    measure = IN_EQUIVALENT * bool(workings.study.risk_tolerance)
    header = [
        f"Choice in {workings.calendar.when(choice.year)}",
        f"Extra cost{measure}, switching when it pays",
    ]
    lines = [
        [name, "best" if name == choice.best else f"+{with_error(gap, workings.study.currency)}"]
        for name, gap in choice.extra_cost.items()
    ]
    say_table(header, lines[:_MOST_ALTERNATIVES])
    if len(lines) > _MOST_ALTERNATIVES:
        say(f"  {len(lines) - _MOST_ALTERNATIVES} more are in results.json.")


def _say_alternatives(decision: Decision, currency: str) -> None:
    first, fixed = decision._stored.first_choices, decision._stored.fixed_strategies
    header = ["Choice now", "Switching when it pays", "Never switching"]
    header += ["Certainty equivalent"] * bool(decision._workings.study.risk_tolerance)
    lines, best = [], decision.recommendation
    if (
        best.basis == "replay"
    ):  # the tables' totals would contradict the headline, so only their gaps are given
        header = ["Choice now", f"Against the advice,{BY_THE_TABLES}", "Never switching"]
    for name, cost in sorted(first.items(), key=lambda item: item[1].objective):
        kept = with_error(fixed[name].estimate, currency) if name in fixed else "not allowed"
        switching = with_error(cost.estimate, currency)
        if best.basis == "replay":
            gap = cost.objective - first[best.strategy].objective
            switching = "advised" if name == best.strategy else "+" * (gap > 0) + money(gap, currency)
        lines.append([name, switching, kept, money(cost.objective, currency)])
    # The advised choice is always shown, even if ties rank others above it.
    shown = [
        line[: len(header)]
        for rank, line in enumerate(lines)
        if rank < _MOST_ALTERNATIVES or line[0] == best.strategy
    ]
    say_table(header, shown)
    if len(shown) < len(lines):
        say(f"  {len(lines) - len(shown)} more are in results.json.")
