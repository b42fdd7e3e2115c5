"""What the owner says of today: the study's `today` block, and the options of `update`, which win over it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from jackup.readers.logs.options import LogOptions
from jackup.readers.text import at_home
from jackup.study.keys import LOG_OPTIONS
from jackup.study.model import Study, folder_of
from jackup.today.turbines_down import Down

_KEYS = {"--as-of": "date", "--current": "strategy", "--month-first": "day_first"} | {
    f"--{key.replace('_', '-')}": key for key in ("since", "site", "evidence", "down", *LOG_OPTIONS)
}
_OPTION = re.compile(rf"(?<![\w'/-])({'|'.join(_KEYS)})(?![\w-])(?: ([^\s=]+)=([A-Z]+)\b)?")


@dataclass(frozen=True)
class Facts:
    logs: Sequence[Path] = ()
    options: LogOptions | None = None
    as_of: date | str | None = None
    since: date | str | None = None
    sites: Sequence[str] = ()
    current: str | None = None
    evidence: Mapping[str, str] = field(default_factory=dict)
    down: Down = None


def log_files(study: Study, given: Sequence[Path] = ()) -> dict[str, Path]:
    """Those given, or else the study's, by what a report calls each."""
    paths = given or [folder_of(study) / at_home(name) for name in (study.today.log if study.today else ())]
    return by_role(paths)


def by_role(logs: Sequence[Path]) -> dict[str, Path]:
    return {"Failure log" + f" {n}" * (len(logs) > 1): path for n, path in enumerate(logs, 1)}


def facts_of(study: Study, given: Facts) -> Facts:
    """Each option replaces its key. Known states are replaced one by one, and other logs have their own sites."""
    if (today := study.today) is None:
        return given
    options = given.options or LogOptions()
    unset = {key: getattr(today, key) for key in LOG_OPTIONS if getattr(options, key) in (None, (), [])}
    has_its_sites = len(given.logs) in (0, len(today.site))
    return Facts(
        logs=list(log_files(study, given.logs).values()),
        options=replace(options, **unset),
        as_of=today.date if given.as_of is None else given.as_of,
        since=today.since if given.since is None else given.since,
        sites=given.sites or (today.site if has_its_sites else ()),
        current=today.strategy if given.current is None else given.current,
        evidence={**today.evidence, **given.evidence},
        down=today.down if given.down is None else given.down,
    )


def with_keys_for_options(message: str) -> str:
    """The steps that read a log name the options of `update`. Other commands have only the block's keys."""

    def key(found: re.Match[str]) -> str:
        option, name, value = found.groups()
        if option in ("--day-first", "--month-first"):
            return f"today.day_first: {str(option == '--day-first').lower()}"
        if name and option in ("--down", "--evidence"):
            return f"today.{_KEYS[option]}: {{{name}: {value}}}"
        return f"today.{_KEYS[option]}" + f" {name}={value}" * bool(name)

    return _OPTION.sub(key, message)
