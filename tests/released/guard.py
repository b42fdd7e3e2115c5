"""Runs every command on its examples, and sets its JSON and its files beside the stored ones.

Run: python tests/released/guard.py [--keys | --record] [RUN...]

Files, keys, names and numbers must match, the numbers to rounding. Sentences and pictures may change.
`--keys` asks only that no file or key is lost, which is what every release promises. `--record` stores what
a deliberate change gives, and refuses if a file or key would be lost.
"""

import argparse
import contextlib
import csv
import io
import json
import lzma
import math
import os
import re
import shlex
import sys
import tempfile
from pathlib import Path

import openpyxl
from ruamel.yaml import YAML

STORED = Path(__file__).parent / "outputs"
TEXT = "<text>"
NUMBER = re.compile(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?")
# They differ from one run or release to the next. A digest does so when a comment in an example is reworded.
UNSTEADY_KEYS = {"version", "seconds", "sha256", "estimated_seconds", "estimated_memory_mb"}

QUOTES = """vessel_value,hire_days,season,day_rate
100000000,30,summer,210000
150000000,180,winter,185000
120000000,1825,,115000
80000000,30,winter,130000
"""
OPERATION = """name: Swap
stages:
  - {name: Sail, hours: 4, max_wave_m: 2.5}
  - {name: Lift, hours: 8, max_wave_m: 1.5, max_wind_ms: 10, working_hours: 6-20}
"""

# Each run has a folder of its own. All but its last command only prepare it.
RUNS = {
    "init": ["init farm"],
    "check": ["check"],
    "decide": ["decide --lifetimes 24"],
    "decide_yearly": ["init --example yearly", "decide study.yaml --lifetimes 12"],
    "decide_contract": ["init --example contract", "decide study.yaml --lifetimes 12"],
    "decide_operating_farm": ["init --example operating_farm", "decide study.yaml --lifetimes 32"],
    "decide_portfolio": ["init --example portfolio", "decide study.yaml --lifetimes 8"],
    "decide_whole_farm": ["init --example whole_farm", "decide study.yaml --lifetimes 4 --no-report"],
    "decide_tables": [
        "decide --lifetimes 12 --no-report --out first",
        "decide --tables first/cost_tables.csv",
    ],
    "simulate": ["simulate --strategy batch_repair --state failure_rate=poorer --lifetimes 8 --events e.csv"],
    "simulate_reference_farm": ["init --example reference_farm", "simulate study.yaml --lifetimes 4"],
    "simulate_portfolio": ["init --example portfolio", "simulate study.yaml --lifetimes 4"],
    "update": ["update --lifetimes 16"],
    "report": ["decide --lifetimes 8 --no-report --out first", "report first/results.json --out again"],
    "sweep": ["sweep --vary max_wave_m=2,3 --lifetimes 8"],
    "sweep_map": ["sweep --vary discount_rate=0,0.08 --vary electricity_price=60,140 --lifetimes 4"],
    "sweep_terms": ["sweep --vary batch_repair.batch=1:3 --strategy batch_repair --lifetimes 8"],
    "fit": ["fit"],
    "fit_quotes": ["fit --quotes quotes.csv"],
    "weather": ["weather"],
    "weather_check": ["weather --check resample"],
    "access": ["access --hours 24 --max-wave 2 --compare"],
    "access_operation": ["access --operation swap.yaml"],
    "access_tidal": ["access tidal --target-mw 100 --device-mw 0.5 --months 4-9 --day-rate 40000"],
    "solve": ["solve --export diagram.xdsl"],
    "fleet": ["fleet --scenarios 3 --time-limit 600"],
    "demand": ["demand --elasticity 0.5 --commissioning-year 2018"],
    "reliability": ["reliability --target 0.985"],
    "reliability_study": ["init", "reliability study.yaml --strategy batch_repair --lifetimes 4"],
    "adequacy": ["adequacy"],
    "adequacy_study": ["init", "adequacy --study study.yaml --strategy purchase --lifetimes 2"],
}


def printed_by(command):
    from jackup.cli.app import app

    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        app([*shlex.split(command), "--json"], standalone_mode=False)
    return json.loads(out.getvalue())


def without_wording(value):
    """Text with a space or a path in it is wording. A single word is a name, which programs rely on."""
    if isinstance(value, dict):
        return {str(k): None if k in UNSTEADY_KEYS else without_wording(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [without_wording(inner) for inner in value]
    if isinstance(value, float):
        return float(f"{value:.9g}")
    if isinstance(value, str):
        return TEXT if re.search(r"[\s/\\]", value) else value
    return value if isinstance(value, int | None) else str(value)


def cell_value(text):
    return float(text) if NUMBER.fullmatch(text) else text


def content_of(path):
    if path.name.endswith(".schema.json"):
        schema = json.loads(path.read_text("utf-8"))
        models = (schema, *schema["$defs"].values())
        return dict.fromkeys(sorted({key for model in models for key in model["properties"]}))
    if path.suffix == ".json":
        return json.loads(path.read_text("utf-8"))
    if path.suffix == ".yaml":
        return YAML(typ="safe").load(path)
    if path.suffix == ".csv":
        lines = [line for line in path.read_text("utf-8-sig").splitlines() if not line.startswith("#")]
        header, *rows = csv.reader(lines)
        return {name: [cell_value(row[column]) for row in rows] for column, name in enumerate(header)}
    if path.suffix == ".xlsx":
        sheets = openpyxl.load_workbook(path, read_only=True)
        return {
            sheet.title: [cell for row in sheet.values for cell in row if isinstance(cell, int | float)]
            for sheet in sheets
        }
    if path.suffix == ".xdsl":
        tables = re.findall(r"<(?:probabilities|utilities)>(.*?)</", path.read_text("utf-8"), re.DOTALL)
        return [[float(number) for number in table.split()] for table in tables]
    return None


def outputs_of(commands):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("quotes.csv").write_text(QUOTES)
        Path("swap.yaml").write_text(OPERATION)
        for command in commands[:-1]:
            printed_by(command)
        before = set(Path().rglob("*"))
        printed = printed_by(commands[-1])
        written = sorted(path for path in set(Path().rglob("*")) - before if path.is_file())
        files = {path.as_posix(): content_of(path) for path in written}
    return without_wording({"printed": printed, "files": files})


def keys_in(value, place=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            if re.fullmatch(r"next(_\d+){3}", key):  # which spares can be left over depends on the draws
                continue
            yield re.sub(r"(\.branches\[\]\.tree)+", "", f"{place}.{key}")  # a tree may grow or shrink
            yield from keys_in(inner, f"{place}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys_in(inner, f"{place}[]")


def differences(then, now, place=""):
    if isinstance(then, dict) and isinstance(now, dict):
        yield from (f"{place}.{key} is new" for key in now if key not in then)
        for key in then.keys() & now.keys():
            yield from differences(then[key], now[key], f"{place}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for number, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}[{number}]")
    elif isinstance(then, float) and isinstance(now, int | float):
        if not math.isclose(then, now, rel_tol=1e-6, abs_tol=1e-5):
            yield f"{place} was {then}, and is {now}"
    elif then != now:
        yield f"{place} was {then!r:.70}, and is {now!r:.70}"


def faults_of(name, *, keys_only, record):
    path, now = STORED / f"{name}.json.xz", outputs_of(RUNS[name])
    then = {} if record and not path.exists() else json.loads(lzma.decompress(path.read_bytes()))
    then = without_wording(then)
    faults = [f"{key} is lost" for key in sorted(set(keys_in(then)) - set(keys_in(now)))]
    if record and not faults:
        path.write_bytes(lzma.compress(json.dumps(now, separators=(",", ":")).encode()))
    return faults if keys_only or record else [*faults, *differences(then, now)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="*", metavar="RUN", help=", ".join(RUNS))
    parser.add_argument("--keys", action="store_true")
    parser.add_argument("--record", action="store_true")
    asked, failed = parser.parse_args(), False
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in asked.runs or RUNS:
        faults = faults_of(name, keys_only=asked.keys, record=asked.record)
        print(f"{name}: {len(faults) or 'no'} differences", *faults[:8], sep="\n  ", flush=True)
        failed |= bool(faults)
    return failed


if __name__ == "__main__":
    sys.exit(main())
