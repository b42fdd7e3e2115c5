"""The last dates on which repairs pay, for strategies that repair only while it does.

A repair pays if what its turbine then earns until its site retires covers its parts and its share of the vessel.
That sum takes a call-out to serve one batch, and can't know what an abandoned job does to the others' batches. So
it is put to a trial, which may move the dates later.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from decision.costs.cut_offs.trials import Trials, saves
from decision.costs.day_rates import DayRateCurve
from decision.costs.terms import Driver, expected_factors
from decision.framing.strategies import Strategy
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, HOURS_PER_YEAR, MONTH_OF_DAY, days_until
from simulators.inputs import BoolArray, FloatArray, IntArray, in_force
from simulators.operations.hires import CampaignHire, LeadTime, Ownership, SpotHire
from simulators.operations.kernel.records import COVERS_PARTS, COVERS_VESSEL
from simulators.operations.portfolio import LastHours, Plan, Task
from simulators.operations.tasks import FailureMode
from simulators.operations.vessels import LiftVessel, TowVessel
from simulators.weather import windows
from simulators.weather.record import HourlyRecord

_SHARES_OF_COST = (1, 0.75, 0.5, 0.25)  # that the revenue must cover, in the trial
_RUN_UP_YEARS = 3  # before the first date, in which the trial's queues and shelves settle


class RepairSums:
    """What repairs cost and earn, at expected prices and rates. Arrays are by day of the study."""

    def __init__(
        self,
        trials: Trials,
        electricity_prices: Sequence[Mapping[int, float]],
        day_rates: DayRateCurve,
        discount_rate: float,
    ) -> None:
        problem, chances, sites = trials.problem, trials.chances, trials.weather.sites
        self._portfolio, self._day_rates = problem.portfolio, day_rates
        self._records = [site.record for site in sites]
        self._days = np.arange(problem.timeline.life_years * DAYS_PER_YEAR)
        self._first_day, years = problem.timeline.first_day, self._days // DAYS_PER_YEAR
        periods = problem.timeline.period_years.searchsorted(years)
        factors = np.tensordot(chances, expected_factors(problem, 0), axes=1)[periods]
        self._hire_factor, self._market = factors[:, Driver.DAY_RATE], day_rates.market(years)
        self._rate_factors = dict(
            zip(problem.modes, chances @ problem.rates[0][problem.rates[1]], strict=True)
        )
        self._discount = (1 + discount_rate) ** (-self._days / DAYS_PER_YEAR)
        self._revenue = [
            self._by_day(site.record, site.power_curve.power_mw(site.record.wind_ms) * HOURS_PER_DAY)
            * in_force(prices, years)
            * factors[:, Driver.ELECTRICITY_PRICE]
            for site, prices in zip(sites, electricity_prices, strict=True)
        ]

    def last_hours(self, strategy: Strategy, shares: Sequence[float] = (1,)) -> list[dict[int, LastHours]]:
        """By task, for each share of the cost that is to be covered. A repair that costs nothing always pays."""
        found: list[dict[int, LastHours]] = [{} for _ in shares]
        guaranteed = bool(strategy.contract and strategy.contract.availability_guarantee)
        for number, task in enumerate(self._portfolio.tasks):
            covered = strategy.plan.cover.of(task)
            # No provider would guarantee a turbine that its owner may leave down.
            if not isinstance(task.work, FailureMode) or (covered and guaranteed and not task.work.is_grid):
                continue
            if (cover := strategy.plan.indemnity) and cover.insures(task):  # or the claim would be given up
                continue
            site = self._portfolio.sites[task.site]
            end = site.end_year * DAYS_PER_YEAR
            vessel = next(name for name in task.work.vessel if name in strategy.vessels)
            job_days, vessel_cost = self._days_and_cost(strategy, task, vessel)
            for_parts = task.work.parts_cost * (not covered & COVERS_PARTS)
            for_vessel = vessel_cost * (not covered & COVERS_VESSEL)
            # A grid fault is valued at the most that it can put out, so that none is left which would have paid.
            turbines = task.work.output_lost * site.grid.turbines_served(task.work.part_of).max()
            earned = turbines * (self._revenue[task.site] * self._discount)[:end]
            remaining = earned[::-1].cumsum()[::-1] / self._discount[:end]
            # With the part still to be ordered, and with one left over, which would only have been sold.
            costs = [(parts + for_vessel)[:end] for parts in (for_parts, for_parts * self._resale(task.name))]
            waits = self._parts_wait(strategy, task, task.work), 0
            restarts = [self._restarts(strategy, task, wait, vessel, job_days)[:end] for wait in waits]
            for last, share in zip(found, shares if costs[0].any() else (), strict=False):
                restart, with_spare = (_last_day(remaining >= share * cost) for cost in costs)
                days = _last_day(restarts[0] <= restart), restart, _last_day(restarts[1] <= with_spare)
                last[number] = LastHours(*((day + 1) * HOURS_PER_DAY - 1 for day in days))
        return found

    def _days_and_cost(self, strategy: Strategy, task: Task, name: str) -> tuple[FloatArray, FloatArray]:
        """From when a vessel takes the job on until the turbine runs, and what the vessel and any port cost."""
        vessel, hire = self._portfolio.vessels[name], strategy.vessels[name]
        if not isinstance(vessel, TowVessel):
            days = self._job_days(task, name)
            return days, self._vessel_cost(strategy, task, name, days)
        legs, port = vessel.legs(self._portfolio.sites[task.site].name), vessel.port
        fetching, home = (self._unbroken_days(task, name, hours) for hours in (legs.to_port, legs.home))
        passage, repair = legs.passage / HOURS_PER_DAY, task.work.hours / np.diff(port.crane_hours).item()
        tugs = sum(self._vessel_cost(strategy, task, name, passage + tow) for tow in (fetching, home))
        in_port = repair
        if isinstance(hire, SpotHire):
            notice = LeadTime.of(hire.lead_days).likely
            wait = repair - max(hire.min_days - passage - fetching.mean(), 0)  # beyond the first minimum hire
            if wait <= hire.extend * (hire.min_days + max(notice - wait, 0)):  # one hire serves both tows
                tugs = self._vessel_cost(strategy, task, name, 2 * passage + fetching + repair + home)
            else:
                in_port += max(notice - wait, 0)
        at_quay = in_port + home - legs.home / HOURS_PER_DAY
        return passage + fetching + in_port + home, tugs + port.fee_per_call + port.fee_per_day * at_quay

    def _vessel_cost(self, strategy: Strategy, task: Task, name: str, job_days: FloatArray) -> FloatArray:
        """What one job adds. A vessel that is there in any case costs only the income that it forgoes."""
        hire, vessel = strategy.vessels[name], self._portfolio.vessels[name]
        factor = self._hire_factor * (self._market if isinstance(vessel, LiftVessel) else 1)
        if isinstance(hire, Ownership) and (out := hire.charter_out):
            return hire.share * out.day_rate * out.utilisation * factor * job_days
        if not isinstance(hire, SpotHire):
            return 0 * job_days
        rate = hire.day_rate
        if rate is None:
            rate = float(self._day_rates.by_season(vessel.value or 0, hire.min_days).mean())
        batch = _batch(hire, task)
        days = np.maximum(hire.min_days, batch * job_days)
        return (vessel.mobilisation_cost + rate * factor * days) / batch

    def _resale(self, mode: str) -> float:
        plans = self._portfolio.plans
        return max((plan.spares[mode].resale_share for plan in plans if plan.stock_of(mode)), default=0)

    def _parts_wait(self, strategy: Strategy, task: Task, mode: FailureMode) -> float:
        year = self._portfolio.sites[task.site].end_year
        a_day = sum(self._a_day(each, year) for each in self._portfolio.tasks if each.name == task.name)
        return _wait_for_parts(a_day, mode.parts_lead_days, strategy.plan.stock_of(task.name))

    def _restarts(
        self, strategy: Strategy, task: Task, wait: float, vessel: str, job_days: FloatArray
    ) -> FloatArray:
        """By day of failure: the day on which the turbine is expected to run again. `wait` is for parts."""
        hire, year = strategy.vessels[vessel], self._portfolio.sites[task.site].end_year
        tasks = [each for each in self._portfolio.tasks if isinstance(each.work, FailureMode)]
        may_start: BoolArray = np.ones(DAYS_PER_YEAR, dtype=bool)
        if isinstance(hire, SpotHire):
            a_day = sum(self._a_day(each, year) for each in tasks if vessel in each.work.vessel)
            filling = (_batch(hire, task) - 1) / 2 / a_day if a_day else 0
            filling = filling if hire.max_wait_days is None else min(filling, hire.max_wait_days)
            wait = max(wait, filling + float(np.mean([days for _, days in LeadTime.of(hire.lead_days)])))
            may_start = np.isin(MONTH_OF_DAY, hire.months or range(1, 13))
        elif isinstance(hire, CampaignHire):
            since_start = np.subtract.outer(np.arange(DAYS_PER_YEAR), hire.terms.start_days or ())
            may_start = np.asarray((since_start % DAYS_PER_YEAR < hire.days).any(axis=1))
        starts = self._days + round(min(wait, len(self._days)))
        starts += days_until(may_start)[(self._first_day + starts) % DAYS_PER_YEAR]
        return starts + job_days[starts.clip(max=len(job_days) - 1)]

    def _a_day(self, task: Task, year: int) -> float:
        """Its failures, in the year up to this one."""
        site = self._portfolio.sites[task.site]
        assert isinstance(task.work, FailureMode)
        ages = site.age(np.array([year - 1.0, year]))
        before, after = task.work.expected_failures(ages, self._rate_factors[task.name])
        return float(site.count(task.work) * (after - before) / DAYS_PER_YEAR)

    def _job_days(self, task: Task, name: str) -> FloatArray:
        """From when a vessel takes the job on until it is done, with the weather of that month."""
        vessel, record = self._portfolio.vessels[name], self._records[task.site]
        if not isinstance(vessel, LiftVessel):
            days = task.work.hours / np.diff(self._portfolio.shift_hours).item()
        elif vessel.work == "unbroken":
            return self._unbroken_days(task, name, self._portfolio.lift_hours(task, vessel))
        else:
            days = self._portfolio.lift_hours(task, vessel) / HOURS_PER_DAY
        calm, known = self._calm_and_known(task, name)
        return days / self._by_day(record, np.where(known, calm, np.nan)).clip(0.01)

    def _unbroken_days(self, task: Task, name: str, hours: int) -> FloatArray:
        """With the wait for the window."""
        waits = windows.waits(*self._calm_and_known(task, name), hours)
        return (self._by_day(self._records[task.site], waits) + hours) / HOURS_PER_DAY

    def _calm_and_known(self, task: Task, name: str) -> tuple[BoolArray, BoolArray]:
        vessel, record = self._portfolio.vessels[name], self._records[task.site]
        known = np.isfinite(record.wind_ms + record.wave_m)
        limits = [(record.wave_m, vessel.max_wave_m), (record.wind_ms, vessel.max_wind_ms)]
        return windows.workable(len(known), limits), known

    def _by_day(self, record: HourlyRecord, hourly: FloatArray) -> FloatArray:
        """The mean of each day's calendar month, passing over gaps."""
        known = np.isfinite(hourly)
        months, values = _months(record.start, len(hourly))[known], hourly[known]
        means = np.bincount(months, values, 12) / np.bincount(months, minlength=12).clip(1)
        return means[np.asarray(MONTH_OF_DAY)[(self._first_day + self._days) % DAYS_PER_YEAR] - 1]


