"""The likelihood of an index of abundance, with sampling and additional variance.

Each function takes one series, with years along the last axis. Series are independent, so the
nll of several is the sum of theirs. Python reserves the word ``lambda``, so the code says ``lam``.
"""

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.likelihoods._additional_variance import best_variance, weighted_mean
from lecture_code.likelihoods._rules import as_observations, refuse
from lecture_code.likelihoods.continuous import lognormal_nll


def index_nll(
    observed: ArrayLike,
    abundance: ArrayLike,
    *,
    cv: ArrayLike = 0.0,
    q: ArrayLike | None = None,
    lam: ArrayLike | None = None,
) -> Floats:
    r"""Negative log-likelihood of one lognormal index series.

    .. math:: \frac{1}{2} \sum_t \left[ \ln(2\pi v_t I_t^2)
              + \frac{(\ln I_t - \ln q B_t)^2}{v_t} \right], \qquad v_t = \sigma_t^2 + \lambda^2

    Parameters
    ----------
    observed
        The index :math:`I`, with NaN for a year that has none.
    abundance
        The model's biomass or numbers, :math:`B`, in the same years.
    cv
        The sampling standard deviation :math:`\sigma` of each :math:`\ln I`, which is close to
        the CV of :math:`I`. It is a fraction. Leave it at zero if it is unknown.
    q, lam
        Catchability, and the additional standard deviation :math:`\lambda`. One that is not
        given takes its best value, from `solve_index`. Arrays give one nll for each element.

    Examples
    --------
    >>> round(float(index_nll([0.5, 2.0], [10, 10], cv=0.6, q=0.1, lam=0.8)), 4)
    2.3183
    """
    q, lam = solve_index(observed, abundance, cv=cv, q=q, lam=lam)
    q, lam = q[..., None], lam[..., None]
    with np.errstate(all="ignore"):
        spread = np.where((lam >= 0) & (q > 0), np.hypot(np.asarray(cv), lam), np.nan)
        return lognormal_nll(observed, q * np.asarray(abundance), spread)


def solve_index(
    observed: ArrayLike,
    abundance: ArrayLike,
    *,
    cv: ArrayLike = 0.0,
    q: ArrayLike | None = None,
    lam: ArrayLike | None = None,
) -> tuple[Floats, Floats]:
    r"""The best ``q`` and ``lam`` for one series. One that is given is held, and returned.

    With residuals :math:`e_t = \ln I_t - \ln q B_t` and variances
    :math:`v_t = \sigma_t^2 + \lambda^2`, the best values satisfy

    .. math:: \ln q = \frac{\sum_t \ln(I_t / B_t) / v_t}{\sum_t 1 / v_t}, \qquad
              \sum_t \frac{v_t - e_t^2}{v_t^2} = 0

    If every year has the same CV, both have closed forms. Otherwise they are solved together by
    iteration. :math:`\lambda` is zero if no root of the second equation fits better than that.
    The arguments are those of `index_nll`. An impossible abundance gives NaN.

    Examples
    --------
    >>> q, lam = solve_index([2.0, 8.0], [10, 10], cv=0.3)
    >>> round(float(q), 3), round(float(lam), 3)
    (0.4, 0.625)
    """
    index, sigma = np.broadcast_arrays(as_observations(observed), np.asarray(cv, dtype=float))
    present = ~np.isnan(index)
    refuse(index, index <= 0, "An index must be above zero, or NaN if it was not measured")
    usable = (sigma >= 0) & (sigma < np.inf)
    refuse(sigma, present & ~usable, "Each index value needs a CV of zero or more")
    if q is not None and lam is not None:
        return np.asarray(q, dtype=float), np.asarray(lam, dtype=float)

    with np.errstate(all="ignore"):
        # A missing year gets an infinite variance, and so no say.
        sampling = np.where(present, sigma**2, np.inf)
        ratios = np.where(present, np.log(index / np.asarray(abundance)), 0.0)
        if lam is None:
            # With a CV of zero, q could match that one year exactly, for an nll of minus infinity.
            mixed = (sampling == 0) & (present & (sigma > 0)).any(axis=-1, keepdims=True)
            refuse(sigma, mixed, "To estimate lambda, the CVs must all be above zero or all zero")
            centred = ratios if q is None else ratios - np.log(np.asarray(q))[..., None]
            lam = np.sqrt(best_variance(centred, sampling, refit_mean=q is None))
        lam = np.asarray(lam, dtype=float)
        if q is None:
            q = np.exp(weighted_mean(ratios, 1 / (sampling + lam[..., None] ** 2)))[..., 0]
    return np.asarray(q, dtype=float), lam
