"""A strategy's terms in plain words, for readers who have never seen the study."""

from collections.abc import Mapping

from decision.framing.strategies import Strategy
from jackup.dates import UNDATED, Calendar
from jackup.words import listed, money
from simulators.operations.hires import is_framework
from simulators.operations.portfolio import Cover


def terms_words(
    strategies: Mapping[str, Strategy],
    currency: str,
    calendar: Calendar = UNDATED,
    *,
    only_differences: bool = False,
) -> dict[str, str]:
    """With `only_differences`, what every strategy says is left out, unless one would then say nothing."""
    sentences = {name: _sentences(strategy, currency, calendar) for name, strategy in strategies.items()}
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
        f"Under {listed(its)}, a warning is acted on {days:g} day{'s' * (days != 1)} before the failure is due."
        if days
        else f"Under {listed(its)}, warnings are not acted on."
        for days, its in names.items()
    ]


def acting_facts(act_days_ahead: Mapping[str, float]) -> list[tuple[str, str]]:
    return [("Monitoring", " ".join(acting_words(act_days_ahead)))] * bool(act_days_ahead)


def _sentences(strategy: Strategy, currency: str, calendar: Calendar) -> list[str]:
    sentences = [
        hire.words(f"the {name}" if hire.count == 1 else f"{hire.count} × {name}")
        for name, hire in strategy.vessels.items()
    ]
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
    if monitoring := strategy.monitoring:
        sentences.append(
            f"Monitoring sees {100 * monitoring.share_seen:g}% of failures {monitoring.days_ahead:g} days ahead"
        )
    if (shift := strategy.second_shift) and shift.technicians:
        served = f", from the {listed(shift.vessels)}" if shift.vessels else ""
        sentences.append(f"A second shift of {shift.technicians:,} technicians{served}")
    if strategy.from_year or strategy.to_year:
        end = f" up to {calendar.until(strategy.to_year)}" if strategy.to_year else ""
        sentences.append(
            "Only" + f" from {calendar.when(strategy.from_year)}" * bool(strategy.from_year) + end
        )
    return [f"{sentence}." for sentence in sentences]
