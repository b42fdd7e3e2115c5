"""Costs that no strategy changes."""

import pytest

from jackup.study.model import Study
from jackup.study.saved.cost_tables import fingerprint
from tests.decision.studies import decided, study


def test_fixed_costs_add_their_discounted_sum_to_every_strategy_and_are_in_the_tornado(tmp_path):
    plain = study(turbines=10, life_years=2, reviews=[0], discount_rate=0.1, lifetimes=4)
    dearer = plain | {"fixed_cost_per_turbine_year": 1e5}
    before, after = decided(plain, tmp_path, jobs=1, analysis=False), decided(dearer, tmp_path, jobs=1)
    added = 10 * 1e5 * (1.1**-0.5 + 1.1**-1.5)
    assert (after.fixed_strategies - before.fixed_strategies)["mean"].to_numpy() == pytest.approx(added)
    [bar] = [bar for bar in after.to_dict()["sensitivity"]["tornado"] if bar["input"] == "fixed_costs"]
    assert bar["high"]["cost"] - bar["low"]["cost"] == pytest.approx(added / 2)
    assert fingerprint(Study.model_validate(plain)) != fingerprint(Study.model_validate(dearer))
