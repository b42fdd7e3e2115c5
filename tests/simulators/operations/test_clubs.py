"""A share of a lifting vessel, with the other members' jobs in its queue."""

import numpy as np
import pytest

from jackup.study.model import Study
from jackup.study.setup import problem_of
from jackup.study.variations import find_key, varied
from jackup.study.warnings import study_warnings
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.simulator import runs_of
from tests.simulators.operations.comparing import ledger_of
from tests.simulators.operations.generated import simulator_on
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

OWN = {
    "hire": "own",
    "running_cost_per_day": 9000,
    "resale_loss": 0.1,
    "charter_out": {"day_rate": 5e4, "utilisation": 0.3},
}
SWAMPED = {"share": 0.5, "others": {"jobs_per_year": 3000}}


def waits(keys, lifetimes, strategies=(0,), years=slice(None)):
    """The first site's hours down for each repair, and their standard error."""
    tasks = ledger_of(simulator_on(keys), list(strategies), lifetimes).tasks[:, years, 0]
    hours, repairs = tasks["hours_down"].sum(axis=(1, 2)), tasks["finished"].sum(axis=1)
    mean = hours.sum() / repairs.sum()
    return mean, (hours - mean * repairs).std() / repairs.mean() / lifetimes**0.5


def test_in_a_calm_the_wait_is_that_of_an_md1_queue():
    """Pollaczek and Khinchine: ρ S / (2 (1 − ρ)), with jobs of 48 h from four farms of 2,000 turbines."""
    keys = study(TERM | {"share": 0.25}, turbines=2000, mode=LIFT | {"rate": 0.0137}, life_years=10)
    load = 4 * 2000 * 0.0137 * 48 / YEAR
    mean, error = waits(keys, 150)
    assert mean == pytest.approx(48 + load * 48 / (2 * (1 - load)), abs=3 * error)
    assert error < 0.6


def test_stated_work_of_another_length_gives_an_mg1_queue():
    """Σ λ S² / (2 (1 − ρ)), with 20 jobs a year of 48 h and 30 of 108 h."""
    club = {"share": 0.25, "others": {"jobs_per_year": 30, "repair_hours": 100}}
    mean, error = waits(study(TERM | club, turbines=2000, mode=LIFT | {"rate": 0.01}, life_years=10), 150)
    load = (20 * 48 + 30 * 108) / YEAR
    assert mean == pytest.approx(48 + (20 * 48**2 + 30 * 108**2) / YEAR / (2 * (1 - load)), abs=3 * error)
    assert error < 0.7


WEARING = {"life_curve": [{"shape": 2.5, "characteristic_life_years": 2.5}], "renewed": True}


@pytest.mark.parametrize(
    "intensity", [{"rate": 0.4}, {"rate": 0.4, "parts_lead_days": 60}, {"rate": 3}, WEARING]
)
def test_a_quarter_share_waits_as_one_of_four_like_farms_does(intensity):
    """In storms and with passages. At a rate of 3 the vessel is swamped."""
    mode = {key: value for key, value in LIFT.items() if key != "rate"} | intensity
    ship, sea = SHIP | {"max_wave_m": 1.5}, site(25)
    club = study(TERM | {"share": 0.25, "others": {"transit_hours": 10}}, vessel=ship, mode=mode, turbines=25)
    four = study(vessel=ship, mode=mode, sites=dict.fromkeys("abcd", sea), transit_hours=10)
    means, errors = np.transpose([one_weather(keys | {"life_years": 8}) for keys in (club, four)])
    assert means[0] == pytest.approx(means[1], abs=3 * np.hypot(*errors))
    assert errors.max() < 0.015 * means[1]


def one_weather(keys):
    """The first site's hours down and their standard error, where all sites meet the same storms."""
    simulator = simulator_on(keys)
    site, sites = simulator._weather.sites[0], len(keys["sites"])
    simulator._weather = PortfolioWeather([site] * sites, [0] * sites)
    hours = ledger_of(simulator, [0], 200).tasks["hours_down"][:, :, 0].sum(axis=(1, 2))
    return hours.mean(), hours.std() / len(hours) ** 0.5


def test_a_tiny_share_is_a_swamped_vessel():
    """It does 182 jobs a year, of which a thousandth is the owner's."""
    keys = study(TERM | {"share": 0.001}, turbines=50, mode=LIFT | {"rate": 0.2}, life_years=10)
    ledger = ledger_of(simulator_on(keys), [0], 40)
    assert ledger.tasks["finished"].sum() / 40 == pytest.approx(1.82, abs=0.65)
    assert ledger.units["lent_hours"].sum() / 40 > 0.99 * 10 * YEAR


@pytest.mark.parametrize("hire", [OWN, TERM | {"commit_years": 5, "exit_share": 0.4}])
def test_every_cost_of_the_vessel_is_shared(hire):
    """Taken on in year 1 and given up in year 2, with mobilisation, resale or exit, and no work for anyone."""

    def vessel_costs(terms):
        keys = study(SPOT, terms | {"lead_days": 30}, life_years=3, reviews="yearly")
        return lived(keys, strategies=[0, 1, 0]).vessel_costs

    assert vessel_costs(hire)[1:].all()
    assert vessel_costs(hire | {"share": 0.25}) == pytest.approx(vessel_costs(hire) / 4)


