"""An explorer's HTML: its pictures and read-outs, and on the site its controls and tables."""

import json
import re
import uuid
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lecture_code.explore.drawing import HEIGHT, UNITS_PER_POINT, WIDTH, path_data, path_style
from lecture_code.explore.parts import Layer
from lecture_code.explore.tables import tabulate

if TYPE_CHECKING:
    from lecture_code.explore.explorer import Explorer

ASSETS = Path(__file__).parent / "assets"


def label_html(label: str) -> str:
    """A label as HTML in which only ``_{...}``, a subscript, has a meaning."""
    return re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", escape(label))


def picture_html(explorer: "Explorer", controls: str = "") -> str:
    """The panels and read-outs at the sliders' starting values."""
    frame = explorer.frame(explorer.start)
    paths = iter(frame["paths"])
    panels = "".join(
        _panel(explorer, i, [next(paths) for _ in panel.layers])
        for i, panel in enumerate(explorer.panels)
    )
    readouts = "".join(
        f"<div><dt>{label_html(readout.label)}</dt><dd>{escape(text)}</dd></div>"
        for readout, text in zip(explorer.readouts, frame["readouts"], strict=True)
    )
    return (
        f'<div class="lc-explorer" role="group" aria-label="{escape(explorer.title)}" '
        f'data-explorer="{escape(explorer.name)}">'
        f'{panels}<dl class="lc-readouts">{readouts}</dl>{controls}</div>'
    )


def still_html(explorer: "Explorer") -> str:
    """A picture that needs no script and no style sheet."""
    style = (ASSETS / "explorer.css").read_text(encoding="utf-8")
    return f"<style>{style}</style>{picture_html(explorer)}"


def site_html(explorer: "Explorer") -> str:
    """The whole explorer, for a page that loads ``player.js`` and ``explorer.css``."""
    # The controls start disabled, and the player enables them, so none is ever dead but inviting.
    sliders = "".join(
        f'<label class="lc-slider"><span>{label_html(slider.label)}</span>'
        f'<input type="range" name="{slider.name}" min="0" max="{len(slider.values) - 1}" '
        f'value="{slider.position(slider.start)}" autocomplete="off" disabled>'
        f'<span class="lc-value" aria-hidden="true">{escape(slider.text(slider.start))}</span>'
        "</label>"
        for slider in explorer.sliders
    )
    buttons = "".join(
        f'<button type="button" disabled>{label_html(label)}</button>' for label in explorer.buttons
    )
    tables = json.dumps(tabulate(explorer), separators=(",", ":")).replace("<", "\\u003c")
    return picture_html(
        explorer,
        f'<div class="lc-controls">{sliders}<div class="lc-buttons">{buttons}</div></div>'
        f'<script type="application/json">{tables}</script>',
    )


def _panel(explorer: "Explorer", number: int, paths: list[str]) -> str:
    panel, canvas = explorer.panels[number], explorer.canvases[number]
    prefix = f"lc{uuid.uuid4().hex[:8]}"
    x, y, width, height = canvas.plot_area
    layers = "".join(
        f'<path class="lc-layer" style="{escape(path_style(layer))}" d="{path}"/>'
        for layer, path in zip(panel.layers, paths, strict=True)
    )
    key = "".join(_key_entry(layer) for layer in panel.layers if layer.label)
    return (
        f'<div class="lc-panel"><svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" '
        f'aria-label="{escape(panel.alt)}">{canvas.background(prefix)}'
        f'<clipPath id="{prefix}"><rect x="{x:.1f}" y="{y:.1f}" '
        f'width="{width:.1f}" height="{height:.1f}"/></clipPath>'
        f'<g clip-path="url(#{prefix})"><g transform="scale({1 / UNITS_PER_POINT})">{layers}'
        f'</g></g></svg><div class="lc-key">{key}</div></div>'
    )


def _key_entry(layer: Layer) -> str:
    samples = {
        "line": [[0, 24], [64, 24]],
        "dashed": [[0, 24], [64, 24]],
        "area": [[4, 4], [60, 4], [60, 44], [4, 44]],
    }
    path = path_data(np.array(samples.get(layer.kind, [[32, 24]]), dtype=np.int16), layer)
    return (
        f'<span><svg viewBox="0 0 64 48" aria-hidden="true"><path d="{path}" '
        f'style="{escape(path_style(layer))}"/></svg>{label_html(layer.label)}</span>'
    )
