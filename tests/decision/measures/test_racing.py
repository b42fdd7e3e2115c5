"""Racing, on made-up costs whose best candidate is known."""

import numpy as np
import pytest

from decision.measures.racing import FIRST_ROUND, race
from decision.measures.samples import Sample


def raced(costs, tolerance=None):
    """`costs` is by candidate and lifetime."""

    def run(left, lifetimes):
        return [Sample(costs[n, list(lifetimes), None], np.ones((len(lifetimes), 1))) for n in left]

    return race(run, *costs.shape, tolerance)


def test_shared_luck_however_large_does_not_keep_a_clear_loser_in():
    rng = np.random.default_rng(0)
    costs = np.array([[3], [0], [1]]) + rng.normal(0, 1000, 1000) + rng.normal(0, 0.1, (3, 1000))
    won, second, third = raced(costs)
    assert [won.candidate, second.candidate, third.candidate] == [1, 2, 0]
    assert won.lifetimes == FIRST_ROUND
    gaps = (costs[2] - costs[1])[:FIRST_ROUND]
    assert second.behind == pytest.approx((gaps.mean(), gaps.std(ddof=1) / np.sqrt(FIRST_ROUND)))


def test_racing_picks_what_running_every_candidate_to_the_end_picks():
    run = []
    for seed in range(25):
        costs = np.linspace(1, 0, 12)[:, None] + np.random.default_rng(seed).normal(0, 1, (12, 1000))
        placings = raced(costs)
        assert placings[0].candidate == costs.mean(axis=1).argmin()
        run.append(sum(each.lifetimes for each in placings) / costs.size)
    assert np.mean(run) < 0.5


def test_of_candidates_that_tie_the_first_wins():
    assert raced(np.tile(np.arange(100.0), (3, 1)))[0].candidate == 0


def test_an_averse_owner_takes_the_surer_one():
    """A normal cost's certainty equivalent is its mean plus its variance over twice the tolerance: 0 + 9/8 > 0.5."""
    noise = np.random.default_rng(1).normal(0, 3, 4000)
    costs = np.array([noise, np.full(4000, 0.5)])
    assert raced(costs)[0].candidate == 0
    won, lost = raced(costs, tolerance=4)
    assert won.candidate == 1
    assert lost.behind.mean == pytest.approx(9 / 8 - 0.5, abs=4 * lost.behind.standard_error)
