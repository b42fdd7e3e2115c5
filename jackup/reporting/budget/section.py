"""The budget's page of a report, and its sheets of the workbook."""

from collections.abc import Sequence

from decision.measures.estimates import Estimate
from jackup.charts.chart import Chart, swatch
from jackup.charts.lanes import Lane, lanes_chart, reach_of, stacked
from jackup.reporting.budget.extension import ExtensionVerdict
from jackup.reporting.budget.stored import BudgetAmount, BudgetYear, CashBudget, Margin
from jackup.reporting.budget.words import basis_words, plan_span, year_label
from jackup.reporting.charts import money_scale
from jackup.reporting.costs.kinds import KIND_COLOURS, kind_words
from jackup.reporting.parts import Block, Cell, Column, Section, Table
from jackup.words import money

_MOST_YEARS_DRAWN = 10
_COLOURS = {"capital": "#B5654A"} | KIND_COLOURS | {"premiums": "#5E8C7A", "claims": "#B7D3C6"}


def budget_sections(
    chart_name: str,
    budget: CashBudget | None,
    margin: Margin | None,
    currency: str,
    more: Sequence[Block] = (),
) -> list[Section]:
    """There is none if nothing was simulated."""
    if not (budget and margin):
        return []
    kinds = [k for k in _COLOURS if any(abs(each.spend_by_kind.get(k, 0)) >= 1 for each in budget.years)]
    words = [
        " ".join(basis_words(budget)),
        "Spend is cash going out, less any coming in. Lost revenue is not spent, so it stands apart. P90 is the "
        "amount that 9 in 10 lifetimes stay under: that of several years isn't the sum of theirs."
        + " Capital is what is bought, less what is sold."
        * ("capital" in kinds),
    ]
    tables = [_by_year(budget, kinds), _by_kind(budget, kinds)]
    blocks = [Block(_chart(chart_name, budget, kinds, currency), words, tables), _margin(margin, currency)]
    return [Section("budget", "What to budget", [*blocks, *more])]


def _label(budget: CashBudget, year: BudgetYear) -> str:
    return year_label(budget, year).capitalize() + " (part)" * year.is_part_year


def _chart(name: str, budget: CashBudget, kinds: list[str], currency: str) -> Chart:
    lanes = [
        Lane(
            _label(budget, year),
            money(year.spend.mean, currency),
            stacked((year.spend_by_kind.get(kind, 0), _COLOURS[kind]) for kind in kinds),
        )
        for year in budget.years[:_MOST_YEARS_DRAWN]
    ]
    spend = budget.five_years.spend
    title = (
        f"Expect to spend {money(spend.mean, currency)} from {plan_span(budget)}, "
        f"and at most {money(spend.p90, currency)} in 9 lifetimes of 10"
    )
    note = "Average spend by kind" + f", in the first {len(lanes)} years" * (len(lanes) < len(budget.years))
    key = [swatch(kind_words(kind), _COLOURS[kind]) for kind in kinds]
    return lanes_chart(name, title, f"{note}.", lanes, money_scale([0, *reach_of(lanes)], currency), key)


def _by_year(budget: CashBudget, kinds: list[str]) -> Table:
    def figures(*amounts: BudgetAmount) -> list[float]:
        return [figure for each in amounts for figure in (each.mean, each.p50, each.p90)]

    def row(label: str, years: list[BudgetYear], *amounts: BudgetAmount) -> list[Cell]:
        by_kind = (sum(year.spend_by_kind.get(kind, 0) for year in years) for kind in kinds)
        return [label, years[0].first_day, years[-1].last_day, *figures(*amounts), *by_kind]

    columns = [Column("Year"), Column("First day", on_page=False), Column("Last day", on_page=False)]
    for name in ("Spend", "Lost revenue"):
        columns += [Column(name, "money"), Column(f"{name}, P50", "money", on_page=False)]
        columns.append(Column(f"{name}, P90", "money"))
    columns += [Column(f"Spend on {kind_words(kind).lower()}", "money", on_page=False) for kind in kinds]
    rows = [row(_label(budget, each), [each], each.spend, each.lost_revenue) for each in budget.years]
    plan, total = budget.first_five, budget.five_years
    rows.append(row(f"First {len(plan)} together", plan, total.spend, total.lost_revenue))
    return Table("Budget", "Cash by year", columns, rows, [*range(len(plan)), len(rows) - 1])


def _by_kind(budget: CashBudget, kinds: list[str]) -> Table:
    running = [kind for kind in kinds if kind != "capital"]
    columns = [Column("Year"), *(Column(kind_words(kind), "money") for kind in running)]
    columns += [Column("Operating spend", "money"), Column("Capital", "money")]
    rows: list[list[Cell]] = []
    for year in budget.years:
        amounts = [year.spend_by_kind.get(kind, 0) for kind in running]
        rows.append([_label(budget, year), *amounts, sum(amounts), year.spend_by_kind.get("capital", 0)])
    return Table("Budget by kind", "Average spend by kind", columns, rows, range(len(budget.first_five)))


def _margin(margin: Margin, currency: str) -> Block:
    rows: list[list[Cell]] = [
        ["Revenue if no turbine ever stopped", margin.possible_revenue],
        ["Less revenue lost", margin.revenue - margin.possible_revenue],
        ["Less spend", -margin.spend],
        ["Margin", margin.mean],
    ]
    words = (
        "The margin is the revenue earned less the spend. It leaves out costs that the study doesn't model, such "
        "as leases, grid charges, tax and decommissioning, so it compares choices and is not a profit."
    )
    caption = "Over life, at constant prices and discounted as costs are"
    table = Table("Margin", caption, [Column("Item"), Column("Average", "money")], rows, range(len(rows)))
    return Block(None, [words], [table], f"The margin is {money(margin.mean, currency)}")


def extension_block(verdict: ExtensionVerdict, currency: str, advised: str) -> Block:
    gain = verdict.margin_change
    rows: list[list[Cell]] = [
        ["More revenue, less more spend", gain._replace(mean=gain.mean + verdict.own_costs)],
        ["Less the extension's own costs", Estimate(-verdict.own_costs, 0)],
        ["Change in margin", gain],
    ]
    columns = [Column("Item"), Column("Average", "money")]
    table = Table(
        "Life extension", "Against the study's own life, discounted", columns, rows, range(len(rows))
    )
    return Block(None, verdict.details(currency, advised), [table], verdict.headline(currency).rstrip("."))
