"""Compare models that were fitted to the same data."""

import itertools
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
import pandas as pd
from scipy import special

from lecture_code.inference.diagnosis import warn
from lecture_code.inference.result import Fit
from lecture_code.inference.uncertainty.small_samples import ratio_test_warnings


class LikelihoodRatioTest(NamedTuple):
    """Twice the fall in the nll, its degrees of freedom, and the chi-squared p-value."""

    statistic: float
    df: int
    p_value: float


@runtime_checkable
class _HasOtherData(Protocol):
    """A problem with data that are not among its observations, such as age samples."""

    def mismatch(self, other: Any) -> str | None:
        """Why the other problem's nll is not on the same scale, if it is not."""


def compare_fits(fits: Mapping[str, Fit], *, criterion: str = "AIC") -> pd.DataFrame:
    r"""Rank fits to the same data by AIC, best first.

    .. math:: AIC = 2\,\mathrm{nll} + 2k, \qquad BIC = 2\,\mathrm{nll} + k \ln n

    Fits to different data are refused, as are those with different weights, or with age
    likelihoods on different scales. `fit_likelihood` cannot see its data or constants, so its
    fits are compared only with one another, and it is for you to keep both the same.

    With few observations, AIC favours complex models. ``criterion="AICc"`` puts `Fit.aicc` in its
    place, in the ranking, the weights and the columns' names.

    Returns
    -------
    pandas.DataFrame
        ``parameters``, ``nll``, ``AIC``, ``delta_AIC``, ``weight`` (Akaike's), ``BIC``,
        ``delta_BIC`` and ``converged``. BIC is left out if the sample size is unknown.

    Examples
    --------
    >>> import lecture_code as lc
    >>> hake = lc.load_dataset("namibian_hake")
    >>> fits = {model: lc.fit_production(hake, model) for model in ["schaefer", "fox"]}
    >>> list(compare_fits(fits).index)
    ['fox', 'schaefer']
    """
    if not isinstance(fits, Mapping) or not fits:
        raise ValueError("Give the fits by name: compare_fits({'simple': fit1, 'full': fit2}).")
    if criterion not in ("AIC", "AICc"):
        raise ValueError(f"`criterion` is 'AIC' or 'AICc', not {criterion!r}.")
    _check_comparable(fits)
    rows = [(fit.n_parameters, fit.nll, getattr(fit, criterion.lower())) for fit in fits.values()]
    table = pd.DataFrame(rows, index=list(fits), columns=["parameters", "nll", criterion])
    table[f"delta_{criterion}"] = behind = table[criterion] - table[criterion].min()
    support = np.exp(-behind / 2)
    table["weight"] = support / support.sum()
    if all(fit.n_observations for fit in fits.values()):
        table["BIC"] = [fit.bic for fit in fits.values()]
        table["delta_BIC"] = table["BIC"] - table["BIC"].min()
    table["converged"] = [fit.converged for fit in fits.values()]
    return table.sort_values(criterion, kind="stable")


