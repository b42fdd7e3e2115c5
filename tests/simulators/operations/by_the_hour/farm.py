"""The turbines' jobs, the boats and the books. Times are minutes since the study's start."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import count

HOUR, DAY, YEAR = 60, 24 * 60, 365 * 24 * 60
MONTHS = [(date(2001, 1, 1) + timedelta(days)).month for days in range(365)]


@cache
def minutes(days):
    """Lengths of time that are given in days are taken to the nearest hour."""
    return round(days * 24) * HOUR


def is_in_scope(task, modes):
    """Of a contract or of monitoring. The grid's work must be named."""
    return task.name in modes if modes else not task.work.is_grid


@dataclass(eq=False)
class Job:
    task: int
    site: int
    work: object  # a FailureMode or a Service
    by_crew: bool
    is_service: bool
    turbine: int
    opened: int
    ready: int  # when its parts are there
    covered: set  # by a contract: vessels, parts, both or neither
    left: int  # minutes of work
    cause: str
    number: int  # in order of opening
    was_insured: bool = False  # when it opened
    insurer: int | None = None  # the strategy whose cover pays
    claims_from: int = 0
    claims_for: float = 0
    struck: bool = False
    foreseen: int = -1
    held_until: int = 0  # once it is done: when its turbine's mode has room for a warning again
    begun: bool = False
    boat: object = None
    spell: tuple | None = None  # when today's team starts and stops
    at_work: bool = False
    at_work_since: int = 0
    in_port: bool = False  # or under tow
    has_spare: bool = False
    is_left_over: bool = False  # its spare, which is not replaced

    @property
    def is_abandoned(self):
        return self.ready == math.inf

    @property
    def is_left_stopped(self):
        return self.by_crew and self.work.stopped_until_done and 0 < self.left < round(self.work.hours * HOUR)

    @property
    def stops_by_failure(self):
        return self.struck and self.work.output_lost == 1


@dataclass(eq=False)
class Boat:
    unit: int
    name: str
    number: int  # among its `count`
    vessel: object
    terms: object = None
    arrives: int | None = None
    put_off_from: int | None = None  # when it could have come, but for the parts
    on_hire: bool = False
    committed_until: int = 0
    bound_until: int = 0  # by commit_years
    job: Job | None = None  # a lift that it has taken on
    site: int | None = None
    left_site: int = 0
    away_until: int = 0  # on a passage, or out for the shift
    arrived: int = 0
    member: int = 0  # of a club, at whose farm it is
    lent_until: int = 0  # to the club's other members

    def is_busy(self, now):
        return now < self.away_until or (self.job is not None and self.job.at_work)


