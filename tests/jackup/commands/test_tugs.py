"""Tugs by the front door, with the other features."""

from copy import deepcopy

import pytest

import jackup
from jackup.study.model import Study
from tests.decision.studies import SPOT, decided, saved, strategy, study

PORT = {"distance_km": 100, "berths": 4, "crane_hours": [6, 18], "fee_per_day": 3e4, "fee_per_call": 1e5}
TUGS = {"type": "tow", "speed_knots": 12, "tow_speed_knots": 3, "disconnect_hours": 6, "reconnect_hours": 6}
TOW = {"vessels": {"tugs": {"hire": "spot", "day_rate": 5e4, "lead_days": 5}}}


def floating(*, port=PORT, repair_hours=200, **keys):
    mode = {"rate": 0.3, "repair_hours": repair_hours, "parts_cost": 2e5, "vessel": ["tugs", "jackup"]}
    plain = {"strategies": {"tow": TOW, "lift": strategy(SPOT)}, "failures": {"m0": mode}, "lifetimes": 8}
    keys = study(turbines=10, **plain | keys)
    keys["vessels"]["jackup"]["work"] = "cumulative"
    keys["vessels"]["tugs"] = TUGS | {"max_wave_m": 2.5, "mobilisation_cost": 2e5, "port": port}
    return keys


def simulated(keys):
    return jackup.simulate(Study.model_validate(keys), strategy="tow", jobs=1)


def test_changing_tugs_at_each_review_dodges_no_tow_home(tmp_path):
    """Repairs take months, so most reviews find turbines in port, and their tugs and quay are most of the cost."""
    keys = floating(repair_hours=1500, reviews="yearly", lifetimes=30)
    keys["vessels"] = dict.fromkeys(("tugs", "twin"), keys["vessels"]["tugs"])
    keys["failures"]["m0"]["vessel"] = ["tugs", "twin"]
    keys["strategies"] = {name: {"vessels": {name: TOW["vessels"]["tugs"]}} for name in keys["vessels"]}
    assert decided(keys, tmp_path).policy_cost.mean == pytest.approx(
        jackup.simulate(Study.model_validate(keys), strategy="tugs", jobs=1).cost.loc["total", "mean"],
        rel=0.005,
    )


def test_the_ports_fees_are_shown_and_are_what_a_free_port_saves():
    paid, free = (
        simulated(floating(port=port)) for port in (PORT, PORT | {"fee_per_day": 0, "fee_per_call": 0})
    )
    tugs = paid.by_vessel.xs("mean", axis=1, level=1).loc["tugs"]
    assert tugs["port_fees"] == pytest.approx(3e4 * tugs["quay_days"] + 1e5 * tugs["port_calls"])
    assert tugs["port_fees"] == pytest.approx((paid.cost - free.cost).loc["total", "mean"])
    assert tugs["port_fees"] > 1e6


def test_the_tornado_reprices_port_fees_as_a_new_simulation_would(tmp_path):
    keys = floating(strategies={"tow": TOW}, reviews=[0], discount_rate=0.05)
    bars = decided(keys, tmp_path, jobs=1).to_dict()["sensitivity"]["tornado"]
    [bar] = [bar for bar in bars if bar["input"] == "port_fees"]
    dearer = deepcopy(keys)
    dearer["vessels"]["tugs"]["port"] |= {"fee_per_day": 1.25 * 3e4, "fee_per_call": 1.25e5}
    assert bar["high"]["cost"] == pytest.approx(simulated(dearer).cost.loc["total", "mean"])


def test_only_a_strategy_that_tows_has_the_causes_of_towing():
    lifting = jackup.simulate(Study.model_validate(floating()), strategy="lift", jobs=1)
    assert set(simulated(floating()).downtime_hours.index) - set(lifting.downtime_hours.index) == {
        "berth",
        "towing",
    }


def test_a_free_port_and_a_vessel_that_gets_no_job_are_warned_of():
    both = {"vessels": TOW["vessels"] | {"jackup": SPOT}}
    warnings = " ".join(simulated(floating(port={"distance_km": 100}, strategies={"tow": both})).warnings)
    assert "taken to be free" in warnings
    assert "vessels.jackup: this gets no job" in warnings


def test_a_fleet_is_not_planned_with_tugs(tmp_path):
    keys = {
        key: value for key, value in floating().items() if key not in ("strategies", "reviews", "lifetimes")
    }
    with pytest.raises(jackup.InputError, match="Remove the tugs"):
        jackup.fleet(saved(keys, tmp_path))
