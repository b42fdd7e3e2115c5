"""Where and when the money goes, and the availability that it buys."""

from jackup.charts.chart import Chart, swatch
from jackup.charts.plots import Band, Line, doubled, plot_chart
from jackup.charts.scales import year_scale
from jackup.charts.style import INK, mixed
from jackup.commands.decide.report.view import NOT_SIMULATED, View
from jackup.commands.decide.stored.risk import CashFlow
from jackup.reporting.availability import AVAILABILITY_COLUMNS, AVAILABILITY_WORDS, yearly_chart
from jackup.reporting.charts import PALE_SLATE, SLATE
from jackup.reporting.costs.grid import grid_words
from jackup.reporting.costs.kinds import kind_words, kinds_chart, kinds_in, largest_words, signed
from jackup.reporting.parts import Block, Cell, Column, Section, Table, some_of
from jackup.reporting.words import income_words
from jackup.words import listed

_EXTREME = 4  # times a typical year
_MOST_EXTREME_YEARS = 4
_OUTER, _INNER = mixed(PALE_SLATE, "white", 0.5), mixed(PALE_SLATE, SLATE, 0.15)


def costs_section(view: View) -> Section:
    heading, flow = "Where the money goes", view.result.outcomes.policy.cash_flow
    if flow is None:
        return Section("costs", heading, [], [f"This is left out: {NOT_SIMULATED}"])
    words = [
        "Lost revenue is counted as a cost."
        + " A vessel counts in full in the year when it is bought, and its sale can make a year negative."
        * any(each.key[-1] == "hire" and each.value == "own" for each in view.extras.study.settings)
    ]
    blocks = [
        Block(
            breakdown_chart(view),
            income_words(view.outcomes[None].charter_out_income, view.result.currency),
            [_breakdown(view)],
        ),
        Block(cash_flow_chart(view, flow), words, _cash_flows(view, flow)),
    ]
    return Section("costs", heading, blocks)


def _means(view: View) -> dict[str | None, dict[str, float]]:
    return {
        name: {kind: figure.mean for kind, figure in (outcome.breakdown or {}).items()}
        for name, outcome in view.outcomes.items()
    }


def breakdown_chart(view: View) -> Chart:
    means, note = _means(view), f"Average cost {view.basis}."
    rows = [(view.label(name), view.outcomes[name].risk.cost.mean, its) for name, its in means.items()]
    title = f"Under the advised policy, {largest_words(means[None], view.result.risk.cost.mean)}"
    return kinds_chart("cost_breakdown", title, note, rows, view.result.currency, bold=view.label(None))


def _breakdown(view: View) -> Table:
    means = _means(view)
    kinds = kinds_in(means.values())
    columns = [
        Column("Strategy", "strategy"),
        *(Column(kind_words(kind), "money") for kind in kinds),
        Column("Total", "money"),
    ]
    rows = [
        [name, *(signed(kind, amounts[kind]) for kind in kinds), view.outcomes[name].risk.cost.mean]
        for name, amounts in means.items()
    ]
    if any(incomes := [outcome.charter_out_income for outcome in view.outcomes.values()]):
        columns.append(Column("Of which chartering out", "money"))
        rows = [[*row, 0 - income.mean if income else 0] for row, income in zip(rows, incomes, strict=True)]
    return Table(
        "Cost breakdown",
        "The advised policy" + ", and each strategy kept for life" * (len(rows) > 1),
        columns,
        rows,
        range(len(rows)),
    )


