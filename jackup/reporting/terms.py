"""A strategy's terms in plain words, for readers who have never seen the study."""

from collections.abc import Mapping, Sequence
from datetime import date

from decision.framing.strategies import Insurance, Strategy
from jackup.dates import UNDATED, Calendar, day_words
from jackup.reporting.stored import Stored
from jackup.words import counted, listed, money
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_YEAR
from simulators.operations.hires import Hire, is_framework
from simulators.operations.portfolio import Cover, Portfolio, Task

_MOST_DATES_SAID = 4


class LastRepair(Stored):
    """A failure that comes later is left unrepaired. At year 0 they all are."""

    site: str
    mode: str
    year: float
    date: str | None  # the last day, if the study has a calendar

    def words(self, *, with_site: bool) -> str:
        when = day_words(date.fromisoformat(self.date)) if self.date else f"year {self.year:.2f}"
        return (
            self.mode + f" at {self.site}" * with_site + (f" after {when}" if self.year else " at any time")
        )


def last_repairs(
    strategies: Mapping[str, Strategy], portfolio: Portfolio, commissioned: date | None
) -> dict[str, list[LastRepair]]:
    """For each strategy that repairs only while it pays, the earliest first. `portfolio` is a simulator's."""

    def stored(task: int, last_hour: int) -> LastRepair:
        its, year = portfolio.tasks[task], (last_hour + 1) / HOURS_PER_YEAR
        day = (
            Calendar(commissioned).day(year - 1 / DAYS_PER_YEAR).isoformat()
            if commissioned and year
            else None
        )
        return LastRepair(site=portfolio.sites[its.site].name, mode=its.name, year=round(year, 3), date=day)

    return {
        name: sorted(
            (stored(task, last.failure) for task, last in plan.last_hours.items() if plan.abandons),
            key=lambda each: each.year,
        )
        for (name, strategy), plan in zip(strategies.items(), portfolio.plans, strict=True)
        if strategy.repair_while_it_pays
    }


def last_repair_words(
    dates: Mapping[str, Sequence[LastRepair]], most: int | None = _MOST_DATES_SAID
) -> list[str]:
    """A sentence for each strategy."""
    sentences = []
    for name, its in dates.items():
        with_site = len({each.site for each in its}) > 1
        said = [each.words(with_site=with_site) for each in its[:most]]
        said += [f"{len(its) - len(said)} more, later"] * (len(its) > len(said))
        sentences.append(
            f"Under {name}, these failures are left unrepaired: {listed(said)}."
            if its
            else f"Under {name}, no failure is left unrepaired: it would save nothing, or a guarantee forbids it."
        )
    return sentences


def last_repair_facts(dates: Mapping[str, Sequence[LastRepair]]) -> list[tuple[str, str]]:
    fixed = "The dates rest on expected prices, and are held fixed in every scenario and in the sensitivity."
    words = [*last_repair_words(dates, most=None), *[fixed] * any(dates.values())]
    return [("The last years", " ".join(words))] * bool(dates)


def terms_words(
    strategies: Mapping[str, Strategy],
    currency: str,
    calendar: Calendar = UNDATED,
    tasks: Sequence[Task] = (),
    *,
    only_differences: bool = False,
) -> dict[str, str]:
    """With `only_differences`, what every strategy says is left out, unless one would then say nothing."""
    sentences = {
        name: _sentences(strategy, currency, calendar, tasks) for name, strategy in strategies.items()
    }
    shared = set.intersection(*map(set, sentences.values())) if only_differences else set()
    return {
        name: " ".join([each for each in its if each not in shared] or its) for name, its in sentences.items()
    }


def acting_words(act_days_ahead: Mapping[str, float]) -> list[str]:
    """For strategies with monitoring: a sentence for each lead."""
    names: dict[float, list[str]] = {}
    for name, days in act_days_ahead.items():
        names.setdefault(days, []).append(name)
    return [
        f"Under {listed(its)}, a warning is acted on {counted(days, 'day')} before the failure is due."
        if days
        else f"Under {listed(its)}, warnings are not acted on."
        for days, its in names.items()
    ]


