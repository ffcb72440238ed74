"""Explorers for lognormal errors."""

from collections.abc import Callable

import numpy as np
from scipy.stats import lognorm, norm

from lecture_code._arrays import Floats
from lecture_code.analyses.curves.recruitment import fit_recruitment
from lecture_code.data.datasets import load_dataset
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Axis, columns, steps, then
from lecture_code.explore.shapes import band, bars, segments
from lecture_code.explore.sketch import Sketch
from lecture_code.explore.style import GREEN, GREY, ORANGE
from lecture_code.likelihoods.continuous import lognormal_nll
from lecture_code.models.recruitment import beverton_holt


def multiplying_luck() -> Explorer:
    """Simulated year classes that pass through many stages, each with its own luck."""
    sketch = Sketch(multiplying_luck, "Luck that multiplies")
    sketch.slider("stages", "Stages to survive", range(1, 21), 1, plays=True)

    luck = np.random.default_rng(6).uniform(0.6, 1.4, size=(20, 20_000))
    z, width, frequency = np.linspace(-4, 4, 81), 0.1, Axis("Frequency", 0, 1.25, ticks=[])

    def strengths(stages: int) -> Floats:
        return luck[:stages].prod(axis=0)

    def histogram(values: Floats) -> tuple[Floats, Floats]:
        counts, edges = np.histogram(values, steps(-4, 4, width))
        return bars(edges[1:] - width / 2, counts / counts.max(), width)

    def matching_normal(logs: Floats) -> tuple[Floats, Floats]:
        tallest = np.histogram(logs, steps(-4, 4, width))[0].max()
        return logs.mean() + logs.std() * z, logs.size * width * norm.pdf(z) / logs.std() / tallest

    logs = then(strengths, np.log)

    natural = sketch.panel(Axis("Year-class strength (average = 1)", 0, 3), frequency)
    natural.alt = "A histogram of year-class strength, which grows more skewed with each stage."
    natural.area(then(strengths, histogram), "Year classes", opacity=0.6)

    logged = sketch.panel(Axis("ln(year-class strength)", -4.5, 3), frequency)
    logged.alt = "A histogram of the logs, which comes to resemble a normal curve."
    logged.area(then(logs, histogram), "Their logs", opacity=0.6)
    logged.line(then(logs, matching_normal), "Normal curve", ORANGE)

    sketch.readout(then(strengths, np.mean), "Mean", ".2f")
    sketch.readout(then(strengths, np.median), "Median", ".2f")
    sketch.readout(then(strengths, lambda each: np.mean(each < 1)), "Below average", ".0%")
    return sketch.finish()


def stretched_strip() -> Explorer:
    """One strip of probability on both scales: the wider it is stretched, the lower it stands."""
    sketch = Sketch(stretched_strip, "The same strip on both scales")
    sketch.slider("centre", "Centre of the strip, ln y", steps(-1.5, 1.5, 0.05), 0, ".2f")

    width, logs, normal, skewed = 0.2, np.linspace(-4, 3, 141), norm(0, 0.8), lognorm(0.8)

    def strip(centre: float) -> Floats:
        return np.linspace(centre - width / 2, centre + width / 2, 9)

    def lowered(centre: float) -> float:
        return normal.pdf(centre) / skewed.pdf(np.exp(centre))

    stretched = then(strip, np.exp)

    logged = sketch.panel(Axis("ln y", -2.5, 2.5), Axis("Density of ln y", 0, 0.75))
    logged.alt = "A normal curve on the log scale, with a strip of fixed width under it."
    logged.area(then(strip, lambda x: band(x, 0, normal.pdf(x))), "The strip", ORANGE, opacity=0.8)
    logged.line((logs, normal.pdf(logs)), "Normal")
    logged.handle(lambda centre: (centre, normal.pdf(centre)), x="centre")

    natural = sketch.panel(Axis("y", 0, 5), Axis("Density of y", 0, 0.75))
    natural.alt = "The lognormal curve, under which the same strip is wider at larger values."
    natural.area(then(stretched, lambda y: band(y, 0, skewed.pdf(y))), color=ORANGE, opacity=0.8)
    natural.line((np.exp(logs), skewed.pdf(np.exp(logs))), "Lognormal")
    natural.dashed((np.exp(logs), normal.pdf(logs)), "Not divided by y")

    sketch.readout(lambda centre: np.exp(centre), "y", ".2f")
    sketch.readout(then(stretched, lambda y: np.ptp(y) / width), "Width is multiplied by", ".2f")
    sketch.readout(lowered, "Height is divided by", ".2f")
    sketch.readout(then(strip, lambda x: np.ptp(normal.cdf(x))), "Area of each strip")
    return sketch.finish()


