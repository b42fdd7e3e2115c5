"""`decide` at ten times the usual turbines, lifetimes, record and sites, and what a cluster would have to move.

Run: python benchmarks/bench_scale.py
"""

import io
import pickle
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cloudpickle
import measuring
import numpy as np
import pandas as pd
from ruamel.yaml import YAML

import jackup
from jackup.commands.decide.run import advise
from jackup.readers.yaml_file import read_yaml
from jackup.study.loading import DATA
from jackup.today.situation import situation_of
from simulators.operations.batches import Submit, Work, Workers

WORKERS, BYTES_A_SECOND, LIFETIMES = 100, 100e6, 10_000  # one core each, on a gigabit network


def saved(keys: dict, path: Path) -> Path:
    text, yaml = io.StringIO(), YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False
    yaml.dump(keys, text)
    path.write_text(text.getvalue())
    return path


def record(path: Path, copies: int) -> dict:
    """The bundled record's 22 years, end to end."""
    readings = jackup.weather("nora10").readings
    columns = {name: np.tile(readings[name], copies) for name in ("wind_ms", "wave_m")}
    times = pd.date_range("1900-01-01", periods=copies * len(readings), freq="3h")
    pd.DataFrame({"time": times, **columns}).to_csv(path, index=False)
    return {"record": str(path), "wave_scale": 0.67, "wind_height_m": 100}


def with_sites(keys: dict, sites: int, vessels: int, **changes: object) -> dict:
    """A larger farm gets more vessels, or it would only measure a queue."""
    (site,) = keys["sites"].values()
    strategies = {
        name: {"vessels": {vessel: hire | {"count": vessels} for vessel, hire in strategy["vessels"].items()}}
        for name, strategy in keys["strategies"].items()
    }
    sites_by_name = {f"site {number}": site | changes for number in range(sites)}
    return keys | {"sites": sites_by_name, "strategies": strategies, "transit_hours": 12}


def ten_times(usual: dict, folder: Path) -> None:
    cases = {
        "usual": usual,
        "lifetimes": usual | {"lifetimes": 10_000},
        "turbines": with_sites(usual, 1, 10, turbines=600),
        "sites": with_sites(usual, 10, 10),
        "record as a file": with_sites(usual, 1, 1, weather=record(folder / "short.csv", 1)),
        "record": with_sites(usual, 1, 1, weather=record(folder / "long.csv", 10)),
    }
    measuring.jackup("simulate", "--lifetimes", 1, "--no-report", "--out", folder)  # compiles, if need be
    first = None
    for name, keys in cases.items():
        run = measuring.jackup("decide", saved(keys, folder / "study.yaml"), "--out", folder / "results")
        first = first or run
        cpu, memory = run.cpu_seconds / first.cpu_seconds, run.peak_mb / first.peak_mb
        print(f"{name:<18}{run}: {cpu:4.1f} times the CPU, and {memory:.1f} times the memory")


class Meter:
    """A pool that runs each batch here, and notes what a cluster would have sent."""

    room = 1

    def __init__(self) -> None:
        self.seconds, self.longest, self.work_bytes, self.result_bytes = 0.0, 0.0, 0, 0

    @contextmanager
    def open(self, work: Work) -> Iterator[Submit]:
        self.work_bytes += len(zlib.compress(cloudpickle.dumps(work), 1))

        def submit(batch: range):
            began = time.process_time()
            result = work(batch)
            self.seconds += (seconds := time.process_time() - began)
            self.longest = max(self.longest, seconds)
            self.result_bytes += len(pickle.dumps(result))
            return lambda: result

        yield submit


def cluster(usual: dict, folder: Path, measured: int = 100) -> None:
    keys = with_sites(usual, 10, 10, turbines=100) | {"lifetimes": measured}
    study, meter = jackup.load_study(saved(keys, folder / "study.yaml")), Meter()
    jackup.decide(study, lifetimes=1)
    began = time.process_time()
    advise(study, situation_of(study), Workers(meter))
    here, scale = time.process_time() - began - meter.seconds, LIFETIMES / measured
    moving = (WORKERS * meter.work_bytes + scale * meter.result_bytes) / BYTES_A_SECOND
    estimate = here + moving + scale * meter.seconds / WORKERS + 2 * meter.longest
    print(
        f"1,000 turbines: {meter.seconds / measured:.3f} s and {meter.result_bytes / measured / 1e3:.0f} kB "
        f"back a lifetime, batches of up to {meter.longest:.1f} s, {meter.work_bytes / 1e6:.1f} MB to each worker, and "
        f"{here:.1f} s here.\nESTIMATE for {LIFETIMES:,} lifetimes: {estimate:.0f} s on {WORKERS} workers, of which "
        f"{moving:.0f} s is moving data, against {here + scale * meter.seconds:,.0f} s on one core"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        case_study, _ = read_yaml(DATA / "case_study.yaml")
        ten_times(case_study, Path(scratch))
        cluster(case_study, Path(scratch))
