"""Likelihoods for counts: tags seen, tags returned, fish in each class of length or age.

A count need not be whole, because :math:`x!` is taken as :math:`\\Gamma(x + 1)`. That lets a
proportion times an effective sample size stand in for one.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, rel_entr, xlogy

from lecture_code._arrays import Floats
from lecture_code.likelihoods._rules import as_observations, refuse, total


def binomial_nll(observed: ArrayLike, trials: ArrayLike, p: ArrayLike) -> Floats:
    r"""Negative log-likelihood of a number of successes in a known number of trials.

    .. math:: -\sum_i \left[ \ln\binom{n_i}{m_i} + m_i \ln p_i + (n_i - m_i) \ln(1 - p_i) \right]

    Parameters
    ----------
    observed
        The successes :math:`m`, such as the tagged animals in each sample.
    trials
        The size :math:`n` of each sample. It is part of the data, not a parameter.
    p
        The probability of a success.

    Examples
    --------
    >>> round(float(np.exp(-binomial_nll(4, trials=20, p=0.25))), 6)
    0.189685
    """
    m = _as_counts(observed)
    n, p = np.atleast_1d(np.asarray(trials, dtype=float)), np.asarray(p, dtype=float)
    refuse(n, ~np.isfinite(n) & ~np.isnan(m), "Each count needs a finite number of trials")
    refuse(m, m > n, "A count cannot exceed its number of trials")
    with np.errstate(all="ignore"):
        # A binomial is two Poisson counts, successes and failures, whose total is known.
        terms = _poisson_term(m, n * p) + _poisson_term(n - m, n * (1 - p)) - _at_own_mean(n)
        return total(terms, m, (p >= 0) & (p <= 1))


def poisson_nll(observed: ArrayLike, predicted: ArrayLike) -> Floats:
    r"""Negative log-likelihood of counts of independent events.

    .. math:: \sum_i \left[ \mu_i - y_i \ln \mu_i + \ln y_i! \right]

    Parameters
    ----------
    observed, predicted
        The counts :math:`y` and their means :math:`\mu`.

    Examples
    --------
    >>> round(float(np.exp(-poisson_nll(18, predicted=20))), 5)
    0.08439
    """
    y = _as_counts(observed)
    with np.errstate(all="ignore"):
        return total(_poisson_term(y, np.asarray(predicted, dtype=float)), y)


def multinomial_nll(observed: ArrayLike, predicted: ArrayLike) -> Floats:
    r"""Negative log-likelihood of one sample that was sorted into classes.

    .. math:: -\ln n! - \sum_i \left[ y_i \ln p_i - \ln y_i! \right], \qquad n = \sum_i y_i

    The last axis runs over the classes, so a table of years by ages gives one value a year.

    Parameters
    ----------
    observed
        The count :math:`y` in each class. A class whose count is NaN is left out.
    predicted
        The expected proportion, or number, in each class. These are divided by their sum over
        the classes that were counted, to give :math:`p`.

    Examples
    --------
    >>> round(float(np.exp(-multinomial_nll([2, 1, 1], predicted=[0.5, 0.25, 0.25]))), 4)
    0.1875
    """
    y = _as_counts(observed)
    expected = np.where(np.isnan(y), 0.0, np.asarray(predicted, dtype=float))
    n = np.nansum(np.broadcast_to(y, expected.shape), axis=-1, keepdims=True)
    with np.errstate(all="ignore"):
        p = expected / expected.sum(axis=-1, keepdims=True)
        # A multinomial is one Poisson count a class, whose total is known.
        terms = _poisson_term(y, np.where(n > 0, n * p, 0.0))
        return total(terms, y, expected >= 0) - _at_own_mean(n[..., 0])


def _as_counts(observed: ArrayLike) -> Floats:
    counts = as_observations(observed)
    refuse(counts, counts < 0, "Counts cannot be negative")
    return counts


def _poisson_term(y: Floats, mu: Floats) -> Floats:
    """One Poisson term, as its least value plus the cost of `mu` differing from `y`.

    Written as it is in a textbook, the term is a small difference between huge numbers when the
    count is large. Neither of these two parts is.
    """
    return _at_own_mean(y) + (rel_entr(y, mu) + (mu - y))


def _at_own_mean(y: Floats) -> Floats:
    """The Poisson term when the mean equals the count, by Stirling's series if that is large."""
    stirling = np.log(2 * np.pi * y) / 2 + 1 / (12 * y) - 1 / (360 * y**3)
    return np.where(y > 300, stirling, gammaln(y + 1) - xlogy(y, y) + y)
