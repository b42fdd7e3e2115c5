"""What was chosen for a strategy's open terms."""

from dataclasses import dataclass
from typing import Any, Literal

from decision.measures.estimates import Estimate


@dataclass(frozen=True)
class RunnerUp:
    """A candidate that lost.

    Attributes:
        terms: Its values, by their key within the strategy.
        behind: How much more it costs than the winner, discounted, on the lifetimes that both ran. In certainty
            equivalent if there is a risk tolerance.
        lifetimes: How many it ran before it was dropped.
    """

    terms: dict[str, Any]
    behind: Estimate
    lifetimes: int


@dataclass(frozen=True)
class Tuned:
    """The values that a strategy's `best_of` terms were given.

    Attributes:
        terms: By their key within the strategy, such as `vessels.jackup.batch`.
        candidates: How many combinations the study lists.
        basis: "race", or "tables" if saved cost tables named them, or "first" if none but the first could be tried.
        lifetimes: How many the winner ran. No other result rests on them.
        runners_up: The others that were tried, nearest first.
        at_edge: The keys whose best value is the least or greatest in its list, where one beyond is possible.
        held: The keys that keep their first value, because the strategy is in force and committed to it.
    """

    terms: dict[str, Any]
    candidates: int
    basis: Literal["race", "tables", "first"]
    lifetimes: int = 0
    runners_up: tuple[RunnerUp, ...] = ()
    at_edge: tuple[str, ...] = ()
    held: tuple[str, ...] = ()
