"""The cash budget, fixed prices, the margin and a longer life, against hand sums."""

import json

import numpy as np
import pytest
from pytest import approx

import jackup
from decision.costs.budget.years import BudgetYears
from decision.tables.repricing import Pricing
from jackup.study.setup import problem_of, simulator_of
from jackup.study.weather import weather_of
from simulators.operations.batches import Workers
from simulators.operations.simulator import runs_of
from simulators.operations.timeline import Start
from tests.decision.studies import OWN, SPOT, decided, node, rate, saved, strategy, study
from tests.laws.generated import generated

FIXED = {"follows_inflation": False}
TERM = {"hire": "term", "day_rate": 1000}
REVENUE = 2 * 8760 * 100  # a year, of two turbines that always make 1 MW, at 100 a MWh


def steady(hire=TERM, terms=None, **keys):
    """Nothing fails, and the output is always the same."""
    given = {"life_years": 3, "reviews": [0], "electricity_price": 100, "lifetimes": 2, "rates": (0,)}
    keys = study(**given | {"strategies": {"a": strategy(hire, **terms or {})}} | keys)
    keys["sites"]["sea"]["power_curve"] = {"wind_ms": [0, 99], "power_kw": [1000, 1000]}
    return keys


def loaded(keys, folder):
    return jackup.load_study(saved(keys, folder))


def spends(result):
    return {year.year: year.spend.mean for year in result.cash_budget.years}


@pytest.fixture(params=["decide", "simulate"])
def run(request, tmp_path):
    if request.param == "decide":
        return lambda keys: decided(keys, tmp_path, jobs=1, analysis=False)
    return lambda keys: jackup.simulate(loaded(keys, tmp_path), "a", jobs=1)


def test_a_campaign_is_paid_in_the_years_of_its_days(run):
    """45 days from 1 December: its mobilisation and 31 days in one year, and 14 in the next."""
    campaign = {"hire": "campaign", "days": 45, "start_month": 12, "day_rate": 1e5}
    result = run(steady(campaign, commissioned="2020-10-01"))
    assert spends(result) == approx({2020: 3.5e6, 2021: 4.9e6, 2022: 4.9e6, 2023: 1.4e6})
    first, second, _, last = result.cash_budget.years
    assert (first.first_day, first.last_day, last.last_day) == ("2020-10-01", "2020-12-31", "2023-09-30")
    assert (first.is_part_year, second.is_part_year, last.is_part_year) == (True, False, True)
    april = run(steady(campaign, commissioned="2020-10-01", financial_year_starts="April"))
    assert spends(april) == approx({2020: 4.9e6, 2021: 4.9e6, 2022: 4.9e6, 2023: 0})


def test_capital_falls_on_its_day_and_at_that_days_prices(run):
    """Bought for 100m. After 3 years of 25 it is worth 88m, and fetches 80 % of that. It runs 92 days in 2020."""
    years = run(steady(OWN, commissioned="2020-10-01", inflation=0.1)).cash_budget.years
    assert [year.spend_by_kind["capital"] for year in years] == approx([1e8, 0, 0, -0.8 * 88e6 * 1.1**3])
    assert years[0].spend_by_kind["vessels"] == approx(92 * 15000 * 1.1 ** (46 / 365))
    assert sum(year.real_cost for year in years) == approx(1e8 - 0.8 * 88e6 + 3 * 365 * 15000)


def test_without_a_date_the_years_are_the_studys(run):
    result = run(steady(life_years=7))
    assert spends(result) == approx(dict.fromkeys(range(7), 365_000))
    assert result.cash_budget.five_years.spend.p90 == approx(5 * 365_000)
    assert result.cash_budget.years[0].first_day is None


def test_a_signed_rate_ends_on_its_day_and_the_markets_takes_over(run):
    """Bound at 1000 until 30 September 2021, 365 + 92 days on. The market has doubled by then."""
    hire, market = TERM | {"commit_years": 457 / 365}, {"factors_by_year": {0: 1, 1: 2}}
    result = run(steady(hire, commissioned="2020-07-01", day_rates=market))
    assert spends(result) == approx({2020: 184e3, 2021: 273e3 + 92 * 2000, 2022: 730e3, 2023: 181 * 2000})


