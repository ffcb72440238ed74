"""Decide whether an optimum can be trusted, and say in plain words why not."""

from dataclasses import dataclass, field

import numpy as np

from lecture_code._warnings import tell
from lecture_code.inference.search.descent import FEW
from lecture_code.inference.search.minima import Point
from lecture_code.inference.search.optimum import Optimum
from lecture_code.inference.uncertainty.profile import Profile
from lecture_code.inference.uncertainty.walk import walk

_FLAT = 1e-3  # A profile that rises by less than this has not risen.


class FitWarning(UserWarning):
    """A result needs a caveat. The message gives the cause, and what to try."""


def warn(*messages: str) -> None:
    """Raise each message as a `FitWarning`."""
    for message in messages:
        tell(FitWarning, message)


@dataclass
class Diagnosis:
    """Failures mean that the fit has not converged. Cautions do not."""

    lowest: Point  # The best point met while checking, which may beat the optimum.
    failures: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def diagnose(optimum: Optimum) -> Diagnosis:
    """Run every check on an optimum."""
    problem = optimum.problem
    found = Diagnosis(Point(optimum.parameters, optimum.nll))
    _check_flatness(optimum, found)
    if optimum.is_exact:
        found.cautions.append(
            "The model passes through every observation, so there is no scatter to measure: "
            "the nll, standard errors and intervals mean nothing. Real data need more points."
        )
    elif not found.failures:
        _check_shape(optimum, found)
    # A closed form on its bound, such as a variance of zero, is a proper estimate. One that the
    # reader has bounded is searched for, so it is in `start`.
    for name in (n for n in optimum.pinned if n in problem.start and _is_on_bound(optimum, n)):
        found.cautions.append(
            f"{name} is on its bound, {optimum.parameters[name]:.6g}, so the bound set its value "
            "and the data did not. It has no standard error, and the others' take it as known. "
            "Widen the bound if that makes sense, or use a profile interval."
        )
    if not found.failures:
        _check_precision(optimum, found)
        _check_ties(optimum, found)
    found.cautions += problem.cautions(optimum.quantities) if problem.cautions else []
    return found


def _is_on_bound(optimum: Optimum, name: str) -> bool:
    value = optimum.parameters[name]
    return bool(np.isclose(value, optimum.problem.limits(name), rtol=1e-9, atol=0).any())


def _suspects(optimum: Optimum) -> list[str]:
    """The parameters whose curvature leaves doubt that the data hold them in place."""
    problem = optimum.problem
    names = [n for n in problem.start if not (n in optimum.pinned and _is_on_bound(optimum, n))]
    looseness = dict.fromkeys(names, np.inf)
    for name in set(names) - set(optimum.pinned):
        error = float(np.linalg.norm(optimum.move(name)))
        looseness[name] = error / (abs(optimum.parameters[name]) or 1.0)
    if optimum.is_bowl and optimum.shape.gain < 1e-6:
        names = [name for name in names if not looseness[name] < 5]
    loosest = sorted(names, key=lambda name: -looseness[name])[
        : FEW if len(problem.start) <= FEW else 2
    ]
    return [name for name in names if name in loosest]


def _check_flatness(optimum: Optimum, found: Diagnosis) -> None:
    """Walk each doubtful parameter's profile both ways, to see whether it ever rises."""
    flat, running = list(optimum.redundant), {}
    for name in [] if optimum.is_exact else _suspects(optimum):
        profile = Profile(optimum, name)
        down, up = (walk(profile, direction, _FLAT, precise=False) for direction in (-1, 1))
        found.lowest = min(found.lowest, *profile.points, key=lambda point: point.nll)
        level = [p.values[name] for p in profile.points if p.nll < optimum.nll + 1e-7]
        if down.reason != "crossed" and up.reason != "crossed":
            flat.append(name)
        elif up.reason == "open":
            running[name] = "infinity"
        elif down.reason == "open":
            running[name] = "zero" if down.value == 0 else "minus infinity"
        elif not optimum.is_bowl and np.ptp(level) > max(profile.usual, *np.abs(level)) / 50:
            flat.append(name)
    # One that has hardly left its start is not running anywhere: it shares the others' flat ridge.
    for name in list(running) if flat else []:
        if 0.1 < abs(optimum.parameters[name] / (optimum.problem.start[name] or 1.0)) < 10:
            flat.append(name)
            del running[name]

    advice = optimum.problem.advice
    if running:
        runs = [f"{name} runs off to {where}" for name, where in running.items()]
        found.failures.append(
            f"{_listed(runs)}: the fit is as good or better all the way there, so the data "
            f"give no estimate, and the values shown are only where the search stopped. {advice}"
        )
    flat = [name for name in optimum.problem.start if name in flat]
    if len(flat) > 1:
        found.failures.append(
            f"{_listed(flat)} are confounded: very different combinations fit equally well, so "
            "the data cannot tell them apart. Fix one of them, or combine them into one parameter."
        )
    elif flat:
        found.failures.append(
            f"The data do not determine {flat[0]}: very different values fit equally well. It has "
            "no effect here, or is confounded with another parameter. Fix it, or remove it."
        )


