"""Explorers for the search for a best fit."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from lecture_code._arrays import Floats
from lecture_code.data.datasets import load_dataset
from lecture_code.explore import searches
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import surface_layers
from lecture_code.explore.style import GREY, INK, ORANGE
from lecture_code.models.growth import von_bertalanffy

_CRABS = load_dataset("crab_fecundity")
_WIDTH, _EGGS = _CRABS["width"].to_numpy(), _CRABS["eggs"].to_numpy()
_B, _LOG_A = np.polyfit(_WIDTH, np.log(_EGGS), 1)
_B_GRID, _CRAB_LEVELS = np.linspace(0.023, 0.047, 121), [8, 3, 1.5, 0.9, 0.7]

_HAKE = load_dataset("pacific_hake_growth")
_AGE, _LENGTH = _HAKE["age"].to_numpy(), _HAKE["length"].to_numpy()
# Pairs are (L_inf, K), for a growth curve through the origin.
_MAP_LOW, _MAP_HIGH = np.array([25, 0]), np.array([105, 1.3])
_STARTS = {"A": (90, 0.1), "B": (90, 0.9), "C": (35, 1.1), "D": (35, 0.1)}

_KEY = "More blue, better fit"


def _log_eggs(width: ArrayLike, log_a: ArrayLike, b: ArrayLike) -> Floats:
    return np.expand_dims(log_a, -1) + np.expand_dims(b, -1) * np.asarray(width)


def _crab_rss(log_a: ArrayLike, b: ArrayLike) -> Floats:
    return np.sum((np.log(_EGGS) - _log_eggs(_WIDTH, log_a, b)) ** 2, axis=-1)


def crab_valley() -> Explorer:
    """Move an exponential curve through the crab data, beside its valley of RSS."""
    widths, log_a_grid = np.linspace(40, 110, 24), np.linspace(1.9, 3.7, 181)

    def curve_axes(axes: Axes) -> None:
        axes.set(xlim=(40, 110), ylim=(0, 850))
        axes.set(xlabel="Carapace width (mm)", ylabel="Eggs (thousands)")

    def surface_axes(axes: Axes) -> None:
        axes.set(xlim=_B_GRID[[0, -1]], ylim=log_a_grid[[0, -1]])
        axes.set(xlabel="b (per mm)", ylabel="ln a")

    def surface() -> Floats:
        return _crab_rss(log_a_grid[:, None], _B_GRID)

    return Explorer(
        "searching.crab_valley",
        "A curve and its valley",
        sliders=[
            Slider("log_a", "ln a", steps(2, 3.6, 0.04), 2.4, ".2f"),
            Slider("b", "b (per mm)", steps(0.024, 0.046, 0.0005), 0.03, ".4f"),
        ],
        panels=[
            Panel(
                curve_axes,
                [
                    Layer(
                        lambda log_a, b: (widths, np.exp(_log_eggs(widths, log_a, b))),
                        color=ORANGE,
                        broadcasts=True,
                        label="Model",
                    ),
                    Layer(lambda: (_WIDTH, _EGGS), kind="dots", color=INK, label="Crab"),
                ],
                alt="Eggs against carapace width, with the exponential curve that you have chosen.",
            ),
            Panel(
                surface_axes,
                [
                    *surface_layers(_B_GRID, log_a_grid, surface, _CRAB_LEVELS, _KEY),
                    Layer(
                        lambda log_a, b: (b, log_a),
                        kind="dots",
                        color=ORANGE,
                        size=4.5,
                        label="You",
                    ),
                ],
                alt="RSS over b and ln a: a thin diagonal valley, with a dot at your values.",
            ),
        ],
        readouts=[
            Readout(_crab_rss, label="RSS", broadcasts=True),
            Readout(
                lambda log_a, b: np.exp(log_a + 80 * b),
                label="Eggs at 80 mm (thousands)",
                format=".0f",
                broadcasts=True,
            ),
        ],
        best={"log_a": _LOG_A, "b": _B},
    )


def turning_the_valley() -> Explorer:
    """Choose the width at which the line's height is a parameter, and so turn the valley."""
    ends, offsets = np.array([0, 130]), np.linspace(-0.9, 0.9, 181)
    # Three lines that fit fairly well, and all pass through the middle of the data.
    slopes = _B + np.array([-0.005, 0, 0.005])
    intercepts = np.log(_EGGS).mean() - slopes * _WIDTH.mean()

    def lines() -> tuple[Floats, Floats]:
        x = np.append(ends, np.nan)
        return np.tile(x, slopes.size), _log_eggs(x, intercepts, slopes).ravel()

    def heights(pivot: float) -> Floats:
        return intercepts + slopes * pivot

    def surface(pivot: float) -> Floats:
        return _crab_rss(heights(pivot)[1] + offsets[:, None] - _B_GRID * pivot, _B_GRID)

    def correlation(pivot: float) -> float:
        return -np.mean(_WIDTH - pivot) / np.sqrt(np.mean((_WIDTH - pivot) ** 2))

    def line_axes(axes: Axes) -> None:
        axes.set(xlim=(-5, 130), ylim=(2, 7.7))
        axes.set(xlabel="Carapace width (mm)", ylabel="ln(eggs, in thousands)")

    def surface_axes(axes: Axes) -> None:
        axes.set(xlim=_B_GRID[[0, -1]], ylim=offsets[[0, -1]])
        axes.set(xlabel="b (per mm)", ylabel="Height c, less its best value")

    return Explorer(
        "searching.turning_the_valley",
        "The same lines, described differently",
        sliders=[Slider("pivot", "Reference width (mm)", steps(0, 126, 6), 0)],
        panels=[
            Panel(
                line_axes,
                [
                    Layer(lines, color=GREY, size=1, label="Three lines"),
                    Layer(lambda: (_WIDTH, np.log(_EGGS)), kind="dots", color=INK, size=2.4),
                    Layer(
                        lambda pivot: (pivot, heights(pivot)),
                        kind="rings",
                        color=ORANGE,
                        label="Their heights, c",
                    ),
                ],
                alt="Three lines that cross amid the crabs, each marked at the reference width.",
            ),
            Panel(
                surface_axes,
                [
                    *surface_layers(_B_GRID, offsets, surface, _CRAB_LEVELS, _KEY),
                    Layer(
                        lambda pivot: (slopes, heights(pivot) - heights(pivot)[1]),
                        kind="dots",
                        color=ORANGE,
                        size=3.5,
                        label="The three lines",
                    ),
                ],
                alt="The valley of RSS, square to the axes if the reference is the mean width.",
            ),
        ],
        readouts=[
            Readout(correlation, label="Correlation of c and b", format="+.2f"),
            Readout(lambda pivot: heights(pivot)[1], label="Best c", format=".2f"),
        ],
    )


