"""Loading a study, from a user's file or from the bundled examples."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jackup.data import DATA
from jackup.errors import InputError
from jackup.readers.mistakes import Checks, Key
from jackup.readers.validation import validate_at
from jackup.readers.yaml_file import Source, read_yaml, validate
from jackup.study.model import Study
from simulators.inputs import as_given


def load_study(path: str | os.PathLike[str] | None = None) -> Study:
    """Read and validate a study file, by default the bundled case study.

    The weather record and the power curve are read when the study is used, relative to this file.

    Args:
        path: A YAML file.

    Returns:
        The study, for `check`, `decide`, `simulate` and the other commands.

    Raises:
        InputError: The file can't be read or isn't a valid study. The message lists every mistake that can be
            found, each with its line and key.

    Examples:
        >>> import jackup
        >>> list(jackup.load_study().strategies)
        ['fix_on_fail', 'batch_repair', 'annual_charter', 'purchase']
    """
    content, source = read_yaml(DATA / "case_study.yaml" if path is None else Path(path))

    def further(sound: Study, checks: Checks) -> None:
        from jackup.study.weather import check_use  # slow to import, and needed only after a mistake

        check_use(sound, source, checks)

    study = validate(Study, content, source, further)
    study._source = source
    return study


def revalidated(study: Study, **options: object) -> Study:
    """The study with these keys replaced by the options of the same names, where they aren't None.

    It is validated afresh, because `model_copy` lets a program change a study without any check.
    """
    if not isinstance(study, Study):
        raise InputError(f"{study!r:.80}: this needs a loaded study. Give jackup.load_study(path).")
    options = {key: value for key, value in options.items() if value is not None}

    def place(key: Key) -> str:
        # The file was valid when it was read, so its lines are not to blame.
        return f"--{key[0]}" if key and key[0] in options else Source().place(key)

    return rebuilt(study, as_given(study) | options, place)


def rebuilt(study: Study, content: dict[str, Any], place: Callable[[Key], str]) -> Study:
    """A study of this content, with the paths and lines of another. `place(key)` starts a refusal."""
    changed = validate_at(Study, content, place)
    changed._source = study._source
    changed._moved_dates = tuple(dict.fromkeys((*study._moved_dates, *changed._moved_dates)))
    return changed
