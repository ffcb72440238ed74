"""Follow a stock's size, and the pressure on it, from year to year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lecture_code.inference import tables
from lecture_code.inference.bayes.posterior import Posterior
from lecture_code.inference.diagnosis import warn
from lecture_code.inference.options import check_count, check_level
from lecture_code.inference.result import Fit
from lecture_code.inference.uncertainty.bootstrap import bootstrap
from lecture_code.inference.uncertainty.refitting import takes_rows
from lecture_code.inference.uncertainty.small_samples import bootstrap_warnings


@dataclass(frozen=True, eq=False)
class Trajectories:
    """The best estimate, with a row a year, and each quantity's `draws`, with a column a year."""

    estimate: pd.DataFrame
    draws: dict[str, pd.DataFrame]

    def band(self, name: str, level: float = 0.95) -> pd.DataFrame:
        """One quantity's ``estimate``, ``lower`` and ``upper``, by year."""
        lower, upper = (self.draws[name].quantile((1 + side * level) / 2) for side in (-1, 1))
        return pd.DataFrame({"estimate": self.estimate[name], "lower": lower, "upper": upper})


def status_history(
    result: Fit | Posterior, *, level: float = 0.95, n: int | None = None, seed: int = 0
) -> pd.DataFrame:
    r"""A stock's biomass, harvest rate and status in each year, with intervals.

    .. math:: u_t = C_t / B_t, \qquad \text{status: } B_t / B_{MSY} \text{ and } u_t / u_{MSY}

    Parameters
    ----------
    result
        A production, stock reduction or catch-at-age fit, or a posterior of one.
    level
        The share of the draws that each year's interval holds.
    n, seed
        A fit's draws come from `n` refits to simulated data: 1000, or 200 if they are slow.

    Returns
    -------
    pandas.DataFrame
        A row a year. Under each quantity are its ``estimate`` (a posterior's median), ``lower``
        and ``upper``. A production model has ``biomass``, ``harvest_rate``, ``B_over_B_MSY`` and
        ``u_over_u_MSY``. Stock reduction has ``depletion`` in place of the last two.

    Examples
    --------
    >>> import lecture_code as lc
    >>> history = status_history(lc.fit_production(lc.load_dataset("namibian_hake")))
    >>> history["B_over_B_MSY"].loc[1988].round(1).to_dict()
    {'estimate': 1.2, 'lower': 1.0, 'upper': 1.3}
    """
    check_level(level)
    paths = trajectories(result, n, seed)
    return pd.concat({name: paths.band(name, level) for name in paths.draws}, axis="columns")


def trajectories(result: Fit | Posterior, n: int | None = None, seed: int = 0) -> Trajectories:
    """The stock's history in a posterior's draws, or in a fit's parametric bootstrap."""
    data = result.problem.observations if isinstance(result, Fit | Posterior) else None
    if data is None or data.years is None:
        raise ValueError(
            "Status needs a model of a stock through time: the result of fit_production, "
            "fit_stock_reduction or fit_catch_at_age, or a posterior of one."
        )
    if not result.converged:
        warn(f"This did not converge, so its status is not to be trusted. {result.warnings[0]}")
    if isinstance(result, Fit):
        return of_fit(result, refits(result, n, seed))
    draws = result.history()
    medians = pd.DataFrame({name: each.median() for name, each in draws.items()})
    return Trajectories(medians.rename_axis("year"), draws)


def refits(fit: Fit, n: int | None = None, seed: int = 0) -> pd.DataFrame:
    """The parametric bootstrap. It has no rows if the fit is no estimate to simulate from."""
    if not fit.converged:
        return pd.DataFrame(columns=fit.problem.estimated, dtype=float)
    if n is None:
        n = 1000 if takes_rows(fit.problem) else 200
    check_count("n", n)
    rng = np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        draws, strays = bootstrap(fit._optimum, n, rng, parametric=True, rough=True)
    warn(*bootstrap_warnings(fit.problem))
    if strays > 0.025 * n:
        warn(
            f"{strays / n:.0%} of the refits to simulated data ended on a bound, or ran off to "
            "zero or infinity, so the bands and risks are rough. Compare with a profile interval."
        )
    return pd.DataFrame(draws).dropna(subset=fit.problem.estimated)


@np.errstate(all="ignore")
def of_fit(fit: Fit, draws: pd.DataFrame) -> Trajectories:
    """The history at the estimates, and at each row of `draws`."""
    data = fit.problem.observations
    assert data and data.history
    best = data.history(**fit.parameters)
    drawn = {name: draws[name].to_numpy() for name in fit.problem.estimated}
    paths = data.history(**fit.problem.fixed, **drawn) if len(draws) else best
    by_draw = tables.by_year(data, paths, len(draws))
    return Trajectories(pd.DataFrame(best, index=by_draw["biomass"].columns), by_draw)
