"""A posterior in which each draw has a path of biomass, as well as its parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code.analyses.state_space.priors import Assumptions
from lecture_code.analyses.state_space.problem import StateSpaceLikelihood
from lecture_code.inference.bayes.posterior import Posterior
from lecture_code.inference.display import rounded
from lecture_code.inference.options import check_count

_PRIOR_POINTS = {"prior_median": 0.5, "prior_lower": 0.025, "prior_upper": 0.975}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StateSpacePosterior(Posterior):
    """A `Posterior` whose `history` was sampled, and whose summary shows the priors."""

    _likelihood: StateSpaceLikelihood
    _assumed: Assumptions
    _biomass: Floats

    @property
    def priors(self) -> dict[str, Any]:
        """The distribution used for each parameter, whether yours or the default."""
        return {name: prior.distribution for name, prior in self._assumed.priors.items()}

    def summary(self) -> pd.DataFrame:
        """As for any posterior, followed by each prior's median and middle 95%."""
        levels = np.array([*_PRIOR_POINTS.values()])
        with np.errstate(all="ignore"):
            points = {name: prior.quantile(levels) for name, prior in self._assumed.priors.items()}
        return super().summary().join(pd.DataFrame(points, index=list(_PRIOR_POINTS)).T)

    def simulate(self, n: int = 1000, *, seed: int = 0) -> Floats:
        """Observe `n` of the sampled paths afresh, one a row.

        The paths were fitted to the real index, so this tests the observation error alone.
        """
        check_count("n", n)
        rng = np.random.default_rng(seed)
        rows = rng.choice(len(self._biomass), n, replace=n > len(self._biomass))
        parameters = {name: values[rows] for name, values in self._parameters().items()}
        return self._likelihood.observe(self._biomass[rows], rng, **parameters)

    def _paths(self) -> dict[str, Floats]:
        return self._likelihood.history(self._biomass, **self._parameters())

    def _shown(self) -> pd.DataFrame:
        summary = self.summary()

        def spread(middle: str, lower: str, upper: str) -> pd.Series:
            ends = summary[[middle, lower, upper]].dropna().map(rounded)
            return ends[middle] + " (" + ends[lower] + " to " + ends[upper] + ")"

        prior = spread(*_PRIOR_POINTS)
        flat = [s.q for s in self._likelihood.data.seen if s.q in self._assumed.defaults]
        prior[flat] = "flat on the log scale"
        prior[self._assumed.defaults] += ", default"
        spreads = {"posterior median (95%)": spread("median", "lower", "upper"), "prior": prior}
        shown = pd.DataFrame(spreads, index=summary.index).fillna("")
        return shown.join(super()._shown()[["effective_size", "r_hat"]])