def test_an_update_budgets_from_the_day_after(tmp_path):
    (log := tmp_path / "log.csv").write_text("turbine,failed,restored\nT1,2021-03-01,2021-04-01\n")
    keys = steady(commissioned="2020-07-01", life_years=5, rates=(0.1,), inflation=0.1, hire=TERM | FIXED)
    for day, first in (("2023-12-31", {}), ("2023-10-20", {2023: 72e3})):
        result = jackup.update(loaded(keys, tmp_path), log, as_of=day, current="a", jobs=1, analysis=False)
        assert spends(result.decision) == approx(first | {2024: 365e3, 2025: 181e3})


@pytest.mark.parametrize(
    "terms",
    [
        {"contract": {"fee_per_turbine_year": 182_500} | FIXED},
        {"hire": TERM | FIXED},
        {"hire": TERM | FIXED | {"commit_years": 3}},
        {"hire": SPOT | {"day_rate": 1e5, "retainer_per_year": 365_000} | FIXED},
    ],
    ids=["fee", "day rate", "commitment", "retainer"],
)
def test_a_fixed_price_is_flat_in_the_budget_and_falls_in_the_cost(tmp_path, terms):
    keys = steady(commissioned="2020-07-01", inflation=0.05, discount_rate=0.1)
    keys["strategies"] = {"a": strategy(**terms)}
    result = decided(keys, tmp_path)
    assert spends(result) == approx({2020: 184e3, 2021: 365e3, 2022: 365e3, 2023: 181e3})
    cost = 365e3 * sum((1.05 * 1.1) ** -year for year in (0.5, 1.5, 2.5))
    assert (result.recommendation.expected_cost.mean, result.risk.cost.mean) == approx((cost, cost))


@pytest.mark.parametrize(
    ("hire", "reviews"),
    [
        (TERM | {"commit_years": 1}, [0]),
        (TERM, [0, 1]),
        (SPOT | {"day_rate": 1e5, "retainer_per_year": 365_000, "commit_years": 1}, [0, 2]),
    ],
    ids=["commitment", "stage", "framework"],
)
def test_a_fixed_rate_catches_up_with_inflation_once_it_must_be_signed_afresh(run, hire, reviews):
    result = run(steady(hire | FIXED, reviews=reviews, inflation=0.1))
    assert spends(result) == approx({0: 365e3, 1: 365e3 * 1.1**1.5, 2: 365e3 * 1.1**2.5})


def test_a_break_even_retainer_is_fixed_only_for_its_commitment(tmp_path):
    """The rival costs 365k a year in real terms. The retainer is fixed for the first year of three."""
    framework = SPOT | {"day_rate": 1e5, "retainer_per_year": 3e5, "commit_years": 1} | FIXED
    result = decided(
        steady(inflation=0.1, strategies={"a": strategy(TERM), "b": strategy(framework)}), tmp_path
    )
    assert result.risk.cost.mean == approx(3e5 * (1.1**-0.5 + 2))
    assert result.frameworks["b"].break_even_retainer.mean == approx(3 * 365e3 / (1.1**-0.5 + 2))


def test_inflation_changes_the_choice_only_through_a_fixed_price(tmp_path):
    """A fee of 400k a year against 365k of hire. At 10 % its real worth is 0.869 of it, on average."""
    contract = {"fee_per_turbine_year": 2e5}
    keys = steady(inflation=0.1, strategies={"a": strategy(TERM), "b": strategy(contract=contract)})
    indexed = decided(keys, tmp_path)
    assert (indexed.recommendation.strategy, indexed.risk.cost.mean) == ("a", approx(3 * 365e3))
    assert spends(indexed) == approx({year: 365e3 * 1.1 ** (year + 0.5) for year in range(3)})
    contract |= FIXED
    fixed, worth = decided(keys, tmp_path, analysis=True), np.mean(1.1 ** -np.array([0.5, 1.5, 2.5]))
    assert fixed.recommendation.strategy == "b"
    assert fixed.contracts["b"].break_even_fee.mean == approx(365e3 / 2 / worth)
    (flip,) = (each.value for each in fixed._stored.sensitivity.break_evens if each.input == "inflation")
    assert 4e5 * np.mean((1 + flip) ** -np.array([0.5, 1.5, 2.5])) == approx(365e3, rel=1e-3)


