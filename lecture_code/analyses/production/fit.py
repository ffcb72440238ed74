"""Fit a surplus production model to catches and indices of abundance."""

from collections.abc import Mapping

from lecture_code._names import check_choice
from lecture_code.analyses.index_series import check_variances
from lecture_code.analyses.production.data import read_stock
from lecture_code.analyses.production.problem import SHAPES, ProductionLikelihood
from lecture_code.analyses.production.starts import scout
from lecture_code.analyses.wording import in_readers_words
from lecture_code.data.columns import Table
from lecture_code.inference.fitting import check_enough_data, fit_problem
from lecture_code.inference.options import named_numbers, with_options, with_start
from lecture_code.inference.problem import Bounds, Derived, Values
from lecture_code.inference.result import Fit, recorded


@recorded
def fit_production(
    table: Table,
    model: str = "schaefer",
    estimate_initial: bool = False,
    start: Values | None = None,
    *,
    indices: Table | None = None,
    weights: Values | None = None,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    r"""Fit a biomass model, with a lognormal index of start-of-year biomass.

    .. math:: B_{t+1} = B_t + \frac{r}{p} B_t \left(1 - (B_t/K)^p\right) - C_t, \qquad
              \ln I_t \sim N(\ln q B_t, \sigma^2)

    Parameters that cannot supply every year's catch are impossible. Unless `bounds` says
    otherwise, ``r`` stays below 2, where the model starts to cycle, and ``p`` within -0.9 to 10.

    Parameters
    ----------
    table
        Columns ``year``, ``catch`` and ``index``. Every year from the first catch to the last needs
        one; the index may be NaN. With ``effort`` and no index, it is the catch over the effort.
        An optional ``cv`` gives each index value's sampling CV, as a fraction.
    model
        ``"schaefer"`` (p = 1), ``"fox"`` (p = 0), or ``"pella_tomlinson"``, which estimates p.
    estimate_initial
        Whether to estimate the first year's biomass, ``B_init``. Otherwise it equals ``K``.
    start
        Never needed. If given, it is tried as well as the automatic starts.
    indices
        Any number of series, in place of the table's ``index``. It has a row for each series and
        year, with the columns ``series``, ``year``, ``index`` and, optionally, ``cv``. Or it has
        ``year`` and a column for each series, with any errors headed as in ``trawl_cv``.
    weights
        A multiplier for the nll of any of those series, by name. The default is 1; 0 drops one.
    fixed, bounds, derived
        As in `fit_likelihood`.
    columns
        Your own names for the columns, as in ``{"index": "cpue"}``.

    Returns
    -------
    Fit
        ``r`` (per year), ``K`` and ``B_init`` (in the units of catch), ``q`` and ``sigma``. Derived
        from them: ``MSY``, ``B_MSY``, ``u_MSY``, and ``B_final`` at the start of the last year.
        The stock's status is ``B_over_B_MSY`` then, and ``u_over_u_MSY`` for that year's catch.
        With CVs or `indices`, the variance is :math:`CV_t^2 + \lambda^2`, and ``lambda`` takes the
        place of ``sigma``. A series named ``trawl`` has its own ``q_trawl`` and ``lambda_trawl``.

    Examples
    --------
    >>> from lecture_code import load_dataset
    >>> fit = fit_production(load_dataset("namibian_hake"))
    >>> round(fit["r"], 3), round(fit["K"])
    (0.37, 2823)
    """
    check_choice(model, SHAPES, "production model")
    data = read_stock(table, indices, weights, columns)
    estimate_initial = estimate_initial or "B_init" in named_numbers(fixed, "fixed")
    if not estimate_initial and "B_init" in (*named_numbers(start, "start"), *(bounds or ())):
        raise ValueError("B_init equals K unless you pass estimate_initial=True, or fix it.")

    problem = ProductionLikelihood(data, model, estimate_initial).problem()
    problem = in_readers_words(problem, table, columns, holds_index=indices is None)
    problem = with_options(problem, fixed, bounds, derived)
    check_variances(data.series, problem)
    check_enough_data(problem.estimated, problem.n_observations)
    return fit_problem(with_start(scout(problem, data.catch, SHAPES[model]), start))
