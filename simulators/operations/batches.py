"""Working through lifetimes in batches, on several threads or wherever else they are sent."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol, TypeVar

_Result = TypeVar("_Result")
Progress = Callable[[str, float], None]  # the step in hand, and the share of it that is done
Work = Callable[[range], Any]  # a pure function of a batch of lifetimes
Submit = Callable[[range], Callable[[], Any]]  # starts a batch, and gives a call that waits for its result

_MOST_JOINED = 16


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool(Protocol):
    """Somewhere to run batches."""

    @property
    def room(self) -> int:
        """How many batches to keep in hand: enough to stay busy, and few enough that memory stays flat."""

    def open(self, work: Work) -> AbstractContextManager[Submit]: ...


@dataclass(frozen=True)
class Threads:
    jobs: int = 1

    @property
    def room(self) -> int:
        return self.jobs + 1

    @contextmanager
    def open(self, work: Work) -> Iterator[Submit]:
        threads = ThreadPoolExecutor(self.jobs)
        try:
            yield lambda batch: threads.submit(work, batch).result
        finally:
            threads.shutdown(wait=False, cancel_futures=True)  # Ctrl-C shouldn't wait for a long batch


@dataclass(frozen=True)
class Workers:
    pool: Pool = field(default_factory=Threads)
    progress: Progress = lambda _step, _share: None

    def called(self, step: str) -> "Workers":
        """The same workers, with every step reported under this name."""
        return replace(self, progress=lambda _step, share: self.progress(step, share))

    def map(
        self, step: str, work: Callable[[range], _Result], lifetimes: range, batch_size: int
    ) -> Iterator[tuple[range, _Result]]:
        """Each batch with its result, in order, so that sums don't depend on where they were run."""
        starts = range(0, len(lifetimes), batch_size)
        return self.each(step, work, [lifetimes[start : start + batch_size] for start in starts])

    def each(
        self, step: str, work: Callable[[range], _Result], batches: Sequence[range]
    ) -> Iterator[tuple[range, _Result]]:
        """The same for batches that are cut already."""
        return self._each(step, work, batches, len)

    def _each(
        self,
        step: str,
        work: Callable[[range], _Result],
        batches: Sequence[range],
        size: Callable[[range], int],
    ) -> Iterator[tuple[range, _Result]]:
        waiting, done, lifetimes = deque(batches), 0, sum(map(size, batches))
        running: deque[tuple[range, Callable[[], _Result]]] = deque()
        self.progress(step, 0)
        with self.pool.open(work) as submit:
            while waiting or running:
                while waiting and len(running) < self.pool.room:
                    batch = waiting.popleft()
                    running.append((batch, submit(batch)))
                batch, result = running.popleft()
                yield batch, result()
                done += size(batch)
                self.progress(step, done / lifetimes)

    def reduced(
        self,
        step: str,
        work: Callable[[range], _Result],
        batches: Sequence[range],
        join: Callable[[Sequence[_Result]], _Result],
    ) -> Iterator[_Result]:
        """Where batches are many, several in a row are run in one place, and `join` makes one result of them."""
        size = batches_joined(len(batches))
        pieces = [range(at, min(at + size, len(batches))) for at in range(0, len(batches), size)]
        found = self._each(
            step,
            partial(_joined, work, batches, join),
            pieces,
            lambda piece: sum(len(batches[n]) for n in piece),
        )
        return (result for _, result in found)


def batches_joined(batches: int) -> int:
    """How many make one piece. It depends on their number alone, and leaves a cluster 32 pieces or more."""
    return min(max(math.isqrt(batches) // 4, 1), _MOST_JOINED)


def _joined(
    work: Callable[[range], _Result],
    batches: Sequence[range],
    join: Callable[[Sequence[_Result]], _Result],
    numbers: range,
) -> _Result:
    results = [work(batches[number]) for number in numbers]
    return join(results) if len(results) > 1 else results[0]
