"""One strategy kept for life: its costs by kind, year, mode and site."""

from collections.abc import Mapping, Sequence

from decision.costs.terms import KINDS
from jackup.charts.chart import Chart
from jackup.charts.lanes import Lane, lanes_chart, reach_of
from jackup.charts.plots import plot_chart
from jackup.charts.scales import year_scale
from jackup.commands.simulate.stored import Figures, SimulationFile
from jackup.reporting.charts import MOST_BARS, money_scale
from jackup.reporting.costs.kinds import (
    kind_bars,
    kind_key,
    kind_words,
    kinds_chart,
    kinds_in,
    largest_words,
    signed,
)
from jackup.reporting.parts import Block, Cell, Column, Kind, Section, Table, some_of
from jackup.reporting.words import discounting, income_words
from jackup.words import money

Columns = Sequence[tuple[str, str, Kind]]  # a stored figure, its heading and its kind


def means_of(figures: Figures) -> dict[str, float]:
    return {kind: figures[kind].mean for kind in KINDS if kind in figures}


def basis_of(run: SimulationFile) -> str:
    return f"over {run.span(run.report.study.life_years)}, {discounting(run.report.study.discount_rate)}"


def costs_chart(run: SimulationFile) -> Chart:
    means, total = means_of(run.cost), run.cost["total"].mean
    kinds = sorted(kinds_in([means]) or ["vessels"], key=lambda kind: -signed(kind, means[kind]))
    lanes = [
        Lane(kind_words(k), money(signed(k, means[k]), run.currency), kind_bars({k: means[k]})) for k in kinds
    ]
    title = f"Of {money(total, run.currency)} in all, {largest_words(means, total)}"
    scale = money_scale([0, *reach_of(lanes)], run.currency)
    return lanes_chart("simulation_costs", title, f"Average cost {basis_of(run)}.", lanes, scale)


def costs_section(run: SimulationFile) -> Section:
    years = {year.year: year.figures for year in run.by_year}
    kinds = kinds_in(map(means_of, years.values()))
    columns = [
        Column("Year", "period"),
        *(Column(kind_words(kind), "money") for kind in kinds),
        Column("Total", "money"),
    ]
    rows = [
        [max(year, run.from_year), *(signed(kind, its[kind].mean) for kind in kinds), its["cost"].mean]
        for year, its in years.items()
    ]
    whole = [
        (kind_words(kind), figure._replace(mean=signed(kind, figure.mean)))
        for kind, figure in run.cost.items()
    ]
    if income := run.charter_out_income:
        whole.append(("Of which chartering out", income._replace(mean=0 - income.mean)))
    tables = [
        Table("Cost", "Cost over life", [Column("Kind"), Column("Cost", "money")], whole, on_page=False),
        Table(
            "Cost by year",
            f"Cost by year, {discounting(run.report.study.discount_rate)}",
            columns,
            rows,
            some_of(len(rows)),
        ),
    ]
    blocks = [Block(years_chart(run), income_words(run.charter_out_income, run.currency), tables)]
    if run.by_mode:
        of_grid: Columns = [("grid_hours_out", "Grid hours out", "count"), ("lost_mwh", "MWh lost", "count")]
        work: Columns = [
            ("failures", "Failures", "count"),
            ("hours_down", "Hours down", "count"),
            *(of_grid if run.grid_loss else ()),
            ("cost", "Cost", "money"),
        ]
        words = ["Vessels and technicians are charged to the work that can use them, by the hours worked."]
        blocks.append(
            Block(split_chart(run, "mode", run.by_mode), words, [table_by("Mode", run.by_mode, work)])
        )
    if len(run.by_site) > 1:
        figures: Columns = [
            ("failures", "Failures", "count"),
            ("time_availability", "Availability", "availability"),
            ("cost", "Cost", "money"),
        ]
        blocks.append(
            Block(
                split_chart(run, "site", run.by_site),
                run.sharing_words,
                [table_by("Site", run.by_site, figures)],
            )
        )
    return Section("costs", "Where the money goes", blocks)


def table_by(item: str, items: Mapping[str, Figures], figures: Columns) -> Table:
    columns = [Column(item), *(Column(title, kind) for _, title, kind in figures)]
    ranked = sorted(items, key=lambda name: -items[name]["cost"].mean)
    rows: list[tuple[Cell, ...]] = [(name, *(items[name][key] for key, *_ in figures)) for name in ranked]
    return Table(f"By {item.lower()}", f"Averages over life, by {item.lower()}", columns, rows)


def years_chart(run: SimulationFile) -> Chart:
    means = {year.year: means_of(year.figures) for year in run.by_year}
    boxes = [
        (year + 0.08, year + 0.92, bar.start, bar.end, bar.colour)
        for year in means
        for bar in kind_bars(means[year])
    ]
    calendar = run.report.study.calendar
    dearest = max(run.by_year, key=lambda year: year.figures["cost"].mean)
    return plot_chart(
        "simulation_years",
        f"The dearest year is {calendar.year_from(dearest.year)}, "
        f"at {money(dearest.figures['cost'].mean, run.currency)}",
        f"Average cost in each year, {discounting(run.report.study.discount_rate)}.",
        year_scale(min(means), max(means) + 1, calendar=calendar),
        money_scale([0, *(top for *_, top, _ in boxes)], run.currency),
        boxes=boxes,
        key=kind_key(kinds_in(means.values())),
    )


def split_chart(run: SimulationFile, item: str, items: Mapping[str, Figures]) -> Chart:
    ranked = sorted(items, key=lambda name: -items[name]["cost"].mean)[:MOST_BARS]
    rows = [(name, items[name]["cost"].mean, means_of(items[name])) for name in ranked]
    dearest = money(items[ranked[0]]["cost"].mean, run.currency)
    title = f"The dearest {'work' if item == 'mode' else item} is {ranked[0]}, at {dearest}"
    note = f"Average cost {basis_of(run)}."
    note += f" The dearest {len(ranked)} of {len(items)}." * (len(ranked) < len(items))
    return kinds_chart(f"simulation_{item}s", title, note, rows, run.currency)
