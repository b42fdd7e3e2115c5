"""Whether a contract is worth taking, up to what fee, and when to leave it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from decision.beliefs.learning import Process
from decision.costs.budget.years import term_deflators
from decision.costs.discounting import discounted_turbine_years
from decision.costs.terms import Term
from decision.framing.budgeting import has_fixed_prices
from decision.framing.strategies import without_dead_ends
from decision.measures.estimates import Estimate, EstimateArray
from decision.policy.diagram import Policy, StagedDiagram
from decision.policy.evaluation import certainty_equivalent, evaluate
from decision.policy.rules import policy_rows
from decision.tables.cost_tables import CostTables
from simulators.inputs import BoolArray

_MOST_STEPS = 30


@dataclass(frozen=True)
class Verdict:
    """The contract, taken at its first chance and left when that pays, beside the best policy without it.

    `saves` and `break_even_fee` are None if the study leaves no way to do without it.
    """

    fee_per_turbine_year: float
    worth_it: bool
    saves: Estimate | None  # in certainty equivalent if there is a risk tolerance
    break_even_fee: Estimate | None  # per turbine and year
    leave_year: float | None  # the likeliest, or None if keeping it to the end is likelier still
    leaving: dict[float, float]  # the chance of leaving it, by year


def verdicts(process: Process, tables: CostTables, discount_rate: float) -> dict[str, Verdict]:
    """For each strategy with a contract that can be picked."""
    problem = process.problem
    return {
        name: _Appraisal(process, tables, number, discount_rate).verdict(contract.fee_per_turbine_year)
        for number, (name, strategy) in enumerate(problem.strategies.items())
        if (contract := strategy.contract) and any(mask[:, number].any() for mask in problem.allowed)
    }


class _Appraisal:
    def __init__(self, process: Process, tables: CostTables, strategy: int, discount_rate: float) -> None:
        self._process, self._tables, problem = process, tables, process.problem
        self._name, is_it = list(problem.strategies)[strategy], np.arange(len(problem.strategies)) == strategy
        stages = [stage for stage, mask in enumerate(problem.allowed) if mask[:, strategy].any()]
        # While today's commitment leaves no way out, the fee is sunk. What is judged is going on after that.
        free = [stage for stage in stages if problem.allowed[stage][:, ~is_it].any()]
        first = free[0] if free and problem.commitment and self._name == problem.current else stages[0]
        self._with = without_dead_ends(
            [mask & (is_it | (s != first)) for s, mask in enumerate(problem.allowed)]
        )
        self._without = without_dead_ends(
            [mask & ~(is_it & (s >= first)) for s, mask in enumerate(problem.allowed)]
        )
        turbine_years = discounted_turbine_years(problem, discount_rate)
        if has_fixed_prices(problem.strategies[self._name].contract):
            turbine_years = turbine_years * term_deflators(problem)[:, Term.FEES]
        self._per_fee = [
            turbine_years[problem.timeline.periods(s)].sum() * is_it * (s >= first) for s in problem.stages
        ]

    def verdict(self, fee: float) -> Verdict:
        saves = break_even = None
        if self._without[0].any():
            rival = self._cost(self._best(self._without, self._tables), self._tables)
            saves = (rival - self._cost(self._best(self._with, self._tables), self._tables)).estimate()
            break_even = self._break_even(rival, fee)
        leaving = self._leaving()
        likeliest = max(leaving, key=leaving.__getitem__, default=None)
        is_kept = likeliest is None or 1 - sum(leaving.values()) > leaving[likeliest]
        worth_it = saves is None or saves.mean > 0
        return Verdict(fee, worth_it, saves, break_even, None if is_kept else likeliest, leaving)

    def _break_even(self, rival: EstimateArray, fee: float) -> Estimate | None:
        """By Newton's method, solving again at each step, because a dearer contract is left sooner."""
        extra, step = 0.0, 1e-6 * max(fee, 1000)
        for _ in range(_MOST_STEPS):
            tables = self._dearer_by(extra)
            policy = self._best(self._with, tables)
            cost = self._cost(policy, tables)
            slope = float(self._cost(policy, self._dearer_by(extra + step)).mean - cost.mean) / step
            if slope <= 0:  # no turbine is running while it holds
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
            if row.previous == self._name and row.is_switch:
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
