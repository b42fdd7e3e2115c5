"""The value of information, against a textbook case and brute force."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jackup
from networks import TooLargeError
from tests.decision.cases import CASES
from tests.decision.enumeration import Enumeration
from tests.decision.studies import costs_of, decided, drawn_costs, node, price, study
from tests.jackup.commands.update import updating

pytestmark = pytest.mark.usefixtures("without_frontier")


def with_years(keys, year, *names):
    nodes = {name: dict(node) for name, node in keys["uncertainties"].items()}
    for name in names:
        nodes[name].pop("known_from_year", None)
        nodes[name] |= {} if year is None else {"known_from_year": year}
    return keys | {"uncertainties": nodes}


def test_the_oil_wildcatter_has_its_textbook_values(tmp_path):
    """Drilling gains -70, 50 or 200: 20 on average, 55 if the oil is known, and 32.5 after a free seismic test."""
    wells, echoes = ("dry", "wet", "soaking"), ((0.1, 0.3, 0.5), (0.3, 0.4, 0.4), (0.6, 0.3, 0.1))
    nodes = {
        "oil": price(names=wells, chances=(0.5, 0.3, 0.2)),
        "seismic": node(given=["oil"], chances=[dict(zip(wells, row, strict=True)) for row in echoes]),
    }
    keys = study(reviews=[0], strategies=("drill", "leave"), uncertainties=nodes)
    gains = dict(zip(wells, (-70, 50, 200), strict=True))
    costs = costs_of(keys, lambda _, states, __, choice: 1000 - gains[states[0]] * (choice == "drill"))
    content = decided(keys, tmp_path, costs).to_dict()
    details = content["information_details"]
    assert content["information"] == pytest.approx({"oil": 35, "seismic": 12.5})
    assert details["all"]["mean"] == pytest.approx(35)
    assert details["uncertainties"]["oil"]["choices"] == {"dry": "leave", "wet": "drill", "soaking": "drill"}
    assert details["uncertainties"]["seismic"]["changes_choice"] == pytest.approx(0.41)
    assert details["signals"]["seismic"]["as_timed"]["mean"] == details["switching"]["mean"] == 0

    content = decided(with_years(keys, 0, "seismic"), tmp_path, costs).to_dict()
    assert content["information"] == pytest.approx({"oil": 55 - 32.5, "seismic": 0})
    assert content["information_details"]["signals"]["seismic"]["as_timed"]["mean"] == pytest.approx(12.5)


@pytest.mark.parametrize("tolerance", [None, 4e6], ids=["neutral", "averse"])
@pytest.mark.parametrize(
    "case",
    [
        "a signal",
        "two parents",
        "an impossible state",
        "two rates, one mode",
        "moving, with a forecast",
        "limits",
    ],
)
def test_each_value_is_the_gap_between_two_optima_found_by_enumeration(case, tolerance, tmp_path):
    keys = CASES[case] | {"risk_tolerance": tolerance}
    costs = drawn_costs(keys)
    content, oracle = decided(keys, tmp_path, costs).to_dict(), Enumeration(keys, costs)
    details, optimum = content["information_details"], oracle.optimum()

    def cost(year, *names):
        return Enumeration(with_years(keys, year, *names), costs).optimum()

    def close(value):
        return pytest.approx(value, abs=1e-7 * optimum)

    assert content["information"] == close({name: optimum - cost(0, name) for name in keys["uncertainties"]})
    assert details["all"]["mean"] == close(optimum - cost(0, *keys["uncertainties"]))
    assert details["switching"]["mean"] == close(min(map(oracle.kept, content["fixed_strategies"])) - optimum)
    assert list(details["signals"]) == [
        name for name, n in keys["uncertainties"].items() if "scales" not in n
    ]
    for name, signal in details["signals"].items():
        assert signal["as_timed"]["mean"] == close(cost(None, name) - optimum)
        assert signal["now"]["mean"] == close(cost(None, name) - cost(0, name))


@settings(max_examples=10)
@given(st.sampled_from(list(CASES)), st.integers(1, 1000), st.sampled_from([None, 2e6]))
def test_it_is_never_negative_nor_more_than_that_of_knowing_everything(tmp_path, case, seed, tolerance):
    keys = CASES[case] | {"risk_tolerance": tolerance}
    content = decided(keys, tmp_path, drawn_costs(keys, seed)).to_dict()
    for value in content["information"].values():
        assert 0 <= value <= content["information_details"]["all"]["mean"] + 0.01


def test_a_diagram_too_large_to_solve_is_named_and_the_decision_stands(tmp_path, monkeypatch):
    def refuse(*_):
        raise TooLargeError("too large")

    monkeypatch.setattr("decision.analysis.information.Process", refuse)
    content = decided(keys := CASES["never learned"], tmp_path, drawn_costs(keys)).to_dict()
    assert content["information"] == {"r": None}
    assert "The value of r is left out" in content["information_details"]["left_out"][0]


def test_in_mid_life_it_is_the_gain_from_updating_with_each_state_as_evidence(tmp_path):
    own = {"hire": "own", "running_cost_per_day": 12_000, "life_years": 20}
    farm = updating.farm(
        40,
        strategies={"own": updating.strategy(own), "spot": updating.strategy()},
        uncertainties={"failure_rate": updating.uncertainty({"good": (0.6, 0.2), "poor": (0.4, 1.5)})},
    )
    log = updating.log(tmp_path, "T1,gearbox,2020-02-01")

    def updated(**evidence):
        return jackup.update(farm, log, as_of="2020-03-31", current="spot", evidence=evidence, analysis=False)

    result, known = updated(), {state: updated(failure_rate=state).decision for state in ("good", "poor")}
    chances = result.beliefs["posterior"]["failure_rate"]
    informed = sum(chances[state] * each.first_choices["mean"].min() for state, each in known.items())
    value = result.decision.information["mean"]["failure_rate"]
    assert value == pytest.approx(result.decision.first_choices["mean"].min() - informed)
    assert value > 1e5
    assert known["good"].information["mean"]["failure_rate"] == 0
