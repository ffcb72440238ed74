"""The likelihoods for proportions at age, against scipy and numerical optima."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from lecture_code.likelihoods.compositions import (
    lognormal_ages_nll,
    lognormal_ages_sigma,
    multinomial_ages_nll,
    robust_ages_nll,
)

EXPECTED = np.array([0.1, 0.4, 0.3, 0.17, 0.03])
COUNTS = np.random.default_rng(0).multinomial(30, EXPECTED, 12)
P = COUNTS / 30
each_likelihood = pytest.mark.parametrize(
    "nll",
    [
        partial(multinomial_ages_nll, ess=17.5),
        partial(robust_ages_nll, ess=17.5),
        partial(lognormal_ages_nll, sigma=0.2),
        partial(lognormal_ages_nll, sigma=0.2, variance_from="expected"),
    ],
)
each_variance = pytest.mark.parametrize("variance_from", ["observed", "expected"])


def test_the_multinomial_is_scipys_at_whole_counts():
    expected = -stats.multinomial.logpmf(COUNTS, 30, EXPECTED)
    assert multinomial_ages_nll(P, EXPECTED, ess=30) == pytest.approx(expected)


def test_the_multinomial_takes_a_fractional_sample_size_for_each_row():
    sizes = np.linspace(2.5, 40.2, 12)
    expected = [
        sum(math.lgamma(y + 1) for y in n * p) - math.lgamma(n + 1) - n * p @ np.log(EXPECTED)
        for n, p in zip(sizes, P, strict=True)
    ]
    assert multinomial_ages_nll(P, EXPECTED, ess=sizes) == pytest.approx(expected)


def test_the_robust_likelihood_is_a_normal_density_with_a_floor():
    sd = np.sqrt((P * (1 - P) + 0.1 / 5) / 30)
    density = stats.norm.pdf(P, EXPECTED, sd) + 0.01 * stats.norm.pdf(0, 0, sd)
    assert robust_ages_nll(P, EXPECTED, ess=30) == pytest.approx(-np.log(density).sum(axis=1))


def test_no_miss_costs_the_robust_likelihood_more_than_its_cap():
    cost = np.diff(robust_ages_nll([0.5, 0.5], [[0.5, 0.5], [1, 0]], ess=1e4))
    assert cost == pytest.approx(2 * math.log(101))


@each_variance
def test_the_lognormal_is_scipys_over_the_cells_above_zero(variance_from):
    seen, predicted = P > 0, np.broadcast_to(EXPECTED, P.shape)
    weight = (P if variance_from == "observed" else predicted)[seen]
    expected = -stats.lognorm.logpdf(P[seen], 0.2 / np.sqrt(weight), scale=predicted[seen]).sum()
    ours = lognormal_ages_nll(P, EXPECTED, sigma=0.2, variance_from=variance_from)
    assert ours.sum() == pytest.approx(expected)


@each_variance
def test_the_closed_form_sigma_is_the_numerical_optimum(variance_from):
    table = np.vstack([P, np.full(5, np.nan)])
    found = optimize.minimize_scalar(
        lambda s: lognormal_ages_nll(table, EXPECTED, sigma=s, variance_from=variance_from).sum(),
        bounds=(0.01, 2),
        options={"xatol": 1e-9},
    )
    ours = lognormal_ages_sigma(table, EXPECTED, variance_from=variance_from)
    assert ours == pytest.approx(found.x, rel=1e-6)


@each_likelihood
def test_observed_zeros_give_finite_values(nll):
    assert (P == 0).sum() >= 3
    assert np.isfinite(nll(np.vstack([P, [0, 1, 0, 0, 0]]), EXPECTED)).all()


@each_likelihood
def test_numbers_serve_as_well_as_proportions(nll):
    assert nll(COUNTS, 800 * EXPECTED) == pytest.approx(nll(P, EXPECTED))


@each_likelihood
def test_missing_ages_and_years_are_left_out(nll):
    table = np.vstack([P, np.full(5, np.nan)])
    table[:, 0] = np.nan
    assert nll(table, EXPECTED) == pytest.approx([*nll(P[:, 1:], EXPECTED[1:]), 0])


@each_likelihood
def test_predictions_broadcast_and_impossible_ones_are_inf(nll):
    predictions = np.array([EXPECTED, EXPECTED * np.nan, -EXPECTED, 0 * EXPECTED])[:, None]
    totals = nll(P, predictions).sum(axis=-1)
    assert totals == pytest.approx([nll(P, EXPECTED).sum(), np.inf, np.inf, np.inf])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: multinomial_ages_nll([0, 0], [1, 1], ess=5), "all zeros"),
        (lambda: robust_ages_nll([-1, 2], [1, 1], ess=5), "negative"),
        (lambda: robust_ages_nll([1, 2], [1, 1], ess=0), "sample size"),
        (lambda: multinomial_ages_nll(P[:2], EXPECTED, ess=[5, np.nan]), "sample size"),
        (lambda: lognormal_ages_sigma(P, EXPECTED, variance_from="fitted"), "'expected'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
