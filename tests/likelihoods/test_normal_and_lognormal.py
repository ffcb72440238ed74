"""The normal and lognormal likelihoods, against scipy and Haddon's Example Boxes 3.3 to 3.7."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import lecture_code as lc
from lecture_code.likelihoods.continuous import lognormal_nll, normal_nll

SIX = np.array([2.5, 3.5, 4.0, 6.0, 6.5, 7.5])
LOG_DENSITIES = {
    normal_nll: stats.norm.logpdf,
    lognormal_nll: lambda y, m, sigma: stats.lognorm.logpdf(y, sigma, scale=m),
}
both = pytest.mark.parametrize("nll", LOG_DENSITIES)


def density(y, nll, centre, sigma):
    return np.exp(-nll(np.asarray(y)[..., None], centre, sigma))


def area(low, high, *distribution):
    return integrate.quad(density, low, high, args=distribution)[0]


def test_box_3_3_densities_sum_to_one_over_the_step():
    assert round(density(np.linspace(-5, 5, 101), normal_nll, 0, 1).sum(), 4) == 10
    assert round(density(np.linspace(-5, 5, 201), normal_nll, 0, 1).sum(), 4) == 20


def test_box_3_4_density_against_probability():
    height = density(3.5, normal_nll, 5, 1)
    assert round(height, 6) == 0.129518
    assert round(height * 0.1, 7) == 0.0129518
    assert round(area(3.45, 3.55, normal_nll, 5, 1), 7) == 0.0129585
    assert round(area(4, 5, normal_nll, 5, 1), 6) == 0.341345


def test_box_3_5_six_observations():
    likelihoods = np.exp(-normal_nll(SIX, [[4.5], [5], [5.25]], 1))
    assert (likelihoods * 1e7).round(4).tolist() == [1.4254, 3.0176, 2.5017]
    fit = lc.fit_likelihood(lambda mu, sigma: normal_nll(SIX, mu, sigma), {"mu": 4.5, "sigma": 1})
    assert fit.converged
    assert (round(fit["mu"], 5), round(fit["sigma"], 5)) == (5, 1.77951)
    assert round(fit["sigma"] * np.sqrt(6 / 5), 5) == 1.94936


def test_box_3_7_lognormal_sum_and_mode():
    y = np.arange(1, 1001) / 100
    assert round(density(y, lognormal_nll, 1, 1).sum(), 3) == 98.936
    assert round(density(y, lognormal_nll, 1, 0.45).sum(), 3) == 100
    peak = optimize.minimize_scalar(lambda y: lognormal_nll(y, 1, 0.6), bracket=(0.3, 0.7, 2))
    assert round(peak.x, 4) == 0.6977


@both
@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_scipy_over_a_grid_of_parameters(nll, seed):
    rng = np.random.default_rng(seed)
    y = rng.lognormal(0, 3, size=7)
    predicted, sigma = rng.lognormal(0, 3, size=(4, 1, 7)), rng.lognormal(0, 2, size=(3, 1))
    expected = -LOG_DENSITIES[nll](y, predicted, sigma).sum(axis=-1)
    assert expected.shape == (4, 3)
    np.testing.assert_allclose(nll(y, predicted, sigma), expected, rtol=1e-11, strict=True)


@both
def test_stays_accurate_where_the_density_underflows(nll):
    expected = -LOG_DENSITIES[nll](1e6, 1.0, 0.01)
    assert np.exp(-expected) == 0
    assert nll(1e6, 1.0, 0.01) == pytest.approx(expected, rel=1e-12)


def test_the_jacobian_gives_the_lognormal_an_area_of_one():
    assert area(0, np.inf, lognormal_nll, 3, 0.7) == pytest.approx(1)


def test_a_change_of_units_shifts_both_likelihoods_alike():
    shift = SIX.size * np.log(10)
    assert normal_nll(10 * SIX, 50, 20) - normal_nll(SIX, 5, 2) == pytest.approx(shift)
    assert lognormal_nll(10 * SIX, 50, 0.4) - lognormal_nll(SIX, 5, 0.4) == pytest.approx(shift)


@both
def test_a_missing_observation_adds_nothing(nll):
    assert nll([2, np.nan, 4], [3, np.nan, 3], 0.5) == nll([2, 4], 3, 0.5)


@both
@pytest.mark.parametrize(("predicted", "sigma"), [(5, 0), (5, -1), (np.nan, 1), (np.inf, 1)])
def test_impossible_parameters_give_infinity(nll, predicted, sigma):
    assert nll(SIX, predicted, sigma) == np.inf


@pytest.mark.parametrize("value", [0, -2])
def test_a_lognormal_is_above_zero(value):
    assert lognormal_nll(SIX, value, 1) == np.inf
    with pytest.raises(ValueError, match=f"above zero.*position 1 is {value}"):
        lognormal_nll([1, value], 1, 1)


@both
def test_a_masked_observation_is_missing(nll):
    observed = np.ma.masked_equal([4, -99, 7], -99)
    expected = -LOG_DENSITIES[nll](np.array([4, 7]), 5, 1.5).sum()
    assert nll(observed, 5, 1.5) == pytest.approx(expected)


@both
def test_a_table_of_one_column_is_not_crossed_with_the_predictions(nll):
    table = pd.DataFrame({"length": SIX})
    with pytest.raises(ValueError, match=r"table\['length'\]"):
        nll(table[["length"]], SIX, 1)
    assert nll(table["length"], SIX, 1) == pytest.approx(-LOG_DENSITIES[nll](SIX, SIX, 1).sum())
