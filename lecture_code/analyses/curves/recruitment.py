"""Fit a stock-recruitment curve."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from numpy.typing import ArrayLike

from lecture_code._names import check_choice
from lecture_code.analyses.curves.data import table_points
from lecture_code.analyses.curves.errors import named_errors
from lecture_code.analyses.curves.ready_made import ReadyMade
from lecture_code.analyses.curves.starts import recruitment_starts
from lecture_code.data.columns import Table
from lecture_code.inference.fitting import fit_problem
from lecture_code.inference.problem import Bounds, Derived, Values
from lecture_code.inference.result import Fit, recorded
from lecture_code.models.recruitment import beverton_holt, ricker

_BEVERTON_HOLT = ReadyMade(
    "Beverton-Holt recruitment",
    beverton_holt,
    {"a": "Greatest recruitment a ({y})", "b": "Stock at half recruitment b ({x})"},
    positive=["a", "b"],
    starts=recruitment_starts,
    x_values="stock sizes",
    advice="The curve's bend shows only in data from both small and large stocks. Report "
    "recruitment as constant, or as proportional to the stock, or fix b at a value from similar "
    "stocks.",
)
_RICKER = replace(
    _BEVERTON_HOLT,
    title="Ricker recruitment",
    curve=ricker,
    labels={"a": "Recruits per spawner at low stock a", "b": "Density dependence b ({per_x})"},
)
_MODELS = {"beverton_holt": _BEVERTON_HOLT, "ricker": _RICKER}


@recorded
def fit_recruitment(
    table: Table,
    model: str = "beverton_holt",
    *,
    errors: str = "lognormal",
    sd: str | ArrayLike | None = None,
    by: str | ArrayLike | None = None,
    shared: Collection[str] | None = None,
    start: Values | None = None,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    r"""Fit recruits against spawners, giving ``a``, ``b`` and ``sigma``.

    .. math:: R = \frac{a S}{b + S} \quad \text{or} \quad R = a S e^{-b S}

    Parameters
    ----------
    table
        Columns ``spawners`` and ``recruits``, in any units. A row that lacks either is left out.
    model
        ``"beverton_holt"``, the first equation, or ``"ricker"``, the second.
    errors
        As in `fit_curve`. With lognormal errors the curve is the median recruitment.
    sd, by, shared
        As in `fit_curve`, but `sd` and `by` may be headers: ``by="river"``.
    start
        Never needed. If given, it is tried as well as the automatic starts.
    fixed, bounds, derived
        As in `fit_likelihood`.
    columns
        Your own names for the columns, as in ``{"spawners": "SSB"}``.

    Examples
    --------
    >>> fit = fit_recruitment({"spawners": [1, 2, 4, 8, 16], "recruits": [6, 9, 16, 19, 24]})
    >>> round(fit["a"]), round(fit["b"])
    (30, 4)
    """
    check_choice(model, _MODELS, "recruitment model")
    names = ("spawners", "recruits")
    positive = list(names) if named_errors(errors, known=sd is not None).log_scale else []
    points = table_points(table, names, columns, positive, by, sd)
    return fit_problem(
        _MODELS[model].problem(points, errors, shared, start, fixed, bounds, derived)
    )
