"""Year classes passing through a fishery. Ages run along the last axis, and years before it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from lecture_code._arrays import Floats
from lecture_code.models.mortality import baranov_catch


def logistic_selectivity(age: ArrayLike, a50: ArrayLike, width: ArrayLike) -> Floats:
    r"""How readily the gear takes fish of each age, from 0 to 1.

    .. math:: s_a = \frac{1}{1 + 19^{-(a - a_{50}) / \delta}}

    Parameters
    ----------
    age
        The ages, in years.
    a50, width
        The age at which selectivity is 50%, and the further years :math:`\delta` that it takes to
        reach 95%. Arrays give one curve for each element.

    Examples
    --------
    >>> logistic_selectivity([2, 3, 4], a50=3, width=1).round(2)
    array([0.05, 0.5 , 0.95])
    """
    a50, width = (np.asarray(value, dtype=float)[..., None] for value in (a50, width))
    return expit(np.log(19) * (np.asarray(age) - a50) / width)


def steady_catch_proportions(F: ArrayLike, selectivity: ArrayLike, M: float) -> Floats:
    """The catch's proportions at age, if recruitment and mortality have never changed.

    Parameters
    ----------
    F
        Fishing mortality of fully selected fish, per year. An array gives a row for each element.
    selectivity
        The selectivity at each age. The oldest is a plus group.
    M
        Natural mortality, per year.

    Examples
    --------
    >>> steady_catch_proportions(np.log(2), selectivity=[1, 1, 1], M=0)
    array([0.5 , 0.25, 0.25])
    """
    F_at_age = np.asarray(F, dtype=float)[..., None] * np.asarray(selectivity)
    Z = F_at_age + M
    survivors = np.exp(Z - np.cumsum(Z, axis=-1))
    survivors[..., -1] /= -np.expm1(-Z[..., -1])
    caught = baranov_catch(survivors, F_at_age, M)
    return caught / caught.sum(axis=-1, keepdims=True)


def project_numbers(recruits: ArrayLike, initial: ArrayLike, Z: ArrayLike) -> Floats:
    r"""Numbers at age at the start of each year. The oldest age is a plus group.

    .. math:: N_{t+1,a+1} = N_{t,a} e^{-Z_{t,a}}

    Parameters
    ----------
    recruits
        The number at the youngest age in each year.
    initial
        The number at each older age in the first year.
    Z
        Total mortality, per year. It broadcasts to years by ages.

    Examples
    --------
    >>> project_numbers([100, 60], initial=[40, 20], Z=np.log(2))
    array([[100.,  40.,  20.],
           [ 60.,  50.,  30.]])
    """
    recruits, initial = np.asarray(recruits, dtype=float), np.asarray(initial, dtype=float)
    years, ages = recruits.shape[-1], initial.shape[-1] + 1
    survival = np.exp(-np.asarray(Z, dtype=float))
    shape = np.broadcast_shapes(
        (*recruits.shape, ages), (*initial.shape[:-1], 1, 1), survival.shape
    )
    survival, numbers = np.broadcast_to(survival, shape), np.empty(shape)
    numbers[..., 0], numbers[..., 0, 1:] = recruits, initial
    for age in range(1, ages):
        numbers[..., 1:, age] = numbers[..., :-1, age - 1] * survival[..., :-1, age - 1]
    for year in range(1, years):
        numbers[..., year, -1] += numbers[..., year - 1, -1] * survival[..., year - 1, -1]
    return numbers
