"""A continuous belief, from the study to the advice."""

import json
import math

import numpy as np
import pytest
from scipy import stats

import jackup
from decision.framing.bands import merged_bands
from jackup.study.setup import problem_of
from tests.jackup.commands.update.updating import decide, failures, farm, log, mode, strategy, update, warned

pytestmark = pytest.mark.usefixtures("without_frontier")

GAMMA = {"factor": {"mean": 1, "sd": 0.5}}
OWN = {"hire": "own", "running_cost_per_day": 8000, "life_years": 25, "resale_loss": 0.05}
TWO = {"spot": strategy(), "own": strategy(OWN)}
PARTS = {"gearbox": mode(0.2), "bearing": mode(0.05, parts_cost=1e6)}
DESIGN = {"states": {"sound": {"probability": 0.7}, "flawed": {"probability": 0.3}}}


def believing(node=GAMMA, others=(), **keys):
    return farm(uncertainties={"failure_rate": node, **dict(others)}, **keys)


def updated(folder, rows, study, **options):
    return update(study, log(folder, *rows, **options), as_of="2022-12-31", down=0, current="spot", jobs=1)


def figures(shape, rate):
    gamma = stats.gamma(shape, scale=1 / rate)
    return pytest.approx([gamma.mean(), *gamma.ppf([0.05, 0.95])], rel=1e-6)


@pytest.mark.parametrize("seen", [0, 11, 90])
def test_the_posterior_is_the_hand_sum_and_the_bands_follow_it_however_far(tmp_path, seen):
    result = updated(tmp_path, failures(seen), believing())
    [factor] = result.to_dict()["factors"]
    assert (factor["uncertainty"], factor["mode"], factor["site"]) == ("failure_rate", None, None)
    assert [factor[key] for key in ("mean", "p5", "p95")] == figures(4 + seen, 4 + 6)
    process = result.decision._workings.process
    factors = process.problem.uncertainties["failure_rate"].factors
    assert process.prior.values @ factors == pytest.approx(factor["mean"])
    assert factors[0] < factor["p5"] < factor["p95"] < factors[-1]
    assert warned(result, "far outside") == (seen == 90)
    assert result.at_logged_rate is None


@pytest.mark.usefixtures("unpainted")
def test_a_bad_bearing_brings_bearings_and_not_gearboxes(tmp_path):
    study = believing(GAMMA | {"each": ["mode"]}, failures=PARTS, lifetimes=100)
    result = updated(tmp_path, failures(6) + failures(18, "bearing"), study)
    factors = result.factors.set_index("mode")[["mean", "p5", "p95"]]
    assert list(factors.loc["gearbox"]) == figures(4 + 6, 4 + 6)
    assert list(factors.loc["bearing"]) == figures(4 + 18, 4 + 1.5)
    # 7 years of 10 turbines at 0.05 times 4, while they run, at £1m a bearing.
    outcome = result.decision.to_dict()["outcomes"]["policy"]
    running = outcome["availability"]["time"]["mean"]
    assert outcome["breakdown"]["parts"]["mean"] == pytest.approx(14e6 * running, rel=0.05)
    result.save(tmp_path / "out")
    assert (tmp_path / "out/figures/failures_by_part.svg").read_text().count("bearing") >= 1
    assert json.loads((tmp_path / "out/results.json").read_text())["report"]["parts"][1]["seen"][-1] == 18


def test_factors_that_are_shared_completely_are_one(tmp_path):
    study = believing(GAMMA | {"each": "mode", "shared": 1}, failures=PARTS)
    factors = updated(tmp_path, failures(6) + failures(9, "bearing"), study).factors
    assert [list(row) for row in factors[["mean", "p5", "p95"]].values] == [figures(4 + 15, 4 + 7.5)] * 2


def test_each_site_has_its_own_failures(tmp_path):
    site = farm().model_dump(exclude_defaults=True)["sites"]["site"]
    study = believing(GAMMA | {"each": ["site"]}, sites={"north": site, "south": site | {"turbines": 20}})
    rows = [f"north,{row}" for row in failures(14)] + [f"south,S{row}" for row in failures(2)]
    factors = updated(tmp_path, rows, study, header="site,turbine,component,failed").factors.set_index("site")
    assert factors["mean"].to_dict() == pytest.approx({"north": 18 / 10, "south": 6 / 16})
    assert warned(updated(tmp_path, failures(16), study), "doesn't say where")


