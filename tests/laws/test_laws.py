"""A quick set of the laws. `make laws` runs all of them on 300 studies."""

import pytest

from tests.decision.studies import OWN, SPOT, strategy, study
from tests.laws.laws import LAWS, decided, gap_of, study_of, updating_gap
from tests.laws.updating import extra_cost_of_updating

# Short lives with few scenarios, whose policies switch. Between them they have every kind of hire.
SEEDS = (84, 291)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_law_holds(seed, law):
    gap = gap_of(law, seed)
    assert gap is None or not gap.is_breach, gap


def test_the_quick_set_has_every_kind_of_hire_and_policies_that_switch():
    studies = [study_of(seed) for seed in SEEDS]
    kinds = {each["vessels"]["jackup"]["hire"] for keys in studies for each in keys["strategies"].values()}
    assert kinds == {"spot", "campaign", "term", "own"}
    assert all(decided(keys).switching_saves.is_clearly_positive for keys in studies)


def test_following_update_year_by_year_costs_what_decide_promised():
    """Batches look cheap for a year if the turbines that wait are overlooked, so buying would be put off for ever."""
    strategies = {"batch": strategy(SPOT | {"batch": 8}), "buy": strategy(OWN | {"resale_loss": 0.02})}
    keys = study(turbines=60, strategies=strategies, life_years=5, reviews="yearly")
    keys["failures"]["m0"] |= {"rate": None, "life_curve": [{"shape": 2, "coefficient": 0.04}]}
    decision = decided(keys)
    assert decision.switching_saves.is_clearly_positive
    shares = [extra_cost_of_updating(decision, life, 64) / decision.policy_cost.mean for life in range(4)]
    assert updating_gap(shares).excess < 0.02
