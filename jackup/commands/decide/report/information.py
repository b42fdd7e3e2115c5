"""What is worth finding out before deciding."""

from decision.framing.bands import merged_bands
from jackup.charts.chart import Chart
from jackup.charts.lanes import Bar, Lane, lanes_chart, reach_of
from jackup.commands.decide.report.view import View
from jackup.labels import capitalised
from jackup.reporting.charts import MOST_BARS, PALE_SLATE, SLATE
from jackup.reporting.parts import Block, Cell, Column, Section, Table
from jackup.words import listed

_HEADING = "What is worth finding out"
_LEAST_SHARE_WORTH_KNOWING = 1e-5  # of the cost. Less is rounding
_EVERYTHING = "Every uncertainty together"


def information_section(view: View) -> Section:
    found = view.result.information_details
    reasons = found.left_out or ["This is left out: the study has no uncertainties."]
    if len(view.colours) == 1:
        reasons = ["This is left out: with one strategy, nothing learned could change the choice."]
    if len(view.colours) == 1 or not _values(view):
        return Section("information", _HEADING, [], reasons)
    block = Block(information_chart(view), _words(view), [_table(view), _signals(view)])
    return Section("information", _HEADING, [block], found.left_out)


def _values(view: View) -> list[tuple[str, float]]:
    knowing, ranges = view.result.information_details.uncertainties, view.result.ranges
    values = [(name, each.value.mean) for name, each in knowing.items() if each.value]
    values += [
        (name, each.value_of_knowing) for name, each in ranges.items() if each.value_of_knowing is not None
    ]
    return sorted(values, key=lambda pair: -pair[1])


def _least(view: View) -> float:
    return max(_LEAST_SHARE_WORTH_KNOWING * abs(view.result.recommendation.expected_cost.mean), 1)


def _worth(view: View, value: float) -> str:
    return view.money(value) if value >= _least(view) else "next to nothing" if value >= 1 else "nothing"


def information_chart(view: View) -> Chart:
    values, everything = _values(view), view.result.information_details.all
    lanes = [
        Lane(capitalised(name), _worth(view, value), [Bar(0, value, SLATE)])
        for name, value in values[:MOST_BARS]
    ]
    if everything and len(view.result.information_details.uncertainties) > 1:
        lanes.append(Lane(_EVERYTHING, _worth(view, everything.mean), [Bar(0, everything.mean, PALE_SLATE)]))
    name, value = values[0]
    title = f"Knowing {name} now would be worth up to {view.money(value)}"
    if value < (least := _least(view)):
        title = "No one uncertainty is worth paying to settle now"
    note = "What would be saved, on average, by knowing it for certain before the first choice."
    note += " In certainty equivalent." * bool(view.extras.study.risk_tolerance)
    return lanes_chart("information", title, note, lanes, view.scale([0, least, *reach_of(lanes)]))


def _words(view: View) -> list[str]:
    switching = view.result.information_details.switching
    words = [
        "No study, survey or inspection is worth more than certainty, so these are the most to pay for one."
    ]
    if view.result.ranges:
        words.append(
            "A range's value is that of picking the best first choice, or fixed strategy, once it is known."
        )
    if switching and len(view.reviews) > 1:
        words.append(f"By the cost tables, being free to switch later is worth {view.with_error(switching)}.")
        if view.extras.study.risk_tolerance:
            words.append("These values are in certainty equivalent, and not in average cost.")
        elif view.is_simulated and (saves := view.result.switching_saves) and saves.mean > 0:
            words[-1] += f" On fresh lifetimes, the advised switches save {view.with_error(saves)}."
    return words


def _table(view: View) -> Table:
    found, best = view.result.information_details, view.result.recommendation.strategy
    rows: list[list[Cell]] = []
    for name, value in _values(view):
        if (each := found.uncertainties.get(name)) is None or each.value.mean != value:  # it is a range
            rows.append([capitalised(name), value, None, None])
            continue
        others = dict.fromkeys(choice for choice in each.choices.values() if choice != best)
        changes = (
            f"{other} if {listed(merged_bands([s for s, c in each.choices.items() if c == other]), 'or')}"
            for other in others
        )
        rows.append([capitalised(name), each.value, each.changes_choice, "; ".join(changes) or None])
    if found.all and len(found.uncertainties) > 1:
        rows.append([_EVERYTHING, found.all, None, None])
    columns = [
        Column("Knowing"),
        Column("Worth", "money"),
        Column("Changes the choice", "chance"),
        Column("To"),
    ]
    width = 2 if view.next_choice else 4  # the others are of today's choice, which nothing can change
    rows = [row[:width] for row in rows]
    matters = _values(view)[0][1] >= _least(view)
    return Table(
        "Information", "The value of knowing now", columns[:width], rows, on_page=matters, errors_on_page=True
    )


def _signals(view: View) -> Table:
    signals = view.result.information_details.signals
    rows: list[list[Cell]] = [
        [
            name,
            "never" if each.known_from_year is None else view.calendar.when(each.known_from_year),
            each.as_timed,
            each.now,
        ]
        for name, each in signals.items()
    ]
    columns = [
        Column("Signal"),
        Column("Seen"),
        Column("Worth as timed", "money"),
        Column("Worth if seen now", "money"),
    ]
    return Table(
        "Signals",
        "Inspections and other signals, against never seeing them",
        columns,
        rows,
        errors_on_page=True,
    )
