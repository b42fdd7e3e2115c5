"""Ranges and the weather record as sources of spread, against closed forms and a direct bootstrap."""

import math

import numpy as np
import pytest
from scipy import stats

from decision.analysis.ranges import record_variance, sources_of
from decision.costs.draws import Circumstances
from decision.framing.ranges import BLOCK, DRAWS_A_BLOCK, REPLICATES, Design, Range, Unknown, draw_of
from decision.measures.samples import Sample
from simulators.clock import HOURS_PER_YEAR
from simulators.weather import blocks
from simulators.weather.record import HourlyRecord

UNIFORM, TRIANGULAR, LOGNORMAL = Range(low=2, high=8), Range(low=1, likely=2, high=7), Range(p10=2, p90=6)
SIGMA = math.log(3) / (2 * stats.norm.ppf(0.9))
LAWS = [stats.uniform(2, 6), stats.triang(1 / 6, 1, 6), stats.lognorm(SIGMA, scale=math.sqrt(12))]
SHARES = np.linspace(0.01, 0.99, 50)


def drawn(ranges, *, seed=1, rank=0.0, lifetimes=BLOCK):
    """The values that each lifetime takes, and its circumstances. `rank` is between the first two ranges."""
    ranks = np.eye(len(ranges))
    ranks[0, 1] = ranks[1, 0] = rank
    design = Design({f"x{n}": Unknown(each) for n, each in enumerate(ranges)}, ranks, seed)
    draws = draw_of(np.arange(lifetimes), DRAWS_A_BLOCK)
    return design.values(design.shares(draws)).T, Circumstances(design, draws, [])


def sample(costs):
    return Sample(costs[:, None], np.ones((len(costs), 1)), groups=REPLICATES)


def effects(options, met, **keys):
    return list(sources_of([*map(sample, options)], met, record_is_drawn=False, **keys).ranges.values())


def test_each_form_has_the_quantiles_that_scipy_gives():
    for given, law in zip([UNIFORM, TRIANGULAR, LOGNORMAL], LAWS, strict=True):
        assert given.quantiles(SHARES) == pytest.approx(law.ppf(SHARES))


def test_each_whole_number_of_a_uniform_range_is_as_likely():
    values = Range(low=2, high=4).quantiles((np.arange(300) + 0.5) / 300, whole=True)
    assert np.bincount(values.astype(int)).tolist() == [0, 0, 100, 100, 100]


@pytest.mark.parametrize("rank", [-0.8, 0.5, 1])
def test_ranges_move_together_by_the_stated_rank_correlation(rank):
    (one, other), _ = drawn([TRIANGULAR, LOGNORMAL], rank=rank, lifetimes=8 * BLOCK)
    assert stats.spearmanr(one, other).statistic == pytest.approx(rank, abs=0.03)
    assert np.quantile(other, [0.1, 0.9]) == pytest.approx([2, 6], rel=0.05)


def test_the_standard_error_is_the_scatter_between_seeds():
    exact, misses, errors = sum(law.mean() for law in LAWS), [], []
    for seed in range(40):
        values, _ = drawn([UNIFORM, TRIANGULAR, LOGNORMAL], seed=seed, lifetimes=256)
        mean, error = sample(values.sum(axis=0)).mean.estimate()
        misses.append(mean - exact)
        errors.append(error)
    scatter, stated = np.sqrt(np.mean(np.square([misses, errors]), axis=1))
    assert stated == pytest.approx(scatter, rel=0.3)
    assert stated < 0.4 * math.sqrt(sum(law.var() for law in LAWS) / DRAWS_A_BLOCK)  # of independent draws


def test_shares_of_ten_ranges_are_those_of_a_sum_of_variances():
    values, met = drawn([UNIFORM, TRIANGULAR, LOGNORMAL, *[UNIFORM] * 7])
    noise = np.random.default_rng(0).normal(0, 3, BLOCK)
    costs = 100 + values[0] + 2 * values[1] + 3 * values[2] + (values[3] - 5) ** 2 + noise
    parts = np.array([LAWS[0].var(), 4 * LAWS[1].var(), 9 * LAWS[2].var(), 3**4 * 4 / 45, *[0] * 6])
    found = [each.share_of_spread for each in effects([costs], met)]
    assert found == pytest.approx(parts / (parts.sum() + 9), abs=0.025)


def test_the_value_of_knowing_is_the_expected_regret():
    """Between x and 6, for x uniform from 2 to 8, knowing saves E[max(x - 6, 0)] = 1/3."""
    (x, other), met = drawn([UNIFORM, LOGNORMAL])
    noise = np.random.default_rng(0).normal(0, 0.5, (2, BLOCK))
    decides, common = effects([x + other + noise[0], 6 + other + noise[1]], met)
    assert decides.value_of_knowing == pytest.approx(1 / 3, rel=0.06)
    assert common.value_of_knowing == 0


def test_knowing_a_range_tells_of_one_that_moves_with_it():
    (x, _), met = drawn([UNIFORM, LOGNORMAL], rank=1)
    assert effects([x, np.full(BLOCK, 6.0)], met)[1].value_of_knowing == pytest.approx(1 / 3, rel=0.02)


def test_with_a_risk_tolerance_the_value_is_in_certainty_equivalent():
    (x, _), met = drawn([UNIFORM, LOGNORMAL])
    blind, knowing = (
        2 * math.log(LAWS[0].expect(lambda x, top=top: math.exp(min(x, top) / 2))) for top in (8, 6)
    )
    found = effects([x, np.full(BLOCK, 6.0)], met, tolerance=2)[0]
    assert found.value_of_knowing == pytest.approx(min(blind, 6) - knowing, rel=0.02)


def test_too_few_lifetimes_give_no_shares():
    values, met = drawn([UNIFORM] * 5, lifetimes=6)
    assert {each.share_of_spread for each in effects([values[0]], met)} == {None}


def test_the_records_variance_is_that_of_the_mean_of_its_years():
    """A bootstrap of N years gives their mean a variance of their own over N."""
    rng = np.random.default_rng(0)
    by_year, shares = rng.lognormal(0, 0.5, 20), rng.multinomial(25, [0.05] * 20, 4000) / 25
    costs = shares @ by_year + rng.normal(0, 0.2, len(shares))
    variance, is_clear = record_variance(costs, [shares], np.zeros(len(shares), int))
    assert (variance, is_clear) == (pytest.approx(by_year.var() / 20, rel=0.15), True)


def test_years_that_are_all_alike_seldom_seem_to_differ():
    rng = np.random.default_rng(0)
    shares = rng.multinomial(13, [0.05] * 20, 200) / 13
    found = [record_variance(rng.normal(size=200), [shares], np.zeros(200, int)) for _ in range(300)]
    assert sum(variance > 0 for variance, _ in found) > 100
    assert sum(is_clear for _, is_clear in found) <= 9  # 3 are expected


def test_a_bootstrapped_life_has_that_variance_besides_its_own():
    hours, rng = 11 * HOURS_PER_YEAR, np.random.default_rng(0)
    cut = blocks.cut_record(HourlyRecord(np.datetime64("2001-01-01T00"), np.ones(hours), np.ones(hours), 10))
    layout, by_year = blocks.lay_out(cut, 0, 25 * HOURS_PER_YEAR), rng.normal(size=cut.record_years)
    means = [by_year[cut.year_of(blocks.bootstrapped(cut, layout, rng))].mean() for _ in range(3000)]
    life, record = len(layout.cuts), cut.record_years
    assert np.var(means) == pytest.approx(by_year.var() * (1 / record + (1 - 1 / record) / life), rel=0.08)
