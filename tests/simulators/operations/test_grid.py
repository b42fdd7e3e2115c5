"""Cables and substations against hand sums and closed forms.

Six turbines of 5 MW stand on two strings of three. Assets 6 to 11 are their array cables, and the substations and
export cables follow. A vessel on term charter mends anything in 48 hours.
"""

import numpy as np
import pytest
from scipy import stats

from jackup.study.model import Study
from jackup.study.site import portfolio_of
from simulators.operations.kernel.records import STARTED
from simulators.operations.timeline import Start
from tests.simulators.operations.by_the_hour import draws_of
from tests.simulators.operations.comparing import ledger_of
from tests.simulators.operations.generated import CURVE, simulator_on
from tests.simulators.operations.scripted import BOAT, LIFT, SHIP, SPOT, TERM, VISIT, YEAR, lived, site, study

TURBINE, ARRAY, SUBSTATION, EXPORT = range(4)
CABLE, PLATFORM, SHORE = 6, 12, 13
PARTS = ("turbine", "array_cable", "substation", "export_cable")
LAYOUT = {"strings": 2, "substations": 1, "export_cables": 2}
MANY = TERM | {"count": 5}


def farm(*strategies, layout=(), mw=5, mode=LIFT, modes=(), **keys):
    """Each turbine makes `mw` of its 5 in the steady wind of `lived`."""
    curve = {"wind_ms": [0, 10, 20], "power_kw": [0, 1000 * mw, 5000]}
    failures = {part: mode | {"part_of": part} | dict(modes).get(part, {}) for part in PARTS}
    sites = {"sea": site(6, **LAYOUT | {"power_curve": curve} | dict(layout))}
    return study(*strategies or [MANY], mode=mode, sites=sites, failures=failures, **keys)


def lost_mwh(life):
    tasks = life.ledger.tasks
    return (tasks["stopped_mwh"] + tasks["derated_mwh"]).sum(axis=(0, 1)).tolist()


@pytest.mark.parametrize(
    ("rings", "cables", "cut_off"),
    [
        (False, [0], 3),
        (False, [2], 1),
        (False, [0, 1], 3),
        (False, [1, 5], 3),
        (True, [0], 0),
        (True, [0, 2], 2),
        ([1], [0, 3], 3),
    ],
)
def test_an_array_fault_cuts_off_the_turbines_beyond_it_and_a_ring_only_those_between_two(
    rings, cables, cut_off
):
    life = lived(farm(layout={"rings": rings}), [(0, CABLE + cable, ARRAY) for cable in cables])
    assert lost_mwh(life) == pytest.approx([0, cut_off * 5 * 48, 0, 0])
    assert life.hours_down == {}


@pytest.mark.parametrize(
    ("mw", "capacity", "lost_mw"),
    [(5, None, 15), (4, None, 9), (2.5, None, 0), (5, 20, 10), (5, [10, 30], 0)],
)
def test_one_export_cable_of_two_caps_the_farm(mw, capacity, lost_mw):
    life = lived(farm(mw=mw, layout={"export_capacity_mw": capacity}), [(0, SHORE, EXPORT)])
    assert lost_mwh(life) == pytest.approx([0, 0, 0, lost_mw * 48])


@pytest.mark.parametrize(
    ("substations", "loss", "lost_mw"), [(1, 0.5, 24 - 15), (2, 0.5, 12 - 7.5), (2, 1, 12)]
)
def test_a_substation_fault_caps_its_own_strings_until_it_is_mended(substations, loss, lost_mw):
    keys = farm(mw=4, layout={"substations": substations}, modes={"substation": {"output_lost": loss}})
    assert lost_mwh(lived(keys, [(0, PLATFORM, SUBSTATION)])) == pytest.approx([0, 0, lost_mw * 48, 0])


def test_overlapping_outages_lose_each_mwh_once():
    """Of 30 MW: the stopped turbine's 5, its neighbour's 5, 20 capped at 18, then at 15, and then nothing left."""
    keys = farm(modes={"substation": {"output_lost": 0.4}})
    faults = [(0, 2, TURBINE), (0, CABLE + 1, ARRAY), (0, PLATFORM, SUBSTATION), (0, SHORE, EXPORT)]
    assert lost_mwh(lived(keys, faults)) == pytest.approx(np.array([5, 5, 2, 3]) * 48)
    assert sum(lost_mwh(lived(keys, [*faults, (0, SHORE + 1, EXPORT)]))) == pytest.approx(30 * 48)


def test_the_cap_follows_the_wind_hour_by_hour():
    """An export cable that is never mended, against the sum over the record."""
    keys = farm(
        layout={"power_curve": CURVE}, modes={"export_cable": {"parts_lead_days": 3000}}, life_years=1
    )
    simulator = simulator_on(keys, model="replay", start=Start(down=((EXPORT, 0),)))
    power_mw = 6 * np.array(draws_of(simulator, 0).power_mw[0][:YEAR])
    lost = ledger_of(simulator, [0]).tasks["derated_mwh"].sum()
    assert lost == pytest.approx((power_mw - 15).clip(0).sum())
    assert 0.1 < lost / power_mw.sum() < 0.4


