"""Split a fit's residuals into series, and measure each with the checks that suit it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import kl_div

from lecture_code._arrays import Floats
from lecture_code.inference.checking import statistics
from lecture_code.inference.checking.kinds import KINDS, Check
from lecture_code.inference.problem import Observations, Problem

_OF_TIME_SERIES = ["autocorrelation", "runs", "outliers", "spread"]
_OF_CURVES = ["trend", "spread", "outliers", "distribution", "tails"]
_OF_COUNTS = ["autocorrelation", "outliers"]


@dataclass(frozen=True, eq=False)
class ResidualSeries:
    """Residuals in order of `x`, with a row for each data set, and the checks that they get."""

    name: str
    x: Floats
    x_label: str
    values: Floats
    kinds: list[str]
    degree: int = 0  # Of the smooth curve that looks for a trend.

    def obstacle(self, kind: str) -> str | None:
        """Why a check cannot be made, if it cannot."""
        if self.x.size < (fewest := KINDS[kind].fewest):
            return f"it needs at least {fewest} values, and there are {self.x.size}"
        if kind in ("trend", "spread") and np.ptp(self.x) == 0:
            return f"every value has the same {self.x_label}"
        if kind == "trend" and self.degree == 0:
            return f"there are too few different values of {self.x_label} to test the curve's shape"
        return None

    def measure(self) -> dict[Check, Floats]:
        """The value of each check that can be made."""
        functions = {
            "autocorrelation": statistics.autocorrelation,
            "runs": statistics.runs,
            "outliers": statistics.largest,
            "scatter": statistics.scatter,
            "spread": lambda values: statistics.changing_spread(values, self.x),
            "trend": lambda values: statistics.trend(values, self.x, self.degree),
            "distribution": statistics.skewness,
            "tails": statistics.kurtosis,
        }
        possible = [kind for kind in self.kinds if not self.obstacle(kind)]
        return {Check(kind, self.name): functions[kind](self.values) for kind in possible}


def residual_series(
    problem: Problem, parameters: Mapping[str, Any], expected: Floats
) -> list[ResidualSeries]:
    """Every series of residuals. `expected` holds the real fit's predictions.

    They put the points in order if there are several predictors, the same for every data set.
    """
    data = problem.observations
    assert data is not None
    values = _standardised(problem, data, parameters)
    usable = ~np.isnan(np.atleast_2d(data.observed)[0])
    x, x_label = data.x, data.x_label
    if np.shape(x) != expected.shape:
        x, x_label = expected, f"predicted {data.y_label}"

    kinds = _OF_TIME_SERIES if data.years is not None else _OF_CURVES
    if problem.likelihood == "multinomial":
        # Classes that the model leaves empty would be a long run of tiny residuals.
        kinds, usable = _OF_COUNTS, usable & (expected > 0.01)
    if _scatter_is_given(problem, data):
        kinds = [*kinds, "scatter"]

    labels = np.full(usable.size, "") if data.series is None else data.series
    names = [name for name in dict.fromkeys(labels.tolist()) if name not in data.inputs]
    found = []
    for name in names:
        rows = np.flatnonzero(usable & (labels == name))
        rows = rows[np.argsort(x[rows], kind="stable")]
        degree = _degree(x[rows], -(-len(problem.start) // len(names)))
        label = str(name) if len(names) > 1 else ""
        found.append(ResidualSeries(label, x[rows], x_label, values[..., rows], kinds, degree))
    others = data.other_residuals(**parameters) if data.other_residuals else {}
    for name, (years, z) in others.items():
        found.append(ResidualSeries(name, years, x_label, z, [*_OF_TIME_SERIES, "scatter"]))
    return found


def _standardised(problem: Problem, data: Observations, parameters: Mapping[str, Any]) -> Floats:
    """Each residual over the standard deviation, or the scale, that the likelihood gives it."""
    predicted = data.predict(**parameters)
    if problem.likelihood == "multinomial":
        return np.sign(data.observed - predicted) * np.sqrt(2 * kl_div(data.observed, predicted))
    scatter = problem.scatter_at(parameters)
    return data.residuals(predicted) / (1.0 if scatter is None else scatter)


def _scatter_is_given(problem: Problem, data: Observations) -> bool:
    """If the scatter is estimated, the residuals are bound to match it."""
    return problem.scatter in problem.fixed if problem.scatter else data.years is None


def _degree(x: Floats, parameters: int) -> int:
    """The fit has already removed about one bend a parameter, so look for three more."""
    degree = min(parameters + 2, np.unique(x).size - 1, x.size - 3)
    return degree if degree >= max(parameters, 1) else 0
