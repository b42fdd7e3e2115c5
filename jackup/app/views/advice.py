"""The advice: the report's own opening, the rules for switching, the five-year budget and the risk."""

from functools import lru_cache
from typing import Any

from jackup.app.views.drawing import Stack, columns_of, curve_of
from jackup.app.views.policy import NamedStrategy, PolicyWords
from jackup.commands.decide.result import Decision, stored_of, workings_of
from jackup.reporting.budget.stored import BudgetAmount, CashBudget
from jackup.reporting.budget.words import basis_words, plan_span, year_label
from jackup.reporting.costs.kinds import KIND_COLOURS, kind_words
from jackup.reporting.result import document_of
from jackup.words import percent

_COLOURS = {"capital": "#B5654A"} | KIND_COLOURS


@lru_cache(maxsize=1)
def advice_of(decision: Decision) -> dict[str, Any]:
    words, studied = PolicyWords(workings_of(decision)), decision.reprice()
    return {
        "document": document_of(decision),
        "words": words,
        "studied": studied,
        "budget": decision.cash_budget and _budget(decision.cash_budget, words),
        "risk": _risk(decision, words),
    }


def _budget(budget: CashBudget, words: PolicyWords) -> dict[str, Any]:
    years, money = budget.first_five, words.money
    kinds = [kind for kind in _COLOURS if any(abs(year.spend_by_kind.get(kind, 0)) >= 1 for year in years)]
    labels = [year_label(budget, year).capitalize() + " (part)" * year.is_part_year for year in years]
    stacks = [
        Stack(
            label,
            [
                (amount, _COLOURS[kind], f"{label}, {kind_words(kind).lower()}: {money(amount)}")
                for kind in kinds
                if abs(amount := year.spend_by_kind.get(kind, 0)) >= 1
            ],
            (year.spend.p90, f"{label}, bad case (P90): {money(year.spend.p90)}"),
        )
        for label, year in zip(labels, years, strict=True)
    ]

    def row(label: str, spend: BudgetAmount, lost: BudgetAmount) -> list[str]:
        return [label, money(spend.mean), money(spend.p90), money(lost.mean)]

    return {
        "span": plan_span(budget),
        "chart": columns_of(stacks, money),
        "key": [NamedStrategy(kind_words(kind), _COLOURS[kind]) for kind in kinds],
        "rows": [
            row(label, year.spend, year.lost_revenue) for label, year in zip(labels, years, strict=True)
        ],
        "total": row("Together", budget.five_years.spend, budget.five_years.lost_revenue),
        "basis": basis_words(budget)[-1],
    }


def _risk(decision: Decision, words: PolicyWords) -> dict[str, Any]:
    outcomes, risk, money = stored_of(decision).outcomes, decision.risk, words.money
    points = [
        (cost, share, f"{percent(share)} of lifetimes cost {money(cost)} or less")
        for cost, share in zip(outcomes.policy.quantiles, outcomes.shares, strict=True)
        if 0 < share < 1
    ]
    marks = [(risk.p10, 0.1, "P10"), (risk.p50, 0.5, "P50"), (risk.p90, 0.9, "P90")]
    return {
        "chart": curve_of(
            points, [(cost, share, f"{name} {money(cost)}") for cost, share, name in marks], money
        ),
        "rows": [
            ("Good case (P10)", "1 lifetime in 10 costs less", money(risk.p10)),
            ("Middle case (P50)", "Half cost less", money(risk.p50)),
            ("Bad case (P90)", "1 in 10 costs more", money(risk.p90)),
            ("Worst 1 in 20 (CVaR)", "The average of the dearest 5%", money(risk.cvar95)),
        ],
    }
