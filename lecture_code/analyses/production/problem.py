"""The likelihood of indices of abundance under a surplus production model."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses import index_series
from lecture_code.analyses.index_series import joined, solve_series
from lecture_code.analyses.production.data import StockData
from lecture_code.inference.problem import Derived, Problem, Values
from lecture_code.models.production import project_biomass, reference_points, surplus_production

SHAPES = {"schaefer": 1.0, "fox": 0.0, "pella_tomlinson": None}

_ADVICE = (
    "An index that only falls, or hardly responds to the catches, cannot tell a large, "
    "unproductive stock from a small, productive one. Fix r at a value from similar stocks, "
    "or estimate fewer parameters."
)


def status_by_year(catch: Floats, B: Floats, points: dict[str, Floats]) -> dict[str, Floats]:
    """Start-of-year biomass and the harvest rate, and each over its reference point."""
    u = catch / B
    return {
        "biomass": B,
        "harvest_rate": u,
        "B_over_B_MSY": B / points["B_MSY"][..., None],
        "u_over_u_MSY": u / points["u_MSY"][..., None],
    }


@dataclass(frozen=True, eq=False)
class ProductionLikelihood:
    """A stock's data, and a model for it. Each method takes the parameters by name."""

    data: StockData
    model: str
    estimate_initial: bool

    @cached_property
    def one_variance(self) -> bool:
        """Whether all the observations scatter alike, as in chapter 10."""
        return len(self.data.seen) == 1 and not self.data.seen[0].has_cv

    def biomass(self, r: Any, K: Any, B_init: Any = None, p: Any = None, **_: Any) -> Floats:
        """Biomass at the start of each year, and after the last catch."""
        return project_biomass(self.data.catch, r, K, B_init, self._shape(p))

    def terms(self, /, **parameters: Any) -> dict[str, Any]:
        """Each series' lognormal nll, with its weight."""
        B = self._surviving(parameters)
        known = solve_series(self.data.seen, B, parameters)
        return {s.label: self.data.weights[s.label] * s.nll(B, known) for s in self.data.seen}

    def nll(self, /, **parameters: Any) -> Any:
        """The series are independent, so their terms add."""
        return sum(self.terms(**parameters).values())

    def solve(self, /, **parameters: Any) -> dict[str, Floats]:
        """Each series' best q and standard deviation."""
        return solve_series(self.data.seen, self._surviving(parameters), parameters)

    def residuals(self, /, **parameters: Any) -> Floats:
        """Numbers whose sum of squares rises with the nll, as least squares is the quick search."""
        B, series = self._surviving(parameters), self.data.seen
        if self.one_variance:
            return series[0].log_errors(B, parameters.get(series[0].q))[0]
        known = solve_series(series, B, parameters)
        weight = joined(series, [np.array([self.data.weights[s.label]]) for s in series])
        sd = joined(series, [s.spread(known) for s in series])
        errors = joined(series, [s.log_errors(B, known[s.q])[0] for s in series])
        z = np.sqrt(weight) * errors / sd
        squares = np.vecdot(z, z)
        misfit = (squares + np.log(sd**2) @ weight) / weight.sum()
        # Stretch them by any rising, positive function of the misfit. This one follows the
        # residuals' own variance near a good fit, and cannot overflow at a bad one.
        return z * np.sqrt(np.logaddexp(0, misfit) / (squares + 1e-300))[..., None]

    def predict(self, /, **parameters: Any) -> Floats:
        """The median of each index value, with the series end to end."""
        return self.data.predict(self.biomass(**parameters), **parameters)

    def simulate(self, rng: np.random.Generator, /, **parameters: Any) -> Floats:
        """New index values."""
        return self.data.observe(self.biomass(**parameters), rng, **parameters)

    def history(self, r: Any, K: Any, B_init: Any = None, p: Any = None, **_: Any) -> dict:
        """The stock and its status at the start of each year."""
        B = self.biomass(r, K, B_init, p)[..., :-1]
        return status_by_year(self.data.catch, B, reference_points(r, K, self._shape(p)))

    def margin(self, r: float, K: float, p: Any = None, **parameters: Any) -> float:
        """A smooth stand-in for the lowest biomass, in catches. Below zero, it is the shortfall."""
        B, catch = self.biomass(r, K, p=p, **parameters), self.data.catch
        if B[-1] > 0:
            return B.size / (1 / B).sum() / self._mean_catch
        last = int(np.isnan(B).argmax()) - 1
        left = B[last] + surplus_production(B[last], r, K, self._shape(p)) - catch[last:].sum()
        return B.size * float(left) / self._mean_catch

    def cautions(self, estimates: Values) -> list[str]:
        """Reasons for doubt that the engine cannot know of."""
        of_series = index_series.index_cautions(self.data.seen, self.data.weights, estimates)
        if estimates["r"] <= 1.5:
            return of_series
        return [
            f"r is {estimates['r']:.3g}, so high that the biomass overshoots K and swings from "
            "year to year. The model may be fitting noise. Unless the species is very short-lived, "
            "bound r at a plausible value.",
            *of_series,
        ]

    def rebuild(self, observed: Floats) -> Problem:
        """The problem with other index values."""
        series = index_series.redrawn(self.data.series, observed)
        return replace(self, data=replace(self.data, series=series)).problem()

    def until(self, last_year: float) -> Problem:
        """The problem as it stood at the end of an earlier year."""
        n = int(np.sum(self.data.year <= last_year))
        series = index_series.shortened(self.data.series, n)
        if not series:
            raise ValueError(f"There are too few index values up to {last_year:g}.")
        data = StockData(self.data.year[:n], self.data.catch[:n], series, self.data.weights)
        return replace(self, data=data).problem()

    def problem(self) -> Problem:
        """Describe the fit to the engine, with a rough start."""
        series, plain = self.data.series, self.data.series[0].plain
        start, bounds = {"r": 0.3, "K": float(self.data.catch.sum())}, {"r": (0.0, 2.0)}
        if self.estimate_initial:
            start["B_init"] = start["K"]
        if SHAPES[self.model] is None:
            start["p"], bounds["p"] = 1.0, (-0.9, 10.0)
        closed_form, derived = [s.q for s in series] + [s.lam for s in series], self._derived()
        bounds |= {s.lam: (0.0, np.inf) for s in series if not s.plain}
        may_be_zero = {"p", *(s.lam for s in series if not s.plain)}
        if self.data.catch[-1] == 0:
            may_be_zero.add("u_over_u_MSY")
        return Problem(
            nll=self.nll,
            start=start,
            bounds=bounds,
            positive={*start, *closed_form, *derived} - may_be_zero,
            closed_form=closed_form,
            solve=self.solve,
            scatter=series[0].lam if self.one_variance else None,
            derived=derived,
            replaceable=("B_over_B_MSY", "u_over_u_MSY"),
            vectorised=True,
            residuals=self.residuals,
            margin=self.margin,
            terms=None if plain else self.terms,
            weights={} if plain else self.data.weights,
            cautions=self.cautions,
            advice=_ADVICE,
            likelihood="lognormal",
            headline="MSY",
            title=f"{self.model.replace('_', '-').title()} production model",
            observations=self.data.observations(
                predict=self.predict,
                spread=None if plain else self.data.spread,
                simulate=self.simulate,
                rebuild=self.rebuild,
                history=self.history,
                until=self.until,
                status="B_over_B_MSY",
            ),
        )

    def _derived(self) -> Derived:
        return {
            **({} if self.estimate_initial else {"B_init": self._unfished}),
            "MSY": self._MSY,
            "B_MSY": self._B_MSY,
            "u_MSY": self._u_MSY,
            "B_final": self._final_biomass,
            "B_over_B_MSY": self._relative_biomass,
            "u_over_u_MSY": self._relative_harvest,
        }

    def _unfished(self, K: Any) -> Any:
        return K

    def _MSY(self, r: Any, K: Any, p: Any = None) -> Floats:
        return reference_points(r, K, self._shape(p))["MSY"]

    def _B_MSY(self, r: Any, K: Any, p: Any = None) -> Floats:
        return reference_points(r, K, self._shape(p))["B_MSY"]

    def _u_MSY(self, r: Any, p: Any = None) -> Floats:
        return reference_points(r, 1.0, self._shape(p))["u_MSY"]

    def _relative_biomass(self, B_final: Any, B_MSY: Any) -> Any:
        return B_final / B_MSY

    def _final_biomass(self, r: Any, K: Any, B_init: Any, p: Any = None) -> Floats:
        return self.biomass(r, K, B_init, p)[..., -2]

    def _relative_harvest(self, B_final: Any, u_MSY: Any) -> Any:
        return self.data.catch[-1] / B_final / u_MSY

    def _shape(self, p: Any) -> Any:
        return SHAPES[self.model] if p is None else p

    def _surviving(self, parameters: dict[str, Any]) -> Floats:
        """The biomass: all NaN if any catch, even one after the last survey, was too large."""
        B = self.biomass(**parameters)
        B[np.isnan(B[..., -1])] = np.nan
        return B

    @cached_property
    def _mean_catch(self) -> float:
        return float(self.data.catch.mean())
