"""Cost tables as files: ours read back, and those of other simulators."""

import pandas as pd
import pytest

import jackup
from tests.decision.studies import OWN, decided, drawn_costs, price, rate, saved, saved_costs, strategy, study

KEYS = study(uncertainties={"r": rate()})


def flat(content, key):
    return {name: cost["mean"] for name, cost in content[key].items()}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A simulated study with learning and a switch, and the folder that holds it and its results."""
    nodes = {"r": rate(), "p": price(known_from_year=2)}
    strategies = {"hire": strategy(), "buy": strategy(OWN, after=["hire"])}
    keys = study(turbines=60, rates=[0.2], strategies=strategies, uncertainties=nodes, lifetimes=60)
    decision = decided(keys, folder := tmp_path_factory.mktemp("run"))
    decision.save(folder / "out", report=False)
    return keys, decision.to_dict(), folder


def test_saved_tables_give_the_same_advice_also_from_within_the_output_folder(run, cli):
    _, first, folder = run
    before = (tables := folder / "out" / "cost_tables.csv").read_bytes()
    again = cli(
        "decide", folder / "study.yaml", "--tables", tables, "--out", folder / "out", "--json", "--no-report"
    ).json
    assert any(row["previous"] not in (None, row["strategy"]) for row in first["policy"])
    assert again["policy"] == first["policy"]
    assert again["recommendation"]["strategy"] == first["recommendation"]["strategy"]
    assert again["policy_cost"]["mean"] == pytest.approx(first["policy_cost"]["mean"], rel=1e-12)
    for key in ("first_choices", "fixed_strategies"):
        assert flat(again, key) == pytest.approx(flat(first, key), rel=1e-12)
    assert (again["risk"]["basis"], again["lifetimes"]) == ("scenarios", None)
    assert tables.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "is_stale"),
    [({"discount_rate": 0.05}, True), ({"electricity_price": 60}, True), ({"risk_tolerance": 1e8}, False)],
)
def test_tables_of_other_inputs_get_a_warning(run, change, is_stale, tmp_path):
    keys, _, folder = run
    loaded = jackup.load_study(saved(keys | change, tmp_path))
    warnings = jackup.decide(loaded, tables=folder / "out" / "cost_tables.csv", analysis=False).warnings
    assert any("Changes to those have no effect" in warning for warning in warnings) == is_stale


@pytest.fixture
def edited(tmp_path):
    """Decides from hand-made tables after a change to them."""
    path = saved_costs(KEYS, drawn_costs(KEYS), tmp_path)
    frame = pd.read_csv(path)

    def decide(edit, keys=KEYS, **options):
        edit(frame).to_csv(path, index=False, **options)
        return jackup.decide(jackup.load_study(saved(keys, tmp_path)), tables=path, analysis=False)

    return decide


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda t: t.drop(index=9), "no cost for year 2, r high, previous a, strategy b"),
        (
            lambda t: t[t["from_year"] < 4],
            "no cost for year 4, r low, previous a, strategy a, nor for 7 more",
        ),
        (lambda t: t[:0], "no cost for year 0|no rows"),
        (lambda t: t.assign(cost=t["cost"].mask(t.index == 3)), "line 5.*cost"),
        (lambda t: t.assign(cost=t["cost"].mask(t.index == 3, float("inf"))), "line 5.*cost"),
        (lambda t: t.assign(standard_error=-1), "line 2.*can't be negative"),
        (lambda t: pd.concat([t, t[4:5]]), "lines 6 and 22: these are the same cell"),
        (lambda t: t.drop(columns="r"), "column.*'r'"),
        (lambda t: t.replace({"to_year": {6: 7}}), "the stage from year 4 is not one of the study's"),
        (lambda t: t.replace({"r": {"high": "hihg"}}), "no cost for year 0, r high.* no 'hihg' for r"),
        (lambda t: t.assign(format=3), "format 3 is newer"),
    ],
)
def test_a_fault_is_refused_by_name(edited, edit, message):
    with pytest.raises(jackup.InputError, match=f"tables.csv.*({message})"):
        edited(edit)


def test_a_blank_error_is_reported(edited):
    decision = edited(lambda t: t.assign(standard_error=t["standard_error"].mask(t.index == 3)))
    assert "line 5: there is no standard_error" in decision.warnings[0]


def test_order_letter_case_and_separators_make_no_difference(edited):
    def shouted(table):
        return table.iloc[::-1, ::-1].rename(columns=str.upper).replace({"low": "LOW", "a": "A"})

    plain, other = edited(lambda table: table), edited(shouted, sep=";", decimal=",", encoding="utf-16")
    assert other.to_dict() == plain.to_dict()


def test_cells_that_no_policy_can_use_may_be_absent(edited):
    keys = KEYS | {"strategies": {"a": strategy(), "b": strategy(from_year=4)}}
    needed = edited(
        lambda t: t[(t["previous"] != "b") & ((t["strategy"] == "a") | (t["from_year"] == 4))], keys
    )
    assert needed.to_dict() == edited(lambda table: table, keys).to_dict()


def test_rows_of_a_strategy_that_the_study_lacks_are_reported(edited):
    decision = edited(lambda table: table, KEYS | {"strategies": {"a": strategy()}})
    assert any(
        "not used, because the study has no 'b' for strategy" in warning for warning in decision.warnings
    )


def test_the_least_table_has_a_year_a_strategy_and_a_cost(tmp_path):
    (path := tmp_path / "t.csv").write_text("year,strategy,cost\n0,a,1\n0,b,2\n3,a,30\n3,b,10\n")
    decision = jackup.decide(
        jackup.load_study(saved(study(reviews=[0, 3]), tmp_path)), tables=path, analysis=False
    )
    assert decision.recommendation.expected_cost == (11, 0)
    assert ["exact" in decision.warnings[0], "switching" in decision.warnings[1]] == [True, True]


def test_a_strategy_or_state_may_be_named_as_a_row_of_totals_would_be(tmp_path):
    for nodes in ({}, {"r": rate(names=("average", "max"))}):
        keys = study(strategies=("minimum", "total"), uncertainties=nodes)
        decision = decided(keys, tmp_path, drawn_costs(keys))
        assert (list(decision.first_choices.index), decision.warnings) == (["minimum", "total"], ())
