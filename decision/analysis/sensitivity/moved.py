"""The cost tables and the beliefs, with some inputs moved from the study's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled, Variable
from decision.measures.estimates import EstimateArray
from decision.tables.cost_tables import CostTables
from decision.tables.repricing import Pricing
from simulators.inputs import FloatArray

_MOST_ROUNDS = 200


def repriced_tables(tables: CostTables, pricing: Pricing) -> CostTables:
    """With a risk tolerance, they hold certainty equivalents alone.

    Single lifetimes aren't priced again, so each stage's sampling errors are scaled as its costs are on the whole.
    They serve only to keep noise out of the policy.
    """
    assert tables.repricer
    costs, errors = [], []
    for means, old, error in zip(
        tables.repricer.costs([pricing]), tables.objective, tables.switch_errors, strict=True
    ):
        scale = np.abs(means).sum() / (np.abs(old.mean).sum() or 1)
        costs.append(EstimateArray(means[0], old.noise * scale))
        errors.append(error * scale)
    return replace(tables, costs=costs, switch_errors=errors, equivalents=None, variances=None)


def state_chances_in(process: Process, uncertainty: str) -> FloatArray:
    return process.prior.only([Variable("state", uncertainty)]).values


def with_state_chances(process: Process, wanted: Mapping[str, Sequence[float]]) -> Process:
    """Each of these uncertainties gets these chances of its states, and all else keeps its chances given them.

    Evidence can tie two together, so that moving one moves the other. They are then fitted in turn until both hold.
    """
    for _ in range(_MOST_ROUNDS):
        if all(np.allclose(state_chances_in(process, n), its, 0, 1e-12) for n, its in wanted.items()):
            break
        for name, chances in wanted.items():
            prior, held = process.prior, state_chances_in(process, name)
            factors = np.divide(chances, held, np.zeros(len(held)), where=held > 0)
            weights = Labelled((Variable("state", name),), factors).spread(prior.axes)
            process = process.believing(Labelled(prior.axes, prior.values * weights))
    return process
