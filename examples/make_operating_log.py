"""Simulate the operating farm's failure log: twelve years, with main bearings at 1.5 times the study's rate.

    python examples/make_operating_log.py > jackup/data/operating_farm_log.csv

A turbine is down for its part's lead time and an assumed 5 to 30 days more, and can't fail meanwhile.
"""

import numpy as np

from simulators.clock import DAYS_PER_YEAR

SEED = 1
TURBINES = 80
COMMISSIONED, LAST_DAY = np.datetime64("2015-01-01"), np.datetime64("2026-12-31")
RATES = {"gearbox": 0.05, "generator": 0.035, "main bearing": 1.5 * 0.015, "blade": 0.01}  # per turbine-year
LEAD_DAYS = {"gearbox": 120, "generator": 90, "main bearing": 120, "blade": 150}


def operating_log() -> str:
    random = np.random.default_rng(SEED)
    days, components = np.arange(COMMISSIONED, LAST_DAY + 1), list(RATES)
    expected = np.array(list(RATES.values())) / DAYS_PER_YEAR
    restored = np.full(TURBINES, COMMISSIONED)
    lines = [
        f"# Simulated failure log (not a real farm): {TURBINES} turbines observed from commissioning "
        f"on {COMMISSIONED} to {LAST_DAY}",
        "turbine,component,failed,restored",
    ]
    for day, turbine, part in np.argwhere(random.poisson(expected, (len(days), TURBINES, len(RATES)))):
        if days[day] >= restored[turbine]:
            restored[turbine] = days[day] + LEAD_DAYS[components[part]] + random.integers(5, 31)
            end = restored[turbine] if restored[turbine] <= LAST_DAY else ""
            lines.append(f"T{turbine + 1:02},{components[part]},{days[day]},{end}")
    return "\n".join(lines)


if __name__ == "__main__":
    print(operating_log())