def _hake_length(age: Floats, parameters: Floats) -> Floats:
    return von_bertalanffy(age, parameters[..., :1], parameters[..., 1:], t0=0)


def _hake_residuals(parameters: Floats) -> Floats:
    return _LENGTH - _hake_length(_AGE, parameters)


def _hake_search(
    name: str,
    title: str,
    sliders: Sequence[Slider],
    current: Callable[..., Floats],
    trail: Sequence[Layer],
    readouts: Sequence[Readout] = (),
) -> Explorer:
    """Show a search on the hake's RSS surface. `current` gives its best (L_inf, K) so far."""
    ages = np.linspace(0, 12, 37)
    L_grid, K_grid = np.linspace(_MAP_LOW, _MAP_HIGH, 161).T

    def of_current(compute: Callable[[Floats], object]) -> Callable[..., object]:
        @functools.wraps(current)  # so that it names the same sliders
        def from_sliders(**values: object) -> object:
            with np.errstate(all="ignore"):  # a search that has run away overflows
                return compute(current(**values))

        return from_sliders

    def surface() -> Floats:
        points = np.stack(np.meshgrid(L_grid, K_grid), axis=-1)
        return searches.sum_of_squares(_hake_residuals, points)

    def rss(at: Floats) -> str:
        value = searches.sum_of_squares(_hake_residuals, at)
        return f"{value:,.1f}" if value < 1e6 else "over a million"

    def curve_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 12), ylim=(0, 100), xlabel="Age (years)", ylabel="Length (cm)")

    def surface_axes(axes: Axes) -> None:
        axes.set(xlim=L_grid[[0, -1]], ylim=K_grid[[0, -1]])
        axes.set(xlabel="Final length $L_\\infty$ (cm)", ylabel="Growth coefficient K (per year)")

    curve = of_current(lambda at: (ages, _hake_length(ages, at)))
    return Explorer(
        f"searching.{name}",
        title,
        sliders,
        panels=[
            Panel(
                curve_axes,
                [
                    Layer(curve, color=ORANGE, label="Current curve"),
                    Layer(lambda: (_AGE, _LENGTH), kind="dots", color=INK, label="Observed"),
                ],
                alt="Hake length against age, with the growth curve that the search has reached.",
            ),
            Panel(
                surface_axes,
                [
                    *surface_layers(L_grid, K_grid, surface, [6000, 2000, 600, 200, 60], ""),
                    *trail,
                    Layer(of_current(tuple), kind="dots", color=ORANGE, size=4, label="Current"),
                ],
                alt="The curved valley of RSS, and the points that the search has tried.",
            ),
        ],
        readouts=[
            Readout(of_current(rss), label="RSS (cm²)"),
            Readout(of_current(lambda at: at[0]), label="L_{∞} (cm)", format=".4g"),
            Readout(of_current(lambda at: at[1]), label="K (per year)", format=".3g"),
            *readouts,
        ],
    )


