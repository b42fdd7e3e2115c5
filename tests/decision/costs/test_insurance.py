"""Insurance against hand sums and a closed form.

Six turbines of 5 MW earn 3,000 an hour through one export cable. After a fault the ship comes in 240 hours and works
for 48, so an event loses 864,000. Its repair costs 70,000 + 100,000 + 48,000 = 218,000.
"""

import numpy as np
import pytest
from pydantic import ValidationError

import jackup
from decision.tables.repricing import Pricing
from jackup.study.model import Study
from jackup.study.setup import problem_of
from tests.decision.studies import price
from tests.simulators.operations.scripted import LIFT, SPOT, TERM, YEAR, lived, simulated, site, study

CABLE, FAULT, GEARBOX = 13, 0, 1
REPAIR, LOST = 218_000, 864_000
COVER = {
    "premium_per_year": 0,
    "deductible": 18_000,
    "waiting_days": 2,
}  # 144,000 of the revenue is the owner's


def insured(hire=SPOT, more=(), **terms):
    return hire, {"insurance": COVER | terms, **dict(more)}


def farm(*strategies, rate=0, **keys):
    failures = {"fault": LIFT | {"part_of": "export_cable", "rate": rate}, "gearbox": LIFT}
    sites = {"sea": site(6, strings=2, substations=1, export_cables=1)}
    return study(*strategies, sites=sites, failures=failures, **keys)


def claims(life, factor=1):
    """By year, at a factor on the electricity price."""
    return life.costs.refund.paid(np.array(factor))[0] - life.cost_of("refunds")[:, 0]


@pytest.mark.parametrize(
    ("strategy", "paid"),
    [
        (insured(), 200_000 + 720_000),
        (insured(deductible=1e6), 720_000),
        (insured(waiting_days=30), 200_000),
        (insured(indemnity_days=1), 200_000 + 72_000),
        (insured(limit=500_000), 500_000),
        (insured(limit=150_000), 150_000),
        (insured(SPOT | {"min_days": 5}), 272_000 + 720_000),
        (insured(TERM, waiting_days=0), 52_000 + 144_000),  # a standing hire is no cost of the event
        (
            insured(more={"contract": {"fee_per_turbine_year": 0, "modes": "fault", "covers": "parts"}}),
            850_000,
        ),
        (insured(more={"contract": {"fee_per_turbine_year": 0, "modes": "fault"}}), 720_000),
        (insured(modes="gearbox"), 0),
    ],
)
def test_each_event_is_paid_on_its_own(strategy, paid):
    assert claims(lived(farm(strategy), [(100, CABLE, FAULT), (5000, CABLE, FAULT)])) == pytest.approx(
        [2 * paid, 0]
    )


@pytest.mark.parametrize(
    ("factor", "paid"), [(0.5, [84_000, 476_000]), (1, [168_000, 532_000]), (5, [700_000, 0])]
)
def test_an_event_has_one_wait_and_one_limit_across_a_review_at_any_price(factor, paid):
    """It has 56 hours of indemnity in the first year. The cover is given up, and still pays."""
    keys = farm(insured(limit=700_000), SPOT, reviews=[0, 1])
    life = lived(keys, [(YEAR - 104, CABLE, FAULT)], strategies=[0, 1])
    assert claims(life, factor) == pytest.approx(paid)


def test_cover_that_is_taken_out_after_a_failure_pays_nothing_for_it():
    life = lived(farm(SPOT, insured(), reviews=[0, 1]), [(YEAR - 1, CABLE, FAULT)], strategies=[0, 1])
    assert claims(life).tolist() == [0, 0]


@pytest.mark.parametrize(("current", "is_paid"), [("s0", False), ("s1", True)])
def test_a_cable_that_is_down_today_is_paid_for_only_by_the_cover_in_force(current, is_paid):
    today = {"date": "2020-06-30", "strategy": current, "down": {"fault": 1}}
    run = simulated(farm(SPOT, insured(), commissioned="2020-01-01", today=today), strategy="s1")
    assert (run.insurance.claims.mean > 0) == is_paid


def test_overlapping_outages_claim_each_mwh_once():
    cover = insured(modes=["fault", "gearbox"], waiting_days=0, deductible=0)
    life = lived(farm(cover), [(100, 0, GEARBOX), (110, CABLE, FAULT)])
    assert claims(life).sum() == pytest.approx(
        life.cost_of("lost_revenue").sum() + 2 * 70_000 + 100_000 + 96_000
    )
    assert life.total == pytest.approx(0, abs=1e-6)


def test_revenue_that_a_guarantee_answers_for_is_not_claimed_too():
    contract = {"contract": {"fee_per_turbine_year": 0, "availability_guarantee": 1}}
    life = lived(farm(insured(modes="gearbox", more=contract)), [(100, 0, GEARBOX)])
    assert claims(life).sum() == pytest.approx(288 * 500)  # the guarantee's alone


