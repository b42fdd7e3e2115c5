import json

import numpy as np
import pandas as pd
import pytest

import jackup
from jackup.study.loading import DATA
from simulators.adequacy.farm_output import farm_output_mw

TABLE = [{"capacity_mw": 10, "probability": 0.75}, {"capacity_mw": 0, "probability": 0.25}]
RAMP = {"wind_ms": [0, 10, 60], "power_kw": [0, 1000, 1000]}  # 0.1 MW for each m/s


def flat(mw):
    return {"peak_mw": mw, "duration_curve": [{"time_share": time, "peak_share": 1} for time in (0, 1)]}


def run(**keys):
    return jackup.adequacy({"wind_farm": {"table": TABLE}, "load": flat(4), "simulated_years": 0} | keys)


def farm_on(record, **keys):
    return {"turbines": 10, "power_curve": RAMP, "hub_height_m": 100, "weather": record} | keys


@pytest.fixture
def write(tmp_path):
    def to_file(name, text):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return to_file


def series(header, values, start="2021-01-01", step="h"):
    times = pd.date_range(start, periods=len(values), freq=step)
    return pd.DataFrame({"time": times, header: values}).to_csv(index=False)


def test_the_example_gives_the_lolp_of_table_4_3_and_what_follows_from_it():
    result = jackup.adequacy()
    assert result.lolp == pytest.approx(0.3491, abs=5e-5)
    assert (result.lole_hours, result.loee_mwh) == pytest.approx((3058, 40_053), abs=0.5)
    assert result.methods_agree


def test_a_table_from_a_record_counts_its_hours_at_hub_height(write):
    record = {
        "record": write("w.csv", series("wind_ms", [0, 1, 1, 5] * 10)),
        "wind_height_m": 25,
        "shear": 0.5,
    }
    result = run(wind_farm=farm_on(record, states=11))
    assert result.table[["capacity_mw", "probability"]].to_numpy().tolist() == [
        [10, 0.25],
        [2, 0.5],
        [0, 0.25],
    ]
    assert (result.lolp, result.loee_mwh) == pytest.approx((0.75, 8760 * 2))
    assert any("tilts the output" in warning for warning in result.warnings)


def test_the_simulation_confirms_a_record_with_outages_and_units():
    units = {"diesel": {"capacity_mw": 2, "count": 3, "forced_outage_rate": 0.1}}
    farm = farm_on({"record": "nora10"}, forced_outage_rate=0.2)
    result = run(wind_farm=farm, units=units, load=flat(9.33), simulated_years=150)
    assert 0.05 < result.lolp < 0.5
    assert result.methods_agree


@pytest.mark.parametrize("model", ["arima", "autoregressive_paper"])
def test_a_generator_gives_a_table_near_the_records(model, monkeypatch):
    monkeypatch.setattr("simulators.weather.arima.ORDERS", [(1, 1)])
    monkeypatch.setattr("jackup.commands.adequacy.run._GENERATED_YEARS", 60)
    recorded, generated = (
        run(wind_farm=farm_on({"record": "nora10", "model": m})) for m in ("record", model)
    )
    assert generated.lolp != recorded.lolp
    assert generated.system["mean_capacity_mw"] == pytest.approx(recorded.system["mean_capacity_mw"], rel=0.1)
    assert any("drifts" in warning for warning in generated.warnings) == (model == "arima")


def test_only_the_simulation_sees_that_the_wind_blows_when_it_is_needed(write):
    is_winter = pd.date_range("2021-01-01", periods=8760, freq="h").month <= 3
    record = {"record": write("w.csv", series("wind_ms", np.where(is_winter, 12, 0))), "wind_height_m": 100}
    load = {"file": write("l.csv", series("load_mw", np.roll(is_winter, -181 * 24) * 5, start="2021-07-01"))}
    result = run(wind_farm=farm_on(record), load=load, simulated_years=30)
    assert result.lolp == pytest.approx(90 / 365 * 275 / 365)
    assert result.chronological.lole_hours.mean == 0


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        ("load_mw\n2\n12\n", {}, "no dates"),
        ("time,load_mw\n44208.0,2\n44208.041666667,12\n", {}, "2 hours"),
        ("Demand\n2\n12\n", {}, "MW was taken"),
        (
            "Grid report\n\nDate;Time;Load (kW)\n13.01.2021;00:00;2000,0\n13.01.2021;01:00;12000,0\n",
            {},
            "scaled to a year",
        ),
        (series("demand_gw", [0.001, 0.003, 0.011, 0.013], step="30min"), {}, "2 hours"),
        ("a,b (%)\n1,10\n1,60\n", {"column": "b", "peak_mw": 12}, "no dates"),
        (
            "time,load_mw\n2021-10-31 02:00,11\n2021-10-31 01:00,2\n2021-10-31 02:00,13\n",
            {},
            "clocks go back",
        ),
    ],
)
def test_load_files_of_many_forms_give_the_same_indices(write, text, keys, warning):
    result = run(load={"file": write("l.csv", text), **keys})
    # Loads of 2 and 12 MW: short by 2 and 12 with no wind, and by 0 and 2 with it.
    assert (result.lolp, result.loee_mwh) == pytest.approx((0.625, 8760 * (0.25 * 7 + 0.75)))
    assert any(warning in each for each in result.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("load_mw\n", "no rows"),
        ("load_mw\n5\n-999\n", "line 3.*out of range"),
        ("time,load_mw\n2021-01-01 00:00,5\n2021-01-01 01:00,\n", "line 3"),
        ("load_north,load_south\n1,2\n", "each of .* could be the load"),
        ("load (MWh)\n1\n", "no unit of power"),
        (series("load_mw", [1, 2, 3], step="D"), "24 h apart"),
        (series("load_mw", [1, 2, 3]) + "2021-01-02 00:00:00,4\n", "no load for 21 h from 2021-01-01 03:00"),
        (
            series("load_mw", [1, 2, 3]) + series("load_mw", [1, 2, 3]).partition("\n")[2],
            "one row for each time",
        ),
    ],
)
def test_a_load_file_that_could_mislead_is_refused(write, text, message):
    with pytest.raises(jackup.InputError, match=message):
        run(load={"file": write("l.csv", text)})