def _check_shape(optimum: Optimum, found: Diagnosis) -> None:
    if optimum.at_edge:
        found.failures.append(
            "The best fit found is on the edge of what the model allows: right beside it the nll "
            "is infinite or undefined. There are no standard errors, and it may not be the "
            "optimum. Check the model against the data, or state the edge in `bounds`."
        )
    elif not optimum.is_bowl and _is_single_precision(optimum):
        found.failures.append(
            "The function works in float32, whose seven digits are too few to measure the nll's "
            "curvature, so the fit cannot be confirmed and has no standard errors. Convert the "
            "data, and what the function returns, with .astype(float)."
        )
    elif not optimum.is_bowl:
        found.failures.append(
            "The nll is not a smooth bowl around the best fit found, so it cannot be confirmed as "
            "an optimum and has no standard errors. Look for confounded parameters, and for "
            "corners, steps or random numbers in the function. Try another start."
        )
    elif optimum.shape.gain > (1e-6 if found.lowest.nll < optimum.nll - 1e-5 else 1e-4):
        found.failures.append(
            "The search stopped while the nll was still falling. Fit again from these estimates, "
            "and check that the function has a minimum: a lost minus sign is a common cause. "
            "If it stops in the same place again, the optimum is probably at a corner."
        )


def _is_single_precision(optimum: Optimum) -> bool:
    problem, data = optimum.problem, optimum.problem.observations
    result = (data.predict if data else problem.nll)(**optimum.parameters)
    return np.asarray(result).dtype in (np.float32, np.float16)


def _check_precision(optimum: Optimum, found: Diagnosis) -> None:
    problem = optimum.problem
    positive = [name for name in problem.start if name in problem.positive]
    vague = [name for name in positive if optimum.standard_error(name) > optimum.parameters[name]]
    if vague:
        found.cautions.append(
            f"The data say little about {_listed(vague)}: the standard error is larger than the "
            "estimate. Report a profile interval, not the estimate alone."
        )
    for name in problem.derived:
        if not np.isfinite(optimum.quantities[name]):
            found.cautions.append(
                f"{name} cannot be computed at the estimates. Check its function."
            )
    for rival in optimum.rivals[:1]:
        if rival.nll < optimum.nll + 1.92:
            where = ", ".join(f"{n} = {rival.values[n]:.4g}" for n in list(problem.start)[:FEW])
            found.cautions.append(
                f"A second optimum fits almost as well, with an nll only "
                f"{rival.nll - optimum.nll:.2g} higher: {where}. Standard errors ignore it, so "
                "use profile intervals."
            )


def _check_ties(optimum: Optimum, found: Diagnosis) -> None:
    """A sum of absolute residuals can have a flat floor, which its smoothed curvature hides."""
    tied = []
    for name in optimum.problem.start if optimum.problem.smoothed and optimum.is_bowl else ():
        profile = Profile(optimum, name)
        beside = (profile.at(profile.centre + side * profile.step) for side in (-1, 1))
        if any(
            point.nll < optimum.nll + 1e-7
            and abs(point.position - profile.centre) > profile.step / 2  # Not stopped by a bound.
            for point in beside
        ):
            tied.append(name)
    if tied:
        found.cautions.append(
            f"A range of values of {_listed(tied)} tie for the best fit, as can happen with "
            "absolute residuals. The estimate is just one of them, so report a profile interval."
        )


def changed_signs(optimum: Optimum, nearest: Point) -> list[str]:
    """Caution if the best minimum is not the `nearest` to the start, and lies across a zero."""
    problem, best = optimum.problem, optimum.parameters
    if problem.other_starts is not None or nearest.nll < optimum.nll + _FLAT:
        return []
    flipped = [
        name
        for name, start in problem.start.items()
        if start * nearest.values[name] > 0 > start * best[name]
        and abs(best[name]) > 2 * optimum.standard_error(name)
    ]
    if len(flipped) < 2:  # One may simply be a bad guess. Two often mirror the model.
        return []
    return [
        f"{_listed(flipped)} have the opposite sign to their starts. Keeping the signs gave a "
        "worse fit. If these values make no sense, the data do not have the model's shape: "
        "set `bounds` to see what happens within them."
    ]


def no_minimum(hole: str) -> str:
    """Say that every descent fell into a hole."""
    return (
        f"The nll has no minimum: it falls without limit as {hole}. Look for a lost minus sign, "
        "and set `bounds` that keep every parameter sensible: a spread well above zero, say, and "
        "a proportion within 0 to 1."
    )


def only_a_local_minimum(hole: str) -> str:
    """Say that a descent fell into a hole, and was set aside."""
    return (
        f"The likelihood has no upper bound: far from these estimates, the nll falls without limit "
        f"as {hole}. That is no real fit, so these are the best local optimum found. "
        "Set `bounds` to rule it out."
    )


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
