"""Telling when a strategy doesn't keep up with its work, and what holds it back."""

from collections.abc import Iterator

import numpy as np

from decision.framing.problem import Problem
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.kernel.records import ABANDONED, CAUSES
from simulators.operations.tasks import FailureMode, Service

# A farm's backlog can't grow for ever, since a stopped turbine doesn't fail. So it is one if this share of
# the turbines is down in the last year, or a smaller share that has grown this much since mid-life.
_SWAMPED, _LARGE, _GROWN = 0.25, 0.1, 1.5
_ALWAYS_AT_A_JOB = 0.8  # a lifting vessel's share of the year


def backlogs(problem: Problem, strategy: str, open_jobs: FloatArray, hours_down: FloatArray) -> Iterator[str]:
    """From the mean ledger: `open_jobs` by period and task, and `hours_down` by cause too."""
    portfolio, edges_years = problem.portfolio, problem.timeline.period_edges / HOURS_PER_YEAR
    hours_down = hours_down * (np.arange(len(CAUSES)) != ABANDONED)  # those turbines wait for nothing
    has = problem.strategies[strategy].vessels
    works, sites = [task.work for task in portfolio.tasks], np.array([task.site for task in portfolio.tasks])
    homes = np.array([next(vessel for vessel in work.vessel if vessel in has) for work in works])
    is_service = [isinstance(work, Service) for work in works]
    derates = [isinstance(work, FailureMode) and work.output_lost < 1 for work in works]
    for number, (site, turbine_years) in enumerate(
        zip(portfolio.sites, portfolio.turbine_years(edges_years).T, strict=True)
    ):
        periods = np.flatnonzero(turbine_years)
        where = f" at {site.name}" if len(portfolio.sites) > 1 else ""
        for vessel in has if len(periods) else ():
            tasks, last = (sites == number) & (homes == vessel), periods[-1]
            down = hours_down[periods][:, tasks].sum(axis=(1, 2)) / (turbine_years[periods] * HOURS_PER_YEAR)
            is_down = down[-1] > _SWAMPED or down[-1] > max(_LARGE, _GROWN * down[(len(down) - 1) // 2])
            signs = [f"{down[-1]:.0%} of the turbines are down for it in the last year"] if is_down else []
            for kind, words in ((is_service, "services are overdue"), (derates, "derating faults are open")):
                if (count := open_jobs[last, tasks & kind].sum()) > _SWAMPED * site.turbines:
                    signs.append(f"{count:,.0f} {words} at the end")
            if not signs:
                continue
            hours = dict(zip(CAUSES, hours_down[last, tasks].sum(axis=0), strict=True))
            if not is_down:
                bottleneck = _of_running_turbines(hours, is_crew=portfolio.vessels[vessel].type == "crew")
            elif portfolio.vessels[vessel].type == "crew":
                bottleneck = _of_crews(hours)
            elif portfolio.vessels[vessel].type == "tow":
                bottleneck = _largest(hours)
            else:
                vessel_hours = has[vessel].count * np.diff(problem.timeline.period_edges)[last]
                at_all_sites = hours_down[last, homes == vessel].sum(axis=0) / vessel_hours
                bottleneck = _of_lifts(hours, dict(zip(CAUSES, at_all_sites, strict=True)))
                if getattr(has[vessel], "share", 1) < 1:
                    bottleneck += ", with the club's other members in the same queue"
            yield (
                f"under {strategy}, a backlog builds up in the work of {vessel}{where}: {', and '.join(signs)}. "
                f"The bottleneck is {bottleneck.format(vessel=vessel)}."
            )


def _largest(hours: dict[str, float]) -> str:
    causes = {
        "the capacity of {vessel}": hours["vessel"],
        "the wait for parts": hours["parts"],
        "the weather limits of {vessel}": hours["weather"],
        "too few technicians": hours["technicians"],
        "the length of the work itself": hours["shift"] + hours["work"] + hours["towing"],
        "too few berths in the port of {vessel}": hours["berth"],
    }
    return max(causes, key=causes.__getitem__)


def _of_lifts(hours: dict[str, float], vessels_time: dict[str, float]) -> str:
    """A queue waits for the vessel, whatever it is that the vessel waits for."""
    held = {cause: vessels_time[cause] for cause in ("weather", "technicians", "work")}
    most = max(held, key=held.__getitem__)
    if hours["vessel"] < max(hours.values()) or sum(held.values()) < _ALWAYS_AT_A_JOB or most == "work":
        return _largest(hours)
    if most == "weather":
        return f"the weather limits of {{vessel}}, which waits for weather {held[most]:.0%} of the time"
    return f"too few technicians, for whom {{vessel}} waits {held[most]:.0%} of the time"


def _of_crews(hours: dict[str, float]) -> str:
    """Weather holds up a whole queue, so it takes the blame for one that fair days are too short-handed to clear."""
    left_ashore = hours["vessel"] + hours["technicians"]
    if hours["weather"] == max(hours.values()) and left_ashore > hours["shift"] + hours["work"]:
        return f"{_shortage(hours)} for the days on which the weather lets it sail"
    return _largest(hours)


def _of_running_turbines(hours: dict[str, float], *, is_crew: bool) -> str:
    """Services and deratings wait without downtime, so only the vessel's other work can show what is short."""
    if hours["vessel"] or hours["technicians"]:
        return _shortage(hours)
    return "too few technicians, or the capacity of {vessel}" if is_crew else "the capacity of {vessel}"


def _shortage(hours: dict[str, float]) -> str:
    return "too few technicians" if hours["technicians"] > hours["vessel"] else "the capacity of {vessel}"
