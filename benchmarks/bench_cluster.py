"""`decide` on a Dask scheduler and its workers, each a process on 127.0.0.1, and a projection to 100 workers.

It prints the table of docs/performance.md. Run: python benchmarks/bench_cluster.py [LIFETIMES]
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import psutil
from distributed import Client
from portfolios import example, saved, with_sites

import jackup
from jackup.commands.decide.run import advise
from jackup.running.cluster import connected
from jackup.today.situation import situation_of
from simulators.operations.batches import Workers, batches_joined

WORKERS, BYTES_A_SECOND, LIFETIMES = 100, 100e6, 10_000  # one core each, on a gigabit network


class Measured(NamedTuple):
    """Seconds are of CPU, but for the first two."""

    seconds: float
    seconds_in_steps: float  # while workers have batches
    client: float  # on its own thread
    gathering: float  # of the client's, between one result and the next
    messages: float  # on the scheduler, and on Dask's threads in the client
    workers: float
    batches: list[int]  # by step
    sent: int
    returned: int
    result: dict


@contextmanager
def dask(folder: Path, *words: str) -> Iterator[psutil.Process]:
    command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


def address_in(file: Path) -> str:
    for _ in range(600):
        if file.exists() and file.read_text().endswith("}"):
            return json.loads(file.read_text())["address"]
        time.sleep(0.1)
    raise SystemExit("The scheduler didn't start.")


def cpu_clock(*processes: psutil.Process) -> Callable[[], float]:
    def used() -> float:
        return sum(sum(process.cpu_times()[:2]) for process in processes)

    began = used()
    return lambda: used() - began


def measure(study: jackup.Study, address: str, scheduler: psutil.Process, workers: list) -> Measured:
    marks: list[tuple[float, float, float]] = []

    def mark(_step: str, share: float) -> None:
        marks.append((share, time.perf_counter(), time.thread_time()))

    class Counting(Workers):
        def reduced(self, step, work, its, join):
            batches.append(len(its))
            return super().reduced(step, work, its, join)

    batches: list[int] = []
    clocks = [cpu_clock(psutil.Process(), scheduler), cpu_clock(*workers)]
    began, began_here = time.perf_counter(), time.thread_time()
    with connected(address) as cluster:
        result = advise(study, situation_of(study), Counting(cluster, mark)).to_dict()
    seconds, client = time.perf_counter() - began, time.thread_time() - began_here
    both, on_workers = (clock() for clock in clocks)
    waits = [(then, now) for then, now in pairwise(marks) if now[0]]
    in_steps = sum(now[1] - then[1] for then, now in waits)
    gathering = sum(now[2] - then[2] for then, now in waits if then[0])
    moved = cluster.bytes_sent, cluster.bytes_returned
    return Measured(seconds, in_steps, client, gathering, both - client, on_workers, batches, *moved, result)


def tasks(run: Measured, scale: float = 1) -> float:
    return sum(scale * count / batches_joined(round(scale * count)) for count in run.batches)


def say(one: Measured, two: Measured, lifetimes: int) -> None:
    rows: dict[str, Callable[[Measured], str]] = {
        "The whole run, by the clock": lambda run: f"{run.seconds:.1f} s",
        "Of which the workers have batches": lambda run: f"{run.seconds_in_steps:.1f} s",
        "CPU on the workers, a lifetime": lambda run: f"{1e3 * run.workers / lifetimes:.0f} ms",
        "CPU on the client, once": lambda run: f"{run.client - run.gathering:.1f} s",
        "CPU on the client, a lifetime": lambda run: f"{1e3 * run.gathering / lifetimes:.1f} ms",
        "CPU for Dask's messages, a task": lambda run: f"{1e3 * run.messages / tasks(run):.0f} ms",
        "Sent, once": lambda run: f"{run.sent / 1e6:.1f} MB",
        "Returned, a lifetime": lambda run: f"{run.returned / lifetimes / 1e3:.0f} kB",
    }
    print(f"| 1,000 turbines at ten sites, {lifetimes} lifetimes | 1 worker | 2 workers |\n|---|---|---|")
    for name, figure in rows.items():
        print(f"| {name} | {figure(one)} | {figure(two)} |")
    scale = LIFETIMES / lifetimes
    parts = {
        "simulating": scale * one.workers / WORKERS,
        "waiting for the last tasks": one.workers / lifetimes * batches_joined(LIFETIMES),
        "on the client": two.client + (scale - 1) * two.gathering,
        "for messages": two.messages * tasks(two, scale) / tasks(two),
        "moving data": (WORKERS * two.sent + scale * two.returned) / BYTES_A_SECOND,
    }
    shares = ", ".join(f"{seconds:.0f} s {name}" for name, seconds in parts.items())
    alone = one.client - one.gathering + scale * one.workers
    print(
        f"\nTwo workers get through the batches {one.seconds_in_steps / two.seconds_in_steps:.2f} times as fast as one."
        f"\nPROJECTION for {LIFETIMES:,} lifetimes on {WORKERS} workers: {sum(parts.values()):.0f} s if nothing "
        f"overlaps ({shares}), against {alone / 60:.0f} "
        "minutes on one core."
    )


def main(folder: Path, lifetimes: int) -> None:
    keys = with_sites(example("case_study"), 10, 10, turbines=100, distinct=True)
    study = jackup.load_study(saved(keys | {"lifetimes": lifetimes}, folder / "study.yaml"))
    small = jackup.load_study().model_copy(update={"lifetimes": 2})
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            dask(folder, "scheduler", "--port", "0", "--scheduler-file", "at.json")
        )
        jackup.decide(small)  # compiles, if need be
        address, workers, runs = address_in(folder / "at.json"), [], []
        for count in (1, 2):
            workers.append(
                stack.enter_context(dask(folder, "worker", address, "--nthreads", "1", "--no-nanny"))
            )
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(count, timeout=60)
                for worker in client.nthreads():  # each loads its libraries and the kernel before it is timed
                    client.submit(_warm_up, workers=[worker], pure=False).result()
            runs.append(measure(study, address, scheduler, workers))
    if runs[0].result != runs[1].result:
        raise SystemExit("One worker and two gave different results.")
    say(*runs, lifetimes)


def _warm_up() -> None:
    jackup.simulate(jackup.load_study(), lifetimes=1, jobs=1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if len(sys.argv) > 1 else 64)
