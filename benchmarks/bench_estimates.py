"""What `check` expects of `decide`, beside what it takes on one thread. Each should be within a factor of 2.

Run: python benchmarks/bench_estimates.py [NAME...]
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import measuring
from portfolios import example, saved, with_sites

import jackup
from jackup.estimating.machine import slowness
from jackup.study.loading import DATA


def states(count: int, **keys: object) -> dict:
    return keys | {
        "states": {f"s{n}": {"probability": 1 / count, "factor": 1 + n / 100} for n in range(count)}
    }


def modes(count: int, rate: float) -> dict:
    return {f"m{n}": {"rate": rate, "repair_hours": 1 + n, "vessel": "jackup"} for n in range(count)}


def hires(count: int, **keys: object) -> dict:
    spot = {"hire": "spot", "max_wait_days": 365, "lead_days": 60, "min_days": 14}
    return {f"s{n}": {"vessels": {"jackup": spot | {"batch": 1 + n}}, **keys} for n in range(count)}


def studies() -> Iterator[tuple[str, dict]]:
    case, yearly, farm = example("case_study"), example("yearly"), example("operating_farm")
    (site,) = case["sites"].values()
    yield "case_study", case
    yield "yearly", yearly | {"lifetimes": 100}
    for name, lifetimes in (("whole_farm", 20), ("portfolio", 100), ("contract", 200), ("floating", 30)):
        yield name, example(name) | {"lifetimes": lifetimes}
    yield "fixed_bottom", example("fixed_bottom") | {"lifetimes": 40}
    farm["today"]["log"] = str(DATA / farm["today"]["log"])
    yield "operating_farm", farm | {"lifetimes": 32}
    yield "ten_sites", with_sites(case, 10, 10, turbines=100) | {"lifetimes": 12}
    yield "twenty_sites_yearly", with_sites(yearly, 20, 20, turbines=100) | {"lifetimes": 3}
    generated = site | {"weather": site["weather"] | {"model": "autoregressive"}}
    yield "generated_weather", case | {"sites": {"a": generated}, "lifetimes": 60}
    hours = {"failures.major_component.repair_hours": {"low": 40, "likely": 52, "high": 120}}
    yield "ranges", case | {"ranges": hours, "lifetimes": 40}
    belief = {"failure_rate": {"factor": {"mean": 1, "sd": 0.5}}}
    yield "continuous", case | {"uncertainties": case["uncertainties"] | belief, "lifetimes": 300}
    tuned = hires(1)
    tuned["s0"]["vessels"]["jackup"] |= {
        "batch": {"best_of": [2, 3, 4, 5]},
        "min_days": {"best_of": [14, 20, 30, 45]},
    }
    yield "tuning", case | {"strategies": case["strategies"] | tuned, "lifetimes": 200}
    yield "life_extension", case | {"life_extension": {"years": 5, "cost": 3e7}, "lifetimes": 100}
    spares = {"spares": {"major_component": {"stock": 4}}, "repair_while_it_pays": True}
    parts = {
        "major_component": case["failures"]["major_component"] | {"parts_lead_days": 120, "parts_cost": 3e5}
    }
    stocked = {"strategies": case["strategies"] | hires(1, **spares), "failures": parts}
    yield "spares", case | stocked | {"reviews": [0, 3, 6, 9, 12, 18], "lifetimes": 100}
    # Each of these is large in one part of the memory.
    yield (
        "many_windows",
        case | {"sites": dict.fromkeys("abcdef", site), "failures": modes(50, 1e-3), "lifetimes": 2},
    )
    watched = hires(3, monitoring={"share_seen": 1, "days_ahead": 9, "act_days_ahead": 9})
    huge = {"sites": {"a": site | {"turbines": 4000}}, "failures": modes(30, 1e-5), "strategies": watched}
    yield "long_queues", case | huge | {"lifetimes": 2}
    moving = states(16, transition=[[1 / 16] * 16] * 16, known_from_year=0)
    prices = {"uncertainties": {"day_rate": moving, "electricity_price": moving}}
    yield "moving_prices", case | prices | {"strategies": hires(8), "lifetimes": 20}
    small = {
        "sites": {"a": site | {"turbines": 2}},
        "life_years": 4,
        "reviews": [0],
        "failures": modes(1, 0.2),
    }
    yield "many_lifetimes", case | small | {"strategies": hires(10), "lifetimes": 20_000}
    yield (
        "many_strategies",
        yearly | {"strategies": hires(9), "reviews": list(range(0, 25, 2)), "lifetimes": 20},
    )


if __name__ == "__main__":
    print("Study, what `decide` took, and the estimates as multiples of its CPU time and its memory")
    with tempfile.TemporaryDirectory() as scratch:
        measuring.jackup(
            "simulate", "--lifetimes", 1, "--no-report", "--out", scratch
        )  # compiles, if need be
        for name, keys in studies():
            if name in sys.argv or len(sys.argv) == 1:
                path = saved(keys, Path(scratch, "study.yaml"))
                slowness.cache_clear()  # a shared machine's speed drifts
                expected = jackup.check(jackup.load_study(path), jobs=1)
                run = measuring.jackup("decide", path, "--jobs", 1, "--out", scratch)
                time, memory = (
                    expected.estimated_seconds / run.cpu_seconds,
                    expected.estimated_memory_mb / run.peak_mb,
                )
                print(f"{name:<20}{run}: {time:.2f} and {memory:.2f}", flush=True)
