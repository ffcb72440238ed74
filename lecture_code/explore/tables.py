"""Evaluate an explorer at every stop of its sliders, for a page that has no kernel.

Each layer and read-out is stored only over the sliders that move it, in the order of its
function's arguments with the last changing fastest. ``assets/player.js`` reads the result.
"""

import base64
import itertools
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np

from lecture_code.explore.drawing import Canvas, marker
from lecture_code.explore.parts import Layer, Moving, Readout, Slider

if TYPE_CHECKING:
    from lecture_code.explore.explorer import Explorer


def tabulate(explorer: "Explorer") -> dict[str, Any]:
    """Everything that the player needs, ready to be written as JSON."""
    sliders = {slider.name: slider for slider in explorer.sliders}

    def numbers_of(part: Moving) -> list[int]:
        return [list(sliders).index(name) for name in part.depends_on]

    return {
        "stops": [[each.text(value) for value in each.values] for each in explorer.sliders],
        "layers": [
            {"sliders": numbers_of(layer), **_layer_table(layer, explorer.canvases[i], sliders)}
            for i, layer in explorer.layers
        ],
        "readouts": [
            {"sliders": numbers_of(readout), "data": _readout_table(readout, sliders)}
            for readout in explorer.readouts
        ],
        "buttons": [
            {
                "positions": [each.position(values[each.name]) for each in explorer.sliders],
                "frame": explorer.frame(values),
            }
            for values in explorer.buttons.values()
        ],
    }


def _settings(part: Moving, sliders: dict[str, Slider]) -> list[dict[str, Any]]:
    stops = itertools.product(*(sliders[name].values for name in part.depends_on))
    return [dict(zip(part.depends_on, values, strict=True)) for values in stops]


def _as_arrays(settings: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: np.array([setting[name] for setting in settings]) for name in settings[0]}


def _layer_table(layer: Layer, canvas: Canvas, sliders: dict[str, Slider]) -> dict[str, Any]:
    settings = _settings(layer, sliders)
    if layer.broadcasts:
        frames = layer.coordinates(_as_arrays(settings)).reshape(len(settings), -1, 2)
    else:
        shapes = [layer.coordinates(setting) for setting in settings]
        frames = np.full((len(shapes), max(map(len, shapes)), 2), np.nan)
        for frame, shape in zip(frames, shapes, strict=True):
            frame[: len(shape)] = shape
    # A point moves little from one frame to the next, so its changes compress far better than
    # its positions. They wrap around in 16 bits, and the low bytes go before the high ones.
    tracks = canvas.pixels(frames).reshape(len(frames), -1).T
    changes = np.diff(tracks, axis=1, prepend=np.int16(0)).astype("<i2").ravel()
    planes = changes.view(np.uint8).reshape(-1, 2).T
    return {"frames": len(frames), "marker": marker(layer), "data": _packed(planes.tobytes())}


def _readout_table(readout: Readout, sliders: dict[str, Slider]) -> str:
    settings = _settings(readout, sliders)
    if readout.broadcasts:
        values = np.broadcast_to(readout.at(_as_arrays(settings)), len(settings)).tolist()
    else:
        values = [readout.at(setting) for setting in settings]
    return _packed("\0".join(map(readout.text, values)).encode())


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data)).decode()
