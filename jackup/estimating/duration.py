"""Seconds by the clock, and telling the user of a long run."""

from jackup.estimating.machine import slowness
from jackup.estimating.work import Seconds
from jackup.words import Notice, duration
from simulators.operations.batches import Progress, usable_cores

LONG_SECONDS = 60
START_SECONDS = 3.2  # for loading libraries, and drawing the report
_PRICING_THREADS = 1.3  # it holds the interpreter's lock for most of its time
_GAIN_A_THREAD = 0.85


def threads_of(jobs: int | None) -> int:
    return min(jobs or usable_cores(), usable_cores())


def seconds_on(work: Seconds, threads: int) -> float:
    """For the whole command, on this machine with nothing else to do."""
    pricing = work.pricing / min(threads, _PRICING_THREADS)
    kernel = work.kernel / (1 + _GAIN_A_THREAD * (threads - 1))
    return slowness() * (START_SECONDS + work.alone + pricing + kernel)


def announce(
    work: Seconds, progress: Progress, jobs: int | None, scheduler: str | None, *, may_grow: bool = False
) -> None:
    """Say how long a run will take, if that is over a minute. With `may_grow`, lifetimes may be added to it."""
    seconds = seconds_on(work, 1 if scheduler else threads_of(jobs))
    if seconds > LONG_SECONDS:
        length = f"about {duration(seconds)}" + " or more" * may_grow
        words = f"This is {length} of work for one core" if scheduler else f"This will take {length}"
        progress(Notice(f"{words}. If it is interrupted, the same command resumes it."), 0)
