"""What `jackup fleet` prints."""

from jackup.commands.fleet.result import FleetResult
from jackup.terminal.console import say, say_table
from jackup.words import counted, listed, money, saves, with_error


def say_fleet(result: FleetResult) -> None:
    _say_plan(result)
    _say_costs(result)
    _say_values(result)


def _say_plan(result: FleetResult) -> None:
    say(f"{result.name}: a fleet for {counted(len(result.costs), 'quarter')}", "bold")
    trades: dict[tuple[int, int], list[str]] = {}
    verbs = {"build": result.bases["built"], "buy": result.plan["bought"], "sell": result.plan["sold"]}
    for verb, counts in verbs.items():
        for year, quarter, name, count in counts[counts > 0].reset_index().itertuples(index=False):
            trades.setdefault((year, quarter), []).append(f"{verb} {count} {name}")
    for (year, quarter), steps in sorted(trades.items()):
        say(f"  Year {year}, quarter {quarter}: {listed(steps)}.")
    if not trades:
        say("  Buy nothing.")
    means = result.plan.groupby("vessel", sort=False).mean()
    vessels = means[["owned", "chartered_in", "chartered_out"]].map("{:.2f}".format)
    rows = vessels.assign(jobs=means["jobs"].map("{:,.1f}".format)).itertuples()
    say()
    say_table(["In an average quarter", "Owned", "Chartered in", "Chartered out", "Jobs"], rows)
    say()


def _say_costs(result: FleetResult) -> None:
    currency, fresh = result.currency, result.fresh
    kinds = [f"{kind} {money(cost, currency)}" for kind, cost in result.costs.sum().items() if abs(cost) >= 1]
    total = f"Expected cost, discounted: {money(result.expected_cost, currency)}"
    say(f"{total}: {listed(kinds)}." if kinds else f"{total}.")
    if result.parts_cost:
        say(f"Parts add {money(result.parts_cost, currency)}, whatever the fleet.")
    if result.gap is not None:
        say(f"Gap: no plan is more than {result.gap:.2%} cheaper on these scenarios.")
    if fresh and fresh.cost:
        tried = counted(fresh.scenarios - fresh.failed, "fresh scenario")
        say(f"On {tried} it costs {with_error(fresh.cost, currency)}.")
    undone = result.work["undone"]
    for site, activity, jobs in undone[undone > 0.005].reset_index().itertuples(index=False):
        say(f"Left undone at their undone_cost: {jobs:,.2f} {activity} jobs at {site}, on average.")


def _say_values(result: FleetResult) -> None:
    def amount(value: float, bounds: tuple[float, float | None]) -> str:
        low, high = (money(float("inf") if end is None else end, result.currency) for end in bounds)
        share = f", or {value / result.expected_cost:.1%}" if result.expected_cost > 0 else ""
        return money(value, result.currency) + share + f" (bounds: {low} to {high})" * (low != high)

    if result.vss is None or result.vss_bounds is None:
        say("VSS has no bound: no plan made for the mean was found that does the work in every scenario.")
    else:
        again = ""
        if result.fresh and result.fresh.vss and result.fresh.vss.mean:
            again = f" On the fresh scenarios it {saves(result.fresh.vss, result.currency)}."
        say(f"VSS, the saving on a plan made for the mean: {amount(result.vss, result.vss_bounds)}.{again}")
    if result.evpi is not None and result.evpi_bounds:
        say(f"EVPI, what perfect foresight would save: {amount(result.evpi, result.evpi_bounds)}.")
