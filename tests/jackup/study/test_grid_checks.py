"""Cables and substations that make no sense are refused at their key."""

import pytest

import jackup
from jackup.readers.yaml_file import Source, validate
from tests.simulators.operations.scripted import LIFT, site, study

ARRAY, EXPORT = {"part_of": "array_cable"}, {"part_of": "export_cable"}
BY_KM = {"rate": None, "rate_per_km": 1e-3}


@pytest.mark.parametrize(
    ("layout", "mode", "words"),
    [
        ({"strings": [2, 3]}, {}, "sea.strings: these hold 5 turbines, and the site has 4"),
        ({"strings": 5}, {}, "sea.strings: 4 turbines can't make 5 strings"),
        ({"strings": [4, 0]}, {}, "sea.strings: this can't be used. Give their number"),
        ({"strings": 2, "rings": [3]}, {}, "sea.rings: there is no string 3"),
        ({"rings": True}, {}, "sea.rings: rings needs the site's strings"),
        ({"strings": 2, "substations": 3}, {}, "sea.substations: with 2 strings"),
        ({"export_cables": 2, "export_capacity_mw": [9]}, {}, "export_capacity_mw: this lists 1"),
        ({}, EXPORT, "needs sea's export_cables"),
        ({"strings": 2}, ARRAY | BY_KM, "needs sea's array_cable_km"),
        ({}, BY_KM, "fault.rate_per_km: only a cable has a length"),
        ({"strings": 2}, ARRAY | {"rate_per_km": 1}, "one of rate, rate_per_km and life_curve"),
        ({"strings": 2}, ARRAY | {"output_lost": 0.5}, "fault.output_lost: an array cable is either"),
        ({}, {"output_lost_at_work": 1}, "fault.output_lost_at_work: a turbine is stopped"),
        ({"export_cables": 1}, EXPORT | {"output_lost_at_work": 0}, "the fault lasts until"),
    ],
)
def test_a_grid_that_cannot_be_is_refused(layout, mode, words):
    with pytest.raises(jackup.InputError, match=words):
        validate(jackup.Study, study(mode=LIFT | mode, sites={"sea": site(**layout)}), Source())