def test_a_table_file_is_read_by_the_capacity_in_and_never_by_the_capacity_out(write):
    text = (
        "Capacity out (MW),Capacity in (MW),Probability (%),Cumulative probability\n0,10,75,1\n10,0,25,0.25\n"
    )
    assert run(wind_farm={"table": write("t.csv", text)}).lolp == pytest.approx(0.25)
    with pytest.raises(jackup.InputError, match="is the available capacity"):
        run(wind_farm={"table": write("t.csv", "capacity_out_mw,probability\n0,0.75\n10,0.25\n")})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wind_farm": {"table": TABLE[:1]}}, r"wind_farm.table: the probabilities add up to 0.75, not 1"),
        ({"wind_farm": {"table": TABLE * 5001}}, "limit is 10,000"),
        ({"wind_farm": {"table": TABLE, "forced_outage_rate": 0.1}}, "turbines: this key is missing"),
        ({"wind_farm": {"table": TABLE, "hub_height_m": 90}}, "no effect beside table"),
        ({"wind_farm": farm_on({"record": "nora10"}, states=10**6)}, "at most 10,000"),
        ({"wind_farm": None}, "there is no supply"),
        ({"load": None}, "load: this key is missing"),
        ({"load": {"peak_mw": 5}}, "one of duration_curve and file"),
        ({"load": flat(4) | {"duration_curve": flat(4)["duration_curve"][::-1]}}, "must cover the year"),
        (
            {
                "units": {"a": {"capacity_mw": 1, "count": 9999, "forced_outage_rate": 0.5}},
                "simulated_years": 999,
            },
            "fewer years",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(keys, message):
    with pytest.raises(jackup.InputError, match=message):
        run(**keys)


def variant(name, tmp_path, *changes):
    text = (DATA / f"{name}.yaml").read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "study.yaml").write_text(text)
    return jackup.load_study(tmp_path / "study.yaml")


DERATED = [
    ("rate: 0.275,", "rate: 2, output_lost: 0.3,"),
    ("rate: 0.04,", "rate: 1, output_lost: 0.6,"),
    ("life_years: 20", "life_years: 6"),
    (
        "days_ahead: 90,",
        "days_ahead: 90, act_days_ahead: 90,",
    ),  # a trial of leads is slow with such a backlog
]


@pytest.mark.parametrize(("name", "strategy", "changes"), [("whole_farm", 2, DERATED), ("portfolio", 0, [])])
def test_hourly_output_loses_the_energy_that_the_ledger_books(tmp_path, name, strategy, changes):
    study = variant(name, tmp_path, *changes)
    simulation = jackup.simulate(study, list(study.strategies)[strategy], lifetimes=1)
    possible_mw, made_mw = farm_output_mw(simulation._simulator, 0, strategy)
    assert (possible_mw - made_mw).sum(axis=1) == pytest.approx(
        simulation.by_year["lost_mwh", "mean"].to_numpy()
    )
    assert made_mw.sum() / possible_mw.sum() == pytest.approx(simulation.availability.loc["energy", "mean"])


def test_a_farm_commissioned_in_july_still_has_its_winter_at_the_turn_of_the_year(tmp_path):
    study = variant("case_study", tmp_path, ("2020-01-01", "2020-07-01"))
    possible_mw, _ = farm_output_mw(jackup.simulate(study, lifetimes=1)._simulator, 0, 0)
    assert possible_mw[:, : 31 * 24].mean() > 1.3 * possible_mw[:, 181 * 24 : 212 * 24].mean()


def test_strategies_add_to_the_shortfall_in_the_order_of_their_downtime(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(json.dumps({"load": flat(301)}))
    found = cli(
        "adequacy",
        "a.yaml",
        "--study",
        DATA / "case_study.yaml",
        "--strategy",
        "purchase",
        "--lifetimes",
        2,
        "--json",
    ).json
    rows = sorted(found["strategies"].values(), key=lambda row: -row["time_availability"]["mean"])
    added = [row["added_loee_mwh"]["mean"] for row in rows]
    assert added[0] == 0 and added == sorted(set(added))
    # Above the farm's rating, every MWh that is lost goes unserved.
    lost_mwh = jackup.simulate(jackup.load_study(), "purchase", lifetimes=2).quantities.loc[
        "lost_mwh", "mean"
    ]
    assert found["strategies"]["purchase"]["added_loee_mwh"]["mean"] == pytest.approx(lost_mwh / 25)
    assert found["loee_mwh"] == pytest.approx(found["strategies"]["purchase"]["loee_mwh"]["mean"])
    assert (tmp_path / "results/figures/adequacy_strategies.png").exists()


def test_the_table_that_is_saved_can_be_read_back_and_is_not_overwritten(cli, tmp_path):
    assert "40,053" in cli("adequacy").out
    keys = {"wind_farm": {"table": "results/adequacy_table.csv"}, "load": flat(4.5), "simulated_years": 0}
    (tmp_path / "a.yaml").write_text(json.dumps(keys))
    assert jackup.adequacy(tmp_path / "a.yaml").lolp == pytest.approx(0.05226 + 0.19361)
    assert "would overwrite this input" in cli("adequacy", "a.yaml").err