def test_the_mean_claim_is_that_of_an_alternating_renewal_process():
    """A cable runs for 1 / rate on average, and is then out for 288 hours."""
    keys = farm(insured(limit=800_000, premium_per_year=1e6), rate=2, life_years=20, financial_year_starts=4)
    run = simulated(keys | {"commissioned": "2020-01-01"}, 100)
    expected = 800_000 * 20 / (1 / 2 + 288 / YEAR)
    assert run.insurance.claims.mean == pytest.approx(expected, abs=3 * run.insurance.claims.standard_error)
    assert run.insurance.premiums.mean == pytest.approx(20e6)
    assert any("No insurer would offer that" in warning for warning in run.warnings)
    budget = [year.spend_by_kind for year in run.cash_budget.years]
    assert sum(year["claims"] for year in budget) == pytest.approx(-run.insurance.claims.mean)
    assert sum(year["premiums"] for year in budget) == pytest.approx(20e6)
    assert {year["refunds"] for year in budget} == {year["fees"] for year in budget} == {0}


def test_a_premium_is_not_held_open_until_the_bad_news_is_in():
    keys = farm(SPOT, insured(), insured(TERM), insured(deductible=0, more={"after": "s0"}), reviews=[0, 1])
    assert problem_of(Study.model_validate(keys)).allowed[1].astype(int).tolist() == [
        [1, 0, 0, 1], [1, 1, 1, 0], [1, 1, 1, 0], [1, 0, 0, 1],
    ]  # fmt: skip


def decided(premium=5e5, **keys):
    cover = insured(premium_per_year=premium, limit=950_000)
    keys = farm(SPOT, cover, rate=0.4, life_years=4, uncertainties={"p": price()}, **keys)
    return jackup.decide(Study.model_validate(keys), lifetimes=200, jobs=1)


def test_dear_cover_is_bought_only_for_safety_and_is_repriced_as_it_is_simulated():
    cheapest = decided()
    assert cheapest.recommendation.strategy == "s0"
    assert 0.5 < cheapest.insurance["s1"].claims_per_premium < 1
    assert not any("insurer" in warning for warning in cheapest.warnings)
    assert cheapest.tornado.loc["Insurance premium", "high_value"] == 6.25e5
    risks = {point["strategy"]: point["cvar95"] for point in cheapest.to_dict()["frontier"]}
    assert decided(max_cvar95=(risks["s0"] + risks["s1"]) / 2).recommendation.strategy == "s1"
    breakdown = {kind: its.mean for kind, its in cheapest._stored.outcomes.fixed["s1"].breakdown.items()}
    assert sum(breakdown.values()) - 2 * breakdown["refunds"] == pytest.approx(
        cheapest._stored.outcomes.fixed["s1"].risk.cost.mean
    )
    repricer = cheapest._workings.tables.repricer
    [repriced] = repricer.costs(
        [repricer.as_studied._replace(factors={"premium": 2, "electricity_price": 1.5})]
    )
    assert repriced[0] == pytest.approx(decided(1e6, electricity_price=150)._workings.tables.means[0])


@pytest.mark.parametrize("keys", [{}, {"risk_tolerance": 1e6, "reviews": [0, 2]}])
def test_the_deductible_and_the_limit_are_repriced_as_they_are_simulated(keys):
    """The other values cross the repair's 218,000, and the revenue of one state of the price."""

    def decision(deductible=1e5, limit=8e5, discount_rate=0, analysis=False):
        cover = insured(premium_per_year=2e5, deductible=deductible, limit=limit)
        its = farm(SPOT, cover, rate=2, life_years=3, uncertainties={"p": price()}, **keys)
        return jackup.decide(
            Study.model_validate(its | {"discount_rate": discount_rate}),
            lifetimes=10,
            jobs=1,
            analysis=analysis,
        )

    studied = decision(analysis=True)
    assert studied.tornado.loc[["Insurance deductible", "Insurance limit"], "low_value"].tolist() == [
        75e3,
        6e5,
    ]
    repricer = studied._workings.tables.repricer
    for factors, other in [
        ({"deductible": 2.5}, decision(deductible=2.5e5, discount_rate=0.1)),
        ({"insurance_limit": 1.25}, decision(limit=1e6, discount_rate=0.1)),
    ]:
        repriced = repricer.costs([Pricing(0.1, factors)])
        for stage, simulated_again in zip(repriced, other._workings.tables.means, strict=True):
            assert stage[0] == pytest.approx(simulated_again)


def test_prices_that_act_together_on_a_claim_are_moved_only_one_at_a_time():
    keys = farm(SPOT, insured(premium_per_year=2e5, limit=8e5), rate=2)
    studied = jackup.decide(Study.model_validate(keys), lifetimes=8, jobs=1)
    with pytest.raises(jackup.InputError, match="act together"):
        studied.reprice({"insurance_limit": 2, "electricity_price": 2})
    dearer = studied.reprice({"electricity_price": 2})
    searched = set(dearer.inputs["input"][dearer.break_evens.attrs["searched"]])
    assert "electricity_price" in searched and not searched & {"deductible", "insurance_limit"}


def test_with_no_grid_the_modes_must_be_named():
    with pytest.raises(ValidationError, match="Name the `modes`"):
        Study.model_validate(study(insured()))
