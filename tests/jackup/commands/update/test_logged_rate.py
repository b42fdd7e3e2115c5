"""The decision at the log's own rate, against updates of studies that take that rate as known."""

import math
from dataclasses import replace

import pytest
from ruamel.yaml import YAML
from scipy.stats import poisson

import jackup
from decision.beliefs.logged_rate import mean_band
from jackup.commands.update.summary import say_update
from tests.jackup.commands.update.updating import (
    failures,
    farm,
    log,
    mode,
    strategy,
    uncertainty,
    update,
    warned,
)

OWN = {"hire": "own", "running_cost_per_day": 5000, "life_years": 25, "resale_loss": 0.2}
TWO = {"strategies": {"spot": strategy(), "own": strategy(OWN)}, "lifetimes": 30}
LOW = {"failure_rate": uncertainty({"good": (0.5, 0.1), "usual": (0.5, 0.2)})}
PRICE = {"cheap": (0.5, 0.5), "dear": (0.5, 3)}
CAUSED = {
    "design": {"states": {"sound": {"probability": 0.5}, "flawed": {"probability": 0.5}}},
    "failure_rate": {
        "given": ["design"],
        "states": {
            "good": {"probability": {"sound": 0.9, "flawed": 0.1}, "factor": 0.1},
            "usual": {"probability": {"sound": 0.1, "flawed": 0.9}, "factor": 0.2},
        },
    },
    "day_rate": {
        "given": ["failure_rate"],
        "states": {
            "slack": {"probability": {"good": 1, "usual": 0}, "factor": 0.5},
            "tight": {"probability": {"good": 0, "usual": 1}, "factor": 2},
        },
    },
}
THREE_MODES = {"gearbox": mode(1), "blade": mode(0.5), "hub": mode(0.1)}
RENEWED = mode(None, life_curve=[{"shape": 3, "characteristic_life_years": 3}], renewed=True)
LATE = mode(None, life_curve=[{"shape": 1, "coefficient": 0.1, "from_year": 5}])
OVERLAPPING = {
    "failure_rate": LOW["failure_rate"] | {"modes": ["gearbox", "blade"]},
    "no": uncertainty(scales="failure_rate", modes=["blade"]),
}


def run(folder, rows, *, as_of="2022-12-31", current="spot", **keys):
    """Three years of ten turbines, so 30 gearboxes are expected at a factor of 1."""
    study = farm(**TWO | {"failures": {"gearbox": mode(1)}, "uncertainties": LOW} | keys)
    return update(study, log(folder, *rows), as_of=as_of, current=current)


def summary(result, capsys):
    say_update(result)
    words, _, block = capsys.readouterr().out.partition("\nuncertainties:")
    return " ".join(words.split()), YAML(typ="safe").load(block)


@pytest.mark.parametrize(
    ("keys", "others"),
    [
        ({}, {}),
        ({"reviews": [0, 5, 7]}, {}),
        ({"risk_tolerance": 5e6}, {"electricity_price": uncertainty(PRICE)}),
        ({"risk_tolerance": 5e6, "current": None}, {}),
    ],
)
def test_it_is_the_update_of_a_study_that_knows_the_rate(tmp_path, keys, others):
    """At a factor of 1 both meet the same failures, so they agree exactly."""
    rows = [*failures(28), "T1,gearbox,2022-12-20", "T2,gearbox,2022-12-21"]
    result = run(tmp_path, rows, uncertainties=LOW | others, **keys)
    known = run(tmp_path, rows, uncertainties=others, **keys)
    logged = result.at_logged_rate
    assert known.at_logged_rate is None
    assert result.turbines_down >= 2
    assert (result.decision.recommendation.strategy, logged.strategy) == ("spot", "own")
    assert (logged.factor, logged.action) == (pytest.approx(1), known.action)
    assert logged.saving == (known.saving and pytest.approx(known.saving))


def test_a_price_that_depends_on_the_rate_keeps_its_posterior(tmp_path):
    """30 failures make `usual` all but certain, and with it a tight market."""
    logged = run(tmp_path, failures(30), uncertainties=CAUSED).at_logged_rate
    known = run(tmp_path, failures(30), uncertainties={"day_rate": uncertainty({"tight": (1, 2)})})
    assert logged.saving == pytest.approx(known.saving, rel=1e-5)


def test_each_set_of_modes_has_its_own_rate_and_the_factor_is_of_their_total(tmp_path, capsys):
    rows = [*failures(30), *failures(3, "blade"), *failures(9, "hub")]
    result = run(tmp_path, rows, failures=THREE_MODES, uncertainties=OVERLAPPING)
    known = run(tmp_path, rows, failures=THREE_MODES | {"blade": mode(0.1)}, uncertainties={})
    assert result.at_logged_rate.factor == pytest.approx(33 / 45)
    error = math.hypot(known.saving.standard_error, result.at_logged_rate.saving.standard_error)
    assert result.at_logged_rate.saving.mean == pytest.approx(known.saving.mean, abs=3 * error)
    assert "blade: 0.2 times, from 3 failures" in summary(result, capsys)[0]


