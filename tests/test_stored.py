"""What users stored with a release opens in every later one. A new format gets a new folder in tests/stored."""

import json
from pathlib import Path

import pytest

import jackup
from jackup.commands.report.inputs import read_document
from jackup.formats import COST_TABLES_FORMAT, RESULTS_FORMAT, STUDY_FORMAT

STORED = Path(__file__).parent / "stored"
FORMATS = pytest.mark.parametrize("number", range(1, max(STUDY_FORMAT, RESULTS_FORMAT) + 1))


def paths(value, path=()):
    """Of every key, with lists flattened."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in paths(inner, (*path, key))} | {path}
    return {found for inner in value for found in paths(inner, path)} if isinstance(value, list) else {path}


@pytest.mark.parametrize("number", range(1, COST_TABLES_FORMAT + 1))
def test_a_stored_study_and_its_tables_give_the_stored_decision(number):
    folder = STORED / f"format_{number}"
    then = json.loads((folder / "decide.json").read_text())
    now = jackup.decide(
        jackup.load_study(folder / "study.yaml"), tables=folder / "cost_tables.csv", analysis=False
    )
    assert now.warnings == ()  # so the tables' fingerprint still fits
    assert now.recommendation.strategy == then["recommendation"]["strategy"]
    assert now.recommendation.expected_cost.mean == pytest.approx(
        then["recommendation"]["expected_cost"]["mean"]
    )


@FORMATS
def test_a_stored_study_still_gives_every_key_that_it_did(number):
    folder = STORED / f"format_{number}"
    study = jackup.load_study(folder / "study.yaml")
    for name, result in (("decide", jackup.decide(study)), ("simulate", jackup.simulate(study, "campaign"))):
        then = json.loads((folder / f"{name}.json").read_text())
        del then["report"]
        assert paths(then) - paths(result.to_dict()) == set()


@FORMATS
@pytest.mark.parametrize("name", ["decide", "update", "simulate"])
def test_a_stored_result_gives_its_report(number, name):
    document, _ = read_document(STORED / f"format_{number}" / f"{name}.json")
    assert "Stored farm" in repr(document)
    assert "Campaign" in repr(document)
