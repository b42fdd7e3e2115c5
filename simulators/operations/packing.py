"""Putting a portfolio into the kernel's records."""

from collections.abc import Collection, Sequence

import numpy as np

from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, MONTH_OF_DAY, days_until
from simulators.inputs import FloatArray, IntArray
from simulators.operations.clubs import pack_clubs
from simulators.operations.grid import GRID_PARTS
from simulators.operations.hires import HireTerms, LeadTime
from simulators.operations.kernel import records
from simulators.operations.kernel.records import HOUR, NEVER, NONE, YEAR
from simulators.operations.portfolio import Plan, Portfolio, SiteWork
from simulators.operations.tasks import FailureMode
from simulators.operations.timeline import Start, Timeline
from simulators.operations.vessels import CrewVessel, LiftVessel, TowVessel, Vessel


def pack(
    portfolio: Portfolio, timeline: Timeline, start: Start, turbine_mw: Sequence[float]
) -> records.Rules:
    """`turbine_mw` is the rating at each site."""
    sites, vessels = _sites(portfolio), list(portfolio.vessels.values())
    tasks, phases, part_owners = _tasks(portfolio)
    grids, assets = _grids(portfolio, sites, turbine_mw)
    sailing = [[_sailing(vessel, site) for site in portfolio.sites] for vessel in vessels]
    lifts, tows_home = _lifts(portfolio)
    strategies = [
        (
            _minutes(plan.monitoring.lead_days) if plan.monitoring else 0,
            plan.is_guaranteed,
            plan.abandons,
            *_second_shift(portfolio, plan),
        )
        for plan in portfolio.plans
    ]
    clubs = pack_clubs(portfolio)
    shelves, base_stock = _shelves(portfolio, tasks, sites, dict(start.stock))
    indemnities = _indemnities(portfolio, tasks)
    rules = records.Rules(
        sites=sites,
        tasks=tasks,
        grids=grids,
        assets=assets,
        phases=phases,
        part_owners=part_owners,
        vessels=_vessels(portfolio),
        lifts=lifts,
        tows_home=tows_home,
        sailing=np.array(sailing, dtype=np.int64),
        transit=np.ceil(portfolio.transit_hours).astype(np.int64) * HOUR,
        strategies=np.array(strategies, dtype=records.STRATEGY),
        terms=_terms(portfolio, clubs.numbers),
        choices=_choices(portfolio, [plan.vessels for plan in portfolio.plans]),
        second_choices=_choices(
            portfolio, [plan.second_shift_vessels(portfolio.vessels) for plan in portfolio.plans]
        ),
        clubs=clubs.clubs,
        sources=clubs.sources,
        club_curves=clubs.curves,
        share_seen=_shares_seen(portfolio),
        cover=np.array([[plan.cover.of(task) for task in portfolio.tasks] for plan in portfolio.plans]),
        indemnities=indemnities,
        last_repairs=_last_repairs(portfolio),
        shelves=shelves,
        base_stock=base_stock,
        has_tugs=bool(portfolio.tugs),
        has_extras=True,
        technicians=portfolio.technicians.count if portfolio.technicians else NEVER,
        shift_starts=portfolio.shift_hours[0] * HOUR if tasks["by_crew"].any() else NEVER,
        shift_ends=portfolio.shift_hours[1] * HOUR,
        first_day=timeline.first_day,
        starts=timeline.start_hour * HOUR,
        ends=timeline.end_hour * HOUR,
    )
    return rules if _has_extras(rules) else rules._replace(has_extras=None)


def _has_extras(rules: records.Rules) -> bool:
    """Whether the study needs any of the kernel's `optional` functions."""
    return bool(
        rules.has_tugs
        or any(map(len, (rules.grids, rules.clubs, rules.shelves, rules.part_owners)))
        or rules.indemnities["is_insured"].any()
        or rules.strategies["abandons"].any()
        or rules.strategies["warning"].any()
        or rules.cover.any()
    )


def _sailing(vessel: Vessel, site: SiteWork) -> int:
    if isinstance(vessel, TowVessel):
        return vessel.legs(site.name).passage * HOUR
    return vessel.sailing_minutes(site.distance_km) if isinstance(vessel, CrewVessel) else 0


def _second_shift(portfolio: Portfolio, plan: Plan) -> tuple[int, int, int]:
    if not (plan.second_shift and plan.second_shift.technicians):
        return NEVER, NEVER, 0
    start, end = plan.second_shift.hours_after(portfolio.shift_hours)
    return start * HOUR, end * HOUR, plan.second_shift.technicians


def _sites(portfolio: Portfolio) -> np.ndarray:
    firsts = np.cumsum([0, *(site.turbines for site in portfolio.sites)])
    rows = [
        (s.turbines, first, s.start_year * YEAR, s.end_year * YEAR)
        for s, first in zip(portfolio.sites, firsts, strict=False)
    ]
    return np.array(rows, dtype=records.SITE)


