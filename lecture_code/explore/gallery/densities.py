"""Explorers for probability densities."""

import functools

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import norm

from lecture_code._arrays import Floats
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import band, bars
from lecture_code.explore.style import GREY, INK, ORANGE

_MEAN, _SD = 5, 1
_LENGTHS = np.linspace(0, 10, 161)
_DENSITY = norm.pdf(_LENGTHS, _MEAN, _SD)


def histogram_to_density() -> Explorer:
    """A histogram of simulated lengths, as shares and as shares per centimetre."""
    sizes = [100, 300, 1000, 3000, 10_000, 100_000]
    sample = np.random.default_rng(4).normal(_MEAN, _SD, sizes[-1])

    @functools.cache
    def shares(n: int, width: float) -> Floats:
        counts, _ = np.histogram(sample[:n], steps(0, 10, width))
        return counts / n

    def histogram(heights: Floats, width: float) -> tuple[Floats, Floats]:
        return bars((np.arange(heights.size) + 0.5) * width, heights, width)

    def share_axes(axes: Axes) -> None:
        axes.set(xlim=(1, 9), ylim=(0, 0.45), xlabel="Length (cm)", ylabel="Share of the fish")

    def density_axes(axes: Axes) -> None:
        axes.set(xlim=(1, 9), ylim=(0, 0.8), xlabel="Length (cm)", ylabel="Share per cm")

    return Explorer(
        "densities.histogram_to_density",
        "From a histogram to a density",
        sliders=[
            Slider("width", "Class width (cm)", [0.1, 0.2, 0.25, 0.5, 1], 0.5),
            Slider("n", "Fish measured", sizes, 1000, ",d"),
        ],
        panels=[
            Panel(
                share_axes,
                [
                    Layer(
                        lambda n, width: histogram(shares(n, width), width),
                        kind="area",
                        color=GREY,
                        label="Share in each class",
                    )
                ],
                alt="A histogram of the share of fish in each length class.",
            ),
            Panel(
                density_axes,
                [
                    Layer(
                        lambda n, width: histogram(shares(n, width) / width, width),
                        kind="area",
                        opacity=0.5,
                        label="Share / class width",
                    ),
                    Layer(lambda: (_LENGTHS, _DENSITY), color=ORANGE, label="Normal curve"),
                ],
                alt="The same histogram divided by the class width, under a bell-shaped curve.",
            ),
        ],
        readouts=[
            Readout(lambda n, width: shares(n, width).max(), label="Largest share"),
            Readout(lambda n, width: shares(n, width).max() / width, label="Largest share per cm"),
        ],
    )


def pdf_and_cdf() -> Explorer:
    """The area under a normal density, beside the cumulative curve that records it."""
    # The two far points carry the curves to the edges of their panels.
    z = np.concatenate([[-30], np.linspace(-4, 4, 57), [30]])

    def lengths(mu: float, sigma: float) -> Floats:
        return mu + sigma * z

    def area(mu: Floats, sigma: Floats, y: Floats) -> tuple[Floats, Floats]:
        mu, sigma, y = (np.expand_dims(each, -1) for each in (mu, sigma, y))
        shorter = np.minimum(mu + sigma * z[1:-1], y)
        return band(shorter, 0, norm.pdf(shorter, mu, sigma))

    def guide(mu: float, sigma: float, y: float) -> tuple[list[float], list[float]]:
        height = norm.cdf(y, mu, sigma)
        return [0, y, y], [height, height, 0]

    def pdf_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 10), ylim=(0, 1.2), xlabel="Length (cm)", ylabel="Density (per cm)")

    def cdf_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 10), ylim=(0, 1.03), xlabel="Length (cm)")
        axes.set(ylabel="Cumulative probability")

    return Explorer(
        "densities.pdf_and_cdf",
        "The density and the cumulative curve",
        sliders=[
            Slider("y", "Length y (cm)", steps(1, 9, 0.5), 4, ".1f"),
            Slider("mu", "Mean μ (cm)", steps(3, 7, 0.5), _MEAN, ".1f"),
            Slider("sigma", "Standard deviation σ (cm)", [0.35, 0.5, 0.75, 1, 1.5, 2], _SD, ".2f"),
        ],
        panels=[
            Panel(
                pdf_axes,
                [
                    Layer(
                        area,
                        kind="area",
                        color=ORANGE,
                        opacity=0.5,
                        broadcasts=True,
                        label="Fish shorter than y",
                    ),
                    Layer(lambda mu, sigma: (lengths(mu, sigma), norm.pdf(z) / sigma), label="pdf"),
                ],
                alt="A normal density, with the area to the left of the chosen length shaded.",
            ),
            Panel(
                cdf_axes,
                [
                    Layer(lambda mu, sigma: (lengths(mu, sigma), norm.cdf(z)), label="cdf"),
                    Layer(guide, kind="dashed", color=ORANGE, label="The shaded area"),
                ],
                alt="An S-shaped curve whose height at the chosen length equals the shaded area.",
            ),
        ],
        readouts=[
            Readout(lambda y, mu, sigma: (y - mu) / sigma, label="z", format="+.2f"),
            Readout(
                lambda y, mu, sigma: norm.pdf(y, mu, sigma),
                label="Density f(y), per cm",
                format=".4f",
                broadcasts=True,
            ),
            Readout(
                lambda y, mu, sigma: norm.cdf(y, mu, sigma),
                label="Probability F(y)",
                format=".4f",
                broadcasts=True,
            ),
        ],
    )


