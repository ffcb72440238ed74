"""Tagging: the size of a population from resightings, and its mortality from returns."""

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats


def petersen(*, tagged: ArrayLike, sampled: ArrayLike, resighted: ArrayLike) -> Floats:
    r"""Petersen's estimate of the size of a closed population.

    .. math:: \hat X = \frac{n_1 n}{m}

    It is ``inf`` when no tag is seen.

    Parameters
    ----------
    tagged
        The number :math:`n_1` of tagged animals in the population.
    sampled, resighted
        The size :math:`n` of a later sample, and the number :math:`m` of those with tags.

    Examples
    --------
    >>> float(petersen(tagged=151, sampled=222, resighted=32))
    1047.5625
    """
    n1, n, m = _checked(tagged, sampled, resighted)
    with np.errstate(divide="ignore"):
        return n1 * n / m


def bailey(*, tagged: ArrayLike, sampled: ArrayLike, resighted: ArrayLike) -> Floats:
    r"""Bailey's estimate, which removes most of the upward bias of `petersen`.

    .. math:: \hat X = \frac{n_1 (n + 1)}{m + 1}

    It takes the same counts as `petersen`.

    Examples
    --------
    >>> round(float(bailey(tagged=151, sampled=222, resighted=32)), 2)
    1020.39
    """
    n1, n, m = _checked(tagged, sampled, resighted)
    return n1 * (n + 1) / (m + 1)


def bailey_standard_error(*, tagged: ArrayLike, sampled: ArrayLike, resighted: ArrayLike) -> Floats:
    r"""The standard error of `bailey`, in animals, from the same counts.

    .. math:: \sqrt{\frac{n_1^2 (n + 1)(n - m)}{(m + 1)^2 (m + 2)}}

    Examples
    --------
    >>> round(float(bailey_standard_error(tagged=151, sampled=222, resighted=32)), 2)
    161.53
    """
    n1, n, m = _checked(tagged, sampled, resighted)
    return np.sqrt(n1**2 * (n + 1) * (n - m) / ((m + 1) ** 2 * (m + 2)))


def tag_returns(period: ArrayLike, tagged: ArrayLike, Z: ArrayLike) -> Floats:
    r"""The expected returns in each period from one release, if every death returns its tag.

    .. math:: \mu_t = N_0 e^{-Z (t - 1)} \left(1 - e^{-Z}\right)

    If only a share of the deaths are reported, multiply the result by that share.

    Parameters
    ----------
    period
        The period :math:`t`. The first after the release is 1.
    tagged
        The number :math:`N_0` released.
    Z
        The total mortality rate, per period.

    Examples
    --------
    >>> tag_returns([1, 2, 3], tagged=200, Z=0.35).round(1)
    array([59.1, 41.6, 29.3])
    """
    t, rate = np.asarray(period, dtype=float), np.asarray(Z, dtype=float)
    if np.any(t < 1):
        raise ValueError(f"Periods are numbered from 1, but one is {np.nanmin(t):g}.")
    return np.exp(-rate * (t - 1)) * -np.expm1(-rate) * tagged


def _checked(
    tagged: ArrayLike, sampled: ArrayLike, resighted: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    n1, n, m = np.broadcast_arrays(
        *(np.asarray(count, dtype=float) for count in (tagged, sampled, resighted))
    )
    # One animal can be seen twice, so resightings may outnumber the tags.
    for name, count, allowed, rule in [
        ("tagged", n1, n1 > 0, "above zero"),
        ("sampled", n, n > 0, "above zero"),
        ("resighted", m, (m >= 0) & (m <= n), "from zero to the number sampled"),
    ]:
        bad = count[~(allowed & np.isfinite(count))]
        if bad.size:
            raise ValueError(f"`{name}` must be a count {rule}, not {bad[0]:g}.")
    return n1, n, m
