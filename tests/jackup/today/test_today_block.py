"""The study's `today`: every command starts from it, its commitments bind, and its slips are refused by name."""

import json
import re
import shutil
from datetime import date

import pytest

import jackup
from tests.decision.studies import OWN, SPOT, price, rate, saved, strategy, study

LOG = "turbine,failed\nT1,2020-03-01\nT2,2021-06-14\nT3,2021-12-20\n"
FEE = 100_000


def farm(folder, today=None, **keys):
    """Commissioned in 2020, with six years of life. Two have passed."""
    keys = {"commissioned": date(2020, 1, 1), "turbines": 4, "lifetimes": 4, "reviews": [0]} | keys
    block = {} if today is None else {"today": {"date": date(2021, 12, 31), "strategy": "a"} | today}
    (folder / "log.csv").write_text(LOG)
    return jackup.load_study(saved(study(**keys) | block, folder))


def decide(loaded, **options):
    return jackup.decide(loaded, analysis=False, jobs=1, **options)


def idle(folder, today, a, **keys):
    """Nothing fails, so `b` is free, and all that is paid is for `a` and for leaving it."""
    return farm(folder, today, rates=(0,), strategies={"a": a, "b": strategy()}, **keys)


def numbers(decision):
    return decision.to_dict() | {"warnings": None}


def test_decide_gives_the_decision_of_update_with_the_same_facts(tmp_path):
    keys = {
        "strategies": {"a": strategy(), "b": strategy(OWN)},
        "uncertainties": {"r": rate(), "p": rate(learn_from_failures=False)},
        "reviews": [0, 4],
        "discount_rate": 0.06,
    }
    facts = {"since": date(2020, 2, 1), "down": {"m0": 1}, "evidence": {"p": "high"}}
    running = farm(tmp_path, {"log": "log.csv", **facts}, **keys)
    decided = decide(running)
    updated = jackup.update(
        farm(tmp_path, **keys), tmp_path / "log.csv", as_of="2021-12-31", current="a", analysis=False, **facts
    )
    assert numbers(decided) == numbers(updated.decision)
    assert (decided.today.action, decided.today.saving) == (updated.action, updated.saving)
    assert (decided.today.failures, decided.today.turbines_down) == (3, 1)
    from_the_block = jackup.update(running, analysis=False)
    assert from_the_block.decision.to_dict() == decided.to_dict()
    assert from_the_block.at_logged_rate == updated.at_logged_rate is not None


def test_the_options_of_update_win_over_the_block(tmp_path):
    block = {"log": "log.csv", "down": 2, "committed_until": date(2023, 6, 30), "where": "turbine!=T1"}
    result = jackup.update(farm(tmp_path, block), as_of="2021-07-01", current="b", down=0, analysis=False)
    assert (result.as_of, result.current, result.turbines_down) == (date(2021, 7, 1), "b", 0)
    assert result.failures == 1  # of T2. The block's filter still holds
    assert len(result.decision.first_choices) == 2
    assert any("today's committed_until can't apply" in warning for warning in result.warnings)


def test_a_contract_is_kept_to_its_last_day_which_is_a_chance_to_choose(tmp_path):
    contract = strategy(contract={"fee_per_turbine_year": FEE})
    decided = decide(idle(tmp_path, {"committed_until": date(2023, 6, 30)}, contract))
    assert decided.policy["strategy"].tolist() == ["a", "b"]
    assert decided.recommendation.expected_cost.mean == pytest.approx(4 * FEE * (365 + 181) / 365)
    assert decided.today.saving_for_life.mean == pytest.approx(4 * FEE * (184 + 2 * 365) / 365)
    assert decided.cash_flow["mean"].tolist() == pytest.approx([4 * FEE, 4 * FEE * 181 / 365, 0, 0])
    assert not decided.contracts["a"].worth_it
    extra = {name: cost.mean for name, cost in decided.today.next_choice.extra_cost.items()}
    assert extra == pytest.approx({"b": 0, "a": 4 * FEE * (184 + 2 * 365) / 365})


