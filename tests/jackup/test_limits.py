"""The stated limits are the ones in force, and what is past them is refused before any long work."""

import gzip
import json
import os
import re
import threading
from importlib import import_module
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import jackup
from jackup import InputError
from jackup.readers.tables.table import read_table
from jackup.study import memory
from jackup.study.loading import DATA
from jackup.study.model import Study
from networks import TooLargeError, read_diagram
from tests.fuzzing.mutations import as_xlsx, with_part


def constants(module, *names):
    return [getattr(import_module(module), name) for name in names]


def test_the_manual_states_the_limits_in_force():
    page = (Path(__file__).parents[2] / "docs/reference/limits.md").read_text(encoding="utf-8")
    stated = [float(text.replace(",", "")) for text in re.findall(r"\| ([\d,e]+) \|$", page, re.MULTILINE)]
    schema = Study.model_json_schema()
    keys, parts = (
        schema["properties"],
        {name: part.get("properties") for name, part in schema["$defs"].items()},
    )

    def most(key):
        return int(re.search(r'"(?:le|maximum|maxProperties|maxItems)": (\d+)', json.dumps(key))[1])

    study = vars(import_module("jackup.study.checks"))
    assert stated == [
        most(keys["sites"]), study["MOST_TURBINES"], most(keys["life_years"]), most(keys["lifetimes"]),
        most(keys["failures"]), study["MOST_MODES"], most(parts["FailureMode"]["life_curve"]), most(keys["services"]),
        study["MOST_FAILURES_IN_A_LIFETIME"], study["MOST_SERVICES_IN_A_LIFETIME"], study["MOST_RATE_FACTOR"],
        most(keys["vessels"]), most(parts["SpotHire"]["count"]), most(keys["strategies"]),
        *constants("decision.framing.best_of", "MOST_CANDIDATES"), study["MOST_UNCERTAINTIES"], most(keys["ranges"]),
        most(parts["Uncertainty"]["states"]), study["MOST_FACTORS"], study["MOST_SCENARIOS"],
        study["MOST_TABLE_CELLS"], study["LONGEST_NAME"], *constants("jackup.formats", "STUDY_FORMAT"),
        *constants("jackup.readers.yaml_values", "MAX_CHARACTERS", "MAX_VALUES", "MAX_DEPTH"),
        *constants("jackup.readers.text", "LIMIT_MB"),
        *constants("jackup.readers.tables.table", "MOST_LINES", "LONGEST_LINE"),
        *constants("jackup.readers.tables.body", "MOST_COLUMNS", "MOST_CELLS"),
        *constants("jackup.readers.tables.workbook", "MOST_STYLES_MB"),
        *constants("jackup.formats", "COST_TABLES_FORMAT"),
        *constants("jackup.study.saved.cost_tables", "LARGEST_COST"),
        *constants("jackup.readers.quotes", "_MOST_QUOTES"),
        *constants("jackup.readers.scatter", "MOST_CLASSES"),
        *constants("jackup.commands.fit.inputs", "MOST_TURBINES"),
        *constants("jackup.readers.weather.files", "MOST_ROWS", "MOST_MB"),
        *constants("jackup.readers.weather.record", "MOST_STEPS"),
        *constants("jackup.readers.weather.netcdf.values", "MOST_VALUES"),
        *constants("jackup.readers.weather.netcdf.file", "MOST_COLUMNS"),
        *constants("jackup.readers.weather.netcdf.values", "MOST_CHUNK_MB"),
        *constants("simulators.access.operation", "MOST_STAGES", "LONGEST_HOURS"),
        *constants("networks.formats.files", "LIMIT_MB", "MOST_WORDS", "MOST_TAGS"),
        *constants("networks.formats.draft", "MOST_NODES"),
        *constants("networks.diagram", "MOST_PARENTS"),
        *constants("networks.formats.xdsl_reader", "MOST_EXPANDED_CELLS"),
        *constants("networks.solver", "MAX_CELLS"),
    ]  # fmt: skip


def states(count, factor=1, **keys):
    return keys | {
        "states": {f"s{n}": {"probability": 1 / count, "factor": factor + n / 100} for n in range(count)}
    }


def modes(count, prefix="m"):
    return {f"{prefix}{n}": {"rate": 1e-9, "repair_hours": 1 + n, "vessel": "jackup"} for n in range(count)}


