from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from decision.fleet import chartering, search, solving
from decision.fleet.equations import Equations
from decision.fleet.following import follow
from decision.fleet.programme import FleetPlan
from decision.fleet.shortfall import Shortfall
from tests.decision.fleet.tiny import every_plan, random_programme, solved

SEEDS = st.integers(0, 10**6)


def key(plan):
    return tuple(map(tuple, plan.owned.tolist())), tuple(plan.bases[:, 0].tolist())


def lenient(programme):
    return replace(programme, undone=np.minimum(programme.undone, 40))


@pytest.mark.parametrize("seed", range(16))
def test_cost_evpi_and_vss_agree_with_trying_every_plan(seed):
    programme = random_programme(seed)
    costs = dict(every_plan(programme))
    best = min(by_scenario.mean() for by_scenario in costs.values())
    if np.isinf(best):
        with pytest.raises(Shortfall):
            solved(programme)
        return
    solution = solved(programme)
    assert solution.best.cost == pytest.approx(best)
    assert solution.best.totals == pytest.approx(costs[key(solution.best.plan)])
    assert solution.gap < 1e-6
    with_foresight = np.min(list(costs.values()), axis=0).mean()
    assert solution.evpi == pytest.approx([best - with_foresight] * 3, abs=1e-4)
    for_the_mean = dict(every_plan(programme.facing(programme.scenarios.mean())))
    mean_plan = key(solution.for_the_mean.plan)
    assert for_the_mean[mean_plan] == pytest.approx(min(for_the_mean.values()))
    if np.isinf(costs[mean_plan].mean()):
        assert solution.vss is None
    else:
        assert solution.vss == pytest.approx([costs[mean_plan].mean() - best] * 3, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("tries_rounded_plans", [False, True])
def test_with_no_time_to_search_the_scenarios_the_evpi_still_has_true_bounds(
    seed, tries_rounded_plans, monkeypatch
):
    programme = lenient(random_programme(seed))
    costs = np.array([by_scenario for _, by_scenario in every_plan(programme)])
    exact = costs.mean(axis=1).min() - costs.min(axis=0).mean()
    if tries_rounded_plans:
        monkeypatch.setattr(solving, "is_settled", lambda *_: True)
    else:
        monkeypatch.setattr(solving, "_SHARE_FOR_FORESIGHT", 0)
    value, low, high = solved(programme).evpi
    assert 0 <= low <= value + 1e-4 <= exact + 2e-4 <= high + 3e-4 < np.inf


@settings(max_examples=5)
@given(SEEDS)
def test_foresight_costs_least_and_the_mean_value_plan_most(seed):
    """Each is solved on its own here, since `solve` starts each search from the last and so can't fail this."""
    programme = lenient(random_programme(seed, periods=3, scenarios=3, vessels=3, most=2))

    def least(scenarios):
        equations = Equations(programme.facing(scenarios))
        values, bound = equations.sparse.solve(0, 60)
        return bound, equations.plan(values)

    stochastic, plan = least(programme.scenarios)
    with_foresight = np.mean([least(programme.scenarios[s : s + 1])[0] for s in range(3)])
    assert (
        with_foresight - 1e-4
        <= stochastic
        <= follow(programme, least(programme.scenarios.mean())[1]).cost + 1e-4
    )
    assert follow(programme, plan).cost == pytest.approx(stochastic, abs=1e-4)


@settings(max_examples=4)
@given(SEEDS)
def test_the_bounds_of_a_loose_gap_hold_the_exact_figures(seed):
    programme = lenient(random_programme(seed, periods=3, scenarios=3, vessels=3, most=2))
    exact, loose = solved(programme), solved(programme, gap=0.3)
    assert loose.gap <= 0.3 + 1e-6
    assert loose.bound - 1e-4 <= exact.best.cost <= loose.best.cost + 1e-4
    assert loose.evpi.low - 1e-4 <= exact.evpi.value <= loose.evpi.high + 1e-4
    assert loose.vss.low - 1e-4 <= loose.for_the_mean.cost - exact.best.cost <= loose.vss.high + 1e-4


@pytest.mark.parametrize("seed", range(4))
def test_branching_side_by_side_agrees_with_milp_on_each_case(seed, monkeypatch):
    programme = random_programme(seed, periods=3, scenarios=4, vessels=4, most=2)
    plan = FleetPlan(np.random.default_rng(seed).integers(0, 2, (3, 4)), np.ones((3, 1), int))
    branched = follow(programme, plan).costs.sum(axis=2)
    monkeypatch.setattr(chartering, "MOST_ROUNDS", 0)
    assert np.isfinite(branched).any()
    assert branched == pytest.approx(follow(programme, plan).costs.sum(axis=2), nan_ok=True)


@pytest.mark.parametrize("seed", range(3))
def test_taking_scenarios_in_unequal_groups_keeps_the_bound_true_and_the_end_exact(seed, monkeypatch):
    programme = lenient(random_programme(seed, scenarios=3))
    best = min(costs.mean() for _, costs in every_plan(programme))
    grouped = search.Search(programme)
    grouped.run(0, search.Deadline(60), whole_charters=True, groups=2)
    first, second = (
        min(c.mean() for _, c in every_plan(programme.facing(programme.scenarios[n::2]))) for n in (0, 1)
    )
    assert grouped.bound == pytest.approx((2 * first + second) / 3)
    assert grouped.bound - 1e-6 <= best <= grouped.cost + 1e-6
    monkeypatch.setattr(search, "GROUP_VARIABLES", 1)
    assert solved(programme).best.cost == pytest.approx(best)


def test_only_what_is_owned_is_chartered_out():
    """Out earns twice what in costs. The paper's equations alone would then let the one feed the other."""
    programme = lenient(random_programme(1))
    prices = programme.vessels
    dear = replace(
        prices, charter_out=2 * prices.charter_in, keep=prices.keep + 1e4, most_chartered=np.full(2, 2.0)
    )
    equations = Equations(replace(programme, vessels=dear))
    values = equations.sparse.solve(0, 60).values
    assert not equations.plan(values).owned.any()
    assert not equations.recourse(values).chartered_out.any()


def test_the_plan_is_the_same_in_any_currency():
    programme = lenient(random_programme(5, periods=3, scenarios=3))

    def scaled(prices, *names):
        return replace(prices, **{name: 1e9 * getattr(prices, name) for name in names})

    dear = replace(
        scaled(programme, "budget", "undone"),
        vessels=scaled(programme.vessels, "buy", "sell", "keep", "residual", "charter_in", "charter_out"),
        bases=scaled(programme.bases, "build", "keep"),
        scenarios=scaled(programme.scenarios, "hour_down", "running", "stoppage"),
    )
    assert solved(dear).best.cost == pytest.approx(1e9 * solved(programme).best.cost)
