"""What a result rests on: every setting of its study, and the files that it read."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import field
from datetime import date
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Annotated, Any

from pydantic import BaseModel, Field

from jackup.dates import Calendar
from jackup.labels import Labels
from jackup.readers.power_curve import BUNDLED_CURVES
from jackup.readers.text import at_home
from jackup.readers.weather.bundled import NORA10
from jackup.reporting.stored import SOME, Stored
from jackup.reporting.terms import terms_words
from jackup.study.loading import DATA
from jackup.study.model import Study, folder_of, source_of
from jackup.study.site import portfolio_of

_BUNDLED = {NORA10: "nora10.npz"} | {name: f"{name}.csv" for name in BUNDLED_CURVES}
_PATH_KEYS = ("record", "power_curve", "log")


class Setting(Stored):
    key: Annotated[list[str], SOME]
    value: Any
    default: bool


class InputFile(Stored):
    role: str
    file: str
    bundled: bool
    sha256: str | None


class AboutStudy(Stored):
    life_years: int
    discount_rate: float
    risk_tolerance: float | None
    turbines: int
    terms: Annotated[dict[str, str], Field(min_length=1, max_length=36)]
    differences: dict[str, str] = field(default_factory=dict)
    settings: list[Setting]
    settings_sha256: str
    inputs: list[InputFile]
    warnings: list[str]

    @property
    def labels(self) -> Labels:
        return Labels(
            (each.key[:-1], str(each.value) if each.key[-1] == "label" and each.value else None)
            for each in self.settings
        )

    @property
    def calendar(self) -> Calendar:
        for setting in self.settings:
            if setting.key == ["commissioned"]:
                with suppress(TypeError, ValueError):
                    return Calendar(date.fromisoformat(setting.value))
        return Calendar()


class Extras(Stored):
    """The key `report` of a result's file: what its report needs beyond the numbers."""

    kind: str  # the command that wrote it
    study: AboutStudy


def about_study(
    study: Study, warnings: Iterable[str], more_inputs: Mapping[str, Path], *, simulated: bool = True
) -> AboutStudy:
    """`more_inputs` gives other files that were read, by their role. No folder's name is kept."""
    inputs = [*_inputs(study, simulated), *more_inputs.items()]
    settings = list(_settings(study, ()))
    as_run = json.dumps([[each.key, each.value] for each in settings]).encode()
    told = study.strategies, study.currency, Calendar(study.commissioned), portfolio_of(study).tasks
    return AboutStudy(
        life_years=study.life_years,
        discount_rate=study.discount_rate,
        risk_tolerance=study.risk_tolerance,
        turbines=sum(site.turbines for site in study.sites.values()),
        terms=terms_words(*told),
        differences=terms_words(*told, only_differences=True),
        settings=settings,
        settings_sha256=hashlib.sha256(as_run).hexdigest(),
        inputs=[_hashed(role, path) for role, path in dict.fromkeys(inputs)],
        warnings=[_without_folders(warning, [path for _, path in inputs]) for warning in warnings],
    )


def _inputs(study: Study, simulated: bool) -> Iterator[tuple[str, Path]]:
    if path := source_of(study).path:
        yield "Study", path
    for site in study.sites.values() if simulated else ():
        for role, name in (
            *(("Weather", name) for name in site.weather.record),
            ("Power curve", site.power_curve),
        ):
            if isinstance(name, str):
                yield role, DATA / _BUNDLED[name] if name in _BUNDLED else folder_of(study) / at_home(name)


def _hashed(role: str, path: Path) -> InputFile:
    name = PureWindowsPath(path).name
    return InputFile(role=role, file=name, bundled=path.parent == DATA, sha256=_sha256(path))


def _sha256(path: Path) -> str | None:
    """None for a file that has gone, or a pipe, which can't be read twice."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _without_folders(text: str, paths: list[Path]) -> str:
    spelt = {str(form): path.name for path in paths for form in (path, path.absolute())}
    for long in sorted(spelt, key=len, reverse=True):
        text = text.replace(long, spelt[long])
    return text


def _settings(model: BaseModel, place: tuple[str, ...], *, is_default: bool = False) -> Iterator[Setting]:
    """A model's own values come before those of the models in it."""
    inner: list[Setting] = []
    plain = model.model_dump(mode="json")
    for key, value in vars(model).items():
        default = is_default or key not in model.model_fields_set
        if parts := _models_in(value):
            for name, part in parts:
                inner += _settings(part, (*place, key, *name), is_default=default)
        else:
            shown = _file_names(plain[key]) if key in _PATH_KEYS else plain[key]
            yield Setting(key=[*place, key], value=shown, default=default)
    yield from inner


def _models_in(value: Any) -> list[tuple[tuple[str, ...], BaseModel]]:
    if isinstance(value, BaseModel):
        return [((), value)]
    named = (
        value.items() if isinstance(value, dict) else enumerate(value, 1) if isinstance(value, tuple) else ()
    )
    return [((str(name),), part) for name, part in named if isinstance(part, BaseModel)]


def _file_names(given: str | list[str]) -> str | list[str]:
    if isinstance(given, list):
        return [str(_file_names(name)) for name in given]
    is_rooted = PurePosixPath(given).is_absolute() or PureWindowsPath(given).anchor
    return PureWindowsPath(given).name if is_rooted else given
