"""A run that stops when it meets another's state gets what it would have got alone."""

import numpy as np
import pytest

from simulators.operations.merging import Merging
from simulators.operations.simulator import runs_of
from tests.simulators.operations.generated import simulator_on, study_keys
from tests.simulators.operations.generated_clubs import with_clubs_and_shifts
from tests.simulators.operations.generated_grids import with_grid
from tests.simulators.operations.generated_tugs import with_tugs


def as_it_is(keys, _seed):
    return keys


def after_every_switch(simulator):
    """Each strategy for a period, and then each for the rest of life: the ledger, one cut short, and the state."""
    histories, strategies = simulator.histories(range(3)), len(simulator.portfolio.plans)
    lifetime, first, second = np.indices((3, strategies, strategies)).reshape(3, -1)
    state, edges = simulator.first_state(len(first)), simulator.timeline.period_edges
    simulator.run(histories, slice(0, 1), runs_of(lifetime, 0, simulator.start.strategy, first), state)
    cut = simulator.blank_cut(len(first), edges[1:-1] + 2000)
    ledger = simulator.run(
        histories, slice(1, len(edges) - 1), runs_of(lifetime, 0, first, second), state, cut
    )
    queues = [
        jobs[:count][["task", "turbine", "opened", "wakes"]].tolist()
        for jobs, (count,) in zip(state.jobs, state.tallies["jobs"], strict=True)
    ]
    return [
        each.tobytes() for each in (*ledger.tables, *cut.ledger.tables, *state._replace(jobs=np.zeros(0)))
    ], queues


@pytest.mark.parametrize("with_more", [as_it_is, with_clubs_and_shifts, with_grid, with_tugs])
def test_merged_runs_have_the_very_ledgers_of_runs_simulated_in_full(with_more, monkeypatch):
    merged_periods, fill_in = [], Merging.fill_in

    def counting(merging, tables):
        merged_periods.append(np.sum(merging.sources != np.arange(len(merging.sources))[:, None]))
        fill_in(merging, tables)

    monkeypatch.setattr(Merging, "fill_in", counting)
    for seed in (1, 3, 4, 7):
        simulator = simulator_on(with_more(study_keys(seed), seed) | {"life_years": 8})
        merged = after_every_switch(simulator)
        with monkeypatch.context() as patch:
            patch.setattr(Merging, "of", lambda _runs, _periods: None)
            assert merged == after_every_switch(simulator), seed
    assert sum(merged_periods) > 0
