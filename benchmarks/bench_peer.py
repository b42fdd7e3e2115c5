"""jackup beside NREL's WOMBAT, in one run. No timing is kept from one run to the next. peer.py finds WOMBAT.

Run: python benchmarks/bench_peer.py [farm] [decisions]
"""

import json
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import pandas as pd
import peer
from measuring import Run, run
from measuring import jackup as command

import jackup
from jackup.study.loading import DATA

LIFETIMES = 1000
# The tools stop turbines for different times, and a stopped turbine doesn't fail. The rest is a count's own spread.
ALLOWED_SHARE, ALLOWED_DEVIATIONS = 0.1, 3


def wombat(case: str, scratch: str, changes: dict[str, Any]) -> tuple[Run, dict[str, Any]]:
    done = run(*peer.command(f"{peer.DINWOODIE}/{case}.yaml", scratch, 1, changes))
    return done, json.loads(done.output.splitlines()[-1])


def our_weather(study: jackup.Study, path: Path) -> Path:
    """Thirteen years of the study's record, under the dates that WOMBAT's case expects. Leap years line up."""
    hourly = jackup.weather("nora10").hourly["1958":"1970"]
    weather = {
        "datetime": pd.date_range("2002-01-01", periods=len(hourly), freq="h"),
        "windspeed": hourly["wind_ms"].to_numpy(),
        "waveheight": hourly["wave_m"].to_numpy() * study.sites["reference"].weather.wave_scale,
    }
    pd.DataFrame(weather).to_csv(path, index=False, date_format="%Y-%m-%d %H:%M")
    return path


def like_ours(weather: Path) -> dict[str, Any]:
    """What makes WOMBAT's `base_100pct_reduction` our reference farm."""
    on_first_request = {"strategy_threshold": 1, "charter_days": 28}
    # Its vessel has one crew, which goes from job to job, so two stand for one of ours with four teams. With three in
    # all it falls behind, and its turbines are stopped too long to fail as often as ours.
    vessels = [["ctv1.yaml", 6], "fsv_requests.yaml", "hlv_requests.yaml"]
    return {
        "project/config/base_100pct_reduction.yaml": {"weather": str(weather), "service_equipment": vessels},
        "vessels/ctv1.yaml": {"equipment_rate": 1750 / 2, "port_distance": 50},
        "vessels/fsv_requests.yaml": on_first_request,
        "vessels/hlv_requests.yaml": on_first_request,
        # As it ships, a turbine that has had this major replacement never fails again, in any mode.
        "turbines/vestas_v90_100pct_reduction.yaml": {"turbine.failures.4.replacement": False},
    }


def lifetime(study: jackup.Study) -> tuple[float, jackup.Simulation]:
    """CPU seconds for each, on one thread, with the weather's preparation, the draws and the accounts."""
    jackup.simulate(study, lifetimes=2)
    began = time.process_time()
    result = jackup.simulate(study, lifetimes=LIFETIMES, jobs=1)
    return (time.process_time() - began) / LIFETIMES, result


def line(name: str, seconds: float, availability: float, cost: float, peak_mb: float) -> None:
    figures = f"{availability:.1%} available, £{cost / 1e7:.1f}m a year direct"
    print(f"  {name:<8}{seconds:10.4f} s of CPU a lifetime, {peak_mb:5.0f} MB, {figures}")


def check_failures(ours: dict[str, float], theirs: dict[str, int]) -> None:
    """Or the two would be timed on different farms."""
    apart = []
    for mode, mean in ours.items():
        count = theirs.get(mode.replace("_", " "), 0)
        print(f"  {mode:<20}{mean:8,.0f} failures in jackup,{count:7,} in WOMBAT")
        if abs(count - mean) > ALLOWED_SHARE * mean + ALLOWED_DEVIATIONS * math.sqrt(mean):
            apart.append(mode)
    if apart:
        raise SystemExit(
            f"The tools meet different numbers of {', '.join(apart)}, so no ratio would be fair."
        )


def farm(scratch: str) -> None:
    print("The reference farm, for 10 years")
    study = jackup.load_study(DATA / "reference_farm.yaml")
    seconds, ours = lifetime(study)
    peak_mb = command("simulate", DATA / "reference_farm.yaml", "--out", scratch).peak_mb
    direct = ours.cost["mean"][["vessels", "parts", "technicians"]].sum()
    line("jackup", seconds, ours.availability["mean"]["time"], direct, peak_mb)
    changes = like_ours(our_weather(study, Path(scratch) / "weather.csv"))
    done, theirs = wombat("base_100pct_reduction", scratch, changes)
    line("WOMBAT", theirs["cpu_seconds"], theirs["availability"], theirs["direct_cost"], done.peak_mb)
    by_mode = ours.to_dict()["by_mode"]
    check_failures({mode: by_mode[mode]["failures"]["mean"] for mode in study.failures}, theirs["failures"])
    print(f"  jackup is {theirs['cpu_seconds'] / seconds:,.0f} times as fast, core for core")


def decisions(scratch: str) -> dict[str, float]:
    """Gives the seconds of each. WOMBAT's failures here don't stop turbines, so they all come again."""
    print("Whole decisions beside one run of WOMBAT's major_replacements_only, as it ships")
    theirs, _ = wombat("major_replacements_only", scratch, {})
    print(f"  {'WOMBAT':<26}{theirs}")
    with tempfile.TemporaryDirectory() as empty:
        runs = {"decide, compiling first": command("decide", "--out", scratch, NUMBA_CACHE_DIR=empty)}
    runs["decide"] = command("decide", "--out", scratch, repeats=3)
    for name in ("yearly", "operating_farm"):
        runs[f"decide {name}"] = command("decide", DATA / f"{name}.yaml", "--out", scratch)
    for name, ours in runs.items():
        of_time, of_memory = ours.seconds / theirs.seconds, ours.peak_mb / theirs.peak_mb
        print(f"  {name:<26}{ours}: {of_time:.2f} of the time, in {of_memory:.2f} of the memory")
    return {name: each.seconds for name, each in (runs | {"WOMBAT": theirs}).items()}


if __name__ == "__main__":
    parts = {"farm": farm, "decisions": decisions}
    with tempfile.TemporaryDirectory() as folder:
        for part in sys.argv[1:] or parts:
            parts[part](folder)
