import subprocess
import sys

import numpy as np
import pytest

import jackup
from jackup.running import digests, saved, working
from simulators.operations.simulator import Simulator
from tests.decision import studies

KEYS = studies.study(turbines=5, uncertainties={"r": studies.rate()}, lifetimes=300)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("JACKUP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(saved, "SAVE_AFTER_SECONDS", 0)
    return tmp_path / "cache" / "batches"


@pytest.fixture
def drawn(monkeypatch):
    """The batches whose histories are drawn, and so are really simulated."""
    batches, histories = [], Simulator.histories

    def noting(self, lifetimes, *more):
        batches.extend([lifetimes] * (len(lifetimes) > 1))
        return histories(self, lifetimes, *more)

    monkeypatch.setattr(Simulator, "histories", noting)
    return batches


@pytest.fixture
def study(tmp_path):
    (tmp_path / "curve.csv").write_text("wind_ms,power_kw\n3,0\n12,5000\n25,5000\n")
    site = KEYS["sites"]["sea"] | {"power_curve": "curve.csv"}
    return jackup.load_study(studies.saved(KEYS | {"sites": {"sea": site}}, tmp_path))


def interrupt(call, study, at="Simulating"):
    def progress(step, share):
        if step == at and share > 0.8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        call(study, jobs=1, progress=progress)


@pytest.mark.parametrize(("call", "step"), [("simulate", "Simulating"), ("decide", "Replaying the policy")])
def test_an_interrupted_run_resumes_and_gives_the_same_result(study, drawn, cache, call, step):
    whole = getattr(jackup, call)(study).to_dict()
    assert not list(cache.iterdir())
    interrupt(getattr(jackup, call), study, step)
    drawn.clear()
    assert getattr(jackup, call)(study).to_dict() == whole
    assert {len(batch) for batch in drawn} == {300 - 256}
    assert not list(cache.iterdir())


@pytest.mark.parametrize("change", ["seed", "study", "data", "version", "damage", "shared folder"])
def test_saved_batches_are_not_used_after_a_change(study, drawn, cache, tmp_path, monkeypatch, change):
    interrupt(jackup.simulate, study)
    files = list(cache.glob("*/*"))
    assert len(files) == 2
    if change == "seed":
        study = study.model_copy(update={"seed": 0})
    elif change == "study":
        study = study.model_copy(update={"electricity_price": 121})
    elif change == "data":
        (tmp_path / "curve.csv").write_text("wind_ms,power_kw\n3,0\n12,5001\n25,5000\n")
    elif change == "version":
        monkeypatch.setattr(saved, "build", lambda: "9.9")
    elif change == "damage":
        for file in files:
            file.write_bytes(file.read_bytes()[:-9])
    else:
        cache.chmod(0o777)
    drawn.clear()
    jackup.simulate(study)
    assert {batch.start for batch in drawn} == {0, 128, 256}


def test_another_process_finds_the_batches(study, tmp_path):
    interrupt(jackup.decide, study, "Replaying the policy")
    steps = "steps = []; jackup.decide(jackup.load_study(sys.argv[1]), progress=lambda step, _: steps.append(step))"
    code = f"import sys, jackup; {steps}; print(sum('Resuming' in step for step in steps))"
    run = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "study.yaml"], capture_output=True, check=True
    )
    assert int(run.stdout) == 2  # the tables and the replay


def test_a_run_that_meets_its_own_batches_again_says_nothing_of_resuming():
    steps = []
    with working(1, None, lambda step, _: steps.append(step)) as workers:
        for _ in range(2):
            with workers.pool.open(len) as submit:
                assert submit(range(3))() == 3
    assert steps == []


def test_a_cache_that_cannot_be_written_stops_nothing(study, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert jackup.simulate(study).cost["mean"]["total"] > 0


def test_a_digest_follows_the_data_and_not_how_it_is_held():
    def closure(value):
        return lambda: value

    padded = np.dtype([("a", "i1"), ("b", "f8")], align=True)
    clean, dirty = np.zeros(2, padded), np.full(32, 255, np.uint8).view(padded)
    dirty["a"], dirty["b"] = 0, 0
    assert digests.digest(closure(clean)) == digests.digest(closure(dirty))
    different = [[[1], 2], [[1, 2]], [1, 2], [2, 1], ["1", 2], [1.0, 2], np.zeros((2, 3)), np.zeros((3, 2))]
    assert len({digests.digest(closure(value)) for value in different}) == len(different)
