"""Try the laws on generated studies, and count the breaches.

Run: python -m tests.laws.counting FIRST_SEED LAST_SEED [LAW...]
"""

import random
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from functools import partial

from tests.laws.laws import (
    LAWS,
    LIFETIMES,
    decided,
    gap_of,
    more_lifetimes,
    study_of,
    updating_gap,
)
from tests.laws.updating import extra_cost_of_updating

# It is judged on a lifetime of every third study, all together.
UPDATING = "following_update_costs_what_decide_promised"


def result_of(law, seed):
    """A `Gap`, or a share of the cost for `UPDATING`. None if the law doesn't apply."""
    if law != UPDATING:
        return gap_of(law, seed)
    if seed % 3:
        return None
    decision = decided(study_of(seed))
    return extra_cost_of_updating(decision, 0, LIFETIMES) / abs(decision.policy_cost.mean)


def exception_of(law, seed):
    """What explains a breach: one of the manual's exceptions, or sampling. The law must hold once that is removed."""
    keys = study_of(seed)
    learning, floating = deepcopy(keys), deepcopy(keys)
    learning["uncertainties"].get("r", {}).pop("learn_from_failures", None)
    for each in floating["strategies"].values() if law == "an_earlier_signal_never_costs" else ():
        for hire in each["vessels"].values():
            hire |= {"indexed": True} if hire["hire"] == "term" or "retainer_per_year" in hire else {}
    for unless, other in (("the owner learns from failures", learning), ("rates are indexed", floating)):
        if other != keys and not LAWS[law](other, random.Random(f"{law} {seed}")).is_breach:
            return unless
    with more_lifetimes(4):
        return None if gap_of(law, seed).is_breach else "there are four times the lifetimes"


def _results(laws, seed):
    """An error is given as text, so that one study doesn't end the run."""
    found = {}
    for law in laws:
        try:
            found[law] = result_of(law, seed)
        except Exception:
            found[law] = traceback.format_exc()
    return {law: result for law, result in found.items() if result is not None}


def main(first, last, *laws):
    seeds, laws = range(int(first), int(last) + 1), laws or [*LAWS, UPDATING]
    tried, broken, shares = Counter(), Counter(), []
    with ProcessPoolExecutor() as pool:
        for seed, results in zip(seeds, pool.map(partial(_results, laws), seeds), strict=True):
            for law, result in results.items():
                if isinstance(result, float):
                    shares.append(result)
                    continue
                tried[law] += 1
                if isinstance(result, str) or result.is_breach:
                    unless = None if isinstance(result, str) else exception_of(law, seed)
                    broken[law] += not unless
                    verdict = f"holds only if {unless}" if unless else "is broken"
                    print(f"seed {seed}: {law} {verdict}: {result}", flush=True)
    for law, count in tried.items():
        print(f"{law}: {broken[law]} breaches in {count} studies")
    if len(shares) > 1:
        gap = updating_gap(shares)
        broken[UPDATING] += bool(gap.is_breach)
        print(f"{UPDATING}: {gap.excess:+.2%} ± {gap.error:.2%} on {len(shares)} lifetimes")
    return bool(broken.total())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
