"""The CPU time of each command, from the counts of its jobs, runs and batches.

The rates are our own, fitted to the studies of `benchmarks/bench_estimates.py`, which shows when they have gone stale.
"""

from dataclasses import dataclass

import numpy as np

from decision.framing.problem import Problem
from decision.framing.ranges import BLOCK, DRAWS_A_BLOCK, DRAWS_FOR_TAILS
from decision.measures.racing import FIRST_ROUND
from jackup.study.memory import diagram_size, makes_look_ups_again
from jackup.study.model import Study
from jackup.tuning.candidates import candidates_in
from simulators.clock import HOURS_PER_YEAR
from simulators.weather.generators import GENERATORS

# In the kernel.
_A_JOB, _A_LEDGER_ENTRY, _A_RUN = 0.23e-6, 0.04e-6, 1.6e-6
_DEARER_A_UNIT, _DEARER_A_SITE = 0.04, 0.08  # as shares of a job's time, for each after the first
# In pricing and keeping the books.
_A_PERIOD_PRICED, _AN_ENTRY_PRICED, _A_PERIOD_BOOKED, _A_STAGE_OF_A_BATCH = 0.45e-6, 0.02e-6, 0.2e-6, 2e-3
# In making lifetimes, at each site.
_A_LIFETIME_DRAWN, _A_FAILURE_DRAWN, _AN_HOUR_GENERATED = 0.11e-3, 0.08e-6, 0.09e-6
_A_RECORD, _A_LOOK_UP, _A_GENERATOR, _A_STUDY_BUILT = 0.05, 3e-3, 0.6, 8e-3
# In solving. The sensitivity has an allowance of work.
_A_REVIEW_SOLVED, _A_CELL_SOLVED, _A_NOISE_VALUE, _MOST_ANALYSIS = 0.022, 0.2e-6, 0.06e-6, 9.0
_A_COST_ANALYSED = 0.7e-6

_BATCH_LIFETIMES, _BATCH_JOBS = 128, 3e5
_BACKLOGS_EXPLORED, _FIRST_EXPLORING = 1.4, 200
_YEARS_TO_MERGE = 7  # after which a run that switched has often met the state of one that did not
_SHARE_OF_A_SHIFT = 0.65  # that is left for work
_REFINEMENTS = 1  # most studies need none, and a few need four
_SURVIVING = 0.2  # the share of the candidates that are near rivals
_TRIAL_JOBS, _TRIAL_LIFETIMES = 1e6, (16, 512)
_LEADS_TRIED, _LAST_DATES_TRIED = 11, 1  # in whole lives


@dataclass(frozen=True)
class Seconds:
    """Of CPU on the reference machine, by how well threads can share them."""

    alone: float = 0
    pricing: float = 0
    kernel: float = 0

    def __add__(self, other: "Seconds") -> "Seconds":
        return Seconds(self.alone + other.alone, self.pricing + other.pricing, self.kernel + other.kernel)

    def __mul__(self, times: float) -> "Seconds":
        return Seconds(times * self.alone, times * self.pricing, times * self.kernel)


