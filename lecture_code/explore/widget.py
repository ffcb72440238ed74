"""An explorer in Jupyter: ipywidgets sliders, answered by the kernel."""

import re
from collections.abc import Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from lecture_code.explore.explorer import Explorer
from lecture_code.explore.markup import ASSETS, picture_html


class Picture(anywidget.AnyWidget):
    """The panels, sent once. A slider's move sends only the new frame."""

    _esm = (ASSETS / "widget.js").read_text(encoding="utf-8")
    _css = (ASSETS / "explorer.css").read_text(encoding="utf-8")
    html = traitlets.Unicode().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)


def _plain(label: str) -> str:
    """ipywidgets cannot show a subscript, so it is written as in code."""
    return re.sub(r"_\{(.*?)\}", r"_\1", label)


def live_widget(explorer: Explorer) -> ipywidgets.VBox:
    """The picture, above a row for each slider and a row of buttons."""
    picture = Picture(html=picture_html(explorer), frame=explorer.frame(explorer.start))
    controls = [
        ipywidgets.SelectionSlider(
            options=[(slider.text(value), i) for i, value in enumerate(slider.values)],
            index=slider.position(slider.start),
            description=_plain(slider.label),
            readout=False,  # a button can set a value that lies between two stops
            style={"description_width": "19em"},
            layout={"width": "40em"},
        )
        for slider in explorer.sliders
    ]
    shown = [ipywidgets.Label(text) for text in picture.frame["values"]]

    def show(values: Mapping[str, Any]) -> None:
        picture.frame = explorer.frame(values)
        for label, text in zip(shown, picture.frame["values"], strict=True):
            label.value = text

    def follow_sliders(_change: object) -> None:
        pairs = zip(explorer.sliders, controls, strict=True)
        show({slider.name: slider.values[control.index] for slider, control in pairs})

    def button(label: str, values: Mapping[str, Any]) -> ipywidgets.Button:
        def press(_button: object) -> None:
            for slider, control in zip(explorer.sliders, controls, strict=True):
                control.index = slider.position(values[slider.name])
            show(values)

        widget = ipywidgets.Button(description=_plain(label), layout={"width": "auto"})
        widget.on_click(press)
        return widget

    for control in controls:
        control.observe(follow_sliders, names="index")
    rows = [ipywidgets.HBox(pair) for pair in zip(controls, shown, strict=True)]
    buttons = [button(label, values) for label, values in explorer.buttons.items()]
    return ipywidgets.VBox([picture, *rows, ipywidgets.HBox(buttons)])
