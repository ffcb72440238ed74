"""The result that every Bayesian method returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code._names import suggest
from lecture_code.inference.calling import attempt
from lecture_code.inference.diagnosis import warn
from lecture_code.inference.display import Sheet, Shown, rounded
from lecture_code.inference.options import check_count, check_level
from lecture_code.inference.problem import Problem
from lecture_code.inference.result import UnknownName
from lecture_code.inference.tables import by_year

_HEADINGS = {
    "lower": "2.5%",
    "upper": "97.5%",
    "effective_size": "effective size",
    "r_hat": "R-hat",
    "tail_size": "tail size",
}
_DIAGNOSTICS = {"effective_size": "{:.0f}", "r_hat": "{:.3f}", "tail_size": "{:.0f}"}


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Shown):
    """Draws from a posterior, and any reasons to doubt them.

    ``posterior["K"]`` gives the draws of a parameter or a derived quantity, as an array.

    Examples
    --------
    >>> import lecture_code as lc
    >>> posterior = lc.sample_posterior(lambda mu: -((mu - 3) ** 2) / 2, {"mu": 0})
    >>> posterior.converged, [round(end) for end in posterior.interval("mu")]
    (True, [1, 5])
    """

    title: str
    problem: Problem
    _draws: pd.DataFrame
    _diagnostics: pd.DataFrame = field(default_factory=pd.DataFrame)
    _failures: Sequence[str] = ()
    _cautions: Sequence[str] = ()
    walkers: int | None = None
    _notes: Sequence[str] = field(default=(), kw_only=True)  # On how a table was read.

    def __getitem__(self, name: str) -> Floats:
        if name not in self:
            raise UnknownName(f"The posterior has no {name!r}. {suggest(name, self._draws)}")
        return self._draws[name].to_numpy(copy=True)

    def __contains__(self, name: object) -> bool:
        return name in self._draws.columns

    @property
    def draws(self) -> pd.DataFrame:
        """One equally probable row a draw, with a column for each quantity."""
        return self._draws.copy()

    @property
    def converged(self) -> bool:
        """Whether the draws passed every check that they represent the posterior."""
        return not self._failures

    @property
    def warnings(self) -> list[str]:
        """Each reason for doubt, with what to try. A converged posterior can have some too."""
        return [*self._failures, *self._cautions]

    @property
    def effective_size(self) -> pd.Series:
        """For each quantity, the number of independent draws that these are worth."""
        return self._diagnostics["effective_size"].copy()

    def chains(self, name: str) -> Floats:
        """The MCMC draws of one quantity, with a row for each step and a column for each walker."""
        if self.walkers is None:
            raise ValueError("Only MCMC makes chains. These draws have no order.")
        return self[name].reshape(-1, self.walkers)

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The credible interval that leaves equal probability in each tail."""
        check_level(level)
        lower, upper = self._quantiles(name, [(1 - level) / 2, (1 + level) / 2])
        return float(lower), float(upper)

    def summary(self) -> pd.DataFrame:
        """Each quantity's mean, standard deviation, median, 95% interval and diagnostics.

        A quantity that is undefined in any draw gets NaN, so that no draw is quietly left out.
        """
        rows = {}
        for name in self._draws.columns.difference(list(self.problem.fixed), sort=False):
            values, weights = self._weighted(name)
            with np.errstate(all="ignore"):
                mean = np.average(values, weights=weights)
                sd = np.sqrt(np.average((values - mean) ** 2, weights=weights))
            rows[name] = [mean, sd, *self._quantiles(name, [0.5, 0.025, 0.975])]
        table = pd.DataFrame(rows, index=["mean", "sd", "median", "lower", "upper"]).T
        return table.join(self._diagnostics.dropna(axis="columns", how="all"))

    def history(self) -> dict[str, pd.DataFrame]:
        """A stock's biomass, harvest rate and status: a row a draw, and a column a year."""
        data = self.problem.observations
        if data is None or data.years is None:
            raise ValueError("This is not a model of a stock through time, so it has no history.")
        return by_year(data, self._paths(), len(self._draws))

    def simulate(self, n: int = 1000, *, seed: int = 0) -> Floats:
        """Simulate `n` data sets, one a row, each from a different draw: a predictive check.

        NaN marks a missing observation, or one that a draw cannot produce, as after a collapse.
        """
        check_count("n", n)
        data = self.problem.observations
        if data is None or (simulate := data.simulate) is None:
            raise ValueError("This model cannot simulate data. Simulate your own from `draws`.")
        rng = np.random.default_rng(seed)
        parameters = self._draws[[*self.problem.estimated, *self.problem.fixed]]
        chosen = parameters.sample(n, replace=n > len(parameters), random_state=rng)
        simulated = np.empty((n, data.observed.size))
        with np.errstate(all="ignore"):
            for row, values in zip(simulated, chosen.to_dict("records"), strict=True):
                row[:] = attempt(lambda **given: simulate(rng, **given), values)
        return simulated

    def _sheet(self) -> Sheet:
        title = f"{self.title}: {'converged' if self.converged else 'NOT CONVERGED'}"
        table = self._shown().rename(columns=_HEADINGS)
        notes, gaps = list(self._notes), self._draws.isna()
        if undefined := ", ".join(gaps.columns[gaps.any()]):
            notes.append(
                f"{gaps.any(axis=1).sum()} of the {len(gaps)} draws leave a quantity undefined, as "
                f"a collapse does. So there is no summary of {undefined}."
            )
        return Sheet(title, self.warnings, table, [f"Note: {note}" for note in notes])

    def _shown(self) -> pd.DataFrame:
        table = self.summary()
        shown = table.map(rounded, digits=4)
        for column, form in _DIAGNOSTICS.items():
            if column in table:
                shown[column] = table[column].map(form.format)
        return shown

    def _parameters(self) -> dict[str, Floats]:
        return {name: self[name] for name in (*self.problem.estimated, *self.problem.fixed)}

    def _paths(self) -> Mapping[str, Floats]:
        data = self.problem.observations
        assert data and data.history  # Every model with years has one.
        drawn = {name: self[name] for name in self.problem.estimated}
        with np.errstate(all="ignore"):
            return data.history(**self.problem.fixed, **drawn)

    def _weighted(self, name: str) -> tuple[Floats, Floats | None]:
        return self[name], None

    def _quantiles(self, name: str, levels: list[float]) -> Floats:
        values, weights = self._weighted(name)
        if np.isnan(values).any():
            return np.full(len(levels), np.nan)
        return np.quantile(values, levels, weights=weights, method="inverted_cdf")

    def _announced(self) -> Self:
        """Raise the warnings too, because a reader may go straight to `draws`."""
        warn(*self.warnings)
        return self


def resample(weights: Floats, n: int, rng: np.random.Generator) -> np.ndarray:
    """Choose `n` positions in proportion to `weights`, evenly spaced to add the least noise."""
    cumulative = np.cumsum(weights)
    spokes = (rng.random() + np.arange(n)) / n * cumulative[-1]
    return rng.permutation(np.searchsorted(cumulative, spokes))
