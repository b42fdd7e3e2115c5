"""`Decision.reprice` is held to a new run of the changed study, on the same lifetimes."""

import pytest

import jackup
from jackup.data import DATA
from jackup.study.variations import varied

RATES = ("uncertainties", "failure_rate", "states")


@pytest.fixture(scope="module")
def study():
    return jackup.load_study().model_copy(update={"lifetimes": 12})


@pytest.fixture(scope="module")
def decision(study):
    return jackup.decide(study, jobs=1)


def test_with_nothing_moved_it_is_the_decision(decision):
    same = decision.reprice({"day_rates": 1}, discount_rate=0)
    assert (same.strategy, same.cost) == (
        decision.recommendation.strategy,
        pytest.approx(decision.recommendation.expected_cost.mean, rel=1e-12),
    )
    assert same.policy.equals(decision.policy)
    assert same.inputs["value"].tolist() == pytest.approx(same.inputs["base"].tolist())


def test_prices_and_beliefs_moved_together_give_what_a_new_run_does(study, decision):
    moved = decision.reprice(
        {"electricity_price": 0.5, "vessel_value": 1.5},
        discount_rate=0.08,
        beliefs={"failure_rate": {"improved": 0.65}},
    )
    changes = {
        ("electricity_price",): 60,
        ("vessels", "jackup", "value"): 1.5e8,
        ("discount_rate",): 0.08,
        (*RATES, "improved", "probability"): 0.65,
    }
    afresh = jackup.decide(varied(study, changes), jobs=1, analysis=False)
    assert moved.strategy == afresh.recommendation.strategy != decision.recommendation.strategy
    assert moved.choices["cost"].to_dict() == pytest.approx(afresh.first_choices["mean"].to_dict(), rel=1e-9)
    chances = moved.inputs.query("uncertainty == 'failure_rate'")["value"]
    assert chances.tolist() == pytest.approx([0.65, 0.3, 0.05])  # the rest stay 6 to 1


def test_a_break_even_holds_the_other_inputs_where_they_were_moved(decision):
    flips = decision.reprice({"day_rates": 0.8}, discount_rate=0.03).break_evens
    (flip,) = flips.query("input == 'electricity_price'").itertuples()
    sides = [
        decision.reprice(
            {"day_rates": 0.8, "electricity_price": flip.value * step}, discount_rate=0.03
        ).choice
        for step in (0.999, 1.001)
    ]
    at_it = decision.reprice({"day_rates": 0.8, "electricity_price": flip.value}, discount_rate=0.03)
    assert at_it.is_close_call and not decision.reprice().is_close_call
    assert sides == [flip.below, flip.above] and flip.below != flip.above


def test_under_a_commitment_the_choice_is_the_first_that_is_free():
    study = jackup.load_study(DATA / "operating_farm.yaml")
    kept = {name: study.strategies[name] for name in ("service_contract", "renewal", "spot")}
    kept["spot"] = kept["spot"].model_copy(update={"repair_while_it_pays": False})
    study = study.model_copy(update={"strategies": kept, "ranges": {}, "reviews": (0,)})
    decision = jackup.decide(study, lifetimes=8, jobs=1)
    cheap, dear = (decision.reprice({"fees": factor}) for factor in (0.25, 4))
    assert (cheap.strategy, cheap.choice_year) == ("service_contract", 13)
    assert (cheap.choice, dear.choice) == ("renewal", "spot")
    (state,) = cheap.inputs["state"].dropna()
    low, high = (decision.reprice(beliefs={"failure_rate": {state: chance}}).cost for chance in (0, 1))
    assert low < decision.reprice().cost < high


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"factors": {"day_rate": 2}}, "Did you mean 'day_rates'"),
        ({"factors": {"electricity_price": 90}}, "a factor on the study's, from 0.25 to 4"),
        ({"factors": {"discount_rate": 1}}, "takes no factor"),
        ({"discount_rate": float("nan")}, "a rate from 0 to 0.5"),
        ({"beliefs": {"failure_rate": {"poor": 0.5}}}, "Did you mean 'poorer'"),
        ({"beliefs": {"failure_rate": {"poorer": 0.5, "improved": 0.6}}}, "add up to 1.1"),
        ({"beliefs": {"wind": {"high": 1}}}, "'wind' has no chances"),
    ],
)
def test_what_cannot_be_moved_is_refused(decision, arguments, message):
    with pytest.raises(jackup.InputError, match=message):
        decision.reprice(**arguments)
