"""Checks across the parts of a study: names that must exist, terms that must fit, and limits on size."""

import math
from collections.abc import Collection, Iterable

import numpy as np

from decision.framing.problem import Problem
from decision.framing.strategies import Strategy
from decision.framing.uncertainties import check_network, check_table
from jackup.errors import suggest
from jackup.readers.mistakes import Checks
from jackup.readers.tables.cells import name_key
from jackup.study.keys import StudyKeys
from jackup.study.memory import check_memory, outlined
from jackup.study.site import portfolio_of
from jackup.study.today_checks import check_today
from jackup.study.work_checks import check_work, work_of
from jackup.words import counted, printable
from simulators.inputs import ModelError
from simulators.operations.hires import Hire, Ownership
from simulators.operations.portfolio import Portfolio
from simulators.operations.tasks import FailureMode, Service

MOST_UNCERTAINTIES = 12
MOST_SCENARIOS = 2000
MOST_TABLE_CELLS = 500_000
MOST_FAILURES_IN_A_LIFETIME = 2_000_000
MOST_SERVICES_IN_A_LIFETIME = 2_000_000
MOST_RATE_FACTOR = 1000
MOST_FACTORS = 100  # of one continuous belief
MOST_TURBINES = 10_000
MOST_MODES = 500
LONGEST_NAME = 100
LONGEST_LIFE_YEARS = 100
# The cost tables have a column for each uncertainty beside these.
TABLE_COLUMNS = (
    "from_year", "to_year", "previous", "strategy", "cost", "standard_error", "switch_error", "fingerprint", "format",
)  # fmt: skip


def check_study(study: StudyKeys) -> None:
    """Each check stands in a `checks.one()` of its own, and asks only for the keys that it needs.

    The study may be what was salvaged from a file with other mistakes.
    """
    checks = Checks()
    for part in ("sites", "failures", "services", "vessels", "strategies", "uncertainties"):
        _check_names(checks, [name for name, _ in checks.each(study, part)], part)
    _check_sites(study, checks)
    _check_tasks(study, checks)
    _check_strategies(study, checks)
    check_work(study, checks)
    _check_uncertainties(study, checks)
    _check_components(study, checks)
    _check_budget(study, checks)
    check_today(study, checks)
    if checks.clear("transit_hours") and checks.clear("uncertainties"):
        with checks.one():
            portfolio = portfolio_of(study)
            _check_size(study, portfolio)
            failures = drawn_failures(study, portfolio)
            if checks.clear():
                check_memory(study, portfolio, failures)
    checks.finish()


def _modes(study: StudyKeys) -> list[str]:
    by_site = (study.failures if site.failures is None else site.failures for site in study.sites.values())
    return list(dict.fromkeys(name for failures in by_site for name in failures))


def _services(study: StudyKeys) -> list[str]:
    by_site = (study.services if site.services is None else site.services for site in study.sites.values())
    return list(dict.fromkeys(name for services in by_site for name in services))


def _check_sites(study: StudyKeys, checks: Checks) -> None:
    for name, site in checks.each(study, "sites"):
        with checks.one():
            if site.start_year >= study.life_years:
                fault = f"the site would start after the study's {counted(study.life_years, 'year')}"
                checks.add(f"{fault}. Start it sooner, or raise life_years.", "sites", name, "start_year")
    with checks.one():
        if isinstance(study.transit_hours, dict):
            for name, times in study.transit_hours.items():
                check_known(checks, [name, *times], study.sites, "site", "transit_hours", name)


def _check_budget(study: StudyKeys, checks: Checks) -> None:
    with checks.one():
        if study.financial_year_starts > 1 and study.commissioned is None:
            checks.add(
                "a financial year needs `commissioned`. Add it, as 2020-01-31.", "financial_year_starts"
            )
    with checks.one():
        if study.life_extension:
            what, years = "this makes a life of {} years", study.life_years + study.life_extension.years
            _check_limit(years, LONGEST_LIFE_YEARS, what, "Give fewer years", "life_extension")
            if all(last_year_of(strategy) < years for strategy in study.strategies.values()):
                checks.add(
                    f"no strategy lasts until year {years}. Add one, or raise a to_year or a vessel's life_years.",
                    "life_extension",
                )


def last_year_of(strategy: Strategy) -> float:
    """When it must end: at its `to_year`, or with the life of a vessel that it owns."""
    owned = (hire for hire in strategy.vessels.values() if isinstance(hire, Ownership))
    return min([strategy.to_year or math.inf, *(hire.life_years - hire.age_years for hire in owned)])


def _check_tasks(study: StudyKeys, checks: Checks) -> None:
    with checks.one():
        if not _modes(study) and not _services(study):
            checks.add("there is no work to do. Add a failure mode.", "failures")
    for _, key, work in work_of(study, checks):
        _check_names(checks, key[-1:], *key[:-1])
        with checks.one():
            check_known(checks, work.vessel, study.vessels, "vessel", *key, "vessel")
        with checks.one():
            if isinstance(work, Service) and key[-1] in _modes(study):
                checks.add("a failure mode has this name too. Choose another.", *key)


