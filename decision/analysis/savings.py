"""What a switch saves on staying, and what sites save by sharing. Each is a paired difference."""

from collections.abc import Iterable

from decision.measures.estimates import Estimate, EstimateArray
from decision.policy.advice import Advice, Adviser


def saving_on_staying(adviser: Adviser, advice: Advice, current: int) -> Estimate | None:
    """By the measure that the choice is made on, or a switch to a safer strategy would seem to lose.

    None if the strategy in force may not go on.
    """
    if (staying := advice.first_choices.get(current)) is None:
        return None
    return (adviser.objective(staying) - adviser.objective(advice.best)).estimate()


def saving_by_sharing(
    together: EstimateArray, alone: Iterable[tuple[int, EstimateArray]], discount_rate: float
) -> Estimate:
    """`alone` gives each site's start year, and its cost by itself as discounted to that year."""
    mean, noise = -together.mean, -together.noise
    for start_year, cost in alone:
        worth_today = (1 + discount_rate) ** -start_year
        mean, noise = mean + worth_today * cost.mean, noise + worth_today * cost.noise
    [saving] = EstimateArray(mean, noise).estimates()
    return saving
