"""Call a reader's own function safely, with the parameters that it names."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np

from lecture_code._arrays import Floats


def attempt(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Return ``function(**values)``, or NaN if the arithmetic is impossible. Bugs still raise."""
    try:
        return function(**values)
    except (ArithmeticError, ValueError):
        return math.nan
    except TypeError as error:
        # In plain Python a negative number to a fractional power is complex, and fails later.
        if "complex" in str(error):
            return math.nan
        raise


def attempt_number(function: Callable[..., Any], values: Mapping[str, Any]) -> float:
    """Like `attempt`, for a function that must give one number."""
    result = attempt(function, values)
    if isinstance(result, float):
        return result
    if result is None or np.size(result) != 1:
        given = "nothing" if result is None else f"{np.size(result)} numbers"
        raise ValueError(
            f"The function {getattr(function, '__name__', '')} must return one number, but it "
            f"returned {given}. Check that it ends with `return`, and sums over the observations."
        )
    return math.nan if np.iscomplexobj(result) else float(np.asarray(result).item())


def with_cause(message: str, function: Callable[..., Any], values: Mapping[str, Any]) -> ValueError:
    """An error with this message, and with whatever `attempt` hid at these values."""
    try:
        with np.errstate(all="ignore"):
            function(**values)
    except (ArithmeticError, ValueError, TypeError) as cause:
        error = ValueError(f"{message} The function raised {type(cause).__name__}: {cause}")
        error.__cause__ = cause
        return error
    return ValueError(message)


def one_at_a_time(function: Callable[..., Any], values: Mapping[str, Any]) -> Floats:
    """Apply a function of plain numbers to each element of the arrays in `values`."""
    arrays = dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))
    shape = np.broadcast_shapes(*{array.shape for array in arrays.values()})
    rows = ({name: float(array[at]) for name, array in arrays.items()} for at in np.ndindex(shape))
    return np.reshape([attempt_number(function, row) for row in rows], shape)


def elementwise(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Like `one_at_a_time`, but in one call if spot checks show that the function broadcasts."""
    if all(isinstance(value, float | int) for value in values.values()):
        return attempt_number(function, values)
    arrays = dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))
    first = next(iter(arrays.values()))
    if first.size > 3:
        spots = [0, first.size // 2, first.size - 1]
        expected = one_at_a_time(function, {name: a.flat[spots] for name, a in arrays.items()})
        try:
            result = np.asarray(function(**{name: a.copy() for name, a in arrays.items()}), float)
        except Exception:  # It has just worked on plain numbers, so it is the arrays it dislikes.
            return one_at_a_time(function, arrays)
        if result.shape == first.shape and np.allclose(result.flat[spots], expected, 1e-9, 0):
            return result
    return one_at_a_time(function, arrays)


def argument_names(function: Callable[..., Any], offered: Iterable[str]) -> list[str]:
    """List the names to pass: those it requires, and those it accepts of the ones `offered`."""
    offered = list(offered)
    arguments = _arguments(function)
    named = [
        argument.name
        for argument in arguments
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
        and (argument.default is argument.empty or argument.name in offered)
    ]
    if any(argument.kind is argument.VAR_KEYWORD for argument in arguments):
        return list(dict.fromkeys(named + offered))
    return named


def _arguments(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Reading a signature is slow, so a method's is read once for all the objects of its class."""
    if inspect.ismethod(function):
        return [*_signature(function.__func__).parameters.values()][1:]
    return [*inspect.signature(function).parameters.values()]


_signature = cache(inspect.signature)
