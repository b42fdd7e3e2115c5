"""The reduced model against brute force and pyAgrum, on hand-made tables."""

import numpy as np
import pytest

from tests.decision.cases import CASES
from tests.decision.enumeration import Enumeration
from tests.decision.studies import decided, drawn_costs
from tests.decision.unreduced import pyagrum_cost

pytestmark = pytest.mark.usefixtures("without_frontier")


def close(value):
    return pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("tolerance", [None, 4e6], ids=["neutral", "averse"])
@pytest.mark.parametrize("case", CASES)
def test_the_answer_is_that_of_enumeration_and_pyagrum_and_the_rows_deliver_it(case, tolerance, tmp_path):
    keys = CASES[case] | ({"risk_tolerance": tolerance} if tolerance else {})
    costs = drawn_costs(keys)
    content, oracle = decided(keys, tmp_path, costs).to_dict(), Enumeration(keys, costs)
    best, measure = content["recommendation"], "certainty_equivalent" if tolerance else "mean"

    assert (best[measure] if tolerance else best["expected_cost"])["mean"] == close(oracle.optimum())
    if not tolerance:
        assert best["expected_cost"]["mean"] == close(pyagrum_cost(keys, costs))
    for name, cost in content["first_choices"].items():
        assert cost[measure] == close(oracle.optimum(first=name))
    for name, cost in content["fixed_strategies"].items():
        assert cost[measure] == close(oracle.kept(name))

    totals, chances = oracle.follow(content)
    assert oracle.worth(totals) == close(oracle.optimum())
    assert oracle.chance @ totals == close(content["policy_cost"]["mean"])
    np.testing.assert_allclose([row["probability"] for row in content["policy"]], chances, atol=1e-7)
    scenarios = [s["probability"] * s["expected_cost"]["mean"] for s in content["scenarios"]]
    assert sum(scenarios) == close(best["expected_cost"]["mean"])
    assert not [warning for warning in content["warnings"] if "approximate" in warning]
