"""Joining the samples of several batches where they were run, so that less has to come back."""

from collections.abc import Callable, Sequence

import numpy as np

from decision.tables.cells import Sums, log_summed, summed
from decision.tables.repricing import Itemised
from decision.tables.stage_runs import StageSamples
from simulators.inputs import FloatArray, IntArray


def joined(batches: Sequence[list[StageSamples]]) -> list[StageSamples]:
    """By stage. Runs are set end to end, and sums by cell are added up."""
    return [_stage(its) for its in zip(*batches, strict=True)]


def _stage(batches: Sequence[StageSamples]) -> StageSamples:
    by_field = dict(zip(StageSamples._fields, zip(*batches, strict=True), strict=True))
    sums = {
        name: _added(by_field.pop(name), add_up)
        for name, add_up in (("so_far", log_summed), ("terms", summed), ("refunds", summed))
    }
    parts = [each for each in by_field.pop("itemised") if each]
    itemised = Itemised.joined(parts) if parts else None
    by_run = {name: np.concatenate(arrays) for name, arrays in by_field.items()}
    return batches[0]._replace(**by_run, **sums, itemised=itemised)  # type: ignore[arg-type]


def _added(parts: Sequence[Sums], add_up: Callable[[IntArray, FloatArray], Sums]) -> Sums | None:
    found = [part for part in parts if part]
    return add_up(*map(np.concatenate, zip(*found, strict=True))) if found else None
