"""One strategy kept for life in one scenario: its costs and quantities, in total and broken down."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from decision.costs.amounts import Costs
from decision.costs.budget.keeping import (
    BudgetBooks,
    BudgetEntries,
    BudgetKeeper,
    PolicyBudget,
    lifetimes_kept,
)
from decision.costs.draws import Circumstances, Draws, in_order
from decision.costs.pricing import Prices
from decision.costs.terms import KIND_SIGNS, KINDS, Driver, Term, expected_factors
from decision.framing.problem import Problem
from decision.framing.ranges import DRAWS_FOR_TAILS
from decision.measures.estimates import EstimateArray, Pooled
from decision.measures.samples import Sample
from simulators.clock import HOURS_PER_DAY, HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.batches import Workers
from simulators.operations.kernel.records import CAUSES
from simulators.operations.simulator import Ledger, Simulator, runs_of
from simulators.operations.tasks import Service

Key = tuple[str, str]  # a breakdown and a figure in it
_Figures = dict[str, FloatArray]


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """Each figure has a value for each of its breakdown's `items`. The breakdown `life` has a single one."""

    figures: Mapping[Key, EstimateArray]
    items: Mapping[str, list[str] | list[int]]
    open_jobs: FloatArray  # the mean, by period and task
    hours_down: FloatArray  # the mean, by period, task and cause
    costs: Sample
    circumstances: Circumstances
    budget: PolicyBudget


def run_strategy(
    problem: Problem,
    simulator: Simulator,
    prices: Prices,
    strategy: int,
    scenario: int,
    lifetimes: int,
    workers: Workers,
) -> Lifetimes:
    """The simulator must have this scenario's failure rates as its first set."""
    draws, own = Draws(simulator, prices, DRAWS_FOR_TAILS), _Accounts(problem, prices, strategy, scenario)
    kept = lifetimes_kept(problem, 1)

    def work(
        batch: range,
    ) -> tuple[dict[Key, FloatArray], list[FloatArray], BudgetEntries, FloatArray, FloatArray]:
        simulator, prices = draws.models(batch)
        accounts = (
            _Accounts(replace(problem, portfolio=simulator.portfolio), prices, strategy, scenario)
            if draws.design
            else own
        )
        histories, state = simulator.histories(batch), simulator.first_state(len(batch))
        factors = np.broadcast_to(accounts.factors, (len(batch), *accounts.factors.shape))
        budget = BudgetKeeper(prices, 1, np.ones(len(batch)), factors, follows_paths=False)
        ledgers, costs = [], []
        for stage in problem.stages:
            periods = problem.timeline.periods(stage)
            runs = runs_of(
                np.arange(len(batch)), 0, strategy if stage else simulator.start.strategy, strategy
            )
            cut = simulator.blank_cut(len(runs), budget.years.cuts_in(periods))
            ledgers.append(simulator.run(histories, periods, runs, state, cut))
            costs.append(prices.apply(ledgers[-1], stage, periods, runs))
            budget.enter(ledgers[-1], cut, costs[-1], stage, periods, runs, np.arange(len(runs))[None])
        ledger = Ledger.joined(ledgers)
        open_jobs, hours_down = (ledger.tasks[name].sum(axis=0) for name in ("open_jobs", "hours_down"))
        return (
            accounts.figures(ledger, Costs.joined(costs), prices.possible_revenue(ledger, slice(None))),
            draws.years_met(histories, batch),
            budget.entries.with_cash_of(sum(life < kept for life in batch)),
            open_jobs,
            hours_down,
        )

    pools: dict[Key, Pooled] = {}
    sums: list[FloatArray] = []
    years, totals, budgets = [], [], BudgetBooks(problem, lifetimes)
    for batch, (figures, its_years, budget, *by_task) in draws.map(
        workers, "Simulating", work, range(lifetimes), simulator.batch_size(1)
    ):
        sums = [total + more for total, more in zip(sums, by_task, strict=True)] if sums else by_task
        years.append((batch, its_years))
        budgets.add(budget)
        totals.append(figures["life", "cost"])
        for key, samples in figures.items():
            if key not in pools:
                pools[key] = Pooled(lifetimes, samples.shape[1:], draws.groups)
            pools[key].add(batch, samples)
    estimates = {key: EstimateArray.of(pool.means, pool.sizes) for key, pool in pools.items()}
    jobs, served = estimates.pop(("shelf", "jobs")), estimates.pop(("shelf", "served"))
    share = _ratio(served.mean, jobs.mean)  # of all lifetimes' jobs together, with the error of a ratio
    noise = (served.noise - share * jobs.noise) / np.where(jobs.mean > 0, jobs.mean, np.nan)
    estimates["shelf", "served_from_stock"] = EstimateArray(np.where(jobs.mean > 0, share, np.nan), noise)
    costs = np.concatenate(totals)[in_order([batch for batch, _ in years])]
    sample = Sample(costs, np.ones(costs.shape), groups=draws.sample_groups)
    return Lifetimes(
        estimates,
        own.items,
        sums[0] / lifetimes,
        sums[1] / lifetimes,
        sample,
        draws.circumstances(years),
        budgets.close()[0],
    )


