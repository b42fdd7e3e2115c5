"""The backlog as part of the state: on tables made by hand, and on a study that tempts the optimiser to shed it."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import jackup
from decision.framing.backlog import bands_for
from decision.policy.evaluation import evaluate, keeping
from decision.policy.one_switch import single_switches, switching_once
from tests.decision.studies import OWN, SPOT, decided, price, rate, saved, strategy, study

pytestmark = pytest.mark.usefixtures("without_frontier")

# `slow` leaves a queue half of the time, and a queue stays until `fast` clears it. A queue costs 10 a stage.
COSTS = {("slow", 0): 1, ("slow", 5): 11, ("fast", 0): 6, ("fast", 5): 8}
QUEUE_NEXT = {("slow", 0): 0.5, ("slow", 5): 1, ("fast", 0): 0, ("fast", 5): 0}
BY_HAND = study(strategies=("slow", "fast"))
ON_AND_OFF = study(
    turbines=60,
    rates=[0.17],
    life_years=14,
    reviews="yearly",
    lifetimes=100,
    strategies={
        "term": strategy({"hire": "term", "day_rate": 80_000}),
        "june": strategy({"hire": "campaign", "start_month": 6, "days": 20}),
    },
)


def from_hand_tables(folder, edit=lambda frame: frame):
    cells = [(0, 0, None, s) for s in ("slow", "fast")]
    cells += product((2, 4), (0, 5), ("slow", "fast"), ("slow", "fast"))
    frame = pd.DataFrame(cells, columns=["from_year", "turbines_waiting", "previous", "strategy"])
    pairs = list(zip(frame["strategy"], frame["turbines_waiting"], strict=True))
    queue = pd.Series([QUEUE_NEXT[pair] for pair in pairs]).where(frame["from_year"] < 4)
    frame = frame.assign(
        cost=[COSTS[pair] for pair in pairs], standard_error=0, next_0=1 - queue, next_5=queue
    )
    edit(frame).to_csv(path := folder / "tables.csv", index=False)
    return jackup.decide(jackup.load_study(saved(BY_HAND, folder)), tables=path)


def test_the_policy_on_tables_with_a_backlog_is_that_of_a_hand_sum(tmp_path):
    # From the last review, it costs 1 with no queue and 8 with one. From the second, min(1 + 4.5, 6 + 1) = 5.5
    # and min(11 + 8, 8 + 1) = 9. So starting slow costs 1 + 7.25, and starting fast 6 + 5.5.
    decision = from_hand_tables(tmp_path)
    assert decision.first_choices["mean"].to_dict() == pytest.approx({"slow": 8.25, "fast": 11.5})
    assert decision.fixed_strategies["mean"].to_dict() == pytest.approx({"slow": 1 + 6 + 8.5, "fast": 18})
    rules = [tuple(row.values())[1:] for row in decision.to_dict()["policy"] if row["year"] == 4]
    assert rules == [
        ("slow", {}, "slow", 0.25, {"min": 0, "max": 4}),
        ("slow", {}, "fast", 0.25, {"min": 5, "max": None}),
        ("fast", {}, "slow", 0.5),  # no queue can follow `fast`, so none is named
    ]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda t: t.drop(columns="next_5"), "line 2: the next_ columns must give chances that add up to 1"),
        (lambda t: t.rename(columns={"next_5": "next_6"}), "backlogs that have rows at the next review"),
        (lambda t: t.replace({"turbines_waiting": {5: 4.5}}), "4.5 is no whole number"),
        (
            lambda t: t.drop(index=8),
            r"no cost for year 2, turbines_waiting 5\+, previous fast, strategy slow",
        ),
    ],
)
def test_a_fault_in_the_backlogs_columns_is_refused_by_name(tmp_path, edit, message):
    with pytest.raises(jackup.InputError, match=message):
        from_hand_tables(tmp_path, edit)


@pytest.mark.parametrize("turbines", [1, 2, 11, 60, 10_000])
def test_bands_start_at_0_and_never_pass_the_farm(turbines):
    bands = bands_for(turbines)
    assert (bands[0], len(bands)) == (0, min(turbines + 1, 12))
    assert (np.diff(bands) > 0).all()
    assert bands[-1] <= turbines


@pytest.fixture(scope="module")
def on_and_off(tmp_path_factory):
    return decided(ON_AND_OFF, tmp_path_factory.mktemp("on_and_off"))


def test_a_charter_that_is_taken_on_and_off_costs_what_the_tables_promised(on_and_off):
    promised, replayed = on_and_off.policy_cost, on_and_off.risk.cost
    assert abs(promised.mean - replayed.mean) < 0.015 * replayed.mean + 2 * replayed.standard_error
    assert on_and_off.recommendation.basis == "tables"
    assert replayed.mean < 0.85 * on_and_off.fixed_strategies["mean"].min()


def test_it_is_taken_on_when_the_queue_is_long_and_just_one_rule_fits_each_queue(on_and_off):
    rows = [row for row in on_and_off.to_dict()["policy"] if (row["year"], row["previous"]) == (6, "june")]
    limits = [row["turbines_waiting"] for row in rows]
    assert [row["strategy"] for row in rows] == ["june", "term"]
    assert (limits[0]["min"], limits[0]["max"] + 1, limits[1]["max"]) == (0, limits[1]["min"], None)
    np.testing.assert_allclose(on_and_off.policy.groupby("year")["probability"].sum(), 1, atol=1e-6)


def test_a_fixed_strategy_costs_the_same_however_many_reviews_it_is_kept_through(on_and_off, tmp_path):
    once = decided(ON_AND_OFF | {"reviews": [0]}, tmp_path).fixed_strategies
    np.testing.assert_allclose(on_and_off.fixed_strategies["mean"], once["mean"], rtol=1e-9)
    np.testing.assert_allclose(
        on_and_off.fixed_strategies["standard_error"], once["standard_error"], rtol=0.25
    )


def test_where_the_tables_cannot_agree_the_headline_is_the_replays(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "decision.tables.filling._MOST_CELLS_WITH_A_BACKLOG", 0
    )  # so one band holds every queue
    monkeypatch.setattr("decision.policy.refinement.MOST_ROUNDS", 1)
    monkeypatch.setattr("decision.policy.advice.Adviser._saving", lambda *_: (jackup.Estimate(1, 0), True))
    decision = decided(ON_AND_OFF, tmp_path)
    assert abs(decision.policy_cost.mean / decision.risk.cost.mean - 1) > 0.05
    assert (decision.recommendation.basis, decision.recommendation.expected_cost) == (
        "replay",
        decision.risk.cost,
    )
    assert any("is the replay's" in warning for warning in decision.warnings)


@pytest.mark.parametrize("reviews", [[0], [0, 3], "yearly"])
def test_a_risk_tolerance_sees_random_variation_in_failures(tmp_path, reviews):
    """Parts are the only cost, so it is 1m times a Poisson count, whose certainty equivalent is τλ(exp(1m/τ) − 1)."""
    free = strategy({"hire": "term", "day_rate": 0})
    keys = study(
        turbines=50, rates=[0.1], strategies={"a": free, "b": free}, reviews=reviews, electricity_price=0
    )
    keys["failures"]["m0"] |= {"parts_cost": 1e6, "repair_hours": 1}
    keys["vessels"]["jackup"] = {"type": "lift"}
    found = decided(keys | {"risk_tolerance": 5e6, "lifetimes": 1000}, tmp_path).recommendation
    sure, by_hand = found.certainty_equivalent, 5e6 * 30 * np.expm1(0.2)
    assert abs(sure.mean - by_hand) < 3 * sure.standard_error < 0.4 * (by_hand - 30e6)


def test_a_risk_averse_owner_pays_a_little_more_for_a_steady_cost(tmp_path):
    strategies = {"spot": strategy(), "term": strategy({"hire": "term", "day_rate": 41_000})}
    keys = study(turbines=60, rates=[0.17], strategies=strategies, reviews=[0], life_years=20, lifetimes=200)
    neutral, averse = (decided(keys | {"risk_tolerance": each}, tmp_path) for each in (None, 1e7))
    assert (neutral.recommendation.strategy, averse.recommendation.strategy) == ("spot", "term")
    assert not any("rests on about" in warning for warning in averse.warnings)
    timid = decided(keys | {"risk_tolerance": 1e3, "lifetimes": 30}, tmp_path)
    assert any("rests on about 1 lifetime." in warning for warning in timid.warnings)
    replayed = averse.to_dict()["outcomes"]["fixed"]
    assert replayed["term"]["risk"]["certainty_equivalent"] < replayed["spot"]["risk"]["certainty_equivalent"]
    averse.save(tmp_path / "out", report=False)
    again = jackup.decide(averse._workings.study, tables=tmp_path / "out" / "cost_tables.csv")
    assert again.recommendation.certainty_equivalent.mean == pytest.approx(
        averse.recommendation.certainty_equivalent.mean
    )


def test_the_best_single_switch_is_the_best_of_them_all_evaluated_one_by_one(tmp_path):
    nodes = {"r": rate(), "p": price(transition=[[0.7, 0.3], [0.2, 0.8]], known_from_year=2)}
    strategies = ON_AND_OFF["strategies"] | {"late": strategy(from_year=3)}
    keys = ON_AND_OFF | {"life_years": 5, "lifetimes": 8, "uncertainties": nodes, "strategies": strategies}
    workings = decided(keys, tmp_path)._workings
    process, stages = workings.process, workings.process.problem.stages

    def cost(policy):
        return workings.cost(evaluate(process, workings.tables, policy)).mean

    for first in (0, 1):
        each = [
            cost([*keeping(first, stages[:stage]), *keeping(then, stages[stage:])])
            for stage, then in product(stages[1:], range(3))
            if then != first and process.problem.allowed[stage][first, then]
        ]
        found = single_switches(process, workings.tables.means, [first], None)
        assert list(found.values()) == pytest.approx(sorted(each))
        assert cost(switching_once(next(iter(found)), stages)) == pytest.approx(min(each))


@pytest.mark.parametrize(
    ("learning", "is_warned"),
    [
        ({"learn_from_failures": False}, True),
        ({}, False),
        ({"learn_from_failures": False, "known_from_year": 1}, False),
    ],
)
def test_a_rate_that_the_queue_would_show_is_not_left_unlearned_in_silence(tmp_path, learning, is_warned):
    strategies = {"spot": strategy(SPOT), "own": strategy(OWN | {"resale_loss": 0.2})}
    nodes = {"r": rate(factors=(0.1, 3), **learning)}
    keys = ON_AND_OFF | {"life_years": 4, "lifetimes": 8, "strategies": strategies, "uncertainties": nodes}
    assert any("Remove the key" in warning for warning in decided(keys, tmp_path).warnings) == is_warned
