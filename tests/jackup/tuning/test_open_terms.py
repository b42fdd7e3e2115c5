"""Reading `best_of`, keeping it through copies, and refusing slips by name."""

import json

import jsonschema
import pytest

import jackup
from decision.framing.best_of import candidates_of
from jackup.study.loading import revalidated
from jackup.study.schema import study_schema
from tests.decision.studies import OWN, SPOT, saved, strategy, study

CAMPAIGN = {"hire": "campaign", "days": 40, "start_month": 6}


def best_of(*values):
    return {"best_of": list(values)}


def keys_with(terms):
    return study(strategies={"a": terms, "b": strategy()})


OPEN = keys_with(
    {
        "vessels": {"jackup": SPOT | {"batch": best_of(1, 2, 3), "months": best_of(None, [5, 6])}},
        "monitoring": best_of(None, {"share_seen": 0.5, "days_ahead": 30}),
    }
)


def candidates(loaded):
    return len(candidates_of(revalidated(loaded).strategies["a"]))


def test_terms_multiply_and_check_counts_them():
    assert jackup.check(jackup.Study.model_validate(OPEN)).to_dict()["candidates"] == {"a": 12}


@pytest.mark.parametrize("options", [{}, {"exclude_defaults": True}, {"exclude_unset": True}])
def test_a_dump_keeps_the_lists(options):
    dumped = json.loads(jackup.Study.model_validate(OPEN).model_dump_json(**options))
    assert candidates(jackup.Study.model_validate(dumped)) == 12


def test_a_copy_keeps_each_list_but_the_one_that_it_replaces_even_by_its_first_value():
    loaded = jackup.Study.model_validate(OPEN)

    def with_hire(**update):
        terms = loaded.strategies["a"]
        vessels = {"jackup": terms.vessels["jackup"].model_copy(update=update)}
        return loaded.model_copy(update={"strategies": {"a": terms.model_copy(update={"vessels": vessels})}})

    assert candidates(with_hire(batch=1)) == 4
    assert candidates(with_hire(lead_days=30)) == 12
    assert candidates(with_hire(lead_days=best_of(30, 60))) == 24
    assert candidates(loaded) == 12


def test_the_schema_takes_lists_of_valid_values_only():
    validator = jsonschema.Draft202012Validator(study_schema())
    assert validator.is_valid(OPEN)
    assert validator.is_valid(keys_with({"vessels": {"jackup": best_of(SPOT, OWN)}}))
    assert not validator.is_valid(keys_with(strategy(SPOT | {"batch": best_of(1, 0)})))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (strategy(SPOT | {"batch": best_of(1, 0)}), r"jackup.batch.best_of\[2\]: 0 is out of range"),
        (strategy(SPOT | {"batch": best_of(2, 2)}), r"best_of\[2\]: this value is listed twice"),
        (strategy(SPOT | {"batch": best_of()}), "batch.best_of: this needs the values"),
        (strategy(SPOT | {"batch": {"bestof": [1, 2]}}), "Did you mean 'best_of'"),
        (strategy(SPOT | {"batch": best_of(1) | {"step": 1}}), "stands alone"),
        (strategy(SPOT | {"batch": best_of(1, best_of(2))}), "can't hold another"),
        (strategy(SPOT | {"months": [best_of(4, 5), 6]}), "inside a list"),
        (strategy(SPOT | {"hire": best_of("spot", "term")}), "List whole hires"),
        (strategy(best_of(SPOT, SPOT | {"bacth": 2})), r"best_of\[2\].bacth: .* Did you mean 'batch'"),
        (strategy(OWN | {"life_years": best_of(25, 3)}), r"life_years.best_of\[2\]: a vessel aged 0"),
        (strategy(to_year=best_of(2, 4)), "to_year.best_of: only a strategy's terms"),
        (strategy(contract=best_of(None, {"fee_per_turbine_year": 1e5})), "contract: .* make two strategies"),
        (
            strategy({"hire": "campaign", "days": best_of(20, 40), "start_months": [5, 6]}),
            "with days: 40, campaigns of 40 days overlap",
        ),
        (
            strategy(CAMPAIGN | {key: best_of(*range(1, 1001)) for key in ("days", "count", "day_rate")}),
            "1,000,000,000 candidates, over the limit of 200",
        ),
    ],
)
def test_slips_are_refused_by_line_and_key(terms, message, tmp_path):
    with pytest.raises(jackup.InputError, match=rf"^\S+, line \d+, strategies.a.*{message}"):
        jackup.load_study(saved(keys_with(terms), tmp_path))


def test_a_term_is_either_chosen_or_unknown(tmp_path):
    keys = keys_with(strategy(SPOT | {"lead_days": best_of(30, 60)}))
    keys["ranges"] = {"a.lead_days": {"low": 20, "high": 90}}
    with pytest.raises(jackup.InputError, match=r"line \d+, ranges.a.lead_days: .*lead_days has best_of"):
        jackup.load_study(saved(keys, tmp_path))
