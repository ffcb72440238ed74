"""Describe a catch-at-age model to the fitting engine."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from lecture_code._arrays import Floats
from lecture_code.analyses.catch_at_age.checking import guess_ahead, mean_age_residuals
from lecture_code.analyses.catch_at_age.model import VARIANCE_FROM, WITH_ESS, AgeModel
from lecture_code.analyses.index_series import index_cautions
from lecture_code.inference.problem import Observations, Problem, Values

_ADVICE = (
    "A year class that was never seen in an age sample cannot be estimated: fix or bound its "
    "recruitment. If the whole stock runs off, the catches have left no mark on the surveys and "
    "ages, and a survey's q must be fixed."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeProblem(Problem):
    """A problem that keeps its model, so that a fit can be asked for tables by year and age."""

    model: AgeModel

    def mismatch(self, other: Problem) -> str | None:
        """Why the other problem's nll is not on the same scale as this one's, if it is not."""
        if not isinstance(other, AgeProblem):
            return "only one is fitted to ages, so they are fits to different data."
        ours, theirs = self.model, other.model
        kinds = {ours.likelihood, theirs.likelihood}
        if len(kinds) > 1 and kinds != set(VARIANCE_FROM):  # The lognormals share their cells.
            return (
                f"the {ours.likelihood} and {theirs.likelihood} age likelihoods are on different "
                "scales. Compare their residuals and their estimates."
            )
        if set(ours.aged) != set(theirs.aged):
            return "they use the ages from different gears, so they are fits to different data."
        for gear in ours.aged:
            a, b = ours.data.samples[gear], theirs.data.samples[gear]
            if not _same_by_year(a.rows, a.proportions, b.rows, b.proportions):
                return f"their {gear} ages differ, so they are fits to different data."
            if ours.likelihood in WITH_ESS and not _same_by_year(a.rows, a.ess, b.rows, b.ess):
                return f"their {gear} ages have different effective sample sizes."
        return None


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

    observed = np.concatenate([model.catch, *(each.observed for each in indices)])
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
        derived={
            "SSB_first": partial(_spawners, model, 0),
            "SSB_final": partial(_spawners, model, -1),
        },
        vectorised=True,
        terms=model.terms,
        weights=model.weights,
        cautions=partial(_cautions, model),
        advice=_ADVICE,
        likelihood=f"{model.likelihood} age",
        title=f"Catch-at-age model, {model.likelihood} ages",
        n_observations=int(np.isfinite(observed).sum()) + _count_age_observations(model),
        observations=Observations(
            x=np.concatenate([data.years, *(data.years[each.rows] for each in indices)]),
            observed=observed,
            predict=model.predict,
            x_label="Year",
            y_label="Catch or index",
            log_scale=True,
            series=np.array(labels),
            spread=model.spread,
            simulate=model.simulate,
            redraw=partial(_redraw, model),
            years=data.years,
            history=model.history,
            until=partial(_until, model),
            inputs=["catch"],
            other_residuals=partial(mean_age_residuals, model),
            guess_ahead=partial(guess_ahead, model),
        ),
    )


def _spawners(model: AgeModel, row: int, /, **p: Any) -> Floats:
    return model.spawning_biomass(p)[..., row]


def _redraw(model: AgeModel, rng: np.random.Generator, /, **p: Any) -> Problem:
    return age_problem(model.with_new_data(rng, p))


def _until(model: AgeModel, last_year: float) -> Problem:
    return age_problem(model.shortened(last_year))


def _same_by_year(rows: np.ndarray, a: Floats, other_rows: np.ndarray, b: Floats) -> bool:
    a, b = a[np.argsort(rows)], b[np.argsort(other_rows)]
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0, equal_nan=True)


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
    ratios = model.catch / model.stock(start).catch
    scale = np.nan_to_num(ratios, nan=np.nanmedian(ratios)).tolist()
    start |= dict(zip(model.recruit_names, scale, strict=True))
    return start | {name: start[name] * scale[0] for name in model.initial_names}


def _cautions(model: AgeModel, estimates: Values) -> list[str]:
    with_ess = model.aged if model.likelihood in WITH_ESS else []
    return [
        *index_cautions(model.indices, model.weights, estimates),
        *(note for gear in with_ess for note in _overstated_samples(model, gear, estimates)),
    ]


def _overstated_samples(model: AgeModel, gear: str, estimates: Values) -> list[str]:
    """Say so if a gear's ages scatter far more than its sample sizes allow.

    Neighbouring ages err together, which the mean age shows and the cells do not (Francis 2011).
    The cells still have their use: they catch a wild value that leaves the mean alone.
    """
    expected, n = model.expected_ages(gear, estimates), model.fish_aged(gear, estimates)
    misses, spare = np.nan_to_num(model.data.samples[gear].proportions) - expected, n.size - 1
    of_means = np.var(model.mean_age_misses(gear, estimates), ddof=1) if spare else 0.0
    of_cells = np.sum(n[:, None] * misses**2) / np.sum(expected * (1 - expected))
    if of_cells <= 3 and (of_means <= 2 or special.chdtrc(spare, spare * of_means) > 0.01):
        return []
    excess, evidence = max((of_means, "their mean age"), (of_cells, "each age's share"))
    return [
        f"The {gear} ages scatter {excess:.0f} times as much as their `ess` allows, judged by "
        f"{evidence}, so they have too much say and the intervals are too narrow. Look for a "
        "pattern or an outlier in age_proportions(fit). If there is none, divide ess by "
        f"{excess:.0f} and fit again."
    ]


def _count_age_observations(model: AgeModel) -> int:
    """The cells that enter the likelihood, less one a sample for the multinomial's known total."""
    tables = [model.data.samples[gear].proportions for gear in model.aged]
    if model.likelihood in VARIANCE_FROM:
        return sum(int((table > 0).sum()) for table in tables)
    totals = sum(map(len, tables)) if model.likelihood == "multinomial" else 0
    return sum(int((table >= 0).sum()) for table in tables) - totals