CASE = YAML(typ="safe").load(DATA / "case_study.yaml") | {"commissioned": None}
SITE = CASE["sites"]["north_sea"]
SPOT = CASE["strategies"]["fix_on_fail"]
MOVING = {"transition": [[0.025] * 40] * 40, "known_from_year": 0}
TOO_MUCH = {
    "3,650,000 services": {
        "sites": {"a": SITE | {"turbines": 400, "distance_km": 1}},
        "services": {"wash": {"per_year": 365, "hours": 1, "technicians": 1, "vessel": "jackup"}},
        "vessels": {"jackup": {"type": "crew", "speed_knots": 20, "value": 1}},
        "failures": {},
    },
    "a failure rate by up to 1,000,000": {
        "failures": modes(1),
        "uncertainties": {name: states(1, 1000, scales="failure_rate") for name in "ab"},
    },
    "600 failure modes": {"sites": {name: SITE | {"failures": modes(100, name)} for name in "abcdef"}},
    "sites: .* most of it for the weather": {
        "sites": {f"a{n}": SITE for n in range(50)},
        "failures": modes(100),
    },
    "strategies: .* most of it for following every switch": {
        "sites": {"a": SITE | {"turbines": 10_000}},
        "failures": modes(50),
        "strategies": {name: SPOT | {"monitoring": {"share_seen": 1, "days_ahead": 9}} for name in "abc"},
    },
    "uncertainties: .* most of it for the tables": {
        "strategies": {f"a{n}": SPOT for n in range(12)},
        "uncertainties": {name: states(40, **MOVING) for name in ("day_rate", "electricity_price")},
    },
    "lifetimes: .* Use fewer lifetimes": {
        "lifetimes": 10**6,
        "strategies": {f"a{n}": SPOT for n in range(30)},
    },
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    def run(changes, usable_bytes=4e9, is_capped=True):
        monkeypatch.setattr(memory, "usable_bytes", lambda: usable_bytes)
        monkeypatch.setattr(memory, "_address_space", lambda: usable_bytes if is_capped else float("inf"))
        (tmp_path / "study.yaml").write_text(json.dumps(CASE | changes))
        return jackup.load_study(tmp_path / "study.yaml")

    return run


@pytest.mark.parametrize("message", TOO_MUCH)
def test_sizes_that_multiply_are_refused_as_the_study_is_read(load, message):
    with pytest.raises(InputError, match=message):
        load(TOO_MUCH[message])


def test_a_study_that_a_small_machine_refuses_suits_a_large_one(load):
    assert load(TOO_MUCH["lifetimes: .* Use fewer lifetimes"], usable_bytes=64e9).lifetimes == 10**6
    assert load({"sites": {"a": SITE | {"turbines": 10_000}}}).sites["a"].turbines == 10_000
    assert load({}, usable_bytes=1e9).lifetimes == 1000


def test_room_for_queues_that_is_never_touched_counts_only_under_a_cap_on_address_space(load):
    long_queues = TOO_MUCH["strategies: .* most of it for following every switch"]
    assert load(long_queues, is_capped=False).sites["a"].turbines == 10_000


def test_a_cap_on_address_space_counts_as_the_memory_there_is(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda _: (12345, -1))
    assert memory.usable_bytes() == 12345


def sheet_with(rows):
    workbook = as_xlsx([["a", "b"], [1, 2]])
    return with_part(workbook, "sheet1", lambda text: text.replace("</sheetData>", f"{rows}</sheetData>"))


TABLES = {
    "over 5,000,000 lines": lambda: gzip.compress(b"\n" * 5_000_001, 1),
    "line 2: this is over 100,000 characters": lambda: b"a,b\n" + b"1," * 50_001,
    "over 2,000 columns": lambda: (b"ab," * 2001 + b"\n") * 300,
    "over 100,000,000 cells": lambda: b"a," * 1999 + b"a\n" + b"1,2\n" * 50_001,
    "more cells than a workbook can": lambda: sheet_with(f'<row r="3">{"<c/>" * 600_000}</row>'),
    "styles unpack to over": lambda: with_part(
        sheet_with(""), "styles", lambda text: text + " " * 20_000_000
    ),
    "is damaged": lambda: with_part(
        sheet_with(""), "sheet1", lambda text: f'<!DOCTYPE a [<!ENTITY e "1">]>{text}'
    ),
}


@pytest.mark.parametrize("message", TABLES)
def test_a_small_file_cannot_unfold_into_a_vast_table(tmp_path, message):
    (tmp_path / "table").write_bytes(TABLES[message]())
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "table")


