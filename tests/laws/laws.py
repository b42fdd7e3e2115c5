"""The laws of a sound decision. Each takes a study, and gives a `Gap` or, where it doesn't apply, None.

`counting.py` tries them on many studies.
"""

import json
import math
import random
import re
from contextlib import contextmanager
from copy import deepcopy
from functools import lru_cache
from itertools import permutations, product
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import jackup
from decision.beliefs.inference import infer
from decision.beliefs.learning import Process
from decision.framing.arrays import Labelled
from decision.measures.estimates import EstimateArray
from decision.measures.risk import sure_cost
from decision.policy.advice import ACCURACY
from decision.policy.refinement import simulated_adviser
from decision.policy.replay import replay
from jackup.study.setup import acting_leads, problem_of, simulator_of
from jackup.study.weather import weather_of
from jackup.today.situation import situation_of
from jackup.tuning.tuning import tune
from simulators.operations.batches import Workers
from simulators.operations.timeline import Start
from tests.decision.studies import years_of
from tests.laws.generated import KINDS, generated, open_terms, running, strategy

LIFETIMES = 64  # as many as the groups that tables with a backlog pool them into, so that errors pair up
ERRORS = 3
FEW_LIFETIMES = 10  # a certainty equivalent that rests on fewer has an error that only a jackknife can tell
PAID = (
    "parts_cost", "mobilisation_cost", "running_cost_per_day", "switch_cost", "fee_per_turbine_year",
    "cost_per_turbine_year", "cost_per_year", "day_rate", "retainer_per_year", "premium_per_year", "deductible",
    "fixed_cost_per_turbine_year", "fee_per_day", "fee_per_call", "fee_per_year",
)  # fmt: skip
MONEY = (*PAID, "electricity_price", "value", "liability_cap", "limit", "risk_tolerance")
ENDS = ("low", "likely", "high", "p10", "p90")


class Gap(NamedTuple):
    """By how much a law is broken, with its standard error, as shares of the cost. Under 0, it holds outright."""

    excess: float
    error: float
    allowed: float = (
        0.005  # beside sampling error. It is how close refinement brings the tables to the simulator
    )

    @property
    def is_breach(self):
        return not self.excess <= self.allowed + ERRORS * self.error


@contextmanager
def more_lifetimes(times):
    """The decisions are remembered apart meanwhile."""
    apart = {name: lru_cache(globals()[name].__wrapped__) for name in ("_decided", "_optimum")}
    with patch.dict(globals(), apart, LIFETIMES=LIFETIMES * times):
        yield


def decided(keys):
    return _decided(json.dumps(keys))


@lru_cache(maxsize=16)
def _decided(text):
    study = jackup.Study.model_validate(json.loads(text))
    return jackup.decide(study, lifetimes=LIFETIMES, jobs=1, analysis=False)


def optimum(keys):
    """What the decision minimises, with its error by lifetime, so that two studies' are paired."""
    return _optimum(json.dumps(keys))


@lru_cache(maxsize=64)
def _optimum(text):
    study = jackup.Study.model_validate(json.loads(text))
    problem = problem_of(study)
    process = Process(problem, infer(problem.uncertainties))
    models, tolerance = models_of(study, problem), study.risk_tolerance
    adviser = simulated_adviser(process, *models, LIFETIMES, Workers())
    best = adviser.unreplayed.best
    if tolerance:
        [lives] = replay(adviser.process, *models, [best.policy], LIFETIMES, Workers(), first=0)
        if lives.lifetimes_that_count(tolerance) < FEW_LIFETIMES:
            return EstimateArray(adviser.objective(best).mean, jackknife_noise(lives, tolerance))
    return adviser.objective(best)


def jackknife_noise(lives, tolerance):
    """Of a certainty equivalent, from leaving out each lifetime, or each group that shares a draw.

    The tables' own error is to first order, so it is at most the tolerance, however far the worst lifetime lies
    beyond the next.
    """
    count = lives.groups or len(lives.costs)
    kept = np.arange(len(lives.costs)) % count != np.arange(count)[:, None]
    without, _ = sure_cost(lives.costs, lives.weights * kept[..., None], tolerance, (1, 2))
    return (without.mean() - without) * math.sqrt(1 - 1 / count)


