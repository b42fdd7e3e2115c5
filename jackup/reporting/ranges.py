"""What every report and summary says of the range to plan on, a study's ranges and its weather record."""

from collections.abc import Mapping

from decision.analysis.ranges import RangeEffect, WeatherRecord
from decision.measures.estimates import Estimate
from jackup.labels import capitalised
from jackup.reporting.parts import Cell, Column, Table
from jackup.words import money, percent, with_error

RECORD = "The weather record's years"
RANDOM = "Random weather and failures"
_LEAST_SHARE_TOLD = 0.01


def with_sampling_error(figure: Estimate, currency: str) -> str:
    """For a headline, whose ± might be taken for all the doubt that there is."""
    text = with_error(figure, currency)
    return text + " (sampling alone)" * ("±" in text)


def span_words(low: float, high: float, currency: str) -> str:
    return " to ".join(dict.fromkeys(money(cost, currency) for cost in (low, high)))


def shares_within(
    ranges: Mapping[str, RangeEffect], record: WeatherRecord | None, within: float
) -> list[tuple[str, float]]:
    """The parts of a share of the variance that holds the ranges, the record if it is drawn, and random variation."""
    parts = [
        (name, each.share_of_spread) for name, each in ranges.items() if each.share_of_spread is not None
    ]
    parts += [(RECORD, record.share_of_spread)] if record and record.in_risk_profile else []
    return [*parts, (RANDOM, max(within - sum(share for _, share in parts), 0))]


def record_words(record: WeatherRecord | None, currency: str, *, in_full: bool = False) -> list[str]:
    """A sentence. Unless all is told `in_full`, only if the record has some share of the spread."""
    if record is None or record.share_of_spread <= (0 if in_full else _LEAST_SHARE_TOLD):
        return []
    amount = money(record.standard_deviation, currency)
    if not record.is_clear:
        unsure = f"other years may move the mean by {amount}, but it takes more lifetimes to tell that from sampling"
        return [f"The weather record is a sample: {unsure}."] * (in_full or record.in_risk_profile)
    if not in_full:
        counted = "counted above" if record.in_risk_profile else "not counted above"
        return [f"Weather record: other years could move the mean by {amount}, {counted}."]
    moves = f"The weather record is a sample: other years could move the mean by {amount}"
    if record.in_risk_profile:
        return [f"{moves} (one standard deviation). The range to plan on counts that."]
    return [f"{moves} (one standard deviation). To count that in the range, set weather.uncertain: true."]


def widest_words(ranges: Mapping[str, RangeEffect]) -> list[str]:
    shares = {name: each.share_of_spread for name, each in ranges.items() if each.share_of_spread}
    if not shares:
        return []
    name = max(shares, key=shares.__getitem__)
    return [f"Of the ranges, {name} adds most: {percent(shares[name])} of the spread."]


def ranges_table(ranges: Mapping[str, RangeEffect]) -> Table:
    """In the order in which to settle them: by what that is worth, and then by their share of the spread."""
    ranked = sorted(
        ranges.items(), key=lambda i: (-(i[1].value_of_knowing or 0), -(i[1].share_of_spread or 0))
    )
    columns = [Column("Range"), Column("Share of the variance", "chance")]
    columns += [Column("Worth knowing now", "money")] * any(e.value_of_knowing is not None for _, e in ranked)
    rows: list[list[Cell]] = [
        [capitalised(name), each.share_of_spread, each.value_of_knowing] for name, each in ranked
    ]
    return Table(
        "Ranges",
        "The ranges, in the order in which to get quotes",
        columns,
        [row[: len(columns)] for row in rows],
    )
