import math
import runpy
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

import jackup
from jackup import InputError, LogOptions
from simulators.operations.failure_draws import FailureMode

ROOT = Path(__file__).parents[4]
THREE = "turbine,component,date\nA,gearbox,2021-02-01\nB,gearbox,2021-07-02\nA,blade,2022-10-01\n"
PERIOD = {"turbines": 10, "commissioned": "2021-01-01", "as_of": date(2022, 12, 31)}


@pytest.fixture
def fit(tmp_path):
    def run(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return jackup.fit(tmp_path / "log.csv", **options)

    return run


def pooled(result):
    return result.to_dict()["components"]["all"]


def pasted(block):
    modes = YAML(typ="safe").load(block)["failures"]
    return {name: FailureMode(**mode, repair_hours=52, vessel="jackup") for name, mode in modes.items()}


def test_an_export_cables_rate_is_not_passed_off_as_a_turbines(fit):
    log = THREE + "E1,Export_cable,2022-03-01\nB,loss of signal,2022-04-01\n"
    [warning] = [each for each in fit(log, **PERIOD).warnings if "too low" in each]
    assert "If 'Export_cable' is one's" in warning
    alone = fit(log, **PERIOD | {"turbines": 2}, options=LogOptions(where=["component~export"]))
    assert pooled(alone)["rate"] == pytest.approx(1 / 4) and "too low" not in " ".join(alone.warnings)


def test_one_system_gives_the_reliability_packages_published_fit(shared):
    fit = pooled(jackup.fit(shared / "samples/failures/system_growth.csv"))
    assert (fit["shape"], fit["coefficient"]) == pytest.approx((0.61421, 0.42394), abs=5e-6)


def test_nelsons_valve_seats_give_the_independent_fit_in_days_or_years(shared):
    path = shared / "samples/failures/valve_seats.csv"
    in_days, in_years = jackup.fit(path), jackup.fit(path, options=LogOptions(time_unit="days"))
    assert (pooled(in_days)["failures"], in_days.to_dict()["turbines"]) == (48, 41)
    assert pooled(in_days)["shape"] == pytest.approx(1.39958, abs=5e-6)
    assert pooled(in_days)["characteristic_life"] == pytest.approx(553.64, abs=0.005)
    assert in_days.study_block() is None
    assert pasted(in_years.study_block())["all_components"].expected_failures(553.64 / 365) == pytest.approx(
        1, rel=1e-3
    )


def test_the_edp_log_is_read_as_it_is_and_can_be_filtered(shared):
    path = shared / "samples/failures/edp_wind-farm-1-failures-training.csv"
    assert jackup.fit(path).components["failures"].tolist() == [23, 7, 6, 5, 3, 2]
    replaced = jackup.fit(
        path, since="2016-01-01", as_of="2017-12-31", options=LogOptions(where=["Remarks~replaced"])
    )
    assert pooled(replaced)["rate"] == pytest.approx(
        6 / (5 * 2)
    )  # six such remarks, five turbines, two years
    assert len(replaced.left_out) == 17


def test_dates_become_ages_at_midday_and_turbines_that_never_failed_count(fit):
    ages = np.array([31.5 / 365, 182.5 / 365, 1 + 273.5 / 365])
    shape = 3 / np.log(2 / ages).sum()  # Crow's closed form
    result = fit(THREE, **PERIOD)
    found = result.components.loc["all"]
    assert (found["rate"], found["shape"], found["coefficient"]) == pytest.approx(
        (3 / 20, shape, 0.3 / 2**shape)
    )
    assert result.warnings == ()


def test_everything_assumed_is_said(fit):
    said = " ".join(fit(THREE).assumptions)
    assert all(option in said for option in ("--turbines", "--commissioned", "--as-of"))


def test_since_shortens_the_observation_but_not_the_ages(fit):
    result = fit(THREE, **PERIOD, since="2022-01-01")
    assert (result.to_dict()["ages"], pooled(result)["rate"]) == ([1, 2], pytest.approx(1 / 10))
    assert result.left_out["line"].tolist() == [2, 3]


def test_each_turbine_may_have_its_own_commissioning_and_end(fit):
    text = "turbine,date,commissioned,status\nA,2021-06-01,2020-01-01,1\nA,2021-12-31,,0\nB,2022-06-01,2022-01-01,1\n"
    result = fit(text, turbines=3, commissioned="2019-01-01", as_of="2022-12-31")
    assert result.to_dict()["running_time"] == pytest.approx(2 + 1 + 4)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("id,time,status,entry\n1,5,1,2\n1,9,0,2\n2,4,0,1\n", None),
        ("id,start,stop,status\n1,2,5,1\n1,5,9,0\n2,1,4,0\n", "stop"),
    ],
)
def test_running_times_may_start_late(fit, text, column):
    assert fit(text, options=LogOptions(time_column=column)).to_dict()["running_time"] == 7 + 3


def test_downtime_is_not_running_time_and_overlaps_count_once(fit):
    text = (
        "turbine,part,date,downtime_days\n"
        "A,hub,2021-12-22 00:00,20\n"  # 10 days reach into the period
        "A,hub,2022-03-01 00:00,30\nA,blade,2022-03-11 00:00,30\n"  # 40 days together
        "B,hub,2022-12-27 00:00,50\n"  # 5 days before it ends
    )
    result = fit(text, **PERIOD, since="2022-01-01")
    assert pooled(result)["rate"] == pytest.approx(3 / (10 - 55 / 365))


