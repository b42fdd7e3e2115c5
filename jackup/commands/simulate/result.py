"""The result of `simulate`: its tables, its JSON, its files and its log of events."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from decision.analysis.ranges import RangeEffect, WeatherRecord, sources_of
from decision.analysis.risk import Risk, risk_of
from decision.costs.fixed_strategy import Lifetimes
from decision.costs.terms import KINDS
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from jackup.commands.simulate.stored import (
    SIMULATION_NAMES,
    Figures,
    SimulatedYear,
    SimulationFile,
    StockUse,
    StoredSimulation,
)
from jackup.errors import InputError
from jackup.readers.tables.cells import csv_safe
from jackup.reporting.budget.insurance import Payback, payback_of, underpriced
from jackup.reporting.budget.stored import CashBudget, Margin, cash_budget_of, margin_of
from jackup.reporting.reading import parsed
from jackup.reporting.result import ReportedResult
from jackup.reporting.stored import heading
from jackup.reporting.study import Extras, about_study
from jackup.reporting.terms import LastRepair, last_repairs
from jackup.results import Files
from jackup.study.model import Study
from jackup.study.ranges.warnings import about_ranges
from jackup.study.setup import acting_leads, input_files
from jackup.today.facts import log_files
from simulators.operations.kernel import records
from simulators.operations.simulator import Simulator

if TYPE_CHECKING:
    from jackup.reporting.parts import Document

# The released order, and then any later kind. A strategy that is kept has no cost of switching.
_FIRST_KINDS = ("vessels", "parts", "technicians", "fees", "refunds", "lost_revenue")
_KINDS = {"cost": "total"} | {kind: kind for kind in (*_FIRST_KINDS, *KINDS) if kind != "switching"}
_QUANTITIES = (
    "failures",
    "repairs",
    "services",
    "overdue_services",
    "call_outs",
    "hire_days",
    "hours_down",
    "lost_mwh",
    "grid_lost_mwh",
    "grid_hours_out",
)


@dataclass(frozen=True, eq=False)
class Simulation(ReportedResult):
    """One strategy, kept for life in one scenario.

    Figures are over the whole life, or its rest from `today`. Money is discounted to their start. The first five
    tables have the columns `mean` and `standard_error`, and the `by_` tables have those for each figure.

    Attributes:
        strategy: Its name.
        states: The states that were given, by uncertainty.
        availability: By `time` and by `energy`, as fractions.
        cost: The `total`, and by kind.
        cost_per_mwh: The `total`, and `direct`, which leaves out lost revenue. Energy is discounted too.
        quantities: Failures, repairs, services, call-outs, days of hire, hours down and energy lost.
        downtime_hours: Turbine-hours, by cause.
        by_year: For each study year.
        by_mode: For each failure mode and service.
        by_vessel: For each vessel.
        by_site: For each site.
        sharing_saves: With several sites: against each having its own vessels and technicians.
        act_days_ahead: With monitoring: how long before a failure its warning is acted on. At 0, none is.
        spares: By failure mode with a stock: `served_from_stock`, the share of its jobs, and its `standard_error`.
        last_repairs: With `repair_while_it_pays`: the last `year` and `date` for each `site` and `mode`.
        charter_out_income: If the study charters out: what that earns. It is already taken off `vessels`.
        grid_loss: With cables or substations: the share of the possible energy that they lose.
        insurance: If it is insured: its `premiums` and `claims`, which are among the `fees` and the `refunds`.
        risk: The distribution of the total cost in this scenario: `p10`, `p50`, `p90`, `cvar95` and more.
        ranges: For each of the study's, its `share_of_spread`.
        weather_record: The `standard_deviation` of the expected cost over bootstraps of the record's years.
        tuned: If the strategy has `best_of` terms, under its name: what was chosen, as `decide` chooses it.
        cash_budget: Its `years` and `five_years`, each with `spend` and `lost_revenue`, in money of the day.
        margin: Revenue less cost: `mean` and `standard_error`.
        warnings: What the reader must know before relying on the result.

    Examples:
        >>> import jackup
        >>> result = jackup.simulate(jackup.load_study(), "purchase", lifetimes=2)
        >>> list(result.availability.index)
        ['time', 'energy']
        >>> list(result.events().columns)
        ['hour', 'year', 'time', 'event', 'site', 'turbine', 'task', 'vessel']
    """

    _NAMES = SIMULATION_NAMES

    strategy: str
    states: Mapping[str, str]
    availability: pd.DataFrame
    cost: pd.DataFrame
    cost_per_mwh: pd.DataFrame
    quantities: pd.DataFrame
    downtime_hours: pd.DataFrame
    by_year: pd.DataFrame
    by_mode: pd.DataFrame
    by_vessel: pd.DataFrame
    by_site: pd.DataFrame
    sharing_saves: Estimate | None
    act_days_ahead: float | None
    spares: Mapping[str, StockUse]
    last_repairs: list[LastRepair] | None
    risk: Risk
    ranges: Mapping[str, RangeEffect]
    weather_record: WeatherRecord | None
    warnings: tuple[str, ...]
    _study: Study = field(repr=False)
    _simulator: Simulator = field(repr=False)
    charter_out_income: Estimate | None = None
    grid_loss: Estimate | None = None
    insurance: Payback | None = None
    cash_budget: CashBudget | None = None
    margin: Margin | None = None
    tuned: Mapping[str, Tuned] = field(default_factory=dict)

    def events(self, lifetime: int = 0) -> pd.DataFrame:
        """What happened in one of the lifetimes, in order.

        Args:
            lifetime: Its number, from 0.

        Returns:
            A row for each event: `hour`, `year`, `time`, `event`, `site`, `turbine`, `task` and `vessel`.
            For the grid's work, `turbine` is the number of the cable or substation.

        Raises:
            InputError: There is no such lifetime.
        """
        if not 0 <= lifetime < self._study.lifetimes:
            raise InputError(
                f"lifetime {lifetime}: there is none such. Give 0 to {self._study.lifetimes - 1}."
            )
        simulator, portfolio = self._simulator, self._simulator.portfolio
        strategy = list(self._study.strategies).index(self.strategy)
        events = simulator.events(lifetime, [strategy] * simulator.timeline.stages)
        firsts = np.array([portfolio.assets_of(task).start for task in portfolio.tasks])
        several = {name for name, number in portfolio.units if number}
        # The model's years have no 29 February, so times are shown in one that has none.
        minutes = (events["time"] + simulator.timeline.first_day * records.DAY) % records.YEAR
        return pd.DataFrame(
            {
                "hour": events["time"] / records.HOUR,
                "year": events["time"] // records.YEAR,
                "time": (pd.Timestamp("2001-01-01") + pd.to_timedelta(minutes, "min")).strftime(
                    "%d %b %H:%M"
                ),
                "event": _named(records.EVENTS, events["kind"]),
                "site": _named([site.name for site in portfolio.sites], events["site"]),
                "turbine": pd.Series(events["turbine"] - firsts[events["task"]] + 1, dtype="Int64").where(
                    events["turbine"] >= 0
                ),
                "task": _named([task.name for task in portfolio.tasks], events["task"]),
                "vessel": _named(
                    [f"{name} {n + 1}" if name in several else name for name, n in portfolio.units],
                    events["unit"],
                ),
            }
        )

    def save(
        self,
        folder: str | os.PathLike[str] = "results",
        *,
        events: str | os.PathLike[str] | None = None,
        report: bool = True,
    ) -> None:
        """Write simulation.json and, with `report`, simulation.html, simulation.xlsx and figures/.

        Args:
            folder: Where to write. It is made if it doesn't exist, and its other files stay.
            events: A CSV file for the events of the first lifetime.
            report: Without it, nothing is drawn, and an earlier run's report is removed.

        Raises:
            InputError: The folder can't be written, or a file would overwrite one of the inputs.
        """
        files = self._files(report=report)._replace(inputs=input_files(self._study))
        if events is not None:
            log = self.events()
            for column in ("site", "task", "vessel"):
                log[column] = log[column].map(csv_safe, na_action="ignore")
            content = log.to_csv(index=False, lineterminator="\n", float_format="%.3f").encode("utf-8-sig")
            Files({Path(events).name: content}, inputs=files.inputs).write(Path(events).parent)
        files.write(folder)

    def _json(self) -> dict[str, Any]:
        return self._stored()._asdict()

    def _stored(self) -> StoredSimulation:
        return StoredSimulation(
            **heading(self._study),
            strategy=self.strategy,
            states=dict(self.states),
            availability=_figures(self.availability),
            cost=_figures(self.cost),
            cost_per_mwh=_figures(self.cost_per_mwh),
            quantities=_figures(self.quantities),
            downtime_hours=_figures(self.downtime_hours),
            by_year=[SimulatedYear(year=year, figures=its) for year, its in _by_item(self.by_year).items()],
            by_mode=_by_item(self.by_mode),
            by_vessel=_by_item(self.by_vessel),
            by_site=_by_item(self.by_site),
            sharing_saves=self.sharing_saves,
            act_days_ahead=self.act_days_ahead,
            spares=dict(self.spares),
            last_repairs=self.last_repairs,
            insurance=self.insurance,
            charter_out_income=self.charter_out_income,
            grid_loss=self.grid_loss,
            risk=self.risk,
            ranges=dict(self.ranges),
            weather_record=self.weather_record,
            from_year=self._simulator.timeline.year(0),
            tuned=dict(self.tuned) or None,
            cash_budget=self.cash_budget,
            margin=self.margin,
            warnings=list(self.warnings),
        )

    def _extras(self) -> Extras:
        return Extras(kind="simulate", study=about_study(self._study, self.warnings, log_files(self._study)))

    def _document(self, content: dict[str, Any]) -> "Document":
        from jackup.commands.simulate.report.document import simulation_document

        return simulation_document(parsed(SimulationFile, content))


def simulation_of(
    study: Study,
    strategy: str,
    states: Mapping[str, str],
    lives: Lifetimes,
    simulator: Simulator,
    sharing_saves: Estimate | None,
    warnings: list[str],
) -> Simulation:
    def table(breakdown: str) -> pd.DataFrame:
        columns = {
            (name, statistic): getattr(figure, statistic)
            for (kind, name), figure in lives.figures.items()
            for statistic in Estimate._fields
            if kind == breakdown
        }
        return pd.DataFrame(columns, index=pd.Index(lives.items[breakdown], name=breakdown))

    life = table("life").iloc[0].unstack()
    totals = _figures(life)
    downtime = table("cause")[["hours_down"]].droplevel(0, axis=1)
    tows = not simulator.portfolio.tugs.keys().isdisjoint(study.strategies[strategy].vessels)
    arises = {"abandoned": study.strategies[strategy].repair_while_it_pays, "berth": tows, "towing": tows}

    def rows(names: Mapping[str, str]) -> pd.DataFrame:
        return life.loc[list(names)].rename(names)

    is_drawn = any(site.weather.uncertain for site in study.sites.values())
    ranges, record = sources_of([lives.costs], lives.circumstances, record_is_drawn=is_drawn)
    insurance = None
    if study.strategies[strategy].insurance:
        insurance = payback_of(totals["premiums"], totals["claims"])
        warnings = [
            *warnings,
            *underpriced({strategy: insurance}, study.currency, simulator.portfolio, simulator.start),
        ]
    return Simulation(
        insurance=insurance,
        strategy=strategy,
        states=states,
        availability=rows({"time_availability": "time", "energy_availability": "energy"}),
        cost=rows(_KINDS | {kind: kind for kind in ("switching",) if kind in life.index}),
        cost_per_mwh=rows({"cost_per_mwh": "total", "direct_cost_per_mwh": "direct"}),
        quantities=life.loc[[name for name in _QUANTITIES if name in life.index]],
        downtime_hours=downtime.drop([cause for cause, does in arises.items() if not does]),
        by_year=table("year"),
        by_mode=table("mode"),
        by_vessel=table("vessel"),
        by_site=table("site"),
        sharing_saves=sharing_saves,
        act_days_ahead=acting_leads(study, simulator).get(strategy),
        spares=_stock_use(lives, {*study.strategies[strategy].spares, *dict(simulator.start.stock)}),
        last_repairs=last_repairs(study.strategies, simulator.portfolio, study.commissioned).get(strategy),
        risk=risk_of(lives.costs, "replay", _figures(life)["cost"], study.risk_tolerance, study.budget),
        ranges=ranges,
        weather_record=record,
        warnings=(*warnings, *about_ranges(study, ranges)),
        cash_budget=cash_budget_of(lives.budget),
        margin=margin_of(totals["margin"], totals["cost"].mean, totals["lost_revenue"].mean),
        _study=study,
        _simulator=simulator,
        charter_out_income=totals.get("charter_out_income"),
        grid_loss=totals.get("grid_loss"),
    )


def _stock_use(lives: Lifetimes, stocked: set[str]) -> dict[str, StockUse]:
    """A stock of 0 may have no shelf, and serves no job."""
    shares = dict(
        zip(lives.items["shelf"], lives.figures["shelf", "served_from_stock"].estimates(), strict=False)
    )
    found = {str(mode): shares.get(mode, Estimate(0, 0)) for mode in lives.items["shelf"] if mode in stocked}
    return {
        mode: StockUse(served_from_stock=_known(share.mean), standard_error=_known(share.standard_error))
        for mode, share in found.items()
    }


def _known(value: float) -> float | None:
    return None if np.isnan(value) else value


def _figures(table: pd.DataFrame) -> Figures:
    return {name: Estimate(mean, error) for name, mean, error in table[list(Estimate._fields)].itertuples()}


def _by_item(table: pd.DataFrame) -> dict[Any, Figures]:
    rows: dict[Any, Any] = table.to_dict("index")
    return {
        item: {name: Estimate(row[name, "mean"], row[name, "standard_error"]) for name, _ in row}
        for item, row in rows.items()
    }


def _named(names: Sequence[str], numbers: np.ndarray) -> np.ndarray:
    """`records.NONE` picks the None at the end."""
    return np.array([*names, None], dtype=object)[numbers]
