"""What a decision's reader must be warned of."""

from collections.abc import Iterator, Mapping, Sequence

from decision.analysis.bottlenecks import backlogs
from decision.analysis.chartering_out import advice_without_income
from decision.analysis.information import Knowing
from decision.analysis.precision import is_a_tie
from decision.policy.advice import ACCURACY, FEWEST_TRUSTED
from decision.policy.rules import Row, policy_rows
from jackup.commands.decide.words import LEAST_CHANCE_TOLD, misjudged_words
from jackup.commands.decide.workings import Workings
from jackup.words import counted, listed, money
from simulators.clock import HOURS_PER_YEAR

_FEWEST_IN_A_TAIL = 5
_LOW_AVAILABILITY = 0.97  # above it, a count of a few dozen failures is out by less than one


def _ties(workings: Workings) -> Iterator[str]:
    advice, names = workings.advice, workings.strategies
    chosen = names[advice.strategy]
    cost = workings.cost(advice.best)
    if workings.precision and advice.runner_up and is_a_tie(workings.precision, cost, advice.runner_up[1]):
        yield (
            f"{chosen} and {names[advice.runner_up[0]]} tie as the choice now: after {workings.study.lifetimes:,} "
            f"lifetimes, they are within {100 * workings.precision:g}% of the cost of each other."
        )
    elif advice.runner_up and not advice.runner_up[1].is_clearly_positive:
        second, lead = names[advice.runner_up[0]], advice.runner_up[1]
        if lead.mean < -2 * lead.standard_error:
            yield (
                f"by the tables, starting with {second} saves {money(-lead.mean, workings.study.currency)} over "
                f"{chosen}, but only through later switches that sampling can't support."
            )
        elif lead.standard_error == 0:
            yield f"{chosen} and {second} tie as the choice now."
        else:
            fix = "--precision adds lifetimes until they are apart or tie."
            if not workings.tables.simulated:
                fix = "The file doesn't pair the strategies' errors, so that error may be overstated."
            yield (
                f"sampling can't separate {chosen} from {second} as the choice now: the gap is under twice its "
                f"standard error. {fix}"
            )
    if advice.switching_is_unconfirmed:
        yield (
            f"the tables favour switching, but on fresh lifetimes that doesn't beat keeping {chosen} by twice the "
            "standard error. The advice is therefore to keep it. More lifetimes may change that."
        )


def _overruled(workings: Workings) -> Iterator[str]:
    advice, names = workings.without_limit.advice, workings.strategies
    if (switch := advice.overruled_by) and advice.by_tables:
        other = advice.by_tables.strategy
        yield (
            "the cost tables misjudge the risk of switching in this study. In the simulator, changing once from "
            f"{names[switch.first]} to {names[switch.then]} has a clearly lower certainty equivalent than their own "
            "policy, so it takes that one's place. The sensitivity and the value of information go by the tables"
            + f", which start with {names[other]}" * (other != switch.first)
            + "."
        )


def decision_warnings(workings: Workings) -> Iterator[str]:
    study, advice = workings.study, workings.advice
    if workings.tables.simulated and study.lifetimes < FEWEST_TRUSTED:
        lifetimes = "1 lifetime is" if study.lifetimes == 1 else f"{study.lifetimes} lifetimes are"
        yield f"{lifetimes} too few to trust the errors or the risk. Use 1,000 for a decision."
    yield from _ties(workings)
    yield from _overruled(workings)
    if advice.is_misjudged:
        yield misjudged_words(workings.cost(advice.advised), workings.expected_cost, study.currency)
    if study.risk_tolerance and advice.replay and study.lifetimes >= FEWEST_TRUSTED:
        yield from _thin_tail(advice.replay.lifetimes_that_count(study.risk_tolerance))
    if study.budget is not None and workings.process.problem.timeline.start_hour:
        yield (
            f"the budget of {money(study.budget, study.currency)} is held against the rest of life alone. "
            "Set it to what is left."
        )
    yield from _about_chartering_out(workings)
    yield from _backlogs(workings)
    yield from _about_counts(workings)
    if not advice.solved.exact:
        yield (
            "the hidden states don't fit in the diagram with so many reviews, so the risk-averse policy is "
            "approximate. The certainty equivalent is that of the policy as followed."
        )


