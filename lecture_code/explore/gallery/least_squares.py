"""Explorers for fitting a straight line."""

import functools

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.data.datasets import load_dataset
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import segments, surface_layers
from lecture_code.explore.style import BLUE, GREEN, GREY, INK, ORANGE

_CRABS = load_dataset("crab_fecundity")
_WEIGHT, _EGGS = _CRABS["weight"].to_numpy(), _CRABS["eggs"].to_numpy()
_ENDS = np.array([-100.0, 350.0])
_WEIGHT_LABEL, _EGGS_LABEL = "Body weight (g)", "Eggs (thousands)"


def _line(x: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """A line for each intercept and slope, with `x` along the last axis."""
    return np.expand_dims(a, -1) + np.expand_dims(b, -1) * np.asarray(x)


def _least_squares(x: Floats, y: Floats) -> tuple[float, float]:
    b, a = np.polyfit(x, y, 1)
    return a, b


def _least_absolute(x: Floats, y: Floats) -> tuple[float, float]:
    """Some best line passes through two of the points, so try every pair."""
    i, j = np.triu_indices(x.size, 1)
    b = (y[j] - y[i]) / (x[j] - x[i])
    a = y[i] - b * x[i]
    best = np.abs(y - _line(x, a, b)).sum(axis=-1).argmin()
    return a[best], b[best]


def _misfit(a: ArrayLike, b: ArrayLike, power: int) -> Floats:
    return np.sum(np.abs(_EGGS - _line(_WEIGHT, a, b)) ** power, axis=-1)


def _crab_axes(axes: Axes, top: float = 800) -> None:
    axes.set(xlim=(0, 250), ylim=(0, top), xlabel=_WEIGHT_LABEL, ylabel=_EGGS_LABEL)


def line_by_eye() -> Explorer:
    """Move a line through the crab data, beside the surface of either criterion."""
    a_grid, b_grid = np.linspace(-110, 150, 131), np.linspace(1.4, 3.8, 121)
    best = {"squares": _least_squares(_WEIGHT, _EGGS), "absolute": _least_absolute(_WEIGHT, _EGGS)}

    def surface(criterion: str) -> Floats:
        power = 2 if criterion == "squares" else 1
        # Taking the root puts both on one scale: the typical miss, as a multiple of the least.
        ratio = _misfit(a_grid, b_grid[:, None], power) / _misfit(*best[criterion], power)
        return ratio ** (1 / power)

    def button(criterion: str) -> dict[str, float | str]:
        return {"a": best[criterion][0], "b": best[criterion][1], "criterion": criterion}

    def surface_axes(axes: Axes) -> None:
        axes.set(xlim=a_grid[[0, -1]], ylim=b_grid[[0, -1]])
        axes.set(xlabel="Intercept a (thousands)", ylabel="Slope b (thousands per g)")

    return Explorer(
        "least_squares.line_by_eye",
        "A line and its residuals",
        sliders=[
            Slider("a", "Intercept a (thousands)", steps(-100, 140, 5), 120, ".1f"),
            Slider("b", "Slope b (thousands per g)", steps(1.5, 3.7, 0.05), 2.5, ".2f"),
            Slider("criterion", "Surface shown", list(best), "squares"),
        ],
        panels=[
            Panel(
                _crab_axes,
                [
                    Layer(
                        lambda a, b: segments(_WEIGHT, _EGGS, _WEIGHT, _line(_WEIGHT, a, b)),
                        size=1,
                        broadcasts=True,
                        label="Residual",
                    ),
                    Layer(
                        lambda a, b: (_ENDS, _line(_ENDS, a, b)),
                        color=ORANGE,
                        broadcasts=True,
                        label="Line",
                    ),
                    Layer(lambda: (_WEIGHT, _EGGS), kind="dots", color=INK, label="Crab"),
                ],
                alt="Eggs against weight, with your line and a vertical residual to each crab.",
            ),
            Panel(
                surface_axes,
                [
                    *surface_layers(
                        a_grid,
                        b_grid,
                        surface,
                        [2, 1.5, 1.2, 1.07, 1.02],
                        "More blue, better fit",
                    ),
                    Layer(lambda a, b: (a, b), kind="dots", color=ORANGE, size=4.5, label="You"),
                ],
                alt="Misfit over intercept and slope: nested ovals for RSS, and polygons for SAR.",
            ),
        ],
        readouts=[
            Readout(lambda a, b: _misfit(a, b, 2), label="RSS", format=",.0f", broadcasts=True),
            Readout(lambda a, b: _misfit(a, b, 1), label="SAR", format=",.1f", broadcasts=True),
            Readout(
                lambda a, b: np.sum(_EGGS - _line(_WEIGHT, a, b), axis=-1),
                label="Plain sum of residuals",
                format="z,.0f",
                broadcasts=True,
            ),
        ],
        presets={"Least squares": button("squares"), "Least absolute": button("absolute")},
    )


def movable_outlier() -> Explorer:
    """Miscount one crab's eggs, and see how far each criterion's line follows."""
    rows = {"light": 1, "middling": 9, "heaviest": 16}
    counts = steps(0, 1500, 50)

    def eggs(crab: str, count: float) -> Floats:
        return np.where(np.arange(_EGGS.size) == rows[crab], count, _EGGS)

    @functools.cache
    def squares(crab: str, count: float) -> tuple[float, float]:
        return _least_squares(_WEIGHT, eggs(crab, count))

    @functools.cache
    def absolute(crab: str, count: float) -> tuple[float, float]:
        return _least_absolute(_WEIGHT, eggs(crab, count))

    def slope_axes(axes: Axes) -> None:
        axes.set(xlim=(-40, 1540), ylim=(0.8, 4.6))
        axes.set(xlabel="Count recorded (thousands)", ylabel="Fitted slope (thousands per g)")

    return Explorer(
        "least_squares.movable_outlier",
        "One wrong count",
        sliders=[
            Slider("count", "Count recorded (thousands)", counts, 200),
            Slider("crab", "Which crab", list(rows), "light"),
        ],
        panels=[
            Panel(
                lambda axes: _crab_axes(axes, top=1560),
                [
                    Layer(
                        lambda crab, count: (_ENDS, _line(_ENDS, *squares(crab, count))),
                        label="Squares",
                    ),
                    Layer(
                        lambda crab, count: (_ENDS, _line(_ENDS, *absolute(crab, count))),
                        kind="dashed",
                        color=GREEN,
                        label="Absolute",
                    ),
                    Layer(lambda crab, count: (_WEIGHT, eggs(crab, count)), kind="dots", color=INK),
                    Layer(
                        lambda crab, count: (_WEIGHT[rows[crab]], count),
                        kind="rings",
                        color=ORANGE,
                        size=6,
                        label="Miscounted",
                    ),
                ],
                alt="The crabs, one with a wrong count, and the best line by each criterion.",
            ),
            Panel(
                slope_axes,
                [
                    Layer(lambda crab: (counts, [squares(crab, each)[1] for each in counts])),
                    Layer(
                        lambda crab: (counts, [absolute(crab, each)[1] for each in counts]),
                        kind="dashed",
                        color=GREEN,
                    ),
                    Layer(
                        lambda crab, count: (
                            count,
                            [squares(crab, count)[1], absolute(crab, count)[1]],
                        ),
                        kind="dots",
                        color=ORANGE,
                        size=4.5,
                    ),
                ],
                alt="The least-squares slope follows the count for ever. The other levels off.",
            ),
        ],
        readouts=[
            Readout(
                lambda crab, count: squares(crab, count)[1], label="Slope, squares", format=".2f"
            ),
            Readout(
                lambda crab, count: absolute(crab, count)[1], label="Slope, absolute", format=".2f"
            ),
        ],
    )


def noisy_predictor() -> Explorer:
    """Add error to simulated weights and egg counts, and regress each on the other."""
    a, b, errors = 20, 2.5, steps(0, 60, 5)
    rng = np.random.default_rng(2)
    true_weight = rng.uniform(60, 270, 300)
    in_weight, in_eggs = rng.normal(size=(2, true_weight.size))

    def sample(x_error: float, y_error: float) -> tuple[Floats, Floats]:
        return true_weight + x_error * in_weight, a + b * true_weight + y_error * in_eggs

    def y_on_x(x_error: float, y_error: float) -> tuple[float, float]:
        return _least_squares(*sample(x_error, y_error))

    def x_on_y(x_error: float, y_error: float) -> tuple[float, float]:
        intercept, slope = _least_squares(*sample(x_error, y_error)[::-1])
        return -intercept / slope, 1 / slope

    def sample_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 350), ylim=(0, 950), xlabel="Measured weight (g)")
        axes.set(ylabel=_EGGS_LABEL)

    return Explorer(
        "least_squares.noisy_predictor",
        "Which way round?",
        sliders=[
            Slider("x_error", "Error in weight (sd, g)", errors, 0),
            Slider("y_error", "Scatter in eggs (sd, thousands)", steps(0, 120, 20), 60),
        ],
        panels=[
            Panel(
                sample_axes,
                [
                    Layer(sample, kind="dots", color=GREY, size=1.8),
                    Layer(lambda: (_ENDS, a + b * _ENDS), color=INK, size=0.8, label="Truth"),
                    Layer(
                        lambda x_error, y_error: (_ENDS, _line(_ENDS, *y_on_x(x_error, y_error))),
                        size=2.2,
                        label="Eggs on weight",
                    ),
                    Layer(
                        lambda x_error, y_error: (_ENDS, _line(_ENDS, *x_on_y(x_error, y_error))),
                        kind="dashed",
                        color=ORANGE,
                        label="Weight on eggs",
                    ),
                ],
                alt="Simulated crabs, with two regression lines that open like scissors.",
            )
        ],
        readouts=[
            Readout(lambda: b, label="True slope", format=".2f"),
            Readout(
                lambda x_error, y_error: y_on_x(x_error, y_error)[1],
                label="Eggs on weight",
                format=".2f",
            ),
            Readout(
                lambda x_error, y_error: x_on_y(x_error, y_error)[1],
                label="Weight on eggs",
                format=".2f",
            ),
        ],
    )


