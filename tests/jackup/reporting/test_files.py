"""The files of a report, and `jackup report`."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from defusedxml import ElementTree
from openpyxl.utils.escape import unescape

import jackup
from jackup.commands.decide.stored.decision import DECISION_NAMES
from jackup.commands.simulate.stored import SIMULATION_NAMES
from jackup.reporting.study import about_study
from jackup.results import plain
from jackup.study.loading import DATA
from tests.decision.cases import CASES
from tests.decision.studies import drawn_costs, saved, saved_costs, study
from tests.jackup.reporting.reports import ODD, TITLE


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def stored(runs, name="decide"):
    return json.loads((runs.saved(name) / "results.json").read_text())


def test_every_chart_is_a_png_and_an_svg_under_a_name_that_a_later_run_clears(runs):
    drawn = set().union(*(files_in(runs.saved(name)) for name in ("decide", "crowded", "update")))
    of_factors = {
        f"figures/{name}.{kind}" for name in ("factors", "failures_by_part") for kind in ("png", "svg")
    }
    assert drawn | of_factors == {*DECISION_NAMES.drawn, "results.json", "cost_tables.csv", "diagram.xdsl"}
    assert files_in(runs.saved("simulate")) < {*SIMULATION_NAMES.drawn, "simulation.json"}
    assert not set(DECISION_NAMES.drawn) & set(SIMULATION_NAMES.drawn)
    assert all(
        path.read_bytes().startswith(b"\x89PNG") for path in runs.saved("decide").glob("figures/*.png")
    )
    assert (runs.saved("crowded") / "report.html").stat().st_size < 3e6


def test_the_stored_json_alone_gives_the_same_report(runs, cli, tmp_path):
    first = runs.saved("simulate")
    shutil.copy(first / "simulation.json", tmp_path / "kept.json")
    written = cli("report", "kept.json", "--out", "again", "--json").json
    assert written["page"] == "again/simulation.html"
    for name in files_in(first) - {"simulation.json", "simulation.xlsx"}:  # a workbook holds the time
        assert (tmp_path / "again" / name).read_bytes() == (first / name).read_bytes(), name


def test_the_stored_json_is_the_results_dict_and_one_key_more(runs):
    content = stored(runs)
    assert content.pop("report")["kind"] == "decide"
    assert content == runs.result("decide").to_dict()


def test_no_report_clears_an_earlier_one_and_leaves_the_simulations(runs, cli, tmp_path, undrawn):
    for name in ("update", "simulate"):
        shutil.copytree(runs.saved(name), tmp_path / "results", dirs_exist_ok=True)
    keys = CASES["a signal"]
    run = cli(
        "decide",
        saved(keys, tmp_path),
        "--tables",
        saved_costs(keys, drawn_costs(keys), tmp_path),
        "--no-report",
    )
    kept = files_in(runs.saved("simulate")) | {"results.json", "cost_tables.csv", "diagram.xdsl"}
    assert (files_in(tmp_path / "results"), "report.html" in run.out) == (kept, False)
    assert "without --no-report" in " ".join(cli("report").out.split())
    assert (tmp_path / "results" / "report.html").exists()


def test_saving_without_a_report_does_not_load_the_drawing_libraries(tmp_path):
    folder = Path(__file__).parents[2] / "stored" / "format_1"
    code = """
import sys, jackup, jackup.commands.simulate.run, jackup.commands.update.run
study, tables, out = sys.argv[1:]
jackup.decide(jackup.load_study(study), tables=tables, analysis=False).save(out, report=False)
sys.exit(bool({'matplotlib', 'jinja2'} & set(sys.modules)))
"""
    subprocess.run(
        [sys.executable, "-c", code, folder / "study.yaml", folder / "cost_tables.csv", tmp_path], check=True
    )


def test_the_workbook_has_the_jsons_numbers_as_numbers(runs):
    content, path = stored(runs), runs.saved("decide") / "results.xlsx"
    sheets = pd.read_excel(path, sheet_name=None)
    options = sheets["Strategies"].set_index("Strategy").rename(unescape)  # as a spreadsheet reads _x005F_
    for name in ODD:
        cost = content["fixed_strategies"][name]
        row = options.loc[name, ["Kept for life (GBP)", "Kept for life, standard error (GBP)"]]
        assert list(row) == pytest.approx([cost["mean"], cost["standard_error"]])
    assert list(sheets["Policy"]["Chance"]) == pytest.approx(
        [row["probability"] for row in content["policy"]]
    )
    assert list(sheets["Cash flow"]["P90 (GBP)"]) == pytest.approx(
        content["outcomes"]["policy"]["cash_flow"]["p90"]
    )
    parts = sheets["Cost breakdown"].drop(columns="Strategy")
    assert list(parts.iloc[:, :-1].sum(axis=1)) == pytest.approx(list(parts["Total (GBP)"]))
    book = openpyxl.load_workbook(path, read_only=True)
    assert (book["Strategies"]["C2"].number_format, book["Policy"]["E2"].number_format) == ("#,##0", "0.0%")


@pytest.mark.parametrize("name", ["decide", "update", "simulate"])
def test_odd_names_stay_text_in_the_workbook_and_the_figures(runs, name):
    [path] = runs.saved(name).glob("*.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(path, read_only=True) for row in sheet.rows for cell in row
    ]
    assert {cell.data_type for cell in cells} - {"d"} == {"s", "n"}  # dates aside, and never a formula
    assert {TITLE, "=mode<b>" if name != "decide" else "=SUM(1,2)"} <= {cell.value for cell in cells}
    texts = set()
    for figure in runs.saved(name).glob("figures/*.svg"):
        root = ElementTree.parse(figure, forbid_dtd=True).getroot()
        assert not {element.tag.split("}")[1] for element in root.iter()} & {"img", "script", "b", "i"}
        texts |= {element.text for element in root.iter()}
    assert {"decide": set(ODD), "update": set(ODD[:3]), "simulate": {"=mode<b>"}}[name] <= texts


def test_the_assumptions_mark_defaults_and_hash_the_inputs(runs):
    about, folder = stored(runs, "update")["report"]["study"], runs.folder / "update"
    settings = {".".join(each["key"]): (each["value"], each["default"]) for each in about["settings"]}
    assert settings["sites.$site<u>$.weather.shear"] == (0.1, True)
    assert settings["sites.$site<u>$.weather.wave_scale"] == (0.67, False)
    assert settings["day_rates.seasons_under_a_year.winter"] == (0.836, True)
    files = [folder / "study.yaml", DATA / "nora10.npz", DATA / "nrel_5mw.csv", folder / "log.csv"]
    hashes = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    assert {each["file"]: each["sha256"] for each in about["inputs"]} == hashes
    page = (runs.saved("update") / "report.html").read_text(encoding="utf-8")
    assert all(digest in page for digest in hashes.values())
    assert page.split('id="warnings"')[1].count("Warning:") == len(runs.result("update").warnings)


def test_no_folder_is_named(runs, tmp_path):
    assert any(str(runs.folder) in warning for warning in runs.result("update").warnings)
    assert runs.folder.name not in (runs.saved("update") / "report.html").read_text(encoding="utf-8")
    keys = study()
    keys["sites"]["sea"] |= {
        "power_curve": r"C:\Users\me\curve.csv",
        "weather": {"record": str(tmp_path / "w.csv")},
    }
    about = json.dumps(
        plain(about_study(jackup.load_study(saved(keys, tmp_path)), [f"{tmp_path / 'w.csv'}: gaps"], {}))
    )
    assert "w.csv: gaps" in about
    assert tmp_path.name not in about
    assert "Users" not in about
