"""What racing saves, and whether it picks what brute force picks. Run: python benchmarks/bench_tuning.py [SEEDS]"""

import sys
import time
from functools import partial
from unittest.mock import patch

import jackup
from decision.measures.racing import race
from jackup.today.situation import situation_of
from jackup.tuning import tuning
from simulators.operations.batches import Workers

TERMS = {
    "batch_repair": {"batch": [1, 2, 3, 5], "min_days": [7, 14, 30]},
    "annual_charter": {"start_month": [4, 5, 6, 7, 8], "days": [30, 40, 50, 60]},
}


def study_of(seed):
    keys = jackup.load_study().model_dump(exclude_unset=True) | {"seed": seed}
    for name, lists in TERMS.items():
        keys["strategies"][name]["vessels"]["jackup"] |= {key: {"best_of": its} for key, its in lists.items()}
    return jackup.Study.model_validate(keys)


def timed(study):
    today, began = situation_of(study), time.process_time()
    tuned = tuning.tune(study, today, Workers()).tuned
    return {name: list(its.terms.values()) for name, its in tuned.items()}, time.process_time() - began


if __name__ == "__main__":
    timed(study_of(0).model_copy(update={"lifetimes": 1}))  # loads the kernel
    for seed in range(1, int(sys.argv[1]) + 1 if sys.argv[1:] else 4):
        study = study_of(seed)
        raced, quick = timed(study)
        with patch.object(tuning, "race", partial(race, first_round=study.lifetimes)):
            whole, slow = timed(study)
        print(f"seed {seed}: racing {quick:.1f} s, {raced}; every candidate in full {slow:.1f} s, {whole}")
