"""A simulation on one screen."""

from jackup.commands.simulate.result import Simulation
from jackup.commands.simulate.stored import StoredSimulation
from jackup.dates import day_words
from jackup.reporting.budget.insurance import payback_words
from jackup.reporting.budget.words import budget_line, margin_line
from jackup.reporting.ranges import record_words, widest_words, with_sampling_error
from jackup.reporting.terms import last_repair_words
from jackup.reporting.words import income_words
from jackup.terminal.console import say, say_table
from jackup.tuning.report import tuned_words
from jackup.words import listed, money, percent


def say_simulation(result: Simulation) -> None:
    study, run = result._study, result._stored()
    scenario = "".join(f", {name} {state}" for name, state in run.states.items())
    say(f"{run.study}: {run.strategy} for {run.span(study.life_years)}{scenario}", "bold")
    if today := study.today:
        say(f"From the end of {day_words(today.date)}, to which money is discounted.")
    time, energy = run.availability["time"].mean, run.availability["energy"].mean
    say(f"Availability: {time:.2%} by time, {energy:.2%} by energy.")
    for sentence in (*run.grid_words, *run.plan_words):
        say(sentence)
    _say_cost(run, is_discounted=bool(study.discount_rate))
    for sentence in income_words(run.charter_out_income, run.currency):
        say(sentence)
    if run.margin and run.cash_budget:
        say(margin_line(run.margin, run.currency))
        say(budget_line(run.cash_budget, run.currency))
    if causes := run.downtime_shares:
        say(f"Downtime: {listed(f'{cause.lower()} {percent(share)}' for cause, share in causes)}.")
    for sentence in (
        *tuned_words(result.tuned, run.currency),
        *payback_words({run.strategy: run.insurance} if run.insurance else {}, run.currency),
        *run.monitoring_words,
        *run.spares_words,
        *last_repair_words(run.last_dates),
        *run.port_words,
        *run.service_words,
        *run.sharing_words,
    ):
        say(sentence)
    for sentence in (*widest_words(run.ranges), *record_words(run.weather_record, run.currency)):
        say(sentence)
    _say_breakdowns(run)


def _say_cost(run: StoredSimulation, *, is_discounted: bool) -> None:
    kinds = [
        f"{kind.replace('_', ' ')} {money(-cost.mean if kind == 'refunds' else cost.mean, run.currency)}"
        for kind, cost in run.cost.items()
        if cost.mean and kind != "total"
    ]
    per_mwh = money(100, run.currency).replace("100", f"{run.cost_per_mwh['total'].mean:.3g}")
    total, parts = with_sampling_error(run.cost["total"], run.currency), f": {listed(kinds)}" * bool(kinds)
    say(f"Cost{', discounted' * is_discounted}: {total}, or {per_mwh} per MWh{parts}.")


def _say_breakdowns(run: StoredSimulation) -> None:
    use = {"utilisation": "Busy"} | ({"with_others": "With others"} if run.has_club else {})
    grid = {"grid_hours_out": "Grid hours out"} if run.grid_loss else {}
    tables = [
        ("Mode", run.by_mode, {"failures": "Failures", "hours_down": "Hours down", **grid}),
        ("Vessel", run.by_vessel, {"call_outs": "Call-outs", "hire_days": "Days", **use}),
    ]
    if len(run.by_site) > 1:
        tables.append(("Site", run.by_site, {"failures": "Failures", "time_availability": "Availability"}))
    for title, items, columns in tables:
        rows = [
            [name, *(_cell(key, its[key].mean) for key in columns), money(its["cost"].mean, run.currency)]
            for name, its in items.items()
        ]
        say()
        say_table([title, *columns.values(), "Cost"], rows)


def _cell(key: str, value: float) -> str:
    return format(
        value,
        ".1%"
        if key in ("utilisation", "with_others", "time_availability")
        else ",.0f"
        if value > 99
        else ".1f",
    )