@pytest.mark.parametrize("keys", [{}, {"risk_tolerance": 1e6}])
def test_under_a_commitment_the_flips_are_those_of_the_next_choice(tmp_path, keys):
    """Nothing fails. For the last 3 years, it is 12 fees or 1,095 days' hire and a mobilisation."""
    contract = strategy(contract={"fee_per_turbine_year": 100_000})
    strategies = {"a": contract, "b": strategy({"hire": "term", "day_rate": 1000})}
    block = {"committed_until": date(2022, 12, 31)}
    decided = jackup.decide(farm(tmp_path, block, rates=(0,), strategies=strategies, **keys), jobs=1)
    found = decided.to_dict()["sensitivity"]
    assert {each["below"] + each["above"] for each in found["break_evens"]} == {"ab", "ba"}
    assert found["cost"] == pytest.approx(16 * 100_000)
    flips = {each["input"]: each["value"] for each in found["break_evens"]}
    assert flips == pytest.approx(
        {"fees": 1_495_000 / 12, "day_rates": 800 / 1095, "mobilisation": 105_000}, rel=1e-3
    )


def test_under_a_commitment_a_sweep_tells_the_next_choice(tmp_path):
    """One year of the contract is left, and then three of 4 fees or of 365 days' hire, after a mobilisation."""
    strategies = {
        "a": strategy(contract={"fee_per_turbine_year": 100_000}),
        "b": strategy({"hire": "term", "day_rate": 1000}),
    }
    loaded = farm(tmp_path, {"committed_until": date(2022, 12, 31)}, rates=(0,), strategies=strategies)
    swept = jackup.sweep(loaded, {"mobilisation_cost": [0, 400_000]}, jobs=1)
    assert [point["next_strategy"] for point in swept.to_dict()["points"]] == ["b", "a"]


@pytest.mark.parametrize(("exit_cost", "action"), [(500_000, "switch"), (700_000, "stay")])
def test_a_contract_is_left_early_only_if_its_exit_cost_is_below_the_fees(tmp_path, exit_cost, action):
    contract, fees = strategy(contract={"fee_per_turbine_year": FEE}), 4 * FEE * (365 + 181) / 365
    decided = decide(idle(tmp_path, {"committed_until": date(2023, 6, 30), "exit_cost": exit_cost}, contract))
    assert decided.today.action == action
    assert decided.first_choices["mean"].to_dict() == pytest.approx({"a": fees, "b": exit_cost})


@pytest.mark.parametrize("commit_years", [3, 10])  # the longer was signed before commissioning
def test_leaving_a_term_charter_costs_its_share_of_the_hire_still_owed(tmp_path, commit_years):
    hire = {"hire": "term", "day_rate": 1000, "commit_years": commit_years, "exit_share": 0.4}
    decided = decide(idle(tmp_path, {"committed_until": date(2023, 6, 30)}, strategy(hire)))
    owed = 1000 * (365 + 181)
    assert decided.first_choices["mean"].to_dict() == pytest.approx({"a": owed, "b": 0.4 * owed})


def test_a_commitment_bars_only_the_strategies_that_would_break_the_deal(tmp_path):
    strategies = {"a": strategy(), "b": strategy(SPOT | {"min_days": 5}), "c": strategy(switch_cost=1)}
    loaded = farm(tmp_path, {"committed_until": date(2023, 6, 30)}, strategies=strategies, reviews="yearly")
    problem = decide(loaded)._workings.process.problem
    assert [bool(mask[:, 1].any()) for mask in problem.allowed] == [False, False, True, True, True]
    assert problem.allowed[0][0].tolist() == [True, False, True]


def test_simulate_starts_from_the_turbines_down_and_the_vessel_on_order(tmp_path):
    def run(today):
        return jackup.simulate(idle(tmp_path, today, strategy()), jobs=1)

    waiting, ordered = run({"down": 1}), run({"down": 1, "on_order": {"jackup": date(2022, 1, 11)}})
    assert waiting.by_year.index.tolist() == [2, 3, 4, 5]
    assert waiting.downtime_hours["mean"]["vessel"] == pytest.approx(60 * 24, abs=9)
    assert ordered.downtime_hours["mean"]["vessel"] == pytest.approx(10 * 24, abs=9)
    assert [each.quantities["mean"]["call_outs"] for each in (waiting, ordered)] == [1, 0]


