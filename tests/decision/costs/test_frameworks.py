"""Framework agreements against hand sums. A job takes 48 hours, at 1,000 an hour and 100,000 a call-out."""

import pytest
from pytest import approx

import jackup
from decision.tables.repricing import Pricing
from jackup.study.model import Study
from tests.decision.cases import MOVES
from tests.decision.costs.test_long_hires import RISING, decided, market
from tests.decision.costs.test_money import mid_years
from tests.simulators.operations.scripted import BOAT, DAY, LIFT, SPOT, TERM, YEAR, lived, simulated, study

FRAMEWORK = SPOT | {"lead_days": 2, "retainer_per_year": 5e5, "commit_years": 3}
SLOW = SPOT | {"lead_days": 60}
FAILING = LIFT | {"rate": 0.5}


def test_each_vessel_pays_the_retainer_from_mid_year_and_its_hire_only_when_called():
    life = lived(study(FRAMEWORK | {"count": 2}, life_years=3, discount_rate=0.1), [(0, 0)])
    first, *later = mid_years(0.1, range(3))
    assert life.vessel_costs == approx([(1e6 + 148_000) * first, *(1e6 * each for each in later)])
    assert life.hours("vessel arrives") == [2 * DAY]


@pytest.mark.parametrize(
    ("terms", "factors"),
    [
        ({}, [2, 2, 2, 5, 6]),
        ({"commit_years": 1.25}, [2, 3, 4, 5, 6]),
        ({"commit_years": 1.75}, [2, 2, 4, 5, 6]),
        ({"commit_years": None}, [2, 2, 4, 4, 4]),
        ({"indexed": True}, [2, 3, 4, 5, 6]),
    ],
)
def test_the_agreed_rate_is_the_market_of_its_signing_while_it_binds(terms, factors):
    keys = study(SPOT, FRAMEWORK | terms, life_years=6, reviews=[0, 1, 3], day_rates=RISING)
    life = lived(keys, [(year * YEAR + 180 * DAY, 0) for year in range(1, 6)], strategies=[0, 1, 1])
    assert life.vessel_costs == approx([0, *(6e5 + 48_000 * factor for factor in factors)])


def test_the_agreed_rate_binds_in_a_falling_market_too():
    keys = study(FRAMEWORK, life_years=3, day_rates={"factors_by_year": {"0": 1, "1": 0.5}})
    assert lived(keys, [(YEAR, 0)]).vessel_costs[1] == approx(6e5 + 48_000)


@pytest.mark.parametrize("share", [1, 0.4])
def test_leaving_early_and_the_end_of_life_cost_the_retainer_still_owed_on_that_day(share):
    keys = study(SPOT, FRAMEWORK | {"exit_share": share}, life_years=4, reviews="yearly", discount_rate=0.1)
    expected = 1 / 1.1**0.5 + share * 2 / 1.1 + 1 / 1.1**3.5 + share * 2 / 1.1**4
    assert lived(keys, strategies=[1, 0, 0, 1]).total == approx(5e5 * expected)


def test_another_batch_size_keeps_the_agreement_and_another_lead_time_breaks_it():
    keys = study(
        FRAMEWORK, FRAMEWORK | {"batch": 2}, FRAMEWORK | {"lead_days": 1}, life_years=3, reviews=[0, 1]
    )
    assert lived(keys, strategies=[0, 1]).total == approx(3 * 5e5)
    assert lived(keys, strategies=[0, 2]).total == approx(6 * 5e5)


def test_a_policy_hops_on_and_off_only_if_nothing_binds_it():
    """Output is dear in year 2 alone. There the framework saves about 12 × 0.5 × 45 days × 24 × 5 × 600 = 19m."""

    def years_held(commit_years):
        terms = FRAMEWORK | {"retainer_per_year": 7e6, "commit_years": commit_years}
        prices = {"0": 10, "2": 600, "3": 10}
        keys = study(
            SLOW, terms, turbines=12, mode=FAILING, life_years=5, reviews="yearly", electricity_price=prices
        )
        decision = decided(keys, 16)
        assert decision.risk.cost.mean == approx(
            decision.policy_cost.mean, abs=4 * decision.risk.cost.standard_error
        )
        return decision.policy.query("strategy == 's1'").probability.sum()

    assert years_held(1) > 0.7
    assert years_held(5) < 0.3


