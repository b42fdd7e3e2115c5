"""`Decision.reprice`, which a slider waits for, and the search for where the choice then flips.

Run: python benchmarks/bench_reprice.py
"""

import time

import jackup
from jackup.data import DATA

MOST_SECONDS = {"case_study": 0.5, "operating_farm": 0.5, "yearly": 2}

for name, most in MOST_SECONDS.items():
    decision = jackup.decide(jackup.load_study(DATA / f"{name}.yaml"))
    belief = decision.reprice().inputs.dropna(subset="state").iloc[0]
    seconds = []
    for factor in (0.6, 0.9, 1.4):
        began = time.process_time()
        moved = decision.reprice(
            {"electricity_price": factor, "day_rates": 1 / factor},
            discount_rate=0.07,
            beliefs={belief["uncertainty"]: {belief["state"]: factor / 2}},
        )
        seconds.append(time.process_time() - began)
    began = time.process_time()
    flips, search = len(moved.break_evens), time.process_time() - began
    print(f"{name:<16}{max(seconds):6.2f} s of CPU at worst, and{search:5.1f} s for {flips} break-evens")
    if max(seconds) > most:
        raise SystemExit(f"That is over the {most} s allowed.")
