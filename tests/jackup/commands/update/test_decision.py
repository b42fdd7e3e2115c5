"""The decision from today: what is sunk, what is not, and how it is told."""

import json
import math
from pathlib import Path

import pytest

import jackup
from jackup.commands.decide.words import policy_headline
from tests.jackup.commands.update import updating
from tests.jackup.commands.update.updating import (
    SPOT,
    failures,
    farm,
    log,
    mode,
    strategy,
    uncertainty,
    warned,
)

END = "2022-12-31"
OWN = {"hire": "own", "running_cost_per_day": 1000, "life_years": 20, "resale_loss": 0.2}
CAMPAIGN = {"hire": "campaign", "start_month": 6, "days": 30, "day_rate": 10_000}


def faultless(hire, **keys):
    """With no failures, every cost has a closed form."""
    usual = {"strategies": {"held": strategy(hire), "spot": strategy()}}
    return farm(failures={"gearbox": mode(0)}, **usual | {"uncertainties": {}} | keys)


def costs(result):
    return result.decision.first_choices["mean"].to_dict()


def told(cli, tmp_path, study, *words, rows=()):
    Path("study.yaml").write_text(study.model_dump_json(exclude_unset=True))
    run = cli("update", "study.yaml", log(tmp_path, *rows), "--as-of", END, "--no-report", *words)
    assert run.code == 0
    return " ".join(run.out.split()), json.loads(Path("results/results.json").read_text())


def test_an_empty_log_at_commissioning_gives_what_decide_gives(tmp_path):
    study = jackup.load_study()
    decided = updating.decide(study, lifetimes=30).to_dict()
    for as_of in ("2020-01-01", None):
        result = updating.update(study, log(tmp_path), as_of=as_of, lifetimes=30)
        updated = result.decision.to_dict()
        assert (updated, result.action) == (decided, "choose")


def in_the_balance():
    """Owning pays on a poor farm, and hiring on a good one."""
    rates = {"failure_rate": uncertainty({"good": (0.6, 0.2), "poor": (0.4, 1.5)})}
    hires = {"own": strategy(OWN | {"running_cost_per_day": 12_000}), "spot": strategy()}
    return farm(40, reviews="yearly", lifetimes=100, strategies=hires, uncertainties=rates)


def test_at_a_review_it_agrees_with_the_yearly_policy_away_from_thresholds(tmp_path):
    study = in_the_balance()
    policy, advised = updating.decide(study).policy, []
    for previous in study.strategies:
        rows = policy[(policy["year"] == 2) & (policy["previous"] == previous)]
        for seen in (3, 24):
            (printed,) = [
                row.strategy
                for row in rows.itertuples()
                for count in [row.when["failure_rate"]]
                if count["min_failures"] <= seen <= (count["max_failures"] or seen)
            ]
            path = log(tmp_path, *failures(seen, years=2, turbines=40))
            result = updating.update(study, path, as_of="2022-01-01", current=previous)
            assert result.decision.policy.iloc[0][["year", "strategy"]].tolist() == [2, printed]
            advised.append(result.action)
    assert advised == ["switch", "stay", "stay", "switch"]


def test_later_thresholds_go_on_from_the_logs_count(tmp_path):
    path = log(tmp_path, *failures(5, years=1))
    policy = updating.update(in_the_balance(), path, as_of="2020-12-31", current="spot").decision.policy
    assert min(when["failure_rate"]["min_failures"] for when in policy["when"] if when) == 5


@pytest.mark.parametrize(("as_of", "age"), [(END, 3), ("2023-03-14", 3.2)])
def test_an_owned_vessel_is_not_bought_again_and_still_sells(tmp_path, as_of, age):
    study = faultless(OWN, discount_rate=0.06)
    owner, hirer = (
        updating.update(study, log(tmp_path), as_of=as_of, current=name) for name in ("held", "spot")
    )
    periods = [(age, 4), *((year, year + 1) for year in range(4, 10))]
    running = sum(365_000 * (end - start) * 1.06 ** (age - (start + end) / 2) for start, end in periods)
    keeping, worth = running - 0.8 * 10e6 * 1.06 ** (age - 10), 20e6 * (1 - age / 20)
    assert costs(owner) == pytest.approx({"held": keeping, "spot": -0.8 * worth})
    assert (owner.action, owner.saving.mean) == ("switch", pytest.approx(keeping + 0.8 * worth))
    mobilisation = 400_000 * 1.06 ** ((age - 4) / 2)
    assert costs(hirer) == pytest.approx({"held": keeping + worth + mobilisation, "spot": 0})
    assert (hirer.action, hirer.saving) == ("stay", (0, 0))
    titles = [policy_headline(result.decision._workings.rows) for result in (owner, hirer)]
    assert titles == ["Switch to spot now, and keep it", "Stay with spot, and never switch"]


