"""What a longer life adds to the margin, lifetime by lifetime."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.draws import Draws, in_order
from decision.costs.pricing import Prices
from decision.framing.arrays import Variable
from decision.measures.samples import Sample
from decision.policy.cases import Cases, cases_of, runs_a_lifetime
from decision.policy.diagram import Policy
from decision.policy.following import follow
from decision.policy.replay import FIRST_FRESH_LIFETIME
from simulators.inputs import FloatArray
from simulators.operations.batches import Workers
from simulators.operations.kernel.records import Histories
from simulators.operations.simulator import Simulator


class AdvisedLife(NamedTuple):
    process: Process
    simulator: Simulator
    prices: Prices
    policy: Policy


def margin_gained(short: AdvisedLife, long: AdvisedLife, lifetimes: int, workers: Workers) -> Sample:
    """The gains stand in the place of costs. Until the shorter life ends, both have the same luck and prices."""
    draws = [Draws(life.simulator, life.prices) for life in (short, long)]
    timeline = short.process.problem.timeline
    bands = {  # the shorter life's, for each of the longer's
        Variable("state", name): np.abs(
            long.process.problem.continuous[name].factors[:, None] - own.factors
        ).argmin(axis=1)
        for name, own in short.process.problem.continuous.items()
    }

    def work(batch: range) -> tuple[FloatArray, FloatArray]:
        short_models, long_models = (each.models(batch) for each in draws)
        cases = cases_of(long.process, long.simulator.seed, batch)
        histories = long_models[0].histories(batch, cases.rate_factors)
        states = cases.states | {band: nearest[cases.states[band]] for band, nearest in bands.items()}
        early = replace(cases, factors=cases.factors[:, : len(timeline.period_years)], states=states)
        gains = _margins(long, *long_models, histories, cases) - _margins(
            short, *short_models, _before(histories, timeline.end_hour), early
        )
        return gains.reshape(len(batch), -1), cases.weight.reshape(len(batch), -1)

    fresh = range(FIRST_FRESH_LIFETIME, FIRST_FRESH_LIFETIME + lifetimes)
    size = long.simulator.batch_size(runs_a_lifetime(long.process, 1))
    batches, found = zip(*draws[1].map(workers, "Replaying both lives", work, fresh, size), strict=True)
    gains, weights = (np.concatenate(column)[in_order(batches)] for column in zip(*found, strict=True))
    return Sample(gains, weights, groups=draws[1].sample_groups)


def _margins(
    life: AdvisedLife, simulator: Simulator, prices: Prices, histories: Histories, cases: Cases
) -> FloatArray:
    steps = follow(life.process, simulator, prices, [life.policy], histories, cases)
    return np.sum([step.possible_revenue(cases.factors) - step.spent(cases.factors) for step in steps], 0)[0]


def _before(histories: Histories, hour: int) -> Histories:
    """Monitoring mustn't warn of failures that come after the end."""
    is_kept = histories.failures["hour"] < hour
    firsts = np.append(0, np.cumsum(is_kept))[histories.failures_from].astype(histories.failures_from.dtype)
    return histories._replace(failures=histories.failures[is_kept], failures_from=firsts)
