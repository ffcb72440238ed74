"""Surplus production: how fast a stock grows, and where a series of catches takes it.

One family covers all three classic models. Its shape ``p`` is 1 for Schaefer's,
0 for Fox's, and free in Pella and Tomlinson's.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate, takewhile
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox, cython_special, xlog1py

from lecture_code._arrays import Floats


def surplus_production(
    biomass: ArrayLike, r: ArrayLike, K: ArrayLike, p: ArrayLike = 1.0
) -> Floats:
    r"""Biomass added in a year, before the catch is taken.

    .. math:: g(B) = \frac{r}{p} B \left(1 - (B/K)^p\right)

    At :math:`p = 0` this is its limit, :math:`r B \ln(K/B)`.

    Parameters
    ----------
    biomass, K
        Biomass and carrying capacity, in the same units.
    r
        Growth rate, per year.
    p
        Shape: 1 for Schaefer, 0 for Fox.

    Examples
    --------
    >>> float(surplus_production(500, r=0.4, K=1000))
    100.0
    """
    biomass = np.asarray(biomass, dtype=float)
    # boxcox(x, p) is (x**p - 1) / p, and stays accurate as p approaches zero.
    return -biomass * np.asarray(r) * boxcox(biomass / np.asarray(K), p)


def project_biomass(
    catch: ArrayLike,
    r: ArrayLike,
    K: ArrayLike,
    B_init: ArrayLike | None = None,
    p: ArrayLike = 1.0,
) -> Floats:
    r"""Biomass at the start of each year, and after the last year's catch.

    .. math:: B_{t+1} = B_t + g(B_t) - C_t

    A stock that cannot supply a year's catch has collapsed. Its biomass is NaN from then on.

    Parameters
    ----------
    catch
        Catch in each year, along the last axis, in the units of `K`.
    r, K, p
        As in `surplus_production`. Arrays give one trajectory for each element.
    B_init
        Biomass at the start of the first year. The default is `K`.

    Returns
    -------
    numpy.ndarray
        The parameters' shape, with a last axis one longer than `catch`.

    Examples
    --------
    >>> project_biomass([500, 500, 500], r=0.4, K=1000)
    array([1000.,  500.,  100.,   nan])
    """
    catch = np.asarray(catch, dtype=float)
    first = K if B_init is None else B_init
    one_stock = {type(r), type(K), type(first), type(p)} <= {float, np.float64}
    if one_stock and catch.ndim == 1 and K != 0:  # Plain numbers are many times faster than arrays.
        plain = cast(Iterable[float], (r, K, first, p))
        years = [*takewhile(lambda B: B > 0, year_by_year(catch.tolist(), *map(float, plain)))]
        return np.array(years + [np.nan] * (catch.size + 1 - len(years)))

    shape = np.broadcast(catch.sum(axis=-1), r, K, first, p).shape
    r, K, first = (np.full(shape, value, dtype=float) for value in (r, K, first))
    with np.errstate(all="ignore"):
        biomass = np.array([*year_by_year(np.moveaxis(catch, -1, 0), r, K, first, p)])
    alive = biomass > 0
    if (alive[1:] > alive[:-1]).any():  # No coming back from a collapse, whatever the sums say.
        alive = np.logical_and.accumulate(alive)
    np.copyto(biomass, np.nan, where=~alive)
    return biomass.transpose(*range(1, biomass.ndim), 0)


def year_by_year(catches: Iterable[Any], r: Any, K: Any, B: Any, p: Any) -> Iterator[Any]:
    """B, and then B + g(B) - C for each catch in turn. It carries on below zero."""
    if isinstance(p, float | int) and p == 1:  # Schaefer's g needs no powers.
        increase, crowding = 1 + r, r / K
        return accumulate(catches, lambda B, C: B * (increase - crowding * B) - C, initial=B)
    bend = cython_special.boxcox if isinstance(r, float) else boxcox  # One function, two speeds.
    return accumulate(catches, lambda B, C: B * (1 - r * bend(B / K, p)) - C, initial=B)


def reference_points(r: ArrayLike, K: ArrayLike, p: ArrayLike = 1.0) -> dict[str, Floats]:
    r"""Maximum sustainable yield, and the biomass and harvest rate that give it.

    .. math:: B_{MSY} = K (1 + p)^{-1/p}, \quad u_{MSY} = \frac{r}{1 + p},
              \quad MSY = u_{MSY} B_{MSY}

    Examples
    --------
    >>> round(float(reference_points(r=0.4, K=1000)["MSY"]), 6)
    100.0
    """
    p = np.asarray(p, dtype=float)
    with np.errstate(all="ignore"):
        B_MSY = np.asarray(K) * np.exp(np.where(p == 0, -1.0, -xlog1py(1 / p, p)))
    u_MSY = np.asarray(r) / (1 + p)
    return {"MSY": u_MSY * B_MSY, "B_MSY": B_MSY, "u_MSY": u_MSY}
