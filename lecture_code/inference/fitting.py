"""Fit a problem: search, polish, check, and search again if the checks find better."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.calling import with_cause
from lecture_code.inference.diagnosis import (
    changed_signs,
    diagnose,
    no_minimum,
    only_a_local_minimum,
)
from lecture_code.inference.options import (
    check_count,
    check_signature,
    check_start_in_bounds,
    named_numbers,
    with_options,
)
from lecture_code.inference.problem import Bounds, Derived, Problem, Values
from lecture_code.inference.result import Fit, recorded
from lecture_code.inference.search.budget import Budget
from lecture_code.inference.search.descent import descend
from lecture_code.inference.search.minima import Point, off_the_plateau, search
from lecture_code.inference.search.objective import Objective
from lecture_code.inference.search.optimum import Optimum


@recorded
def fit_likelihood(
    nll: Callable[..., Any],
    start: Values,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    *,
    derived: Derived | None = None,
    n_observations: int | None = None,
) -> Fit:
    r"""Find the parameters that minimise your own negative log-likelihood.

    .. math:: \hat\theta = \arg\min_\theta \, [-\ln L(\theta)]

    Parameters
    ----------
    nll
        A function that takes each parameter by name and returns one number. At impossible
        values it may return inf or NaN, or raise an arithmetic error.
    start
        A first guess at each parameter. It need only be of about the right size.
    fixed
        Parameters to hold at a given value. They are not estimated, even if they have a start.
    bounds
        ``(lower, upper)`` for any parameter. None leaves a side open.
    derived
        Other quantities to estimate, each a function of the parameters that it names.
    n_observations
        The number of observations, which BIC needs.

    Examples
    --------
    >>> import math
    >>> fit = fit_likelihood(lambda mu: mu - 4 * math.log(mu), start={"mu": 1})
    >>> round(fit["mu"], 4)
    4.0
    >>> [round(end, 2) for end in fit.interval("mu")]
    [1.24, 9.29]
    """
    if not callable(nll):
        raise ValueError("`nll` must be the function itself, not the result of calling it.")
    start, fixed = named_numbers(start, "start"), named_numbers(fixed, "fixed")
    check_signature(nll, [*start, *fixed])
    check_start_in_bounds({n: v for n, v in start.items() if n not in fixed}, bounds)
    if n_observations is not None:
        check_count("n_observations", n_observations)
    problem = Problem(nll=nll, start=start | fixed, n_observations=n_observations)
    return fit_problem(with_options(problem, fixed, bounds, derived))


@np.errstate(all="ignore")
def fit_problem(problem: Problem) -> Fit:
    """Fit any problem. Every public ``fit_`` function ends here."""
    check_enough_data(problem.estimated, problem.n_observations)
    starts = [problem.start, *(problem.other_starts or ())]
    minima = search(Objective(problem, problem.start), starts, scatter=problem.other_starts is None)
    if not minima:
        raise _nothing_feasible(problem)
    if minima[0].nll < -1e15:
        raise ValueError(
            "The nll falls without limit, so it has no minimum. Look for a lost minus sign, or "
            "for a parameter that needs `bounds`."
        )

    holes = [minimum.bottomless for minimum in minima if minimum.bottomless]
    if minima[0].bottomless:
        return Fit(Optimum(problem, minima[0]), (no_minimum(holes[0]),), ())

    minima = [minimum for minimum in minima if not minimum.bottomless]
    nearest = min(minima, key=lambda minimum: minimum.order)
    for turn in range(3):
        optimum = Optimum(problem, minima[0], _rivals(problem, minima))
        diagnosis = diagnose(optimum)
        lowest = diagnosis.lowest
        if diagnosis.failures and problem.other_starts is None and turn == 0:
            lowest = off_the_plateau(Objective(problem, problem.start), lowest)
        if lowest.nll > optimum.nll - 1e-4:
            break
        again = lowest.values
        minima = search(Objective(problem, again), [again], scatter=False) + minima
    cautions = diagnosis.cautions + changed_signs(optimum, nearest)
    cautions += [only_a_local_minimum(hole) for hole in holes[:1]]
    return Fit(optimum, tuple(diagnosis.failures), tuple(cautions))


def check_enough_data(estimated: list[str], n_observations: int | None) -> None:
    """Refuse a fit that has more parameters than observations."""
    if n_observations is not None and n_observations < len(estimated):
        raise ValueError(
            f"There are more parameters ({len(estimated)}: {', '.join(estimated)}) than "
            f"observations ({n_observations}). Add data, or hold some with `fixed`."
        )


def _rivals(problem: Problem, minima: Sequence[Point]) -> list[Point]:
    """The other minima: distinct, and with higher ground between them and the best."""
    best, rivals = minima[0], []
    objective = Objective(problem, best.values)
    previous = best.nll
    for point in sorted(minima[1:], key=lambda point: point.nll):
        if previous + 1e-3 < point.nll < best.nll + 10:
            a, b = objective.vector(best.values), objective.vector(point.values)
            between = objective.many(a + np.outer(np.linspace(0.1, 0.9, 9), b - a))
            if between.max() > point.nll + 1e-3 and _is_at_rest(objective, b, best.nll):
                rivals.append(point)
                previous = point.nll
    return rivals


def _is_at_rest(objective: Objective, z: Floats, best: float) -> bool:
    """A close rival will be reported, so check that it is not just a descent that gave up."""
    nll, objective.budget = objective(z), Budget(1000 * z.size)
    return nll > best + 2 or objective(descend(objective, z)) > nll - 1e-3


def _nothing_feasible(problem: Problem) -> ValueError:
    start = {**problem.start, **problem.fixed}
    where = ", ".join(f"{name} = {value:.6g}" for name, value in start.items())
    message = (
        f"The nll is not finite at the start ({where}), nor anywhere tried around it. Look for NaN "
        "in the data, and for a start, a fixed value or a bound that makes the data impossible."
    )
    return with_cause(message, problem.nll, start)
