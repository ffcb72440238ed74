"""The profile likelihood: the best fit that is possible at each value of one quantity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.problem import Values
from lecture_code.inference.search.budget import Budget
from lecture_code.inference.search.descent import FEW, descend
from lecture_code.inference.search.edge import KNIFE_EDGE, along_edge, keep_margin
from lecture_code.inference.search.minima import Point, nearest_feasible
from lecture_code.inference.search.objective import Objective
from lecture_code.inference.search.optimum import Optimum
from lecture_code.inference.uncertainty.scouting import Scouted

_STIFFNESS = (15, 300, 5000)  # The spring's give is a step divided by each of these in turn.


@dataclass(frozen=True)
class ProfilePoint(Point):
    """A point of a profile, and the position of the profiled quantity there."""

    position: float


class Profile:
    """Finds points of one quantity's profile, each from those already found nearby.

    A position is the quantity's log if it must be positive. Otherwise it is its inverse sinh,
    which is like a log for large values but passes smoothly through zero.

    A parameter is simply held. A derived quantity cannot be, so it is pulled towards its target
    by a stiff spring. Wherever it lands, nothing else with that value fits better, so the
    result is an exact point of the profile.
    """

    def __init__(self, optimum: Optimum, name: str) -> None:
        self.optimum, self.name, self.problem = optimum, name, optimum.problem
        self.is_derived = name in self.problem.derived
        self.logged = name in self.problem.positive
        self.released = [n for n in self.problem.closed_form if self.problem.depends_on(name, n)]

        estimate, error = optimum.quantities[name], optimum.standard_error(name)
        at_start = abs(self.problem.quantities(self.problem.start)[name])
        size = float(np.fmax(abs(estimate), error)) or 1.0
        self.usual = at_start if 0 < at_start < math.inf else size
        self._unit = max(min(size, self.usual), 1e-15 * self.usual)
        self.centre = float(self.position(estimate))
        # The natural length of a step is the standard error, if there is one and it is short.
        step = error / (estimate if self.logged else math.hypot(estimate, self._unit))
        self.step = min(step, 0.25) if step > 1e-13 else 0.1

        self.points = [ProfilePoint(optimum.parameters, optimum.nll, self.centre)]
        self.ceiling = math.inf  # Higher points are not kept, as they may lie in another valley.
        self.floors: list[float] = []  # Where each descent ended, in the latest thorough search.
        self.budget = Budget(0)
        self.renew_budget()

    def renew_budget(self, share: float = 1.0) -> None:
        """Allow the work for one end of an interval. Only a knife edge comes near to using it."""
        k = max(2, len(self.problem.start))
        allowance = 8000 * k if self.problem.margin else 20_000 * k * k
        self.budget.left = max(self.budget.left, share * allowance)

    def position(self, value: Any) -> Any:
        """Where a value lies along the profile."""
        return np.log(value) if self.logged else np.arcsinh(value / self._unit)

    def value(self, position: float) -> float:
        """The value at a position."""
        return float(np.exp(position) if self.logged else self._unit * np.sinh(position))

    def locate(self, point: Point) -> ProfilePoint:
        """Find the position of a point that was reached some other way."""
        values = self.problem.parameters(point.values)
        return ProfilePoint(values, point.nll, float(self.landing(values)))

    def at(self, target: float, thorough: bool = False) -> ProfilePoint:
        """The best fit at `target`. If `thorough`, also look for it far from the known points."""
        near = sorted(self.points, key=lambda point: (abs(point.position - target), point.nll))
        objective = self._objective(target, near[0].values, _STIFFNESS[0])
        starts = self._starts_nearby(objective, near, target)
        found = [descend(objective, z, self._axes(objective)) for z in starts]
        if thorough and 0 < len(objective.names) <= FEW:
            followed = min(map(objective, found), default=math.inf)
            afar = sorted(self._starts_afar(objective, near[0], target), key=objective)
            found += [descend(objective, z) for z in afar if not self.budget.spent]
            self.floors = sorted(map(objective, found))
            lowest = min(self.floors, default=math.inf)
            if lowest < followed - 0.01:  # Forget the higher valley, or we would stray back to it.
                self.points[1:] = [point for point in self.points[1:] if point.nll < lowest]
        if not found:
            return ProfilePoint({}, math.inf, target)

        values = objective.values(min(found, key=objective))
        # Where the profile is steep it stretches the spring, so change to a stiffer one.
        for used, stiffer in zip(_STIFFNESS, _STIFFNESS[1:], strict=False):
            if self.is_derived and abs(self.landing(values) - target) > self.step / used / 3:
                objective = self._objective(target, values, stiffer)
                z = descend(objective, objective.vector(values), self._axes(objective))
                values = objective.values(z)
        point = self.locate(Point(values, self.problem.nll_at(values)))
        if point.nll < self.ceiling + 0.01:
            self.points.append(point)
        return point

    def is_on_knife_edge(self, point: Point) -> bool:
        """Whether a point is so near the impossible that descents there are slow and unsure."""
        if self.problem.margin is None or point.nll == math.inf:
            return False
        objective = Objective(self.problem, point.values)
        return along_edge(objective, objective.vector(point.values), KNIFE_EDGE) is not None

    def exactly_at(self, target: float) -> ProfilePoint:
        """Like `at`, but aim off until a derived quantity lands on the target itself."""
        aim = target
        self.renew_budget()
        for turn in range(5):
            point = self.at(aim, thorough=turn == 0)
            miss = target - point.position
            if not 1e-5 < abs(miss) / self.step < 0.1:
                break
            aim += miss
        return point if abs(miss) < 1e-2 * self.step else ProfilePoint({}, math.inf, target)

    def landing(self, values: Mapping[str, Any]) -> Any:
        """The quantity's position at these parameters."""
        value = self.problem.derive(self.name, values) if self.is_derived else values[self.name]
        return self.position(value)

    def _objective(self, target: float, around: Values, stiffness: float) -> Objective:
        if not self.is_derived:
            lower, upper = self.problem.limits(self.name)
            held = {self.name: min(max(self.value(target), lower), upper)}
            return Objective(self.problem, around, held, budget=self.budget)
        return Objective(
            self.problem,
            around,
            released=self.released,
            pull=lambda values: (self.landing(values) - target) * stiffness / self.step,
            noise=self.optimum.noise,
            budget=self.budget,
        )

    def _starts_nearby(
        self, objective: Objective, near: Sequence[ProfilePoint], target: float
    ) -> list[Floats]:
        """The best of a few guesses at where the valley is heading, or none if all else fails."""
        first, value = objective.vector(near[0].values), np.float64(self.value(near[0].position))
        gap, change = target - near[0].position, self.value(target) - value
        apart = [p for p in near if abs(p.position - near[0].position) > abs(gap) / 100]
        if apart:  # Follow the line through two points: straight, or bent like a power law.
            second, other = objective.vector(apart[0].values), self.value(apart[0].position)
            straight = first + (second - first) * change / (other - value)
            power = np.log(self.value(target) / value) / np.log(other / value)
            bent = np.where(
                objective.logged,
                first + power * (second - first),
                first * (second / first) ** power,
            )
            guesses = [first, straight, np.where(np.isfinite(bent), bent, straight)]
        else:  # Follow the correlations with the profiled quantity.
            slopes = self.optimum.regression(self.name, objective.names)
            guesses = [first, first + slopes * change / objective.stretch(first)]
        best = min((objective.inside(z) for z in guesses), key=objective)
        if objective(best) > near[0].nll + 2:
            best = min(best, keep_margin(objective, best, near[0].values), key=objective)
        if objective(best) < math.inf:
            return [best]
        return nearest_feasible(objective, first)

    def _starts_afar(self, objective: Objective, near: Point, target: float) -> list[Floats]:
        starts = []
        beyond = self.scouted.best_beyond(self.value(target), target - self.centre)
        for values in [*self._landmarks, *(point.values for point in beyond)]:
            z = objective.vector({**near.values, **values})
            starts.append(min(z, keep_margin(objective, z, values), key=objective))
        return [z for z in starts if objective(z) < math.inf]

    @cached_property
    def scouted(self) -> Scouted:
        """The analysis's own map of the likelihood."""
        return Scouted(self.problem, self.name)

    @cached_property
    def _landmarks(self) -> list[Values]:
        """Places from which another valley might be reached."""
        points = [*self.optimum.rivals, *self.scouted.extremes(self.optimum.nll + 3)]
        if self.problem.scouted:
            return [point.values for point in points if point.nll < self.optimum.nll + 5]
        return [self.problem.start, *(self.problem.other_starts or ()), *(p.values for p in points)]

    def _axes(self, objective: Objective) -> Floats | None:
        """The fit's own covariance, given this quantity."""
        give = 1 / _STIFFNESS[0] if self.is_derived else 0.0
        return self.optimum.axes(objective, self.name, give)
