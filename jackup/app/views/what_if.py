"""The sliders: where each stands, what `Decision.reprice` makes of that, and where each flips the choice."""

import math
import threading
from typing import Any, NamedTuple

from jackup.app.views.policy import PolicyWords
from jackup.commands.decide.repricing import Repriced
from jackup.commands.decide.result import Decision, workings_of
from jackup.commands.decide.stored.sensitivity import PER
from jackup.errors import InputError

_RATES = ("discount_rate", "inflation")
_FIRST = ("electricity_price", "day_rates", "discount_rate", "vessel_value")


class Flip(NamedTuple):
    value: float
    below: str
    above: str


class WhatIf:
    """A slider goes by its row of `Repriced.inputs`. Of one uncertainty's, only the last that was moved is held."""

    def __init__(self, decision: Decision) -> None:
        self.decision, self.studied = decision, decision.reprice()
        self._rows: list[dict[Any, Any]] = self.studied.inputs.astype(object).fillna("").to_dict("records")
        self._state: tuple[dict[int, float], Repriced] = {}, self.studied
        self._flips: dict[object, list[Flip] | None] = {}  # None where there was no time to search
        self._searching = threading.Lock()

    @property
    def repriced(self) -> Repriced:
        return self._state[1]

    @property
    def words(self) -> PolicyWords:
        return PolicyWords(workings_of(self.repriced))

    @property
    def moved(self) -> dict[str, tuple[str, str]]:
        """By label: the study's value and the slider's."""
        rows = ((self._rows[number], value) for number, value in self._state[0].items())
        return {
            self._label(row): (self._told(row, row["base"]), self._told(row, value)) for row, value in rows
        }

    def move(self, slider: str, typed: str) -> None:
        """With no value it goes back to the study's, and with no slider they all do."""
        moves: dict[int, float] = {}
        if slider:
            try:
                row = self._rows[number := int(slider)]
                value = float(typed) if typed else row["base"]
            except (ValueError, IndexError):
                raise InputError("there is no such slider.") from None
            moves = self._others(self._state[0], number)
            moves |= {} if math.isclose(value, row["base"], abs_tol=1e-9) else {number: value}
        arguments: dict[str, Any] = {"factors": {}, "beliefs": {}}
        for number, value in moves.items():
            if (row := self._rows[number])["uncertainty"]:
                arguments["beliefs"][row["uncertainty"]] = {row["state"]: value}
            else:
                (arguments if row["input"] in _RATES else arguments["factors"])[row["input"]] = value
        self._state = moves, self.decision.reprice(**arguments)

    def find_flips(self) -> None:
        with self._searching:
            moves, repriced = self._state
            found = repriced.break_evens
            flips = found.astype(object).fillna("").to_dict("records")
            for number, row in enumerate(self._rows):
                its = (
                    f for f in flips if all(f[key] == row[key] for key in ("input", "uncertainty", "state"))
                )
                is_searched = number in found.attrs["searched"]
                self._flips[self._line(moves, number)] = (
                    sorted(Flip(f["value"], f["below"], f["above"]) for f in its) if is_searched else None
                )

    @property
    def lacks_flips(self) -> bool:
        return len(self.repriced.choices) > 1 and "break_evens" not in vars(self.repriced)

    def sliders(self) -> list[dict[str, Any]]:
        (moves, repriced), words, sliders = self._state, self.words, []
        for number, (row, value) in enumerate(zip(self._rows, repriced.inputs["value"], strict=True)):
            line = self._line(moves, number)
            flips, low, high = self._flips.get(line), row["low"], row["high"]
            marks = [
                {
                    "at": 100 * (flip.value - low) / (high - low),
                    "value": self._told(row, flip.value),
                    "below": words.strategy(flip.below),
                    "above": words.strategy(flip.above),
                }
                for flip in flips or ()
            ]
            sliders.append(
                row
                | {
                    "number": number,
                    "label": self._label(row),
                    "value": round(value, 6),
                    "step": 0.0025 if row["input"] in _RATES else 0.01,
                    "told": self._told(row, value),
                    "studied": self._told(row, row["base"]),
                    "base_at": 100 * (row["base"] - low) / (high - low),
                    "is_moved": number in moves,
                    "marks": marks,
                    "search": "pending"
                    if line not in self._flips
                    else "skipped"
                    if flips is None
                    else "done",
                }
            )
        return sorted(sliders, key=lambda each: (*_FIRST, each["input"]).index(each["input"]))

    def _others(self, moves: dict[int, float], number: int) -> dict[int, float]:
        group = self._rows[number]["uncertainty"]
        return {
            n: v
            for n, v in moves.items()
            if n != number and not (group and self._rows[n]["uncertainty"] == group)
        }

    def _line(self, moves: dict[int, float], number: int) -> object:
        """A slider's flips hold for as long as the other sliders stay where they are."""
        return number, frozenset(self._others(moves, number).items())

    def _label(self, row: dict[str, Any]) -> str:
        if not row["uncertainty"]:
            return str(row["label"])
        labels = self.words.labels
        state = labels("state", row["state"], of=row["uncertainty"])
        is_a_band = row["uncertainty"] in workings_of(self.decision).process.problem.continuous
        return f"{labels('uncertainty', row['uncertainty'])}: {state}" + " times the study's" * is_a_band

    def _told(self, row: dict[str, Any], value: float) -> str:
        amount, unit = value * row["scale"], row["unit"]
        if unit == "fraction":
            return f"{100 * amount:.{2 if row['input'] in _RATES else 1}f}".rstrip("0").rstrip(".") + "%"
        if unit == "factor":
            return f"× {amount:.2f}"
        return self.words.money(amount) + (f" per {PER[unit]}" if unit in PER else "")
