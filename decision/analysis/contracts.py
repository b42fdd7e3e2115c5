"""The verdicts on service contracts and on frameworks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from decision.analysis.offers import Appraisal, Offer
from decision.beliefs.learning import Process
from decision.costs.budget.fixed_prices import fixed_until_hours, shares_as_written
from decision.costs.budget.years import term_deflators
from decision.costs.deals.retainers import costs_per_retainer
from decision.costs.discounting import discounted_turbine_years
from decision.costs.terms import Term, term_discounts
from decision.framing.budgeting import has_fixed_prices
from decision.framing.problem import Problem
from decision.measures.estimates import Estimate
from decision.tables.cost_tables import CostTables
from simulators.clock import HOURS_PER_DAY
from simulators.inputs import BoolArray
from simulators.operations.hires import SpotHire, is_framework
from simulators.operations.portfolio import Plan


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


@dataclass(frozen=True)
class FrameworkVerdict:
    """The framework, signed at its first chance and left when that pays, beside the best policy without it.

    For one that binds already, that chance is the first review after its commitment. The rest is as in `Verdict`.
    """

    vessel: str
    from_year: float  # of that chance
    retainer_per_year: float
    worth_it: bool
    saves: Estimate | None
    break_even_retainer: Estimate | None  # per vessel and year
    leave_year: float | None
    leaving: dict[float, float]  # it may be signed and left more than once
    waiting_saves: Estimate | None  # passing that chance by, and signing later if that pays


def verdicts(process: Process, tables: CostTables, discount_rate: float) -> dict[str, Verdict]:
    """For each strategy with a contract that can be picked."""
    problem, found = process.problem, {}
    for number, (name, strategy) in enumerate(problem.strategies.items()):
        if strategy.contract and (chances := _chances(problem, number)):
            fee, is_it = strategy.contract.fee_per_turbine_year, np.arange(len(problem.strategies)) == number
            turbine_years = discounted_turbine_years(problem, discount_rate)
            if has_fixed_prices(strategy.contract):
                turbine_years = turbine_years * term_deflators(problem)[:, Term.FEES]
            # While today's commitment leaves no way out, the fee is sunk. What is judged is going on after that.
            free = [stage for stage in chances if problem.allowed[stage][:, ~is_it].any()]
            first = free[0] if free and problem.commitment and name == problem.current else chances[0]
            per_fee = [
                turbine_years[problem.timeline.periods(s)].sum() * is_it * (s >= first)
                for s in problem.stages
            ]
            offer = Offer(is_it, first, fee, per_fee)
            found[name] = Verdict(fee, *Appraisal(process, tables, offer).appraised())
    return found


def framework_verdicts(
    process: Process, tables: CostTables, discount_rate: float, signed_hour: int
) -> dict[str, FrameworkVerdict]:
    """By strategy, or by `strategy.vessel` where it has several. `signed_hour` is that of the strategy in force."""
    portfolio, found = process.problem.portfolio, {}
    by_agreement: dict[tuple[str, bytes], FrameworkVerdict | None] = {}
    for name, plan, vessel, hire in _frameworks(process.problem):
        holders = np.array([portfolio.keeps(plan, other, (vessel, 0)) for other in portfolio.plans])
        if (key := (vessel, holders.tobytes())) not in by_agreement:
            by_agreement[key] = _framework_verdict(
                process, tables, discount_rate, signed_hour, vessel, hire, holders
            )
        if verdict := by_agreement[key]:
            found[name] = verdict
    return found


def _framework_verdict(
    process: Process,
    tables: CostTables,
    discount_rate: float,
    signed_hour: int,
    vessel: str,
    hire: SpotHire,
    holders: BoolArray,
) -> FrameworkVerdict | None:
    """Under whichever of its `holders` is best. None if there is no review at which it could be signed or renewed."""
    problem, retainer = process.problem, hire.retainer_per_year or 0
    is_in_force = problem.current is not None and bool(
        holders[list(problem.strategies).index(problem.current)]
    )
    ends_hour = max(signed_hour + round(hire.commit_days * HOURS_PER_DAY), problem.committed_until_hour)
    chances = [
        s for s in _chances(problem, holders) if problem.timeline.review_hours[s] >= is_in_force * ends_hour
    ]
    if not chances:
        return None
    worth = term_discounts(problem, discount_rate)
    if not hire.follows_inflation:
        until = fixed_until_hours(problem, signed_hour)[:-1, problem.portfolio.units.index((vessel, 0))]
        shares = np.transpose([shares_as_written(problem, until[holders].min(), term) for term in Term])
        worth = worth * (1 + shares * (term_deflators(problem) - 1))
    per_fee = costs_per_retainer(problem, worth, vessel, hire, holders, chances[0], is_in_force)
    appraisal = Appraisal(process, tables, Offer(holders, chances[0], retainer, per_fee))
    year = problem.timeline.year(chances[0])
    return FrameworkVerdict(vessel, year, retainer, *appraisal.appraised(), appraisal.waiting_saves())


def _frameworks(problem: Problem) -> Iterator[tuple[str, Plan, str, SpotHire]]:
    """The owner's, each with its name in the results, its strategy and its vessel."""
    for name, plan in zip(problem.strategies, problem.portfolio.plans, strict=True):
        its = {
            vessel: hire
            for vessel, hire in plan.vessels.items()
            if is_framework(hire) and problem.portfolio.owners_share(plan, vessel)
        }
        for vessel, hire in its.items():
            yield name if len(its) == 1 else f"{name}.{vessel}", plan, vessel, hire


def _chances(problem: Problem, strategies: int | BoolArray) -> list[int]:
    """The stages for which any of them can be picked."""
    return [stage for stage, mask in enumerate(problem.allowed) if mask[:, strategies].any()]
