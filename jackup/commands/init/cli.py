"""`jackup init`."""

import os
import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from jackup.data import DATA
from jackup.errors import InputError
from jackup.outputs import json_text, write_files
from jackup.terminal.console import JsonOption, say_json
from jackup.words import printable


class Example(StrEnum):
    case_study = "case_study"
    operating_farm = "operating_farm"
    yearly = "yearly"
    reference_farm = "reference_farm"
    whole_farm = "whole_farm"
    contract = "contract"
    portfolio = "portfolio"
    fixed_bottom = "fixed_bottom"
    floating = "floating"
    fleet = "fleet"
    demand = "demand"
    reliability = "reliability"
    adequacy = "adequacy"


# These are not studies. Each is the input of the command of its name.
_PLANNING = (Example.fleet, Example.demand, Example.reliability, Example.adequacy)
_SCHEMA = "study.schema.json"
_LOGS = {Example.operating_farm: "operating_farm_log.csv"}


def init_command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
    example: Annotated[
        Example, typer.Option(help="Which bundled example to start from.")
    ] = Example.case_study,
    as_json: JsonOption = False,
) -> None:
    """Write a commented study, or another command's input, to edit."""
    path = folder / (f"{example}.yaml" if example in _PLANNING else "study.yaml")
    files = {path.name: (DATA / f"{example}.yaml").read_bytes()}
    if log := _LOGS.get(example):
        files[log] = (DATA / log).read_bytes()
    for name in files:
        if os.path.lexists(folder / name):
            raise InputError(
                f"{folder / name}: this exists already, and was left as it is. Give another folder."
            )
    if example not in _PLANNING:
        from jackup.study.schema import study_schema

        files[path.name] += f"\n# yaml-language-server: $schema={_SCHEMA}\n".encode()
        if not os.path.lexists(folder / _SCHEMA):
            files[_SCHEMA] = (json_text(study_schema()) + "\n").encode()
    write_files(folder, files)
    if as_json:
        say_json({"study": str(path)})
    else:
        # Printed unwrapped, so that the commands can be copied.
        commands = [example] if example in _PLANNING else ["check", "decide"]
        lines = "".join(f"\n  jackup {command} {shlex.quote(path.as_posix())}" for command in commands)
        beside = f", and a simulated failure log, {log}. Edit the study" if log else ". Edit it"
        print(printable(f"Wrote {path}{beside}, then run:{lines}"))
