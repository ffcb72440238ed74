"""Draw a panel's background as SVG, and turn a layer's points into an SVG path on it."""

import io
import re

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from lecture_code._arrays import Floats
from lecture_code.explore.parts import Layer, Panel
from lecture_code.explore.style import BLUE, INK, PAPER, SETTINGS

WIDTH, HEIGHT = 260, 210  # points
# Positions are whole numbers of quarter points, which fit in 16 bits and compress well.
UNITS_PER_POINT = 4
PEN_UP = -32768
_FARTHEST = 32000


class Canvas:
    """A panel's fixed background, and the map from its axes' units to positions on it."""

    def __init__(self, panel: Panel) -> None:
        settings = {**SETTINGS, "svg.fonttype": "path", "svg.hashsalt": "", "savefig.bbox": None}
        with mpl.rc_context(settings):
            figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72), dpi=72)
            axes = figure.subplots()
            panel.background(axes)
            buffer = io.StringIO()
            figure.savefig(buffer, format="svg", transparent=True)
        self._to_points = axes.transData
        self._logarithmic = np.array([axes.get_xscale() == "log", axes.get_yscale() == "log"])
        self._svg = buffer.getvalue()
        left, bottom, width, height = axes.bbox.bounds
        self.plot_area = (left, HEIGHT - bottom - height, width, height)

    def background(self, prefix: str) -> str:
        """The SVG elements, in the page's colours, with ids that start with `prefix`."""
        body = self._svg.partition("</metadata>")[2].rpartition("</svg>")[0]
        # Inside a page, matplotlib's style element would restyle every other picture too.
        body = re.sub(r"<style.*?</style>|<!--.*?-->", "", body, flags=re.S)
        body = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", body)
        return themed(re.sub(r"\s+", " ", body))

    def pixels(self, coordinates: Floats) -> NDArray[np.int16]:
        """Positions on the picture for an array whose last axis holds x and y."""
        flat = coordinates.reshape(-1, 2)
        missing = np.isnan(flat).any(axis=1)
        # Keep infinities, and zeros on a log axis, far off the picture but finite.
        flat = np.clip(np.nan_to_num(flat), np.where(self._logarithmic, 1e-100, -1e100), 1e100)
        points = self._to_points.transform(flat) * [1, -1] + [0, HEIGHT]
        units = np.clip(np.rint(points * UNITS_PER_POINT), -_FARTHEST, _FARTHEST)
        units[missing] = PEN_UP
        return units.astype(np.int16).reshape(coordinates.shape)


def themed(svg: str) -> str:
    """Replace the colours that differ between the light and dark themes by the page's own."""
    svg = svg.replace(INK, "currentColor").replace(PAPER, "var(--lc-paper)")
    return svg.replace(BLUE, "var(--lc-blue)")


def marker(layer: Layer) -> str:
    """The path drawn at each of a layer's points, or "" where the points are joined."""
    radius = round((layer.size or 3) * UNITS_PER_POINT)
    across = 2 * radius
    if layer.kind in ("dots", "rings"):
        half_circle = f"a{radius} {radius} 0 1 0"
        return f"m-{radius} 0{half_circle} {across} 0{half_circle} -{across} 0"
    if layer.kind == "crosses":
        return f"m-{radius} -{radius}l{across} {across}m0 -{across}l-{across} {across}"
    return ""


def path_data(pixels: NDArray[np.int16], layer: Layer) -> str:
    """The ``d`` attribute of the SVG path through these positions."""
    symbol = marker(layer)
    commands = []
    pen_down = False
    for x, y in pixels.tolist():
        if x != PEN_UP:
            commands.append(f"{'L' if pen_down else 'M'}{x} {y}{symbol}")
        pen_down = x != PEN_UP and not symbol
    return "".join(commands)


def path_style(layer: Layer) -> str:
    """The CSS that gives a layer's path its look."""
    width = (layer.size or 1.8) * UNITS_PER_POINT
    outline = f"fill:none;stroke:{layer.color};stroke-width:"
    looks = {
        "line": f"{outline}{width:g}",
        "dashed": f"{outline}{width:g};stroke-dasharray:18 14",
        "area": f"fill:{layer.color};fill-rule:evenodd",
        "dots": f"fill:{layer.color};stroke:{PAPER};stroke-width:2",
        "rings": f"{outline}5",
        "crosses": f"{outline}7",
    }
    return themed(f"{looks[layer.kind]};opacity:{layer.opacity:g}")
