"""Explorers for age compositions, on simulated samples from a stock in a steady state."""

import functools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.stats import chi2

from lecture_code._arrays import Floats
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import bars
from lecture_code.explore.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE
from lecture_code.inference.fitting import fit_likelihood
from lecture_code.likelihoods import compositions
from lecture_code.likelihoods.compositions import multinomial_ages_nll
from lecture_code.models.catch_at_age import logistic_selectivity, steady_catch_proportions

_AGES, _M, _TRUE_F = np.arange(1, 9), 0.2, 0.5
_F_VALUES = np.arange(0.02, 3, 0.002)


def _proportions(F: ArrayLike, a50: ArrayLike = 3.0, width: ArrayLike = 1.5) -> Floats:
    return steady_catch_proportions(F, logistic_selectivity(_AGES, a50, width), _M)


def _proportion_axes(axes: Axes) -> None:
    axes.set(xlim=(0.4, 8.6), ylim=(0, 0.6), xlabel="Age (years)", ylabel="Proportion of the catch")
    axes.set_xticks(_AGES, [*map(str, _AGES[:-1]), "8+"])


def selectivity_by_eye() -> Explorer:
    """Match a sample of ages by moving the selectivity curve and the fishing mortality."""
    fish, smooth = 200, np.linspace(0.4, 8.6, 42)
    observed = np.random.default_rng(1).multinomial(fish, _proportions(_TRUE_F)) / fish

    def nll(a50: ArrayLike, width: ArrayLike, F: ArrayLike) -> Floats:
        return multinomial_ages_nll(observed, _proportions(F, a50, width), ess=fish)

    def predicted(a50: ArrayLike, width: ArrayLike, F: ArrayLike) -> tuple[ArrayLike, Floats]:
        return _AGES, _proportions(F, a50, width)

    def selectivity_axes(axes: Axes) -> None:
        axes.set(xlim=(0.4, 8.6), ylim=(0, 1.05), xlabel="Age (years)", ylabel="Fraction")
        axes.set_xticks(_AGES)

    def survivors(a50: ArrayLike, width: ArrayLike, F: ArrayLike) -> tuple[ArrayLike, Floats]:
        Z = np.asarray(F)[..., None] * logistic_selectivity(_AGES, a50, width) + _M
        return _AGES, np.exp(Z - np.cumsum(Z, axis=-1))

    return Explorer(
        "ages.selectivity_by_eye",
        "Selectivity, mortality and the ages in the catch",
        sliders=[
            Slider("a50", "Age at 50% selectivity, a_{50}", steps(1.5, 5, 0.1), 2, ".2f"),
            Slider("width", "Years from 50% to 95%, δ", steps(0.5, 3, 0.25), 1, ".2f"),
            Slider("F", "Fishing mortality F (per year)", steps(0.1, 1.1, 0.05), 0.2, ".2f"),
        ],
        panels=[
            Panel(
                selectivity_axes,
                [
                    Layer(
                        lambda a50, width: (smooth, logistic_selectivity(smooth, a50, width)),
                        label="Selectivity",
                    ),
                    Layer(
                        survivors, kind="dashed", color=INK, broadcasts=True, label="Still alive"
                    ),
                ],
                alt="Selectivity rises with age while the fraction of fish still alive falls.",
            ),
            Panel(
                _proportion_axes,
                [
                    Layer(
                        lambda: bars(_AGES, observed, 0.8),
                        kind="area",
                        color=GREY,
                        opacity=0.6,
                        label=f"{fish} fish",
                    ),
                    Layer(predicted, color=ORANGE, broadcasts=True, label="Model"),
                ],
                alt="Bars of the observed proportions at age, under the model's predicted line.",
            ),
        ],
        readouts=[Readout(nll, label="−ln L", format=".2f", broadcasts=True)],
        best=fit_likelihood(nll, {"a50": 3, "width": 1.5, "F": _TRUE_F}).parameters,
    )