def models_of(study, problem):
    return simulator_of(study, problem, weather_of(study, problem)[0], problem.rates[0], Start(), Workers())


def with_leads(keys):
    """With the lead at which each strategy acts on warnings written in, which spares every later trial of it."""
    study, keys = jackup.Study.model_validate(keys), deepcopy(keys)
    simulator, _ = models_of(study, problem_of(study))
    for name, days in acting_leads(study, simulator).items():
        keys["strategies"][name]["monitoring"]["act_days_ahead"] = days
    return keys


@lru_cache(maxsize=4)
def study_of(seed):
    return with_leads(generated(seed))


def rise(before, after):
    """From one figure to another on the same lifetimes."""
    return Gap(*(np.divide((after - before).estimate(), abs(before.mean)).tolist()))


def change(before, after):
    gap = rise(before, after)
    return gap._replace(excess=abs(gap.excess))


def scaled(value, names, factor, passing=()):
    """A copy, with every number under one of these keys multiplied, but for those within a key in `passing`."""
    if isinstance(value, list):
        return [scaled(inner, names, factor, passing) for inner in value]
    if not isinstance(value, dict):
        return value
    if "ranges" in value:  # they go by the last word of their keys
        ranges = {
            k: scaled(v, ENDS * (k.split(".")[-1] in names), factor) for k, v in value["ranges"].items()
        }
        return scaled({k: v for k, v in value.items() if k != "ranges"}, names, factor, passing) | {
            "ranges": ranges
        }
    inner = {k: v if k in passing else scaled(v, names, factor, passing) for k, v in value.items()}
    return {k: v * factor if k in names else v for k, v in inner.items()}


def the_tables_agree_with_the_replay(keys, _draw):
    promised, replayed = decided(keys).policy_cost, decided(keys).risk.cost
    error = math.hypot(promised.standard_error, replayed.standard_error)
    return Gap(abs(promised.mean / replayed.mean - 1), error / abs(replayed.mean), ACCURACY)


def another_option_never_costs(keys, draw):
    failures = keys["vessels"]["jackup"]["value"] / 6e6
    other = strategy(draw, draw.choice(KINDS), failures)
    other["vessels"] = keys["strategies"]["s0"]["vessels"] | other["vessels"]
    return rise(optimum(keys), optimum(keys | {"strategies": keys["strategies"] | {"other": other}}))


def an_earlier_signal_never_costs(keys, draw):
    if not keys["uncertainties"]:
        return None
    sooner = deepcopy(keys)
    node = draw.choice(list(sooner["uncertainties"].values()))
    if "drift_per_year" in node:  # it is never known
        return None
    node["known_from_year"] = draw.randrange(node.get("known_from_year", keys["life_years"]))
    return rise(optimum(keys), optimum(sooner))


def a_longer_warning_never_costs(keys, draw):
    watched = deepcopy(keys)
    monitoring = draw.choice(list(watched["strategies"].values())).setdefault(
        "monitoring", {"share_seen": 0.8, "days_ahead": 90}
    )
    monitoring.pop("act_days_ahead", None)
    before = optimum(watched)
    monitoring["days_ahead"] *= draw.choice([2, 8])
    return rise(before, optimum(watched))


def another_review_never_costs(keys, draw):
    """A term charter that states no commitment is signed for the stage, so each is given one."""
    keys = deepcopy(keys)
    for hire in (hire for each in keys["strategies"].values() for hire in each["vessels"].values()):
        if hire["hire"] == "term":
            hire.setdefault("commit_years", 2)
    years = years_of(keys)[:-1]
    if len(years) < keys["life_years"]:
        more = draw.choice([year for year in range(keys["life_years"]) if year not in years])
        years = sorted([*years, more])
    fewer = [0, *sorted(draw.sample(years[1:], draw.randrange(len(years) - 1)))]
    return rise(optimum(keys | {"reviews": fewer}), optimum(keys | {"reviews": years}))


def a_copy_changes_nothing(keys, draw):
    copy = draw.choice(list(keys["strategies"].values()))
    return change(optimum(keys), optimum(keys | {"strategies": keys["strategies"] | {"copy": copy}}))


