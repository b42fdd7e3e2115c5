"""Cables and substations for a generated study, from dice of their own."""

from copy import deepcopy

from tests.simulators.operations.generated import Dice


def with_grid(keys, seed):
    """Each of the grid's modes and services is a copy of one of the turbines'."""
    dice, keys = Dice(f"grid {seed}"), deepcopy(keys)
    for site in keys["sites"].values():
        site |= _layout(dice, site["turbines"] + dice.one(0, 2, 3))
    turbines_modes = list(keys["failures"].values())
    for part in ("array_cable", "substation", "export_cable", dice.one("array_cable", "substation")):
        mode = dice.choice(turbines_modes) | {"part_of": part}
        mode["output_lost"] = dice.one(1, 1, 0) if part == "array_cable" else dice.one(1, 0.5, 0.25, 0)
        mode |= dice.some(output_lost_at_work=[None, None, 1], parts_lead_days=[None, 0, 60])
        if "rate" in mode and part != "substation" and dice.one(True, False):
            mode["rate_per_km"] = mode.pop("rate") / 4
        keys["failures"][f"{part}{len(keys['failures'])}"] = mode
    for name, service in list(keys["services"].items()):
        part = dice.one("array_cable", "substation", "export_cable")
        keys["services"][f"{name}_of_grid"] = (
            service | {"part_of": part} | dice.some(output_lost_at_work=[None, 1])
        )
    for strategy in keys["strategies"].values():
        for block in ("monitoring", "contract"):
            if block in strategy and dice.random() < 0.4:
                strategy[block] = strategy[block] | {"modes": dice.sample(list(keys["failures"]), 3)}
        if dice.random() < 0.3:
            strategy.setdefault("spares", {})[dice.choice(list(keys["failures"])[-4:])] = {"stock": 1}
    return keys


def _layout(dice, turbines):
    several = turbines > 2
    strings = dice.one(2, [1, turbines - 1], [turbines - 1, 1]) if several and dice.random() < 0.7 else 1
    cables = dice.one(1, 2, 2)
    return {
        "turbines": turbines,
        "strings": strings,
        "rings": dice.one(False, False, True, [1]),
        "substations": 1 if strings == 1 else dice.one(1, 2),
        "export_cables": cables,
        "array_cable_km": [dice.one(0.5, 1, 3) for _ in range(turbines)],
        "export_cable_km": 4,
        **dice.some(export_capacity_mw=[None, None, 4 * turbines, [5 * turbines, 5 * turbines / 3][:cables]]),
    }
