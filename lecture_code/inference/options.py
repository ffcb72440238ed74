"""Check a reader's start, fixed, bounds and derived, and apply them to a problem."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from lecture_code._names import suggest
from lecture_code.inference.calling import argument_names
from lecture_code.inference.problem import Bounds, Derived, Problem, Values


def named_numbers(values: Values | None, option: str) -> dict[str, float]:
    """Check that an option is a dict of finite numbers."""
    numbers = {}
    for name, value in _as_dict(values, option, "{'r': 0.4}").items():
        numbers[name] = _as_number(value)
        if not math.isfinite(numbers[name]):
            raise ValueError(f"`{option}` gives {name} as {value!r}. It must be a finite number.")
    return numbers


def check_names(names: Collection[str], known: Collection[str], where: str) -> None:
    """Refuse any name that is not a known parameter."""
    for name in names:
        if name not in known:
            raise ValueError(f"{where} names {name!r}, which is unknown. {suggest(name, known)}")


def check_level(level: float) -> None:
    """Refuse a confidence level that is not a fraction."""
    if not (isinstance(level, Real) and 0 < level < 1):
        raise ValueError(f"`level` must be between 0 and 1, such as 0.95, not {level!r}.")


def check_count(option: str, value: Any, least: int = 1) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"`{option}` must be a whole number of at least {least}, not {value!r}.")


def check_signature(
    function: Callable[..., Any], names: Collection[str], where: str = "`start` or `fixed`"
) -> None:
    """Check that `names`, which the reader gave in `where`, are just what the function takes."""
    wanted = argument_names(function, names)
    check_names(names, wanted, where)
    if missing := [name for name in wanted if name not in names]:
        raise ValueError(f"The function also needs {', '.join(missing)}. Give each in {where}.")


def with_options(
    problem: Problem,
    fixed: Values | None = None,
    bounds: Bounds | None = None,
    derived: Derived | None = None,
) -> Problem:
    """Return the problem with a reader's options added to its own."""
    fixed, limits = named_numbers(fixed, "fixed"), checked_bounds(bounds)
    parameters = [*problem.estimated, *problem.fixed]
    check_names(fixed, parameters, "`fixed`")
    check_names(limits, parameters, "`bounds`")
    for name, value in fixed.items():
        lower, upper = limits.get(name, (-math.inf, math.inf))
        if not lower <= value <= upper:
            raise ValueError(f"{name} is fixed at {value:g}, outside its bounds.")
        if name in problem.positive and value <= 0:
            raise ValueError(f"{name} is fixed at {value:g}, but it must be above zero.")
    for name, (_, upper) in limits.items():
        if name in problem.positive and upper <= 0:
            raise ValueError(f"The upper bound of {name} is {upper:g}. It must be above zero.")

    # A closed form knows nothing of bounds, so a bounded parameter joins the search.
    released = [name for name in problem.closed_form if name in limits and name not in fixed]
    for name in released:  # Its own range still holds: a variance cannot be negative.
        (lower, upper), (least, most) = limits[name], problem.limits(name)
        limits[name] = max(lower, least), min(upper, most)
        if not limits[name][0] < limits[name][1]:
            raise ValueError(f"The bounds of {name} must overlap its range, {least:g} to {most:g}.")
    limits = {
        name: pair for name, pair in {**problem.bounds, **limits}.items() if name not in fixed
    }

    def adjusted(start: Values) -> dict[str, float]:
        start = problem.parameters({**start, **fixed}) if released else start
        inside = {}
        for name in (*problem.start, *released):
            if name not in fixed:
                lower, upper = limits.get(name, (-math.inf, math.inf))
                value = start[name] if math.isfinite(start[name]) else 1.0
                inside[name] = min(max(value, lower), upper)
        return inside

    # A name that a later edition added gives way to a reader's own use of it.
    theirs = _checked_derived(derived, {*parameters, *problem.derived} - {*problem.replaceable})
    ours = {name: function for name, function in problem.derived.items() if name not in theirs}
    others = problem.other_starts
    # Residuals say nothing of the scatter, so they cannot search for it.
    least_squares_will_do = not released or problem.scatter not in (None, *released)
    problem = replace(
        problem,
        start=adjusted(problem.start),
        other_starts=None if others is None or released else [adjusted(s) for s in others],
        scouted=None,
        fixed={**problem.fixed, **fixed},
        bounds=limits,
        closed_form=[name for name in problem.closed_form if name not in (*fixed, *released)],
        residuals=problem.residuals if least_squares_will_do else None,
        derived={**ours, **theirs},
        readers_own=[*problem.readers_own, *theirs],
        positive={*problem.positive} - {*theirs},
    )
    if derived:  # Only a reader's own functions can name something unknown.
        known = list(parameters)
        for name, needs in problem.needs.items():
            check_names(needs, known, f"The function for {name}")
            known.append(name)
    return problem


def checked_bounds(bounds: Bounds | None) -> dict[str, tuple[float, float]]:
    """Check each pair of bounds, and turn None into an infinite one."""
    pairs = {}
    for name, pair in _as_dict(bounds, "bounds", "{'r': (0, 2)}").items():
        try:
            lower, upper = pair
        except (TypeError, ValueError):
            raise ValueError(f"The bounds of {name} must be a pair, (lower, upper).") from None
        pairs[name] = (
            -math.inf if lower is None else _as_number(lower),
            math.inf if upper is None else _as_number(upper),
        )
        if not pairs[name][0] < pairs[name][1]:
            raise ValueError(
                f"The bounds of {name} are {pair}. They must be numbers or None, with the lower "
                "below the upper. To hold a parameter at one value, use `fixed`."
            )
    return pairs


def check_start_in_bounds(start: Values, bounds: Bounds | None) -> None:
    """Refuse a reader's start that contradicts their own bounds."""
    for name, (lower, upper) in checked_bounds(bounds).items():
        if name in start and not lower <= start[name] <= upper:
            raise ValueError(
                f"The start of {name}, {start[name]:g}, is outside its bounds, "
                f"{lower:g} to {upper:g}."
            )


def _checked_derived(derived: Derived | None, taken: Collection[str]) -> Derived:
    functions = _as_dict(derived, "derived", "{'MSY': lambda r, K: r * K / 4}")
    for name, function in functions.items():
        if name in taken or name == "nll":
            raise ValueError(f"The name {name!r} in `derived` is already in use. Choose another.")
        if not callable(function):
            raise ValueError(f"`derived` must give a function for {name}, not {function!r}.")
    return functions


def _as_dict(option: Mapping[str, Any] | None, name: str, example: str) -> dict[str, Any]:
    if option is not None and not hasattr(option, "keys"):
        raise ValueError(f"`{name}` must be a dict by name, such as {example}.")
    return {} if option is None else dict(option)


def _as_number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def with_start(problem: Problem, start: Values | None) -> Problem:
    """Add a reader's start, which may name only some parameters, to the automatic ones."""
    start = named_numbers(start, "start")
    if not start:
        return problem
    check_names(start, [*problem.estimated, *problem.fixed], "`start`")
    for name, value in start.items():
        if name in problem.positive and value <= 0:
            raise ValueError(f"The start of {name} is {value:g}, but it must be above zero.")
    theirs = {name: start.get(name, value) for name, value in problem.start.items()}
    return replace(problem, other_starts=[*(problem.other_starts or ()), theirs])
