"""Follow a profile outward until it has risen by a given amount, or plainly never will."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from scipy import optimize, special

from lecture_code.inference.profile import Profile, ProfilePoint
from lecture_code.inference.progress import progress

_FAR = 1e6  # An end is open if the profile is still low at this multiple of the usual size.
BETTER = 1e-3  # A fall in the nll that is too large to be rounding.


class End(NamedTuple):
    """Where a walk along a profile stopped, and why."""

    value: float
    reason: Literal["crossed", "open", "bound", "edge"]


class Interval(tuple[float, float]):
    """A profile likelihood interval. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper : float
        The ends. One that the data do not give is infinite, or the bound.
    lower_open, upper_open : bool
        True if the profile never reached the cut-off on that side.
    better_optimum : dict or None
        Parameters that fit better than the estimates, if the profile came across any.
    warnings : tuple of str
        Those things in words, with what to try.
    """

    def __new__(cls, ends: tuple[float, float], notes: "_Notes | None" = None) -> Self:
        interval = super().__new__(cls, ends)
        interval._notes = notes or _Notes()
        return interval

    _notes: "_Notes"
    lower = property(lambda self: self[0])
    upper = property(lambda self: self[1])
    lower_open = property(lambda self: self._notes.lower_open)
    upper_open = property(lambda self: self._notes.upper_open)
    better_optimum = property(lambda self: self._notes.better_optimum)
    warnings = property(lambda self: self._notes.warnings)

    def __repr__(self) -> str:
        notes = "".join(f"\nWarning: {warning}" for warning in self.warnings)
        return f"({self[0]:.6g}, {self[1]:.6g}){notes}"


@dataclass(frozen=True)
class _Notes:
    lower_open: bool = False
    upper_open: bool = False
    better_optimum: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()


def profile_interval(profile: Profile, level: float, doubts: list[str]) -> Interval:
    """Find where the profile is half a chi-squared quantile above the fit: 1.92 for 95%."""
    rise = float(special.chdtri(1, 1 - level)) / 2
    name, optimum = profile.name, profile.optimum
    notes = list(doubts)
    rivals = [profile.add(rival) for rival in optimum.rivals if rival.nll < optimum.nll + rise]
    ends = []
    for direction, side in progress([(-1, "lower"), (1, "upper")], f"Interval for {name}"):
        end = walk(profile, direction, rise)
        for rival in rivals:
            if direction * (profile.value(rival.position) - end.value) > 0:
                end = walk(profile, direction, rise, origin=rival)
                notes.append(
                    f"The interval for {name} spans a second optimum, near "
                    f"{profile.value(rival.position):.4g}. Some values in between fit badly: "
                    "look at the profile."
                )
        if end.reason != "crossed":
            notes.append(_explain(end, name, side, level))
        ends.append(end)

    better = better_optimum(profile)
    if better:
        notes.append(better_optimum_warning(profile, better))
    lower, upper = ends
    flags = _Notes(lower.reason != "crossed", upper.reason != "crossed", better, tuple(notes))
    return Interval((lower.value, upper.value), flags)


def better_optimum(profile: Profile) -> dict[str, float] | None:
    """The best parameters that the profile met, if they beat the fit's."""
    best = min(profile.points, key=lambda point: point.nll)
    if best.nll < profile.optimum.nll - BETTER:
        return {name: best.values[name] for name in profile.problem.start}
    return None


def better_optimum_warning(profile: Profile, better: dict[str, float]) -> str:
    """Say that the fit was not the best, and how to mend it."""
    fall = profile.optimum.nll - min(point.nll for point in profile.points)
    start = ", ".join(f"{name!r}: {value:.8g}" for name, value in better.items())
    return (
        f"The profile of {profile.name} found a better optimum than the fit did, with an nll "
        f"lower by {fall:.3g}. Do not use these results: fit again with start={{{start}}}."
    )


