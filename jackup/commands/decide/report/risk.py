"""How bad it can get: the cost profiles and their tails."""

from collections.abc import Sequence
from itertools import pairwise

from jackup.charts.chart import MUTED, Chart
from jackup.charts.plots import Line, plot_chart, point
from jackup.charts.scales import Scale, share_words
from jackup.charts.style import INK
from jackup.commands.decide.report.frontier import frontier_block
from jackup.commands.decide.report.safety import safety_blocks
from jackup.commands.decide.report.spread import spread_block
from jackup.commands.decide.report.view import NOT_SIMULATED, View
from jackup.commands.decide.stored.risk import Steps, StoredOutcome
from jackup.reporting.charts import PALE_SLATE
from jackup.reporting.parts import Block, Cell, Column, Section, Table
from jackup.words import percent

_CHANCE = Scale(0, 1, share_words, "Chance of costing no more")
_MEASURES = {
    "p10": "Good case (P10)",
    "p50": "Middle case (P50)",
    "p90": "Bad case (P90)",
    "var95": "1 in 20 (VaR 95%)",
    "cvar95": "Worst 1 in 20, on average (CVaR 95%)",
}


def risk_section(view: View) -> Section:
    blocks = [Block(profile_chart(view), _profile_words(view), [_measures(view), _profiles(view)])]
    left_out = []
    if not view.is_simulated:
        left_out.append(
            f"Random weather and failures are left out, which understates the risk: {NOT_SIMULATED}"
        )
    if len(view.colours) == 1:
        left_out.append("Strategies aren't compared: the study has only one.")
    elif not view.result.outcomes.fixed:
        left_out.append("Strategies aren't compared: none can be kept for life.")
    else:
        blocks.append(Block(comparison_chart(view), [], [_by_strategy(view)]))
        blocks.append(frontier_block(view))
    blocks += safety_blocks(view)
    if view.result.spread.standard_deviation >= 1:
        blocks.append(spread_block(view))
    else:
        left_out.append("The sources of the spread are left out: the cost doesn't vary.")
    return Section("risk", "How bad it can get", blocks, left_out)


def _steps(steps: Steps) -> tuple[list[float], list[float]]:
    """Each cost twice: at the chance before it, and at its own."""
    shares = [share for pair in pairwise([0, *steps.shares]) for share in pair]
    return [cost for cost in steps.costs for _ in range(2)], shares


def _curve(view: View, outcome: StoredOutcome) -> tuple[Sequence[float], Sequence[float]]:
    return (
        (outcome.quantiles, view.result.outcomes.shares)
        if view.is_simulated
        else _steps(outcome.scenario_steps)
    )


def _with_budget(view: View, lines: list[Line]) -> tuple[list[Line], Scale]:
    """A budget far from every cost would squeeze the curves, so it is then left to the tables."""
    costs, budget = [cost for line in lines for cost in line.xs], view.result.budget
    if budget is not None and 2 * min(costs) - max(costs) <= budget <= 2 * max(costs) - min(costs):
        style = {"color": MUTED, "linewidth": 1, "linestyle": ":"}
        lines = [*lines, Line(f"Budget, {view.money(budget)}", [budget] * 2, [0, 1], style)]
        costs.append(budget)
    return lines, view.scale(costs, "Cost")


def profile_chart(view: View) -> Chart:
    risk, policy = view.result.risk, view.result.outcomes.policy
    label = "With random weather and failures" * view.is_simulated
    lines = [Line(label, *_curve(view, policy), {"color": INK, "linewidth": 2})]
    if view.is_simulated and len(policy.scenario_steps.costs) > 1:
        pale = {"color": PALE_SLATE, "linewidth": 1.6}
        lines.insert(0, Line("Scenario averages alone", *_steps(policy.scenario_steps), pale))
    marks = {0.1: risk.p10, 0.5: risk.p50, 0.9: risk.p90}
    lines.append(Line("", list(marks.values()), list(marks), point(INK)))
    lines, scale = _with_budget(view, lines)
    low, high = view.money(risk.p10), view.money(risk.p90)
    return plot_chart(
        "risk_profile",
        f"8 in 10 {view.cases} cost {'about ' + low if low == high else f'between {low} and {high}'}",
        f"The cost of the advised policy {view.basis}.",
        scale,
        _CHANCE,
        lines=lines,
        tags=[(cost, share, f"P{100 * share:.0f} {view.money(cost)}") for share, cost in marks.items()],
    )


def _profile_words(view: View) -> list[str]:
    result, risk, words = view.result, view.result.risk, []
    if risk.over_budget and result.budget is not None:
        chance = percent(risk.over_budget.mean)
        words.append(f"The chance of exceeding the budget of {view.money(result.budget)} is {chance}.")
    if view.is_simulated and view.money(risk.cost.mean) != view.money(
        result.recommendation.expected_cost.mean
    ):
        words.append(
            f"These figures come from following the policy on fresh lifetimes. Their average, "
            f"{view.with_error(risk.cost)}, is a check on the {view.money(result.policy_cost.mean)} of the cost tables."
        )
    return words


def _measures(view: View) -> Table:
    risk = view.result.risk
    rows: list[list[Cell]] = [
        [label, getattr(risk, key), *(risk.intervals[key] if risk.intervals else ())]
        for key, label in _MEASURES.items()
    ]
    columns = [Column("Measure"), Column("Cost", "money")]
    columns += [Column("95% interval, from", "money"), Column("to", "money")] * bool(risk.intervals)
    return Table(
        "Risk", "The advised policy" + ", with intervals for sampling" * bool(risk.intervals), columns, rows
    )


def _profiles(view: View) -> Table:
    columns = [
        Column(_CHANCE.label, "chance"),
        *(Column(view.label(name), "money") for name in view.outcomes),
    ]
    costs = (outcome.quantiles for outcome in view.outcomes.values())
    rows = list(zip(view.result.outcomes.shares, *costs, strict=True))
    return Table("Cost profiles", "The cost profiles", columns, rows, on_page=False)


def comparison_chart(view: View) -> Chart:
    lines = [
        Line(view.label(name), *_curve(view, each), view.line(name)) for name, each in view.outcomes.items()
    ]
    lines, scale = _with_budget(view, lines)
    fixed = view.result.outcomes.fixed
    safest = min(fixed, key=lambda name: fixed[name].risk.p90)
    title = f"Without switching, {safest} has the lowest bad case (P90): {view.money(fixed[safest].risk.p90)}"
    note = f"The cost {view.basis}. Further left is cheaper, and steeper is surer."
    return plot_chart("risk_by_strategy", title, note, scale, _CHANCE, lines=lines)


def _by_strategy(view: View) -> Table:
    columns = [
        Column("Strategy", "strategy"),
        Column("Average", "money"),
        *(Column(key.upper(), "money", key != "p50") for key in ("p10", "p50", "p90")),
        Column("VaR 95%", "money", on_page=False),
        Column("CVaR 95%", "money"),
        *[Column("Over budget", "chance")] * (view.result.risk.over_budget is not None),
    ]
    risks = {name: outcome.risk for name, outcome in view.outcomes.items()}
    rows = [
        [name, r.cost, r.p10, r.p50, r.p90, r.var95, r.cvar95, r.over_budget][: len(columns)]
        for name, r in risks.items()
    ]
    return Table(
        "Risk by strategy",
        "The advised policy, and each strategy kept for life",
        columns,
        rows,
        range(len(rows)),
    )
