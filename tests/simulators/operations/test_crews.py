"""Crew work, against days worked by hand. The shift is 07:00 to 19:00, sailing takes 1 h and a transfer 15 min."""

import pytest

from tests.simulators.operations.generated import simulator_on
from tests.simulators.operations.scripted import BOAT, DAY, LIFT, SHIP, TERM, VISIT, YEAR, crew_study, lived

SERVICE = {"per_year": 1, "hours": 4, "technicians": 2, "vessel": "boat"}
FOUR = [(0, turbine) for turbine in range(4)]


def test_teams_are_set_down_one_after_another_and_the_turbine_runs_when_the_work_is_done():
    life = lived(crew_study(), FOUR[:2])
    assert (life.hours("work starts"), life.hours("job done")) == ([8.25, 8.5], [11.25, 11.5])
    assert life.cost_of("lost_revenue").sum() == pytest.approx((11.25 + 11.5) * 500)


def test_work_adds_up_over_days_and_parts_are_paid_once():
    life = lived(crew_study(mode=VISIT | {"repair_hours": 20}), [(8, 0)])  # too late for the first shift
    assert life.hours("job done") == [3 * DAY + 8.25 + 20 - 2 * 9.5]
    assert (life.hours_down["work"], life.cost_of("parts").sum()) == (20, 900)


@pytest.mark.parametrize(
    ("storms", "starts"),
    [([(11, 12)], 13.25), ([(11, 15)], 8.25), ([(10, 16)], DAY + 8.25)],
    ids=["the longest", "the first of the longest", "none that leaves an hour"],
)
def test_a_vessel_sails_in_the_shifts_longest_spell(storms, starts):
    life = lived(crew_study(vessel=BOAT | {"max_wave_m": 2}), FOUR[:1], storms=storms)
    assert life.hours("work starts")[0] == starts


@pytest.mark.parametrize(
    ("vessel", "pool", "cause"),
    [({"seats": 5}, 20, "vessel"), ({"max_teams": 2}, 20, "vessel"), ({}, 5, "technicians")],
)
def test_teams_are_limited_by_seats_by_max_teams_and_by_the_pool(vessel, pool, cause):
    life = lived(crew_study(vessel=BOAT | vessel, technicians={"count": pool}), FOUR)
    assert life.hours("work starts") == [8.25, 8.5, DAY + 8.25, DAY + 8.5]
    assert life.hours_down[cause] == 2 * DAY


def test_repairs_go_before_services_which_stop_a_turbine_only_while_it_is_worked_on():
    keys = crew_study(turbines=2, technicians={"count": 2}, services={"yearly": SERVICE}, life_years=1)
    life = lived(keys, [(5, 1)])
    assert life.hours("job done") == [11.25, DAY + 12.25, 2 * DAY + 12.25]
    assert life.ledger.tasks["hours_down"][0, 0, 1].sum() == 2 * 4


def test_services_that_dont_fit_in_their_season_are_overdue():
    keys = crew_study(turbines=40, technicians={"count": 2}, services={"yearly": SERVICE | {"months": [6]}})
    assert lived(keys).ledger.tasks["open_jobs"][0, :, 1].tolist() == [40 - 30, 80 - 60]


@pytest.mark.parametrize(
    ("service", "hours"),
    [({"months": [2]}, [31 * DAY]), ({"per_year": 2}, [0, YEAR / 2])],
    ids=["season", "round"],
)
def test_a_spot_vessel_is_ordered_in_the_hour_in_which_a_service_calls_for_it(service, hours):
    keys = crew_study({"hire": "spot", "day_rate": 1}, services={"routine": SERVICE | service}, life_years=1)
    assert lived(keys).hours("vessel ordered") == hours


@pytest.mark.parametrize(("day", "done"), [(100, 0), (161, 10), (200, 30), (365 + 161, 40)])
def test_from_mid_life_services_are_taken_to_have_kept_pace_with_their_season(day, done):
    keys = crew_study(turbines=30, services={"in_june": SERVICE | {"months": [6]}})
    assert simulator_on(keys, start_hour=day * DAY).first_state(1).services[0, 1] == done


def test_a_lift_waits_for_technicians_who_are_at_sea_and_then_holds_them():
    keys = crew_study(
        technicians={"count": 3},
        vessels={"boat": BOAT, "ship": SHIP},
        failures={"small": VISIT, "large": LIFT | {"technicians": 3}},
        strategies={"both": {"vessels": {"boat": TERM, "ship": TERM}}},
    )
    life = lived(keys, [(0, 0, 0), (9, 1, 1), (20, 2, 0)])
    assert life.hours("work starts") == [8.25, 19, 3 * DAY + 8.25]


def test_a_later_choice_of_vessel_sails_when_the_first_cant():
    keys = crew_study(
        vessels={"boat": BOAT | {"max_wave_m": 2}, "helicopter": BOAT | {"speed_knots": 120}},
        failures={"small": VISIT | {"vessel": ["boat", "helicopter"]}},
        strategies={"both": {"vessels": {"boat": TERM, "helicopter": TERM}}},
    )
    life = lived(keys, [(0, 0), (DAY, 0)], storms=[(0, DAY)])
    assert life.hours("work starts") == pytest.approx([7 + 25 / 60, DAY + 8.25])


@pytest.mark.parametrize(("holds", "hours_down"), [(False, 20), (True, 2 * DAY + 20 - 2 * 9.5)])
def test_a_failure_that_loses_nothing_stops_its_turbine_at_work_or_from_the_start_to_the_end(
    holds, hours_down
):
    mode = VISIT | {"repair_hours": 20, "output_lost": 0, "stopped_until_done": holds}
    assert lived(crew_study(mode=mode), [(8, 0)]).cost_of("lost_revenue").sum() == pytest.approx(
        hours_down * 500
    )


def test_a_service_that_has_left_its_turbine_stopped_is_finished_before_a_repair():
    service = SERVICE | {"hours": 12, "stopped_until_done": True}
    keys = crew_study(turbines=2, technicians={"count": 2}, services={"yearly": service}, life_years=1)
    assert lived(keys, [(10, 1)]).hours("job done")[:2] == [DAY + 8.25 + 12 - 9.5, 2 * DAY + 11.25]
