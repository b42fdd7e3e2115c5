"""A contract's scope against hand sums. A job takes 48 hours, and a stopped turbine loses 500 an hour."""

import pytest
from pytest import approx

from jackup.study.model import Study
from tests.decision.costs.test_money import FEE, OWN
from tests.simulators.operations.scripted import DAY, LIFT, SPOT, TERM, VISIT, YEAR, crew_study, lived, study

PARTS_ONLY = {"contract": FEE | {"covers": "parts"}}
FIRST_MODE = {"contract": FEE | {"modes": ["fault"]}}
CALL_OUT = 1e5 + 48_000
# The first is expected to bring three quarters of the work.
TWO_MODES = {"failures": {"fault": LIFT | {"rate": 0.3}, "other": LIFT | {"rate": 0.1, "parts_cost": 500}}}


def refund(life):
    return life.costs.refund.paid(1).sum()


@pytest.mark.parametrize(
    ("covers", "vessels", "parts"),
    [("parts", CALL_OUT, 0), ("vessels", 0, 7e4), (["parts", "vessels"], 0, 0)],
)
def test_the_owner_pays_for_what_is_not_covered(covers, vessels, parts):
    life = lived(study((SPOT, {"contract": FEE | {"covers": covers}})), [(0, 0)])
    assert (life.vessel_costs.sum(), life.cost_of("parts").sum()) == approx((vessels, parts))


@pytest.mark.parametrize("hire", [OWN, TERM | {"commit_years": 5, "lead_days": 50}])
def test_the_owners_vessel_runs_through_a_contract_for_parts(hire):
    keys = study((hire, PARTS_ONLY), hire, life_years=3, reviews="yearly", discount_rate=0.1)
    kept = lived(keys, strategies=[1, 1, 1]).vessel_costs
    assert lived(keys, strategies=[1, 0, 1]).vessel_costs == approx(kept)


def test_a_spot_vessel_is_shared_by_the_years_hours_of_work():
    life = lived(study((SPOT, FIRST_MODE), **TWO_MODES), [(0, 0, 0), (0, 1, 1), (YEAR, 0, 1)])
    assert life.vessel_costs == approx([(1e5 + 96_000) / 2, CALL_OUT])
    assert life.cost_of("parts").sum() == 2 * 500


def test_standing_costs_are_shared_by_the_work_expected_whatever_a_year_brings():
    life = lived(study((TERM, FIRST_MODE), **TWO_MODES), [(0, 0, 0)])
    assert life.vessel_costs == approx([1000 * YEAR / 4] * 2)
    framework = SPOT | {"retainer_per_year": 4e5}
    assert lived(study((framework, FIRST_MODE), **TWO_MODES), [(0, 0, 0)]).vessel_costs == approx([1e5, 1e5])


def test_the_provider_holds_its_share_of_an_owned_vessel_until_it_leaves():
    keys = study((OWN, FIRST_MODE), OWN, reviews=[0, 1], **TWO_MODES)
    running = 365 * 15_000
    expected = [(80e6 + running) / 4, 0.75 * 75e6 + running - 0.8 * 70e6]
    assert lived(keys, strategies=[0, 1]).vessel_costs == approx(expected)


def test_a_contract_is_no_cheap_way_out_of_a_shared_charter():
    keys = study((TERM | {"commit_years": 3}, FIRST_MODE), SPOT, reviews=[0, 1], **TWO_MODES)
    assert lived(keys, strategies=[0, 1]).vessel_costs == approx([1000 * YEAR / 4, 2 * 1000 * YEAR])


def test_a_service_may_be_in_scope_alone():
    service = {"per_year": 1, "hours": 2, "technicians": 2, "parts_cost": 50, "vessel": "boat"}
    contract = {"contract": FEE | {"modes": "yearly", "covers": "parts"}}
    life = lived(crew_study((TERM, contract), services={"yearly": service}), [(0, 0)])
    assert life.ledger.tasks["finished"].sum() == 9
    assert life.cost_of("parts").sum() == VISIT["parts_cost"]


def test_after_a_contract_the_owners_standing_vessel_is_all_the_owners():
    life = lived(study((SPOT, {"contract": FEE}), TERM, reviews=[0, 1]), [(YEAR - 1, 0)], strategies=[0, 1])
    assert life.vessel_costs == approx([0, 1e5 + 1000 * YEAR])
    assert life.cost_of("parts").sum() == 0


