"""What would change the answer: break-even values, the tornado and the map of the best choice."""

from collections import Counter
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from jackup.charts.chart import Chart, Entry, swatch
from jackup.charts.lanes import Bar, Box, Lane, lanes_chart, reach_of
from jackup.charts.plots import Line, plot_chart, point
from jackup.charts.scales import Scale
from jackup.charts.style import INK
from jackup.commands.decide.report.view import View
from jackup.commands.decide.stored.sensitivity import (
    PER,
    ChoiceMap,
    MapAxis,
    StoredInput,
    StoredSensitivity,
    Swing,
)
from jackup.commands.decide.words import BY_THE_TABLES
from jackup.reporting.charts import MOST_BARS, PALE_SLATE, SLATE
from jackup.reporting.parts import Block, Cell, Column, Section, Shown, Table
from jackup.reporting.words import per_mwh
from jackup.words import counted, listed, money, percent

_HEADING = "What would change the answer"
_DISCOUNTING = (
    "A higher discount rate shrinks every later cost, under any strategy. Its bar can be long without the "
    "choice being in doubt."
)
_MOST_CALLS_TOLD = 6
_INPUT_COLUMNS = (Column("Input"), Column("Unit", on_page=False), Column("In the study", "number"))


def sensitivity_section(view: View) -> Section:
    found = view.result.sensitivity
    if found is None:
        reason = "This is left out: the run skipped the analysis. Run it again without --no-report."
        return Section("sensitivity", _HEADING, [], [reason])
    blocks = []
    words = [_DISCOUNTING] * (
        _has_options(view) and any(bar.input == "discount_rate" for bar in found.tornado[:3])
    )
    if found.tornado:
        blocks += [_break_evens(view, found)] if _has_options(view) else []
        blocks.append(Block(tornado_chart(view, found), words, [_tornado(view, found)]))
    if found.map:
        blocks.append(Block(map_chart(view, found.map), _map_words(view, found.map), [_map(found.map)]))
    return Section("sensitivity", _HEADING, blocks, found.left_out or ["No input was varied."] * (not blocks))


def _has_options(view: View) -> bool:
    return view.has_a_choice or view.next_choice is not None


def _words(view: View, of: StoredInput, value: float) -> str:
    if of.unit == "fraction":
        return f"{100 * value:.3g}%"
    if of.unit == "factor":
        return f"×{value:.3g}"
    return (per_mwh if of.unit == "money_per_mwh" else money)(value, view.result.currency)


def _shown(view: View, of: StoredInput, value: float) -> Shown:
    return Shown(value, _words(view, of, value))


def _named(of: StoredInput) -> str:
    return f"{of.label} per {PER[of.unit]}" if of.unit in PER else of.label


def _input_cells(view: View, of: StoredInput) -> tuple[Cell, ...]:
    return _named(of), of.unit, _shown(view, of, of.base)


def _break_evens(view: View, found: StoredSensitivity) -> Block:
    words = []
    if view.next_choice:
        words.append(f"Nothing can be changed today, so this is about the choice {view.choice_time}.")
    elif found.choice != view.result.recommendation.strategy:
        words.append(
            f"This section starts from {found.choice}, which is best by the cost tables. Sampling can't support "
            f"it, so the advice is {view.result.recommendation.strategy}."
        )
    if not found.break_evens:
        flips = any(each.flips for each in found.tornado)
        title = (
            "Some inputs change the choice"
            if flips
            else f"No one input, over the ranges tried, displaces {found.choice}"
        )
        return Block(title=title, words=words, tables=[_searched(view, found)])
    columns = [
        *_INPUT_COLUMNS,
        Column("Break-even", "number"),
        Column("Standard error", "number", on_page=False),
        Column("Best below it", "strategy"),
        Column("Best above it", "strategy"),
    ]
    rows = [
        [*_input_cells(view, b), _shown(view, b, b.value), b.standard_error, b.below, b.above]
        for b in found.break_evens
    ]
    table = Table(
        "Break-evens",
        f"Where the best choice {view.choice_time} changes, the closest calls first",
        columns,
        rows,
        range(min(len(rows), _MOST_CALLS_TOLD)),
    )
    words.append("Each input is moved alone, and the whole decision is solved again.")
    return Block(title=f"The closest call: {found.break_evens[0].words}", words=words, tables=[table])


def _searched(view: View, found: StoredSensitivity) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (*_input_cells(view, each), *(_shown(view, each, value) for value in each.searched))
        for each in found.tornado
        if each.searched
    ]
    columns = [*_INPUT_COLUMNS, Column("Tried from", "number"), Column("to", "number")]
    return Table(
        "Ranges tried", "Each input was moved alone, and the whole decision solved again", columns, rows
    )


def _drawn(found: StoredSensitivity) -> list[Swing]:
    """The widest, but never at the cost of one that changes the choice."""
    kept = sorted(found.tornado, key=lambda each: not each.flips)[:MOST_BARS]
    return [each for each in found.tornado if each in kept]


