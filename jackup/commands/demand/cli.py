"""`jackup demand`."""

from pathlib import Path
from typing import Annotated

import typer

from jackup.outputs import check_writable
from jackup.terminal.console import JsonOption, finish
from jackup.terminal.study_options import Out


def demand_command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="A YAML file, or a table of projects. Without one, the UK market as seen in 2012.",
            show_default=False,
        ),
    ] = None,
    sheet: Annotated[
        str | None, typer.Option("--sheet", metavar="NAME", help="The workbook's sheet of projects.")
    ] = None,
    elasticity: Annotated[
        float | None,
        typer.Option("--elasticity", metavar="E", help="The % rise in day rates for 1 % more demand."),
    ] = None,
    commissioning_year: Annotated[
        int | None,
        typer.Option("--commissioning-year", metavar="YEAR", help="The calendar year of a study's year 0."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="N", help="For the band from uncertain projects.")
    ] = None,
    out: Out = Path("results"),
    as_json: JsonOption = False,
) -> None:
    """Forecast a market's demand for jack-up vessels, and what it does to day rates."""
    from jackup.commands.demand.run import demand
    from jackup.commands.demand.summary import say_demand

    check_writable(out)
    result = demand(
        file, sheet=sheet, elasticity=elasticity, commissioning_year=commissioning_year, seed=seed
    )
    result.save(out)
    written = f"Results and pictures are in {out}."
    finish(
        as_json, result.to_dict, lambda: say_demand(result, is_example=file is None), written, result.warnings
    )
