import numpy as np
import pytest
from scipy import stats

from lecture_code.likelihoods.continuous import gamma_nll, lognormal_nll, normal_nll

LOG_DENSITIES = {
    normal_nll: lambda y, mean, sigma: stats.norm.logpdf(y, mean, sigma),
    lognormal_nll: lambda y, median, sigma: stats.lognorm.logpdf(y, sigma, scale=median),
    gamma_nll: lambda y, mean, shape: stats.gamma.logpdf(y, shape, scale=mean / shape),
}
each_nll = pytest.mark.parametrize("nll", LOG_DENSITIES)


@each_nll
def test_it_equals_scipy_and_broadcasts(nll):
    rng = np.random.default_rng(0)
    y, predicted = rng.lognormal(0, 3, 7), rng.lognormal(0, 3, (5, 1, 7))
    scatter = np.geomspace(0.01, 1e4, 9)[:, None]
    expected = -LOG_DENSITIES[nll](y, predicted, scatter).sum(axis=-1)
    np.testing.assert_allclose(nll(y, predicted, scatter), expected, rtol=1e-10)


@each_nll
def test_a_missing_observation_adds_nothing_whatever_its_prediction(nll):
    assert nll([2.0, np.nan], [3.0, np.nan], 0.5) == nll([2.0], [3.0], 0.5)


@each_nll
@pytest.mark.parametrize(
    ("predicted", "scatter"), [(np.nan, 1), (np.inf, 1), (2, 0), (2, -1.5), (2, np.nan)]
)
def test_an_impossible_parameter_gives_inf(nll, predicted, scatter):
    assert nll([2.0, 3.0], predicted, scatter) == np.inf


@pytest.mark.parametrize("nll", [lognormal_nll, gamma_nll])
def test_predictions_and_observations_must_be_positive(nll):
    assert nll([2.0], [[0.0], [-1.0]], 1.0).tolist() == [np.inf, np.inf]
    with pytest.raises(ValueError, match="above zero.*position 1 is 0"):
        nll([2.0, 0.0], 1.0, 1.0)


def test_gamma_tends_to_normal_at_a_huge_shape():
    y = 1 + 1e-7 * np.array([-1.0, 0.5, 2.0])
    assert gamma_nll(y, 1.0, 1e14) == pytest.approx(normal_nll(y, 1.0, 1e-7), abs=0.05)
