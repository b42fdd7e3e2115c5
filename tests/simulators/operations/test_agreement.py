"""On the same histories, the kernel and the hour-by-hour simulator keep the same ledger and the same log."""

import os

import pytest

from tests.simulators.operations.comparing import case, disagreements
from tests.simulators.operations.generated import simulator_on, study_keys

# Each takes about a second, so a few are kept that between them use most rules. After a change to the kernel,
# set JACKUP_CASES=500.
MANY = int(os.environ.get("JACKUP_CASES", 0))


@pytest.mark.parametrize("seed", range(MANY) or (3, 4, 5, 7, 9, 11, 13, 17, 19, 21, 27, 29))
def test_the_two_simulators_agree_on_a_generated_study_and_its_switches(seed):
    assert disagreements(*case(seed, may_abandon=True)) == {}


@pytest.mark.parametrize("seed", range(MANY // 4) or (1, 7))
def test_they_agree_when_a_contract_that_repairs_far_ahead_is_left(seed):
    keys = study_keys(seed)
    keys["strategies"]["s0"]["monitoring"] = {"share_seen": 1, "days_ahead": 300}
    keys["strategies"]["s0"].setdefault("contract", {"fee_per_turbine_year": 1e5})
    assert disagreements(simulator_on(keys), [0, 1, 0][: keys["life_years"]]) == {}


@pytest.mark.parametrize("seed", range(1000, 1000 + MANY // 4) or (1001, 1002, 1032))
def test_they_agree_from_a_review_in_mid_life_with_turbines_down(seed):
    assert disagreements(*case(seed, in_mid_life=True, may_abandon=True)) == {}


@pytest.mark.parametrize("seed", range(MANY // 2) or (11, 33, 54, 68))
def test_they_agree_with_clubs_second_shifts_and_port_calls(seed):
    assert disagreements(*case(seed, in_mid_life=seed % 4 == 3, with_clubs=True)) == {}


@pytest.mark.parametrize("seed", range(MANY // 2) or (0, 1))
def test_they_agree_with_cables_and_substations(seed):
    options = {"in_mid_life": seed % 4 == 3, "with_clubs": seed % 3 == 2, "may_abandon": True}
    assert disagreements(*case(seed, has_grid=True, **options)) == {}


@pytest.mark.parametrize("seed", range(MANY // 2) or (3, 4))
def test_they_agree_on_what_is_claimed_from_insurers(seed):
    options = {"in_mid_life": seed % 4 == 3, "has_grid": seed % 3 < 2, "may_abandon": True}
    assert disagreements(*case(seed, is_insured=True, **options)) == {}


@pytest.mark.parametrize("seed", range(MANY // 2) or (7, 11, 36))
def test_they_agree_with_tugs(seed):
    assert disagreements(*case(seed, in_mid_life=seed % 4 == 3, may_abandon=True, towing=True)) == {}


@pytest.mark.parametrize("seed", range(MANY // 2) or (3,))
def test_they_agree_where_only_the_work_stops_a_turbine(seed):
    options = {"in_mid_life": seed % 4 == 3, "has_grid": seed % 2 == 0, "with_clubs": seed % 7 == 6}
    assert disagreements(*case(seed, runs_on=True, **options)) == {}
