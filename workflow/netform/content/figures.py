"""The look that all figures share."""

import textwrap
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from netform.content.font import font_families

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
GREY = "#B0B0B0"
_WIDTH_INCHES = 6.3  # the text width of an A4 page with margins of 2.5 cm

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a user's $ is a dollar
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Margins:
    """In inches. To state them spares matplotlib its own search, which takes as long as the drawing."""

    left: float
    right: float
    top: float
    bottom: float
    between: float = 0.0


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.2, margins: Margins | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure, with its axes or an array of them. The options are those of matplotlib's `subplots`."""
    matplotlib.rcParams.update(_STYLE)  # here, and not on import, so that a notebook keeps its own
    matplotlib.rcParams["font.family"] = font_families()
    figure = Figure(figsize=(_WIDTH_INCHES, height), layout=None if margins else "constrained")
    if margins:
        axes_width = (_WIDTH_INCHES - margins.left - margins.right - (columns - 1) * margins.between) / columns
        figure.subplots_adjust(
            left=margins.left / _WIDTH_INCHES,
            right=1 - margins.right / _WIDTH_INCHES,
            top=1 - margins.top / height,
            bottom=margins.bottom / height,
            wspace=margins.between / axes_width,
        )
    return figure, figure.subplots(rows, columns, **options)


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, width: int) -> str:
    """On at most two lines of that many characters."""
    return textwrap.fill(text, width, max_lines=2, placeholder="…")


def inches_of(text: str) -> float:
    """Its width as the label of a tick, for a figure whose margins are stated."""
    font = FontProperties(family=font_families(), size=_STYLE["font.size"])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a script that the font lacks
        points = max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in text.split("\n"))
    return points / 72
