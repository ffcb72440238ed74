"""Explorers for probability densities."""

import functools

import numpy as np
from scipy.stats import norm

from lecture_code._arrays import Floats
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Axis, columns, log_steps, steps, then
from lecture_code.explore.shapes import band, bars
from lecture_code.explore.sketch import Sketch
from lecture_code.explore.style import GREY, INK, ORANGE, PAPER

_MEAN, _SD = 5, 1
_NURSERY, _LENGTH = norm(_MEAN, _SD), Axis("Length (cm)", 1, 9)
_BELL = np.linspace(1, 9, 129), _NURSERY.pdf(np.linspace(1, 9, 129))


def histogram_to_density() -> Explorer:
    """A histogram of simulated lengths, as shares and as shares per centimetre."""
    sketch = Sketch(histogram_to_density, "From a histogram to a density")
    sketch.slider("width", "Class width (cm)", steps(0.1, 1.1, 0.025), 0.5)
    sketch.slider("n", "Fish measured", log_steps(100, 100_000), 1000, ",d")

    sample = np.random.default_rng(4).normal(_MEAN, _SD, 100_000)
    in_order = functools.cache(lambda n: np.sort(sample[:n]))

    @functools.cache
    def shares(width: float, n: int) -> tuple[Floats, Floats]:
        """The outline of the histogram."""
        edges = np.arange(0, 10 + width, width)
        heights = np.diff(np.searchsorted(in_order(n), edges)) / n
        return edges.repeat(2), np.concatenate([[0], heights.repeat(2), [0]])

    def per_cm(width: float, n: int) -> tuple[Floats, Floats]:
        return shares(width, n)[0], shares(width, n)[1] / width

    classes = sketch.panel(_LENGTH, Axis("Share of the fish", 0, 0.38))
    classes.alt = "A histogram of the share of fish in each length class."
    classes.area(shares, "Share in each class", GREY, opacity=1)

    density = sketch.panel(_LENGTH, Axis("Share per cm", 0, 0.6))
    density.alt = "The same histogram divided by the class width, under a bell-shaped curve."
    density.area(per_cm, "Share / class width")
    density.line(_BELL, "Normal curve", ORANGE)

    sketch.readout(then(shares, lambda outline: outline[1].max()), "Largest share")
    sketch.readout(then(per_cm, lambda outline: outline[1].max()), "Largest share per cm")
    return sketch.finish()


def pdf_and_cdf() -> Explorer:
    """The area under a normal density, beside the cumulative curve that records it."""
    sketch = Sketch(pdf_and_cdf, "The density and the cumulative curve")
    sketch.slider("y", "Length y (cm)", steps(1, 9, 0.1), 4, ".1f")
    sketch.slider("mu", "Mean μ (cm)", steps(3, 7, 0.1), _MEAN, ".1f")
    sketch.slider("sigma", "Standard deviation σ (cm)", steps(0.35, 2.3, 0.05), _SD, ".2f")

    # The far points carry the curves to the edges of their panels.
    z, length = np.r_[-30, -5, np.linspace(-3.6, 3.6, 49), 5, 30], Axis("Length (cm)", 0, 10)
    pdf = columns(lambda mu, sigma: (mu + sigma * z, norm.pdf(z) / sigma))
    cdf = columns(lambda mu, sigma: (mu + sigma * z, norm.cdf(z)))
    reached = columns(lambda mu, sigma, y: (y, norm.cdf(y, mu, sigma)))
    guide = then(reached, lambda at: (at[0] * [0, 1, 1], at[1] * [1, 1, 0]))

    def height(mu: Floats, sigma: Floats, y: Floats) -> Floats:
        return norm.pdf(y, mu, sigma)

    def below(mu: Floats, sigma: Floats, y: Floats) -> Floats:
        return norm.cdf(y, mu, sigma)

    density = sketch.panel(length, Axis("Density (per cm)", 0, 1.2))
    density.alt = "A normal density, with the area to the left of the chosen length shaded."
    density.area(pdf, "Fish shorter than y", ORANGE, broadcasts=True)
    # Covering the rest of the area takes a shape for each y, not one for every combination.
    density.area(lambda y: band([y, 10], 0.001, 1.2), color=PAPER, opacity=1)
    density.line(pdf, "pdf", broadcasts=True)
    density.handle(lambda y: (y, 0), "y", x="y")

    cumulative = sketch.panel(length, Axis("Cumulative probability", 0, 1.03))
    cumulative.alt = "An S-shaped curve whose height at the chosen length equals the shaded area."
    cumulative.line(cdf, "cdf", broadcasts=True)
    cumulative.dashed(guide, "The shaded area", ORANGE, broadcasts=True)

    sketch.readout(lambda mu, sigma, y: (y - mu) / sigma, "z", "+.2f", broadcasts=True)
    sketch.readout(height, "Density f(y), per cm", ".4f", broadcasts=True)
    sketch.readout(below, "Probability F(y)", ".4f", broadcasts=True)
    return sketch.finish()


def shrinking_interval() -> Explorer:
    """The probability of an interval vanishes with its width, but their ratio settles down."""
    sketch = Sketch(shrinking_interval, "The area of a shrinking interval")
    sketch.slider("width", "Width (cm)", log_steps(0.01, 4), 2)
    sketch.slider("y", "Centre y (cm)", steps(2.5, 7.5, 0.1), 3.5, ".1f")

    widths = np.geomspace(0.008, 5, 60)

    def probability(y: Floats, width: Floats) -> Floats:
        return _NURSERY.cdf(y + width / 2) - _NURSERY.cdf(y - width / 2)

    def ratio(y: Floats, width: Floats) -> Floats:
        return probability(y, width) / width

    inside = columns(lambda y, width: y + width * np.linspace(-0.5, 0.5, 21))
    box = columns(lambda y, width: bars(y, _NURSERY.pdf(y), width))
    width = Axis("Width of the interval (cm)", 0.008, 5, log=True, ticks=[0.01, 0.1, 1])

    strip = sketch.panel(_LENGTH, Axis("Density (per cm)", 0, 0.42))
    strip.alt = "A shaded strip under the normal curve, and a rectangle of the same width."
    strip.area(then(inside, lambda x: band(x, 0, _NURSERY.pdf(x))), "Probability", broadcasts=True)
    strip.line(_BELL, color=INK, size=1.2)
    strip.line(box, "Density × width", ORANGE, size=1.4, broadcasts=True)

    limit = sketch.panel(width, Axis("Probability / width (per cm)", 0, 0.42))
    limit.alt = "Probability divided by width, which meets the density at small widths."
    limit.line(lambda y: (widths, ratio(y, widths)), "Probability / width")
    limit.level(lambda y: _NURSERY.pdf(y), "Density", ORANGE)
    limit.handle(columns(lambda y, width: (width, ratio(y, width))), x="width", broadcasts=True)

    sketch.readout(probability, "Probability", ".6f", broadcasts=True)
    sketch.readout(
        lambda y, width: _NURSERY.pdf(y) * width, "Density × width", ".6f", broadcasts=True
    )
    sketch.readout(ratio, "Probability / width", ".4f", broadcasts=True)
    sketch.readout(lambda y: _NURSERY.pdf(y), "Density", ".4f")
    return sketch.finish()
