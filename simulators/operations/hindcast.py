"""Running failures that have happened through a strategy, to see how things would stand at a review."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from simulators.clock import HOURS_PER_DAY
from simulators.operations.kernel import records
from simulators.operations.kernel.records import HOUR, NEVER
from simulators.operations.portfolio import Portfolio
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.simulator import Simulator, runs_of
from simulators.operations.tasks import FailureMode
from simulators.operations.timeline import Start, Timeline

WEATHERS = 25
_SEED = 0  # how things stand today shouldn't change with the seed of the future

Failure = tuple[int, int]  # a task and an hour
Orders = tuple[tuple[int, int], ...]  # as `Start.orders`


@dataclass(frozen=True)
class Standing:
    waiting: frozenset[int]  # the places of the failures whose repair isn't finished
    orders: Orders  # the spot vessels on order or on hire
    come_and_gone: (
        Orders  # those that were ordered and have left since, as if their minimum hire were just over
    )


class Hindcast:
    """A strategy, kept from commissioning until the first review of `timeline`."""

    def __init__(
        self, portfolio: Portfolio, weather: PortfolioWeather, timeline: Timeline, strategy: int
    ) -> None:
        self._hour, self._strategy = timeline.start_hour, strategy
        portfolio, life = _with_given_failures(portfolio), replace(timeline, review_hours=(0,))
        self._simulator = Simulator(
            portfolio, weather, np.ones((1, len(portfolio.modes))), life, Start(), _SEED
        )
        hires = enumerate(map(portfolio.plans[strategy].hire_of, portfolio.units))
        self._minimum_hours = {
            unit: round(hire.terms.min_days * HOURS_PER_DAY)
            for unit, hire in hires
            if hire and hire.terms.rule == records.SPOT
        }

    def outcomes(self, failures: Sequence[Failure]) -> list[Standing]:
        """One for each weather. The failures must be in order of time, and before the review."""
        placed, size = self._placed(failures), self._simulator.batch_size(1)
        batches = (range(first, min(first + size, WEATHERS)) for first in range(0, WEATHERS, size))
        return [outcome for batch in batches for outcome in self._run(placed, batch)]

    def orders_for(self, waiting: Sequence[Failure]) -> Orders:
        """The vessels that these would have had ordered. They still wait, so one that is overdue is there."""
        ordered = [tuple(sorted(each.orders + each.come_and_gone)) for each in self.outcomes(waiting)]
        return sorted(ordered)[len(ordered) // 2]

    def _placed(self, failures: Sequence[Failure]) -> np.ndarray:
        """Each task's failures go round its site's turbines, so that one seldom meets the job of another."""
        portfolio = self._simulator.portfolio
        turbines = [cycle(portfolio.typical_assets(task)) for task in portfolio.tasks]
        return np.array([(hour, next(turbines[task]), task, 0) for task, hour in failures], records.FAILURE)

    def _run(self, placed: np.ndarray, batch: range) -> Iterator[Standing]:
        simulator, lives = self._simulator, np.arange(len(batch))
        histories = simulator.histories(batch)._replace(
            failures=np.tile(placed, len(batch)), failures_from=np.arange(len(batch) + 1) * len(placed)
        )
        runs, state = (
            runs_of(lives, 0, records.NO_STRATEGY, self._strategy),
            simulator.first_state(len(batch)),
        )
        ledger = simulator.run_until(histories, self._hour, runs, state)
        latest = {pair: place for place, pair in enumerate(placed[["task", "turbine"]].tolist())}
        for life in lives:
            jobs = state.jobs[life, : state.tallies["jobs"][life, 0]]
            failed = jobs[jobs["struck"] != 0][["task", "turbine"]].tolist()
            call_outs = ledger.units["call_outs"][life].sum(axis=0)
            orders, gone = [], []
            for number, minimum in self._minimum_hours.items():
                unit = state.units[life, number]
                if unit["arrives"] != NEVER:
                    orders.append((number, -(-int(unit["arrives"]) // HOUR)))
                elif unit["on_hire"]:
                    orders.append((number, int(unit["committed_until"]) // HOUR - minimum))
                elif call_outs[number]:
                    gone.append((number, self._hour - minimum))
            yield Standing(frozenset(latest[pair] for pair in failed), tuple(orders), tuple(gone))


def typical(outcomes: Sequence[Standing]) -> Standing:
    """Of those with the median number waiting and the commonest such set, the one with the middle arrivals."""
    median = sorted(len(each.waiting) for each in outcomes)[len(outcomes) // 2]
    [(waiting, _)] = Counter(each.waiting for each in outcomes if len(each.waiting) == median).most_common(1)
    alike = sorted((each for each in outcomes if each.waiting == waiting), key=lambda each: each.orders)
    return alike[len(alike) // 2]


def _with_given_failures(portfolio: Portfolio) -> Portfolio:
    """No failure is drawn or foreseen. Nor does one stop its turbine, which would hide the next that is given."""

    def given(mode: FailureMode) -> FailureMode:
        loss = mode.output_lost if mode.is_grid else 0.5  # the grid's decides how soon a vessel is called
        return mode.model_copy(update={"rate": 0, "life_curve": None, "output_lost": loss})

    sites = [
        replace(site, failures={name: given(mode) for name, mode in site.failures.items()})
        for site in portfolio.sites
    ]
    return replace(portfolio, sites=sites, plans=[replace(plan, monitoring=None) for plan in portfolio.plans])