def test_a_workbook_counts_its_empty_cells(tmp_path, monkeypatch):
    monkeypatch.setattr("jackup.readers.tables.workbook.LIMIT_MB", 1)
    (tmp_path / "a.xlsx").write_bytes(
        sheet_with("".join(f'<row r="{n}"><c r="XFD{n}"/></row>' for n in range(3, 99)))
    )
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        read_table(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("sizes", "chunks", "message"),
    [
        ((2 * 10**9, 1, 1), None, "coordinates have 2,000,000,002 values"),
        ((9, 4000, 4000), None, "grid has 16,000,000 values"),
        ((1000, 700, 700), (1000, 700, 700), "a chunk of 'swh'"),
    ],
)
def test_a_small_netcdf_file_cannot_declare_a_vast_one(tmp_path, sizes, chunks, message):
    with pytest.importorskip("netCDF4").Dataset(tmp_path / "a.nc", "w") as file:
        for name, size in zip(("time", "lat", "lon"), sizes, strict=True):
            file.createDimension(name, size)
            file.createVariable(name, "f8", [name], zlib=True)[: min(size, 4000)] = range(min(size, 4000))
        file["time"].units = "hours since 2000-01-01"
        file.createVariable("swh", "f4", ("time", "lat", "lon"), zlib=True, chunksizes=chunks)
    with pytest.raises(InputError, match=message):
        jackup.weather(tmp_path / "a.nc")


def test_the_files_of_a_record_count_together(tmp_path, monkeypatch):
    monkeypatch.setattr("jackup.readers.weather.files.MOST_ROWS", 3)
    (path := tmp_path / "a.csv").write_text("time,hs\n2020-01-01 00:00,1\n2020-01-01 01:00,1\n")
    with pytest.raises(InputError, match="together these hold over 3 rows"):
        jackup.weather([path, path])


def xdsl(causes, node, copies=1):
    names = [f"c{n}" for n in range(causes)]
    nodes = [f'<decision id="{name}"><state id="a"/><state id="b"/></decision>' for name in names]
    nodes += [
        f'<{node} id="n{n}"><state id="a"/><parents>{" ".join(names)}</parents></{node}>'
        for n in range(copies)
    ]
    return f"<smile><nodes>{''.join(nodes)}</nodes></smile>"


DIAGRAMS = {
    "over 2,000,000 tags": lambda: "<smile>" + "<a/>" * 2_000_000,
    "over 10,000,000 numbers": lambda: "node A { data = " + "1 " * 10_000_000,
    "over 2,000 nodes": lambda: "".join(f"node A{n} {{}}" for n in range(2001)) + " never reached",
    "over 70 parents": lambda: xdsl(70, "cpt"),
    "node 'n2'.* noisy-MAX nodes together": lambda: xdsl(23, "noisymax", copies=3),
}


@pytest.mark.parametrize("message", DIAGRAMS)
def test_a_vast_diagram_is_refused_before_it_is_built(tmp_path, message):
    (tmp_path / "diagram").write_text(DIAGRAMS[message]())
    with pytest.raises(TooLargeError, match=message):
        read_diagram(tmp_path / "diagram")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs pipes and devices with names")
@pytest.mark.parametrize(
    "command",
    [
        "check",
        "decide --tables",
        "fit",
        "fit --quotes",
        "weather",
        "access --max-wave 2",
        "access --operation",
        "solve",
    ],
)
def test_what_is_no_file_is_refused_by_name(cli, command):
    os.mkfifo("pipe")
    os.mkdir("folder")
    os.symlink("loop", "loop")
    Path("empty").touch()
    for name in ("pipe", "folder", "loop", "empty", "/dev/zero", "~nobody_at_all/a", "x" * 300):
        run = cli(*command.split(), name)
        assert (run.code, run.err.count("\n"), name in run.err) == (2, 1, True), run.err


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs pipes with names")
@pytest.mark.parametrize(
    ("read", "example"), [(jackup.load_study, "case_study.yaml"), (read_diagram, "oil_wildcatter.bifxml")]
)
def test_a_pipe_with_a_slow_writer_is_read_to_its_end(read, example):
    source, sink = os.pipe()

    def write():
        with open(sink, "wb") as pipe:
            pipe.write((DATA / example).read_bytes())

    threading.Timer(0.05, write).start()
    assert repr(read(f"/dev/fd/{source}")) == repr(read(DATA / example))
    os.close(source)