class Farm:
    def __init__(self, portfolio, timeline, luck, rate_factors):
        self.portfolio, self.timeline, self.luck = portfolio, timeline, luck
        self.tasks, self.sites = portfolio.tasks, portfolio.sites
        self.factors = dict(zip(portfolio.modes, rate_factors, strict=True))
        self.shift_hours = portfolio.shift_hours
        self.assets = cache(self._assets)
        self.now, self.plan = 0, None
        self.jobs = []  # oldest first
        self.fleets = {name: [] for name in portfolio.vessels}
        for unit, (name, number) in enumerate(portfolio.units):
            self.fleets[name].append(Boat(unit, name, number, portfolio.vessels[name]))
        self.given_up = []  # boats that are still paid for on earlier terms, each with its review's year
        self.choices = []  # by task: the strategy's vessels that can do it, best first
        self.held = []  # jobs that are done, but still hold the place of a warning
        self.repaired_ahead = []  # by a provider: each job, and when its failure was due
        self.failure_times = sorted(hour * HOUR for hour in luck.failures)
        self.in_sight = None, []  # the places in `failure_times` last looked at, and what monitoring saw
        self.seen = {}  # by failure: whether this stage's monitoring sees it
        self.shelves = {}  # by mode: when each spare that no job has taken is due
        self.job_numbers = count()
        self.parts = {}  # renewed ones, by task and turbine
        self.services = [number for number, task in enumerate(self.tasks) if hasattr(task.work, "per_year")]
        self.services_begun = Counter()
        self.rounds = {task: [] for task in self.services}  # when each fell due
        self.technicians_at_sea = 0
        self.clubs = {}  # that have been joined, by vessel
        self.visits = []  # of turbines to port
        self.settled = []  # lists of those whose tugs were given up together
        self.books = Counter()  # by the ledger's field, the year, the task or unit, and the season or cause
        self.events = []

    def month(self, time):
        return MONTHS[(self.timeline.first_day + time // DAY) % 365]

    def is_open(self, site):
        return self.sites[site].start_year <= self.now // YEAR < self.sites[site].end_year

    def _assets(self, site, part):
        """All turbines are numbered first, and then each site's array cables, substations and export cables."""
        counts = {(number, "turbine"): its.turbines for number, its in enumerate(self.sites)}
        for number, its in enumerate(self.sites if part != "turbine" else ()):
            counts[number, "array_cable"] = its.turbines
            counts[number, "substation"] = its.grid_keys.substations or 1
            counts[number, "export_cable"] = its.grid_keys.export_cables or 1
        first = sum(list(counts.values())[: list(counts).index((site, part))])
        return range(first, first + counts[site, part])

    def assets_of(self, task):
        return self.assets(self.tasks[task].site, self.tasks[task].work.part_of)

    def transit(self, here, there):
        return math.ceil(self.portfolio.transit_hours[here, there]) * HOUR

    def is_workable(self, vessel, site, hour):
        wave_m, wind_ms = self.luck.wave_m[site][hour], self.luck.wind_ms[site][hour]
        return (vessel.max_wave_m is None or wave_m <= vessel.max_wave_m) and (
            vessel.max_wind_ms is None or wind_ms <= vessel.max_wind_ms
        )

    def new_job(self, task, turbine, opened):
        site, work = self.tasks[task].site, self.tasks[task].work
        by_crew = self.portfolio.vessels[work.vessel[0]].type == "crew"
        return Job(
            task=task,
            site=site,
            work=work,
            by_crew=by_crew,
            is_service=task in self.services,
            turbine=turbine,
            opened=opened,
            ready=opened + minutes(getattr(work, "parts_lead_days", 0)),
            covered=self.cover(task),
            was_insured=self.is_insured(task),
            left=round(work.hours * HOUR),
            cause="shift" if by_crew else "vessel",
            number=next(self.job_numbers),
        )

    def cover(self, task):
        cover = self.plan.cover
        if not is_in_scope(self.tasks[task], cover.modes):
            return set()
        return {what for what in ("vessels", "parts") if getattr(cover, what)}

    def is_insured(self, task):
        cover, its = self.plan.indemnity, self.tasks[task]
        return bool(cover) and (its.name in cover.modes if cover.modes else its.work.part_of != "turbine")

    def job_on(self, task, turbine):
        return next((job for job in self.jobs if job.task == task and job.turbine == turbine), None)

    def is_away(self, turbine):
        return any(visit.lead.turbine == turbine for visit in self.visits)

    def has_work_under_way(self, turbine):
        return any(job.turbine == turbine and (job.at_work or job.spell is not None) for job in self.jobs)

    def free_technicians(self):
        if not self.portfolio.technicians:
            return math.inf
        lifts = (job for job in self.jobs if job.at_work and not (job.by_crew or job.in_port))
        on_lifts = sum(job.work.technicians for job in lifts)
        return self.portfolio.technicians.count - on_lifts - self.technicians_at_sea

    def book(self, field, *place, amount=1):
        self.books[field, self.now // YEAR, *place] += amount

    def log(self, event, job=None, boat=None):
        task, turbine = (job.task, job.turbine) if job else (-1, -1)
        self.events.append((self.now, event, task, turbine, boat.unit if boat else -1))
