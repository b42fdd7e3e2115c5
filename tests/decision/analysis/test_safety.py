"""The efficient policies, and the cheapest that meets a limit on CVaR."""

from functools import cache

import numpy as np
import pytest

import jackup
from decision.measures.estimates import EstimateArray
from decision.tables.cost_tables import CostTables
from jackup.commands.decide.summary import say_decision
from jackup.commands.update.summary import say_update
from tests.decision.studies import OWN, costs_of, decided, price, rate, strategy, study


def hedging(tmp_path, **more):
    """The price is seen at the second review. Each stage under `open` costs 10, 20 or 50m by it.

    Under `hedged` it costs 21m, or 25m after a switch. By hand, in millions:

        open, and hedged if the price is high   20, 40, 75   mean 33.5
        always open                             20, 40, 100  mean 36
        hedged, and open unless it is high      31, 41, 42   mean 36.1
        always hedged                           42, 42, 42   mean 42
    """
    nodes = {"p": price(chances=(0.5, 0.4, 0.1), known_from_year=3)}
    keys = study(reviews=[0, 3], strategies=("open", "hedged"), uncertainties=nodes, **more)

    def cost(_year, states, previous, strategy):
        if strategy == "hedged":
            return 25e6 if previous == "open" else 21e6
        return {"low": 10e6, "mid": 20e6, "high": 50e6}[states[0]]

    return decided(keys, tmp_path, costs_of(keys, cost))


def test_the_frontier_is_the_hand_sum_and_says_what_the_step_costs_and_buys(tmp_path):
    decision = hedging(tmp_path)
    frontier = decision.policy_frontier
    assert frontier[["expected_cost", "cvar95"]].to_numpy() == pytest.approx(
        np.array([[33.5e6, 75e6], [36.1e6, 42e6]])
    )
    assert (list(frontier["first_choice"]), list(frontier["advised"])) == (["open", "hedged"], [True, False])
    assert frontier["words"][1] == "Paying £2.6m more on average cuts the worst 1 in 20 by £33m, to £42m."
    assert decision.cvar_limit is None


@pytest.mark.parametrize(
    ("limit", "choice", "mean", "cvar", "is_met"),
    [
        (80e6, "open", 33.5e6, 75e6, True),
        (60e6, "hedged", 36.1e6, 42e6, True),
        (4e7, "hedged", 36.1e6, 42e6, False),
    ],
)
def test_all_of_the_advice_follows_the_limit(limit, choice, mean, cvar, is_met, tmp_path):
    decision = hedging(tmp_path, max_cvar95=limit)
    best, found = decision.recommendation, decision.cvar_limit
    assert (best.strategy, decision.policy["strategy"][0], found.met) == (choice, choice, is_met)
    costs = [best.expected_cost.mean, decision.policy_cost.mean, decision.risk.cost.mean]
    costs += [decision.first_choices["mean"][choice], decision.scenarios.eval("mean * probability").sum()]
    assert costs == pytest.approx([mean] * 5)
    assert (decision.risk.cvar95, found.extra_cost.mean) == pytest.approx((cvar, mean - 33.5e6))
    assert found.confirmed_cvar95 is None
    assert any(("not confirmed" if is_met else "no policy found meets") in text for text in decision.warnings)


def test_a_limit_that_an_averse_owners_advice_meets_does_not_make_it_bolder(tmp_path):
    decision = hedging(tmp_path, max_cvar95=80e6, risk_tolerance=1e7)
    assert (decision.recommendation.strategy, decision.cvar_limit.changes_advice) == ("hedged", False)
    assert list(decision.policy_frontier["advised"]) == [False, True]


def test_a_rungs_premium_is_that_of_a_normal_cost():
    cost = EstimateArray(np.array([100.0]), np.zeros((2, 1)))
    tables = CostTables([cost], [np.zeros(1)], simulated=True, variances=[np.array([10.0**2])])
    assert tables.at_tolerance(20).means[0] == pytest.approx([102.5])


def farm(**more):
    strategies = {"spot": strategy(), "own": strategy(OWN | {"running_cost_per_day": 9000})}
    keys = study(turbines=40, strategies=strategies, uncertainties={"r": rate()}, reviews=[0, 2], **more)
    return jackup.Study.model_validate(keys)


@cache
def simulated(limit=None):
    return jackup.decide(farm(max_cvar95=limit), lifetimes=60, jobs=1, analysis=False)


def test_the_cells_variances_are_those_of_the_replayed_lifetimes():
    decision = jackup.decide(
        farm().model_copy(update={"reviews": (0,)}), lifetimes=400, jobs=1, analysis=False
    )
    replayed = decision._workings.advice.fixed_replays[0].costs.std(axis=0)
    assert np.sqrt(decision._workings.tables.variances[0][:, 0, 0]) == pytest.approx(replayed, rel=0.15)


def test_a_policy_must_meet_the_limit_on_the_second_lifetimes_too():
    loose = simulated(1e12)
    cvars = loose.risk.cvar95, loose.cvar_limit.confirmed_cvar95.mean
    assert cvars[0] < cvars[1]  # as it happens, with this seed
    assert not simulated(cvars[1] + 1).cvar_limit.changes_advice
    tight = simulated(float(np.mean(cvars)))
    assert tight.cvar_limit.changes_advice
    assert tight.cvar_limit.met
    assert max(tight.risk.cvar95, tight.cvar_limit.confirmed_cvar95.mean) < cvars[0]
    advised = tight.policy_frontier.query("advised").iloc[0]
    assert (advised["expected_cost"], advised["cvar95"]) == (tight.risk.cost.mean, tight.risk.cvar95)


def test_the_summary_and_the_report_say_that_no_policy_meets_the_limit(capsys):
    decision = simulated(1e6)
    say_decision(decision)
    assert "No policy found meets max_cvar95 of £1m" in capsys.readouterr().out
    document = decision._document(decision._content())
    assert decision.cvar_limit.words in document.sentences
    assert "Paying for safety" in [table.sheet for table in document.tables()]
    assert decision.risk.cvar95 == pytest.approx(simulated().policy_frontier["cvar95"].min(), rel=0.02)


def test_an_update_that_switches_for_the_limit_says_so(tmp_path, capsys):
    (log := tmp_path / "log.csv").write_text("turbine,failed\nT1,2020-01-20\n", encoding="utf-8")
    its = farm(max_cvar95=1e6, commissioned="2020-01-01")
    result = jackup.update(its, log, as_of="2020-02-01", current="spot", lifetimes=30, jobs=1, analysis=False)
    say_update(result)
    assert result.decision.cvar_limit.changes_advice
    assert "because of max_cvar95" in capsys.readouterr().out
