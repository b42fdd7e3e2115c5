"""The headline ratios of the other scripts, in one run of a few minutes, and the floors under them.

Run: python benchmarks/targets.py
"""

import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from unittest.mock import patch

import bench_decide
import bench_peer
import measuring

import jackup
from jackup.study.loading import DATA
from simulators.operations.simulator import Ledger, Simulator, runs_of

# With its study, and its target as a share of WOMBAT's time.
DECISIONS = {
    "decide": ("case_study", 0.15),
    "decide, compiling first": ("case_study", 0.7),
    "decide yearly": ("yearly", 0.6),
    "decide operating_farm": ("operating_farm", 1.0),
}
LIBRARIES = """
import gc, os
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.disable()
from jackup.cli.unused import put_off_unused_modules
put_off_unused_modules()
import jinja2, matplotlib.backends.backend_agg, matplotlib.backends.backend_svg, matplotlib.figure, numba, openpyxl
import pandas, pgmpy.models, pydantic, rich.progress, scipy.sparse, scipy.special, typer
os._exit(0)
"""


def kernel_seconds(name: str) -> float:
    """The CPU time of the kernel's calls, with the ledgers that they fill, in a whole decision."""
    run, seconds = Simulator._run, []

    def timed(*arguments: Any, **keywords: Any) -> Ledger:
        began = time.thread_time()
        ledger = run(*arguments, **keywords)
        seconds.append(time.thread_time() - began)
        return ledger

    jackup.simulate(jackup.load_study(), lifetimes=1)  # loads it
    with patch.object(Simulator, "_run", timed):
        jackup.decide(jackup.load_study(DATA / f"{name}.yaml"), jobs=1, analysis=False)
    return sum(seconds)


def floors(seconds: dict[str, float]) -> None:
    """What would be left if all of our own Python, the solver and the drawing took no time."""
    print("Their floors: loading the libraries, then any compiling, then the kernel's calls on two cores")
    libraries = min(measuring.run(sys.executable, "-c", LIBRARIES).seconds for _ in range(3))
    kernel = {study: kernel_seconds(study) / 2 for study in dict(DECISIONS.values())}
    for name, (study, target) in DECISIONS.items():
        compiling = seconds[name] - seconds["decide"] if study == "case_study" else 0
        parts = [each / seconds["WOMBAT"] for each in (libraries, compiling, kernel[study])]
        print(
            f"  {name:<26}{seconds[name] / seconds['WOMBAT']:.2f} for a target of {target:.2f}, and a floor of "
            f"{' + '.join(f'{part:.2f}' for part in parts)} = {sum(parts):.2f}"
        )


def two_threads_at_best() -> None:
    """Two cores that are halves of one, or are shared with other machines, give less than twice."""
    problem, its, _ = bench_decide.set_up("reference_farm")
    histories, life = its.histories(range(64)), slice(0, problem.timeline.life_years)
    runs = runs_of(range(64), 0, its.start.strategy, 0)

    def twice(jobs: int) -> None:
        with ThreadPoolExecutor(jobs) as threads:
            list(threads.map(lambda _: its.run(histories, life, runs, its.first_state(len(runs))), range(2)))

    one, two = (bench_decide.least_seconds(lambda jobs=jobs: twice(jobs)) for jobs in (1, 2))
    print(
        f"the kernel alone, with no Python between its calls: two threads are {one / two:.2f} times as fast"
    )


if __name__ == "__main__":
    bench_decide.threads("case_study", 1000)
    bench_decide.threads("reference_farm", 400)
    two_threads_at_best()
    bench_decide.growth()
    with tempfile.TemporaryDirectory() as scratch:
        floors(bench_peer.decisions(scratch))
        bench_peer.farm(scratch)
