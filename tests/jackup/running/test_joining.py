"""Batches that are joined where they run give what they would one by one."""

import pytest

import jackup
from simulators.operations import batches, simulator
from tests.decision import studies


@pytest.mark.parametrize(("count", "pieces"), [(1, 1), (63, 63), (64, 32), (1000, 143), (10_000, 625)])
def test_every_batch_is_in_one_piece_and_in_order(count, pieces):
    cut = [range(n, n + 1) for n in range(count)]
    found = list(batches.Workers().reduced("", list, cut, lambda parts: [n for its in parts for n in its]))
    assert len(found) == pieces
    assert [n for piece in found for n in piece] == list(range(count))


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf for part in (value.values() if isinstance(value, dict) else value) for leaf in leaves(part)
        ]
    return [] if isinstance(value, str | None) else [value]


def test_joining_moves_no_figure_of_a_decision(tmp_path, monkeypatch):
    keys = studies.with_every_cost(lifetimes=5, risk_tolerance=2e7, reviews=[0, 2])
    study = jackup.load_study(studies.saved(keys, tmp_path))
    monkeypatch.setattr(simulator, "_MOST_LIFETIMES_IN_A_BATCH", 1)
    apart = jackup.decide(study, jobs=1).to_dict()
    monkeypatch.setattr(batches, "batches_joined", lambda _: 3)
    assert leaves(jackup.decide(study, jobs=1).to_dict()) == pytest.approx(leaves(apart), rel=1e-7, abs=1e-3)
