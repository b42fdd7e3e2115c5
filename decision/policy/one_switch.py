"""Policies that switch once, on a set date, whatever is seen by then.

Each rests on all of a strategy's lifetimes together, so it can be sure where each class of backlog alone is too thin
to clear the switch hurdle. They are also few enough to try in the simulator.
"""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled, contract, strategy_at
from decision.measures.risk import sure_cost
from decision.policy.diagram import Policy
from decision.policy.evaluation import keeping
from decision.tables.cost_tables import Switch
from simulators.inputs import FloatArray


def switching_once(switch: Switch, stages: range) -> Policy:
    return [*keeping(switch.first, stages[: switch.stage]), *keeping(switch.then, stages[switch.stage :])]


def single_switches(
    process: Process, tables: Sequence[FloatArray], firsts: Collection[int], tolerance: float | None
) -> dict[Switch, float]:
    """What each costs by these tables, the cheapest first, of those that start with one of `firsts`.

    Subscripts are the rates' states, class, previous strategy, strategy and next class.
    """
    problem = process.problem
    chances = process.prior.only(problem.rate_factors.axes).values.ravel()
    costs = list(_costs_by_rates(process, tables))
    if problem.backlog:
        moves = [each.reshape(len(chances), *each.shape[-4:]) for each in problem.backlog.moves]
    else:
        moves = [np.ones((*each.shape, 1)) for each in costs[:-1]]
    # From each review on, if the strategy picked there is then kept, and whether it may be.
    kept, may_keep = [*costs], [*problem.allowed]
    for stage in reversed(problem.stages[:-1]):
        kept[stage] = costs[stage] + np.einsum("rkpsn,rnss->rkps", moves[stage], kept[stage + 1])
        may_keep[stage] = may_keep[stage] & np.diag(may_keep[stage + 1])
    spent, classes = costs[0][:, 0, 0], moves[0][:, 0, 0].swapaxes(1, 2)
    may_reach, options = np.isin(np.arange(len(problem.strategies)), list(firsts)), []
    for stage in problem.stages[1:]:
        totals = spent[..., None] + np.einsum("rkp,rkps->rps", classes, kept[stage])
        scores = np.tensordot(chances, totals, axes=1)
        if tolerance:
            scores, _ = sure_cost(totals, chances[:, None, None], tolerance, (0,))
        pairs = np.argwhere(may_reach[:, None] & may_keep[stage] & ~np.eye(len(may_reach), dtype=bool))
        options += [
            (float(scores[first, then]), Switch(stage, first, then)) for first, then in pairs.tolist()
        ]
        if stage < len(moves):
            spent = spent + np.einsum("rkp,rkpp->rp", classes, costs[stage])
            classes = np.einsum("rkp,rkppn->rnp", classes, moves[stage])
            may_reach = may_reach & np.diag(problem.allowed[stage])
    return {switch: score for score, switch in sorted(options)}


def _costs_by_rates(process: Process, tables: Sequence[FloatArray]) -> Iterator[FloatArray]:
    """By stage, and then by the rates' states, class, previous strategy and strategy: the mean over prices."""
    problem, rates = process.problem, process.problem.rate_factors.axes
    chances = process.prior.conditional(rates)
    for stage, cost in enumerate(tables):
        steps = [step for step in process.steps(stage) if step.axes[-1].kind == "state"]
        chances = contract(
            [chances, *steps], (problem.state_at(name, stage) for name in problem.uncertainties)
        )
        cells = (*problem.backlog_axes(stage), strategy_at(stage - 1), strategy_at(stage))
        means = contract([chances, Labelled(problem.table_axes(stage), cost)], (*rates, *cells)).values
        yield means.reshape(
            math.prod(problem.rate_factors.values.shape[:-1]), -1, *problem.allowed[stage].shape
        )
