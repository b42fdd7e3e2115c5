"""Runs one project of a library that ships with WOMBAT, in WOMBAT's own environment, and prints its figures as JSON.

Arguments: the config's path under WOMBAT's `library`, a scratch folder, a seed, and JSON with the keys to change in
each file, as {"vessels/hlv.yaml": {"charter_days": 28}}. A dotted key reaches into lists and mappings.
"""

import json
import shutil
import sys
import time
from pathlib import Path

import pandas as pd
import yaml
from wombat import Simulation
from wombat.core.library import DINWOODIE


def edit(path: Path, changes: dict[str, object]) -> None:
    document = yaml.safe_load(path.read_text())
    for dotted, value in changes.items():
        *parents, key = (int(part) if part.isdigit() else part for part in dotted.split("."))
        block = document
        for parent in parents:
            block = block[parent]
        block[key] = value
    path.write_text(yaml.safe_dump(document, sort_keys=False))


def accounts(events: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Of each vessel that was called out. A tug's job is a visit to port."""
    found = {}
    for name, its in events.groupby("agent"):
        if call_outs := int((its.action == "mobilization").sum() + 1) // 2:  # logged as it leaves and arrives
            found[name] = {
                "jobs": its.action.isin(["repair complete", "maintenance complete", "unmooring"]).sum(),
                "call_outs": call_outs,
                "hire_days": its.duration[its.equipment_cost > 0].sum() / 24,
                "cost": its.equipment_cost.sum(),
            }
    return found


def figures(simulation: Simulation) -> dict[str, object]:
    """Totals over the whole run."""
    metrics, events = simulation.metrics, simulation.metrics.events
    failures = events[events.action == "repair request"]
    replaced = failures[failures.reason.str.contains("replacement")]
    costs = metrics.opex("project", by_category=True).iloc[0]
    return {
        "availability": metrics.time_based_availability("project", "windfarm").to_numpy().item(),
        "energy_availability": metrics.production_based_availability("project", "windfarm").to_numpy().item(),
        "substation_stopped": (metrics.operations[metrics.substation_id] == 0).to_numpy().mean(),
        "direct_cost": costs["OpEx"],
        "parts": costs["materials_cost"],
        "port": costs["port_fees"],
        "fixed": costs["operations"],
        "vessels": metrics.equipment_costs("project", by_equipment=True).iloc[0].to_dict(),
        "accounts": accounts(events),
        "failures": failures.reason.value_counts().to_dict(),
        "most_replacements_of_one_part": int(
            max(replaced.groupby(["system_id", "part_id"]).size(), default=0)
        ),
    }


if __name__ == "__main__":
    name, scratch, seed, changes = sys.argv[1:]
    config = DINWOODIE.parents[1] / name
    library = Path(shutil.copytree(config.parents[2], Path(scratch) / f"{config.stem}-{seed}"))
    for file, keys in json.loads(changes).items():
        edit(library / file, keys)
    began = time.process_time()
    simulation = Simulation(library, config.name, random_seed=int(seed))
    simulation.run()
    cpu_seconds = time.process_time() - began
    shutil.rmtree(library / "weather")
    print(json.dumps({"cpu_seconds": cpu_seconds} | figures(simulation), default=float))
