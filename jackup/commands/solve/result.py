"""What `jackup.solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jackup.errors import InputError
from jackup.formats import RESULTS_FORMAT
from jackup.outputs import write_files
from jackup.results import Files, Result
from jackup.words import listed
from networks import InfluenceDiagram, RiskProfile, Solution, write_bifxml, write_xdsl

_WRITERS = {".xdsl": write_xdsl, ".bifxml": write_bifxml, ".xml": write_bifxml}
_PICTURES = [f"figures/solve_{name}.png" for name in ("diagram", "tree", "risk_profile")]


class RuleSituation(NamedTuple):
    """One row of a decision's rule."""

    when: dict[str, str]
    choice: str
    probability: float | None  # of meeting it under the policy; None if that is too large to work out
    values: dict[str, float | None]  # None for an option that is forbidden


@dataclass(frozen=True, eq=False)
class SolveResult(Result):
    """The best policy for a diagram, as `solve` returns it. Values are in the unit of the file's utilities.

    Attributes:
        path: The file that was read.
        memory: "full" or "arcs".
        evidence: The states and options that were given, by node.
        warnings: What the reader must know before relying on the result.
        diagram: The diagram as it was read, without the evidence.
        solution: The answer of `networks.solve`, which further questions can be put to.
        situations: For each decision, up to 2,000 of its likeliest situations. Each has `when`, `choice`,
            `probability` and the `values` of the options.
        profile: The distribution of the total utility, or None if there are too many paths to follow.

    Examples:
        >>> import jackup
        >>> result = jackup.solve()
        >>> result.format_value(result.expected_utility)
        '22.5'
        >>> result.policy["drill"].loc[("yes", "diffuse"), "best"]
        'no'
        >>> result.export("wildcatter.xdsl")
    """

    path: Path
    memory: str
    evidence: Mapping[str, str]
    warnings: tuple[str, ...]
    diagram: InfluenceDiagram
    solution: Solution = field(repr=False)
    situations: Mapping[str, tuple[RuleSituation, ...]] = field(repr=False)
    profile: RiskProfile | None = field(repr=False)

    @property
    def expected_utility(self) -> float:
        """The mean total utility under the policy."""
        return self.solution.expected_utility

    @property
    def policy(self) -> dict[str, pd.DataFrame]:
        """For each decision, the best option and the value of each option in every situation."""
        return {name: rule.to_frame() for name, rule in self.solution.policy.items()}

    @property
    def risk_profile(self) -> pd.DataFrame | None:
        """Each total utility with its probability, or None if there are too many paths to follow."""
        return None if self.profile is None else self.profile.to_frame()

    def format_value(self, value: float) -> str:
        """A utility as the summary and the pictures write it.

        Args:
            value: The utility.

        Returns:
            Six significant figures, without the rounding error that stands in for a zero.
        """
        scale = max(
            abs(self.expected_utility), *np.abs(self.profile.utilities[[0, -1]] if self.profile else [0])
        )
        if abs(value) <= 1e-13 * scale:
            return "0"
        return f"{value:,.0f}" if 99_999 < abs(value) < 1e15 else f"{value:,.6g}"

    def _json(self) -> dict[str, Any]:
        profile = self.risk_profile
        return {
            "format": RESULTS_FORMAT,
            "expected_utility": self.expected_utility,
            "exact": self.solution.exact,
            "memory": self.memory,
            "order": self.solution.order,
            "evidence": self.evidence,
            "policy": self.situations,
            "utilities_counted": {name: rule.utilities for name, rule in self.solution.policy.items()},
            "risk_profile": None if profile is None else profile.to_dict("records"),
            "risk_profile_resolution": None if self.profile is None else self.profile.resolution,
            "warnings": self.warnings,
        }

    def save(self, folder: str | PathLike[str] = "results") -> list[Path]:
        """Write `solve.json`, and those pictures that are small enough to read.

        Args:
            folder: Where to write. It is made if it doesn't exist.

        Returns:
            The paths written.

        Raises:
            InputError: The folder can't be written, or a file would overwrite the input.
        """
        return list(super().save(folder))

    def export(self, path: str | PathLike[str]) -> None:
        """Write the diagram, without the evidence, for another program.

        Args:
            path: The file. Its suffix chooses the format: .xdsl for GeNIe, and .bifxml or .xml for aGrUM.

        Raises:
            InputError: The suffix is another, or the file is the input or can't be written.
        """
        path = Path(path)
        check_export(path, self.path)
        write_files(path.parent, {path.name: _WRITERS[path.suffix.lower()](self.diagram).encode()})

    def _files(self) -> Files:
        from jackup.charts.chart_files import png
        from jackup.commands.solve.charts import solution_charts

        worth = self.format_value(self.expected_utility)
        title = f"{self.diagram.name or self.path.name}: the policy is worth {worth}"
        if self.evidence:
            title += f" if {listed(f'{name} is {state}' for name, state in self.evidence.items())}"
        charts = solution_charts(self.diagram, self.solution, self.profile, title, self.format_value)
        pictures = {f"figures/{chart.name}.png": png(chart) for chart in charts}
        return Files({"solve.json": self._json_file(), **pictures}, _PICTURES, [self.path])


def check_export(target: Path, source: Path) -> None:
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"--export {target}: the suffix chooses the format. Use {listed(_WRITERS, 'or')}.")
    if target.is_dir():
        raise InputError(f"--export {target}: this is a folder. Give the name of a file.")
    if target.exists() and source.exists() and target.samefile(source):
        raise InputError(f"--export {target}: this would overwrite the input. Give another name.")
