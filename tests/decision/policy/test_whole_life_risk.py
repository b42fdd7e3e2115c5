"""Certainty equivalents are those of whole lives, however they are cut into stages."""

from itertools import pairwise, product

import numpy as np
import pytest

import jackup
from decision.costs.amounts import CostsByDriver
from decision.costs.terms import Driver, review_factors
from decision.framing.arrays import Labelled
from decision.policy.evaluation import evaluate
from decision.policy.replay import FIRST_CONFIRMING_LIFETIME, replay
from decision.tables.price_moves import PriceMoves
from jackup.study.setup import problem_of
from simulators.operations.batches import Workers
from tests.decision.studies import SPOT, decided, node, price, strategy, study
from tests.laws.generated import generated
from tests.laws.laws import models_of

pytestmark = pytest.mark.usefixtures("without_frontier")

MOVES = [[0.8, 0.2], [0.3, 0.7]]


def test_the_premium_for_moving_prices_is_the_sum_over_every_path():
    factors, tolerance, lost, hire = (0.7, 1.45), 2.0, [3, 1, 5], [2, 4, 1]
    market = [[0.5, 0.5], [0, 1]]
    nodes = {
        "p": price(factors=factors, transition=MOVES),
        "d": node("day_rate", factors=factors, transition=market),
    }
    problem = problem_of(jackup.Study.model_validate(study(life_years=3, reviews=[0], uncertainties=nodes)))
    amounts = np.zeros((1, 3, len(Driver)))
    amounts[0, :, Driver.ELECTRICITY_PRICE], amounts[0, :, Driver.DAY_RATE] = lost, hire

    def premium(first, amounts, moves):
        paths = [[first, *later] for later in product(range(2), repeat=2)]
        chances = np.array([np.prod([moves[a][b] for a, b in pairwise(path)]) for path in paths])
        costs = np.take(factors, paths) @ amounts
        return tolerance * np.log(chances @ np.exp(costs / tolerance)) - chances @ costs

    by_hand = [premium(p, lost, MOVES) + premium(d, hire, market) for p, d in product(range(2), repeat=2)]
    costs = CostsByDriver(amounts, None)
    expected, sure = PriceMoves(problem).priced(costs, review_factors(problem, 0), 0, tolerance)
    assert (sure - expected)[0] == pytest.approx(by_hand)


@pytest.mark.parametrize("reviews", [[0, 4], [0, 2, 5], "yearly"])
@pytest.mark.parametrize("moves", [MOVES, [[0, 1], [0, 1]]])
def test_reviews_do_not_change_it_with_a_moving_price_and_a_queue_of_stopped_and_derated_turbines(
    reviews, moves
):
    strategies = {
        "slow": strategy(SPOT | {"lead_days": 500}),
        "short": strategy({"hire": "campaign", "days": 20, "start_month": 6}),
    }
    nodes = {"p": price(chances=(0.5, 0.5), transition=moves, known_from_year=3)}
    keys = study(
        turbines=30, rates=(0.07, 0.2), strategies=strategies, uncertainties=nodes, risk_tolerance=1e7
    )
    keys["failures"]["m1"]["output_lost"] = 0.5

    def equivalents(reviews):
        its = jackup.Study.model_validate(keys | {"reviews": reviews})
        fixed = jackup.decide(its, lifetimes=12, jobs=1, analysis=False).fixed_strategies
        assert (fixed["certainty_equivalent"] > 1.1 * fixed["mean"]).all()
        return fixed["certainty_equivalent"].to_numpy()

    assert equivalents(reviews) == pytest.approx(equivalents([0]), rel=1e-9)


@pytest.fixture(scope="module")
def swamped(tmp_path_factory):
    """A campaign that is swamped if kept from the start, and the cheapest once a vessel has done the early work."""
    keys, folder = generated(53) | {"lifetimes": 64}, tmp_path_factory.mktemp("swamped")
    keys["strategies"]["s0"]["monitoring"]["act_days_ahead"] = 270
    return keys, folder, decided(keys, folder)


def switches_to_the_campaign(stages):
    return [[Labelled((), np.array(int(stage < at))) for stage in stages] for at in stages[1:]]


def test_no_switch_has_a_certainty_equivalent_below_its_mean(swamped):
    adviser = swamped[2]._workings.adviser
    for policy in switches_to_the_campaign(adviser.process.problem.stages):
        outcome = evaluate(adviser.process, adviser.tables, policy)
        assert adviser.objective(outcome).mean > adviser.expected_cost(outcome).mean
    best = swamped[2].recommendation
    assert best.expected_cost.mean < best.certainty_equivalent.mean < 1.04 * best.expected_cost.mean


def test_the_replay_overrules_the_tables_with_the_switch_that_is_best_on_other_lifetimes(swamped):
    keys, _, decision = swamped
    workings, problem = decision._workings, decision._workings.process.problem
    policies = [workings.advice.advised.policy, *switches_to_the_campaign(problem.stages)]
    models = models_of(workings.study, problem)
    found = replay(workings.process, *models, policies, 128, Workers(), FIRST_CONFIRMING_LIFETIME)
    advised, *others = (each.objective(keys["risk_tolerance"]).mean for each in found)
    assert advised < 1.005 * min(others)
    assert any("changing once from s1 to s0" in warning for warning in decision.warnings)


def test_saved_tables_keep_the_switch_that_overruled_them_for_their_own_case_alone(swamped):
    _, folder, decision = swamped
    decision.save(folder, report=False)
    study, tables = decision._workings.study, folder / "cost_tables.csv"
    again = jackup.decide(study, tables=tables, analysis=False)
    assert again.policy.equals(decision.policy)
    assert any("changing once" in warning for warning in again.warnings)
    other = jackup.decide(study.model_copy(update={"risk_tolerance": 1e9}), tables=tables, analysis=False)
    assert not any("changing once" in warning for warning in other.warnings)
