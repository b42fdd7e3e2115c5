"""The study's text as it is being edited. Each edit goes to disk at once, beside the file and not into it."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from jackup.app.study.editing import content_of, edited
from jackup.app.study.folder import OWN_FOLDER, StudyFolder
from jackup.errors import InputError
from jackup.readers.mistakes import Key
from jackup.readers.text import decode, read_bytes
from jackup.readers.yaml_values import values_of

STUDY_MB = 5
_MOST_UNDONE = 100


class StudyDraft:
    """`text` is empty until there is a study. `notes` are the app's own, and outlast it too."""

    def __init__(self, given: Path) -> None:
        if not given.is_dir():
            read_bytes(given, limit_mb=STUDY_MB)  # for its refusals
        self.path = (given / "study.yaml" if given.is_dir() else given).resolve()
        self.folder, self.name = StudyFolder(self.path.parent), self.path.name
        self.unsaved_name = f"{self.path.stem}.unsaved.yaml"
        self._notes_name = f"{OWN_FOLDER}/{self.name}.json"
        self.notes: dict[str, Any] = {}
        with suppress(ValueError, TypeError):
            self.notes = dict(json.loads(self.folder.read(self._notes_name) or "{}"))
        self._earlier: list[tuple[object, str]] = []
        unsaved, saved = self.folder.read(self.unsaved_name), self._on_disk()
        text = self._text_of(saved if unsaved is None else unsaved)
        if text:  # a fault of syntax leaves no form to mark it in
            values_of(text, self.path if unsaved is None else self.path.with_name(self.unsaved_name))
        self._take(text)
        self.is_saved = unsaved in (None, saved)
        if self.is_saved:
            self.notes["based_on"] = _digest(saved)

    @property
    def source(self) -> Path:
        """The file that holds this very text."""
        return self.path if self.is_saved else self.path.with_name(self.unsaved_name)

    @property
    def has_conflict(self) -> bool:
        """Whether the file was changed by something else since these edits began."""
        return (saved := self._on_disk()) is not None and _digest(saved) != self.notes.get("based_on")

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def follow_the_file(self) -> None:
        """With no edits to lose, take up what an editor has saved. Half-typed YAML is waited out."""
        with suppress(InputError):
            if self.is_saved and self.has_conflict:
                self.discard()
                self._earlier.clear()

    def change(self, changes: dict[Key, Any]) -> None:
        text = self.text
        for key, value in changes.items():
            text = edited(text, key, value)
        is_typing = len(changes) == 1 and not isinstance(next(iter(changes.values())), dict | list | None)
        self.replace(text, list(changes) if is_typing else None)

    def replace(self, text: str, cause: object = None) -> None:
        """Edits in a row with the same `cause` are undone as one."""
        if (before := self.text) != text:
            self._keep(text)
            if before and not (cause and self._earlier and self._earlier[-1][0] == cause):
                self._earlier = [*self._earlier[-_MOST_UNDONE:], (cause, before)]

    def undo(self) -> None:
        if self._earlier:
            self._keep(self._earlier[-1][1])
            self._earlier.pop()

    def discard(self) -> None:
        """Go back to the file as it is now."""
        before, saved = self.text, self._on_disk()
        self._take(self._text_of(saved))
        self._earlier += [(None, before)] * bool(before)
        self._settle(saved)

    def save(self) -> None:
        if self.has_conflict:
            raise InputError(
                f"{self.name} was changed by something else while you were editing, so it was left as it is. "
                "Save your version as a copy, or drop your edits."
            )
        saved = self._on_disk()
        if not self.is_saved or saved is None:
            content = self.text.replace("\n", "\r\n" if b"\r\n" in (saved or b"") else "\n").encode()
            mode = self.path.stat().st_mode if saved is not None else None
            self.folder.write(self.name, content)
            if mode:
                self.path.chmod(mode)
            self._settle(content)

    def save_copy(self) -> str:
        name = next(n for n in self.folder.free_names(self.name) if not os.path.lexists(self.folder.path / n))
        self.folder.write(name, self.text.encode())
        return name

    def write_notes(self) -> None:
        self.folder.write(self._notes_name, json.dumps(self.notes).encode())

    def _keep(self, text: str) -> None:
        if text == self._text_of(saved := self._on_disk()):
            self._settle(saved)
        else:
            self.write_notes()
            self.folder.write(self.unsaved_name, text.encode())
            self.is_saved = False
        self._take(text)

    def _settle(self, saved: bytes | None) -> None:
        self.folder.file(self.unsaved_name).unlink(missing_ok=True)
        self.is_saved, self.notes["based_on"] = True, _digest(saved)

    def _take(self, text: str) -> None:
        self.content, self.text = content_of(text) if text else {}, text

    def _on_disk(self) -> bytes | None:
        return self.folder.read(self.name)

    def _text_of(self, content: bytes | None) -> str:
        return decode(content, self.path)[0] if content else ""


def _digest(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()
