"""`decide` with continuous beliefs and ranges, beside the yearly example: a running farm, and a new one.

Run: python benchmarks/bench_beliefs.py
"""

import tempfile
from pathlib import Path
from typing import Any

import measuring
from ruamel.yaml import YAML

from jackup.data import DATA

SHARES = {"gearbox": 0.4, "generator": 0.3, "blade": 0.15, "main_bearing": 0.15}


def uncertain_throughout() -> dict[str, Any]:
    """The yearly example, with its failures split among four modes that each have a factor, and ten ranges."""
    study = YAML(typ="safe").load(DATA / "yearly.yaml")
    curve = study["failures"]["major_component"]["life_curve"]
    study["failures"] = {
        mode: {
            "life_curve": [phase | {"coefficient": share * phase["coefficient"]} for phase in curve],
            "repair_hours": 52,
            "parts_cost": 400_000,
            "vessel": "jackup",
        }
        for mode, share in SHARES.items()
    }
    study["uncertainties"]["failure_rate"] = {
        "factor": {"mean": 1, "sd": 0.5},
        "each": ["mode"],
        "shared": 0.5,
    }
    study["ranges"] = {
        **{f"failures.{mode}.repair_hours": {"low": 40, "likely": 52, "high": 120} for mode in SHARES},
        **{f"failures.{mode}.parts_cost": {"p10": 200_000, "p90": 600_000} for mode in SHARES},
        "vessels.jackup.max_wave_m": {"low": 2, "high": 3},
        "vessels.jackup.mobilisation_cost": {"low": 300_000, "high": 600_000},
    }
    return study


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        uncertain = Path(scratch) / "uncertain.yaml"
        YAML(typ="safe").dump(uncertain_throughout(), uncertain)
        measuring.jackup("decide", "--lifetimes", 2, "--no-report", "--out", scratch)  # compiles, if it must
        yearly = measuring.jackup("decide", DATA / "yearly.yaml", "--out", scratch)
        print(f"{'The yearly example':<36}{yearly}", flush=True)
        for name, path in (
            ("The operating farm", DATA / "operating_farm.yaml"),
            ("Four continuous modes, ten ranges", uncertain),
        ):
            run = measuring.jackup("decide", path, "--out", scratch)
            print(f"{name:<36}{run}, {run.cpu_seconds / yearly.cpu_seconds:.2f} times its CPU", flush=True)
