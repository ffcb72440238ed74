"""The count likelihoods, against scipy.stats, exact arithmetic and Haddon's boxes."""

import itertools
import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import gammaln

from lecture_code.likelihoods.counts import binomial_nll, multinomial_nll, poisson_nll


@pytest.mark.parametrize("size", [1, 20, 299, 301, 5000, 10**6])
def test_each_matches_scipy(size):
    rng = np.random.default_rng(size)
    p, shares = rng.uniform(0.01, 0.99, (30, 5)), rng.dirichlet(np.ones(5), 30)
    m, y, classes = rng.binomial(size, p), rng.poisson(size * p), rng.multinomial(size, shares)
    assert_allclose(binomial_nll(m, size, p), -stats.binom.logpmf(m, size, p).sum(-1), rtol=1e-8)
    assert_allclose(poisson_nll(y, size * p), -stats.poisson.logpmf(y, size * p).sum(-1), rtol=1e-8)
    expected = [-stats.multinomial.logpmf(c, size, s) for c, s in zip(classes, shares, strict=True)]
    assert_allclose(multinomial_nll(classes, shares), expected, rtol=1e-8)


def test_far_in_the_tails():
    assert_allclose(poisson_nll(1000, 1e-300), -stats.poisson.logpmf(1000, 1e-300), rtol=1e-13)
    assert_allclose(poisson_nll(0, 1e300), 1e300)
    assert_allclose(binomial_nll(500, 500, 1e-200), -500 * np.log(1e-200), rtol=1e-13)
    assert_allclose(binomial_nll(0, 10**12, 1e-15), 1e-3, rtol=1e-9)
    assert_allclose(multinomial_nll([0, 40], [1, 1e-250]), -40 * np.log(1e-250), rtol=1e-13)


def test_huge_counts_keep_their_digits():
    def log_factorial(n):  # Stirling's series, whose next term is below 1e-36 here
        return n * n.ln() - n + (2 * Decimal(math.pi) * n).ln() / 2 + 1 / (12 * n)

    count, trials = 10**12 + 10**6, 4 * 10**12
    with localcontext(prec=50):
        y, n, mu, p = Decimal(count), Decimal(trials), Decimal(10**12), Decimal("0.25")
        poisson = mu - y * mu.ln() + log_factorial(y)
        orders = log_factorial(n) - log_factorial(y) - log_factorial(n - y)
        binomial = -orders - y * p.ln() - (n - y) * (1 - p).ln()
    assert_allclose(poisson_nll(count, 1e12), float(poisson), rtol=1e-9)
    assert_allclose(binomial_nll(count, trials, 0.25), float(binomial), rtol=1e-9)
    assert_allclose(multinomial_nll([count, trials - count], [1, 3]), float(binomial), rtol=1e-9)


def test_fractional_counts_use_the_gamma_function():
    y, p = np.array([0.0, 2.5, 7.25]), np.array([0.1, 0.3, 0.6])
    orders = gammaln(y.sum() + 1) - gammaln(y + 1).sum()
    assert_allclose(multinomial_nll(y, p), -orders - y @ np.log(p))
    assert_allclose(poisson_nll(2.5, 4), -stats.gamma.logpdf(4, 3.5))
    assert_allclose(binomial_nll(2.5, 9.75, 0.3), np.log(10.75) - stats.beta.logpdf(0.3, 3.5, 8.25))


def test_multinomial_probabilities_add_up_to_one():
    outcomes = [c for c in itertools.product(range(7), repeat=3) if sum(c) == 6]
    assert_allclose(np.exp(-multinomial_nll(outcomes, [20, 50, 30])).sum(), 1)


def test_parameters_broadcast():
    p = np.linspace(0.1, 0.9, 6).reshape(2, 3, 1)
    for nll in (
        lambda p: binomial_nll([3, 5], [10, 12], p),
        lambda p: poisson_nll([3, 5], 10 * p),
        lambda p: multinomial_nll([3, 5], p ** np.array([1, 2])),
    ):
        assert_allclose(nll(p), [[nll(each) for each in row] for row in p])


def test_a_missing_count_adds_nothing():
    assert binomial_nll([3, np.nan], [10, np.nan], 0.4) == binomial_nll(3, 10, 0.4)
    assert poisson_nll([3, np.nan], [2, np.nan]) == poisson_nll(3, 2)
    assert_allclose(multinomial_nll([3, np.nan, 5], [2, 9, 3]), binomial_nll(3, 8, 0.4))
    unsampled = [[np.nan, np.nan], [0, 0]]
    assert multinomial_nll(unsampled, [0.4, 0.6]).tolist() == [0, 0]


def test_a_certain_outcome_costs_nothing():
    assert_allclose(binomial_nll([0, 7, 0], [7, 7, 0], [0, 1, 0.5]), 0, atol=1e-14)
    assert_allclose(multinomial_nll([0, 7], [0, 1]), 0, atol=1e-14)
    assert poisson_nll(0, 0) == 0


def test_impossible_predictions_give_inf():
    column = np.array([0, -0.1, np.nan, np.inf])[:, None]
    assert np.isposinf(poisson_nll(2, column)).all()
    assert np.isposinf(binomial_nll(2, 5, [*column, [1], [1.1]])).all()
    assert np.isposinf(poisson_nll(0, -1))
    assert np.isposinf(binomial_nll(0, 0, 2))
    for predicted in ([0, 1], [0, 0], [-1, -1], [np.nan, 1], [np.inf, 1]):
        assert np.isposinf(multinomial_nll([2, 3], predicted))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poisson_nll([1, -2], 1), "negative.*position 1 is -2"),
        (lambda: poisson_nll(np.inf, 1), "finite"),
        (lambda: multinomial_nll([1, -2], [1, 1]), "negative"),
        (lambda: binomial_nll([1, 6], 5, 0.5), "exceed.*position 1 is 6"),
        (lambda: binomial_nll(1, np.nan, 0.5), "number of trials"),
    ],
)
def test_impossible_observations_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_example_box_3_9():
    probabilities = np.exp(-binomial_nll(np.arange(5)[:, None], 20, 0.25))
    assert_allclose(probabilities, [0.003171, 0.021141, 0.066948, 0.133896, 0.189685], atol=5e-7)


def test_example_box_3_11():
    probabilities = np.exp(-poisson_nll(np.arange(2, 7)[:, None], 4))
    assert_allclose(probabilities, [0.1465, 0.1954, 0.1954, 0.1563, 0.1042], atol=5e-5)
