"""What was read from the weather records and the failure logs, even while the rest of the study has mistakes."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jackup.app.study.checking import Settings
from jackup.app.study.draft import StudyDraft
from jackup.app.study.editing import value_in
from jackup.app.study.uploads import names_in
from jackup.app.views.drawing import Columns, Stack, columns_of
from jackup.commands.weather.run import weather
from jackup.dates import day_words
from jackup.errors import InputError
from jackup.labels import label_of
from jackup.readers.logs.failure_log import read_failure_log
from jackup.readers.logs.options import LogOptions
from jackup.readers.mistakes import Key
from jackup.readers.weather.bundled import NORA10
from jackup.readers.weather.options import RecordOptions
from jackup.study.checks import component_key
from jackup.study.keys import LOG_OPTIONS, Today
from jackup.today.facts import with_keys_for_options
from simulators.clock import MONTH_NAMES

IGNORED = " ignored"  # no mode is named so, since a name that is typed is trimmed
_SEA = "#34506e"
_MOST_COMPONENTS = 300


@dataclass(frozen=True)
class FileRead:
    names: list[str]
    facts: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: str = ""
    chart: Columns | None = None
    components: Counter[str] = field(default_factory=Counter)


class LogComponent(NamedTuple):
    name: str
    rows: int
    mode: str  # empty if it has none yet
    is_fixed: bool  # it is the mode's own name


def modes_in(content: dict[str, Any]) -> Iterator[Key]:
    for block in (("failures",), *(("sites", site, "failures") for site in _names(content.get("sites")))):
        yield from ((*block, name) for name in _names(value_in(content, block)))


def inputs_of(draft: StudyDraft, settings: Settings, kept: dict[str, Any]) -> dict[str, Any]:
    """`kept` holds what was read last time, since a record can take seconds."""
    content, before = draft.content, dict(kept)
    kept.clear()

    def read(
        block: Key, key: str, reader: Callable[[StudyDraft, list[str], dict[str, Any]], FileRead]
    ) -> FileRead:
        given, prefix = value_in(content, block), ".".join(map(str, (*block, key)))
        names = names_in(value_in(given, (key,)))
        mark = json.dumps([given, [value for name, value in settings.items() if name.startswith(prefix)]])
        try:
            kept[mark] = before.get(mark) or (reader(draft, names, given) if names else FileRead(names))
        except InputError as error:
            kept[mark] = FileRead(
                names, failure=with_keys_for_options(str(error)) if key == "log" else str(error)
            )
        return kept[mark]

    log = read(("today",), "log", _logs)
    modes = list(modes_in(content))
    return {
        "weather": {
            site: read(("sites", site, "weather"), "record", _record) for site in _names(content.get("sites"))
        },
        "log": log,
        "modes": {key[-1]: value_in(content, (*key, "label")) or label_of(str(key[-1])) for key in modes}
        | {IGNORED: "None: leave these rows out"},
        "components": _matched(content, modes, log.components),
    }


def _names(block: Any) -> list[str]:
    return list(block) if isinstance(block, dict) else []


def _record(draft: StudyDraft, names: list[str], block: dict[str, Any]) -> FileRead:
    options = {key: value for key, value in block.items() if key in RecordOptions.model_fields}
    files: Any = NORA10 if names == [NORA10] else [draft.folder.file(name) for name in names]
    record = weather(files, **options)
    times, columns = record.readings.index, record.columns.to_dict("index")
    facts = [
        ("Period", f"{day_words(times[0].date())} to {day_words(times[-1].date())}"),
        ("Rows", f"{len(times):,}"),
    ]
    for key, title, unit in (("wind_ms", "Wind", "m/s"), ("wave_m", "Waves", "m")):
        words = "Not found"
        if its := columns.get(key):
            height = f" at {record.wind_height_m:g} m" if key == "wind_ms" and record.wind_height_m else ""
            words = (
                f"Mean {its['mean']:.1f} {unit}{height}, from the column “{its['column']}” in {its['unit']}"
            )
        facts.append((title, words))
    facts.append(("Gaps", f"{len(record.gaps):,}" if len(record.gaps) else "None"))
    if (scale := block.get("wave_scale", 1)) != 1:
        facts.append(("Scaled", f"The study multiplies these waves by {scale}"))
    months: dict[Any, float] = record.months["wave_m"].dropna().to_dict() if "wave_m" in columns else {}
    stacks = [
        Stack(MONTH_NAMES[month - 1][:3], [(wave, _SEA, f"{MONTH_NAMES[month - 1]}: {wave:.2f} m")])
        for month, wave in months.items()
    ]
    return FileRead(
        names, facts, list(record.warnings), chart=columns_of(stacks, "{:g} m".format) if stacks else None
    )


def _logs(draft: StudyDraft, names: list[str], block: dict[str, Any]) -> FileRead:
    try:
        today = Today.model_validate(
            {"date": "2000-01-01"} | {k: block[k] for k in LOG_OPTIONS if k in block}
        )
    except ValueError:
        raise InputError("Mend the settings for reading it, which are marked under Today.") from None
    options = LogOptions(**{key: getattr(today, key) for key in LOG_OPTIONS})
    logs = [read_failure_log(draft.folder.file(name), options) for name in names]
    facts = []
    for log in logs:
        facts += [("File", log.path.name)] * (len(logs) > 1)
        facts += [("Failures", f"{len(log.events):,}"), ("Turbines named", f"{len(log.turbines):,}")]
        if log.dated and len(log.events):
            first, last = (
                day_words(day.date()) for day in (log.events["day"].min(), log.events["day"].max())
            )
            facts.append(("Period", f"{first} to {last}"))
        facts.append(("Columns", ", ".join(f"{role} from “{title}”" for role, title in log.columns.items())))
    warnings = [with_keys_for_options(w) for log in logs for w in (*log.warnings, *log.left_out_notes())]
    components = Counter(name for log in logs for name in log.events["component"].dropna())
    return FileRead(names, facts, warnings, components=components)


def _matched(content: dict[str, Any], modes: list[Key], counts: Counter[str]) -> list[LogComponent]:
    own = {component_key(str(key[-1])): str(key[-1]) for key in modes}
    known = own | {
        component_key(name): str(key[-1])
        for key in modes
        for name in names_in(value_in(content, (*key, "components")))
    }
    known |= dict.fromkeys(map(component_key, names_in(content.get("ignore_components"))), IGNORED)
    spellings: dict[str, list[str]] = {}
    for name, _ in counts.most_common():
        spellings.setdefault(component_key(name), []).append(name)
    return [
        LogComponent(names[0], sum(counts[name] for name in names), known.get(key, ""), key in own)
        for key, names in list(spellings.items())[:_MOST_COMPONENTS]
    ]
