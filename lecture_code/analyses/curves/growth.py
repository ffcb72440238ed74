"""Fit a growth curve to lengths at age."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._names import check_choice
from lecture_code.analyses.curves.data import table_points
from lecture_code.analyses.curves.errors import named_errors
from lecture_code.analyses.curves.ready_made import ReadyMade
from lecture_code.analyses.curves.starts import growth_starts
from lecture_code.data.columns import Table
from lecture_code.data.notes import say
from lecture_code.inference.fitting import fit_problem
from lecture_code.inference.problem import Bounds, Derived, Values
from lecture_code.inference.result import Fit, recorded
from lecture_code.models.growth import gompertz, logistic_growth, von_bertalanffy

_VON_BERTALANFFY = ReadyMade(
    "Von Bertalanffy growth",
    von_bertalanffy,
    {
        "L_inf": "Asymptotic length L∞ ({y})",
        "K": "Growth coefficient K ({per_x})",
        "t0": "Age at zero length t₀ ({x})",
    },
    positive=["L_inf", "K"],
    starts=growth_starts,
    x_values="ages",
    advice="Growth data need young fish, and old ones whose length has levelled off towards an "
    "asymptote. Add the ages that are lacking, or fix a parameter at a value from elsewhere.",
)
_S_SHAPED = {
    **{name: _VON_BERTALANFFY.labels[name] for name in ("L_inf", "K")},
    "t_i": "Age of fastest growth ({x})",
}
_MODELS = {
    "von_bertalanffy": _VON_BERTALANFFY,
    "gompertz": replace(
        _VON_BERTALANFFY, title="Gompertz growth", curve=gompertz, labels=_S_SHAPED
    ),
    "logistic": replace(
        _VON_BERTALANFFY, title="Logistic growth", curve=logistic_growth, labels=_S_SHAPED
    ),
}
_SUBSAMPLE = (
    "Most of the fish have no age. If those that were aged were chosen by length, such as ten "
    "from each class, the curve is biased: it needs a random sample of the fish at each age."
)


@recorded
def fit_growth(
    table: Table,
    model: str = "von_bertalanffy",
    *,
    errors: str = "normal",
    sd: str | ArrayLike | None = None,
    by: str | ArrayLike | None = None,
    shared: Collection[str] | None = None,
    start: Values | None = None,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    r"""Fit a growth curve. Von Bertalanffy's gives ``L_inf``, ``K``, ``t0`` and ``sigma``.

    .. math:: L_t = L_\infty \left(1 - e^{-K (t - t_0)}\right)

    Parameters
    ----------
    table
        Columns ``age`` (years) and ``length``. A row that lacks either is left out.
    model
        ``"von_bertalanffy"``, or one of the S-shaped curves ``"gompertz"`` and ``"logistic"``.
        In place of ``t0`` those have ``t_i``, the age of fastest growth.
    errors
        As in `fit_curve`.
    sd, by, shared
        As in `fit_curve`, but `sd` and `by` may be headers: ``by="sex", shared=["L_inf"]``
        gives ``L_inf``, ``K_F``, ``K_M``, ``t0_F``, ``t0_M`` and ``sigma``.
    start
        Never needed. If given, it is tried as well as the automatic starts.
    fixed, bounds, derived
        As in `fit_likelihood`.
    columns
        Your own names for the columns, as in ``{"length": "fork_cm"}``.

    Examples
    --------
    >>> fit = fit_growth({"age": [1, 2, 3, 5, 8, 12], "length": [18, 32, 39, 48, 54, 55]})
    >>> round(fit["L_inf"]), round(fit["K"], 1)
    (55, 0.4)
    """
    check_choice(model, _MODELS, "growth model")
    positive = ["length"] if named_errors(errors, known=sd is not None).log_scale else []
    points = table_points(table, ("age", "length"), columns, positive, by, sd)
    if points.without_x > np.sum(~np.isnan(points.y)):
        say(_SUBSAMPLE)
        points = replace(points, cautions=(_SUBSAMPLE,))
    return fit_problem(
        _MODELS[model].problem(points, errors, shared, start, fixed, bounds, derived)
    )
