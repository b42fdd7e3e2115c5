"""What a study with tugs is refused for."""

import pytest

import jackup
from jackup.study.model import Study
from tests.simulators.operations.scripted import BOAT, LIFT, SHIP, TERM, site, study

PORT = {"distance_km": 74.08}
TUGS = {"type": "tow", "speed_knots": 10, "tow_speed_knots": 4, "disconnect_hours": 2, "reconnect_hours": 4}
TRANSFORMER = LIFT | {"vessel": "tugs", "part_of": "substation"}


def towing(port=PORT, hire=TERM, **keys):
    return study(hire, vessel=TUGS | {"port": port}, mode=LIFT | {"vessel": "tugs"}) | keys


def listing(other):
    vessels = {"tugs": TUGS | {"port": PORT}, "other": other}
    return towing(vessels=vessels, failures={"fault": LIFT | {"vessel": ["other", "tugs"], "technicians": 2}})


def test_a_mode_may_list_a_lifting_vessel_and_tugs():
    """40 nautical miles: 4 h at 10 knots, and 10 h under tow."""
    assert Study.model_validate(listing(SHIP)).vessels["tugs"].legs("sea") == (4, 2 + 10, 10 + 4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (listing(BOAT), "mix crew and tugs"),
        (towing({"distance_km": {"see": 50}}), "no site 'see'"),
        (towing({"distance_km": {}}), "no distance to sea"),
        (towing(PORT | {"crane_hours": [18, 6]}), "must stop after it starts"),
        (towing(hire=TERM | {"share": 0.5}), "this one tows"),
        (towing(services={"paint": {"per_year": 1, "hours": 5, "vessel": "tugs"}}), "done by a crew"),
        (towing(sites={"sea": site(substations=1)}, failures={"fault": TRANSFORMER}), "only a turbine"),
    ],
)
def test_mistakes_are_named(keys, words):
    with pytest.raises((jackup.InputError, ValueError), match=words):
        Study.model_validate(keys)
