"""`jackup.fit_prior`: failure rates, and a continuous belief about them, from the logs of several farms."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from decision.beliefs import prior_fit
from jackup.commands.fit.inputs import FailureHistory, LogCoverage, When, history_of
from jackup.commands.fit.run import MOST_COMPONENTS
from jackup.commands.fit.study_block import NAMED_LIKE_POOLED, POOLED, failures_block
from jackup.errors import InputError, suggest
from jackup.formats import RESULTS_FORMAT
from jackup.readers.logs.failure_log import FailureLog, read_failure_log
from jackup.readers.logs.options import LogOptions
from jackup.readers.tables.cells import name_key, name_lines
from jackup.results import Files, Result
from simulators.failures.component_fit import fit_component
from simulators.failures.exposure import ExposureByAge

MOST_FARMS = 200
_FEW_FARMS = 4

_Value = TypeVar("_Value")
_ByFarm: TypeAlias = _Value | Sequence[_Value] | Mapping[str, _Value] | None
_Path = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class PriorResult(Result):
    """What several farms' logs say of one more farm, as `fit_prior` returns it. `save` writes `fit_prior.json`.

    Attributes:
        farms: By farm: its `turbines`, `running_years`, `failures`, and those `expected` at the pooled rates.
        mean: Of the factor on the pooled rates.
        sd: Its standard deviation. It covers how farms differ, and how little a few of them show.
        shared: The correlation between two components' factors at one farm. None with one component.
        study_block: The pooled `failures` and the belief, as YAML for a study.
        warnings: What the reader must know before relying on the result.

    Examples:
        >>> import jackup, pathlib
        >>> for farm, count in {"north": 3, "south": 9}.items():
        ...     rows = [f"T{n},2021-0{n + 1}-15" for n in range(count)]
        ...     _ = pathlib.Path(f"{farm}.csv").write_text("\\n".join(["turbine,date", *rows]))
        >>> period = {"commissioned": "2021-01-01", "as_of": "2021-12-31"}
        >>> jackup.fit_prior(["north.csv", "south.csv"], turbines=[10, 20], **period).farms["expected"].tolist()
        [4.0, 8.0]
    """

    farms: pd.DataFrame
    mean: float
    sd: float
    shared: float | None
    study_block: str
    warnings: tuple[str, ...]
    _paths: list[Path] = field(repr=False)

    def _json(self) -> dict[str, Any]:
        return {
            "format": RESULTS_FORMAT,
            "farms": self.farms.to_dict("index"),
            "prior": {"mean": self.mean, "sd": self.sd, "shared": self.shared},
            "study_block": self.study_block,
            "warnings": self.warnings,
        }

    def _files(self) -> Files:
        return Files({"fit_prior.json": self._json_file()}, (), self._paths)


def fit_prior(
    logs: _Path | Sequence[_Path],
    *,
    turbines: _ByFarm[int] = None,
    commissioned: _ByFarm[When] = None,
    since: _ByFarm[When] = None,
    as_of: _ByFarm[When] = None,
    options: LogOptions | None = None,
) -> PriorResult:
    """Estimate pooled failure rates from several farms, and how far one more farm's may lie from them.

    `turbines` and the dates are as for `fit`. Each is one value for all farms, a list in their order, or a mapping
    by their names.

    Args:
        logs: A failure log for each farm, which is named after its file. Or one log with a site column.
        turbines: How many each log covers, counting those that never failed.
        commissioned: The day from which ages count.
        since: The first whole day that a log covers.
        as_of: The last.
        options: Which columns and rows to read, and how.

    Returns:
        The belief, and a block to paste into a study.

    Raises:
        InputError: A log can't be read, or there are fewer than two farms.

    Examples:
        >>> import jackup, pathlib
        >>> rows = [f"{site},T{n},2021-0{n + 1}-15" for site in ("north", "south") for n in range(5)]
        >>> _ = pathlib.Path("log.csv").write_text("\\n".join(["site,turbine,date", *rows]))
        >>> result = jackup.fit_prior("log.csv", turbines=10, commissioned="2021-01-01", as_of="2021-12-31")
        >>> result.farms.index.tolist()
        ['north', 'south']
    """
    options, paths = (
        options or LogOptions(),
        [Path(p) for p in ([logs] if isinstance(logs, str | os.PathLike) else logs)],
    )
    farms = _farms(paths, options)
    given = {"--turbines": turbines, "--commissioned": commissioned, "--since": since, "--as-of": as_of}
    columns = [_by_farm(option, values, list(farms)) for option, values in given.items()]
    histories = {
        name: _history(name, log, LogCoverage(*values, day_first=options.day_first))  # type: ignore[misc]
        for (name, log), values in zip(farms.items(), zip(*columns, strict=True), strict=True)
    }
    return _result(histories, paths)


def _farms(paths: list[Path], options: LogOptions) -> dict[str, FailureLog]:
    if len(paths) > MOST_FARMS:
        raise InputError(f"there are {len(paths):,} logs, over the limit of {MOST_FARMS}. Give fewer.")
    if twice := [path for n, path in enumerate(paths) if path.resolve() in map(Path.resolve, paths[:n])]:
        raise InputError(f"{twice[0]}: this log is given twice. Give each farm's once.")
    farms = {}
    for path in paths:
        log = read_failure_log(path, options)
        if len(log.sites) < 2:
            farms[str(path) if sum(each.stem == path.stem for each in paths) > 1 else path.stem] = log
            continue
        if (unplaced := log.events["site"].isna()).any():
            raise InputError(f"{path}, {name_lines(log.events['line'][unplaced])}: no site is given. Add it.")
        if len(farms) + len(log.sites) > MOST_FARMS:
            raise InputError(f"{path}: this makes over {MOST_FARMS} farms. Choose some with --where.")
        for site in log.sites:
            chosen = replace(options, where=(*options.where, f"{log.columns['site']}={site}"))
            farms[f"{path.stem} {site}" if site in farms else site] = read_failure_log(path, chosen)
    if len(farms) < 2:
        raise InputError(
            "a prior needs two farms or more. Give a log for each, or one log with a site column."
        )
    return farms


def _by_farm(option: str, given: Any, names: list[str]) -> list[Any]:
    if isinstance(given, Mapping):
        if unknown := [name for name in given if name not in names]:
            raise InputError(f"{option} {unknown[0]}: there is no such farm. {suggest(unknown[0], names)}")
        return [given.get(name) for name in names]
    values = list(given) if isinstance(given, list | tuple) else [given]
    if len(values) not in (1, len(names)):
        raise InputError(f"{option}: give it once for all farms, or once for each of: {', '.join(names)}.")
    return values * (len(names) // len(values))


def _history(name: str, log: FailureLog, coverage: LogCoverage) -> FailureHistory:
    history = history_of(log, coverage)
    if not (history.exposure and history.unit and history.is_per_turbine):
        fix = "Give its --turbines, and its --commissioned and --as-of or, for running times, --time-unit."
        raise InputError(f"{log.path}: the turbine-years of {name} aren't known. {fix}")
    return history


def _result(histories: Mapping[str, FailureHistory], paths: list[Path]) -> PriorResult:
    failures = pd.concat({name: each.failures for name, each in histories.items()}, names=["farm", "row"])
    if failures.empty:
        raise InputError("the logs hold no failure, so they can't show how farms differ. Check --where.")
    warnings = [
        f"{name}: {note}"
        for name, each in histories.items()
        for note in (*each.log.warnings, *each.log.left_out_notes(), *each.assumptions)
    ]
    if len(histories) < _FEW_FARMS:
        warnings.append(
            f"{len(histories)} farms say little of how farms differ, so the belief is wide, and rough."
        )
    # Farms may spell a component in different ways.
    named = failures["component"].dropna()
    components = named.groupby([name_key(each) or each for each in named]).transform("first")
    by_component = len(named) == len(failures) and components.nunique() <= MOST_COMPONENTS
    if len(named) and not by_component:
        warnings.append(
            "Some failures name no component, or there are too many, so all are taken as one mode."
        )
    failures["mode"] = components.replace({POOLED: NAMED_LIKE_POOLED}) if by_component else POOLED
    exposures = [each.exposure for each in histories.values() if each.exposure]
    pooled, modes = ExposureByAge.joined(exposures), failures["mode"].value_counts().index
    fits = {
        mode: fit_component(
            np.sort(failures["age"][failures["mode"] == mode].to_numpy()), pooled, in_years=True
        )
        for mode in modes
    }
    seen = pd.crosstab(failures.index.get_level_values("farm"), failures["mode"].to_numpy())
    counts = seen.reindex(index=list(histories), columns=modes, fill_value=0).to_numpy(float)
    expected = np.array(
        [[each.weigh(fit.expected_by(each.edges)) for fit in fits.values()] for each in exposures]
    )
    mean, sd, shared = prior_fit.fit_prior(counts, expected)
    lines = [
        "uncertainties:",
        "  failure_rate:",
        f"    factor: {{mean: {mean:.2f}, sd: {max(sd, 0.01):.2f}}}",
    ]
    lines += [] if shared is None else ["    each: [mode]", f"    shared: {shared:.1f}"]
    farms = {
        "turbines": [len(each.fleet) for each in histories.values()],
        "running_years": [each.total for each in exposures],
        "failures": counts.sum(axis=1).astype(int),
        "expected": expected.sum(axis=1),
    }
    block = f"{failures_block(fits, pooled, by_component=by_component)}" + "\n".join([*lines, ""])
    return PriorResult(
        pd.DataFrame(farms, pd.Index(histories, name="farm")), mean, sd, shared, block, tuple(warnings), paths
    )
