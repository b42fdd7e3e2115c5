"""The same cost tables, solved along a ladder of risk tolerances, for policies that give up money for safety."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from decision.measures.risk import sure_cost
from decision.policy.advice import Adviser
from decision.policy.evaluation import Outcome, equivalents, evaluate
from decision.policy.plain_rules import without_needless_backlog
from networks import TooLargeError

# In standard deviations of the cost. For a normal cost, a tolerance of about a half trades as CVaR itself does.
_TOLERANCES = (4, 1.6, 0.64, 0.25)
_ALIKE = 1e-4  # policies whose costs are this close in every scenario, as a share, differ only in rare cases


class Rung(NamedTuple):
    tolerance: float | None
    outcome: Outcome  # as the study itself values it


def rungs_of(adviser: Adviser) -> list[Rung]:
    """Those whose policies differ from each other, from the study's own and from every fixed strategy."""
    problem, advice = adviser.process.problem, adviser.unreplayed
    has_rules = len(problem.stages) > 1 or any(problem.is_seen(state, 0) for state in problem.first_states)
    if len(problem.strategies) == 1 or not has_rules or not (spread := _spread(adviser, advice.advised)):
        return []
    tolerances = [None, *(spread * each for each in _TOLERANCES)]
    known, rungs = [advice.advised, *advice.fixed.values()], []
    try:
        neutral = _solved(adviser, None) if problem.risk_tolerance else Rung(None, advice.advised)
        safest = _solved(adviser, tolerances[-1])
        found = [neutral, *_between(adviser, neutral, safest, tolerances[1:-1]), safest]
    except TooLargeError:  # an attitude to risk takes a larger diagram than the study's own
        return []
    for rung in found:
        if not any(are_alike(rung.outcome, other) for other in known):
            known.append(rung.outcome)
            rungs.append(rung)
    return rungs


def are_alike(one: Outcome, other: Outcome) -> bool:
    return np.allclose(one.costs.mean, other.costs.mean, rtol=_ALIKE, atol=0)


def _between(adviser: Adviser, bolder: Rung, safer: Rung, tolerances: list[float | None]) -> Iterator[Rung]:
    """By halving. A policy that is best at two tolerances is taken to be best between them."""
    if tolerances and not are_alike(bolder.outcome, safer.outcome):
        half = len(tolerances) // 2
        middle = _solved(adviser, tolerances[half])
        yield from _between(adviser, bolder, middle, tolerances[:half])
        yield middle
        yield from _between(adviser, middle, safer, tolerances[half + 1 :])


def _solved(adviser: Adviser, tolerance: float | None) -> Rung:
    """With the switch hurdle, and with no more of the backlog in its rules than pays, as advice is."""
    process, tables = adviser.process, adviser.tables
    solved = adviser.diagram.at_tolerance(tolerance).solve(
        tables.at_tolerance(tolerance).with_switch_hurdle()
    )
    outcome = evaluate(process, tables, solved.policy)
    if tables.backlog:
        cost = float(adviser.expected_cost(outcome).mean)
        outcome = evaluate(process, tables, without_needless_backlog(solved, outcome, cost))
    return Rung(tolerance, outcome)


def _spread(adviser: Adviser, outcome: Outcome) -> float:
    """The standard deviation σ of its cost by the tables, from its premium σ² / 2τ at a mild tolerance τ."""
    if not (mild := float(np.abs(outcome.costs.mean).max())):
        return 0
    by_scenario = equivalents(adviser.process, adviser.tables.at_tolerance(mild).means, outcome.policy, mild)
    sure, _ = sure_cost(by_scenario, adviser.process.prior.values, mild)
    premium = float(sure - adviser.expected_cost(outcome).mean)
    return float(np.sqrt(2 * mild * premium)) if premium > 1e-12 * mild else 0