@pytest.mark.parametrize(
    ("scope", "hours"),
    [
        ({}, 480 + 528),
        ({"modes": "fault"}, 480),
        ({"covers": "parts"}, 2 * 168),
        ({"covers": "vessels"}, 768),
    ],
)
def test_a_guarantee_counts_only_the_providers_jobs_and_not_their_waits_for_the_owner(scope, hours):
    """Each waits 120 hours for parts and 312 more for the vessel, and the second 48 more for its turn."""
    mode = LIFT | {"parts_lead_days": 5}
    contract = {"contract": FEE | {"availability_guarantee": 0.999} | scope}
    keys = study((SPOT | {"lead_days": 18}, contract), turbines=2, failures={"fault": mode, "other": mode})
    assert refund(lived(keys, [(0, 0, 0), (0, 1, 1)])) == approx((hours - 2 * 8.76) * 500)


@pytest.mark.parametrize(("by", "hours"), [("time", 48), ("energy", 48 + 240 * 0.5)])
def test_a_guarantee_by_energy_counts_derated_output(by, hours):
    contract = {"contract": FEE | {"availability_guarantee": 0.999, "guarantee_by": by}}
    keys = study((SPOT, contract), turbines=1, mode=LIFT | {"output_lost": 0.5})
    assert refund(lived(keys, [(0, 0)])) == approx((hours - 8.76) * 500)


def test_a_turbine_that_is_down_when_a_contract_starts_earns_no_refund():
    contract = {"contract": FEE | {"availability_guarantee": 1}, "after": ["s0"]}
    keys = study(SPOT, (SPOT, contract), reviews=[0, 1])
    life = lived(keys, [(YEAR - 1, 0), (YEAR + 100 * DAY, 1)], strategies=[0, 1])
    assert refund(life) == approx(288 * 500)


@pytest.mark.parametrize(
    ("covers", "kept", "left"),
    [
        (["vessels", "parts"], (0, 0), (CALL_OUT, 7e4)),
        ("parts", (CALL_OUT, 0), (CALL_OUT, 7e4)),
        ("vessels", (0, 7e4), (CALL_OUT, 7e4)),
    ],
)
def test_a_repair_made_ahead_is_the_owners_if_its_failure_was_due_after_the_contract(covers, kept, left):
    watched = {
        "contract": FEE | {"covers": covers},
        "monitoring": {"share_seen": 1, "days_ahead": 500, "act_days_ahead": 500},
    }
    keys = study((SPOT, watched), SPOT, reviews=[0, 1])
    for strategies, expected in (([0, 0], kept), ([0, 1], left)):
        life = lived(keys, [(YEAR + 200 * DAY, 0)], strategies=strategies)
        assert (life.vessel_costs.sum(), life.cost_of("parts").sum()) == approx(expected)
        assert life.ledger.tasks["failures"].sum() == life.ledger.tasks["finished"].sum() == 1


def test_so_is_the_renewal_of_a_part_that_would_have_outlived_the_contract():
    """Each of the 4 parts would fail at about 2.5 years, and is renewed at about 1.7."""
    wearing = {"life_curve": [{"shape": 2, "from_year": 2.5, "coefficient": 300}], "renewed": True}
    watched = {"contract": FEE, "monitoring": {"share_seen": 1, "days_ahead": 300, "act_days_ahead": 300}}
    keys = study((SPOT, watched), SPOT, mode=LIFT | {"rate": None} | wearing, life_years=3, reviews=[0, 2])
    assert lived(keys, strategies=[0, 0]).cost_of("parts").sum() == 0
    assert lived(keys, strategies=[0, 1]).cost_of("parts").sum() == 4 * 7e4


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"modes": ["falt"]}, "no failure mode or service 'falt'"),
        ({"covers": "crews"}, "'vessels' or 'parts'"),
        ({"guarantee_by": "energy"}, "Give availability_guarantee"),
    ],
)
def test_slips_are_refused_by_name(terms, words):
    with pytest.raises(ValueError, match=words):
        Study.model_validate(study((SPOT, {"contract": FEE | terms})))
