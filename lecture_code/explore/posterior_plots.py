"""Pictures of a posterior: its chains, its pairs of quantities and its predictions."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lecture_code._arrays import Floats
from lecture_code._names import suggest
from lecture_code.explore.style import BLUE, GREY, INK, ORANGE, PAPER
from lecture_code.inference.bayes.posterior import Posterior
from lecture_code.inference.problem import Observations

__all__ = ["plot_pairs", "plot_predictive", "plot_trace"]

_SHADES = LinearSegmentedColormap.from_list("shades", [PAPER, BLUE, INK])


def plot_trace(posterior: Posterior, names: Sequence[str] | None = None) -> Figure:
    """Draw each walker's path, with one picked out. A healthy trace is a level, even band.

    `names` are the quantities to show. The default is every estimated parameter.

    Examples
    --------
    >>> import lecture_code as lc
    >>> figure = plot_trace(lc.sample_posterior(lambda x: -(x**2), {"x": 0}))
    >>> figure.axes[0].get_xlabel()
    'Step'
    >>> plt.close(figure)
    """
    chains = {name: posterior.chains(name) for name in _chosen(posterior, names)}
    size = (7, 0.6 + 1.3 * len(chains))
    figure, rows = plt.subplots(
        len(chains), sharex=True, squeeze=False, figsize=size, layout="constrained"
    )
    for axes, (name, paths) in zip(rows.flat, chains.items(), strict=True):
        axes.plot(paths[:, 1:], color=GREY, linewidth=0.4, alpha=0.3, rasterized=True)
        axes.plot(paths[:, 0], color=BLUE, linewidth=0.9)
        axes.set_ylabel(name, parse_math=False)
    rows[-1, 0].set_xlabel("Step")
    return _flagged(figure, posterior)


def plot_pairs(posterior: Posterior, names: Sequence[str] | None = None) -> Figure:
    """Draw a histogram of each quantity and, below it, where the draws lie for each pair.

    `names` are the quantities to show. The default is every estimated parameter.

    Examples
    --------
    >>> import lecture_code as lc
    >>> posterior = lc.sample_posterior(lambda x, y: -(x**2) - (y - x) ** 2, {"x": 0, "y": 0})
    >>> figure = plot_pairs(posterior)
    >>> len(figure.axes)
    3
    >>> plt.close(figure)
    """
    values = {name: posterior[name] for name in _chosen(posterior, names)}
    for name, draws in values.items():
        if not np.isfinite(draws).all():
            raise ValueError(f"{name} is undefined in some draws, so a plot of it would mislead.")
    bins = {name: _bins(draws) for name, draws in values.items()}
    count = len(values)
    side = min(7, 1.2 + 1.5 * count)
    figure, grid = plt.subplots(
        count, count, sharex="col", squeeze=False, figsize=(side, 0.85 * side), layout="constrained"
    )
    for row, down in enumerate(values):
        for column, across in enumerate(values):
            axes = grid[row, column]
            if column > row:
                axes.remove()
            elif column == row:
                axes.hist(values[across], bins[across], color=BLUE, histtype="stepfilled")
                axes.set_yticks([])
            else:
                edges = [bins[across], bins[down]]
                axes.hist2d(values[across], values[down], edges, cmap=_SHADES, rasterized=True)
                axes.tick_params(labelleft=column == 0)
        grid[row, 0].set_ylabel(down if row else "Draws", parse_math=False)
        grid[-1, row].set_xlabel(down, parse_math=False)
        grid[-1, row].xaxis.set_major_locator(MaxNLocator(3))
    return _flagged(figure, posterior)


def plot_predictive(
    posterior: Posterior,
    *,
    n: int = 1000,
    seed: int = 0,
    series: str | None = None,
    axes: Axes | None = None,
) -> Axes:
    """Draw the observations over the middle 50% and 95% of `n` simulated data sets.

    Give it the result of `sample_prior` for a prior predictive check. A draw that cannot produce
    an observation, such as a collapsed stock, counts as zero, and the key says how many did.
    Several series get a panel each, and the first is returned. Name one as `series` to see only it.

    Examples
    --------
    >>> import lecture_code as lc
    >>> from lecture_code.inference.bayes.priors import log_uniform, normal
    >>> fit = lc.fit_curve(lambda x, b: b * x, [1, 2, 3, 4], [2.1, 3.8, 6.3, 7.9], {"b": 1})
    >>> priors = {"b": normal(0, 10), "sigma": log_uniform(0.001, 100)}
    >>> axes = plot_predictive(lc.sample_posterior(fit, priors=priors))
    >>> axes.get_legend_handles_labels()[1]
    ['95%', '50%', 'Observed']
    >>> plt.close(axes.figure)
    """
    simulated = posterior.simulate(n, seed=seed)
    data = posterior.problem.observations
    assert data is not None  # or `simulate` would have refused
    present = ~np.isnan(data.observed)
    labels = np.full(present.size, "") if data.series is None else np.asarray(data.series, str)
    names = list(dict.fromkeys(labels[present].tolist()))
    if series is not None and series not in names:
        raise ValueError(f"The fit has no series {series!r}. {suggest(series, names)}")
    shown = names if series is None else [series]
    if axes is None:
        size = (7, 0.8 + 2 * len(shown)) if len(shown) > 1 else None
        panels = plt.subplots(len(shown), squeeze=False, figsize=size, layout="constrained")[1]
    elif len(shown) > 1:
        raise ValueError(
            f"Each series has its own units, so needs its own axes. Choose `series` from {names}."
        )
    else:
        panels = np.array([axes])
    for panel, name in zip(panels.flat, shown, strict=True):
        _draw_predictive(panel, data, simulated, present & (labels == name))
        if len(names) > 1:
            panel.set_ylabel(name, parse_math=False)
    first: Axes = panels.flat[0]
    if not posterior.converged:
        first.set_title("NOT CONVERGED", color=ORANGE)
    return first


def _draw_predictive(axes: Axes, data: Observations, simulated: Floats, chosen: np.ndarray) -> None:
    x, x_label = np.asarray(data.x), data.x_label
    if x.shape != chosen.shape or x.dtype.kind not in "iuf":
        x, x_label = np.arange(chosen.size), "Observation"
    x, simulated, observed = x[chosen], simulated[:, chosen], data.observed[chosen]
    failed = np.isnan(simulated).any(axis=1).mean()
    limits = np.quantile(np.nan_to_num(simulated), [0.025, 0.975, 0.25, 0.75], axis=0)
    for label, (lower, upper), alpha in [("95%", limits[:2], 0.25), ("50%", limits[2:], 0.5)]:
        if np.all(np.diff(x) > 0):
            axes.fill_between(x, lower, upper, color=BLUE, alpha=alpha, linewidth=0, label=label)
        else:
            axes.vlines(x, lower, upper, color=BLUE, alpha=alpha, linewidth=4, label=label)
    axes.plot(x, observed, "o", color=INK, markersize=3.5, label="Observed")
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(data.y_label, parse_math=False)
    axes.legend(title=f"{100 * failed:.2g}% fail, and count as 0" if failed else None)


def _chosen(posterior: Posterior, names: Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or posterior.problem.estimated)


def _bins(draws: Floats) -> Floats:
    """Bins that a few far-out draws cannot squash."""
    limits = np.quantile(draws, [0.0005, 0.9995])
    return np.histogram_bin_edges(draws, 45, (limits[0], limits[1]))


def _flagged(figure: Figure, posterior: Posterior) -> Figure:
    if not posterior.converged:
        figure.suptitle("NOT CONVERGED", color=ORANGE)
    return figure
