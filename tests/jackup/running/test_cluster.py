"""A real scheduler and two worker processes, on loopback. They share no folder with the study."""

import json
import signal
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

import jackup
from jackup.running import cluster as ours
from jackup.running import roll_call
from tests.decision import studies

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

KEYS = studies.study(turbines=5, uncertainties={"r": studies.rate()}, lifetimes=40)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        deadline = time.monotonic() + 90
        while not (folder / "address.json").exists() or not (folder / "address.json").read_text().endswith(
            "}"
        ):
            assert time.monotonic() < deadline, "the scheduler didn't start"
            time.sleep(0.1)
        address = json.loads((folder / "address.json").read_text())["address"]
        yield SimpleNamespace(address=address, start=start, workers=[])
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def cluster(scheduler):
    """With two workers, whatever an earlier test did to them."""
    scheduler.workers = [worker for worker in scheduler.workers if worker.poll() is None]
    while len(scheduler.workers) < 2:
        scheduler.workers.append(
            scheduler.start("worker", scheduler.address, "--nthreads", "1", "--no-nanny")
        )
    with distributed.Client(scheduler.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=90)
    return scheduler


@pytest.fixture
def study(tmp_path):
    (tmp_path / "curve.csv").write_text("wind_ms,power_kw\n3,0\n12,5000\n25,5000\n")
    site = KEYS["sites"]["sea"] | {"power_curve": "curve.csv"}
    return jackup.load_study(studies.saved(KEYS | {"sites": {"sea": site}}, tmp_path))


def test_every_command_gives_what_it_does_here(cluster, study, tmp_path):
    (log := tmp_path / "log.csv").write_text("turbine,failed\n1,2021-03-01\n")
    dated = study.model_copy(update={"commissioned": "2020-01-01"})
    for call in (
        lambda **where: jackup.decide(study, **where),
        lambda **where: jackup.simulate(study, "a", **where),
        lambda **where: jackup.update(dated, log, as_of="2021-06-30", current="a", analysis=False, **where),
        lambda **where: jackup.sweep(study, {"a.batch": "1,2"}, **where),
    ):
        assert call(scheduler=cluster.address).to_dict() == call().to_dict()


SHORT = KEYS | {"life_years": 3, "reviews": [0, 1], "lifetimes": 12}
FEATURES = {
    "ranges": {
        "ranges": {"failures.m0.repair_hours": {"low": 40, "likely": 52, "high": 70}},
        "lifetimes": 3,
    },
    "tuning": {
        "strategies": {
            "a": studies.strategy(studies.SPOT | {"batch": {"best_of": [1, 2, 3]}}),
            "b": studies.strategy(),
        }
    },
    "a continuous belief": {
        "uncertainties": {"r": {"scales": "failure_rate", "factor": {"p10": 0.5, "p90": 2}}}
    },
    "a limit on the frontier": {
        "strategies": {"a": studies.strategy(), "b": studies.strategy(studies.OWN)},
        "max_cvar95": 1e9,
    },
}


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_gives_what_it_does_here(cluster, tmp_path, feature):
    study = jackup.load_study(studies.saved(SHORT | FEATURES[feature], tmp_path))
    there = jackup.decide(study, scheduler=cluster.address, analysis=False).to_dict()
    assert there["policy_frontier"]
    assert there == jackup.decide(study, jobs=1, analysis=False).to_dict()


def test_a_batch_keeps_its_stride(cluster):
    with ours.connected(cluster.address) as pool, pool.open(list) as submit:
        assert submit(range(1, 10, 4))() == [1, 5, 9]


def test_a_sweep_sends_the_weather_once(cluster, study, monkeypatch):
    sent, close = [], ours.Cluster.close
    monkeypatch.setattr(ours.Cluster, "close", lambda pool: (sent.append(pool.bytes_sent), close(pool)))
    jackup.simulate(study, "a", lifetimes=2, scheduler=cluster.address)
    jackup.sweep(study, {"a.batch": "1,2,3"}, lifetimes=2, scheduler=cluster.address)
    one_step, many_steps = sent
    assert one_step < 2 * 8 * 22 * 8760 / 2  # under half of the record's hourly wind and waves
    assert many_steps < 1.3 * one_step


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs POSIX signals")
@pytest.mark.parametrize("when", ["before the run", "as the work is sent"])
def test_a_frozen_worker_is_passed_over(cluster, study, monkeypatch, when):
    monkeypatch.setattr(roll_call, "SILENT_SECONDS", 1)
    monkeypatch.setattr(roll_call, "_ASKED_EVERY_SECONDS", 0.3)
    here = jackup.simulate(study, lifetimes=300).to_dict()
    for frozen in cluster.workers[: 1 if when == "before the run" else 2]:  # either may get the weather first

        def freeze(step, _share, frozen=frozen):
            if step == "Simulating":
                frozen.send_signal(signal.SIGSTOP)

        try:
            if when == "before the run":
                frozen.send_signal(signal.SIGSTOP)
            there = jackup.simulate(study, lifetimes=300, scheduler=cluster.address, progress=freeze)
        finally:
            frozen.send_signal(signal.SIGCONT)
        assert there.to_dict() == here


def test_a_worker_that_is_lost_during_the_roll_call_is_passed_over(cluster, study, monkeypatch):
    ask = roll_call.RollCall._ask
    monkeypatch.setattr(roll_call.RollCall, "_ask", lambda *call: (cluster.workers[0].kill(), ask(*call))[1])
    assert jackup.simulate(study, scheduler=cluster.address).to_dict() == jackup.simulate(study).to_dict()


def test_a_worker_with_another_version_is_named(cluster, study, monkeypatch):
    monkeypatch.setattr(ours, "build", lambda: "9.9.9")
    with pytest.raises(
        jackup.InputError, match=r"the worker at tcp://127.* has jackup 0.* this is jackup 9\.9\.9"
    ):
        jackup.simulate(study, scheduler=cluster.address)


def test_the_run_outlives_a_worker_and_says_when_the_rest_have_gone(cluster, study, monkeypatch):
    def ending(process):
        return lambda step, share: process.kill() if step == "Simulating" and share > 0.1 else None

    here = jackup.simulate(study, lifetimes=2000).to_dict()
    there = jackup.simulate(
        study, lifetimes=2000, scheduler=cluster.address, progress=ending(cluster.workers[0])
    )
    assert cluster.workers[0].poll() is not None
    assert there.to_dict() == here

    monkeypatch.setattr(ours, "_WITHOUT_WORKERS_SECONDS", 0)
    with pytest.raises(jackup.InputError, match="all its workers have gone"):
        jackup.simulate(study, lifetimes=2000, scheduler=cluster.address, progress=ending(cluster.workers[1]))
    monkeypatch.setattr(ours, "PATIENCE_SECONDS", 1)
    with pytest.raises(jackup.InputError, match="it has no workers"):
        jackup.simulate(study, scheduler=cluster.address)


def test_an_address_where_nothing_answers_gets_one_message(cli, monkeypatch):
    monkeypatch.setattr(ours, "PATIENCE_SECONDS", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        run = cli("sweep", "--scheduler", f"tcp://127.0.0.1:{held.getsockname()[1]}")
    assert run.code == 2
    assert "no scheduler answers there" in run.err
    assert len(run.err.splitlines()) == 1
