"""Repriced results and break-even values, against full runs with the input changed in the study."""

import json
import math
from copy import deepcopy

import numpy as np
import pytest

import jackup
import networks
from decision.analysis.sensitivity.inputs import Input
from decision.tables.repricing import Pricing
from jackup.commands.decide.summary import say_decision
from tests.decision.cases import CASES, THREE
from tests.decision.studies import (
    OWN,
    SPOT,
    costs_of,
    decided,
    drawn_costs,
    price,
    rate,
    saved,
    strategy,
    study,
    with_every_cost,
)
from tests.jackup.commands.test_tugs import TOW, floating
from tests.jackup.commands.update import updating
from tests.jackup.reporting.reports import document

pytestmark = pytest.mark.usefixtures("without_frontier")

KEYS = {
    "running_cost": "running_cost_per_day",
    "parts": "parts_cost",
    "technicians": "cost_per_year",
    "fees": "fee_per_turbine_year",
    "monitoring": "cost_per_turbine_year",
    "resale_loss": "resale_loss",
    "switch_costs": "switch_cost",
    "charter_out": "utilisation",
    "liability_cap": "liability_cap",
}


def scaled(keys, name, factor):
    if not isinstance(keys, dict):
        return keys
    return {key: its * factor if key == name else scaled(its, name, factor) for key, its in keys.items()}


def changed(keys, row, value):
    """The study as a user would edit it, for a value of the input of a row of the results."""
    keys, name = deepcopy(keys), row["input"]
    if name == "probability":
        for state, entry in keys["uncertainties"][row["uncertainty"]]["states"].items():
            rest = entry["probability"] * (1 - value) / (1 - row["base"])
            entry["probability"] = value if state == row["state"] else rest
    elif name in ("mobilisation", "vessel_value"):
        keys["vessels"]["jackup"]["value" if name == "vessel_value" else "mobilisation_cost"] = value
    elif name in KEYS:
        return scaled(keys, KEYS[name], value / row["base"])
    elif name == "day_rates":
        steps = keys.get("day_rates", {}).get("factors_by_year", {0: 1})
        keys["day_rates"] = {"factors_by_year": {year: factor * value for year, factor in steps.items()}}
    elif row["unit"] == "factor":
        keys[name] = {year: step * value for year, step in keys[name].items()}
    else:
        keys[name] = value
    return keys


def first_costs(decision):
    return decision.first_choices.iloc[:, -1 if decision.recommendation.certainty_equivalent else 0]


def assert_is_the_full_run(end, choice, decision):
    costs = first_costs(decision)
    assert (end["choice"], end["cost"]) == (costs.idxmin(), pytest.approx(costs.min(), rel=1e-9))
    assert end["regret"] == pytest.approx(costs[choice] - costs.min(), abs=0.1)
    assert end["flips"] == (end["choice"] != choice)


@pytest.fixture
def prices_only(monkeypatch):
    """With no allowance of work, just the tornado's prices are solved."""
    monkeypatch.setattr("decision.analysis.sensitivity.solver._MOST_ALLOWANCE", 0)


@pytest.mark.usefixtures("prices_only")
def test_every_repriced_cell_is_that_of_a_full_run(tmp_path, monkeypatch):
    # Repricing holds fixed the states that the tables were filled from, which refinement chooses by the prices.
    monkeypatch.setattr("decision.policy.refinement.MOST_ROUNDS", 1)
    keys = with_every_cost(reviews=[0, 1, 2, 5])
    repricer = decided(keys, tmp_path, analysis=True)._workings.tables.repricer
    edits = {"discount_rate": 0.11, "electricity_price": 1.75, "day_rates": 0.6, "mobilisation": 1.2e6}
    for name, value in (edits | {"vessel_value": 1.4e8}).items():
        keys = changed(keys, {"input": name, "unit": "factor" if name == "electricity_price" else ""}, value)
    factors = {"day_rates": 0.6, "mobilisation": 3, "vessel_value": 1.4}
    on_the_grid, off_it = (Pricing(0.11, factors | {"electricity_price": each}) for each in (1.75, 1.8))
    dearer = changed(keys, {"input": "electricity_price", "unit": "factor"}, 1.8 / 1.75)
    for pricing, its, tolerance in ((on_the_grid, keys, 1e-3), (off_it, dearer, 2000)):
        full = decided(its, tmp_path)._workings.tables.costs
        for repriced, table in zip(repricer.costs([pricing]), full, strict=True):
            np.testing.assert_allclose(repriced[0], table.mean, rtol=0, atol=tolerance)


