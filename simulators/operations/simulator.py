"""The simulator of operations: histories and strategies in, ledgers out, a stage at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY
from simulators.inputs import FloatArray, IntArray
from simulators.operations.failure_draws import FailureDraws
from simulators.operations.kernel import records
from simulators.operations.kernel.compiling import on_compiling
from simulators.operations.kernel.farm import Scratch, blank_scratch
from simulators.operations.kernel.records import DAY, HOUR, NEVER, NO_STRATEGY, NONE, Histories
from simulators.operations.kernel.stage import copy_rows, run_basic_stage, run_stage
from simulators.operations.merging import Merging
from simulators.operations.packing import pack
from simulators.operations.portfolio import Portfolio
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.timeline import Start, Timeline
from simulators.streams import Stream, stream

_MOST_LIFETIMES_IN_A_BATCH = 128
_MOST_GENERATED_IN_A_BATCH = 8  # each holds its own hourly series and look-ups, about 15 MB a site
_BATCH_BYTES = 30e6
_BATCH_FAILURES = 4e6  # over all its runs. It keeps a batch to a second or so, for progress and Ctrl-C
# Of a state: those always in use whole.
_WHOLE = ("tallies", "units", "parts", "services", "stock", "others", "repaired", "claims")

# From the seed and a batch of lifetimes to `Histories.rate_factors`.
DrawnRates = Callable[[int, range], FloatArray]


class Ledger(NamedTuple):
    """Physical quantities, by run and period. Money is applied afterwards."""

    units: np.ndarray  # records.UNIT_LEDGER, by unit too
    tasks: np.ndarray  # records.TASK_LEDGER, by task too
    possible_mwh: FloatArray  # by site too
    shelves: np.ndarray  # records.SHELF_LEDGER, by mode too, or by nothing if there are no spares
    claims: np.ndarray = np.zeros(
        0, dtype=records.CLAIM
    )  # a flat list, whose entries name their run and period

    @property
    def tables(self) -> tuple[np.ndarray, ...]:
        """All but the claims."""
        return self.units, self.tasks, self.possible_mwh, self.shelves

    @classmethod
    def joined(cls, stages: Sequence["Ledger"]) -> "Ledger":
        """One after another."""
        claims, periods = [stage.claims.copy() for stage in stages], 0
        for its, stage in zip(claims, stages, strict=True):
            its["period"] += periods
            periods += stage.tasks.shape[1]
        tables = zip(*(stage.tables for stage in stages), strict=True)
        return cls._make([*(np.concatenate(each, axis=1) for each in tables), np.concatenate(claims)])


class Cut(NamedTuple):
    """The ledger as it stood at some hour within each period. Reading it there changes nothing that happens."""

    hours: IntArray  # by period. One that ends by then isn't read
    ledger: Ledger  # but for `possible_mwh`


class RunState(NamedTuple):
    """All that carries over a review, by run. Places in the queue beyond its tally hold nothing."""

    tallies: np.ndarray
    jobs: np.ndarray
    units: np.ndarray
    parts: np.ndarray
    services: np.ndarray
    stock: np.ndarray
    others: np.ndarray
    repaired: np.ndarray
    claims: np.ndarray

    def take(self, runs: IntArray) -> "RunState":
        jobs = np.empty((len(runs), self.jobs.shape[1]), dtype=records.JOB)
        copy_rows(*self._queues, runs.astype(np.int64), jobs.view(np.int64))
        return RunState(jobs=jobs, **{name: getattr(self, name).take(runs, axis=0) for name in _WHOLE})

    @property
    def _queues(self) -> tuple[np.ndarray, IntArray]:
        return self.jobs.view(np.int64), self.tallies["jobs"][:, 0] * np.int64(records.WORDS_IN_A_JOB)


def runs_of(
    lifetime: IntArray, rates: IntArray | int, previous: IntArray | int, strategy: IntArray | int
) -> np.ndarray:
    """A flat list of `records.RUN`, from arguments that broadcast together."""
    columns = np.broadcast_arrays(lifetime, rates, previous, strategy)
    return np.stack(columns, axis=-1).astype(np.int32).view(records.RUN).ravel()


class Simulator:
    """`rate_factors` has a row for each set of rates that runs may ask for, and a column for each mode.

    With `drawn_rates`, each lifetime has factors of its own, and `rate_factors` are their means.
    """

    def __init__(
        self,
        portfolio: Portfolio,
        weather: PortfolioWeather,
        rate_factors: FloatArray,
        timeline: Timeline,
        start: Start,
        seed: int,
        drawn_rates: DrawnRates | None = None,
    ) -> None:
        self.portfolio, self.timeline, self.start, self.seed = portfolio, timeline, start, seed
        self._weather, self._drawn_rates = weather, drawn_rates
        self._task_factors = rate_factors @ portfolio.task_modes.T
        self._failures = FailureDraws(portfolio, rate_factors.max(initial=0))
        self.turbine_mw = [max(site.power_curve.power_kw) / 1000 for site in weather.sites]
        self._rules = rules = pack(portfolio, timeline, start, self.turbine_mw)
        leads_vary = (rules.terms["lead_low_hours"] != rules.terms["lead_high_hours"]).any()
        self._lead_draws = (len(portfolio.units), timeline.life_years * DAYS_PER_YEAR if leads_vary else 0)
        self._is_monitored = bool(rules.strategies["warning"].any())
        # A turbine has one failure that stops it, and one of each other task. With monitoring it may have a
        # job for any mode, and a finished one that is kept to forestall its failure.
        assets, is_extra = rules.tasks["assets"], (rules.tasks["loss"] < 1) | (rules.tasks["is_grid"] > 0)
        jobs = 2 * assets.sum() if self._is_monitored else assets[is_extra].sum()
        self._most_jobs = int(portfolio.turbines + jobs)
        self._others_turbines = int(rules.clubs["turbines_end"].max(initial=0))
        is_insured = rules.tasks["first_claim"] != NEVER
        self._insured_assets = int(rules.tasks["assets"] @ is_insured)
        self._claims_a_period = 0.0
        if self._insured_assets:  # a generous guess, for a run
            jobs = (
                portfolio.expected_jobs(timeline.period_edges / (DAYS_PER_YEAR * HOURS_PER_DAY)) @ is_insured
            )
            self._claims_a_period = 1 + 2 * jobs.max() * rate_factors.max()
        self._down = self._waiting_at_start()
        self._services_done = np.array([self._done_at_start(task) for task in rules.tasks], dtype=np.int32)

    def compile(self, tell: Callable[[], None]) -> None:
        """Load the kernel before threads need it. `tell` is called if it has to be compiled first."""
        none = np.arange(0)
        with on_compiling(tell):
            self.run(
                self.histories(range(1)), slice(0, 1), runs_of(none, none, none, none), self.first_state(0)
            )

    def batch_size(self, runs_per_lifetime: int) -> int:
        """How many lifetimes to take at once. It depends on the study alone, never on the machine."""
        ledger_bytes = len(self._rules.tasks) * records.TASK_LEDGER.itemsize
        ledger_bytes += len(self.portfolio.units) * records.UNIT_LEDGER.itemsize
        ledger_bytes += len(self._rules.shelves) * records.SHELF_LEDGER.itemsize
        ledger_bytes += int(self._claims_a_period * records.CLAIM.itemsize)
        longest_stage = np.diff(self.timeline.stage_years).max() + 1
        run_bytes = 2 * (self._most_jobs * records.JOB.itemsize + longest_stage * ledger_bytes)
        run_bytes += 2 * np.int32().itemsize * self._others_turbines
        run_bytes += 3 * records.CLAIM.itemsize * self._insured_assets
        failures = self._failures.per_lifetime + 1
        fit = _BATCH_BYTES / (runs_per_lifetime * run_bytes + 100 * failures + 8 * np.prod(self._lead_draws))
        most = (
            _MOST_GENERATED_IN_A_BATCH // len(self._rules.sites)
            if self._weather.is_generated
            else _MOST_LIFETIMES_IN_A_BATCH
        )
        return max(int(min(fit, most, _BATCH_FAILURES / (runs_per_lifetime * failures))), 1)

    def histories(
        self, lifetimes: range, rate_factors: FloatArray | None = None, weather: records.Weather | None = None
    ) -> Histories:
        """`rate_factors`, shaped as those of `Histories`, stand in for the simulator's own sets of rates.

        `weather` is that of these lifetimes, if a simulator of the same sites has drawn it already.
        """

        def streams(purpose: Stream, site: int = 0) -> list[np.random.Generator]:
            return [stream(self.seed, lifetime, purpose, site) for lifetime in lifetimes]

        lead_draws, keys = (
            np.empty((len(lifetimes), *self._lead_draws)),
            np.zeros(len(lifetimes), dtype=np.uint64),
        )
        if lead_draws.size:
            for draws, rng in zip(lead_draws, streams(Stream.LEAD_TIMES), strict=True):
                rng.random(out=draws)
        if self._is_monitored or len(self._rules.part_owners) or len(self._rules.clubs):
            keys[:] = [rng.integers(2**63) for rng in streams(Stream.KEYS)]
        weather = weather or self._weather.draw(lambda site: streams(Stream.WEATHER, site))
        if rate_factors is None and self._drawn_rates:
            rate_factors = self._drawn_rates(self.seed, lifetimes)
        tops = None if rate_factors is None else rate_factors.max(axis=(1, 3))
        failures = self._failures.draw(self.seed, lifetimes, tops)
        if rate_factors is None:
            rate_factors = np.tile(self._task_factors[..., None], (len(lifetimes), 1, 1, 1))
        return Histories(weather, *failures, lead_draws, keys, np.ascontiguousarray(rate_factors, float))

    def first_state(self, runs: int) -> RunState:
        rules = self._rules
        units = np.zeros(len(self.portfolio.units), dtype=records.UNIT)
        units["arrives"], units["site"], units["booked_to"] = NEVER, NONE, rules.starts
        units["club"] = NONE
        units["put_off_from"] = NEVER
        if self.start.strategy != NO_STRATEGY:
            for unit, terms in zip(units, rules.terms[self.start.strategy], strict=True):
                self._already_under(unit, terms)
        for number, hour in self.start.orders:
            if hour * HOUR > rules.starts:
                units["arrives"][number] = hour * HOUR
            else:
                minimum = rules.terms["minimum"][self.start.strategy, number]
                units["on_hire"][number], units["committed_until"][number] = True, hour * HOUR + minimum
        state = RunState(
            np.zeros((1, 1), dtype=records.TALLY),
            np.zeros((1, self._most_jobs), dtype=records.JOB),
            units[None],
            np.zeros((1, len(rules.part_owners)), dtype=records.PART),
            self._services_done[None],
            self._stock_at_start()[None],
            np.zeros((1, len(rules.sources)), dtype=records.OTHERS_JOB),
            np.zeros((1, self._others_turbines), dtype=np.int32),
            np.zeros((1, self._insured_assets), dtype=records.CLAIM),
        )
        return state.take(np.zeros(runs, dtype=int))

    def _stock_at_start(self) -> np.ndarray:
        rules, start = self._rules, self.start
        stock = np.full(rules.shelves["slots"].sum(), NEVER, dtype=np.int32)
        for shelf, mode in zip(rules.shelves, self.portfolio.modes, strict=False):
            is_kept = start.strategy != NO_STRATEGY and shelf["opens"] < rules.starts < shelf["closes"]
            full = self.portfolio.plans[start.strategy].stock_of(mode) if is_kept else 0
            stock[shelf["first_slot"] :][: dict(start.stock).get(mode, full)] = rules.starts
        return stock

    def _done_at_start(self, task: np.void) -> int:
        """In mid-life, a round of services is taken to have kept pace with the days of its season."""
        site = self._rules.sites[task["site"]]
        if not task["is_service"] or self._rules.starts <= site["starts"]:
            return 0
        rounds = (self._rules.starts - site["starts"]) // task["interval"]
        opened = site["starts"] + rounds * task["interval"]
        moments = np.array([opened, self._rules.starts, opened + task["interval"]]) / DAY
        days = np.arange(int(moments[0]), int(moments[-1]) + 2)
        in_season = task["in_season"][(self.timeline.first_day + days) % DAYS_PER_YEAR]
        first, now, last = np.interp(moments, days, np.cumsum(in_season) - in_season)
        return int((rounds + ((now - first) / (last - first) if last > first else 0)) * task["assets"] + 1e-6)

    def _waiting_at_start(self) -> np.ndarray:
        down = np.zeros(len(self.start.down), dtype=records.FAILURE)
        free: dict[int, Iterator[int]] = {}  # by the first of a site's turbines, or of a kind of its parts
        for row, (task, hour) in zip(down, sorted(self.start.down, key=lambda pair: pair[1]), strict=True):
            assets = iter(self.portfolio.typical_assets(self.portfolio.tasks[task]))
            asset = next(free.setdefault(self._rules.tasks["first_asset"][task], assets))
            row["hour"], row["task"], row["turbine"] = hour, task, asset
        return down

    def _already_under(self, unit: np.void, terms: np.void) -> None:
        """A vessel whose terms were in force before the first review."""
        unit["on_hire"] = terms["kind"] in (records.TERM, records.OWN)
        if terms["commitment"]:
            unit["bound_until"] = self.start.signed_hour * HOUR + terms["commitment"]
        if terms["kind"] == records.CAMPAIGN:
            today = self.timeline.start_hour // HOURS_PER_DAY
            days = np.arange(max(today - DAYS_PER_YEAR, 0), today + DAYS_PER_YEAR + 1)
            starts = days[terms["days_to_open"][(self.timeline.first_day + days) % DAYS_PER_YEAR] == 0]
            unit["arrives"] = starts[starts >= today][0] * DAY
            for start in starts[starts < today][-1:]:
                unit["committed_until"] = start * DAY + terms["minimum"]
                unit["on_hire"] = unit["committed_until"] > self._rules.starts

    def run(
        self, histories: Histories, periods: slice, runs: np.ndarray, state: RunState, cut: Cut | None = None
    ) -> Ledger:
        """Hold a review and run on through some periods. `state` is moved on, and `cut` filled, in place."""
        room = int(len(runs) * (periods.stop - periods.start) * self._claims_a_period)
        before = state.take(np.arange(len(runs))) if self._insured_assets else None
        while True:
            scratch = self._scratch(0, room)
            ledger = self._run(histories, periods, runs, state, scratch, cut=cut)
            if (claims := int(scratch.clocks["claims"][0])) <= room or not before:
                return ledger._replace(claims=scratch.claims[:claims])
            room = claims
            for now, then in zip(state, before, strict=True):
                now[:] = then

    def blank_cut(self, runs: int, hours: IntArray | None) -> Cut | None:
        return None if hours is None else Cut(hours, self._blank_ledger(runs, len(hours)))

    def run_until(self, histories: Histories, hour: int, runs: np.ndarray, state: RunState) -> Ledger:
        """As `run`, from the first review to any later hour, and with no claims."""
        periods = slice(0, int(np.searchsorted(self.timeline.period_edges, hour)))
        return self._run(histories, periods, runs, state, self._scratch(0), hour)

    def years_committed(self, state: RunState, runs: np.ndarray, period: int) -> IntArray:
        """By run, at the start of a period: until it is free of its last hire or commitment, in whole years."""
        units, terms = state.units, self._rules.terms[["kind", "minimum"]]
        on_order = (units["arrives"] != NEVER) & (terms["kind"][runs["strategy"]] == records.SPOT)
        ends = np.where(
            on_order, units["arrives"] + terms["minimum"][runs["strategy"]], units["committed_until"]
        ).clip(units["bound_until"])
        return (
            np.rint((ends.max(axis=1) - self.timeline.period_edges[period] * HOUR) / records.YEAR)
            .astype(int)
            .clip(0)
        )

    def events(self, lifetime: int, strategies: list[int]) -> np.ndarray:
        """The `records.EVENT`s of one lifetime at the first set of rates, with a strategy for each stage."""
        histories, wanted = self.histories(range(lifetime, lifetime + 1)), 0
        while True:  # the first pass only counts them
            scratch, state = self._scratch(wanted), self.first_state(1)
            for stage, (previous, strategy) in enumerate(
                zip([self.start.strategy, *strategies], strategies, strict=False)
            ):
                self._run(
                    histories,
                    self.timeline.periods(stage),
                    runs_of(np.arange(1), 0, previous, strategy),
                    state,
                    scratch,
                )
            if scratch.clocks["events"][0] == wanted:
                return scratch.events
            wanted = int(scratch.clocks["events"][0])

    def _run(
        self,
        histories: Histories,
        periods: slice,
        runs: np.ndarray,
        state: RunState,
        scratch: Scratch,
        last_hour: int = NEVER,
        cut: Cut | None = None,
    ) -> Ledger:
        edges = self.timeline.period_edges[periods.start : periods.stop + 1].clip(max=last_hour) * HOUR
        ledger = self._blank_ledger(len(runs), len(edges) - 1)
        words = tuple(state._replace(jobs=state.jobs.view(np.int64)))
        cut = cut or Cut(np.zeros(len(edges) - 1, dtype=int), self._blank_ledger(0, 0))
        reading = (cut.hours.astype(np.int64) * HOUR, *cut.ledger.tables)
        # Claims are a list of their own, which names each run.
        merging = None if self._insured_assets else Merging.of(runs, len(edges) - 1)
        whole = tuple(getattr(state, name).view(np.int32) for name in _WHOLE)
        (run_stage if self._rules.has_extras else run_basic_stage)(
            self._rules, histories, scratch, edges, self._down, runs, words, ledger.tables, reading,
            tuple(merging or Merging.blank()), whole,
        )  # fmt: skip
        if merging:
            merging.fill_in([*ledger.tables, *cut.ledger.tables])
            copy_rows(*state._queues, merging.sources[:, -1].copy(), state.jobs.view(np.int64))
            for its in whole:
                its[:] = its[merging.sources[:, -1]]
        return ledger

    def _blank_ledger(self, *shape: int) -> Ledger:
        return Ledger(
            np.zeros((*shape, len(self.portfolio.units)), dtype=records.UNIT_LEDGER),
            np.zeros((*shape, len(self._rules.tasks)), dtype=records.TASK_LEDGER),
            np.zeros((*shape, len(self._rules.sites))),
            np.zeros((*shape, len(self._rules.shelves)), dtype=records.SHELF_LEDGER),
        )

    def _scratch(self, events: int, claims: int = 0) -> Scratch:
        return blank_scratch(self._rules, self.portfolio.grid_edges[-1], self._most_jobs, events, claims)
