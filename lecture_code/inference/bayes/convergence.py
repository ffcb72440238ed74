"""Measure how well Markov chains have mixed, and say in plain words when they have not."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft, special, stats

from lecture_code._arrays import Floats

__all__ = ["effective_size"]

FEWEST_EFFECTIVE = 400
_FEWEST_A_WALKER = 50
_HIGHEST_R_HAT = 1.05
_FEWEST_MOVES = 0.02


def effective_size(chains: ArrayLike) -> float:
    r"""The number of independent draws that one chain, or several side by side, are worth.

    .. math:: n_\text{eff} = \frac{n}{1 + 2 \sum_k \rho_k}

    Here :math:`\rho_k` is the correlation between draws `k` steps apart. It is found from their
    ranks, so the answer is the same on any scale. Chains that disagree count as correlated.

    Parameters
    ----------
    chains
        The draws of one quantity, with a row for each step and a column for each chain.

    Examples
    --------
    >>> independent = np.random.default_rng(0).normal(size=1000)
    >>> round(effective_size(np.repeat(independent, 10)), -3)
    1000.0
    """
    draws = np.asarray(chains, dtype=float)
    if draws.ndim not in (1, 2) or len(draws) < 4 or np.isnan(draws).any():
        raise ValueError("`chains` needs at least 4 steps of one quantity, with no NaN.")
    return _effective_size(_halves(draws)) if np.ptp(draws) else 1.0


def measure(chains: dict[str, Floats]) -> pd.DataFrame:
    """Each quantity's effective size and R-hat. One that is ever undefined has neither."""
    table = pd.DataFrame(np.nan, index=list(chains), columns=["effective_size", "r_hat"])
    for name, draws in chains.items():
        if np.isfinite(draws).all() and np.ptp(draws):
            halves = _halves(draws)
            table.loc[name] = [_effective_size(halves), _r_hat(halves)]
    return table


def chain_failures(chain: Floats, measures: pd.DataFrame) -> list[str]:
    """Why not to trust `chain`, whose axes are steps, walkers and parameters."""
    steps, walkers, _ = chain.shape
    failures = []
    moved = (np.diff(chain, axis=0) != 0).any(axis=2).mean(axis=0)
    if stuck := int(np.sum(moved < _FEWEST_MOVES)):
        failures.append(
            f"{stuck} of the {walkers} walkers are stuck: they moved in under {_FEWEST_MOVES:.0%} "
            "of their steps. Look for a spike, a cliff or random noise in the density, and for a "
            "parameter that takes only whole numbers."
        )
    sizes, r_hats = measures["effective_size"].fillna(1), measures["r_hat"].fillna(np.inf)
    if r_hats.max() > _HIGHEST_R_HAT:
        failures.append(
            f"The walkers disagree about {r_hats.idxmax()}: R-hat is {r_hats.max():.2f}, and "
            f"should be below {_HIGHEST_R_HAT}. Look at the trace. If they are drifting, ask for "
            "more `steps` or use a firmer prior. If they are in groups, there are separate peaks."
        )
    if sizes.min() < (needed := max(FEWEST_EFFECTIVE, _FEWEST_A_WALKER * walkers)):
        failures.append(
            f"The chain is too short: its draws of {sizes.idxmin()} are worth {sizes.min():.0f} "
            f"independent ones, and {needed} are needed. Ask for more `steps` than {steps}, or "
            "rewrite the model with parameters that are less tightly linked."
        )
    return failures


def _halves(draws: Floats) -> Floats:
    """Normal scores, with each chain cut in two so that a drift shows as a disagreement."""
    draws = draws.reshape(len(draws), -1)
    half = len(draws) // 2
    halves = np.hstack([draws[:half], draws[-half:]])
    return special.ndtri((stats.rankdata(halves).reshape(halves.shape) - 0.5) / halves.size)


def _r_hat(halves: Floats) -> float:
    within = halves.var(axis=0).mean()
    return float(np.sqrt(1 + halves.mean(axis=0).var(ddof=1) / within)) if within else np.inf


def _effective_size(halves: Floats) -> float:
    steps = len(halves)
    spectrum = fft.rfft(halves - halves.mean(axis=0), 2 * steps, axis=0)
    covariance = fft.irfft((np.abs(spectrum) ** 2).mean(axis=1))[:steps] / steps
    variance = covariance[0] + halves.mean(axis=0).var(ddof=1)
    if not variance:
        return 1.0
    correlation = 1 - (covariance[0] - covariance) / variance
    # Geyer's rule: true sums of neighbouring pairs are positive and falling. The rest is noise.
    pairs = correlation[: steps // 2 * 2].reshape(-1, 2).sum(axis=1)
    steps_a_draw = 2 * np.minimum.accumulate(pairs).clip(min=0).sum() - 1
    return float(halves.size / max(steps_a_draw, 1))
