"""Which of a strategy's candidates may be tried, and what a user should know of the winner."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from decision.framing.best_of import (
    Path,
    StrategyCandidate,
    candidates_of,
    is_possible,
    open_terms,
    spelt_terms,
)
from decision.framing.problem import Problem
from decision.framing.strategies import Strategy
from decision.measures.tuned import RunnerUp, Tuned
from jackup.study.model import Study, source_of
from jackup.words import listed

# What an owner can change from one day to the next. Any other term was signed for, or installed.
_WORKING_RULES = ("act_days_ahead", "repair_while_it_pays", "stock")
_CALLING_RULES = ("batch", "max_wait_days", "months", "extend")
_CAMPAIGN_DATES = ("days", "start_month", "start_months")


def candidates_in(study: Study) -> dict[str, list[StrategyCandidate]]:
    """By strategy, for those that have open terms."""
    return {name: its for name, strategy in study.strategies.items() if (its := candidates_of(strategy))}


def with_terms(study: Study, chosen: Mapping[str, StrategyCandidate]) -> Study:
    strategies = {name: candidate.strategy for name, candidate in chosen.items()}
    return study.model_copy(update={"strategies": study.strategies | strategies})


def with_every_candidate(study: Study, problem: Problem) -> Problem:
    """Only for reading the weather, which refuses a vessel that would never get a window."""
    plans = [candidate.strategy.plan for its in candidates_in(study).values() for candidate in its]
    return replace(problem, portfolio=replace(problem.portfolio, plans=[*problem.portfolio.plans, *plans]))


def held_terms(strategy: Strategy, *, is_bound: bool) -> list[Path]:
    """The open terms of the strategy in force that keep their first value, which stands for today's.

    To tune them would hand the owner another vessel, or free it from a charter, for nothing.
    """
    free = [*_WORKING_RULES]
    if not strategy.plan.cover.vessels:
        free += [*_CALLING_RULES, *(() if is_bound else _CAMPAIGN_DATES)]
    return [path for path in open_terms(strategy) if path[-1] not in free]


def at_edge(strategy: Strategy, winner: StrategyCandidate, runners_up: Sequence[RunnerUp]) -> Iterator[str]:
    """The keys of numbers that may be better still beyond their list."""
    for (path, values), (key, best) in zip(open_terms(strategy).items(), winner.terms.items(), strict=True):
        numbers = [value for value in values if _is_number(value)]
        rivals = [each for each in runners_up if {**each.terms, key: best} == winner.terms]
        makes_no_odds = not all(each.behind.mean for each in rivals)
        if len(numbers) < 2 or not rivals or makes_no_odds or best not in (min(numbers), max(numbers)):
            continue
        step = 1 if all(isinstance(each, int) for each in numbers) else (max(numbers) - min(numbers)) / 100
        if is_possible(winner.strategy, path, best + (step if best == max(numbers) else -step)):
            yield key


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def tuning_warnings(study: Study, tuned: Mapping[str, Tuned]) -> Iterator[str]:
    """`study` still has its open terms."""
    for name, its in tuned.items():
        strategy, source = study.strategies[name], source_of(study)
        paths = dict(zip(its.terms, open_terms(strategy), strict=True))
        for key in its.at_edge:
            yield (
                f"{source.place(('strategies', name, *paths[key]))}: the best value, {its.terms[key]:,.10g}, lies at "
                "the edge of its list, so a better one may lie beyond. Extend the list, if that can be had."
            )
        if its.held:
            yield (
                f"{source.place(('strategies', name))}: this is in force, so it keeps the first that is listed for "
                f"{spelt_terms(its.terms, its.held)}. See that today's terms come first. To "
                "weigh a change, add a strategy with the others."
            )
        free = [key for key, path in paths.items() if path[0] == "vessels" and key not in its.held]
        if free and strategy.plan.cover.vessels:
            yield (
                f"{source.place(('strategies', name))}: the provider pays for the vessels, so tuning "
                f"{listed(free)} favours the best service at the same fee. Give the terms that it offers."
            )
