"""Tugs for a generated study, from dice of their own."""

from copy import deepcopy

from tests.simulators.operations.generated import Dice, hire_terms


def with_tugs(keys, seed):
    """They take some of the lifts and a mode of their own, which a crane does where a strategy has no tugs."""
    dice, keys = Dice(f"tugs {seed}"), deepcopy(keys)
    km = dice.one(0, 30, {name: dice.one(20, 60) for name in keys["sites"]})
    port = {"distance_km": km, "fee_per_day": 2e4, "fee_per_call": 5e4, "fee_per_year": 3e5}
    port |= dice.some(berths=[None, 2, 3], crane_hours=[None, [6, 18], [0, 7], [15, 24]])
    tugs = {"type": "tow", "value": 3e7, "mobilisation_cost": 5e4, "speed_knots": 12, "tow_speed_knots": 3}
    tugs |= dice.some(disconnect_hours=[0, 2.5], reconnect_hours=[4, 12], max_wave_m=[None, 1.5, 2])
    keys["vessels"] |= {"tugs": tugs | {"port": port}, "crane": {"type": "lift", "value": 5e7}}
    for mode in keys["failures"].values():
        if keys["vessels"][mode["vessel"][0]]["type"] == "lift" and "part_of" not in mode:
            mode["vessel"] = dice.one(mode["vessel"], ["tugs", *mode["vessel"]], [*mode["vessel"], "tugs"])
    keys["failures"]["towed"] = {"vessel": ["tugs", "crane"], "parts_cost": 1e5} | dice.some(
        rate=[3, 8], repair_hours=[20.5, 150, 400], output_lost=[None, None, 0.4], parts_lead_days=[None, 20]
    )
    first = hire_terms(dice)
    for number, strategy in enumerate(keys["strategies"].values()):
        if number == 1:
            strategy["vessels"]["crane"] = {"hire": "spot", "lead_days": 5}
        else:
            strategy["vessels"]["tugs"] = dice.one(first, hire_terms(dice))
    return keys
