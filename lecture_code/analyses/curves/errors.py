"""The ways in which observations can scatter around a curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import digamma, polygamma

from lecture_code._arrays import Floats
from lecture_code._names import check_choice
from lecture_code.likelihoods._rules import total
from lecture_code.likelihoods.continuous import gamma_nll, lognormal_nll, normal_nll


@dataclass(frozen=True)
class Errors:
    """A distribution, as a curve fit uses it."""

    parameter: str  # The name of its one parameter, which sets the amount of scatter.
    words: str  # That parameter in words. {y} stands for the unit of y.
    nll: Callable[[Floats, Floats, Any], Floats]  # (observed, predicted, that parameter)
    residuals: Callable[[Floats, Floats], Floats]  # The best curve makes these smallest.
    solve: Callable[[Floats], Floats]  # The parameter's estimate, from the residuals.
    draw: Callable[[np.random.Generator, Floats, Any], Floats]
    log_scale: bool = False


def _root_mean_square(residuals: Floats) -> Floats:
    return np.sqrt(np.mean(residuals**2, axis=-1))


def _deviance_residuals(observed: Floats, predicted: Floats) -> Floats:
    """Their sum of squares is the only part of the gamma nll that depends on the curve."""
    log_ratio = np.log(observed / predicted)
    return np.sign(log_ratio) * np.sqrt(2 * np.abs(np.expm1(log_ratio) - log_ratio))


def _gamma_shape(residuals: Floats) -> Floats:
    """Solve ln(c) - digamma(c) = half the mean deviance, by Newton's method."""
    target = np.mean(residuals**2, axis=-1) / 2
    guess = shape = (3 + np.sqrt(9 + 12 * target)) / (12 * target)  # Exact as c grows large.
    for _ in range(6):
        miss = np.log(shape) - digamma(shape) - target
        shape = 1 / (1 / shape + miss / (shape - shape**2 * polygamma(1, shape)))
    return np.where(guess > 1e4, guess, shape)


def _laplace_nll(observed: Floats, predicted: Floats, scale: Any) -> Floats:
    """Least absolute residuals is maximum likelihood for the double exponential distribution."""
    return total(np.log(2 * scale) + np.abs(observed - predicted) / scale, observed)


ERRORS = {
    "normal": Errors(
        "sigma",
        "Scatter σ ({y})",
        normal_nll,
        np.subtract,
        _root_mean_square,
        lambda rng, mean, sigma: rng.normal(mean, sigma),
    ),
    "lognormal": Errors(
        "sigma",
        "Scatter of the logs σ",
        lognormal_nll,
        lambda observed, predicted: np.log(observed / predicted),
        _root_mean_square,
        lambda rng, median, sigma: rng.lognormal(np.log(median), sigma),
        log_scale=True,
    ),
    "gamma": Errors(
        "shape",
        "Gamma shape",
        gamma_nll,
        _deviance_residuals,
        _gamma_shape,
        lambda rng, mean, shape: rng.gamma(shape, mean / shape),
        log_scale=True,
    ),
    "absolute": Errors(
        "scale",
        "Mean absolute residual ({y})",
        _laplace_nll,
        np.subtract,
        lambda residuals: np.mean(np.abs(residuals), axis=-1),
        lambda rng, median, scale: rng.laplace(median, scale),
    ),
}


def named_errors(errors: str, known: bool = False) -> Errors:
    """Look up an error distribution. `known` says that each point's sd is given."""
    if not isinstance(errors, str):
        raise ValueError(
            f"`errors` names a distribution: {', '.join(ERRORS)}. "
            "To give each point's standard deviation, pass sd=..."
        )
    check_choice(errors, ERRORS, "error distribution")
    if known and ERRORS[errors].parameter != "sigma":
        raise ValueError(f"`sd` needs normal or lognormal errors, not {errors}.")
    return ERRORS[errors]