def no_simple_policy_does_better(keys, _draw):
    """Than the advised one, in the replay: neither a fixed strategy, nor one that switches once."""
    workings = decided(keys)._workings
    problem, tolerance = workings.process.problem, keys.get("risk_tolerance")
    paths = [[s] * len(problem.stages) for s in problem.fixed_strategies]
    paths += [
        [first] * stage + [then] * (len(problem.stages) - stage)
        for stage in problem.stages[1:]
        for first, then in permutations(range(len(problem.strategies)), 2)
        if problem.allowed[stage][first, then]
    ]
    policies = [[Labelled((), np.array(s)) for s in path] for path in paths]
    rivals = replay(workings.process, *models_of(workings.study, problem), policies, LIFETIMES, Workers())
    best = min((rival.objective(tolerance) for rival in rivals), key=lambda cost: cost.mean)
    gap = rise(best, workings.advice.replay.objective(tolerance))
    # The advice passes over a switch that is within two standard errors in the tables, which have their own.
    return gap._replace(error=gap.error * math.sqrt(2))


def each_step_of_the_frontier_costs_more_and_is_safer(keys, _draw):
    """And no fixed strategy, nor the advice, lies beyond it."""
    points = decided(keys).policy_frontier[["expected_cost", "cvar95"]].to_numpy()
    others = decided(keys).outcomes[["mean", "cvar95"]].to_numpy()
    beyond = (points[:, None] - others).max(axis=-1).min(axis=0)
    return Gap(
        np.max([*beyond, *(np.diff(points, axis=0) * [-1, 1]).ravel()]) / np.abs(points).max(), 0, 1e-9
    )


def a_looser_limit_never_costs(keys, draw):
    """Nor fails where a tighter one is met. A limit that is said to be met is met by the advice's own risk."""
    cvars = decided(keys).policy_frontier["cvar95"]
    low, high = (
        max(cvar + share * abs(cvar), 0) for cvar, share in ((cvars.min(), -0.02), (cvars.max(), 0.05))
    )
    limits = sorted(draw.uniform(low, high) for _ in range(2))
    tight, loose = (decided(keys | {"max_cvar95": limit}) for limit in limits)
    if not tight.cvar_limit.met:
        return None
    if not loose.cvar_limit.met or tight.risk.cvar95 > limits[0] or loose.risk.cvar95 > limits[1]:
        return Gap(math.inf, 0)
    return rise(
        *(each._workings.advice.replay.objective(keys.get("risk_tolerance")) for each in (tight, loose))
    )


def a_dearer_input_never_saves(keys, draw):
    dearer = [scaled(keys, [name], 1.5, passing=["charter_out"]) for name in PAID]
    return rise(optimum(draw.choice([each for each in dearer if each != keys])), optimum(keys))


def scaling_all_money_scales_the_answer(keys, _draw):
    ratio = optimum(scaled(keys, MONEY, 8)).mean / optimum(keys).mean
    return Gap(abs(ratio / 8 - 1), 0, 1e-9)


def the_budget_adds_up_to_the_cost(keys, _draw):
    result = decided(keys)
    budgeted = sum(year.real_cost for year in result.cash_budget.years)
    return Gap(abs(budgeted / result.cash_flow["mean"].sum() - 1), 0, 1e-9)


def renaming_changes_nothing(keys, _draw):
    text = json.dumps(keys)
    for name in (
        *keys["strategies"],
        *keys["failures"],
        *keys["sites"],
        *keys["vessels"],
        *keys["uncertainties"],
    ):
        other = f"z{chr(ord('z') + ord('a') - ord(name[0]))}{name[::-1]}"
        text = re.sub(rf'(?<=[".]){name}(?=[".])', other, text)  # the key of a range has names within it
    return Gap(abs(optimum(json.loads(text)).mean / optimum(keys).mean - 1), 0, 1e-9)


def reordering_changes_nothing(keys, _draw):
    """Vessels are left as they are, since their order is a priority."""
    backwards = {
        part: dict(reversed(keys[part].items())) for part in ("strategies", "failures", "uncertainties")
    }
    return change(optimum(keys), optimum(keys | backwards))