def _months(start: np.datetime64, hours: int) -> IntArray:
    """Of each hour, from 0. Converting just the months' own edges is many times quicker."""
    first = start.astype("datetime64[h]")
    months = np.arange(first.astype("datetime64[M]"), (first + hours).astype("datetime64[M]") + 2)
    edges = (months.astype("datetime64[h]") - first).astype(int).clip(0, hours)
    return np.repeat(months[:-1].astype(int) % 12, np.diff(edges))


def _last_day(holds: BoolArray) -> int:
    return int(np.flatnonzero(holds).max(initial=-1))


def _batch(hire: SpotHire, task: Task) -> int:
    """A grid fault is taken to have its vessel to itself."""
    return 1 if task.work.is_grid else hire.batch


def _wait_for_parts(jobs_a_day: float, lead_days: float, stock: int) -> float:
    """By Little's law: the mean number of jobs that a base stock leaves waiting, over their rate."""
    on_order = jobs_a_day * lead_days
    if not stock or not on_order:
        return 0 if stock else lead_days
    on_shelf = sum(
        (stock - n) * math.exp(n * math.log(on_order) - on_order - math.lgamma(n + 1)) for n in range(stock)
    )
    return max(on_order - stock + on_shelf, 0) / jobs_a_day


def with_last_hours(plan: Plan, strategy: Strategy, sums: RepairSums, trials: Trials) -> Plan:
    """A strategy that repairs everything has them too, to tell which abandoned jobs it takes up after a switch.

    Later dates replace earlier ones if they save more than a standard error. If repairing everything is cheaper
    still, nothing is abandoned.
    """
    by_share = sums.last_hours(strategy, _SHARES_OF_COST if strategy.repair_while_it_pays else (1,))
    repairing = replace(plan, last_hours=by_share[0])
    if not (strategy.repair_while_it_pays and by_share[0]):
        return repairing
    plans = [replace(plan, last_hours=each, abandons=True) for each in by_share]
    first_year = min(last.failure for last in by_share[0].values()) // HOURS_PER_YEAR
    step, from_year = "Choosing the last dates for repairs", max(first_year - _RUN_UP_YEARS, 0)
    *costs, of_repairing = trials.costs(step, strategy, [*plans, repairing], from_year).T
    best = 0
    for later in range(1, len(plans)):
        best = later if saves(costs[later], costs[best]) else best
    return plans[best] if costs[best].mean() <= of_repairing.mean() else repairing
