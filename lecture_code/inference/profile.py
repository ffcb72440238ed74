"""The profile likelihood: the best fit that is possible at each value of one quantity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.descent import FEW, descend
from lecture_code.inference.edge import keep_margin
from lecture_code.inference.objective import Objective
from lecture_code.inference.optimum import Optimum
from lecture_code.inference.problem import Values
from lecture_code.inference.search import Point, nearest_feasible


@dataclass(frozen=True)
class ProfilePoint(Point):
    """A point of a profile, and the position of the profiled quantity there."""

    position: float


class Profile:
    """Finds points of one quantity's profile, each from those already found nearby.

    A position is the quantity's log if it must be positive, and otherwise its value.

    A parameter is simply held. A derived quantity cannot be, so it is pulled towards its target
    by a stiff spring. Wherever it lands, nothing else with that value fits better, so the
    result is an exact point of the profile.
    """

    def __init__(self, optimum: Optimum, name: str) -> None:
        self.optimum, self.name, self.problem = optimum, name, optimum.problem
        self.is_derived = name in self.problem.derived
        self.logged = name in self.problem.positive
        estimate = optimum.quantities[name]
        self.centre = float(self.position(estimate))
        self.released = [n for n in self.problem.closed_form if self._depends_on(name, n)]
        self.points = [ProfilePoint(optimum.parameters, optimum.nll, self.centre)]
        self.ceiling = (
            math.inf
        )  # Points above this are not kept, as they may lie in another valley.

        # The natural length of a step is the standard error, if there is a believable one.
        size = 1.0 if self.logged else abs(estimate) or 1.0
        error = optimum.standard_errors[name] / (estimate if self.logged else 1.0)
        self.step = error if error > 1e-12 * size else size / 10
        if self.logged or not optimum.is_bowl:
            self.step = min(self.step, size / 4)

    def _depends_on(self, name: str, parameter: str) -> bool:
        needs = self.problem.needs.get(name, [])
        return parameter in needs or any(self._depends_on(need, parameter) for need in needs)

    def position(self, value: Any) -> Any:
        """Where a value lies along the profile."""
        return np.log(value) if self.logged else value

    def value(self, position: float) -> float:
        """The value at a position."""
        return float(np.exp(position) if self.logged else position)

    def locate(self, point: Point) -> ProfilePoint:
        """Find the position of a point that was reached some other way."""
        position = float(self.position(self.problem.quantities(point.values)[self.name]))
        return ProfilePoint(self.problem.parameters(point.values), point.nll, position)

    def at(self, target: float, thorough: bool = False) -> ProfilePoint:
        """The best fit at `target`. If `thorough`, also look for it far from the known points."""
        near = sorted(self.points, key=lambda point: (abs(point.position - target), point.nll))
        objective = self._objective(target, near[0].values)
        guesses = self._guesses(objective, near, target)
        if self.problem.margin and objective(guesses[-1]) > near[0].nll + 2:
            guesses = np.vstack([guesses, keep_margin(objective, guesses[-1], near[0].values)])
        nll = objective.many(guesses)
        starts = [guesses[nll.argmin()]]
        if nll.min() == np.inf:
            starts = nearest_feasible(objective, guesses[0], np.random.default_rng(0))
        found = [descend(objective, z, self._axes(objective)) for z in starts]
        if thorough and 0 < len(objective.names) <= FEW:
            followed = min(map(objective, found), default=math.inf)
            for start in self._other_starts:
                z = objective.vector({**near[0].values, **start})
                z = min(z, keep_margin(objective, z, start), key=objective)
                found += [descend(objective, z)] if objective(z) < math.inf else []
            lowest = min(map(objective, found), default=math.inf)
            if lowest < followed - 0.01:  # Forget the higher valley, or we would stray back to it.
                self.points[1:] = [point for point in self.points[1:] if point.nll < lowest]
        if not found:
            return ProfilePoint({}, math.inf, target)

        values = objective.values(min(found, key=objective))
        if self.is_derived and abs(self._landing(values) - target) > self._local_step(target) / 10:
            # The profile is steep here, and has stretched the spring. Use a stiffer one.
            objective = self._objective(target, values, stiffness=300)
            values = objective.values(descend(objective, objective.vector(values)))
        landed = self._landing(values) if self.is_derived else target
        nll_there = Objective(self.problem, values, held=values)(np.empty(0))
        point = ProfilePoint(self.problem.parameters(values), nll_there, float(landed))
        if nll_there < self.ceiling + 0.01:
            self.points.append(point)
        return point

    def exactly_at(self, target: float) -> ProfilePoint:
        """Like `at`, but aim off until a derived quantity lands on the target itself."""
        aim = target
        for turn in range(8):
            point = self.at(aim, thorough=turn == 0)
            miss = target - point.position
            if abs(miss) <= 1e-5 * self._local_step(target):
                return point
            aim += miss
        close = abs(miss) <= 1e-2 * self._local_step(target)
        return point if close else ProfilePoint({}, math.inf, target)

    def scouted(self, rise: float) -> list[Point]:
        """Of the scouted points within `rise` of the fit, the extremes in each parameter and in
        the profiled quantity."""
        cloud = self.problem.scouted
        if not cloud:
            return []
        nll = self.problem.evaluate(cloud)
        good = nll < self.optimum.nll + rise
        if not good.any():
            return []
        cloud, nll = {name: column[good] for name, column in cloud.items()}, nll[good]
        columns = [*cloud.values(), self.problem.quantities(cloud)[self.name]]
        rows = {
            int(i) for c in columns for sign in (1, -1) for i in np.lexsort([nll, sign * c])[:1]
        }
        return [Point({n: float(c[i]) for n, c in cloud.items()}, nll[i]) for i in sorted(rows)]

    @cached_property
    def _other_starts(self) -> list[Values]:
        points = [*self.optimum.rivals, *self.scouted(rise=3.0)]
        if self.problem.scouted:
            return [point.values for point in points if point.nll < self.optimum.nll + 5]
        return [self.problem.start, *(self.problem.other_starts or ()), *(p.values for p in points)]

    def _landing(self, values: Mapping[str, Any]) -> Any:
        return self.position(self.problem.derive(self.name, values))

    def _local_step(self, target: float) -> float:
        return self.step if self.logged else max(self.step, abs(target - self.centre) / 10)

    def _objective(self, target: float, around: Values, stiffness: float = 15) -> Objective:
        if not self.is_derived:
            lower, upper = self.problem.limits(self.name)
            held = {self.name: min(max(self.value(target), lower), upper)}
            return Objective(self.problem, around, held)
        slack = self._local_step(target) / stiffness
        return Objective(
            self.problem,
            around,
            released=self.released,
            pull=lambda values: (self._landing(values) - target) / slack,
            noise=self.optimum.noise,
        )

    def _guesses(self, objective: Objective, near: Sequence[ProfilePoint], target: float) -> Floats:
        """The nearest point, and where the line through the nearest two is heading."""
        first = objective.vector(near[0].values)
        gap = target - near[0].position
        for other in near[1:]:
            if abs(other.position - near[0].position) > abs(gap) / 100:
                second = objective.vector(other.values)
                share = gap / (other.position - near[0].position)
                straight = first + share * (second - first)
                # Parameters that trade off as a product follow a power law instead.
                ratio = np.float64(near[0].position)
                power = np.log(target / ratio) / np.log(other.position / ratio)
                bent = first * (second / first) ** (share if self.logged else power)
                bent = np.where(np.isfinite(bent) & ~objective.logged, bent, straight)
                return objective.inside(np.array([first, straight, bent]))
        # With one point only, follow the correlations with the profiled quantity.
        slopes = self.optimum.regression(self.name, objective.names)
        change = gap * (self.value(near[0].position) if self.logged else 1.0)
        return objective.inside(
            np.array([first, first + slopes * change / objective.stretch(first)])
        )

    def _axes(self, objective: Objective) -> Floats | None:
        """The fit's own covariance, given this quantity: a head start for a large problem."""
        if len(objective.names) <= FEW or not self.optimum.is_bowl:
            return None
        moves = self.optimum.moves
        stretch = objective.stretch(objective.vector(self.optimum.parameters))
        axes = np.array([moves[name] for name in objective.names]).T / stretch
        along = moves[self.name] / np.linalg.norm(moves[self.name])
        axes -= np.outer(along, along @ axes) * (0.9 if self.is_derived else 1.0)
        _, lengths, directions = np.linalg.svd(np.nan_to_num(axes), full_matrices=False)
        complete = len(lengths) == len(objective.names) and lengths[-1] > 1e-10 * lengths[0]
        return lengths[:, None] * directions if complete else None
