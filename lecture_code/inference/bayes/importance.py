"""Draw from the priors, and reweight those draws into a posterior."""

import numpy as np
import pandas as pd
from scipy.special import softmax

from lecture_code._arrays import Floats
from lecture_code.inference.bayes import reach
from lecture_code.inference.bayes.convergence import FEWEST_EFFECTIVE
from lecture_code.inference.bayes.posterior import Posterior, resample
from lecture_code.inference.bayes.priors import Priors
from lecture_code.inference.bayes.target import Source, Target, make_target
from lecture_code.inference.options import check_count
from lecture_code.inference.problem import Derived

__all__ = ["importance_posterior", "sample_prior"]

_DRAWS = 20_000
_HEAVIEST = 0.01


def importance_posterior(
    log_likelihood: Source,
    priors: Priors,
    *,
    n: int = 200_000,
    derived: Derived | None = None,
    vectorised: bool = False,
    seed: int = 0,
) -> Posterior:
    r"""Sampling-importance-resampling: draw from the priors, then redraw by likelihood.

    .. math:: w_i = \frac{L(\theta_i)}{\sum_j L(\theta_j)}, \qquad
              n_\text{eff} = \frac{1}{\sum_i w_i^2}

    It warns if a few draws hold most of the weight, as they will when the data say much more
    than the priors about more than two or three parameters.

    Parameters
    ----------
    log_likelihood
        A `Fit`, or a function of the parameters by name. It must leave the priors out.
    priors, derived, vectorised, seed
        As in `sample_posterior`.
    n
        The number of draws from the priors.

    Examples
    --------
    >>> from lecture_code.inference.bayes.priors import uniform
    >>> posterior = importance_posterior(
    ...     lambda p: 3 * np.log(p) + 7 * np.log(1 - p), {"p": uniform(0, 1)}, vectorised=True
    ... )
    >>> round(float(posterior["p"].mean()), 2)
    0.33
    """
    check_count("n", n, 2)
    target = make_target(log_likelihood, (), priors or {}, derived, vectorised)
    rng = np.random.default_rng(seed)
    points = target.draw_from_priors(n, rng)
    logs = target.log_likelihood(points)
    if not np.isfinite(logs).any():
        raise target.nothing_possible(
            points[0],
            f"None of {n} draws from the priors could have given the data. Check the priors' "
            "units, and look for NaN in the data.",
        )
    weights = softmax(logs)
    draws = target.table(points[resample(weights, _DRAWS, rng)])
    effective = 1 / np.sum(weights**2)
    failures = []
    if effective < FEWEST_EFFECTIVE or weights.max() > _HEAVIEST:
        failures.append(
            f"A few draws dominate: the heaviest has {weights.max():.1%} of the weight, and all "
            f"{n} are worth {effective:.0f} independent ones. Raise `n`, or use sample_posterior."
        )
    # Resampling adds a little noise of its own.
    sizes = _sizes(draws, 1 / (1 / effective + 1 / _DRAWS))
    cautions = [] if failures else reach.cautions(target, draws)
    title = f"Posterior by resampling {n} draws from the priors"
    return Posterior(title, target.problem, draws, sizes, failures, cautions)._announced()


def sample_prior(
    model: Source, priors: Priors, *, n: int = 20_000, derived: Derived | None = None, seed: int = 0
) -> Posterior:
    """Draw from the priors alone, to see what they imply for derived quantities and for data.

    The priors are cut at the fit's bounds, as they are in its posterior. Draws that could not
    have given the data are kept, and whatever they leave undefined is NaN.

    Parameters
    ----------
    model
        A `Fit`, or a log-likelihood. It supplies the quantities, and is never evaluated.
    priors, derived, seed
        As in `sample_posterior`.
    n
        The number of draws.

    Examples
    --------
    >>> from lecture_code.inference.bayes.priors import uniform
    >>> prior = sample_prior(lambda x: 0, {"x": uniform(0, 1)}, derived={"area": lambda x: x**2})
    >>> round(float(np.median(prior["area"])), 2)
    0.25
    """
    check_count("n", n)
    target = make_target(model, (), priors or {}, derived, vectorised=False)
    draws = target.table(_within_bounds(target, n, np.random.default_rng(seed)))
    return Posterior(f"Prior, {n} draws", target.problem, draws, _sizes(draws, n))


def _within_bounds(target: Target, n: int, rng: np.random.Generator) -> Floats:
    columns = []
    for name, prior in target.priors.items():
        lower, upper = target.problem.limits(name)
        low, high = prior.cdf(lower), prior.cdf(upper)
        if not low < high:
            raise ValueError(
                f"The prior for {name} lies outside its bounds, {lower:g} to {upper:g}."
            )
        columns.append(prior.quantile(rng.uniform(low, high, n)))
    return np.column_stack(columns)


def _sizes(draws: pd.DataFrame, size: float) -> pd.DataFrame:
    return pd.DataFrame(float(size), index=draws.columns, columns=["effective_size"])
