"""The simplest Markov chain, for learning from. For real work, use `sample_posterior`."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from lecture_code.inference.calling import attempt_number
from lecture_code.inference.options import check_count, named_numbers
from lecture_code.inference.problem import Values

__all__ = ["metropolis"]


def metropolis(
    log_density: Callable[..., float], start: Values, widths: Values, steps: int, *, seed: int = 0
) -> pd.DataFrame:
    r"""Walk at random, accepting each proposal with probability

    .. math:: \min\left(1, \frac{f(\text{proposal})}{f(\text{here})}\right)

    It returns every step, one a row. It discards no warm-up, and checks nothing about the chain.

    Parameters
    ----------
    log_density, start
        As in `sample_posterior`.
    widths
        The standard deviation of the proposed change in each parameter, in its own units.

    Examples
    --------
    >>> chain = metropolis(lambda x: -(x**2) / 2, {"x": 0}, {"x": 2.4}, steps=5000)
    >>> round(float(chain["x"].std()), 1)
    1.0
    """
    check_count("steps", steps)
    here, widths = named_numbers(start, "start"), named_numbers(widths, "widths")
    if here.keys() != widths.keys() or not all(width > 0 for width in widths.values()):
        raise ValueError(f"`widths` needs a number above zero for each of {', '.join(here)}.")
    if not math.isfinite(height := log_density(**here)):
        raise ValueError(f"The log density is {height} at the start. Start at a possible value.")

    rng = np.random.default_rng(seed)
    chain = []
    for _ in range(steps):
        proposal = {name: rng.normal(here[name], widths[name]) for name in here}
        new_height = attempt_number(log_density, proposal)
        if np.log(rng.random()) < new_height - height:
            here, height = proposal, new_height
        chain.append(here)
    return pd.DataFrame(chain)
