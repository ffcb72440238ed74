"""Fit a catch-at-age model to catches, survey indices and age compositions together."""

from collections.abc import Mapping
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lecture_code._names import check_choice
from lecture_code.analyses.catch_at_age.data import read_age_data
from lecture_code.analyses.catch_at_age.matrices import by_year_and_age
from lecture_code.analyses.catch_at_age.model import VARIANCE_FROM, WITH_ESS, AgeModel
from lecture_code.analyses.catch_at_age.problem import AgeProblem, age_problem
from lecture_code.analyses.catch_at_age.starts import with_close_start
from lecture_code.analyses.index_series import check_variances, term_weights
from lecture_code.analyses.wording import in_readers_words
from lecture_code.data.columns import Table
from lecture_code.inference.fitting import check_enough_data, fit_problem
from lecture_code.inference.options import check_names, named_numbers, with_options, with_start
from lecture_code.inference.problem import Bounds, Derived, Values
from lecture_code.inference.result import Fit, recorded


@recorded
def fit_catch_at_age(
    catches: Table,
    surveys: Table,
    *,
    M: ArrayLike,
    weight_at_age: ArrayLike,
    maturity: ArrayLike,
    catch_weight_at_age: ArrayLike | None = None,
    likelihood: str = "multinomial",
    timing: Values | None = None,
    weights: Values | None = None,
    start: Values | None = None,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    r"""Estimate each year's recruitment and fishing mortality, and each gear's selectivity.

    .. math:: N_{t+1,a+1} = N_{t,a} e^{-Z_{t,a}}, \qquad Z_{t,a} = M + s_a F_t, \qquad
              C_{t,a} = \frac{s_a F_t}{Z_{t,a}} \left(1 - e^{-Z_{t,a}}\right) N_{t,a}

    Selectivity :math:`s_a` is logistic, and the oldest age is a plus group. The catch in weight
    and the indices are lognormal. A survey with age samples is an index of the numbers that its
    gear selects. One without is an index of spawning biomass.

    Parameters
    ----------
    catches
        One row a year: ``year``, ``catch`` (weight), ``catch_cv``, the effective sample size
        ``ess``, and numbers or proportions in ``age1``, ``age2`` and so on. A year with no age
        sample has blank ages. The lognormal likelihoods need no ``ess``. A catch may be zero.
        A bare matrix of the numbers caught will do, such as `read_table` makes of a Lowestoft
        file: the fit then works out the catch, and says what precision it assumes.
    surveys
        One row for each survey and year: ``series``, ``year``, ``index``, ``cv``, and optionally
        ``ess`` and the same ages. Without a ``series`` column, the one series is ``"survey"``.
        Without an index, it is the sum of the numbers at age.
    M, weight_at_age, maturity
        Natural mortality (per year), the weight of a fish, and the fraction mature. Each is one
        number, one for each age, or a table of years by ages. Labels that name years or ages are
        followed. Without them, the earliest year and the youngest age come first.
    catch_weight_at_age
        The weight of a fish in the catch, if that differs from `weight_at_age`.
    likelihood
        For the ages: ``"multinomial"``, ``"robust"``, ``"lognormal"`` (variance from the observed
        proportions) or ``"lognormal_expected"``.
    timing
        The fraction of the year gone when each series is surveyed. The default is the surveys'
        own ``timing`` column, or else 0.
    weights
        A multiplier for any of the fit's `terms`, such as ``{"fishery ages": 0.5}``.
    start, fixed, bounds, derived, columns
        As in `fit_production`. No start is needed.

    Returns
    -------
    Fit
        ``R_2001`` and ``F_2001`` for each year; ``N_age2`` and so on for the first year;
        ``a50_`` and ``width_`` for ``fishery`` and each aged survey; and each survey's ``q_`` and
        ``lambda_``. Derived: the spawning biomasses ``SSB_first`` and ``SSB_final``. With catch in
        tonnes and weights in kg, numbers are in thousands and biomass in tonnes.

    Examples
    --------
    >>> from lecture_code import aged_stock
    >>> stock = aged_stock(years=10)
    >>> fit = fit_catch_at_age(stock.catches, stock.surveys, **stock.biology)
    >>> fit.converged, list(fit.terms)
    (True, ['catch', 'survey index', 'fishery ages', 'survey ages'])
    """
    check_choice(likelihood, [*WITH_ESS, *VARIANCE_FROM], "likelihood")
    in_catch = (weight_at_age, "weight_at_age")
    if catch_weight_at_age is not None:
        in_catch = (catch_weight_at_age, "catch_weight_at_age")
    data = read_age_data(catches, surveys, columns, likelihood in WITH_ESS, in_catch)
    names = [survey.name for survey in data.surveys]
    timing = data.timing | named_numbers(timing, "timing")
    check_names(timing, names, "`timing`")
    for name, fraction in timing.items():
        if not 0 <= fraction <= 1:
            raise ValueError(f"The timing of {name!r} is {fraction:g}. It must be from 0 to 1.")
    terms = ["catch", *(f"{n} index" for n in names), *(f"{gear} ages" for gear in data.samples)]
    weights = term_weights(weights, terms)
    if "catch" not in weights:
        raise ValueError("The catch cannot have a weight of zero. It sets the stock's size.")

    grid = data.years, data.ages
    stock_weight = by_year_and_age(weight_at_age, "weight_at_age", *grid)
    model = AgeModel(
        data=data,
        M=by_year_and_age(M, "M", *grid),
        catch_weight=by_year_and_age(*in_catch, *grid),
        mature_weight=stock_weight * by_year_and_age(maturity, "maturity", *grid, most=1),
        timing=timing,
        likelihood=likelihood,
        weights=weights,
    )
    problem = in_readers_words(age_problem(model), catches, columns, holds_index=False)
    problem = cast(AgeProblem, with_options(problem, fixed, bounds, derived))
    check_variances(model.indices, problem)
    check_enough_data(problem.estimated, problem.n_observations)
    return fit_problem(with_close_start(cast(AgeProblem, with_start(problem, start))))


def stock_history(fit: Fit) -> pd.DataFrame:
    """A catch-at-age fit's ``recruits``, ``F``, ``SSB`` and predicted ``catch``, by year.

    Examples
    --------
    >>> from lecture_code import aged_stock
    >>> stock = aged_stock(years=10)
    >>> stock_history(fit_catch_at_age(stock.catches, stock.surveys, **stock.biology)).shape
    (10, 4)
    """
    model, p = _model_of(fit), fit.parameters
    history = {
        "recruits": [p[name] for name in model.recruit_names],
        "F": model.fishing_mortality(p),
        "SSB": model.spawning_biomass(p),
        "catch": model.stock(p).catch,
    }
    return pd.DataFrame(history, index=pd.Index(model.data.years.astype(int), name="year"))


def age_proportions(fit: Fit) -> pd.DataFrame:
    """A catch-at-age fit's ``observed`` and ``predicted`` proportions.

    There is one row for each ``gear``, ``year`` and ``age`` that was fitted.

    Examples
    --------
    >>> from lecture_code import aged_stock
    >>> stock = aged_stock(years=10)
    >>> list(age_proportions(fit_catch_at_age(stock.catches, stock.surveys, **stock.biology)))
    ['gear', 'year', 'age', 'observed', 'predicted']
    """
    model = _model_of(fit)
    rows = []
    for gear in model.aged:
        samples, expected = model.data.samples[gear], model.expected_ages(gear, fit.parameters)
        for row, observed, predicted in zip(
            samples.rows, samples.proportions, expected, strict=True
        ):
            seen = ~np.isnan(observed)
            cells = model.data.ages[seen].astype(int), observed[seen], predicted[seen]
            rows += [(gear, int(model.data.years[row]), *c) for c in zip(*cells, strict=True)]
    return pd.DataFrame(rows, columns=["gear", "year", "age", "observed", "predicted"])


def _model_of(fit: Fit) -> AgeModel:
    if not (isinstance(fit, Fit) and isinstance(fit.problem, AgeProblem)):
        raise ValueError("This needs the result of fit_catch_at_age.")
    return fit.problem.model
