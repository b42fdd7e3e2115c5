"""What the summary and the report say of the decision at the log's own rate."""

from decision.beliefs.factor_summary import FactorEstimate
from decision.beliefs.logged_rate import mean_band
from jackup.commands.update.stored import AtLoggedRate, StoredUpdate
from jackup.words import counted, listed, with_error

_FEW_FAILURES = 10  # with fewer, the band's ends are over three times apart


def times(factor: float) -> str:
    return f"{float(f'{factor:.3g}'):g} times"


def factor_words(factor: FactorEstimate) -> str:
    """To follow "the"."""
    whose = f" of {factor.words}" if factor.mode else f" at {factor.site}" if factor.site else ""
    whose += f" under {factor.uncertainty}" * (not factor.mode and factor.uncertainty != "failure_rate")
    return f"failure rate{whose} is put at {factor.mean:.2f} times the study's ({factor.p5:.2f} to {factor.p95:.2f})"


def logged_sentence(update: StoredUpdate, logged: AtLoggedRate, measure: str) -> str:
    """`measure` follows a saving."""
    modes = update.uncertain_modes
    of_modes = f" for {listed(modes)}" * (len(modes) < len(update.failures_by_mode))
    is_pooled = len({tuple(each.modes) for each in update.expected_failures if each.uncertainty}) > 1
    rate = f"At the log's own rate, {times(logged.factor)} the study's{of_modes}{' overall' * is_pooled},"
    saves = f", saving {with_error(logged.saving, update.currency)}{measure}" if logged.saving else ""
    if logged.strategy != update.decision.recommendation.strategy:
        verb = {"stay": "stay with", "switch": "switch to", "choose": "choose"}[logged.action]
        return f"{rate} the advice would differ: {verb} {logged.strategy}{saves * (verb == 'switch to')}."
    if update.differs_at_logged_rate:
        return f"{rate} the saving would differ: switch to {logged.strategy}{saves}."
    return f"{rate} the advice is the same{saves * (logged.action == 'switch')}."


def band_words(seen: int) -> str:
    """Of the failures a year, to which a renewed part's factor isn't in proportion."""
    low, high = mean_band(seen)
    if not seen:
        return f"no failures, which is no surprise at any rate that would give up to {high:.0f}"
    band = f"{1 - low / seen:.0%} lower or {high / seen - 1:.0%} higher"
    return f"{counted(seen, 'failure')}, so the true rate may be {band}"


def sureness_sentence(update: StoredUpdate) -> str:
    seen = sum(update.failures_by_mode[mode] for mode in update.uncertain_modes)
    caution = " So few say little alone, and the study's states may be the better guide."
    return f"That rate rests on {band_words(seen)} (90% confidence)." + caution * (seen < _FEW_FAILURES)
