"""Profile likelihood intervals, and what to say when one has no proper end."""

from dataclasses import dataclass
from typing import Self

from lecture_code.inference.progress import progress
from lecture_code.inference.uncertainty.profile import Profile, ProfilePoint
from lecture_code.inference.uncertainty.shortcut import LOPSIDED, solve_ends
from lecture_code.inference.uncertainty.small_samples import cutoff_rise, interval_warnings
from lecture_code.inference.uncertainty.walk import End, is_rugged, walk

_BETTER = 1e-3  # A fall in the nll that is too large to be rounding.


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
        Those things in words, and any other reason for doubt, with what to try.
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


def profile_interval(profile: Profile, level: float, cutoff: str, doubts: list[str]) -> Interval:
    """Find where the profile reaches the cut-off: usually 1.92 above the fit, for 95%."""
    rise = cutoff_rise(profile.problem, level, cutoff)
    name, optimum = profile.name, profile.optimum
    notes = list(doubts)
    if optimum.is_exact and not optimum.redundant:
        return Interval((optimum.quantities[name],) * 2, _Notes(warnings=tuple(notes)))
    problem = profile.problem
    if profile.is_derived and not any(problem.depends_on(name, n) for n in problem.estimated):
        notes.append(f"{name} depends only on fixed parameters, so its interval has no width.")
        return Interval((optimum.quantities[name],) * 2, _Notes(warnings=tuple(notes)))
    close = [rival for rival in optimum.rivals if rival.nll < optimum.nll + rise]
    rivals = [*map(profile.locate, close + profile.scouted.extremes(optimum.nll + rise))]
    solved, ends = solve_ends(profile, rise), []
    one_bowl = len(solved) == 2 and profile.scouted.is_one_bowl(optimum, LOPSIDED)
    for direction, side in progress([(-1, "lower"), (1, "upper")], f"Interval for {name}"):
        if direction in solved and _stands(profile, solved[direction], one_bowl):
            end = End(profile.value(solved[direction].position), "crossed")
        else:
            end = walk(profile, direction, rise)
        for rival in sorted(rivals, key=lambda point: -direction * point.position):
            if direction * (profile.value(rival.position) - end.value) > 1e-6 * abs(end.value):
                if end.reason in ("crossed", "rugged") and not profile.budget.spent:
                    notes.append(
                        f"The interval for {name} has a gap: the fit is poor just beyond "
                        f"{end.value:.4g}, but good again at {profile.value(rival.position):.4g}. "
                        "The interval spans both parts. Look at the profile."
                    )
                profile.points[1:] = [p for p in profile.points[1:] if p.nll < optimum.nll] + [
                    rival
                ]
                end = walk(profile, direction, rise, origin=rival)
        if end.reason != "crossed":
            notes.append(_explain(end, name, side, level))
        ends.append(end)

    better = better_optimum(profile)
    if better:
        notes.append(better_optimum_warning(profile, better))
    lower_open, upper_open = (end.reason in ("open", "bound", "edge") for end in ends)
    if not (lower_open and upper_open):
        notes += interval_warnings(problem, name, level, cutoff)
    flags = _Notes(lower_open, upper_open, better, tuple(notes))
    return Interval((ends[0].value, ends[1].value), flags)


def _stands(profile: Profile, end: ProfilePoint, one_bowl: bool) -> bool:
    """Check an end that was solved for: no other valley may be as low there."""
    if (steep := profile.is_on_knife_edge(end)) or one_bowl:
        return not steep
    trial = Profile(profile.optimum, profile.name)  # If it fails, the walk starts afresh.
    trial.scouted = profile.scouted
    trial.points.append(end)
    lowest = trial.at(end.position, thorough=True)
    return lowest.nll > end.nll - 1e-3 and not is_rugged(trial, end, end.nll)


def better_optimum(profile: Profile) -> dict[str, float] | None:
    """The best parameters that the profile met, if they beat the fit's."""
    best = min(profile.points, key=lambda point: point.nll)
    if best.nll < profile.optimum.nll - _BETTER:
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
    doubt = {
        "rough": "the profile jumps there instead of rising through the cut-off",
        "rugged": "the likelihood there has several valleys, or one too narrow to follow",
    }
    if end.reason in doubt:
        return (
            f"The {side} limit for {name}, {end.value:.6g}, is uncertain: {doubt[end.reason]}. The "
            "true interval may be wider. Look at the profile, and bound the parameters at "
            "plausible values."
        )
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
