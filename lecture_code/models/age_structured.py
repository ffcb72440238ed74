"""An age-structured stock, unfished at first, from which known catches are taken."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.models.life_history import LifeHistory
from lecture_code.models.mortality import baranov_catch


class StockHistory(NamedTuple):
    """A stock, year by year along the last axis. NaN from the first catch that is too large."""

    biomass: Floats  # Recruited, at mid-season.
    spawning_biomass: Floats  # Mature, at mid-season.
    recruitment: Floats  # Fish of age 1, as a share of their unfished number.
    F: Floats


def project_stock(catch: ArrayLike, B0: ArrayLike, life: LifeHistory) -> StockHistory:
    r"""Take each year's catch from a stock that starts in unfished equilibrium.

    .. math:: N_{j+1,t+1} = N_{j,t} e^{-Z_{j,t}}, \qquad
              B_t = \sum_{j \ge A_r} w_j N_{j,t} e^{-Z_{j,t}/2}

    :math:`Z` is :math:`M + F_t` from the age of recruitment :math:`A_r`, and :math:`M` before it.
    :math:`F_t` solves the Baranov equation for the year's catch.

    Parameters
    ----------
    catch
        The weight caught in each year, from the start of the fishery.
    B0
        The unfished mid-season recruited biomass, in the units of catch. It may be an array.
    life
        The species' biology.

    Returns
    -------
    StockHistory
        Mid-season ``biomass`` and ``spawning_biomass``, ``recruitment`` as a share of its unfished
        level, and ``F``. Each has the shape of `B0` with a last axis of years, and is NaN from the
        first year whose catch cannot be taken.

    Examples
    --------
    >>> from lecture_code import load_dataset
    >>> example = load_dataset("francis_example")
    >>> life = LifeHistory(**example.attrs["life_history"])
    >>> project_stock(example["catch"], 20000, life).biomass[[3, 5, 6, 7]].round()
    array([15802., 12849., 10498.,  7670.])
    """
    catches = np.asarray(catch, dtype=float)
    if catches.ndim != 1 or not (np.isfinite(catches) & (catches >= 0)).all():
        raise ValueError("`catch` must hold one number for each year, and none below zero.")
    B0 = np.asarray(B0, dtype=float)
    B0 = np.where(B0 > 0, B0, np.nan)
    M, weight, unfished = life.M, life.weight, life.survivors
    recruited = life.ages >= life.age_recruitment
    recruited_weight, mature_weight = weight * recruited, weight * (life.ages >= life.age_maturity)

    R0 = B0 / (unfished @ recruited_weight * np.exp(-M / 2))
    S0 = R0 * (unfished @ mature_weight * np.exp(-M / 2))
    numbers = R0[..., None] * unfished
    history = StockHistory(*np.empty((4, *B0.shape, catches.size)))
    for year, taken in enumerate(catches):
        F = history.F[..., year] = fishing_mortality(taken, numbers @ recruited_weight, M)
        history.recruitment[..., year] = numbers[..., 0] / R0 + 0 * F  # NaN if F is.
        half_year = np.exp(-(M + F[..., None] * recruited) / 2)
        mid_season = numbers * half_year
        history.biomass[..., year] = mid_season @ recruited_weight
        S = history.spawning_biomass[..., year] = mid_season @ mature_weight

        survivors = mid_season * half_year
        numbers[..., 0] = R0 * relative_recruitment(S / S0, life.steepness)
        numbers[..., 1:] = survivors[..., :-1]
        numbers[..., -1] += survivors[..., -1]
    return history


def relative_recruitment(spawners: ArrayLike, steepness: ArrayLike) -> Floats:
    r"""The Beverton-Holt curve, with both axes as shares of their unfished levels.

    .. math:: \frac{R}{R_0} = \frac{4 h s}{1 - h + (5 h - 1) s}, \qquad s = S / S_0

    Examples
    --------
    >>> relative_recruitment([0.2, 1.0], steepness=0.75).round(2)
    array([0.75, 1.  ])
    """
    s = np.maximum(spawners, 1e-300)  # At a steepness of 1, no spawners would give 0 / 0.
    h = np.asarray(steepness, dtype=float)
    return 4 * h * s / (1 - h + (5 * h - 1) * s)


@np.errstate(all="ignore")
def fishing_mortality(catch: ArrayLike, biomass: ArrayLike, M: float) -> Floats:
    """Solve the Baranov equation for F. It is NaN unless the catch is less than the biomass.

    Examples
    --------
    >>> fishing_mortality([236.1, 1001], biomass=1000, M=0.2).round(3)
    array([0.3, nan])
    """
    share = np.divide(catch, biomass)
    share = np.where(share < 1, share, np.nan)[()]
    # Both guesses are too low, and the curve is concave, so Newton's method never overshoots.
    F = np.maximum(-np.log1p(-share), M * share / (1 - share))
    for _ in range(50):
        shortfall = share - baranov_catch(1.0, F, M)
        Z = F + M
        F = F + shortfall * Z / (F * np.exp(-Z) - M * np.expm1(-Z) / Z)
        if not (shortfall > 1e-10 * share).any():
            break
    return F


def least_B0(catch: ArrayLike, life: LifeHistory) -> float:
    """The smallest unfished biomass from which every catch could have been taken.

    Examples
    --------
    >>> from lecture_code import load_dataset
    >>> example = load_dataset("francis_example")
    >>> round(least_B0(example["catch"], LifeHistory(**example.attrs["life_history"])), -2)
    13800.0
    """
    largest = float(np.max(np.asarray(catch, dtype=float)))
    if largest == 0:
        return 0.0
    # A larger B0 leaves more fish in every year, so there is a single edge to close in on.
    low, high = largest * np.exp(-life.M / 2) / 2, largest * 1e12
    for _ in range(8):
        trials = np.geomspace(low, high, 33)
        first = np.isfinite(project_stock(catch, trials, life).F[:, -1]).argmax()
        low, high = trials[first - 1], trials[first]
    return float(high)
