"""What `jackup fit` prints."""

from collections.abc import Mapping, Sequence
from typing import Any

from jackup.commands.fit.prior import PriorResult
from jackup.commands.fit.quotes import QuotesResult
from jackup.commands.fit.result import FitResult
from jackup.readers.logs.columns import column_words
from jackup.terminal.console import say, say_table
from jackup.words import counted, listed, printable

_TRENDS = {
    "falling": "The rate falls with age, by more than chance explains ({p}).",
    "rising": "The rate rises with age, by more than chance explains ({p}).",
    "none clear": "The log doesn't rule out a constant rate ({p}).",
    "three phases": "A curve with early life, a steady rate and wear-out fits clearly better than one "
    "power law.",
}
_DESIGN_LIFE_YEARS = 20


def say_log_fit(result: FitResult, *, is_example: bool) -> None:
    content = result.to_dict()
    pooled = content["components"]["all"]
    if is_example:
        say("This is the bundled example, a simulated log. Give a file to fit your own.\n", "dim")
    say(_headline(content), "bold")
    if pooled["trend"]:
        p = pooled["constant_rate_p"]
        say(_TRENDS[pooled["trend"]].format(p=f"p {'= ' * (p >= 0.001)}{_p(p)}"))
    say(" ".join(column_words(content["columns"], content["unused_columns"])), "dim")
    if content["downtime"]:
        say(
            f"Downtime of {_figure(content['downtime'])} {content['time_unit'] or 'units'} in all is not "
            "counted as running time."
        )
    if content["running_time"]:
        say()
        _say_fits(content["components"])
        say(
            "Brackets hold 95 % intervals. A small p speaks against a constant rate, or against the fit.",
            "dim",
        )
    _say_missing(content["components"])
    _say_block(content)


def say_prior_fit(result: PriorResult) -> None:
    say(
        f"From {len(result.farms)} farms, one more is put at {result.mean:.2f} times their pooled rates, with a "
        f"standard deviation of {result.sd:.2f}.\n",
        "bold",
    )
    rows = [
        (str(name), f"{turbines:,}", _figure(years), f"{seen:,}", _figure(expected))
        for name, turbines, years, seen, expected in result.farms.itertuples()
    ]
    say_table(("Farm", "Turbines", "Turbine-years", "Failures", "At the pooled rates"), rows)
    say("\nTo paste into a study of another farm:\n", "bold")
    print(printable(result.study_block), end="")


def say_quotes_fit(result: QuotesResult) -> None:
    content = result.to_dict()
    curve = content["day_rates"]
    say(
        f"From {counted(content['quotes'], 'quote')}, a day's hire costs "
        f"{100 * curve['short_share_of_value']:.3f} % of the vessel's value for up to 30 days, and "
        f"{100 * curve['long_share_of_value']:.3f} % for 20 years.",
        "bold",
    )
    if content["scatter"] is not None:
        say(f"Quotes lie about {100 * content['scatter']:.0f} % to either side of the curve.")
    fitted, intervals = result.parameters.query("fitted"), content["intervals"]
    rows = [
        (name.replace("_", " ").replace(".", ", "), _estimate(value, intervals.get(name)), _figure(default))
        for name, value, default in zip(fitted.index, fitted["estimate"], fitted["default"], strict=True)
    ]
    say()
    say_table(("Parameter", "Fitted (95 % interval)", "Default"), rows)
    say("\nTo paste into a study:\n", "bold")
    print(content["study_block"], end="")


def _headline(content: Mapping[str, Any]) -> str:
    pooled, turbines = content["components"]["all"], content["turbines"]
    failures = counted(pooled["failures"], "failure")
    if not content["running_time"]:
        return f"{failures}, in a period that is not known."
    fleet = f" on {counted(turbines, 'turbine')}" if turbines else ""
    span = " to ".join(map(_figure, content["ages"]))
    ages = f"ages {span} years" if content["time_unit"] else f"running times {span}"
    return f"{failures}{fleet}, at {ages}: {_figure(pooled['rate'])} per {_unit(content)}."


def _unit(content: Mapping[str, Any]) -> str:
    if content["time_unit"]:
        return "turbine-year" if content["turbines"] else "year"
    return "turbine and unit of time" if content["turbines"] else "unit of time"


def _say_fits(fits: Mapping[str, Any]) -> None:
    """Two tables, so that each fits a terminal 80 wide."""
    rates = [
        (name, f"{fit['failures']:,}", _fitted(fit, "rate"), fit["trend"] or "-", _p(fit["constant_rate_p"]))
        for name, fit in fits.items()
    ]
    say_table(("Component", "Failures", "Constant rate", "Trend", "p"), rates)
    rows = [
        (name, _fitted(fit, "shape"), _fitted(fit, "coefficient"), _p(fit["goodness_of_fit_p"]))
        for name, fit in fits.items()
        if fit["shape"]
    ]
    if rows:
        say()
        say_table(("Power law", "Shape", "Coefficient", "Fit p"), rows)


def _say_missing(fits: Mapping[str, Any]) -> None:
    names_by_reason: dict[str, list[str]] = {}
    for name, fit in fits.items():
        for reason in fit["not_estimated"]:
            # Of course a component lacks the three phases if all failures together do.
            if name == "all" or not reason.startswith("no three-phase"):
                names_by_reason.setdefault(reason, []).append(name)
    if names_by_reason:
        say()
    for reason, names in names_by_reason.items():
        whose = "" if names[0] == "all" and not fits["all"]["three_phases"] else f"For {listed(names)}, "
        say(f"{whose}{reason}." if whose else f"{reason[0].upper()}{reason[1:]}.")


def _say_block(content: Mapping[str, Any]) -> None:
    if content["study_block"]:
        say("\nTo paste into a study:\n", "bold")
        print(printable(content["study_block"]), end="")  # unwrapped, or it would not paste
        if (oldest := max(content["ages"])) < _DESIGN_LIFE_YEARS:
            say(
                f"\nThe log says nothing about ages over {_figure(oldest)} years, so keep any later wear-out."
            )
    elif content["running_time"] and content["components"]["all"]["failures"]:
        needed = [f"--{key.replace('_', '-')}" for key in ("time_unit", "turbines") if not content[key]]
        say(f"\nA study needs figures per turbine-year. For a block to paste, give {listed(needed)}.")


def _fitted(fit: Mapping[str, Any], key: str) -> str:
    return _estimate(fit[key], fit["intervals"][key])


def _estimate(value: float, interval: Sequence[float] | None) -> str:
    return _figure(value) + (f" ({' to '.join(map(_figure, interval))})" if interval else "")


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= round(value) < 1e9 else f"{value:.3g}"


def _p(value: float | None) -> str:
    return "-" if value is None else "< 0.001" if value < 0.001 else f"{value:.2g}"
