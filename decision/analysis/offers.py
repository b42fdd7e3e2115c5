"""Whether an offer with a yearly price is worth taking, up to what price, and when to leave it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from decision.beliefs.learning import Process
from decision.framing.strategies import without_dead_ends
from decision.measures.estimates import Estimate, EstimateArray
from decision.policy.diagram import Policy, StagedDiagram
from decision.policy.evaluation import certainty_equivalent, evaluate
from decision.policy.rules import policy_rows
from decision.tables.cost_tables import CostTables
from simulators.inputs import BoolArray, FloatArray

_MOST_STEPS = 30


class Offer(NamedTuple):
    """A contract for its fee, or a framework for its retainer."""

    holders: BoolArray  # by strategy: those that have it
    first: int  # the stage of its first chance
    fee: float
    per_fee: Sequence[FloatArray]  # by stage: what one more of the fee adds to the cost table


class Appraised(NamedTuple):
    """`saves` and `break_even` are None if the study leaves no way to do without the offer."""

    worth_it: bool
    saves: Estimate | None
    break_even: Estimate | None
    leave_year: float | None
    leaving: dict[float, float]


class Appraisal:
    """The offer, taken at its first chance and left when that pays, beside the best policy without it."""

    def __init__(self, process: Process, tables: CostTables, offer: Offer) -> None:
        self._process, self._tables, self._offer, self._per_fee = process, tables, offer, offer.per_fee
        names, stages = list(process.problem.strategies), list(enumerate(process.problem.allowed))
        self._names = {name for name, holds in zip(names, offer.holders, strict=True) if holds}
        self._with = without_dead_ends([mask & (offer.holders | (s != offer.first)) for s, mask in stages])
        self._without = without_dead_ends([mask & (~offer.holders | (s < offer.first)) for s, mask in stages])
        self._not_yet = without_dead_ends(
            [mask & (~offer.holders | (s != offer.first)) for s, mask in stages]
        )

    def appraised(self) -> Appraised:
        saves = break_even = None
        if self._without[0].any():
            rival = self._least(self._without)
            saves = (rival - self._least(self._with)).estimate()
            break_even = self._break_even(rival, self._offer.fee)
        leaving = self._leaving()
        likeliest = max(leaving, key=leaving.__getitem__, default=None)
        is_kept = likeliest is None or 1 - sum(leaving.values()) > leaving[likeliest]
        worth_it = saves is None or saves.mean > 0
        return Appraised(worth_it, saves, break_even, None if is_kept else likeliest, leaving)

    def waiting_saves(self) -> Estimate | None:
        """What it saves to pass the first chance by, and take the offer later if that pays."""
        if not (self._not_yet[0].any() and self._offer.first + 1 < len(self._not_yet)):
            return None
        return (self._least(self._with) - self._least(self._not_yet)).estimate()

    def _least(self, allowed: Sequence[BoolArray]) -> EstimateArray:
        return self._cost(self._best(allowed, self._tables), self._tables)

    def _break_even(self, rival: EstimateArray, fee: float) -> Estimate | None:
        """By Newton's method, solving again at each step, because a dearer offer is left sooner."""
        extra, step = 0.0, 1e-6 * max(fee, 1000)
        for _ in range(_MOST_STEPS):
            tables = self._dearer_by(extra)
            policy = self._best(self._with, tables)
            cost = self._cost(policy, tables)
            slope = float(self._cost(policy, self._dearer_by(extra + step)).mean - cost.mean) / step
            if slope <= 0:  # nothing is paid while it holds
                return None
            saves = (rival - cost).estimate()
            extra += saves.mean / slope
            if abs(saves.mean / slope) < step:
                break
        return Estimate(fee + extra, saves.standard_error / slope)

    def _leaving(self) -> dict[float, float]:
        """As it would be advised: with a hurdle for switches, so that sampling noise doesn't show."""
        policy = StagedDiagram(self._process, self._with).solve(self._tables.with_switch_hurdle()).policy
        chances: dict[float, float] = defaultdict(float)
        for row in policy_rows(self._process, evaluate(self._process, self._tables, policy), {}):
            if row.previous in self._names and row.strategy not in self._names:
                chances[row.year] += row.probability
        return dict(chances)

    def _dearer_by(self, fee: float) -> CostTables:
        def dearer(costs: Sequence[EstimateArray]) -> list[EstimateArray]:
            return [
                EstimateArray(c.mean + fee * per, c.noise)
                for c, per in zip(costs, self._per_fee, strict=True)
            ]

        tables = self._tables
        return replace(
            tables, costs=dearer(tables.costs), equivalents=tables.equivalents and dearer(tables.equivalents)
        )

    def _best(self, allowed: Sequence[BoolArray], tables: CostTables) -> Policy:
        return StagedDiagram(self._process, allowed).solve(tables.means).policy

    def _cost(self, policy: Policy, tables: CostTables) -> EstimateArray:
        outcome, prior = evaluate(self._process, tables, policy), self._process.prior.values.ravel()
        return certainty_equivalent(outcome.equivalents, prior, self._process.problem.risk_tolerance)
