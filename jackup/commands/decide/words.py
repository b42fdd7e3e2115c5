"""A decision in plain words, as the terminal and the pictures give it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from decision.analysis.contracts import FrameworkVerdict, Verdict
from decision.framing.bands import merged_bands
from decision.measures.estimates import Estimate
from decision.policy.rules import Condition, Row
from jackup.dates import UNDATED, Calendar
from jackup.words import listed, money, percent, with_error

LEAST_CHANCE_TOLD = 0.005
IN_EQUIVALENT = " in certainty equivalent"
BY_THE_TABLES = " by the cost tables"
_MAIN_SHARE = 0.15


def condition_words(when: Mapping[str, Condition], count_labels: Mapping[str, str]) -> str:
    """`count_labels` names the modes of each count that doesn't cover them all."""
    parts = []
    for name, condition in when.items():
        if isinstance(condition, list):
            parts.append(f"{name} is {listed(merged_bands(condition), 'or')}")
            continue
        least, most = condition["min_failures"], condition["max_failures"]
        kind = f"{count_labels[name]} " if name in count_labels else ""
        parts.append(f"{_count_words(least, most)} {kind}{'failure' if most == 1 else 'failures'} so far")
    return " and ".join(parts)


def _count_words(least: int | None, most: int | None) -> str:
    if most is None:
        return f"{least} or more"
    if most == 0:
        return "no"
    return str(least) if least == most else f"{least} to {most}" if least else f"at most {most}"


def rule_words(row: Row, count_labels: Mapping[str, str]) -> str:
    """All that a row asks for. It is empty if the row holds in any case."""
    return " and ".join(filter(None, (condition_words(row.when, count_labels), _backlog_words(row))))


def _backlog_words(row: Row) -> str:
    parts = []
    if waiting := row.turbines_waiting:
        subject = "turbine is" if waiting["max"] == 1 else "turbines are"
        parts.append(f"{_count_words(waiting['min'], waiting['max'])} {subject} waiting")
    if years := row.years_committed:
        left = f"{_count_words(years['min'], years['max'])} {'year' if years['max'] == 1 else 'years'}"
        parts.append("the hire is all but over" if years["max"] == 0 else f"the hire has {left} left to run")
    if spares := row.spares_left:
        subject = "spare is" if spares["max"] == 1 else "spares are"
        parts.append(f"{_count_words(spares['min'], spares['max'])} {subject} left over")
    return " and ".join(parts)


def goes_by_backlog(row: Row) -> bool:
    return bool(row.turbines_waiting) or _goes_by_more(row)


def _goes_by_more(row: Row) -> bool:
    """Than the turbines that wait."""
    return bool(row.years_committed or row.spares_left)


def run_of(row: Row, switches: Sequence[Row], reviews: Sequence[float]) -> list[Row]:
    """The row, with the switches that say the same at the reviews next to it.

    A switch that goes by the backlog, and is made at most reviews, is one standing rule whatever its limits.
    """
    rule = (row.previous, row.when, row.strategy)
    by_chance = [*sorted(switches, key=lambda other: other.probability), row]
    alike = {other.year: other for other in by_chance if (other.previous, other.when, other.strategy) == rule}
    whole = [alike[year] for year in sorted(alike)]
    if any(map(goes_by_backlog, whole)) and len(whole) > max(2, _reviews_spanned(whole, reviews) / 2):
        return whole
    alike = {other.year: other for other in whole if _backlog_words(other) == _backlog_words(row)}
    runs = (list(run) for _, run in groupby(reviews, alike.__contains__))
    return [alike[year] for year in next(run for run in runs if row.year in run)]


def _reviews_spanned(run: Sequence[Row], reviews: Sequence[float]) -> int:
    return sum(run[0].year <= year <= run[-1].year for year in reviews)


def run_years(run: Sequence[Row], reviews: Sequence[float], calendar: Calendar = UNDATED) -> str:
    if len(run) == 1:
        return calendar.when(run[0].year)
    if len(run) == _reviews_spanned(run, reviews):
        return "the reviews from " * bool(calendar.commissioned) + calendar.span(run[0].year, run[-1].year)
    return f"most years from {calendar.label(run[0].year)} to {calendar.label(run[-1].year)}"


