"""`jackup.update`: weigh a failure log, and decide again from today."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from decision.beliefs.continuous import with_states_only
from decision.beliefs.log_summary import state_chances, telling_scenarios
from jackup.commands.decide.precision import read_precision
from jackup.commands.decide.result import stored_of, workings_of
from jackup.commands.decide.run import advise, refuse_too_many_totals
from jackup.commands.update.logged_rate import LoggedRates
from jackup.commands.update.result import Update, update_of
from jackup.commands.update.stored import MOST_LINES, RowLeftOut, StoredUpdate
from jackup.errors import InputError
from jackup.estimating.duration import announce
from jackup.estimating.work import Workload
from jackup.readers.logs.options import LogOptions
from jackup.reporting.stored import heading
from jackup.running import working
from jackup.study.loading import revalidated
from jackup.study.model import Study
from jackup.today.facts import Facts
from jackup.today.situation import situation_of
from jackup.tuning.tuning import under
from jackup.words import listed
from simulators.inputs import as_given
from simulators.operations.batches import Progress


def update(
    study: Study,
    log: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    *,
    as_of: date | str | None = None,
    since: date | str | None = None,
    site: str | Sequence[str] | None = None,
    current: str | None = None,
    evidence: Mapping[str, str] | None = None,
    down: int | Mapping[str, int] | None = None,
    lifetimes: int | None = None,
    seed: int | None = None,
    precision: float | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    options: LogOptions | None = None,
    analysis: bool = True,
) -> Update:
    """Update the study's beliefs with the failures from `since` to the end of the day `as_of`, and decide.

    The study's probabilities are always the starting point, so give the whole log each time. The
    study's `today` gives whatever is left out here.

    Args:
        study: As from `load_study`. It needs `commissioned`.
        log: The failure log: CSV, TSV or xlsx. Or a list of them, one for each site.
        as_of: The last day that the log covers, and the day of the review. By default, that of its last entry.
        since: The first day that it covers. By default, commissioning.
        site: The site that the log covers, or "all"; for several logs, a list in their order. By default, a
            site column says, or the names of several files. Failing those, the log covers all, with a warning.
        current: The strategy in force.
        evidence: States that are known, by uncertainty.
        down: The number of turbines still waiting for repair, by mode if there are several. By default
            the log says, and where it has no end of downtime that is inferred from `current`.
        lifetimes: How many to simulate, in place of the study's.
        seed: In place of the study's.
        precision: A share of the cost, such as 0.005 or "0.5%". Lifetimes are added until it is known that well.
        jobs: The number of threads, by default one a core. It doesn't change the result.
        scheduler: The address of a dask cluster to simulate on. It doesn't change the result.
        progress: Called with the name of a step and the share of it that is done.
        options: How to read the log.
        analysis: Without it, the sensitivity is skipped.

    Returns:
        The beliefs before and after, and the decision for the rest of life.

    Raises:
        InputError: The study, the log or an argument can't be used.

    Examples:
        >>> import jackup, pathlib
        >>> _ = pathlib.Path("log.csv").write_text("turbine,failed\\nT1,2021-03-01\\nT7,2021-09-14\\n")
        >>> result = jackup.update(jackup.load_study(), "log.csv", as_of="2021-12-31", lifetimes=2, analysis=False)
        >>> result.failures, result.action
        (2, 'choose')
    """
    study, precision = revalidated(study, lifetimes=lifetimes, seed=seed), read_precision(precision)
    paths = [Path(path) for path in ([log] if isinstance(log, str | os.PathLike) else log or ())]
    if log is not None and not paths:
        raise InputError("log: the list is empty. Give a failure log, or one for each site.")
    if not (paths or (study.today and study.today.log)):
        raise InputError(
            "log: an update needs a failure log. Give one, or name it in the study as today.log."
        )
    study, dropped = _under(study, current)
    sites = [site] if isinstance(site, str) else site or ()
    today = situation_of(study, Facts(paths, options, as_of, since, sites, current, evidence or {}, down))
    assert today.log and today.farm
    if progress:
        progress("Weighing the log", 0)
    problem, posterior, farm = with_states_only(today.problem), today.log.posterior, today.farm
    found, seen, tally, prior = today.log.found, today.log.seen, today.log.tally, today.log.prior
    with working(jobs, scheduler, progress) as workers:
        refuse_too_many_totals(study, today)
        work = Workload(study, today.problem).update(analysis=analysis)
        announce(work, workers.progress, jobs, scheduler, may_grow=precision is not None)
        decision = advise(study, today, workers, precision=precision, analysis=analysis)
        workings = workings_of(decision)
        logged = LoggedRates(workings.study, workings.process, found.exposure, seen)
        at_logged_rate, about_the_rate = logged.decide(under(workings.study, today).start, workers)
    stored = StoredUpdate(
        **heading(workings.study),
        since=found.since,
        as_of=found.as_of,
        failures=sum(seen.values()),
        failures_by_mode=seen,
        failures_by_site=found.failures_by_site,
        site_warning=found.site_warning,
        expected_failures=list(tally.comparisons(problem, prior)),
        prior=state_chances(problem, prior),
        posterior=state_chances(problem, posterior),
        factors=today.log.estimates,
        left_out=[
            RowLeftOut(line=line, reason=why) for line, why in found.log.left_out.itertuples(index=False)
        ],
        columns=found.log.columns,
        unused_columns=list(found.log.unused_columns),
        turbines_down=problem.portfolio.turbines_among(farm.down),
        turbines_down_source=farm.source,
        vessels_ordered=farm.vessels_ordered,
        current=problem.current,
        action=decision.today.action if decision.today else "choose",
        saving=decision.today.saving if decision.today else None,
        at_logged_rate=at_logged_rate,
        decision=stored_of(decision),
        warnings=list(dict.fromkeys([*dropped, *today.warnings, *about_the_rate, *decision.warnings])),
    )
    lines = {
        listed(f"{name} is {state}" if len(states) > 1 else state for name, state in states.items()): factors
        for states, factors in telling_scenarios(problem, tally, posterior, MOST_LINES)
    }
    return update_of(stored, decision, found, lines, logged)


def _under(study: Study, current: str | None) -> tuple[Study, list[str]]:
    """The deals in `today` are those of its own strategy, so they lapse with it. With a warning, if any do."""
    if not study.today or current in (None, study.today.strategy) or current not in study.strategies:
        return study, []
    block = as_given(study.today) | {"strategy": current}
    deals = [key for key in ("committed_until", "exit_cost", "on_order") if block.pop(key, None)]
    warning = f"--current {current} replaces {study.today.strategy}, so today's {listed(deals)} can't apply."
    return revalidated(study, today=block), [warning] * bool(deals)
