"""Work that holds the interpreter's lock, shared with short-lived copies of the process.

Only the command does this, and only on Linux, where a fork is quick and safe. Anywhere else tasks run one by one.
"""

import ctypes
import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

_Result = TypeVar("_Result")

_MOST_PROCESSES = 4
_MOST_TASKS = 256  # a task's number is one byte in the queue
_PR_SET_PDEATHSIG = 1


@dataclass
class _Permission:
    """To fork. The command gives it, and `--jobs` sets the cores."""

    is_given: bool = False
    cores: int = 1


PERMISSION = _Permission()


def side_by_side(
    tasks: Sequence[Callable[[], _Result]], meanwhile: Callable[[], object] | None = None
) -> list[_Result]:
    """Their results, which must pickle. Tasks may have no other effect, and the first is always done here.

    `meanwhile` is a use for any time that would be spent waiting. What a copy fails to do is done here, so errors
    are raised as they would be without it.
    """
    copies = min(PERMISSION.cores, len(tasks), _MOST_PROCESSES) - 1
    if not (sys.platform == "linux" and PERMISSION.is_given and copies > 0 and len(tasks) <= _MOST_TASKS):
        return [task() for task in tasks]
    with ExitStack() as stack:
        queue = stack.enter_context(_queue_of(range(1, len(tasks))))

        def work() -> dict[int, _Result]:
            return {number: tasks[number]() for (number,) in iter(lambda: os.read(queue, 1), b"")}

        answers = []
        with suppress(OSError):  # there may be no room for another process
            for _ in range(copies):
                answers.append(stack.enter_context(_in_a_copy(work)))
        done = {0: tasks[0]()} | work()
        if meanwhile:
            meanwhile()
        for answer in answers:
            with suppress(EOFError, OSError):
                done |= answer()
    return [done[number] if number in done else task() for number, task in enumerate(tasks)]


@contextmanager
def _queue_of(numbers: range) -> Iterator[int]:
    """A pipe, from which each process takes the next."""
    reading, writing = os.pipe()
    os.write(writing, bytes(numbers))
    os.close(writing)
    try:
        yield reading
    finally:
        os.close(reading)


@contextmanager
def _in_a_copy(work: Callable[[], Any]) -> Iterator[Callable[[], Any]]:
    """Yields a call that waits for the result. The copy ends with this block, or with this process."""
    from multiprocessing import get_context

    context = get_context("fork")
    receiving, sending = context.Pipe(duplex=False)

    def run() -> None:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__  # the progress bar's may be locked for good
        gc.freeze()  # what was here before is the original's to clear up
        receiving.close()
        with suppress(Exception):
            sending.send(work())

    copy = context.Process(target=run, daemon=True)
    with receiving:
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})  # the copy keeps it so
        try:
            # Python warns of the other threads, which only watch for Ctrl-C and redraw the progress bar.
            with sending, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                copy.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        try:
            yield receiving.recv
        finally:
            copy.kill()
            copy.join()
