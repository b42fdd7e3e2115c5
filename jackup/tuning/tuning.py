"""Giving each strategy the best of its candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from decision.beliefs.learning import Process
from decision.framing.best_of import StrategyCandidate
from decision.measures.racing import Placing, race
from decision.measures.samples import Sample
from decision.measures.tuned import RunnerUp, Tuned
from jackup.study.model import Study
from jackup.study.setup import simulator_of
from jackup.study.site import portfolio_of
from jackup.study.weather import weather_of
from jackup.today.situation import Situation
from jackup.tuning.candidates import (
    at_edge,
    candidates_in,
    held_terms,
    tuning_warnings,
    with_every_candidate,
    with_terms,
)
from simulators.operations.batches import Workers


class Settled(NamedTuple):
    """A study with no open terms, how things stand under it, and what was chosen."""

    study: Study
    today: Situation
    tuned: Mapping[str, Tuned]
    warnings: list[str]


def tune(study: Study, today: Situation, workers: Workers, only: str | None = None) -> Settled:
    """Each strategy is tuned beside the others' first candidates, so `only` one gets the terms that it would anyway."""
    if not (listed := candidates_in(study)):
        return Settled(study, today, {}, [])
    chosen = {name: candidates[0] for name, candidates in listed.items()}
    trials, tuned = _Trials(study, with_terms(study, chosen), today, workers), {}
    for name, candidates in listed.items():
        if only in (None, name):
            chosen[name], tuned[name] = trials.best(name, candidates, is_needed=only == name)
    closed = with_terms(study, chosen)
    return Settled(closed, under(closed, today), tuned, list(tuning_warnings(study, tuned)))


def under(study: Study, today: Situation) -> Situation:
    """The same day, for a study whose strategies have other terms.

    The vessels on order stay the same, though more of one type renumber the rest. So do the parts on the shelf,
    and a larger stock has to be bought.
    """
    problem = replace(today.problem, strategies=study.strategies, portfolio=portfolio_of(study))
    before, after, start = today.problem.portfolio, problem.portfolio, today.start
    orders = tuple((after.units.index(before.units[unit]), hour) for unit, hour in start.orders)
    stock = dict(start.stock)
    for mode in before.modes if problem.current else ():
        if (held := before.plans[start.strategy].stock_of(mode)) != after.plans[start.strategy].stock_of(
            mode
        ):
            stock.setdefault(mode, held)
    return replace(today, problem=problem, start=replace(start, orders=orders, stock=tuple(stock.items())))


class _Trials:
    """`first` is the study with the first candidate of every strategy."""

    def __init__(self, study: Study, first: Study, today: Situation, workers: Workers) -> None:
        self._study, self._first, self._today, self._workers = study, first, today, workers
        self._weather, _ = weather_of(study, with_every_candidate(study, today.problem))
        self._process = Process(today.problem, today.beliefs)

    def best(
        self, name: str, candidates: Sequence[StrategyCandidate], *, is_needed: bool
    ) -> tuple[StrategyCandidate, Tuned]:
        """A strategy that can never be picked is left as it is, unless it `is_needed`. Then it is kept for life."""
        from decision.policy.trials import route_through  # it loads numba, which most studies need only later

        problem, strategy, first = self._today.problem, self._study.strategies[name], candidates[0]
        number = list(problem.strategies).index(name)
        route = route_through(problem, number) or [number] * len(problem.stages) * is_needed
        held = held_terms(strategy, is_bound=bool(problem.commitment)) if name == problem.current else []
        tried = [each for each in candidates if not any(each.places[path] for path in held)]
        held_keys = tuple(key for key, path in zip(first.terms, first.places, strict=True) if path in held)
        tuned = Tuned(dict(first.terms), len(candidates), "first", held=held_keys)
        if len(tried) == 1 or not route:
            return first, tuned
        won, *lost = self._race(name, tried, route)
        winner = tried[won.candidate]
        others = tuple(RunnerUp(dict(tried[at].terms), behind, lifetimes) for at, behind, lifetimes in lost)
        edges = tuple(at_edge(strategy, winner, others))
        return winner, Tuned(
            dict(winner.terms), len(candidates), "race", won.lifetimes, others, edges, held_keys
        )

    def _race(self, name: str, candidates: Sequence[StrategyCandidate], route: list[int]) -> list[Placing]:
        from decision.policy.trials import Entrant, trial_costs

        entrants = []
        for candidate in candidates:
            study = with_terms(self._first, {name: candidate})
            today = under(study, self._today)
            problem = today.problem
            models = simulator_of(
                study, problem, self._weather, problem.rates[0], today.start, self._workers, name
            )
            entrants.append(Entrant(problem, *models))

        def costs(left: Sequence[int], lifetimes: range) -> list[Sample]:
            step = f"Tuning {name}: {len(left)} of {len(candidates)} candidates left"
            return trial_costs(
                self._process, [entrants[n] for n in left], route, lifetimes, self._workers, step
            )

        return race(costs, len(candidates), self._study.lifetimes, self._study.risk_tolerance)