@pytest.mark.usefixtures("prices_only")
def test_each_end_of_the_tornado_is_a_full_run_with_a_risk_tolerance_too(tmp_path):
    keys = with_every_cost(risk_tolerance=2e7, lifetimes=4, reviews=[0, 2])
    found = decided(keys, tmp_path, analysis=True).to_dict()["sensitivity"]
    assert (len(found["tornado"]), found["measure"]) == (13, "certainty_equivalent")
    for number, bar in enumerate(found["tornado"]):
        end = bar["low" if number % 2 else "high"]
        assert_is_the_full_run(end, found["choice"], decided(changed(keys, bar, end["value"]), tmp_path))


def money_keys():
    """Those that the schema bounds as it does an amount of money."""
    schema = jackup.Study.model_json_schema()
    fields = (
        pair for model in (schema, *schema["$defs"].values()) for pair in model.get("properties", {}).items()
    )
    return {name for name, field in fields if "1000000000000000" in json.dumps(field)}


@pytest.mark.usefixtures("prices_only")
def test_every_money_key_of_the_schema_moves_a_bar(tmp_path):
    keys = with_every_cost(reviews=[0, 2], life_years=4, lifetimes=2, electricity_price=120, uncertainties={})
    own = keys["strategies"]["own"] | {"switch_cost": 3e5, "from_year": 2}
    monitoring = {"share_seen": 0.5, "days_ahead": 30, "cost_per_turbine_year": 5000}
    maker = keys["strategies"]["maker"] | {
        "to_year": 2,
        "monitoring": monitoring,
        "vessels": keys["strategies"]["quoted"]["vessels"],
    }
    del maker["after"]
    keys |= {"strategies": {"maker": maker, "own": own}, "day_rates": {}}
    cover = {"premium_per_year": 4e5, "modes": ["m0"]}
    towing = {
        "vessels": {"tugs": TOW["vessels"]["tugs"] | {"retainer_per_year": 2e5}},
        "insurance": cover,
    }
    plain = {"reviews": [0], "life_years": 2, "lifetimes": 2}
    ports = [{"distance_km": 100, fee: 3e4} for fee in ("fee_per_day", "fee_per_call", "fee_per_year")]
    today = {"date": "2020-12-31", "strategy": "dear", "committed_until": "2022-12-31", "exit_cost": 1e5}
    dear = strategy(contract={"fee_per_turbine_year": 5e6})
    studies = [
        keys,
        *(floating(port=port, strategies={"tow": towing}, **plain) for port in ports),
        study(
            strategies={"dear": dear, "spot": strategy()}, commissioned="2020-01-01", today=today, lifetimes=2
        )
        | {"fixed_cost_per_turbine_year": 1e4, "reviews": [0]},
    ]
    # These are no prices. The last two act on each event, and the two before belong to a life extension.
    others = {
        "budget",
        "max_cvar95",
        "risk_tolerance",
        "cost",
        "running_cost_per_year",
        "deductible",
        "limit",
    }
    names = money_keys() - others | {"electricity_price", "resale_loss"}
    assert names > {"day_rate", "running_cost_per_day"}
    for its in studies:
        found = decided(its, tmp_path, analysis=True).to_dict()["sensitivity"]
        for name in sorted(name for name in names if scaled(its, name, 1.25) != its):
            dearer = decided(scaled(its, name, 1.25), tmp_path).recommendation.expected_cost.mean
            assert dearer != pytest.approx(found["cost"], rel=1e-9), name
            assert any(math.isclose(bar["high"]["cost"], dearer) for bar in found["tornado"]), name
            names.remove(name)
    assert not names, "give one of this test's studies these"


