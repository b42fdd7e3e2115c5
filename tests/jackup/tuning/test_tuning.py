"""Tuning through the commands, against brute force and in the cases that tempt it."""

from functools import cache

import pytest

import jackup
from jackup.commands.decide.summary import say_decision
from tests.decision.studies import OWN, SPOT, rate, strategy, study

BATCH, BATCHES = "vessels.jackup.batch", (9, 1, 3)
CAMPAIGN = {"hire": "campaign", "start_month": 6}


def best_of(*values):
    return {"best_of": list(values)}


def farm(strategies, **keys):
    plain = {"turbines": 30, "rates": (0.2,), "reviews": [0], "lifetimes": 32, "commissioned": "2020-01-01"}
    return jackup.Study.model_validate(study(strategies=strategies, **plain | keys))


def batching(batch):
    return farm({"a": strategy(SPOT | {"batch": batch}), "b": strategy(OWN)}, uncertainties={"r": rate()})


def decided(loaded, **options):
    return jackup.decide(loaded, **{"jobs": 1, "analysis": False} | options)


@cache
def tuned_decision():
    return decided(batching(best_of(*BATCHES)))


def test_the_winner_and_the_gaps_are_those_of_each_candidate_as_a_strategy_of_its_own():
    every = farm({str(n): strategy(SPOT | {"batch": n}) for n in BATCHES}, uncertainties={"r": rate()})
    costs, tuned = decided(every, lifetimes=256).fixed_strategies["mean"], tuned_decision().tuned["a"]
    assert tuned.terms == {BATCH: int(costs.idxmin())}
    for each in tuned.runners_up:
        gap = costs[str(each.terms[BATCH])] - costs.min()
        assert each.behind.mean == pytest.approx(gap, abs=4 * each.behind.standard_error)


def test_the_decision_is_that_of_the_study_with_the_winner_written_in_whose_tables_it_shares(tmp_path):
    decision = tuned_decision()
    pinned = batching(decision.tuned["a"].terms[BATCH])
    assert decided(pinned).to_dict()["first_choices"] == decision.to_dict()["first_choices"]
    decision.save(tmp_path, report=False)
    for loaded in (pinned, batching(best_of(*BATCHES))):
        again = decided(loaded, tables=tmp_path / "cost_tables.csv")
        assert not [warning for warning in again.warnings if "cost_tables" in warning]
    assert (again.tuned["a"].terms, again.tuned["a"].basis) == (decision.tuned["a"].terms, "tables")
    other = decided(batching(best_of(20, 21)), tables=tmp_path / "cost_tables.csv")
    assert any("name none of the candidates of a" in warning for warning in other.warnings)


def test_simulate_finds_the_same_on_any_number_of_threads():
    run = jackup.simulate(batching(best_of(*BATCHES)), "a", states={"r": "high"}, jobs=3)
    assert run.tuned == tuned_decision().tuned


def test_the_summary_and_a_stored_result_say_what_was_chosen(capsys):
    decision = tuned_decision()
    say_decision(decision)
    assert (
        f"a is tuned to batch: {decision.tuned['a'].terms[BATCH]}, the best of 3" in capsys.readouterr().out
    )
    tables = {table.sheet: table for table in decision._document(decision._content()).tables()}
    assert sorted(row[1] for row in tables["Tuning"].rows) == ["batch: 1", "batch: 3", "batch: 9"]


def test_an_edge_is_noted_only_where_a_value_beyond_is_possible():
    """A batch that never forms repairs nothing, so the least wins. No batch is under 1."""
    decision = decided(farm({n: strategy(SPOT | {"batch": best_of(int(n), 25)}) for n in "14"}), lifetimes=2)
    assert (decision.tuned["1"].at_edge, decision.tuned["4"].at_edge) == ((), (BATCH,))
    assert sum("edge of its list" in warning for warning in decision.warnings) == 1


def test_a_strategy_is_tuned_for_its_own_years():
    """Nothing fails before year 3, so a campaign is wasted until then, and needed afterwards."""
    hire = CAMPAIGN | {"days": best_of(2, 40), "day_rate": 5e4}
    strategies = {"early": strategy(hire, to_year=3), "late": strategy(hire, from_year=3)}
    curve = [{"shape": 1, "coefficient": 0.2, "from_year": 3}]
    failures = {"m0": {"life_curve": curve, "repair_hours": 52, "vessel": "jackup"}}
    tuned = decided(farm(strategies, reviews=[0, 3], failures=failures), lifetimes=2).tuned
    assert [list(tuned[name].terms.values()) for name in strategies] == [[2], [40]]


def test_a_strategy_that_ends_pays_for_the_backlog_that_it_leaves():
    """Within its one year, a campaign in November costs more than it saves. Its successor then waits two years."""
    hire = {"hire": "campaign", "start_month": 11, "days": best_of(1, 60), "day_rate": 1e5}
    later = strategy(OWN | {"lead_days": 730}, from_year=1)
    loaded = farm({"first": strategy(hire, to_year=1), "later": later}, reviews=[0, 1])
    assert decided(loaded, lifetimes=2).tuned["first"].terms == {"vessels.jackup.days": 60}


def test_the_strategy_in_force_gets_no_vessel_for_nothing_but_may_change_its_rules():
    strategies = {"a": strategy(SPOT | {"batch": best_of(25, 2), "lead_days": best_of(200, 0)})}
    decision = decided(
        farm(strategies, today={"date": "2021-12-31", "strategy": "a", "down": 1}), lifetimes=2
    )
    assert decision.tuned["a"].terms == {BATCH: 2, "vessels.jackup.lead_days": 200}
    assert decision.tuned["a"].held == ("vessels.jackup.lead_days",)


def test_the_strategy_in_force_buys_the_stock_that_it_adds():
    """With no lead time on parts, a stock only costs. One that came free could be sold at the end."""
    spares = {"m0": {"stock": best_of(0, 5), "holding_share_per_year": 0, "resale_share": 0.5}}
    failures = {"m0": {"rate": 0.2, "repair_hours": 52, "parts_cost": 1e6, "vessel": "jackup"}}
    today = {"date": "2021-12-31", "strategy": "a", "down": 0}
    tuned = decided(farm({"a": strategy(spares=spares)}, failures=failures, today=today), lifetimes=2).tuned[
        "a"
    ]
    assert tuned.terms == {"spares.m0.stock": 0}
    assert tuned.runners_up[0].behind.mean == pytest.approx(5 * 1e6 * 0.5, rel=0.05)


def test_a_sweep_over_an_open_term_sets_it_and_the_study_s_own_point_is_tuned():
    swept = jackup.sweep(batching(best_of(*BATCHES)), {"a.batch": [9]}, lifetimes=2, jobs=1)
    assert list(swept.points.iloc[:, 0]) == [9, best_of(*BATCHES)]
    assert [list(tuned) for tuned in swept.tuned] == [[], ["a"]]
