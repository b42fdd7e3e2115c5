"""All that the app holds between requests. Every tab sees the same."""

import threading
from dataclasses import replace
from typing import Any

from jackup.app.runs import WARMING_UP, Answer, BackgroundRun
from jackup.app.study.checking import Findings, Settings, findings_of, settings_of
from jackup.app.study.draft import StudyDraft
from jackup.app.study.forms import FormField, form_of, mark
from jackup.app.views.what_if import WhatIf
from jackup.commands.decide.result import workings_of
from jackup.errors import InputError
from jackup.study.model import set_source, source_of


class Session:
    def __init__(self, draft: StudyDraft) -> None:
        self.draft, self.lock = draft, threading.RLock()
        self.run: BackgroundRun | None = None
        self.changes = 0  # made through any tab
        self._seen: tuple[str, Settings, bool] | None = None
        self._what_if: WhatIf | None = None
        self._files: tuple[object, dict[str, bytes]] = (None, {})
        self.previews: dict[str, Any] = {}
        self.refresh()

    def refresh(self) -> None:
        """Catch up with the draft, and with whatever has changed on disk."""
        self.draft.follow_the_file()
        self.settings = settings_of(self.draft)
        self.checks_files = not WARMING_UP.is_set()
        if self._seen != (seen := (self.draft.text, self.settings, self.checks_files)):
            self.findings = (
                findings_of(self.draft, with_files=self.checks_files) if self.draft.text else Findings()
            )
            self.form: FormField = form_of(self.draft.content)
            self.mistakes = mark(self.form, self.findings.mistakes)
            self._seen, self.changes = seen, self.changes + 1
        if self.run and self.is_stale:
            self.run.cancel()

    @property
    def is_stale(self) -> bool:
        return bool(self.run and list(self.run.settings.items()) != list(self.settings.items()))

    @property
    def is_running(self) -> bool:
        return bool(self.run and self.run.state == "running")

    @property
    def answer(self) -> Answer | None:
        """Only ever that of the study as it now stands."""
        return self.run.answer if self.run and not self.is_stale else None

    @property
    def full_answer(self) -> Answer | None:
        return answer if (answer := self.answer) and not answer.is_rough else None

    @property
    def what_if(self) -> WhatIf | None:
        if not (answer := self.full_answer):
            return None
        if not self._what_if or self._what_if.decision is not answer.decision:
            self._what_if = WhatIf(answer.decision)
        return self._what_if

    @property
    def revision(self) -> str:
        """It changes whenever a page would."""
        run = self.run and (self.run.state, self.run.answer and self.run.answer.lifetimes)
        return f"{self.changes} {run} {self.draft.has_conflict}"

    def start(self) -> None:
        if not self.findings.study:
            raise InputError("the study has mistakes, so it can't be run. Mend those that are marked.")
        if not (self.is_running or self.full_answer):
            self.run = BackgroundRun(self.findings.study, self.settings)

    def download(self, name: str) -> bytes:
        if name == "study.yaml" and self.draft.text:
            return self.draft.text.encode()
        if not (answer := self.full_answer):
            raise InputError("the study as it stands has no full answer yet. Run it first.")
        if self._files[0] != (made_from := (answer, self.draft.source, self.draft.text)):
            # The report names the file that holds the study, with its checksum.
            study = workings_of(answer.decision).study
            set_source(study, replace(source_of(study), path=self.draft.source))
            with self.draft.folder.scratch() as scratch:
                answer.decision.save(scratch)
                self._files = made_from, {file.name: file.read_bytes() for file in scratch.glob("*.*")}
        if name not in self._files[1]:
            raise InputError("there is no such result.")
        return self._files[1][name]
