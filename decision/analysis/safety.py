"""Paying for safety: the policies that are efficient in mean and CVaR, and the cheapest that meets a limit on CVaR."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from decision.analysis.risk import TAIL, undominated
from decision.measures.estimates import Estimate, EstimateArray
from decision.measures.samples import Sample
from decision.policy.advice import RESAMPLES, Advice, Adviser, Replayer
from decision.policy.diagram import Policy
from decision.policy.evaluation import Outcome
from decision.policy.ladder import Rung, rungs_of
from simulators.inputs import FloatArray, IntArray
from simulators.streams import Stream, stream

if TYPE_CHECKING:
    from decision.policy.replay import Replay

_WORTH_TELLING = 0.001  # of the cost: what a rung must gain on each simpler policy, in mean or in CVaR


@dataclass(frozen=True, eq=False)
class Candidate:
    outcome: Outcome
    strategy: int | None  # if it is kept for life
    tolerance: float | None  # at which it was solved
    replay: "Replay | None"
    mean: EstimateArray
    cvar: EstimateArray

    def gains_on(self, other: "Candidate") -> bool:
        """In mean or in CVaR, by enough to matter and by more than sampling explains."""
        least = _WORTH_TELLING * abs(other.mean.mean)
        gains = ((other.mean - self.mean).estimate(), (other.cvar - self.cvar).estimate())
        return any(gain > max(least, 2 * np.nan_to_num(error)) for gain, error in gains)


class Limited(NamedTuple):
    """What came of a limit on CVaR."""

    is_met: bool
    confirmed: Estimate | None  # the advised policy's CVaR on a second set of fresh lifetimes


@dataclass(frozen=True, eq=False)
class Safety:
    frontier: list[Candidate]  # the cheapest first
    unlimited: Advice  # as it would be with no limit
    own: Candidate  # its policy
    advised: Candidate
    limited: Limited | None = None


def advice_with_safety(
    adviser: Adviser, replayer: Replayer | None, confirmer: Replayer | None, limit: float | None, seed: int
) -> tuple[Advice, Safety]:
    """`confirmer` follows policies on other lifetimes than `replayer`. With neither, scenarios' means stand in."""
    rungs = rungs_of(adviser)
    replays: list[Replay | None] = [None] * len(rungs)

    def with_the_rungs(policies: Sequence[Policy]) -> list["Replay"]:
        """In one go, since policies share a lifetime's runs for as long as they choose alike."""
        assert replayer
        found = replayer([*policies, *(rung.outcome.policy for rung in rungs)])
        replays[:] = found[len(policies) :]
        return found[: len(policies)]

    advice = adviser.advise(with_the_rungs if replayer else None)
    own, *_ = candidates = _candidates(adviser, advice, list(zip(rungs, replays, strict=True)))
    is_efficient = undominated(np.array([[each.mean.mean, each.cvar.mean] for each in candidates]))
    # Of policies that tie exactly, the first stands for all.
    by_cost = {float(candidates[n].mean.mean): candidates[n] for n in np.flatnonzero(is_efficient)[::-1]}
    frontier = [by_cost[cost] for cost in sorted(by_cost)]
    if limit is None:
        return advice, Safety(frontier, advice, own, own)
    options = [own, *(each for each in frontier if each is not own)]
    advised, limited, share = _within(limit, options, adviser, confirmer, seed)
    safety = Safety(frontier, advice, own, advised, limited)
    return advice if advised is own else adviser.imposing(
        advice, advised.outcome, advised.replay, share
    ), safety


def _candidates(
    adviser: Adviser, advice: Advice, rungs: Sequence[tuple[Rung, "Replay | None"]]
) -> list[Candidate]:
    """The study's own policy comes first, then the fixed strategies, and then the rungs that add something."""

    def candidate(outcome: Outcome, tolerance: float | None, replay: "Replay | None") -> Candidate:
        strategy = next((s for s, kept in advice.fixed.items() if kept is outcome), None)
        sample = replay or Sample(outcome.costs.mean[None], adviser.process.prior.values.reshape(1, -1))
        tolerance = tolerance if strategy is None else None
        return Candidate(outcome, strategy, tolerance, replay, sample.mean, sample.tail_mean(TAIL))

    kept = [candidate(advice.advised, adviser.process.problem.risk_tolerance, advice.replay)]
    kept += [
        candidate(outcome, None, advice.fixed_replays.get(s))
        for s, outcome in advice.fixed.items()
        if outcome is not advice.advised
    ]
    for rung, replay in rungs:
        new = candidate(rung.outcome, rung.tolerance, replay)
        kept += [new] * all(map(new.gains_on, kept))
    return kept


def _within(
    limit: float, options: Sequence[Candidate], adviser: Adviser, confirmer: Replayer | None, seed: int
) -> tuple[Candidate, Limited, float]:
    """The option to advise, and the share of resamples in which the one picked starts as it does."""
    tolerance = adviser.process.problem.risk_tolerance
    worth = [
        each.replay.objective(tolerance) if each.replay else adviser.objective(each.outcome)
        for each in options
    ]
    cvars = [[each.cvar for each in options]]
    if confirmer:
        cvars.append([each.tail_mean(TAIL) for each in confirmer([each.outcome.policy for each in options])])
    tested = np.array([[each.mean for each in its] for its in cvars]).max(axis=0)
    pick = int(_picks(limit, np.array([each.mean for each in worth]), tested))
    limited = Limited(bool(tested[pick] <= limit), cvars[-1][pick].estimate() if confirmer else None)
    if np.isnan(options[0].cvar.noise).any():
        return options[pick], limited, np.nan
    resampled_worth, *resampled = _resampled([[worth, cvars[0]], cvars[1:]], seed)
    firsts = np.array([adviser.first_choice(each.outcome)[0] for each in options])
    picks = _picks(limit, resampled_worth, np.max(resampled, axis=0))
    return options[pick], limited, float(np.mean(firsts[picks] == firsts[pick]))


def _picks(limit: float, worth: FloatArray, cvars: FloatArray) -> IntArray:
    """Along the last axis: the first if it meets the limit, or else the best that does.

    If none does, the limit is eased to just over the least CVaR, so that nothing is paid for a trifle.
    """
    least = cvars.min(axis=-1, keepdims=True)
    meets = cvars <= np.where(least <= limit, limit, least + _WORTH_TELLING * np.abs(least))
    return np.where(meets[..., 0], 0, np.where(meets, worth, np.inf).argmin(axis=-1))


def _resampled(by_lifetimes: Sequence[Sequence[Sequence[EstimateArray]]], seed: int) -> Iterator[FloatArray]:
    """Each list of figures, by resample and figure. Those from one set of lifetimes err together."""
    rng = stream(seed, 0, Stream.BOOTSTRAP)
    for lists in filter(None, by_lifetimes):
        figures = [each for its in lists for each in its]
        noise = np.array([each.noise for each in figures])
        means = np.array([each.mean for each in figures])
        shifts = rng.standard_normal((RESAMPLES, min(noise.shape))) @ np.linalg.qr(noise.T, mode="r")
        yield from np.split(means + shifts, len(lists), axis=1)
