"""`jackup.sweep`: the decision at each value of some study keys, or a search of one strategy's terms."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from decision.analysis.sweep import SweepPoint, best_of, ranked
from jackup.commands.decide.result import workings_of
from jackup.commands.decide.run import advise
from jackup.commands.sweep.inputs import checked_study, grid_of, searched_strategy
from jackup.commands.sweep.result import Sweep, sweep_of
from jackup.estimating.duration import announce
from jackup.estimating.work import Workload
from jackup.readers.key_paths import value_at
from jackup.readers.mistakes import Key, is_under
from jackup.readers.validation import spelt_key
from jackup.running import working
from jackup.study.loading import revalidated
from jackup.study.model import Study
from jackup.study.ranges.keys import ranges_kept
from jackup.today.situation import situation_of
from simulators.clock import HOURS_PER_YEAR
from simulators.operations.batches import Progress, Workers


def sweep(
    study: Study,
    vary: Mapping[str, Iterable[Any] | str],
    *,
    strategy: str | None = None,
    lifetimes: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Decide at every combination of the values in `vary`, on the same lifetimes.

    With `strategy`, or if every key is one strategy's, cost that strategy kept for life instead, and confirm
    the cheapest point on fresh lifetimes.

    Args:
        study: From `load_study`.
        vary: Study keys, each with its values in its own unit. A key may be shortened while it stays unique.
            Values are a list, or text as on the command line: `"2,2.5,3"` or `"1:6"`.
        strategy: The one whose terms to search.
        lifetimes: How many to simulate at each point, in place of the study's.
        seed: In place of the study's.
        jobs: Threads, by default one a core. Results don't depend on it.
        scheduler: The address of a dask scheduler whose workers will simulate.
        progress: Called with the name of each step, and the share of it that is done.

    Returns:
        The first choice and its cost at each point, and the best point of a search.

    Raises:
        InputError: A key or value can't be used, or there are over 500 combinations.

    Examples:
        >>> import jackup
        >>> result = jackup.sweep(jackup.load_study(), {"max_wave_m": [3]}, strategy="purchase", lifetimes=2)
        >>> result.points[["vessels.jackup.max_wave_m", "is_study"]].to_numpy().tolist()
        [[3, False], [2.5, True]]
    """
    study = revalidated(study, lifetimes=lifetimes, seed=seed)
    grid = grid_of(study, vary)
    study, held = _holding(study, list(grid))
    own = {key: value_at(study, key) for key in grid}
    changes = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    studies = [checked_study(study, change) for change in changes]
    strategy = searched_strategy(list(grid), strategy, [study, *studies])
    is_own = [each.model_dump() == study.model_dump() for each in studies]
    if not any(is_own):
        changes, studies = [*changes, own], [*studies, study]
    base = [*is_own, True].index(True)
    points: list[SweepPoint] = []
    with working(jobs, scheduler, progress) as workers:
        typical = _only(studies[0], strategy) if strategy else studies[0]
        work = Workload(typical, situation_of(typical).problem).decide(analysis=False)
        announce(work * len(studies), workers.progress, jobs, scheduler)
        sweeping = replace(
            workers, progress=lambda *_: workers.progress("Sweeping", len(points) / len(studies))
        )
        for change, each in zip(changes, studies, strict=True):
            points.append(_point(change, each, sweeping, strategy))
        choice = strategy
        if strategy and len(study.strategies) > 1:
            first = ranked(points, base)[0]
            decided = _point(changes[first], studies[first], workers.called("Deciding with the best terms"))
            choice = decided.next_strategy or decided.strategy
    points = [replace(point, warnings=(*held, *point.warnings)) for point in points]
    return sweep_of(study, _by_name(grid), points, base, best_of(points, base, choice) if choice else None)


def _holding(study: Study, keys: list[Key]) -> tuple[Study, list[str]]:
    """Without the ranges that would be drawn in the place of the swept values, and a warning for each."""
    ranges = ranges_kept(study, lambda key: not any(is_under(key, swept) for swept in keys))
    warnings = [
        f"{name} is swept, so its range is set aside at every point."
        for name in study.ranges
        if name not in ranges
    ]
    return study.model_copy(update={"ranges": ranges}) if warnings else study, warnings


def _by_name(by_key: Mapping[Key, Any]) -> dict[str, Any]:
    """With values as JSON has them, so that a date is text."""
    return json.loads(json.dumps({spelt_key(key): value for key, value in by_key.items()}, default=str))


def _only(study: Study, strategy: str) -> Study:
    """With no choice to make, there is nothing to learn either. The strategy in force stays, to be left."""
    current = study.today.strategy if study.today else None
    strategies = {name: each for name, each in study.strategies.items() if name == current}
    strategies[strategy] = study.strategies[strategy].model_copy(update={"after": current and (current,)})
    uncertainties = {
        name: node.model_copy(update={"learn_from_failures": node.scales != "failure_rate"})
        for name, node in study.uncertainties.items()
    }
    ranges = ranges_kept(study, lambda key: key[0] != "strategies" or key[1] in strategies)
    return study.model_copy(
        update={"strategies": strategies, "uncertainties": uncertainties, "ranges": ranges}
    )


def _point(change: Mapping[Key, Any], study: Study, workers: Workers, only: str | None = None) -> SweepPoint:
    study = _only(study, only) if only else study
    today = situation_of(study)
    if only and len(study.strategies) > 1:
        today = replace(today, problem=replace(today.problem, only=only))
    problem, decision = today.problem, advise(study, today, workers, frontier=False, analysis=False)
    adviser, advice = workings_of(decision).adviser, workings_of(decision).advice
    assert advice.replay is not None
    next_choice = decision.today.next_choice if decision.today else None
    turbine_years = problem.portfolio.turbine_years(problem.timeline.stage_years[[0, -1]]).sum()
    return SweepPoint(
        values=_by_name(change),
        strategy=decision.recommendation.strategy,
        next_strategy=next_choice.best if next_choice else None,
        cost=advice.replay.mean if advice.is_misjudged else adviser.expected_cost(advice.best),
        objective=float(adviser.objective(advice.best).mean),
        fresh=advice.replay.objective(study.risk_tolerance),
        margin=advice.replay.margin,
        possible_revenue=float(advice.replay.margin.mean + advice.replay.mean.mean),
        life_extension=decision.life_extension,
        p90=decision.risk.p90,
        availability=float(1 - advice.replay.hours_down.sum() / (turbine_years * HOURS_PER_YEAR)),
        fixed=decision.fixed_strategies[["mean", "standard_error"]],
        act_days_ahead=dict(decision.act_days_ahead),
        warnings=decision.warnings,
        tuned=dict(decision.tuned),
    )
