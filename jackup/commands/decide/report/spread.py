"""What the spread of the cost comes from: each uncertainty, and random variation."""

from jackup.charts.chart import Chart
from jackup.commands.decide.report.view import View
from jackup.labels import capitalised
from jackup.reporting.charts import shares_chart
from jackup.reporting.parts import Block, Cell, Column, Table
from jackup.reporting.ranges import RANDOM, RECORD, ranges_table, record_words, shares_within
from jackup.words import listed, percent

_MOST_SCENARIOS_SHOWN = 5


def spread_block(view: View) -> Block:
    return Block(
        spread_chart(view),
        _spread_words(view),
        [_spread(view), ranges_table(view.result.ranges), _scenarios(view)],
    )


def _sources(view: View) -> list[tuple[str, float]]:
    result, luck = view.result, view.result.spread.luck
    within = [] if luck is None else shares_within(result.ranges, result.weather_record, luck)
    sources = [*result.spread.uncertainties.items(), *within]
    return sorted(sources, key=lambda source: -source[1])


def spread_chart(view: View) -> Chart:
    sources = _sources(view)
    name, share = sources[0]
    title = f"{percent(share)} of the spread in cost comes from {name.lower() if name in (RANDOM, RECORD) else name}"
    return shares_chart(
        "spread", title, "Shares of the variance of the advised policy's cost.", sources, RANDOM
    )


def _spread_words(view: View) -> list[str]:
    words = f"The cost has a standard deviation of {view.money(view.result.spread.standard_deviation)}."
    if view.is_simulated and view.result.ranges:
        words += " Random variation is the rest, and includes what ranges do only in combination."
    elif view.is_simulated:
        words += " Random variation is what would remain if every uncertainty were settled."
    return [words, *record_words(view.result.weather_record, view.result.currency, in_full=True)]


def _spread(view: View) -> Table:
    columns = [Column("Source"), Column("Share of the variance", "chance")]
    return Table("Spread", "Where the spread comes from", columns, _sources(view), on_page=False)


def _scenarios(view: View) -> Table:
    scenarios = sorted(view.result.scenarios, key=lambda each: -each.probability)
    names = list(scenarios[0].states)
    columns = [Column("If"), *(Column(name, on_page=False) for name in names)]
    columns += [Column("Chance", "chance"), Column("Expected cost", "money")]
    rows: list[tuple[Cell, ...]] = [
        (
            capitalised(listed(f"{name} is {state}" for name, state in each.states.items())),
            *(each.states[name] for name in names),
            each.probability,
            each.expected_cost,
        )
        for each in scenarios
    ]
    shown = range(min(len(rows), _MOST_SCENARIOS_SHOWN))
    return Table("Scenarios", "The scenarios, the likeliest first", columns, rows, shown, on_page=bool(names))
