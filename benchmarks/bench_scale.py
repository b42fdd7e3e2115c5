"""`decide` at ten times the usual turbines, lifetimes, record and sites, and on a large portfolio.

Run: python benchmarks/bench_scale.py [ten_times] [portfolio]
"""

import sys
import tempfile
from pathlib import Path

import measuring
import numpy as np
import pandas as pd
from portfolios import example, saved, with_sites

import jackup

PORTFOLIO_LIFETIMES = 24


def record(path: Path, copies: int) -> dict:
    """The bundled record's 22 years, end to end."""
    readings = jackup.weather("nora10").readings
    columns = {name: np.tile(readings[name], copies) for name in ("wind_ms", "wave_m")}
    times = pd.date_range("1900-01-01", periods=copies * len(readings), freq="3h")
    pd.DataFrame({"time": times, **columns}).to_csv(path, index=False)
    return {"record": str(path), "wave_scale": 0.67, "wind_height_m": 100}


def ten_times(folder: Path) -> None:
    usual = example("case_study")
    cases = {
        "usual": usual,
        "lifetimes": usual | {"lifetimes": 10_000},
        "turbines": with_sites(usual, 1, 10, turbines=600),
        "sites": with_sites(usual, 10, 10),
        "record as a file": with_sites(usual, 1, 1, weather=record(folder / "short.csv", 1)),
        "record": with_sites(usual, 1, 1, weather=record(folder / "long.csv", 10)),
    }
    first = None
    for name, keys in cases.items():
        run = measuring.jackup("decide", saved(keys, folder / "study.yaml"), "--out", folder / "results")
        first = first or run
        cpu, memory = run.cpu_seconds / first.cpu_seconds, run.peak_mb / first.peak_mb
        print(f"{name:<18}{run}: {cpu:4.1f} times the CPU, and {memory:.1f} times the memory")


def portfolio(folder: Path) -> None:
    keys = with_sites(example("yearly"), 20, 20, turbines=100, distinct=True)
    few, usual = (
        jackup.check(jackup.load_study(saved(keys | {"lifetimes": lifetimes}, folder / f"{lifetimes}.yaml")))
        for lifetimes in (PORTFOLIO_LIFETIMES, 1000)
    )
    run = measuring.jackup("decide", folder / f"{PORTFOLIO_LIFETIMES}.yaml", "--out", folder / "results")
    print(
        f"2,000 turbines at 20 sites, yearly reviews, {PORTFOLIO_LIFETIMES} lifetimes: {run}\n"
        f"`check` expected {few.estimated_seconds:,} s and {few.estimated_memory_mb:,} MB, and for 1,000 lifetimes "
        f"it expects {usual.estimated_seconds:,} s and {usual.estimated_memory_mb:,} MB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measuring.jackup(
            "simulate", "--lifetimes", 1, "--no-report", "--out", scratch
        )  # compiles, if need be
        for part in (ten_times, portfolio):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(scratch))