def _extreme_years(flow: CashFlow) -> dict[int, float]:
    """A purchase or a sale would flatten every other year. Gives a few such years, with how far each goes."""
    furthest = [max(costs, key=abs) for costs in zip(flow.p10, flow.p90, flow.mean, strict=True)]
    typical = abs(sorted(furthest, key=abs)[len(furthest) // 2])
    extreme = {year: cost for year, cost in enumerate(furthest) if abs(cost) > _EXTREME * typical}
    return extreme if typical and len(extreme) <= _MOST_EXTREME_YEARS else {}


def cash_flow_chart(view: View, flow: CashFlow) -> Chart:
    edges = view.result.outcomes.year_edges
    xs, mean = doubled(edges, flow.mean)
    bands = [
        Band(xs, doubled(edges, low)[1], doubled(edges, high)[1], colour)
        for low, high, colour in ((flow.p10, flow.p90, _OUTER), (flow.p25, flow.p75, _INNER))
    ]
    dearest = max(range(len(flow.mean)), key=flow.mean.__getitem__)
    title = (
        f"The dearest year is {view.calendar.year_from(edges[dearest])}, at {view.money(flow.mean[dearest])}"
    )
    if len(flow.mean) > 2:
        title += f"; a typical year costs {view.money(sorted(flow.mean)[len(flow.mean) // 2])}"
    extreme = _extreme_years(flow)
    usual = [
        cost for costs in (flow.p10, flow.p90, flow.mean) for n, cost in enumerate(costs) if n not in extreme
    ]
    off_scale = listed(
        f"{view.calendar.year_from(edges[n])} (to {view.money(cost)})" for n, cost in extreme.items()
    )
    return plot_chart(
        "cash_flow",
        title,
        "The cost of the advised policy in each year, undiscounted."
        + f" Off the scale: {off_scale}." * bool(extreme),
        year_scale(edges[0], edges[-1], calendar=view.calendar),
        view.scale([0, *usual], margin=0.1),
        lines=[Line("Average", xs, mean, {"color": INK, "linewidth": 1.3, "clip_on": True})],
        bands=bands,
        key=[swatch("Half of lifetimes", _INNER), swatch("8 in 10", _OUTER)],
    )


def _cash_flows(view: View, flow: CashFlow) -> list[Table]:
    years, shares = view.result.outcomes.year_edges[:-1], ("p10", "p25", "p50", "p75", "p90")
    columns = [Column("Year", "period"), Column("Average", "money")]
    columns += [Column(key.upper(), "money", key not in ("p25", "p75")) for key in shares]
    columns += [Column(kind_words(kind), "money", on_page=False) for kind in flow.by_kind]

    def rows(of: CashFlow) -> list[tuple[float, ...]]:
        by_kind = ([signed(kind, amount) for amount in of.by_kind[kind]] for kind in flow.by_kind)
        return list(zip(years, of.mean, *(getattr(of, key) for key in shares), *by_kind, strict=True))

    fixed: list[tuple[Cell, ...]] = [
        (name, *row)
        for name, each in view.outcomes.items()
        if name and each.cash_flow
        for row in rows(each.cash_flow)
    ]
    return [
        Table(
            "Cash flow",
            "Cost by year, undiscounted",
            columns,
            rows(flow),
            sorted({*some_of(len(years)), *_extreme_years(flow)}),
        ),
        Table(
            "Cash flow by strategy",
            "Each strategy kept for life",
            [Column("Strategy", "strategy"), *columns],
            fixed,
            on_page=False,
        ),
    ]


def availability_section(view: View) -> Section:
    found = {name: each.availability for name, each in view.outcomes.items() if each.availability}
    heading = "How much the turbines run"
    if not found:
        return Section("availability", heading, [], [f"This is left out: {NOT_SIMULATED}"])
    strategy, edges = Column("Strategy", "strategy"), view.result.outcomes.year_edges
    life: list[list[Cell]] = [[name, each.time, each.energy] for name, each in found.items()]
    by_year = [
        (name, *row)
        for name, each in found.items()
        for row in zip(edges[:-1], each.time_by_year, each.energy_by_year, strict=True)
    ]
    of_grid = grid_words(found[None].energy, view.outcomes[None].grid_loss)
    for row, name in zip(life, found, strict=True):
        row += [view.outcomes[name].grid_loss] * len(of_grid)
    yearly_columns = [strategy, Column("Year", "period"), *AVAILABILITY_COLUMNS]
    tables = [
        Table(
            "Availability",
            "Availability over life",
            [strategy, *AVAILABILITY_COLUMNS, *[Column("Lost in the grid", "availability")] * len(of_grid)],
            life,
            range(len(life)),
        ),
        Table("Availability by year", "By year", yearly_columns, by_year, on_page=False),
    ]
    title = f"Under the advised policy, the turbines are available {found[None].time.mean:.1%} of the time"
    series = [(view.label(name), each.time_by_year, view.line(name)) for name, each in found.items()]
    chart = yearly_chart(
        "availability", title, "Average availability by time, year by year.", edges, series, view.calendar
    )
    return Section("availability", heading, [Block(chart, [AVAILABILITY_WORDS, *of_grid], tables)])
