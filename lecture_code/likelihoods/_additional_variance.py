"""Find the variance that best adds to the known sampling variances of some normal residuals.

Years run along the last axis. A missing year has an infinite sampling variance. Call these
inside ``np.errstate(all="ignore")``.
"""

import numpy as np

from lecture_code._arrays import Floats

_LEAST = 1e-32  # A perfect fit with no sampling variance would otherwise have an nll of -inf.
_RUNGS = np.linspace(0, 1, 16)


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    """The mean over the last axis, which is kept with a length of one."""
    return (weights * values).sum(-1, keepdims=True) / weights.sum(-1, keepdims=True)


def best_variance(residuals: Floats, sampling: Floats, refit_mean: bool) -> Floats:
    """The maximum likelihood additional variance. `refit_mean` re-centres at each trial value."""
    present = sampling < np.inf
    least = sampling.min(axis=-1, keepdims=True)
    if refit_mean:
        residuals = residuals - weighted_mean(residuals, present.astype(float))
    squares = np.where(present, residuals**2, 0.0)
    if ((sampling == least) | ~present).all():
        excess = weighted_mean(squares, present.astype(float)) - least
        return np.maximum(excess, np.where(least > 0, 0.0, _LEAST))[..., 0]

    # With unequal CVs there can be more than one hollow. So try a ladder of values, from zero to
    # more than any squared residual, and go to the bottom of the two deepest hollows.
    least = np.maximum(least, _LEAST)
    ladder = least * np.expm1(_RUNGS * np.log1p(4 * squares.max(-1, keepdims=True) / least))
    residuals, sampling = residuals[..., None, :], sampling[..., None, :]

    def weights_and_errors(variance: Floats) -> tuple[Floats, Floats]:
        weights = 1 / (sampling + variance[..., None])
        return weights, residuals - weighted_mean(residuals, weights) if refit_mean else residuals

    def misfit(variance: Floats) -> Floats:
        w, e = weights_and_errors(variance)
        return np.where(w == 0, 0.0, w * e**2 - np.log(w)).sum(axis=-1)

    height = misfit(ladder)
    hollow = np.ones(height.shape, dtype=bool)
    hollow[..., 1:] &= height[..., 1:] <= height[..., :-1]
    hollow[..., :-1] &= height[..., :-1] <= height[..., 1:]
    rungs = np.argsort(np.where(hollow, height, np.inf), axis=-1)[..., :2]
    rungs = np.where(np.take_along_axis(hollow, rungs, -1), rungs, rungs[..., :1])
    low, variance, high = (
        np.take_along_axis(ladder, (rungs + side).clip(0, _RUNGS.size - 1), -1)
        for side in (-1, 0, 1)
    )

    # Newton's method on the slope, halving the bracket whenever a step would leave it.
    for _ in range(60):
        w, e = weights_and_errors(variance)
        pull = (w * e) ** 2
        slope, bend = (w - pull).sum(axis=-1), (w * (2 * pull - w)).sum(axis=-1)
        if refit_mean:
            bend -= 2 * (w * w * e).sum(axis=-1) ** 2 / w.sum(axis=-1)
        low, high = np.where(slope < 0, variance, low), np.where(slope < 0, high, variance)
        newton = variance - slope / bend
        previous = variance
        variance = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if not (np.abs(variance - previous) > 1e-8 * (variance + least)).any():
            break
    return np.take_along_axis(variance, misfit(variance).argmin(-1, keepdims=True), -1)[..., 0]
