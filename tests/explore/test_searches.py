"""The step-by-step searches, against SciPy and against exact solutions."""

import numpy as np
import pytest
from scipy.optimize import least_squares, minimize

import lecture_code as lc
from lecture_code.explore import searches

AGE, LENGTH = lc.load_dataset("pacific_hake_growth").to_numpy().T
STARTS = [(90, 0.1), (90, 0.9), (35, 1.1), (35, 0.1)]


def hake(parameters):
    return LENGTH - parameters[..., :1] * (1 - np.exp(-parameters[..., 1:] * AGE))


def rosenbrock(parameters):
    x, y = parameters[..., 0], parameters[..., 1]
    return np.stack([10 * (y - x**2), 1 - x], axis=-1)


def rough(parameters):
    """Bumpy enough to make a simplex shrink."""
    return parameters + 2 * np.sin(9 * parameters[..., ::-1])


@pytest.fixture(scope="module")
def optimum():
    return least_squares(hake, [55, 0.3], xtol=1e-14, ftol=1e-14).x


def test_the_simplex_makes_the_same_moves_as_scipy():
    rng, moves = np.random.default_rng(0), set()
    for residuals in [rosenbrock, rough] * 10:
        corners = rng.normal(size=(3, 2))
        history = searches.simplex(residuals, corners, 25)
        # SciPy counts the first simplex as an iteration.
        options = {"initial_simplex": corners, "maxiter": 26, "xatol": 0, "fatol": 0}
        theirs = minimize(
            lambda at, residuals=residuals: np.sum(residuals(at) ** 2),
            corners[0],
            method="Nelder-Mead",
            options=options,
        )
        np.testing.assert_allclose(history[-1][1], theirs.final_simplex[0], atol=1e-9)
        moves |= {move for move, _ in history}
    assert moves == {"start", "reflect", "expand", "contract", "shrink"}


@pytest.mark.parametrize("start", STARTS)
def test_levenberg_marquardt_reaches_the_optimum_without_going_uphill(start, optimum):
    path = searches.levenberg_marquardt(hake, start, 25)
    np.testing.assert_allclose(path[-1], optimum, rtol=1e-5)
    assert np.all(np.diff(searches.sum_of_squares(hake, path)) <= 0)


@pytest.mark.parametrize("start", STARTS)
def test_steepest_descent_goes_down_and_turns_at_right_angles(start):
    scale = np.array([80, 1.3])
    path = searches.steepest_descent(hake, start, 10, scale)
    assert np.all(np.diff(searches.sum_of_squares(hake, path)) < 0)
    legs = np.diff(path, axis=0) / scale
    legs /= np.linalg.norm(legs, axis=1, keepdims=True)
    # The first leg may end on a gentle slope, where its length is found less exactly.
    assert np.abs(np.sum(legs[2:] * legs[1:-1], axis=1)).max() < 0.1


@pytest.mark.parametrize("seed", range(5))
def test_gauss_newton_solves_a_linear_model_in_one_step(seed):
    rng = np.random.default_rng(seed)
    design, y = rng.normal(size=(12, 3)), rng.normal(size=12)
    path = searches.gauss_newton(lambda at: y - at @ design.T, rng.normal(size=3), 1)
    np.testing.assert_allclose(path[1], np.linalg.lstsq(design, y)[0], atol=1e-7)


def test_gauss_newton_stays_put_once_the_model_overflows():
    path = searches.gauss_newton(hake, (50, -500), 2)
    assert np.all(path == [50, -500])


def test_grids_find_a_bracketed_minimum_and_never_leave_their_box(optimum):
    found = searches.shrinking_grids(hake, (30, 0.05), (100, 1.25), 16)[-1][0]
    np.testing.assert_allclose(found, optimum, rtol=1e-3)
    misplaced = np.array(searches.shrinking_grids(hake, (65, 0.05), (100, 0.65), 8))
    assert misplaced[..., 0].min() == misplaced[-1, 0, 0] == 65
