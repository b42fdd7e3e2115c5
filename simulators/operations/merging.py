"""Runs that come to the same state, of which only the first need be simulated any further.

A farm that has switched strategy soon forgets the one before: its backlog is cleared, and it meets the same failures
and weather as a farm that never switched. From then on their ledgers are the same, to the last bit.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simulators.inputs import IntArray
from simulators.operations.kernel.records import NONE
from simulators.operations.kernel.stage import copy_rows


class Merging(NamedTuple):
    """The kernel fills `digests`, and points `sources` at an earlier run when it finds one that is the same."""

    earlier: IntArray  # by run: the last before it with the same lifetime, rates and strategy, or NONE
    digests: np.ndarray  # by run and period: of the state at the period's end
    sources: IntArray  # by run and period: the run whose ledger has it

    @classmethod
    def of(cls, runs: np.ndarray, periods: int) -> "Merging | None":
        """None if no run could take another's place."""
        if periods < 2:
            return None
        keys = np.array([runs[name] for name in ("strategy", "rates", "lifetime")])
        order = np.lexsort(keys)
        is_alike = ~np.diff(keys[:, order]).any(axis=0)
        if not is_alike.any():
            return None
        earlier = np.full(len(runs), NONE, np.int64)
        earlier[order[1:][is_alike]] = order[:-1][is_alike]
        sources = np.arange(len(runs), dtype=np.int64).repeat(periods).reshape(-1, periods)
        return cls(earlier, np.zeros(sources.shape, np.uint64), sources)

    @classmethod
    def blank(cls) -> "Merging":
        return cls(np.zeros(0, np.int64), np.zeros((0, 0), np.uint64), np.zeros((0, 0), np.int64))

    def fill_in(self, tables: Iterable[np.ndarray]) -> None:
        """Copy what wasn't simulated. Each table is by run, period and item, and holds only floats."""
        runs, periods = self.sources.shape
        rows = (self.sources * periods + np.arange(periods)).ravel()
        for table in tables:
            if table.size:
                words = table.view(np.int64).reshape(runs * periods, -1)
                copy_rows(words, np.full(len(rows), words.shape[1], np.int64), rows, words)
