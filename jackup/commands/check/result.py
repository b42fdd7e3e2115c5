"""The result of `jackup.check`."""

from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any

from jackup.results import Files, Result


@dataclass(frozen=True)
class Checked(Result):
    """What was understood of a valid study. `save` writes it as check.json.

    Attributes:
        study: The study's name.
        turbines: How many there are, on all sites.
        reviews: The study years in which the strategy may change.
        strategies: Their names.
        scenarios: How many combinations the uncertainties' states have.
        failures_per_turbine_year: By failure mode, as a mean over the life, at a factor of 1.
        grid_failures_per_site_year: The same for the grid's modes, of all a site's cables or substations together.
        weather_years: The usable years of the shortest weather record.
        candidates: By strategy with `best_of` terms, how many combinations they make.
        today: For a farm that is running: the `date`, the `current` strategy, the log's `failures`, the
            `turbines_down`, and the `reviews` that are left.
        commissioned: The date from which study years count, if it is given.
        estimated_seconds: Of `decide` with its report on this machine, within a factor of 2. It rests on a timed
            trial, so it may differ from one call to the next.
        estimated_memory_mb: The most that `decide` will hold, within a factor of 2.
        warnings: Notes on input that is valid but may be a mistake.

    Examples:
        >>> import jackup
        >>> checked = jackup.check(jackup.load_study())
        >>> checked.turbines, checked.reviews
        (60, (0, 7))
        >>> [path.name for path in checked.save("results")]
        ['check.json']
    """

    study: str
    turbines: int
    reviews: tuple[float, ...]
    strategies: tuple[str, ...]
    scenarios: int
    failures_per_turbine_year: dict[str, float]
    grid_failures_per_site_year: dict[str, float]
    weather_years: float
    warnings: tuple[str, ...]
    candidates: dict[str, int] = field(default_factory=dict)
    today: dict[str, Any] | None = None
    commissioned: date | None = None
    estimated_seconds: int = field(default=0, compare=False)
    estimated_memory_mb: int = 0

    def _json(self) -> dict[str, Any]:
        return {
            "valid": True,
            **{
                key: value
                for key, value in asdict(self).items()
                if key != "commissioned" and (value or key not in ("candidates", "today"))
            },
        }

    def _files(self) -> Files:
        return Files({"check.json": self._json_file()})