def shrinking_interval() -> Explorer:
    """The probability of an interval vanishes with its width, but their ratio settles down."""
    widths = np.geomspace(0.008, 5, 60)

    def density(y: float) -> float:
        return norm.pdf(y, _MEAN, _SD)

    def probability(y: float, width: float | Floats) -> Floats:
        return norm.cdf(y + width / 2, _MEAN, _SD) - norm.cdf(y - width / 2, _MEAN, _SD)

    def area(y: float, width: float) -> tuple[Floats, Floats]:
        inside = np.linspace(y - width / 2, y + width / 2, 41)
        return band(inside, 0, norm.pdf(inside, _MEAN, _SD))

    def pdf_axes(axes: Axes) -> None:
        axes.set(xlim=(1, 9), ylim=(0, 0.45), xlabel="Length (cm)", ylabel="Density (per cm)")

    def ratio_axes(axes: Axes) -> None:
        axes.set(xscale="log", xlim=widths[[0, -1]], ylim=(0, 0.45))
        axes.set_xticks([0.01, 0.1, 1], ["0.01", "0.1", "1"])
        axes.set(xlabel="Width of the interval (cm)", ylabel="Probability / width (per cm)")

    return Explorer(
        "densities.shrinking_interval",
        "The area of a shrinking interval",
        sliders=[
            Slider("width", "Width (cm)", [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 4], 2),
            Slider("y", "Centre y (cm)", steps(2.5, 7.5, 0.5), 3.5, ".1f"),
        ],
        panels=[
            Panel(
                pdf_axes,
                [
                    Layer(area, kind="area", opacity=0.45, label="Probability"),
                    Layer(lambda: (_LENGTHS, _DENSITY), color=INK, size=1.2),
                    Layer(
                        lambda y, width: bars(y, density(y), width),
                        color=ORANGE,
                        size=1.4,
                        label="Density × width",
                    ),
                ],
                alt="A shaded strip under the normal curve, and a rectangle of the same width.",
            ),
            Panel(
                ratio_axes,
                [
                    Layer(
                        lambda y: (widths, probability(y, widths) / widths),
                        label="Probability / width",
                    ),
                    Layer(
                        lambda y: (widths[[0, -1]], density(y)),
                        kind="dashed",
                        color=ORANGE,
                        label="Density",
                    ),
                    Layer(
                        lambda y, width: (width, probability(y, width) / width),
                        kind="dots",
                        color=INK,
                        size=4,
                    ),
                ],
                alt="Probability divided by width, which meets the density at small widths.",
            ),
        ],
        readouts=[
            Readout(probability, label="Probability", format=".6f"),
            Readout(lambda y, width: density(y) * width, label="Density × width", format=".6f"),
            Readout(
                lambda y, width: probability(y, width) / width,
                label="Probability / width",
                format=".4f",
            ),
            Readout(density, label="Density", format=".4f"),
        ],
    )