@pytest.mark.usefixtures("prices_only")
def test_a_bar_has_the_studys_own_figure_and_a_resale_loss_stops_at_the_whole(tmp_path):
    keys = study(reviews=[0], lifetimes=2, strategies={"own": strategy(OWN | {"resale_loss": 0.9})})
    decision = decided(keys, tmp_path, analysis=True)
    bars = decision.tornado[["unit", "low_value", "base", "high_value"]]
    assert list(bars.loc["Running cost"]) == ["money_per_day", 11_250, 15_000, 18_750]
    assert list(bars.loc["Resale loss"]) == ["fraction", pytest.approx(0.675), 0.9, pytest.approx(1)]
    assert list(bars.loc["Discount rate"]) == ["fraction", 0, 0, 0.05]
    report = document(decision)
    said = [*report.sentences, *(s.finding for s in report.sections), *(c.title for c in report.charts())]
    assert not [words for words in said if "holds" in words or "displaces" in words]


def test_the_case_study_leads_with_its_discount_rate_and_not_with_day_rates_halving():
    flips = jackup.decide(jackup.load_study(), lifetimes=40).break_evens
    assert (flips.index[0], flips["value"].iloc[0]) == ("Discount rate", pytest.approx(0.058, abs=0.01))
    assert flips.loc["Day rates", "value"] == pytest.approx(0.54, abs=0.06)


def test_a_price_that_halves_is_as_far_off_as_one_that_doubles():
    varied = Input("day_rates", 1, 0.25, (0.25, 4))
    assert [varied.steps_to(factor) for factor in (0.5, 2, 1.25)] == pytest.approx(
        [3.106, 3.106, 1], abs=1e-3
    )


@pytest.mark.usefixtures("prices_only")
@pytest.mark.parametrize("tolerance", [None, 4e7])
def test_with_a_backlog_and_coarser_counts_the_base_is_the_headline(tolerance, tmp_path, monkeypatch):
    monkeypatch.setattr("decision.analysis.sensitivity.solver._CLASSES_BESIDE_A_BACKLOG", 6)
    keys = in_the_balance(reviews=[0, 2, 4], uncertainties={"r": rate()}, risk_tolerance=tolerance)
    decision = decided(keys, tmp_path, analysis=True)
    found, costs = decision.to_dict()["sensitivity"], first_costs(decision)
    assert (found["choice"], found["cost"]) == (costs.idxmin(), pytest.approx(costs.min(), rel=1e-12))
    bar = next(bar for bar in found["tornado"] if bar["input"] == "running_cost")
    full = decided(changed(keys, bar, bar["high"]["value"]), tmp_path)
    assert bar["high"]["cost"] == pytest.approx(first_costs(full).min(), rel=0.005)


def in_the_balance(**keys):
    strategies = {"own": strategy(OWN), "spot": strategy(SPOT | {"batch": 2})}
    usual = {"life_years": 12, "reviews": [0, 4], "discount_rate": 0.04, "lifetimes": 20}
    nodes = {"r": rate(known_from_year=4, factors=(0.5, 1.3))}
    return study(turbines=50, rates=[0.2], strategies=strategies, **usual | {"uncertainties": nodes} | keys)


def test_on_either_side_of_a_break_even_a_full_run_advises_the_two_choices(tmp_path):
    keys = in_the_balance(reviews=[0])
    found = decided(keys, tmp_path, analysis=True).to_dict()["sensitivity"]
    assert len({flip["input"] for flip in found["break_evens"]}) == 6  # a dearer vessel raises both alike
    for flip in found["break_evens"]:
        sides = (decided(changed(keys, flip, flip["value"] * f), tmp_path) for f in (0.999, 1.001))
        assert [side.recommendation.strategy for side in sides] == [flip["below"], flip["above"]]
        assert flip["below"] != flip["above"]


def test_with_later_switches_the_break_evens_and_the_map_are_those_of_full_runs(tmp_path):
    keys = in_the_balance()
    found = decided(keys, tmp_path, analysis=True).to_dict()["sensitivity"]
    for flip in found["break_evens"][:3]:
        sides = (decided(changed(keys, flip, flip["value"] * f), tmp_path) for f in (0.999, 1.001))
        assert [first_costs(side).idxmin() for side in sides] == [flip["below"], flip["above"]]
    x, y, choices, leads = found["map"].values()
    assert {name for row in choices for name in row} == {"own", "spot"}
    for i, j in ((1, 12), (13, 2)):
        costs = first_costs(decided(changed(changed(keys, x, x["values"][i]), y, y["values"][j]), tmp_path))
        assert (choices[j][i], leads[j][i]) == (costs.idxmin(), pytest.approx(costs.max() - costs.min()))