@pytest.mark.parametrize(
    "factor",
    [
        {"mean": {"sound": 1, "flawed": 2}, "sd": 0.5},
        {"sound": {"mean": 1, "sd": 0.5}, "flawed": {"mean": 2, "sd": 0.5}},
    ],
)
def test_a_log_weighs_the_causes_by_their_negative_binomials(tmp_path, factor):
    study = believing({"given": ["design"], "factor": factor}, {"design": DESIGN})
    result = updated(tmp_path, failures(12), study)
    weights = np.array([0.7 * stats.nbinom.pmf(12, 4, 4 / 10), 0.3 * stats.nbinom.pmf(12, 16, 8 / 14)])
    weights /= weights.sum()
    assert list(result.beliefs.loc["design", "posterior"]) == pytest.approx(weights)
    assert result.factors.loc[0, "mean"] == pytest.approx(weights @ [16 / 10, 28 / 14])


def test_states_on_the_same_mode_multiply_the_factor(tmp_path):
    states = {"none": {"probability": 0.8, "factor": 1}, "serial": {"probability": 0.2, "factor": 3}}
    result = updated(
        tmp_path, failures(15), believing(others={"defect": {"scales": "failure_rate", "states": states}})
    )
    weights = np.array([0.8 * stats.nbinom.pmf(15, 4, 4 / 10), 0.2 * stats.nbinom.pmf(15, 4, 4 / 22)])
    assert list(result.beliefs.loc["defect", "posterior"]) == pytest.approx(weights / weights.sum())


def test_interpolated_costs_are_within_1_percent_of_direct_runs():
    site = {"turbines": 60}
    study = believing(strategies=TWO, lifetimes=100, **site)
    workings = decide(study, jobs=1)._workings
    bands = workings.process.problem.continuous["failure_rate"]
    between = np.setdiff1d(np.arange(len(bands.factors)), bands.simulated)
    states = {f"s{n}": {"probability": 1 / len(between), "factor": bands.factors[n]} for n in between}
    direct = decide(believing({"states": states}, strategies=TWO, lifetimes=100, **site), jobs=1)._workings
    chances = workings.process.prior.values[between]
    for number, outcome in workings.advice.fixed.items():
        errors = outcome.costs.mean[between] / direct.advice.fixed[number].costs.mean - 1
        assert chances @ np.abs(errors) / chances.sum() < 0.01


@pytest.mark.parametrize("keys", [{}, {"each": ["mode"], "shared": 0.5, "drift_per_year": 0.15}])
def test_a_yearly_policy_learns_and_costs_what_its_tables_say(tmp_path, keys):
    study = believing(
        GAMMA | keys, failures=PARTS, strategies=TWO, reviews="yearly", life_years=6, lifetimes=60
    )
    decision = decide(study, jobs=1)
    assert any("failure_rate" in row["when"] for row in decision.to_dict()["policy"])
    promised, replayed = decision.policy_cost, decision.risk.cost
    error = math.hypot(promised.standard_error, replayed.standard_error)
    assert abs(promised.mean - replayed.mean) < 0.015 * replayed.mean + 2 * error
    assert warned(decision, "go by a summary") == bool(keys)
    decision.save(tmp_path, report=False)
    again = decide(study, tables=tmp_path / "cost_tables.csv")
    assert again.recommendation.expected_cost.mean == pytest.approx(
        decision.recommendation.expected_cost.mean
    )


def test_simulate_draws_from_the_belief():
    study = believing(
        {"factor": {"mean": 2, "sd": 1}}, lifetimes=400, failures={"gearbox": mode(output_lost=0.5)}
    )
    known = jackup.simulate(farm(lifetimes=400, failures={"gearbox": mode(0.4, output_lost=0.5)}), jobs=1)
    drawn = jackup.simulate(study, jobs=1)
    (mean, error), (known_mean, known_error) = (
        each.cost.loc["total", ["mean", "standard_error"]] for each in (drawn, known)
    )
    assert mean == pytest.approx(known_mean, rel=0.12)
    assert error > 2 * known_error