def tornado_chart(view: View, found: StoredSensitivity) -> Chart:
    lanes, winners = [], dict[str, dict[str, Any]]()
    for each in _drawn(found):
        ends = (each.low, PALE_SLATE, (0, 0.5)), (each.high, SLATE, (0.5, 1))
        one_side = (each.low.cost - found.cost) * (each.high.cost - found.cost) > 0
        bars = [
            Bar(found.cost, end.cost, colour, "", part if one_side else (0, 1)) for end, colour, part in ends
        ]
        flips = {end.choice: point(view.colour(end.choice), "D", 7.5, INK) for end, *_ in ends if end.flips}
        marks = [(end.cost, flips[end.choice]) for end, *_ in ends if end.flips]
        span = f"{_words(view, each, each.low.value)} to {_words(view, each, each.high.value)}"
        lanes.append(Lane(_named(each), span, bars, marks))
        winners |= flips
    key = [swatch("Input at its low end", PALE_SLATE), swatch("At its high end", SLATE)]
    key += [Entry(f"Best becomes {name}", style) for name, style in winners.items()]
    flipping, widest = sum(each.flips for each in found.tornado), found.tornado[0]
    verdict = (
        f"{flipping} of {counted(len(found.tornado), 'input')} can change the choice"
        if flipping
        else "the choice holds over these ranges"
    )
    cause = widest.label[:1].lower() + widest.label[1:]
    measure = found.measure.replace("_", " ")
    base = view.money(found.cost) + BY_THE_TABLES * view.is_misjudged
    note = f"The {measure} with each input at the ends of its range. The line is the study's {base}."
    note += f" {len(lanes)} of {len(found.tornado)} inputs are shown." * (len(lanes) < len(found.tornado))
    title = (
        f"The cost moves most with the {cause}, by {view.money(widest.swing)}"
        + f"; {verdict}" * _has_options(view)
    )
    scale = view.scale([found.cost, *reach_of(lanes)], measure.capitalize())
    return lanes_chart("tornado", title, note, lanes, scale, key, reference=found.cost)


def _tornado(view: View, found: StoredSensitivity) -> Table:
    columns = list(_INPUT_COLUMNS)
    for end in ("low", "high"):
        columns += [
            Column(f"{end.capitalize()} end", "number", on_page=False),
            Column(f"Cost at the {end} end", "money"),
            Column(f"Best at the {end} end", "strategy", on_page=False),
            Column(f"Regret at the {end} end", "money", on_page=False),
        ]
    rows = [
        [
            *_input_cells(view, each),
            *(
                cell
                for end in (each.low, each.high)
                for cell in (end.value, end.cost, end.choice, end.regret)
            ),
            max(each.low.regret, each.high.regret) if each.flips else None,
        ]
        for each in found.tornado
    ]
    flips = any(each.flips for each in found.tornado)
    caption = (
        "The cost at each end" + f". Regret is the most that starting with {found.choice} would lose" * flips
    )
    shown = [number for number, each in enumerate(found.tornado) if each in _drawn(found)]
    return Table("Sensitivity", caption, [*columns, Column("Regret", "money", on_page=flips)], rows, shown)


def _edges(axis: MapAxis) -> list[float]:
    return [axis.values[0], *((a + b) / 2 for a, b in pairwise(axis.values)), axis.values[-1]]


def _shares(found: ChoiceMap) -> list[tuple[str, float]]:
    cells = Counter(choice for row in found.choices for choice in row)
    return [(name, count / cells.total()) for name, count in cells.most_common()]


def map_chart(view: View, found: ChoiceMap) -> Chart:
    xs, boxes = _edges(found.x), list[Box]()
    for (low, high), row in zip(pairwise(_edges(found.y)), found.choices, strict=True):
        for choice, run in groupby(range(len(found.x.values)), row.__getitem__):
            places = list(run)
            boxes.append((xs[places[0]], xs[places[-1] + 1], low, high, view.colour(choice)))
    x, y = (
        Scale(axis.values[0], axis.values[-1], partial(_words, view, axis), _named(axis))
        for axis in (found.x, found.y)
    )
    top, share = _shares(found)[0]
    title = f"The best choice is {top} on {'all' if share == 1 else percent(share)} of this map"
    here = Line(
        "The study",
        [found.x.base],
        [found.y.base],
        point("white", size=8, edge=INK) | {"mew": 1.5, "zorder": 4},
    )
    is_within = all(axis.values[0] <= axis.base <= axis.values[-1] for axis in (found.x, found.y))
    key = [swatch(name, view.colour(name)) for name, _ in _shares(found)]
    note = f"The best choice {view.choice_time}, as two inputs move together."
    return plot_chart(
        "choice_map", title, note, x, y, lines=[here] * is_within, boxes=boxes, key=key, is_map=True
    )


def _map_words(view: View, found: ChoiceMap) -> list[str]:
    ranges = [
        f"{_named(axis)}: from {_words(view, axis, axis.values[0])} to {_words(view, axis, axis.values[-1])}, "
        f"against {_words(view, axis, axis.base)} in the study."
        for axis in (found.x, found.y)
    ]
    shares = listed(f"{name} at {percent(share)}" for name, share in _shares(found))
    points = len(found.x.values) * len(found.y.values)
    return [
        *ranges,
        f"Of the {points} points solved, the best is {shares}. These are shares of the map, and not chances.",
    ]


def _map(found: ChoiceMap) -> Table:
    columns = [
        Column(_named(found.x), "number"),
        Column(_named(found.y), "number"),
        Column("Best", "strategy"),
        Column("Lead", "money"),
    ]
    rows = [
        [x, y, choice, lead]
        for y, choices, leads in zip(found.y.values, found.choices, found.leads, strict=True)
        for x, choice, lead in zip(found.x.values, choices, leads, strict=True)
    ]
    return Table("Choice map", "The best choice as two inputs move", columns, rows, on_page=False)