def test_a_part_in_stock_spares_the_wait_for_one(tmp_path):
    mode = {"m0": {"rate": 0, "repair_hours": 52, "vessel": "jackup", "parts_lead_days": 200}}
    waits = [
        jackup.simulate(farm(tmp_path, {"down": 1, "stock": {"m0": stock}}, failures=mode), jobs=1)
        for stock in (0, 1)
    ]
    assert [each.downtime_hours["mean"]["parts"] for each in waits] == pytest.approx([200 * 24, 0])


def test_money_is_discounted_to_today_and_a_switch_is_paid_for(tmp_path):
    contract = strategy(contract={"fee_per_turbine_year": FEE}, after="a", switch_cost=7000)
    loaded = farm(tmp_path, {}, rates=(0,), strategies={"a": strategy(), "b": contract}, discount_rate=0.1)
    cost = jackup.simulate(loaded, "b", jobs=1).cost["mean"]
    assert cost["total"] == pytest.approx(7000 + sum(4 * FEE / 1.1 ** (year + 0.5) for year in range(4)))
    assert cost["switching"] == 7000


def test_a_search_of_terms_starts_by_leaving_the_strategy_in_force(tmp_path):
    loaded = idle(tmp_path, {}, strategy())
    points = jackup.sweep(loaded, {"b.switch_cost": [1000, 5000]}, jobs=1).points
    assert points["strategy"].tolist() == ["b"] * 3
    assert points["expected_cost"].tolist() == pytest.approx([1000, 5000, 0])


def test_a_review_between_anniversaries_changes_no_cost_of_a_strategy_that_is_kept(tmp_path):
    plain, split = (
        jackup.simulate(farm(tmp_path, rates=(0.5,), reviews=reviews), "a", jobs=1).by_year
        for reviews in ([0], [date(2022, 4, 17), date(2022, 9, 1)])
    )
    assert split.to_numpy() == pytest.approx(plain.to_numpy())


def test_a_price_moves_once_a_year_however_many_reviews_the_year_has(tmp_path):
    flips = {"p": price(chances=(1, 0), transition=[[0, 1], [1, 0]], known_from_year=0)}
    plain, split = (
        decide(farm(tmp_path, rates=(0.5,), strategies=("a",), uncertainties=flips, reviews=reviews))
        for reviews in ([0], [date(2021, 4, 17)])
    )
    assert split.cash_flow["mean"].tolist() == pytest.approx(plain.cash_flow["mean"].tolist())
    assert split.policy_cost.mean == pytest.approx(plain.policy_cost.mean)


def test_dates_mean_the_same_as_their_study_years(tmp_path):
    def keys(review, end, step):
        return {
            "reviews": [0, review],
            "electricity_price": {0: 120, step: 50},
            "strategies": {"a": strategy(to_year=end), "b": strategy(from_year=review)},
            "uncertainties": {"r": rate(known_from_year=review)},
        }

    dated = farm(tmp_path, **keys(date(2023, 1, 1), date(2022, 12, 31), date(2024, 1, 1)))
    counted = farm(tmp_path, **keys(3, 3, 4))
    assert dated.review_years == counted.review_years
    assert dated.model_dump(exclude={"reviews"}) == counted.model_dump(exclude={"reviews"})
    assert not jackup.check(dated).warnings


def test_a_date_that_cannot_be_honoured_is_told(tmp_path):
    strategies = {"a": strategy(), "b": strategy(from_year=date(2022, 3, 1))}
    prices = {date(2020, 1, 1): 120, date(2023, 9, 1): 50}
    loaded = farm(tmp_path, electricity_price=prices, strategies=strategies, reviews="yearly")
    warnings = "\n".join(jackup.check(loaded).warnings)
    assert loaded.electricity_price == {"0": 120, "4": 50}
    assert "1 September 2023 is moved to the nearest, 1 January 2024" in warnings
    assert "no review on 1 March 2022, so no choice can use this before January 2023" in warnings