def grid_steps() -> Explorer:
    """Close in on the hake's growth parameters with ever finer grids."""
    rounds = range(1, 9)
    boxes = {
        "wide": [(30, 0.05), (100, 1.25)],
        "narrow": [(45, 0.2), (75, 0.8)],
        "misplaced": [(65, 0.05), (100, 0.65)],
    }
    grids = {
        name: searches.shrinking_grids(_hake_residuals, low, high, len(rounds))
        for name, (low, high) in boxes.items()
    }

    def outline(box: str) -> tuple[list[float], list[float]]:
        (left, bottom), (right, top) = boxes[box]
        return [left, left, right, right, left], [bottom, top, top, bottom, bottom]

    return _hake_search(
        "grid_steps",
        "A grid search, round by round",
        [Slider("step", "Round", rounds, 1), Slider("box", "First grid", list(boxes), "wide")],
        lambda box, step: grids[box][step - 1][0],
        [
            Layer(outline, kind="dashed", color=GREY, size=1, label="First grid"),
            Layer(
                lambda box, step: grids[box][step - 1].T,
                kind="dots",
                color=INK,
                size=1.6,
                label="Tried",
            ),
        ],
        [Readout(lambda box, step: step * len(grids[box][0]), label="Curves tried", format=".0f")],
    )


def downhill_steps() -> Explorer:
    """Follow Levenberg-Marquardt, and each of the two methods that it blends, from four starts."""
    last = 25
    methods: dict[str, Callable[..., Floats]] = {
        "steepest descent": functools.partial(
            searches.steepest_descent, scale=_MAP_HIGH - _MAP_LOW
        ),
        "Gauss-Newton": searches.gauss_newton,
        "Levenberg-Marquardt": searches.levenberg_marquardt,
    }

    @functools.cache
    def path(method: str, start: str) -> Floats:
        return methods[method](_hake_residuals, _STARTS[start], last)

    def so_far(method: str, start: str, step: int) -> Floats:
        return path(method, start)[: step + 1].T

    return _hake_search(
        "downhill_steps",
        "Three ways to follow the slope",
        [
            Slider("step", "Step", range(last + 1), 6),
            Slider("start", "Start", list(_STARTS), "B"),
            Slider("method", "Method", list(methods), "steepest descent"),
        ],
        lambda method, start, step: path(method, start)[step],
        [
            Layer(so_far, color=INK, size=1, label="Path"),
            Layer(so_far, kind="dots", color=INK, size=1.8),
        ],
    )


