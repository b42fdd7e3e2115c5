"""The kernel and the hour-by-hour simulator on the same histories."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from simulators.operations.kernel.records import CAUSES, EVENTS
from simulators.operations.portfolio import Indemnity, LastHours
from simulators.operations.simulator import Ledger, runs_of
from simulators.operations.timeline import Start
from tests.simulators.operations.by_the_hour import draws_of, live
from tests.simulators.operations.generated import Dice, simulator_on, study_keys
from tests.simulators.operations.generated_clubs import with_clubs_and_shifts
from tests.simulators.operations.generated_grids import with_grid
from tests.simulators.operations.generated_tugs import with_tugs


def ledger_of(simulator, strategies, lifetimes=1):
    """By lifetime and year, with a strategy's number for each stage."""
    histories, state = simulator.histories(range(lifetimes)), simulator.first_state(lifetimes)
    stages = [
        simulator.run(
            histories, simulator.timeline.periods(stage), runs_of(np.arange(lifetimes), 0, *pair), state
        )
        for stage, pair in enumerate(zip([simulator.start.strategy, *strategies], strategies, strict=False))
    ]
    return Ledger.joined(stages)


def books_of(ledger, first_year):
    """The first lifetime's, in the form of the hour-by-hour simulator's."""
    fields = {
        name: part[name] for part in (ledger.units, ledger.tasks, ledger.shelves) for name in part.dtype.names
    }
    claimed = Counter()
    for claim in ledger.claims[ledger.claims["run"] == 0]:
        for name in ("mwh", "parts"):
            key = f"claimed_{name}", first_year + claim["period"], claim["task"], claim["terms"]
            claimed[key] += claim[name][1] - claim[name][0]
    return dict(claimed) | {
        (name, first_year + period, item, *([CAUSES[part[0]]] if name == "hours_down" else part)): value
        for name, values in (fields | {"possible_mwh": ledger.possible_mwh}).items()
        for (period, item, *part), value in np.ndenumerate(values[0])
    }


def with_work_that_stops(keys, seed):
    """Failures that lose nothing while they wait, and crews that leave a turbine stopped until they are done."""
    dice = Dice(f"stopping {seed}")
    for part, losses in (("failures", [None, 0, 0]), ("services", [None])):
        for name, work in keys[part].items():
            lost = {} if "part_of" in work else dice.some(output_lost=losses)
            keys[part][name] = work | lost | dice.some(stopped_until_done=[None, True, True])
    return keys


def case(
    seed,
    *,
    in_mid_life=False,
    may_abandon=False,
    with_clubs=False,
    towing=False,
    has_grid=False,
    runs_on=False,
    is_insured=False,
):
    """A simulator, a strategy for each of its stages, and a factor on each mode's rate."""
    keys, dice = study_keys(seed), Dice(f"case {seed}")
    of_turbines = len(keys["failures"])
    if has_grid:
        keys = with_grid(keys, seed)
    if runs_on:
        keys = with_work_that_stops(keys, seed)
    if with_clubs:
        keys = with_clubs_and_shifts(keys, seed)
    if towing:
        keys = with_tugs(keys, seed)
    factors = [dice.one(1, 1, 0.6, 1.7) for _ in keys["failures"]]
    options = {"model": dice.one("resample", "resample", "replay"), "rate_factors": factors}
    strategies = [dice.randrange(3) for _ in range(keys["life_years"])]
    late = Dice(f"last years {seed}")
    if may_abandon and late.one(True, False):
        options["changed"] = partial(with_last_hours, late, keys["life_years"])
    if is_insured:
        before = options.get("changed", lambda portfolio: portfolio)
        options["changed"] = lambda portfolio: with_insurance(Dice(f"insurance {seed}"), before(portfolio))
    if in_mid_life:  # the first site runs throughout the first year
        hour, waiting = 24 * dice.randint(1, 364), dice.randint(0, keys["sites"]["site0"]["turbines"])
        down = tuple((dice.randrange(of_turbines), dice.randrange(hour)) for _ in range(waiting))
        current, portfolio = dice.one(strategies[0], dice.randrange(3)), simulator_on(keys).portfolio
        hires = enumerate(map(portfolio.plans[current].hire_of, portfolio.units))
        spot = [unit for unit, hire in hires if hire and hire.hire == "spot" and not hire.months]
        orders = tuple((unit, hour + dice.randint(-100, 200)) for unit in spot if dice.one(True, False))
        stock = tuple((mode, late.randrange(4)) for mode in keys["failures"] if late.one(True, False))
        options |= {"start_hour": hour, "start": Start(current, down, orders, stock=stock)}
    return simulator_on(keys, **options), strategies, factors


def with_insurance(dice, portfolio):
    def cover():
        modes = dice.one(None, tuple(portfolio.modes), tuple(portfolio.modes[::2]))
        return Indemnity(modes, dice.one(0, 0.5, 3, 20), dice.one(None, 2, 40))

    return replace(
        portfolio, plans=[replace(p, indemnity=dice.one(None, cover(), cover())) for p in portfolio.plans]
    )


def with_last_hours(dice, life_years, portfolio):
    """Any hours will do, since the kernel knows nothing of what they stand for."""
    plans = []
    for plan in portfolio.plans:
        hours = {task: dice.randrange(life_years * 8760) for task in range(len(portfolio.tasks))}
        last_hours = {
            task: LastHours(hour, hour + 500, hour + 3000)
            for task, hour in hours.items()
            if dice.random() < 0.7
        }
        plans.append(replace(plan, last_hours=last_hours, abandons=dice.one(True, True, False)))
    return replace(portfolio, plans=plans)


def disagreements(simulator, strategies, rate_factors=None):
    """The ledger entries and the first events that differ, each as (kernel, by the hour)."""
    farm = live(simulator, draws_of(simulator, 0), strategies, rate_factors)
    books = books_of(ledger_of(simulator, strategies), simulator.timeline.period_years[0])
    entries = {
        key: (books.get(key, 0), farm.books[key])
        for key in books.keys() | farm.books.keys()
        if not math.isclose(books.get(key, 0), farm.books[key], rel_tol=1e-9, abs_tol=1e-6)
    }
    events = simulator.events(0, strategies).tolist()
    kernel = Counter(
        (time, EVENTS[kind], task, turbine, unit) for time, kind, task, turbine, unit, _ in events
    )
    hourly = Counter(farm.events)
    if kernel != hourly:
        entries["events"] = sorted(kernel - hourly)[:3], sorted(hourly - kernel)[:3]
    return entries