@pytest.mark.parametrize(
    ("as_of", "days_owed", "still_to_come"),
    [
        ("2023-05-31", 0, 7),
        ("2024-05-31", 0, 6),
        ("2023-06-10", 20, 6),
        ("2024-06-10", 20, 5),
        ("2023-06-30", 0, 6),
    ],
)
def test_a_campaign_under_way_is_paid_out_and_one_due_tomorrow_is_not(
    tmp_path, as_of, days_owed, still_to_come
):
    result = updating.update(faultless(CAMPAIGN), log(tmp_path), as_of=as_of, current="held")
    owed = days_owed * 10_000
    assert costs(result) == pytest.approx({"held": owed + still_to_come * 700_000, "spot": owed})


def test_a_term_hire_runs_on_without_mobilisation_and_may_be_ended(tmp_path):
    study = faultless({"hire": "term", "day_rate": 10_000})
    result = updating.update(study, log(tmp_path), as_of=END, current="held")
    assert costs(result) == pytest.approx({"held": 7 * 365 * 10_000, "spot": 0})
    assert warned(result, "the term hire of jackup is taken to be free to end today.")


def test_turbines_down_lose_revenue_from_today_until_their_repair(tmp_path):
    result = updating.update(faultless(OWN), log(tmp_path), as_of=END, current="spot", down=2)
    # One call-out of 10 days. The vessel comes in 30 days, and the turbines are back 1 and 2 days later.
    assert costs(result)["spot"] == pytest.approx(400_000 + 10 * 100_000 + (31 + 32) * 24 * 100)
    assert result.turbines_down == 2


@pytest.mark.parametrize(
    ("rows", "options", "days_to_order"),
    [
        (["T1,gearbox,2022-12-02,2023-01-01"], {}, 70),
        (["T1,gearbox,2022-12-02,2023-03-01"], {"since": "2022-12-15"}, 70),
        (["T1,gearbox,2022-12-02,", "T2,gearbox,2022-12-20,2022-12-22"], {"down": 1}, 70),
        (["T2,gearbox,2022-12-20,2022-12-22"], {"down": 1}, 100),
    ],
)
def test_a_waiting_turbine_keeps_the_date_of_its_own_failure(tmp_path, rows, options, days_to_order):
    study = faultless(SPOT | {"batch": 5, "max_wait_days": 100})
    path = log(tmp_path, *rows, header="turbine,component,failed,restored")
    result = updating.update(study, path, as_of=END, current="held", **options)
    assert costs(result)["held"] == pytest.approx(1_400_000 + (days_to_order + 31) * 24 * 100, abs=101)


def test_after_and_switch_costs_apply_from_the_current_strategy(tmp_path):
    strategies = {"a": strategy(), "b": strategy(switch_cost=5), "c": strategy(after="b", switch_cost=7)}
    study = faultless(OWN, strategies=strategies)
    found = [costs(updating.update(study, log(tmp_path), as_of=END, current=name)) for name in "ab"]
    assert found == [{"a": 0, "b": 5}, {"a": 0, "b": 0, "c": 7}]


@pytest.mark.parametrize(
    ("as_of", "action"), [("2021-12-31", "stay"), (END, "switch"), ("2023-01-01", "switch")]
)
def test_a_strategy_whose_time_is_up_must_be_left(tmp_path, as_of, action):
    strategies = {"warranty": strategy(to_year=3), "later": strategy(CAMPAIGN)}
    result = updating.update(
        faultless(OWN, reviews=[0, 3], strategies=strategies), log(tmp_path), as_of=as_of, current="warranty"
    )
    assert (result.action, result.saving) == (action, (0, 0) if action == "stay" else None)
    assert result.decision.policy.iloc[-1][["year", "previous", "strategy"]].tolist() == [
        3,
        "warranty",
        "later",
    ]


@pytest.mark.parametrize("current", ["one", "two"])
def test_a_tie_is_no_reason_to_switch(tmp_path, current):
    study = farm(reviews=[0, 5], strategies={"one": strategy(), "two": strategy()})
    result = updating.update(study, log(tmp_path, *failures(6)), as_of=END, current=current)
    assert (result.action, result.saving) == ("stay", (0, 0))
    assert set(result.decision.policy["strategy"]) == {current}


