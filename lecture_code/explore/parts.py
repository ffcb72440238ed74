"""The parts from which an explorer is described.

A layer or a read-out is a function whose arguments are named after the sliders that move it.
With ``broadcasts=True`` it must also accept a 1-D array for each of them, and answer for
every element at once. That is what makes a table of many thousands of positions quick.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from lecture_code._arrays import Floats
from lecture_code.explore.style import BLUE


def steps(first: float, last: float, step: float) -> list[float]:
    """Evenly spaced slider values that include both ends, free of rounding dust.

    Examples
    --------
    >>> steps(0.1, 0.3, 0.1)
    [0.1, 0.2, 0.3]
    """
    count = round((last - first) / step) + 1
    return [round(first + position * step, 10) for position in range(count)]


@dataclass(frozen=True)
class Slider:
    """One control. Its values are numbers or words; ``_{...}`` in a label is a subscript."""

    name: str
    label: str
    values: Sequence[Any]
    start: Any
    format: str = "g"

    def __post_init__(self) -> None:
        if len(self.values) < 2:
            raise ValueError(f"Slider {self.name!r} needs at least two values.")
        if self.text(self.values[self.position(self.start)]) != self.text(self.start):
            raise ValueError(f"Slider {self.name!r} starts at {self.start}, which is not a stop.")

    def position(self, value: Any) -> int:
        """The number of the stop nearest to `value`."""
        if isinstance(value, str):
            return list(self.values).index(value)
        return int(np.argmin(np.abs(np.asarray(self.values) - value)))

    def text(self, value: Any) -> str:
        """`value` as the reader sees it."""
        return value if isinstance(value, str) else format(value, self.format)


@dataclass(frozen=True)
class Moving:
    """Something computed from the sliders."""

    compute: Callable[..., Any]
    _: KW_ONLY
    label: str = ""
    broadcasts: bool = False

    @cached_property
    def depends_on(self) -> tuple[str, ...]:
        """The names of the sliders that move it."""
        parameters = inspect.signature(self.compute).parameters.values()
        return tuple(each.name for each in parameters if each.default is each.empty)

    def at(self, values: Mapping[str, Any]) -> Any:
        """Its value at these slider values."""
        return self.compute(**{name: values[name] for name in self.depends_on})


@dataclass(frozen=True, kw_only=True)
class Layer(Moving):
    """A shape on a panel. `compute` returns ``x, y`` in the axes' units; NaN lifts the pen.

    `size` is the width of a line or the radius of a marker, in points. A layer with a
    `label` is listed in the key under its panel.
    """

    kind: Literal["line", "dashed", "area", "dots", "rings", "crosses"] = "line"
    color: str = BLUE
    size: float | None = None
    opacity: float = 1.0

    def coordinates(self, values: Mapping[str, Any]) -> Floats:
        """Its points, as an array whose last axis holds x and y."""
        x, y = (np.atleast_1d(np.asarray(part, dtype=float)) for part in self.at(values))
        return np.stack(np.broadcast_arrays(x, y), axis=-1)


@dataclass(frozen=True, kw_only=True)
class Readout(Moving):
    """A number, or a few words, shown with the figure. `missing` stands in for NaN and inf."""

    format: str = ".3f"
    missing: str = "none"

    def text(self, value: Any) -> str:
        """`value` as the reader sees it."""
        if isinstance(value, str):
            return value
        return format(value, self.format) if np.isfinite(value) else self.missing


@dataclass(frozen=True)
class Panel:
    """One pair of axes. `background` sets their limits and labels, and draws what never moves."""

    background: Callable[[Axes], Any]
    layers: Sequence[Layer]
    alt: str
