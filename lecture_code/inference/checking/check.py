"""Check a fit against data simulated from it and refitted."""

from typing import Any

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code.inference.checking import peeling, stability
from lecture_code.inference.checking.kinds import Check
from lecture_code.inference.checking.peeling import Fitted
from lecture_code.inference.checking.residuals import residual_series
from lecture_code.inference.checking.result import Checks
from lecture_code.inference.checking.verdicts import judge
from lecture_code.inference.options import check_count
from lecture_code.inference.problem import Problem
from lecture_code.inference.result import Fit
from lecture_code.inference.search.descent import FEW
from lecture_code.inference.search.minima import search
from lecture_code.inference.search.objective import Objective
from lecture_code.inference.search.optimum import Optimum
from lecture_code.inference.uncertainty import refitting
from lecture_code.inference.uncertainty.bootstrap import new_data

FEWEST_RUNS = 39


@np.errstate(all="ignore")
def check_fit(fit: Fit, *, n: int | None = None, seed: int = 0) -> Checks:
    """Ask whether the data look like data that the fitted model would produce.

    Each check measures one kind of pattern. It is measured in the real fit, and in `n` data sets
    that are simulated from the fit and then refitted. A check fails if the real value is beyond
    limits that are set so that 95% of the simulated sets pass every check.

    A time series is checked for autocorrelation, runs, outliers and changing spread, and by a
    five-year retrospective analysis and hindcast. A curve is checked for trend, changing spread,
    outliers and the shape of its errors. Passing does not show that the model is right.

    Parameters
    ----------
    fit
        The result of any ``fit_`` function but `fit_likelihood`, which cannot see its data.
    n
        The number of simulated data sets. The default is 1000, or fewer if refits are slow.
    seed
        The same seed gives the same limits.

    Examples
    --------
    >>> import lecture_code as lc
    >>> checks = check_fit(lc.fit_production(lc.load_dataset("namibian_hake")), n=200)
    >>> checks.passed, round(float(checks.table.loc["autocorrelation", "value"]), 2)
    (False, 0.39)
    """
    n = _checked_options(fit, n)
    problem, optimum = fit.problem, fit._optimum
    full, expected = Fitted(problem, fit.parameters), fit.predicted
    series = residual_series(problem, fit.parameters, expected)
    obstacles = {Check(k, each.name): each.obstacle(k) for each in series for k in each.kinds}

    peels, table = [], None
    if full.data.until:
        if not (obstacle := _unfit(fit) or peeling.obstacle(problem)):
            peels = [_thorough_peel(optimum, each) for each in peeling.shortened(problem)]
            table = stability.peel_table(full, peels)
            obstacle = stability.failed_peel(table)
        obstacles |= {Check(kind): obstacle for kind in (*full.followed, "hindcast")}
    with_peels = bool(peels) and not obstacles[Check("hindcast")]

    def measure(fitted: Fitted, peels: list[Fitted]) -> dict[Check, Floats]:
        values = peeling.measure(fitted, peels) if with_peels else {}
        for each in residual_series(fitted.problem, fitted.parameters, expected):
            values |= each.measure()
        return values

    batches = []
    if reason := _unfit(fit):
        obstacles = dict.fromkeys(obstacles, reason)
    elif not all(obstacles.values()):
        for again, count in new_data(optimum, n, np.random.default_rng(seed), True, "Checking"):
            refitted = Fitted(again, refitting.estimates(optimum, again, rough=True))
            found = measure(refitted, _peels(optimum, again) if with_peels else [])
            batches.append({c: np.broadcast_to(found.get(c, np.nan), count) for c in obstacles})
    values = measure(full, peels)
    simulated = {c: np.hstack([batch[c] for batch in batches]) for c in values if batches}
    return Checks(
        problem.title,
        judge(values, simulated, obstacles, series, fit),
        pd.DataFrame({check.name: simulated[check] for check in obstacles if check in simulated}),
        table,
        series,
        [full, *peels],
    )


def _checked_options(fit: Any, n: Any) -> int:
    """Refuse what cannot be checked, and choose the number of simulations."""
    if not isinstance(fit, Fit):
        raise ValueError(
            f"`fit` must be the result of a fit_ function, not a {type(fit).__name__}. "
            "To check a posterior, use plot_predictive."
        )
    data = fit.problem.observations
    if data is None or not (data.redraw or (data.simulate and data.rebuild)):
        raise ValueError(
            "A fit of your own nll cannot see its data, so it cannot be checked. Use fit_curve."
        )
    if n is None:
        if refitting.takes_rows(fit.problem):
            return 1000 if data.observed.size < 5000 else 200
        return 59 if data.until else 200  # With its peels, each set costs six slow refits.
    check_count("n", n, FEWEST_RUNS)
    return int(n)


def _unfit(fit: Fit) -> str | None:
    """Why nothing can be learnt by simulating from this fit, if that is so."""
    if not fit.converged:
        return "the fit did not converge"
    return "the model passes through every observation" if fit._optimum.is_exact else None


def _peels(optimum: Optimum, problem: Problem) -> list[Fitted]:
    """Quick refits of simulated data, without the last one to five years."""
    return [
        Fitted(each, refitting.estimates(optimum, each, rough=True))
        for each in peeling.shortened(problem)
    ]


def _thorough_peel(optimum: Optimum, problem: Problem) -> Fitted:
    """A peel of the real data is shown to the reader, so it gets every start that the fit had."""
    near = refitting.estimates(optimum, problem)
    objective = Objective(problem, optimum.parameters)
    if len(problem.start) > FEW or np.isnan(list(near.values())).any():
        return Fitted(problem, near)
    starts = [near, problem.start, *(problem.other_starts or ())]
    best = search(objective, starts, scatter=len(problem.start) > 1)[0]
    return Fitted(problem, problem.parameters(best.values))
