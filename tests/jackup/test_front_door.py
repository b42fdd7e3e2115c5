from pathlib import Path

import pytest

import jackup
from jackup import commands
from jackup.cli.app import FOLDERS


def test_every_command_folder_is_offered():
    assert sorted(FOLDERS.values()) == sorted(
        file.parent.name for file in Path(commands.__file__).parent.glob("*/cli.py")
    )


def test_each_public_name_gives_the_thing_of_that_name():
    assert [
        getattr(jackup, name).__name__.removeprefix("jackup.") for name in jackup.__all__
    ] == jackup.__all__
    assert {"Estimate", "LogOptions", "Update", "Study"} <= set(jackup.__all__)
    assert not hasattr(jackup, "colour")


@pytest.mark.parametrize(
    "command", ["check", "fleet", "demand", "reliability", "adequacy", "access --operation"]
)
def test_a_newer_format_is_refused_before_its_unknown_keys(cli, command):
    Path("new.yaml").write_text("colour: red\nformat: 2\n")
    run = cli(*command.split(), "new.yaml")
    assert run.code == 2
    assert "new.yaml, line 2, format: format 2 is newer than format 1, which is read here. Upgrade" in run.err