def test_a_renewed_part_has_the_factor_at_which_its_failures_are_expected(tmp_path):
    worn = {"gearbox": RENEWED}
    factor = run(tmp_path, failures(30), failures=worn).at_logged_rate.factor
    at_1, at_it = (
        run(
            tmp_path, failures(30), failures=worn, uncertainties={"failure_rate": uncertainty({"it": (1, f)})}
        )
        .expected_failures["mean"]
        .item()
        for f in (1, factor)
    )
    assert at_it == pytest.approx(30, rel=1e-4)
    assert factor != pytest.approx(30 / at_1, rel=0.05)


@pytest.mark.parametrize(
    "keys", [{}, {"uncertainties": CAUSED}, {"failures": THREE_MODES, "uncertainties": OVERLAPPING}]
)
def test_the_prior_that_the_summary_prints_gives_the_logged_answer_when_pasted(tmp_path, capsys, keys):
    result = run(tmp_path, failures(45), **keys)
    words, block = summary(result, capsys)
    assert "would differ" in words
    assert "rests on 45 failures, so the true rate may be 23% lower or 28% higher" in words
    kept = {name: node for name, node in keys.get("uncertainties", {}).items() if name == "design"}
    again = run(tmp_path, failures(45), **keys | {"uncertainties": kept | block})
    assert again.action == result.at_logged_rate.action == "switch"
    assert summary(again, capsys)[1] is None
    # The states have a mean of 0.15. The widest gamma about that, of shape 1/4, meets 45 failures against 30.
    assert block["failure_rate"]["factor"] == {"mean": 0.15, "sd": 0.3}
    assert again.factors.loc[0, "mean"] == pytest.approx((0.25 + 45) / (0.25 / 0.15 + 30), rel=1e-3)


def test_a_saving_differs_only_beyond_a_quarter_and_beyond_sampling(tmp_path):
    stored = run(tmp_path, failures(6))._stored

    def differs(mean, error):
        logged = stored.at_logged_rate._replace(saving=jackup.Estimate(mean, error))
        return replace(stored, saving=jackup.Estimate(100, 0), at_logged_rate=logged).differs_at_logged_rate

    cases = [(124, 1), (126, 1), (74, 1), (126, 14)]
    assert [differs(*case) for case in cases] == [False, True, True, False]


def test_no_failures_give_a_factor_of_0_with_a_caution(tmp_path, capsys):
    result = run(tmp_path, [], as_of="2020-01-10", uncertainties={"failure_rate": uncertainty(PRICE)})
    assert (result.action, result.at_logged_rate) == ("switch", (0, "stay", "spot", (0, 0)))
    words, block = summary(result, capsys)
    assert "the study's states may be the better guide" in words
    assert block["failure_rate"]["factor"] == {"mean": 1.75, "sd": 1.2}  # of 0.5 and 3, as likely


def test_modes_that_could_not_yet_fail_have_no_logged_rate(tmp_path, capsys):
    assert run(tmp_path, [], failures={"gearbox": LATE}).at_logged_rate is None
    late = {"late": uncertainty(scales="failure_rate", modes=["blade"])}
    nodes = {"failure_rate": LOW["failure_rate"] | {"modes": ["gearbox"]}} | late
    result = run(tmp_path, failures(30), failures={"gearbox": mode(1), "blade": LATE}, uncertainties=nodes)
    assert result.at_logged_rate.factor == pytest.approx(1)
    states = late["late"]["states"].values()
    mean = sum(state["probability"] * state["factor"] for state in states)
    assert summary(result, capsys)[1]["late"]["factor"]["mean"] == pytest.approx(mean, rel=0.005)


def test_a_rate_beyond_any_study_leaves_the_update_with_a_warning(tmp_path):
    result = run(tmp_path, failures(30), failures={"gearbox": mode(1e-4)})
    assert result.at_logged_rate is None
    assert warned(result, "too high to simulate")


def test_the_json_and_the_report_have_it(tmp_path):
    result = run(tmp_path, failures(30))
    content = result._content()
    assert list(content["at_logged_rate"]) == ["factor", "action", "strategy", "saving"]
    assert "the advice would differ: switch to Own" in " ".join(result._document(content).sentences)


def test_the_band_leaves_a_twentieth_in_each_tail():
    low, high = mean_band(7)
    assert (poisson.sf(6, low), poisson.cdf(7, high)) == pytest.approx((0.05, 0.05))
    assert mean_band(0) == pytest.approx((0, math.log(20)))
