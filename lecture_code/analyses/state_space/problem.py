"""The likelihood of indices of abundance when the stock, too, has good and bad years."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.index_series import IndexSeries
from lecture_code.analyses.production.data import StockData
from lecture_code.analyses.production.problem import SHAPES, status_by_year
from lecture_code.inference.bayes.hidden_path import HiddenPath
from lecture_code.inference.problem import Problem
from lecture_code.models.production import reference_points, surplus_production

_COLLAPSED = 0.001  # A share of K. A catch that leaves less could not have been taken.


def variance_name(series: IndexSeries) -> str:
    """The name of the variance that a series' CVs leave unexplained."""
    return f"observation_variance_{series.name}" if series.name else "observation_variance"


@dataclass(frozen=True, eq=False)
class StateSpaceLikelihood:
    """A stock's data, and a model for it. Each parameter is an array, with a value a draw."""

    data: StockData
    model: str

    def draw(self, noise: Floats, parameters: dict[str, Any]) -> tuple[Floats, Floats]:
        """Turn each row of standard normal `noise` into a path of biomass, with a log weight.

        Averaged over the noise, the weight is the likelihood of the parameters.
        """
        precision, pull = np.zeros((2, *noise.T.shape))
        for each in self.data.seen:
            variance = each.cv[:, None] ** 2 + parameters[variance_name(each)]
            trust = self.data.weights[each.label] / variance
            precision[each.rows] += trust
            pull[each.rows] += trust * (np.log(each.observed)[:, None] - np.log(parameters[each.q]))
        step = partial(self._step, parameters["r"], parameters["K"], self._shape(parameters))
        first = np.log(parameters["K"] * parameters.get("initial_depletion", 1.0))
        hidden = HiddenPath(first, step, parameters["process_variance"], precision, pull)
        path, log_weight = hidden.draw(np.ascontiguousarray(noise.T))

        biomass, known = np.exp(path.T), self._with_deviations(parameters)
        nll = sum(self.data.weights[s.label] * s.nll(biomass, known) for s in self.data.seen)
        survived = (step(path, slice(None)) > np.log(_COLLAPSED * parameters["K"])).all(axis=0)
        return biomass, np.where(survived, log_weight - nll, -np.inf)

    def nll(self, /, **parameters: Any) -> Floats:
        """Laplace's approximation to the nll, with every path added up. Sampling needs none."""
        arrays = np.broadcast_arrays(*map(np.atleast_1d, parameters.values()))
        no_noise = np.zeros((arrays[0].size, self.data.year.size))
        return -self.draw(no_noise, dict(zip(parameters, arrays, strict=True)))[1]

    def history(self, biomass: Floats, /, **parameters: Any) -> dict[str, Floats]:
        """The stock and its status at the start of each year."""
        return status_by_year(self.data.catch, biomass, self.reference_points(**parameters))

    def reference_points(self, /, **parameters: Any) -> dict[str, Floats]:
        """Those of the model without process error."""
        return reference_points(parameters["r"], parameters["K"], self._shape(parameters))

    def observe(self, biomass: Floats, rng: np.random.Generator, /, **parameters: Any) -> Floats:
        """New index values for each path, with the same blanks."""
        return self.data.observe(biomass, rng, **self._with_deviations(parameters))

    def problem(self, estimated: list[str], fixed: dict[str, float]) -> Problem:
        """Describe the model as the engine's plots and checks expect it."""
        return Problem(
            nll=self.nll,
            start=dict.fromkeys(estimated, 1.0),
            fixed=fixed,
            bounds={"r": (0.0, 2.0)},  # Above that the model cycles, as in fit_production.
            positive=estimated,
            vectorised=True,
            likelihood="lognormal",
            title=f"State-space {self.model.replace('_', '-').title()} model",
            observations=self.data.observations(predict=self.data.predict),
        )

    def _step(self, r: Floats, K: Floats, p: Any, log_biomass: Floats, years: Any) -> Floats:
        """Next year's log biomass, before its process error."""
        B = np.exp(log_biomass)
        after = B + surplus_production(B, r, K, p) - self.data.catch[years, None]
        return np.log(np.maximum(after, _COLLAPSED * K))

    def _with_deviations(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return parameters | {s.lam: np.sqrt(parameters[variance_name(s)]) for s in self.data.seen}

    def _shape(self, parameters: dict[str, Any]) -> Any:
        return parameters.get("p", SHAPES[self.model])
