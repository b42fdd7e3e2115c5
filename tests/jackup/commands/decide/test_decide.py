"""`jackup decide` as its users meet it: the case study, the screen and the files."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pyagrum.influence_diagram as gum
import pytest

import jackup
import networks
from jackup.commands.decide import files as decision_files
from jackup.study.loading import DATA
from tests.decision.cases import CASES, MOVES, THREE
from tests.decision.enumeration import Enumeration
from tests.decision.studies import OWN, decided, drawn_costs, price, rate, saved, saved_costs, strategy, study

REPORT = {"report.html", "results.xlsx", "figures/policy.png", "figures/tornado.svg"}
ODD = ["=SUM(1,2)", "$x^$", "[bold]", "<img src=x onerror=y>", "Ærø", "1", "None"]


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def from_tables(keys, folder):
    return "decide", saved(keys, folder), "--tables", saved_costs(keys, drawn_costs(keys), folder)


@pytest.fixture
def undrawn(monkeypatch):
    """The report takes most of a run's time, and has tests of its own."""
    monkeypatch.setattr("jackup.reporting.files.document_files", lambda *_: {})


@pytest.mark.usefixtures("unpainted")
def test_the_case_study_gives_the_papers_decisions_on_one_screen(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    screen, files = cli("decide", "--lifetimes", 400).out, files_in(tmp_path / "results")
    content = json.loads(files["results.json"])
    assert set(files) >= {"cost_tables.csv", "diagram.xdsl", *REPORT}
    assert content["recommendation"]["strategy"] == "purchase"
    [switch] = [row for row in content["policy"] if row["strategy"] != "purchase"]
    assert (switch["year"], switch["strategy"]) == (7, "batch_repair")
    assert switch["when"] == {"failure_rate": ["improved"], "electricity_price": ["low", "current"]}
    assert switch["probability"] == pytest.approx(0.3 * 0.8)
    # In £m, from a separately written model of the same rules.
    costs = [content["recommendation"]["expected_cost"], *content["fixed_strategies"].values()]
    np.testing.assert_allclose([cost["mean"] / 1e6 for cost in costs], [252, 379, 380, 538, 253], rtol=0.03)
    assert "Now: choose purchase." in screen
    assert len(screen.splitlines()) <= 24


def test_the_yearly_example_learns_keeps_its_promise_and_fits_one_screen(cli, monkeypatch, tmp_path, undrawn):
    monkeypatch.setenv("COLUMNS", "80")
    screen = cli("decide", DATA / "yearly.yaml", "--lifetimes", 100, "--no-report").out
    content = json.loads((tmp_path / "results" / "results.json").read_text())
    assert content["risk"]["cost"]["mean"] == pytest.approx(content["policy_cost"]["mean"], rel=0.015)
    assert "failures so far" in screen
    assert len(screen.splitlines()) <= 24


def test_the_json_is_the_same_for_any_jobs_and_in_another_process(tmp_path):
    strategies, nodes = (
        {"hire": strategy(), "buy": strategy(OWN)},
        {"r": rate(), "p": price(transition=MOVES)},
    )
    keys = study(turbines=60, rates=[0.2], strategies=strategies, uncertainties=nodes, lifetimes=150)
    here = decided(keys, tmp_path, jobs=1).to_dict()
    call = "jackup.decide(jackup.load_study(sys.argv[1]), jobs=3).to_dict()"
    code = f"import jackup, json, sys; print(json.dumps({call}))"
    there = subprocess.check_output(
        [sys.executable, "-c", code, tmp_path / "study.yaml"], env=os.environ | {"PYTHONHASHSEED": "7"}
    )
    assert json.loads(there) == here
    assert decided(keys, tmp_path, seed=0, analysis=False).to_dict()["risk"] != here["risk"]


def test_one_lifetime_gives_strict_json_with_no_errors_claimed(cli, tmp_path, undrawn):
    content = cli("decide", saved(CASES["a signal"], tmp_path), "--lifetimes", 1, "--json").json
    assert content["recommendation"]["expected_cost"]["standard_error"] is None
    assert content["recommendation"]["probability_best"] is None


@pytest.mark.parametrize(
    "case", ["limits", "a signal", "moving, known from 0", "overlapping modes", "one review"]
)
def test_the_diagram_file_solves_to_the_same_cost_here_and_in_pyagrum(case, tmp_path, undrawn):
    decision = decided(CASES[case], tmp_path, drawn_costs(CASES[case]))
    decision.save(tmp_path)
    solution = networks.solve(diagram := networks.read_diagram(tmp_path / "diagram.xdsl"))
    (tmp_path / "d.bifxml").write_text(networks.write_bifxml(diagram), encoding="utf-8")
    other = gum.loadID(str(tmp_path / "d.bifxml"))
    inference = gum.ShaferShenoyLIMIDInference(other)
    inference.addNoForgettingAssumption([other.variable(node).name() for node in other.decisionOrder()])
    inference.makeInference()
    value = pytest.approx(-decision.recommendation.expected_cost.mean, rel=1e-6)
    assert (solution.expected_utility, inference.MEU()["mean"]) == (value, value)


def test_a_diagram_too_large_for_a_file_is_left_out_and_so_is_an_older_one(tmp_path, monkeypatch, undrawn):
    decision = decided(CASES["a signal"], tmp_path, drawn_costs(CASES["a signal"]))
    assert decision.save(tmp_path) == ()
    monkeypatch.setattr(decision_files, "MOST_CELLS_IN_A_FILE", 10)
    assert "diagram.xdsl is left out" in decision.save(tmp_path)[0]
    assert not (tmp_path / "diagram.xdsl").exists()


def test_a_failed_or_interrupted_run_leaves_earlier_results(cli, tmp_path, monkeypatch, undrawn):
    assert cli(*from_tables(CASES["a signal"], tmp_path)).code == 0
    before = files_in(tmp_path / "results")
    failed = cli("decide", "study.yaml", "--tables", "missing.csv")
    assert (failed.code, failed.out, files_in(tmp_path / "results")) == (2, "", before)

    moves, move = [], os.replace

    def interrupted(*paths):
        moves.append(paths)
        if len(moves) == 4:
            raise KeyboardInterrupt
        move(*paths)

    monkeypatch.setattr("pathlib.Path.replace", interrupted)
    assert cli(*from_tables(CASES["limits"], tmp_path)).code == 130
    assert files_in(tmp_path / "results") == before


def test_odd_names_stay_text_everywhere(cli, tmp_path, undrawn):
    nodes = {
        "=r": rate(names=ODD[:3], chances=THREE),
        "None": price(names=ODD[4:], chances=THREE, known_from_year=2),
    }
    keys = study(reviews=[0, 2], strategies=ODD, uncertainties=nodes)
    screen, results = cli(*from_tables(keys, tmp_path)).out, tmp_path / "results"
    first = json.loads((results / "results.json").read_text())
    assert list(first["first_choices"]) == ODD
    assert all(f"\n  {name} " in screen for name in ODD)
    cells = pd.read_csv(results / "cost_tables.csv", header=None, dtype=str, keep_default_na=False)
    assert not any(cell.startswith("=") for cell in cells.to_numpy().ravel())
    choices = [
        n for n in networks.read_diagram(results / "diagram.xdsl").nodes.values() if n.kind == "decision"
    ]
    assert list(choices[0].states) == ODD
    again = jackup.decide(jackup.load_study("study.yaml"), tables=results / "cost_tables.csv").to_dict()
    assert (again["policy"], again["first_choices"]) == (first["policy"], first["first_choices"])


def test_a_count_of_some_modes_is_told_by_their_names(cli, tmp_path, undrawn):
    keys = study(turbines=20, rates=(0.1, 0.1), uncertainties={"r": rate(modes="m1")})
    assert "m1 failures so far" in cli(*from_tables(keys, tmp_path)).out


def test_a_rule_that_holds_for_years_is_told_once(cli, tmp_path, undrawn):
    keys = study(reviews="yearly", uncertainties={"p": price(transition=MOVES, known_from_year=0)})
    screen = cli(*from_tables(keys, tmp_path)).out
    assert "Now: a if p is low; b if p is high." in screen
    assert "Years 1 to 5: switch from b to a if p is low" in screen


@pytest.mark.parametrize("case", ["learned, 2 reviews", "moving, known from 0"])
def test_the_trees_first_fork_has_the_chances_and_costs_of_enumeration(case, tmp_path):
    decision = decided(keys := CASES[case], tmp_path, costs := drawn_costs(keys))
    tree = decision._extras().tree.root
    oracle = Enumeration(keys, costs)
    totals, _ = oracle.follow(decision.to_dict())
    fork = next((branch.tree for branch in tree.branches if branch.best), tree)
    rows = decision.policy.query(f"year == {fork.name.split()[-1]}")
    assert -tree.value == pytest.approx(oracle.optimum())
    for branch, row in zip(fork.branches, rows.itertuples(), strict=True):
        [(name, asked)] = row.when.items()
        lives = oracle.holds(oracle.years.index(row.year), name, asked, {"r": ["m0"]}, {})
        assert branch.probability == pytest.approx(oracle.chance @ lives)
        assert -branch.tree.value == pytest.approx(np.average(totals[lives], weights=oracle.chance[lives]))
