"""The keys of simulation.json. docs/reference/commands.md explains them."""

from dataclasses import field
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from decision.analysis.ranges import RangeEffect, WeatherRecord
from decision.analysis.risk import Risk
from decision.measures.estimates import Estimate
from decision.measures.tuned import Tuned
from jackup.reporting.budget.insurance import Payback
from jackup.reporting.budget.stored import CashBudget, Margin
from jackup.reporting.costs.grid import grid_words
from jackup.reporting.ranges import span_words
from jackup.reporting.stored import FEW, SOME, Heading, ReportNames, Stored
from jackup.reporting.study import Extras
from jackup.reporting.terms import LastRepair, acting_words
from jackup.words import CAUSE_WORDS, listed, money, percent, saves

# `simulate` shares its folder with `decide`, so its files have other names.
_CHARTS = ("costs", "spread", "years", "modes", "sites", "availability", "downtime", "vessels", "cash_budget")
SIMULATION_NAMES = ReportNames(
    "simulation.json", "simulation.html", "simulation.xlsx", tuple(f"simulation_{name}" for name in _CHARTS)
)

Figures = dict[str, Estimate]


class SimulatedYear(Stored):
    """In the JSON, the figures stand beside the year."""

    year: int
    figures: Figures

    def _asdict(self) -> dict[str, Any]:
        return {"year": self.year, **self.figures}


def _year_fields(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    return given | {"figures": {key: value for key, value in given.items() if key != "year"}}


class StockUse(Stored):
    """The share of a mode's jobs that found a part on the shelf, with its error. Both are None if there was no job."""

    served_from_stock: float | None
    standard_error: float | None


class StoredSimulation(Heading):
    strategy: str
    states: dict[str, str]
    availability: Figures
    cost: Figures
    cost_per_mwh: Figures
    quantities: Figures
    downtime_hours: Annotated[Figures, Field(min_length=1, max_length=20)]
    by_year: Annotated[list[Annotated[SimulatedYear, BeforeValidator(_year_fields)]], SOME, FEW]
    by_mode: dict[str, Figures]
    by_vessel: dict[str, Figures]
    by_site: dict[str, Figures]
    sharing_saves: Estimate | None
    act_days_ahead: float | None = None
    spares: dict[str, StockUse] = field(default_factory=dict)
    last_repairs: list[LastRepair] | None = None
    insurance: Payback | None = None
    charter_out_income: Estimate | None = None
    grid_loss: Estimate | None = None
    risk: Risk | None = None
    ranges: dict[str, RangeEffect] = field(default_factory=dict)
    weather_record: WeatherRecord | None = None
    from_year: float = 0  # the age at which it starts, which is today's
    tuned: dict[str, Tuned] | None = None
    cash_budget: CashBudget | None = None
    margin: Margin | None = None
    warnings: list[str]

    @property
    def plan_words(self) -> list[str]:
        """A sentence, if lifetimes differ."""
        if self.risk is None or self.risk.p10 == self.risk.p90:
            return []
        span = span_words(self.risk.p10, self.risk.p90, self.currency)
        return [f"In this scenario, plan on {span}, which 8 in 10 lifetimes cost."]

    def span(self, life_years: int) -> str:
        years = f"{life_years - self.from_year:.3g}"
        return "the remaining " * bool(self.from_year) + f"{years} year{'s' * (years != '1')}"

    @property
    def downtime_shares(self) -> list[tuple[str, float]]:
        """Each cause in words, with its share, the largest first. Empty if no turbine stops."""
        hours = {
            CAUSE_WORDS[cause]: each.mean for cause, each in self.downtime_hours.items() if each.mean > 0
        }
        return [
            (cause, hours[cause] / sum(hours.values())) for cause in sorted(hours, key=lambda c: -hours[c])
        ]

    @property
    def grid_words(self) -> list[str]:
        return grid_words(self.availability["energy"], self.grid_loss)

    @property
    def has_club(self) -> bool:
        return any("with_others" in figures for figures in self.by_vessel.values())

    @property
    def port_words(self) -> list[str]:
        return [
            f"The port of {name} takes {its['port_calls'].mean:,.1f} turbines, and has one or more at the quay for "
            f"{its['quay_days'].mean:,.0f} days. Its fees are {money(its['port_fees'].mean, self.currency)} of the "
            f"{money(its['cost'].mean, self.currency)} under {name}."
            for name, its in self.by_vessel.items()
            if its.keys() >= {"port_calls", "quay_days", "port_fees"}
            if its["port_calls"].mean or its["port_fees"].mean
        ]

    @property
    def service_words(self) -> list[str]:
        done, overdue = (self.quantities[name].mean for name in ("services", "overdue_services"))
        return [f"Services: {done:,.0f} done, and {overdue:,.0f} overdue at the end."] * bool(done or overdue)

    @property
    def monitoring_words(self) -> list[str]:
        return [] if self.act_days_ahead is None else acting_words({self.strategy: self.act_days_ahead})

    @property
    def spares_words(self) -> list[str]:
        shares = [
            f"{percent(use.served_from_stock)} of {mode} jobs"
            for mode, use in self.spares.items()
            if use.served_from_stock is not None
        ]
        return [f"A spare is on the shelf for {listed(shares)}."] * bool(shares)

    @property
    def last_dates(self) -> dict[str, list[LastRepair]]:
        return {} if self.last_repairs is None else {self.strategy: self.last_repairs}

    @property
    def sharing_words(self) -> list[str]:
        if not self.sharing_saves:
            return []
        apart = "each site having its own vessels and technicians"
        return [f"Sharing {saves(self.sharing_saves, self.currency, apart)}."]


class SimulationFile(StoredSimulation):
    report: Extras