def test_a_break_evens_error_is_about_its_spread_between_seeds(tmp_path):
    keys = in_the_balance(reviews=[0], uncertainties={}, life_years=8)
    runs = [
        decided(keys, tmp_path, seed=seed, analysis=True).break_evens.loc["Day rates"] for seed in range(8)
    ]
    spread, error = (
        np.std([run["value"] for run in runs], ddof=1),
        np.mean([run["standard_error"] for run in runs]),
    )
    assert 0.5 < spread / error < 2


def test_from_tables_a_break_even_chance_is_the_hand_sum_and_prices_are_said_to_be_left_out(tmp_path):
    keys = study(reviews=[0], uncertainties={"p": price(), "q": price()})

    def cost(_year, states, _previous, choice):
        return 150 if choice == "b" else 100 + 80 * (states[0] == "high") + 10 * (states[1] == "high")

    decision = decided(keys, tmp_path, costs_of(keys, cost), analysis=True)
    found = decision.to_dict()["sensitivity"]
    assert list(decision.break_evens["words"]) == ["b wins if the chance that p is high is above 57.5%"]
    assert decision.break_evens["value"].item() == pytest.approx((150 - 104) / 80)
    assert list(decision.tornado["swing"]) == pytest.approx([0.3 * 80, 0.3 * 10])
    x, y, choices, _ = found["map"].values()
    assert choices == [["ab"[80 * p + 10 * q > 50 + 1e-9] for p in x["values"]] for q in y["values"]]
    assert found["left_out"][0].startswith("Prices and the discount rate are not varied: a file")


@pytest.mark.parametrize("case", ["a signal", "limits", "moving, parent of the rate", "an impossible state"])
@pytest.mark.parametrize("approximate", [False, True])
def test_other_probabilities_give_what_a_study_with_them_gives(case, approximate, tmp_path, monkeypatch):
    keys = deepcopy(CASES[case])
    if approximate:
        monkeypatch.setattr("decision.policy.diagram._MOST_CELLS_WITH_HIDDEN_STATES", 0)
        keys["risk_tolerance"] = 4e6
    costs = drawn_costs(keys)
    found = decided(keys, tmp_path, costs, analysis=True).to_dict()["sensitivity"]
    (bar,) = found["tornado"]
    full = decided(changed(keys, bar, bar["high"]["value"]), tmp_path, costs)._workings
    assert bar["high"]["cost"] == pytest.approx(full.adviser.objective(full.advice.optimum).mean, rel=1e-9)


def test_if_the_first_choice_goes_by_a_known_state_the_break_even_is_where_the_likeliest_changes(tmp_path):
    keys = study(reviews=[0], uncertainties={"p": price(known_from_year=0)})
    costs = costs_of(
        keys, lambda _, states, __, choice: 15 if choice == "b" else 10 + 90 * ("high" in states)
    )
    (flip,) = decided(keys, tmp_path, costs, analysis=True).to_dict()["sensitivity"]["break_evens"]
    assert (flip["value"], flip["standard_error"]) == (pytest.approx(0.5, abs=1e-4), None)


def test_strategies_that_tie_never_flip(tmp_path):
    found = decided(study(lifetimes=3, reviews=[0]), tmp_path, analysis=True).to_dict()["sensitivity"]
    assert (found["break_evens"], {name for row in found["map"]["choices"] for name in row}) == ([], {"a"})


