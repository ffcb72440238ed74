"""The age-structured predictions against step-by-step calculations."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lecture_code.models.catch_at_age import project_numbers, steady_catch_proportions
from lecture_code.models.mortality import baranov_catch


@pytest.mark.parametrize(("F", "M"), [(0.3, 0.2), (2.5, 0.05), (0.4, 0), (0, 0)])
def test_the_baranov_catch_is_the_catch_added_up_through_the_year(F, M):
    year = solve_ivp(lambda _, y: [-(F + M) * y[0], F * y[0]], (0, 1), [1000, 0], rtol=1e-10)
    assert baranov_catch(1000, F, M) == pytest.approx(year.y[1, -1])


def test_steady_proportions_are_where_a_long_projection_ends():
    selectivity = np.array([0.1, 0.6, 1, 1])
    numbers = project_numbers(np.ones(100), [5, 0, 2], 0.4 * selectivity + 0.2)
    caught = baranov_catch(numbers[-1], 0.4 * selectivity, 0.2)
    assert steady_catch_proportions(0.4, selectivity, 0.2) == pytest.approx(caught / caught.sum())


def test_every_fish_is_accounted_for_in_each_of_several_stocks():
    rng = np.random.default_rng(0)
    recruits, initial, Z = rng.uniform(1, 9, (3, 7)), rng.uniform(1, 9, 4), rng.random((7, 5))
    for born, numbers in zip(recruits, project_numbers(recruits, initial, Z), strict=True):
        alive = np.r_[born[0], initial]
        for year in range(6):
            assert numbers[year] == pytest.approx(alive)
            left = alive * np.exp(-Z[year])
            alive = np.r_[born[year + 1], left[:-2], left[-2:].sum()]
        assert numbers[-1] == pytest.approx(alive)
