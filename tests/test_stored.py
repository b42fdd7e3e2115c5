"""What users stored with a release opens, whole, in every later one.

Each folder of tests/stored was written by a release, and is never edited. A new format, or a release's new keys, get a
new folder.
"""

import json
import lzma
import shutil
from pathlib import Path

import pandas as pd
import pytest

import jackup
from jackup.commands.decide.stored.extras import DecisionFile
from jackup.commands.report.inputs import read_document
from jackup.commands.simulate.stored import SimulationFile
from jackup.commands.update.stored import UpdateFile
from jackup.formats import COST_TABLES_FORMAT, RESULTS_FORMAT, STUDY_FORMAT
from jackup.reporting.reading import parsed
from jackup.results import plain

STORED = Path(__file__).parent / "stored"
FORMS = {"decide": DecisionFile, "update": UpdateFile, "simulate": SimulationFile}
# By folder: its results, and the label of a strategy that they all show.
FOLDERS = {
    "format_1": (FORMS, "Campaign"),
    "format_2": (["decide"], "Campaign"),
    "mid_life": (FORMS, "Framework with spares"),
    "grid_and_tugs": (["decide", "simulate"], "Insured tow"),
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A copy, in which the larger files are unpacked."""
    copy = shutil.copytree(STORED, tmp_path_factory.mktemp("copy") / "stored")
    for file in copy.glob("*/*.xz"):
        file.with_suffix("").write_bytes(lzma.decompress(file.read_bytes()))
    return copy


def result_in(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def paths(value, path=()):
    """Of every key, with lists flattened."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in paths(inner, (*path, key))} | {path}
    return {found for inner in value for found in paths(inner, path)} if isinstance(value, list) else {path}


def values(value, path=()):
    """Each with its keys and its places in lists."""
    if not isinstance(value, dict | list):
        return {path: value}
    if not value:
        return {path: "empty"}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {place: found for key, inner in parts for place, found in values(inner, (*path, key)).items()}


def test_every_format_has_a_folder_and_every_folder_is_tried():
    formats = {f"format_{n + 1}" for n in range(max(STUDY_FORMAT, COST_TABLES_FORMAT, RESULTS_FORMAT))}
    assert formats <= set(FOLDERS) == {folder.name for folder in STORED.iterdir()}


@pytest.mark.parametrize("name", FOLDERS)
def test_a_stored_study_and_its_tables_give_the_stored_decision(stored, name):
    then, tables = result_in(stored / name, "decide"), stored / name / "cost_tables.csv"
    now = jackup.decide(jackup.load_study(stored / name / "study.yaml"), tables=tables, analysis=False)
    assert now.warnings == () or not name.startswith("format_")  # the others ask for more than tables hold
    assert [each for each in now.warnings if tables.name in each] == []  # so the fingerprint still fits
    assert now.recommendation.strategy == then["recommendation"]["strategy"]
    assert now.recommendation.expected_cost.mean == pytest.approx(
        then["recommendation"]["expected_cost"]["mean"]
    )
    for key in ("first_choices", "fixed_strategies"):
        costs = {strategy: cost["mean"] for strategy, cost in then[key].items()}
        assert getattr(now, key)["mean"].to_dict() == pytest.approx(costs)


def test_stored_tables_give_every_cell_their_tuned_terms_and_the_stored_rules(stored):
    folder = stored / "mid_life"
    then, tables = result_in(folder, "decide"), folder / "cost_tables.csv"
    decision = jackup.decide(jackup.load_study(folder / "study.yaml"), tables=tables, analysis=False)
    written = pd.read_csv(tables).drop(columns=["fingerprint", "format"])
    assert written["spares_left"].max() == 2
    assert set(written) <= set(decision.cost_tables)
    numbers = written.select_dtypes("number")
    read = decision.cost_tables[numbers.columns].to_numpy(float)
    assert read == pytest.approx(numbers.to_numpy(), nan_ok=True)
    now = decision.to_dict()
    assert now["tuned"]["spot"]["basis"] == "tables"
    assert now["tuned"]["spot"]["terms"] == then["tuned"]["spot"]["terms"] == {"vessels.jackup.batch": 1}
    assert values(now["policy"]) == pytest.approx(values(then["policy"]))
    for key in ("date", "current", "action", "committed_until", "stock", "vessels_ordered", "factors"):
        assert values(now["today"][key]) == pytest.approx(values(then["today"][key]))


@pytest.mark.parametrize(("name", "strategy"), [("format_1", "campaign"), ("grid_and_tugs", "insured_tow")])
def test_a_stored_study_still_gives_every_key_that_it_did(stored, name, strategy):
    study = jackup.load_study(stored / name / "study.yaml")
    for kind, result in (("decide", jackup.decide(study)), ("simulate", jackup.simulate(study, strategy))):
        then = result_in(stored / name, kind)
        del then["report"]
        assert paths(then) - paths(result.to_dict()) == set()


@pytest.mark.parametrize(("name", "strategy"), [("mid_life", "framework"), ("grid_and_tugs", "insured_tow")])
def test_a_stored_study_still_costs_what_it_did_within_sampling(stored, name, strategy):
    then = result_in(stored / name, "simulate")
    now = jackup.simulate(jackup.load_study(stored / name / "study.yaml"), strategy).to_dict()
    assert paths(then) - paths(now | {"report": then["report"]}) == set()
    for kind, cost in then["cost"].items():
        assert now["cost"][kind]["mean"] == pytest.approx(cost["mean"], abs=3 * cost["standard_error"] + 1)


@pytest.mark.parametrize(("name", "kind"), [(name, kind) for name in FOLDERS for kind in FOLDERS[name][0]])
def test_a_stored_result_opens_whole_and_gives_its_report(stored, name, kind):
    then = result_in(stored / name, kind)
    read = values(plain(parsed(FORMS[kind], then)))
    assert [place for place, value in values(then).items() if read.get(place, "lost") != value] == []
    document, _ = read_document(stored / name / f"{kind}.json")
    assert "Stored farm" in repr(document)
    assert FOLDERS[name][1] in repr(document)
