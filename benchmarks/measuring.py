"""Timing a whole command, as its user waits for it."""

import compileall
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jackup.shadowing import HOME, PACKAGES


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s,{self.cpu_seconds:6.1f} s of CPU,{self.peak_mb:6.0f} MB"


# A child's peak memory starts at its parent's, so commands are started from a small process in between.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(f"\\n{time.perf_counter() - began} {usage.ru_utime + usage.ru_stime} {peak_mb}", end="")
sys.exit(status != 0)
"""


def run(*words: object, **environment: str) -> Run:
    command = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise SystemExit(f"{words} failed:\n{done.stderr}")
    output, _, figures = done.stdout.rpartition("\n")
    return Run(*map(float, figures.split()), output)


@cache
def as_installed() -> None:
    """Pip leaves bytecode beside the source. A checkout may have none, and may be told never to write it."""
    for package in PACKAGES:
        compileall.compile_dir(Path(HOME, package), quiet=2)


def jackup(*words: object, repeats: int = 1, **environment: str) -> Run:
    """The quickest of some runs."""
    as_installed()
    return min(run(sys.executable, "-m", "jackup", *words, **environment) for _ in range(repeats))
