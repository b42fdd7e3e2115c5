"""The bundled farm in mid-life, in which most features meet."""

import runpy
from pathlib import Path

import pytest
from typer.testing import CliRunner

import jackup
from jackup.cli.app import app
from jackup.data import DATA
from jackup.errors import InputError

ROOT = Path(__file__).parents[2]
LOG = "operating_farm_log.csv"


def init(folder):
    CliRunner().invoke(app, ["init", str(folder), "--example", "operating_farm"], catch_exceptions=False)


def test_the_log_is_what_its_script_simulates():
    script = runpy.run_path(str(ROOT / "examples/make_operating_log.py"))
    assert (DATA / LOG).read_text().strip() == script["operating_log"]()


def test_init_writes_a_study_that_finds_its_log_and_raises_no_warning(tmp_path):
    init(tmp_path)
    assert not jackup.check(jackup.load_study(tmp_path / "study.yaml")).warnings


def test_init_leaves_a_log_that_is_there_already(tmp_path):
    (tmp_path / LOG).write_text("mine")
    with pytest.raises(InputError, match=f"{LOG}: this exists already"):
        init(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def edited(folder, old, new):
    init(folder)
    path = folder / "study.yaml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return jackup.load_study(path)


def test_a_renewal_that_can_follow_nothing_is_not_dropped_in_silence(tmp_path):
    warnings = jackup.check(edited(tmp_path, "after: [service_contract]", "")).warnings
    assert any("renewal" in each and "add after: [service_contract]" in each for each in warnings)
