import json
from datetime import date, timedelta

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import stats
from typer.testing import CliRunner

import jackup
from decision.beliefs.prior_fit import fit_prior
from jackup.cli.app import app
from tests.jackup.commands.update.updating import farm

PERIOD = {"commissioned": "2020-01-01", "as_of": "2023-12-31"}


def pooled(seen, sizes):
    return np.outer(sizes, seen.sum(axis=0) / sizes.sum())


def coverage(farms, trials, rng):
    """How often one more farm's rate lies between the belief's 10 % and 90 % points."""
    held = []
    for _ in range(trials):
        sizes = rng.uniform(10, 60, farms)
        seen = rng.poisson(sizes * rng.gamma(4, 1 / 4, farms))[:, None].astype(float)
        mean, sd, _ = fit_prior(seen, pooled(seen, sizes))
        ends = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean).ppf([0.1, 0.9]) * seen.sum() / sizes.sum()
        held.append(np.diff(stats.gamma(4, scale=1 / 4).cdf(ends)))
    return np.mean(held)


@pytest.mark.parametrize("farms", [3, 10])
def test_the_belief_holds_one_more_farm_eight_times_in_ten(farms):
    assert coverage(farms, 25, np.random.default_rng(1)) == pytest.approx(0.8, abs=0.08)


@pytest.mark.parametrize("shared", [0, 1])
def test_many_farms_give_back_the_width_and_the_correlation(shared):
    rng, sizes = np.random.default_rng(2), np.full(60, 80.0)
    seen = rng.poisson(80 * np.broadcast_to(rng.gamma(4, 1 / 4, (60, 1 if shared else 2)), (60, 2))).astype(
        float
    )
    assert fit_prior(seen, pooled(seen, sizes)) == pytest.approx((1, 0.5, shared), abs=0.2)


def rows(count, spelling=str.lower):
    days = np.linspace(10, 1450, count).astype(int).tolist()
    return [
        f"T{n % 10},{spelling(['gearbox', 'blade'][n % 2])},{date(2020, 1, 1) + timedelta(day)}"
        for n, day in enumerate(days)
    ]


@pytest.fixture
def logs(tmp_path):
    by_farm = {"north": rows(10), "south": rows(60, str.upper), "east": rows(20)}
    for name, its in by_farm.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(["turbine,component,date", *its]))
    together = [f"{name},{row}" for name, its in by_farm.items() for row in its]
    (tmp_path / "all.csv").write_text("\n".join(["site,turbine,component,date", *together]))
    return [tmp_path / f"{name}.csv" for name in by_farm]


def test_the_block_is_a_study_s_and_a_site_column_gives_the_same(logs, tmp_path):
    result = jackup.fit_prior(logs, turbines=[10, 20, 15], **PERIOD)
    assert result.farms["expected"].to_dict() == pytest.approx({"north": 20, "south": 40, "east": 30})
    block = YAML(typ="safe").load(result.study_block)
    assert {name: mode["rate"] for name, mode in block["failures"].items()} == {
        "gearbox": 0.25,
        "blade": 0.25,
    }
    modes = {name: mode | {"repair_hours": 9, "vessel": "jackup"} for name, mode in block["failures"].items()}
    node = farm(failures=modes, uncertainties=block["uncertainties"]).uncertainties["failure_rate"]
    assert node.factor.sd == pytest.approx(result.sd, abs=0.005)
    options = [f"--turbines={each}" for each in ("east=15", "north=10", "south=20")]
    options += ["--commissioned", "2020-01-01", "--as-of", "2023-12-31", "--out", str(tmp_path / "out")]
    printed = CliRunner().invoke(app, ["fit", str(tmp_path / "all.csv"), "--prior", *options])
    assert "each: [mode]" in printed.output
    assert json.loads((tmp_path / "out/fit_prior.json").read_text())["prior"] == pytest.approx(
        result.to_dict()["prior"]
    )


@pytest.mark.parametrize(
    ("chosen", "turbines", "words"),
    [
        ([0], 10, "two farms"),
        ([0, 0], 10, "twice"),
        ([0, 1, 2], [10, 20], "once for each"),
        ([0, 1], {"nort": 10}, "north"),
    ],
)
def test_slips_are_refused(logs, chosen, turbines, words):
    with pytest.raises(jackup.InputError, match=words):
        jackup.fit_prior([logs[n] for n in chosen], turbines=turbines, **PERIOD)
