"""Every method against posteriors that are known exactly."""

import math

import numpy as np
import pytest
from scipy import stats

import lecture_code as lc
from lecture_code.inference.bayes.convergence import effective_size
from lecture_code.inference.bayes.grid import grid_posterior
from lecture_code.inference.bayes.importance import importance_posterior
from lecture_code.inference.bayes.metropolis import metropolis
from lecture_code.inference.bayes.priors import log_uniform, normal
from lecture_code.likelihoods.counts import binomial_nll

pytestmark = pytest.mark.filterwarnings("error")

# The log-likelihood, the prior, the exact posterior and a grid.
CONJUGATE = {
    "beta-binomial": (
        lambda x: 9 * np.log(x) + 11 * np.log(1 - x),
        stats.beta(8, 2),
        stats.beta(17, 13),
        np.linspace(0, 1, 4001),
    ),
    "gamma-Poisson": (
        lambda x: 3 * np.log(x) - 4 * x,
        stats.gamma(2),
        stats.gamma(5, scale=1 / 5),
        np.linspace(0, 8, 8001),
    ),
    "normal-normal": (
        lambda x: -((x + 5) ** 2) / 2,
        normal(0, 2),
        stats.norm(-4, np.sqrt(0.8)),
        np.linspace(-10, 2, 6001),
    ),
}


def assert_follows(draws, size, exact):
    """Within Kolmogorov's 99.9% limit for that many independent draws."""
    assert stats.kstest(draws, exact.cdf).statistic < 1.95 / np.sqrt(size)


@pytest.mark.parametrize("case", CONJUGATE)
def test_conjugate_cases(case):
    likelihood, prior, exact, values = CONJUGATE[case]
    options = {"priors": {"x": prior}, "vectorised": True}
    grid = grid_posterior(likelihood, {"x": values}, **options)
    assert grid.interval("x") == pytest.approx(exact.interval(0.95), abs=values[1] - values[0])
    assert grid.summary().loc["x", ["mean", "sd"]].tolist() == pytest.approx(
        [exact.mean(), exact.std()]
    )
    for method in (importance_posterior, lc.sample_posterior):
        posterior = method(likelihood, **options)
        assert_follows(posterior["x"], posterior.effective_size["x"], exact)


def test_metropolis_finds_a_gamma_despite_impossible_proposals():
    chain = metropolis(lambda x: 4 * math.log(x) - 5 * x, {"x": 1}, {"x": 1}, 20_000)["x"]
    assert_follows(chain, effective_size(chain), stats.gamma(5, scale=1 / 5))


def test_a_fitted_line_gives_students_t():
    """With a flat prior on the slope and a log-uniform one on sigma, which has a closed form."""
    x = np.arange(1.0, 9)
    y = 2 * x + np.random.default_rng(0).normal(size=8)
    fit = lc.fit_curve(lambda x, b: b * x, x, y, {"b": 1})
    priors = {"b": normal(0, 1e4), "sigma": log_uniform(1e-3, 1e3)}
    posterior = lc.sample_posterior(
        fit, priors=priors, derived={"variance": lambda sigma: sigma**2}
    )
    slope, size = x @ y / (x @ x), posterior.effective_size
    rss = np.sum((y - slope * x) ** 2)
    assert_follows(posterior["b"], size["b"], stats.t(7, slope, np.sqrt(rss / 7 / (x @ x))))
    assert_follows(posterior["variance"], size["variance"], stats.invgamma(3.5, scale=rss / 2))

    predictive = stats.t(7, 8 * slope, np.sqrt(rss / 7 * (1 + 64 / (x @ x))))
    assert_follows(posterior.simulate(1000)[:, -1], 1 / (1 / 1000 + 1 / size.min()), predictive)


def test_a_plain_function_needs_no_scales_and_no_good_start():
    def log_density(a, b, c):
        return -((a - 1e6) ** 2 + (b / 1e-9) ** 2 + ((c - 5) / 1e6) ** 2) / 2

    posterior = lc.sample_posterior(log_density, {"a": 0, "b": 1, "c": 1})
    exact = {"a": stats.norm(1e6), "b": stats.norm(0, 1e-9), "c": stats.norm(5, 1e6)}
    assert list(posterior.draws) == list(exact)
    for name, distribution in exact.items():
        assert_follows(posterior[name], posterior.effective_size[name], distribution)


def test_a_start_on_the_edge_of_what_is_possible():
    posterior = lc.sample_posterior(lambda x: -x if x >= 0 else -math.inf, {"x": 0})
    assert_follows(posterior["x"], posterior.effective_size["x"], stats.expon())
    priors = {"x": stats.expon()}
    logged = lc.sample_posterior(lambda x: -x, {"x": 0}, priors=priors, vectorised=True)
    assert_follows(logged["x"], logged.effective_size["x"], stats.expon(scale=0.5))


@pytest.mark.parametrize("seed", range(2))
def test_random_correlated_normals(seed):
    rng = np.random.default_rng(seed)
    mixing = rng.normal(size=(4, 4)) * 10.0 ** rng.integers(-3, 4, size=(4, 1))
    unmixing = np.linalg.inv(mixing)

    def log_density(a, b, c, d):
        return -np.sum((unmixing @ [a, b, c, d]) ** 2, axis=0) / 2

    posterior = lc.sample_posterior(log_density, dict.fromkeys("abcd", 1), seed, vectorised=True)
    for independent in unmixing @ posterior.draws.to_numpy().T:
        assert_follows(independent, posterior.effective_size.min(), stats.norm())


def test_box_3_15_equals_the_standardised_likelihood_of_box_3_10():
    seals, sizes = lc.load_dataset("fur_seal_pups"), np.arange(550, 1801)
    seen, sampled = seals["resighted"].to_numpy() + 1, seals["sampled"].to_numpy() + 1
    first, second = stats.binom.pmf(seen, sampled, 151 / sizes[:, None]).T
    assert np.sum(first * second) == pytest.approx(1.1890, abs=5e-5)

    posterior = grid_posterior(
        lambda X: -binomial_nll(seen[1], sampled[1], 151 / X[:, None]),
        {"X": sizes},
        priors={"X": stats.rv_discrete(values=(sizes, first / first.sum()))},
        vectorised=True,
    )
    joint = first * second / np.sum(first * second)
    assert posterior.marginal("X").to_numpy() == pytest.approx(joint, rel=1e-9)
    assert (posterior.marginal("X").idxmax(), *posterior.interval("X")) == (941, 774, 1216)
