"""Random streams that depend on the seed and the lifetime's number alone."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    WEATHER = 0
    FAILURES = 1
    LEAD_TIMES = 2
    SCENARIOS = 3
    BOOTSTRAP = 4
    KEYS = 5
    RATES = 6
    RANGES = 12
    STRATA = 17


def stream(seed: int, lifetime: int, purpose: Stream, site: int = 0) -> np.random.Generator:
    key = (lifetime, int(purpose), site) if site else (lifetime, int(purpose))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
