"""What safety costs: the efficient policies, and any limit on the worst cases."""

from jackup.charts.chart import MUTED, Chart
from jackup.charts.plots import Line, plot_chart, point
from jackup.charts.style import INK
from jackup.commands.decide.report.view import View
from jackup.commands.decide.stored.safety import PolicyPoint, safer_words
from jackup.reporting.charts import PALE_SLATE
from jackup.reporting.parts import Block, Cell, Column, Table
from jackup.reporting.words import POLICY


def safety_blocks(view: View) -> list[Block]:
    """None if one policy is both the cheapest and the safest, and there is no limit to hold it against."""
    points, limit = view.result.policy_frontier or [], view.result.cvar_limit
    if not points or (len(points) == 1 and not limit):
        return []
    words = [f"{number}. {each.description}. {each.words}" for number, each in enumerate(points, 1)]
    if limit:
        words.append(limit.words)
        words += ["The sensitivity and the values of information ignore the limit."] * limit.changes_advice
    else:
        words.append("For the rules of one of these, set max_cvar95 in the study a little above its CVaR.")
    return [Block(_chart(view, points), words, [_table(points)])]


def _chart(view: View, points: list[PolicyPoint]) -> Chart:
    risk, limit = view.result.risk, view.result.cvar_limit
    costs, cvars = [each.expected_cost for each in points], [each.cvar95 for each in points]
    lines = [
        Line(POLICY, [risk.cost.mean], [risk.cvar95], point("none", size=13, edge=INK) | {"mew": 1.4}),
        Line("", costs, cvars, {"color": PALE_SLATE, "linewidth": 1.6}),
        Line("Efficient policy", costs, cvars, point(INK)),
    ]
    x = view.scale([*costs, risk.cost.mean], "Average cost", margin=0.1)
    heights = [*cvars, risk.cvar95]
    # A limit far from every policy would squeeze them together, so it is then left to the words.
    if limit and abs(limit.max_cvar95 - risk.cvar95) <= max(
        2 * (max(heights) - min(heights)), risk.cvar95 / 10
    ):
        style = {"color": MUTED, "linewidth": 1, "linestyle": ":"}
        lines.append(
            Line(f"Limit, {view.money(limit.max_cvar95)}", [x.low, x.high], [limit.max_cvar95] * 2, style)
        )
        heights.append(limit.max_cvar95)
    y = view.scale(heights, "Average of the worst 1 in 20 (CVaR)", margin=0.2)
    safer = safer_words(points, view.result.currency)
    title = f"Paying {safer}" if safer else "No policy found is clearly safer than the cheapest"
    note = "No policy found beats these on both counts. They are numbered from the cheapest to the safest."
    tags = [(each.expected_cost, each.cvar95, str(number)) for number, each in enumerate(points, 1)]
    return plot_chart("policy_frontier", title, note, x, y, lines=lines, tags=tags)


def _table(points: list[PolicyPoint]) -> Table:
    columns = [
        Column("Step", "count"),
        Column("Policy", on_page=False),
        Column("Average", "money"),
        Column("CVaR 95%", "money"),
        Column("The step costs", "money"),
        Column("It cuts CVaR by", "money"),
        Column("Solved at a risk tolerance of", "money", on_page=False),
        Column("Advised"),
        Column("In words", on_page=False),
    ]
    rows: list[list[Cell]] = [
        [n, p.description, p.expected_cost, p.cvar95, p.extra_cost, p.cvar95_cut, p.risk_tolerance]
        for n, p in enumerate(points, 1)
    ]
    for row, each in zip(rows, points, strict=True):
        row += ["yes" if each.advised else "no", each.words]
    return Table("Paying for safety", "The efficient policies", columns, rows, range(len(rows)))
