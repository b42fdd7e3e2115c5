"""The deal in force today: until when it binds, and what it takes to leave it sooner."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from decision.framing.strategies import Strategy
from simulators.inputs import BoolArray, FloatArray
from simulators.operations.hires import is_framework, is_signed, same_terms, stays_on
from simulators.operations.vessels import Vessel


def commit_years(strategy: Strategy, vessels: Mapping[str, Vessel]) -> float:
    """The longest that a vessel for heavy jobs is signed for, or else any. A contract is the deal instead."""
    hires = {} if strategy.contract else strategy.vessels
    signed = [
        (vessels[name].type != "crew", hire.commit_years)
        for name, hire in hires.items()
        if is_signed(hire) and hire.commit_years
    ]
    return max(signed)[1] if signed else 0


@dataclass(frozen=True, eq=False)
class Commitment:
    until_hour: int
    keeps: BoolArray  # by strategy: whether the deal runs on under it
    exit_cost: float | None  # for leaving sooner. None if that can't be done

    @classmethod
    def of(
        cls,
        current: Strategy,
        strategies: Mapping[str, Strategy],
        vessels: Mapping[str, Vessel],
        until_hour: int,
        exit_cost: float | None,
    ) -> Self:
        """The deal is the contract if there is one. Otherwise it is the hires for heavy jobs, or else all.

        A term charter or framework with `commit_years` has its own price of leaving, so it bars nothing.
        """
        hires = {name: hire for name, hire in current.vessels.items() if vessels[name].type != "crew"}
        hires = hires or current.vessels
        priced = [name for name, hire in hires.items() if is_signed(hire) and hire.commit_years]
        if exit_cost is None:
            hires = {name: hire for name, hire in hires.items() if name not in priced}
            if priced:  # a spot vessel beside the charter is no part of the deal
                hires = {name: hire for name, hire in hires.items() if is_signed(hire)}

        def keeps(other: Strategy) -> bool:
            if current.contract:
                return other.contract == current.contract
            return not hires or (
                not (other.contract and other.contract.cover.vessels and not other.contract.modes)
                and all(
                    (stays_on if is_framework(hire) else same_terms)(hire, other.vessels.get(name))
                    and other.vessels[name].count >= hire.count
                    for name, hire in hires.items()
                )
            )

        return cls(until_hour, np.array([keeps(other) for other in strategies.values()]), exit_cost)

    def allows(self, review_hour: int) -> BoolArray:
        """By strategy."""
        return self.keeps | (self.exit_cost is not None or review_hour >= self.until_hour)

    def exit_costs(self, review_hour: int) -> FloatArray:
        """By previous strategy and strategy."""
        return (
            np.outer(self.keeps, ~self.keeps) * float(self.exit_cost or 0) * (review_hour < self.until_hour)
        )
