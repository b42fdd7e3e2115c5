"""Running batches on the workers of a dask.distributed scheduler. They need jackup, and none of the user's files."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from jackup.errors import InputError
from jackup.running.digests import build
from jackup.running.roll_call import RollCall, started, version_finder
from simulators.operations.batches import Submit, Work

PATIENCE_SECONDS = 5.0
_FIRST_ANSWER_SECONDS = 30.0  # a worker has to load jackup first
_WITHOUT_WORKERS_SECONDS = 60.0  # long enough for one to be restarted
_MOST_WORKERS_ENDED = 3  # while they held one batch


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    try:
        from distributed import Client
    except ImportError:
        fix = 'In the jackup checkout, run: pip install ".[cluster]"'
        raise InputError(f"--scheduler {address}: this needs the cluster extra. {fix}") from None
    if not address.strip():
        raise InputError("--scheduler: the address is empty. Give one such as tcp://host:8786.")
    # Dask logs a traceback for each fault that is put into plain words here.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        except Exception as error:  # what dask raises depends on the protocol, and on what answers there
            cause = str(error).partition("\n")[0] or type(error).__name__
            raise InputError(
                f"--scheduler {address}: no scheduler answers there ({cause}). Start one with `dask scheduler`, and "
                "give the address that it prints."
            ) from None
        try:
            with closing(Cluster(client, address)) as cluster:
                cluster.begin()
                yield cluster
        finally:
            client.close(timeout=PATIENCE_SECONDS)
    finally:
        log.setLevel(level)


@dataclass(eq=False)
class _Shipped:
    """Some parcels. They go to one worker, and the others fetch them from each other."""

    names: set[str]
    content: bytes
    future: Any = None


@dataclass(eq=False)
class _Task:
    work: str  # its parcel's name
    shipments: list[_Shipped]
    batch: range
    worker: str | None = None  # None while it waits for one
    future: Any = None
    fetched: "Future[Any]" = field(default_factory=Future)
    workers_ended: int = 0

    def withdraw(self) -> None:
        """Dask cancels a task once nobody holds its future."""
        self.fetched.cancel()
        self.worker, self.future, self.fetched = None, None, Future()


class Cluster:
    """Each batch goes to a named worker, since Dask would also pick one that is frozen."""

    def __init__(self, client: Any, address: str) -> None:
        from jackup.running.packing import Packer  # it loads numba, which a wrong address needn't wait for

        self._client, self._address, self._place = client, address, f"--scheduler {address}"
        self._roll, self._packer = RollCall(client, self._check), Packer()
        self._shipments: list[_Shipped] = []
        self._tasks: list[_Task] = []  # whose results haven't been taken
        self._used: set[str] = set()  # workers that may hold a shipment
        self._had_workers = time.monotonic()
        self.bytes_sent = self.bytes_returned = 0

    @property
    def room(self) -> int:
        return 2 * max(sum(self._roll.ready.values()), 1) + 1

    def begin(self) -> None:
        fix = f"Start some with `dask worker {self._address}`."
        with self._plain_errors():
            try:
                self._client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            except TimeoutError:
                raise InputError(f"{self._place}: it has no workers. {fix}") from None
            self._roll.begin(_FIRST_ANSWER_SECONDS)
        if not self._roll.ready:
            raise InputError(f"{self._place}: none of its workers answers. {fix}")

    def close(self) -> None:
        self._roll.close()
        for task in self._tasks:
            task.withdraw()

    @contextmanager
    def open(self, work: Work) -> Iterator[Submit]:
        from jackup.running.packing import shipped

        parcel = self._packer.parcel(work)
        needed = {each.name: each for each in parcel.with_needs()}
        # What this work doesn't need is let go, or the workers would keep every point of a sweep.
        shipments = [each for each in self._shipments if not each.names.isdisjoint(needed)]
        if new := set(needed).difference(*(each.names for each in shipments)):
            shipments.append(_Shipped(new, shipped(needed[name] for name in new)))
        self._shipments = shipments

        def submit(batch: range) -> Callable[[], Any]:
            self._tasks.append(task := _Task(parcel.name, shipments, batch))
            with self._plain_errors():
                self._hand_out()
            return partial(self._result, task)

        yield submit

    def _result(self, task: _Task) -> Any:
        from jackup.running.packing import unpacked

        with self._plain_errors():
            while not wait([task.fetched], timeout=0.5).done:
                self._hand_out()
            theirs, content = task.fetched.result()
        self._tasks.remove(task)
        self._check(str(task.worker), theirs)
        self.bytes_returned += len(content)
        return unpacked(content)

    def _hand_out(self) -> None:
        """Give each batch that has no worker to the one with least in hand."""
        if self._client.status != "running":
            raise ConnectionError
        self._roll.update()
        ready, unfinished = self._roll.ready, [task for task in self._tasks if not task.fetched.done()]
        if not self._used.issubset(ready):
            self._start_afresh(unfinished)
        if not ready:
            if time.monotonic() - self._had_workers > _WITHOUT_WORKERS_SECONDS:
                raise InputError(
                    f"{self._place}: all its workers have gone, or don't answer. Start some, and run this again."
                )
            return
        self._had_workers, in_hand = time.monotonic(), Counter(task.worker for task in unfinished)
        for task in unfinished:
            if task.worker is None:
                worker = min(ready, key=lambda each: in_hand[each] / ready[each])
                in_hand[worker] += 1
                self._send(task, worker)

    def _start_afresh(self, unfinished: list[_Task]) -> None:
        """After a worker is lost. Any other may be waiting for a shipment from it, so all is sent again."""
        for task in unfinished:
            task.workers_ended += task.worker is not None and task.worker not in self._roll.listed
            if task.workers_ended > _MOST_WORKERS_ENDED:
                raise InputError(f"{self._place}: one batch ended several workers. Give them more memory.")
            task.withdraw()
        for shipments in (self._shipments, *(task.shipments for task in self._tasks)):
            for shipment in shipments:
                shipment.future = None
        self._used.clear()

    def _send(self, task: _Task, worker: str) -> None:
        submit = partial(self._client.submit, workers=[worker], pure=False)
        for shipment in task.shipments:
            if shipment.future is None:
                shipment.future = submit(_receiver(), shipment.content)
                self.bytes_sent += len(shipment.content)
        sent = [shipment.future for shipment in task.shipments]
        batch = task.batch.start, task.batch.stop, task.batch.step
        task.future = submit(_checked_runner(), build(), task.work, batch, *sent)
        task.fetched = started(self._client, partial(self._client.gather, task.future, asynchronous=True))
        task.worker = worker
        self._used.add(worker)

    def _check(self, worker: str, theirs: str) -> None:
        if theirs != build():
            has = theirs if theirs[0].isalpha() else f"jackup {theirs}"
            raise InputError(
                f"{self._place}: the worker at {worker} has {has}, and this is jackup {build()}. "
                "Install the same on every worker."
            )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, CancelledError):
            raise InputError(f"{self._place}: the scheduler was lost. Run this again to resume.") from None


# These travel as code too, so the scheduler needs no jackup.


def _receiver() -> Callable[[bytes], object]:
    def jackup_shipment(content: bytes) -> object:
        from jackup.running.packing import Shipment

        return Shipment(content)

    return jackup_shipment


def _checked_runner() -> Callable[..., tuple[str, bytes]]:
    version = version_finder()

    def jackup_batch(wanted: str, work: str, batch: tuple[int, int, int], *sent: Any) -> tuple[str, bytes]:
        if version() != wanted:  # another worker has taken this one's address
            return version(), b""
        from jackup.running.packing import Shipment, packed

        return wanted, packed(Shipment.opened(work, sent)(range(*batch)))

    return jackup_batch
