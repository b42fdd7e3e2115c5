"""What the commands that write a report share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

NoReport = Annotated[
    bool,
    typer.Option("--no-report", help="Write the numbers alone: no page, workbook, figures or sensitivity."),
]


def where_written(folder: Path, page: str | None, notes: Sequence[str]) -> str:
    """`page` is None if no report was drawn."""
    return " ".join([f"Results are in {folder}.", *[f"Open {page} there."] * bool(page), *notes])
