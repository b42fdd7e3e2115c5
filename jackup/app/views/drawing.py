"""Laying out the app's charts, as shares of their frames. The page draws them, and each mark tells its value."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from jackup.charts.scales import Scale, scale_over

Piece = tuple[float, str, str]  # an amount, its colour and its words


class Stack(NamedTuple):
    label: str
    pieces: Sequence[Piece]
    mark: tuple[float, str] | None = None


class Columns(NamedTuple):
    """Each stack has its label, its boxes as (bottom, height, colour, words), and perhaps a mark."""

    ticks: list[tuple[float, str]]
    stacks: list[tuple[str, list[tuple[float, float, str, str]], tuple[float, str] | None]]


class Curve(NamedTuple):
    """A rising line. `strips` are (left, width, words), and `marks` are (left, bottom, words)."""

    ticks: list[tuple[float, str]]
    points: str
    strips: list[tuple[float, float, str]]
    marks: list[tuple[float, float, str]]


def columns_of(stacks: Sequence[Stack], words: Callable[[float], str], top: float | None = None) -> Columns:
    """Negative pieces hang below the axis."""
    spans = [list(_piled(stack.pieces)) for stack in stacks]
    reach = [end for its in spans for low, high, *_ in its for end in (low, high)]
    scale = scale_over([0, *reach, *(stack.mark[0] for stack in stacks if stack.mark)], words)
    scale = Scale(0, top, words) if top else scale
    laid_out = [
        (
            stack.label,
            [
                (_at(scale, low), _at(scale, high) - _at(scale, low), colour, told)
                for low, high, colour, told in its
            ],
            (_at(scale, stack.mark[0]), stack.mark[1]) if stack.mark else None,
        )
        for stack, its in zip(stacks, spans, strict=True)
    ]
    return Columns(_ticks(scale), laid_out)


def curve_of(
    points: Sequence[tuple[float, float, str]],
    marks: Sequence[tuple[float, float, str]],
    words: Callable[[float], str],
) -> Curve:
    """From amounts, each with the share that lies under it and its words."""
    scale = scale_over([amount for amount, *_ in points], words)
    lefts = [_at(scale, amount) for amount, *_ in points]
    return Curve(
        _ticks(scale),
        " ".join(
            f"{left},{100 - 100 * share:.2f}" for left, (_, share, _) in zip(lefts, points, strict=True)
        ),
        [
            (left, right - left, told)
            for left, right, (*_, told) in zip(lefts, [*lefts[1:], 100], points, strict=True)
        ],
        [(_at(scale, amount), 100 * share, told) for amount, share, told in marks],
    )


def _piled(pieces: Sequence[Piece]) -> list[tuple[float, float, str, str]]:
    ends, piled = {True: 0.0, False: 0.0}, []
    for amount, colour, words in pieces:
        start = ends[amount >= 0]
        ends[amount >= 0] += amount
        piled.append((min(start, start + amount), max(start, start + amount), colour, words))
    return piled


def _at(scale: Scale, value: float) -> float:
    return round(100 * scale.share(value), 2)


def _ticks(scale: Scale) -> list[tuple[float, str]]:
    return [(_at(scale, tick), scale.words(tick)) for tick in scale.ticks(6)]
