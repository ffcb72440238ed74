"""Growth: length at age."""

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats


def von_bertalanffy(age: ArrayLike, L_inf: ArrayLike, K: ArrayLike, t0: ArrayLike) -> Floats:
    r"""Mean length at age.

    .. math:: L_t = L_\infty \left(1 - e^{-K (t - t_0)}\right)

    Parameters
    ----------
    age, t0
        Age, and the age at which the curve crosses zero length, in years.
    L_inf
        The length that the curve approaches. The result has its units.
    K
        How fast the curve approaches it, per year.

    Examples
    --------
    >>> von_bertalanffy([1, 5], L_inf=56, K=0.4, t0=0).round(1)
    array([18.5, 48.4])
    """
    # expm1(x) is exp(x) - 1, and stays accurate when K is tiny.
    return -np.expm1(-np.asarray(K) * (np.asarray(age, dtype=float) - t0)) * L_inf
