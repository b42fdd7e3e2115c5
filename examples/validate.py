"""Run the published cases, and put our results beside theirs in docs/validation.md.

Run: python examples/validate.py
"""

import re
from pathlib import Path

import jackup

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
REFERENCE_FARM = Path(jackup.__file__).parent / "data" / "reference_farm.yaml"

# Time availability in per cent, and direct cost in £m a year, by Strathclyde, NOWIcob, UiS and ECUME.
# From Dinwoodie et al. (2015), as shown by Hammond and Cooperman (2021).
PUBLISHED = {
    "Base": ((83.70, 83.74, 84.40, 80.82), (22.44, 25.17, 17.93, 14.48)),
    "5 crew vessels": ((89.6, 89.4, 87.5, 85.5), (26.0, 28.9, 21.1, 18.8)),
    "10 technicians": ((34.8, 67.0, 79.2, 59.8), (20.3, 23.3, 18.2, 11.1)),
    "Failure rates halved": ((94.2, 93.8, 92.2, 87.8), (15.9, 18.2, 11.6, 10.6)),
    "No major repairs or replacements": ((85.9, 88.6, 86.4, 81.5), (3.9, 5.6, 5.3, 5.2)),
    "Manual resets only": ((95.5, 96.0, 96.1, 93.2), (3.2, 3.3, 2.7, 3.4)),
    "Medium repairs only": ((99.7, 99.9, 99.5, 99.4), (3.6, 3.6, 2.1, 3.9)),
    "Major replacements only": ((98.1, 97.6, 96.9, 98.7), (21.1, 21.9, 12.2, 14.2)),
}


def changed(model, path, value):
    """A copy of a study with the key at `path` set."""
    key, *rest = path
    if rest:
        value = changed(model[key] if isinstance(model, dict) else getattr(model, key), rest, value)
    return model | {key: value} if isinstance(model, dict) else model.model_copy(update={key: value})


def reference_cases():
    """The "only" cases have no services, but keep the crew vessels and the technicians."""
    base = jackup.load_study(REFERENCE_FARM)
    modes = base.failures

    def only(mode):
        return base.model_copy(update={"failures": {mode: modes[mode]}, "services": {}})

    return {
        "Base": base,
        "5 crew vessels": changed(base, ["strategies", "base", "vessels", "ctv", "count"], 5),
        "10 technicians": changed(base, ["technicians", "count"], 10),
        "Failure rates halved": changed(
            base, ["failures"], {name: changed(mode, ["rate"], mode.rate / 2) for name, mode in modes.items()}
        ),
        "No major repairs or replacements": changed(
            base, ["failures"], {name: mode for name, mode in modes.items() if "major" not in name}
        ),
        "Manual resets only": only("manual_reset"),
        "Medium repairs only": only("medium_repair"),
        "Major replacements only": only("major_replacement"),
    }


def headline(study, lifetimes=None):
    """Time availability in per cent, and direct cost in £m a year."""
    result = jackup.simulate(study, lifetimes=lifetimes)
    direct = result.cost["mean"][["vessels", "parts", "technicians"]].sum()
    return 100 * result.availability["mean"]["time"], direct / study.life_years / 1e6


def miss(ours, theirs):
    """How far outside their range, as a share of its nearer end."""
    return ours / min(max(ours, min(theirs)), max(theirs)) - 1


def reference_table():
    yield (
        "Case",
        "Time availability %: theirs",
        "Ours",
        "Downtime",
        "Direct cost, £m a year: theirs",
        "Ours",
        "Cost",
    )
    for name, study in reference_cases().items():
        (availability, cost), (availabilities, costs) = headline(study), PUBLISHED[name]
        misses = miss(100 - availability, [100 - a for a in availabilities]), miss(cost, costs)
        down, dear = (f"{share:+.0%}".replace("-", "−") if share else "inside" for share in misses)
        theirs = (", ".join(f"{figure:.1f}" for figure in figures) for figures in (availabilities, costs))
        yield name, next(theirs), f"**{availability:.1f}**", down, next(theirs), f"**{cost:.1f}**", dear


def assumptions_table():
    """The base case with one assumption changed at a time. None of these is adopted."""
    base, ctv, waves = (
        reference_cases()["Base"],
        ["vessels", "ctv"],
        ["sites", "reference", "weather", "wave_scale"],
    )
    yield "Base case with", "Time availability %", "Direct cost, £m a year"
    for name, study in {
        "The defaults": base,
        "No transfer time": changed(base, [*ctv, "transfer_minutes"], 0),
        "Transfers of 30 minutes": changed(base, [*ctv, "transfer_minutes"], 30),
        "3 teams on a vessel": changed(base, [*ctv, "max_teams"], 3),
        "2 teams on a vessel": changed(base, [*ctv, "max_teams"], 2),
        "Waves 10 % lower": changed(base, waves, 0.9 * 0.67),
        "Waves 10 % higher": changed(base, waves, 1.1 * 0.67),
    }.items():
        yield name, *(f"{figure:.1f}" for figure in headline(study))


def case_study_table():
    study = jackup.load_study()
    decision = jackup.decide(study)
    switch = decision.policy.query("year > 0 and previous != strategy").iloc[0]
    when = " and ".join(f"`{name}` is {' or '.join(states)}" for name, states in switch["when"].items())
    scenarios = decision.scenarios["mean"] / 1e6
    yield "", "Paper", "Ours"
    yield "First choice", "Purchase", f"`{decision.recommendation.strategy}`"
    yield (
        "At year 7",
        "Batch repair if failures are low and the price is low or current, else keep the vessel",
        f"`{switch['strategy']}` if {when}, else stay",
    )
    yield "Expected cost", "£278m", f"£{decision.recommendation.expected_cost.mean / 1e6:.0f}m"
    yield "Nine scenario means", "£158m to £340m", f"£{scenarios.min():.0f}m to £{scenarios.max():.0f}m"
    for name, cost in decision.fixed_strategies["mean"].items():
        availability = jackup.simulate(study, name).availability["mean"]["time"]
        yield f"Always `{name}`", "Not given", f"£{cost / 1e6:.0f}m; available {availability:.1%} at factor 1"


def markdown(rows):
    header, *body = rows
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *body))


def rewrite(*tables):
    page = PAGE.read_text(encoding="utf-8")
    for table in tables:
        mark, text = f"<!-- {table.__name__} -->", markdown(table())
        page, found = re.subn(
            f"{mark}.*?<!-- end -->", f"{mark}\n{text}\n<!-- end -->", page, flags=re.DOTALL
        )
        if not found:
            raise SystemExit(f"{PAGE} has no {mark}")
        print(text, end="\n\n")
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    rewrite(case_study_table, reference_table, assumptions_table)
