"""Run IEA Wind Task 26 and WOMBAT's default projects, and put the results in docs/validation.md.

Run: python -m examples.validate_present_day [FOLDER]

WOMBAT is found as benchmarks/peer.py says. Its runs take a minute each, and are kept in FOLDER if one is given.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

import jackup
from benchmarks import peer
from examples.validate import changed, rewrite

YEARS, LIFETIMES, SEEDS = 10, 200, {"fixed": (1, 2, 3, 4), "floating": (1, 2, 3)}
TEMPORARY = tempfile.TemporaryDirectory()
SCRATCH = Path(TEMPORARY.name)
RUNS = Path(sys.argv[1]) if sys.argv[1:] else SCRATCH

# NOWIcob's and ECN's, in per cent and €m a year. From Smart et al. (2016), as WOMBAT's code comparison gives them.
TASK_26 = {
    "Time availability": (93.3, 94.9), "Energy availability": (92.6, 94.8), "Technicians": (3.0, 2.3),
    "Parts": (7.8, 7.9), "Crew vessels": (3.8, 1.8), "Jack-up": (9.5, 15.5), "Diving vessel": (1.1, 0.9),
    "Cable layer": (0.1, 0.1), "Total": (25.4, 28.4),
}  # fmt: skip
# By how a vessel's name starts.
VESSELS = {
    "Crew vessels": ("crew", "ctv"), "Jack-up": ("heavy", "jackup"), "Tugs": "tugboat", "Anchor handler": "anchor",
    "Cable layer": "cable", "Diving vessel": "diving",
}  # fmt: skip
DIVING = "diving_support_vessel"
OWN_TIME, OTHERS = "Time availability, turbines' own", "Port, fixed costs and labour"
ROWS = ("Time availability", OWN_TIME, "Energy availability", *VESSELS, "Parts", OTHERS, "Total")


def by_kind(costs):
    kinds = {
        kind: [name for name in costs if name.lower().startswith(start)] for kind, start in VESSELS.items()
    }
    return {kind: sum(costs[name] for name in names) for kind, names in kinds.items() if names}


def ours(study):
    """Availability in per cent, and millions a year."""
    result = jackup.simulate(study, lifetimes=LIFETIMES)
    cost, vessels = result.cost["mean"], result.by_vessel.xs("mean", axis=1, level=1)
    port = vessels.get("port_fees", 0 * vessels["cost"]).fillna(0)
    costs = by_kind(dict(vessels["cost"] - port)) | {
        "Parts": cost["parts"],
        "Technicians": cost["technicians"],
    }
    costs |= {
        OTHERS: port.sum() + cost["fees"] + cost["technicians"],
        "Total": cost["total"] - cost["lost_revenue"],
    }
    time, energy = result.availability["mean"][["time", "energy"]]
    return in_units(
        {"Time availability": time, OWN_TIME: time, "Energy availability": energy}, costs, study.life_years
    )


def in_units(shares, costs, years):
    return pd.concat([100 * pd.Series(shares), pd.Series(costs) / years / 1e6])


def task_26_table():
    library = peer.library() / "code_comparison" / "iea26"
    for path in (*library.glob("weather/*.pqt"), *library.glob("turbines/*.csv")):
        shutil.copy(path, SCRATCH)
    study = jackup.load_study(shutil.copy(Path(__file__).with_name("iea_task_26.yaml"), SCRATCH))
    cases = {
        "Ours": study,
        "With 2 teams on a vessel": changed(study, ["vessels", "ctv", "max_teams"], 2),
        "With the jack-up called for 3 jobs": hired(study, "jackup", batch=3),
    }
    results = [ours(case) for case in cases.values()]
    yield "%, and €m a year", "NOWIcob", "ECN", *cases
    for row, published in TASK_26.items():
        first, *others = (f"{result[row]:.1f}" for result in results)
        yield row, *(f"{figure:.1f}" for figure in published), f"**{first}**", *others


def hired(study, vessel, **terms):
    for key, value in terms.items():
        study = changed(study, ["strategies", next(iter(study.strategies)), "vessels", vessel, key], value)
    return study


def wombat(name, config, seed, changes):
    if not (kept := RUNS / f"{name}.json").exists():
        output = subprocess.check_output(peer.command(config, SCRATCH / name, seed, changes), text=True)
        kept.write_text(output.splitlines()[-1])
    return json.loads(kept.read_text())


def config_of(project):
    """Cut to its first years."""
    config = YAML(typ="safe").load(peer.library() / f"default/project/config/base_osw_{project}.yaml")
    return config | {"end_year": config["start_year"] + YEARS - 1}


@cache
def theirs(project):
    """A row for each seed."""
    config, rows = f"project/config/base_osw_{project}.yaml", []
    for seed in SEEDS[project]:
        changes = {config: {"end_year": config_of(project)["end_year"]}}
        run = wombat(f"base_osw_{project}-{YEARS}y-{seed}", f"default/{config}", seed, changes)
        shares = {"Time availability": run["availability"], "Energy availability": run["energy_availability"]}
        shares[OWN_TIME] = run["availability"] / (1 - run["substation_stopped"])
        costs = {"Parts": run["parts"], OTHERS: run["port"] + run["fixed"], "Total": run["direct_cost"]}
        rows.append(in_units(shares, by_kind(run["vessels"]) | costs, YEARS))
    return pd.DataFrame(rows)


@cache
def imported(project):
    """Undiscounted, and on the same weather in the same order as WOMBAT."""
    config = SCRATCH / f"{project}.yaml"
    YAML().dump(config_of(project) | {"library": str(peer.library() / "default")}, config)
    study = jackup.load_study(jackup.import_wombat(config, SCRATCH / project, discount_rate=0).study)
    return changed(study, ["sites", "farm", "weather", "model"], "replay")


def gap(project, figures, row):
    mean = theirs(project)[row].mean()
    points, share = round(figures[row] - mean, 1) + 0, round(100 * (figures[row] / mean - 1))
    return (f"{points:+.1f}" if "availability" in row else f"{share:+} %").replace("-", "−")


def wombat_table():
    yield "%, and $m a year", "Fixed: WOMBAT", "Ours", "Gap", "Floating: WOMBAT", "Ours", "Gap"
    results = {project: ours(imported(project)) for project in SEEDS}
    for row in ROWS:
        cells = []
        for project, figures in results.items():
            if (runs := theirs(project).get(row)) is None:
                cells += ["", "", ""]
            else:
                digits = 2 if runs.mean() < 2 else 1
                spread = f"{runs.mean():.{digits}f} ± {runs.sem():.{digits}f}"
                cells += [spread, f"**{figures[row]:.{digits}f}**", gap(project, figures, row)]
        yield row, *cells


def restarted_each_night(study):
    for kind in ("failures", "services"):
        for name in getattr(study, kind):
            study = changed(study, [kind, name, "stopped_until_done"], False)
    return study


def with_four_rounds_of_diving(study):
    """WOMBAT's first is due after one interval, and ours at once."""
    for name, service in study.services.items():
        if DIVING in service.vessel:
            study = changed(study, ["services", name, "per_year"], 4 / YEARS)
    return study


