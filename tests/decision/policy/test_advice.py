"""Ties and noise: the recommendation, the policy and the warnings must tell one story."""

import pytest

import jackup
from tests.decision.studies import SPOT, costs_of, decided, price, rate, saved, strategy, study

pytestmark = pytest.mark.usefixtures("without_frontier")


def switches(decision):
    return decision.policy.dropna().query("previous != strategy")


def test_identical_strategies_tie_and_are_never_swapped(tmp_path):
    keys = study(uncertainties={"r": rate()})
    decision = decided(keys, tmp_path, costs_of(keys, lambda *_: 1e6 / 3))
    assert set(decision.policy["strategy"]) == {decision.recommendation.strategy}
    assert (decision.recommendation.probability_best, decision.switching_saves.mean) == (0.5, 0)
    assert decision.warnings == ("a and b tie as the choice now.",)


@pytest.mark.parametrize(("error", "advised"), [(1, "aba"), (1000, "aaa")])
def test_a_switch_must_pay_for_twice_its_standard_error(error, advised, tmp_path):
    keys = study()
    costs = costs_of(keys, lambda year, _, __, s: 1e6 + (s == "b") * (-100 if year == 2 else 200))
    decision = decided(keys, tmp_path, costs, error=error)
    assert "".join(decision.policy["strategy"]) == advised
    assert decision.recommendation.expected_cost.mean == pytest.approx(3e6 - 100, abs=1e-3)
    assert decision.policy_cost.mean == pytest.approx(3e6 - 100 * (advised == "aba"), abs=1e-3)


def test_a_first_choice_that_only_wins_by_noisy_switches_is_not_recommended(tmp_path):
    keys = study(reviews=[0, 3])
    extra = {(0, "a"): -10, (3, "a"): 500}
    decision = decided(
        keys, tmp_path, costs_of(keys, lambda y, _, __, s: 1e6 + extra.get((y, s), 0)), error=1000
    )
    assert decision.recommendation.strategy == "b"
    assert list(decision.policy["strategy"]) == ["b", "b"]
    assert decision.recommendation.expected_cost.mean == decision.first_choices["mean"]["b"]
    assert decision.switching_saves.mean == 0


def test_the_replays_verdict_against_switching_is_saved_with_the_tables_and_only_for_that_case(tmp_path):
    near_twins = {"a": strategy(), "b": strategy(SPOT | {"lead_days": 63, "min_days": 12})}
    keys = study(
        turbines=20, life_years=12, reviews="yearly", strategies=near_twins, uncertainties={"r": rate()}
    )
    tables, doubted = tmp_path / "out" / "cost_tables.csv", None
    for seed in range(20):
        run = decided(keys, tmp_path, lifetimes=8, seed=seed, analysis=False)
        assert set(run.policy.query("year == 0")["strategy"]) == {run.recommendation.strategy}
        assert switches(run).empty or run.switching_saves.is_clearly_positive
        if any("tables favour switching" in warning for warning in run.warnings):
            doubted = run
            break
    assert switches(doubted).empty
    doubted.save(tables.parent, report=False)

    again = jackup.decide(jackup.load_study(saved(keys, tmp_path)), tables=tables, analysis=False)
    assert again.recommendation.strategy == doubted.recommendation.strategy
    assert again.to_dict()["policy"] == doubted.to_dict()["policy"]
    assert not any("other prices" in warning for warning in again.warnings)

    keys["uncertainties"] = {"r": rate(chances=(0.601, 0.399))}
    assert not switches(
        jackup.decide(jackup.load_study(saved(keys, tmp_path)), tables=tables, analysis=False)
    ).empty


def test_a_state_known_today_settles_the_first_choice(tmp_path):
    keys = study(reviews=[0], uncertainties={"p": price(known_from_year=0, chances=(0.3, 0.7))})
    cost = {("low", "a"): 1e6, ("low", "b"): 9e6, ("high", "a"): 3e6, ("high", "b"): 2e6}
    decision = decided(keys, tmp_path, costs_of(keys, lambda _, states, __, s: cost[states[0], s]))
    assert decision.recommendation.strategy == "b"
    assert decision.recommendation.expected_cost.mean == pytest.approx(0.3 * 1e6 + 0.7 * 2e6)
    assert decision.recommendation.lead.mean == pytest.approx(1e6)
    assert decision.warnings == ()
