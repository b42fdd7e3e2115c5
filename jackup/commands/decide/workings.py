"""What a decision was made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from decision.analysis.safety import Safety
from decision.beliefs.learning import Process
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from decision.policy.advice import Advice, Adviser
from decision.policy.evaluation import Outcome
from decision.policy.rules import Row, policy_rows
from decision.tables.cost_tables import CostTables
from jackup.dates import Calendar
from jackup.reporting.terms import LastRepair
from jackup.study.model import Study
from jackup.today.situation import Situation
from jackup.words import listed


@dataclass(frozen=True, eq=False)
class Workings:
    study: Study
    process: Process
    adviser: Adviser
    advice: Advice
    tables: CostTables
    fingerprint: str
    today: Situation
    inputs: tuple[Path, ...]
    tables_file: Path | None
    precision: float | None = None
    act_days_ahead: Mapping[str, float] = field(default_factory=dict)
    last_repairs: Mapping[str, list[LastRepair]] = field(default_factory=dict)
    safety: Safety | None = None

    @property
    def failures_so_far(self) -> Mapping[str, int]:
        return self.today.failures_so_far

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.study.commissioned)

    tuned: Mapping[str, Tuned] = field(default_factory=dict)

    @cached_property
    def rows(self) -> list[Row]:
        return policy_rows(self.process, self.advice.advised, self.failures_so_far)

    @cached_property
    def count_labels(self) -> dict[str, str]:
        """The modes of each count that leaves some out. The others are simply of failures."""
        modes = {name: chain.group.modes for name, chain in self.process.chains.items()}
        return {
            name: listed(its) for name, its in modes.items() if len(its) < len(self.process.problem.modes)
        }

    @cached_property
    def strategies(self) -> list[str]:
        return list(self.study.strategies)

    @property
    def expected_cost(self) -> Estimate:
        """The headline: the optimum by the tables, unless the replay shows them to be wrong."""
        advice = self.advice
        return (
            advice.replay.mean.estimate() if advice.replay and advice.is_misjudged else self.cost(advice.best)
        )

    @property
    def without_limit(self) -> "Workings":
        return replace(self, advice=self.safety.unlimited) if self.safety else self

    @property
    def by_tables(self) -> "Workings":
        """For analyses that solve the diagram again, which knows no limit on CVaR, nor what a replay overruled."""
        advice = self.without_limit.advice
        return replace(
            self, advice=advice.by_tables or advice, tables=replace(self.tables, overruled_by=None)
        )

    def cost(self, outcome: Outcome) -> Estimate:
        return self.adviser.expected_cost(outcome).estimate()
