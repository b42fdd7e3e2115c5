"""A simulated farm's output in every hour of a lifetime, from its weather and its log of events."""

from itertools import pairwise

import numpy as np

from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray, IntArray
from simulators.operations.grid import GRID_PARTS, PartOf
from simulators.operations.kernel.records import FAILED, FINISHED, HOUR, PAUSED, STARTED, Weather
from simulators.operations.simulator import Simulator
from simulators.operations.tasks import FailureMode


def farm_output_mw(simulator: Simulator, lifetime: int, strategy: int) -> tuple[FloatArray, FloatArray]:
    """With no downtime, and under the strategy. Both are by study year, and by hour from 1 January."""
    portfolio, timeline = simulator.portfolio, simulator.timeline
    weather = simulator.histories(range(lifetime, lifetime + 1)).weather
    events = simulator.events(lifetime, [strategy] * timeline.stages)
    losses = np.array([t.work.output_lost if isinstance(t.work, FailureMode) else 0 for t in portfolio.tasks])
    losses = np.column_stack([losses, [task.work.loss_at_work for task in portfolio.tasks]])
    possible, made = np.zeros((2, timeline.end_hour))
    for number, site in enumerate(portfolio.sites):
        turbine_mw = _turbine_mw(weather, number)[: timeline.end_hour]
        turbine_mw[: site.start_year * HOURS_PER_YEAR] = turbine_mw[site.end_year * HOURS_PER_YEAR :] = 0
        own = events[(events["site"] == number) & (events["turbine"] >= 0)]
        possible += turbine_mw * site.turbines
        of_grid = own["turbine"] >= portfolio.turbines
        running = np.maximum(site.turbines - _turbines_lost(own[~of_grid], losses, timeline.end_hour), 0)
        output_mw = turbine_mw * running
        made += (
            _delivered_mw(simulator, number, output_mw, own[of_grid], losses) if of_grid.any() else output_mw
        )
    by_year = np.roll([possible, made], timeline.first_day * HOURS_PER_DAY, axis=1)
    possible, made = by_year.reshape(2, -1, HOURS_PER_YEAR)
    return possible, made


def _delivered_mw(
    simulator: Simulator, site: int, output_mw: FloatArray, events: np.ndarray, losses: FloatArray
) -> FloatArray:
    """Through a site's grid, whose `events` these are. The turbines that are down are spread over its strings."""
    grid, rating = simulator.portfolio.sites[site].grid, simulator.turbine_mw[site]
    cables, substations, exports = simulator.portfolio.grid_edges[site * len(GRID_PARTS) :][: len(GRID_PARTS)]
    out = {
        asset: _turbines_lost(events[events["turbine"] == asset], losses, len(output_mw))
        for asset in np.unique(events["turbine"]).tolist()
    }

    def connected(string: int) -> FloatArray | float:
        first, end = cables + grid.string_edges[string : string + 2]
        faults = [cable for cable in range(first, end) if cable in out]
        turbines: FloatArray | float = float(end - first)
        # Those between one faulty cable and the next need a sound way inwards or, in a ring, outwards.
        for place, (cable, following) in enumerate(pairwise([*faults, end]), 1):
            cut_off = np.max([out[each] for each in faults[:place]], axis=0)
            if grid.is_ring[string]:
                cut_off = cut_off * np.max([0 * cut_off, *(out[each] for each in faults[place:])], axis=0)
            turbines = turbines - (following - cable) * cut_off
        return turbines

    def room_mw(part: PartOf, first: int) -> list[FloatArray]:
        return [mw * (1 - out.get(first + n, 0)) for n, mw in enumerate(grid.capacities_mw(part, rating))]

    sent_mw = sum(
        np.minimum(output_mw / grid.turbines * sum(map(connected, range(*strings))), room)
        for strings, room in zip(
            pairwise(grid.substation_edges), room_mw("substation", substations), strict=True
        )
    )
    beyond_whole = np.maximum(
        sent_mw - grid.capacities_mw("export_cable", rating).sum(), 0
    )  # no fault's doing
    return np.asarray(np.minimum(sent_mw, sum(room_mw("export_cable", exports))) + beyond_whole)


def _turbine_mw(weather: Weather, site: int) -> FloatArray:
    blocks = zip(weather.pool_hour[0, site], np.diff(weather.block_edges[site]), strict=True)
    return np.concatenate([np.diff(weather.mwh_before[start : start + hours + 1]) for start, hours in blocks])


def _turbines_lost(events: np.ndarray, losses: FloatArray, hours: int) -> FloatArray:
    """The mean in each hour. `losses` is by task: the share of output that a failure takes, and then that work does.

    A turbine, cable or substation loses what the worst of its jobs takes.
    """
    failed, failed_steps = _switches(events, FAILED, [FINISHED])
    worked, worked_steps = _switches(events, STARTED, [PAUSED, FINISHED])
    both, steps = np.concatenate([failed, worked]), np.concatenate([failed_steps, worked_steps])
    loss = np.concatenate([losses[failed["task"], 0], losses[worked["task"], 1]])
    levels, lost = np.unique(loss), np.zeros(hours)
    for level, layer in zip(levels, np.diff(levels, prepend=0), strict=True):
        lost += layer * _turbines_with_any(both[loss >= level], steps[loss >= level], hours)
    return lost


def _switches(events: np.ndarray, on: int, off: list[int]) -> tuple[np.ndarray, IntArray]:
    """The events that can begin or end a job's condition, with +1 where one does begin it and −1 at its end."""
    events = events[np.isin(events["kind"], [on, *off])]
    job = events["turbine"].astype(np.int64) << 32 | events["task"]
    order = np.argsort(job, kind="stable")
    return events[order], _changes(events["kind"][order] == on, job[order])


def _turbines_with_any(events: np.ndarray, steps: IntArray, hours: int) -> FloatArray:
    order = np.lexsort((-steps, events["time"], events["turbine"]))
    turbine, minute, steps = events["turbine"][order], events["time"][order], steps[order]
    total = np.cumsum(steps)
    open_jobs = total - (total - steps)[np.searchsorted(turbine, turbine)]
    changes = _changes(open_jobs > 0, turbine)
    hour, late = np.minimum(minute // HOUR, hours), minute % HOUR / HOUR
    whole, missed = (np.bincount(hour, weights, hours + 1)[:hours] for weights in (changes, changes * late))
    return np.cumsum(whole, dtype=float) - missed


def _changes(is_on: np.ndarray, group: IntArray) -> IntArray:
    """From one row to the next of the same group. Each group starts off."""
    was_on = np.roll(is_on, 1) & (np.diff(group, prepend=-1) == 0)
    return is_on.astype(int) - was_on
