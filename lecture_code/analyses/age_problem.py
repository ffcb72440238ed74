"""Describe a catch-at-age model to the fitting engine."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.age_model import VARIANCE_FROM, AgeModel
from lecture_code.analyses.index_series import index_cautions
from lecture_code.inference.problem import Observations, Problem

_ADVICE = (
    "A year class that was never seen in an age sample cannot be estimated: fix or bound its "
    "recruitment. If the whole stock runs off, the catches have left no mark on the surveys and "
    "ages, and a survey's q must be fixed."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeProblem(Problem):
    """A problem that keeps its model, so that a fit can be asked for tables by year and age."""

    model: AgeModel


def age_problem(model: AgeModel) -> AgeProblem:
    """Describe the fit, with a rough start."""
    data, indices = model.data, model.indices
    start = _rough_start(model)
    lambdas = [each.lam for each in indices]
    closed_form = [name for each in indices for name in (each.q, each.lam)]
    if model.likelihood in VARIANCE_FROM:
        closed_form += [f"sigma_{gear}" for gear in model.aged]
    bounds = dict.fromkeys(lambdas, (0.0, np.inf)) | dict.fromkeys(model.F_names, (0.0, 5.0))
    for gear in model.gears:
        # Whole ages cannot show a steeper curve than this, nor one that turns outside them.
        bounds[f"width_{gear}"] = (0.5, 2.0 * data.ages.size)
        bounds[f"a50_{gear}"] = (data.ages[0] - 1, data.ages[-1])
    not_positive = {*lambdas, *(f"a50_{gear}" for gear in model.gears)}

    def biomass_in(row: int) -> Any:
        names = list(start)
        return lambda **p: model.spawning_biomass({n: p[n] for n in names})[..., row]

    def predict(**p: Any) -> Floats:
        stock = model.stock(p)
        surveyed = [each.predict(stock.abundance[each.name], p) for each in indices]
        return np.concatenate([stock.catch, *surveyed], axis=-1)

    observed = np.concatenate([data.catch, *(each.observed for each in indices)])
    labels = ["catch"] * data.years.size + [each.name for each in indices for _ in each.rows]
    return AgeProblem(
        model=model,
        nll=model.nll,
        start=start,
        other_starts=[],
        bounds=bounds,
        positive={*start, *closed_form, "SSB_first", "SSB_final"} - not_positive,
        closed_form=closed_form,
        solve=model.solve,
        derived={"SSB_first": biomass_in(0), "SSB_final": biomass_in(-1)},
        vectorised=True,
        terms=model.terms,
        cautions=lambda estimates: index_cautions(indices, model.weights, estimates),
        advice=_ADVICE,
        likelihood=f"{model.likelihood} age",
        title=f"Catch-at-age model, {model.likelihood} ages",
        n_observations=observed.size + _count_age_observations(model),
        observations=Observations(
            x=np.concatenate([data.years, *(data.years[each.rows] for each in indices)]),
            observed=observed,
            predict=predict,
            x_label="Year",
            y_label="Catch or index",
            log_scale=True,
            series=np.array(labels),
            spread=lambda **p: np.concatenate([data.catch_cv, *(s.spread(p) for s in indices)]),
        ),
    )


def _rough_start(model: AgeModel) -> dict[str, float]:
    """A steady, moderately fished stock, scaled so that its catches are of the right size."""
    data, F = model.data, 0.4
    start: dict[str, float] = {}
    for gear in model.gears:
        commonest = data.ages[np.nanargmax(data.samples[gear].proportions.mean(axis=0))]
        start |= {f"a50_{gear}": float(commonest) - 0.5, f"width_{gear}": 1.5}
    survivors = np.exp(-np.cumsum(model.M[0, :-1] + F / 2))
    start |= dict.fromkeys(model.F_names, F) | dict.fromkeys(model.recruit_names, 1.0)
    start |= dict(zip(model.initial_names, survivors.tolist(), strict=True))
    scale = (data.catch / model.stock(start).catch).tolist()
    start |= dict(zip(model.recruit_names, scale, strict=True))
    return start | {name: start[name] * scale[0] for name in model.initial_names}


def _count_age_observations(model: AgeModel) -> int:
    """The cells that enter the likelihood, less one a sample for the multinomial's known total."""
    tables = [model.data.samples[gear].proportions for gear in model.aged]
    if model.likelihood in VARIANCE_FROM:
        return sum(int((table > 0).sum()) for table in tables)
    totals = sum(map(len, tables)) if model.likelihood == "multinomial" else 0
    return sum(int((table >= 0).sum()) for table in tables) - totals
