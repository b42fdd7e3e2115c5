"""Spare parts, against hand sums and the Poisson closed form for a base stock."""

import math

import pytest
from pydantic import ValidationError

import jackup
from tests.simulators.operations.scripted import DAY, LIFT, SPOT, TERM, YEAR, lived, simulated, site, study

SLOW = LIFT | {"parts_lead_days": 100}
PART = LIFT["parts_cost"]


def stocked(stock, hire=TERM, more=None, **keys):
    return hire, {"spares": {"fault": {"stock": stock, **keys}}, **(more or {})}


def test_jobs_take_the_shelf_and_then_the_first_part_due():
    life = lived(study(stocked(1), mode=SLOW), [(1000, 0), (1500, 1), (1600, 2)])
    assert life.hours("work starts") == [1000, 1000 + 100 * DAY, 1500 + 100 * DAY]
    assert life.cost_of("parts").sum() == 4 * PART  # the stock, and one for each job


def test_a_stock_is_bought_held_while_on_the_shelf_and_sold():
    keys = study(stocked(2, holding_share_per_year=0.1, resale_share=0.25), mode=SLOW, discount_rate=0.1)
    first = 2 + (1 + 0.1 * (2 - 100 / 365)) / 1.1**0.5
    second = 0.1 * 2 / 1.1**1.5 - 2 * 0.25 / 1.1**2
    assert lived(keys, [(1000, 0)]).cost_of("parts")[:, 0] == pytest.approx([first * PART, second * PART])


@pytest.mark.parametrize("stock", [0, 1, 3])
def test_the_share_served_and_the_wait_are_those_of_a_poisson_base_stock(stock):
    """A job finds a part if fewer than `stock` are on order. Few of so many turbines are ever down."""
    mode = SLOW | {"rate": 0.004, "repair_hours": 1, "parts_lead_days": 73}
    result = simulated(study(stocked(stock), mode=mode, turbines=2000, life_years=60), 40)
    chances = [
        math.exp(-1.6) * 1.6**n / math.factorial(n) for n in range(stock)
    ]  # 8 a year, for a fifth of one
    use = result.to_dict()["spares"]["fault"]
    assert use["served_from_stock"] == pytest.approx(sum(chances), abs=3 * use["standard_error"] + 0.002)
    backorders = 1.6 - stock + sum((stock - n) * chance for n, chance in enumerate(chances))
    waited, error = result.downtime_hours.loc["parts"] / (60 * YEAR)
    assert waited == pytest.approx(backorders, abs=3 * error + 0.005)


def test_a_stock_taken_on_at_a_switch_takes_its_lead_time():
    keys = study(TERM, stocked(1), mode=SLOW, reviews="yearly")
    life = lived(keys, [(YEAR + 500, 0)], strategies=[0, 1])
    assert life.hours("work starts") == [YEAR + 100 * DAY]


def test_a_switch_buys_only_what_the_shelf_lacks():
    keys = study(stocked(2), stocked(3, SPOT), TERM, mode=SLOW, reviews="yearly", life_years=4)
    assert lived(keys, strategies=[0, 1, 2, 1]).cost_of("parts")[:, 0].tolist() == [2 * PART, PART, 0, 0]


def test_parts_left_over_are_held_at_a_cost_and_used_up_with_no_second_bill():
    keys = study(stocked(1, holding_share_per_year=0.2), TERM, mode=SLOW, reviews="yearly")
    life = lived(keys, [(YEAR + 876, 0), (YEAR + 2000, 1)], strategies=[0, 1])
    assert life.hours("work starts") == [YEAR + 876, YEAR + 2000 + 100 * DAY]
    assert life.cost_of("parts")[:, 0] == pytest.approx([1.2 * PART, (0.02 + 1) * PART])


def test_a_provider_replaces_the_owners_spares_and_buys_those_left_over():
    contract = {"contract": {"fee_per_turbine_year": 0}, "after": ["s0"]}
    keys = study(stocked(1, more=contract), (TERM, contract), mode=SLOW, reviews="yearly")
    life = lived(keys, [(1000, 0), (YEAR + 1000, 0)], strategies=[0, 1])
    assert life.cost_of("parts")[:, 0].tolist() == [PART, -PART]


def test_sites_share_a_stock_at_the_higher_price_from_the_first_start_to_the_last_end():
    dear = site(start_year=1, life_years=1, failures={"fault": SLOW | {"parts_cost": 2 * PART}})
    sites = {"old": site(failures={"other": LIFT}), "a": site(start_year=1, life_years=2), "b": dear}
    keys = study(stocked(1, resale_share=0.5), mode=SLOW, sites=sites, life_years=4, transit_hours=0)
    life = lived(keys, [(YEAR + 100, 4, 1), (YEAR + 200, 8, 2)])
    assert life.hours("work starts") == [YEAR + 100, YEAR + 100 + 100 * DAY]
    assert life.cost_of("parts").sum(axis=1) == pytest.approx([0, (2 + 1 + 2) * PART, -PART, 0])


def test_a_vessel_that_is_put_off_for_parts_comes_sooner_for_a_job_with_a_spare():
    keys = study(stocked(1, SPOT), failures={"fault": SLOW, "blade": SLOW})
    life = lived(keys, [(1000, 0, 1), (1500, 1, 0)])
    assert life.hours("vessel arrives") == [1500 + 10 * DAY, 1000 + 100 * DAY]


@pytest.mark.parametrize(
    ("today", "bought"), [({}, 0), ({"stock": {"fault": 1}}, 1), ({"strategy": "s1"}, 2)]
)
def test_in_mid_life_the_shelf_is_full_unless_its_stock_is_stated(today, bought):
    today = {"date": "2020-12-31", "strategy": "s0"} | today
    keys = study(stocked(2), TERM, mode=SLOW, commissioned="2020-01-01", today=today)
    result = simulated(keys, strategy="s0")
    assert result.cost.loc["parts", "mean"] == bought * PART
    assert any("taken to be full" in warning for warning in result.warnings) == (bought == 0)


def test_a_stock_of_parts_that_come_at_once_is_warned_of():
    assert any("saves no time" in warning for warning in simulated(study(stocked(1))).warnings)


@pytest.mark.parametrize(
    ("strategies", "message"),
    [
        ([(TERM, {"spares": {"falt": {"stock": 1}}})], "no failure mode 'falt'. Did you mean"),
        ([stocked(1, resale_share=0.5), stocked(2)], "s0 has a resale_share of 0.5"),
    ],
)
def test_slips_are_refused_by_name(strategies, message):
    with pytest.raises(ValidationError, match=message):
        jackup.Study.model_validate(study(*strategies))
