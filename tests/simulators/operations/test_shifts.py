"""Second shifts and port calls, summed by hand. One team works for the time on site less two transfers of 15 min."""

import pytest
from pydantic import ValidationError

from jackup.errors import InputError
from jackup.study.model import Study
from tests.simulators.operations.scripted import BOAT, DAY, TERM, VISIT, YEAR, crew_study, lived, site, study

SOV = BOAT | {"distance_km": 0}
NIGHTS = (TERM, {"second_shift": {"technicians": 2}})
LONG = VISIT | {"repair_hours": 30}


def calling(hours):
    return SOV | {"port_calls": {"every_days": 14, "hours": hours}}


def test_a_long_repair_goes_on_through_the_night():
    """11.5 h in each of two shifts, and 7 h in a third, which starts on day 3 or on day 2."""
    done = [lived(crew_study(s, vessel=SOV, mode=LONG), [(0, 0)]).hours("job done") for s in (TERM, NIGHTS)]
    assert done == [[2 * DAY + 7.25 + 7], [DAY + 7.25 + 7]]


def test_a_failure_by_day_waits_only_for_the_evening_and_then_for_a_free_team():
    life = lived(crew_study(NIGHTS, vessel=SOV), [(10, 0), (10, 1)])
    assert life.hours("job done") == [19.25 + 3, DAY + 7.25 + 3]
    assert life.hours_down == {"shift": 9.25 + 9.25, "technicians": 12, "work": 6}


def test_a_night_takes_its_longest_calm_even_across_a_new_year_and_a_review():
    keys = crew_study(
        NIGHTS, vessel=SOV | {"max_wave_m": 2}, mode=VISIT | {"repair_hours": 8}, reviews="yearly"
    )
    life = lived(keys, [(YEAR - 8, 0)], storms=[(YEAR - 4, YEAR - 2)])
    assert life.hours("job done") == [YEAR - 2 + 0.25 + 8]


def test_the_second_shift_is_paid_only_under_its_strategy():
    dear = (TERM, {"second_shift": {"technicians": 4, "cost_per_year": 9e4}})
    keys = crew_study(TERM, NIGHTS, dear, technicians={"count": 20, "cost_per_year": 6e4})
    life = lived(keys | {"life_years": 3, "reviews": "yearly"}, strategies=[0, 1, 2])
    assert life.cost_of("technicians").ravel().tolist() == [1.2e6, 1.32e6, 1.56e6]


@pytest.mark.parametrize(("named", "done"), [({}, DAY + 8.25 + 3), ({"vessels": ["boat"]}, 20.25 + 3)])
def test_beside_a_vessel_that_stays_on_site_a_boat_from_port_works_nights_only_if_it_is_named(named, done):
    keys = crew_study((TERM, {"second_shift": {"technicians": 2, **named}}))
    keys["vessels"]["sov"], keys["strategies"]["s0"]["vessels"]["sov"] = SOV, TERM
    keys["failures"]["other"] = VISIT | {"vessel": "sov"}
    assert lived(keys, [(10, 0)]).hours("job done") == [done]


def test_a_vessel_that_works_both_shifts_changes_site_in_the_time_of_the_next():
    keys = crew_study(NIGHTS, vessel=SOV, sites={"a": site(), "b": site()}, transit_hours=4)
    assert lived(keys, [(0, 0, 0), (10, 4, 1)]).hours("job done") == [7.25 + 3, 19 + 4.25 + 3]


@pytest.mark.parametrize(("hours", "back"), [(12, 7), (18, 13), (24, DAY + 7), (48, 2 * DAY + 7)])
def test_a_port_call_starts_as_the_fourteenth_day_shift_ends(hours, back):
    life = lived(crew_study(vessel=calling(hours)), [(14 * DAY, 0)])
    assert life.hours("job done") == [14 * DAY + back + 3.25]
    assert life.vessel_costs.tolist() == [365 * 24_000] * 2


@pytest.mark.parametrize(("strategy", "shifts"), [(TERM, 365 - 26), (NIGHTS, 2 * (365 - 26))])
def test_a_day_in_port_each_fortnight_costs_26_days_a_year(strategy, shifts):
    keys = crew_study(strategy, vessel=calling(24), mode=VISIT | {"repair_hours": YEAR})
    assert sum(hour < YEAR for hour in lived(keys, [(0, 0)]).hours("work starts")) == shifts


def test_two_vessels_are_not_in_port_together():
    life = lived(crew_study(TERM | {"count": 2}, vessel=calling(24)), [(14 * DAY, 0), (15 * DAY, 0)])
    assert life.hours("job done") == [14 * DAY + 10.25, 15 * DAY + 10.25]


def second(**keys):
    return TERM, {"second_shift": {"technicians": 2} | keys}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (crew_study(second(shift_hours=[18, 6])), r"Write it as \[19, 7\]"),
        (crew_study(second(shift_hours=[19, 21])), "in its 2 h, no job could be reached"),
        (crew_study(second(vessels=["bot"])), "no crew vessel 'bot'"),
        (crew_study(second(technicians=1)), "the smallest team has 2"),
        (crew_study(NIGHTS, technicians={"count": 4, "shift_hours": [0, 24]}), "runs to midnight"),
        (study(NIGHTS, vessel=BOAT, mode=VISIT), "no first shift"),
        (study(NIGHTS, technicians={"count": 4}), "has no crew vessel"),
        (crew_study(vessel=calling(24) | {"distance_km": None}), "sails from port every day"),
        (crew_study(vessel=calling(320)), "Give at most 312"),
        (crew_study(TERM | {"share": 0.5}), "a club shares a lifting vessel"),
        (study(TERM | {"others": {"turbines": 9}}), "there are no others"),
        (study(TERM | {"share": 0.5, "others": {"turbines": 9, "jobs_per_year": 3}}), "Give just one"),
        (study(TERM | {"share": 0.5, "others": {"repair_hours": 9}}), "Give jobs_per_year too"),
    ],
)
def test_slips_are_refused(keys, words):
    with pytest.raises((InputError, ValidationError), match=words):
        Study.model_validate(keys)