def likelihood_ratio_test(simple: Fit, full: Fit) -> LikelihoodRatioTest:
    r"""Test whether the full model's extra parameters improve the fit by more than chance.

    .. math:: 2\,(\mathrm{nll}_{simple} - \mathrm{nll}_{full}) \sim \chi^2_{k_{full} - k_{simple}}

    The simple model must be a special case of the full one. Only you can know that for sure.

    Examples
    --------
    >>> import lecture_code as lc
    >>> hake = lc.load_dataset("namibian_hake")
    >>> simple, full = lc.fit_production(hake), lc.fit_production(hake, estimate_initial=True)
    >>> test = likelihood_ratio_test(simple, full)
    >>> round(test.statistic, 1), test.df
    (17.2, 1)
    """
    _check_comparable({"simple": simple, "full": full})
    if simple.problem.likelihood != full.problem.likelihood:
        raise ValueError(
            f"A fit with {simple.problem.likelihood} errors is not a special case of one with "
            f"{full.problem.likelihood} errors, so the test does not apply. Use compare_fits."
        )
    df = full.n_parameters - simple.n_parameters
    if df < 1:
        raise ValueError(
            f"The full model must have more parameters than the simple one, but they have "
            f"{full.n_parameters} and {simple.n_parameters}. Give the simple fit first, or use "
            "compare_fits for models that are not nested."
        )
    if full.nll > simple.nll + 1e-4:
        raise ValueError(
            "The full model fits worse than the simple one. Either the models are not nested "
            "(use compare_fits), or the full fit missed its optimum (start it from the simple one)."
        )
    for name, value in simple.problem.fixed.items():
        if name in full.problem.estimated and value in full.problem.limits(name):
            warn(
                f"The simple model holds {name} on its bound, where the chi-squared rule makes "
                "the p-value too large: about double, for one parameter."
            )
    statistic = max(0.0, 2 * (simple.nll - full.nll))
    warn(*ratio_test_warnings(simple.problem, full.problem, statistic, df))
    return LikelihoodRatioTest(statistic, df, float(special.chdtrc(df, statistic)))


def _check_comparable(fits: Mapping[str, Fit]) -> None:
    for name, fit in fits.items():
        if not isinstance(fit, Fit):
            raise ValueError(f"{name!r} is a {type(fit).__name__}, not the result of a fit.")
    own = [name for name, fit in fits.items() if fit.problem.likelihood is None]
    if 0 < len(own) < len(fits):
        raise ValueError(
            f"{own[0]!r} is a fit of your own function, whose data and constants are unknown, so "
            "it is not comparable with a built-in likelihood. Fit every model the same way."
        )
    for (name, fit), (other_name, other) in itertools.permutations(fits.items(), 2):
        if isinstance(fit.problem, _HasOtherData) and (why := fit.problem.mismatch(other.problem)):
            raise ValueError(f"{name!r} and {other_name!r} are not comparable: {why}")
    sizes = {name: fit.n_observations for name, fit in fits.items() if fit.n_observations}
    if len(set(sizes.values())) > 1:
        raise ValueError(f"These are fits to different data. Their sample sizes are {sizes}.")
    seen = {
        name: np.sort(fit.observed[~np.isnan(fit.observed)])
        for name, fit in fits.items()
        if fit.problem.observations
    }
    for name, observed in seen.items():
        first = next(iter(seen))
        if observed.shape != seen[first].shape or not np.allclose(observed, seen[first], 1e-9, 0):
            raise ValueError(
                f"{first!r} and {name!r} are fits to different data, so their likelihoods are not "
                "comparable. Use the same observations in the same units. In place of taking "
                "logs yourself, use errors='lognormal'."
            )
    weights = {
        name: {term: weight for term, weight in fit.problem.weights.items() if weight != 1}
        for name, fit in fits.items()
    }
    if any(each != next(iter(weights.values())) for each in weights.values()):
        raise ValueError(
            f"These fits weight their data differently, {weights}, so their likelihoods are not "
            "comparable. Compare their estimates, or give them the same weights."
        )
    if shared := next(iter(weights.values())):
        if len({_weighted_values(fit, shared) for fit in fits.values()}) > 1:
            raise ValueError(
                f"These fits put the weights {shared} on different observations, so their "
                "likelihoods are not comparable."
            )
        warn(
            f"With the weights {shared}, the nll is not a true likelihood. Differences in AIC, "
            "and p-values, are only as good as the weights."
        )
    for name, fit in fits.items():
        if not fit.converged:
            warn(f"{name!r} did not converge, so the comparison may mislead. {fit.warnings[0]}")


def _weighted_values(fit: Fit, terms: Mapping[str, float]) -> tuple[tuple[float, ...], ...]:
    """The observations in each of the series named."""
    data = fit.problem.observations
    if data is None or data.series is None:
        return ()
    return tuple(tuple(np.sort(data.observed[data.series == term])) for term in sorted(terms))
