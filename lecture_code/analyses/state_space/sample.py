"""Sample the posterior of a production model with process and observation error."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code._names import check_choice
from lecture_code._warnings import overheard
from lecture_code.analyses.production.data import read_stock
from lecture_code.analyses.production.problem import SHAPES
from lecture_code.analyses.state_space.cautions import cautions
from lecture_code.analyses.state_space.posterior import StateSpacePosterior
from lecture_code.analyses.state_space.priors import assumptions, guesses
from lecture_code.analyses.state_space.problem import StateSpaceLikelihood
from lecture_code.data.columns import Table
from lecture_code.inference.bayes import convergence, reach
from lecture_code.inference.bayes.leaping import WALKERS, Leaper
from lecture_code.inference.bayes.priors import Priors
from lecture_code.inference.bayes.target import Target
from lecture_code.inference.options import check_count
from lecture_code.inference.problem import Values

_STEPS = [250, 250, 500, 1500]  # Each is added in turn, until the checks pass.
_ENOUGH_DRAWS = 1000
_NEVER_ARRIVED = (
    "The warm-up never reached the posterior. The priors, or the fixed values, may be far from "
    "anything that the data allow: check them and their units."
)


def sample_state_space(
    table: Table,
    priors: Priors | None = None,
    seed: int = 0,
    *,
    model: str = "schaefer",
    indices: Table | None = None,
    weights: Values | None = None,
    fixed: Values | None = None,
    steps: int | None = None,
    columns: Mapping[str, str] | None = None,
) -> StateSpacePosterior:
    r"""Sample a biomass model in which both the stock and its index are noisy.

    .. math:: \ln B_{t+1} \sim N(\ln(B_t + g(B_t) - C_t), \sigma_p^2), \qquad
              \ln I_t \sim N(\ln q B_t, CV_t^2 + \sigma_o^2)

    The first year's biomass has the same process error, about ``K``. A path that cannot supply
    every catch is impossible, and ``r`` stays below 2. Anything doubtful is listed in the result's
    ``warnings``, and raised as a `FitWarning`.

    Parameters
    ----------
    table, model, indices, weights, columns
        As in `fit_production`. A series named ``trawl`` has its own ``q_trawl`` and
        ``observation_variance_trawl``.
    priors
        A distribution for any of the parameters, by name. The defaults are lognormal:

        ======================== ========================== ================
        parameter                median                     sd of its log
        ======================== ========================== ================
        ``r``                    0.3 a year                 0.8
        ``K``                    10 times the largest catch 1
        ``process_variance``     0.07 squared               1.5
        ``observation_variance`` 0.15 squared               1.5
        ``p``, if it is free     1                          0.7
        ======================== ========================== ================

        That for ``q`` is flat on the log scale. If the stock was fished before the first year,
        add a prior for ``initial_depletion``, its biomass then as a share of ``K``.
    seed
        The same seed gives the same draws.
    fixed
        A value, in place of a prior, for any parameter.
    steps
        How many steps of each of 16 chains to keep. By default there are enough for 1,000
        effective draws of every quantity, up to 2,500 steps.

    Returns
    -------
    Posterior
        The parameters, ``MSY``, ``B_MSY`` and ``u_MSY``, and the last year's ``B_final``,
        ``B_over_B_MSY`` and ``u_over_u_MSY``. Its ``history()`` has every year, and its ``priors``
        those used. `status_history`, `plot_kobe`, `project` and `decision_table` all take it.

    Examples
    --------
    >>> import lecture_code as lc
    >>> hake = lc.load_dataset("namibian_hake")
    >>> posterior = sample_state_space(hake, fixed={"observation_variance": 0.05**2})
    >>> posterior.converged, round(float(np.median(posterior["process_variance"])) ** 0.5, 1)
    (True, 0.1)
    """
    check_choice(model, SHAPES, "production model")
    if steps is not None:
        check_count("steps", steps, 4)
    with overheard() as heard:
        likelihood = StateSpaceLikelihood(read_stock(table, indices, weights, columns), model)
    assumed = assumptions(likelihood, priors, fixed)
    target = Target(likelihood.problem(list(assumed.priors), assumed.fixed), assumed.priors)
    density, rng = _Density(likelihood, target), np.random.default_rng(seed)

    crowd = guesses(likelihood, assumed, 600 + 80 * len(target.names), rng)
    sampler = Leaper(density, crowd, likelihood.data.year.size, rng)
    if not sampler.has_foothold:
        raise ValueError(
            "Hardly any stock that the priors allow could have supplied these catches. Check that "
            f"K is in the units of the catch, whose largest is {likelihood.data.catch.max():g}, "
            "and that r is below 2."
        )
    sampler.warm_up()
    for attempt, length in enumerate([steps] if steps else _STEPS):
        chain, noise = sampler.run(length, "Sampling further" if attempt else "Sampling")
        draws, biomass = density.results(np.concatenate(chain), np.concatenate(noise))
        measures = _measures(draws, biomass, likelihood.data.year)
        failures = convergence.chain_failures(chain, measures, fewest=_ENOUGH_DRAWS)
        if not failures or not sampler.arrived:
            break

    failures = failures if sampler.arrived else [_NEVER_ARRIVED]
    notes = cautions(likelihood, assumed, draws) + reach.pressed_limits(target, draws)
    return StateSpacePosterior(
        f"{target.problem.title}, {len(chain)} steps of {WALKERS} chains",
        target.problem,
        draws,
        measures.reindex(draws.columns),
        failures,
        [] if failures else notes,
        WALKERS,
        _notes=heard,
        _likelihood=likelihood,
        _assumed=assumed,
        _biomass=biomass,
    )._announced()


@dataclass(frozen=True, eq=False)
class _Density:
    """The log posterior of the parameters' logs, and of the noise that makes a path."""

    likelihood: StateSpaceLikelihood
    target: Target

    def __call__(self, points: Floats, noise: Floats) -> Floats:
        values = self._values(points)
        logs = self.likelihood.draw(noise, values)[1] + points.sum(axis=1)  # with the Jacobian
        logs += sum(prior.log_density(values[name]) for name, prior in self.target.priors.items())
        return np.where(values["r"] <= self.target.problem.limits("r")[1], logs, -np.inf)

    @np.errstate(all="ignore")
    def results(self, points: Floats, noise: Floats) -> tuple[pd.DataFrame, Floats]:
        """Each draw's parameters and derived quantities, and its path."""
        values = self._values(points)
        biomass = self.likelihood.draw(noise, values)[0]
        history = self.likelihood.history(biomass, **values)
        latest = {name: history[name][:, -1] for name in ("B_over_B_MSY", "u_over_u_MSY")}
        values |= self.likelihood.reference_points(**values)
        return pd.DataFrame({**values, "B_final": biomass[:, -1], **latest}), biomass

    def _values(self, points: Floats) -> dict[str, Any]:
        fixed = {name: np.full(len(points), x) for name, x in self.target.problem.fixed.items()}
        return dict(zip(self.target.names, np.exp(points.T), strict=True)) | fixed


def _measures(draws: pd.DataFrame, biomass: Floats, years: Floats) -> pd.DataFrame:
    """The diagnostics of everything that varies, each year's biomass included."""
    path = pd.DataFrame(biomass, columns=[f"the biomass in {year:g}" for year in years])
    chains = {name: x.to_numpy().reshape(-1, WALKERS) for name, x in draws.join(path).items()}
    return convergence.measure({str(name): x for name, x in chains.items() if np.ptp(x)})
