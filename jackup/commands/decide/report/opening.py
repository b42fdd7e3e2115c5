"""The first screen of a decision: a few sentences, four figures and one picture."""

import math
import re

from decision.measures.estimates import Estimate
from decision.policy.rules import Row
from jackup.charts.chart import Chart, Entry
from jackup.charts.lanes import Bar, Lane, lanes_chart, reach_of
from jackup.charts.plots import point
from jackup.charts.style import INK
from jackup.commands.decide.report.view import View
from jackup.commands.decide.stored.today import NextChoice
from jackup.commands.decide.words import (
    BY_THE_TABLES,
    LEAST_CHANCE_TOLD,
    goes_by_backlog,
    is_certain,
    later_switches,
    main_switches,
    misjudged_words,
    run_condition,
    run_of,
    run_years,
)
from jackup.reporting.budget.words import plan_span
from jackup.reporting.parts import Headline
from jackup.reporting.ranges import span_words
from jackup.reporting.words import discounting
from jackup.words import listed, percent

_MOST_CASES_TOLD = 3
_KEPT = point("white", "D", 5.5, INK)


def choice_sentence(view: View) -> str:
    first, best = view.first_rows, view.result.recommendation.strategy
    if len({row.strategy for row in first}) == 1:
        return f"Choose {best} now."
    if len(first) > _MOST_CASES_TOLD:
        return f"The choice now depends on what is already known, and is most likely {best}."
    return f"Choose {listed((f'{row.strategy} if {view.condition(row)}' for row in first), 'or')}."


def cost_sentence(view: View, *, with_lead: bool = True) -> str:
    result, best = view.result, view.result.recommendation
    text = f"Expect a cost of {view.money(best.expected_cost.mean)} over {view.span}"
    if with_lead and not view.is_misjudged and best.lead and len(view.first_rows) == 1:
        if not best.lead.is_clearly_positive:
            text += f", too close to {best.runner_up} to call"
        elif view.extras.study.risk_tolerance:
            text += f", {view.money(best.lead.mean)} better than {best.runner_up} once risk is counted"
        else:
            text += f", {view.money(best.lead.mean)} less than starting with {best.runner_up}"
    if result.risk.p90 == result.risk.p10:
        return f"{text}."
    p90 = view.money(result.risk.p90)
    if not view.is_simulated:
        return f"{text}; leaving random variation aside, there is a 9 in 10 chance of {p90} or less."
    span = span_words(result.risk.p10, result.risk.p90, result.currency)
    return f"Plan on {span}, which 8 in 10 simulated lifetimes cost. {text}."


def saving_sentences(view: View) -> list[str]:
    """Over what is done today or, if that must end, over its renewal."""
    today, measure = view.result.today, " once risk is counted" * bool(view.extras.study.risk_tolerance)
    if not (today and today.current):
        return []
    if (saving := today.saving_for_life) and saving.is_clearly_positive:
        return [
            f"The advice saves {view.money(saving.mean)}{measure} on keeping {today.current} for the rest of life."
        ]
    if not (choice := view.next_choice):
        return []
    alike = (
        [today.current, *view.result.contracts] if today.current in view.result.contracts else [today.current]
    )
    rival = next((name for name in choice.extra_cost if name in alike), None)
    if rival and choice.extra_cost[rival].is_clearly_positive:
        saved = view.money(choice.extra_cost[rival].mean) + measure
        return [f"{choice.best} saves {saved} on carrying on as today ({rival})."]
    return []


def doubt_sentences(view: View) -> list[str]:
    """The likeliest reason to be wrong: the break-even that is nearest to the study's own figure."""
    found = view.result.sensitivity
    if not (found and found.tornado):
        return []
    advised = view.next_choice.best if view.next_choice else view.result.recommendation.strategy
    if found.break_evens and found.choice == advised:
        flip, words = found.break_evens[0], found.break_evens[0].words
        if flip.unit == "factor":  # its words end "below 0.72 times the study's"
            change = (
                f"more than {abs(flip.value - 1):.0%} {'higher' if flip.value > 1 else 'lower'} than assumed"
            )
            words = re.sub(r"(above|below) [\d.]+ times the study's$", change, words)
        return [f"The likeliest reason to be wrong: {words}."]
    label = found.tornado[0].label
    holds = not found.break_evens and any(bar.searched for bar in found.tornado)
    start = "No one input that was searched changes the choice. " * holds
    return [f"{start}The likeliest reason for the cost to be wrong is the {label[0].lower()}{label[1:]}."]


