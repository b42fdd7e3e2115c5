"""Clubs, second shifts and port calls for a generated study, from dice of their own."""

from copy import deepcopy

from tests.simulators.operations.generated import Dice


def with_clubs_and_shifts(keys, seed):
    dice, keys = Dice(f"clubs {seed}"), deepcopy(keys)
    for name, vessel in keys["vessels"].items():
        if vessel["type"] == "lift":
            _add_clubs(dice, keys, name)
        elif vessel.get("distance_km") == 0 and dice.random() < 0.7:
            vessel["port_calls"] = {"every_days": dice.one(4, 14), "hours": dice.one(9, 18, 24, 50)}
    for strategy in keys["strategies"].values():
        crews = [name for name in strategy["vessels"] if keys["vessels"][name]["type"] == "crew"]
        opens, closes = keys.get("technicians", {}).get("shift_hours", (0, 24))
        if crews and closes < 24 and dice.random() < 0.6:
            hours, vessels = [None, [closes + 1, opens]], [None, None, crews[-1:]]
            strategy["second_shift"] = dice.some(technicians=[4, 9], shift_hours=hours, vessels=vessels)
    return keys


def _add_clubs(dice, keys, vessel):
    """Strategies often have the same one, so that it runs through a switch."""
    others = [
        None,
        {"transit_hours": 6.5},
        {"turbines": 7, "transit_hours": 30},
        {"jobs_per_year": 25, "transit_hours": 3},
        {"jobs_per_year": 12, "repair_hours": 30},
    ]
    clubs = [dice.some(share=[0.1, 0.3, 0.5], others=others) for _ in range(2)]
    for strategy in keys["strategies"].values():
        terms = strategy["vessels"].get(vessel)
        if terms and terms["hire"] in ("term", "own"):
            strategy["vessels"][vessel] = terms | dice.one({}, clubs[0], clubs[0], clubs[1])
