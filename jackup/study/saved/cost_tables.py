"""Cost tables as a file: writing ours, and reading them or another simulator's. See docs/reference/cost-tables.md."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from decision.framing.problem import Problem
from decision.measures.estimates import EstimateArray
from decision.tables.cost_tables import CostTables, Switch
from jackup.errors import InputError, suggest
from jackup.formats import COST_TABLES_FORMAT, too_new
from jackup.labels import without_labels
from jackup.readers.tables.cells import csv_safe, from_csv_safe, name_key, name_lines, tidy
from jackup.readers.tables.table import TextTable, read_table
from jackup.study.model import Study
from jackup.study.saved.backlog_columns import (
    COMMITTED,
    LEFT,
    WAITING,
    backlog_columns,
    has_backlog,
    read_classes,
    read_moves,
)
from jackup.study.site import budgeting_of
from jackup.words import listed
from simulators.inputs import BoolArray, FloatArray, IntArray

LARGEST_COST = 1e30  # far above any that a study can give, and safe to square
_UNKNOWN = -1
_FIGURES = ("cost", "standard_error", "switch_error")
_PREMIUM, _TOLERANCE = "risk_premium", "risk_tolerance"


def fingerprint(study: Study) -> str:
    """Of all that the costs depend on, so that tables can be told to be out of date."""
    keys = {
        "life_years", "commissioned", "discount_rate", "electricity_price", "day_rates", "sites", "vessels",
        "services", "technicians", "transit_hours", "fixed_cost_per_turbine_year",
    }  # fmt: skip
    content = study.model_dump(mode="json", include=keys, exclude_defaults=True)
    content["failures"] = [
        m.model_dump(exclude={"components"}, exclude_defaults=True) for m in study.failures.values()
    ]
    content["strategies"] = {
        name: strategy.model_dump(
            include={
                "vessels",
                "switch_cost",
                "contract",
                "insurance",
                "monitoring",
                "spares",
                "repair_while_it_pays",
                "second_shift",
            },
            exclude_defaults=True,
        )
        for name, strategy in study.strategies.items()
    }
    content["factors"] = {
        name: [node.scales, node.modes, dict(zip(node.states, node.factors, strict=True)), node.transition]
        for name, node in study.uncertainties.items()
        if node.scales
    }
    for name, node in study.uncertainties.items():
        if node.factor:
            content["factors"][name].append(
                node.model_dump(include={"factor", "each", "shared", "drift_per_year"})
            )
    hires = (hire for strategy in study.strategies.values() for hire in strategy.vessels.values())
    known = [
        n
        for n, node in study.uncertainties.items()
        if node.scales == "day_rate" and node.known_from_year == 0
    ]
    if known and any(getattr(hire, "commit_years", None) for hire in hires):
        content["known_at_signing"] = known
    if study.ranges:
        content["ranges"] = study.model_dump(mode="json", exclude_defaults=True)["ranges"]
    if budgeting_of(study).has_fixed_prices:
        content["inflation"] = study.inflation or 0
    # The letter keeps a spreadsheet from reading it as a number.
    return "s" + hashlib.sha256(json.dumps(without_labels(content), sort_keys=True).encode()).hexdigest()[:10]


def decision_mark(study: Study, problem: Problem, tables: CostTables, overruled_by: Switch | None) -> str:
    """What a replay found: that a switch beats the tables' policy or, with none, that no switching surely pays.

    It starts with a digest of the costs and all else that the policy depends on, which keeps it to its own case.
    """
    # Rounded, because a spreadsheet saves fewer digits than it was given.
    costs = [
        [f"{value:.6g}" for value in cost.mean[..., allowed].ravel()]
        for cost, allowed in zip(tables.costs, problem.allowed, strict=True)
    ]
    beliefs = study.model_dump(
        mode="json", include={"uncertainties", "risk_tolerance"}, exclude_defaults=True
    )
    content = json.dumps([fingerprint(study), without_labels(beliefs), costs], sort_keys=True)
    return "_".join(["d" + hashlib.sha256(content.encode()).hexdigest()[:10], *map(str, overruled_by or ())])


def as_frame(problem: Problem, tables: CostTables) -> pd.DataFrame:
    """One row for each cell. Of tables that were read, only the cells that a policy can use are sure to exist."""
    stages = []
    for stage, (cost, switch_error) in enumerate(zip(tables.costs, tables.switch_errors, strict=True)):
        rows = np.flatnonzero(np.broadcast_to(problem.allowed[stage] | tables.simulated, cost.mean.shape))
        levels = zip(_names(problem, stage).items(), np.unravel_index(rows, cost.mean.shape), strict=True)
        figures = dict(zip(_FIGURES, (cost.mean, cost.standard_error, switch_error), strict=True))
        columns: dict[str, object] = {
            "from_year": problem.timeline.year(stage),
            "to_year": problem.timeline.year(stage + 1),
            **{name: np.array(its, dtype=object)[at] for (name, its), at in levels},
            **{name: its.ravel()[rows] for name, its in (figures | backlog_columns(problem, stage)).items()},
        }
        if tables.equivalents and _PREMIUM not in problem.scaling:
            columns[_PREMIUM] = (tables.equivalents[stage].mean - cost.mean).ravel()[rows]
            columns[_TOLERANCE] = problem.risk_tolerance
        stages.append(pd.DataFrame(columns))
    frame = pd.concat(stages, ignore_index=True)
    if problem.backlog:  # its class stands before the strategies, and its chances last
        counts = [WAITING, COMMITTED, *[LEFT] * (LEFT in frame.columns and LEFT not in problem.scaling)]
        first = ["from_year", "to_year", *problem.scaling, *counts]
        chances = sorted(
            (name for name in frame.columns if name not in first and name[:5] == "next_"), key=_numbers_in
        )
        frame = frame[[*first, *frame.columns.drop([*first, *chances]), *chances]]
        frame = frame.astype(dict.fromkeys(counts, "Int64"))
    return frame


def _numbers_in(name: str) -> list[int]:
    """In the order of the classes: the spares left over, the years committed and the turbines waiting."""
    return [*map(int, name.split("_")[1:]), 0, 0][2::-1]


def as_csv(frame: pd.DataFrame, study_fingerprint: str, verdict: str | None = None) -> bytes:
    """`verdict` is the `decision_mark` of a run whose replay changed the advice."""
    mark = f"{study_fingerprint}-{verdict}" if verdict else study_fingerprint
    names = frame.select_dtypes(exclude="number").columns
    safe = frame.assign(
        fingerprint=mark, format=COST_TABLES_FORMAT if WAITING in frame.columns.drop(names) else 1
    )
    for column in names:
        safe[column] = safe[column].map(csv_safe, na_action="ignore")
    # The mark tells Excel that names are in UTF-8.
    return safe.rename(columns=csv_safe).to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def read_cost_tables(
    path: Path, study: Study, problem: Problem, made_for: str | None = None
) -> tuple[CostTables, str, list[str]]:
    """The tables, the fingerprint that they carry, and warnings. Cells that no policy can use may be absent.

    `made_for` is the fingerprint that they should carry, if it isn't simply the study's.
    """
    labels = [*study.strategies, *(state for node in problem.uncertainties.values() for state in node.states)]
    table = read_table(
        path,
        by_name=True,
        labels=labels,
        is_header=lambda cells: {"strategy", "cost"} <= set(map(name_key, cells)),
    )
    warnings = list(table.warnings)
    newest = 0 if table.find("format") is None else table.numbers("format").max(initial=0)
    if newest > COST_TABLES_FORMAT:
        raise InputError(f"{path}: {too_new(newest, COST_TABLES_FORMAT)}")
    fingerprints, verdicts = _marks(table)
    if others := fingerprints - {made_for or fingerprint(study)}:
        warnings.append(
            f"{path}: these tables were made for a study with another discount rate, or other prices, terms, "
            "factors, physical inputs or facts of today. Changes to those have no effect on this run. "
            "Leave out --tables to simulate them."
        )
    table, positions, unused = _positions(table, problem)
    stages, *states, previous, strategy = positions.T
    backlog, classes = (
        read_classes(table, problem, stages) if has_backlog(table, problem) else (None, 0 * stages)
    )
    problem, positions = (
        replace(problem, backlog=backlog),
        np.transpose([stages, *states, classes, previous, strategy]),
    )
    _refuse_repeats(table, positions)
    costs, errors = _amounts(table, "cost"), _errors(table, "standard_error")
    premiums, premium_warnings = _premiums(table, problem)
    columns = costs, errors, _errors(table, "switch_error"), premiums
    try:
        by_stage = [
            list(_stage_tables(table, problem, stage, positions, columns)) for stage in problem.stages
        ]
    except InputError as missing:  # a misspelt name is the likeliest cause
        raise InputError(" ".join([str(missing), *unused[:1]])) from None
    warnings += [*unused, *_omissions(table, problem, blank_errors=np.isnan(errors)), *premium_warnings]
    means, standard_errors, switch_errors, by_cell = zip(*by_stage, strict=True)
    tables = CostTables.from_figures(means, standard_errors, switch_errors)
    if premiums.any():
        sure = [
            EstimateArray(cost.mean + more, cost.noise)
            for cost, more in zip(tables.costs, by_cell, strict=True)
        ]
        tables = replace(tables, equivalents=sure)
    if backlog:
        moves = read_moves(table, problem, stages, [*states, classes, previous, strategy])
        tables = replace(tables, backlog=replace(backlog, moves=moves))
    if verdicts:
        tables = _with_verdict(tables, problem, verdicts, decision_mark(study, problem, tables, None))
    return tables, min(others or fingerprints, default=""), warnings


def _with_verdict(tables: CostTables, problem: Problem, verdicts: set[str], digest: str) -> CostTables:
    """The opposite of `decision_mark`."""
    for stage in problem.stages[1:]:
        for first, then in np.argwhere(problem.allowed[stage]).tolist():
            if f"{digest}_{stage}_{first}_{then}" in verdicts:
                return replace(tables, overruled_by=Switch(stage, first, then))
    return replace(tables, unconfirmed=digest in verdicts)


def _premiums(table: TextTable, problem: Problem) -> tuple[FloatArray, list[str]]:
    """What random variation adds to each row's certainty equivalent, at the study's risk tolerance, and warnings."""
    tolerance, none = problem.risk_tolerance, np.zeros(len(table))
    if not tolerance or _PREMIUM in problem.scaling or table.find(_PREMIUM) is None:
        return none, []
    made_for = _amounts(table, _TOLERANCE)
    table.refuse(made_for <= 0, _TOLERANCE, lambda _: "a risk tolerance must be over 0. Correct it.")
    scaled = (
        f"{table.place()}: the premiums are for another risk tolerance, and were scaled in inverse proportion. "
        "That is exact only for normally distributed costs. Leave out --tables to simulate them."
    )
    premiums = (_amounts(table, _PREMIUM) * (made_for / tolerance)).clip(-LARGEST_COST, LARGEST_COST)
    return premiums, [scaled] * (not np.allclose(made_for, tolerance))


def _marks(table: TextTable) -> tuple[set[str], set[str]]:
    """The fingerprints in the file, and the decision marks that follow them."""
    cells = table.text("fingerprint") if table.find("fingerprint") is not None else []
    parts = [cell.lower().partition("-") for cell in set(cells)]
    return {first for first, _, _ in parts if first}, {mark for _, _, mark in parts if mark}


def _omissions(table: TextTable, problem: Problem, *, blank_errors: BoolArray) -> Iterator[str]:
    if table.find("standard_error") is None:
        yield f"{table.place()}: there is no standard_error column, so the costs are taken as exact."
    elif blank_errors.any():
        place = f"{table.place()}, {name_lines(table.lines[blank_errors])}"
        yield f"{place}: there is no standard_error, so the cost is taken as exact."
    if table.find("previous") is None and len(problem.stages) > 1:
        yield f"{table.place()}: there is no previous column, so switching is taken to cost nothing."


def _names(problem: Problem, stage: int) -> dict[str, Sequence[str | None]]:
    """Along each axis of the stage's table."""
    states = {name: list(node.states) for name, node in problem.scaling.items()}
    backlog = {WAITING: problem.backlog.labels(stage)} if problem.backlog and stage else {}
    return {
        **states,
        **backlog,
        "previous": problem.previous_names(stage),
        "strategy": list(problem.strategies),
    }