@pytest.mark.parametrize(
    ("today", "keys", "words"),
    [
        ({"date": date(2019, 5, 1)}, {}, "today.date: 2019-05-01 is before commissioning"),
        ({"date": date(2026, 5, 1)}, {}, "today.date: life ends on 2025-12-31"),
        ({"strategy": "aa"}, {}, "today.strategy: there is no strategy 'aa'"),
        ({"down": {"m9": 1}}, {}, "today.down.m9: there is no failure mode 'm9'"),
        ({"down": 5}, {}, "today.down: 5 turbines can't be down"),
        ({"stock": {"blade": 1}}, {}, "today.stock.blade: there is no part 'blade'"),
        ({"on_order": {"barge": date(2022, 2, 1)}}, {}, "today.on_order.barge: there is no vessel 'barge'"),
        ({"evidence": {"r": "odd"}}, {"uncertainties": {"r": rate()}}, "there is no state 'odd'"),
        ({"exit_cost": 1e6}, {}, "today.exit_cost: with no committed_until"),
        ({"log": "log.csv", "site": "shore"}, {}, "today.site shore: the study has no such site"),
        (None, {"reviews": [0, date(2019, 1, 1)]}, "reviews: 2019-01-01 is before commissioning"),
        (None, {"electricity_price": {date(2023, 1, 1): 50}}, "there is no value before January 2023"),
        (
            {"committed_until": date(2025, 1, 31)},
            {"strategies": {"a": strategy({"hire": "term", "commit_years": 1})}},
            "today.committed_until: a has commit_years of 1",
        ),
    ],
)
def test_slips_are_refused_by_name(tmp_path, today, keys, words):
    with pytest.raises(jackup.InputError, match=re.escape(words)):
        jackup.check(farm(tmp_path, today, **keys))


def test_a_date_needs_the_day_of_commissioning(tmp_path):
    keys = study(strategies={"a": strategy(), "b": strategy(from_year=date(2023, 1, 1))})
    with pytest.raises(jackup.InputError, match=r"b\.from_year: a date needs `commissioned`"):
        jackup.load_study(saved(keys, tmp_path))


def test_saved_tables_serve_the_same_today_and_no_other(tmp_path):
    today = {"date": date(2021, 8, 9), "committed_until": date(2023, 6, 30)}
    decide(farm(tmp_path, today)).save(tmp_path, report=False)
    for change, is_stale in (({}, False), ({"down": 1}, True)):
        warnings = decide(farm(tmp_path, today | change), tables=tmp_path / "cost_tables.csv").warnings
        assert any("tables were made for" in warning for warning in warnings) == is_stale


def test_the_log_is_never_overwritten(tmp_path):
    (tmp_path / "cost_tables.csv").write_text(LOG)
    with pytest.raises(jackup.InputError, match=r"cost_tables\.csv"):
        decide(farm(tmp_path, {"log": "cost_tables.csv"})).save(tmp_path, report=False)
    assert (tmp_path / "cost_tables.csv").read_text() == LOG


def test_a_stored_result_gives_a_report_in_dates_without_its_study_or_log(tmp_path):
    (inputs := tmp_path / "inputs").mkdir()
    today = {"log": str(inputs / "log.csv"), "committed_until": date(2023, 6, 30)}
    strategies = {"a": strategy(contract={"fee_per_turbine_year": 9e6}), "b": strategy(from_year=3)}
    decide(farm(inputs, today, strategies=strategies)).save(tmp_path / "out", report=False)
    shutil.rmtree(inputs)
    assert "inputs/" not in json.dumps(json.loads((tmp_path / "out/results.json").read_text())["report"])
    jackup.report(tmp_path / "out")
    page = re.sub(r"<[^>]+>", " ", (tmp_path / "out/report.html").read_text(encoding="utf-8"))
    assert "committed until 30 June 2023, and then switch to B" in page
    assert "switch to B in July 2023" in page
    assert not re.findall(r"\b[Yy]ears? \d\b.{0,20}|Year of life", page)
