"""The whole commands, the kernel beside a plain hour-by-hour simulator, two threads beside one, and
the simulation of a farm ten times the size.

Run: python benchmarks/bench_decide.py
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import measuring
import numpy as np
from portfolios import example, saved, with_sites

import jackup
from decision.beliefs.inference import infer
from decision.beliefs.learning import Process
from decision.policy.refinement import simulated_adviser
from jackup.study.loading import DATA
from jackup.study.setup import problem_of, simulator_of
from jackup.study.weather import weather_of
from simulators.operations.batches import Threads, Workers
from simulators.operations.simulator import runs_of
from simulators.operations.timeline import Start

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.simulators.operations.by_the_hour import draws_of, live


def least_seconds(call: Callable[[], object], repeats: int = 5) -> float:
    def once() -> float:
        began = time.perf_counter()
        call()
        return time.perf_counter() - began

    return min(once() for _ in range(repeats))


def set_up(name: str, folder: Path = DATA):
    study = jackup.load_study(folder / f"{name}.yaml")
    problem = problem_of(study)
    rates = problem.rates[0]
    return problem, *simulator_of(study, problem, weather_of(study, problem)[0], rates, Start(), Workers())


def commands(out: str) -> None:
    with tempfile.TemporaryDirectory() as empty:
        print(
            f"{'decide, compiling first':<28}{measuring.jackup('decide', '--out', out, NUMBA_CACHE_DIR=empty)}"
        )
    print(f"{'--help':<28}{measuring.jackup('--help', repeats=5)}")
    print(f"{'decide':<28}{measuring.jackup('decide', '--out', out, repeats=3)}")
    print(f"{'decide --no-report':<28}{measuring.jackup('decide', '--no-report', '--out', out, repeats=3)}")
    for name in ("yearly", "whole_farm"):
        print(f"{f'decide {name}':<28}{measuring.jackup('decide', DATA / f'{name}.yaml', '--out', out)}")


def kernel(name: str, lifetimes: int) -> None:
    """The first strategy, at the first set of rates that isn't below the study's own."""
    problem, simulator, _ = set_up(name)
    rates = int(np.argmax(problem.rates[0][:, 0] >= 1))
    histories, life = simulator.histories(range(lifetimes)), slice(0, problem.timeline.life_years)
    runs = runs_of(np.arange(lifetimes), rates, Start().strategy, 0)
    drawing = least_seconds(lambda: simulator.histories(range(lifetimes))) / lifetimes
    running = least_seconds(lambda: simulator.run(histories, life, runs, simulator.first_state(lifetimes)))
    running /= lifetimes
    plain = least_seconds(lambda: live(simulator, draws_of(simulator, 0), [0] * problem.timeline.stages), 1)
    print(
        f"{name}: a lifetime takes {1e3 * running:.3f} ms, {plain / running:,.0f} times as fast as hour by hour, "
        f"and {1e3 * drawing:.3f} ms to draw"
    )


def threads(name: str, lifetimes: int) -> None:
    problem, simulator, prices = set_up(name)
    process = Process(problem, infer(problem.uncertainties))
    one, two = (
        least_seconds(
            lambda jobs=jobs: simulated_adviser(
                process, simulator, prices, lifetimes, Workers(Threads(jobs))
            ),
            3,
        )
        for jobs in (1, 2)
    )
    print(f"{name}: two threads fill the cost tables {one / two:.2f} times as fast as one")


def growth(lifetimes: int = 128) -> None:
    """Filling the case study's cost tables on one thread. Larger farms get ten vessels for each one."""
    usual, seconds = example("case_study"), {}
    cases = {
        "usual": usual,
        "turbines": with_sites(usual, 1, 10, turbines=600),
        "sites": with_sites(usual, 10, 10),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, keys in cases.items():
            problem, simulator, prices = set_up(name, saved(keys, Path(scratch) / f"{name}.yaml").parent)
            process = Process(problem, infer(problem.uncertainties))
            fill = partial(simulated_adviser, process, simulator, prices, lifetimes, Workers())
            seconds[name] = least_seconds(fill, 5 if name == "usual" else 2)
    for name in ("turbines", "sites"):
        print(
            f"at ten times the {name}, simulation takes {seconds[name] / seconds['usual']:.1f} times as long"
        )


if __name__ == "__main__":
    kernel("case_study", 128)
    kernel("reference_farm", 32)
    threads("case_study", 1000)
    threads("reference_farm", 400)
    growth()
    with tempfile.TemporaryDirectory() as scratch:
        commands(scratch)