def sample_size() -> Explorer:
    """See what a sample of ages says about F, and seems to say if its size is overstated."""
    predictions, cut_off = _proportions(_F_VALUES), chi2.ppf(0.95, df=1) / 2

    @functools.cache
    def observed(fish: int, draw: int) -> Floats:
        return np.random.default_rng([fish, draw]).multinomial(fish, _proportions(_TRUE_F)) / fish

    @functools.cache
    def rise(fish: int, claim: int, draw: int) -> Floats:
        nll = multinomial_ages_nll(observed(fish, draw), predictions, ess=claim * fish)
        return nll - nll.min()

    def limits(fish: int, claim: int, draw: int) -> Floats:
        return _F_VALUES[rise(fish, claim, draw) < cut_off][[0, -1]]

    def verdict(fish: int, claim: int, draw: int) -> str:
        lower, upper = limits(fish, claim, draw)
        return "inside" if lower <= _TRUE_F <= upper else "outside"

    def curve(fish: int, claim: int, draw: int) -> tuple[Floats, Floats]:
        heights = rise(fish, claim, draw)
        first, last = np.flatnonzero(heights < 12)[[0, -1]]
        shown = np.linspace(first, last, 61).round().astype(int)
        return _F_VALUES[shown], heights[shown]

    def nll_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 1.4), ylim=(-0.3, 6))
        axes.set(xlabel="Fishing mortality F (per year)", ylabel="Rise in −ln L")

    return Explorer(
        "ages.sample_size",
        "What is a sample worth?",
        sliders=[
            Slider("fish", "Independent fish", [25, 50, 100, 200, 400, 800], 50),
            Slider("claim", "Stated size / true size", [1, 2, 5, 10, 20], 1),
            Slider("draw", "Sample number", list(range(1, 11)), 1),
        ],
        panels=[
            Panel(
                _proportion_axes,
                [
                    Layer(
                        lambda fish, draw: bars(_AGES, observed(fish, draw), 0.8),
                        kind="area",
                        color=GREY,
                        opacity=0.6,
                        label="Sample",
                    ),
                    Layer(
                        lambda: (_AGES, _proportions(_TRUE_F)),
                        kind="dashed",
                        color=INK,
                        label="Truth",
                    ),
                ],
                alt="Bars of one random sample's proportions at age, against the true proportions.",
            ),
            Panel(
                nll_axes,
                [
                    Layer(lambda: (_TRUE_F, [-1, 7]), kind="dashed", color=INK, label="Truth"),
                    Layer(curve, label="Likelihood"),
                    Layer(
                        lambda fish, claim, draw: (limits(fish, claim, draw), cut_off),
                        color=ORANGE,
                        size=3.5,
                        label="95% interval",
                    ),
                ],
                alt="The negative log-likelihood of F, which narrows as the stated size grows.",
            ),
        ],
        readouts=[
            Readout(
                lambda fish, draw: _F_VALUES[rise(fish, 1, draw).argmin()],
                label="Estimate of F",
                format=".2f",
            ),
            Readout(
                lambda fish, claim, draw: "{:.2f} to {:.2f}".format(*limits(fish, claim, draw)),
                label="95% interval",
            ),
            Readout(verdict, label="The truth is"),
        ],
    )


def one_outlier() -> Explorer:
    """Spoil one of ten samples, and follow the estimate of F under each likelihood."""
    fish, stops, F_values = 100, steps(0, 0.6, 0.02), np.arange(0.2, 0.8, 0.001)
    clean = np.random.default_rng(2).multinomial(fish, _proportions(_TRUE_F), 10) / fish
    predictions = _proportions(F_values)[:, None]

    def samples(share: float) -> Floats:
        return np.vstack([(1 - share) * clean[0] + share * (_AGES == 7), clean[1:]])

    def lognormal(observed: Floats, variance_from: str) -> Floats:
        sigma = compositions.lognormal_ages_sigma(
            observed, predictions, variance_from=variance_from
        )
        return compositions.lognormal_ages_nll(
            observed, predictions, sigma=sigma[:, None], variance_from=variance_from
        )

    likelihoods = {
        "Multinomial": functools.partial(multinomial_ages_nll, predicted=predictions, ess=fish),
        "Robust": functools.partial(compositions.robust_ages_nll, predicted=predictions, ess=fish),
        "Lognormal, observed": functools.partial(lognormal, variance_from="observed"),
        "Lognormal, expected": functools.partial(lognormal, variance_from="expected"),
    }
    estimates = {
        name: {share: F_values[nll(samples(share)).sum(axis=-1).argmin()] for share in stops}
        for name, nll in likelihoods.items()
    }

    def track(name: str, **look: Any) -> Layer:
        points = stops, list(estimates[name].values())
        return Layer(lambda: points, label=name, **look)

    def readout(name: str) -> Readout:
        return Readout(lambda share: estimates[name][share], label=name, format=".2f")

    def sample_axes(axes: Axes) -> None:
        _proportion_axes(axes)
        axes.set(ylim=(0, 0.7))

    def estimate_axes(axes: Axes) -> None:
        axes.set(xlim=(-0.02, 0.62), ylim=(0.25, 0.6))
        axes.set(xlabel="Share from the shoal", ylabel="Estimate of F (per year)")

    return Explorer(
        "ages.one_outlier",
        "One odd sample in ten",
        sliders=[Slider("share", "Share of the odd sample from the shoal", stops, 0, ".0%")],
        panels=[
            Panel(
                sample_axes,
                [
                    Layer(
                        lambda share: bars(_AGES, samples(share)[0], 0.8),
                        kind="area",
                        color=GREY,
                        opacity=0.6,
                        label="The odd sample",
                    ),
                    Layer(
                        lambda: (_AGES, clean[1:].mean(axis=0)),
                        kind="dots",
                        color=INK,
                        label="Mean of the other nine",
                    ),
                ],
                alt="One sample's proportions at age, in which the bar at age seven grows.",
            ),
            Panel(
                estimate_axes,
                [
                    Layer(lambda share: (share, [0, 1]), color=GREY, size=1.2),
                    track("Multinomial", color=BLUE),
                    track("Robust", kind="dashed", color=ORANGE),
                    track("Lognormal, observed", kind="dots", color=GREEN, size=2.2),
                    track("Lognormal, expected", kind="crosses", color=PURPLE, size=1.8),
                ],
                alt="Four estimates of F against the outlier's size. Two fall, two change little.",
            ),
        ],
        readouts=[readout(name) for name in likelihoods],
    )
