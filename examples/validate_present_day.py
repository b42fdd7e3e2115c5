"""Run IEA Wind Task 26 and WOMBAT's default projects, and put the results in docs/validation.md.

Run: python -m examples.validate_present_day [FOLDER]

WOMBAT is found as benchmarks/peer.py says. Its runs take a quarter of an hour, and are kept in FOLDER if given.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from ruamel.yaml import YAML

import jackup
from benchmarks import peer
from examples.validate import changed, rewrite

YEARS, LIFETIMES, SEEDS = 10, 200, {"fixed": (1, 2, 3, 4), "floating": (1, 2, 3)}
OUR_SEEDS = range(1, 9)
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
OWN_TIME, OTHERS = "Time availability, turbines' own", "Port, fixed costs and labour"
ROWS = ("Time availability", OWN_TIME, "Energy availability", *VESSELS, "Parts", OTHERS, "Total")

# Those of benchmarks/peer_rules.py.
SWITCHES = {
    "keep_every_job": "No job is lost",
    "serve_by_the_calendar": "The first round is due at once",
    "leave_in_mid_job": "It leaves in mid-job when its charter ends",
    "do_one_job_a_day": "One job a day, in both tools",
    "release_tugs_on_time": "Idle tugs leave on the hour, and not at a daily check",
    "wait_for_each_tow": "Each tow waits for its window",
    "queue_for_the_tug_on_hire": "A second tug comes only when two turbines wait",
}


class Trace(NamedTuple):
    code: str
    file: str  # of the config's one vessel. Tugs come with the port, but WOMBAT needs a vessel here
    projects: tuple[str, ...]
    seeds: int
    switches: tuple[str, ...]


TRACES = {
    "Jack-up": Trace("LCN", "hlv.yaml", ("fixed",), 40, tuple(SWITCHES)[:1]),
    "Diving vessel": Trace("DSV", "dsv.yaml", ("fixed", "floating"), 2, tuple(SWITCHES)[:4]),
    "Tugs": Trace("TOW", "dsv.yaml", ("floating",), 12, tuple(SWITCHES)[4:]),
}


def by_kind(costs):
    kinds = {
        kind: [name for name in costs if name.lower().startswith(start)] for kind, start in VESSELS.items()
    }
    return {kind: sum(costs[name] for name in names) for kind, names in kinds.items() if names}


def figures(result, years):
    """Availability in per cent, and millions a year."""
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
    return in_units({"Time availability": time, OWN_TIME: time, "Energy availability": energy}, costs, years)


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
    results = [
        figures(jackup.simulate(case, lifetimes=LIFETIMES), case.life_years) for case in cases.values()
    ]
    yield "%, and €m a year", "NOWIcob", "ECN", *cases
    for row, published in TASK_26.items():
        first, *others = (f"{result[row]:.1f}" for result in results)
        yield row, *(f"{figure:.1f}" for figure in published), f"**{first}**", *others


def hired(study, vessel, **terms):
    for key, value in terms.items():
        study = changed(study, ["strategies", next(iter(study.strategies)), "vessels", vessel, key], value)
    return study


def kept(name, command):
    """The JSON that a run of WOMBAT prints last."""
    if not (path := RUNS / f"{name}.json").exists():
        path.write_text(subprocess.check_output(command, text=True).splitlines()[-1])
    return json.loads(path.read_text())


def wombat(name, config, seed, changes):
    return kept(name, peer.command(config, SCRATCH / name, seed, changes))


@cache
def config_of(project, vessel):
    """A copy cut to its first years and, if a vessel is named, to the jobs that call it."""
    yaml, source, library = YAML(typ="safe"), peer.library() / "default", SCRATCH / f"{project} {vessel}"
    shutil.copytree(source, library)
    config = yaml.load(path := library / f"project/config/base_osw_{project}.yaml")
    config["end_year"] = config["start_year"] + YEARS - 1
    if vessel:
        config["service_equipment"] = [TRACES[vessel].file]
        for kind in ("turbines", "cables", "substations"):
            for file in library.glob(f"{kind}/*.yaml"):
                yaml.dump(only_jobs_of(TRACES[vessel].code, yaml.load(file)), file)
    yaml.dump(config, path)
    return path


def only_jobs_of(code, block):
    for key, value in block.items():
        if key in ("failures", "maintenance"):
            block[key] = [task for task in value if code in task["service_equipment"]]
        elif isinstance(value, dict):
            only_jobs_of(code, value)
    return block


@cache
def their_runs(project):
    return [
        wombat(f"base_osw_{project}-{YEARS}y-{seed}", config_of(project, None), seed, {})
        for seed in SEEDS[project]
    ]


def their_figures(run):
    shares = {"Time availability": run["availability"], "Energy availability": run["energy_availability"]}
    shares[OWN_TIME] = run["availability"] / (1 - run["substation_stopped"])
    costs = {"Parts": run["parts"], OTHERS: run["port"] + run["fixed"], "Total": run["direct_cost"]}
    return in_units(shares, by_kind(run["vessels"]) | costs, YEARS)


@cache
def our_runs(project, vessel, diving_teams):
    """Undiscounted, and on the same weather in the same order as WOMBAT. Its seeds give the standard errors."""
    out = SCRATCH / f"study {project} {vessel} {diving_teams}"
    study = jackup.load_study(jackup.import_wombat(config_of(project, vessel), out, discount_rate=0).study)
    study = changed(study, ["sites", "farm", "weather", "model"], "replay")
    if diving_teams:
        study = changed(study, ["vessels", "diving_support_vessel", "max_teams"], diving_teams)
    lifetimes = LIFETIMES // len(OUR_SEEDS)
    return study, [jackup.simulate(study, lifetimes=lifetimes, seed=seed) for seed in OUR_SEEDS]


def spread(runs, digits):
    return f"{runs.mean():,.{digits}f} ± {runs.sem():.{digits}f}"


def gap(mine, theirs):
    if "availability" in mine.name:
        return f"{round(mine.mean() - theirs.mean(), 1) + 0:+.1f}".replace("-", "−")
    ratio = mine.mean() / theirs.mean()
    error = ratio * math.hypot(mine.sem() / mine.mean(), theirs.sem() / theirs.mean())
    return f"{round(100 * (ratio - 1)):+} ± {100 * error:.0f} %".replace("-", "−")


def wombat_table():
    yield "%, and $m a year", "Fixed: WOMBAT", "Ours", "Gap", "Floating: WOMBAT", "Ours", "Gap"
    sides = [
        (
            pd.DataFrame(map(their_figures, their_runs(project))),
            pd.DataFrame(figures(result, YEARS) for result in our_runs(project, None, None)[1]),
        )
        for project in SEEDS
    ]
    for row in ROWS:
        cells = []
        for theirs, mine in sides:
            if row in theirs:
                digits = 2 if theirs[row].mean() < 2 else 1
                both = spread(theirs[row], digits), f"**{spread(mine[row], digits)}**"
                cells += [*both, gap(mine[row], theirs[row])]
            else:
                cells += ["", "", ""]
        yield row, *cells


def their_accounts(runs, vessel):
    return pd.DataFrame(by_kind({name: pd.Series(its) for name, its in run.items()})[vessel] for run in runs)


def our_accounts(study, results, vessel):
    [name] = [name for name in study.vessels if name.startswith(VESSELS[vessel])]
    tasks = [task for task, work in (study.failures | study.services).items() if name in work.vessel]
    rows = []
    for result in results:
        its = result.by_vessel.xs("mean", axis=1, level=1).loc[name].dropna()
        done = result.by_mode.xs("mean", axis=1, level=1).loc[tasks, ["repairs", "services"]].sum().sum()
        jobs, cost = its.get("port_calls") or done, its["cost"] - its.get("port_fees", 0)
        rows.append({"jobs": jobs, "call_outs": its["call_outs"], "cost": cost})
    return pd.DataFrame(rows)


def compared(theirs, mine):
    def cost_of_a_job(runs):
        """In thousands. These have the mean and, to first order, the standard error of the ratio of the means."""
        ratio = runs.cost.mean() / runs.jobs.mean()
        return (ratio + (runs.cost - ratio * runs.jobs) / runs.jobs.mean()) / 1000

    jobs = (spread(side.jobs, 1 if side.jobs.mean() < 100 else 0) for side in (theirs, mine))
    each = (spread(cost_of_a_job(side), 1 if side.cost.mean() < 1e8 else 0) for side in (theirs, mine))
    call_outs = f"{theirs.call_outs.mean():.0f}, {mine.call_outs.mean():.0f}"
    return *jobs, *each, call_outs, gap(mine.cost, theirs.cost)


def rules_table():
    """Each row keeps the switches of those above it."""
    yield "", "Jobs: WOMBAT", "Ours", "$k a job: WOMBAT", "Ours", "Call-outs: WOMBAT, ours", "Gap in cost"
    for vessel, trace in TRACES.items():
        for project in trace.projects:
            theirs = their_accounts((run["accounts"] for run in their_runs(project)), vessel)
            yield (
                f"**{vessel}, {project}**",
                *compared(theirs, our_accounts(*our_runs(project, None, None), vessel)),
            )
            for count, label in enumerate(("Only its own jobs", *map(SWITCHES.get, trace.switches))):
                switches = trace.switches[:count]
                command = peer.switched(config_of(project, vessel), trace.seeds, switches)
                runs = kept("-".join((project, trace.code, str(trace.seeds), *switches)), command)
                mine = our_runs(project, vessel, 1 if "do_one_job_a_day" in switches else None)
                yield label, *compared(their_accounts(runs, vessel), our_accounts(*mine, vessel))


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
