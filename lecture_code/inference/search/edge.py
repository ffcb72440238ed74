"""Coordinates that follow the edge of the possible.

When a stock has been fished hard, changing K in its sixth digit can turn a good fit into a
collapse. No optimiser can follow so narrow a valley. But if we search over the *margin* by which
the stock survives, and solve for the K that gives it, the valley is wide and the edge is a bound.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import optimize

from lecture_code._arrays import Floats
from lecture_code.inference.problem import Values
from lecture_code.inference.search.objective import Objective

LEAST_MARGIN = 1e-6
KNIFE_EDGE = 1e6  # This steep, rounding error in the parameters upsets the optimisers.
STEEP = 30.0  # Change coordinates if 1% on a parameter moves the margin by this many percent.


def margin_at(objective: Objective, z: Floats) -> float:
    """The problem's margin, on a scale that is linear near zero and logarithmic far from it."""
    assert objective.problem.margin is not None
    objective.budget.left -= 1
    margin = objective.problem.margin(**objective.values(z))
    return -50.0 if math.isnan(margin) else math.asinh(margin)


def along_edge(objective: Objective, z: Floats, steeper_than: float) -> "EdgeObjective | None":
    """Swap the margin for the parameter that moves it most, if any does so steeply enough."""
    if objective.problem.margin is None or z.size == 0:
        return None
    centre = margin_at(objective, z)
    nudged = np.array([margin_at(objective, z + step) for step in 1e-10 * np.eye(z.size)])
    slopes = (nudged - centre) / 1e-10
    steep = np.abs(slopes) > steeper_than * min(abs(centre), 1.0)
    if not steep.any():
        return None
    inside = (z > objective.lower) & (z < objective.upper)
    # A parameter with no bounds of its own is the safer choice, as it cannot run into one.
    roomy = np.where([name in objective.problem.bounds for name in objective.names], 0.01, 1.0)
    lever = int(np.argmax(np.nan_to_num(np.abs(slopes)) * inside * roomy))
    return EdgeObjective(objective, z, lever, slopes) if steep[lever] else None


def keep_margin(objective: Objective, z: Floats, like: Values) -> Floats:
    """Move `z` until it has the same margin as the parameters `like`, if that can be done."""
    problem = objective.problem
    edge = along_edge(objective, z, steeper_than=0.0)
    if problem.margin is None or edge is None:
        return z
    u = z.copy()
    u[edge.lever] = math.asinh(problem.margin(**{**problem.fixed, **like}))
    moved = edge.to_plain(u)
    return objective.inside(moved) if np.isfinite(moved).all() else z


class EdgeObjective(Objective):
    """The same objective, with the margin in place of one coordinate: the lever."""

    def __init__(self, plain: Objective, z: Floats, lever: int, slopes: Floats) -> None:
        vars(self).update(vars(plain), _latest_nll=(None, math.inf))
        self.plain, self.lever, self.has_gradient = plain, lever, False
        is_lever = np.arange(z.size) == lever
        self.lower = np.where(is_lever, LEAST_MARGIN, plain.lower)
        self.upper = np.where(is_lever, 50.0, plain.upper)
        self.logged = plain.logged | is_lever
        self.fineness = min(max(1e-7 * math.sqrt(abs(slopes[lever])), plain.fineness), 1e-3)
        # The latest solution, and how the lever moves with each coordinate around there.
        self._latest: Floats | None = None
        self._slope, self._solved = float(slopes[lever]), z[lever]
        self._tangent = np.nan_to_num(np.where(is_lever, 1.0, -slopes) / slopes[lever])

    def vector(self, values: Mapping[str, Any]) -> Floats:
        """Turn parameters into these coordinates."""
        u = self.plain.vector(values)
        u[self.lever] = margin_at(self.plain, u)
        return self.inside(u)

    def values(self, z: Floats) -> dict[str, Any]:
        """Turn these coordinates, or rows of them, back into parameters."""
        plain = self.to_plain(z) if z.ndim == 1 else np.array([self.to_plain(u) for u in z])
        return self.plain.values(plain)

    def to_plain(self, u: Floats) -> Floats:
        """Solve for the lever that gives this margin. It is NaN if there is none."""
        u, i = self.inside(u), self.lever
        z, moved = u.copy(), np.zeros(u.size) if self._latest is None else u - self._latest
        expected, wanted = float(self._solved + self._tangent @ moved), float(u[i])

        def excess(lever: float) -> float:
            z[i] = lever
            miss = margin_at(self.plain, z) - wanted
            return 0.0 if abs(miss) < 1e-6 * self.fineness + 1e-15 * abs(self._slope) else miss

        z[i] = self._root(excess, expected)
        if not self.plain.lower[i] <= z[i] <= self.plain.upper[i]:
            return z * np.nan
        self._tangent += (z[i] - expected) * moved / (moved @ moved + 1e-20)
        self._latest, self._solved = u, z[i]
        return z

    def _root(self, excess: Callable[[float], float], near: float) -> float:
        """Follow secants while they close in. If they stop, stride out until the root is passed."""
        miss, reach = excess(near), 0.1
        stride = -miss / self._slope
        while miss and reach < 100:
            stride = math.copysign(min(abs(stride), reach), stride)
            further = excess(near + stride)
            if abs(further) < abs(miss) / 2:
                self._slope = (further - miss) / stride
                onward = -further / self._slope
            elif further * miss < 0:
                return optimize.brentq(excess, near, near + stride, xtol=1e-15, disp=False)
            else:
                onward, reach = 5 * stride, max(reach, 5 * abs(stride))
            near, miss, stride = near + stride, further, onward
        return math.nan if miss else near
