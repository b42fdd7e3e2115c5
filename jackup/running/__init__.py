"""Where a study's batches of lifetimes are run, and how a long run outlives an interruption."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from jackup.errors import InputError
from jackup.running.saved import Saving
from simulators.operations.batches import Pool, Progress, Threads, Workers, usable_cores

MOST_JOBS = 1024


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"--jobs {jobs}: this is out of range. Give 1 to {MOST_JOBS} threads.")


@contextmanager
def working(jobs: int | None, scheduler: str | None, progress: Progress | None) -> Iterator[Workers]:
    """Workers for one command. Its saved batches are removed once it has come to its end."""
    check_jobs(jobs)
    if jobs is not None and scheduler is not None:
        raise InputError(
            "--jobs has no effect with --scheduler, whose workers have their own threads. Give one."
        )
    progress = progress or Workers().progress
    with ExitStack() as stack:
        pool: Pool = Threads(jobs or usable_cores())
        if scheduler is not None:
            from jackup.running.cluster import connected

            pool = stack.enter_context(connected(scheduler))
        saving = Saving(pool, lambda: progress("Resuming from the batches of an interrupted run", 0))
        yield Workers(saving, progress)
        saving.clear()
