import csv

import pytest

import jackup
from jackup.charts import chart_files
from jackup.charts.chart import figure_of
from tests.decision.studies import OWN, SPOT, rate, saved, strategy, study

KEYS = study(
    turbines=20,
    rates=[0.3],
    reviews=[0, 3],
    lifetimes=40,
    strategies={"hire": strategy(SPOT | {"batch": 8, "max_wait_days": 700}), "buy": strategy(OWN)},
    uncertainties={"r": rate(chances=(0.5, 0.3, 0.2), known_from_year=3)},
)


@pytest.fixture
def path(tmp_path):
    return saved(KEYS, tmp_path)


def test_each_point_is_what_decide_gives_on_a_study_edited_by_hand(path, tmp_path):
    points = jackup.sweep(jackup.load_study(path), {"max_wave_m": [1.5], "turbines": "2,20"}).to_dict()[
        "points"
    ]
    assert [list(point["values"].values()) for point in points] == [[1.5, 2], [1.5, 20], [2.5, 20]]
    assert [point["is_study"] for point in points] == [False, False, True]
    for point in points:
        wave_m, turbines = point["values"].values()
        edited = KEYS | {
            "vessels": {"jackup": KEYS["vessels"]["jackup"] | {"max_wave_m": wave_m}},
            "sites": {"sea": KEYS["sites"]["sea"] | {"turbines": turbines}},
        }
        whole = jackup.decide(jackup.load_study(saved(edited, tmp_path)), analysis=False).to_dict()
        assert point["strategy"] == whole["recommendation"]["strategy"]
        assert point["expected_cost"] == whole["recommendation"]["expected_cost"]
        assert point["fixed_strategies"] == whole["fixed_strategies"]


def test_points_meet_the_same_lifetimes_so_a_certain_cost_changes_with_no_error(path):
    """A hand sum: £1,000 more a day for 6 years of 365 days."""
    result = jackup.sweep(jackup.load_study(path), {"running_cost_per_day": [16000]})
    dearer = result.points.iloc[0]
    assert result.strategy == "buy"
    assert dearer["change"] == pytest.approx(1000 * 6 * 365)
    assert dearer["change_error"] < 1e-6 * dearer["standard_error"]
    assert (result.best.values, result.best.saves.mean) == ({result.keys[0]: 15000}, 0)


def test_a_search_confirms_its_winner_on_lifetimes_that_did_not_pick_it(path):
    result = jackup.sweep(jackup.load_study(path), {"batch": "1:3"})
    best, cheapest = result.best, result.points.sort_values("expected_cost").iloc[0]
    assert best.values == {result.keys[0]: cheapest[result.keys[0]]}
    assert best.confirmed
    assert best.saves.mean != pytest.approx(-cheapest["change"], rel=1e-4)
    assert best.saves.mean == pytest.approx(-cheapest["change"], abs=6 * cheapest["change_error"])


def test_a_winner_at_the_end_of_its_range_is_pointed_out(path):
    result = jackup.sweep(jackup.load_study(path), {"running_cost_per_day": "1000:3000:1000"}, lifetimes=2)
    assert any("at an end of the values tried" in warning for warning in result.warnings)


def test_a_probability_moves_the_others_in_proportion(path, tmp_path):
    swept = jackup.sweep(jackup.load_study(path), {"low.probability": [0.75]}).points.iloc[0]
    edited = KEYS | {"uncertainties": {"r": rate(chances=(0.75, 0.15, 0.1), known_from_year=3)}}
    whole = jackup.decide(jackup.load_study(saved(edited, tmp_path)))
    assert swept["expected_cost"] == pytest.approx(whole.recommendation.expected_cost.mean, rel=1e-12)


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("turbins=1", "Did you mean 'turbines'"),
        ("lead_days=1", "several keys fit. Choose from: strategies.hire.vessels.jackup.lead_days, "),
        ("turbines=1,000", "thousands"),
        ("turbines=5:1", "empty"),
        ("turbines=1:100000000", "over the limit of 500"),
        ("turbines=3,3", "given twice"),
        ("turbines=3,-1", "turbines=-1: -1 is out of range"),
        ("max_wave_m=2,0.1", "max_wave_m=0.1: .* never has the weather window"),
        ("life_years=2", "life_years=2: reviews: the review in year 3"),
    ],
)
def test_a_bad_key_or_value_is_refused_before_anything_is_simulated(path, vary, words):
    with pytest.raises(jackup.InputError, match=words):
        jackup.sweep(
            jackup.load_study(path), dict([vary.split("=")]), progress=lambda *step: pytest.fail(step)
        )


def test_the_command_writes_its_files_and_names_stay_text(cli, path, tmp_path):
    name = "=SUM(1,2) $x^$"
    saved(KEYS | {"strategies": {name: strategy()}}, tmp_path)
    run = cli("sweep", path, "--vary", "reviews=[0],yearly", "--vary", "shear=0.1..0.2:0.1", "--lifetimes", 2)
    assert run.code == 0
    assert name in run.out
    rows = list(csv.reader((tmp_path / "results/sweep.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:2] for row in rows[1:5]] == [
        ["[0]", "0.1"],
        ["[0]", "0.2"],
        ["yearly", "0.1"],
        ["yearly", "0.2"],
    ]
    assert rows[1][2] == f"'{name}"
    assert (tmp_path / "results/figures/sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("vary", [{"turbines": [20, 2]}, {"reviews": [[0], "yearly"]}])
def test_one_key_is_drawn_whether_or_not_its_values_are_numbers(path, tmp_path, monkeypatch, vary):
    drawn = []
    monkeypatch.setattr(chart_files, "figure_of", lambda chart: drawn.append(chart) or figure_of(chart))
    written = jackup.sweep(jackup.load_study(path), vary, lifetimes=2).save(tmp_path)
    margins = ["sweep_margin.png"] * ("turbines" in vary)  # more turbines earn more
    assert [file.name for file in written] == ["sweep.json", "sweep.csv", "sweep.png", *margins]
    assert {entry.label for entry in drawn[0].key} == {
        "Always hire",
        "Always buy",
        "The best policy",
        "The study as it is",
    }