def run_condition(run: Sequence[Row], count_labels: Mapping[str, str]) -> str:
    """To follow "switch to x": the condition at most reviews of the run, and how the others differ."""
    by_limits = defaultdict(list)
    for row in sorted(run, key=lambda row: -row.probability):
        by_limits[_backlog_words(row)].append(row)
    usual, *others = (rows[0] for rows in sorted(by_limits.values(), key=len, reverse=True))
    words = rule_words(usual, count_labels)
    text = f" {'once' if _is_a_trigger(usual) and not usual.when else 'if'} {words}" * bool(words)
    return text + _exception_words(usual, others) if others else text


def _exception_words(usual: Row, others: Sequence[Row]) -> str:
    if all(_is_a_trigger(row) or not goes_by_backlog(row) for row in others) and _is_a_trigger(usual):
        trigger, *rest = (_waiting(row, "min") for row in (usual, *others))
        if max(rest) < trigger or len(rest) == 1:
            return f", or {rest[0] if len(rest) == 1 and rest[0] else 'sooner'} in some years"
        return f"; by year, that trigger is from {min(trigger, *rest)} to {max(trigger, *rest)}"
    if len(others) == 1:
        instead = f"{'if' if goes_by_backlog(usual) else 'only if'} {_backlog_words(others[0])}"
        return f"; in some years, {instead if goes_by_backlog(others[0]) else 'whatever the backlog'}"
    if not goes_by_backlog(usual) and not any(_goes_by_more(row) or _waiting(row, "min") for row in others):
        mosts = sorted(_waiting(row, "max") for row in others)
        span = f"{mosts[0]} {'or' if len(mosts) == 2 else 'to'} {mosts[-1]}"
        return f"; in some years, only if at most {span} turbines are waiting"
    return f"; some years have {'other ' * goes_by_backlog(usual)}limits on the backlog"


def _is_a_trigger(row: Row) -> bool:
    return bool(row.turbines_waiting and row.turbines_waiting["max"] is None and not _goes_by_more(row))


def _waiting(row: Row, end: str) -> int:
    return (row.turbines_waiting or {}).get(end) or 0


def contract_words(
    name: str,
    verdict: Verdict,
    currency: str,
    calendar: Calendar = UNDATED,
    *,
    is_averse: bool,
    is_in_force: bool = False,
    is_bound: bool = False,
) -> str:
    price = f"{money(verdict.fee_per_turbine_year, currency)} per turbine-year"
    price += " once it is free to leave" * (is_in_force and is_bound)
    text = f"Contract: {name} {_worth_words(verdict, price, currency, is_averse)}"
    text += _limit_words(verdict.break_even_fee, "fee", currency)
    if is_in_force and not verdict.saves:
        return f"Contract: {name} is in force and can't be left sooner: {_leaving_words(verdict, calendar)}."
    return f"{text} If {'kept' if is_in_force else 'taken'}, {_leaving_words(verdict, calendar)}."


def framework_words(
    verdicts: Mapping[str, FrameworkVerdict],
    currency: str,
    calendar: Calendar,
    now: float,
    *,
    is_averse: bool,
) -> Iterator[str]:
    """Once for each agreement, however many strategies have it. `now` is the year of the first review."""
    for name, verdict in verdicts.items():
        first, *others = (other for other, its in verdicts.items() if other == name or its == verdict)
        if name == first:
            also = f" (also under {listed(others)})" if others else ""
            yield _framework_sentences(name + also, verdict, currency, calendar, now, is_averse)


def _framework_sentences(
    name: str, verdict: FrameworkVerdict, currency: str, calendar: Calendar, now: float, is_averse: bool
) -> str:
    price = f"a retainer of {money(verdict.retainer_per_year, currency)} a year"
    price += f", from {calendar.when(verdict.from_year)}" * (verdict.from_year > now)
    text = f"Framework: {name} {_worth_words(verdict, price, currency, is_averse, ' on never signing it')}"
    text += _limit_words(verdict.break_even_retainer, "retainer", currency)
    later, saves = verdict.waiting_saves, verdict.saves
    if later and saves and later.is_clearly_positive and later.mean + saves.mean > 2 * saves.standard_error:
        return f"{text} Signing it later saves {with_error(later, currency)} on that."
    return f"{text} If signed, {_leaving_words(verdict, calendar)}."