def test_the_others_take_the_time_that_could_be_chartered_out_and_nothing_else_of_theirs_is_booked():
    life = lived(study(OWN | SWAMPED))
    assert life.ledger.units["idle_hours"].sum() < DAY
    assert not any(life.ledger.tasks[name].any() for name in life.ledger.tasks.dtype.names)


def test_a_club_that_is_joined_has_its_queue_and_leaving_for_a_year_does_not_clear_it():
    keys = study(SPOT, TERM | SWAMPED, life_years=3, reviews="yearly")
    for strategies in ([0, 0, 1], [1, 0, 1]):
        assert lived(keys, [(2 * YEAR, 0)], strategies=strategies).hours_down == {"vessel": YEAR}


def test_a_newcomer_waits_as_long_as_a_founder():
    club = TERM | {"share": 0.1}
    keys = study(SPOT, club, turbines=500, mode=LIFT | {"rate": 0.033}, life_years=4, reviews=[0, 3])
    keys["strategies"]["s0"]["vessels"]["ship"] = TERM
    (new, error), (old, other) = (waits(keys, 500, [first, 1], slice(3, 4)) for first in (0, 1))
    assert new == pytest.approx(old, abs=3 * np.hypot(error, other))
    assert new > 4 * 48


def test_a_member_that_leaves_takes_its_jobs_and_does_not_pay_for_the_others():
    life = lived(study(TERM | SWAMPED, SPOT, reviews="yearly"), [(YEAR // 2, 0)], strategies=[0, 1])
    assert life.hours("job done") == [YEAR + 10 * DAY + 48]
    assert life.vessel_costs.tolist() == pytest.approx([365 * 12_000, 1e5 + 48_000])


def test_a_tiny_share_is_no_claim_on_the_whole_vessel_at_no_notice():
    whole = OWN | {"lead_days": 100}
    life = lived(study(whole | {"share": 0.01}, whole, reviews="yearly"), strategies=[0, 1])
    assert life.hours("vessel arrives") == [0, YEAR + 100 * DAY]


def test_runs_that_join_alike_find_the_same_club_as_one_that_joins_alone():
    keys = study(
        SPOT, TERM | {"share": 0.2, "count": 2}, turbines=40, mode=LIFT | {"rate": 1.5}, reviews="yearly"
    )
    simulator, twice = simulator_on(keys), np.array([0, 0, 1, 1])
    histories, state = simulator.histories(range(2)), simulator.first_state(4)
    simulator.run(histories, slice(0, 1), runs_of(twice, 0, -1, 0), state)
    ledger = simulator.run(histories, slice(1, 2), runs_of(twice, 0, 0, 1), state)
    assert (ledger.units[::2] == ledger.units[1::2]).all()
    assert (ledger.tasks[1::2, 0] == ledger_of(simulator, [0, 1], 2).tasks[:, 1]).all()


def test_a_whole_share_changes_nothing_and_a_club_moves_no_other_strategy():
    busy = {"mode": LIFT | {"rate": 4}, "vessel": SHIP | {"max_wave_m": 1.5}}
    alone = ledger_of(simulator_on(study(TERM, **busy)), [0], 3)
    beside = ledger_of(simulator_on(study(TERM | {"share": 1}, TERM | {"share": 0.3}, **busy)), [0], 3)
    assert all((one == other).all() for one, other in zip(alone, beside, strict=True))


def test_others_who_pay_for_far_more_than_they_use_are_warned_of():
    def warned(jobs_per_year):
        club = {"share": 0.25, "others": {"jobs_per_year": jobs_per_year}}
        checked = Study.model_validate(study(TERM | club, mode=LIFT | {"rate": 1}))
        return [words for words in study_warnings(checked, problem_of(checked)) if "club" in words]

    assert "you would bring 80% of the club's jobs and bear 25.0%" in warned(1)[0]
    assert warned(12) == []


def test_a_sweep_varies_the_passage_to_others_whom_the_study_leaves_out():
    checked = Study.model_validate(study(TERM | {"share": 0.5}, mode=LIFT | {"rate": 4}))
    key = find_key(checked, "s0.others.transit_hours")
    assert varied(checked, {key: 12}).strategies["s0"].vessels["ship"].others.transit_hours == 12


def test_simulate_gives_the_time_that_the_others_take():
    """30 jobs a year of 48 h."""
    figures = simulated(study(TERM | {"share": 0.5, "others": {"jobs_per_year": 30}}), 64).by_vessel
    assert figures.loc["ship", ("with_others", "mean")] == pytest.approx(30 * 48 / YEAR, rel=0.05)
    assert figures.loc["ship", ("busy_days", "mean")] == 0