@pytest.mark.parametrize(
    "time",
    ["2021-01-01", "2021-01-01 00:00", "2021-01-01T00:30+02:00", "2022-12-31T23:30-05:00", "2022-12-31"],
)
def test_failures_at_the_very_ends_of_the_period_count(fit, time):
    found = pooled(fit(f"{THREE}C,hub,{time}\n", **PERIOD))
    assert found["failures"] == 4
    assert math.isfinite(found["shape"])


def test_a_bare_date_on_the_last_day_lies_within_the_observation(fit):
    assert pooled(fit(f"{THREE}C,hub,2022-10-01 08:00\n", commissioned="2021-01-01"))["failures"] == 4


def test_no_failures_still_bound_the_rate(fit):
    result = fit("turbine,date\n", **PERIOD)
    assert pooled(result)["intervals"]["rate"] == pytest.approx([0, -math.log(0.025) / 20])
    assert result.study_block() is None


def test_one_failure_gives_a_rate_only_if_the_period_is_known(fit):
    known, unknown = (pooled(fit("turbine,date\nA,2021-05-01\n", **options)) for options in (PERIOD, {}))
    assert (known["rate"], known["shape"]) == (0.05, None)
    assert "at least 3 failures" in known["not_estimated"][0]
    assert unknown["rate"] is None and "--since" in unknown["not_estimated"][0]


def test_a_farms_total_is_never_offered_as_one_turbines_rate(fit):
    assert fit("date\n2021-02-01\n2021-05-01\n").study_block() is None


def test_blocks_paste_into_a_study_and_keep_awkward_names(fit):
    names = ["all", '=SUM(1): "x" #y', "1st stage", "Yes", "Öl\x1b[31m"]
    log = pd.DataFrame(
        {"turbine": "A", "component": names, "date": [f"2021-03-0{day}" for day in range(1, 6)]}
    )
    result = fit(log.to_csv(index=False), **PERIOD)
    modes = pasted(result.study_block(by_component=True))
    assert sorted(mode.components[0] for mode in modes.values()) == sorted(names)
    assert [mode.rate for mode in modes.values()] == [0.05] * 5
    assert pooled(result)["failures"] == 5


def test_a_whole_life_gives_a_block_with_three_phases(fit, tmp_path):
    grid = 25 * np.linspace(0, 1, 5000) ** 2
    truth = (
        0.3 * np.minimum(grid, 7) ** 0.8
        + 0.16 * np.maximum(grid - 7, 0)
        + 0.001 * np.maximum(grid - 18.5, 0) ** 3.5
    )
    ages = np.interp(np.random.default_rng(1).uniform(0, truth[-1], 5000), truth, grid)
    result = fit("age_years\n" + "\n".join(map(str, ages)), turbines=1000, as_of=25)
    mode = pasted(result.study_block())["all_components"]
    assert len(mode.life_curve) == 3
    np.testing.assert_allclose(mode.expected_failures(grid), truth, atol=0.08)
    assert result.save(tmp_path)[-1].read_bytes().startswith(b"\x89PNG")


def test_a_rogue_turbine_and_a_late_start_of_the_log_are_pointed_out(fit):
    rows = [f"A,2022-{month:02}-{day}" for month in range(1, 13) for day in (10, 20)]
    said = " ".join(fit("\n".join(["turbine,date", *rows]), **PERIOD).warnings)
    assert "A has 24 of the 24 failures" in said
    assert "no failure in the first 1 year " in said


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (THREE, {"turbines": 1}, "line 3: the log names 2 turbines"),
        (THREE, {"turbines": 0}, "--turbines 0"),
        (THREE, {"commissioned": "2021-03-01"}, "line 2: dated before commissioning"),
        (THREE, {"since": "2022-01-01", "as_of": "2021-01-01"}, "is before --since"),
        (THREE, {"as_of": "01/02/2023"}, "not a clear date"),
        ("age\n0\n5\n", {}, "line 2: a failure at running time 0"),
        ("age\n3\n5\n", {"as_of": "2021-01-01"}, "has running times"),
        ("age\n3\n5\n", {"commissioned": "2021-01-01"}, "Leave out --commissioned"),
        ("id,time,status\n1,5,0\n1,6,1\n", {}, "line 3: this failure is after the end"),
        ("id,time,status\n1,5,0\n2,6,0\n", {"turbines": 1}, "follows 2 turbines"),
    ],
)
def test_a_log_that_contradicts_its_period_is_refused(fit, text, options, cause):
    with pytest.raises(InputError, match=cause):
        fit(text, **options)


def test_the_example_is_what_its_script_makes_and_its_fit_holds_the_truth():
    script = runpy.run_path(str(ROOT / "examples/make_example_log.py"))
    assert (ROOT / "jackup/data/example_log.csv").read_text().strip() == script["example_log"]()
    found = jackup.fit().components.loc["all"]
    assert found["shape_low"] < 0.8 < found["shape_high"]
    assert found["coefficient_low"] < 1.5 * 0.3 < found["coefficient_high"]