@pytest.mark.usefixtures("prices_only")
def test_all_that_the_work_or_the_memory_does_not_allow_is_named(tmp_path, monkeypatch):
    keys = in_the_balance(lifetimes=3, uncertainties={"r": rate(chances=THREE)})
    keys["vessels"]["jackup"]["mobilisation_cost"] = 0
    found = decided(keys, tmp_path, analysis=True).to_dict()["sensitivity"]
    idle, skipped, unsearched, no_map = found["left_out"]
    assert [bar["searched"] for bar in found["tornado"]] == [None] * 6
    assert "No cost depends on the mobilisation cost" in idle
    assert "chance that r is mid" in skipped
    assert "discount rate" in unsearched
    assert (found["map"], no_map[:23]) == (None, "There is no two-way map")
    monkeypatch.setattr("decision.tables.repricing._MOST_VALUES", 0)
    assert "too much memory" in decided(keys, tmp_path, analysis=True).to_dict()["sensitivity"]["left_out"][0]


@pytest.mark.usefixtures("prices_only")
@pytest.mark.parametrize("tolerance", [1, 3e7])
def test_cases_too_large_to_solve_together_give_the_same_one_by_one(tolerance, tmp_path, monkeypatch):
    keys = in_the_balance(
        lifetimes=3, risk_tolerance=tolerance, uncertainties={"r": rate(learn_from_failures=False)}
    )
    together = decided(keys, tmp_path, analysis=True).tornado
    monkeypatch.setitem(networks.solve.__kwdefaults__, "max_cells", 20)
    np.testing.assert_allclose(
        decided(keys, tmp_path, analysis=True).tornado["high_cost"], together["high_cost"]
    )


def test_without_the_analysis_only_the_sensitivity_is_missing(tmp_path):
    whole, quick = (decided(in_the_balance(), tmp_path, analysis=wanted) for wanted in (True, False))
    assert quick.to_dict() == whole.to_dict() | {"sensitivity": None}
    assert quick.tornado.empty
    assert list(quick.break_evens) == list(whole.break_evens)


@pytest.mark.usefixtures("prices_only")
def test_in_mid_life_each_end_of_a_price_is_a_full_update(tmp_path):
    keys = with_every_cost(commissioned="2020-01-01", lifetimes=4, budget=5e7, reviews=[0, 3])
    log = updating.log(tmp_path, *updating.failures(9, "m0", years=1))

    def updated(its, analysis):
        loaded = jackup.load_study(saved(its, tmp_path))
        return jackup.update(loaded, log, as_of="2021-05-20", current="own", down=2, analysis=analysis)

    result = updated(keys, True)
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))["decision"]["sensitivity"]
    bars = {bar["label"]: bar for bar in found["tornado"]}
    assert updating.warned(result, "held against the rest of life alone")
    for bar in (bars[label] for label in ("Discount rate", "Vessel value", "Electricity price")):
        full = updated(changed(keys, bar, bar["high"]["value"]), False).decision
        assert_is_the_full_run(bar["high"], found["choice"], full)


def test_in_mid_life_the_chance_that_is_varied_is_todays_belief(tmp_path):
    farm, log = updating.farm(), updating.log(tmp_path, *updating.failures(9))
    result = jackup.update(farm, log, as_of="2022-12-31", current="spot")
    belief, bar = updating.bayes(9, 6), result.decision.tornado.loc["Chance that failure_rate is poor"]
    good, usual, poor = result.decision.scenarios["mean"]
    others = (belief["good"] * good + belief["usual"] * usual) / (1 - belief["poor"])
    assert bar["base"] == pytest.approx(belief["poor"], abs=1e-3)
    assert bar["high_cost"] == pytest.approx(
        bar["high_value"] * poor + (1 - bar["high_value"]) * others, rel=1e-3
    )


def test_the_summary_tells_the_flip_the_best_question_and_the_budget(capsys, tmp_path):
    """Knowing p saves 30 when it is high, which has a chance of 0.4."""
    keys = study(reviews=[0], budget=170, uncertainties={"p": price()})
    costs = costs_of(
        keys, lambda _, states, __, choice: 150 if choice == "b" else 100 + 80 * ("high" in states)
    )

    say_decision(decided(keys, tmp_path, costs, analysis=True))
    screen = capsys.readouterr().out
    assert "Budget: the chance of costing more than £170 is 40%." in screen
    assert "Nearest flip: b wins if the chance that p is high is above 62.5%." in screen
    assert "Most worth finding out now: p, for up to £12." in screen
