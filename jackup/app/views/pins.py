"""Two answers, pinned to be compared. Each is kept as its words, so it outlasts its run and the app."""

from datetime import datetime
from typing import Any

from jackup.app.study.checking import Settings
from jackup.app.study.draft import StudyDraft
from jackup.app.study.forms import key_words
from jackup.app.views.policy import PolicyWords
from jackup.app.views.what_if import WhatIf
from jackup.commands.decide.result import workings_of
from jackup.errors import InputError

_LETTERS = ("A", "B")
_NOT_SIMULATED = "Needs a new simulation"


def pinned(draft: StudyDraft) -> dict[str, Any]:
    return {letter: draft.notes[letter] for letter in _LETTERS if letter in draft.notes}


def pin(draft: StudyDraft, what_if: WhatIf, settings: Settings, *, with_sliders: bool) -> str:
    if not (letter := next((each for each in _LETTERS if each not in draft.notes), None)):
        raise InputError("two answers are pinned already. Unpin one under Compare.")
    moved, decision = what_if.moved if with_sliders else {}, what_if.decision
    repriced = what_if.repriced if moved else what_if.studied
    words = PolicyWords(workings_of(repriced))
    figures = {
        "Strategy now": words.strategy(repriced.strategy).label,
        "First free choice": f"{words.strategy(repriced.choice).label}, {words.when(repriced)}",
    }
    budget = decision.cash_budget
    simulated = {
        "Expected cost": decision.recommendation.expected_cost.mean,
        "Bad case (P90)": decision.risk.p90,
        "Worst 1 in 20 (CVaR)": decision.risk.cvar95,
        **({"Spend in the first five years": budget.five_years.spend.mean} if budget else {}),
    }
    figures |= {
        label: _NOT_SIMULATED if moved else words.money(amount) for label, amount in simulated.items()
    }
    if moved or repriced.measure != "expected_cost":
        figures[repriced.measure.replace("_", " ").capitalize()] = words.money(repriced.cost)
    figures |= {
        f"Cost of choosing {each['strategy'].label}": each["cost"] for each in words.choices(repriced)
    }
    draft.notes[letter] = {
        "title": workings_of(decision).study.name,
        "about": f"{'A what-if' if moved else 'A full run'}, pinned {datetime.now():%d %b at %H:%M}",
        "figures": figures,
        "settings": settings,
        "moved": {label: value for label, (_, value) in moved.items()},
    }
    draft.write_notes()
    return f"Pinned as {letter}. " + (
        "See the two under Compare." if len(pinned(draft)) > 1 else "Now pin another."
    )


def unpin(draft: StudyDraft, letter: str) -> None:
    if letter in pinned(draft):
        del draft.notes[letter]
        draft.write_notes()


def differences(first: Settings, second: Settings) -> list[tuple[str, str, str]]:
    return [
        (key_words(key), first.get(key, "Not given"), second.get(key, "Not given"))
        for key in first | second
        if first.get(key) != second.get(key)
    ]
