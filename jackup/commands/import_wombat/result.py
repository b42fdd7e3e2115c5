"""The result of `jackup.import_wombat`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from jackup.errors import InputError
from jackup.results import Files, Result

STUDY = "study.yaml"


@dataclass(frozen=True)
class Imported(Result):
    """A study made from a WOMBAT project. `save` writes study.yaml and its weather, and overwrites nothing.

    Attributes:
        name: The project's name.
        turbines: How many it has.
        failures: The names of the study's failure modes.
        services: The names of its services.
        strategies: Their names. The first is the project's own, and the others are its rivals.
        assumed: Each value that the project lacks, and what was put in its place.
        approximated: Each thing that the study models in another way.
        left_out: Each key, column and entry that the study doesn't hold.
        warnings: What would make the advice wrong unless the study is edited, and faults in the files.
        study: The path of study.yaml, if `out` was given.

    Examples:
        >>> import jackup, pathlib
        >>> hub = "{failures: [{description: reset, scale: 1, shape: 1, time: 3, service_equipment: CTV}]}"
        >>> boat = "strategy: scheduled, speed: 37, equipment_rate: 2000}"
        >>> layout = "id,substation_id,string,order,subassembly,upstream_cable\\n"
        >>> files = {
        ...     "substations/none.yaml": "{capacity_kw: 5000}",
        ...     "cables/none.yaml": "{failures: []}",
        ...     "project/config/farm.yaml": "{name: Tiny, layout: layout.csv, service_equipment: boat.yaml}",
        ...     "project/plant/layout.csv": layout + "S,S,,,none.yaml,none.yaml\\nT1,S,0,0,turbine.yaml,none.yaml",
        ...     "turbines/turbine.yaml": "{capacity_kw: 5000, power_curve: {file: kw.csv}, hub: " + hub + "}",
        ...     "turbines/kw.csv": "windspeed_ms,power_kw\\n3,0\\n12,5000\\n25,5000",
        ...     "vessels/boat.yaml": "{name: Boat, capability: CTV, onsite: true, " + boat,
        ... }
        >>> for name, text in files.items():
        ...     pathlib.Path(name).parent.mkdir(parents=True, exist_ok=True)
        ...     _ = pathlib.Path(name).write_text(text)
        >>> jackup.import_wombat("project/config/farm.yaml", weather="nora10").failures
        ('reset',)
    """

    name: str
    turbines: int
    failures: tuple[str, ...]
    services: tuple[str, ...]
    strategies: tuple[str, ...]
    assumed: tuple[str, ...]
    approximated: tuple[str, ...]
    left_out: tuple[str, ...]
    warnings: tuple[str, ...]
    study: Path | None = None
    _content: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    def save(self, folder: str | os.PathLike[str] = "results") -> tuple[Path, ...]:
        """Write the study and its weather. They appear whole or not at all.

        Args:
            folder: Where to write. It is made if it doesn't exist.

        Returns:
            The paths written, the study's first.

        Raises:
            InputError: The folder can't be written, or has a file of either name.
        """
        for name in self._content:
            refuse_to_overwrite(Path(folder) / name)
        return self._files().write(folder)

    def _notes(self) -> dict[str, tuple[str, ...]]:
        return {"Assumed": self.assumed, "Approximated": self.approximated, "Left out": self.left_out}

    def _json(self) -> dict[str, Any]:
        public = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        return public | {"study": self.study and str(self.study)}

    def _files(self) -> Files:
        return Files(self._content)


def refuse_to_overwrite(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path}: this exists already, and was left as it is. Give another folder.")
