"""The policies that are efficient in mean and CVaR, and what came of the study's limit on CVaR."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from decision.analysis.safety import Candidate, Safety
from decision.measures.estimates import Estimate
from decision.policy.rules import policy_rows
from jackup.commands.decide.words import policy_headline
from jackup.commands.decide.workings import Workings
from jackup.reporting.stored import Stored
from jackup.words import money


class PolicyPoint(Stored):
    expected_cost: float
    cvar95: float
    strategy: str | None  # if it is kept for life
    first_choice: str
    risk_tolerance: float | None
    advised: bool
    description: str
    # Against the point before. The first has none.
    extra_cost: Estimate | None
    cvar95_cut: Estimate | None
    words: str


@dataclass(frozen=True)
class CvarLimit:
    """What came of the study's `max_cvar95`.

    Attributes:
        max_cvar95: The limit, in the study's currency.
        met: Whether the advised policy meets it. If not, none found does, and the advised one comes nearest.
        changes_advice: Whether the advice differs from that without a limit.
        extra_cost: What that change adds to the mean cost.
        confirmed_cvar95: Of the advised policy, on a second set of fresh lifetimes. None if nothing was simulated.
        words: All that in a sentence or two.
    """

    max_cvar95: float
    met: bool
    changes_advice: bool
    extra_cost: Estimate
    confirmed_cvar95: Estimate | None
    words: str


def policy_points(workings: Workings, safety: Safety) -> Iterator[PolicyPoint]:
    currency = workings.study.currency
    for before, each in pairwise([None, *safety.frontier]):
        assert each
        extra = cut = None
        words = (
            f"The cheapest costs {money(float(each.mean.mean), currency)} on average, and its worst 1 in 20"
        )
        if before:
            extra, cut = (each.mean - before.mean).estimate(), (before.cvar - each.cvar).estimate()
            words = f"Paying {money(extra.mean, currency)} more on average cuts the worst 1 in 20 by"
            words += f" {money(cut.mean, currency)}, to"
        words += f"{' average' * (not before)} {money(float(each.cvar.mean), currency)}"
        words += ", which is within sampling error" * bool(cut and _is_unclear(cut))
        yield PolicyPoint(
            expected_cost=float(each.mean.mean),
            cvar95=float(each.cvar.mean),
            strategy=None if each.strategy is None else workings.strategies[each.strategy],
            first_choice=workings.strategies[workings.adviser.first_choice(each.outcome)[0]],
            risk_tolerance=each.tolerance,
            advised=each is safety.advised,
            description=_description(workings, each),
            extra_cost=extra,
            cvar95_cut=cut,
            words=f"{words}.",
        )


def safer_words(points: Sequence[PolicyPoint], currency: str) -> str | None:
    """From the cheapest policy to the last whose step clearly buys something."""
    if not (clear := [each for each in points if each.cvar95_cut and not _is_unclear(each.cvar95_cut)]):
        return None
    extra, cut = clear[-1].expected_cost - points[0].expected_cost, points[0].cvar95 - clear[-1].cvar95
    return (
        f"{money(extra, currency)} over the cheapest policy cuts the worst 1 in 20 by {money(cut, currency)}"
    )


def _is_unclear(cut: Estimate) -> bool:
    """Never without an error to judge it by."""
    return cut.mean <= 2 * cut.standard_error


def _description(workings: Workings, candidate: Candidate) -> str:
    if candidate.strategy is not None:
        return f"Always {workings.strategies[candidate.strategy]}"
    if candidate.outcome is workings.advice.advised:
        return policy_headline(workings.rows, workings.calendar)
    rows = policy_rows(workings.process, candidate.outcome, workings.failures_so_far)
    return policy_headline(rows, workings.calendar)


def cvar_limit(workings: Workings) -> CvarLimit | None:
    safety, limit, currency = workings.safety, workings.study.max_cvar95, workings.study.currency
    if not (safety and safety.limited) or limit is None:
        return None
    (is_met, confirmed), changes = safety.limited, safety.advised is not safety.own
    extra = (safety.advised.mean - safety.own.mean).estimate()
    words = f"The advice meets max_cvar95 of {money(limit, currency)}{' at no cost' * (not changes)}:"
    if not is_met:
        words = f"No policy found meets max_cvar95 of {money(limit, currency)}. The advice comes nearest:"
    words += f" its worst 1 in 20 average {money(float(safety.advised.cvar.mean), currency)}"
    if confirmed:
        words += f", and {money(confirmed.mean, currency)} on a second set of fresh lifetimes."
    else:
        words += (
            " by the scenarios' means alone. Random weather and failures add to that, so it is not confirmed."
        )
    if changes:
        words += (
            f" It costs {money(abs(extra.mean), currency)} {'more' if extra.mean > 0 else 'less'} on average"
        )
        words += " than the advice without a limit."
    return CvarLimit(limit, is_met, changes, extra, confirmed, words)


def limit_warnings(workings: Workings, limit: CvarLimit | None) -> Iterator[str]:
    if not limit:
        return
    amount = money(limit.max_cvar95, workings.study.currency)
    if not limit.met:
        yield f"no policy found meets max_cvar95 of {amount}, so the advice is the one that comes nearest."
    elif not (confirmed := limit.confirmed_cvar95):
        yield (
            "max_cvar95 is not confirmed: saved tables leave out random weather and failures, so the true CVaR is "
            "higher. Leave out --tables to test it."
        )
    elif not limit.max_cvar95 - confirmed.mean >= 2 * confirmed.standard_error:
        yield f"max_cvar95 of {amount} is met by less than twice the standard error. Add lifetimes to be sure of it."
    if workings.process.problem.timeline.start_hour:
        yield f"max_cvar95 of {amount} is held against the rest of life alone. Set it to what is left."
