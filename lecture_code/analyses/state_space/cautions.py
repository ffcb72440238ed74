"""Say where a state-space posterior rests on its priors, or fights them."""

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code.analyses.state_space.priors import Assumptions
from lecture_code.analyses.state_space.problem import StateSpaceLikelihood, variance_name
from lecture_code.inference.bayes.priors import Prior

_ENDS = [0.025, 0.975]
_UNMOVED = 0.7  # At this share of the prior's width, data and prior count for about the same.
_VAGUE = np.log(10**2)  # The ratio of the standard deviations, to within a factor of ten.
_BOUNDLESS = np.log(1e12)


@np.errstate(all="ignore")
def cautions(
    likelihood: StateSpaceLikelihood, assumed: Assumptions, draws: pd.DataFrame
) -> list[str]:
    """What a reader should know, even if the sampler has worked."""
    notes = _inseparable(likelihood, assumed, draws)
    for name in ("r", "K"):
        if name in assumed.defaults and _unmoved(name, assumed, draws):
            notes.append(
                f"The data say little about {name}, so the answer leans on a default prior that "
                f"knows nothing of this stock. Give {name} a prior of your own, and try several."
            )
    for name, prior in assumed.priors.items():
        median = float(draws[name].median())
        holds_a_view = _width(_prior_ends(prior)) < _BOUNDLESS
        if holds_a_view and not 0.005 < prior.cdf(median) < 0.995:
            notes.append(
                f"The posterior median of {name}, {median:.3g}, is outside the middle 99% of its "
                "prior, so the data and the prior disagree. Check the prior and its units."
            )
    return notes


def _inseparable(
    likelihood: StateSpaceLikelihood, assumed: Assumptions, draws: pd.DataFrame
) -> list[str]:
    """No series pins down its ratio to the process error, or a variance is left to its prior."""
    sampling = {variance_name(each): float(np.mean(each.cv**2)) for each in likelihood.data.seen}
    if not {"process_variance", *sampling} <= assumed.priors.keys():
        return []
    ratios = [draws["process_variance"] / (draws[name] + cv2) for name, cv2 in sampling.items()]
    ends = min((np.quantile(ratio, _ENDS) for ratio in ratios), key=_width)
    if _width(ends) > _VAGUE:
        lower, upper = ends / (1 + ends)
        reason = f"the process's share of the variance is between {lower:.0%} and {upper:.0%}"
    elif _unmoved("process_variance", assumed, draws):
        reason = "they leave the process variance much as its prior had it"
    elif all(_unmoved(name, assumed, draws, cv2) for name, cv2 in sampling.items()):
        reason = "they leave the observation variance much as its prior had it"
    else:
        return []
    return [
        f"The data cannot separate process error from observation error: {reason}. Try other "
        "priors for the two variances, and report how far the risks move."
    ]


def _unmoved(name: str, assumed: Assumptions, draws: pd.DataFrame, floor: float = 0.0) -> bool:
    """Whether the 95% interval, on a log scale, is nearly as wide as the prior's."""
    before, after = _prior_ends(assumed.priors[name]), np.quantile(draws[name], _ENDS)
    return _width(floor + after) > _UNMOVED * _width(floor + before)


def _prior_ends(prior: Prior) -> Floats:
    below_zero = prior.cdf(0)
    return prior.quantile(below_zero + (1 - below_zero) * np.array(_ENDS))


def _width(ends: Floats) -> float:
    return float(np.log(ends[1] / ends[0]))
