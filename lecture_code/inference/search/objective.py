"""A problem as an optimiser sees it: a function of one vector, free of units."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.calling import attempt, attempt_number
from lecture_code.inference.problem import Problem, Values
from lecture_code.inference.search.budget import Budget

# A positive parameter is followed to this multiple of its start, or this fraction, and no further.
FURTHEST = 1e9


class Objective:
    """The nll as a function of ``z``: each parameter over its size, or the log of that.

    Parameters
    ----------
    around
        Values that set each parameter's size.
    held
        Parameters to hold still, as a profile does.
    released
        Parameters to search for, although they have a closed form.
    pull
        A function of the parameters. Half its square is added to the nll.
    noise
        The size of a typical residual, which puts `pull` on the residuals' scale.
    budget
        Charged for each evaluation. Descents give up once it is spent.
    """

    fineness = 1e-6  # The shortest step in z whose effect stands clear of rounding error.
    _latest_nll: tuple[bytes | None, float] = (None, math.inf)

    def __init__(
        self,
        problem: Problem,
        around: Values,
        held: Values | None = None,
        released: Sequence[str] = (),
        pull: Callable[[Mapping[str, Any]], Any] | None = None,
        noise: float = 1.0,
        budget: Budget | None = None,
    ) -> None:
        self.problem, self.pull, self.noise = problem, pull, noise
        self.budget = budget or Budget()
        self.held = {**problem.fixed, **(held or {})}
        self.names = [name for name in (*problem.start, *released) if name not in self.held]
        self.has_residuals = problem.residuals is not None and not released
        self.has_gradient = problem.gradient is not None
        self.logged = np.array([name in problem.positive for name in self.names], dtype=bool)

        start = np.array([problem.start.get(name, around[name]) for name in self.names])
        size = np.maximum(np.abs([around[name] for name in self.names]), 1e-3 * np.abs(start))
        self.size = np.where(self.logged, start, np.where(size > 0, size, 1.0))
        self._limits = np.reshape([problem.limits(name) for name in self.names], (-1, 2)).T
        lower, upper = self._scaled(self._limits)
        reach = np.where(self.logged, math.log(FURTHEST), np.inf)
        self.lower, self.upper = np.maximum(lower, -reach), np.minimum(upper, reach)
        self._each = list(
            zip(self.names, self.logged.tolist(), self.size.tolist(), *self._limits.tolist(),
                self.lower.tolist(), self.upper.tolist(), strict=True)
        )  # fmt: skip

    def _scaled(self, natural: Floats) -> Floats:
        ratio = natural / self.size
        return np.where(self.logged, np.log(np.maximum(ratio, 1e-300)), ratio)

    def vector(self, values: Mapping[str, Any]) -> Floats:
        """Turn parameters into ``z``, inside the bounds. Arrays give one row for each element."""
        natural = np.array([values[name] for name in self.names], dtype=float).T
        return self.inside(self._scaled(natural))

    def inside(self, z: Floats) -> Floats:
        """The nearest point that the bounds allow."""
        return np.minimum(np.maximum(z, self.lower), self.upper)

    def values(self, z: Floats) -> dict[str, Any]:
        """Turn ``z``, or rows of it, back into parameters by name."""
        values: dict[str, Any] = dict(self.held)
        if z.ndim > 1:
            z = self.inside(z)
            natural = np.clip(np.where(self.logged, np.exp(z), z) * self.size, *self._limits)
            return values | {name: natural[..., i] for i, name in enumerate(self.names)}
        # For a single point, plain Python is several times faster than numpy.
        for x, (name, logged, size, least, most, lower, upper) in zip(
            z.tolist(), self._each, strict=True
        ):
            x = lower if x < lower else upper if x > upper else x
            x = size * (math.exp(x) if logged else x)
            values[name] = least if x < least else most if x > most else x
        return values

    def __call__(self, z: Floats) -> float:
        """The nll at the nearest allowed point, or inf if that is impossible."""
        if (key := z.tobytes()) != self._latest_nll[0]:  # One step often asks what the last did.
            self.budget.left -= 1
            values = self.values(z)
            nll = attempt_number(self.problem.nll, values)
            if self.pull and math.isfinite(nll):
                nll += np.square(self.pull(values)) / 2
            self._latest_nll = key, float(nll) if math.isfinite(nll) else math.inf
        return self._latest_nll[1]

    def many(self, rows: Floats) -> Floats:
        """The nll at each row."""
        if not self.problem.vectorised or len(rows) < 5 or not self.names:
            return np.array([self(z) for z in rows])
        self.budget.left -= len(rows)
        values = self.values(rows)
        nll = self.problem.evaluate(
            {n: v for n, v in values.items() if n not in self.problem.fixed}
        )
        if self.pull:
            nll = nll + self.pull(values) ** 2 / 2
        return np.where(np.isfinite(nll), nll, np.inf)

    def residuals(self, z: Floats) -> Floats:
        """The residuals at one point, with the pull as one more. NaN marks an impossible point."""
        assert self.problem.residuals is not None
        self.budget.left -= 1
        values = self.values(z)
        residuals = np.atleast_1d(attempt(self.problem.residuals, values))
        return np.append(residuals, self.noise * self.pull(values)) if self.pull else residuals

    def is_exact(self, z: Floats) -> bool:
        """Whether the model passes through every observation, to within rounding."""
        data = self.problem.observations
        if data is None or not self.has_residuals:
            return False
        size = 1.0 if data.log_scale else np.nanmax(np.abs(data.observed))
        return bool(np.abs(self.residuals(z)).max() <= 1e-10 * size)

    def gradient(self, z: Floats) -> Floats:
        """The problem's own gradient with respect to ``z``, and differences for any it omits."""
        assert self.problem.gradient is not None
        values = self.values(z)
        slopes = self.problem.gradient(**values)
        gradient = np.array([slopes.get(name, 0.0) for name in self.names]) * self.stretch(z)
        for i in (i for i, name in enumerate(self.names) if name not in slopes):
            step = 1e-5 * np.eye(z.size)[i]
            up, down = (attempt_number(self.problem.nll, self.values(z + s)) for s in (step, -step))
            gradient[i] = (up - down) / 2e-5
        if self.pull:
            steps = 1e-6 * np.eye(z.size)
            change = self.pull(self.values(z + steps)) - self.pull(self.values(z - steps))
            gradient += self.pull(values) * change / 2e-6
        return gradient

    def stretch(self, z: Floats) -> Floats:
        """How far each parameter moves for a unit change in ``z``."""
        return self.size * np.exp(np.where(self.logged, z, 0.0))

    def pinned(self, z: Floats) -> np.ndarray:
        """Mark the parameters that are on a bound, and would fit no better just inside it."""
        inward = (z <= self.lower).astype(float) - (z >= self.upper)
        pinned = inward != 0
        for i in pinned.nonzero()[0]:
            nudged = np.tile(z, (8, 1))
            nudged[1:, i] += inward[i] * np.logspace(-7, -1, 7)
            nll = self.many(nudged)
            pinned[i] = nll[1:].min() >= nll[0] - 1e-12 * (1 + abs(nll[0]))
        return pinned
