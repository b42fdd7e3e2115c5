"""Studies drawn at random: every kind of hire, yearly reviews, and small and large backlogs."""

import random
from datetime import date, timedelta

from tests.decision.studies import node, price, rate, study

KINDS = ("spot", "campaign", "term", "own")


def hire(draw, kind, failures_a_year):
    """Priced around the point at which it ties with the others, so that policies have something to choose."""
    a_day = failures_a_year * draw.uniform(2000, 6000)
    lead = draw.choice([0, 30, 60, 60, 200, 500, {"low": 20, "likely": 60, "high": 200}])
    count = draw.choice([1, 1, 1, 1, 2])
    if kind == "spot":
        keys = {"lead_days": lead, "batch": draw.choice([1, 1, 2, 3, 6]), "count": count}
        keys["min_days"] = draw.choice([0, 14, 14, 40, 150, 900])
        keys |= maybe(draw, 0.5, max_wait_days=draw.choice([120, 365]))
        keys |= maybe(draw, 0.2, months=[4, 5, 6, 7, 8, 9])
        keys |= maybe(draw, 0.9 if keys["min_days"] > 100 else 0.3, day_rate=a_day * draw.uniform(1.5, 4))
    elif kind == "campaign":
        # From a third of the days that the failures need, which swamps the farm, to twice as many.
        days = min(max(round(4 * failures_a_year * draw.uniform(0.3, 2)), 3), 170)
        keys = {
            "days": days,
            **draw.choice([{"start_month": 6}, {"start_month": 12}, {"start_months": [3, 9]}]),
        }
    elif kind == "term":
        keys = {"lead_days": lead, **maybe(draw, 0.8, day_rate=a_day), **maybe(draw, 0.2, indexed=True)}
        keys |= maybe(draw, 0.5, commit_years=draw.choice([1, 2.5, 5]), **maybe(draw, 0.5, exit_share=0.3))
    else:
        keys = {
            "running_cost_per_day": a_day / 2,
            "lead_days": lead,
            "resale_loss": draw.choice([0, 0.05, 0.2]),
        }
        keys |= maybe(draw, 0.3, charter_out={"day_rate": a_day / 2, "utilisation": 0.4})
    return {"hire": kind, **keys}


def maybe(draw, chance, **keys):
    return keys if draw.random() < chance else {}


def strategy(draw, kind, failures_a_year):
    keys = {"vessels": {"jackup": hire(draw, kind, failures_a_year)}}
    keys |= maybe(draw, 0.2, switch_cost=draw.uniform(1e5, 2e6))
    seen = {"share_seen": draw.choice([0.4, 0.9]), "days_ahead": draw.choice([30, 120, 400])}
    keys |= maybe(draw, 0.15, monitoring=seen | {"cost_per_turbine_year": 5000})
    contract = {
        "fee_per_turbine_year": draw.uniform(1e5, 4e5),
        "availability_guarantee": draw.choice([0, 0.96]),
    }
    return keys | maybe(draw, 0.1, contract=contract | maybe(draw, 0.5, liability_cap=1e6))


def failure_mode(draw, rate_a_year, life_years):
    keys = {
        "repair_hours": draw.choice([24, 52, 80]),
        "vessel": "jackup",
        "parts_cost": draw.choice([0, 3e5]),
    }
    keys |= maybe(draw, 0.2, parts_lead_days=90) | maybe(draw, 0.1, output_lost=0.5)
    if draw.random() < 0.5:
        return keys | {"rate": rate_a_year}
    shape = draw.choice([0.6, 2])
    curve = [{"shape": shape, "coefficient": rate_a_year * life_years ** (1 - shape)}]
    return keys | {"life_curve": curve} | maybe(draw, 0.25, renewed=True)


