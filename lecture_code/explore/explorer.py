"""An explorer: the one description from which both the site and Jupyter draw."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lecture_code.explore.drawing import Canvas, path_data
from lecture_code.explore.parts import Layer, Panel, Readout, Slider

# Set while the site is built, when there will be no kernel to answer the sliders.
STATIC_VARIABLE = "LECTURE_CODE_STATIC"


@dataclass(frozen=True, repr=False)
class Explorer:
    """A figure with sliders. End a notebook cell with one to show it.

    Parameters
    ----------
    name
        ``"module.function"``: where in the gallery it is made.
    title
        A few words that say what it shows.
    best
        Slider values for the "Best fit" button. They need not be stops of the sliders.
    presets
        Further buttons, by label. A slider that a button leaves out goes to its start.
    """

    name: str
    title: str
    sliders: Sequence[Slider]
    panels: Sequence[Panel]
    readouts: Sequence[Readout] = ()
    best: Mapping[str, Any] | None = None
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        moving = [*(layer for _, layer in self.layers), *self.readouts]
        used = {name for part in moving for name in part.depends_on}
        used.update(*self.buttons.values())
        if unknown := used - self.start.keys():
            raise ValueError(
                f"Explorer {self.name!r} has no slider named {', '.join(sorted(unknown))}. "
                f"Its sliders are {', '.join(self.start)}."
            )

    @cached_property
    def canvases(self) -> list[Canvas]:
        """Each panel's background, drawn once."""
        return [Canvas(panel) for panel in self.panels]

    @property
    def layers(self) -> list[tuple[int, Layer]]:
        """Every layer in drawing order, with the number of its panel."""
        return [(i, layer) for i, panel in enumerate(self.panels) for layer in panel.layers]

    @property
    def start(self) -> dict[str, Any]:
        """The sliders' values before the reader moves them."""
        return {each.name: each.values[each.position(each.start)] for each in self.sliders}

    @property
    def buttons(self) -> dict[str, dict[str, Any]]:
        """The slider values behind each button, by label."""
        best = {} if self.best is None else {"Best fit": self.best}
        chosen: dict[str, Mapping[str, Any]] = {**best, **self.presets, "Reset": {}}
        return {label: {**self.start, **values} for label, values in chosen.items()}

    def frame(self, values: Mapping[str, Any]) -> dict[str, list[str]]:
        """All that changes on screen: SVG paths, read-outs and the sliders' own values."""
        return {
            "paths": [
                path_data(self.canvases[i].pixels(layer.coordinates(values)), layer)
                for i, layer in self.layers
            ],
            "readouts": [readout.text(readout.at(values)) for readout in self.readouts],
            "values": [slider.text(values[slider.name]) for slider in self.sliders],
        }

    def __repr__(self) -> str:
        return f"<Explorer: {self.title}. Show it in a Jupyter notebook to move its sliders.>"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        from lecture_code.explore import markup

        if os.environ.get(STATIC_VARIABLE):
            bundle = {"text/html": markup.site_html(self)}
        else:
            bundle = {"text/html": markup.still_html(self)}
            try:
                from lecture_code.explore.widget import live_widget
            except ModuleNotFoundError as error:
                print(f"The sliders need {error.name}: pip install ipywidgets anywidget")
            else:
                # A saved notebook has no kernel, and then shows the still picture.
                bundle = {**live_widget(self)._repr_mimebundle_(), **bundle}
        display({**bundle, "text/plain": repr(self)}, raw=True, metadata={"explorer": self.name})
