"""Tow-to-port, against hand sums and queueing theory.

The port is 40 nautical miles away: a passage of 4 h, a tow in of 2 + 10 h, and a tow home of 10 + 4 h. A repair
takes 40 h. A turbine loses 500 an hour, tugs cost 1,000 an hour, and the quay 100 an hour.
"""

import numpy as np
import pytest

from tests.simulators.operations.scripted import (
    DAY,
    LIFT,
    SHIP,
    SPOT,
    TERM,
    YEAR,
    lived,
    simulated,
    site,
    study,
)

PORT = {"distance_km": 74.08, "fee_per_day": 2400, "fee_per_call": 5000}
TUGS = {"type": "tow", "speed_knots": 10, "tow_speed_knots": 4, "disconnect_hours": 2, "reconnect_hours": 4}
TUGS |= {"mobilisation_cost": 1e5, "max_wave_m": 2}
TOWED = LIFT | {"vessel": "tugs"}
AT_ONCE = SPOT | {"lead_days": 0}


def towing(*strategies, port=(), mode=TOWED, **keys):
    return study(*strategies, vessel=TUGS | {"port": PORT | dict(port)}, mode=mode, **keys)


def rivals(tugs=AT_ONCE, lifting=(), port=(), **keys):
    """s0 tows, and s1 lifts at sea."""
    return study(reviews="yearly", **keys) | {
        "failures": {"fault": LIFT | {"vessel": ["ship", "tugs"]}},
        "vessels": {"ship": SHIP, "tugs": TUGS | {"port": PORT | dict(port)}},
        "strategies": {"s0": {"vessels": {"tugs": tugs}}, "s1": {"vessels": {"ship": SPOT}, **dict(lifting)}},
    }


def test_a_visit_in_calm_weather_with_spot_tugs_that_are_released_between_the_tows():
    life = lived(towing(SPOT | {"lead_days": 1}, port={"fee_per_year": 3e4}), [(100, 0)])
    assert life.hours("vessel arrives") == [124, 180]  # the second is ordered a day before the repair ends
    assert life.hours("vessel leaves") == [140, 198]
    assert life.hours_down == {"vessel": 24 + 4, "towing": 12 + 14, "work": 40}
    tugs, port = 2e5 + 1000 * (16 + 18), 5000 + 40 * 100 + 2 * 3e4
    assert life.total == pytest.approx(tugs + port + 7e4 + 500 * 94)


@pytest.mark.parametrize(
    ("keys", "call_outs", "in_port"),
    [
        ({"lead_days": 3}, 2, 72),  # waiting 40 h is longer than the delay of 32 h
        ({"lead_days": 4}, 1, 40),
        ({"lead_days": 4, "min_days": 0.5, "extend": False}, 2, 96),
        ({"lead_days": 0, "min_days": 1.25}, 1, 40),  # 26 h of the repair outlast the first 30 h of hire
    ],
)
def test_spot_tugs_wait_for_a_repair_only_if_a_new_order_would_take_longer(keys, call_outs, in_port):
    life = lived(towing(SPOT | keys), [(100, 0)])
    assert life.ledger.units["call_outs"].sum() == call_outs
    assert life.hours("leaves port")[0] - life.hours("reaches port")[0] == in_port


def test_a_lifting_vessel_that_is_taken_on_leaves_a_turbine_in_port_alone():
    keys = rivals()
    keys["strategies"]["s1"]["vessels"]["ship"] = TERM
    life = lived(keys, [(YEAR - 30, 0)], strategies=[0, 1])
    assert (life.hours("job done"), life.ledger.units["busy_hours"][0, 1].sum()) == ([YEAR + 40], 0)


def test_the_crane_works_only_in_its_hours():
    """At the quay at 20:00 on day 4. Three days of 12 h, and 4 h on day 8."""
    life = lived(towing(port={"crane_hours": [6, 18]}), [(100, 0)])
    assert life.hours("leaves port") == [8 * DAY + 10]
    assert life.hours_down == {"vessel": 4, "towing": 26, "work": 40, "shift": 10 + 3 * 12}


def test_each_tow_has_its_own_window_and_the_crane_needs_none():
    """The calm from 104 is an hour too short. So is that from 182, for the longer tow home."""
    life = lived(towing(), [(100, 0)], storms=[(115, 130), (142, 182), (195, 200)])
    assert (life.hours("work starts"), life.hours("leaves port")) == ([130], [200])
    assert life.hours_down["weather"] == 26 + 18