def unlearned_rates(workings: Workings, known: Mapping[str, Knowing]) -> Iterator[str]:
    """The owner sees the backlog, which shows the failure rate, but the diagram learns from counts alone."""
    process = workings.process
    problem, counted_for = (
        process.problem,
        {axis.name for chain in process.chains.values() for axis in chain.group.factor.axes},
    )
    for name, node in problem.scaling.items() if problem.backlog else ():
        is_unlearned = (
            not node.learn_from_failures and name not in counted_for and problem.revealed_at(name) > 1
        )
        if (
            is_unlearned
            and name in known
            and known[name].value.mean > ACCURACY * abs(workings.expected_cost.mean)
        ):
            yield (
                f"{name} has learn_from_failures: false, so the policy draws no conclusion from a queue of failed "
                f"turbines. Knowing {name} is worth {money(known[name].value.mean, workings.study.currency)}, and an "
                "owner who counts failures may get much of that. Remove the key to see."
            )


def _about_chartering_out(workings: Workings) -> Iterator[str]:
    process, names = workings.process, workings.strategies
    earning = {name for name, strategy in workings.study.strategies.items() if strategy.plan.charters_out}
    used = [name for name in names if name in earning and _use(workings.rows, name) >= LEAST_CHANCE_TOLD]
    if not (used and len(names) > 1 and workings.tables.simulated):
        return
    if not (without := advice_without_income(workings.adviser, workings.study.seed)):
        yield (
            f"the advice counts on being able to charter out under {listed(used)}, and these cost tables can't be "
            "repriced to see if it holds without that income. Run the study without charter_out."
        )
        return
    start = "the advice rests on being able to charter out. Without that income,"
    rows = policy_rows(process, without.advised, {})
    if without.strategy not in (workings.advice.strategy, workings.adviser.unreplayed.strategy):
        yield f"{start} the choice now would be {names[without.strategy]}, not {names[workings.advice.strategy]}."
    elif dropped := [name for name in used if _use(rows, name) < _use(workings.rows, name) / 2]:
        yield f"{start} the choice now holds, but {listed(dropped)} would be used less than half as much, if at all."


def _use(rows: Sequence[Row], strategy: str) -> float:
    """The number of stages for which it is expected to be picked."""
    return sum(row.probability for row in rows if row.strategy == strategy)


def _thin_tail(lifetimes: float) -> Iterator[str]:
    if lifetimes < _FEWEST_IN_A_TAIL:
        yield (
            "the risk tolerance is so far below the spread of the cost that the certainty equivalent rests on about "
            f"{counted(round(lifetimes), 'lifetime')}. It is probably too low, and less sure than its ± says. Add "
            "lifetimes, or check the tolerance."
        )


def _backlogs(workings: Workings) -> Iterator[str]:
    problem, names = workings.process.problem, workings.strategies
    for number, replay in workings.advice.fixed_replays.items():
        yield from backlogs(problem, names[number], replay.open_jobs, replay.hours_down)


def _about_counts(workings: Workings) -> Iterator[str]:
    process, replay = workings.process, workings.advice.replay
    problem, portfolio = process.problem, process.problem.portfolio
    if process.counts_are_coarse:
        yield "failure counts were merged into classes to fit, so thresholds are coarse and the policy is approximate."
    asked = {name for row in workings.rows for name in row.when if row.probability >= LEAST_CHANCE_TOLD}
    for name, bands in problem.continuous.items():
        if name in asked and bands.draws[0].size > 1:
            apart = ["which part or site fails"] * (bands.draws.shape[1] > 1) + ["when they came"] * (
                bands.draws.shape[2] > 1
            )
            yield (
                f"later choices go by a summary of {name}: the total of failures, or their overall rate once it is "
                f"known, and not by {listed(apart, 'or')}. The replay draws from the whole belief, and jackup update "
                "weighs the whole log."
            )
    watched = {mode for chain in process.chains.values() for mode in chain.group.modes}
    renewed = {
        name: None for site in portfolio.sites for name, mode in site.failures.items() if mode.renewal_matters
    }
    if names := [name for name in renewed if name in watched]:
        yield (
            f"parts of {listed(names)} are renewed, so their failures aren't Poisson, and what the policy learns "
            "from their count is approximate. The replay is exact for the policy as given."
        )
    if replay and any(isinstance(when, dict) for row in workings.rows for when in row.when.values()):
        turbine_years = portfolio.turbine_years(problem.timeline.stage_years[[0, -1]]).sum()
        availability = 1 - replay.hours_down.sum() / (turbine_years * HOURS_PER_YEAR)
        if availability < _LOW_AVAILABILITY:
            yield (
                f"thresholds are for turbines that never stop, and these run {availability:.0%} of the time. Divide "
                "the failures seen by the availability so far, or let jackup update weigh the log."
            )
