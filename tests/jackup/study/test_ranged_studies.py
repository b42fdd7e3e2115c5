"""Studies with ranges, through the commands."""

import pickle
from copy import deepcopy

import numpy as np
import pytest
from scipy import stats

import jackup
from decision.beliefs.inference import infer
from decision.beliefs.learning import Process
from decision.policy.evaluation import keeping
from decision.policy.replay import replay
from jackup.running.digests import digest
from jackup.study.ranges.keys import ranged as key_of
from jackup.study.saved.cost_tables import fingerprint
from jackup.study.setup import problem_of
from simulators.operations.batches import Threads, Workers
from tests.decision.studies import OWN, SPOT, saved, strategy, study
from tests.laws.laws import models_of

DAYS = 2 * 365
RUNNING = "strategies.a.vessels.jackup.running_cost_per_day"
WIDE = {"low": 10_000, "high": 30_000}


def keys_with(ranges, **keys):
    """Two owned vessels that differ only in their running costs."""
    strategies = {"a": strategy(OWN), "b": strategy(OWN | {"running_cost_per_day": 22_000})}
    return study(**{"life_years": 2, "reviews": [0], "strategies": strategies, "ranges": ranges} | keys)


def loaded(ranges, **keys):
    return jackup.Study.model_validate(keys_with(ranges, **keys))


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ({"repair_hours": {"low": -1, "high": 5}}, "ranges.repair_hours.low: -1 is out of range"),
        ({"repair_hours": {"low": 60, "high": 50}}, "ranges.repair_hours.low: low, 60, is above high, 50"),
        ({"repair_hours": {"low": 1, "likely": 9, "high": 5}}, "ranges.repair_hours.likely: 9 is outside"),
        ({"repair_hours": {"low": 1, "p90": 5}}, "ranges.repair_hours: this is no range"),
        ({"repair_hour": WIDE}, "ranges.repair_hour: the study has no such key. Did you mean 'repair_hours'"),
        ({"running_cost_per_day": WIDE}, "several keys fit"),
        ({"m0.vessel": WIDE}, "failures.m0.vessel isn't a number"),
        ({"turbines": {"low": 2, "high": 5}}, "sites.sea.turbines can't have a range"),
        ({"seed": {"low": 2, "high": 5}}, "seed can't have a range"),
        ({"a.resale_loss": {"low": 0.1, "high": 2}}, "ranges.a.resale_loss.high: .* can't be 2"),
        ({RUNNING: WIDE, "a.running_cost_per_day": WIDE}, "has a range already"),
        ({RUNNING: WIDE | {"moves_with": {"repair_hours": 0.5}}}, "isn't another of the ranges"),
        (
            {
                RUNNING: WIDE | {"moves_with": {"parts_cost": 0.9, "mobilisation_cost": 0.9}},
                "parts_cost": WIDE,
                "mobilisation_cost": WIDE,
            },
            "can't all hold",
        ),
    ],
)
def test_a_bad_range_is_refused_by_name(tmp_path, ranges, words):
    with pytest.raises(jackup.InputError, match=words):
        jackup.load_study(saved(keys_with(ranges), tmp_path))


def test_an_end_that_the_weather_never_allows_is_refused_and_a_tail_is_cut():
    with pytest.raises(jackup.InputError, match=r"ranges\.max_wave_m\.low: at 0\.1, the record never has"):
        jackup.check(loaded({"max_wave_m": {"low": 0.1, "high": 3}}))
    [warning] = [
        w for w in jackup.check(loaded({"a.resale_loss": {"p10": 0.2, "p90": 0.9}})).warnings if "cut" in w
    ]
    assert "7.2% of this lognormal lies over 1" in warning  # 1 − Φ(ln(1 / √0.18) / 0.587)


def test_a_decision_has_the_closed_forms_of_a_uniform_running_cost():
    decision = jackup.decide(loaded({RUNNING: WIDE}), lifetimes=64, jobs=1, analysis=False)
    costs, effect = decision.fixed_strategies["mean"], decision.ranges[RUNNING]
    lead, risk = decision.recommendation.lead, decision.risk
    assert decision.recommendation.strategy == "a"
    assert costs["b"] - costs["a"] == pytest.approx(2000 * DAYS, abs=3 * lead.standard_error)
    assert effect.value_of_knowing == pytest.approx(8000**2 / 2 / 20_000 * DAYS, rel=0.02)
    assert effect.share_of_spread > 0.98
    assert risk.standard_deviation == pytest.approx(20_000 / 12**0.5 * DAYS, rel=0.08)
    stored = decision.to_dict()
    assert stored["ranges"][RUNNING].keys() == {"share_of_spread", "value_of_knowing"}
    assert stored["spread"]["luck"] == pytest.approx(1)


