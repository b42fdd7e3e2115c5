"""Spares that outlast their strategy are part of the state that the cost tables see."""

import numpy as np
import pytest

import jackup
from decision.framing.arrays import Labelled
from decision.policy.replay import replay
from simulators.operations.batches import Workers
from tests.laws.laws import models_of
from tests.simulators.operations.scripted import LIFT, SPOT, study

YEARS, LIFETIMES = 8, 300


@pytest.fixture(scope="module")
def decision():
    """Six parts last about six years, so it pays to stop replacing them early, and the shelf then runs down."""
    spares = {"spares": {"fault": {"stock": 6, "holding_share_per_year": 0.02, "resale_share": 0.1}}}
    mode = LIFT | {"rate": 0.1, "parts_cost": 1e6, "parts_lead_days": 500}
    keys = study(SPOT, (SPOT, spares), turbines=10, mode=mode, life_years=YEARS, reviews="yearly")
    return jackup.decide(jackup.Study.model_validate(keys), lifetimes=LIFETIMES, jobs=1, analysis=False)


def test_the_shelf_is_run_down_as_well_as_by_any_set_date(decision):
    workings = decision._workings
    paths = [
        [Labelled((), np.array(int(year < until))) for year in range(YEARS)] for until in range(YEARS + 1)
    ]
    models = models_of(workings.study, workings.process.problem)
    costs = [float(each.mean.mean) for each in replay(workings.process, *models, paths, LIFETIMES, Workers())]
    assert min(costs) < 0.95 * min(costs[-2:])  # those that need no memory of the shelf
    assert decision.risk.cost.mean <= 1.01 * min(costs)
    assert decision.policy_cost.mean == pytest.approx(decision.risk.cost.mean, abs=4 * decision.risk.cost[1])


def test_saved_tables_keep_the_spares_left_over(decision, tmp_path):
    decision.save(tmp_path, report=False)
    again = jackup.decide(decision._workings.study, tables=tmp_path / "cost_tables.csv", analysis=False)
    assert decision.cost_tables["spares_left"].max() == 6
    assert again.recommendation.expected_cost.mean == pytest.approx(
        decision.recommendation.expected_cost.mean
    )
