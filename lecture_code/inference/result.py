"""The result that every fit returns."""

import functools
import inspect
import math
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, ParamSpec

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code._names import suggest
from lecture_code._warnings import overheard
from lecture_code.inference import display, tables
from lecture_code.inference.diagnosis import warn
from lecture_code.inference.options import check_count, check_level
from lecture_code.inference.problem import Observations, Problem
from lecture_code.inference.recipe import Recipe
from lecture_code.inference.search.optimum import Optimum
from lecture_code.inference.uncertainty import bands
from lecture_code.inference.uncertainty.bootstrap import bootstrap
from lecture_code.inference.uncertainty.intervals import Interval, profile_interval
from lecture_code.inference.uncertainty.profile import Profile
from lecture_code.inference.uncertainty.small_samples import bootstrap_warnings

Arguments = ParamSpec("Arguments")


class UnknownName(KeyError, ValueError):
    """A fit was asked for a quantity that it does not have."""

    __str__ = ValueError.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Fit(display.Shown):
    """Estimates, their uncertainty, and any reasons to doubt them.

    ``fit["K"]`` gives a parameter or a derived quantity, on its natural scale.

    A fit can be copied, pickled and sent to another process, if any function that you gave it can
    be. A pickle is for use within one version of this package: to keep results, save `summary`.

    Examples
    --------
    >>> import lecture_code as lc
    >>> fit = lc.fit_production(lc.load_dataset("namibian_hake"))
    >>> fit.converged, fit.warnings, round(fit["MSY"], 1)
    (True, [], 261.2)
    >>> lower, upper = fit.interval("MSY")
    >>> round(lower, 1), round(upper, 1)
    (242.4, 277.9)
    """

    _optimum: Optimum
    _failures: tuple[str, ...]
    _cautions: tuple[str, ...]
    recipe: Recipe | None = None

    def __getitem__(self, name: str) -> float:
        if name not in self:
            raise UnknownName(f"The fit has no {name!r}. {suggest(name, self._optimum.quantities)}")
        return float(self._optimum.quantities[name])

    def __contains__(self, name: object) -> bool:
        return name in self._optimum.quantities

    @property
    def problem(self) -> Problem:
        """The likelihood, parameters and data that were fitted."""
        return self._optimum.problem

    @property
    def parameters(self) -> dict[str, float]:
        """Every parameter, estimated or fixed, by name."""
        return {name: self[name] for name in (*self.problem.estimated, *self.problem.fixed)}

    @property
    def converged(self) -> bool:
        """Whether the estimates were confirmed as a minimum that the data determine."""
        return not self._failures

    @property
    def warnings(self) -> list[str]:
        """Each reason for doubt, with what to try. A converged fit can have some too."""
        return [*self._failures, *self._cautions]

    @property
    def nll(self) -> float:
        """The negative log-likelihood at the estimates."""
        return self._optimum.nll

    @property
    def terms(self) -> dict[str, float]:
        """What each part of the likelihood adds to the nll, if it has named parts."""
        terms = self.problem.terms(**self.parameters) if self.problem.terms else {}
        return {name: float(value) for name, value in terms.items()}

    @property
    def n_parameters(self) -> int:
        """The number k of estimated parameters, including those with a closed form."""
        return len(self.problem.estimated)

    @property
    def n_observations(self) -> int | None:
        """The number n of observations that are not missing, if known."""
        return self.problem.n_observations

    @property
    def aic(self) -> float:
        """Akaike's information criterion, 2 nll + 2 k."""
        return 2 * self.nll + 2 * self.n_parameters

    @property
    def aicc(self) -> float:
        """AIC corrected for a small sample: AIC + 2 k (k + 1) / (n - k - 1)."""
        n, k = self.n_observations, self.n_parameters
        if n is None:
            warn("AICc needs the number of observations: give fit_likelihood `n_observations`.")
            return math.nan
        return self.aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else math.inf

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, 2 nll + k ln n."""
        if self.n_observations is None:
            warn("BIC needs the number of observations: give fit_likelihood `n_observations`.")
            return math.nan
        return 2 * self.nll + self.n_parameters * math.log(self.n_observations)

    @property
    def standard_errors(self) -> pd.Series:
        """From the curvature of the nll, for estimated parameters and derived quantities."""
        errors = self.summary().drop(index=list(self.problem.fixed))["standard_error"]
        if errors.isna().any():
            warn(*self.warnings or [f"{errors.isna().idxmax()} is undefined beside the estimates."])
        return errors

    @property
    def correlation(self) -> pd.DataFrame:
        """The correlations between the estimated parameters."""
        table = tables.correlation(self._optimum, self.converged)
        if table.isna().any(axis=None):
            warn(*self.warnings)
        return table

    @property
    def observed(self) -> Floats:
        """The observations, with NaN where one is missing."""
        return self._data().observed.copy()

    @property
    def predicted(self) -> Floats:
        """The model's prediction of each observation."""
        return np.array(self._data().predict(**self.parameters))

    @property
    def residuals(self) -> Floats:
        """Observed minus predicted; for lognormal and gamma errors, the log of their ratio."""
        return self._data().residuals(self.predicted)

    @property
    def rss(self) -> float:
        """The sum of the squared `residuals`."""
        return float(np.nansum(self.residuals**2))

    def summary(self) -> pd.DataFrame:
        """Each quantity's ``estimate``, ``standard_error`` and ``kind``."""
        return tables.summary(self._optimum, self.converged)

    def predict(
        self,
        x: ArrayLike | None = None,
        interval: str | None = "confidence",
        level: float = 0.95,
        *,
        group: object = None,
        sd: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """The curve at each `x`: its ``estimate``, and the ``lower`` and ``upper`` ends of a band.

        A ``"confidence"`` band is for the curve itself, a ``"prediction"`` band is for one new
        observation, and None gives no band. Without `x` there is a row for each observation. An
        assessment predicts its index, and only in the years of its data. A fit with groups gives
        each in turn, or just the one `group`. If errors were known, `sd` is the new observation's.
        """
        table = bands.predict(self._optimum, self.converged, x, interval, level, group, sd)
        if self._failures or (interval and table["lower"].isna().all()):
            warn(*self.warnings)
        return table

    def interval(
        self, name: str, level: float = 0.95, *, cutoff: Literal["chi2", "F"] = "chi2"
    ) -> Interval:
        """The profile likelihood interval of a parameter or a derived quantity.

        It holds the values whose best nll is within half a chi-squared quantile of the fit's:
        1.92 for 95%. An end that the data do not give is infinite, or the bound. It is flagged
        on the result, and raises a `FitWarning`. So does having too few observations for that rule.

        ``cutoff="F"`` allows for the scatter having been estimated from the same n observations.
        With m of them to spare, the cut-off is (n / 2) ln(1 + F / m), where F is the quantile of
        the F distribution on 1 and m degrees of freedom. It needs a fit with one ``sigma``.
        """
        check_level(level)
        with np.errstate(all="ignore"):
            interval = profile_interval(self._profile(name), level, cutoff, self._doubts())
        warn(*interval.warnings)
        return interval

    def profile(self, name: str, values: ArrayLike | None = None) -> pd.DataFrame:
        """The best fit at each of the `values` of one quantity.

        The columns are the quantity, ``nll``, and every other quantity at that point. An
        impossible value has an nll of inf. The default values span a little over the 99% interval.
        """
        with np.errstate(all="ignore"):
            table, notes = tables.profile(self._profile(name), values)
        warn(*notes)
        return table

    def surface(self, /, **axes: ArrayLike) -> pd.DataFrame:
        """The nll on a grid of two parameters, as in ``fit.surface(r=r_values, K=K_values)``.

        The first runs across the columns and the second down the rows, so it can be drawn with
        ``plt.contour(s.columns, s.index, s)``. Closed-form parameters are solved in each cell,
        and any others stay at their estimates. An impossible cell is inf.
        """
        return tables.surface(self._optimum, axes)

    def bootstrap(self, n: int = 1000, *, seed: int = 0, parametric: bool = False) -> pd.DataFrame:
        """Refit `n` new data sets, and return every quantity, with one row for each refit.

        New data are the predictions plus resampled residuals or, if `parametric`, draws from the
        fitted distribution. ``.quantile([0.025, 0.975])`` then gives percentile intervals.
        A catch-at-age fit is always parametric, since its age samples must be drawn too.
        """
        check_count("n", n)
        with np.errstate(all="ignore"):
            estimates, strays = bootstrap(self._optimum, n, np.random.default_rng(seed), parametric)
        warn(*self._doubts(), *bootstrap_warnings(self.problem))
        if strays:
            warn(
                f"{strays} of the {n} refits ended on a bound, or ran off to zero or infinity. "
                "They are kept, so use percentiles, not means. Compare with a profile interval."
            )
        return pd.DataFrame(estimates)

    def plot(self, *args: Any, **kwargs: Any) -> Any:
        """Draw the data with the fit, the residuals and a profile."""
        # Found by name, so that fitting never has to load matplotlib.
        return pkgutil.resolve_name("lecture_code.explore.fit_plot:plot_fit")(self, *args, **kwargs)

    def _sheet(self) -> display.Sheet:
        title = f"{self.problem.title}: {'converged' if self.converged else 'NOT CONVERGED'}"
        line = f"nll {self.nll:.4f}, AIC {self.aic:.2f}"
        if self.n_observations:
            line += f", BIC {self.bic:.2f}, observations {self.n_observations}"
        totals = [f"{line}, parameters {self.n_parameters}"]
        if terms := self.terms:
            totals.append("nll by term: " + ", ".join(f"{n} {v:.4f}" for n, v in terms.items()))
        notes = self.recipe.notes if self.recipe else ()
        totals += [f"Note: {note}" for note in notes if note not in self.warnings]
        summary = self.summary()
        table = {
            "estimate": summary["estimate"].map(lambda x: display.rounded(x, 5)),
            "standard error": summary["standard_error"].map(display.rounded).replace("nan", "-"),
            "kind": summary["kind"],
        }
        return display.Sheet(title, self.warnings, pd.DataFrame(table), totals)

    def _data(self) -> Observations:
        if self.problem.observations is None:
            raise AttributeError("A fit of your own nll cannot see the data. Use fit_curve.")
        return self.problem.observations

    def _profile(self, name: str) -> Profile:
        if not math.isfinite(self[name]):
            raise ValueError(f"{name} is {self[name]} at the estimates, so it has no profile.")
        if name in self.problem.fixed:
            raise ValueError(f"{name} is fixed, so it has no profile. Fit again with it free.")
        return Profile(self._optimum, name)

    def _doubts(self) -> list[str]:
        if self._failures:
            return [f"The fit did not converge, so treat this with care. {self._failures[0]}"]
        return list(self._cautions[:1]) if self._optimum.is_exact else []


def recorded(function: Callable[Arguments, Fit]) -> Callable[Arguments, Fit]:
    """Make a ``fit_`` function keep its arguments and its warnings, as the fit's `recipe`."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def recording(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Fit:
        with overheard() as heard:
            fit = function(*args, **kwargs)
        # Copies, so that a later change to the reader's table does not rewrite the record.
        given = signature.bind(*args, **kwargs).arguments
        kept = {name: v.copy() if hasattr(v, "copy") else v for name, v in given.items()}
        return replace(fit, recipe=Recipe(recording, kept, tuple(heard)))

    return recording
