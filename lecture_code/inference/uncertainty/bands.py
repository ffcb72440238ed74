r"""Bands around a fitted curve: for the curve itself, or for a new observation.

The curve's standard error comes from the delta method. A band reaches Student's t times that, or
times its combination with the scatter s. With normal errors and a straight line this is the exact
regression formula:

.. math:: \hat y \pm t_{n-p} \sqrt{\mathrm{SE}(\hat y)^2 + s^2}

Errors that multiply are handled on the log scale, so their bands stay above zero.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from lecture_code._arrays import Floats
from lecture_code._names import check_choice, suggest
from lecture_code.inference.options import check_level
from lecture_code.inference.problem import Observations, Problem, Values
from lecture_code.inference.search.optimum import Optimum

_STEP = 1e-4  # In standard errors.


@np.errstate(all="ignore")
def predict(
    optimum: Optimum,
    converged: bool,
    x: ArrayLike | None,
    interval: str | None,
    level: float,
    group: object = None,
    sd: ArrayLike | None = None,
) -> pd.DataFrame:
    """The table behind `Fit.predict`. A fit that has no standard errors gets bands of NaN."""
    data = optimum.problem.observations
    if data is None:
        raise ValueError("A fit of your own nll has no curve to predict from. Use fit_curve.")
    check_choice(interval, ("confidence", "prediction", None), "interval")
    check_level(level)
    if sd is not None and not (interval == "prediction" and data.curve and data.spread):
        raise ValueError("`sd` is for the prediction band of a curve that was fitted with `sd`.")

    table, height, rows = _places(data, x, group, optimum.parameters)
    table["estimate"] = height(**optimum.parameters)
    if interval:
        new = _new_scatter(optimum, rows, sd, len(table)) if interval == "prediction" else None
        table["lower"] = table["upper"] = np.nan
        if converged and optimum.is_bowl:
            table["lower"], table["upper"] = _band(optimum, height, level, new)
    return table


def _band(
    optimum: Optimum, height: Callable[..., Floats], level: float, new: Floats | None
) -> tuple[Floats, Floats]:
    """The lower and upper ends. `new` is the scatter of a new observation, if that is wanted."""
    problem, estimate = optimum.problem, height(**optimum.parameters)
    error, spare = _standard_error(optimum, height)
    if _is_logged(problem):
        estimate = np.where(estimate < 0, np.nan, estimate)
    t, stretch = special.ndtri((1 + level) / 2), 1.0
    if spare is not None:  # Estimated scatter is uncertain, and too small: it divides by n.
        t = special.stdtrit(spare, (1 + level) / 2)
        stretch = np.sqrt(np.divide(problem.n_observations or 0, spare))
    error, tail = stretch * error, special.ndtr(-t)
    if new is None:
        reach = t * error
    elif problem.likelihood == "gamma":  # The ratio of two gamma variables has an F distribution.
        shapes = 2 / (stretch * new) ** 2, 2 / np.maximum(error, 1e-4) ** 2
        return estimate * special.fdtri(*shapes, tail), estimate * special.fdtri(*shapes, 1 - tail)
    elif problem.likelihood == "absolute":
        reach = np.hypot(t * error, stretch * new * np.log(2 * tail))
    else:
        reach = t * np.hypot(error, stretch * new)
    if _is_logged(problem):
        return estimate * np.exp(-reach), estimate * np.exp(reach)
    return estimate - reach, estimate + reach


def _standard_error(optimum: Optimum, height: Callable[..., Floats]) -> tuple[Floats, int | None]:
    """The error of each height, and the degrees of freedom of the scatter if it is estimated."""
    problem, best, data = optimum.problem, optimum.parameters, optimum.problem.observations
    assert data is not None
    seen, fitted = ~np.isnan(data.observed), data.predict(**best)

    def moves_the_curve(name: str) -> bool:
        moved = data.predict(**best | {name: best[name] + _STEP * optimum.standard_error(name)})
        return not np.array_equal(moved[seen], fitted[seen])

    names = [n for n in problem.estimated if n not in optimum.pinned and moves_the_curve(n)]
    # Directions in which those parameters are uncorrelated, each one standard error long.
    axes = np.linalg.qr(np.array([optimum.move(n) for n in names]).T, "r") if names else []

    def slopes(function: Callable[..., Floats]) -> Floats:
        found = np.empty((len(axes), function(**best).size))
        for i, axis in enumerate(axes):
            up, down = (
                function(**best | {n: best[n] + s * a for n, a in zip(names, axis, strict=True)})
                for s in (_STEP, -_STEP)
            )
            change = np.where(up == down, 0, np.log(up / down)) if logged else up - down
            found[i] = change / (2 * _STEP)
        return found

    logged, sd = _is_logged(problem), problem.scatter_at(best)
    is_weighted = any(weight != 1 for weight in problem.weights.values())
    if sd is None or problem.n_observations != seen.sum() or is_weighted:
        return np.linalg.norm(slopes(height), axis=0), None
    # In a regression, the curve's slopes at the data give the covariance, as in R's nls.
    design = (slopes(data.predict) / sd)[:, seen]
    error = np.linalg.norm(np.linalg.pinv(design) @ slopes(height), axis=0)
    if problem.likelihood == "absolute":  # The median of n has a variance of (1 + 1.6 / √n) / n.
        error *= np.sqrt(1 + 1.6 * np.sqrt(len(names) / seen.sum()))
    is_known = not set(problem.estimated) - set(names) - (set(optimum.pinned) & set(problem.start))
    return error, None if is_known else int(seen.sum()) - len(names)


def _is_logged(problem: Problem) -> bool:
    data = problem.observations
    return bool(data and data.log_scale) or problem.likelihood == "multinomial"


def _new_scatter(optimum: Optimum, rows: np.ndarray | None, given: Any, count: int) -> Floats:
    """How much a new observation scatters at each place."""
    sd = optimum.problem.scatter_at(optimum.parameters)
    if sd is None:
        raise ValueError("Counts have no prediction band. Use interval='confidence'.")
    if given is not None:
        given = _as_numbers(given, "sd")
        if given.shape not in ((1,), (count,)) or not (given > 0).all():
            raise ValueError(f"`sd` must be one number above zero, or {count}: one for each row.")
        return given
    if rows is not None:
        return sd[rows]
    if np.nanmin(sd) < np.nanmax(sd):
        raise ValueError("The points differ in precision, so give a new one's, as in sd=2.5.")
    return np.nanmax(sd, keepdims=True)


def _places(
    data: Observations, x: ArrayLike | None, group: object, best: Values
) -> tuple[pd.DataFrame, Callable[..., Floats], np.ndarray | None]:
    """A table of the places, the model's height at them, and which observations they are."""
    labels = [] if data.series is None else sorted(set(data.series.tolist()))
    if group is not None and str(group) not in labels:
        raise ValueError(f"The fit has no group {group!r}. {suggest(group, labels)}")
    labels = labels if group is None else [str(group)]
    at = None if x is None else _as_numbers(x, "x")
    if at is not None and data.curve is not None:
        if at.ndim != np.ndim(data.x):
            raise ValueError(f"x has the shape {at.shape}, but the fit's was {np.shape(data.x)}.")
        height, rows = partial(_along_curves, data.curve, at, labels or [""]), None
        each = height(**best).size // (len(labels) or 1)
        places, groups = np.tile(at, len(labels) or 1), np.repeat(labels, each)
    else:
        every = np.ones(data.observed.size, dtype=bool)
        wanted = every if data.series is None else np.isin(data.series, labels)
        rows = np.flatnonzero(wanted) if at is None else _observed_at(data, at, wanted)
        height = partial(_at_rows, data.predict, rows)
        places = np.asarray(data.x)[rows] if np.ndim(data.x) == 1 else data.x
        groups = rows if data.series is None else data.series[rows]
    columns = ({"group": groups} if labels else {}) | ({"x": places} if places.ndim == 1 else {})
    return pd.DataFrame(columns), height, rows


def _observed_at(data: Observations, at: Floats, wanted: np.ndarray) -> np.ndarray:
    rows = [np.flatnonzero(wanted & np.isclose(data.x, value, 1e-12)) for value in at.ravel()]
    for value, found in zip(at.ravel(), rows, strict=True):
        if found.size == 0:
            raise ValueError(
                f"This fit predicts only where it has a row of data, and it has none at {value:g}. "
                "Leave x out to see them all."
            )
    return np.concatenate(rows)


def _along_curves(
    curve: Callable[..., Floats], x: Floats, labels: list[str], /, **p: Any
) -> Floats:
    flat = np.zeros(x.size if x.ndim == 1 else 1)  # A constant model gives just one number.
    return np.concatenate([curve(x, label, **p) + flat for label in labels])


def _at_rows(predict: Callable[..., Floats], rows: np.ndarray, /, **parameters: Any) -> Floats:
    return predict(**parameters)[rows]


def _as_numbers(values: Any, name: str) -> Floats:
    array = np.atleast_1d(values)
    try:
        if array.dtype.kind in "mM" or array.size == 0:
            raise ValueError("it is empty, or holds times")
        return np.where(pd.isna(array), np.nan, array).astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers: {error}.") from None
