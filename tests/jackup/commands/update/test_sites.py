"""A log's sites and patterns. In 3 years, east expects 10 × 0.2 × 3 = 6 failures, and west 20 × 0.5 × 2 = 20."""

import re
from datetime import date
from pathlib import Path

import pytest
from scipy.stats import poisson

import jackup
from jackup.readers.logs.failure_log import read_failure_log
from jackup.study.setup import problem_of
from jackup.today.evidence import read_evidence
from jackup.today.farm import farm_today
from tests.jackup.commands.update import updating
from tests.jackup.commands.update.updating import RATE, bayes, failures, farm, log, mode, warned

END, SITED = "2022-12-31", "site,turbine,component,failed"
EAST = ["T1,gearbox,2020-06-01", "T2,gearbox,2021-06-01", "T3,gearbox,2022-06-01"]
WEST = ["T1,gearbox,2021-06-01", "T2,gearbox,2022-12-20"]
BOTH = [f"East,{row}" for row in EAST] + [f"WEST,{row}" for row in WEST]


def two_sites(**west):
    site = farm().sites["site"].model_dump(exclude_defaults=True)
    west = site | {"turbines": 20, "start_year": 1, "failures": {"gearbox": mode(0.5)}} | west
    return farm(sites={"east": site, "west": west}, transit_hours=1)


def updated(path, study=None, **keys):
    return updating.update(study or two_sites(), path, as_of=END, **keys)


def posterior(result):
    return pytest.approx(result.beliefs.loc["failure_rate", "posterior"].to_dict())


def files(folder, **rows):
    return [log(folder, *own).rename(folder / f"{name}.csv") for name, own in rows.items()]


@pytest.mark.parametrize(
    ("rows", "site", "by_site", "expected", "warning"),
    [
        (EAST, None, {}, 26, "Give --site NAME, or --site all"),
        (EAST, "all", {}, 26, None),
        (EAST, "east", {"east": 3}, 6, None),
        (BOTH, None, {"east": 3, "west": 2}, 26, None),
        (BOTH, "west", {"west": 2}, 20, None),
        (BOTH[:3], None, {"east": 3}, 6, "names west, so it is taken to cover only east"),
        (BOTH[:3], "all", {"east": 3, "west": 0}, 26, None),
        ([f"Hornsea,{row}" for row in EAST], "east", {"east": 3}, 6, None),
    ],
)
def test_the_posterior_is_of_the_sites_covered(tmp_path, rows, site, by_site, expected, warning):
    result = updated(log(tmp_path, *rows) if rows is EAST else log(tmp_path, *rows, header=SITED), site=site)
    seen = sum(by_site.values()) or 3
    assert (result.failures_by_site, result.failures) == (by_site, seen)
    assert bayes(seen, expected) == posterior(result)
    assert result.decision._workings.failures_so_far == {"failure_rate": seen}
    assert warning in result.warnings[0] if warning else not warned(result, "--site")
    assert warned(result, "no log covers") == (len(by_site) == 1)
    assert warned(result, "no failure at west, where 20 were") == (by_site.get("west") == 0)
    assert not warned(result, "taken together")


def test_one_file_a_site_goes_by_its_name_or_by_site(tmp_path):
    by_name = updated(files(tmp_path, west=[*WEST, "T9,gearbox,2023-02-01"], east=EAST))
    given = updated(files(tmp_path, a=EAST, b=WEST), site=["east", "west"])
    for result in (by_name, given):
        assert result.failures_by_site == {"east": 3, "west": 2}
        assert bayes(5, 26) == posterior(result)
    assert by_name.left_out.values.tolist() == [[4, f"{tmp_path / 'west.csv'}: after {END}"]]


def test_downtime_is_taken_off_at_its_own_site(tmp_path):
    rows = "east,T1,gearbox,2021-01-01,2022-01-01", "west,T1,gearbox,2021-01-01,2023-01-01"
    result = updated(log(tmp_path, *rows, header=f"{SITED},restored"))
    assert bayes(2, 26 - 0.2 - 2 * 0.5) == posterior(result)


def test_each_site_has_its_own_likelihood_where_parts_are_renewed(tmp_path):
    worn = mode(None, life_curve=[{"shape": 3, "coefficient": 0.02}], renewed=True)
    study = two_sites(failures={"gearbox": worn})
    west = study.sites["west"].failures["gearbox"]
    weights = {
        state: p * poisson.pmf(3, 6 * f) * poisson.pmf(2, 20 * west.expected_failures(2, f))
        for state, (p, f) in RATE.items()
    }
    by_hand = {state: weight / sum(weights.values()) for state, weight in weights.items()}
    assert by_hand == posterior(updated(log(tmp_path, *BOTH, header=SITED), study))