def residual_patterns() -> Explorer:
    """Fit a line to simulated crabs that break one assumption, and look at the residuals."""

    @functools.cache
    def simulate(fault: str, crabs: int, sample: int) -> tuple[Floats, Floats, Floats]:
        rng = np.random.default_rng(sample)
        weight, noise = rng.uniform(20, 230, crabs), rng.normal(size=crabs)
        mean = 80 + 2.3 * weight
        eggs = {
            "none": mean + 35 * noise,
            "a bend": 130 + 0.0105 * weight**2 + 35 * noise,
            "growing scatter": mean * np.exp(0.17 * noise),
            "outliers": mean + 35 * noise + 220 * (np.arange(crabs) % 25 == 0),
        }[fault]
        return weight, eggs, _line(weight, *_least_squares(weight, eggs))

    def fitted(fault: str, crabs: int, sample: int) -> tuple[Floats, Floats]:
        return _ENDS, _line(_ENDS, *_least_squares(*simulate(fault, crabs, sample)[:2]))

    def residuals(fault: str, crabs: int, sample: int) -> tuple[Floats, Floats]:
        _, eggs, predicted = simulate(fault, crabs, sample)
        return predicted, eggs - predicted

    def residual_axes(axes: Axes) -> None:
        axes.axhline(0, color=GREY, linewidth=1)
        axes.set(xlim=(0, 700), ylim=(-320, 320))
        axes.set(xlabel="Predicted eggs (thousands)", ylabel="Residual (thousands)")

    return Explorer(
        "least_squares.residual_patterns",
        "Learn to read a residual plot",
        sliders=[
            Slider("fault", "Fault", ["none", "a bend", "growing scatter", "outliers"], "none"),
            Slider("crabs", "Crabs", [17, 50, 150], 150),
            Slider("sample", "Simulated sample", range(1, 9), 1),
        ],
        panels=[
            Panel(
                lambda axes: _crab_axes(axes, top=900),
                [
                    Layer(
                        lambda fault, crabs, sample: simulate(fault, crabs, sample)[:2],
                        kind="dots",
                        color=INK,
                        size=2.2,
                        label="Simulated crab",
                    ),
                    Layer(fitted, color=ORANGE, label="Least squares"),
                ],
                alt="Simulated egg counts against weight, with the least-squares line.",
            ),
            Panel(
                residual_axes,
                [Layer(residuals, kind="dots", color=BLUE, size=2.2, label="Residual")],
                alt="Residuals against predictions: a band, a bow, a funnel or a few stray points.",
            ),
        ],
    )
