"""The description of a fitting problem, which analyses build and the engine solves."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.calling import (
    argument_names,
    attempt_number,
    elementwise,
    one_at_a_time,
)

Values: TypeAlias = Mapping[str, float]
Bounds: TypeAlias = Mapping[str, tuple[float | None, float | None]]
Derived: TypeAlias = Mapping[str, Callable[..., Any]]

_NUMBERS_A_CALL = 200_000  # Bounds memory, and keeps the arrays in the processor's cache.
_READ_ONLY = ("start", "fixed", "bounds", "derived")


@dataclass(frozen=True, kw_only=True, eq=False)
class Observations:
    """The data behind a likelihood. See docs/writing-an-analysis.md."""

    x: Any
    observed: Floats
    predict: Callable[..., Floats]
    x_label: str = "x"
    y_label: str = "y"
    log_scale: bool = False
    series: np.ndarray | None = None
    spread: Callable[..., Floats] | None = None
    curve: Callable[..., Floats] | None = None
    simulate: Callable[..., Floats] | None = None
    rebuild: "Callable[[Floats], Problem] | None" = None
    redraw: "Callable[..., Problem] | None" = None
    years: Floats | None = None
    history: Callable[..., Mapping[str, Floats]] | None = None
    until: "Callable[[float], Problem] | None" = None
    status: str | None = None
    inputs: Collection[str] = ()
    other_residuals: Callable[..., Mapping[str, tuple[Floats, Floats]]] | None = None
    guess_ahead: Callable[[Values], Values] | None = None

    def residuals(self, predicted: Floats) -> Floats:
        """Observed minus predicted, or the log of their ratio if errors multiply."""
        return np.log(self.observed / predicted) if self.log_scale else self.observed - predicted


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """A likelihood, its parameters and its data. See docs/writing-an-analysis.md.

    Examples
    --------
    >>> problem = Problem(nll=lambda a: (a - 3) ** 2, start={"a": 1.0})
    >>> problem.evaluate({"a": [2.0, 3.0]})
    array([1., 0.])
    """

    nll: Callable[..., Any]
    start: Values
    other_starts: Sequence[Values] | None = None
    scouted: Mapping[str, Floats] | None = None
    fixed: Values = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    positive: Collection[str] = ()
    closed_form: Sequence[str] = ()
    solve: Callable[..., Mapping[str, Any]] | None = None
    scatter: str | None = None
    derived: Derived = field(default_factory=dict)
    replaceable: Collection[str] = ()
    readers_own: Collection[str] = ()
    vectorised: bool = False
    gradient: Callable[..., Values] | None = None
    residuals: Callable[..., Floats] | None = None
    margin: Callable[..., float] | None = None
    smoothed: Callable[[Values], Callable[..., Any]] | None = None
    terms: Callable[..., Values] | None = None
    weights: Values = field(default_factory=dict)
    cautions: Callable[[Values], list[str]] | None = None
    advice: str = (
        "Fix a parameter at a value known from elsewhere, or use a simpler model. "
        "If the start was a wild guess, try another first."
    )
    observations: Observations | None = None
    n_observations: int | None = None
    likelihood: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    headline: str | None = None
    title: str = "Maximum likelihood fit"

    def __post_init__(self) -> None:
        # Read-only copies, so that nothing can change a problem after it has been fitted.
        for name in _READ_ONLY:
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))
        if self.n_observations is None and self.observations is not None:
            present = ~np.isnan(self.observations.observed)
            object.__setattr__(self, "n_observations", int(present.sum(axis=-1).max()))

    def __getstate__(self) -> dict[str, Any]:
        # Python cannot pickle a read-only dict.
        return vars(self) | {name: dict(getattr(self, name)) for name in _READ_ONLY}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def with_data(self, new: "Problem") -> "Problem":
        """Carry this problem's starts and options to one from `rebuild` or `until`."""
        parameters = {*new.estimated, *new.fixed}

        def kept(by_name: Mapping[str, Any]) -> dict[str, Any]:
            return {name: value for name, value in by_name.items() if name in parameters}

        others = self.other_starts
        return replace(
            new,
            start=kept(self.start),
            other_starts=None if others is None else [kept(start) for start in others],
            fixed=kept(self.fixed),
            bounds=kept(self.bounds),
            positive=self.positive,
            closed_form=[name for name in self.closed_form if name in parameters],
            gradient=self.gradient and new.gradient,
            residuals=self.residuals and new.residuals,
            derived={
                name: function if name in self.readers_own else new.derived.get(name, function)
                for name, function in self.derived.items()
            },
            readers_own=self.readers_own,
            title=self.title,
        )

    @property
    def estimated(self) -> list[str]:
        """The parameters that count in AIC: those searched for, then those with a closed form."""
        return [*self.start, *self.closed_form]

    @property
    def batch_size(self) -> int:
        """How many sets of parameters to evaluate in one call."""
        return max(1, min(1000, _NUMBERS_A_CALL // (self.n_observations or 100)))

    def limits(self, name: str) -> tuple[float, float]:
        """The lowest and highest values allowed."""
        lower, upper = self.bounds.get(name, (-np.inf, np.inf))
        return (max(lower, 0.0) if name in self.positive else lower), upper

    def evaluate(self, values: Mapping[str, Any]) -> Floats:
        """The nll at numbers or arrays: inf where they are impossible or out of bounds.

        Fixed parameters are filled in. Those with a closed form are solved unless given.
        """
        arrays = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in values.values()))
        flat = {name: array.ravel() for name, array in zip(values, arrays, strict=True)}
        allowed = np.ones(arrays[0].size if arrays else 1, dtype=bool)
        for name, array in flat.items():
            lower, upper = self.limits(name)
            allowed &= (array >= lower) & (array <= upper)
        nll = np.full(allowed.size, np.inf)
        rows = np.flatnonzero(allowed)
        with np.errstate(all="ignore"):
            for first in range(0, rows.size, self.batch_size):
                batch = rows[first : first + self.batch_size]
                given = {**self.fixed, **{name: array[batch] for name, array in flat.items()}}
                nll[batch] = (
                    self.nll(**given) if self.vectorised else one_at_a_time(self.nll, given)
                )
        return np.where(np.isfinite(nll), nll, np.inf).reshape(arrays[0].shape if arrays else ())

    def nll_at(self, values: Values) -> float:
        """A quick `evaluate` for one point that is known to be within the bounds."""
        nll = attempt_number(self.nll, {**self.fixed, **values})
        return float(nll) if math.isfinite(nll) else math.inf

    def parameters(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Add the fixed parameters to `values`, and solve any with a closed form not given."""
        given = {**self.fixed, **values}
        missing = [name for name in self.closed_form if name not in given]
        if missing and (solve := self.solve):
            with np.errstate(all="ignore"):
                if self.vectorised or not any(np.ndim(value) for value in given.values()):
                    solved = solve(**given)
                else:
                    solved = {
                        name: one_at_a_time(lambda _name=name, **v: solve(**v)[_name], given)
                        for name in missing
                    }
            given |= {n: solved[n] if np.ndim(solved[n]) else float(solved[n]) for n in missing}
        return given

    def quantities(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter and derived quantity, at numbers or arrays."""
        known = self.parameters(values)
        with np.errstate(all="ignore"):
            for name in self.derived:
                known[name] = self.derive(name, known)
        return known

    def derive(self, name: str, known: Mapping[str, Any]) -> Any:
        """One derived quantity, from the parameters that it needs."""
        arguments = {n: known[n] if n in known else self.derive(n, known) for n in self.needs[name]}
        return elementwise(self.derived[name], arguments)

    def scatter_at(self, parameters: Mapping[str, Any]) -> Floats | None:
        """Each observation's sd, on the log scale if errors multiply; or the Laplace's scale."""
        data = self.observations
        if data is None or not (data.spread or self.scatter):
            return None
        each = np.zeros(data.observed.shape[-1])
        if data.spread:
            return each + data.spread(**parameters)
        scale = np.asarray(parameters[str(self.scatter)])[..., None]
        return each + (scale**-0.5 if self.likelihood == "gamma" else scale)

    def depends_on(self, name: str, parameter: str) -> bool:
        """Whether a derived quantity needs a parameter, directly or through another."""
        needs = self.needs.get(name, [])
        return parameter in needs or any(self.depends_on(need, parameter) for need in needs)

    @cached_property
    def needs(self) -> dict[str, list[str]]:
        """The arguments of each derived quantity: parameters, or quantities listed before it."""
        needs: dict[str, list[str]] = {}
        for name, function in self.derived.items():
            needs[name] = argument_names(function, [*self.estimated, *self.fixed, *needs])
        return needs
