"""The result of `decide`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from decision.analysis.contracts import FrameworkVerdict, Verdict
from decision.analysis.ranges import RangeEffect, WeatherRecord
from decision.analysis.risk import Risk
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from jackup.commands.decide import frames
from jackup.commands.decide.files import save_decision
from jackup.commands.decide.repricing import Repriced, repriced
from jackup.commands.decide.stored.decision import DECISION_NAMES, Recommendation, StoredDecision
from jackup.commands.decide.stored.extras import DecisionExtras, DecisionFile, decision_extras
from jackup.commands.decide.stored.safety import CvarLimit
from jackup.commands.decide.stored.sensitivity import Variables
from jackup.commands.decide.stored.today import StoredToday
from jackup.commands.decide.workings import Workings
from jackup.reporting.budget.extension import ExtensionVerdict
from jackup.reporting.budget.insurance import Payback
from jackup.reporting.budget.stored import CashBudget, Margin
from jackup.reporting.reading import parsed
from jackup.reporting.result import ReportedResult
from jackup.reporting.terms import LastRepair
from jackup.study.saved.cost_tables import as_frame
from jackup.tuning.saved import naming_terms

if TYPE_CHECKING:
    from jackup.reporting.parts import Document


@dataclass(frozen=True, eq=False)
class Decision(ReportedResult):
    """The best strategy for each review, what it costs and how bad it can get.

    Money is in the study's currency, over the rest of life, discounted to the first review.

    Attributes:
        recommendation: The choice now: `strategy`, `expected_cost`, `probability_best`, `runner_up`, `lead` and
            `certainty_equivalent`.
        first_choices: By strategy: `mean` and `standard_error` of the cost, if later choices are optimal.
        fixed_strategies: The same, if the strategy is never changed.
        best_fixed: Of those that can be kept for life. With a risk tolerance, by certainty equivalent.
        switching_saves: Against `best_fixed`, in mean cost.
        policy: The rules: `year`, `previous`, `when`, `strategy` and `probability`.
        policy_cost: By the cost tables, without the switches that sampling can't support.
        scenarios: `states`, `probability`, and the `mean` and `standard_error` of the cost.
        risk: Of the advised policy: `cost`, `p10`, `p50`, `p90`, `var95`, `cvar95` and more.
        outcomes: Risk, costs by kind and availability: of the policy, and then of each fixed strategy.
        policy_frontier: The efficient policies, from the cheapest to the safest: `expected_cost`, `cvar95`, and
            what each step costs and buys.
        cvar_limit: With `max_cvar95`: whether it is `met`, `confirmed_cvar95`, `extra_cost` and more.
        cash_flow: The policy's, undiscounted, by year. Empty if nothing was simulated.
        cash_budget: Its `years` and `five_years`, each with `spend` and `lost_revenue`, in money of the day.
        margin: Revenue less cost: `mean` and `standard_error`. Like `cash_budget`, None if nothing was simulated.
        life_extension: If the study asks: whether more years pay, the `margin_change` and `probability_pays`.
        information: By uncertainty: the value of knowing it now, and the chance that it changes the choice.
        ranges: For each of the study's: its `share_of_spread` and the `value_of_knowing` it now.
        weather_record: The `standard_deviation` of the expected cost over bootstraps of the record's years.
        tornado: By input: its value, the cost and the first choice at each end. Empty without `analysis`.
        break_evens: By input: the value at which the first choice flips, and the choice on each side.
        contracts: By strategy: whether its contract is worth the fee, and when to leave it.
        frameworks: By strategy: the same for its framework, with the `break_even_retainer`.
        insurance: By insured strategy, kept for life: `premiums`, `claims` and `claims_per_premium`.
        act_days_ahead: By strategy with monitoring: how long before a failure its warning is acted on. At 0, none is.
        last_repairs: By strategy with `repair_while_it_pays`: the last `year` and `date` for each `site` and `mode`.
        tuned: By strategy with `best_of` terms: the `terms` chosen, and how far `behind` the `runners_up` are.
        cost_tables: The mean cost of each stage, by scenario, previous strategy and strategy.
        today: For a farm that is running: its `date`, the `current` strategy, the `action` (stay, switch or
            choose) and its `saving`. Otherwise None.
        warnings: What the reader must know before relying on the result.

    Examples:
        >>> import jackup
        >>> decision = jackup.decide(jackup.load_study(), lifetimes=8, analysis=False)
        >>> decision.fixed_strategies["mean"].idxmin() == decision.best_fixed
        True
        >>> decision.save("results", report=False)
        ()
    """

    _NAMES = DECISION_NAMES

    recommendation: Recommendation
    first_choices: pd.DataFrame
    fixed_strategies: pd.DataFrame
    best_fixed: str | None
    switching_saves: Estimate | None
    policy: pd.DataFrame
    policy_cost: Estimate
    scenarios: pd.DataFrame
    risk: Risk
    outcomes: pd.DataFrame
    policy_frontier: pd.DataFrame
    cvar_limit: CvarLimit | None
    cash_flow: pd.DataFrame
    cash_budget: CashBudget | None
    margin: Margin | None
    life_extension: ExtensionVerdict | None
    information: pd.DataFrame
    ranges: Mapping[str, RangeEffect]
    weather_record: WeatherRecord | None
    tornado: pd.DataFrame
    break_evens: pd.DataFrame
    contracts: Mapping[str, Verdict]
    frameworks: Mapping[str, FrameworkVerdict]
    insurance: Mapping[str, Payback]
    act_days_ahead: Mapping[str, float]
    last_repairs: Mapping[str, list[LastRepair]]
    cost_tables: pd.DataFrame
    today: StoredToday | None
    warnings: tuple[str, ...]
    _workings: Workings = field(repr=False)
    _stored: StoredDecision = field(repr=False)
    tuned: Mapping[str, Tuned] = field(default_factory=dict)

    def save(self, folder: str | os.PathLike[str] = "results", *, report: bool = True) -> tuple[str, ...]:
        """Write results.json, cost_tables.csv, diagram.xdsl and the report. They appear whole or not at all.

        Args:
            folder: Where to write. It is made if it doesn't exist, and its other files stay.
            report: Without it, nothing is drawn, and an earlier run's report is removed.

        Returns:
            Notes on anything that the files leave out.

        Raises:
            InputError: The folder can't be written, or a file would overwrite one of the inputs.
        """
        return save_decision(self._workings, self.cost_tables, self._files(report=report), Path(folder))

    def reprice(
        self,
        factors: Mapping[str, float] | None = None,
        *,
        discount_rate: float | None = None,
        inflation: float | None = None,
        beliefs: Mapping[str, Mapping[str, float]] | None = None,
    ) -> Repriced:
        """Solve the decision again at other prices and beliefs, with no new simulation.

        With no arguments, the result's `inputs` lists what this study lets be moved.

        Args:
            factors: From 0.25 to 4, on the study's prices, by name: `electricity_price`, `day_rates`,
                `vessel_value`, `mobilisation`, `parts`, `fees`, `retainer` and others.
            discount_rate: In place of the study's.
            inflation: Likewise. It matters only where a price doesn't follow it.
            beliefs: Chances as of today, by uncertainty and state. The other states share the rest in proportion.

        Returns:
            The choice, the policy and their cost, and where each input would flip the choice.

        Raises:
            InputError: A name is unknown or a value is out of range, or prices are given for a decision that was
                made without `analysis` or from `tables`.

        Examples:
            >>> import jackup
            >>> decision = jackup.decide(jackup.load_study(), lifetimes=8)
            >>> moved = decision.reprice({"day_rates": 0.5}, beliefs={"failure_rate": {"improved": 0.9}})
            >>> decision.recommendation.strategy, moved.strategy
            ('purchase', 'fix_on_fail')
        """
        rates = {"discount_rate": discount_rate, "inflation": inflation}
        return repriced(self._workings, self._variables, factors or {}, rates, beliefs or {})

    @cached_property
    def _variables(self) -> Variables:
        return Variables(self._workings)

    def _json(self) -> dict[str, Any]:
        return self._stored._asdict()

    def _extras(self) -> DecisionExtras:
        logs = self._workings.today.log_files
        return decision_extras("decide", self._workings, self._stored, self.warnings, logs)

    def _document(self, content: dict[str, Any]) -> "Document":
        from jackup.commands.decide.report.document import decision_document

        return decision_document(parsed(DecisionFile, content))


def workings_of(decision: Decision | Repriced) -> Workings:
    """For the app and other commands. An attribute would be a public name, which no release could change."""
    return decision._workings


def stored_of(decision: Decision) -> StoredDecision:
    return decision._stored


def decision_of(workings: Workings, stored: StoredDecision) -> Decision:
    is_averse = bool(workings.study.risk_tolerance)
    return Decision(
        recommendation=stored.recommendation,
        first_choices=frames.costs(stored.first_choices, is_averse=is_averse),
        fixed_strategies=frames.costs(stored.fixed_strategies, is_averse=is_averse),
        best_fixed=stored.best_fixed,
        switching_saves=stored.switching_saves,
        policy=frames.policy(stored.policy),
        policy_cost=stored.policy_cost,
        scenarios=frames.scenarios(stored),
        risk=stored.risk,
        outcomes=frames.outcomes(stored),
        policy_frontier=frames.policy_frontier(stored),
        cvar_limit=stored.cvar_limit,
        cash_flow=frames.cash_flow(stored),
        cash_budget=stored.cash_budget,
        margin=stored.margin,
        life_extension=stored.life_extension,
        information=frames.information(stored),
        ranges=stored.ranges,
        weather_record=stored.weather_record,
        tornado=frames.tornado(stored),
        break_evens=frames.break_evens(stored),
        contracts=stored.contracts,
        frameworks=stored.frameworks,
        insurance=stored.insurance or {},
        act_days_ahead=stored.act_days_ahead,
        last_repairs=stored.last_repairs,
        cost_tables=naming_terms(as_frame(workings.process.problem, workings.tables), workings.tuned),
        tuned=workings.tuned,
        today=stored.today,
        warnings=tuple(stored.warnings),
        _workings=workings,
        _stored=stored,
    )
