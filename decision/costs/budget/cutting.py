"""The costs that fall after a cut in each period, from the ledger as it stood at the cut."""

import numpy as np

from decision.costs.amounts import Costs
from decision.costs.pricing import Prices
from simulators.inputs import FloatArray
from simulators.operations.hires import is_framework
from simulators.operations.simulator import Cut, Ledger

# These tell how a whole period stands, where the ledger's other fields add up through it.
_STANDING = ("bound_until", "job_hours", "covered_job_hours")


def late_costs(
    prices: Prices, ledger: Ledger, cut: Cut, shares: FloatArray, stage: int, periods: slice, runs: np.ndarray
) -> Costs:
    """`shares` is by period: that of its time which is after the cut. A refund is left out.

    What the ledger measures is priced as it was booked. What is paid even with an empty ledger, such as a fee,
    runs evenly through the period, unless it falls at the review or at the end. Claims are settled at the end.
    """
    late = Ledger(*map(_less, ledger.tables, cut.ledger.tables))._replace(claims=ledger.claims)
    empty = Ledger(*map(np.zeros_like, ledger.tables))
    for name in _STANDING:
        late.units[name] = empty.units[name] = ledger.units[name]
    bound_from, bound_until = ledger.units["bound_from"], ledger.units["bound_until"]
    # A term charter's signed rate holds for so many hours, and a framework's for a share of the period's hire.
    portfolio = prices.problem.portfolio
    by_share = np.array(
        [[is_framework(plan.hire_of(unit)) for unit in portfolio.units] for plan in portfolio.plans]
    )
    from_cut = np.clip(cut.hours[:, None], bound_from, bound_until)
    late.units["bound_from"] = np.where(by_share[runs["strategy"], None], bound_from, from_cut)
    empty.units["bound_from"] = bound_until
    is_cut = (shares > 0)[:, None]

    def after(measured: Costs, standing: Costs) -> Costs:
        itemised = {}
        for term, amounts in measured.itemised.items():
            if term.falls == "mid_year":
                amounts = amounts - standing.itemised[term] * (1 - shares[:, None])
            itemised[term] = amounts * (is_cut & (term.falls != "at_review"))
        signed = [
            part._replace(amounts=part.amounts * is_cut[: part.amounts.shape[1]])
            for part in measured.signed
            if part.term.falls != "at_review"
        ]
        fixed = after(measured.fixed, standing.fixed) if measured.fixed and standing.fixed else None
        return Costs(itemised, None, signed, fixed=fixed)

    return after(*(prices.apply(each, stage, periods, runs) for each in (late, empty)))


def _less(records: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Every field of a ledger is a float."""
    return (records.view(float) - others.view(float)).view(records.dtype)
