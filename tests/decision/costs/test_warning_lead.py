"""The lead at which warnings are acted on, and the law that rests on it: more information never costs more."""

import numpy as np
import pytest
from pydantic import ValidationError

import jackup
from decision.costs.cut_offs.warning_lead import choose_lead
from tests.simulators.operations.scripted import LIFT, SPOT, TERM, simulated, study

WEARING = {"life_curve": [{"shape": 4, "coefficient": 0.05}], "renewed": True, "parts_cost": 1e6}
WEARING |= {"repair_hours": 40, "vessel": "ship"}


def watched(hire, days_ahead, mode=LIFT | {"rate": 0.3}, act_days_ahead=None, **keys):
    monitoring = {"share_seen": 1, "days_ahead": days_ahead, "act_days_ahead": act_days_ahead}
    return study((hire, {"monitoring": monitoring}), mode=mode, **{"life_years": 6} | keys)


@pytest.mark.parametrize(
    ("means", "days_ahead", "lead"),
    [
        ({0: 9, 1: 8, 3: 5, 7: 6}, 7, 3),
        ({0: 4, 1: 8, 3: 5, 7: 6}, 7, 0),
        ({0: 9, 1: 8, 3: 5, 7: 5}, 7, 3),
        ({0: 9, 1: 8, 3: 5, 4: 3, 7: 4}, 4, 4),
        ({0: 9, 1: 8, 3: 5, 4: 3, 7: 6}, 4, 3),  # or 7 days of warning would cost more than 4
        ({0: 9, 1: 8, 3: 5, 4: 6, 7: 1}, 4, 3),
    ],
)
def test_the_cheapest_lead_within_the_warning_is_chosen(means, days_ahead, lead):
    assert choose_lead({days: np.full(4, float(cost)) for days, cost in means.items()}, days_ahead) == lead


def test_a_longer_lead_must_save_more_than_sampling_explains():
    costs = {0: np.full(2, 99.0), 1: np.array([10.0, 10]), 3: np.array([0.0, 19])}
    assert choose_lead(costs, 3) == 1


def test_a_worn_part_is_replaced_just_in_time_however_long_the_warning():
    """Its parts take 40 days, and acting any sooner only throws away its life."""
    mode = WEARING | {"parts_lead_days": 40}
    short, long = (simulated(watched(TERM, days, mode), 50) for days in (45, 1000))
    at_once = simulated(watched(TERM, 1000, mode, act_days_ahead=1000), 50)
    assert (short.act_days_ahead, long.act_days_ahead, at_once.act_days_ahead) == (45, 45, 1000)
    assert long.cost.equals(short.cost)
    assert at_once.cost.loc["parts", "mean"] > 2 * long.cost.loc["parts", "mean"]


def test_warnings_are_ignored_where_acting_only_brings_spending_forward():
    keys = {"mode": WEARING, "life_years": 6, "electricity_price": 0, "discount_rate": 0.1}
    result, blind = simulated(watched(TERM, 30, **keys), 8), simulated(study(TERM, **keys), 8)
    assert result.act_days_ahead == 0
    assert result.cost.equals(blind.cost)


def test_every_command_acts_at_the_same_lead_and_says_so(tmp_path):
    """The vessel takes 10 days, so 14 is the first rung that loses no output in waiting."""
    keys = watched(SPOT, 14, commissioned="2020-01-01", reviews=[0, 3], lifetimes=2)
    checked, log = jackup.Study.model_validate(keys), tmp_path / "log.csv"
    log.write_text("turbine,failed\nT1,2020-03-01\n")
    decision = jackup.decide(checked, seed=5, jobs=2, analysis=False)
    updated = jackup.update(checked, log, as_of="2021-06-30", current="s0", analysis=False)
    swept = jackup.sweep(checked, {"days_ahead": [12]})
    assert decision.to_dict()["act_days_ahead"] == updated.decision.act_days_ahead == {"s0": 14}
    assert swept.act_days_ahead == ({"s0": 12}, {"s0": 14})
    assert simulated(keys).to_dict()["act_days_ahead"] == 14


def test_a_lead_beyond_the_warning_is_refused():
    with pytest.raises(ValidationError, match="Give at most days_ahead, 30"):
        jackup.Study.model_validate(watched(TERM, 30, act_days_ahead=31))
