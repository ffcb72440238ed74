"""Cohort frequencies, against scipy.stats and Haddon's spreadsheet."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lecture_code.models.mixtures import cohort_frequencies


def test_the_cells_of_example_box_3_14():
    cells = cohort_frequencies(
        [15, 17, 19, 21], [18.3318, 33.7929], [2.9819, 5.9919], [151.0604, 110.9462]
    )
    printed = [[29.55476, 39.43916, 34.12401], [0.18633, 0.47081, 1.06524]]
    assert_allclose(cells, printed, rtol=1e-4)  # his parameters are rounded


def test_many_mixtures_at_once_match_scipy():
    rng = np.random.default_rng(0)
    edges = np.sort(rng.uniform(0, 50, 9))
    means, sds, numbers = rng.uniform(5, 40, (4, 3)), rng.uniform(2, 9, 3), rng.uniform(1, 99, 3)
    areas = np.diff(stats.norm.cdf(edges, means[..., None], sds[:, None]))
    found = cohort_frequencies(edges, means, sds, numbers)
    assert_allclose(found, numbers[:, None] * areas, atol=1e-12)


def test_both_far_tails_keep_their_digits():
    cells = cohort_frequencies([-31, -30, 30, 31], 0, 1, 1)[0]
    assert_allclose(cells, [stats.norm.sf(30), 1, stats.norm.sf(30)], rtol=1e-10)


def test_an_impossible_spread_gives_nan():
    assert np.isnan(cohort_frequencies([0, 1], [0, 0], [0, -1], [1, 1])).all()


@pytest.mark.parametrize("edges", [[1], [2, 1], [1, np.nan], [[1, 2]]])
def test_edges_must_rise(edges):
    with pytest.raises(ValueError, match="rising order"):
        cohort_frequencies(edges, 0, 1, 1)