def uncertainties(draw, life_years):
    year = draw.randrange(1, life_years)
    moves = maybe(draw, 0.5, transition=[[0.8, 0.2], [0.3, 0.7]])
    learning = draw.choice([{}, {}, {"known_from_year": year}, {"learn_from_failures": False}])
    return (
        maybe(draw, 0.6, r=rate(factors=(0.5, 1.75), **learning))
        | maybe(draw, 0.3, p=price(factors=(0.7, 1.45), known_from_year=year, **moves))
        | maybe(draw, 0.25, d=node("day_rate", factors=(0.7, 1.45), known_from_year=year, **moves))
    )


def generated(seed):
    draw = random.Random(seed)
    turbines, life_years = draw.choice([4, 15, 30, 60, 100]), draw.randrange(5, 13)
    rates = [draw.uniform(0.03, 0.2) for _ in range(draw.choice([1, 1, 2]))]
    kinds = [KINDS[seed % len(KINDS)], *draw.choices(KINDS, k=draw.choice([1, 1, 2]))]
    strategies = {f"s{n}": strategy(draw, kind, turbines * sum(rates)) for n, kind in enumerate(kinds)}
    later = sorted(draw.sample(range(1, life_years), draw.randrange(4)))
    keys = study(
        turbines=turbines,
        strategies=strategies,
        life_years=life_years,
        reviews=draw.choice(["yearly", "yearly", [0, *later]]),
        discount_rate=draw.choice([0, 0.06]),
        failures={f"m{n}": failure_mode(draw, each, life_years) for n, each in enumerate(rates)},
        uncertainties=uncertainties(draw, life_years),
        seed=seed,
    )
    keys["vessels"]["jackup"] |= {"value": 6e6 * turbines * sum(rates)} | maybe(draw, 0.3, work="cumulative")
    if draw.random() < 0.1:
        keys["sites"]["next"] = keys["sites"]["sea"] | {"turbines": turbines // 2, "start_year": 2}
    add_deals(random.Random(f"deals {seed}"), keys, turbines * sum(rates))
    if draw.random() < 0.07:
        add_crews(keys)
    add_clubs_and_shifts(keys, random.Random(f"clubs {seed}"))
    add_spares_and_last_years(keys, random.Random(f"spares {seed}"))
    add_tugs(keys, random.Random(f"tugs {seed}"), turbines * sum(rates))
    add_continuous_belief(keys["uncertainties"], random.Random(f"beliefs {seed}"))
    add_ranges(keys, random.Random(f"ranges {seed}"))
    add_grid(keys, random.Random(f"grid {seed}"))
    add_insurance(keys, random.Random(f"insurance {seed}"), turbines * sum(rates))
    add_inflation(keys, random.Random(f"inflation {seed}"))
    if "minor" in keys["failures"]:
        waits = {"output_lost": 0, "stopped_until_done": True, "repair_hours": 15}
        keys["failures"]["minor"] |= maybe(random.Random(f"stopping {seed}"), 0.4, **waits)
    keys |= maybe(random.Random(f"fixed costs {seed}"), 0.15, fixed_cost_per_turbine_year=5e4)
    return keys | maybe(draw, 0.15, risk_tolerance=2e6 * turbines * sum(rates) * draw.uniform(1, 4))


def add_continuous_belief(nodes, draw):
    """In place of the states of the failure rate."""
    if "r" in nodes and draw.random() < 0.35:
        node = nodes["r"]
        del node["states"]
        node["factor"] = draw.choice([{"mean": 1, "sd": 0.5}, {"p10": 0.7, "p90": 1.4}])
        node |= maybe(draw, 0.5, each=draw.choice([["mode"], ["mode", "site"]]), shared=draw.choice([0, 0.5]))
        node |= maybe(draw, 0.4 * ("known_from_year" not in node), drift_per_year=draw.choice([0.05, 0.15]))


def add_clubs_and_shifts(keys, draw):
    for each in keys["strategies"].values():
        terms = each["vessels"]["jackup"]
        if terms["hire"] in ("term", "own") and draw.random() < 0.15:
            others = draw.choice([{"transit_hours": 12}, {"turbines": 150}, {"jobs_per_year": 20}])
            terms |= {"share": draw.choice([0.1, 0.25, 0.5])} | maybe(draw, 0.5, others=others)
        if "boat" in each["vessels"]:
            each |= maybe(draw, 0.4, second_shift={"technicians": 2, "cost_per_year": 7e4})
    if "boat" in keys["vessels"]:
        keys["vessels"]["boat"] |= maybe(draw, 0.5, distance_km=0, port_calls={"every_days": 14, "hours": 24})


def add_tugs(keys, draw, failures_a_year):
    """Some strategies tow the first mode. They keep the jack-up, for any other."""
    if draw.random() < 0.15:
        port = {"distance_km": 80, "berths": draw.choice([1, 3]), "crane_hours": [6, 18], "fee_per_day": 2e4}
        port |= maybe(draw, 0.5, fee_per_call=1e5, fee_per_year=failures_a_year * 5e4)
        tugs = {"type": "tow", "speed_knots": 12, "tow_speed_knots": 4, "max_wave_m": 2.5, "port": port}
        tugs |= {"disconnect_hours": 4, "reconnect_hours": 6, "mobilisation_cost": 1e5}
        keys["vessels"]["tugs"] = tugs | {"value": 4e6 * failures_a_year}
        keys["failures"]["m0"]["vessel"] = ["tugs", "jackup"]
        for each in keys["strategies"].values():
            each["vessels"] |= maybe(draw, 0.5, tugs=hire(draw, draw.choice(KINDS), failures_a_year))


def add_spares_and_last_years(keys, draw):
    if draw.random() < 0.25:
        keys["failures"]["m0"] |= {
            "parts_cost": draw.choice([3e5, 1e6]),
            "parts_lead_days": draw.choice([90, 400]),
        }
        shares = {"holding_share_per_year": draw.choice([0, 0.1]), "resale_share": draw.choice([0, 0.6])}
        for each in keys["strategies"].values():
            each |= maybe(draw, 0.6, spares={"m0": {"stock": draw.choice([1, 2, 5]), **shares}})
    for each in keys["strategies"].values() if draw.random() < 0.25 else ():
        each |= maybe(draw, 0.7, repair_while_it_pays=True)


def add_deals(draw, keys, failures_a_year):
    """Frameworks, and contracts with a scope."""
    for each in keys["strategies"].values():
        terms = each["vessels"]["jackup"]
        if terms["hire"] == "spot" and draw.random() < 0.4:
            terms |= {"lead_days": 15, "retainer_per_year": failures_a_year * draw.uniform(3e4, 3e5)}
            terms |= {"commit_years": draw.choice([1, 2.5, 5])} | maybe(draw, 0.3, exit_share=0.4)
            terms |= maybe(draw, 0.2, indexed=True)
        if contract := each.get("contract"):
            contract |= maybe(draw, 0.5, covers=draw.choice(["parts", "vessels"]))
            contract |= maybe(draw, 0.4, modes=["m0"]) | maybe(draw, 0.4, guarantee_by="energy")


def add_grid(keys, draw):
    """The jack-up mends it too, so that its faults meet batches, seasons and contracts."""
    if draw.random() < 0.15:
        layout = {
            "strings": 2,
            "rings": draw.random() < 0.3,
            "substations": 1,
            "export_cables": draw.choice([1, 2]),
        }
        keys["sites"] = {name: site | layout for name, site in keys["sites"].items()}
        repair = {"repair_hours": 48, "parts_cost": 3e5, "vessel": "jackup"}
        keys["failures"] |= {
            "array": repair | {"part_of": "array_cable", "rate": 0.01},
            "transformer": repair | {"part_of": "substation", "rate": 0.05, "output_lost": 0.5},
            "export": repair | {"part_of": "export_cable", "rate": 0.05},
        }


def add_insurance(keys, draw, failures_a_year):
    """Of the grid if there is one, and else of the first mode."""
    has_grid = "export" in keys["failures"]
    for each in keys["strategies"].values() if draw.random() < (0.6 if has_grid else 0.12) else ():
        cover = {"premium_per_year": failures_a_year * draw.uniform(1e5, 6e5)}
        cover |= {"deductible": draw.choice([0, 3e5]), "waiting_days": draw.choice([0, 30, 90])}
        cover |= maybe(draw, 0.6, limit=draw.choice([5e5, 5e6])) | maybe(draw, 0.3, indemnity_days=180)
        each |= maybe(draw, 0.6, insurance=cover if has_grid else cover | {"modes": ["m0"]})


def add_ranges(keys, draw):
    if draw.random() < 0.1:
        for site in keys["sites"].values():
            site["weather"] = site["weather"] | {"uncertain": True}
    if draw.random() < 0.12:
        together = maybe(draw, 0.5, moves_with={"electricity_price": draw.uniform(-0.9, 0.9)})
        keys["ranges"] = (
            {"electricity_price": {"p10": 80, "p90": 170}}
            | maybe(draw, 0.6, **{"jackup.max_wave_m": {"low": 2, "high": 3}})
            | maybe(draw, 0.6, **{"jackup.move_hours": {"low": 4, "likely": 8, "high": 30}})
            | maybe(draw, 0.6, **{"vessels.jackup.mobilisation_cost": {"low": 2e5, "high": 9e5} | together})
        )


def add_inflation(keys, draw):
    """A calendar from 1 January leaves the seasons as they were."""
    if draw.random() < 0.25:
        keys.setdefault("commissioned", "2020-01-01")
        keys |= {"inflation": draw.choice([0.02, 0.08]), "financial_year_starts": draw.choice([1, 4, 7])}
        for each in keys["strategies"].values():
            terms = each["vessels"]["jackup"]
            priced = [terms] * ("day_rate" in terms or terms["hire"] == "own")
            for block in (*priced, *filter(None, map(each.get, ("contract", "monitoring")))):
                block |= maybe(draw, 0.6, follows_inflation=False)


def add_crews(keys):
    keys["vessels"]["boat"] = {"type": "crew", "speed_knots": 20, "max_wave_m": 1.5}
    keys["failures"]["minor"] = {"rate": 1, "repair_hours": 6, "technicians": 2, "vessel": "boat"}
    keys["technicians"] = {"count": 8, "cost_per_year": 6e4}
    for site in keys["sites"].values():
        site["distance_km"] = 30
    for each in keys["strategies"].values():
        each["vessels"]["boat"] = {"hire": "term", "day_rate": 1750}


def open_terms(draw, terms):
    """A list of values for one or two of the terms of a hire."""
    lists = {
        "spot": {"batch": [1, 2, 4], "max_wait_days": [None, 90]},
        "campaign": {"days": [terms.get("days", 0) * share + 1 for share in (1, 0.5, 0.25)]},
    }.get(terms["hire"], {}) | {"count": [1, 2]}
    chosen = draw.sample(sorted(lists), min(len(lists), 2))
    return {key: draw.sample(lists[key], len(lists[key])) for key in chosen}


def running(draw, keys):
    """The same farm on some day in the first half of its life, under a deal that ends on any day."""
    commissioned, name = date(2015, draw.randrange(1, 13), 1), draw.choice(list(keys["strategies"]))
    day = commissioned + timedelta(draw.randrange(30, 180 * keys["life_years"]))
    hires = keys["strategies"][name]["vessels"]
    years = min(2, *(each.get("commit_years", 2) for each in hires.values()))
    until = day + timedelta(draw.randrange(30, int(360 * years)))
    today = {"date": str(day), "strategy": name, "committed_until": str(until)}
    today |= maybe(draw, 0.6, down={"m0": draw.randrange(1, 4)}) | maybe(draw, 0.3, stock={"m0": 1})
    if hires["jackup"]["hire"] == "spot":
        today |= maybe(draw, 0.5, on_order={"jackup": str(day + timedelta(draw.randrange(-10, 60)))})
    return keys | {"commissioned": str(commissioned), "today": today}
