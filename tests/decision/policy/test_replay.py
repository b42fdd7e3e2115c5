"""Simulated tables against the same policy followed on fresh lifetimes."""

import math

import numpy as np
import pytest

from tests.decision.cases import MOVES, THREE
from tests.decision.studies import OWN, SPOT, decided, node, price, rate, strategy, study

pytestmark = pytest.mark.usefixtures("without_frontier")

BATCH = SPOT | {"batch": 3, "max_wait_days": 365}
MOVING = {"d": node("day_rate", transition=MOVES, known_from_year=0)}


def campaign(days):
    return {"hire": "campaign", "start_month": 6, "days": days}


def term(**keys):
    return {"hire": "term", "day_rate": 45000, **keys}


def farm(*hires, **keys):
    strategies = {f"s{number}": strategy(hire) for number, hire in enumerate(hires)}
    plain = {"life_years": 12, "reviews": "yearly", "turbines": 60, "rates": [0.2], "lifetimes": 100}
    return study(strategies=strategies, **plain | {"uncertainties": {"r": rate()}} | keys)


def gap_and_error(decision):
    promised, replayed = decision.policy_cost, decision.risk.cost
    error = math.hypot(promised.standard_error, replayed.standard_error)
    return abs(replayed.mean / promised.mean - 1), error / promised.mean


TEMPTATIONS = {
    "short campaigns": farm(campaign(15), campaign(40), campaign(90)),
    "term hire": farm(SPOT, {"hire": "term", "day_rate": 45000, "lead_days": 90}),
    "a free resale": farm(BATCH, campaign(10), OWN | {"resale_loss": 0}, discount_rate=0.08),
    "long lead times": farm(SPOT | {"lead_days": 700, "min_days": 100}, campaign(20), life_years=20),
    # Starting a year late shifts the cycle of hires, so that far more is owed at the end of life.
    "a long minimum hire": farm(SPOT, SPOT | {"min_days": 3000, "day_rate": 35000}, life_years=25),
    "leaving a commitment early": farm(
        SPOT, term(commit_years=10, exit_share=0.1), uncertainties={"r": rate(known_from_year=3)}
    ),
    "a commitment past the end of life": farm(BATCH, term(commit_years=8, exit_share=0.5, lead_days=200)),
    "a commitment that ends between reviews": farm(BATCH, term(commit_years=1.5), term(commit_years=2.4)),
    "signing once the market is known": farm(
        SPOT, term(commit_years=6), uncertainties={"d": node("day_rate", known_from_year=2)}
    ),
    "signing low in a moving market": farm(SPOT, term(commit_years=6), uncertainties=MOVING),
    "signing at any price once failures are known": farm(
        BATCH, term(commit_years=6, exit_share=0.2), uncertainties=MOVING | {"r": rate(known_from_year=2)}
    ),
    "a moving day rate": farm(
        SPOT, SPOT | {"batch": 10}, uncertainties={"d": node("day_rate", transition=MOVES, known_from_year=0)}
    ),
}


@pytest.mark.parametrize("case", TEMPTATIONS)
def test_the_yearly_policy_costs_what_the_tables_promised(case, tmp_path):
    gap, error = gap_and_error(decided(TEMPTATIONS[case], tmp_path))
    assert gap < 0.015 + 2 * error


def test_a_sample_of_many_scenarios_has_the_mean_of_them_all(tmp_path):
    nodes = {f"p{n}": price(chances=THREE, known_from_year=2) for n in range(3)} | {"r": rate()}
    decision = decided(
        farm(BATCH, OWN, life_years=6, reviews=[0, 2], uncertainties=nodes, lifetimes=300), tmp_path
    )
    gap, error = gap_and_error(decision)
    assert len(decision.scenarios) == 54
    assert gap < 3 * error < 0.03


@pytest.mark.parametrize("tolerance", [None, 1e30])
def test_a_switch_cost_is_paid_once_and_discounted_from_its_date(tolerance, tmp_path):
    def costs(switch_cost):
        strategies = {"a": strategy(to_year=2), "b": strategy(from_year=2, switch_cost=switch_cost)}
        keys = study(strategies=strategies, discount_rate=0.1, risk_tolerance=tolerance, lifetimes=5)
        decision = decided(keys, tmp_path)
        assert decision.switching_saves is None
        return np.array([decision.recommendation.expected_cost.mean, decision.risk.cost.mean])

    np.testing.assert_allclose(costs(1e6) - costs(0), 1e6 / 1.1**2)


def test_a_huge_tolerance_gives_the_neutral_advice(tmp_path):
    keys = farm(BATCH, OWN, life_years=6, reviews=[0, 1], lifetimes=40)
    neutral, all_but = (decided(keys | {"risk_tolerance": t}, tmp_path).to_dict() for t in (None, 1e30))
    assert len({row["strategy"] for row in neutral["policy"]}) == 2
    assert all_but["policy"] == neutral["policy"]
    assert all_but["risk"]["certainty_equivalent"] == pytest.approx(neutral["risk"]["cost"]["mean"])


def test_standard_errors_match_the_spread_between_seeds(tmp_path):
    keys = farm(
        BATCH, OWN, life_years=6, reviews=[0, 1], lifetimes=40, uncertainties={"r": rate(known_from_year=1)}
    )
    runs = [decided(keys, tmp_path, seed=seed, analysis=False) for seed in range(30)]
    figures = np.array([[r.recommendation.expected_cost, r.risk.cost, r.switching_saves] for r in runs])
    # The spread of 30 runs is itself uncertain by 13 %.
    np.testing.assert_allclose(figures[..., 0].std(axis=0, ddof=1), figures[..., 1].mean(axis=0), rtol=0.35)
