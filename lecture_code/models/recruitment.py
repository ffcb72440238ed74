"""Recruitment: how many young fish a spawning stock gives."""

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats


def beverton_holt(spawners: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    r"""Recruitment that levels off as the stock grows.

    .. math:: R = \frac{a S}{b + S}

    Parameters
    ----------
    spawners
        The spawning stock :math:`S`.
    a
        The greatest recruitment, in the units of :math:`R`.
    b
        The stock that gives half of that, in the units of :math:`S`.

    Examples
    --------
    >>> float(beverton_holt(4, a=28, b=4))
    14.0
    """
    S = np.asarray(spawners, dtype=float)
    return S * a / (S + b)


def ricker(spawners: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    r"""Recruitment that peaks, at :math:`S = 1/b`, and then falls.

    .. math:: R = a S e^{-b S}

    Parameters
    ----------
    spawners
        The spawning stock :math:`S`.
    a
        Recruits per spawner when the stock is small.
    b
        The strength of density dependence, per unit of :math:`S`.

    Examples
    --------
    >>> round(float(ricker(10, a=5, b=0.1)), 2)
    18.39
    """
    S = np.asarray(spawners, dtype=float)
    return S * a * np.exp(-S * b)
