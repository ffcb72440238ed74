"""Three likelihoods for proportions at age.

The last axis runs over the ages, so a table of years by ages gives one value a year. Observed
and predicted values may be proportions or numbers: each row is divided by its sum. An age that
is NaN is left out of both sums, and a row that is all NaN adds nothing.

An observed zero is data to the multinomial and the robust normal. The lognormal cannot take its
log, and leaves that one cell out.
"""

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.likelihoods._rules import as_observations, refuse, total
from lecture_code.likelihoods.continuous import lognormal_nll
from lecture_code.likelihoods.counts import multinomial_nll


def multinomial_ages_nll(observed: ArrayLike, predicted: ArrayLike, *, ess: ArrayLike) -> Floats:
    r"""Negative log-likelihood of proportions, as if from a random sample of `ess` fish.

    .. math:: -\ln n! + \sum_a \left[ \ln (n p_a)! - n p_a \ln \hat p_a \right]

    Parameters
    ----------
    observed, predicted
        The proportions :math:`p` and :math:`\hat p`.
    ess
        The effective sample size :math:`n`: one number, or one a row. It need not be whole.

    Examples
    --------
    >>> nll = multinomial_ages_nll([0.5, 0.25, 0.25], [0.5, 0.25, 0.25], ess=4)
    >>> round(float(np.exp(-nll)), 4)
    0.1875
    """
    p, expected = _proportions(observed, predicted)
    return multinomial_nll(_sample_size(ess, p) * p, expected)


def robust_ages_nll(observed: ArrayLike, predicted: ArrayLike, *, ess: ArrayLike) -> Floats:
    r"""Fournier's robust normal negative log-likelihood of proportions at :math:`A` ages.

    .. math:: \sum_a \left[ \frac{1}{2} \ln(2\pi v_a)
              - \ln\left(e^{-(p_a - \hat p_a)^2 / 2 v_a} + 0.01\right) \right], \qquad
              v_a = \frac{p_a (1 - p_a) + 0.1 / A}{n}

    The 0.01 caps what any one miss can cost, and the 0.1 keeps the variance of a zero above zero.
    The arguments are those of `multinomial_ages_nll`.

    Examples
    --------
    >>> round(float(robust_ages_nll([0.5, 0.5], [0.4, 0.6], ess=30)), 4)
    -1.8
    """
    p, expected = _proportions(observed, predicted)
    n, ages = _sample_size(ess, p), np.sum(~np.isnan(p), axis=-1, keepdims=True)
    with np.errstate(all="ignore"):
        variance = (p * (1 - p) + 0.1 / ages) / n
        bell = np.exp(-((p - expected) ** 2) / (2 * variance))
        return total(np.log(2 * np.pi * variance) / 2 - np.log(bell + 0.01), p)


def lognormal_ages_nll(
    observed: ArrayLike, predicted: ArrayLike, *, sigma: ArrayLike, variance_from: str = "observed"
) -> Floats:
    r"""Lognormal negative log-likelihood of proportions, with less variance for larger ones.

    .. math:: \frac{1}{2} \sum_{a:\, p_a > 0} \left[ \ln(2\pi v_a p_a^2)
              + \frac{(\ln p_a - \ln \hat p_a)^2}{v_a} \right], \qquad v_a = \sigma^2 / p_a

    Parameters
    ----------
    observed, predicted
        The proportions :math:`p` and :math:`\hat p`. Observed zeros are left out of the sum.
    sigma
        The scale :math:`\sigma`: one number, or one a row. `lognormal_ages_sigma` gives the best.
    variance_from
        ``"observed"``, or ``"expected"`` for :math:`v_a = \sigma^2 / \hat p_a`.

    Examples
    --------
    >>> round(float(lognormal_ages_nll([0.5, 0.5, 0], [0.4, 0.5, 0.1], sigma=0.2)), 4)
    -1.7629
    """
    p, expected, weight = _lognormal_cells(observed, predicted, variance_from)
    with np.errstate(all="ignore"):
        return lognormal_nll(p, expected, np.asarray(sigma)[..., None] / np.sqrt(weight))


def lognormal_ages_sigma(
    observed: ArrayLike, predicted: ArrayLike, *, variance_from: str = "observed"
) -> Floats:
    r"""The best `sigma` for `lognormal_ages_nll`, shared by a whole table of years by ages.

    .. math:: \hat\sigma^2 = \frac{1}{m} \sum_t \sum_a p_{t,a} (\ln p_{t,a} - \ln \hat p_{t,a})^2

    The sum, and the count :math:`m`, take in the cells whose observed proportion is above zero.
    With ``variance_from="expected"``, the leading :math:`p` is :math:`\hat p`.

    Examples
    --------
    >>> round(float(lognormal_ages_sigma([0.5, 0.5, 0], [0.4, 0.5, 0.1])), 4)
    0.1116
    """
    p, expected, weight = np.atleast_2d(*_lognormal_cells(observed, predicted, variance_from))
    used = ~np.isnan(p)
    with np.errstate(all="ignore"):
        squares = np.where(used, weight * np.log(p / expected) ** 2, 0.0)
        # A perfect fit would otherwise have an nll of -inf.
        return np.sqrt(squares.sum(axis=(-2, -1)) / used.sum(axis=(-2, -1)) + 1e-32)


def _proportions(observed: ArrayLike, predicted: ArrayLike) -> tuple[Floats, Floats]:
    """Scale both to sum to 1 over the ages that were observed. An impossible row is NaN."""
    numbers = as_observations(observed)
    refuse(numbers, numbers < 0, "Proportions cannot be negative")
    sums = np.nansum(numbers, axis=-1, keepdims=True)
    if ((sums == 0) & (numbers == 0)).any():
        raise ValueError("An age sample is all zeros. If no fish were aged, make it all NaN.")
    expected = np.where(np.isnan(numbers), 0.0, np.asarray(predicted, dtype=float))
    with np.errstate(all="ignore"):
        expected = np.where(expected >= 0, expected, np.nan)
        return numbers / sums, expected / expected.sum(axis=-1, keepdims=True)


def _sample_size(ess: ArrayLike, p: Floats) -> Floats:
    n = np.asarray(ess, dtype=float)
    sampled = ~np.isnan(p).all(axis=-1)
    unusable = np.atleast_1d(sampled & ~((n > 0) & (n < np.inf)))
    refuse(np.atleast_1d(n), unusable, "Each effective sample size must be above zero")
    return n[..., None]


def _lognormal_cells(
    observed: ArrayLike, predicted: ArrayLike, variance_from: str
) -> tuple[Floats, Floats, Floats]:
    """Observed proportions with NaN for zeros, expected ones, and those that set the variance."""
    if variance_from not in ("observed", "expected"):
        raise ValueError(f"`variance_from` is 'observed' or 'expected', not {variance_from!r}.")
    p, expected = _proportions(observed, predicted)
    p = np.where(p == 0, np.nan, p)
    return p, expected, p if variance_from == "observed" else expected
