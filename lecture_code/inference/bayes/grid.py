"""Work out a posterior at every point of a grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax

from lecture_code._arrays import Floats
from lecture_code.inference.bayes import reach
from lecture_code.inference.bayes.posterior import Posterior, resample
from lecture_code.inference.bayes.priors import Priors
from lecture_code.inference.bayes.target import Source, Target, make_target
from lecture_code.inference.problem import Derived

__all__ = ["GridPosterior", "grid_posterior"]

_MOST_CELLS, _DRAWS = 5_000_000, 20_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GridPosterior(Posterior):
    """A `Posterior` whose summary and intervals come from its cells, free of sampling error."""

    _cells: pd.DataFrame
    _probabilities: Floats

    def marginal(self, name: str) -> pd.Series:
        """The probability of each value of one quantity, added up over all the others."""
        values = self._cells[name] if name in self else self[name]
        return pd.Series(self._probabilities, name="probability").groupby(values).sum()

    def _weighted(self, name: str) -> tuple[Floats, Floats]:
        values = self._cells[name].to_numpy() if name in self else self[name]
        possible = self._probabilities > 0
        return values[possible], self._probabilities[possible]


def grid_posterior(
    log_density: Source,
    grid: Mapping[str, ArrayLike],
    *,
    priors: Priors | None = None,
    derived: Derived | None = None,
    vectorised: bool = False,
    seed: int = 0,
) -> GridPosterior:
    r"""Apply Bayes' theorem to every combination of some parameter values.

    .. math:: P_i = \frac{L(\theta_i) f(\theta_i) \Delta_i}
                         {\sum_j L(\theta_j) f(\theta_j) \Delta_j}

    The size of each cell, :math:`\Delta_i`, is allowed for, so uneven spacing does not change the
    prior. It warns if the grid cuts the posterior short, or is too coarse to show its shape.

    Parameters
    ----------
    log_density, priors, derived, vectorised
        As in `sample_posterior`.
    grid
        Rising values for each parameter, by name.
    seed
        For the result's ``draws``, which are cells chosen by their probability.

    Examples
    --------
    >>> posterior = grid_posterior(
    ...     lambda p: 3 * np.log(p) + 7 * np.log(1 - p), {"p": np.linspace(0, 1, 1001)}
    ... )
    >>> posterior.interval("p")
    (0.109, 0.61)
    """
    if not isinstance(grid, Mapping):
        raise ValueError("`grid` must be a dict by name, such as {'r': np.linspace(0.1, 1, 91)}.")
    target = make_target(log_density, grid, priors, derived, vectorised)
    axes = [_checked_axis(name, grid.get(name)) for name in target.names]
    if (count := np.prod([float(axis.size) for axis in axes])) > _MOST_CELLS:
        raise ValueError(
            f"The grid has {count:,.0f} cells, and the limit is {_MOST_CELLS:,}. "
            "Use fewer values, or sample_posterior."
        )
    points = _combinations(axes)
    widths = [np.gradient(axis) for axis in axes]
    logs = _log_masses(target, axes, widths)
    if not np.isfinite(logs).any():
        raise target.nothing_possible(
            points[len(points) // 2],
            "The density is zero all over the grid. Move the grid, or look for NaN in the data.",
        )
    probabilities = softmax(logs)
    cells = target.table(points)
    chosen = resample(probabilities, _DRAWS, np.random.default_rng(seed))
    draws = cells.iloc[chosen].reset_index(drop=True)
    failures = _cut_short(target, axes, widths, logsumexp(logs))
    failures = failures or _too_coarse(target, probabilities.reshape([len(a) for a in axes]))
    return GridPosterior(
        f"Posterior on a grid of {len(cells)} cells",
        target.problem,
        draws,
        pd.DataFrame(np.nan, index=cells.columns, columns=["effective_size"]),
        failures,
        reach.cautions(target, draws),
        _cells=cells,
        _probabilities=probabilities,
    )._announced()


def _checked_axis(name: str, values: ArrayLike | None) -> Floats:
    try:
        axis = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        axis = np.array([])
    if axis.ndim != 1 or axis.size < 2 or not np.isfinite(axis).all() or min(np.diff(axis)) <= 0:
        raise ValueError(f"`grid` needs two or more finite values of {name}, in rising order.")
    return axis


def _combinations(axes: list[Floats]) -> Floats:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _log_masses(target: Target, axes: list[Floats], widths: list[Floats]) -> Floats:
    return target.log_density(_combinations(axes)) + np.log(_combinations(widths)).sum(axis=1)


def _cut_short(target: Target, axes: list[Floats], widths: list[Floats], total: float) -> list[str]:
    """Carry each axis a tenth further at each end, and see how much probability is there."""
    failures = []
    for i, (name, axis) in enumerate(zip(target.names, axes, strict=True)):
        for end, side, direction in ((0, "below", -1), (-1, "above", 1)):
            extra = np.arange(1, axis.size // 10 + 2)
            further, sizes = list(axes), list(widths)
            further[i] = axis[end] + direction * widths[i][end] * extra
            sizes[i] = np.full(extra.size, widths[i][end])
            if logsumexp(_log_masses(target, further, sizes)) > total + np.log(0.002):
                failures.append(
                    f"The grid cuts off the posterior of {name} {side} {axis[end]:g}. Extend the "
                    "grid or, if such values are impossible, say so with a prior."
                )
    return failures


def _too_coarse(target: Target, probabilities: Floats) -> list[str]:
    """Look along each axis with the others held, since a thin ridge can have wide marginals."""
    failures = []
    for i, name in enumerate(target.names):
        discrete = name in target.priors and target.priors[name].discrete
        if not discrete and (share := probabilities.max(axis=i).sum()) > 0.499:
            failures.append(
                f"The grid is too coarse for {name}: a single value holds {share:.0%} of the "
                "probability along that axis. Use more values, or a narrower range."
            )
    return failures