def has_more_to_tell(view: View) -> bool:
    """Whether the later switches are more than the one at the end of today's commitment."""
    switches, choice = later_switches(view.result.policy), view.next_choice
    if not (choice and len(switches) == 1 and list(choice.extra_cost.values())[1].is_clearly_positive):
        return True
    return (switches[0].year, switches[0].strategy) != (choice.year, choice.best)


def misjudged_sentences(view: View) -> list[str]:
    """To follow the cost, if that is the replay's."""
    result = view.result
    warning = misjudged_words(result.policy_cost, result.recommendation.expected_cost, result.currency)
    return [f"Warning: {warning}"] * view.is_misjudged


def is_limited(view: View) -> bool:
    """Whether a limit on CVaR has changed the advice."""
    return bool(view.result.cvar_limit and view.result.cvar_limit.changes_advice)


def limit_sentences(view: View) -> list[str]:
    return [view.result.cvar_limit.words] if view.result.cvar_limit else []


def later_sentence(view: View) -> str:
    if len(view.colours) == 1:
        return "The study has one strategy, so nothing was compared with it."
    if len(view.reviews) == 1:
        return "There is no later review" + ", so the choice holds to the end" * view.has_a_choice + "."
    if not (switches := later_switches(view.result.policy)):
        return "No later switch is advised."
    if sum(row.probability for row in switches) < LEAST_CHANCE_TOLD:
        return "A later switch is unlikely to be needed."
    row = main_switches(switches)[0]
    source = f" from {row.previous}" * (
        len(view.first_rows) > 1 or row.previous != view.first_rows[0].strategy
    )
    run = run_of(row, switches, view.reviews[1:])
    if len(run) > 1 and any(map(goes_by_backlog, run)):
        return _standing_rule(view, run, switches, source)
    text = f"In {view.calendar.when(row.year)}, switch{source} to {row.strategy}"
    text += view.calendar.node(run_condition([row], view.extras.count_labels))
    text += f" (chance {percent(row.probability)})" * (not is_certain(row))
    return text + ("; other switches are set out below." if len(switches) > 1 else ".")


def _standing_rule(view: View, run: list[Row], switches: list[Row], source: str) -> str:
    """A switch that waits on the backlog at several reviews, and the way back."""
    row, labels, reviews = run[0], view.extras.count_labels, view.reviews[1:]
    text = f"In {run_years(run, reviews, view.calendar)}, switch{source} to {row.strategy}{run_condition(run, labels)}."
    if ways_back := [
        back for back in switches if (back.strategy, back.previous) == (row.previous, row.strategy)
    ]:
        run = run_of(ways_back[0], switches, reviews)
        text += f" In {run_years(run, reviews, view.calendar)}, go back to {row.previous}{run_condition(run, labels)}."
    return f"{view.calendar.node(text)} Each year's rules are set out below."


def named(view: View) -> list[str]:
    best, switches = view.result.recommendation, later_switches(view.result.policy)
    rows = [*view.first_rows[:_MOST_CASES_TOLD], *(main_switches(switches)[:1] if switches else ())]
    return list(
        dict.fromkeys([best.strategy, *(row.strategy for row in rows), best.runner_up or best.strategy])
    )


def headlines(view: View, prefix: str = "") -> list[Headline]:
    """`prefix` is where the stored JSON holds the decision."""
    result, best, risk = view.result, view.result.recommendation, view.result.risk

    def figure(label: str, key: str, amount: float, remark: str) -> Headline:
        return Headline(label, prefix + key, amount, view.money(amount), remark)

    basis = f"Lost revenue included, {discounting(view.extras.study.discount_rate)}"
    if view.is_misjudged:
        basis += ". It is the replay's, since the cost tables misjudge this policy"
    elif (advised := view.money(result.policy_cost.mean)) != view.money(best.expected_cost.mean):
        basis += f". {advised} without the switches that may be noise"
    figures = [
        figure("Expected cost", "recommendation.expected_cost.mean", best.expected_cost.mean, basis),
        figure(
            "Bad case (P90)",
            "risk.p90",
            risk.p90,
            f"9 in 10 {view.cases} cost no more" + ", by their chances" * (not view.is_simulated),
        ),
        figure(
            "Worst 1 in 20 (CVaR)",
            "risk.cvar95",
            risk.cvar95,
            f"The average of the dearest 5% of {view.cases}",
        ),
    ]
    if risk.over_budget and result.budget is not None:
        chance, budget = risk.over_budget.mean, f"The budget is {view.money(result.budget)}"
        figures.append(
            Headline("Chance over budget", f"{prefix}risk.over_budget.mean", chance, percent(chance), budget)
        )
    elif best.lead and len(view.first_rows) == 1:
        remark = _confidence(view, best.lead) + ". Risk is counted" * bool(view.extras.study.risk_tolerance)
        remark += f". It is{BY_THE_TABLES}" * view.is_misjudged
        figures.append(figure("Lead over next best", "recommendation.lead.mean", best.lead.mean, remark))
    elif cash := result.cash_budget:
        spend, label = cash.five_years.spend, f"Spend, {plan_span(cash)}"
        remark = f"In money of the day. 9 in 10 lifetimes spend no more than {view.money(spend.p90)}"
        figures.append(figure(label, "cash_budget.five_years.spend.mean", spend.mean, remark))
    return figures


