import math

import numpy as np
import pytest
from scipy import special, stats

from decision.beliefs.gamma import GammaPrior, drift_paths, evenly_spread, posterior
from decision.framing.factor import Factor


def kibble(rng, prior, draws, factors):
    """By Poisson counts of one gamma, and not by the negative binomial that the product sums over."""
    first = rng.gamma(prior.shape, 1 / prior.rate, draws)
    hidden = rng.poisson(first * prior.rate * prior.shared / (1 - prior.shared))
    return rng.gamma(prior.shape + hidden[:, None], (1 - prior.shared) / prior.rate, (draws, factors))


def farms(rng, prior, draws, factors, years):
    """Factors by farm, part and year, whose steps are drawn from their covariance matrix."""
    covariance = prior.drift_per_year**2 * (prior.shared + (1 - prior.shared) * np.eye(factors))
    steps = rng.multivariate_normal(-np.diag(covariance) / 2, covariance, (draws, years - 1)).swapaxes(1, 2)
    drift = np.exp(np.pad(steps, ((0, 0), (0, 0), (1, 0))).cumsum(axis=-1))
    return kibble(rng, prior, draws, factors)[..., None] * drift


def figures(belief):
    return np.array([belief.means, belief.quantiles(0.05), belief.quantiles(0.95)])


@pytest.mark.parametrize("seen", [0, 78, 50_000])
def test_one_factor_has_the_conjugate_gamma(seen):
    belief, log = posterior(GammaPrior(1, 0.5), np.array([[seen, 0.0]]), np.array([[30, 18.0]]))
    gamma = stats.gamma(4 + seen, scale=1 / (4 + 48))
    assert figures(belief).ravel() == pytest.approx([gamma.mean(), *gamma.ppf([0.05, 0.95])], rel=1e-8)
    # The negative binomial's, less the terms that every prior shares.
    by_hand = stats.nbinom.logpmf(seen, 4, 4 / 52) + special.gammaln(seen + 1) - seen * math.log(48)
    assert log == pytest.approx(by_hand)


@pytest.mark.parametrize("shared", [0, 0.3, 0.9, 0.999])
def test_each_factor_has_the_prior_and_any_two_its_correlation(shared):
    belief, log = posterior(GammaPrior(1.3, 0.9, shared), np.zeros((3, 1)), np.zeros((3, 1)))
    gamma = stats.gamma((1.3 / 0.9) ** 2, scale=0.9**2 / 1.3)
    assert figures(belief)[:, 0] == pytest.approx([1.3, *gamma.ppf([0.05, 0.95])], rel=2e-3)
    assert np.corrcoef(belief.draws(evenly_spread(4096, 4)).T)[0, 1] == pytest.approx(shared, abs=0.01)
    assert log == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("seen", [(20, 9), (0, 60)])
def test_two_shared_factors_match_quadrature_of_the_bessel_density(seen):
    alpha, rho, expected = 4, 0.5, np.array([24, 3.0])
    x, y = np.meshgrid(*[np.linspace(0.002, 14, 1400)] * 2, indexing="ij", sparse=True)
    z = 2 * alpha * np.sqrt(rho * x * y) / (1 - rho)
    log = (
        (alpha - 1) / 2 * np.log(x * y) - alpha * (x + y) / (1 - rho) + np.log(special.ive(alpha - 1, z)) + z
    )
    log = log + seen[0] * np.log(x) + seen[1] * np.log(y) - expected[0] * x - expected[1] * y
    weights = special.softmax(log)
    belief, _ = posterior(GammaPrior(1, 0.5, rho), np.array(seen, float)[:, None], expected[:, None])
    assert belief.means == pytest.approx([np.sum(weights * x), np.sum(weights * y)], rel=1e-3)
    assert np.interp(
        belief.quantiles(0.95)[1] - 0.005, y.ravel(), weights.sum(axis=0).cumsum()
    ) == pytest.approx(0.95, abs=2e-3)


@pytest.mark.parametrize("shared", [0, 0.6])
def test_drift_matches_a_plain_sampler(shared):
    prior, seen, expected = (
        GammaPrior(1, 0.4, shared, 0.2),
        np.array([[1, 2, 4, 6.0], [2, 0, 1, 1]]),
        np.full((2, 4), 2.0),
    )
    drawn = farms(np.random.default_rng(1), prior, 200_000, 2, 4)
    logs = np.sum(seen * np.log(drawn) - expected * drawn, axis=(1, 2))
    weights, (belief, log) = special.softmax(logs), posterior(prior, seen, expected)
    assert belief.means == pytest.approx(weights @ drawn[..., -1], rel=0.01)
    assert weights @ (drawn[..., -1] < belief.quantiles(0.95)) == pytest.approx([0.95] * 2, abs=0.005)
    assert log == pytest.approx(special.logsumexp(logs) - math.log(len(logs)), abs=0.02)


def test_drift_keeps_the_mean_and_lets_old_evidence_fade():
    prior = GammaPrior(1, 0.5, 0, 0.1)
    paths = drift_paths(prior, special.ndtri(evenly_spread(4096, 9))[:, None])[:, 0, -1]
    assert (np.exp(paths).mean(), paths.std()) == pytest.approx((1, 0.3), rel=0.005)
    seen, expected = np.array([[300, 0, 0, 0, 0, 0, 0, 0, 0, 0.0]]) + 100, np.full((1, 10), 100.0)
    early, late = (posterior(prior, each, expected)[0] for each in (seen, seen[:, ::-1]))
    assert early.means[0] == pytest.approx(1, abs=0.03)
    assert late.means[0] > 3
    assert min(1 / np.sum(each.weights**2) for each in (early, late)) > 3000  # of 4,096 paths


def coverage(prior, count, factors=3, years=6):
    """The share of simulated farms' factors that their 90 % intervals hold."""
    rng, expected = np.random.default_rng(2), np.outer([3, 1, 0.3][:factors], np.ones(years))
    held = []
    for truth in farms(rng, prior, count, factors, years):
        belief, _ = posterior(prior, rng.poisson(truth * expected).astype(float), expected)
        below = belief.weights @ special.gammainc(belief.shapes, belief.rates * truth[:, -1])
        held.append((below > 0.05) & (below < 0.95))
    return np.mean(held)


@pytest.mark.parametrize(
    ("prior", "count"), [(GammaPrior(1, 0.5, 0.5), 400), (GammaPrior(1, 0.5, 0, 0.15), 60)]
)
def test_intervals_hold_the_truth_nine_times_in_ten(prior, count):
    assert coverage(prior, count) == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / (3 * count)))


@pytest.mark.parametrize("deciles", [(0.5, 1.7), (0.01, 4), (0.99, 1.01)])
def test_deciles_give_the_gamma_that_has_them(deciles):
    mean, sd = Factor(p10=deciles[0], p90=deciles[1]).moments(*deciles)
    assert stats.gamma((mean / sd) ** 2, scale=sd**2 / mean).ppf([0.1, 0.9]) == pytest.approx(deciles)


if __name__ == "__main__":
    for each in (GammaPrior(1, 0.5), GammaPrior(1, 0.5, 0.5), GammaPrior(1, 0.5, 0.5, 0.1)):
        print(each, f"{coverage(each, 1000):.1%}")
