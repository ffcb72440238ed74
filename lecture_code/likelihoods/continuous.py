"""Likelihoods for measurements: lengths, weights, indices of abundance."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from lecture_code._arrays import Floats
from lecture_code.likelihoods._rules import as_observations, refuse, total

_HALF_LOG_2PI = 0.5 * np.log(2 * np.pi)


def normal_nll(observed: ArrayLike, predicted: ArrayLike, sigma: ArrayLike) -> Floats:
    r"""Negative log-likelihood with normal errors.

    .. math:: \sum_i \left[ \ln(\sigma \sqrt{2\pi}) + \frac{(y_i - \mu_i)^2}{2\sigma^2} \right]

    Parameters
    ----------
    observed, predicted
        The observations :math:`y` and their means :math:`\mu`, in the same units.
    sigma
        The standard deviation, in those units too.

    Examples
    --------
    >>> round(float(normal_nll([4.0, 6.0], predicted=5.0, sigma=1.0)), 4)
    2.8379
    """
    y = as_observations(observed)
    with np.errstate(all="ignore"):
        z = (y - np.asarray(predicted)) / np.asarray(sigma)
        return total(_HALF_LOG_2PI + np.log(np.asarray(sigma)) + z**2 / 2, y)


def lognormal_nll(observed: ArrayLike, predicted: ArrayLike, sigma: ArrayLike) -> Floats:
    r"""Negative log-likelihood with lognormal errors, including the Jacobian :math:`\ln y`.

    .. math:: \sum_i \left[ \ln(y_i \sigma \sqrt{2\pi})
              + \frac{(\ln y_i - \ln m_i)^2}{2\sigma^2} \right]

    Parameters
    ----------
    observed, predicted
        The observations :math:`y` and their medians :math:`m`, in the same units.
    sigma
        The standard deviation of :math:`\ln y`. It has no units.

    Examples
    --------
    >>> round(float(lognormal_nll([0.5, 2.0], predicted=1.0, sigma=1.0)), 4)
    2.3183
    """
    y = as_observations(observed)
    refuse(y, y <= 0, "Lognormal observations must be above zero")
    with np.errstate(all="ignore"):
        z = (np.log(y) - np.log(np.asarray(predicted))) / np.asarray(sigma)
        return total(_HALF_LOG_2PI + np.log(y) + np.log(np.asarray(sigma)) + z**2 / 2, y)


def gamma_nll(observed: ArrayLike, predicted: ArrayLike, shape: ArrayLike) -> Floats:
    r"""Negative log-likelihood with gamma errors.

    .. math:: \sum_i \left[ \ln\Gamma(c) + \ln y_i - c \ln\frac{c y_i}{\mu_i}
              + \frac{c y_i}{\mu_i} \right]

    Parameters
    ----------
    observed, predicted
        The observations :math:`y` and their means :math:`\mu`, in the same units.
    shape
        The shape :math:`c`. The scale is :math:`\mu / c`, and the CV is :math:`1/\sqrt{c}`.

    Examples
    --------
    >>> round(float(np.exp(-gamma_nll(2.0, predicted=8.0, shape=4.0))), 6)
    0.030657
    """
    y = as_observations(observed)
    refuse(y, y <= 0, "Gamma observations must be above zero")
    c = np.asarray(shape, dtype=float)
    with np.errstate(all="ignore"):
        ratio = y / np.asarray(predicted)
        # At a large shape these three terms almost cancel, so use Stirling's series there.
        stirling = _HALF_LOG_2PI - np.log(c) / 2 + 1 / (12 * c) - 1 / (360 * c**3)
        constant = np.where(c > 300, stirling, gammaln(c) - c * np.log(c) + c)
        return total(constant + np.log(y) + c * (ratio - 1 - np.log(ratio)), y, c > 0)
