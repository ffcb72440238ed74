"""Priors against their formulas, and on a change of scale."""

import numpy as np
import pytest
from scipy import stats

import lecture_code as lc
from lecture_code.inference.bayes.grid import grid_posterior
from lecture_code.inference.bayes.importance import sample_prior
from lecture_code.inference.bayes.priors import log_uniform, lognormal, normal, uniform


def test_densities_match_their_formulas():
    assert uniform(2, 6).pdf([1, 3, 7]) == pytest.approx([0, 1 / 4, 0])
    assert log_uniform(2, 20).pdf(5) == pytest.approx(1 / (5 * np.log(10)))
    assert normal(3, 2).pdf(5) == pytest.approx(np.exp(-0.5) / (2 * np.sqrt(2 * np.pi)))
    assert lognormal(3, 2).pdf(3) == pytest.approx(1 / (3 * 2 * np.sqrt(2 * np.pi)))


def test_with_no_data_the_sampler_returns_each_prior():
    """Positive parameters are sampled as logs, so this fails without the Jacobian."""
    priors = {"a": uniform(1, 9), "b": log_uniform(1, 100), "c": lognormal(5, 1), "d": normal(0, 2)}
    with pytest.warns(UserWarning, match="presses against"):
        posterior = lc.sample_posterior(lambda a, b, c, d: 0 * a, priors=priors, vectorised=True)
    for name, prior in priors.items():
        distance = stats.kstest(posterior[name], prior.cdf).statistic
        assert distance < 2 / np.sqrt(posterior.effective_size[name])


@pytest.mark.parametrize("spacing", [np.linspace, np.geomspace])
def test_the_spacing_of_a_grid_does_not_change_the_prior(spacing):
    prior = lognormal(5, 0.5)
    grid = {"x": spacing(0.2, 80, 8000)}
    posterior = grid_posterior(lambda x: 0 * x, grid, priors={"x": prior}, vectorised=True)
    assert posterior.interval("x") == pytest.approx(prior.interval(0.95), rel=0.005)


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs scipy 1.15")
def test_scipys_newer_distributions_are_priors_too():
    grid, priors = {"x": np.linspace(-9, 9, 901)}, {"x": stats.Normal(mu=2, sigma=1)}
    posterior = grid_posterior(lambda x: -(x**2) / 2, grid, priors=priors)
    assert posterior.summary().loc["x", "mean"] == pytest.approx(1)


def test_a_discrete_prior_works_on_a_grid_and_is_refused_by_mcmc():
    """Of Poisson(10) animals, each seen with chance 0.4, the unseen are Poisson(6)."""
    priors = {"N": stats.poisson(10)}

    def seen(N):
        return stats.binom.logpmf(3, N, 0.4)

    posterior = grid_posterior(seen, {"N": np.arange(60)}, priors=priors, vectorised=True)
    assert posterior.marginal("N").to_numpy() == pytest.approx(stats.poisson.pmf(range(-3, 57), 6))
    with pytest.raises(ValueError, match="discrete"):
        lc.sample_posterior(seen, priors=priors)


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (uniform, (3, 1), "below its upper"),
        (uniform, (0, np.inf), "finite"),
        (log_uniform, (0, 1), "above zero"),
        (normal, (0, 0), "above zero"),
        (normal, ("1", 1), "finite number"),
        (lognormal, (-1, 1), "above zero"),
    ],
)
def test_impossible_priors_are_refused(make, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments)


@pytest.mark.parametrize("prior", [(0, 1), 3, stats.gamma, stats.norm(0, -1), stats.norm([0, 1])])
def test_anything_but_one_distribution_is_refused(prior):
    with pytest.raises(ValueError, match="The prior for x must be one distribution"):
        sample_prior(lambda x: 0, {"x": prior})
