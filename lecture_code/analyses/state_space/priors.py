"""The state-space model's default priors, and how a reader's own take their place."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.production.problem import SHAPES
from lecture_code.analyses.state_space.problem import StateSpaceLikelihood, variance_name
from lecture_code.inference.bayes.priors import Prior, Priors, log_uniform, lognormal
from lecture_code.inference.options import check_names, named_numbers
from lecture_code.inference.problem import Values

_FAR = 1e12  # A flat prior that reaches this many times either way has, in effect, no ends.


@dataclass(frozen=True, eq=False)
class Assumptions:
    """A prior or a fixed value for each parameter, and the names of the priors that are ours."""

    priors: dict[str, Prior]
    fixed: dict[str, float]
    defaults: list[str]


def default_priors(likelihood: StateSpaceLikelihood) -> dict[str, Any]:
    """Weak priors. Those with units follow the data, so a change of units changes nothing."""
    size = 10 * float(likelihood.data.catch.max())
    priors = {"r": lognormal(0.3, 0.8), "K": lognormal(size, 1.0)}
    if SHAPES[likelihood.model] is None:
        priors["p"] = lognormal(1.0, 0.7)
    for each in likelihood.data.seen:
        typical = float(np.median(each.observed)) / size
        priors[each.q] = log_uniform(typical / _FAR, typical * _FAR)
    priors["process_variance"] = lognormal(0.07**2, 1.5)
    return priors | {variance_name(each): lognormal(0.15**2, 1.5) for each in likelihood.data.seen}


def assumptions(
    likelihood: StateSpaceLikelihood, priors: Priors | None, fixed: Values | None
) -> Assumptions:
    """Check a reader's priors and fixed values, and fill in the rest."""
    if priors is not None and not isinstance(priors, Mapping):
        raise ValueError("`priors` must be a dict by name, such as {'r': lognormal(0.4, 0.5)}.")
    ours = default_priors(likelihood)
    theirs, fixed = dict(priors or {}), named_numbers(fixed, "fixed")
    variances = [variance_name(each) for each in likelihood.data.seen]
    known = dict.fromkeys([*ours, "initial_depletion", "observation_variance"])
    for option, given in (("priors", theirs), ("fixed", fixed)):
        check_names(given, known, f"`{option}`")
    if both := [name for name in theirs if name in fixed]:
        raise ValueError(f"{both[0]} is fixed, so it cannot have a prior too.")
    # Without a series' name, it stands for each series that was given nothing of its own.
    for given in (theirs, fixed):
        if "observation_variance" in given.keys() - ours.keys():
            shared = given.pop("observation_variance")
            given.update({name: shared for name in variances if name not in theirs | fixed})

    _check_fixed(likelihood, fixed)
    chosen = {
        name: Prior(name, each) for name, each in (ours | theirs).items() if name not in fixed
    }
    if not chosen:
        raise ValueError("Every parameter is fixed, so there is no posterior to find.")
    for name, prior in chosen.items():
        if prior.discrete or prior.cdf(0) > 0.5:
            raise ValueError(f"The prior for {name} must be continuous, and mostly above zero.")
    for each in likelihood.data.seen:
        if each.rows.size < 2 and each.q not in theirs | fixed:
            raise ValueError(
                f"The series {each.label!r} has too few values ({each.rows.size}): its {each.q} "
                f"would match them whatever the stock did. Add values, or give {each.q} a prior."
            )
    return Assumptions(chosen, fixed, [name for name in chosen if name not in theirs])


def guesses(
    likelihood: StateSpaceLikelihood, assumed: Assumptions, n: int, rng: np.random.Generator
) -> Floats:
    """The logs of `n` draws from the priors, leaving out the absurd ends of a very vague one."""
    ours, values = default_priors(likelihood), dict[str, Any](assumed.fixed)
    for name, prior in assumed.priors.items():
        usual = float(ours[name].median()) if name in ours else 1.0
        low, high = prior.cdf(usual / 1e4), prior.cdf(usual * 1e4)
        if high - low < 1e-3:
            low, high = prior.cdf(0), 1
        values[name] = prior.quantile(low + (high - low) * rng.uniform(0.001, 0.999, n))
    for each in likelihood.data.seen:
        if each.q in assumed.defaults:
            biomass = values["K"] * rng.lognormal(np.log(0.6), 0.5, n)
            values[each.q] = np.median(each.observed) / biomass
    return np.log(np.column_stack([values[name] for name in assumed.priors]))


def _check_fixed(likelihood: StateSpaceLikelihood, fixed: Values) -> None:
    lowest = {variance_name(each): 0.0 for each in likelihood.data.seen if each.cv.all()}
    lowest |= {"process_variance": 0.0, "p": -0.9}
    for name, value in fixed.items():
        if value < lowest[name] if name in lowest else value <= 0:
            least = f"at least {lowest[name]:g}" if name in lowest else "above zero"
            raise ValueError(f"{name} is fixed at {value:g}, but it must be {least}.")
