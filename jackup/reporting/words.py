"""Words that every report shares."""

from decision.measures.estimates import Estimate
from jackup.words import money

POLICY = "Advised policy"


def per_mwh(amount: float, currency: str) -> str:
    figure = f"{amount:,.2f}".removesuffix(".00") if abs(amount) < 100 else f"{amount:,.0f}"
    return money(100, currency).removesuffix("100") + figure


def discounting(rate: float) -> str:
    return f"discounted at {100 * rate:.4g}% a year" if rate else "undiscounted"


def income_words(income: Estimate | None, currency: str) -> list[str]:
    """A sentence, if anything is earned."""
    if not (income and income.mean):
        return []
    return [f"The cost is net of {money(income.mean, currency)} earned by chartering out."]
