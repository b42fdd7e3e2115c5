"""Small made-up files in layouts that owners and providers export, each beside the result it must give.

A case's `expected.json` has `run`, the command's arguments, and `why`, the reason for the result. The result
is `expect`, values in the JSON by dotted path, or else `exit` and `mentions`, the exit code and words of the message.
"""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parents[2] / "cases" / "files").glob("*/expected.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
@pytest.mark.usefixtures("unpainted")
def test_an_export_gives_its_expected_result(cli, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    files = {file.name: file for file in path.parent.iterdir()}
    run = cli(*(files.get(word, word) for word in case["run"]), "--json")
    assert run.code == case.get("exit", 0), run.err
    if "mentions" in case:
        assert [word for word in case["mentions"] if word not in run.out + run.err] == []
    else:
        found = {key: reduce(getitem, key.split("."), run.json) for key in case["expect"]}
        assert found == {
            key: pytest.approx(value, rel=0.002) if isinstance(value, float) else value
            for key, value in case["expect"].items()
        }, case["why"]
