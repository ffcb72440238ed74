"""Francis's likelihood and its closed forms, against scipy."""

import numpy as np
import pytest
from scipy import optimize, stats

from lecture_code.likelihoods.constant_cv import Ratios


@pytest.mark.parametrize("held", [{}, {"q": 0.7}, {"c": 0.4}, {"q": 0.3, "c": 0.1}])
@pytest.mark.parametrize("seed", range(4))
def test_closed_forms_are_the_numerical_optimum(seed, held):
    rng = np.random.default_rng(seed)
    biomass, weight = rng.uniform(10, 100, 6), rng.uniform(0.4, 2, 6)
    index = 0.5 * biomass * rng.lognormal(0, 0.3, 6)

    def nll(q, c):
        return -stats.norm.logpdf(index, q * biomass, c * q * biomass / weight).sum()

    def named(logs):
        return dict(zip("qc", np.exp(logs), strict=True)) | held

    best = optimize.minimize(lambda logs: nll(**named(logs)), [-0.7, -1.0])
    ratios = Ratios.of(index, biomass, weight)
    assert ratios.estimates(**held) == pytest.approx(tuple(named(best.x).values()), rel=1e-4)
    assert ratios.nll(**held) == pytest.approx(best.fun, abs=1e-7)


def test_every_pair_at_once_equals_each_pair_alone():
    rng = np.random.default_rng(0)
    index, biomass, weight = (rng.uniform(1, 3, shape) for shape in [(7, 5), (4, 5), 5])
    np.testing.assert_allclose(
        Ratios.of_every_pair(index, biomass, weight).nll(),
        Ratios.of(index[:, None], biomass, weight).nll(),
    )