def _explain(end: End, name: str, side: str, level: float) -> str:
    why = {
        "open": f"the profile never reaches the cut-off, so that end is open ({end.value:g})",
        "bound": f"the profile is still below the cut-off at the bound, {end.value:.6g}",
        "edge": f"the profile is still below the cut-off at {end.value:.6g}, and the model "
        "allows nothing beyond that",
    }[end.reason]
    return (
        f"The data give no {side} {100 * level:g}% limit for {name}: {why}. "
        "Report it as one-sided, or bring in more information."
    )


def walk(
    profile: Profile,
    direction: int,
    rise: float,
    origin: ProfilePoint | None = None,
    precise: bool = True,
) -> End:
    """Step along the profile, with growing strides, until it is `rise` above the fit."""
    cutoff = profile.optimum.nll + rise
    last, final = _last_position(profile, direction)
    here = inside = origin or profile.points[0]
    aim, stride = here.position, 1.1 * profile.step * math.sqrt(2 * max(rise, 0.05))
    stalls = 0
    for _ in range(200):
        if direction * (aim - last) >= 0:
            return final
        previous, aim = aim, direction * min(direction * aim + stride, direction * last)
        here = profile.at(aim)
        if here.nll > cutoff:
            if not precise:
                return End(profile.value(here.position), "crossed")
            aim, edge = _crossing(profile, previous, inside, aim, here, cutoff)
            # Another valley may be lower here than the one that we have followed.
            here = profile.at(aim, thorough=True)
            if here.nll > cutoff - 2e-3:
                reason: Literal["crossed", "edge"] = (
                    "crossed" if edge.nll > cutoff - 0.02 else "edge"
                )
                return End(profile.value(edge.position), reason)
            stride = max(abs(aim - previous), profile.step) / 4
        # A derived quantity stops following its target when it reaches the end of its range.
        moved = direction * (here.position - inside.position)
        stalls = stalls + 1 if moved < 1e-4 * abs(aim - previous) else 0
        if stalls == 3:
            return End(profile.value(here.position), "edge")
        inside = here
        stride = min(2 * stride, 2.0) if profile.logged else 2 * stride
    return final


def _last_position(profile: Profile, direction: int) -> tuple[float, End]:
    """How far a walk may go, and the answer if it gets there."""
    problem = profile.problem
    bound = problem.limits(profile.name)[direction > 0]
    if math.isfinite(bound) and not (profile.logged and bound == 0):
        return float(profile.position(bound)), End(bound, "bound")
    usual = float(profile.position(problem.quantities(problem.start)[profile.name]))
    usual = usual if math.isfinite(usual) else profile.centre
    if profile.logged:
        return usual + direction * math.log(_FAR), End(bound, "open")
    size = max(abs(usual), profile.step, abs(profile.centre) if profile.optimum.is_bowl else 0.0)
    return direction * _FAR * size, End(bound, "open")


def _crossing(
    profile: Profile,
    near: float,
    inside: ProfilePoint,
    far: float,
    outside: ProfilePoint,
    cutoff: float,
) -> tuple[float, ProfilePoint]:
    """Close in on the cut-off. Return an aim at it or just past, and the point that marks it."""
    tried = {near: inside, far: outside}
    floor = profile.optimum.nll

    def excess(aim: float) -> float:
        if aim not in tried:
            tried[aim] = profile.at(aim)
        nll = tried[aim].nll
        if abs(nll - cutoff) < 1e-6:
            return 0.0
        # The square root of a parabola is straight, so the root finder needs few steps.
        return math.sqrt(min(max(nll - floor, 0.0), 1e3)) - math.sqrt(cutoff - floor)

    root = optimize.brentq(excess, near, far, xtol=1e-7 * abs(far - near), disp=False)
    if abs(tried[root].nll - cutoff) < 1e-3:
        return root, tried[root]
    # The profile jumps here, so stop on its low side.
    beyond = min((a for a in tried if tried[a].nll > cutoff), key=lambda a: abs(a - root))
    within = min((a for a in tried if tried[a].nll <= cutoff), key=lambda a: abs(a - root))
    return beyond, tried[within]
