"""Leaving turbines down in the last years. Each makes 12,000 a day."""

import pytest

import jackup
from jackup.reporting.terms import last_repair_facts
from tests.simulators.operations.scripted import DAY, LIFT, SPOT, TERM, YEAR, lived, simulated, site, study

PAYS = {"repair_while_it_pays": True}
DEAR = LIFT | {"parts_cost": 1.055e6}


@pytest.mark.parametrize(
    ("hire", "mode", "more", "days_left"),
    [
        (TERM, DEAR, {}, 88 + 2),  # parts are 87.9 days' revenue, and the job takes 2
        (SPOT, DEAR, {}, 101 + 2 + 10),  # with 100,000 to mobilise, 48,000 of hire and 10 days' notice
        (SPOT, DEAR | {"output_lost": 0.5}, {}, 201 + 2 + 10),
        (SPOT, DEAR | {"parts_lead_days": 50}, {}, 101 + 2 + 50),
        (SPOT, DEAR | {"parts_lead_days": 50}, {"spares": {"fault": {"stock": 1}}}, 101 + 2 + 10),
        (SPOT, DEAR, {"contract": {"fee_per_turbine_year": 0, "covers": "parts"}}, 13 + 2 + 10),
    ],
)
def test_the_last_date_leaves_time_to_wait_and_then_earn_the_repair(hire, mode, more, days_left):
    (last,) = simulated(study((hire, PAYS | more), mode=mode)).last_repairs
    assert (2 - last.year) * 365 == pytest.approx(days_left - 1, abs=0.2)  # the whole of the last day counts


def test_each_site_has_a_date_by_its_own_end():
    sites = {"short": site(life_years=1), "long": site()}
    keys = study((TERM, PAYS), mode=DEAR, sites=sites, transit_hours=0, commissioned="2021-01-01")
    dates = {each["site"]: each["date"] for each in simulated(keys).to_dict()["last_repairs"]}
    assert dates == {"short": "2021-10-03", "long": "2022-10-03"}


def test_an_abandoned_job_calls_no_vessel_fills_no_batch_and_is_no_backlog():
    late = 2 * YEAR - 50 * DAY
    life = lived(study((SPOT | {"batch": 2}, PAYS), mode=DEAR), [(YEAR, 0), (late, 1)])
    assert life.hours("vessel ordered") == []
    assert life.hours_down == {"vessel": YEAR, "abandoned": 50 * DAY}
    assert life.ledger.tasks["open_jobs"][0, -1, 0] == 1


def test_a_warning_of_a_failure_that_comes_too_late_is_ignored():
    watching = PAYS | {"monitoring": {"share_seen": 1, "days_ahead": 300, "act_days_ahead": 300}}
    life = lived(study((TERM, watching), mode=DEAR), [(2 * YEAR - 100 * DAY, 0), (2 * YEAR - 80 * DAY, 1)])
    assert (len(life.hours("job done")), life.hours_down["abandoned"]) == (1, 80 * DAY)


def test_after_a_switch_an_abandoned_job_is_taken_up_only_if_it_pays_on_the_new_terms():
    costly = SPOT | {"day_rate": 3e6}
    keys = study((costly, PAYS), TERM, costly, mode=DEAR, reviews="yearly")
    assert lived(keys, [(YEAR - 100, 0)], strategies=[0, 1]).hours("work starts") == [YEAR]
    assert lived(keys, [(YEAR - 100, 0)], strategies=[0, 2]).hours("work starts") == []


def test_a_turbine_is_not_left_down_while_its_spare_lies_on_the_shelf():
    mode, late = DEAR | {"parts_lead_days": 200}, 2 * YEAR - 50 * DAY
    keys = study((SPOT, {"spares": {"fault": {"stock": 1}}}), (SPOT, PAYS), mode=mode, reviews="yearly")
    life = lived(keys, [(late, 0), (late + 1, 1)], strategies=[0, 1])
    assert (len(life.hours("job done")), life.hours_down["abandoned"]) == (1, 50 * DAY - 1)


def test_nothing_is_left_down_at_a_guarantors_expense():
    contract = {"fee_per_turbine_year": 0, "covers": "parts", "availability_guarantee": 0.99}
    assert simulated(study((SPOT, PAYS | {"contract": contract}), mode=DEAR)).last_repairs == []


@pytest.mark.parametrize(("turbines", "saves"), [(4, True), (150, False)])
def test_it_never_raises_the_cost_though_many_jobs_share_a_call_out(turbines, saves):
    """On the large farm, the sum alone charges each job a call-out that some thirty share."""
    hire, mode = SPOT | {"lead_days": 60, "min_days": 90}, LIFT | {"rate": 0.5}
    keys = study(hire, (hire, PAYS), mode=mode, turbines=turbines)
    always, paying = (simulated(keys, 50, strategy=name).cost.loc["total", "mean"] for name in ("s0", "s1"))
    assert paying < always if saves else paying <= always * 1.001


def test_a_decision_gives_the_dates_and_says_that_they_are_held_fixed():
    keys = study((SPOT, PAYS), SPOT, mode=DEAR | {"rate": 0.5})
    decision = jackup.decide(jackup.Study.model_validate(keys), lifetimes=20, jobs=1, analysis=False)
    assert decision.to_dict()["last_repairs"] == {"s0": simulated(keys).to_dict()["last_repairs"]}
    facts = dict(last_repair_facts(decision.last_repairs))
    assert "held fixed" in facts["The last years"]
