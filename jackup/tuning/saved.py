"""The tuned terms in saved cost tables, whose costs hold for those terms alone."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from decision.framing.best_of import BEST_OF, spelt_terms
from decision.measures.tuned import Tuned
from jackup.readers.tables.cells import from_csv_safe, tidy
from jackup.readers.tables.table import read_table
from jackup.study.model import Study
from jackup.today.situation import Situation
from jackup.tuning.candidates import candidates_in, with_terms
from jackup.tuning.tuning import Settled, under


def naming_terms(tables: pd.DataFrame, tuned: Mapping[str, Tuned]) -> pd.DataFrame:
    """With a column that says which terms each row's strategy had."""
    terms = {name: spelt_terms(its.terms) for name, its in tuned.items()}
    return (
        tables.assign(**{BEST_OF: tables["strategy"].map(terms)})
        if terms and BEST_OF not in tables
        else tables
    )


def as_in_tables(study: Study, today: Situation, path: Path) -> Settled:
    """Nothing is simulated, so nothing can be tuned again."""
    if not (listed := candidates_in(study)):
        return Settled(study, today, {}, [])
    table = read_table(path, by_name=True, is_header=lambda cells: "cost" in cells)
    saved = set()
    if table.find(BEST_OF) is not None and table.find("strategy") is not None:
        saved = set(zip(map(from_csv_safe, table.text("strategy")), table.text(BEST_OF), strict=True))
    chosen, tuned, warnings = {}, {}, []
    for name, candidates in listed.items():
        named = [each for each in candidates if (name, tidy(spelt_terms(each.terms))) in saved]
        chosen[name] = (named or candidates)[0]
        tuned[name] = Tuned(dict(chosen[name].terms), len(candidates), "tables" if named else "first")
        if not named:
            warnings.append(
                f"{path}: these tables name none of the candidates of {name}. Its costs are taken as they stand, "
                "and its first terms are shown. Leave out --tables to tune it."
            )
    closed = with_terms(study, chosen)
    return Settled(closed, under(closed, today), tuned, warnings)