@pytest.mark.parametrize(
    ("rows", "site", "down", "sites"),
    [
        (["west,T1,gearbox,2022-12-20,", "west,T2,gearbox,2022-12-21,"], [], None, [1, 1]),
        (["west,T1,gearbox,2022-12-20,", "east,T1,gearbox,2022-12-21,"], [], None, [1, 0]),
        (["west,T1,gearbox,2022-12-20,2023-02-01", "east,T1,gearbox,2021-01-01,2021-02-01"], [], None, [1]),
        ([",T1,gearbox,2022-12-20,"], ["west"], None, [1]),
        ([",T1,gearbox,2022-12-20,"], ["west"], 2, [1, 1]),
        ([",T1,gearbox,2022-12-20,"], ["west"], {"east.gearbox": 1}, [0]),
    ],
)
def test_turbines_are_down_where_they_failed(tmp_path, rows, site, down, sites):
    study, read = two_sites(), read_failure_log(log(tmp_path, *rows, header=f"{SITED},restored"))
    found = read_evidence(study, [read], site, None, date.fromisoformat(END), down)
    problem = problem_of(study, found.review_hour, "spot")
    today = farm_today(study, problem, found, is_given=down is not None)
    assert [problem.portfolio.tasks[task].site for task, _ in today.down] == sites


@pytest.mark.parametrize(
    ("rows", "site", "message"),
    [
        (BOTH, "wets", "Did you mean 'west'?"),
        (BOTH, ["east", "west"], "one --site for each log"),
        (BOTH[:3], "west", "has only 'East'"),
        ([*BOTH, "north,T1,gearbox,2022-01-01"], None, "line 7: the study has no site 'north'"),
        ([*BOTH, ",T1,gearbox,2022-01-01"], "east", "line 7: no site is given"),
        (["west,T1,gearbox,2020-12-31"], None, "line 2: the study has west running only from 2021-01-01"),
        (["east,T1,blade,2022-01-01"], None, "The modes at east are: gearbox."),
        ([f"east,{row}" for row in failures(11, turbines=11)], "all", "11 turbines, but the site has 10"),
    ],
)
def test_a_failure_that_fits_no_site_is_refused(tmp_path, rows, site, message):
    study = two_sites(failures={"gearbox": mode(), "blade": mode()})
    with pytest.raises(jackup.InputError, match=re.escape(message)):
        updated(log(tmp_path, *rows, header=SITED), study, site=site)


@pytest.mark.parametrize(
    ("site", "message"), [(None, "not clear which"), (["east", "east"], "covers east too")]
)
def test_several_logs_need_a_site_each(tmp_path, site, message):
    with pytest.raises(jackup.InputError, match=message):
        updated(files(tmp_path, a=EAST, b=WEST), site=site)


def test_the_summary_opens_with_the_question_of_the_site(cli, tmp_path):
    Path("study.yaml").write_text(two_sites().model_dump_json(exclude_unset=True))
    east, west = files(tmp_path, a=EAST, b=WEST)
    words = "--as-of", END, "--no-report"
    assert cli("update", "study.yaml", east, *words).out.startswith("Warning:")
    placed = cli("update", "study.yaml", east, west, "--site", "east", "--site", "west", *words).out
    assert "By site: east 3 and west 2." in placed
    assert "Warning" not in placed


def test_patterns_are_warned_of_in_an_engineers_words(tmp_path):
    study = farm(40, failures={"gearbox": mode(), "blade": mode(), "main_bearing": mode(0.02)})
    usual = failures(24, turbines=24) + failures(24, "blade", turbines=24)
    late = [f"T39,main bearing,2022-{month:02}-28" for month in range(1, 13)]
    odd, plain = (updated(log(tmp_path, *rows), study) for rows in (usual + late, usual))
    for words in (
        "main_bearing are rising",
        "main_bearing is out of line",
        "serial defect",
        "'T39' (12 failures",
    ):
        assert (warned(odd, words), warned(plain, words)) == (True, False)
    early = updated(log(tmp_path, *failures(20, years=1)))
    assert (warned(early, "gearbox are falling"), warned(early, "rising")) == (True, False)
