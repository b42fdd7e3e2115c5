"""From cost tables to advice: the best policy, cleared of sampling noise and checked by replay."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled
from decision.measures.estimates import Estimate, EstimateArray
from decision.policy.diagram import Policy, Solved, StagedDiagram
from decision.policy.evaluation import Outcome, certainty_equivalent, evaluate, keeping
from decision.policy.one_switch import single_switches, switching_once
from decision.policy.plain_rules import without_needless_backlog
from decision.policy.replay import Replay
from decision.tables.cost_tables import CostTables, Switch
from simulators.inputs import FloatArray, IntArray
from simulators.streams import Stream, stream

RESAMPLES = 2000
ACCURACY = 0.015  # of the tables, as a share of the cost
FEWEST_TRUSTED = 30  # lifetimes. With fewer, the errors themselves are unsure
_CHANCE_ERRORS = 2
_ROUNDING = 1e-10

Replayer = Callable[[Sequence[Policy]], list[Replay]]


@dataclass(frozen=True, eq=False)
class NextChoices:
    """Where a commitment leaves no choice today: the first stage that has one, and its options, the best first.

    Each is taken whatever is seen until then, and followed by the best later choices.
    """

    stage: int
    outcomes: dict[int, Outcome]


@dataclass(frozen=True, eq=False)
class Advice:
    """Strategies go by their numbers. "Better" is by certainty equivalent if there is a risk tolerance."""

    solved: Solved
    strategy: int  # to follow now. If that depends on what is known today, the likeliest
    probability_best: float
    runner_up: tuple[int, Estimate] | None  # the best other first choice, and how much worse it is
    optimum: Outcome  # by the tables, with no guard against sampling noise
    best: Outcome  # the optimum that starts with the advised choice
    advised: Outcome  # the same, without the switches that sampling can't support
    first_choices: dict[int, Outcome]
    fixed: dict[int, Outcome]
    best_fixed: int | None
    switching_saves: Estimate | None = None
    switching_is_unconfirmed: bool = (
        False  # the tables favoured switching, but the replay could not confirm it
    )
    replay: Replay | None = None  # of the advised policy
    fixed_replays: dict[int, Replay] = field(default_factory=dict)
    # With ranges: of the other first choices that switch later, which knowing a range might favour.
    start_replays: list[Replay] = field(default_factory=list)
    # The replay is so far from the tables that it gives the headline cost.
    is_misjudged: bool = False
    next_choices: NextChoices | None = None
    overruled_by: Switch | None = None  # it is the advice, since it beat the tables' own in the replay
    by_tables: "Advice | None" = None  # what it overruled

    @property
    def options(self) -> dict[int, Outcome]:
        """Those of the first choice that is the owner's to make."""
        return self.next_choices.outcomes if self.next_choices else self.first_choices