def test_a_turbine_waits_at_sea_for_a_berth_and_the_quay_is_paid_once_for_two():
    failures = [(100, 0), (100, 1)]
    one, two = (lived(towing(port={"berths": berths}), failures) for berths in (1, 2))
    assert one.hours("work starts") == [104, 156 + 14 + 4 + 4]
    assert one.hours_down["berth"] == 156 - 100
    assert two.hours("reaches port") == [116, 132]
    assert two.ledger.units["quay_hours"].sum() == 174 - 116  # the tugs are back for the second at 174


def test_a_turbine_that_is_away_has_all_its_heavy_jobs_done_and_does_not_fail():
    modes = {"crack": TOWED | {"output_lost": 0.2}, "fault": TOWED, "other": TOWED}
    life = lived(towing(SPOT, failures=modes), [(100, 0, 0), (200, 0, 1), (400, 0, 2)])
    assert life.hours("job done") == [340 + 4 + 12 + 80 + 14] * 2
    assert life.hours_down["work"] == 80
    assert life.ledger.units["port_calls"].sum() == 1
    assert life.cost_of("parts").sum() == 14e4


@pytest.mark.parametrize(
    "hire",
    [
        {"hire": "campaign", "start_month": 1, "days": 31, "day_rate": 24_000},
        AT_ONCE | {"months": [1]},
        AT_ONCE | {"batch": 2, "max_wait_days": 0.05},
    ],
)
def test_no_terms_leave_a_repaired_turbine_in_port(hire):
    life = lived(towing(hire), [(31 * DAY - 10, 0)])
    assert life.hours("leaves port")[0] - life.hours("reaches port")[0] == 40


@pytest.mark.parametrize("hours_before", [6, 30, 60])
@pytest.mark.parametrize("lifting", [{}, {"contract": {"fee_per_turbine_year": 0}}])
def test_giving_up_the_tugs_dodges_nothing_of_a_visit(hours_before, lifting):
    """Under tow, at the quay and on the way home. Nor does a provider pay for what the owner began."""
    kept, left = (
        lived(rivals(lifting=lifting), [(YEAR - hours_before, 0)], strategies=[0, then]) for then in (0, 1)
    )
    assert left.hours("job done") == [YEAR - hours_before + 70]
    assert left.total == pytest.approx(kept.total) == 2e5 + 34e3 + 9000 + 7e4 + 500 * 70


@pytest.mark.parametrize("hours_before", [6, 30, 60])
def test_the_end_of_life_dodges_only_the_lost_revenue(hours_before):
    life = lived(towing(AT_ONCE), [(2 * YEAR - hours_before, 0)])
    assert life.total == pytest.approx(2e5 + 34e3 + 9000 + 7e4 + 500 * hours_before)


def test_each_site_has_its_own_distance():
    sites = {"sea": site(1), "far": site(1)}
    keys = towing(port={"distance_km": {"sea": 74.08, "far": 148.16}}, sites=sites)
    assert lived(keys, [(100, 1, 1)]).hours_down == {"vessel": 8, "towing": 22 + 24, "work": 40}


@pytest.mark.parametrize("berths", [1, 2])
def test_berths_queue_as_theory_says(berths):
    """At the quayside, with tugs to spare, a berth is held for 1 + 239 h. So this is the M/D/c queue.

    Its mean wait is Crommelin's (1934) series. Failures thin by under 0.1 % as turbines stop.
    """
    from scipy.stats import poisson

    held, load, turbines = 240, 0.5 * berths, 4000
    tugs = TUGS | {"max_wave_m": None, "disconnect_hours": 0, "reconnect_hours": 0}
    mode = TOWED | {"repair_hours": held - 1, "rate": load / held * YEAR / turbines}
    vessel = tugs | {"port": {"distance_km": 0, "berths": berths}}
    run = simulated(
        study(TERM | {"count": 4}, vessel=vessel, mode=mode, turbines=turbines, life_years=40), 60
    )
    n = np.arange(1, 400)
    wait = (
        held * (poisson.sf(n * berths - 1, n * load) - poisson.sf(n * berths, n * load) * berths / load).sum()
    )
    found = run.downtime_hours.loc["berth"] / run.quantities.loc["failures", "mean"]
    assert found["mean"] == pytest.approx(wait, abs=3 * found["standard_error"])
    assert found["standard_error"] < 0.03 * wait