def test_a_switch_to_a_safer_strategy_saves_in_certainty_equivalent(tmp_path):
    rates = {"day_rate": uncertainty({"calm": (0.9, 0), "tight": (0.1, 10)})}
    hires = {"term": strategy({"hire": "term", "day_rate": 1000, "indexed": True}), "own": strategy(OWN)}
    study = faultless(OWN, strategies=hires, risk_tolerance=1e6).model_copy(update={"uncertainties": rates})
    result = updating.update(study, log(tmp_path), as_of=END, current="term")
    equivalents = result.decision.first_choices["certainty_equivalent"]
    assert costs(result)["own"] > costs(result)["term"]
    assert (result.action, result.saving.mean) == (
        "switch",
        pytest.approx(equivalents["term"] - equivalents["own"]),
    )


def test_tables_with_a_sunk_purchase_do_not_pass_for_the_studys_own(tmp_path):
    study = faultless(OWN)
    updating.update(study, log(tmp_path), current="held").save(tmp_path, report=False)
    assert warned(updating.decide(study, tables=tmp_path / "cost_tables.csv"), "cost_tables.csv")


def test_the_last_day_of_life_can_still_be_decided(tmp_path):
    result = updating.update(faultless(OWN), log(tmp_path), as_of="2029-12-30", current="held")
    assert costs(result)["held"] == pytest.approx(1000 - 0.8 * 10e6)


def test_a_forced_switch_is_told_as_one_even_with_no_uncertainties(cli, tmp_path):
    strategies = {"warranty": strategy(to_year=3), "later": strategy(CAMPAIGN)}
    words, saved = told(
        cli, tmp_path, faultless(OWN, reviews=[0, 3], strategies=strategies), "--current", "warranty"
    )
    assert "Now: switch to later. The study doesn't allow warranty to go on." in words
    assert "gearbox: rate taken as known 0 0.0 (0 to 0)" in words
    assert (saved["posterior"], saved["saving"]) == ({}, None)


def test_staying_is_told_with_what_the_best_switch_would_cost(cli, tmp_path):
    words, _ = told(cli, tmp_path, faultless(CAMPAIGN), "--current", "spot")
    assert "Now: stay with spot. That saves £4.9m on the best switch, to held." in words


def test_the_bundled_example_finds_a_poor_farm_and_writes_the_files_of_decide(cli):
    result = cli("update", "--lifetimes", 40, "--json").json
    assert (result["failures"], result["action"]) == (63, "switch")
    odds = 0.1 / 0.6 * 1.5**63 * math.exp(-0.5 * 60 * 0.3 * 3**0.8)
    assert result["posterior"]["failure_rate"]["poorer"] == pytest.approx(odds / (1 + odds))
    choices = result["decision"]["first_choices"]
    assert result["saving"]["mean"] == pytest.approx(
        choices["batch_repair"]["mean"] - choices["purchase"]["mean"]
    )
    assert json.loads(Path("results/results.json").read_text()) == result
    written = {path.stem for path in Path("results").rglob("*.*")}
    assert written >= {"cost_tables", "diagram", "policy", "risk_profile", "influence_diagram", "beliefs"}


@pytest.mark.parametrize(
    ("terms", "limits", "kept", "left", "words"),
    [
        ({"commit_years": 5, "exit_share": 0.5}, {}, 2 + 5 * 2 * 3, 1, "binds until December 2024"),
        ({"commit_years": 5}, {"from_year": 1}, 3 * 2 + 4 * 2 * 3, 3 * 2, "signed in January 2021"),
        ({"commit_years": 2}, {}, 7 * 2 * 3, 0, "ended in December 2021"),
        ({}, {}, 7 * 2, 0, "as signed in January 2021"),
    ],
)
def test_a_charter_in_force_was_signed_earlier_and_a_new_one_takes_todays_market(
    tmp_path, terms, limits, kept, left, words
):
    """In years of hire at the study's rate. It is year 3 of 10, the market is tight, and it trebled in year 2."""
    hire, states = {"hire": "term", "day_rate": 10_000}, {"tight": {"probability": 1, "factor": 2}}
    study = faultless(
        hire,
        strategies={"held": strategy(hire | terms, **limits), "spot": strategy()},
        reviews=[0, 1],
        day_rates={"factors_by_year": {"0": 1, "2": 3}},
        uncertainties={"day_rate": {"states": states}},
    )
    held, new = (updating.update(study, log(tmp_path), as_of=END, current=name) for name in ("held", "spot"))
    assert costs(held) == pytest.approx({"held": kept * 3.65e6, "spot": left * 3.65e6})
    assert costs(new)["held"] == pytest.approx(7 * 2 * 3 * 3.65e6 + 4e5)
    assert warned(held, words)
