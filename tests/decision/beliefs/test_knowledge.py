"""What knowledge, reviews and limits are worth, on hand-made tables."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

import jackup
from tests.decision.cases import CASES, MOVES, THREE, linked
from tests.decision.enumeration import Enumeration
from tests.decision.studies import costs_of, decided, drawn_costs, node, price, rate, strategy, study

pytestmark = pytest.mark.usefixtures("without_frontier")

YEARLY = {"life_years": 12, "reviews": "yearly", "turbines": 10}


def cost_of(keys, folder, costs):
    return decided(keys, folder, costs).recommendation.expected_cost.mean


@st.composite
def networks_of_uncertainties(draw):
    nodes = {}
    for name in "xyz":
        scales = draw(st.sampled_from(["failure_rate", "failure_rate", "electricity_price", None]))
        keys = (
            {"known_from_year": year}
            if (year := draw(st.sampled_from([None, None, 0, 1, 3]))) is not None
            else {}
        )
        if scales == "failure_rate":
            keys["modes"] = draw(st.sampled_from([["m0"], ["m1"], ["m0", "m1"]]))
            keys["learn_from_failures"] = draw(st.sampled_from([True, True, False]))
        elif scales and draw(st.booleans()):
            keys["transition"] = MOVES
        if parent := draw(st.sampled_from([None, *nodes])):
            chances = linked(*draw(st.sampled_from([(0.9, 0.2), (1, 0.5), (0, 1)])))
            keys |= {"given": [parent], "chances": chances}
        nodes[name] = node(scales, **keys)
    return {name: nodes[name] for name in draw(st.permutations("xyz"))}


@settings(max_examples=8)
@given(networks_of_uncertainties(), st.sampled_from([None, 5e6]), st.integers(0, 99))
def test_generated_networks_agree_with_enumeration(tmp_path, nodes, tolerance, seed):
    keys = study(rates=(0.02, 0.01), reviews=[0, 1, 3], uncertainties=nodes, risk_tolerance=tolerance)
    costs = drawn_costs(keys, seed)
    content, oracle = decided(keys, tmp_path, costs).to_dict(), Enumeration(keys, costs)
    totals, _ = oracle.follow(content)
    assert oracle.worth(totals) == pytest.approx(oracle.optimum(), rel=1e-6)
    assert oracle.chance @ totals == pytest.approx(content["policy_cost"]["mean"], rel=1e-6)


def test_revealed_costs_less_than_learned_and_learned_less_than_never_learned(tmp_path):
    ways = [
        {"known_from_year": 0},
        {"known_from_year": 1},
        {"known_from_year": 3},
        {},
        {"learn_from_failures": False},
    ]
    studies = [study(**YEARLY, uncertainties={"r": rate(chances=THREE, **way)}) for way in ways]
    costs = drawn_costs(studies[0])
    assert (np.diff([cost_of(keys, tmp_path, costs) for keys in studies]) > 0).all()


def test_more_reviews_cost_less_when_a_year_costs_the_same(tmp_path):
    def cost_with(step):
        keys = study(**YEARLY | {"reviews": list(range(0, 12, step))}, uncertainties={"r": rate()})
        a_year = {("low", "a"): 4e6, ("high", "a"): 18e6, ("low", "b"): 9e6, ("high", "b"): 10e6}
        return cost_of(keys, tmp_path, costs_of(keys, lambda _, states, __, s: step * a_year[states[0], s]))

    costs = [cost_with(step) for step in (12, 6, 3, 1)]
    assert costs[0] == pytest.approx(12 * (0.6 * 9e6 + 0.4 * 10e6))
    assert (np.diff(costs) < 0).all()


def threshold_study(turbines, factors):
    """After one year, `a` costs 10 if the rate is high, and `b` costs 6 if it is low."""
    keys = study(turbines=turbines, rates=[0.5], reviews=[0, 1], uncertainties={"r": rate(factors=factors)})
    later = {("high", "a"): 10e6, ("low", "b"): 6e6}
    costs = costs_of(
        keys, lambda year, states, _, s: later.get((*states, s), 0) if year else 1e6 * (s == "b")
    )
    low, high = (poisson(0.5 * turbines * factor) for factor in factors)
    counts = np.arange(2 * high.mean() + 50)
    regrets = 0.4 * 10e6 * high.pmf(counts), 0.6 * 6e6 * low.pmf(counts)
    return keys, costs, np.minimum(*regrets).sum(), int(np.argmax(regrets[0] > regrets[1]))


def test_the_threshold_is_where_bayes_rule_puts_it(tmp_path):
    keys, costs, expected, threshold = threshold_study(40, (0.8, 1.2))
    decision = decided(keys, tmp_path, costs)
    assert decision.recommendation.expected_cost.mean == pytest.approx(expected, rel=1e-9)
    assert list(decision.policy["when"][1:]) == [
        {"r": {"min_failures": 0, "max_failures": threshold - 1}},
        {"r": {"min_failures": threshold, "max_failures": None}},
    ]


def test_merged_counts_on_a_large_farm_are_close_and_owned_up_to(tmp_path):
    keys, costs, expected, threshold = threshold_study(10_000, (0.99, 1.02))
    decision = decided(keys, tmp_path, costs)
    assert expected <= decision.recommendation.expected_cost.mean < 1.002 * expected
    assert abs(decision.policy["when"][2]["r"]["min_failures"] - threshold) <= 2
    assert any("merged into classes" in warning for warning in decision.warnings)


def test_merged_counts_keep_their_distribution_over_many_reviews(tmp_path):
    keys = study(
        turbines=2000, rates=[0.5], reviews="yearly", uncertainties={"r": rate(factors=(0.99, 1.02))}
    )
    later = {("high", "a"): 10e6, ("low", "b"): 6e6}
    costs = costs_of(keys, lambda year, states, _, s: later.get((*states, s), 0) * (year == 5))
    counts = np.arange(10_000)
    by_hand = np.minimum(4e6 * poisson.pmf(counts, 5100), 3.6e6 * poisson.pmf(counts, 4950)).sum()
    assert cost_of(keys, tmp_path, costs) == pytest.approx(by_hand, rel=0.005)


def test_each_years_rows_add_up_to_1_and_lead_on_from_the_year_before(tmp_path):
    keys = study(**YEARLY, strategies="abc", uncertainties={"r": rate(), "p": price(known_from_year=4)})
    policy = decided(keys, tmp_path, drawn_costs(keys), error=2e4).policy
    np.testing.assert_allclose(policy.groupby("year")["probability"].sum(), 1, atol=1e-6)
    chosen, held = (
        policy.pivot_table("probability", "year", by, "sum", 0) for by in ("strategy", "previous")
    )
    np.testing.assert_allclose(chosen[held.columns][:-1], held, atol=1e-6)


def test_a_choice_that_leads_to_a_dead_end_is_not_offered_however_cheap(tmp_path):
    keys = CASES["a dead end"]
    decision = decided(keys, tmp_path, costs_of(keys, lambda *cell: 1 if cell[-1] == "trap" else 1e6))
    assert list(decision.first_choices.index) == ["a", "b"]


def test_a_review_with_no_allowed_strategy_is_refused_by_its_year(tmp_path):
    keys = study(strategies={"a": strategy(to_year=2), "b": strategy(from_year=4)})
    with pytest.raises(jackup.InputError, match="no strategy is allowed at the review in year 2"):
        decided(keys, tmp_path)


def test_a_count_keeps_one_name_when_a_rate_that_scales_it_is_revealed(tmp_path):
    keys = study(
        turbines=10, rates=(0.1, 0.1), uncertainties={"r": rate(), "q": rate(modes="m1", known_from_year=4)}
    )
    content = decided(keys, tmp_path, drawn_costs(keys)).to_dict()
    counts = {
        name for row in content["policy"] for name, asked in row["when"].items() if isinstance(asked, dict)
    }
    assert content["counted_modes"] == {"r (m0)": ["m0"], "r (m1)": ["m1"]}
    assert counts == set(content["counted_modes"])


def test_too_many_totals_are_refused_before_anything_is_simulated(tmp_path):
    keys = study(rates=[0.1] * 7, uncertainties={f"r{n}": rate(modes=f"m{n}") for n in range(7)})
    with pytest.raises(jackup.InputError, match="uncertainties: 7 separate totals of failures are too many"):
        decided(keys, tmp_path, progress=lambda *step: pytest.fail(f"it began {step}"))
