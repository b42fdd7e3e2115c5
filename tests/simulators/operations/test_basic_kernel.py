"""The kernel that leaves out the optional features serves only the studies that use none."""

import pytest

from simulators.operations import packing
from simulators.operations.kernel import stage
from tests.simulators.operations.comparing import ledger_of
from tests.simulators.operations.generated import simulator_on, study_keys


def with_no_extras(keys):
    return keys | {
        "strategies": {name: {"vessels": its["vessels"]} for name, its in keys["strategies"].items()},
        "failures": {name: its | {"renewed": False} for name, its in keys["failures"].items()},
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_study_with_no_extras_gets_the_very_same_ledger_from_either_kernel(seed, monkeypatch):
    keys = with_no_extras(study_keys(seed))

    def ledger(barred):
        with monkeypatch.context() as patch:
            patch.setattr(f"simulators.operations.simulator.{barred}", None)
            tables = ledger_of(simulator_on(keys), [0, 1, 2][: keys["life_years"]], 5).tables
        return [table.tobytes() for table in tables]

    basic = ledger(barred="run_stage")
    monkeypatch.setattr(packing, "_has_extras", lambda _rules: True)
    assert basic == ledger(barred="run_basic_stage")


def test_the_two_kernels_share_no_cache_file():
    assert stage.run_stage.py_func.__qualname__ != stage.run_basic_stage.py_func.__qualname__
