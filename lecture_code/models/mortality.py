"""Deaths from fishing and from natural causes, when both go on all year."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from lecture_code._arrays import Floats


def baranov_catch(abundance: ArrayLike, F: ArrayLike, M: ArrayLike) -> Floats:
    r"""The year's catch, by the Baranov equation: fishing's share of all the deaths.

    .. math:: C = \frac{F}{F + M} \left(1 - e^{-(F + M)}\right) N

    Parameters
    ----------
    abundance
        Numbers or biomass :math:`N` at the start of the year. The catch has the same units.
    F, M
        Instantaneous rates of fishing and natural mortality, per year. All three broadcast.

    Examples
    --------
    >>> round(float(baranov_catch(1000, F=0.3, M=0.2)), 1)
    236.1
    """
    F = np.asarray(F, dtype=float)
    # exprel(-Z) is (1 - exp(-Z)) / Z, and stays accurate as Z approaches zero.
    return np.asarray(abundance, dtype=float) * F * exprel(-(F + np.asarray(M, dtype=float)))