def _grids(
    portfolio: Portfolio, sites: np.ndarray, turbine_mw: Sequence[float]
) -> tuple[np.ndarray, np.ndarray]:
    edges, kinds = portfolio.grid_edges, len(GRID_PARTS)
    rows = [tuple(edges[first : first + kinds + 1]) for first in range(0, len(edges) - 1, kinds)]
    assets = np.zeros(edges[-1] * portfolio.has_grid, dtype=records.ASSET)
    for site, first_turbine, mw, row in zip(
        portfolio.sites, sites["first_turbine"], turbine_mw, rows, strict=False
    ):
        grid, parts = site.grid, np.split(assets, row)[1:-1]
        for part, its in zip(GRID_PARTS, parts, strict=True):
            its["serves"], its["capacity_mw"] = grid.turbines_served(part), grid.capacities_mw(part, mw)
        cables, substations, _ = parts
        strings, lengths = row[0] + grid.string_edges, np.diff(grid.string_edges)
        cables["turbine"], cables["in_ring"] = (
            first_turbine + np.arange(site.turbines),
            grid.is_ring.repeat(lengths),
        )
        cables["first_cable"], cables["cables_end"] = (
            strings[:-1].repeat(lengths),
            strings[1:].repeat(lengths),
        )
        served = strings[grid.substation_edges]
        substations["first_cable"], substations["cables_end"] = served[:-1], served[1:]
    return np.array(rows, dtype=records.GRID), assets


def _tasks(portfolio: Portfolio) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    packed = np.zeros(len(portfolio.tasks), dtype=records.TASK)
    packed["first_part"], packed["in_season"] = NONE, True
    phases: list[tuple[float, ...]] = []
    owners: list[tuple[int, int]] = []
    for number, (row, task) in enumerate(zip(packed, portfolio.tasks, strict=True)):
        work, assets = task.work, portfolio.assets_of(task)
        row["is_grid"], row["first_asset"], row["assets"] = work.is_grid, assets.start, len(assets)
        row["loss_at_work"] = work.loss_at_work
        row["site"], row["technicians"] = task.site, work.technicians
        row["by_crew"] = portfolio.vessels[work.vessel[0]].type == "crew"
        row["holds"] = work.stopped_until_done and row["by_crew"]
        row["work"] = max(round(work.hours * HOUR), 1) * row["by_crew"]
        row["quay_work"] = TowVessel.quay_hours(work.hours) * HOUR
        if not isinstance(work, FailureMode):
            row["is_service"], row["interval"] = True, YEAR / work.per_year
            row["in_season"] = np.isin(MONTH_OF_DAY, work.months or range(1, 13))
            row["days_to_change"] = np.maximum(
                days_until(row["in_season"] == 0), days_until(row["in_season"])
            )
            continue
        row["loss"], row["parts_lead"] = work.output_lost, _minutes(work.parts_lead_days)
        if work.renewal_matters:
            row["first_part"], row["first_phase"], row["phases"] = len(owners), len(phases), len(work.phases)
            phases += [
                (phase.shape, phase.scale, phase.from_year, phase.to_year or np.inf) for phase in work.phases
            ]
            owners += [(number, asset) for asset in assets]
    return packed, np.array(phases, dtype=records.PHASE), np.array(owners, dtype=records.PART_OWNER)


def _shelves(
    portfolio: Portfolio, tasks: np.ndarray, sites: np.ndarray, in_hand: dict[str, int]
) -> tuple[np.ndarray, np.ndarray]:
    """With each strategy's stock. The `tasks` are told their shelves."""
    modes = portfolio.modes if portfolio.has_spares or any(in_hand.values()) else []
    base_stock = np.array([[plan.stock_of(mode) for mode in modes] for plan in portfolio.plans], np.int64)
    shelves, tasks["shelf"] = np.zeros(len(modes), dtype=records.SHELF), NONE
    for number, (shelf, mode) in enumerate(zip(shelves, modes, strict=True)):
        its = portfolio.task_modes[:, number] > 0
        its_sites = sites[tasks["site"][its]]
        shelf["first_slot"] = shelves["slots"].sum()
        shelf["slots"] = max(base_stock[:, number].max(), in_hand.get(mode, 0))
        shelf["lead"] = tasks["parts_lead"][its].max()
        shelf["opens"], shelf["closes"] = its_sites["starts"].min(), its_sites["ends"].max()
        tasks["shelf"][its] = number if shelf["slots"] else NONE
    return shelves, base_stock


def _indemnities(portfolio: Portfolio, tasks: np.ndarray) -> np.ndarray:
    """The `tasks` are told where their claims are."""
    packed = np.zeros((len(portfolio.plans), len(tasks)), dtype=records.INDEMNITY)
    for row, plan in zip(packed, portfolio.plans, strict=True):
        if cover := plan.indemnity:
            row["is_insured"], row["waiting"] = (
                [*map(cover.insures, portfolio.tasks)],
                _minutes(cover.waiting_days),
            )
            row["lasts"] = NEVER if cover.days is None else _minutes(cover.days)
    claims = tasks["assets"] * packed["is_insured"].any(axis=0)
    tasks["first_claim"] = np.where(claims, np.cumsum(claims) - claims - tasks["first_asset"], NEVER)
    return packed