class _Accounts:
    """Arrays here are by lifetime and period, and then by task or unit where they have a third axis."""

    def __init__(self, problem: Problem, prices: Prices, strategy: int, scenario: int) -> None:
        portfolio, timeline = problem.portfolio, problem.timeline
        tasks, plan = portfolio.tasks, portfolio.plans[strategy]
        self._discount = prices.period_discount
        self.factors = expected_factors(problem, 0)[scenario]
        self._turbine_hours = portfolio.turbine_years(timeline.period_edges / HOURS_PER_YEAR) * HOURS_PER_YEAR
        self._timeline, self._is_a_switch = (
            timeline,
            problem.current not in (None, [*problem.strategies][strategy]),
        )
        names = list(dict.fromkeys(task.name for task in tasks))
        self.items: dict[str, list[str] | list[int]] = {
            "life": [""],
            "year": np.unique(timeline.period_years).tolist(),
            "mode": names,
            "site": [site.name for site in portfolio.sites],
            "vessel": list(plan.vessels),
            "cause": list(CAUSES),
            "shelf": list(portfolio.modes),
        }
        self._task_modes = np.array([[task.name == name for name in names] for task in tasks], float)
        self._task_sites, self._grid_tasks = portfolio.task_sites, portfolio.grid_tasks
        self._has_club = any(plan.share_of(unit) < 1 for unit in portfolio.units)
        self._has_tugs = not portfolio.tugs.keys().isdisjoint(plan.vessels)
        self._unit_vessels = np.array(
            [[unit == name for name in plan.vessels] for unit, _ in portfolio.units], float
        )
        self._unit_tasks = np.array(
            [[unit in task.work.vessel for task in tasks] for unit, _ in portfolio.units], float
        )
        self._unit_tasks[~self._unit_tasks.any(axis=1)] = 1
        self._is_service = np.array([isinstance(task.work, Service) for task in tasks], float)
        self._work_hours = np.array([task.work.hours for task in tasks])
        self._team = np.array([task.work.technicians for task in tasks])

    def figures(self, ledger: Ledger, costs: Costs, possible_revenue: FloatArray) -> dict[Key, FloatArray]:
        tasks, units = ledger.tasks, ledger.units
        kinds: _Figures = {}
        for term, amounts in costs.itemised.items():
            kinds[term.kind] = kinds.get(term.kind, 0) + amounts * self.factors[:, term.driver, None]
        price = self.factors[:, Driver.ELECTRICITY_PRICE]
        nothing, payers = np.zeros(kinds["fees"].shape), costs.refund.by_payer if costs.refund else []
        guaranteed, insured, *_ = *(refund.paid(price)[..., None] for refund in payers), nothing, nothing
        claims = insured - kinds.get("refunds", 0)
        kinds["refunds"] = guaranteed + claims
        by_unit = {
            "cost": kinds["vessels"],
            "call_outs": units["call_outs"],
            "hire_days": (units["hire_hours"] + units["handover_hours"]).sum(axis=-1) / HOURS_PER_DAY,
            "busy_days": units["busy_hours"] / HOURS_PER_DAY,
        }
        by_task = {
            "parts": kinds["parts"],
            "lost_revenue": kinds["lost_revenue"],
            "failures": tasks["failures"],
            "repairs": tasks["finished"] * (1 - self._is_service),
            "services": tasks["finished"] * self._is_service,
            "hours_down": tasks["hours_down"].sum(axis=-1),
            "lost_mwh": tasks["stopped_mwh"] + tasks["derated_mwh"],
        }
        if self._grid_tasks.any():
            by_task |= {
                "grid_lost_mwh": by_task["lost_mwh"] * self._grid_tasks,
                "grid_hours_out": tasks["hours_out"],
            }
        year = {name: values.sum(axis=-1) for name, values in (by_unit | by_task | kinds).items()}
        year["cost"] = np.tensordot(KIND_SIGNS, [year[kind] for kind in KINDS], axes=1)
        if not self._is_a_switch:
            del year["switching"]
        year["overdue_services"] = tasks["open_jobs"] @ self._is_service
        life = {name: values.sum(axis=1, keepdims=True) for name, values in year.items()}
        life["overdue_services"] = year["overdue_services"][:, -1:]
        if (earned := costs.itemised.get(Term.CHARTER_OUT)) is not None:
            life["charter_out_income"] = 0 - (earned.sum(axis=-1) @ self.factors[:, Driver.DAY_RATE, None])
        if (premiums := costs.itemised.get(Term.PREMIUM)) is not None:
            life["premiums"], life["claims"] = premiums.sum(axis=1), claims.sum(axis=1)
        life["margin"] = possible_revenue @ price[:, None] - life["cost"]
        made_mwh = ((ledger.possible_mwh.sum(axis=-1) - year["lost_mwh"]) * self._discount).sum(
            axis=1, keepdims=True
        )
        life["cost_per_mwh"] = _ratio(life["cost"], made_mwh)
        life["direct_cost_per_mwh"] = _ratio(life["cost"] - life["lost_revenue"], made_mwh)
        task = self._shared_out(
            {name: values.sum(axis=1) for name, values in by_task.items()}, by_unit["cost"], life, tasks
        )
        site = self._by_site(task, life)
        by_year, overdue = self._timeline.by_year, year["overdue_services"]
        year = {name: by_year(values, 1) for name, values in year.items()}
        year["overdue_services"] = overdue[:, self._timeline.period_edges[1:] % HOURS_PER_YEAR == 0]
        _add_availability(
            year, by_year(self._turbine_hours.sum(axis=1)), by_year(ledger.possible_mwh.sum(axis=2), 1)
        )
        _add_availability(life, self._turbine_hours.sum(), ledger.possible_mwh.sum(axis=(1, 2))[:, None])
        _add_availability(site, self._turbine_hours.sum(axis=0), ledger.possible_mwh.sum(axis=1))
        vessel = {name: values.sum(axis=1) @ self._unit_vessels for name, values in by_unit.items()}
        vessel["utilisation"] = _ratio(vessel["busy_days"], vessel["hire_days"])
        if self._has_club:
            lent_days = units["lent_hours"].sum(axis=1) @ self._unit_vessels / HOURS_PER_DAY
            vessel["with_others"] = _ratio(lent_days, vessel["hire_days"])
        if self._has_tugs:
            in_port = {
                "port_calls": units["port_calls"],
                "quay_days": units["quay_hours"] / HOURS_PER_DAY,
                "port_fees": costs.itemised[Term.PORT_FEES],
            }
            vessel |= {name: values.sum(axis=1) @ self._unit_vessels for name, values in in_port.items()}
        breakdowns = {
            "life": life,
            "year": year,
            "mode": {name: values @ self._task_modes for name, values in task.items()},
            "site": site,
            "vessel": vessel,
            "shelf": {name: ledger.shelves[name].sum(axis=1) for name in ("jobs", "served")},
            "cause": {"hours_down": tasks["hours_down"].sum(axis=(1, 2))},
        }
        return {
            (kind, name): values for kind, figures in breakdowns.items() for name, values in figures.items()
        }

    def _shared_out(
        self, task: _Figures, unit_costs: FloatArray, life: _Figures, ledger: np.ndarray
    ) -> _Figures:
        """Vessels and technicians are charged to the tasks that can use them, by the hours of work finished."""
        hours = ledger["finished"].sum(axis=1) * self._work_hours
        shares = _shares(hours[:, None], self._unit_tasks)  # by lifetime, unit and task
        vessels = np.einsum("lu,lut->lt", unit_costs.sum(axis=1), shares)
        technicians = life["technicians"] * _shares(hours * self._team, np.ones(len(self._team)))
        cost = vessels + technicians + task["parts"] + task["lost_revenue"]
        return {"cost": cost, "vessels": vessels, "technicians": technicians, **task}

    def _by_site(self, task: _Figures, life: _Figures) -> _Figures:
        site = {name: values @ self._task_sites for name, values in task.items()}
        every_site = np.ones(self._task_sites.shape[1])
        site["fees"] = life["fees"] * _shares(self._discount @ self._turbine_hours, every_site)
        of_turbines = (task["lost_revenue"] * (1 - self._grid_tasks)) @ self._task_sites
        site["refunds"] = life["refunds"] * _shares(of_turbines, every_site)
        site["cost"] += site["fees"] - site["refunds"]
        if self._is_a_switch:
            site["switching"] = life["switching"] * _shares(self._turbine_hours.sum(axis=0), every_site)
            site["cost"] += site["switching"]
        return site


def _add_availability(figures: _Figures, turbine_hours: FloatArray, possible_mwh: FloatArray) -> None:
    figures["time_availability"] = 1 - _ratio(figures["hours_down"], turbine_hours)
    figures["energy_availability"] = 1 - _ratio(figures["lost_mwh"], possible_mwh)
    if "grid_lost_mwh" in figures:
        figures["grid_loss"] = _ratio(figures["grid_lost_mwh"], possible_mwh)


def _shares(weights: FloatArray, among: FloatArray) -> FloatArray:
    """Along the last axis. Where every weight is 0, the shares are even."""
    weights = weights * among
    weights = np.where(weights.any(axis=-1, keepdims=True), weights, among)
    return weights / weights.sum(axis=-1, keepdims=True)


def _ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0)