def _worth_words(
    verdict: Verdict | FrameworkVerdict, price: str, currency: str, is_averse: bool, rival: str = ""
) -> str:
    if not (saves := verdict.saves):
        return "can't be avoided."
    amount = with_error(Estimate(abs(saves.mean), saves.standard_error), currency)
    is_close = abs(saves.mean) <= 2 * saves.standard_error
    worth = "too close to call" if is_close else "worth it" if verdict.worth_it else "not worth it"
    amount += IN_EQUIVALENT * is_averse + rival * verdict.worth_it
    return f"is {worth} at {price}: it {'saves' if verdict.worth_it else 'loses'} {amount}."


def _limit_words(limit: Estimate | None, noun: str, currency: str) -> str:
    if not limit:
        return ""
    return (
        f" It pays up to a {noun} of {money(limit.mean, currency)}."
        if limit.mean > 0
        else f" No {noun} would pay."
    )


def _leaving_words(verdict: Verdict | FrameworkVerdict, calendar: Calendar) -> str:
    if verdict.leave_year is None:
        return f"keep it to the end (chance {percent(1 - sum(verdict.leaving.values()))})"
    return f"leave it in {calendar.when(verdict.leave_year)} (chance {percent(verdict.leaving[verdict.leave_year])})"


def averse_saving_words(saves: Estimate, best_fixed: str | None, currency: str) -> str:
    """With a risk tolerance, the fixed strategy to beat need not be the cheapest, so it is named."""
    if saves.mean > 0:
        return f"On average, switching saves {with_error(saves, currency)} on keeping {best_fixed}."
    return f"To cut the risk, switching costs {money(-saves.mean, currency)} more on average than keeping {best_fixed}."


def limited_action(action: str, strategy: str) -> str:
    """In mid-life, where a limit on CVaR has changed the advice, so that no saving is its reason."""
    return f"{action} {'to' if action == 'switch' else 'with'} {strategy}, because of max_cvar95"


def misjudged_words(promised: Estimate, replayed: Estimate, currency: str) -> str:
    return (
        f"the expected cost of {money(replayed.mean, currency)} is the replay's, because the cost tables misjudge "
        f"this policy, at {money(promised.mean, currency)}. Figures that rest on the tables are as unsure, and a "
        "better policy may exist."
    )


def is_certain(row: Row) -> bool:
    return row.probability > 1 - 1e-9


def later_switches(rows: Sequence[Row]) -> list[Row]:
    """Those after the first review, the likeliest first."""
    switches = (row for row in rows if row.is_switch and row.year > rows[0].year)
    return sorted(switches, key=lambda row: -row.probability)


def main_switches(switches: Sequence[Row]) -> list[Row]:
    """Those that are not much rarer than the likeliest, the earliest first."""
    least = _MAIN_SHARE * max(row.probability for row in switches)
    return sorted((row for row in switches if row.probability >= least), key=lambda row: row.year)


def policy_headline(rows: Sequence[Row], calendar: Calendar = UNDATED) -> str:
    first = list(dict.fromkeys(row.strategy for row in rows if row.year == rows[0].year))
    start = f"Start with {listed(first, 'or')}"
    if rows[0].previous is not None and len(first) == 1:
        start = f"Switch to {first[0]} now" if rows[0].is_switch else f"Stay with {first[0]}"
    if not (switches := later_switches(rows)):
        return f"{start}, and {'keep it' if rows[0].is_switch else 'never switch'}"
    if switches[0].probability < LEAST_CHANCE_TOLD:
        return f"{start}; a switch is unlikely"
    top = main_switches(switches)[0]
    chance = percent(
        sum(row.probability for row in switches if (row.year, row.strategy) == (top.year, top.strategy))
    )
    if len(switches) == 1 and is_certain(top):
        return f"{start}, and switch to {top.strategy} in {calendar.when(top.year)}"
    return (
        f"{start}; the first main switch is to {top.strategy} in {calendar.when(top.year)} (chance {chance})"
    )
