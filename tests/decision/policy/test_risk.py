"""Measures of risk, and the attitude to it."""

import numpy as np
import pytest
from scipy.stats import norm

from decision.measures.risk import Profile
from tests.decision.cases import CASES, THREE
from tests.decision.enumeration import Enumeration
from tests.decision.studies import costs_of, decided, drawn_costs, price, rate, study

pytestmark = pytest.mark.usefixtures("without_frontier")


def test_var_and_cvar_of_three_scenarios_are_the_hand_sums(tmp_path):
    keys = study(reviews=[0], strategies="a", uncertainties={"p": price(chances=(0.5, 0.48, 0.02))})
    cost = {"low": 100, "mid": 200, "high": 700}
    risk = decided(keys, tmp_path, costs_of(keys, lambda _, states, *__: cost[states[0]])).risk
    assert (risk.basis, risk.p10, risk.p50, risk.p90, risk.var95) == ("scenarios", 100, 100, 200, 200)
    assert risk.cvar95 == pytest.approx((0.03 * 200 + 0.02 * 700) / 0.05)


def test_the_measures_of_a_normal_cost_are_its_closed_forms():
    costs = norm(100, 10).ppf((np.arange(100_000) + 0.5) / 100_000)[::-1]
    profile, z = Profile.of(costs, np.ones(len(costs))), norm.ppf(0.95)
    assert profile.quantile(0.95) == pytest.approx(100 + 10 * z, rel=1e-5)
    assert profile.tail_mean(0.95) == pytest.approx(100 + 10 * norm.pdf(z) / 0.05, rel=1e-5)
    assert profile.certainty_equivalent(20) == pytest.approx(100 + 10**2 / (2 * 20), rel=1e-5)


def gamble(tolerance, **keys):
    """A stage under `a` costs 1m or 4m by a rate that is never learned, and under `b` a sure 2.6m."""
    keys = study(risk_tolerance=tolerance, uncertainties={"r": rate(learn_from_failures=False)}, **keys)
    return keys, costs_of(
        keys, lambda _, states, __, s: 2.6e6 if s == "b" else 4e6 if "high" in states else 1e6
    )


def test_a_hidden_rate_keeps_the_risk_premium_of_all_stages_together(tmp_path):
    keys, costs = gamble(1e7, strategies="a")
    best = decided(keys, tmp_path, costs).recommendation
    assert best.expected_cost.mean == pytest.approx(3 * 2.2e6)
    assert best.certainty_equivalent.mean == pytest.approx(
        1e7 * np.log(0.6 * np.exp(0.3) + 0.4 * np.exp(1.2))
    )


@pytest.mark.parametrize(
    ("tolerance", "choice", "worth"), [(1, "b", 7.8e6), (1e13, "a", 6.6e6), (1e30, "a", 6.6e6)]
)
def test_a_tiny_tolerance_fears_the_worst_and_a_huge_one_is_neutral(tolerance, choice, worth, tmp_path):
    keys, costs = gamble(tolerance)
    decision = decided(keys, tmp_path, costs)
    assert set(decision.policy["strategy"]) == {choice}
    assert decision.recommendation.certainty_equivalent.mean == pytest.approx(worth, rel=1e-6)
    assert decision.risk.certainty_equivalent == pytest.approx(worth, rel=1e-6)


@pytest.mark.parametrize(
    "case", ["learned, 4 reviews", "a signal", "moving, never known", "overlapping modes"]
)
def test_an_approximate_policy_says_so_and_reports_its_own_true_worth(case, tmp_path, monkeypatch):
    monkeypatch.setattr("decision.policy.diagram._MOST_CELLS_WITH_HIDDEN_STATES", 0)
    costs = drawn_costs(keys := CASES[case] | {"risk_tolerance": 8e6})
    content, oracle = decided(keys, tmp_path, costs).to_dict(), Enumeration(keys, costs)
    followed = oracle.worth(oracle.follow(content)[0])
    assert content["recommendation"]["certainty_equivalent"]["mean"] == pytest.approx(followed, rel=1e-6)
    assert oracle.optimum() * (1 - 1e-7) <= followed <= 1.03 * oracle.optimum()
    assert any("approximate" in warning for warning in content["warnings"])


@pytest.mark.parametrize("tolerance", [1, 3e7, 1e30])
def test_with_yearly_reviews_the_worth_lies_between_the_mean_and_any_fixed_strategys(tolerance, tmp_path):
    keys = study(
        life_years=25, reviews="yearly", risk_tolerance=tolerance, uncertainties={"r": rate(chances=THREE)}
    )
    decision = decided(keys, tmp_path, drawn_costs(keys))
    worth = decision.recommendation.certainty_equivalent.mean
    assert (
        decision.policy_cost.mean * (1 - 1e-9)
        <= worth
        <= decision.fixed_strategies["certainty_equivalent"].min()
    )
    assert any("approximate" in warning for warning in decision.warnings)
