"""The key `life_extension`, and its words."""

from decision.measures.estimates import Estimate
from jackup.reporting.stored import Chance, Stored
from jackup.words import counted, money, percent, with_error


class ExtensionVerdict(Stored):
    """Money is discounted to the first review, but for `break_even_cost`, which is as the study's `cost`."""

    years: int
    pays: bool
    margin_change: Estimate
    probability_pays: Chance
    own_costs: float  # the extension's `cost` and its running costs
    break_even_cost: float
    strategy: str  # the likeliest as the extra years start
    first_choice: str  # today, if the life is to be extended

    def headline(self, currency: str) -> str:
        gain, error = self.margin_change
        if error > 0 and abs(gain) <= 2 * error:
            verdict = "is too close to call"
        else:
            verdict = "pays" if self.pays else "doesn't pay"
        change = f"{'adds' if gain > 0 else 'loses'} {with_error(Estimate(abs(gain), error), currency)}"
        return (
            f"Running {counted(self.years, 'more year')} {verdict}: it {change} of margin, and gains in "
            f"{percent(self.probability_pays)} of lifetimes."
        )

    def details(self, currency: str, advised: str) -> list[str]:
        limit = f"It breaks even at a one-off cost of {money(self.break_even_cost, currency)}"
        if self.break_even_cost <= 0:
            limit = "It would lose even with no one-off cost"
        other = f"If the life is to be extended, the best choice now is {self.first_choice}."
        return [
            f"{limit}. The likeliest strategy for those years is {self.strategy}.",
            *[other] * (self.first_choice != advised),
        ]
