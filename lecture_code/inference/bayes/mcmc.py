"""Sample a posterior by Markov chain Monte Carlo."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code.inference.bayes import convergence, reach
from lecture_code.inference.bayes.posterior import Posterior
from lecture_code.inference.bayes.priors import Priors
from lecture_code.inference.bayes.target import Source, Target, make_target
from lecture_code.inference.options import check_count, named_numbers
from lecture_code.inference.problem import Derived, Values
from lecture_code.inference.result import Fit

if TYPE_CHECKING:
    from lecture_code.inference.bayes.ensemble import Ensemble

__all__ = ["sample_posterior"]

_FIRST_STEPS, _MOST_STEPS = 500, 8000
_MOST_NUMBERS = 20_000_000  # A chain of this size is not doubled again, to bound memory.
# Many short chains need far more effective draws to reach 1.01 than a few long ones do. So the
# walkers aim for that, but a near miss earns only a caution.
_HIGHEST_R_HAT = 1.05
_RAN_OFF = (
    "The walkers ran off towards infinity, so the density has no finite total. Check that the "
    "function returns the log density, not its negative, and give every parameter a prior."
)


def sample_posterior(
    log_density: Source,
    start: Values | None = None,
    seed: int = 0,
    *,
    priors: Priors | None = None,
    derived: Derived | None = None,
    steps: int | None = None,
    vectorised: bool = False,
) -> Posterior:
    r"""Draw from a posterior with an ensemble of walkers, and check the draws.

    .. math:: \ln f(\theta \mid \text{data}) = \ln L(\theta) + \ln f(\theta) + \text{constant}

    The walkers tune themselves, and their warm-up is discarded. Anything doubtful is listed in
    the result's ``warnings``, and raised as a `FitWarning`.

    Parameters
    ----------
    log_density
        A `Fit`, or a function that takes each parameter by name and returns one number: the log
        posterior density or, if you give `priors`, the log-likelihood. **Higher is better**,
        unlike an nll. At impossible values it may return -inf or NaN, or raise an arithmetic error.
    start
        A possible value of each parameter. It is not needed if there are `priors`.
    seed
        The same seed gives the same draws.
    priors
        A distribution for every estimated parameter, by name. A `Fit` must have them.
    derived
        Other quantities to report, each a function of the parameters that it names.
    steps
        How many steps of each walker to keep. By default they walk until the checks pass, for at
        most 8,000 steps.
    vectorised
        True if your function takes arrays of parameters and returns an array, which is faster.

    Examples
    --------
    >>> import lecture_code as lc
    >>> from lecture_code.inference.bayes.priors import log_uniform, uniform
    >>> fit = lc.fit_production(lc.load_dataset("namibian_hake"))
    >>> priors = {"r": uniform(0.05, 1), "K": uniform(1000, 10000),
    ...           "q": log_uniform(1e-5, 1e-2), "sigma": log_uniform(0.01, 1)}
    >>> posterior = lc.sample_posterior(fit, priors=priors)
    >>> posterior.converged, round(float(posterior["MSY"].mean()), -1)
    (True, 260.0)
    """
    from lecture_code.inference.bayes.ensemble import Ensemble  # Only now is emcee needed.

    if isinstance(start, Mapping) and any(hasattr(value, "cdf") for value in start.values()):
        raise ValueError("The second argument is `start`. Give the priors by name: priors=...")
    start = named_numbers(start, "start")
    target = make_target(log_density, start, priors, derived, vectorised)
    if steps is not None:
        check_count("steps", steps, 4)
    if discrete := [name for name, prior in target.priors.items() if prior.discrete]:
        raise ValueError(f"The prior for {discrete[0]} is discrete. Use grid_posterior for that.")
    rng = np.random.default_rng(seed)
    estimates = log_density.parameters if isinstance(log_density, Fit) else {}
    centre = _starting_point(target, start, estimates, rng)
    ensemble = Ensemble(target.working_log_density, _huddle(target, centre, rng), rng)
    ensemble.warm_up()
    chain, logs = ensemble.run(steps) if steps else _run_until_mixed(ensemble, target)

    length, walkers, size = chain.shape
    points = chain.reshape(-1, size)
    draws = target.table(target.to_natural_scale(points))
    measures = convergence.measure({n: draws[n].to_numpy().reshape(length, -1) for n in draws})
    failures = [_RAN_OFF] if ensemble.ran_off else []
    judged = measures.loc[target.names]
    failures = failures or convergence.chain_failures(chain, judged, _HIGHEST_R_HAT)
    failures = failures or reach.missed_region(target, points, logs, rng)
    cautions = [] if ensemble.ran_off else reach.cautions(target, draws)
    cautions += [] if failures else _nearly_mixed(judged)
    title = f"Posterior by MCMC, {length} steps of {walkers} walkers"
    return Posterior(
        title, target.problem, draws, measures, failures, cautions, walkers
    )._announced()


def _starting_point(
    target: Target, start: Values, estimates: Values, rng: np.random.Generator
) -> Floats:
    """The reader's start, completed by the best of the estimates and some draws from the priors."""
    known = {**estimates, **start}
    # Zero has no log, so a parameter that starts on that limit takes its start from its prior.
    for name, logged in zip(target.names, target.logged, strict=True):
        if logged and known.get(name) == 0:
            del known[name]
    start = {name: value for name, value in start.items() if name in known}
    candidates = np.array([[known.get(name, np.nan) for name in target.names]])
    if len(start) < len(target.names):
        drawn = target.draw_from_priors(1000, rng)
        usable = [
            prior.lower < known.get(name, np.nan) < prior.upper
            for name, prior in target.priors.items()
        ]
        given = [name in start for name in target.names]
        candidates = np.vstack([np.where(keep, candidates, drawn) for keep in (usable, given)])
        candidates = np.unique(candidates, axis=0)
    logs = target.working_log_density(target.to_working_scale(candidates))
    if np.isfinite(logs.max()):
        return target.to_working_scale(candidates[logs.argmax()])
    if estimates and not start:
        for name, prior in target.priors.items():
            if prior.log_density(estimates[name]) == -np.inf:
                raise ValueError(
                    "The priors gave no values that could have made the data. The fit has "
                    f"{name} = {estimates[name]:.4g}, which its prior rules out: check that "
                    "prior's units."
                )
    where = ", ".join(f"{name} = {value:g}" for name, value in start.items())
    raise target.nothing_possible(
        candidates[0],
        f"The log density is not finite at {f'the start ({where})' if start else 'any start tried'}"
        ". Look for NaN in the data, and give a `start` that the priors and the data both allow.",
    )


