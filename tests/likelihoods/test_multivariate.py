"""The multivariate likelihoods against scipy, numerical optima and simulation."""

import numpy as np
import pytest
from scipy import optimize, stats

from lecture_code.likelihoods import multivariate as mv
from lecture_code.likelihoods.indices import index_nll

MEAN = np.array([0.5, -0.2, 1.0])
COVARIANCE = np.array([[0.20, 0.08, -0.03], [0.08, 0.10, 0.01], [-0.03, 0.01, 0.15]])
SAMPLE = np.random.default_rng(0).multivariate_normal(MEAN, COVARIANCE, 30)


def from_root(numbers):
    root = np.zeros((3, 3))
    root[np.tril_indices(3)] = numbers
    return root @ root.T


def test_the_normal_is_scipys():
    expected = -stats.multivariate_normal.logpdf(SAMPLE, MEAN, COVARIANCE)
    assert mv.multivariate_normal_nll(SAMPLE, MEAN, COVARIANCE) == pytest.approx(expected)


def test_the_lognormal_density_integrates_to_one():
    y = np.linspace(0.01, 12, 300)
    pairs = np.stack(np.meshgrid(y, y), axis=-1)
    density = np.exp(-mv.multivariate_lognormal_nll(pairs, np.exp(MEAN[:2]), COVARIANCE[:2, :2]))
    assert np.trapezoid(np.trapezoid(density, y), y) == pytest.approx(1, abs=1e-4)


def test_a_gap_gives_the_marginal_density():
    expected = -stats.multivariate_normal.logpdf([1, 2], MEAN[::2], COVARIANCE[::2, ::2])
    assert mv.multivariate_normal_nll([1, np.nan, 2], MEAN, COVARIANCE) == pytest.approx(expected)


def test_very_different_units_lose_no_precision():
    units = np.array([1e-8, 1, 1e8])
    nll = mv.multivariate_normal_nll(
        SAMPLE * units, MEAN * units, COVARIANCE * np.outer(units, units)
    )
    assert nll == pytest.approx(mv.multivariate_normal_nll(SAMPLE, MEAN, COVARIANCE))


def test_an_impossible_covariance_or_prediction_is_inf():
    matrices = [[[1, rho], [rho, 1]] for rho in (0.5, 1, 2, np.nan)] + [-np.eye(2)]
    assert np.isinf(mv.multivariate_normal_nll([1, 2], 0, matrices)).tolist() == [0, 1, 1, 1, 1]
    assert mv.multivariate_lognormal_nll([1, 2], [1, -1], np.eye(2)) == np.inf


def test_the_estimators_are_the_numerical_optimum():
    found = optimize.minimize(
        lambda x: mv.multivariate_normal_nll(SAMPLE, x[:3], from_root(x[3:])).sum(),
        [0, 0, 0, 0.5, 0, 0.5, 0, 0, 0.5],
    )
    mean, covariance = mv.mean_and_covariance(SAMPLE)
    assert mean == pytest.approx(found.x[:3], abs=1e-5)
    assert covariance == pytest.approx(from_root(found.x[3:]), abs=1e-5)


@pytest.mark.parametrize("variances", [[0.01, 0.01, 0.02], [0.05, 0.3, 0.02]])
def test_process_covariance_is_the_numerical_optimum(variances):
    sampling, mean = np.diag(variances) + 0.003, SAMPLE.mean(axis=0)
    found = optimize.minimize(
        lambda x: -stats.multivariate_normal.logpdf(SAMPLE, mean, sampling + from_root(x)).sum(),
        [0.5, 0, 0.5, 0, 0, 0.5],
    )
    assert mv.process_covariance(SAMPLE, sampling) == pytest.approx(from_root(found.x), abs=1e-5)


def test_the_moments_match_a_simulation():
    draws = np.exp(np.random.default_rng(1).multivariate_normal(MEAN, COVARIANCE, 400_000))
    mean, covariance = mv.lognormal_moments(MEAN, COVARIANCE)
    assert mean == pytest.approx(draws.mean(axis=0), rel=0.003)
    assert covariance == pytest.approx(np.cov(draws.T), rel=0.02, abs=0.003)


def test_index_covariance_matches_a_simulated_process():
    rng, cv = np.random.default_rng(2), np.array([0.1, 0.3, 0.2])
    process = [rng.normal(0, 0.25, 200_000)]
    for _ in range(3):
        process.append(-0.6 * process[-1] + rng.normal(0, 0.25 * 0.8, 200_000))
    errors = np.array(process)[[0, 1, 3]] + rng.normal(0, cv[:, None], (3, 200_000))
    covariance = mv.index_covariance([2000, 2001, 2003], cv=cv, lam=0.25, rho=-0.6)
    assert covariance == pytest.approx(np.cov(errors), abs=0.002)


def test_without_correlation_it_is_the_index_likelihood():
    index, cv = [1.0, 2.0, 0.7], [0.1, 0.3, 0.2]
    covariance = mv.index_covariance([1, 2, 5], cv=cv, lam=0.2, rho=[0, 1.5])
    expected = [index_nll(index, 1.1, cv=cv, q=1, lam=0.2), np.inf]
    assert mv.multivariate_lognormal_nll(index, 1.1, covariance) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mv.multivariate_normal_nll([1, 2], 0, np.eye(3)), "2 by 2"),
        (lambda: mv.multivariate_normal_nll([1, 2], 0, [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: mv.multivariate_lognormal_nll([1, 0], 1, np.eye(2)), "above zero"),
        (lambda: mv.mean_and_covariance(SAMPLE[:3]), "more rows"),
        (lambda: mv.mean_and_covariance([[1], [np.nan]]), "gaps"),
        (lambda: mv.process_covariance(SAMPLE, np.zeros((3, 3))), "positive definite"),
        (lambda: mv.index_covariance([1, 1.5], cv=0.1, lam=0.1, rho=0.5), "whole"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
