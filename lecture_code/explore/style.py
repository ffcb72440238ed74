"""The colours and matplotlib settings that every figure in the book shares."""

from typing import Any

import matplotlib as mpl
from cycler import cycler

# From Okabe and Ito's palette for colour-blind readers; all are legible on white and on black.
BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
GOLD = "#e69f00"
GREY = "#8a8a8a"
# In an explorer these two, and the blue, follow the page's light or dark theme.
INK = "#222222"
PAPER = "#ffffff"

SETTINGS: dict[Any, Any] = {
    "figure.figsize": (6.4, 3.4),
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE, GOLD, GREY]),
    "axes.edgecolor": INK,
    "axes.labelcolor": INK,
    "text.color": INK,
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.linewidth": 1.8,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "cividis",
}


def use_book_style() -> None:
    """Draw all later matplotlib figures in the book's style.

    Examples
    --------
    >>> with mpl.rc_context():
    ...     use_book_style()
    ...     mpl.rcParams["axes.spines.top"]
    False
    """
    mpl.rcParams.update(SETTINGS)