@pytest.mark.parametrize("reviews", [[0], [0, 2], "yearly"])
@pytest.mark.parametrize("retainer", [0, 4e5])
def test_a_full_run_at_the_break_even_retainer_saves_nothing(reviews, retainer):
    def verdict(retainer):
        terms = FRAMEWORK | {"retainer_per_year": retainer, "commit_years": 5, "exit_share": 0.3}
        keys = study(SLOW, terms, mode=FAILING, life_years=4, reviews=reviews, discount_rate=0.07)
        return decided(keys | {"electricity_price": {"0": 150, "2": 5}}, 8).frameworks["s1"]

    first = verdict(retainer)
    assert first.saves.mean > 5e5
    # Tables with a backlog are refined around the policy, which the retainer moves.
    assert verdict(first.break_even_retainer.mean).saves.mean == approx(
        0, abs=1e5 if reviews == "yearly" else 10
    )


def test_the_break_even_retainer_of_a_fixed_choice_is_its_saving_spread_over_the_years():
    keys = study(SLOW, FRAMEWORK, mode=FAILING, life_years=3)
    decision = jackup.decide(Study.model_validate(keys), lifetimes=8, jobs=1)
    spot, framework = (simulated(keys, 8, strategy=name).cost["mean"]["total"] for name in ("s0", "s1"))
    found = decision.to_dict()["frameworks"]["s1"]
    assert found["break_even_retainer"]["mean"] == approx(5e5 + (spot - framework) / 3)
    bar = next(bar for bar in decision.to_dict()["sensitivity"]["tornado"] if bar["input"] == "retainer")
    assert bar["low"]["cost"] == approx(framework - 0.25 * 3 * 5e5)


def test_a_framework_in_force_owes_its_retainer_until_its_last_day_and_is_judged_from_then():
    """Nothing fails. It binds for two more years, whatever the crew boat is signed for."""
    today = {"date": "2022-12-31", "strategy": "s1", "committed_until": "2024-12-31"}
    keys = study(
        SPOT, FRAMEWORK | {"exit_share": 0.5}, life_years=8, reviews="yearly", commissioned="2020-01-01"
    )
    keys["vessels"] = keys["vessels"] | {"boat": BOAT}
    for strategy in keys["strategies"].values():
        strategy["vessels"]["boat"] = TERM | {"day_rate": 0, "commit_years": 8}
    decision = decided(keys | {"today": today})
    assert decision.first_choices["mean"].to_dict() == approx({"s0": 0.5 * 2 * 5e5, "s1": 1.5 * 5e5})
    assert decision.frameworks["s1"].from_year == 5


def test_a_strategy_with_two_frameworks_has_a_verdict_on_each():
    keys = study(SLOW, FRAMEWORK, mode=FAILING)
    keys["vessels"] = keys["vessels"] | {"boat": BOAT}
    keys["strategies"]["s1"]["vessels"]["boat"] = FRAMEWORK
    decision = decided(keys)
    assert list(decision.frameworks) == ["s1.ship", "s1.boat"]


def test_repricing_scales_the_retainer_and_what_is_owed_of_it():
    def tables(retainer):
        terms = FRAMEWORK | {"retainer_per_year": retainer, "commit_years": 5}
        return decided(study(SPOT, terms, life_years=3, reviews=[0, 1], discount_rate=0.1))._workings.tables

    keys = study(SPOT, FRAMEWORK | {"commit_years": 5}, life_years=3, reviews=[0, 1], discount_rate=0.1)
    repricer = jackup.decide(Study.model_validate(keys), lifetimes=2, jobs=1)._workings.tables.repricer
    for repriced, run in zip(repricer.costs([Pricing(0.1, {"retainer": 2})]), tables(1e6).means, strict=True):
        assert repriced[0] == approx(run)


def test_the_tables_price_an_agreed_rate_in_a_moving_market():
    terms = FRAMEWORK | {"retainer_per_year": 0, "commit_years": 4, "day_rate": 1e6}
    moving = market(transition=MOVES, known_from_year=0)
    keys = study(terms, turbines=20, mode=FAILING, life_years=4, reviews="yearly", uncertainties=moving)
    as_signed = decided(keys | {"reviews": [0]}, 60).policy_cost.mean
    assert decided(keys, 60).policy_cost.mean == approx(as_signed, rel=0.02)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (SPOT | {"commit_years": 2}, "Give its retainer_per_year"),
        (SPOT | {"indexed": True}, "Give its retainer_per_year"),
        (SPOT | {"retainer_per_year": 1e5, "exit_share": 0.5}, "Give commit_years"),
    ],
)
def test_terms_that_need_another_key_are_refused(terms, words):
    with pytest.raises(ValueError, match=words):
        Study.model_validate(study(terms))