def acting_facts(act_days_ahead: Mapping[str, float]) -> list[tuple[str, str]]:
    return [("Monitoring", " ".join(acting_words(act_days_ahead)))] * bool(act_days_ahead)


def _hire_words(name: str, hire: Hire, tasks: Sequence[Task]) -> str:
    """A hire knows nothing of its vessel's work, and speaks of turbines."""
    words = hire.words(f"the {name}" if hire.count == 1 else f"{hire.count} × {name}")
    served = {task.work.part_of.split("_")[-1] for task in tasks if name in task.work.vessel}
    assets = [asset for asset in ("turbine", "cable", "substation") if asset in served] or ["turbine"]
    return words.replace("when a turbine needs it", f"when a {listed(assets, 'or')} needs it")


def _sentences(strategy: Strategy, currency: str, calendar: Calendar, tasks: Sequence[Task]) -> list[str]:
    sentences = [_hire_words(name, hire, tasks) for name, hire in strategy.vessels.items()]
    sentences += [
        f"The retainer for the {name} is {money(hire.retainer_per_year or 0, currency)} a year"
        + " each" * (hire.count > 1)
        for name, hire in strategy.vessels.items()
        if is_framework(hire)
    ]
    if contract := strategy.contract:
        fee, guarantee = money(contract.fee_per_turbine_year, currency), contract.availability_guarantee
        promise = f", with {100 * guarantee:g}% availability guaranteed" * bool(guarantee)
        promise += " by energy" * bool(guarantee and contract.guarantee_by == "energy")
        cover = contract.cover
        scope = f" for {listed(list(dict.fromkeys(contract.covers)))}" * (cover != Cover(True, True))
        scope += f" of {listed(cover.modes)}" if cover.modes else ""
        owners = sentences if cover.modes or not cover.vessels else []
        sentences = [f"A service contract{scope} at {fee} per turbine-year{promise}", *owners]
    if strategy.insurance:
        sentences.append(_insurance_words(strategy.insurance, currency))
    if monitoring := strategy.monitoring:
        days = counted(monitoring.days_ahead, "day")
        sentences.append(f"Monitoring sees {100 * monitoring.share_seen:g}% of failures {days} ahead")
    if (shift := strategy.second_shift) and shift.technicians:
        served = f", from the {listed(shift.vessels)}" if shift.vessels else ""
        sentences.append(f"A second shift of {counted(shift.technicians, 'technician')}{served}")
    if kept := [f"{spares.stock:,} × {mode}" for mode, spares in strategy.spares.items() if spares.stock]:
        sentences.append(f"Keep spares in stock: {listed(kept)}")
    if strategy.repair_while_it_pays:
        sentences.append("Repair a turbine only while its remaining revenue covers the cost")
    if strategy.from_year or strategy.to_year:
        end = f" up to {calendar.until(strategy.to_year)}" if strategy.to_year else ""
        sentences.append(
            "Only" + f" from {calendar.when(strategy.from_year)}" * bool(strategy.from_year) + end
        )
    return [f"{sentence}." for sentence in sentences]


def _insurance_words(cover: Insurance, currency: str) -> str:
    terms = [f"a deductible of {money(cover.deductible, currency)}"] * bool(cover.deductible)
    terms += [f"a wait of {counted(cover.waiting_days, 'day')} for lost revenue"] * bool(cover.waiting_days)
    if cover.indemnity_days is not None:
        days = counted(cover.indemnity_days, "day")
        terms.append(
            f"at most {days} of lost revenue" if cover.indemnity_days else "nothing for lost revenue"
        )
    terms += [f"a limit of {money(cover.limit or 0, currency)}"] * bool(cover.limit)
    what = listed(cover.modes) if cover.modes else "cables and substations"
    each = f". Each event has {listed(terms)}" * bool(terms)
    return f"Insure {what} for {money(cover.premium_per_year, currency)} a year{each}"