class Adviser:
    def __init__(self, process: Process, tables: CostTables, seed: int, *, has_ranges: bool = False) -> None:
        self._has_ranges = has_ranges
        self.process, self.tables, self._seed = process.with_backlog(tables.backlog), tables, seed
        self._problem = self.process.problem
        self._prior = process.prior.values.ravel()
        self.diagram = StagedDiagram(self.process)
        self.contenders: Sequence[Switch] = ()  # they may be safer than the tables say

    def expected_cost(self, outcome: Outcome) -> EstimateArray:
        return outcome.costs.weighted(self._prior)

    def objective(self, outcome: Outcome, probabilities: FloatArray | None = None) -> EstimateArray:
        weights = self._prior if probabilities is None else probabilities
        return certainty_equivalent(outcome.equivalents, weights, self._problem.risk_tolerance)

    @cached_property
    def unreplayed(self) -> Advice:
        """By the tables alone."""
        solved = self.diagram.solve(self.tables.means)
        optimum, first_choices, fixed = self.options(solved.policy)
        best = self._staying_unless_beaten(optimum, first_choices)
        # In mid-life, the choice today has already been set against staying.
        firsts = best.policy[0].values.ravel().tolist() if self._problem.current else list(first_choices)
        advised = self._without_noise(best, fixed, firsts)
        if not np.array_equal(advised.policy[0].values, best.policy[0].values):
            best = first_choices[int(advised.policy[0].values)]
        best_fixed = min(fixed, key=lambda s: self._score(fixed[s]), default=None)
        return Advice(
            solved,
            *self._first(advised, first_choices),
            optimum,
            best,
            advised,
            first_choices,
            fixed,
            best_fixed,
            next_choices=self._next_choices(solved.policy),
        )

    def _next_choices(self, policy: Policy) -> NextChoices | None:
        options = [np.flatnonzero(mask.any(axis=0)).tolist() for mask in self._problem.allowed]
        stage = next((stage for stage, its in enumerate(options) if len(its) > 1), 0)
        if not (self._problem.commitment and stage):
            return None
        bound = [Labelled((), np.array(its[0])) for its in options[:stage]]
        outcomes = {
            choice: self._evaluate([*bound, *keeping(choice, range(1)), *policy[stage + 1 :]])
            for choice in options[stage]
        }
        return NextChoices(stage, dict(sorted(outcomes.items(), key=lambda item: self._score(item[1]))))

    def advise(self, replayer: Replayer | None) -> Advice:
        if replayer is None:
            advice, switch = self._confirmed(self.unreplayed), self.tables.overruled_by
            return self._overruled(advice, switch, None) if switch else advice
        advice, contenders = self._replayed(replayer)
        advice, tolerance = self._confirmed(advice), self._problem.risk_tolerance
        if advice.replay and contenders:
            switch = min(contenders, key=lambda each: float(contenders[each].objective(tolerance).mean))
            gain = advice.replay.objective(tolerance) - contenders[switch].objective(tolerance)
            if gain.estimate().is_clearly_positive:
                advice = self._overruled(advice, switch, contenders[switch])
        return self._judged(advice)

    def imposing(self, advice: Advice, outcome: Outcome, replay: Replay | None, share_won: float) -> Advice:
        """With a policy that was picked on other grounds than its worth, so that it has no runner-up."""
        strategy, _ = self.first_choice(outcome)
        best_fixed = strategy if outcome in advice.fixed.values() else advice.best_fixed
        saves = None
        if best_fixed is not None:
            saves, _ = self._saving(
                outcome, replay, advice.fixed[best_fixed], advice.fixed_replays.get(best_fixed)
            )
        imposed = replace(
            advice,
            strategy=strategy,
            probability_best=share_won,
            runner_up=None,
            best=outcome,
            advised=outcome,
            first_choices=advice.first_choices | ({} if outcome.policy[0].axes else {strategy: outcome}),
            best_fixed=best_fixed,
            switching_saves=saves,
            switching_is_unconfirmed=False,
            replay=replay,
            is_misjudged=False,
        )
        return self._judged(imposed)

    def certainty_equivalent(self, advice: Advice) -> Estimate:
        """Of the advised policy: by the tables, unless the replay shows their premium for risk to be wrong."""
        promised = self.objective(advice.advised).estimate()
        if not (replay := _check_on(advice)):
            return promised
        found = self._with_replayed_premium(advice.advised, replay)
        return found if disagree(promised, found) else promised

    def _judged(self, advice: Advice) -> Advice:
        if not (replay := _check_on(advice)):
            return advice
        found = replay.mean.estimate()
        promised = self.expected_cost(advice.advised).estimate()
        return replace(advice, is_misjudged=disagree(promised, found))

    def _replayed(self, replayer: Replayer) -> tuple[Advice, dict[Switch, Replay]]:
        """With the replays of the contenders."""
        advice = self.unreplayed
        firsts = advice.options.items() if self._has_ranges else ()
        taken = next(iter(advice.options)) if advice.next_choices else advice.strategy
        starts = [each for s, each in firsts if s != taken and each is not advice.fixed.get(s)]
        policies = [each.policy for each in (advice.advised, *advice.fixed.values(), *starts)]
        found = replayer([*policies, *map(self._once, self.contenders)])
        replay, *others = found[: len(policies)]
        fixed_replays, start_replays = (
            dict(zip(advice.fixed, others, strict=False)),
            others[len(advice.fixed) :],
        )
        return (
            replace(advice, replay=replay, fixed_replays=fixed_replays, start_replays=start_replays),
            dict(zip(self.contenders, found[len(policies) :], strict=True)),
        )

    def _overruled(self, advice: Advice, switch: Switch, replay: Replay | None) -> Advice:
        """The tables misjudged the risk, so the replay gives the switch's premium, and its lead over their policy."""
        outcome, first_choices = self._evaluate(self._once(switch)), dict(advice.first_choices)
        if replay and advice.replay:
            sure = self._with_replayed_premium(outcome, replay).mean
            outcome, tolerance = self._valued_at(outcome, sure), self._problem.risk_tolerance
            lead = float((advice.replay.objective(tolerance) - replay.objective(tolerance)).mean)
            if not advice.advised.policy[0].axes:
                first_choices[advice.strategy] = self._valued_at(advice.advised, sure + lead)
        first_choices[switch.first] = outcome
        _, share_won, runner_up = self._first(outcome, first_choices)
        imposed = self.imposing(replace(advice, first_choices=first_choices), outcome, replay, share_won)
        return replace(imposed, runner_up=runner_up, overruled_by=switch, by_tables=advice)

    def _with_replayed_premium(self, outcome: Outcome, replay: Replay) -> Estimate:
        premium = (replay.objective(self._problem.risk_tolerance) - replay.mean).estimate()
        cost = self.expected_cost(outcome).estimate()
        return Estimate(
            cost.mean + premium.mean, float(np.hypot(cost.standard_error, premium.standard_error))
        )

    def _valued_at(self, outcome: Outcome, sure: float) -> Outcome:
        by_scenario = outcome.equivalents.mean + sure - self._score(outcome)
        return replace(outcome, equivalents=EstimateArray(by_scenario, outcome.equivalents.noise))

    def _confirmed(self, advice: Advice) -> Advice:
        """Switching is advised only if it beats the best fixed strategy, in the replay if there is one."""
        advised, fixed, best_fixed = advice.advised, advice.fixed, advice.best_fixed
        tolerance = self._problem.risk_tolerance
        if best_fixed is None:
            return advice
        if tolerance and advice.fixed_replays:
            # The tables take each stage's variation as independent of the next's, which can misjudge a backlog.
            sure = {s: replay.objective(tolerance) for s, replay in advice.fixed_replays.items()}
            safest = min(sure, key=lambda s: float(sure[s].mean))
            best_fixed = (
                safest if (sure[best_fixed] - sure[safest]).estimate().is_clearly_positive else best_fixed
            )
        kept, kept_replay = fixed[best_fixed], advice.fixed_replays.get(best_fixed)
        saves, is_confirmed = self._saving(advised, advice.replay, kept, kept_replay)
        starts_alike = bool(np.all(advised.policy[0].values == best_fixed))
        advice = replace(advice, best_fixed=best_fixed, switching_saves=saves)
        # In mid-life, an unconfirmed later switch is no reason to make one today.
        if is_confirmed or not (starts_alike or self._problem.current is None):
            return advice
        unconfirmed = self._is_better(advised, kept)
        strategy, probability_best, runner_up = self._first(kept, advice.first_choices)
        return replace(
            advice,
            strategy=strategy,
            probability_best=probability_best,
            runner_up=runner_up,
            best=advice.best if starts_alike else advice.first_choices[best_fixed],
            advised=kept,
            switching_saves=saves if unconfirmed else Estimate(0.0, 0.0),
            switching_is_unconfirmed=unconfirmed,
            replay=kept_replay,
        )

    def _first(
        self, advised: Outcome, first_choices: dict[int, Outcome]
    ) -> tuple[int, float, tuple[int, Estimate] | None]:
        """A policy's first choice, the share of resamples that it wins, and the runner-up."""
        strategy, where = self.first_choice(advised)
        values = {s: self.objective(outcome, where) for s, outcome in first_choices.items()}
        return strategy, self._share_won(values, strategy), _runner_up(values, strategy)

    def options(self, policy: Policy) -> tuple[Outcome, dict[int, Outcome], dict[int, Outcome]]:
        """From the solver's policy: the optimum, the best after each first choice, and each fixed strategy."""
        fixed = {s: self._evaluate(keeping(s, self._problem.stages)) for s in self._problem.fixed_strategies}
        first_choices = self._first_choices(policy, fixed)
        optimum = min(first_choices.values(), key=self._score)
        if len(np.unique(policy[0].values)) > 1:  # something known today settles the first choice
            optimum = self.better(self._evaluate(policy), optimum)
        return optimum, first_choices, fixed

    def first_picks(self, outcome: Outcome) -> IntArray:
        """The first choice in each scenario, shaped as the prior."""
        return np.broadcast_to(
            outcome.policy[0].spread(self._problem.first_states), self.process.prior.values.shape
        )

    def _first_choices(self, policy: Policy, fixed: dict[int, Outcome]) -> dict[int, Outcome]:
        """Where the solution is approximate, simply keeping a strategy may do better than following it."""
        return {
            s: self.better(self._evaluate([*keeping(s, range(1)), *policy[1:]]), fixed.get(s))
            for s in np.flatnonzero(self._problem.allowed[0][0]).tolist()
        }

    def _saving(
        self, advised: Outcome, replay: Replay | None, kept: Outcome, kept_replay: Replay | None
    ) -> tuple[Estimate, bool]:
        """What a policy saves over a fixed strategy, and whether that is sure enough to advise it."""
        pays = self._is_better(advised, kept)
        if replay is None or kept_replay is None:
            saves = self.expected_cost(kept) - self.expected_cost(advised)
            return saves.estimate(), pays and not self.tables.unconfirmed
        tolerance = self._problem.risk_tolerance
        gain = kept_replay.objective(tolerance) - replay.objective(tolerance)
        return (kept_replay.mean - replay.mean).estimate(), pays and gain.estimate().is_clearly_positive

    def _evaluate(self, policy: Policy) -> Outcome:
        return evaluate(self.process, self.tables, policy)

    def _once(self, switch: Switch) -> Policy:
        return switching_once(switch, self._problem.stages)

    def _score(self, outcome: Outcome) -> float:
        return float(self.objective(outcome).mean)

    def _is_better(self, outcome: Outcome, other: Outcome) -> bool:
        """By more than rounding."""
        return self._score(outcome) < self._score(other) - _ROUNDING * abs(self._score(other))

    def better(self, outcome: Outcome, simpler: Outcome | None) -> Outcome:
        """A tie goes to the simpler."""
        return simpler if simpler and not self._is_better(outcome, simpler) else outcome

    def _staying_unless_beaten(self, best: Outcome, first_choices: dict[int, Outcome]) -> Outcome:
        """A switch today must be clearly better than staying."""
        if best.policy[0].axes:
            return best
        for strategy, staying in first_choices.items():
            if list(self._problem.strategies)[strategy] == self._problem.current:
                saving = (self.objective(staying) - self.objective(best)).estimate()
                return best if saving.is_clearly_positive else staying
        return best

    def _without_noise(self, best: Outcome, fixed: dict[int, Outcome], firsts: Collection[int]) -> Outcome:
        """Solve again with a hurdle for each later switch.

        Thin classes of backlog can make that costly after one first choice, so each of `firsts` is tried too, and
        so is the best single switch.
        """
        if len(self._problem.stages) == 1:
            return best
        first, solved = best.policy[0], self.diagram.solve(self.tables.with_switch_hurdle())
        advised = self._evaluate([first, *solved.policy[1:]])
        if self._problem.backlog:
            others = [] if first.axes else [s for s in firsts if s != first.values]
            for other in others:
                advised = self.better(
                    self._evaluate([*keeping(other, range(1)), *solved.policy[1:]]), advised
                )
            advised = self._evaluate(without_needless_backlog(solved, advised, self._score(advised)))
            tolerance = self._problem.risk_tolerance
            if not first.axes and (
                once := single_switches(self.process, self.tables.means, firsts, tolerance)
            ):
                advised = self.better(self._evaluate(self._once(next(iter(once)))), advised)
        return advised if first.axes else self.better(advised, fixed.get(int(advised.policy[0].values)))

    def first_choice(self, outcome: Outcome) -> tuple[int, FloatArray]:
        """The likeliest first choice, and the probabilities of the scenarios in which it is made."""
        choices = self.first_picks(outcome).ravel()
        strategy = int(np.argmax(np.bincount(choices, self._prior)))
        return strategy, self._prior * (choices == strategy)

    def _share_won(self, values: dict[int, EstimateArray], strategy: int) -> float:
        """Of resamples of the lifetimes. Each first choice keeps its later policy, and exact ties are shared."""
        noise = np.array([value.noise for value in values.values()]).T
        if np.isnan(noise).any():
            return np.nan
        shifts = _shifts(self._seed, len(noise), of_lifetimes=self.tables.simulated)
        resampled = np.array([value.mean for value in values.values()]) + shifts @ noise
        wins = np.isclose(resampled, resampled.min(axis=1, keepdims=True), rtol=1e-12, atol=0)
        return float(np.mean(wins[:, list(values).index(strategy)] / wins.sum(axis=1)))