def _check_insured(study: StudyKeys, checks: Checks, modes: tuple[str, ...] | None, *key: str) -> None:
    failures = (study.failures if site.failures is None else site.failures for site in study.sites.values())
    if modes:
        check_known(checks, modes, _modes(study), "failure mode", *key, "modes")
    elif not any(mode.is_grid for its in failures for mode in its.values()):
        checks.add("no cable or substation fails, so nothing is insured. Name the `modes` that are.", *key)


def _check_strategies(study: StudyKeys, checks: Checks) -> None:
    for name, strategy in checks.each(study, "strategies"):
        key = ("strategies", name)
        with checks.one():
            check_known(checks, strategy.after or (), study.strategies, "strategy", *key, "after")
        with checks.one():
            if strategy.monitoring and (watched := strategy.monitoring.modes):
                check_known(checks, watched, _modes(study), "failure mode", *key, "monitoring", "modes")
        with checks.one():
            if strategy.insurance:
                _check_insured(study, checks, strategy.insurance.modes, *key, "insurance")
        for mode, _ in checks.each(strategy, "spares"):
            with checks.one():
                check_known(checks, [mode], _modes(study), "failure mode", *key, "spares", mode)
            with checks.one():
                _check_resale(study, name, mode)
        with checks.one():
            if strategy.contract and (covered := strategy.contract.modes):
                known = [*_modes(study), *_services(study)]
                check_known(checks, covered, known, "failure mode or service", *key, "contract", "modes")
        for vessel, hire in checks.each(strategy, "vessels"):
            with checks.one():
                check_known(checks, [vessel], study.vessels, "vessel", *key, "vessels", vessel)
                _check_price(study, vessel, hire, *key, "vessels", vessel)
            with checks.one():
                _check_life(study, strategy, hire, *key, "vessels", vessel)


def _check_resale(study: StudyKeys, name: str, mode: str) -> None:
    """Or a switch on paper, in the last year, would be a gain."""
    strategies = study.strategies.items()
    shares = {n: each.spares[mode].resale_share for n, each in strategies if each.plan.stock_of(mode)}
    first = next(iter(shares), name)
    if name in shares and shares[name] != shares[first]:
        raise ModelError(
            f"a spare {mode} is worth the same at the end under any strategy, and {first} has a resale_share "
            f"of {shares[first]:g}. Give both the same.",
            *("strategies", name, "spares", mode),
        )


def _check_names(checks: Checks, names: Iterable[str], *key: str) -> None:
    for name in names:
        if name != " ".join(name.split()) or name != printable(name) or not 0 < len(name) <= LONGEST_NAME:
            fault = f"a name needs 1 to {LONGEST_NAME} printable characters on one line, with no spare spaces"
            checks.add(f"{fault}. Change it.", *key, name)


def check_known(checks: Checks, names: Iterable[str], known: Collection[str], kind: str, *key: str) -> None:
    for name in names:
        if name not in known:
            checks.add(f"there is no {kind} '{name}'. {suggest(name, known)}", *key)


def _check_price(study: StudyKeys, vessel: str, hire: Hire, *key: str) -> None:
    if study.vessels[vessel].value is None and (isinstance(hire, Ownership) or hire.day_rate is None):
        hires = (strategy.vessels.get(vessel) for strategy in study.strategies.values())
        if any(
            isinstance(other, Ownership) for other in hires
        ):  # then only a value will do, and it mends all
            raise ModelError(f"the vessel has no price. Give a value under vessels.{vessel}.", *key)
        raise ModelError(f"this hire has no price. Give a day_rate here, or a value for '{vessel}'.", *key)


def _check_life(study: StudyKeys, strategy: Strategy, hire: Hire, *key: str) -> None:
    years = min(study.life_years, strategy.to_year or math.inf)
    if isinstance(hire, Ownership) and years > hire.life_years - hire.age_years + 1e-9:
        raise ModelError(
            f"a vessel aged {hire.age_years:g} with life_years {hire.life_years:g} wouldn't last the study's "
            f"{study.life_years} years. Give a younger vessel, or a longer life.",
            *key,
            "life_years",
        )


def _check_uncertainties(study: StudyKeys, checks: Checks) -> None:
    nodes = dict(checks.each(study, "uncertainties"))
    for name, node in nodes.items():
        key = ("uncertainties", name)
        if name_key(name) in map(name_key, TABLE_COLUMNS):
            checks.add("the cost tables have a column of this name. Choose another.", *key)
        _check_names(checks, [state for state, _ in checks.each(node, "states")], *key, "states")
        with checks.one():
            check_known(checks, node.given, nodes, "uncertainty", *key, "given")
        with checks.one():
            check_known(checks, node.modes or (), _modes(study), "failure mode", *key, "modes")
    with checks.one():
        scenarios = math.prod(len(checks.each(node, "states")) or 1 for node in nodes.values())
        _check_limit(
            len(nodes), MOST_UNCERTAINTIES, "there are {} uncertainties", "Merge some", "uncertainties"
        )
        _check_limit(scenarios, MOST_SCENARIOS, "these make {} scenarios", "Merge some", "uncertainties")
        with checks.one("uncertainties"):
            check_network(nodes)
        # That stops at the first fault. A table can be judged only by the parents that it was written for.
        links_hold = all(checks.clear("uncertainties", name, "given") for name in nodes)
        for name, node in nodes.items():
            with checks.one("uncertainties"):
                if links_hold or not node.given:
                    check_table(nodes, name)


