"""Francis's confidence interval for B0, found by simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from lecture_code._arrays import Floats
from lecture_code.analyses.stock_reduction.problem import fishery_of
from lecture_code.analyses.stock_reduction.simulation import SurveySimulation
from lecture_code.inference.diagnosis import warn
from lecture_code.inference.options import check_count, check_level
from lecture_code.inference.result import Fit
from lecture_code.inference.uncertainty.small_samples import (
    LEAST_COVERAGE,
    spare_observations,
    t_coverage,
)


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedInterval:
    """A simulated interval for B0. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper : float
        The ends. If the data do not give them, they are the least possible B0, and inf.
    lower_open, upper_open : bool
        True for an end that the data do not give.
    c : float
        The CV with which the surveys were simulated.
    curve : pandas.DataFrame
        Each trial ``B0``, and the share ``p`` of its runs that gave a larger estimate than ours.
    warnings : tuple of str
        Any reason for care, in words.
    """

    lower: float
    upper: float
    lower_open: bool
    upper_open: bool
    c: float
    curve: pd.DataFrame
    warnings: tuple[str, ...]

    def __iter__(self) -> Iterator[float]:
        return iter((self.lower, self.upper))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, end: int) -> float:
        return (self.lower, self.upper)[end]

    def __repr__(self) -> str:
        notes = "".join(f"\nWarning: {warning}" for warning in self.warnings)
        return f"({self.lower:.6g}, {self.upper:.6g}){notes}"


def simulated_interval(
    fit: Fit,
    *,
    c: float | None = None,
    level: float = 0.95,
    runs: int = 1000,
    trials: ArrayLike | None = None,
    seed: int = 0,
) -> SimulatedInterval:
    r"""Find the values of B0 from which our estimate would be no surprise (Francis 1990).

    .. math:: p(B_0) = P\left(\hat B_0^\text{simulated} > \hat B_0 \mid B_0, c\right)

    The 95% interval holds every :math:`B_0` with :math:`0.025 < p < 0.975`. Simulated surveys have
    the fit's years and stations, and are fitted as it was. An end that is open, or that depends
    heavily on the random numbers, raises a `FitWarning`. So does a c estimated from few surveys.

    Parameters
    ----------
    fit
        The result of `fit_stock_reduction`, with B0 estimated and no bounds.
    c
        The CV of the simulated surveys, which is taken as known. The default is the fit's
        ``c_unbiased``, or its ``c`` if that was fixed.
    level
        The confidence level.
    runs
        How many series of surveys to simulate at each trial value.
    trials
        The values of B0 to report in ``curve``. They do not affect the limits.
    seed
        The same seed gives the same interval.

    Examples
    --------
    >>> import lecture_code as lc
    >>> roughy = lc.load_dataset("orange_roughy")
    >>> fit = lc.fit_stock_reduction(roughy, lc.LifeHistory(**roughy.attrs["life_history"]))
    >>> [round(end, -4) for end in simulated_interval(fit)]
    [370000.0, 530000.0]
    """
    fishery = fishery_of(fit)
    c_is_ours = c is None
    if c is None:
        c = fit["c_unbiased" if "c_unbiased" in fit else "c"]
    _check_options(fit, c, level, runs)
    shown = None if trials is None else np.ravel(np.asarray(trials, dtype=float))
    if shown is not None:
        if not (shown.size and np.isfinite(shown).all()):
            raise ValueError("`trials` must hold one or more finite values of B0.")
        fishery.history(shown.min())  # This refuses one that cannot supply the catches.

    simulation, tail = SurveySimulation(fit, c, runs, seed), (1 - level) / 2
    B0 = simulation.trials()
    p = simulation.p(B0)
    lower_open = bool(simulation.at_edge or p[0] > tail)
    upper_open = bool(simulation.runs_off or p[-1] < 1 - tail)
    lower = fishery.least if lower_open else _crossing(simulation, B0, p, tail)
    upper = math.inf if upper_open else _crossing(simulation, B0, p, 1 - tail)

    notes = [f"Treat this with care, as the fit has a warning. {note}" for note in fit.warnings[:1]]
    if lower_open:
        notes.append(
            f"The data give no lower {100 * level:g}% limit for B0, so that end is open. It is "
            f"shown as {lower:.6g}, the least that can supply the catches."
        )
    if upper_open:
        notes.append(
            f"The data give no upper {100 * level:g}% limit for B0: even a vast stock could have "
            "given this estimate, so that end is open (inf). Report it as open."
        )
    if not simulation.runs_off:
        notes += _instability(B0, p, tail, runs)
    if c_is_ours and not (lower_open and upper_open):
        notes += _few_surveys(fit, level)
    if (negative := special.ndtr(-np.nanmin(fishery.weight) / c)) > 0.02:
        notes.append(
            f"With a c of {c:.2g}, the noisiest survey is negative in {negative:.0%} of runs. Such "
            "runs are kept, but they show that normal errors do not suit these data."
        )
    warn(*notes)
    curve = {"B0": B0, "p": p} if shown is None else {"B0": shown, "p": simulation.p(shown)}
    return SimulatedInterval(
        lower, upper, lower_open, upper_open, c, pd.DataFrame(curve), tuple(notes)
    )


def _check_options(fit: Fit, c: float, level: float, runs: int) -> None:
    if "B0" in fit.problem.fixed or fit.problem.bounds:
        raise ValueError(
            "The simulation estimates B0 freely in every run, so the fit must too. Fit again "
            "without `bounds`, and without fixing B0."
        )
    if not (isinstance(c, Real) and 0 < c < math.inf):
        raise ValueError(f"`c` must be a CV above zero, such as 0.2, not {c!r}.")
    check_level(level)
    check_count("runs", runs, math.ceil(round(5 / (1 - level), 6)))  # Five in the tails, at least.


def _few_surveys(fit: Fit, level: float) -> list[str]:
    """Taking an estimated c as known is like using the normal distribution in place of t."""
    spare = spare_observations(fit.problem)
    if spare is None or t_coverage(spare, special.ndtri(0.975)) >= LEAST_COVERAGE:
        return []
    return [
        f"With only {fit.n_observations} surveys c is poorly known, so a {100 * level:g}% interval "
        f"holds the truth about {t_coverage(spare, special.ndtri((1 + level) / 2)):.0%} of the "
        "time. If you can, give `c` a value from similar surveys."
    ]


def _bracket(p: Floats, target: float) -> int:
    """The first trial past the target. If p wavers, take the crossing that widens the interval."""
    if target < 0.5:
        return int(np.argmax(np.r_[p > target, True]))
    return p.size - int(np.argmax(np.r_[p[::-1] < target, True]))


def _crossing(simulation: SurveySimulation, B0: Floats, p: Floats, target: float) -> float:
    """Close in on the B0 at which p passes the target."""
    after = _bracket(p, target)
    if not 0 < after < p.size:
        return float(B0[min(after, p.size - 1)])
    low, high = B0[after - 1 : after + 1]
    return optimize.brentq(lambda B0: simulation.p(B0)[0] - target, low, high, rtol=1e-5)


def _instability(B0: Floats, p: Floats, tail: float, runs: int) -> list[str]:
    """Warn if two standard errors of p, either way, would more than double the upper limit."""
    error = 2 * math.sqrt(tail * (1 - tail) / runs)
    ends = []
    for target in (1 - tail - error, min(1 - tail + error, 1.0)):
        after = _bracket(p, target)
        pair = slice(max(after - 1, 0), after + 1)
        ends.append(math.inf if after == p.size else np.interp(target, p[pair], B0[pair]))
    if not ends[1] > 2 * ends[0]:
        return []
    low, high = (float(f"{end:.2g}") for end in ends)
    return [
        "The upper limit is unstable, because p is almost level there. With other random numbers "
        f"it could be anywhere from {low:g} to {high:g}. More `runs` would steady it, "
        "but the data say little about how large the stock could be."
    ]
