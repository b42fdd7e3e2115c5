"""The tables of a decision, as DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

import pandas as pd

from decision.measures.estimates import Estimate
from decision.policy.rules import BACKLOG_FIELDS, Row
from jackup.commands.decide.stored.decision import ChoiceCost, StoredDecision
from jackup.commands.decide.stored.safety import PolicyPoint

_MEASURES = ("standard_deviation", "p10", "p50", "p90", "var95", "cvar95")
_FAN = ("mean", "p10", "p25", "p50", "p75", "p90")


def costs(by_strategy: Mapping[str, ChoiceCost], *, is_averse: bool) -> pd.DataFrame:
    columns = [*Estimate._fields, *["certainty_equivalent"] * is_averse]
    rows = [vars(cost) for cost in by_strategy.values()]
    return pd.DataFrame(rows, index=pd.Index(list(by_strategy), name="strategy"), columns=columns)


def policy(rows: Sequence[Row]) -> pd.DataFrame:
    previous = pd.Series([row.previous for row in rows], dtype=object)  # None, and not NaN
    frame = pd.DataFrame([vars(row) for row in rows]).assign(previous=previous)
    return frame.drop(columns=[name for name in BACKLOG_FIELDS if frame[name].isna().all()])


def scenarios(stored: StoredDecision) -> pd.DataFrame:
    rows = [(each.states, each.probability, *each.expected_cost) for each in stored.scenarios]
    return pd.DataFrame(rows, columns=["states", "probability", *Estimate._fields])


def outcomes(stored: StoredDecision) -> pd.DataFrame:
    """The first row is the advised policy's, and its `strategy` is None."""
    rows = []
    for outcome in (stored.outcomes.policy, *stored.outcomes.fixed.values()):
        risk, shares = outcome.risk, outcome.availability
        row = risk.cost._asdict() | {name: getattr(risk, name) for name in _MEASURES}
        if risk.over_budget:
            row["over_budget"] = risk.over_budget.mean
        if outcome.breakdown and shares:
            row |= {kind: cost.mean for kind, cost in outcome.breakdown.items()}
            row |= {"time_availability": shares.time.mean, "energy_availability": shares.energy.mean}
        if outcome.grid_loss:
            row["grid_loss"] = outcome.grid_loss.mean
        if outcome.charter_out_income:
            row["charter_out_income"] = outcome.charter_out_income.mean
        rows.append(row)
    frame = pd.DataFrame(rows)
    frame.insert(0, "strategy", pd.Series([None, *stored.outcomes.fixed], dtype=object))
    return frame


def policy_frontier(stored: StoredDecision) -> pd.DataFrame:
    points = stored.policy_frontier or []
    rows = [
        {key: x.mean if isinstance(x, Estimate) else x for key, x in vars(each).items()} for each in points
    ]
    frame = pd.DataFrame(rows, columns=[each.name for each in fields(PolicyPoint)])
    return frame.assign(strategy=pd.Series([each.strategy for each in points], dtype=object))


def cash_flow(stored: StoredDecision) -> pd.DataFrame:
    if not (flow := stored.outcomes.policy.cash_flow):
        return pd.DataFrame(columns=_FAN, index=pd.Index([], name="from_year"))
    columns = {name: getattr(flow, name) for name in _FAN} | flow.by_kind
    return pd.DataFrame(columns, index=pd.Index(stored.outcomes.year_edges[:-1], name="from_year"))


def information(stored: StoredDecision) -> pd.DataFrame:
    known = stored.information_details.uncertainties
    return pd.DataFrame(
        [(*knowing.value, knowing.changes_choice) for knowing in known.values()],
        index=pd.Index(list(known), name="uncertainty"),
        columns=["mean", "standard_error", "changes_choice"],
    )


def tornado(stored: StoredDecision) -> pd.DataFrame:
    ends = [(end, key) for end in ("low", "high") for key in ("value", "cost", "choice", "regret")]
    bars = map(vars, stored.sensitivity.tornado if stored.sensitivity else [])
    rows = [bar | {f"{end}_{key}": getattr(bar[end], key) for end, key in ends} for bar in bars]
    columns = ["label", "unit", "base", *map("_".join, ends), "swing", "flips"]
    return pd.DataFrame(rows, columns=columns).set_index("label")


def break_evens(stored: StoredDecision) -> pd.DataFrame:
    rows = [vars(each) for each in stored.sensitivity.break_evens] if stored.sensitivity else []
    columns = ["label", "unit", "base", "value", "standard_error", "below", "above", "words"]
    return pd.DataFrame(rows, columns=columns).set_index("label")