def test_repricing_inflation_gives_the_tables_of_a_new_run(tmp_path):
    contract = {"fee_per_turbine_year": 2e5, "availability_guarantee": 0.97}
    strategies = {"a": strategy(TERM | FIXED | {"commit_years": 3}), "b": strategy(contract=contract)}
    keys = study(turbines=10, strategies=strategies, reviews=[0, 2], lifetimes=4, inflation=0.02)
    keys["electricity_price"] = {0: {"price": 150} | FIXED, 4: 60}
    repricer = decided(keys, tmp_path, analysis=True)._workings.tables.repricer
    again = decided(keys | {"inflation": 0.08}, tmp_path)._workings.tables.means
    for repriced, means in zip(repricer.costs([Pricing(0, inflation=0.08)]), again, strict=True):
        assert repriced[0] == approx(means)


def test_the_margin_counts_lost_revenue_once(run):
    """The tariff is fixed for two years, and then the market's follows inflation."""
    prices = {0: {"price": 100} | FIXED, 2: 50}
    result = run(steady(SPOT, rates=(0.5,), electricity_price=prices, inflation=0.05))
    margin, years = result.margin, result.cash_budget.years
    assert margin.possible_revenue == approx(REVENUE * (1.05**-0.5 + 1.05**-1.5 + 0.5))
    lost, spend = (
        sum(getattr(year, key).mean * 1.05 ** -(year.year + 0.5) for year in years)
        for key in ("lost_revenue", "spend")
    )
    assert lost > 0
    assert (margin.revenue, margin.mean) == approx((margin.possible_revenue - lost, margin.revenue - spend))


def test_five_years_has_the_percentiles_of_the_total(tmp_path):
    keys = study(turbines=10, strategies=["a"], reviews=[0], lifetimes=40, uncertainties={"r": rate()})
    result = decided(keys, tmp_path)
    replay, budget = result._workings.advice.replay, result.cash_budget
    spend = replay.accounts.cash - replay.budget.cash[..., 1]
    weights = replay.weights.ravel()
    expected = np.quantile(spend[:, :5].sum(axis=1), 0.9, weights=weights, method="inverted_cdf")
    assert budget.five_years.spend.p90 == approx(expected, rel=0.02)
    assert budget.five_years.spend.p90 < sum(year.spend.p90 for year in budget.years[:5])


@pytest.mark.parametrize("seed", range(1, 3))
def test_the_budget_reconciles_and_its_years_change_no_cost(tmp_path, seed):
    keys = generated(seed) | {"lifetimes": 3, "reviews": [0, 2], "commissioned": "2021-05-01", "inflation": 0}
    moving = node("day_rate", known_from_year=1, transition=[[0.5, 0.5], [0.5, 0.5]])
    keys["uncertainties"] = {"d": moving}
    cut, whole = (decided(keys | {"financial_year_starts": month}, tmp_path) for month in (11, 5))
    assert cut.cash_flow.to_numpy() == approx(whole.cash_flow.to_numpy(), rel=1e-9, abs=1e-3)
    for result in (cut, whole):
        years = result.cash_budget.years
        total = sum(year.spend.mean + year.lost_revenue.mean for year in years)
        assert total == approx(result.cash_flow["mean"].sum())
        assert total == approx(sum(year.real_cost for year in years))


@pytest.mark.parametrize("seed", range(4, 7))
def test_the_ledger_at_a_cut_is_that_of_a_run_that_stops_there(tmp_path, seed):
    its = loaded(
        generated(seed) | {"reviews": [0], "commissioned": "2021-05-17", "financial_year_starts": 1}, tmp_path
    )
    problem = problem_of(its)
    simulator, _ = simulator_of(
        its, problem, weather_of(its, problem)[0], problem.rates[0], Start(), Workers()
    )
    histories, runs = simulator.histories(range(3)), runs_of(np.arange(3), 0, -1, 0)
    cut = simulator.blank_cut(3, BudgetYears(problem).cuts)
    simulator.run(histories, problem.timeline.periods(0), runs, simulator.first_state(3), cut)
    assert cut.hours[3] == (3 * 365 + 229) * 24
    stopped = simulator.run_until(histories, int(cut.hours[3]), runs, simulator.first_state(3))
    for name in ("failures", "parts", "hours_down", "stopped_mwh"):
        assert cut.ledger.tasks[name][:, 3] == approx(stopped.tasks[name][:, 3])
    for name in ("hire_hours", "idle_hours", "call_outs"):
        assert cut.ledger.units[name][:, 3] == approx(stopped.units[name][:, 3])


