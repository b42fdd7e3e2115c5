"""The files that a decision writes beside its JSON and its report."""

from pathlib import Path

import pandas as pd

import networks
from jackup.commands.decide.workings import Workings
from jackup.results import Files
from jackup.study.saved.cost_tables import as_csv, decision_mark

MOST_CELLS_IN_A_FILE = 2_000_000

_TABLES, _DIAGRAM = "cost_tables.csv", "diagram.xdsl"


def save_decision(workings: Workings, tables: pd.DataFrame, files: Files, folder: Path) -> tuple[str, ...]:
    """Write `files`, the cost tables and the diagram. Returns notes on the diagram."""
    content, read_from, target = dict(files.content), workings.tables_file, folder / _TABLES
    if not (read_from and read_from.exists() and target.exists() and target.samefile(read_from)):
        mark, advice = None, workings.advice
        if advice.switching_is_unconfirmed or advice.overruled_by:
            mark = decision_mark(
                workings.study, workings.process.problem, workings.tables, advice.overruled_by
            )
        content[_TABLES] = as_csv(tables, workings.fingerprint, mark)
    diagram, notes = _diagram_file(workings)
    inputs = (*workings.inputs, *files.inputs, *([read_from] if read_from else []))
    Files(content | diagram, (_DIAGRAM, *files.stale), inputs).write(folder)
    return notes


def _diagram_file(workings: Workings) -> tuple[dict[str, bytes], tuple[str, ...]]:
    """The file, unless it is too large, and notes on it."""
    diagram, notes = workings.advice.solved.diagram, []
    if workings.study.risk_tolerance:
        diagram = workings.adviser.diagram.risk_neutral([cost.mean for cost in workings.tables.costs])
        notes.append(f"{_DIAGRAM} holds expected costs, and not the attitude to risk.")
    if diagram.cells > MOST_CELLS_IN_A_FILE:
        return {}, (f"{_DIAGRAM} is left out as too large.",)
    return {_DIAGRAM: networks.write_xdsl(diagram).encode()}, tuple(notes)