def simplex_steps() -> Explorer:
    """Follow the Nelder-Mead triangle from four starts."""
    last, shape = 40, np.array([[0, 0], [8, 0], [0, 0.13]])
    history = {
        name: searches.simplex(_hake_residuals, shape + start, last)
        for name, start in _STARTS.items()
    }

    def triangle(start: str, step: int) -> Floats:
        return history[start][step][1][[0, 1, 2, 0]].T

    def earlier(start: str, step: int) -> Floats:
        gap = np.full((2, 1), np.nan)
        return np.hstack([part for i in range(step + 1) for part in (triangle(start, i), gap)])

    return _hake_search(
        "simplex_steps",
        "The simplex, move by move",
        [Slider("step", "Step", range(last + 1), 0), Slider("start", "Start", list(_STARTS), "B")],
        lambda start, step: history[start][step][1][0],
        [
            Layer(earlier, color=INK, size=0.6, opacity=0.6, label="Earlier"),
            Layer(triangle, kind="area", color=ORANGE, opacity=0.55, label="Simplex"),
        ],
        [Readout(lambda start, step: history[start][step][0], label="Last move")],
    )


def local_minima() -> Explorer:
    """Search for the period of a simulated cycle, from a start of your choice."""
    nights, smooth = np.linspace(0, 118, 60), np.linspace(0, 120, 241)

    def cycle(night: Floats, period: ArrayLike) -> Floats:
        return 20 + 6 * np.cos(2 * np.pi * night / np.expand_dims(period, -1))

    catch: Floats = np.random.default_rng(3).normal(cycle(nights, 29.5), 3)
    periods = np.array(steps(12, 62, 0.05))
    rss = np.sum((catch - cycle(nights, periods)) ** 2, axis=-1)

    @functools.cache
    def walk(start: float) -> list[int]:
        """Positions among `periods`, each lower than the last, until both neighbours are higher."""
        path = [int(np.abs(periods - start).argmin())]
        while (turn := int(rss[path[-1] - 1 : path[-1] + 2].argmin()) - 1) != 0:
            path.append(path[-1] + turn)
        return path

    def catch_axes(axes: Axes) -> None:
        axes.set(xlim=(0, 120), ylim=(0, 38), xlabel="Night", ylabel="Catch rate (kg/hour)")

    def rss_axes(axes: Axes) -> None:
        axes.set(xlim=(14, 60), ylim=(0, 4000), xlabel="Period (days)", ylabel="RSS")

    return Explorer(
        "searching.local_minima",
        "Downhill, but to where?",
        sliders=[Slider("start", "Starting period (days)", steps(15, 55, 1), 52)],
        panels=[
            Panel(
                catch_axes,
                [
                    Layer(
                        lambda start: (smooth, cycle(smooth, periods[walk(start)[-1]])),
                        color=ORANGE,
                        label="Where the search ends",
                    ),
                    Layer(
                        lambda: (nights, catch), kind="dots", color=INK, size=2.2, label="Simulated"
                    ),
                ],
                alt="Catch rates that rise and fall with the moon, and the wave fitted to them.",
            ),
            Panel(
                rss_axes,
                [
                    Layer(lambda: (periods, rss), size=1.3),
                    Layer(
                        lambda start: (periods[walk(start)], rss[walk(start)]), color=ORANGE, size=3
                    ),
                    Layer(
                        lambda start: (start, rss[walk(start)[0]]),
                        kind="rings",
                        color=INK,
                        size=4,
                        label="Start",
                    ),
                    Layer(
                        lambda start: (periods[walk(start)[-1]], rss[walk(start)[-1]]),
                        kind="dots",
                        color=ORANGE,
                        size=4.5,
                        label="End",
                    ),
                ],
                alt="RSS against period has one deep pit and several shallow ones.",
            ),
        ],
        readouts=[
            Readout(
                lambda start: periods[walk(start)[-1]], label="Period found (days)", format=".1f"
            ),
            Readout(lambda start: rss[walk(start)[-1]], label="RSS", format=",.0f"),
        ],
    )