def _check_components(study: StudyKeys, checks: Checks) -> None:
    owners: dict[str, str] = {}

    def claim(place: str, components: Iterable[str], *key: str) -> None:
        for component in components:
            if (owner := owners.setdefault(component_key(component), place)) != place:
                checks.add(f"a log's '{component}' already belongs to {owner}. Keep it in one place.", *key)

    for _, key, work in work_of(study, checks):
        with checks.one():
            if isinstance(work, FailureMode):
                claim(f"failures.{key[-1]}", (key[-1], *work.components), *key, "components")
    with checks.one():
        claim("ignore_components", study.ignore_components, "ignore_components")


def component_key(component: str) -> str:
    return name_key(component) or component


def _check_limit(size: float, most: int, what: str, fix: str, key: str) -> None:
    """`what` has {} in the place of the size. A size that isn't a number is refused too."""
    if not size <= most:
        shown = f"{size:,.0f}" if size < 1e15 else f"{size:.3g}"
        raise ModelError(f"{what.format(shown)}, over the limit of {most:,}. {fix}.", key)


def _check_size(study: StudyKeys, portfolio: Portfolio) -> None:
    nodes = outlined(study).values()
    scenarios = math.prod(len(node.states) for node in nodes)
    fix = "Let one continuous belief cover several modes, with `each`"
    _check_limit(scenarios, MOST_SCENARIOS, "these make {} scenarios", fix, "uncertainties")
    for name, node in study.uncertainties.items():
        parts = {
            (mode * ("mode" in node.each), site.name * ("site" in node.each))
            for site in portfolio.sites
            for mode in filter(node.scales_mode, site.failures)
        }
        what = f"{name.replace('{', '{{').replace('}', '}}')} would have {{}} factors"
        _check_limit(len(parts), MOST_FACTORS, what, "Pool the modes or the sites", "uncertainties")
    cells = math.prod(len(node.states) for node in nodes if node.scales)
    cells *= len(study.review_years) * len(study.strategies) ** 2
    services = sum(
        site.count(service) * (site.end_year - site.start_year) * service.per_year
        for site in portfolio.sites
        for service in site.services.values()
    )
    fix = "Use fewer reviews, strategies or states"
    _check_limit(cells, MOST_TABLE_CELLS, "the cost tables would have {} cells", fix, "reviews")
    _check_limit(portfolio.turbines, MOST_TURBINES, "these have {} turbines", "Split the study", "sites")
    fix = "Use the same names at each site"
    _check_limit(len(portfolio.modes), MOST_MODES, "the sites name {} failure modes in all", fix, "sites")
    fix, key = "Check that per_year is for one turbine", "services" if study.services else "sites"
    _check_limit(services, MOST_SERVICES_IN_A_LIFETIME, "these give {} services in a lifetime", fix, key)


def drawn_failures(study: StudyKeys, portfolio: Portfolio) -> float:
    """How many a lifetime holds in store. All modes are drawn at the highest factor that any can have."""
    nodes = outlined(study).values()
    factors = (
        math.prod(node.factors.max() for node in nodes if node.scales_mode(m)) for m in portfolio.modes
    )
    top_factor = math.ceil(max([1, *factors]))
    what, fix = "together these multiply a failure rate by up to {}", "Raise the rate, and lower the factors"
    _check_limit(top_factor, MOST_RATE_FACTOR, what, fix, "uncertainties")
    with np.errstate(over="ignore", invalid="ignore"):
        failures = sum(
            portfolio.expected_failures(mode, study.life_years, top_factor) for mode in portfolio.modes
        )
    what, fix = "these give up to {} failures in a lifetime", "Check that the rates are per turbine and year"
    _check_limit(float(failures), MOST_FAILURES_IN_A_LIFETIME, what, fix, "failures")
    return float(failures)


def check_size_of_rates(problem: Problem) -> None:
    """A log can take a continuous belief anywhere."""
    if problem.continuous:
        tops = zip(problem.modes, problem.rates[0].max(axis=0), strict=True)
        failures = sum(
            problem.portfolio.expected_failures(m, problem.timeline.life_years, f) for m, f in tops
        )
        what, fix = (
            "its rate gives up to {} failures in a lifetime",
            "Check its period, and the study's rates",
        )
        _check_limit(float(failures), MOST_FAILURES_IN_A_LIFETIME, what, fix, "failures")
