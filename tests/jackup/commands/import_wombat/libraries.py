"""A small made-up WOMBAT library, as files to change and then write."""

from pathlib import Path

from ruamel.yaml import YAML

CONFIG = "project/config/farm.yaml"
LAYOUT = "project/plant/layout.csv"


def failure(description, scale, equipment, **keys):
    usual = {"shape": 1, "time": 10, "materials": 500, "operation_reduction": 1}
    return {"description": description, "scale": scale, "service_equipment": equipment} | usual | keys


def service(description, frequency, equipment, **keys):
    usual = {"time": 6, "materials": 100}
    return {"description": description, "frequency": frequency, "service_equipment": equipment} | usual | keys


def vessel(name, capability, **keys):
    usual = {"equipment_rate": 2000, "speed": 37.04, "strategy": "scheduled", "onsite": True}
    return {"name": name, "capability": capability, "max_waveheight_repair": 1.5} | usual | keys


def crane(name="Crane", capability="LCN", **keys):
    usual = {
        "equipment_rate": 100000, "strategy": "requests", "strategy_threshold": 2, "charter_days": 15,
        "mobilization_days": 30, "mobilization_cost": 400000, "workday_start": 0, "workday_end": 24, "onsite": False,
    }  # fmt: skip
    return vessel(name, capability, **usual | keys)


def files():
    """Five 2 MW turbines, on strings of three and two."""
    rows = [
        f"T{string}{order},S,turbine,{string},{order},turbine.yaml,array.yaml"
        for string, order in ((1, 1), (0, 2), (0, 0), (0, 1), (1, 0))
    ]
    header = "id,substation_id,type,string,order,subassembly,upstream_cable"
    return {
        CONFIG: {
            "name": "Little farm", "layout": "layout.csv", "weather": "sea.csv", "port_distance": 20,
            "service_equipment": [["boat.yaml", 2], "crane.yaml"], "workday_start": 8, "workday_end": 18,
            "start_year": 2001, "end_year": 2004, "project_capacity": 10, "inflation_rate": 0,
            "fixed_costs": {"labor": 10, "insurance": 4, "marine_management": 1},
        },
        LAYOUT: "\n".join([header, "S,S,substation,,,substation.yaml,export.yaml", *rows]),
        "turbines/curve.csv": "windspeed_ms,power_kw\n0,0\n4,100\n12,2000\n25,2000\n26,0",
        "turbines/turbine.yaml": {
            "capacity_kw": 2000, "capex_kw": 1000, "power_curve": {"file": "curve.csv"},
            "drive": {
                "failures": [
                    failure("reset", 0.5, "CTV", operation_reduction=0),
                    failure("gearbox", 8, "LCN", materials=0.1, time=48),
                ],
                "maintenance": [service("oil", 730, "CTV")],
            },
        },
        "substations/substation.yaml": {
            "capacity_kw": 10000, "capex_kw": 100,
            "transformer": {"failures": [failure("winding", 50, "CTV", operation_reduction=0.5)]},
        },
        "cables/array.yaml": {"failures": [failure("array fault", 100, "LCN")]},
        "cables/export.yaml": {"failures": [failure("n/a", 0, "CAB", shape=0)]},
        "vessels/boat.yaml": vessel("Boat", "CTV"),
        "vessels/crane.yaml": crane(),
    }  # fmt: skip


def write(library, root=Path("library"), config=CONFIG):
    for name, content in library.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            (root / name).write_text(content + "\n", encoding="utf-8")
        else:
            YAML().dump(content, root / name)
    return root / config
