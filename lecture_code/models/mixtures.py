"""Length frequencies as a mixture of cohorts, each with normally distributed lengths."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from lecture_code._arrays import Floats


def cohort_frequencies(
    edges: ArrayLike, means: ArrayLike, sds: ArrayLike, numbers: ArrayLike
) -> Floats:
    r"""The expected number of each cohort in each length class.

    .. math:: N_j \left[ F(\text{upper}_i \mid \mu_j, \sigma_j)
              - F(\text{lower}_i \mid \mu_j, \sigma_j) \right]

    :math:`F` is the normal cumulative probability.

    Parameters
    ----------
    edges
        The boundaries of the classes, in rising order: one more than there are classes.
    means, sds
        Each cohort's mean length and standard deviation, in the units of `edges`.
    numbers
        The animals in each cohort, or its share of them.

    Returns
    -------
    numpy.ndarray
        One row a cohort and one column a class, so ``.sum(axis=-2)`` is the whole mixture. It is
        NaN for a standard deviation that is not above zero.

    Examples
    --------
    >>> cohort_frequencies([0, 20, 40, 60], means=[20, 40], sds=[2, 3], numbers=[100, 60]).round()
    array([[50., 50.,  0.],
           [ 0., 30., 30.]])
    """
    limits = np.asarray(edges, dtype=float)
    if limits.ndim != 1 or limits.size < 2 or not np.all(np.diff(limits) > 0):
        raise ValueError("`edges` must list at least two class boundaries, in rising order.")
    mean, sd, number = (np.atleast_1d(each)[..., None] for each in (means, sds, numbers))
    z = (limits - mean) / np.where(sd > 0, sd, np.nan)
    below, above = ndtr(z), ndtr(-z)
    # Far above the mean, both cumulative probabilities round to 1. The areas above do not.
    return number * np.where(z[..., :-1] > 0, -np.diff(above), np.diff(below))
