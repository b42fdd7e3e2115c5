"""What `jackup check` makes of the draft, with each mistake and warning at its key."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from jackup.app.study.draft import StudyDraft
from jackup.commands.check.run import check
from jackup.errors import InputError
from jackup.readers.mistakes import Key, Mistake
from jackup.readers.validation import spelt_key
from jackup.readers.yaml_file import Source, validate
from jackup.readers.yaml_values import values_of
from jackup.study.model import Study, set_source
from jackup.study.setup import input_files

_FILE_KEYS = ("record", "power_curve", "log")
_IN_A_FORM = {"this key is missing. Add it.": "This is needed."}

Settings = dict[str, str]


@dataclass(frozen=True)
class Findings:
    """Each mistake has the key that it is about, as people write it. `study` is None if there are any."""

    study: Study | None = None
    mistakes: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def findings_of(draft: StudyDraft, *, with_files: bool) -> Findings:
    """Placing the turbines that a log has down takes the simulator, so files wait while that is compiled."""
    content, seen = values_of(draft.text, draft.path)
    source = Source(draft.path, seen.lines, tuple(seen.warnings), seen.spelt)
    try:
        study = validate(Study, content, source)  # which opens no file
        set_source(study, source)
        _refuse_files_elsewhere(draft, study, source)
        warnings = check(study).warnings if with_files else ()
    except InputError as error:
        lines = str(error).split("\n  ")
        return Findings(mistakes=[_placed(draft, line) for line in lines[len(lines) > 1 :]])
    return Findings(study, warnings=[plainly(draft, warning) for warning in warnings])


def plainly(draft: StudyDraft, message: str) -> str:
    """With no folder and no line of the study, which a form doesn't show."""
    return re.sub(rf"{re.escape(draft.name)}(, line \d+)?[,:] ", "", draft.folder.short(message))


def as_a_sentence(message: str) -> str:
    """With a capital, unless it starts with a key or the name of a file."""
    return message[0].upper() + message[1:] if re.match(r"[a-z']+[ ,]", message) else message


def settings_of(draft: StudyDraft) -> Settings:
    """All that a run depends on: each value by its key, and for a file, its size and time too."""
    settings = {spelt_key(key): str(value) for key, value in _leaves(draft.content)}
    for key, name in _named_files(draft.content):
        with suppress(InputError, OSError):
            status = draft.folder.file(name).stat()
            changed = datetime.fromtimestamp(status.st_mtime).isoformat(" ", "milliseconds")
            settings[spelt_key(key)] += f" ({status.st_size:,} bytes, of {changed})"
    return settings


def _leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, dict | list) and value:
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(inner, (*key, part))
    else:
        yield key, value


def _named_files(content: dict[str, Any]) -> Iterator[tuple[Key, str]]:
    for key, value in _leaves(content):
        if isinstance(value, str) and [part for part in key if isinstance(part, str)][-1] in _FILE_KEYS:
            yield key, value


def _refuse_files_elsewhere(draft: StudyDraft, study: Study, source: Source) -> None:
    """The study's own list of its files covers any that a newer key names."""
    for named in (_named_files(draft.content), [((), str(path)) for path in input_files(study)]):
        mistakes = []
        for key, name in named:
            try:
                draft.folder.file(name)
            except InputError as error:
                mistakes.append(Mistake(key, str(error)))
        if mistakes:
            raise source.refusal(mistakes)


def _placed(draft: StudyDraft, line: str) -> tuple[str, str]:
    message = re.sub(r" The same goes for line [^.]*\.", "", plainly(draft, line))
    if line.startswith(f"{draft.path}, ") or re.match(r"today\.\w+[ :]", message):
        key, _, rest = message.partition(": ")
        return key, _IN_A_FORM.get(rest, as_a_sentence(rest))
    is_in_a_log = any(
        key[:2] == ("today", "log") and name in message for key, name in _named_files(draft.content)
    )
    return "today.log" * is_in_a_log, message
