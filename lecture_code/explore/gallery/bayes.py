"""Explorers for Bayes' theorem and priors."""

import functools

import numpy as np
from matplotlib.axes import Axes
from scipy.special import softmax

from lecture_code._arrays import Floats
from lecture_code.data.datasets import load_dataset
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import band, segments
from lecture_code.explore.style import BLUE, GREY, INK, ORANGE
from lecture_code.inference.bayes.priors import lognormal
from lecture_code.likelihoods.counts import binomial_nll

_SEALS = load_dataset("fur_seal_pups")
_TAGGED = float(_SEALS["tagged"].iloc[0])
_SAMPLED, _RESIGHTED = _SEALS["sampled"].to_numpy(), _SEALS["resighted"].to_numpy()
_SURVEYS = {
    "none": ([0], [0]),
    "1 tag in 7 pups": ([7], [1]),  # imaginary, with about the same share of tags
    "survey 1": (_SAMPLED[:1], _RESIGHTED[:1]),
    "both surveys": (_SAMPLED, _RESIGHTED),
}


def _log_likelihood(sizes: Floats, data: str) -> Floats:
    sampled, resighted = _SURVEYS[data]
    return -binomial_nll(resighted, sampled, _TAGGED / sizes[:, None])


def _quantile(sizes: Floats, probabilities: Floats, level: float) -> float:
    return float(sizes[np.searchsorted(np.cumsum(probabilities), level)])


def _interval(sizes: Floats, probabilities: Floats) -> str:
    return " to ".join(f"{_quantile(sizes, probabilities, p):.0f}" for p in (0.025, 0.975))


def seal_posterior() -> Explorer:
    """A prior for the number of pups, the likelihood of the surveys, and their product."""
    sizes = np.arange(_TAGGED + 1, 20_000)  # Far beyond the picture, to hold a wide prior's tail.
    shown = np.flatnonzero((sizes <= 2000) & (sizes % 12 == 8))
    likelihoods = {data: _log_likelihood(sizes, data) for data in _SURVEYS}

    @functools.cache
    def log_prior(median: float, sigma: float) -> Floats:
        return lognormal(median, sigma).logpdf(sizes)

    def posterior(median: float, sigma: float, data: str) -> Floats:
        return softmax(log_prior(median, sigma) + likelihoods[data])

    def height(logs: Floats) -> tuple[Floats, Floats]:
        return sizes[shown], np.exp(logs[shown] - logs.max())

    def hill(median: float, sigma: float, data: str) -> tuple[Floats, Floats]:
        x, y = height(log_prior(median, sigma) + likelihoods[data])
        return band(x, 0, y)

    def exceeding(median: float, sigma: float, data: str) -> tuple[Floats, Floats]:
        return sizes[shown], 1 - np.cumsum(posterior(median, sigma, data))[shown]

    def over_1000(median: float, sigma: float, data: str) -> float:
        return float(posterior(median, sigma, data)[sizes > 1000].sum())

    def axes_labelled(axes: Axes, label: str) -> None:
        axes.set(xlim=(200, 2000), ylim=(0, 1.05), xlabel="Number of pups X", ylabel=label)

    return Explorer(
        "bayes.seal_posterior",
        "Prior, likelihood and posterior for the seals",
        sliders=[
            Slider("median", "Prior median (pups)", steps(500, 1500, 100), 700, ".0f"),
            Slider("sigma", "Prior spread σ", [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1], 0.2),
            Slider("data", "Data", list(_SURVEYS), "survey 1"),
        ],
        panels=[
            Panel(
                lambda axes: axes_labelled(axes, "Height, relative to the peak"),
                [
                    Layer(hill, kind="area", opacity=0.45, label="Posterior"),
                    Layer(
                        lambda median, sigma: height(log_prior(median, sigma)),
                        kind="dashed",
                        color=ORANGE,
                        label="Prior",
                    ),
                    Layer(lambda data: height(likelihoods[data]), color=INK, label="Likelihood"),
                ],
                alt="The posterior is a hill that lies between the prior and the likelihood.",
            ),
            Panel(
                lambda axes: axes_labelled(axes, "Probability of more than X"),
                [
                    Layer(
                        lambda median, sigma: exceeding(median, sigma, "none"),
                        kind="dashed",
                        color=ORANGE,
                        label="Before",
                    ),
                    Layer(exceeding, label="After"),
                    Layer(
                        lambda median, sigma, data: (1000, over_1000(median, sigma, data)),
                        kind="dots",
                        color=INK,
                        size=4,
                        label="1000 pups",
                    ),
                ],
                alt="The probability that the colony exceeds each size, before and after the data.",
            ),
        ],
        readouts=[
            Readout(
                lambda median, sigma, data: _quantile(sizes, posterior(median, sigma, data), 0.5),
                label="Posterior median",
                format=".0f",
            ),
            Readout(
                lambda median, sigma, data: _interval(sizes, posterior(median, sigma, data)),
                label="95% credible interval",
            ),
            Readout(over_1000, label="P(more than 1000)", format=".2f"),
        ],
        presets={"Vague prior": {"sigma": 1}, "Sure and wrong": {"median": 500, "sigma": 0.05}},
    )


