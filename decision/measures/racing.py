"""Finding the cheapest of some candidates on common luck, with few lifetimes for those that clearly lose."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decision.measures.estimates import Estimate
from decision.measures.samples import Sample

FIRST_ROUND = 32  # lifetimes. Each later round doubles their number
# A candidate is looked at in up to a dozen rounds, against the luckiest of many, so the usual two would not do.
_ERRORS_TO_DROP = 3.5
_FEWEST_THAT_COUNT = 16  # a certainty equivalent that rests on fewer lifetimes has no error to go by


class Placing(NamedTuple):
    candidate: int
    behind: Estimate  # the winner, on the lifetimes that both ran
    lifetimes: int


def race(
    run: Callable[[Sequence[int], range], Sequence[Sample]],
    candidates: int,
    lifetimes: int,
    risk_tolerance: float | None,
    first_round: int = FIRST_ROUND,
) -> list[Placing]:
    """The winner, and then the others, nearest first. Of candidates that tie, the earliest wins.

    `run` gives some candidates' costs on some lifetimes. The race ends when one is left, or lifetimes run out.
    """
    samples: dict[int, Sample] = {}
    left, done = list(range(candidates)), 0

    def behind(one: int, other: int) -> Estimate:
        shared = len(samples[one].costs)
        its, others = (_first(samples[each], shared).objective(risk_tolerance) for each in (one, other))
        return (its - others).estimate()

    def has_lost(one: int, leader: int) -> bool:
        gap = behind(one, leader)
        if risk_tolerance and samples[one].lifetimes_that_count(risk_tolerance) < _FEWEST_THAT_COUNT:
            return False
        return gap.mean > _ERRORS_TO_DROP * gap.standard_error

    while not done or (len(left) > 1 and done < lifetimes):
        fresh = range(done, max(min(2 * done, lifetimes), first_round))
        for number, sample in zip(left, run(left, fresh), strict=True):
            samples[number] = _joined(samples[number], sample) if done else sample
        leader = min(left, key=lambda number: float(samples[number].objective(risk_tolerance).mean))
        left, done = [number for number in left if not has_lost(number, leader)], fresh.stop
    placings = [Placing(number, behind(number, leader), len(its.costs)) for number, its in samples.items()]
    return sorted(placings, key=lambda placing: (placing.candidate != leader, placing.behind.mean))


def _joined(earlier: Sample, later: Sample) -> Sample:
    costs, weights = np.vstack([earlier.costs, later.costs]), np.vstack([earlier.weights, later.weights])
    return replace(earlier, costs=costs, weights=weights)


def _first(sample: Sample, lifetimes: int) -> Sample:
    return replace(sample, costs=sample.costs[:lifetimes], weights=sample.weights[:lifetimes])
