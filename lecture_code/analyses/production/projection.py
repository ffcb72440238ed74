"""Carry a production model's uncertainty forward under future catches."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.data.columns import Table, in_year_order, numeric_columns
from lecture_code.data.years import catch_years
from lecture_code.inference.bayes.posterior import Posterior
from lecture_code.inference.diagnosis import warn
from lecture_code.inference.options import check_count
from lecture_code.models.production import project_biomass

__all__ = ["decision_table", "project"]

_NEEDED = ["r", "K", "u_MSY", "B_MSY"]


def project(
    draws: Posterior | pd.DataFrame,
    table: Table,
    catch: ArrayLike,
    *,
    years: int = 10,
    process_sigma: float | None = None,
    seed: int = 0,
    columns: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    r"""Project every draw of a production model beyond the end of its data.

    .. math:: B_{t+1} = (B_t + g(B_t) - C_t) \, e^{\varepsilon_t - \sigma_p^2 / 2}, \qquad
              \varepsilon_t \sim N(0, \sigma_p^2)

    A stock that cannot supply a catch has collapsed. It stays in the result, with a biomass of 0.

    Parameters
    ----------
    draws
        The posterior of a fit from `fit_production`, or the table from its ``bootstrap``, or the
        result of `sample_state_space`.
    table, columns
        The data that were fitted, as given to `fit_production`.
    catch
        The future catch, in the table's units: one number, or one for each year.
    years
        How many years to fish, starting with the year after the data end.
    process_sigma, seed
        The standard deviation :math:`\sigma_p` of chance changes in log biomass each future year.
        By default there are none, unless the draws are of a state-space model. Then each has its
        own, and the errors are that model's, with no :math:`\sigma_p^2 / 2`.

    Returns
    -------
    pandas.DataFrame
        Biomass at the start of each year, with a row for each draw and a column for each year.
        The first column is the year after the data end, before any future catch.

    Examples
    --------
    >>> import lecture_code as lc
    >>> hake = lc.load_dataset("namibian_hake")
    >>> biomass = project(lc.fit_production(hake).bootstrap(50), hake, catch=900, years=5)
    >>> biomass.shape, float(biomass[1994].max())
    ((50, 6), 0.0)
    """
    return _Stocks(draws, table, columns).project(catch, years, process_sigma, seed)


def decision_table(
    draws: Posterior | pd.DataFrame,
    table: Table,
    catches: ArrayLike,
    *,
    years: int = 10,
    process_sigma: float | None = None,
    seed: int = 0,
    columns: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Compare constant future catches by their risks. The other arguments are as in `project`.

    Returns
    -------
    pandas.DataFrame
        A row for each of the `catches`. ``median``, ``lower`` and ``upper`` describe
        B / B_MSY after the last catch, with a 95% interval. ``below_B_MSY`` is the probability
        that it is then under 1, and ``collapse`` that the stock has failed to supply a catch.
        A collapse counts as a biomass of 0 in every column.

    Examples
    --------
    >>> import lecture_code as lc
    >>> hake = lc.load_dataset("namibian_hake")
    >>> decision_table(lc.fit_production(hake).bootstrap(50), hake, [0, 900])["collapse"].tolist()
    [0.0, 1.0]
    """
    stocks = _Stocks(draws, table, columns)
    options = np.atleast_1d(_checked_catches(catches))
    rows = []
    for catch in options:
        # One seed for all, so that the options meet the same good and bad years.
        final = stocks.project(catch, years, process_sigma, seed).iloc[:, -1].to_numpy()
        status = final / stocks.B_MSY
        spread = np.quantile(status, [0.5, 0.025, 0.975])
        rows.append([*spread, np.mean(status < 1), np.mean(final == 0)])
    headings = ["median", "lower", "upper", "below_B_MSY", "collapse"]
    return pd.DataFrame(rows, index=pd.Index(options, name="catch"), columns=headings)


