"""`jackup.import_wombat`."""

import os
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from jackup.commands.import_wombat.result import STUDY, Imported, refuse_to_overwrite
from jackup.commands.import_wombat.study import study_keys
from jackup.commands.import_wombat.weather import read_weather
from jackup.commands.import_wombat.writing import study_text
from jackup.errors import InputError
from jackup.outputs import check_writable, write_files
from jackup.readers.wombat.library import Library
from jackup.study.loading import load_study
from jackup.study.model import Study


def import_wombat(
    config: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    weather: str | os.PathLike[str] | None = None,
    price: float | None = None,
    discount_rate: float | None = None,
) -> Imported:
    """Make a study from a project of NREL's WOMBAT, of any version. WOMBAT needn't be installed.

    Args:
        config: The project's YAML file, in its library.
        out: The folder for study.yaml and its weather. Without it, nothing is written until `save`.
        weather: A weather file, or "nora10", in place of the library's record.
        price: Of electricity, per MWh. Without it, 80 is assumed.
        discount_rate: Real and yearly, as a fraction. Without it, 0.06 is assumed.

    Returns:
        The study, with lists of all that was assumed, approximated and left out.

    Raises:
        InputError: A file is missing or wrong, or `out` has a study already. Nothing is written then.

    Examples:
        >>> import jackup
        >>> imported = jackup.import_wombat("library/project/config/base.yaml", "farm")  # doctest: +SKIP
        >>> decision = jackup.decide(jackup.load_study(imported.study))  # doctest: +SKIP
    """
    if out is not None:
        refuse_to_overwrite(Path(out) / STUDY)
        check_writable(Path(out))
    library = Library(Path(config))
    record = read_weather(library, weather)
    keys = study_keys(library, record, price, discount_rate)
    library.note_unread()
    notes = library.notes
    lists = {
        "Assumed": notes.of("assumed"),
        "Approximated": notes.of("approximated"),
        "Left out": notes.of("left_out"),
    }
    heading = [
        f"Imported from the WOMBAT project {Path(config).name}. Run it with `jackup decide study.yaml`.",
        "All that was assumed, approximated or left out is listed at the end.",
        *(f"Warning: {warning}" for warning in notes.of("warnings")),
    ]
    files = {STUDY: study_text(heading, keys, lists).encode()} | record.files()
    study = _loaded(files, Path(config))
    (site,) = study.sites.values()
    names = tuple(study.failures), tuple(study.services), tuple(study.strategies)
    assumed, approximated, left_out = lists.values()
    imported = Imported(
        study.name, site.turbines, *names, assumed, approximated, left_out, notes.of("warnings"), None, files
    )
    return imported if out is None else replace(imported, study=imported.save(out)[0])


def _loaded(files: Mapping[str, bytes], config: Path) -> Study:
    """So that no study is handed over that would be refused."""
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), files)
        try:
            return load_study(Path(folder) / STUDY)
        except InputError as error:
            faults = str(error).replace(f"{folder}{os.sep}", "")
            raise InputError(
                f"{config}: this project is beyond what a study can hold. Change it in the library.\n{faults}"
            ) from None
