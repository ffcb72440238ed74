"""The explorer on the book's front page."""

import functools
from dataclasses import replace
from typing import TypeVar

from lecture_code.explore.explorer import Explorer
from lecture_code.explore.gallery.biomass import hake_by_eye
from lecture_code.explore.parts import Layer, Readout

Part = TypeVar("Part", Layer, Readout)


def first_fit() -> Explorer:
    """The hake explorer cut down to two sliders, with the stock starting unfished."""
    full = hake_by_eye()
    misfit, _, msy, _ = full.readouts
    (best,) = full.presets.values()
    return Explorer(
        "welcome.first_fit",
        "Fit a model to the Namibian hake",
        sliders=full.sliders[:2],
        panels=[replace(each, layers=list(map(_unfished, each.layers))) for each in full.panels],
        readouts=[
            replace(_unfished(misfit), label="Misfit"),
            replace(msy, label="Sustainable catch (1000 t)"),
        ],
        best={"r": best["r"], "K": best["K"]},
    )


def _unfished(part: Part) -> Part:
    if "start" not in part.depends_on:
        return part
    return replace(part, compute=functools.partial(part.compute, start=1.0))