def _positions(table: TextTable, problem: Problem) -> tuple[TextTable, IntArray, list[str]]:
    """The rows that the study can use, where each belongs, and warnings about the others.

    A row's position is its stage, a state for each uncertainty that scales a cost, its previous strategy
    and its strategy.
    """
    strategies = list(problem.strategies)
    stage = _stages(table, problem)
    states = [_look_up(table, name, list(node.states)) for name, node in problem.scaling.items()]
    previous = np.zeros(len(table), dtype=int)
    if table.find("previous") is not None:
        previous[stage > 0] = _look_up(table.select(stage > 0), "previous", strategies)
    positions = np.column_stack([stage, *states, previous, _look_up(table, "strategy", strategies)])
    columns = ["from_year", *problem.scaling, "previous", "strategy"]
    unused = []
    for column, unknown in zip(columns, (positions == _UNKNOWN).T, strict=True):
        if unknown.any():
            names = listed(
                f"'{name}'" for name in sorted(set(table.select(unknown).text(_column(table, column))))[:5]
            )
            place = f"{table.place()}, {name_lines(table.lines[unknown])}"
            unused.append(f"{place}: not used, because the study has no {names} for {column}.")
    usable = (positions != _UNKNOWN).all(axis=1)
    return table.select(usable), positions[usable], unused


