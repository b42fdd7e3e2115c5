"""The columns of a cost table that hold the backlog: its class, and the chances of the next one."""

import re
from collections.abc import Sequence

import numpy as np

from decision.framing.backlog import MOST_BANDS, MOST_LEFT, MOST_YEARS, Backlog, code_of, decoded
from decision.framing.problem import Problem
from jackup.errors import InputError
from jackup.readers.tables.table import TextTable
from simulators.inputs import FloatArray, IntArray

WAITING, COMMITTED, LEFT = "turbines_waiting", "years_committed", "spares_left"
_NEXT = re.compile(r"next[ _](\d{1,9})(?:[ _](\d{1,9}))?(?:[ _](\d{1,9}))?", re.IGNORECASE)
_ROUNDING = 1e-3


def backlog_columns(problem: Problem, stage: int) -> dict[str, np.ndarray]:
    """For the cells of a stage, flattened."""
    if not (backlog := problem.backlog):
        return {}
    shape, (left, years, bands) = problem.table_shape(stage), decoded(backlog.classes[stage])
    by_class = {WAITING: backlog.bands[bands], COMMITTED: years} if stage else {}
    if stage and any(decoded(classes)[0].any() for classes in backlog.classes):
        by_class[LEFT] = left
    columns = {
        name: np.broadcast_to(values[:, None, None], shape).ravel() for name, values in by_class.items()
    }
    for step in problem.backlog_steps(stage + 1) if stage + 1 in problem.stages else ():
        chances = step.spread((*problem.table_axes(stage), step.axes[-1]))
        for place, (left, years, band) in enumerate(zip(*decoded(backlog.classes[stage + 1]), strict=True)):
            name = f"next_{backlog.bands[band]}" + f"_{years}" * bool(years or left) + f"_{left}" * bool(left)
            columns[name] = np.broadcast_to(chances[..., place], shape).ravel()
    return columns


def has_backlog(table: TextTable, problem: Problem) -> bool:
    return WAITING not in problem.scaling and table.find(WAITING) is not None and len(problem.stages) > 1


def read_classes(table: TextTable, problem: Problem, stages: IntArray) -> tuple[Backlog, IntArray]:
    """The classes, as yet with no chances, and each row's place among those of its stage."""
    later = table.select(stages > 0)
    waiting = _whole(later, WAITING, 10**9)
    years = 0 * waiting if table.find(COMMITTED) is None else _whole(later, COMMITTED, MOST_YEARS)
    has_left = LEFT not in problem.scaling and table.find(LEFT) is not None
    left = _whole(later, LEFT, MOST_LEFT) if has_left else 0 * waiting
    if len(bands := np.union1d([0], waiting)) > MOST_BANDS:
        raise InputError(
            f"{table.place(None, WAITING)}: {len(bands)} bands are more than the limit of {MOST_BANDS}. Merge some."
        )
    codes, places = np.zeros((2, len(table)), dtype=int)
    codes[stages > 0], classes = code_of(bands, waiting, years, left), []
    for stage in problem.stages:
        its, places[stages == stage] = np.unique(codes[stages == stage], return_inverse=True)
        classes.append(its if len(its) else np.zeros(1, dtype=int))
    return Backlog(bands, classes, []), places


def read_moves(
    table: TextTable, problem: Problem, stages: IntArray, cells: Sequence[IntArray]
) -> list[FloatArray]:
    """`Backlog.moves`. `cells` has each row's position on every axis: the states, class, previous and strategy."""
    assert problem.backlog
    bands, moves = problem.backlog.bands, []
    named = {column: found for column, name in enumerate(table.columns) if (found := _NEXT.fullmatch(name))}
    chances = np.nan_to_num([table.numbers(column, missing=()) for column in named]).reshape(-1, len(table)).T
    waiting, years, left = np.reshape([[*map(int, found.groups(0))] for found in named.values()], (-1, 3)).T
    codes = np.where(np.isin(waiting, bands), code_of(bands, waiting, years, left), -1)
    *states, kind, previous, strategy = cells
    of_rates = [
        its
        for its, node in zip(states, problem.scaling.values(), strict=True)
        if node.scales == "failure_rate"
    ]
    for stage in problem.stages[:-1]:
        rows, classes = stages == stage, problem.backlog.classes[stage + 1]
        its, found = table.select(rows), chances[rows] @ (codes[:, None] == classes)
        total = found.sum(axis=1)
        its.refuse(
            (np.abs(total - 1) > _ROUNDING) | (chances[rows] < 0).any(axis=1),
            None,
            lambda _: (
                "the next_ columns must give chances that add up to 1, over backlogs that have rows at the "
                "next review. Correct them, or add those rows."
            ),
        )
        shape = (len(problem.backlog.classes[stage]), *problem.allowed[stage].shape, len(classes))
        grid = np.full((*problem.rate_factors.values.shape[:-1], *shape), 1 / len(classes))
        place = tuple(axis[rows] for axis in (*of_rates, kind, previous, strategy))
        grid[place] = found / np.where(np.abs(total - 1) > 1e-12, total, 1)[:, None]
        its.refuse(
            (np.abs(grid[place] - found) > 2 * _ROUNDING).any(axis=1),
            None,
            lambda _: (
                "the next_ columns differ from those of the same cell at other prices. Make them agree."
            ),
        )
        moves.append(
            grid if table.find("previous") is not None else np.broadcast_to(grid[..., :1, :, :], grid.shape)
        )
    return moves


def _whole(table: TextTable, column: str, most: int) -> IntArray:
    values = table.numbers(column)
    wrong = (values != np.rint(values)) | (values < 0) | (values > most)
    table.refuse(
        wrong, column, lambda row: f"{values[row]:g} is no whole number from 0 to {most:,}. Correct it."
    )
    return values.astype(int)