class Workload:
    """A life is one run through all the years that are left."""

    def __init__(self, study: Study, problem: Problem) -> None:
        self._study, self._problem, self._portfolio = study, problem, problem.portfolio
        timeline, rates = problem.timeline, problem.rates[0]
        self._stages, self._periods, self._rates = timeline.stages, len(timeline.period_years), len(rates)
        self._shares = np.diff(timeline.stage_years) / np.ptp(timeline.stage_years)
        by_task = self._portfolio.expected_jobs(timeline.stage_years[[0, -1]]).ravel()
        by_mode = by_task @ self._portfolio.task_modes
        self._jobs = float(by_task.sum() - by_mode.sum() + np.mean(rates @ by_mode))
        self._visits_a_job = float(np.average(self._visits(), weights=by_task + 1e-100))
        self._failures_drawn = float(by_mode.sum() * np.ceil(rates.max(initial=1)))
        self._cases = min(int(np.prod([len(node.states) for node in problem.uncertainties.values()])), 32)
        self._generated = sum(site.weather.model in GENERATORS for site in study.sites.values())

    def decide(self, *, analysis: bool = True) -> Seconds:
        solving = self._solving()
        analysing = min(0.3 + 2.5 * solving.alone, _MOST_ANALYSIS) * analysis
        analysing += self._study.lifetimes * self._cases * len(self._problem.strategies) * _A_COST_ANALYSED
        once, extension = self._advice(), self._study.life_extension
        longer = once * (1.3 + extension.years / self._periods) if extension else Seconds()
        return self._tuning() + once + longer + Seconds(analysing)

    def update(self, *, analysis: bool = True) -> Seconds:
        """It decides again at the log's own rate."""
        return self.decide(analysis=analysis) + self._advice() * (1 / self._rates)

    def simulate(self, strategy: str) -> Seconds:
        """Several sites are each run alone too."""
        lives = self._weather() + self._step(self._study.lifetimes, 1, DRAWS_FOR_TAILS, booked=3)
        is_shared = len(self._study.sites) > 1 and not self._study.today
        return self._tuning(strategy) + self._cut_offs(strategy) + lives * (1 + is_shared)

    def _advice(self) -> Seconds:
        """From the weather to the replay."""
        problem, lifetimes, strategies = self._problem, self._study.lifetimes, len(self._problem.strategies)
        # By stage, the strategies that can have come before it.
        before = np.array([1, *(mask.any(axis=0).sum() for mask in problem.allowed[:-1])])
        runs = 1 + (before - 1) * (_YEARS_TO_MERGE / np.diff(problem.timeline.stage_years)).clip(max=1)
        explored, policies = self._rates * strategies * float(runs @ self._shares), strategies + 3
        followed = min(self._rates, self._cases, 4 if problem.continuous else self._rates)
        total = self._weather() + self._cut_offs() + self._solving()
        table_draws, replay_draws = DRAWS_A_BLOCK, DRAWS_FOR_TAILS
        if problem.carries_a_backlog:
            table_draws, replay_draws = DRAWS_A_BLOCK // 2, DRAWS_A_BLOCK
            exploring = min(1 / 4 + 3 / 4 * _FIRST_EXPLORING / lifetimes, 1)
            explored *= 1 + (_BACKLOGS_EXPLORED - 1) * exploring
            checking = self._step(lifetimes, 1.7 * self._rates, table_draws)
            refining = self._step(lifetimes, 1.7 * self._rates * (1 + strategies), table_draws)
            total += checking + (checking + refining + self._solving() * 0.5) * _REFINEMENTS
        replayed = followed * (len(problem.fixed_strategies) + 1)
        total += self._step(lifetimes, explored, table_draws, price_sets=len(problem.price_sets[0]))
        return total + self._step(lifetimes, replayed, replay_draws, booked=policies * self._cases)

    def _step(
        self, lifetimes: float, lives: float, draws: int = 0, *, booked: int = 0, price_sets: int = 1
    ) -> Seconds:
        """Some `lives` for each lifetime, and the yearly accounts of `booked` cases. Ranges have `draws` a block."""
        portfolio, sites = self._portfolio, len(self._portfolio.sites)
        entries = self._periods * (len(portfolio.tasks) + len(portfolio.units))
        a_job = _A_JOB * (1 + _DEARER_A_UNIT * (len(portfolio.units) - 1) + _DEARER_A_SITE * (sites - 1))
        kernel = lives * (
            self._jobs * self._visits_a_job * a_job + entries * _A_LEDGER_ENTRY + self._stages * _A_RUN
        )
        kernel += self._generated * (self._study.life_years + 1) * HOURS_PER_YEAR * _AN_HOUR_GENERATED
        priced = self._periods * _A_PERIOD_PRICED * (1 + price_sets / 50) + entries * _AN_ENTRY_PRICED
        pricing = lives * priced + booked * self._periods * _A_PERIOD_BOOKED
        pricing += sites * _A_LIFETIME_DRAWN + self._failures_drawn * _A_FAILURE_DRAWN
        size = min(_BATCH_JOBS / (lives * self._jobs + 1), 8 / sites if self._generated else _BATCH_LIFETIMES)
        batches, a_batch = lifetimes / max(size, 1), self._stages * _A_STAGE_OF_A_BATCH
        if self._study.ranges and draws:
            batches = max(batches, lifetimes // BLOCK * draws + min(lifetimes % BLOCK, draws))
            a_batch += _A_STUDY_BUILT + makes_look_ups_again(self._study) * self._look_ups()
        return Seconds(0, lifetimes * pricing + max(batches, 1) * a_batch, lifetimes * kernel)

    def _visits(self) -> list[float]:
        """By task. A crew comes back shift after shift, and each visit is as much work for the kernel as a job."""
        portfolio = self._portfolio
        on_site = _SHARE_OF_A_SHIFT * (portfolio.shift_hours[1] - portfolio.shift_hours[0])
        return [
            max(task.work.hours / on_site, 1) if portfolio.vessels[task.work.vessel[0]].type == "crew" else 1
            for task in portfolio.tasks
        ]

    def _look_ups(self) -> float:
        portfolio = self._portfolio
        return len(portfolio.sites) * (len(portfolio.windows) + len(portfolio.vessels)) * _A_LOOK_UP

    def _weather(self) -> Seconds:
        return Seconds(len(self._study.sites) * _A_RECORD + self._generated * _A_GENERATOR + self._look_ups())

    def _solving(self) -> Seconds:
        size = diagram_size(self._study, self._failures_drawn, self._stages)
        return Seconds(
            self._stages * _A_REVIEW_SOLVED + size.cells * _A_CELL_SOLVED + size.noise * _A_NOISE_VALUE
        )

    def _tuning(self, only: str | None = None) -> Seconds:
        """All candidates run the first round, and a few near rivals run on to the end."""
        total, lifetimes = Seconds(), max(self._study.lifetimes, FIRST_ROUND)
        lives = min(self._rates, 4) if self._problem.continuous else min(self._rates, self._cases)
        for name, candidates in candidates_in(self._study).items():
            if only in (None, name):
                each = (
                    self._step(FIRST_ROUND, lives, DRAWS_A_BLOCK)
                    + self._cut_offs(name)
                    + Seconds(_A_STUDY_BUILT)
                )
                rival = self._step(lifetimes / 2, lives, DRAWS_A_BLOCK)
                total += each * len(candidates) + rival * max(_SURVIVING * len(candidates), 2)
        return total

    def _cut_offs(self, only: str | None = None) -> Seconds:
        """The trials that settle when warnings are acted on, and when repairs stop."""
        total, lifetimes = Seconds(), float(np.clip(_TRIAL_JOBS / (self._jobs + 1), *_TRIAL_LIFETIMES))
        for name, strategy in self._study.strategies.items():
            is_open = bool(strategy.monitoring and strategy.monitoring.act_days_ahead is None)
            lives = _LEADS_TRIED * is_open + _LAST_DATES_TRIED * strategy.repair_while_it_pays
            if lives and only in (None, name):
                total += self._step(lifetimes, lives)
        return total