def _stages(table: TextTable, problem: Problem) -> IntArray:
    years = np.array([problem.timeline.year(stage) for stage in range(problem.timeline.stages + 1)])
    column = table.require("from_year", "year")
    stage = np.searchsorted(years[:-2], starts := table.numbers(column))
    ends = table.numbers("to_year") if table.find("to_year") is not None else years[stage + 1]
    if (wrong := (starts != years[stage]) | (ends != years[stage + 1])).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{table.place(row)}: the stage from year {starts[row]:g} is not one of the study's, which run between "
            f"years {listed(f'{year:g}' for year in years)}. Give the study the reviews and life of the tables."
        )
    return stage


def _column(table: TextTable, name: str) -> int:
    return table.require(name, csv_safe(name))


def _look_up(table: TextTable, column: str, names: list[str]) -> IntArray:
    """Letter case matters only where it tells two of the names apart."""
    folded = [tidy(name).casefold() for name in names]
    cells = table.text(_column(table, column))
    found = {}
    for cell in set(cells):
        if not (name := from_csv_safe(cell)):
            place = table.place(cells.index(cell), _column(table, column))
            raise InputError(f"{place}: this cell is empty. {suggest('', names)}")
        loosely = folded.index(name.casefold()) if folded.count(name.casefold()) == 1 else _UNKNOWN
        found[cell] = names.index(name) if name in names else loosely
    return np.array([found[cell] for cell in cells], dtype=int)