def _confidence(view: View, lead: Estimate) -> str:
    if math.isnan(lead.standard_error):
        return "One lifetime can't tell this from sampling error"
    if not lead.is_clearly_positive:
        return "Too close to call"
    return (
        f"Give or take {view.money(2 * lead.standard_error)} for sampling"
        if lead.standard_error >= 1
        else "By the cost tables"
    )


def choices_chart(view: View) -> Chart:
    if view.next_choice:
        return _next_choice_chart(view, view.next_choice)
    result, best = view.result, view.result.recommendation
    ranked = sorted(
        result.first_choices.items(), key=lambda item: (item[1].objective, item[0] != best.strategy)
    )
    base = result.first_choices[best.strategy].objective
    lanes = []
    for name, cost in ranked:
        gap, kept = cost.objective - base, result.fixed_strategies.get(name)
        value = view.money(cost.objective) + f"  ({'+' * (gap > 0)}{view.money(gap)})" * (abs(gap) >= 1)
        marks = [(kept.objective, _KEPT)] if kept and len(view.reviews) > 1 else []
        if view.is_misjudged:
            value, marks = "advised" if name == best.strategy else f"{'+' * (gap > 0)}{view.money(gap)}", []
        bar = Bar(0, gap if view.is_misjudged else cost.objective, view.colour(name))
        lanes.append(Lane(name, value, [bar], marks, name == best.strategy))
    measure = "Certainty equivalent" if view.extras.study.risk_tolerance else "Expected cost"
    later = ", switching later when that pays" * (len(view.reviews) > 1)
    key = [Entry("If it is never switched", _KEPT)] * any(lane.marks for lane in lanes)
    note = f"{measure} of each choice now{later}, {view.basis}."
    if view.is_misjudged:
        note = f"{measure} of each choice now, less that of the advice,{BY_THE_TABLES}."
    return lanes_chart("choices", _choices_title(view), note, lanes, view.scale([0, *reach_of(lanes)]), key)


def _next_choice_chart(view: View, choice: NextChoice) -> Chart:
    lanes = [
        Lane(
            name,
            "best" if name == choice.best else f"+{view.money(gap.mean)}",
            [Bar(0, gap.mean, view.colour(name))],
            [],
            name == choice.best,
        )
        for name, gap in choice.extra_cost.items()
    ]
    second, lead = list(choice.extra_cost.items())[1]
    title = f"The best choice {view.choice_time} is {choice.best}, {view.money(lead.mean)} ahead of {second}"
    if not lead.is_clearly_positive:
        title = f"There is no clear winner {view.choice_time} between {choice.best} and {second}"
    measure = "certainty equivalent" if view.extras.study.risk_tolerance else "expected cost"
    note = f"What each choice then adds to the {measure}, on what is known today, switching later when that pays."
    return lanes_chart("choices", title, note, lanes, view.scale([0, *reach_of(lanes)]))


def _choices_title(view: View) -> str:
    best, first = view.result.recommendation, list(dict.fromkeys(row.strategy for row in view.first_rows))
    if len(first) > 1:
        return f"The best choice now is {listed(first, 'or')}, depending on what is known"
    if is_limited(view):
        return f"With the limit on the worst cases, the choice now is {best.strategy}"
    if not best.lead:
        return f"The study allows only {best.strategy} now"
    if not best.lead.is_clearly_positive:
        return f"There is no clear winner between {best.strategy} and {best.runner_up}"
    return f"The best choice now is {best.strategy}, {view.money(best.lead.mean)} ahead of {best.runner_up}"
