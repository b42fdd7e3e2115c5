"""An edit changes one value, and no other character. What is typed in a form reaches the study as it was meant."""

import random

import pytest

from jackup.app.study.editing import content_of, edited, value_in
from jackup.app.study.forms import form_of, mark
from jackup.app.study.uploads import examples
from jackup.data import DATA
from jackup.study.schema import study_schema

TEXT = """\
# heading
a: 1        # one
b:
  c: &shared {x: 1, y: 2}
  d: *shared
  e:
    <<: *shared
    z: 3

# list
f:
  - {g: 1}
  - h: 2
    i: 3
"""


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        (("a",), 250, "a: 1        #", "a: 250      #"),
        (("a",), None, "a: 1        # one\n", ""),
        (("a",), "no: #1", "a: 1        #", 'a: "no: #1"  #'),
        (("b", "d", "y"), 5, "d: *shared", "d: {x: 1, y: 5}"),
        (("b", "e", "x"), 7, "z: 3\n", "z: 3\n    x: 7\n"),
        (("b", "k"), {"m": {"n": "12"}}, "z: 3\n", 'z: 3\n  k:\n    m: {n: "12"}\n'),
        (("f", 0, "j"), [1, 2], "{g: 1}", "{g: 1, j: [1, 2]}"),
        (("f", 0), None, "  - {g: 1}\n", ""),
        (("f", 2), {}, "i: 3\n", "i: 3\n  - {}\n"),
        (("f", 1, "h"), None, "h: 2\n    i: 3", "{i: 3}"),
    ],
)
def test_only_the_edit_shows_in_the_text(key, value, old, new):
    assert edited(TEXT, key, value) == TEXT.replace(old, new)


def test_what_was_an_alias_keeps_its_values_when_the_anchor_changes():
    block = content_of(edited(TEXT, ("b", "c", "x"), 9))["b"]
    assert block == {"c": {"x": 9, "y": 2}, "d": {"x": 1, "y": 2}, "e": {"x": 1, "y": 2, "z": 3}}


def test_any_field_of_an_example_can_be_changed_and_its_comments_stay():
    text, rng = (DATA / "operating_farm.yaml").read_text("utf-8"), random.Random(1)
    comments = [line.partition("# ")[2] for line in text.splitlines() if "# " in line]
    for field in rng.sample([each for each in form_of(content_of(text)).walk() if each.shape == "value"], 6):
        text = edited(text, field.key, 17)
        assert value_in(content_of(text), field.key) == 17
    assert [line.partition("# ")[2] for line in text.splitlines() if "# " in line] == comments


@pytest.mark.parametrize("example", [each.key for each in examples()])
def test_every_value_of_an_example_has_a_field_that_reads_back_what_it_shows(example):
    form = form_of(content_of((DATA / f"{example}.yaml").read_text("utf-8")))
    fields = [each for each in form.walk() if each.shape == "value" and each.value is not None]
    assert len(fields) > 20 and all(each.forms for each in fields)
    assert [f.spelt for f in fields if f.value not in (read := f.read(f.text), [read])] == []


def fields_of(**content):
    return {each.spelt: each for each in form_of(content).walk()}


def test_every_key_of_the_schema_has_a_field():
    assert {*study_schema()["properties"]} - {*fields_of()} == {"format"}
    site = fields_of(sites={"a": {}})
    assert {f"sites.a.{key}" for key in study_schema()["$defs"]["Site"]["properties"]} <= {*site}
    assert (site["sites.a.hub_height_m"].unit, site["sites.a.weather.shear"].placeholder) == ("m", "0.1")


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("discount_rate", "6.5 %", 0.065),
        ("discount_rate", "0,06", "0,06"),
        ("budget", "1,500,000", 1_500_000),
        ("budget", "1,50", "1,50"),
        ("budget", " ", None),
        ("name", "2030", "2030"),
        ("reviews", "0", [0]),
        ("reviews", "0, 2031-01-01", [0, "2031-01-01"]),
        ("reviews", "yearly", "yearly"),
        ("ignore_components", 'yaw, "pitch, hydraulic"', ["yaw", "pitch, hydraulic"]),
        ("strategies.a.vessels.v.batch", "best of 1, 3", {"best_of": [1, 3]}),
        ("strategies.a.vessels.v.extend", "no", False),
    ],
)
def test_what_is_typed_is_read_by_the_schema(key, typed, value):
    assert fields_of(strategies={"a": {"vessels": {"v": {"hire": "spot"}}}})[key].read(typed) == value


def test_a_mistake_is_marked_at_the_innermost_field_that_holds_it():
    form = form_of({"sites": {"a": {"colour": "red"}}, "reviews": [0, -1]})
    marked = mark(form, [("reviews[2]", "x"), ("sites.a.colour", "y"), ("", "z")])
    assert [field.key for field, _ in marked] == [("reviews",), ("sites", "a", "colour"), ()]
