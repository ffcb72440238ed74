"""Optimisers that work on the residuals themselves, which is faster and more exact."""

import math

import numpy as np
from scipy import optimize, sparse

from lecture_code._arrays import Floats
from lecture_code.inference.search.objective import Objective

_OUT_OF_STEPS = 5  # MINPACK's code


def jacobian(objective: Objective, z: Floats, free: np.ndarray, centre: Floats) -> Floats:
    """The slope of each residual (columns) for each free parameter (rows)."""
    rows = []
    for i in free.nonzero()[0].tolist():
        size = objective.fineness * (1.0 if objective.logged[i] else max(abs(z[i]), 0.01))
        slopes = []
        for step in (size, -size):
            beside = z.copy()
            beside[i] += step
            if objective.lower[i] <= beside[i] <= objective.upper[i]:
                slope = (objective.residuals(beside) - centre) / step
                slopes += [slope] if math.isfinite(slope.sum()) else []
            if slopes and objective.logged[i]:  # On a log scale, one side is accurate enough.
                break
        rows.append((slopes[0] + slopes[-1]) / 2 if slopes else np.zeros(centre.size))
    return np.array(rows)


def redundant(objective: Objective, z: Floats) -> list[str]:
    """The parameters whose effect on the residuals is nil, or can be undone by the others."""
    if z.size == 0:
        return []
    slopes = jacobian(objective, z, np.ones(z.size, dtype=bool), objective.residuals(z))
    slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-300)
    strengths, directions = np.linalg.eigh(slopes @ slopes.T)
    share = np.sum(directions[:, strengths < 1e-11] ** 2, axis=1)
    return [objective.names[i] for i in np.flatnonzero(share > 0.01)]


def least_squares(objective: Objective, z: Floats, free: np.ndarray) -> tuple[Floats, bool]:
    """Levenberg-Marquardt. Also says whether it finished, and clear of impossible values."""
    first = objective.residuals(z)
    norm = np.linalg.norm(first)
    if not 0 < norm < np.inf or first.size < free.sum():
        return z, norm == 0
    axes = np.eye(z.size)[free]
    impossible = []
    latest = {np.zeros(len(axes)).tobytes(): first}

    def residuals(move: Floats) -> Floats:
        key = move.tobytes()
        if key not in latest:
            latest.clear()
            latest[key] = objective.residuals(z + move @ axes)
        if math.isfinite(latest[key].sum()):
            return latest[key] / norm
        impossible.append(move.copy())
        return np.full(first.size, 1e3)

    first_slopes = jacobian(objective, z, free, first)  # scipy asks for these twice.

    def slopes(move: Floats) -> Floats:
        if not move.any():
            return first_slopes / norm
        return jacobian(objective, z + move @ axes, free, residuals(move) * norm) / norm

    # A map leaves no long way to go, so a step that gains under 2e-7 in the nll is the last.
    # The nll is about (n / 2) ln RSS, which turns a gain in it into a share of the RSS.
    enough = 4e-7 / first.size if objective.problem.scouted else 0.0
    least_gain = max(10 * objective.fineness**2, enough)
    # A problem with a margin has a better way along a narrow valley than patience.
    patience = 30 * (len(axes) + 1) if objective.problem.margin else 800
    move, _, _, _, status = optimize.leastsq(
        residuals, np.zeros(len(axes)), Dfun=slopes, col_deriv=True, full_output=True,
        ftol=least_gain, xtol=objective.fineness**2, maxfev=patience, factor=1.0,
    )  # fmt: skip
    if not np.isfinite(move).all():
        return z, False
    stuck = bool(impossible) and np.abs(impossible[-1] - move).max() < 1e-6
    return z + move @ axes, not stuck and not (objective.problem.margin and status == _OUT_OF_STEPS)


def least_absolute(objective: Objective, z: Floats, free: np.ndarray) -> tuple[Floats, bool]:
    """Least absolute residuals, by a linear program for each straight-line approximation.

    If the model is linear in its parameters, the first program gives the exact answer.
    """
    residuals, reach = objective.residuals(z), np.inf
    for _ in range(60):
        typical = np.abs(residuals).mean()
        if not 0 < typical < np.inf:
            return z, typical == 0
        slopes = jacobian(objective, z, free, residuals).T / typical
        unit = 1 / np.maximum(np.abs(slopes).max(axis=0), 1e-100)
        lower = np.maximum((objective.lower - z)[free] / unit, -reach)
        upper = np.minimum((objective.upper - z)[free] / unit, reach)
        # Write each residual as (part above zero) - (part below), and minimise the parts' sum.
        n, parts = residuals.size, sparse.eye_array(residuals.size)
        program = optimize.linprog(
            np.r_[np.zeros(unit.size), np.ones(2 * n)],
            A_eq=sparse.hstack([sparse.csr_array(-slopes * unit), parts, -parts]),
            b_eq=residuals / typical,
            bounds=[*zip(lower, upper, strict=True), *[(0, None)] * (2 * n)],
        )
        if not program.success:
            return z, False
        if program.fun > n * (1 - 1e-11):
            return z, True
        trial = z.copy()
        trial[free] += program.x[: unit.size] * unit
        found = objective.residuals(trial)
        gained = n - np.abs(found).sum() / typical
        if gained > 0:
            z, residuals = objective.inside(trial), found
        length = np.abs(program.x[: unit.size]).max()
        reach = max(reach, 2 * length) if gained > (n - program.fun) / 2 else length / 4
    return z, False