def test_a_range_of_one_value_is_the_study_with_that_value():
    values = {"repair_hours": 90, "max_wave_m": 2, "wave_scale": 0.8, "shear": 0.2, "rate": 0.9, "b.batch": 2}
    values |= {"electricity_price": 80}
    keys = keys_with({key: {"low": v, "high": v} for key, v in values.items()}, turbines=6)
    keys["strategies"]["b"] = strategy(SPOT)
    keys["sites"]["next"] = deepcopy(keys["sites"]["sea"]) | {"start_year": 1}
    keys["ranges"] = {f"sea.{k}" if k in ("wave_scale", "shear") else k: v for k, v in keys["ranges"].items()}
    plain = deepcopy(keys) | {"ranges": {}, "electricity_price": 80}
    plain["failures"]["m0"] |= {"repair_hours": 90, "rate": 0.9}
    plain["vessels"]["jackup"]["max_wave_m"] = 2
    plain["sites"]["sea"]["weather"] |= {"wave_scale": 0.8, "shear": 0.2}
    plain["strategies"]["b"]["vessels"]["jackup"]["batch"] = 2
    one, other = (
        jackup.simulate(jackup.Study.model_validate(k), "b", lifetimes=3, jobs=1) for k in (keys, plain)
    )
    assert one.cost["mean"].tolist() == pytest.approx(other.cost["mean"].tolist())
    assert one.sharing_saves.mean == pytest.approx(other.sharing_saves.mean)
    assert one.events(2).equals(other.events(2))


def test_a_lifetimes_draw_depends_on_the_seed_and_its_number_alone():
    ranged = loaded({RUNNING: WIDE, "parts_cost": {"p10": 1e5, "p90": 3e5}})
    problem = problem_of(ranged)
    given = Process(problem, infer({})), *models_of(ranged, problem), [keeping(0, problem.stages)]
    [few], [more] = (replay(*given, n, Workers(Threads(jobs))) for n, jobs in ((5, 1), (259, 2)))
    assert np.array_equal(few.costs, more.costs[:5])
    assert more.accounts.cash.sum(axis=1) == pytest.approx(more.costs.ravel())


def test_the_draws_can_be_sent_to_a_cluster_and_resumed():
    ranged = loaded({"max_wave_m": {"low": 2, "high": 3}})
    problem = problem_of(ranged)
    simulator, _ = models_of(ranged, problem)
    before, sent = digest(simulator), pickle.loads(pickle.dumps(simulator))
    assert sent.models(3)[0].portfolio.vessels == simulator.models(3)[0].portfolio.vessels != ranged.vessels
    assert digest(simulator) == before


def test_a_sweep_sets_aside_the_range_of_its_key_and_those_of_other_strategies():
    ranged = loaded({RUNNING: WIDE, "b.running_cost_per_day": WIDE})
    result = jackup.sweep(ranged, {RUNNING: [15_000, 16_000]}, lifetimes=2, jobs=1)
    assert result.points["expected_cost"].diff().iloc[1] == pytest.approx(1000 * DAYS)
    assert any("set aside" in warning for warning in result.warnings)


def test_saved_tables_belong_to_their_ranges():
    assert len({fingerprint(loaded(ranges)) for ranges in ({}, {RUNNING: WIDE}, {"parts_cost": WIDE})}) == 3


def test_only_a_resampled_record_can_be_uncertain(tmp_path):
    keys = keys_with({})
    keys["sites"]["sea"]["weather"] |= {"model": "replay", "uncertain": True}
    with pytest.raises(jackup.InputError, match=r"weather\.uncertain: the replay model"):
        jackup.load_study(saved(keys, tmp_path))


def test_a_log_narrows_a_range_on_a_rate_to_the_gamma_of_a_hand_sum(tmp_path):
    """A flat prior and 30 failures in 50 turbine-years give a gamma of shape 31 and rate 50."""
    ranged = loaded({"m0.rate": {"low": 0, "high": 2}}, turbines=50, commissioned="2021-01-01")
    rows = [f"T{n},2021-{1 + n % 12:02}-10 00:00,2021-{1 + n % 12:02}-10 01:00" for n in range(30)]
    (log := tmp_path / "log.csv").write_text("\n".join(["turbine,failed,restored", *rows]))
    result = jackup.update(ranged, log, as_of="2021-12-31", lifetimes=2, jobs=1, analysis=False)
    [unknown] = result.decision._workings.advice.replay.circumstances.design.unknowns.values()
    shares = np.array([0.1, 0.5, 0.9])
    assert unknown.at(shares) == pytest.approx(stats.gamma(31, scale=1 / 50).ppf(shares), rel=0.005)


def test_a_price_with_a_range_is_varied_by_a_factor_and_not_from_the_studys_own_value():
    ranged = loaded({"electricity_price": {"low": 200, "high": 300}}, rates=[2])
    units = jackup.decide(ranged, lifetimes=2, jobs=1).tornado["unit"]
    assert (units["Electricity price"], units["Vessel value"]) == ("factor", "money")


def test_only_a_key_of_whole_numbers_is_rounded_whatever_its_default():
    keys = {
        "output_lost": {"low": 0.4, "high": 1},
        "batch": {"p10": 1.5, "p90": 4},
        "max_wait_days": {"low": 9, "high": 90},
    }
    with_ranges = loaded(keys, strategies={"a": strategy(SPOT)})
    assert [key_of(with_ranges, key).whole for key in keys] == [False, True, False]
