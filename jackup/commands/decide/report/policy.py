"""What to do and when: the options, the rules for switching, and the verdict on each contract and framework."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from decision.analysis.contracts import FrameworkVerdict, Verdict
from decision.policy.rules import BACKLOG_FIELDS, Row
from jackup.charts.chart import Chart, swatch
from jackup.charts.lanes import Bar, Box, Lane, lanes_chart
from jackup.charts.plots import plot_chart
from jackup.charts.scales import Scale, share_words, year_scale
from jackup.commands.decide.report.count_maps import maps_chart
from jackup.commands.decide.report.view import View
from jackup.commands.decide.stored.today import NextChoice
from jackup.commands.decide.words import (
    BY_THE_TABLES,
    IN_EQUIVALENT,
    LEAST_CHANCE_TOLD,
    averse_saving_words,
    contract_words,
    framework_words,
    later_switches,
    policy_headline,
)
from jackup.reporting.parts import Block, Column, Section, Table, some_of
from jackup.words import counted, listed, percent

_MOST_RULES_SHOWN = 12
_LEAST_CHANCE_DRAWN = 1e-4
_MAPPED = {
    "failures": "the failures seen so far",
    "turbines_waiting": "how many turbines are waiting",
    "years_committed": "how long the hire has left to run",
    "spares_left": "how many spares are left over",
}


def policy_section(view: View, *first_blocks: Block) -> Section:
    blocks = [Block(policy_chart(view), [*_saving_words(view), *_rule_words(view)], [_rules(view)])]
    if view.extras.policy.maps:
        blocks = [
            Block(mix_chart(view), _saving_words(view), [_mix(view)]),
            Block(blocks[0].chart, [*_map_words(view), *_rule_words(view)], blocks[0].tables),
        ]
    tables = [_options(view), *([_next_options(view, view.next_choice)] if view.next_choice else [])]
    options = Block(title="The options", words=_confidence_words(view), tables=tables)
    return Section(
        "policy",
        "What to do, and when",
        [*first_blocks, *blocks, options, *_contracts(view), *_frameworks(view)],
    )


def _map_words(view: View) -> list[str]:
    evidence = (
        "Failures are the evidence on how reliable the turbines really are. Each dotted line is the count that one "
        "state would lead to, on average."
    )
    return [
        *[evidence] * any(each.expected for each in view.extras.policy.maps),
        "At each review, take the map for the strategy in force, and read off the strategy to follow until the next.",
    ]


def policy_chart(view: View) -> Chart:
    picture = view.extras.policy
    if picture.maps:
        title = f"Whether to switch depends on {listed(dict.fromkeys(_MAPPED[m.axis] for m in picture.maps))}"
        return maps_chart("policy", title, picture.note, picture.maps, view.colours, view.calendar)
    lanes = [
        Lane(
            lane.label,
            "" if lane.probability is None else percent(lane.probability),
            [Bar(start, end, view.colour(strategy), strategy) for strategy, start, end in lane.spans],
        )
        for lane in picture.timelines
    ]
    used = {span[0] for lane in picture.timelines for span in lane.spans}
    key = [swatch(name, colour) for name, colour in view.colours.items() if name in used]
    years, title = (
        [*view.reviews, view.extras.study.life_years],
        policy_headline(view.result.policy, view.calendar),
    )
    scale = year_scale(years[0], years[-1], calendar=view.calendar)
    return lanes_chart("policy", title, picture.note, lanes, scale, key, ticks=years)


def _chances(view: View) -> dict[str, dict[float, float]]:
    """Of being on each strategy from each review, the likeliest strategy first."""
    chances: dict[str, dict[float, float]] = defaultdict(lambda: dict.fromkeys(view.reviews, 0))
    for row in view.result.policy:
        chances[row.strategy][row.year] += row.probability
    ranked = sorted(chances.items(), key=lambda item: -sum(item[1].values()))
    return {name: by_year for name, by_year in ranked if max(by_year.values()) > _LEAST_CHANCE_DRAWN}


def _mix(view: View) -> Table:
    chances = _chances(view)
    columns = [Column("Year", "year"), *(Column(name, "chance") for name in chances)]
    rows = [[year, *(min(by_year[year], 1) for by_year in chances.values())] for year in view.reviews]
    return Table("Strategy by year", "The chance of each strategy", columns, rows, some_of(len(rows)))


def mix_chart(view: View) -> Chart:
    chances = _chances(view)
    edges = [*view.reviews, view.extras.study.life_years]
    boxes: list[Box] = []
    for year, end in pairwise(edges):
        below = 0.0
        for name in (name for name in chances if chances[name][year] > _LEAST_CHANCE_DRAWN):
            boxes.append((year, end, below, below := below + chances[name][year], view.colour(name)))
    return plot_chart(
        "strategy_by_year",
        policy_headline(view.result.policy, view.calendar),
        "The chance of being on each strategy, year by year, if the rules are followed.",
        year_scale(edges[0], edges[-1], calendar=view.calendar),
        Scale(0, 1, share_words),
        boxes=boxes,
        key=[swatch(name, view.colour(name)) for name in chances],
        is_map=True,
    )


def _saving_words(view: View) -> list[str]:
    saves = view.result.switching_saves
    if len(view.reviews) == 1:
        return ["The study has one review, so there is no later chance to switch."]
    if not later_switches(view.result.policy):
        return ["Nothing that may be learned later is worth a switch, as far as sampling can show."]
    if saves and view.extras.study.risk_tolerance:
        return [averse_saving_words(saves, view.result.best_fixed, view.result.currency)]
    if saves and saves.mean > 0:
        return [
            f"Switching as advised saves {view.with_error(saves)} on keeping {view.result.best_fixed} for life."
        ]
    return []


def _switches_shown(view: View) -> tuple[list[Row], int]:
    """The likeliest, and the number of the others."""
    switches = later_switches(view.result.policy)
    shown = [row for row in switches[:_MOST_RULES_SHOWN] if row.probability >= LEAST_CHANCE_TOLD] or switches[
        :1
    ]
    return shown, len(switches) - len(shown)


def _rule_words(view: View) -> list[str]:
    words = [
        "A turbine is waiting if, on the day of the review, it has a failure that a vessel has yet to repair."
    ] * any(row.turbines_waiting for row in view.result.policy)
    words += [
        "A hire's years left to run are those of its minimum term, on the day of the review, to the nearest year."
    ] * any(row.years_committed for row in view.result.policy)
    words += [
        "A spare is left over if it is beyond the stock of the strategy in force, and has yet to be fitted."
    ] * any(row.spares_left for row in view.result.policy)
    if rarer := _switches_shown(view)[1]:
        return [*words, f"The full table of rules has {counted(rarer, 'rarer rule')} for switching."]
    return words + ["Where no rule applies, stay with the strategy in force."] * (len(view.reviews) > 1)


def _rules(view: View) -> Table:
    rows, (switches, more) = view.result.policy, _switches_shown(view)
    likeliest = {id(row) for row in (*view.first_rows, *switches)}
    columns = [
        Column("Review" if view.result.today else "Year", "year"),
        Column("So far", "strategy"),
        Column("If"),
        Column("Choose", "strategy"),
        Column("Chance", "chance"),
    ]
    # The workbook has the limits as numbers too.
    limits = [
        (name, end)
        for name in BACKLOG_FIELDS
        if any(vars(row)[name] for row in rows)
        for end in ("min", "max")
    ]
    columns += [
        Column(
            f"{name.replace('_', ' ').capitalize()}, {'from' if end == 'min' else 'to'}",
            "count",
            on_page=False,
        )
        for name, end in limits
    ]
    return Table(
        "Policy",
        "The first choice and the likeliest switches" if more else "The rules",
        columns,
        [
            [
                row.year,
                row.previous or "",
                view.condition(row) or "any case",
                row.strategy,
                row.probability,
                *((vars(row)[name] or {}).get(end) for name, end in limits),
            ]
            for row in rows
        ],
        [number for number, row in enumerate(rows) if id(row) in likeliest],
    )


def _next_options(view: View, choice: NextChoice) -> Table:
    terms, extra = view.extras.study.terms, choice.extra_cost
    columns = [Column("Strategy", "strategy"), Column("Terms"), Column("Extra cost", "money")]
    rows = [[name, terms[name], extra.get(name)] for name in dict.fromkeys([*extra, *terms])]
    caption = f"Each choice {view.choice_time} against the best, switching later when that pays"
    caption += ". A dash marks what the study doesn't allow then" * (len(terms) > len(extra))
    return Table("Next choice", caption, columns, rows, range(len(rows)), errors_on_page=True)


def _options(view: View) -> Table:
    first, fixed = view.result.first_choices, view.result.fixed_strategies
    names = sorted(view.colours, key=lambda name: first[name].objective if name in first else float("inf"))
    columns = [
        Column("Strategy", "strategy"),
        Column("Terms"),
        Column("Chosen now, switching when it pays", "money"),
        Column("Kept for life", "money"),
        Column("Certainty equivalent", "money"),
    ]
    width = 5 if view.extras.study.risk_tolerance else 4
    rows = [
        [
            name,
            view.extras.study.terms[name],
            first[name].estimate if name in first else None,
            fixed[name].estimate if name in fixed else None,
            first[name].certainty_equivalent if name in first else None,
        ][:width]
        for name in names
    ]
    is_barred = any(name not in first or name not in fixed for name in names)
    caption = (
        "Expected cost of each strategy"
        + BY_THE_TABLES * view.is_misjudged
        + ". A dash marks what the study doesn't allow" * is_barred
    )
    is_shown = view.next_choice is None
    return Table(
        "Strategies", caption, columns[:width], rows, range(len(rows)), on_page=is_shown, errors_on_page=True
    )


def _confidence_words(view: View) -> list[str]:
    result, best, words = view.result, view.result.recommendation, []
    if view.next_choice:
        words.append(view.next_choice.words(result.currency, view.calendar))
    if best.lead and not math.isnan(best.probability_best) and best.lead.standard_error > 0:
        again = "simulated lifetimes are resampled" if view.is_simulated else "tables' errors are drawn again"
        words.append(
            f"When the {again}, "
            f"{best.strategy} comes out best {percent(best.probability_best)} of the time. That measures sampling "
            "alone: it says nothing of whether the inputs are right."
        )
    if not view.is_misjudged and view.money(result.policy_cost.mean) != view.money(best.expected_cost.mean):
        words.append(
            f"Without the switches that may be sampling noise, the cost is {view.money(result.policy_cost.mean)}."
        )
    if best.certainty_equivalent and (tolerance := view.extras.study.risk_tolerance):
        replayed = result.risk.certainty_equivalent if view.is_misjudged else None
        within = (
            "and the random variation in weather and failures"
            if view.extras.counts_random_variation
            else "and not the variation within them"
        )
        words.append(
            f"At a risk tolerance of {view.money(tolerance)}, the policy is as good as a sure cost of "
            f"{view.money(replayed or best.certainty_equivalent.mean)}: its certainty equivalent. That covers "
            f"the spread of the scenarios, {within}."
        )
    return words


def _contracts_title(verdicts: dict[str, Verdict]) -> str:
    savings = {name: verdict.saves for name, verdict in verdicts.items() if verdict.saves}
    if paying := [name for name, saves in savings.items() if saves.is_clearly_positive]:
        return f"The fee is worth paying for {listed(paying)}"
    if all(-saves.mean > 2 * saves.standard_error for saves in savings.values()):
        return "No contract on offer is worth its fee" if savings else "The contract can't be avoided"
    return "Whether a contract is worth its fee is too close to call"


def _saves_title(verdicts: Iterable[Verdict | FrameworkVerdict]) -> str:
    return "Gain or loss" if any(each.saves and each.saves.mean < 0 for each in verdicts) else "Saves"


def _contracts(view: View) -> list[Block]:
    contracts, is_averse = view.result.contracts, bool(view.extras.study.risk_tolerance)
    if not contracts:
        return []
    columns = [
        Column("Contract", "strategy"),
        Column("Fee per turbine-year", "money"),
        Column(_saves_title(contracts.values()) + IN_EQUIVALENT * is_averse, "money"),
        Column("Break-even fee", "money"),
        Column("Likeliest year to leave", "year"),
    ]
    rows = [
        [name, c.fee_per_turbine_year, c.saves, c.break_even_fee, c.leave_year]
        for name, c in contracts.items()
    ]
    leaving = [(name, *when) for name, c in contracts.items() for when in c.leaving.items()]
    when_columns = [columns[0], Column("Year", "year"), Column("Chance of leaving", "chance")]
    words = [
        contract_words(
            name,
            each,
            view.result.currency,
            view.calendar,
            is_averse=is_averse,
            is_in_force=name == view.first_rows[0].previous,
            is_bound=view.next_choice is not None,
        )
        for name, each in contracts.items()
    ]
    tables = [
        Table(
            "Contracts",
            "Each contract against the best policy without it",
            columns,
            rows,
            errors_on_page=True,
        ),
        Table("Leaving contracts", "When each contract is left", when_columns, leaving, on_page=False),
    ]
    return [
        Block(
            title=_contracts_title(contracts),
            words=[w.removeprefix("Contract: ") for w in words],
            tables=tables,
        )
    ]


def _frameworks(view: View) -> list[Block]:
    result, is_averse = view.result, bool(view.extras.study.risk_tolerance)
    if not result.frameworks:
        return []
    columns = [
        Column("Framework", "text"),
        Column("Retainer per year", "money"),
        Column(_saves_title(result.frameworks.values()) + IN_EQUIVALENT * is_averse, "money"),
        Column("Break-even retainer", "money"),
        Column("Likeliest year to leave", "year"),
    ]
    rows = [
        [name, f.retainer_per_year, f.saves, f.break_even_retainer, f.leave_year]
        for name, f in result.frameworks.items()
    ]
    words = framework_words(
        result.frameworks, result.currency, view.calendar, result.policy[0].year, is_averse=is_averse
    )
    caption = "Each framework, signed at its first chance, against the best policy without it"
    return [
        Block(
            title="What a framework's retainer is worth",
            words=[w.replace("Framework: ", "The agreement under ", 1) for w in words],
            tables=[Table("Frameworks", caption, columns, rows, errors_on_page=True)],
        )
    ]
