"""What must hold in any study, on generated ones. The log of events is checked against the ledger."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from simulators.operations.kernel.records import COVERS_VESSEL, DAY, EVENTS, HOUR, YEAR
from tests.simulators.operations.comparing import case, ledger_of
from tests.simulators.operations.generated import simulator_on, study_keys
from tests.simulators.operations.scripted import BOAT, LIFT, SHIP, SPOT, VISIT, simulated, site, study

SEEDS = st.integers(0, 10**6)


def log_of(simulator, strategies):
    return [(time, EVENTS[kind], *rest) for time, kind, *rest in simulator.events(0, strategies).tolist()]


def spells_of(log, end):
    """Each spell of work as (from, to, task, turbine, unit, site)."""
    begun, spells = {}, []
    for time, event, *job in log:
        if event == "work starts":
            assert tuple(job) not in begun
            begun[tuple(job)] = time
        elif event in ("work pauses", "job done"):
            spells.append((begun.pop(tuple(job)), time, *job))
    return spells + [(time, end, *job) for job, time in begun.items()]


def most_at_once(spans):
    """Of (from, to, weight)."""
    steps = sorted(step for start, end, weight in spans for step in ((start, weight), (end, -weight)))
    return np.cumsum([0, *(weight for _, weight in steps)]).max()


def minutes_covered(spans):
    minutes = reached = 0
    for start, end in sorted(spans):
        minutes, reached = minutes + max(end - max(start, reached), 0), max(reached, end)
    return minutes


@settings(max_examples=25)
@given(SEEDS)
def test_the_hours_down_in_the_ledger_are_those_that_the_log_shows_for_each_turbine(seed):
    simulator, strategies, _ = case(seed)
    portfolio, end, log = (
        simulator.portfolio,
        simulator.timeline.end_hour * HOUR,
        log_of(simulator, strategies),
    )
    stops, failed = [(start, to, turbine, at) for start, to, _, turbine, _, at in spells_of(log, end)], {}
    for time, event, task, turbine, _, at in log:
        if event == "failure" and portfolio.tasks[task].work.output_lost == 1:
            assert not any(start < time < to for start, to, other, _ in stops if other == turbine)
            assert all(other != turbine for _, other, _ in failed)
            failed[task, turbine, at] = time
        elif event == "job done" and (task, turbine, at) in failed:
            stops.append((failed.pop((task, turbine, at)), time, turbine, at))
    stops += [(time, end, turbine, at) for (_, turbine, at), time in failed.items()]
    tasks = ledger_of(simulator, strategies).tasks[0]
    for number, place in enumerate(portfolio.sites):
        here = [
            (start, min(to, place.end_year * YEAR), turbine)
            for start, to, turbine, at in stops
            if at == number
        ]
        minutes = sum(
            minutes_covered((start, to) for start, to, other in here if other == turbine)
            for turbine in range(portfolio.turbines)
        )
        by_year = tasks["hours_down"][:, [task.site == number for task in portfolio.tasks]].sum(axis=(1, 2))
        assert by_year[place.start_year : place.end_year].sum() == approx(by_year.sum()) == minutes / HOUR
        assert by_year.max() <= place.turbines * 8760 + 1e-6


@settings(max_examples=25)
@given(SEEDS)
def test_no_technician_vessel_or_turbine_is_in_two_places(seed):
    simulator, strategies, _ = case(seed)
    strategies = strategies[:1] * len(strategies)  # after a switch, a unit's number may be two vessels
    portfolio = simulator.portfolio
    spells = spells_of(log_of(simulator, strategies), simulator.timeline.end_hour * HOUR)
    team = [task.work.technicians for task in portfolio.tasks]
    is_crew = [portfolio.vessels[name].type == "crew" for name, _ in portfolio.units]
    opens, closes = (hour * HOUR for hour in portfolio.shift_hours)
    away = [
        (start // DAY * DAY + opens, start // DAY * DAY + closes) if is_crew[unit] else (start, to)
        for start, to, _, _, unit, _ in spells
    ]
    assert all(out <= spell[0] < spell[1] <= back for spell, (out, back) in zip(spells, away, strict=True))
    if portfolio.technicians:
        teams = ((*span, team[spell[2]]) for spell, span in zip(spells, away, strict=True))
        assert most_at_once(teams) <= portfolio.technicians.count
    for turbine in range(portfolio.turbines):
        assert most_at_once((*spell[:2], 1) for spell in spells if spell[3] == turbine) <= 1
    for unit, (name, _) in enumerate(portfolio.units):
        vessel = portfolio.vessels[name]
        own = sorted((*span, s[5], team[s[2]]) for s, span in zip(spells, away, strict=True) if s[4] == unit)
        assert most_at_once((*job[:2], 1) for job in own) <= (vessel.max_teams if is_crew[unit] else 1)
        assert not is_crew[unit] or most_at_once((*job[:2], job[3]) for job in own) <= vessel.seats
        if getattr(portfolio.plans[strategies[0]].vessels.get(name), "hire", "") in ("term", "own"):
            for (_, left, here, _), (came, _, there, _) in pairwise(own):
                assert here == there or came - left >= portfolio.transit_hours[here, there] * HOUR


@settings(max_examples=25)
@given(SEEDS)
def test_every_failure_is_repaired_or_open_when_its_site_ends(seed):
    simulator, strategies, _ = case(seed)
    tasks, log = ledger_of(simulator, strategies).tasks[0], log_of(simulator, strategies)
    done = Counter(task for _, event, task, *_ in log if event == "job done")
    for number, task in enumerate(simulator.portfolio.tasks):
        ledger, end = tasks[:, number], simulator.portfolio.sites[task.site].end_year
        # A provider's repair made ahead that is done again for the owner is logged twice, and counted once.
        is_handed_back = any(
            one.monitoring and one.cover.of(task) & ~other.cover.of(task) & COVERS_VESSEL
            for one, other in pairwise(simulator.portfolio.plans[strategy] for strategy in strategies)
        )
        redone = done[number] - ledger["finished"].sum()
        assert redone >= 0 if is_handed_back else redone == 0
        if hasattr(task.work, "repair_hours"):
            assert (np.cumsum(ledger["failures"] - ledger["finished"]) == ledger["open_jobs"])[:end].all()
            assert ledger["parts"].sum() <= ledger["failures"][:end].sum() == ledger["failures"].sum()


@settings(max_examples=25)
@given(SEEDS, st.integers(0, 2))
def test_reviews_with_no_switch_change_nothing_in_the_ledger(seed, strategy):
    keys = study_keys(seed)
    staged = ledger_of(simulator_on(keys), [strategy] * keys["life_years"], lifetimes=3)
    whole = ledger_of(simulator_on(keys | {"reviews": [0]}), [strategy], lifetimes=3)
    assert [part.tobytes() for part in staged] == [part.tobytes() for part in whole]


@pytest.mark.parametrize("seed", range(5))
def test_every_breakdown_of_a_simulation_adds_up_to_its_totals(seed):
    result = simulated(study_keys(seed), lifetimes=3, strategy=f"s{seed % 3}")
    cost, counts = result.cost["mean"], result.quantities["mean"]
    year, mode, by_site, vessel = (
        table.xs("mean", axis=1, level=1).sum()
        for table in (result.by_year, result.by_mode, result.by_site, result.by_vessel)
    )
    kinds = ["vessels", "parts", "technicians", "lost_revenue"]
    assert cost[kinds].sum() + cost["fees"] - cost["refunds"] == approx(cost["total"])
    assert [year["cost"], by_site["cost"], mode["cost"] + cost["fees"] - cost["refunds"]] == approx(
        [cost["total"]] * 3
    )
    for table in (year, mode, by_site):
        assert table[kinds].tolist() == approx(cost[kinds].tolist())
        physical = ["failures", "repairs", "services", "hours_down", "lost_mwh"]
        assert table[physical].tolist() == approx(counts[physical].tolist())
    assert vessel["cost"] == approx(cost["vessels"])
    assert result.downtime_hours["mean"].sum() == approx(counts["hours_down"])


def test_the_result_is_the_same_for_any_jobs():
    keys = study_keys(5)
    one, three = (simulated(keys, lifetimes=130, jobs=jobs).to_dict() for jobs in (1, 3))
    assert one == three


def test_two_sites_that_share_nothing_cost_the_sum_of_each_alone():
    sites = {
        "lifted": site(5, failures={"large": LIFT | {"rate": 2}}),
        "visited": site(3, failures={"small": VISIT | {"rate": 9}}, start_year=1, electricity_price=60),
    }
    keys = study(
        sites=sites,
        vessels={"ship": SHIP | {"max_wave_m": 3}, "boat": BOAT | {"max_wave_m": 2}},
        strategies={"apart": {"vessels": {"ship": SPOT, "boat": {"hire": "spot", "day_rate": 2000}}}},
        failures={},
        life_years=3,
        discount_rate=0.1,
        transit_hours=5,
    )
    both = simulated(keys, lifetimes=400)
    first = simulated(keys | {"sites": {"lifted": sites["lifted"]}, "transit_hours": None}, lifetimes=400)
    # The first site meets the same luck alone, and the second meets other luck.
    costs = both.by_site["cost", "mean"]
    assert costs["lifted"] == approx(first.cost["mean"]["total"], rel=1e-12)
    assert abs(both.sharing_saves.mean) < 4 * both.sharing_saves.standard_error < 0.08 * costs["visited"]


def test_a_site_alone_meets_the_market_of_the_years_in_which_it_runs():
    """The second site starts as the first retires, so sharing a campaign saves nothing."""
    keys = study(
        sites={"old": site(1, life_years=1), "new": site(1, start_year=1)},
        failures={"none": LIFT | {"rate": 0}},
        vessels={"ship": SHIP},
        strategies={
            "only": {"vessels": {"ship": {"hire": "campaign", "start_month": 6, "days": 9, "day_rate": 1e5}}}
        },
        life_years=2,
        day_rates={"factors_by_year": {"0": 1, "1": 3}},
    )
    assert simulated(keys, lifetimes=2).sharing_saves.mean == approx(0, abs=1e-3)
