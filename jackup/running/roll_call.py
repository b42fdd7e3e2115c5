"""Which of a cluster's workers can be given work: those that answer, and have our own jackup.

Dask takes five minutes to give up on a frozen worker, and gives it tasks until then. So each is asked directly.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

SILENT_SECONDS = 15.0
_ASKED_EVERY_SECONDS = 2.0


def started(client: Any, call: Callable[[], Awaitable[Any]]) -> "Future[Any]":
    """On the client's own loop. Its blocking calls wait for ever on a worker that doesn't answer."""

    async def awaited() -> Any:
        return await call()

    return asyncio.run_coroutine_threadsafe(awaited(), client.loop.asyncio_loop)


class _Question(NamedTuple):
    answer: "Future[Any]"
    asked: float


class RollCall:
    """`check` is given each worker's address and version, and raises an error if that won't do."""

    def __init__(self, client: Any, check: Callable[[str, str], None]) -> None:
        self._client, self._check = client, check
        self._questions: dict[str, _Question] = {}
        self._listed_at = -_ASKED_EVERY_SECONDS
        self.listed: dict[str, int] = {}  # the threads of each worker that the scheduler knows
        self.ready: dict[str, int] = {}  # and of those that answer

    def begin(self, seconds: float) -> None:
        """Wait this long for a first worker to answer, and then a moment for the rest."""
        end = time.monotonic() + seconds
        while not self.ready and time.monotonic() < end:
            self.update()
            if not wait(self._unanswered(), 0.1, FIRST_COMPLETED).done:
                time.sleep(0.01)
        wait(self._unanswered(), _ASKED_EVERY_SECONDS)
        self.update()

    def update(self) -> None:
        """Note the answers that have come, and now and then ask again. It never waits for a worker."""
        now = time.monotonic()
        for worker, (answer, asked) in list(self._questions.items()):
            if answer.done():
                del self._questions[worker]
                self._note(worker, None if answer.exception() else answer.result().get(worker))
            elif now - asked > SILENT_SECONDS:
                self._note(worker, None)
        if now - self._listed_at >= _ASKED_EVERY_SECONDS:
            self._listed_at, self.listed = now, self._client.nthreads()
            self.ready = {worker: threads for worker, threads in self.listed.items() if worker in self.ready}
            for worker in self.listed.keys() - self._questions.keys():
                self._questions[worker] = _Question(self._ask(worker), now)

    def close(self) -> None:
        for answer in self._unanswered():
            answer.cancel()

    def _unanswered(self) -> list["Future[Any]"]:
        return [question.answer for question in self._questions.values()]

    def _ask(self, worker: str) -> "Future[Any]":
        client, question = self._client, _question()
        return started(client, lambda: client.run(question, workers=[worker], on_error="ignore"))

    def _note(self, worker: str, version: str | None) -> None:
        if version is None or worker not in self.listed:
            self.ready.pop(worker, None)
        else:
            self._check(worker, version)
            self.ready[worker] = self.listed[worker]


# These are made inside functions so that they travel as code, and run on a worker with any jackup or none.


def version_finder() -> Callable[[], str]:
    def version() -> str:
        try:
            from jackup.running.digests import build
        except ImportError:
            return "no usable jackup"
        return build()

    return version


def _question() -> Callable[[Any], str | None]:
    version = version_finder()

    def version_if_working(dask_worker: Any) -> str | None:
        """One that is retiring, or has paused for want of memory, starts no task."""
        return version() if dask_worker.status.name == "running" else None

    return version_if_working
