"""People read labels, and machines read names."""

import pytest

import jackup
from jackup.labels import Labels, label_of
from jackup.study.saved.cost_tables import fingerprint
from simulators.inputs import as_given


def labelled(label):
    keys = as_given(jackup.load_study())
    states = keys["uncertainties"]["failure_rate"]["states"]
    for block in (*map(keys.get, ("strategies", "failures", "sites", "uncertainties")), states):
        next(iter(block.values()))["label"] = label
    return jackup.Study.model_validate(keys)


@pytest.mark.parametrize(
    ("name", "label"),
    [("batch_repair", "Batch repair"), ("oem_contract", "OEM contract"), ("eSOV", "eSOV"), ("_", "_")],
)
def test_a_name_with_no_label_is_read_as_words(name, label):
    assert label_of(name) == label


def test_a_label_is_read_in_place_of_its_name():
    study = labelled("Ours")
    labels, (first, second, *_) = Labels.of(study), study.strategies
    state = next(iter(study.uncertainties["failure_rate"].states))
    assert labels("strategy", first) == labels("state", state, of="failure_rate") == "Ours"
    assert labels("strategy", second) == label_of(second)
    assert labels("state", state, of="another") == label_of(state)


def test_names_that_would_read_alike_are_told_apart():
    labels = Labels([(("strategies", "a"), "Buy"), (("strategies", "buy"), None), (("sites", "buy"), None)])
    assert [labels("strategy", "a"), labels("strategy", "buy")] == ["Buy (a)", "Buy (buy)"]
    assert labels("site", "buy") == "Buy"


def test_labels_leave_the_fingerprint_alone():
    assert fingerprint(labelled("Ours")) == fingerprint(jackup.load_study())