def _check_on(advice: Advice) -> Replay | None:
    """The replay, if it can show the tables to be wrong. They are exact for a fixed strategy."""
    is_exact = advice.advised in advice.fixed.values()
    return (
        None if is_exact or not advice.replay or len(advice.replay.costs) < FEWEST_TRUSTED else advice.replay
    )


@lru_cache(maxsize=1)
def _shifts(seed: int, parts: int, *, of_lifetimes: bool) -> FloatArray:
    """By resample and part of the noise. Every round of a run asks for the same."""
    rng = stream(seed, 0, Stream.BOOTSTRAP)
    if not of_lifetimes:
        return rng.standard_normal((RESAMPLES, parts))
    counts = rng.multinomial(parts, np.full(parts, 1 / parts), RESAMPLES)
    return np.asarray((counts - 1) * np.sqrt(1 - 1 / parts))


def disagree(promised: Estimate, replayed: Estimate) -> bool:
    """By more than the tables' stated accuracy and sampling can explain."""
    error = np.hypot(promised.standard_error, replayed.standard_error)
    return bool(abs(promised.mean - replayed.mean) > ACCURACY * abs(replayed.mean) + _CHANCE_ERRORS * error)


def _runner_up(values: dict[int, EstimateArray], strategy: int) -> tuple[int, Estimate] | None:
    second = min((s for s in values if s != strategy), key=lambda s: float(values[s].mean), default=None)
    return None if second is None else (second, (values[second] - values[strategy]).estimate())
