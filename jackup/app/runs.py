"""Deciding in the background: a rough answer first, and then sharper ones."""

import logging
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from jackup.app.study.checking import Settings
from jackup.commands.decide.result import Decision
from jackup.commands.decide.run import decide
from jackup.errors import InputError
from jackup.study.loading import load_study
from jackup.study.model import Study

_ROUGH_LIFETIMES = (30, 200)
_LEAST_GROWTH = 3  # a rough answer is worth its time only if the full one takes this many times the lifetimes

# One simulation at a time. Compiling and solving can't be interrupted, so a cancelled run may hold it a while.
_ENGINE = threading.Lock()
WARMING_UP = threading.Event()
_COMPILING = threading.Event()
_COMPILING_WORDS = "Compiling the simulator, which takes 5 to 15 seconds on the first run only"


class _Cancelled(BaseException):
    """Not an `Exception`, so that nothing on the way takes it for a fault."""


@dataclass(frozen=True, eq=False)
class Answer:
    decision: Decision
    lifetimes: int
    is_rough: bool


class BackgroundRun:
    """`settings` are those of the study as it was run, by which its answer is known to be current."""

    def __init__(self, study: Study, settings: Settings) -> None:
        self.study, self.settings = study, settings
        self.state: Literal["running", "done", "cancelled", "failed"] = "running"
        self.answer: Answer | None = None
        self.failure, self.share, self._step = "", 0.0, "Starting"
        self.passes = [n for n in _ROUGH_LIFETIMES if n * _LEAST_GROWTH <= study.lifetimes] + [
            study.lifetimes
        ]
        self.lifetimes = self.passes[0]
        self.thread = threading.Thread(target=self._work, daemon=True)
        self.thread.start()

    @property
    def step(self) -> str:
        return _COMPILING_WORDS if _COMPILING.is_set() else self._step

    def cancel(self) -> None:
        """It takes effect on the page at once, and in the engine at its next step."""
        if self.state == "running":
            self.state = "cancelled"

    def _progress(self, step: str, share: float) -> None:
        _note_compiling(step, share)
        if self.state != "running":
            raise _Cancelled
        self._step, self.share = step, share

    def _work(self) -> None:
        try:
            with _ENGINE:
                for lifetimes in self.passes:
                    self.lifetimes = lifetimes
                    self._progress("Starting", 0)
                    is_rough = self.lifetimes < self.study.lifetimes
                    decision = decide(
                        self.study, lifetimes=self.lifetimes, progress=self._progress, analysis=not is_rough
                    )
                    self._progress("Finishing", 1)
                    self.answer = Answer(decision, self.lifetimes, is_rough)
            self.state = "done"
        except _Cancelled:
            pass
        except InputError as error:
            self._fail(str(error))
        except MemoryError:
            self._fail("There is too little memory for this study. Make it smaller, or close other programs.")
        except Exception as error:
            logging.getLogger(__name__).exception("The run failed")
            self._fail(
                f"This is a fault in jackup, and not in your study: {error!r}. The terminal has the details."
            )
        finally:
            _COMPILING.clear()

    def _fail(self, message: str) -> None:
        if self.state == "running":
            self.failure, self.answer, self.state = message, None, "failed"


def start_warming_up() -> None:
    """Load or compile the simulator while the farm is being described, so that the first run needn't."""
    WARMING_UP.set()
    threading.Thread(target=_warm_up, daemon=True).start()


def _warm_up() -> None:
    def progress(step: str, share: float) -> None:
        _note_compiling(step, share)
        if share:
            raise _Cancelled

    try:
        with _ENGINE, suppress(_Cancelled):
            decide(load_study(), lifetimes=1, jobs=1, progress=progress, analysis=False)
    finally:
        _COMPILING.clear()
        WARMING_UP.clear()


def _note_compiling(step: str, _share: float) -> None:
    (_COMPILING.set if step.startswith("Compiling") else _COMPILING.clear)()
