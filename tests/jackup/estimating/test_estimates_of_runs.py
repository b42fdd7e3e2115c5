"""The estimates' shape. `benchmarks/bench_estimates.py` sets them beside the clock, which a test can't."""

import pytest

import jackup
from jackup.estimating import duration
from jackup.words import Notice
from jackup.words import duration as in_words
from tests.decision import studies

KEYS = studies.study(turbines=60, life_years=25, uncertainties={"r": studies.rate()}, lifetimes=100_000)


@pytest.fixture(autouse=True)
def reference_machine(monkeypatch):
    monkeypatch.setattr(duration, "slowness", lambda: 1)


@pytest.fixture
def load(tmp_path):
    return lambda **changes: jackup.load_study(studies.saved(KEYS | changes, tmp_path))


def test_check_gives_both_in_its_json_result_and_summary(cli):
    checked, printed = jackup.check(jackup.load_study(), jobs=1), cli("check", "--jobs", "1", "--json").json
    assert printed["estimated_seconds"] == checked.estimated_seconds
    assert printed["estimated_memory_mb"] == checked.estimated_memory_mb
    assert 435 / 2 < checked.estimated_memory_mb < 435 * 2  # as measured
    assert f"about {checked.estimated_seconds} seconds" in cli("check", "--jobs", "1").out
    assert "--jobs 0" in cli("check", "--jobs", "0").err


def test_only_the_time_depends_on_the_speed_of_the_machine(load, monkeypatch):
    usual = jackup.check(load())
    monkeypatch.setattr(duration, "slowness", lambda: 3)
    slow = jackup.check(load())
    assert slow == usual
    assert slow.estimated_seconds == pytest.approx(3 * usual.estimated_seconds, rel=0.1)


TUNED = studies.strategy(studies.SPOT | {"min_days": {"best_of": list(range(10, 26))}})
MORE = {
    "lifetimes": {"lifetimes": 200_000},
    "a continuous belief": {
        "uncertainties": {"r": {"scales": "failure_rate", "factor": {"mean": 1, "sd": 0.5}}}
    },
    "ranges": {"ranges": {"failures.m0.repair_hours": {"low": 40, "high": 70}}},
    "a longer life": {"life_extension": {"years": 5, "cost": 1e6}},
}


@pytest.mark.parametrize("more", MORE)
def test_more_work_takes_more_of_both(load, more):
    plain, larger = (jackup.check(load(**changes), jobs=1) for changes in ({}, MORE[more]))
    assert larger.estimated_seconds > plain.estimated_seconds
    assert larger.estimated_memory_mb > plain.estimated_memory_mb


def test_candidates_take_time(load):
    tuned = load(strategies={"a": TUNED, "b": studies.strategy()})
    assert jackup.check(tuned).estimated_seconds > jackup.check(load()).estimated_seconds


class Started(Exception):
    pass


def first_step(call, study, *args, **options):
    def stop(step, _share):
        if step != "Weighing the log":
            raise Started(step)

    with pytest.raises(Started) as raised:
        call(study, *args, progress=stop, jobs=1, **options)
    return raised.value.args[0]


def test_a_long_run_says_so_before_its_first_step_and_a_short_one_does_not(load, tmp_path):
    (log := tmp_path / "log.csv").write_text("turbine,failed\n1,2021-03-01\n")
    study = load(commissioned="2020-01-01", lifetimes=10**6)
    for step in (
        first_step(jackup.decide, study),
        first_step(jackup.simulate, study, "a"),
        first_step(jackup.update, study, log, as_of="2021-06-30", current="a"),
        first_step(jackup.sweep, study, {"a.batch": "1,2"}),
    ):
        assert isinstance(step, Notice)
        assert step.startswith("This will take about")
    assert "or more" in first_step(jackup.decide, study, precision=0.01)
    assert not isinstance(first_step(jackup.decide, study, lifetimes=10), Notice)


def test_durations_are_in_the_unit_that_reads_best():
    words = ["1 second", "89 seconds", "2 minutes", "3 hours", "4 days"]
    assert list(map(in_words, (1, 89, 110, 10_000, 350_000))) == words