def test_only_modes_that_bear_on_the_choice_are_counted():
    vessels = farm().model_dump(exclude_defaults=True)["vessels"]
    fleet = {name: each | {"vessels": each["vessels"] | {"other": OWN}} for name, each in TWO.items()}
    keys = {"vessels": vessels | {"other": vessels["jackup"]}, "strategies": fleet}
    study = believing(GAMMA | {"each": "mode"}, failures=PARTS | {"minor": mode(5, vessel="other")}, **keys)
    assert problem_of(study).continuous["failure_rate"].counted == ("gearbox", "bearing")


@pytest.mark.parametrize(
    ("node", "words"),
    [
        ({"factor": {"mean": -1, "sd": 0.5}}, "factor.mean.*above 0"),
        ({"factor": {"mean": 1, "sd": 0}}, "factor.sd.*above 0"),
        ({"factor": {"mean": 1, "sd": 50}}, "0.5 means 50 %"),
        ({"factor": {"p10": 2, "p90": 1}}, "factor.p90.*above p10"),
        ({"factor": {"mean": 1, "p90": 2}}, "either mean and sd"),
        ({"factor": 1.2}, "needs a belief"),
        ({"factor": {"mean": {"a": 1}, "sd": 1}}, "list the parents"),
        (GAMMA | DESIGN, "one or the other"),
        (GAMMA | {"each": ["turbine"]}, "each"),
        (GAMMA | {"each": "mode", "shared": 1.5}, "shared"),
        (GAMMA | {"shared": 0.5}, "Add `each`"),
        (GAMMA | {"drift_per_year": -0.1}, "drift_per_year"),
        (GAMMA | {"drift_per_year": 0.1, "known_from_year": 3}, "never known"),
        (GAMMA | {"scales": "day_rate"}, "only failure rates"),
        ({}, "`states` or"),
    ],
)
def test_a_bad_prior_is_refused_by_name(tmp_path, node, words):
    keys = farm().model_dump(mode="json", exclude_defaults=True) | {"uncertainties": {"failure_rate": node}}
    (path := tmp_path / "study.yaml").write_text(json.dumps(keys))
    with pytest.raises(jackup.InputError, match=f"(?s)failure_rate.*{words}"):
        jackup.load_study(path)


def test_neighbouring_bands_are_named_as_one():
    assert merged_bands(["under 0.2", "0.2 to 0.3", "0.5 to 1", "1 to 2"]) == ["under 0.3", "0.5 to 2"]
    assert merged_bands(["1 to 2", "over 2"]) == ["over 1"]
    assert merged_bands(["low", "high"]) == ["low", "high"]


def test_a_study_with_no_failure_modes_has_one_set_of_rates():
    keys = {
        "services": {"annual": {"per_year": 1, "hours": 8, "technicians": 2, "vessel": "boat"}},
        "vessels": {"boat": {"type": "crew", "speed_knots": 20, "distance_km": 10}},
        "strategies": {name: {"vessels": {"boat": {"hire": "term", "day_rate": 2000}}} for name in "ab"},
    }
    study = farm(failures={}, uncertainties={}, reviews=[0, 2, 4], **keys)
    assert decide(study, jobs=1).policy_cost.mean > 2000 * 3650


def test_extra_years_and_a_simulation_meet_the_rate_that_the_log_shows(tmp_path):
    today = {"date": "2022-12-31", "strategy": "spot", "down": 0, "log": str(log(tmp_path, *failures(36)))}
    keys = {"today": today, "life_extension": {"years": 5, "running_cost_per_year": 0}, "lifetimes": 60}
    # The posterior's mean is (4 + 36) / (4 + 6).
    studies = believing(**keys), farm(failures={"gearbox": mode(0.8)}, uncertainties={}, **keys)
    believed, known = (decide(study, jobs=1).life_extension.margin_change.mean for study in studies)
    assert believed == pytest.approx(known, abs=4e6)
    believed, known = (jackup.simulate(study, jobs=1).cost.loc["total", "mean"] for study in studies)
    assert believed == pytest.approx(known, rel=0.08)