def rules_table():
    """The gaps with one rule of the import switched at a time. None of these is adopted."""
    rules = {
        "None": lambda study: study,
        "Crews restart each night what they stopped": restarted_each_night,
        "The diving vessel has one team": lambda study: changed(study, ["vessels", DIVING, "max_teams"], 1),
        "Four rounds of diving, not five": with_four_rounds_of_diving,
        "Tugs leave at a daily check, half a day later": lambda study: (
            hired(study, "tugboat", min_days=10.5) if "tugboat" in study.vessels else None
        ),
    }
    shown = {
        "fixed": ("Energy availability", "Diving vessel"),
        "floating": ("Energy availability", "Diving vessel", "Tugs"),
    }
    yield (
        "Rule switched",
        *(f"{project.title()}: {row.lower()}" for project, rows in shown.items() for row in rows),
    )
    for name, switch in rules.items():
        cells = []
        for project, rows in shown.items():
            figures = ours(study) if (study := switch(imported(project))) else None
            cells += ["" if figures is None else gap(project, figures, row) for row in rows]
        yield name, *cells


def defect_table():
    """80 turbines for 2 years, with one failure that comes twice a year and takes an hour to mend."""
    case = "major_replacements_only_100pct_reduction"
    failure = {"description": "replacement", "scale": 0.5, "shape": 1, "time": 1, "materials": 0, "level": 1}
    failure |= {"service_equipment": "CTV", "operation_reduction": 1}
    yield "`replacement`", "Failures, of about 320 expected", "Most on one turbine"
    for flag in ("false", "true"):
        changes = {
            f"project/config/{case}.yaml": {"end_year": 2004, "service_equipment": ["ctv1.yaml"]},
            f"turbines/vestas_v90_{case}.yaml": {
                "turbine.failures": [failure | {"replacement": flag == "true"}]
            },
        }
        run = wombat(f"defect-{flag}", f"{peer.DINWOODIE}/{case}.yaml", 1, changes)
        yield f"`{flag}`", str(run["failures"]["replacement"]), str(run["most_replacements_of_one_part"])


if __name__ == "__main__":
    RUNS.mkdir(parents=True, exist_ok=True)
    rewrite(task_26_table, wombat_table, rules_table, defect_table)
