"""A simulation's report: its order, its first screen, its downtime and the use of its vessels."""

from jackup.charts.chart import Chart
from jackup.commands.simulate.report.costs import Columns, costs_chart, costs_section, means_of, table_by
from jackup.commands.simulate.stored import SimulationFile
from jackup.labelled import with_labels
from jackup.reporting.availability import AVAILABILITY_COLUMNS, AVAILABILITY_WORDS, yearly_chart
from jackup.reporting.budget.insurance import payback_facts
from jackup.reporting.budget.section import budget_sections
from jackup.reporting.charts import SAND, SLATE, shares_chart
from jackup.reporting.costs.kinds import kind_words, largest_words
from jackup.reporting.parts import Block, Cell, Column, Document, Headline, Section, Table, some_of
from jackup.reporting.ranges import RANDOM, ranges_table, record_words, shares_within
from jackup.reporting.terms import last_repair_facts
from jackup.reporting.words import discounting, per_mwh
from jackup.tuning.report import tuning_sections
from jackup.words import CAUSE_WORDS, listed, money, percent


def simulation_document(run: SimulationFile) -> Document:
    run = with_labels(run, run.report.study.labels)
    states = "; ".join(f"{name} is {state}" for name, state in run.states.items())
    scenario = f"{states}. Every other factor is 1" if states else "Every uncertainty's factor is 1"
    return Document(
        kind="Vessel strategy: one strategy, simulated",
        heading=run,
        sentences=sentences(run),
        headlines=headlines(run),
        opening=costs_chart(run),
        sections=[
            costs_section(run),
            *spread_sections(run),
            *budget_sections("simulation_cash_budget", run.cash_budget, run.margin, run.currency),
            availability_section(run),
            vessels_section(run),
            *tuning_sections(run.tuned or {}, run.currency, is_averse=bool(run.report.study.risk_tolerance)),
        ],
        about=run.report.study,
        own_facts=[
            ("Scenario", scenario),
            *(("Monitoring", words) for words in run.monitoring_words),
            *payback_facts({run.strategy: run.insurance} if run.insurance else {}, run.currency),
            *last_repair_facts(run.last_dates),
        ],
        named=[run.strategy],
    )


def sentences(run: SimulationFile) -> list[str]:
    total, years = run.cost["total"].mean, run.span(run.report.study.life_years)
    unit_cost = per_mwh(run.cost_per_mwh["total"].mean, run.currency)
    scenario = f", if {listed(f'{name} is {state}' for name, state in run.states.items())}" * bool(run.states)
    cause = "".join(
        f", and the largest cause of downtime is {cause.lower()}, at {percent(share)}"
        for cause, share in run.downtime_shares[:1]
    )
    return [
        *run.plan_words,
        f"With {run.strategy}, expect a cost of {money(total, run.currency)} over {years}{scenario}.",
        f"That is {unit_cost} per MWh, and {largest_words(means_of(run.cost), total)}.",
        f"The turbines are available {run.availability['time'].mean:.1%} of the time{cause}.",
    ]


def headlines(run: SimulationFile) -> list[Headline]:
    total, rate = run.cost["total"].mean, discounting(run.report.study.discount_rate)
    unit, direct = (run.cost_per_mwh[kind].mean for kind in ("total", "direct"))
    basis, without = f"Lost revenue included, {rate}", f"{per_mwh(direct, run.currency)} without lost revenue"
    figures = [
        Headline("Expected cost", "cost.total.mean", total, money(total, run.currency), basis),
        Headline("Cost per MWh", "cost_per_mwh.total.mean", unit, per_mwh(unit, run.currency), without),
    ]
    for kind, remark in (("time", "Of the hours in life"), ("energy", "Of the possible output")):
        share, key = run.availability[kind].mean, f"availability.{kind}.mean"
        figures.append(Headline(f"Availability by {kind}", key, share, f"{share:.1%}", remark))
    return figures


def spread_sections(run: SimulationFile) -> list[Section]:
    """One, if the study has ranges or an uncertain record."""
    shares = sorted(shares_within(run.ranges, run.weather_record, 1), key=lambda source: -source[1])
    if len(shares) == 1:
        return []
    title = f"The largest source of spread in cost, at {percent(shares[0][1])}: {shares[0][0]}"
    chart = shares_chart("simulation_spread", title, "Shares of the variance of the cost.", shares, RANDOM)
    words = record_words(run.weather_record, run.currency, in_full=True)
    return [
        Section("spread", "Where the spread comes from", [Block(chart, words, [ranges_table(run.ranges)])])
    ]


