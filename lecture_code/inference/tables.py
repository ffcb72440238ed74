"""Lay out a fit's summary, correlations, profiles, surfaces and histories as DataFrames."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.inference.options import check_names
from lecture_code.inference.problem import Observations
from lecture_code.inference.progress import progress
from lecture_code.inference.search.optimum import Optimum
from lecture_code.inference.uncertainty.intervals import better_optimum, better_optimum_warning
from lecture_code.inference.uncertainty.profile import Profile
from lecture_code.inference.uncertainty.walk import walk


@np.errstate(all="ignore")
def summary(optimum: Optimum, converged: bool) -> pd.DataFrame:
    """One row for each quantity. The curvature where a failed search stopped means nothing."""
    problem = optimum.problem
    kinds = dict.fromkeys(problem.estimated, "estimated")
    kinds |= dict.fromkeys(optimum.pinned, "at a limit")
    kinds |= dict.fromkeys(problem.fixed, "fixed") | dict.fromkeys(problem.derived, "derived")
    rows = [
        (optimum.quantities[name], optimum.standard_error(name) if converged else np.nan, kind)
        for name, kind in kinds.items()
    ]
    return pd.DataFrame(rows, index=list(kinds), columns=["estimate", "standard_error", "kind"])


@np.errstate(all="ignore")
def correlation(optimum: Optimum, converged: bool) -> pd.DataFrame:
    """The correlation matrix of the estimated parameters."""
    names = optimum.problem.estimated
    moves = np.array([optimum.move(name) for name in names], ndmin=2)
    errors = np.array([optimum.standard_error(name) if converged else np.nan for name in names])
    matrix = np.clip(moves @ moves.T / np.outer(errors, errors), -1, 1)
    return pd.DataFrame(matrix, index=names, columns=names)


def profile(profile: Profile, values: ArrayLike | None) -> tuple[pd.DataFrame, list[str]]:
    """The profile at each value, and any warnings."""
    name, problem = profile.name, profile.problem
    grid = _default_values(profile) if values is None else _as_grid(values, name)
    profile.ceiling = np.inf
    lower, upper = problem.limits(name)
    positions = profile.position(grid)
    rows = [{name: value, "nll": np.inf} for value in grid]
    # Work outward from the estimate, so that each point starts from its neighbour.
    for i in progress(np.argsort(np.abs(positions - profile.centre)), f"Profile of {name}"):
        if lower <= grid[i] <= upper and np.isfinite(positions[i]):
            point = profile.exactly_at(float(positions[i]))
            if point.nll < np.inf:
                rows[i] = problem.quantities(point.values) | {name: grid[i], "nll": point.nll}
    others = [n for n in (*problem.estimated, *problem.fixed, *problem.derived) if n != name]
    better = better_optimum(profile)
    notes = [better_optimum_warning(profile, better)] if better else []
    return pd.DataFrame(rows, columns=[name, "nll", *others]), notes


def _default_values(profile: Profile) -> Floats:
    ends = []
    for direction in (-1, 1):
        end = walk(profile, direction, rise=4.0)
        is_open = end.reason == "open"
        ends.append(
            profile.centre + direction * np.log(10) if is_open else profile.position(end.value)
        )
    lower, upper = ends
    positions = np.unique(
        np.r_[np.linspace(lower, profile.centre, 21), np.linspace(profile.centre, upper, 21)]
    )
    return np.clip([profile.value(p) for p in positions], *profile.problem.limits(profile.name))


def surface(optimum: Optimum, axes: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """The nll with the first parameter across and the second down."""
    problem = optimum.problem
    if len(axes) != 2:
        raise ValueError("A surface needs values for two parameters: fit.surface(r=..., K=...).")
    check_names(axes, list(optimum.parameters), "The surface")
    (x_name, x), (y_name, y) = ((name, _as_grid(values, name)) for name, values in axes.items())
    others = {name: optimum.parameters[name] for name in problem.start}
    rows = max(1, problem.batch_size // x.size)
    nll = [
        problem.evaluate({**others, x_name: x, y_name: y[first : first + rows, None]})
        for first in progress(range(0, y.size, rows), "Surface")
    ]
    return pd.DataFrame(np.vstack(nll), pd.Index(y, name=y_name), pd.Index(x, name=x_name))


def by_year(data: Observations, paths: Mapping[str, Floats], draws: int) -> dict[str, pd.DataFrame]:
    """A table for each of a stock's `paths`, with a row a draw and a column a year."""
    assert data.years is not None
    years = pd.Index(data.years if (data.years % 1).any() else data.years.astype(int), name="year")
    return {
        name: pd.DataFrame(np.broadcast_to(path, (draws, years.size)), columns=years, copy=True)
        for name, path in paths.items()
    }


def _as_grid(values: ArrayLike, name: str) -> Floats:
    grid = np.atleast_1d(np.asarray(values, dtype=float))
    if grid.ndim != 1 or grid.size == 0 or not np.isfinite(grid).all():
        raise ValueError(f"The values of {name} must be a flat list of finite numbers.")
    return grid
