"""What a switch saves on staying, and what sites save by sharing. Each is a paired difference."""

from collections.abc import Iterable

import numpy as np

from decision.framing.arrays import Labelled
from decision.measures.estimates import Estimate, EstimateArray
from decision.policy.advice import Advice, Adviser
from decision.policy.evaluation import evaluate, keeping


def saving_on_staying(adviser: Adviser, advice: Advice, current: int) -> Estimate | None:
    """By the measure that the choice is made on, or a switch to a safer strategy would seem to lose.

    None if the strategy in force may not go on.
    """
    if (staying := advice.first_choices.get(current)) is None:
        return None
    return (adviser.objective(staying) - adviser.objective(advice.best)).estimate()


def choices_when_free(adviser: Adviser, advice: Advice) -> tuple[int, dict[int, Estimate]] | None:
    """Where a commitment leaves no choice today: the first stage that has one, and each choice's cost over the best.

    Each is made whatever is seen until then, and followed by the best later choices.
    """
    problem = adviser.process.problem
    options = [np.flatnonzero(mask.any(axis=0)).tolist() for mask in problem.allowed]
    stage = next((stage for stage, its in enumerate(options) if len(its) > 1), 0)
    if not (problem.commitment and stage):
        return None
    bound, values = [Labelled((), np.array(its[0])) for its in options[:stage]], {}
    for choice in options[stage]:
        policy = [*bound, *keeping(choice, range(1)), *advice.solved.policy[stage + 1 :]]
        values[choice] = adviser.objective(evaluate(adviser.process, adviser.tables, policy))
    ranked = sorted(values, key=lambda choice: float(values[choice].mean))
    return stage, {choice: (values[choice] - values[ranked[0]]).estimate() for choice in ranked}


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
