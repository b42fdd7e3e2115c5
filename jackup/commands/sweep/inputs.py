"""The keys and values of a sweep, all checked before any point is simulated."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from jackup.errors import InputError, blaming
from jackup.readers.mistakes import Key
from jackup.readers.validation import spelt_key
from jackup.study.model import Study
from jackup.study.setup import check_strategy, problem_today
from jackup.study.variations import MOST_POINTS, find_key, point_words, read_values, varied
from jackup.study.weather import weather_of


def grid_of(study: Study, vary: Mapping[str, Iterable[Any] | str]) -> dict[Key, list[Any]]:
    if not vary:
        raise InputError(
            "--vary: nothing is varied. Give a key and its values, as in --vary max_wave_m=2,2.5,3."
        )
    grid: dict[Key, list[Any]] = {}
    for typed, given in vary.items():
        key = find_key(study, typed)
        for other in grid:
            if key[: len(other)] == other[: len(key)]:
                raise InputError(f"--vary {typed}: {spelt_key(other)} is varied already. Keep one of them.")
        values = read_values(typed, given) if isinstance(given, str) else list(given)
        grid[key] = [
            value.tolist() if isinstance(value, np.generic | np.ndarray) else value for value in values
        ]
        if not values:
            raise InputError(f"--vary {typed}: there are no values. Give some, as in 1,2,3.")
        if twice := [value for place, value in enumerate(grid[key]) if value in grid[key][:place]]:
            raise InputError(f"--vary {typed}: {twice[0]} is given twice. Give each value once.")
    if (count := math.prod(map(len, grid.values()))) > MOST_POINTS:
        raise InputError(
            f"--vary: {count:,} combinations are over the limit of {MOST_POINTS}. Give fewer values."
        )
    return grid


def checked_study(study: Study, change: Mapping[Key, Any]) -> Study:
    changed = varied(study, change)
    with blaming(f"--vary {point_words(change)}", InputError):
        weather_of(changed, problem_today(changed))
    return changed


def searched_strategy(keys: list[Key], strategy: str | None, studies: list[Study]) -> str | None:
    def can_be_kept(name: str) -> bool:
        return all(name in study.strategies and _can_be_kept(study, name) for study in studies)

    if strategy is None:
        owners = {str(key[1]) if key[0] == "strategies" and len(key) > 1 else "" for key in keys}
        return owner if len(owners) == 1 and can_be_kept(owner := owners.pop()) else None
    check_strategy(studies[0], "--strategy", strategy)
    if not can_be_kept(strategy):
        raise InputError(
            f"--strategy {strategy}: its years, or today's commitment, don't let it be kept for life. "
            "Leave out --strategy."
        )
    return strategy


def _can_be_kept(study: Study, name: str) -> bool:
    if study.today is None:
        return study.strategies[name].covers(0, study.life_years)
    problem, number = problem_today(study), list(study.strategies).index(name)
    is_free = not problem.commitment or problem.commitment.allows(problem.timeline.start_hour)[number]
    return bool(is_free) and study.strategies[name].covers(problem.timeline.stage_years[0], study.life_years)