def _last_repairs(portfolio: Portfolio) -> np.ndarray:
    packed = np.full((len(portfolio.plans), len(portfolio.tasks)), NEVER, dtype=records.LAST_REPAIR)
    for row, plan in zip(packed, portfolio.plans, strict=True):
        for task, last in plan.last_hours.items():
            row[task] = tuple(hour * HOUR for hour in last)
    return packed


def _vessels(portfolio: Portfolio) -> np.ndarray:
    packed = np.zeros(len(portfolio.vessels), dtype=records.VESSEL)
    names = [name for name, _ in portfolio.units]
    for row, (name, vessel) in zip(packed, portfolio.vessels.items(), strict=True):
        row["first_unit"], row["units"] = names.index(name), names.count(name)
        if isinstance(vessel, CrewVessel):
            row["is_crew"], row["seats"], row["max_teams"] = True, vessel.seats, vessel.max_teams
            row["transfer"] = vessel.transfer_minutes
            if calls := vessel.port_calls:
                row["port_every"], row["port_lasts"] = _minutes(calls.every_days), calls.hours * HOUR
        if isinstance(vessel, TowVessel):
            row["berths"] = vessel.port.berths
            row["crane_starts"], row["crane_ends"] = (hour * HOUR for hour in vessel.port.crane_hours)
    return packed


def _lifts(portfolio: Portfolio) -> tuple[np.ndarray, np.ndarray]:
    """With the tows home."""
    packed, home = np.zeros((2, len(portfolio.tasks), len(portfolio.vessels)), dtype=records.LIFT)
    for row, home_row, task in zip(packed, home, portfolio.tasks, strict=True):
        for column, (name, vessel) in enumerate(portfolio.vessels.items()):
            if isinstance(vessel, LiftVessel) and name in task.work.vessel:
                window = portfolio.windows.index(portfolio.windows_for(task, name)[0])
                row[column] = portfolio.lift_hours(task, vessel), vessel.work == "unbroken", window
            if isinstance(vessel, TowVessel) and name in task.work.vessel:
                row[column], home_row[column] = (
                    (hours, True, portfolio.windows.index((name, hours)))
                    for _, hours in portfolio.windows_for(task, name)
                )
    return packed, home


def _choices(portfolio: Portfolio, vessels: Sequence[Collection[str]]) -> np.ndarray:
    """From those that each strategy has."""
    names = list(portfolio.vessels)
    most = max(len(task.work.vessel) for task in portfolio.tasks)
    packed = np.full((len(portfolio.plans), len(portfolio.tasks), most), NONE, dtype=np.int64)
    for rows, has in zip(packed, vessels, strict=True):
        for row, task in zip(rows, portfolio.tasks, strict=True):
            choices = [names.index(name) for name in task.work.vessel if name in has]
            row[: len(choices)] = choices
    return packed


def _shares_seen(portfolio: Portfolio) -> FloatArray:
    shares = np.zeros((len(portfolio.plans), len(portfolio.tasks)))
    for row, plan in zip(shares, portfolio.plans, strict=True):
        if monitoring := plan.monitoring:
            watched = [mode in (monitoring.modes or portfolio.modes) for mode in portfolio.modes]
            row[:] = monitoring.share_seen * portfolio.task_modes @ watched
            if not monitoring.modes:  # it is fitted to the turbines
                row *= 1 - portfolio.grid_tasks
    return shares


def _terms(portfolio: Portfolio, clubs: IntArray) -> np.ndarray:
    packed = np.zeros((len(portfolio.plans), len(portfolio.units)), dtype=records.TERMS)
    packed["club"] = clubs
    for row, plan in zip(packed, portfolio.plans, strict=True):
        for terms, unit in zip(row, portfolio.units, strict=True):
            terms["identity"] = [portfolio.keeps(plan, other, unit) for other in portfolio.plans].index(True)
            terms["works_both_shifts"] = unit[0] in plan.second_shift_vessels(portfolio.vessels)
            if hire := plan.hire_of(unit):
                _fill(terms, hire.terms)
    return packed


def _fill(packed: np.void, terms: HireTerms) -> None:
    packed["kind"], packed["minimum"] = terms.rule, _minutes(terms.min_days)
    packed["commitment"] = _minutes(terms.commit_days)
    packed["batch"], packed["extend"] = terms.batch, terms.extend
    packed["max_wait"] = NEVER if terms.max_wait_days is None else _minutes(terms.max_wait_days)
    for name, days in LeadTime.of(terms.lead_days):
        packed[f"lead_{name}_hours"] = days * HOURS_PER_DAY
    may_arrive = np.isin(MONTH_OF_DAY, terms.months or range(1, 13))
    if terms.start_days:
        may_arrive = np.isin(np.arange(DAYS_PER_YEAR), terms.start_days)
    packed["days_to_open"], packed["days_to_close"] = days_until(may_arrive), days_until(~may_arrive)


def _minutes(days: float) -> int:
    """To the nearest hour."""
    return round(days * HOURS_PER_DAY) * HOUR