def test_a_longer_life_adds_its_revenue_less_its_costs(tmp_path):
    extension = {"years": 2, "cost": 1e6, "running_cost_per_year": 1e5, "electricity_price": 50}
    verdict = decided(steady(discount_rate=0.1, life_extension=extension), tmp_path).life_extension
    gain = (REVENUE / 2 - 365e3 - 1e5) * (1.1**-3.5 + 1.1**-4.5) - 1e6 * 1.1**-3
    assert verdict.margin_change.mean == approx(gain)
    assert verdict.break_even_cost == approx(1e6 + gain * 1.1**3)
    assert (verdict.pays, verdict.probability_pays) == (False, 0)
    assert verdict.headline("GBP").startswith("Running 2 more years doesn't pay: it loses £189k")


def test_the_first_life_adds_no_noise_to_the_gain(tmp_path):
    """Nothing fails after year 2, so every lifetime gains the same, however its first years went."""
    keys = steady(SPOT, life_extension={"years": 2})
    keys["failures"]["m0"] |= {"life_curve": [{"shape": 1, "coefficient": 2, "to_year": 2}]}
    del keys["failures"]["m0"]["rate"]
    result = decided(keys | {"lifetimes": 8}, tmp_path)
    assert result.margin.standard_error > 1e4
    assert result.life_extension.margin_change == approx((2 * REVENUE, 0), abs=1e-3)


def test_a_vessel_that_is_worn_out_cant_serve_the_extra_years(tmp_path):
    strategies = {"a": strategy({"hire": "own", "life_years": 3}), "b": strategy(TERM)}
    keys = steady(strategies=strategies, life_extension={"years": 2})
    keys["vessels"]["jackup"] |= {"value": 1e5, "mobilisation_cost": 0}
    result = decided(keys, tmp_path)
    assert (result.life_extension.first_choice, result.life_extension.strategy) == ("a", "b")
    assert result.life_extension.margin_change.mean == approx(2 * (REVENUE - 365e3))
    assert any("no running_cost_per_year" in warning for warning in result.warnings)


def test_a_sweep_of_the_life_goes_by_the_margin(tmp_path):
    result = jackup.sweep(loaded(steady(), tmp_path), {"life_years": [3, 5]}, jobs=1)
    assert result.revenue_varies
    assert result.points["margin_change"].tolist() == approx([0, 2 * (REVENUE - 365e3)])


def test_a_late_site_alone_pays_the_same_fixed_prices(tmp_path):
    """With a fee for each turbine and nothing to share, sharing saves nothing."""
    keys = steady(SPOT, {"contract": {"fee_per_turbine_year": 1e5} | FIXED}, inflation=0.1, transit_hours=0)
    keys["sites"]["late"] = keys["sites"]["sea"] | {"start_year": 1}
    assert jackup.simulate(loaded(keys, tmp_path), "a", jobs=1).sharing_saves.mean == approx(0, abs=1e-3)


def test_saved_tables_are_out_of_date_only_if_inflation_moves_a_cost(tmp_path):
    def mark(hire, inflation):
        return decided(steady(hire, inflation=inflation), tmp_path)._workings.fingerprint

    assert mark(TERM, 0.02) == mark(TERM, 0.03)
    assert mark(TERM | FIXED, 0.02) != mark(TERM | FIXED, 0.03)


def test_the_json_has_the_agreed_keys(run):
    budget = json.loads(json.dumps(run(steady(commissioned="2020-07-01")).to_dict()))["cash_budget"]
    assert budget["years"][0]["year"] == 2020
    for each in (budget["years"][0], budget["five_years"]):
        assert list(each["spend"]) == list(each["lost_revenue"]) == ["mean", "p50", "p90"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"inflation": 2.5}, "inflation: 2.5 is out of range"),
        ({"financial_year_starts": 4}, "financial_year_starts: a financial year needs `commissioned`"),
        ({"financial_year_starts": "6 April"}, "financial_year_starts: '6 April' is not a month"),
        ({"electricity_price": {"value": 90} | FIXED}, "electricity_price: the price is missing"),
        ({"hire": SPOT | FIXED}, "follows_inflation: a rate that follows from the vessel's value"),
        ({"life_extension": {"years": 0}}, "life_extension.years"),
        ({"life_extension": {"years": 30}, "hire": OWN}, "life_extension: no strategy lasts until year 33"),
    ],
)
def test_slips_are_refused_by_name(tmp_path, keys, message):
    with pytest.raises(jackup.InputError, match=message):
        loaded(steady(**keys), tmp_path)


def test_a_fixed_price_with_no_inflation_is_warned_of(tmp_path):
    (warning,) = jackup.check(loaded(steady(TERM | FIXED), tmp_path)).warnings
    assert "`follows_inflation: false` has no effect" in warning
