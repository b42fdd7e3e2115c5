"""Expected values are worked by hand from WOMBAT's rules, on the library of `libraries.files`."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest

import jackup
from tests.jackup.commands.import_wombat.libraries import (
    CONFIG,
    LAYOUT,
    crane,
    failure,
    files,
    service,
    vessel,
    write,
)

TURBINE = "turbines/turbine.yaml"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def imported(library, config=CONFIG, out="out", **options):
    result = jackup.import_wombat(
        write(library, Path(f"library-{out}"), config), out, **{"weather": "nora10"} | options
    )
    return result, jackup.load_study(result.study)


def own_terms(study):
    return study.strategies["as_in_wombat"].vessels


def says(notes, *words):
    return any(all(word in note for word in words) for note in notes)


def test_each_unit_is_converted():
    result, study = imported(files(), price=55, discount_rate=0)
    farm, failures = study.sites["farm"], study.failures
    assert (study.life_years, study.electricity_price, study.discount_rate) == (4, 55, 0)
    assert (farm.turbines, farm.strings, farm.substations, farm.export_cables) == (5, (3, 2), 1, 1)
    assert farm.power_curve.wind_ms == (4, 12, 25)
    assert {name: (mode.rate, mode.part_of, mode.output_lost) for name, mode in failures.items()} == {
        "reset": (2, "turbine", 0),
        "gearbox": (0.125, "turbine", 1),
        "array_fault": (0.01, "array_cable", 1),
        "winding": (0.02, "substation", 0.5),
    }
    assert failures["gearbox"].parts_cost == 0.1 * 2000 * 1000
    assert failures["reset"].stopped_until_done and study.services["oil"].per_year == 0.5
    assert (study.vessels["boat"].speed_knots, study.vessels["boat"].distance_km) == (20, 20)
    assert study.technicians.count * study.technicians.cost_per_year == pytest.approx(10 * 10_000)
    assert study.technicians.shift_hours == (8, 18)
    assert study.fixed_cost_per_turbine_year == (4 + 1) * 2000
    boat, lift = own_terms(study).values()
    assert (boat.hire, boat.count, boat.day_rate) == ("term", 2, 2000)
    assert (lift.hire, lift.batch, lift.lead_days, lift.min_days, lift.extend) == ("spot", 2, 30, 15, False)
    assert result.strategies == ("as_in_wombat", "fix_on_fail", "summer_campaign", "year_round")
    assert not says(result.assumed, "electricity_price") and says(
        result.warnings, "Putting it off is then free"
    )


def test_the_command_writes_a_study_to_decide_and_overwrites_nothing(cli):
    config = write(files())
    run = cli("import", config, "--out", "farm", "--weather", "nora10", "--json")
    assert run.json["study"] == str(Path("farm/study.yaml")) and says(run.json["assumed"], "--price")
    text = Path("farm/study.yaml").read_text(encoding="utf-8")
    assert "electricity_price: 80  # assumed" in text and "# Left out" in text
    decision = jackup.decide(jackup.load_study("farm/study.yaml"), lifetimes=4, jobs=1, analysis=False)
    assert set(decision.fixed_strategies.index) == set(run.json["strategies"])
    again = cli("import", config, "--out", "farm", "--weather", "nora10", "--price", 1)
    assert again.code == 2 and "exists already" in again.err
    assert Path("farm/study.yaml").read_text(encoding="utf-8") == text


def test_a_key_that_is_added_to_any_block_is_listed():
    library, added = files(), []

    def add_to(block):
        for inner in list(block.values() if isinstance(block, dict) else block):
            if isinstance(inner, dict | list):
                add_to(inner)
        if isinstance(block, dict) and block.get("scale") != 0:
            added.append(f"extra{len(added)}x")
            block[added[-1]] = 1

    for content in library.values():
        add_to(content if isinstance(content, dict) else [])
    library[LAYOUT] = library[LAYOUT].replace("cable\n", "cable,depth\n")
    result, _ = imported(library)
    assert len(added) > 12
    assert [key for key in [*added, "depth"] if not says(result.left_out, key)] == []


def test_early_folders_and_inline_definitions_give_the_same_study():
    usual, early, inline = files(), {}, files()
    for name, content in files().items():
        folder = {"vessels": "repair/transport", "config": "config"}.get(Path(name).parent.name, "windfarm")
        early[f"{folder}/{Path(name).name}"] = content
    drive = early["windfarm/turbine.yaml"]["drive"]
    drive["failures"] = dict(enumerate(drive["failures"], start=1))
    early["windfarm/layout.csv"] = (
        usual[LAYOUT].replace(",type,", ",").replace(",turbine,", ",").replace(",substation,", ",")
    )
    for name in [name for name in inline if name.endswith(".yaml") and name != CONFIG]:
        inline[CONFIG].setdefault(Path(name).parent.name, {})[Path(name).stem] = inline.pop(name)
    inline[CONFIG]["service_equipment"] = [[2, "boat"], "crane"]
    inline[LAYOUT] = usual[LAYOUT].replace(".yaml", "")
    expected = imported(usual)[1].model_dump()
    assert imported(early, "config/farm.yaml", "early")[1].model_dump() == expected
    assert imported(inline, out="inline")[1].model_dump() == expected


def test_only_the_projects_years_of_its_weather_are_kept():
    library = files()
    library[CONFIG] |= {"start_year": 2002, "end_year": 2002}
    times = [datetime(2001, 12, 30) + timedelta(hours=3 * step) for step in range(8 * 370)]
    rows = (f"{t.month}/{t.day}/{t:%y %H:%M},{5 + t.hour / 3},{1 + t.day / 100}" for t in times)
    library["weather/sea.csv"] = "\n".join(["datetime,windspeed,waveheight", *rows])
    imported(library, weather=None)
    _, first, *_, last = Path("out/weather.csv").read_text().splitlines()
    assert (first, last[:16]) == ("2002-01-01T00:00,5.0,1.01", "2002-12-31T23:00")


def test_unlike_turbines_keep_the_farms_failures_and_a_weibull_part_is_renewed():
    library = files()
    library["turbines/other.yaml"] = other = files()[TURBINE]
    other["drive"]["failures"][1] = failure("bearing", 6, "LCN", shape=2, replacement=True)
    library[LAYOUT] = library[LAYOUT].replace("0,2,turbine.yaml", "0,2,other.yaml")
    result, study = imported(library)
    assert (study.failures["reset"].rate, study.failures["gearbox"].rate) == (2, 0.125 * 4 / 5)
    (phase,) = study.failures["bearing"].life_curve
    assert (phase.shape, phase.characteristic_life_years, study.failures["bearing"].renewed) == (2, 30, True)
    assert says(result.approximated, "bearing", "only some") and says(
        result.warnings, "bearing", "never lets"
    )


def test_scheduled_visits_become_one_campaign_and_a_closed_season_becomes_months():
    library = files()
    for name, month in (("crane", 5), ("again", 9)):
        dates = {"start_month": month, "end_month": month, "start_day": 1, "end_day": 20}
        library[f"vessels/{name}.yaml"] = crane(f"Crane {month}", strategy="scheduled", **dates)
    closed = {"non_operational_start": "11/1", "non_operational_end": "2/28", "strategy": "downtime"}
    library["vessels/layer.yaml"] = crane("Layer", "CAB", **closed, strategy_threshold=0.6)
    library["cables/array.yaml"] = {
        "maintenance": [service("survey", 6, "CAB", frequency_basis="date-months")]
    }
    library[CONFIG]["service_equipment"] += ["again.yaml", "layer.yaml"]
    result, study = imported(library)
    _, lift, layer = own_terms(study).values()
    assert (lift.start_months, lift.days, lift.count) == ((5, 9), 20, 1)
    assert (layer.months, layer.batch) == (tuple(range(3, 11)), 2)
    assert study.failures["survey"].rate == 2 and says(result.approximated, "survey", "only crews")


def test_a_port_brings_its_tugs_or_only_its_fee():
    library = files()
    tug = crane("Tug", "TOW", tow_speed=5.556, unmoor_hours=3, reconnection_hours=5)
    port = {"tugboats": [["tug.yaml", 2]], "site_distance": 90, "max_operations": 2, "monthly_fee": 1000}
    library |= {"vessels/tug.yaml": tug, "project/port/port.yaml": port}
    library[CONFIG]["port"] = "port.yaml"
    _, study = imported(library, out="fixed")
    assert "tug" not in study.vessels and study.fixed_cost_per_turbine_year == 10_000 + 12_000 / 5
    library[TURBINE]["drive"]["failures"][1]["service_equipment"] = ["LCN", "TOW"]
    _, study = imported(library)
    tugs = study.vessels["tug"]
    assert (
        study.failures["gearbox"].vessel == ("tug", "crane") and study.fixed_cost_per_turbine_year == 10_000
    )
    assert (tugs.tow_speed_knots, tugs.disconnect_hours, tugs.reconnect_hours) == (3, 3, 5)
    assert (tugs.port.distance_km, tugs.port.berths, tugs.port.fee_per_year) == (90, 2, 12_000)


def test_a_tug_with_no_distance_or_no_work_at_sea_is_said_to_have_none():
    library = files() | {"vessels/tug.yaml": crane("Tug", ["TOW", "AHV"])}
    library[CONFIG] |= {"port": {"tugboats": [["tug.yaml", 2]]}, "port_distance": 0}
    library[TURBINE]["drive"]["failures"][1]["service_equipment"] = "TOW"
    result, _ = imported(library)
    assert says(result.warnings, "tug", "a tow takes no time") and says(
        result.left_out, "Tug as AHV: no failure"
    )
    assert says(result.approximated, "tug: another is hired") and says(
        result.approximated, "crane: every job"
    )


def test_vessels_on_two_strategies_for_one_job_are_warned_of():
    library = files() | {"vessels/second.yaml": vessel("Resident", "LCN")}
    library[CONFIG]["service_equipment"].append("second.yaml")
    assert says(imported(library)[0].warnings, "Resident and Crane", "Both are on 'requests'")


def test_a_dated_service_keeps_its_season():
    library = files()
    library[CONFIG]["maintenance_start"] = "5/1/2001"
    library[TURBINE]["drive"]["maintenance"] += [
        service("blades", 1, "CTV", frequency_basis="date-years", start_date="2001-09-15"),
        service("late", 365, "CTV", start_date="2001-11-01"),
        service("monthly", 30, "CTV"),
    ]
    result, study = imported(library)
    assert {name: its.months and its.months[0] for name, its in study.services.items()} == {
        "oil": 5, "blades": 9, "late": None, "monthly": None,
    }  # fmt: skip
    assert says(result.left_out, "maintenance[3].start_date", "maintenance_start")


def test_a_record_that_ends_at_midnight_adds_no_year_to_life():
    hours = (datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(0, 8761, 3))
    rows = (f"{time:%Y-%m-%d %H:%M},{5 + time.day / 4},{time.hour / 20}" for time in hours)
    library = files() | {"weather/sea.csv": "\n".join(["datetime,windspeed,waveheight", *rows])}
    del library[CONFIG]["end_year"]
    assert imported(library, weather=None)[1].life_years == 1


def test_odd_text_stays_text_and_yaml_is_read_as_wombat_reads_it():
    library = files()
    library[CONFIG]["name"] = 'No: "1" # farm\nlife_years: 9'
    library[TURBINE]["drive"]["failures"] += [failure("true", 5, "ctv"), failure("1e3\n# é", 5, "DRN")]
    library["cables/array.yaml"] = "maintenance:\nfailures: []\nfailures: []"
    result, study = imported(library)
    assert (study.name, study.life_years) == ('No: "1" # farm life_years: 9', 4) and "true" in study.failures
    assert says(result.left_out, "1e3_e", "DRN") and says(result.warnings, "array.yaml, line 3", "line 2")


@pytest.mark.parametrize(
    ("file", "change", "options", "message"),
    [
        (CONFIG, {}, {"weather": None}, "no file 'sea.csv'.*--weather FILE"),
        (CONFIG, {}, {"discount_rate": 6}, "--discount-rate.*0.06 for 6"),
        (CONFIG, {"layout": "gone.csv"}, {}, r"line \d+, layout: there is no file 'gone.csv'"),
        (CONFIG, {"service_equipment": []}, {}, "nothing to decide"),
        ("vessels/boat.yaml", {"speed": "fast"}, {}, r"boat.yaml, line \d+, speed: 'fast' can't be used"),
        ("vessels/crane.yaml", {"strategy": "request"}, {}, "Did you mean 'requests'"),
        (LAYOUT, ("T02,S", "T02,X"), {}, "line 4, column 'substation_id': there is no substation 'X'"),
        (LAYOUT, ("0,2,turbine", "0,1,turbine"), {}, "line 6, column 'order': 'T02' has this place"),
    ],
)
def test_a_fault_is_placed_and_nothing_is_written(file, change, options, message):
    library = files()
    library[file] = library[file].replace(*change) if file == LAYOUT else library[file] | change
    with pytest.raises(jackup.InputError, match=message):
        imported(library, **options)
    assert not Path("out").exists()


def test_a_project_with_only_services_can_be_decided():
    library = files() | {"cables/array.yaml": {"name": "sound"}}
    del library[TURBINE]["drive"]["failures"], library["substations/substation.yaml"]["transformer"]
    result, study = imported(library)
    assert result.strategies == ("as_in_wombat", "one_vessel_more", "one_vessel_fewer")
    assert (
        jackup.decide(study, lifetimes=2, jobs=1, analysis=False).recommendation.strategy
        == "one_vessel_fewer"
    )