def test_each_cable_is_out_for_its_share_of_a_renewal_cycle():
    """Up for 1 / rate and down for 48 h, each apart from the other. The longer one is out more often."""
    by_km = {"rate": None, "rate_per_km": 0.5}
    steady = {"export_cable_km": [10, 90], "power_curve": site()["power_curve"]}
    tasks = ledger_of(simulator_on(farm(layout=steady, modes={"export_cable": by_km})), [0], 200).tasks
    out = sum(48 / (48 + YEAR / (0.5 * km)) for km in (10, 90))
    for samples in (tasks["hours_out"], tasks["derated_mwh"] / 15):
        shares = samples.sum(axis=(1, 2)) / (2 * YEAR)
        assert abs(shares.mean() - out) < 4 * stats.sem(shares) < 0.03 * out


def test_a_grid_changes_nothing_of_the_turbines_own_books():
    contract = {"contract": {"fee_per_turbine_year": 0, "availability_guarantee": 0.99}}
    keys = farm((TERM | {"count": 12}, contract), mode=LIFT | {"rate": 6})
    whole, alone = (
        ledger_of(simulator_on(each), [0], 3).tasks
        for each in (keys, keys | {"failures": {"turbine": keys["failures"]["turbine"]}})
    )
    assert whole["derated_mwh"][..., 1:].all() and whole["parts"][..., 1:].all()
    for field in ("hours_down", "guaranteed_hours", "guaranteed_stopped_mwh", "guaranteed_derated_mwh"):
        assert whole[field].sum(axis=2) == pytest.approx(alone[field].sum(axis=2))


def test_a_contract_that_names_a_grid_mode_bears_its_repair_but_refunds_nothing():
    contract = {"fee_per_turbine_year": 0, "availability_guarantee": 1, "modes": ["export_cable"]}
    assert lived(farm((SPOT, {"contract": contract})), [(0, SHORE, EXPORT)]).total == pytest.approx(
        15 * 288 * 100
    )


@pytest.mark.parametrize(
    ("faults", "rings", "ordered"),
    [
        ([(5, SHORE, EXPORT)], False, [5]),
        ([(5, PLATFORM, SUBSTATION)], False, [5]),
        ([(5, CABLE, ARRAY)], False, [5]),
        ([(5, CABLE + 1, ARRAY)], False, []),
        ([(5, CABLE + 1, ARRAY), (9, 4, TURBINE)], False, [9]),
        ([(5, CABLE, ARRAY)], True, []),
        ([(5, CABLE, ARRAY), (9, CABLE + 2, ARRAY)], True, [9]),
    ],
)
def test_a_batch_of_three_counts_the_turbines_that_are_put_out(faults, rings, ordered):
    assert (
        lived(farm(SPOT | {"batch": 3}, layout={"rings": rings}), faults).hours("vessel ordered") == ordered
    )


def test_a_long_wait_for_parts_holds_up_neither_the_grid_nor_the_turbines():
    slow = {"parts_lead_days": 100}
    life = lived(farm(SPOT, modes={"substation": slow}), [(0, PLATFORM, SUBSTATION), (24, 0, TURBINE)])
    assert life.hours("work starts") == [24 + 240, 2400]
    life = lived(farm(SPOT, modes={"turbine": slow}), [(0, 0, TURBINE), (24, SHORE, EXPORT)])
    assert life.hours("work starts") == [24 + 240, 2400]


def test_a_vessel_that_waits_for_weather_turns_to_the_gravest_fault():
    keys = farm(TERM, vessel=SHIP | {"max_wave_m": 2}, layout={"export_cables": 1})
    life = lived(keys, [(0, 0, TURBINE), (1, CABLE + 1, ARRAY), (2, SHORE, EXPORT)], storms=[(0, 100)])
    assert life.log["task"][life.log["kind"] == STARTED].tolist() == [EXPORT, ARRAY, TURBINE]


def test_a_crew_goes_to_the_substation_first():
    keys = farm(TERM, mode=VISIT, vessel=BOAT, technicians={"count": 2})
    life = lived(keys, [(0, 0, TURBINE), (1, PLATFORM, SUBSTATION)])
    assert life.log["task"][life.log["kind"] == STARTED].tolist() == [SUBSTATION, TURBINE]


@pytest.mark.parametrize(("more", "lost_mw"), [({}, 0), ({"output_lost_at_work": 1}, 15)])
def test_each_export_cable_is_inspected_live_unless_the_study_says_otherwise(more, lost_mw):
    survey = {"part_of": "export_cable", "per_year": 1, "hours": 3, "technicians": 2, "vessel": "boat"} | more
    life = lived(farm(TERM, mode=VISIT, vessel=BOAT, services={"survey": survey}))
    assert life.ledger.tasks["finished"].sum() == 4
    assert sum(lost_mwh(life)) == pytest.approx(4 * 3 * lost_mw)


def test_the_backlog_counts_a_grid_fault_as_the_turbines_that_it_puts_out():
    portfolio = portfolio_of(Study.model_validate(farm()))
    assert portfolio.backlog_weights.tolist() == [1, 2, 6, 3]


def test_a_substation_that_is_left_stopped_loses_its_nights_too():
    survey = {"part_of": "substation", "per_year": 1, "hours": 12, "technicians": 2, "vessel": "boat"}

    def lost(holds):
        service = survey | {"output_lost_at_work": 1, "stopped_until_done": holds}
        return sum(lost_mwh(lived(farm(TERM, mode=VISIT, vessel=BOAT, services={"survey": service}))))

    assert lost(True) / lost(False) == pytest.approx((24 + 12 - 9.5) / 12)