class _Stocks:
    """One stock for each draw, brought to the end of the data."""

    def __init__(
        self, result: Posterior | pd.DataFrame, table: Table, columns: Mapping[str, str] | None
    ) -> None:
        if isinstance(result, Posterior) and not result.converged:
            warn(f"These risks rest on doubtful draws. {result.warnings[0]}")
        draws = result.draws if isinstance(result, Posterior) else result
        names = set(draws.columns) if isinstance(draws, pd.DataFrame) else set()
        state_space = "process_variance" in names and "B_init" not in names
        needed = [*_NEEDED, "process_variance" if state_space else "B_init"]
        if not {*needed, "B_final"} <= names:
            raise ValueError(
                "`draws` must be the posterior or bootstrap of a fit_production fit, or the "
                "result of sample_state_space."
            )
        values = draws[needed].to_numpy(dtype=float)
        if not len(values) or not np.isfinite(values).all():
            raise ValueError(f"`draws` needs at least one row, and no gaps in {', '.join(needed)}.")
        self.r, self.K, u_MSY, self.B_MSY, _ = values.T
        # u_MSY is r / (1 + p), which gives the shape whichever model was fitted.
        shapes = np.round(self.r / u_MSY - 1, 12)
        self.p = shapes if np.ptp(shapes) else float(shapes[0])

        data = in_year_order(
            numeric_columns(catch_years(table, columns), ["year", "catch"], _only_catch(columns))
        )
        catch, final = data["catch"], draws["B_final"].to_numpy(dtype=float)
        if state_space:
            self.sigma = np.sqrt(draws["process_variance"].to_numpy(dtype=float))
            fitted = _fitted_catches(result)
            matches = not fitted.size or (
                fitted.size == catch.size and np.allclose(fitted, catch, rtol=1e-4)
            )
        else:
            self.sigma = None
            history = project_biomass(catch, self.r, self.K, draws["B_init"].to_numpy(), self.p)
            matches = np.allclose(history[:, -2], final, rtol=1e-4, equal_nan=True)
        if not matches:
            raise ValueError("The catches in `table` are not those that the model was fitted to.")
        self.biomass = self._after(catch[-1], final) if state_space else history[:, -1]
        self.year = int(data["year"][-1]) + 1

    def project(self, catch: ArrayLike, years: int, sigma: float | None, seed: int) -> pd.DataFrame:
        check_count("years", years)
        catches = _checked_catches(catch)
        if catches.ndim and catches.size != years:
            raise ValueError(f"There are {catches.size} catches, but `years` is {years}.")
        if sigma is not None and not (isinstance(sigma, Real) and 0 <= sigma < np.inf):
            raise ValueError(f"`process_sigma` must be a number of at least 0, not {sigma!r}.")
        rng, path = np.random.default_rng(seed), [self.biomass]
        if self.sigma is None:
            spread: Any = sigma or 0.0
            centre = -(spread**2) / 2  # Errors added to a fit must leave its mean growth alone.
        else:  # As in the model that was fitted, whose errors began in the last year of data.
            spread, centre = self.sigma if sigma is None else sigma, 0.0
            path[0] = path[0] * rng.lognormal(centre, spread, self.K.size)
        for taken in np.broadcast_to(catches, years):
            path.append(self._after(taken, path[-1]) * rng.lognormal(centre, spread, self.K.size))
        labels = pd.RangeIndex(self.year, self.year + years + 1, name="year")
        return pd.DataFrame(np.nan_to_num(np.transpose(path)), columns=labels)

    def _after(self, catch: float, biomass: Floats) -> Floats:
        return project_biomass([catch], self.r, self.K, biomass, self.p)[:, -1]


def _fitted_catches(result: Posterior | pd.DataFrame) -> Floats:
    """The catches behind a posterior. A bare table of draws has no record of them."""
    if not isinstance(result, Posterior):
        return np.array([])
    history = result.history()
    return (history["harvest_rate"].iloc[0] * history["biomass"].iloc[0]).to_numpy()


def _only_catch(columns: Mapping[str, str] | None) -> dict[str, str]:
    return {ours: theirs for ours, theirs in (columns or {}).items() if ours in ("year", "catch")}


def _checked_catches(given: ArrayLike) -> Floats:
    try:
        catches = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        catches = np.array(np.nan)
    if catches.ndim > 1 or not catches.size or not np.all(np.isfinite(catches) & (catches >= 0)):
        raise ValueError(f"Future catches must be numbers of at least 0, not {given!r}.")
    return catches