def _amounts(table: TextTable, column: str, missing: tuple[()] | None = None) -> FloatArray:
    amounts = table.numbers(column, missing=missing)
    fault = f"is beyond ±{LARGEST_COST:g}, the limit. Correct it."
    table.refuse(np.abs(amounts) > LARGEST_COST, column, lambda row: f"{amounts[row]:g} {fault}")
    return amounts


def _errors(table: TextTable, column: str) -> FloatArray:
    if table.find(column) is None:
        return np.full(len(table), np.nan)
    errors = _amounts(table, column, missing=())
    table.refuse(errors < 0, column, lambda _: "an error can't be negative. Correct it.")
    return errors


def _refuse_repeats(table: TextTable, positions: IntArray) -> None:
    _, which, counts = np.unique(positions, axis=0, return_inverse=True, return_counts=True)
    if (counts > 1).any():
        raise InputError(
            f"{table.place()}, {name_lines(table.lines[which.ravel() == counts.argmax()])}: these are the same cell. "
            "Keep one, or tell them apart by a column: previous, or one named after an uncertainty that scales a cost."
        )


def _stage_tables(
    table: TextTable, problem: Problem, stage: int, positions: IntArray, columns: Sequence[FloatArray]
) -> Iterator[FloatArray]:
    """The stage's costs, standard errors, switch errors and risk premiums, each shaped as its table.

    A switch error that isn't given is that of a difference of independent means: switching, and staying.
    """
    stages, *states, classes, previous, strategy = positions.T
    place = [*states, *[classes] * len(problem.backlog_axes(stage)), previous, strategy]
    rows = stages == stage
    cost, error, switch_error, premium = grids = np.full((len(columns), *problem.table_shape(stage)), np.nan)
    for grid, values in zip(grids, columns, strict=True):
        grid[tuple(axis[rows] for axis in place)] = values[rows]
        if table.find("previous") is None:
            grid[...] = grid[..., :1, :]
    if len(missing := np.argwhere(np.isnan(cost) & problem.allowed[stage])):
        labels = zip(_names(problem, stage).items(), missing[0], strict=True)
        cell = ", ".join(f"{column} {names[at]}" for (column, names), at in labels if names[at] is not None)
        more = f", nor for {len(missing) - 1} more cells of that stage" if len(missing) > 1 else ""
        raise InputError(
            f"{table.place()}: there is no cost for year {problem.timeline.year(stage)}, {cell}{more}. "
            "Add the missing rows, and check that names are spelt as in the study."
        )
    error = np.nan_to_num(error)
    unpaired = np.zeros(error.shape)
    if stage:
        staying = np.diagonal(error, axis1=-2, axis2=-1)
        unpaired = np.hypot(error, staying[..., None]) * (1 - np.eye(error.shape[-1]))
    yield from (np.nan_to_num(cost), error, np.where(np.isnan(switch_error), unpaired, switch_error))
    yield np.nan_to_num(premium)
