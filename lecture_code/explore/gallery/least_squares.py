"""Explorers for fitting a straight line."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.data.datasets import load_dataset
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Axis, steps, then
from lecture_code.explore.shapes import segments
from lecture_code.explore.sketch import Sketch
from lecture_code.explore.style import BLUE, GREEN, GREY, INK, ORANGE
from lecture_code.explore.surfaces import rss_contour

_CRABS = load_dataset("crab_fecundity")
_WEIGHT, _EGGS = _CRABS["weight"].to_numpy(), _CRABS["eggs"].to_numpy()
_WEIGHT_AXIS, _EGGS_LABEL = Axis("Body weight (g)", 0, 250), "Eggs (thousands)"
_Line = tuple[float, float]  # The intercept and the slope.


def _across(fitted: _Line, heaviest: float = 250) -> tuple[Floats, Floats]:
    ends = np.array([0.0, heaviest])
    return ends, fitted[0] + fitted[1] * ends


def _slope(fitted: _Line) -> float:
    return fitted[1]


def _least_squares(x: Floats, y: Floats) -> _Line:
    b = (x - x.mean()) @ y / (x.size * x.var())
    return y.mean() - b * x.mean(), b


def _residuals(a: ArrayLike, b: ArrayLike, eggs: Floats = _EGGS) -> Floats:
    return eggs - np.asarray(a)[..., None] - np.asarray(b)[..., None] * _WEIGHT


def _least_absolute(eggs: Floats) -> _Line:
    """Some best line passes through two of the points, so try every pair."""
    i, j = np.triu_indices(eggs.size, 1)
    b = (eggs[j] - eggs[i]) / (_WEIGHT[j] - _WEIGHT[i])
    a = eggs[i] - b * _WEIGHT[i]
    best = np.abs(_residuals(a, b, eggs)).sum(axis=-1).argmin()
    return a[best], b[best]


def _misfit(a: ArrayLike, b: ArrayLike, power: int) -> Floats:
    return np.sum(np.abs(_residuals(a, b)) ** power, axis=-1)


def line_by_eye() -> Explorer:
    """Move a line through the crab data, beside the surface of either criterion."""
    best = {"squares": _least_squares(_WEIGHT, _EGGS), "absolute": _least_absolute(_EGGS)}
    sketch = Sketch(line_by_eye, "A line and its residuals")
    a = sketch.slider("a", "Intercept a (thousands)", steps(-100, 140, 5), 120, ".1f")
    b = sketch.slider("b", "Slope b (thousands per g)", steps(1.5, 3.7, 0.05), 2.5, ".2f")
    sketch.choice("criterion", "Surface shown", list(best), "squares")

    def miss(a: Floats, b: Floats, criterion: str) -> Floats:
        power = 2 if criterion == "squares" else 1
        # Taking the root puts both on one scale: the typical miss, as a multiple of the least.
        return (_misfit(a, b, power) / _misfit(*best[criterion], power)) ** (1 / power)

    ratio, label = rss_contour(1, _EGGS.size)
    levels, scale, contour = (1.05, 1.5, 2, 3), "Miss ÷ least", (ratio**0.5, label)
    misses = then(_residuals, lambda miss: segments(_WEIGHT, _EGGS, _WEIGHT, _EGGS - miss))

    crabs = sketch.panel(_WEIGHT_AXIS, Axis(_EGGS_LABEL, 0, 800))
    crabs.alt = "Eggs against weight, with your line and a vertical residual to each crab."
    crabs.line(misses, "Residual", size=1, broadcasts=True)
    crabs.line(lambda a, b: _across((a, b)), "Line", ORANGE)
    crabs.dots((_WEIGHT, _EGGS), "Crab")

    valley = sketch.panel(a.axis, b.axis)
    valley.alt = "Misfit over intercept and slope: nested ovals for RSS, and polygons for SAR."
    valley.surface(a.axis, b.axis, miss, levels, scale, marked=contour, from_lowest=False)
    valley.handle(x="a", y="b")

    sketch.readout(lambda a, b: _misfit(a, b, 2), "RSS", ",.0f")
    sketch.readout(lambda a, b: _misfit(a, b, 1), "SAR", ",.1f")
    sketch.readout(then(_residuals, np.sum), "Plain sum of residuals", ",.0f")
    presets = {f"Least {c}": {"a": a, "b": b, "criterion": c} for c, (a, b) in best.items()}
    return sketch.finish(presets=presets)


def movable_outlier() -> Explorer:
    """Miscount one crab's eggs, and see how far each criterion's line follows."""
    rows = {"light": 1, "middling": 9, "heaviest": 16}
    sketch = Sketch(movable_outlier, "One wrong count")
    count = sketch.slider("count", "Count recorded (thousands)", steps(0, 1500, 25), 900)
    sketch.choice("crab", "Which crab", list(rows), "light")

    def eggs(crab: str, count: float) -> Floats:
        return np.where(np.arange(_EGGS.size) == rows[crab], count, _EGGS)

    squares = then(eggs, lambda y: _least_squares(_WEIGHT, y))
    absolute = then(eggs, _least_absolute)
    by_squares, by_absolute = then(squares, _slope), then(absolute, _slope)

    crabs = sketch.panel(_WEIGHT_AXIS, Axis(_EGGS_LABEL, 0, 1520))
    crabs.alt = "The crabs, one with a wrong count, and the best line by each criterion."
    crabs.line(then(squares, _across), "Squares")
    crabs.dashed(then(absolute, _across), "Absolute", GREEN)
    crabs.dots(then(eggs, lambda y: (_WEIGHT, y)))
    crabs.handle(lambda crab, count: (_WEIGHT[rows[crab]], count), "Miscounted", y="count")

    slopes = sketch.panel(count.axis, Axis("Fitted slope (thousands per g)", 0.8, 4.6))
    slopes.alt = "The least-squares slope follows the count for ever. The other levels off."
    slopes.line(lambda crab: (count.values, [by_squares(crab, each) for each in count.values]))
    slopes.dashed(
        lambda crab: (count.values, [by_absolute(crab, n) for n in count.values]), "", GREEN
    )
    slopes.dots(lambda crab, count: (count, by_absolute(crab, count)), "", GREEN, size=4)
    slopes.handle(lambda crab, count: (count, by_squares(crab, count)), x="count")

    sketch.readout(by_squares, "Slope, squares", ".2f")
    sketch.readout(by_absolute, "Slope, absolute", ".2f")
    return sketch.finish()


def noisy_predictor() -> Explorer:
    """Add error to simulated weights and egg counts, and regress each on the other."""
    sketch = Sketch(noisy_predictor, "Which way round?")
    sketch.slider("x_error", "Error in weight (sd, g)", steps(0, 60, 1), 0)
    sketch.slider("y_error", "Scatter in eggs (sd, thousands)", steps(0, 120, 3), 60)

    a, b, rng = 20, 2.5, np.random.default_rng(2)
    true_weight = rng.uniform(60, 270, 300)
    in_weight, in_eggs = rng.normal(size=(2, true_weight.size))

    def sample(x_error: float, y_error: float) -> tuple[Floats, Floats]:
        return true_weight + x_error * in_weight, a + b * true_weight + y_error * in_eggs

    def reversed_fit(crabs: tuple[Floats, Floats]) -> _Line:
        intercept, slope = _least_squares(*crabs[::-1])
        return -intercept / slope, 1 / slope

    y_on_x, x_on_y = then(sample, lambda crabs: _least_squares(*crabs)), then(sample, reversed_fit)
    across = functools.partial(_across, heaviest=350)

    panel = sketch.panel(Axis("Measured weight (g)", 0, 350), Axis(_EGGS_LABEL, 0, 950))
    panel.alt = "Simulated crabs, with two regression lines that open like scissors."
    panel.dots(sample, color=GREY, size=1.8)
    panel.line(across((a, b)), "Truth", INK, size=0.8)
    panel.line(then(y_on_x, across), "Eggs on weight", size=2.2)
    panel.dashed(then(x_on_y, across), "Weight on eggs", ORANGE)

    sketch.readout(lambda: b, "True slope", ".2f")
    sketch.readout(then(y_on_x, _slope), "Eggs on weight", ".2f")
    sketch.readout(then(x_on_y, _slope), "Weight on eggs", ".2f")
    return sketch.finish()


def residual_patterns() -> Explorer:
    """Fit a line to simulated crabs that break one assumption, and look at the residuals."""
    sketch = Sketch(residual_patterns, "Learn to read a residual plot")
    sketch.choice("fault", "Fault", ["none", "a bend", "growing scatter", "outliers"], "none")
    sketch.choice("crabs", "Crabs", [17, 50, 150], 150)
    sketch.slider("sample", "Simulated sample", range(1, 9), 1, plays=True)

    @functools.cache
    def simulate(fault: str, crabs: int, sample: int) -> tuple[Floats, Floats]:
        rng = np.random.default_rng(sample)
        weight, noise = rng.uniform(20, 230, crabs), rng.normal(size=crabs)
        mean = 80 + 2.3 * weight
        return weight, {
            "none": mean + 35 * noise,
            "a bend": 130 + 0.0105 * weight**2 + 35 * noise,
            "growing scatter": mean * np.exp(0.17 * noise),
            "outliers": mean + 35 * noise + 220 * (np.arange(crabs) % 25 == 0),
        }[fault]

    def residuals(crabs: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        (weight, eggs), (a, b) = crabs, _least_squares(*crabs)
        return a + b * weight, eggs - a - b * weight

    fitted = then(simulate, lambda crabs: _across(_least_squares(*crabs)))
    predicted = Axis("Predicted eggs (thousands)", 0, 700)

    data = sketch.panel(_WEIGHT_AXIS, Axis(_EGGS_LABEL, 0, 850))
    data.alt = "Simulated egg counts against weight, with the least-squares line."
    data.dots(simulate, "Simulated crab", size=2.2)
    data.line(fitted, "Least squares", ORANGE)

    misses = sketch.panel(predicted, Axis("Residual (thousands)", -230, 270, rule=0))
    misses.alt = "Residuals against predictions: a band, a bow, a funnel or a few stray points."
    misses.dots(then(simulate, residuals), "Residual", BLUE, size=2.2)

    return sketch.finish()
