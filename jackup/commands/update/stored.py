"""The keys of an update's results.json. docs/reference/update.md explains them."""

import math
from collections.abc import Mapping
from dataclasses import field
from datetime import date
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from decision.beliefs.evidence import Comparison, count_band
from decision.beliefs.factor_summary import FactorEstimate, expected_so_far, most_moved
from decision.measures.estimates import Estimate
from jackup.commands.decide.stored.decision import StoredDecision
from jackup.commands.decide.stored.extras import DecisionExtras
from jackup.commands.decide.stored.today import Action
from jackup.readers.logs.columns import column_words
from jackup.reporting.stored import Chance, Heading, Series, Stored
from jackup.today.farm import DownSource, VesselOrdered
from jackup.today.situation import WeighedLog
from jackup.words import counted, listed
from simulators.inputs import FloatArray

MOST_LINES = 5
_AGES_DRAWN = 120
_MOST_PARTS = 12
_NOTABLE_SHARE = 0.25  # of the saving


class AtLoggedRate(NamedTuple):
    """The decision if the log's own rate were true. `factor` is over all the modes whose rate is uncertain."""

    factor: float
    action: Action
    strategy: str
    saving: Estimate | None


class Belief(NamedTuple):
    uncertainty: str
    state: str
    prior: float
    posterior: float


class RowLeftOut(Stored):
    line: int
    reason: str


class StoredUpdate(Heading):
    since: date
    as_of: date
    failures: int
    failures_by_mode: dict[str, int]
    failures_by_site: dict[str, int] = field(default_factory=dict)
    site_warning: str | None = None
    expected_failures: list[Comparison]
    prior: dict[str, dict[str, Chance]]
    posterior: dict[str, dict[str, Chance]]
    factors: list[FactorEstimate] = field(default_factory=list)
    left_out: list[RowLeftOut]
    turbines_down: int
    turbines_down_source: DownSource | None = None
    vessels_ordered: list[VesselOrdered] = field(default_factory=list)
    current: str | None
    action: Action
    saving: Estimate | None
    at_logged_rate: AtLoggedRate | None = None
    decision: StoredDecision
    warnings: list[str]
    columns: dict[str, str] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)

    @property
    def beliefs(self) -> list[Belief]:
        return [
            Belief(name, state, before, self.posterior[name][state])
            for name, states in self.prior.items()
            for state, before in states.items()
        ]

    @property
    def uncertain_modes(self) -> list[str]:
        scaled = {mode for each in self.expected_failures if each.uncertainty for mode in each.modes}
        return [mode for mode in self.failures_by_mode if mode in scaled]

    @property
    def differs_at_logged_rate(self) -> bool:
        """In the strategy; or in the saving, by over a quarter and by more than sampling could explain."""
        if (logged := self.at_logged_rate) is None:
            return False
        if logged.strategy != self.decision.recommendation.strategy:
            return True
        if logged.saving is None or self.saving is None:
            return False
        error = math.hypot(logged.saving.standard_error, self.saving.standard_error)
        gap = Estimate(abs(logged.saving.mean - self.saving.mean), error)
        return gap.is_clearly_positive and gap.mean > _NOTABLE_SHARE * abs(self.saving.mean)

    @property
    def log_words(self) -> list[str]:
        by_mode = listed(f"{mode} {seen:,}" for mode, seen in self.failures_by_mode.items())
        words = [f"By mode: {by_mode}."] * (len(self.failures_by_mode) > 1)
        if by_site := listed(f"{site} {seen:,}" for site, seen in self.failures_by_site.items()):
            words.append(f"By site: {by_site}.")
        words += column_words(self.columns, self.unused_columns)
        is_inferred = self.turbines_down_source == "inferred"
        if self.turbines_down or is_inferred:
            how = ", inferred from the dates of failure. Give --down to override that" * is_inferred
            words.append(f"Still down: {counted(self.turbines_down, 'turbine')}{how}.")
        if ordered := "; ".join(each.words for each in self.vessels_ordered):
            words.append(f"Taken as already ordered under {self.current}, with mobilisation paid: {ordered}.")
        return words

    def _asdict(self) -> dict[str, Any]:
        return vars(self) | {"since": self.since.isoformat(), "as_of": self.as_of.isoformat()}


class ExpectedCount(Stored):
    mean: Series
    low: Series
    high: Series


class RunningCount(Stored):
    """The failures seen by each age, and what each state would have led one to expect."""

    ages: Series
    seen: Series
    expected: Annotated[dict[str, ExpectedCount], Field(min_length=1, max_length=MOST_LINES)]


class PartCount(ExpectedCount):
    """The same for what has a factor of its own, under the prior."""

    label: str
    ages: Series
    seen: Series


class UpdateExtras(DecisionExtras):
    log: RunningCount
    parts: Annotated[list[PartCount], Field(max_length=_MOST_PARTS)] = field(default_factory=list)


class UpdateFile(StoredUpdate):
    report: UpdateExtras


def running_count(log: WeighedLog, factors: Mapping[str, FloatArray]) -> RunningCount:
    """`factors` are those of the states, by the label of a line and then by mode."""
    exposure, events, modes = log.found.exposure, log.found.log.events, list(log.seen)
    ages = np.linspace(exposure.since, exposure.until, _AGES_DRAWN)
    by_line = np.array(list(factors.values()))
    means = np.transpose([exposure.by_state(modes, by_line, age) @ log.tally.weighed for age in ages])
    seen = np.searchsorted(np.sort(events["age"].to_numpy(float)), ages, side="right")
    expected = {}
    for (label, by_mode), mean in zip(factors.items(), means, strict=True):
        draws = mean[None]
        if log.factors:
            others, rng = dict(zip(modes, by_mode, strict=True)), np.random.default_rng(0)
            drawn = (
                expected_so_far(each, log.prior, ages, others).sum(axis=1) for each in log.factors.values()
            )
            draws = mean + np.sum(list(map(rng.permutation, drawn)), axis=0)
        mean, (low, high) = draws.mean(axis=0), count_band(draws)
        expected[label] = ExpectedCount(mean=mean.tolist(), low=low.tolist(), high=high.tolist())
    return RunningCount(ages=ages.tolist(), seen=[*seen[:-1].tolist(), len(events)], expected=expected)


def part_counts(log: WeighedLog) -> list[PartCount]:
    """Of the factors that moved most."""
    exposure, estimates, counts = log.found.exposure, iter(log.estimates), []
    ages, shown = (
        np.linspace(exposure.since, exposure.until, _AGES_DRAWN),
        most_moved(log.estimates)[:_MOST_PARTS],
    )
    for factor in log.factors.values():
        by_part = zip(
            factor.tally(ages)[0], expected_so_far(factor, log.prior, ages).swapaxes(0, 1), strict=True
        )
        for (seen, draws), estimate in zip(by_part, estimates, strict=False):
            if estimate in shown:
                lines = dict(
                    zip(("low", "high"), count_band(draws), strict=True),
                    mean=draws.mean(axis=0),
                    ages=ages,
                    seen=seen,
                )
                counts.append(
                    PartCount(label=estimate.words, **{key: line.tolist() for key, line in lines.items()})
                )
    return counts
