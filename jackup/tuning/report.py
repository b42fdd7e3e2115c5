"""What tuning chose, for the terminal and the report."""

from collections.abc import Iterator, Mapping

from decision.framing.best_of import short_key, spelt_terms
from decision.measures.tuned import Tuned
from jackup.reporting.parts import Block, Cell, Column, Section, Table
from jackup.words import listed, with_error

_MOST_SHOWN = 4  # of each strategy's candidates, on the page


def tuned_words(tuned: Mapping[str, Tuned], currency: str) -> list[str]:
    return [" ".join(_sentences(name, its, currency)) for name, its in tuned.items()]


def _sentences(name: str, tuned: Tuned, currency: str) -> Iterator[str]:
    terms = spelt_terms(tuned.terms)
    if not tuned.runners_up:
        source = "as in the cost tables" if tuned.basis == "tables" else "the first listed"
        yield f"{name} has {terms}, {source}."
        return
    yield f"{name} is tuned to {terms}, the best of {len(tuned.runners_up) + 1}."
    second = tuned.runners_up[0]
    other = spelt_terms(
        second.terms, only=[key for key in tuned.terms if second.terms[key] != tuned.terms[key]]
    )
    if second.behind.mean:
        close = ", which is too close to tell apart" * (not second.behind.is_clearly_positive)
        yield f"Next is {other}, {with_error(second.behind, currency)} behind{close}."
    else:
        yield f"With {other} it costs the same."


def tuning_sections(tuned: Mapping[str, Tuned], currency: str, *, is_averse: bool) -> list[Section]:
    """None for a study with no open terms."""
    if not tuned:
        return []
    rows: list[list[Cell]] = []
    shown: list[int] = []
    for name, its in tuned.items():
        shown += range(len(rows), len(rows) + min(len(its.runners_up) + 1, _MOST_SHOWN))
        edge = (
            f", at the edge of its list for {listed(short_key(key, its.terms) for key in its.at_edge)}"
            if its.at_edge
            else ""
        )
        rows.append([name, spelt_terms(its.terms), f"chosen{edge}", None, its.lifetimes or None])
        for each in its.runners_up:
            outcome = "dearer" if each.behind.is_clearly_positive else "too close to tell"
            rows.append([name, spelt_terms(each.terms), outcome, each.behind, each.lifetimes])
    columns = [
        Column("Strategy", "strategy"),
        Column("Terms"),
        Column("Outcome"),
        Column("Behind by", "money"),
        Column("Lifetimes", "count"),
    ]
    caption = "Each candidate against the one chosen" + ", in certainty equivalent" * is_averse
    words = tuned_words(tuned, currency)
    if any(its.runners_up for its in tuned.values()):
        words.append(
            "Candidates met the same weather and failures, and clear losers were dropped early. No other figure "
            "in this report rests on those lifetimes, so a lucky winner isn't flattered."
        )
    table = Table("Tuning", caption, columns, rows, shown, errors_on_page=True)
    title = f"Terms were chosen for {listed(tuned) if len(tuned) < 4 else f'{len(tuned)} strategies'}"
    return [Section("tuning", "Which terms were chosen", [Block(None, words, [table], title)])]