def _huddle(target: Target, centre: Floats, rng: np.random.Generator) -> Floats:
    """Possible points close around the centre, one for each walker."""
    count = max(64, min(16 * centre.size, 256), 4 * centre.size)
    walkers = np.tile(centre, (count, 1))
    radius = 1e-2 * np.where(target.logged | (centre == 0), 1, np.abs(centre))
    waiting = np.arange(len(walkers))
    for shrinkage in np.geomspace(1, 1e-10, 200):
        trials = centre + shrinkage * radius * rng.normal(size=(waiting.size, centre.size))
        possible = np.isfinite(target.working_log_density(trials))
        walkers[waiting[possible]] = trials[possible]
        if not (waiting := waiting[~possible]).size:
            return walkers
    raise ValueError(
        "The log density is finite at the start, but hardly anywhere around it. Start further "
        "from any limits. If a parameter takes only whole numbers, use grid_posterior."
    )


def _run_until_mixed(ensemble: "Ensemble", target: Target) -> tuple[Floats, Floats]:
    """Double the chain until it passes, dropping its start in case the warm-up was too short."""
    chain, logs = ensemble.run(_FIRST_STEPS)
    taken = _FIRST_STEPS
    while taken < _MOST_STEPS and chain.size < _MOST_NUMBERS and not ensemble.ran_off:
        columns = np.moveaxis(target.to_natural_scale(chain), 2, 0)
        measures = convergence.measure(dict(zip(target.names, columns, strict=True)))
        if not convergence.chain_failures(chain, measures):
            break
        more_chain, more_logs = ensemble.run(
            taken, "Sampling further, as the checks have not passed"
        )
        chain = np.concatenate([chain[-taken * 3 // 4 :], more_chain])
        logs = np.concatenate([logs[-taken * 3 // 4 :], more_logs])
        taken *= 2
    return chain, logs


def _nearly_mixed(measures: pd.DataFrame) -> list[str]:
    r_hats = measures["r_hat"]
    if r_hats.max() <= convergence.GOOD_R_HAT:
        return []
    return [
        f"R-hat for {r_hats.idxmax()} is {r_hats.max():.3f}, and below {convergence.GOOD_R_HAT} "
        "is safer. Before you rely on the ends of an interval, ask for more `steps`."
    ]
