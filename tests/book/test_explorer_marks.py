"""Every explorer on the built site, at every setting, read back from the tables in its page."""

import base64
import json
import re
import zlib

import numpy as np
import pytest

from lecture_code.explore.arrows import FARTHEST, PEN_UP
from lecture_code.explore.drawing import UNITS_PER_POINT


@pytest.fixture
def explorers(book_page, built):
    return built(book_page.name).select(".lc-explorer")


def unpacked(data, frames):
    """Positions by frame and point, with NaN where the pen is up."""
    planes = np.frombuffer(zlib.decompress(base64.b64decode(data)), np.uint8).reshape(2, -1)
    changes = planes.T.copy().view("<i2").reshape(-1, frames)
    positions = changes.cumsum(axis=1, dtype=np.int16).T.reshape(frames, -1, 2)
    return np.where(positions == PEN_UP, np.float32("nan"), positions)


def plot_area(plot):
    return UNITS_PER_POINT * np.reshape(json.loads(plot["data-layouts"])["full"][2:], (2, 2))


def check_marks(root):
    tables = iter(json.loads(root.script.string)["layers"])
    for plot in root.select(".lc-plot"):
        corner, extent = plot_area(plot)
        for number, table in zip(range(len(plot.select(".lc-layer"))), tables, strict=False):
            where = f"{root['data-explorer']}, layer {number}"
            points, arrows = (
                unpacked(table[part], table["frames"]) for part in ("points", "arrows")
            )
            beyond = np.abs((points - corner) / extent - 0.5) > 0.51
            assert not (np.abs((arrows[:, ::4] - corner) / extent - 0.5) > 0.51).any(), where
            if table["marker"]:
                assert not beyond.any(), where
            is_tail = np.abs((points[..., 1] - corner[1]) / extent[1] - 1) < 0.03
            clipped = (beyond & (np.abs(points) < FARTHEST)).any(axis=-1) & ~is_tail
            assert np.isfinite(arrows).any(axis=(1, 2))[clipped.any(axis=1)].all(), where


def check_start(root):
    for plot in root.select(".lc-plot"):
        corner, extent = plot_area(plot)
        paths = "".join(path["d"] for path in plot.select(".lc-layer"))
        points = np.array(re.findall(r"[ML](-?\d+) (-?\d+)", paths), dtype=float)
        spans = np.ptp(((points - corner) / extent).clip(0, 1), axis=0)
        assert spans.max() > 0.4, root["data-explorer"]
    for label in root.select("dt, .lc-key, .lc-slider"):
        assert not re.search(r"_|\b(sigma|lambda|rho)\b", label.get_text()), label.get_text()


def test_no_mark_is_clipped_without_an_arrow(explorers):
    for root in explorers:
        check_marks(root)


def test_each_opens_with_its_panels_in_use_and_no_code_names(explorers):
    for root in explorers:
        check_start(root)
