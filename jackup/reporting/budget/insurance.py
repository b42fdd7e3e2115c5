"""What insurance is expected to pay back against its premium."""

from collections.abc import Iterator, Mapping

from decision.measures.estimates import Estimate
from jackup.reporting.stored import Stored
from jackup.words import listed, money
from simulators.operations.portfolio import Portfolio
from simulators.operations.timeline import Start


class Payback(Stored):
    """Of a strategy kept for life, discounted. They are already counted among the `fees` and the `refunds`."""

    premiums: Estimate
    claims: Estimate
    claims_per_premium: float | None


def payback_of(premiums: Estimate, claims: Estimate) -> Payback:
    share = claims.mean / premiums.mean if premiums.mean else None
    return Payback(premiums=premiums, claims=claims, claims_per_premium=share)


def payback_words(paybacks: Mapping[str, Payback], currency: str) -> list[str]:
    """A sentence for each strategy."""
    return [
        f"Under {name}, insurance is expected to pay back {money(its.claims.mean, currency)} "
        + (
            "for no premium."
            if its.claims_per_premium is None
            else f"of {money(its.premiums.mean, currency)} in premiums ({its.claims_per_premium:.0%})."
        )
        for name, its in paybacks.items()
    ]


def payback_facts(paybacks: Mapping[str, Payback], currency: str) -> list[tuple[str, str]]:
    counted_as = "Outside the budget, premiums count among the fees, and claims among the refunds."
    return [("Insurance", " ".join([*payback_words(paybacks, currency), counted_as]))] * bool(paybacks)


def underpriced(
    paybacks: Mapping[str, Payback], currency: str, portfolio: Portfolio, start: Start
) -> Iterator[str]:
    """Warnings. A claim that is running today is paid under any strategy, and is no sign of the price."""
    cover = portfolio.plans[start.strategy].indemnity if start.strategy >= 0 else None
    is_claiming = cover and any(cover.insures(portfolio.tasks[task]) for task, _ in start.down)
    for name, its in paybacks.items():
        if (gain := Estimate(its.claims.mean - its.premiums.mean, its.claims.standard_error)).mean > 0:
            doubts = ["sampling error"] * (not gain.is_clearly_positive)
            doubts += ["the claim that is running today"] * bool(is_claiming)
            unless = f"Unless {listed(doubts, 'or')} explains it, no" if doubts else "No"
            yield (
                f"the insurance of {name} costs {money(its.premiums.mean, currency)}, which is less than its expected "
                f"claims of {money(its.claims.mean, currency)}. {unless} insurer would offer that, and it flatters "
                "the strategy. Check the premium and the failure rates."
            )
