"""Split a length-frequency sample into cohorts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._names import check_choice
from lecture_code.analyses.length_frequency.data import read_classes
from lecture_code.analyses.length_frequency.problem import SPREADS, MixtureLikelihood
from lecture_code.analyses.length_frequency.starts import mixture_starts
from lecture_code.data.columns import Table
from lecture_code.inference.fitting import fit_problem
from lecture_code.inference.options import check_count, with_options, with_start
from lecture_code.inference.problem import Bounds, Derived, Values
from lecture_code.inference.result import Fit, recorded


@recorded
def fit_length_frequency(
    table: Table | ArrayLike,
    *,
    cohorts: int,
    spread: str = "separate",
    width: float | None = None,
    start: Values | None = None,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    r"""Fit a mixture of normal cohorts to counts at length, by the multinomial likelihood.

    .. math:: p_i \propto \sum_j N_j \left[ F(\text{upper}_i \mid \mu_j, \sigma_j)
              - F(\text{lower}_i \mid \mu_j, \sigma_j) \right]

    Cohorts are numbered from the shortest. The parameters are ``mean_1``, ``sd_1``, ``mean_2``,
    ``sd_2`` and so on, and ``ratio_2`` and so on, each cohort's abundance relative to the first.
    The fit also reports each one's ``share_1``, ... of the mixture and ``number_1``, ... of
    animals. Both include any part of the cohort that lies beyond the table's classes.

    Parameters
    ----------
    table
        One row an animal, with its ``length``; or the lengths alone. Or one row a class, with the
        ``count`` of animals measured and the class's ``lower`` and ``upper`` limits, or just its
        ``lower`` limit or its ``midpoint``. The last class is open if it is written as in ``39+``,
        or its upper limit is blank. Include empty classes at each end: lengths beyond the table
        are taken to be ones that could not have been recorded.
    cohorts
        How many cohorts to fit.
    spread
        ``"separate"`` gives each cohort its own sd. ``"common"`` gives them one ``sd``, and
        ``"constant_cv"`` one ``cv``, the sd over the mean. Either helps when cohorts overlap.
    width
        About how wide to make the classes, if the table holds single animals.
    start
        If given, it is tried as well as the automatic starts.
    fixed, bounds, derived
        As in `fit_likelihood`.
    columns
        Your own names for the columns, as in ``{"count": "frequency"}``.

    Examples
    --------
    >>> import lecture_code as lc
    >>> fit = fit_length_frequency(lc.load_dataset("abalone_lengths"), cohorts=2)
    >>> round(fit["mean_1"], 2), round(fit["mean_2"], 2), round(fit["number_1"])
    (18.33, 33.79, 151)
    """
    check_count("cohorts", cohorts)
    check_choice(spread, SPREADS, "spread")
    classes = read_classes(table, columns, width)
    edges, counts = classes.closed_edges, classes.counts
    if spread == "constant_cv" and edges[1:][counts > 0].min(initial=1) <= 0:
        raise ValueError("A constant CV needs lengths above zero.")
    occupied = np.count_nonzero(counts)
    if occupied < cohorts:
        raise ValueError(f"Only {occupied} classes hold animals, too few for cohorts={cohorts}.")

    first, *others = mixture_starts(edges, counts, cohorts, spread)
    problem = MixtureLikelihood(classes, cohorts, spread, first).problem()
    problem = replace(problem, other_starts=others)
    problem = with_options(with_start(problem, start), fixed, bounds, derived)
    wanted = len(problem.estimated)
    if counts.size <= wanted:
        raise ValueError(
            f"{wanted} parameters need at least {wanted + 1} length classes, but there are "
            f"{counts.size}. Use narrower classes or fewer cohorts."
        )
    if counts.sum() < wanted:
        raise ValueError(
            f"The counts add up to {counts.sum():g}, too few for {wanted} parameters. "
            "Give the numbers of animals measured, not proportions."
        )
    return fit_problem(problem)
