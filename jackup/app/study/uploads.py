"""Taking in a study, a weather record or a failure log, and pointing the draft at it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from jackup.app.study.draft import STUDY_MB, StudyDraft
from jackup.app.study.editing import value_in
from jackup.data import DATA
from jackup.errors import InputError
from jackup.readers.logs.failure_log import read_failure_log
from jackup.readers.mistakes import Key
from jackup.readers.text import LIMIT_MB, decode
from jackup.readers.weather.options import RecordOptions
from jackup.readers.yaml_values import values_of
from jackup.study.keys import LOG_OPTIONS
from jackup.words import listed

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".gz")
_FIRST_EXAMPLES = ("operating_farm", "case_study")


class UploadKind(NamedTuple):
    most_mb: float
    endings: tuple[str, ...]  # nothing that could be run is let into the folder


UPLOADS = {
    "study": UploadKind(STUDY_MB, (".yaml", ".yml")),
    "weather": UploadKind(1000, (*_TABLES, ".nc", ".nc4", ".parquet")),
    "log": UploadKind(LIMIT_MB, _TABLES),
}


class BundledStudy(NamedTuple):
    key: str
    name: str
    about: str


def examples() -> Iterator[BundledStudy]:
    """Each bundled study, told by its name and its first comment."""
    paths = [*(DATA / f"{key}.yaml" for key in _FIRST_EXAMPLES), *sorted(DATA.glob("*.yaml"))]
    for path in dict.fromkeys(paths):
        if "\nstrategies:" in (text := path.read_text("utf-8")):
            name = text.partition("\nname: ")[2].partition("\n")[0]
            yield BundledStudy(path.stem, name, text.partition("\n")[0].lstrip("# ").partition(" `")[0])


def start_from(draft: StudyDraft, example: str) -> None:
    if example not in (each.key for each in examples()):
        raise InputError("there is no such example. Pick one from the list.")
    draft.replace((DATA / f"{example}.yaml").read_text("utf-8"))
    if log := value_in(draft.content, ("today", "log")):
        with draft.folder.scratch() as scratch:
            (copy := scratch / log).write_bytes((DATA / log).read_bytes())
            draft.change({("today", "log"): draft.folder.adopt(copy, log)})


def check_upload(kind: str, name: str, size: int) -> None:
    if kind not in UPLOADS:
        raise InputError("only a study, a weather record or a failure log can be dropped in.")
    most_mb, endings = UPLOADS[kind]
    if not name.lower().endswith(endings):
        raise InputError(f"{name}: this kind of file isn't read here. Give {listed(endings, 'or')}.")
    if size > most_mb * 1e6:
        raise InputError(f"{name}: the file is over {most_mb:,.0f} MB, the limit. Is it the right one?")


def take_in(draft: StudyDraft, kind: str, file: Path, name: str, site: str, *, is_further: bool) -> str:
    """Says what was done. A file that `is_further` joins those that came with it."""
    if kind == "study":
        text, _ = decode(file.read_bytes(), Path(name))
        values_of(text, name)  # for its refusals
        draft.replace(text)
        return f"Opened {name}. Drop in any weather record or failure log that it names."
    block: Key = ("sites", site, "weather") if kind == "weather" else ("today",)
    if not draft.text or (kind == "weather" and value_in(draft.content, block[:2]) is None):
        raise InputError("the study has no such site. Add it first.")
    name, key = draft.folder.adopt(file, name), (*block, "record" if kind == "weather" else "log")
    if is_further:
        draft.change({key: [*names_in(value_in(draft.content, key)), name]})
        return f"Added {name}."
    # What was said of the last file, or assumed for the example's, must not be applied to this one.
    old = (
        (*RecordOptions.model_fields, "wave_scale") if kind == "weather" else (*LOG_OPTIONS, "since", "site")
    )
    cleared = [each for each in old if value_in(draft.content, (*block, each)) is not None]
    changes: dict[Key, Any] = {key: name, **dict.fromkeys((*block, each) for each in cleared)}
    said = f"Now using {name}." + f" Cleared the last file's {listed(cleared).replace('_', ' ')}." * bool(
        cleared
    )
    if kind == "log" and value_in(draft.content, ("today", "date")) is None:
        with suppress(InputError):
            if day := read_failure_log(draft.folder.file(name)).last_day:
                changes["today", "date"] = str(day)
                said += f" Today is set to its last entry, {day}: move it on to the day of the export."
    draft.change(changes)
    return said


def names_in(value: Any) -> list[str]:
    """Of a key that takes one name or several."""
    return [str(each) for each in (value if isinstance(value, list) else [value]) if each is not None]
