"""Bare-bones searches that keep every step, so that an explorer can replay them.

They are for watching, and have no stopping rules or safeguards. Fits use `lecture_code.inference`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats

# Takes parameters along the last axis, and puts one residual for each observation there instead.
Residuals = Callable[[Floats], Floats]


def sum_of_squares(residuals: Residuals, parameters: ArrayLike) -> Floats:
    """RSS for each set of parameters. It is infinite where the model breaks down."""
    with np.errstate(all="ignore"):
        rss = np.sum(residuals(np.asarray(parameters, dtype=float)) ** 2, axis=-1)
    return np.where(np.isnan(rss), np.inf, rss)


def _slopes(residuals: Residuals, at: Floats) -> Floats:
    """How each prediction (row) responds to a nudge in each parameter (column)."""
    nudge = 1e-6
    return (residuals(at) - residuals(at + nudge * np.eye(at.size))).T / nudge


def shrinking_grids(
    residuals: Residuals, low: ArrayLike, high: ArrayLike, rounds: int, side: int = 7
) -> list[Floats]:
    """The points of each grid, best first. Each is half as wide, and stays inside the first box."""
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    corner, width = low, high - low
    grids = []
    for _ in range(rounds):
        axes = np.linspace(corner, corner + width, side).T
        points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, low.size)
        grids.append(points[np.argsort(sum_of_squares(residuals, points))])
        width = width / 2
        corner = np.clip(grids[-1][0] - width / 2, low, high - width)
    return grids


def steepest_descent(residuals: Residuals, start: ArrayLike, steps: int, scale: Floats) -> Floats:
    """Go straight downhill, on a map `scale` units wide, until the ground begins to rise."""
    path = [np.asarray(start, dtype=float)]
    distances = np.append(0, np.geomspace(1e-8, 1, 600))[:, None]
    for _ in range(steps):
        downhill = scale * (_slopes(residuals, path[-1]).T @ residuals(path[-1]))
        trials = path[-1] + distances * scale * downhill / np.linalg.norm(downhill)
        rises = np.diff(sum_of_squares(residuals, trials), append=np.inf) > 0
        path.append(trials[rises.argmax()])
    return np.array(path)


def gauss_newton(residuals: Residuals, start: ArrayLike, steps: int) -> Floats:
    """Jump to where the minimum would be if the model were linear, for better or for worse."""
    path = [np.asarray(start, dtype=float)]
    for _ in range(steps):
        here = path[-1]
        if np.isfinite(sum_of_squares(residuals, here)):
            here = here + np.linalg.lstsq(_slopes(residuals, here), residuals(here))[0]
        path.append(here)
    return np.array(path)


def levenberg_marquardt(residuals: Residuals, start: ArrayLike, steps: int) -> Floats:
    """Damp the Gauss-Newton jump: less after a success, and more after staying put at a failure."""
    path, damping = [np.asarray(start, dtype=float)], 1.0
    for _ in range(steps):
        here = path[-1]
        slopes = _slopes(residuals, here)
        curvature = slopes.T @ slopes
        damped = curvature + damping * np.diag(np.diag(curvature))
        trial = here + np.linalg.solve(damped, slopes.T @ residuals(here))
        better = sum_of_squares(residuals, trial) < sum_of_squares(residuals, here)
        path.append(trial if better else here)
        damping *= 0.1 if better else 10
    return np.array(path)


def simplex(residuals: Residuals, corners: ArrayLike, steps: int) -> list[tuple[str, Floats]]:
    """Nelder and Mead's search: the name of each move, and the corners after it, best first."""

    def ranked(points: Floats) -> Floats:
        return points[np.argsort(sum_of_squares(residuals, points))]

    history = [("start", ranked(np.asarray(corners, dtype=float)))]
    for _ in range(steps):
        move, points = _simplex_move(residuals, history[-1][1])
        history.append((move, ranked(points)))
    return history


def _simplex_move(residuals: Residuals, corners: Floats) -> tuple[str, Floats]:
    heights = sum_of_squares(residuals, corners)
    middle = corners[:-1].mean(axis=0)

    def attempt(reach: float) -> tuple[Floats, Floats]:
        """Send the worst corner through the middle of the others, and this far beyond it."""
        point = middle + reach * (middle - corners[-1])
        return sum_of_squares(residuals, point), np.vstack([corners[:-1], point])

    height, reflected = attempt(1)
    if height < heights[0]:
        farther, expanded = attempt(2)
        return ("expand", expanded) if farther < height else ("reflect", reflected)
    if height < heights[-2]:
        return "reflect", reflected
    nearer, contracted = attempt(0.5 if height < heights[-1] else -0.5)
    if nearer < min(height, heights[-1]):
        return "contract", contracted
    return "shrink", (corners + corners[0]) / 2