def availability_section(run: SimulationFile) -> Section:
    keys = ("time_availability", "energy_availability", "failures")
    rows: list[list[Cell]] = [
        [max(year.year, run.from_year), *(year.figures[key] for key in keys)] for year in run.by_year
    ]
    columns = [Column("Year", "period"), *AVAILABILITY_COLUMNS, Column("Failures", "count")]
    by_year = Table("Availability by year", "By year", columns, rows, some_of(len(rows)))
    blocks, left_out = [Block(availability_chart(run), [AVAILABILITY_WORDS, *run.grid_words], [by_year])], []
    if causes := run.downtime_shares:
        hours = [(CAUSE_WORDS[cause], each) for cause, each in run.downtime_hours.items()]
        hours.sort(key=lambda row: -row[1].mean)
        columns = [Column("Cause"), Column("Turbine-hours", "count")]
        table = Table("Downtime", "Downtime over life, by cause", columns, hours)
        blocks.append(Block(downtime_chart(causes), [], [table]))
    else:
        left_out.append("The causes of downtime are left out: no turbine stops.")
    if run.spares_words:
        served: list[list[Cell]] = [[mode, use.served_from_stock] for mode, use in run.spares.items()]
        columns = [Column("Mode"), Column("Jobs served from stock", "chance")]
        blocks.append(
            Block(
                None, run.spares_words, [Table("Spares", "Served from stock", columns, served)], "Spare parts"
            )
        )
    return Section("availability", "How much the turbines run", blocks, left_out)


def availability_chart(run: SimulationFile) -> Chart:
    edges = [*(max(year.year, run.from_year) for year in run.by_year), run.by_year[-1].year + 1]
    series = []
    for kind, colour in (("time", SLATE), ("energy", SAND)):
        shares = [year.figures[f"{kind}_availability"].mean for year in run.by_year]
        series.append((f"By {kind}", shares, {"color": colour, "linewidth": 2}))
    time, energy = (run.availability[kind].mean for kind in ("time", "energy"))
    title = f"Availability is {time:.1%} by time and {energy:.1%} by energy"
    return yearly_chart(
        "simulation_availability",
        title,
        "The average in each year.",
        edges,
        series,
        run.report.study.calendar,
    )


def downtime_chart(causes: list[tuple[str, float]]) -> Chart:
    title = f"The largest cause of downtime is {causes[0][0].lower()}"
    return shares_chart("simulation_downtime", title, "Shares of the hours that turbines are down.", causes)


def vessels_section(run: SimulationFile) -> Section:
    figures: Columns = [
        ("call_outs", "Call-outs", "count"),
        ("hire_days", "Days held", "count"),
        ("utilisation", "Busy", "chance"),
        ("cost", "Cost", "money"),
    ]
    if run.has_club:
        figures = [*figures[:-1], ("with_others", "With others", "chance"), figures[-1]]
    counts = [(kind_words(name).replace("mwh", "MWh"), figure) for name, figure in run.quantities.items()]
    tables = [
        table_by("Vessel", run.by_vessel, figures),
        Table(
            "Quantities", "Over life", [Column("Quantity"), Column("Average", "count")], counts, on_page=False
        ),
    ]
    if not run.by_vessel:
        return Section(
            "vessels", "How the vessels are used", [], ["This is left out: the strategy has no vessels."]
        )
    return Section(
        "vessels",
        "How the vessels are used",
        [Block(vessels_chart(run), [*run.port_words, *run.service_words], tables)],
    )


def vessels_chart(run: SimulationFile) -> Chart:
    use = sorted(
        ((name, each["utilisation"].mean) for name, each in run.by_vessel.items()), key=lambda pair: -pair[1]
    )
    title = f"The {'busiest ' * (len(use) > 1)}vessel, {use[0][0]}, works {percent(use[0][1])} of its days"
    note = "The share of days on hire or owned that is spent on a job or a shift."
    if run.has_club:
        title += " for you"
        note += " The time that a club's other members take is in the table."
    return shares_chart("simulation_vessels", title, note, use)
