"""Numbers and names as people read them."""

import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decision.measures.estimates import Estimate

CAUSE_WORDS = {
    "vessel": "Waiting for a vessel",
    "parts": "Waiting for parts",
    "weather": "Waiting for weather",
    "technicians": "Waiting for technicians",
    "shift": "Off shift and in transit",
    "work": "The work itself",
    "abandoned": "Not worth repairing",
    "berth": "Waiting for a berth",
    "towing": "Under tow",
}

_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$"}
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it can't steer a terminal."""
    return _CONTROLS.sub(lambda found: found.group().encode("unicode_escape").decode(), text)


def money(amount: float, currency: str, figures: int = 3) -> str:
    """To some significant figures: £252m, £1.25bn, DKK 410k."""
    if not math.isfinite(amount):
        return "unknown"
    size = float(f"{abs(amount):.{figures}g}")
    scales = ((1e9, "bn"), (1e6, "m"), (1e3, "k"))
    unit, suffix = next((scale for scale in scales if size >= scale[0]), (1, ""))
    number = f"{size / unit:,.12g}" if size >= 1 else "0"
    sign = "-" if amount < 0 and number != "0" else ""
    return f"{sign}{_SYMBOLS.get(currency.upper(), currency + ' ')}{number}{suffix}"


def with_error(figure: "Estimate", currency: str) -> str:
    """£252m ± £151k, the second being one standard error."""
    error = f" ± {money(figure.standard_error, currency)}" if figure.standard_error >= 1 else ""
    return money(figure.mean, currency) + error


def saves(saving: "Estimate", currency: str, rival: str = "") -> str:
    """saves £2m ± £151k on x or, where that would be negative, costs £2m ± £151k more than x."""
    amount = with_error(saving._replace(mean=abs(saving.mean)), currency)
    if saving.mean < 0:
        return f"costs {amount} more" + f" than {rival}" * bool(rival)
    return f"saves {amount}" + f" on {rival}" * bool(rival)


def percent(share: float) -> str:
    """A chance, never rounded to certainty or to nothing."""
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1 - 1e-9:
        return ">99.9%"
    return f"{share:.1%}" if 0.001 <= share < 0.0995 or 0.99 < share <= 0.999 else f"{share:.0%}"


def counted(number: float, noun: str) -> str:
    """1 failure, 1,200 failures."""
    return f"{number:,.12g} {noun}{'' if number == 1 else 's'}"


def listed(items: Iterable[str], last: str = "and") -> str:
    """a, b and c."""
    *first, final = list(items) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def duration(seconds: float) -> str:
    """As roughly as an estimate deserves."""
    for unit, length, most in (("second", 1, 90), ("minute", 60, 90), ("hour", 3600, 48)):
        if seconds / length < most:
            return counted(round(seconds / length), unit)
    return counted(round(seconds / 86400), "day")


class Notice(str):
    """Given to `progress` in the place of a step. It is a sentence to show once and keep."""
