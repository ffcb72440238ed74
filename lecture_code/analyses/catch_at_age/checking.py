"""What the checks need to know of a catch-at-age model, beyond its indices."""

from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.catch_at_age.model import AgeModel
from lecture_code.inference.problem import Values


def mean_age_residuals(model: AgeModel, /, **p: Any) -> dict[str, tuple[Floats, Floats]]:
    """For each gear: the years sampled, and each mean age's miss, in standard errors."""
    found = {}
    for gear in model.aged:
        years = model.data.years[model.data.samples[gear].rows]
        order = np.argsort(years)
        found[f"{gear} mean age"] = years[order], model.mean_age_misses(gear, p)[order]
    return found


def guess_ahead(model: AgeModel, estimates: Values) -> Values:
    """Stand-ins for the years that a shorter fit has not seen: average recruits, and its last F."""
    recruits = [estimates[name] for name in model.recruit_names if name in estimates]
    F = [estimates[name] for name in model.F_names if name in estimates]
    typical = float(np.exp(np.mean(np.log(recruits))))
    return dict.fromkeys(model.recruit_names, typical) | dict.fromkeys(model.F_names, F[-1])