def flat_on_two_scales() -> Explorer:
    """A prior that is flat on one scale, seen on two, with the posterior that it gives."""
    lowest = 200
    powers = {"X": 0, "ln X": -1, "1 / X": -2}  # The density of X goes as this power of X.

    @functools.cache
    def cells(scale: str, upper: float, data: str) -> tuple[Floats, Floats]:
        """Cells of equal width in ln X, and the probability of each."""
        edges = np.geomspace(lowest, upper, 4001)
        sizes = np.sqrt(edges[1:] * edges[:-1])
        return sizes, softmax((powers[scale] + 1) * np.log(sizes) + _log_likelihood(sizes, data))

    def hill(scale: str, upper: float, data: str, logged: bool) -> tuple[Floats, Floats]:
        sizes, probabilities = cells(scale, upper, data)
        density = probabilities if logged else probabilities / sizes
        shown = np.linspace(0, sizes.size - 1, 130).astype(int)
        x = np.log(sizes[shown]) if logged else sizes[shown]
        return np.r_[x[0], x, x[-1]], np.r_[0, density[shown] / density.max(), 0]

    def tenths(scale: str, upper: float, logged: bool) -> tuple[Floats, Floats]:
        cuts = [_quantile(*cells(scale, upper, "none"), p) for p in steps(0.1, 0.9, 0.1)]
        x = np.log(cuts) if logged else np.array(cuts)
        return segments(x, -0.1, x, -0.02)

    def panel(logged: bool) -> Panel:
        def background(axes: Axes) -> None:
            axes.set(ylim=(-0.12, 1.08), ylabel="Density, relative to the peak")
            axes.set(xlim=(5.1, 8.7) if logged else (0, 5100))
            axes.set(xlabel="ln X" if logged else "Number of pups X")
            axes.axhline(0, color=GREY, linewidth=0.6)

        return Panel(
            background,
            [
                Layer(
                    lambda scale, upper, data: hill(scale, upper, data, logged),
                    kind="area",
                    color=BLUE,
                    opacity=0.45,
                    label="Posterior",
                ),
                Layer(
                    lambda scale, upper: hill(scale, upper, "none", logged),
                    kind="dashed",
                    color=ORANGE,
                    label="Prior",
                ),
                Layer(
                    lambda scale, upper: tenths(scale, upper, logged),
                    color=INK,
                    size=1.2,
                    label="Tenths of the prior",
                ),
            ],
            alt=f"The prior and posterior densities of {'ln X' if logged else 'X'}, with nine "
            "ticks that cut the prior into equally probable parts.",
        )

    return Explorer(
        "bayes.flat_on_two_scales",
        "A flat prior on two scales",
        sliders=[
            Slider("scale", "The prior is flat on", list(powers), "X"),
            Slider("upper", "Largest colony allowed", steps(2000, 5000, 500), 5000, ".0f"),
            Slider("data", "Data", list(_SURVEYS), "none"),
        ],
        panels=[panel(logged=False), panel(logged=True)],
        readouts=[
            Readout(
                lambda scale, upper: _quantile(*cells(scale, upper, "none"), 0.5),
                label="Prior median",
                format=".0f",
            ),
            Readout(
                lambda scale, upper, data: _quantile(*cells(scale, upper, data), 0.5),
                label="Posterior median",
                format=".0f",
            ),
            Readout(
                lambda scale, upper, data: _interval(*cells(scale, upper, data)),
                label="95% credible interval",
            ),
        ],
    )