def both_scales() -> Explorer:
    """A lognormal density with its mode, median and mean, beside the normal density of its log."""
    sketch = Sketch(both_scales, "Mode, median and mean")
    sketch.slider("m", "Median m", steps(1, 3, 0.05), 1, ".2f")
    sketch.slider("sigma", "Standard deviation of ln y, σ", steps(0.3, 1.4, 0.02), 0.6, ".2f")

    z = np.r_[-12, np.linspace(-4, 4, 57), 12]
    # Each landmark is the median times exp(power * sigma squared).
    powers = {"Mode": -1.0, "Median": 0.0, "Mean": 0.5}

    def on_curve(place: Callable[..., Floats]) -> Callable[..., tuple[Floats, Floats]]:
        return columns(lambda m, sigma: (y := place(m, sigma), lognorm.pdf(y, sigma, scale=m)))

    def landmark(power: float | Floats) -> Callable[..., Floats]:
        return lambda m, sigma: m * np.exp(power * sigma**2)

    mode, median, mean = (on_curve(landmark(power)) for power in powers.values())
    tops = on_curve(landmark(np.array([*powers.values()])))
    bell = columns(lambda m, sigma: (np.log(m) + sigma * z, norm.pdf(z) / sigma))
    peak = columns(lambda m, sigma: (np.log(m), norm.pdf(0) / sigma))

    logged = sketch.panel(Axis("ln y", -3, 3.5), Axis("Density of ln y", 0, 1.1))
    logged.alt = "A symmetrical normal curve for the log of y, centred on the log median."
    logged.line(bell, "Normal", broadcasts=True)
    logged.dots(peak, "ln m", size=4, broadcasts=True)

    natural = sketch.panel(Axis("y", 0, 5), Axis("Density of y", 0, 1.1))
    natural.alt = "A skewed curve for y, with the mode, median and mean in order from the left."
    natural.line(then(tops, lambda p: segments(p[0], 0, *p)), color=GREY, size=0.8, broadcasts=True)
    natural.line(on_curve(lambda m, sigma: m * np.exp(sigma * z)), broadcasts=True)
    natural.rings(mode, "Mode", GREEN, size=4, broadcasts=True)
    natural.dots(median, "Median", size=4, broadcasts=True)
    natural.crosses(mean, "Mean", broadcasts=True)

    for name, power in powers.items():
        sketch.readout(landmark(power), name)
    sketch.readout(lambda sigma: np.sqrt(np.expm1(sigma**2)), "CV", ".2f")
    return sketch.finish()


def prawn_recruitment() -> Explorer:
    """Fit a Beverton-Holt curve to the tiger prawns by hand, beside its likelihood surface."""
    sketch = Sketch(prawn_recruitment, "Fit the prawns by eye")
    a = sketch.slider("a", "Greatest recruitment a", steps(12, 60, 1), 42, ".1f")
    b = sketch.slider("b", "Stock that gives half, b", steps(0.5, 20, 0.5), 4, ".1f")

    prawns = load_dataset("tiger_prawn_recruitment")
    S, R = prawns["spawners"].to_numpy(), prawns["recruits"].to_numpy()
    fit = fit_recruitment(prawns)
    stock = 25 * np.linspace(0, 1, 25) ** 2  # closer together where the curve bends most
    medians = columns(lambda a, b: beverton_holt(S, a, b))

    def sigma(median: Floats) -> Floats:
        return np.sqrt(np.mean(np.log(R / median) ** 2, axis=-1))

    def scatter(a: float, b: float) -> tuple[Floats, Floats]:
        median, factor = beverton_holt(stock, a, b), np.exp(sigma(medians(a, b)))
        return band(stock, median / factor, median * factor)

    nll = then(medians, lambda median: lognormal_nll(R, median, sigma(median)[..., None]))

    curve = sketch.panel(Axis("Spawners (index)", 0, 25), Axis("Recruits (index)", 0, 80))
    curve.alt = "Recruits against spawners, with a curve inside a band that is wider above it."
    curve.area(scatter, "± σ in logs", ORANGE, opacity=0.2)
    curve.dots((S, R), "Observed")
    curve.line(lambda a, b: (stock, beverton_holt(stock, a, b)), "Median", ORANGE)

    valley = sketch.panel(a.axis, b.axis)
    valley.alt = "The likelihood surface over a and b: a long, sloping valley, with your dot."
    valley.surface(a.axis, b.axis, nll, (1, 3, 8, 15))
    valley.handle(x="a", y="b")

    sketch.readout(then(medians, sigma), "Best σ for this curve", broadcasts=True)
    sketch.readout(nll, "−ln L", ".2f", broadcasts=True)
    sketch.readout(lambda a, b: beverton_holt(8, a, b), "Median from 8 spawners", ".1f")
    return sketch.finish(best={"a": fit["a"], "b": fit["b"]})
