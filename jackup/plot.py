"""The report's charts, one at a time, on axes of your own.

    jackup.plot.risk_profile(result, ax=ax)

Each function takes a result, or the path of a stored one, and returns the axes. Without `ax`, it makes a pyplot
figure. It raises `InputError` if that result has no such chart, and says why.
"""

from jackup.commands.report.plots import plot_function as _plot

__all__ = [
    "availability",
    "beliefs",
    "cash_budget",
    "cash_flow",
    "choice_map",
    "choices",
    "cost_against_risk",
    "cost_breakdown",
    "costs",
    "decision_tree",
    "downtime",
    "failures_seen",
    "influence_diagram",
    "information",
    "modes",
    "policy",
    "policy_frontier",
    "risk_by_strategy",
    "risk_profile",
    "sites",
    "spread",
    "strategy_by_year",
    "tornado",
    "vessels",
    "years",
]

# For the example in each function's docstring.
_DECIDED = "result = jackup.decide(jackup.load_study(), lifetimes=2, analysis=False)"
_ANALYSED = "result = jackup.decide(jackup.load_study(), lifetimes=2)"
_LIMITED = 'study = jackup.load_study().model_copy(update={"max_cvar95": 3e8})\n'
_LIMITED += "result = jackup.decide(study, lifetimes=2, analysis=False)"
_SIMULATED = 'result = jackup.simulate(jackup.load_study(), "purchase", lifetimes=2)'
_LOG = r'_ = pathlib.Path("log.csv").write_text("turbine,failed\nT1,2021-03-01")'
_UPDATED = _LOG + '\nresult = jackup.update(jackup.load_study(), "log.csv", lifetimes=2, analysis=False)'
_BUNDLED = 'study = jackup.load_study(pathlib.Path(jackup.__file__).parent / "data" / "{}.yaml")\n'
_YEARLY = _BUNDLED.format("yearly") + "result = jackup.decide(study, lifetimes=12, analysis=False)"
_PORTFOLIO = _BUNDLED.format("portfolio") + "result = jackup.simulate(study, lifetimes=1)"

choices = _plot("choices", "policy", _DECIDED, "The cost of each choice now.")
policy = _plot(
    "policy",
    "policy",
    _DECIDED,
    "The strategy to follow in each case, or by the failures seen or the backlog.",
)
strategy_by_year = _plot(
    "strategy_by_year", "policy", _YEARLY, "The chance of being on each strategy, if counts matter."
)
risk_profile = _plot(
    "risk_profile", "risk", _DECIDED, "The chance that the advised policy stays under each cost."
)
risk_by_strategy = _plot(
    "risk_by_strategy", "risk", _DECIDED, "The same, beside each strategy kept for life."
)
cost_against_risk = _plot("cost_against_risk", "risk", _DECIDED, "Average cost against CVaR.")
policy_frontier = _plot(
    "policy_frontier", "risk", _LIMITED, "The efficient policies, if there are several or a limit on CVaR."
)
spread = _plot(
    "spread", "risk", _DECIDED, "The shares of the variance: of each uncertainty, and of random variation."
)
tornado = _plot("tornado", "sensitivity", _ANALYSED, "The cost at each end of each input's range.")
choice_map = _plot("choice_map", "sensitivity", _ANALYSED, "The best choice as two inputs move.")
information = _plot("information", "information", _DECIDED, "The value of knowing each uncertainty now.")
cost_breakdown = _plot("cost_breakdown", "costs", _DECIDED, "Cost by kind, for the policy and each strategy.")
cash_flow = _plot("cash_flow", "costs", _DECIDED, "The cost in each year, as a fan.")
cash_budget = _plot(
    "cash_budget", "budget", _SIMULATED, "Spend by year and kind, of a decision or a simulation."
)
availability = _plot(
    "availability", "availability", _SIMULATED, "Availability by year, of a decision or a simulation."
)
influence_diagram = _plot(
    "influence_diagram", "model", _DECIDED, "What each choice knows, and what it costs."
)
decision_tree = _plot("decision_tree", "model", _DECIDED, "The decision as a tree.")
failures_seen = _plot("failures_seen", "changes", _UPDATED, "An update's failures, against those expected.")
beliefs = _plot("beliefs", "changes", _UPDATED, "An update's beliefs, before and after.")
costs = _plot("costs", "costs", _SIMULATED, "A simulation's cost by kind.")
years = _plot("years", "costs", _SIMULATED, "A simulation's cost by year.")
modes = _plot("modes", "costs", _SIMULATED, "A simulation's cost by failure mode and service.")
sites = _plot("sites", "costs", _PORTFOLIO, "A simulation's cost by site, if it has several.")
downtime = _plot("downtime", "availability", _SIMULATED, "A simulation's downtime by cause.")
vessels = _plot("vessels", "vessels", _SIMULATED, "How busy a simulation's vessels are.")