def splitting_a_plain_mode_changes_nothing(keys, _draw):
    mode = keys["failures"]["m0"]
    is_stocked = any("spares" in each for each in keys["strategies"].values())
    if mode.get("renewed") or "output_lost" in mode or is_stocked:
        return None
    if "mode" in keys["uncertainties"].get("r", {}).get(
        "each", ()
    ):  # each half would have a factor of its own
        return None
    half = scaled(mode, ["rate", "coefficient"], 0.5)
    split = deepcopy(keys) | {"failures": keys["failures"] | {"m0": half, "twin": half}}
    for each in split["strategies"].values():
        for deal in ("contract", "insurance"):
            if "m0" in (covered := each.get(deal, {}).get("modes", [])):
                covered.append("twin")
    return change(optimum(keys), optimum(split))


def repairing_only_while_it_pays_never_costs(keys, draw):
    always, paying = deepcopy(keys), deepcopy(keys)
    name = draw.choice(list(keys["strategies"]))
    always["strategies"][name]["repair_while_it_pays"] = False
    paying["strategies"][name]["repair_while_it_pays"] = True
    return rise(optimum(always), optimum(paying))


def tuning_finds_the_best_terms(keys, draw):
    """Against each candidate as the only strategy of a study, in the replay's lifetimes. Tuning has its own error."""
    terms = draw.choice(list(keys["strategies"].values()))
    lists = open_terms(draw, terms["vessels"]["jackup"])

    def alone(values):
        only = terms | {"vessels": terms["vessels"] | {"jackup": terms["vessels"]["jackup"] | values}}
        return jackup.Study.model_validate(
            keys | {"strategies": {"s0": only}, "ranges": {}, "lifetimes": LIFETIMES}
        )

    def cost(study):
        today = situation_of(study)
        kept = [[Labelled((), np.array(0))] * len(today.problem.stages)]
        process, models = Process(today.problem, today.beliefs), models_of(study, today.problem)
        return replay(process, *models, kept, LIFETIMES, Workers())[0].objective(study.risk_tolerance)

    every = [cost(alone(dict(zip(lists, values, strict=True)))) for values in product(*lists.values())]
    study = alone({key: {"best_of": values} for key, values in lists.items()})
    gap = rise(
        min(every, key=lambda each: each.mean), cost(tune(study, situation_of(study), Workers()).study)
    )
    return gap._replace(error=gap.error * math.sqrt(2))


def from_today_the_tables_agree_with_the_replay(keys, draw):
    return the_tables_agree_with_the_replay(running(draw, keys), draw)


def a_way_out_of_a_commitment_never_costs(keys, draw):
    """A charter with commit_years has its own way out, to which an exit cost would add."""
    bound = running(draw, keys)
    if any(
        "commit_years" in hire for hire in keys["strategies"][bound["today"]["strategy"]]["vessels"].values()
    ):
        return None
    free = bound | {"today": bound["today"] | {"exit_cost": draw.choice([0, 1e6])}}
    workings = [decided(each)._workings for each in (bound, free)]
    return rise(*(each.adviser.objective(each.adviser.unreplayed.best) for each in workings))


LAWS = {
    law.__name__: law
    for law in (
        the_tables_agree_with_the_replay,
        no_simple_policy_does_better,
        another_option_never_costs,
        an_earlier_signal_never_costs,
        a_longer_warning_never_costs,
        another_review_never_costs,
        repairing_only_while_it_pays_never_costs,
        a_copy_changes_nothing,
        each_step_of_the_frontier_costs_more_and_is_safer,
        a_looser_limit_never_costs,
        a_dearer_input_never_saves,
        scaling_all_money_scales_the_answer,
        the_budget_adds_up_to_the_cost,
        renaming_changes_nothing,
        reordering_changes_nothing,
        splitting_a_plain_mode_changes_nothing,
        tuning_finds_the_best_terms,
        from_today_the_tables_agree_with_the_replay,
        a_way_out_of_a_commitment_never_costs,
    )
}


def gap_of(law, seed):
    return LAWS[law](study_of(seed), random.Random(f"{law} {seed}"))


def updating_gap(shares):
    """From what following `update` cost over `decide`'s policy in single lifetimes, as shares of its promise."""
    return Gap(np.mean(shares), np.std(shares, ddof=1) / math.sqrt(len(shares)))
